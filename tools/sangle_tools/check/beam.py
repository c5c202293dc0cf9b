"""One station's beam against the geostationary orbit."""

import math
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import sangle
from sangle_tools.check.aim import Aim
from sangle_tools.check.ground import above_sea_m, open_terrain, read_site
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.itu import itu_answer, itu_differences
from sangle_tools.station import verdicts
from sangle_tools.station.emission import Emission
from sangle_tools.station.prompts import as_typed
from sangle_tools.station.site import Site, lettered, station_text
from sangle_tools.station.terrain import rough_beam_deg
from sangle_tools.support.extras import require_extra
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.messages import kept_warnings
from sangle_tools.support.output import Report, check_writable

Rows = list[tuple[str, str]]


def check(*, plot: Path | None, report: Path | None, name: str | None, **options: Any) -> Report:
    """`options` are those of `Emission`, `Aim` and `read_site`."""
    _check_outputs(plot, report, name)
    emission, warnings = _read_emission({one.name: options.pop(one.name) for one in fields(Emission)})
    with kept_warnings() as early_warnings:
        aim = _read_aim(**options)
    site, beam = aim.site, aim.beam()
    angles = {"azimuth_deg": beam.azimuth_deg, "elevation_deg": beam.elevation_deg}
    station = site.under_its_sky() | angles
    found = sangle.separation(**station)
    flat = (
        sangle.separation(**site.over_flat_horizon(), **site.climate(), **angles) if site.skyline else found
    )
    assessed = emission.assess(found.separation_deg)
    verdict, unchecked = (
        verdicts.verdict_words(assessed, emission),
        verdicts.unchecked_limits(assessed, emission),
    )
    if site.skyline and beam.elevation_deg < site.skyline.elevation_at(azimuth_deg=beam.azimuth_deg):
        warnings.append("The beam itself points under the skyline.")

    document = {"format": "sangle-check", "format_version": 1} | asdict(emission) | site.as_json()
    document |= asdict(beam) | asdict(found) | {"flat_horizon_separation_deg": flat.separation_deg}
    document |= asdict(assessed) | {"verdict_text": verdict, "not_checked": unchecked}
    document["provisions"] = [asdict(one) for one in emission.provisions().values()]
    document["remedies"], remedies = _remedies(aim, emission, assessed, options["horizon_m"] is not None)
    document["itu"], program, differences = _ask_1992_program(site, angles, emission, assessed)
    warnings += differences

    results = _separation_rows(found, flat, assessed, site)
    if not math.isnan(assessed.max_eirp_dbw):
        results.append(("Power limit", f"{verdicts.show_limit(assessed.max_eirp_dbw)} e.i.r.p."))
    left_out = [("" if number else "Not checked", words) for number, words in enumerate(unchecked)]
    rows = [*site.rows(), ("Beam", f"{aim.words()}, {emission.words()}"), *results, ("Verdict", verdict)]
    rows += [*left_out, *remedies, *program]
    if plot or report:
        from sangle_tools.check.picture import draw_check

        sky: dict[str, Any] = {"site": site, "beam": beam, "found": found, "assessed": assessed}
        if plot:
            draw_check(plot, **sky, rows=rows + [("Warning", one) for one in [*early_warnings, *warnings]])
        if report:
            from sangle_tools.check.page import write_filing

            write_filing(
                report,
                name=name,
                aim=aim,
                emission=emission,
                assessed=assessed,
                picture=draw_check(None, **sky, rows=[]),
                results=results + left_out,
                remedies=remedies,
                program=program,
                warnings=[*early_warnings, *warnings],
            )
    exit_code = 1 if assessed.over_limit else 0
    return Report(text=station_text(rows), document=document, warnings=warnings, exit_code=exit_code)


def _check_outputs(plot: Path | None, report: Path | None, name: str | None) -> None:
    if plot:
        check_plot_path(plot)
    if report:
        if report.suffix.lower() not in (".html", ".htm"):
            raise ValueError(
                f"Cannot write {report}: the name must end in .html. A browser prints it as a PDF."
            )
        check_writable(report)
        require_extra("plot", "An HTML report")
    elif name is not None:
        raise ValueError("--name has no effect without --report.")


def _read_emission(given: dict[str, Any]) -> tuple[Emission, list[str]]:
    emission = Emission(**given)
    emission.assess(0)  # checks the figures before any terrain is read
    if emission.receiver and (emission.eirp_dbw, emission.antenna_power_dbw) != (None, None):
        return emission, ["A receiver has no limit on power, so the power that you gave is not judged."]
    return emission, []


def _read_aim(
    *,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    far: tuple[float, float] | None,
    far_height_m: float | None,
    far_mast_m: float | None,
    **place: Any,
) -> Aim:
    far_files: Sequence[object] = ()
    if far_mast_m is not None:
        if far is None or far_height_m is not None:
            raise ValueError("--far-mast-m goes with --far, in place of --far-height-m.")
        terrain = open_terrain(place["terrain_paths"], fill_voids=False, missing_as_sea=False)
        far_height_m = above_sea_m(terrain, far, far_mast_m, flags=("--far-mast-m", "--far-height-m"))
        far_files = terrain.files_read if terrain else ()
    beam_deg = rough_beam_deg(place["latitude_deg"], place["longitude_deg"], far)
    site = read_site(**place, beam_deg=beam_deg or (azimuth_deg, elevation_deg))
    return Aim(
        site=replace(site, terrain_files=tuple(sorted({*site.terrain_files, *map(str, far_files)}))),
        azimuth_deg=azimuth_deg,
        elevation_deg=elevation_deg,
        far=far,
        far_height_m=far_height_m,
        far_mast_m=far_mast_m,
    )


def _remedies(
    aim: Aim, emission: Emission, assessed: sangle.Assessment, has_horizon: bool
) -> tuple[dict[str, float | None] | None, Rows]:
    if not assessed.over_limit:
        return None, []
    from sangle_tools.check.remedies import find_remedies, remedy_rows

    remedies = find_remedies(aim, emission, assessed, has_horizon=has_horizon)
    values = asdict(remedies)
    if emission.antenna_power_dbw is None:
        del values["antenna_power_dbw"]
    return values, remedy_rows(remedies, aim, emission)


def _ask_1992_program(
    site: Site, angles: dict[str, float], emission: Emission, assessed: sangle.Assessment
) -> tuple[dict[str, Any], Rows, list[str]]:
    """Its answer for the JSON and in words, and how that differs from ours."""
    station = site.over_flat_horizon() | angles | {"freq_ghz": emission.freq_ghz}
    itu, typed = itu_answer(**station), as_typed(**station).prompts()
    by_eirp = replace(assessed, over_limit=bool(verdicts.excess_db(assessed.margin_db)))
    differences = itu_differences(itu, by_eirp, eirp_dbw=None if emission.receiver else emission.eirp_dbw)
    has_other_rule = emission.rules == "fcc" and not emission.receiver
    blind_spots = {
        " It knows no skyline.": site.skyline,
        " It knows no local climate.": site.is_local,
        " It knows only SF.406.": has_other_rule
        and emission.assess(0).max_eirp_dbw != replace(emission, rules="sf406").assess(0).max_eirp_dbw,
    }
    if differences:
        differences[-1] += "".join(words for words, applies in blind_spots.items() if applies)
    document = {key: getattr(itu, key) for key in ("zone", "kf", "separation_deg", "at_least")} | {
        "max_eirp_dbw": itu.eirp_dbw,
        "clear": None if itu.kf is None else itu.kf > 0,
        "error": itu.error,
        "differs": bool(differences),
        "typed": typed,
    }
    prompts = "; ".join(f"{prompt}={answer}" for prompt, answer in typed.items())
    return document, [("1992 prompts", prompts), ("1992 program", _itu_words(itu))], differences


def _itu_words(itu: Answer) -> str:
    if itu.eirp_dbw is None or itu.kf is None:
        return f"No answer ({itu.error})"
    limit = verdicts.show_limit(itu.eirp_dbw)
    if itu.separation_deg is None:
        return f"Sees no orbit, {limit}"
    angle = f"At least {itu.separation_deg:.2f}°" if itu.at_least else f"{itu.separation_deg:.3f}°"
    return f"{angle}, {'clear' if itu.kf > 0 else 'too close'}, {limit} ({itu.zone})"


def _separation_rows(
    found: sangle.Separation, flat: sangle.Separation, assessed: sangle.Assessment, site: Site
) -> Rows:
    if found.visible:
        words = f"{verdicts.show_separation(found.separation_deg, assessed)} from the geostationary orbit"
    else:
        words = "The skyline hides all of the orbit" if flat.visible else "No part of the orbit is visible"
    if site.skyline and flat.visible:
        words += f" ({verdicts.show_separation(flat.separation_deg, assessed)} without the skyline)"
    if not found.visible:
        return [("Separation", words)]

    offset_deg = round(found.longitude_offset_deg, 2)
    if site.longitude_deg is not None:
        where = f"at {lettered(round((site.longitude_deg + offset_deg + 180) % 360 - 180, 2), 'EW')}"
    elif offset_deg:
        where = f"{abs(offset_deg):.2f}° {'east' if offset_deg > 0 else 'west'} of the site"
    else:
        where = "at the site's longitude"
    nearest = f"Azimuth {found.nearest_azimuth_deg:.3f}°, elevation {found.nearest_elevation_deg:z.3f}°"
    return [("Separation", words), ("Nearest point", f"{nearest}: the orbit {where}")]
