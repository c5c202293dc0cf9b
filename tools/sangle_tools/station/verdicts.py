"""The verdict on one station in plain words."""

import math

from sangle import Assessment

RULE_NAMES = {"sf406": "ITU-R SF.406", "fcc": "47 CFR 101.145"}
_BANDS = {"sf406": "1 to 15 GHz", "fcc": "2655 to 2690 MHz, 5925 to 7075 MHz and 12.7 to 13.25 GHz"}


def show_separation(separation_deg: float, found: Assessment) -> str:
    """To 0.001°, but a beam that is too close is never rounded up to the required angle."""
    if found.too_close:
        separation_deg = min(separation_deg, found.required_separation_deg - 0.001)
    return f"{separation_deg:.3f}°"


def show_limit(limit_dbw: float) -> str:
    """Rounded down to 0.01 dB, so that the power shown is one that passes."""
    return f"{math.floor(limit_dbw * 100 + 1e-7) / 100:g} dBW"


def verdict_words(found: Assessment, *, rules: str, freq_ghz: float, eirp_dbw: float | None) -> str:
    rule = RULE_NAMES[rules]
    if found.verdict == "not_applicable":
        return f"{rule} does not apply at {freq_ghz:.10g} GHz. It covers {_BANDS[rules]}."

    angle, threshold = f"{found.required_separation_deg:g}°", f"{found.threshold_dbw:g} dBW"
    limit, stated = show_limit(found.max_eirp_dbw), f"{eirp_dbw or 0:.10g} dBW"
    asks = f"Above {threshold}, {rule} asks for {angle}"
    if not found.too_close:
        otherwise = ""
    elif rules == "sf406":
        otherwise = f"{asks}; where that is impracticable, it allows {limit}."
    elif found.max_eirp_dbw > found.threshold_dbw:
        otherwise = f"{asks}; with no reasonable other path, a waiver may allow {limit}."
    else:
        otherwise = f"{asks}, and states no exception."

    excess_db = -found.margin_db
    excess = f"{excess_db:.2f} dB" if excess_db >= 0.01 else "less than 0.01 dB"
    sentences = {
        "over_limit": [
            f"Over the limit: {stated} is {excess} too much.",
            otherwise or f"{limit} is the most allowed in any direction.",
        ],
        "no_orbit": [f"Clear: with no orbit in sight, {rule} does not restrict the direction."],
        "clear": [f"Clear: the beam keeps the {angle} that {rule} asks for."],
        "restricted": ["Too close.", otherwise],
        "below_threshold": [f"Allowed at {stated}: {rule} asks for {angle} only above {threshold}."],
        "waiver_needed": [f"A waiver is needed for {stated}.", otherwise],
        "within_limit": [f"Too close, but {stated} is within the limit.", otherwise],
    }[found.verdict]
    if rules == "sf406":
        sentences.append("This assumes a band shared with satellite uplinks.")
    return " ".join(sentences)
