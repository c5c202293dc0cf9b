"""The azimuths at which a beam would come too close to the orbit."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import sangle
from sangle_tools.check.ground import read_site
from sangle_tools.station.site import station_text
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.output import Report


def avoid(
    *, elevation_deg: float, separation_deg: tuple[float, ...], plot: Path | None, **place: Any
) -> Report:
    if plot:
        check_plot_path(plot)
    site = read_site(**place)
    given: dict[str, Any] = site.over_flat_horizon() | {
        "skyline": site.skyline,
        "elevation_deg": elevation_deg,
    }
    ranges = {
        angle_deg: sangle.azimuths_to_avoid(**given, separation_deg=angle_deg) for angle_deg in separation_deg
    }
    visible = sangle.separation(**given, azimuth_deg=0).visible

    rows = [*site.rows(), ("Beam", f"Elevation {elevation_deg:z.3f}°")]
    if not visible:
        rows.append(("Orbit", "No part of it is visible"))
    rows += [(f"To keep {angle_deg:g}°", _words(found)) for angle_deg, found in ranges.items()]
    if plot:
        from sangle_tools.check.picture import draw_avoid

        draw_avoid(plot, site=site, elevation_deg=elevation_deg, ranges=ranges, rows=rows)
    listed = [
        {"separation_deg": angle_deg, "ranges": [asdict(one) | {"side": _side(one)} for one in found]}
        for angle_deg, found in ranges.items()
    ]
    document = {"format": "sangle-avoid", "format_version": 1, **site.as_json()}
    document |= {"elevation_deg": elevation_deg, "visible": visible, "avoid": listed}
    return Report(text=station_text(rows), document=document)


def _side(found: sangle.AzimuthRange) -> str:
    if found.width_deg == 360:
        return "all round"
    passes = {
        "north": found.end_deg < found.start_deg,
        "south": (180 - found.start_deg) % 360 < found.width_deg,
    }
    if through := [side for side in passes if passes[side]]:
        return "through " + " and ".join(through)
    return "east" if found.start_deg < 180 else "west"


def _words(ranges: tuple[sangle.AzimuthRange, ...]) -> str:
    if not ranges:
        return "Any azimuth will do"
    if ranges[0].width_deg == 360:
        return "Avoid every azimuth"
    return "Avoid " + ", ".join(map(_range_words, ranges))


def _range_words(found: sangle.AzimuthRange) -> str:
    """The edges are rounded outwards, so that a beam at an azimuth shown keeps the angle."""
    start_deg = math.floor(round(found.start_deg * 1000, 6)) / 1000
    end_deg = math.ceil(round(found.end_deg * 1000, 6)) / 1000
    return f"{start_deg:.3f}° to {end_deg:.3f}° ({_side(found)})"
