"""`sangle check`: one station against the geostationary orbit."""

import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Literal

import click

import sangle
from sangle_tools import verdicts
from sangle_tools.cli.params import NUMBER, POSITION
from sangle_tools.cli.site import Site, lettered, naming_options, plot_option, print_rows, site_options
from sangle_tools.itu import itu_answer
from sangle_tools.output import json_option, print_json, warn
from sangle_tools.plots.figure import check_plot_path


@click.command()
@site_options
@click.option("--freq-ghz", type=NUMBER, required=True, help="Transmit frequency.")
@click.option("--azimuth", "azimuth_deg", type=NUMBER, help="Of the beam, in degrees from true north.")
@click.option("--elevation", "elevation_deg", type=NUMBER, help="Of the beam, in degrees.")
@click.option("--far", type=POSITION, help="The far end, in place of --azimuth and --elevation.")
@click.option("--far-height-m", type=NUMBER, help="Height of the far antenna above sea level.")
@click.option("--eirp-dbw", type=NUMBER, help="The station's e.i.r.p., to hold against the limit.")
@click.option(
    "--rules",
    type=click.Choice(list(verdicts.RULE_NAMES), case_sensitive=False),
    default="sf406",
    show_default=True,
    help="ITU-R SF.406, or 47 CFR 101.145.",
)
@plot_option
@json_option
def command(
    *,
    read_site: Callable[[], Site],
    freq_ghz: float,
    azimuth_deg: float | None,
    elevation_deg: float | None,
    far: tuple[float, float] | None,
    far_height_m: float | None,
    eirp_dbw: float | None,
    rules: Literal["sf406", "fcc"],
    plot: Path | None,
    as_json: bool,
) -> None:
    """How far one station's beam is from the geostationary orbit, and its power limit.

    Exits 1 if --eirp-dbw is over the limit.

    \b
      sangle check --freq-ghz 6 --lat 45 --azimuth 100 --elevation 0 --height-m 100
      sangle check --freq-ghz 6 --lat 45.4548 --lon -122.5506 --height-m 345 \\
          --far 45.389,-123.0504 --far-height-m 478 --rules fcc --eirp-dbw 40
    """
    if plot:
        check_plot_path(plot)
    site = read_site()
    with naming_options():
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
    warnings = verdicts.itu_differences(itu, assessed, eirp_dbw=eirp_dbw)
    if warnings and site.skyline:
        warnings[-1] += " It knows no skyline."
    if warnings and rules == "fcc" and freq_ghz > 10:
        warnings[-1] += " It knows only SF.406."

    rows = [
        *site.rows(),
        ("Beam", _beam_words(beam, freq_ghz, eirp_dbw)),
        *_separation_rows(found, flat, assessed, site),
        *(
            []
            if math.isnan(assessed.max_eirp_dbw)
            else [("Power limit", f"{verdicts.show_limit(assessed.max_eirp_dbw)} e.i.r.p.")]
        ),
        ("Verdict", verdict),
    ]
    if plot:
        from sangle_tools.plots.sky import draw_check

        draw_check(plot, site=site, beam=beam, found=found, assessed=assessed, rows=rows)
    if as_json:
        print_json(
            {
                "format": "sangle-check",
                "format_version": 1,
                "freq_ghz": freq_ghz,
                "eirp_dbw": eirp_dbw,
                "rules": rules,
                **site.as_json(),
                **asdict(beam),
                **asdict(found),
                "flat_horizon_separation_deg": flat.separation_deg,
                **asdict(assessed),
                "verdict_text": verdict,
                "itu": asdict(itu) | {"differs": bool(warnings)},
            }
        )
    else:
        print_rows([*rows, ("1992 program", verdicts.itu_words(itu))])
    if site.skyline and beam.elevation_deg < site.skyline.elevation_at(azimuth_deg=beam.azimuth_deg):
        warn("The beam itself points under the skyline.")
    for warning in warnings:
        warn(warning)
    if assessed.over_limit:
        click.get_current_context().exit(1)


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
