"""One station's beam against the geostationary orbit."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import sangle
from sangle_tools.check.ground import above_sea_m, open_terrain, read_site
from sangle_tools.harness.answer import Answer
from sangle_tools.harness.itu import itu_answer, itu_differences
from sangle_tools.station import verdicts
from sangle_tools.station.site import Site, lettered, station_text
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.output import Report


def check(
    *,
    freq_ghz: float,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    far: tuple[float, float] | None,
    far_height_m: float | None,
    far_mast_m: float | None,
    eirp_dbw: float | None,
    rules: Literal["sf406", "fcc"],
    plot: Path | None,
    **place: Any,
) -> Report:
    if plot:
        check_plot_path(plot)
    if far_mast_m is not None:
        if far is None or far_height_m is not None:
            raise ValueError("--far-mast-m goes with --far, in place of --far-height-m.")
        terrain = open_terrain(place["terrain_paths"], fill_voids=False, missing_as_sea=False)
        far_height_m = above_sea_m(terrain, far, far_mast_m, flags=("--far-mast-m", "--far-height-m"))
    site = read_site(**place)
    beam = _beam(site, azimuth_deg, elevation_deg, far, far_height_m)
    station = site.over_flat_horizon() | {
        "azimuth_deg": beam.azimuth_deg,
        "elevation_deg": beam.elevation_deg,
    }
    flat = sangle.separation(**station)
    found = sangle.separation(**station, skyline=site.skyline) if site.skyline else flat
    assessed = sangle.assess(
        freq_ghz=freq_ghz, separation_deg=found.separation_deg, eirp_dbw=eirp_dbw, rules=rules
    )
    verdict = verdicts.verdict_words(assessed, rules=rules, freq_ghz=freq_ghz, eirp_dbw=eirp_dbw)
    itu = itu_answer(freq_ghz=freq_ghz, **station)
    warnings = itu_differences(itu, assessed, eirp_dbw=eirp_dbw)
    if warnings and site.skyline:
        warnings[-1] += " It knows no skyline."
    if warnings and rules == "fcc" and freq_ghz > 10:
        warnings[-1] += " It knows only SF.406."

    rows = [*site.rows(), ("Beam", _beam_words(beam, freq_ghz, eirp_dbw))]
    rows += _separation_rows(found, flat, assessed, site)
    if not math.isnan(assessed.max_eirp_dbw):
        rows.append(("Power limit", f"{verdicts.show_limit(assessed.max_eirp_dbw)} e.i.r.p."))
    rows.append(("Verdict", verdict))
    if plot:
        from sangle_tools.check.picture import draw_check

        draw_check(plot, site=site, beam=beam, found=found, assessed=assessed, rows=rows)
    document = {"format": "sangle-check", "format_version": 1, "freq_ghz": freq_ghz, "eirp_dbw": eirp_dbw}
    document |= {"rules": rules} | site.as_json() | asdict(beam) | asdict(found)
    document |= {
        "flat_horizon_separation_deg": flat.separation_deg,
        **asdict(assessed),
        "verdict_text": verdict,
    }
    document["itu"] = {key: getattr(itu, key) for key in ("zone", "kf", "separation_deg", "at_least")} | {
        "max_eirp_dbw": itu.eirp_dbw,
        "clear": None if itu.kf is None else itu.kf > 0,
        "error": itu.error,
        "differs": bool(warnings),
    }
    if site.skyline and beam.elevation_deg < site.skyline.elevation_at(azimuth_deg=beam.azimuth_deg):
        warnings.insert(0, "The beam itself points under the skyline.")
    text = station_text([*rows, ("1992 program", _itu_words(itu))])
    return Report(text=text, document=document, warnings=warnings, exit_code=1 if assessed.over_limit else 0)


def _itu_words(itu: Answer) -> str:
    if itu.eirp_dbw is None or itu.kf is None:
        return f"No answer ({itu.error})"
    limit = verdicts.show_limit(itu.eirp_dbw)
    if itu.separation_deg is None:
        return f"Sees no orbit, {limit}"
    angle = f"At least {itu.separation_deg:.2f}°" if itu.at_least else f"{itu.separation_deg:.3f}°"
    return f"{angle}, {'clear' if itu.kf > 0 else 'too close'}, {limit} ({itu.zone})"


def _beam(
    site: Site,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    far: tuple[float, float] | None,
    far_height_m: float | None,
) -> sangle.Beam:
    angles = {"--azimuth": azimuth_deg, "--elevation": elevation_deg}
    far_end = {"--far": far, "--far-height-m": far_height_m}
    by_angles, by_far_end = (
        [name for name, value in way.items() if value is not None] for way in (angles, far_end)
    )
    ways = "Aim the beam with --azimuth and --elevation, or with --lon, --far and --far-height-m."
    if by_angles and by_far_end:
        raise ValueError(f"{by_angles[0]} conflicts with {by_far_end[0]}. {ways}")
    if azimuth_deg is not None and elevation_deg is not None:
        return sangle.Beam(azimuth_deg, elevation_deg, math.nan)
    if far is None or far_height_m is None or site.longitude_deg is None:
        needed = far_end | {"--lon": site.longitude_deg} if by_far_end else angles
        raise ValueError(
            f"Missing {' and '.join(name for name, value in needed.items() if value is None)}. {ways}"
        )
    return sangle.beam_towards(
        latitude_deg=site.latitude_deg,
        longitude_deg=site.longitude_deg,
        height_m=site.height_m,
        far_latitude_deg=far[0],
        far_longitude_deg=far[1],
        far_height_m=far_height_m,
    )


def _beam_words(beam: sangle.Beam, freq_ghz: float, eirp_dbw: float | None) -> str:
    words = f"Azimuth {beam.azimuth_deg:z.3f}°, elevation {beam.elevation_deg:z.3f}°"
    if not math.isnan(beam.distance_km):
        words += f" to the far end at {beam.distance_km:.2f} km"
    return f"{words}, {freq_ghz:.10g} GHz" + ("" if eirp_dbw is None else f", {eirp_dbw:.10g} dBW")


def _separation_rows(
    found: sangle.Separation, flat: sangle.Separation, assessed: sangle.Assessment, site: Site
) -> list[tuple[str, str]]:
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
