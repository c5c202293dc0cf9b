"""The azimuths at which a beam would come too close to the orbit."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import sangle
from sangle_tools.check.ground import read_site
from sangle_tools.station import verdicts
from sangle_tools.station.emission import RULE_NAMES, Emission, Rules, provision_words
from sangle_tools.station.site import station_text
from sangle_tools.support.figure import check_plot_path
from sangle_tools.support.output import Report


def avoid(
    *,
    elevation_deg: float,
    separation_deg: tuple[float, ...],
    rules: Rules,
    freq_ghz: float | None,
    eirp_dbw: float | None,
    bandwidth_mhz: float | None,
    plot: Path | None,
    **place: Any,
) -> Report:
    if plot:
        check_plot_path(plot)
    radio: dict[str, Any] = {"freq_ghz": freq_ghz, "eirp_dbw": eirp_dbw, "bandwidth_mhz": bandwidth_mhz}
    if freq_ghz is not None:
        angles_deg, rule_rows = _asked_of(Emission(rules=rules, **radio))
    elif (eirp_dbw, bandwidth_mhz) == (None, None):
        angles_deg, rule_rows = _angles_deg(sangle.provisions(rules=rules)), _bands_rows(rules)
    else:
        raise ValueError("--eirp-dbw and --bandwidth-mhz need --freq-ghz, to choose the rule's band.")
    site = read_site(**place, beam_deg=(None, elevation_deg), reach_deg=max(separation_deg, default=0))
    given: dict[str, Any] = site.under_its_sky() | {"elevation_deg": elevation_deg}
    ranges = {
        angle_deg: sangle.azimuths_to_avoid(**given, separation_deg=angle_deg)
        for angle_deg in separation_deg or angles_deg
    }
    visible = sangle.separation(**given, azimuth_deg=0).visible

    rows = [*site.rows(), ("Beam", f"Elevation {elevation_deg:z.3f}°"), *rule_rows]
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
    document |= {"rules": rules, **radio, "rule_text": dict(rule_rows).get("Rule")}
    document |= {"elevation_deg": elevation_deg, "visible": visible, "avoid": listed}
    is_over = freq_ghz is not None and Emission(rules=rules, **radio).assess(180).over_limit
    return Report(text=station_text(rows), document=document, exit_code=1 if is_over else 0)


def _angles_deg(provisions: Iterable[sangle.Provision]) -> list[float]:
    """The angles to keep, and those at which a limit starts and stops rising. The widest is first."""
    angles_deg = set()
    for one in provisions:
        if one.kind == "separation":
            angles_deg.add(float(one.value))
        if one.ramp:
            from_deg, db_per_deg, most_dbw = one.ramp
            angles_deg |= {from_deg, from_deg + (most_dbw - one.value) / db_per_deg}
    return sorted(angles_deg, reverse=True)


def _bands_rows(rules: Rules) -> list[tuple[str, str]]:
    """Which angle belongs to which band, for rules that the user has chosen."""
    angles = ", ".join(
        f"{one.value:g}° at {one.low_ghz:g} to {one.high_ghz:g} GHz"
        for one in sangle.provisions(rules=rules)
        if one.kind == "separation"
    )
    words = f"{RULE_NAMES[rules]} asks for {angles}. Give --freq-ghz for the angles of one band."
    return [] if rules == "sf406" else [("Rule", words)]


def _asked_of(emission: Emission) -> tuple[list[float], list[tuple[str, str]]]:
    """The angles that matter to this station, and the rule in words."""
    held, on_orbit = emission.provisions(), emission.assess(0)
    needed_deg = emission.needed_separation_deg()
    if math.isinf(needed_deg) or not held:  # no azimuth is cleared, so the usual angles stand
        angles_deg = _angles_deg(held.values() or sangle.provisions(rules=emission.rules))
        words = verdicts.verdict_words(emission.assess(180), emission)
    elif not on_orbit.too_close or on_orbit.verdict == "below_threshold":
        angles_deg, words = [], verdicts.verdict_words(on_orbit, emission)
    else:
        sentences = [f"{provision_words(one)}." for one in held.values() if one.kind != "antenna_power"]
        angles_deg = _angles_deg(held.values())
        if emission.eirp_dbw is not None:
            angles_deg = angles_deg[:1]
        if needed_deg:
            angles_deg.append(math.ceil(round(needed_deg * 1000, 4)) / 1000)
            sentences.append(f"Within {angles_deg[-1]:g}°, {emission.eirp_dbw:.10g} dBW is over the limit.")
        caveats = verdicts.caveats(on_orbit, emission)
        words = " ".join([f"{RULE_NAMES[emission.rules]}:", *sentences, *caveats])
    return angles_deg, [("Radio", emission.words()), ("Rule", words)]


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
