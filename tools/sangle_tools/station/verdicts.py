"""The verdict on one station in plain words."""

import math

from sangle import Assessment

RULE_NAMES = {"sf406": "ITU-R SF.406", "fcc": "47 CFR 101.145"}
_BANDS = {"sf406": "1 to 15 GHz", "fcc": "2655 to 2690 MHz, 5925 to 7075 MHz and 12.7 to 13.25 GHz"}
_SF406_TOP_GHZ = 30
# What other sections set where `assess` gives none: the band in GHz, the lowest in dBW, and the words.
_OTHER_CEILINGS = (
    (2.655, 2.690, 45, "47 CFR 101.113 allows 45 dBW at 2686 to 2690 MHz"),
    (6.425, 6.525, 55, "47 CFR 101.113 allows 55 dBW in the bands on each side"),
    (12.7, 13.25, 50, "47 CFR 101.113 gives 50 dBW up to 13.2 GHz, and Parts 74 and 78 give 55 dBW"),
)
LEAST_UNCHECKED_DBW = min(ceiling for _, _, ceiling, _ in _OTHER_CEILINGS)


def ceiling_doubt(freq_ghz: float, eirp_dbw: float | None) -> str:
    """What to say of a power that 47 CFR 101.145 leaves alone, but another section may not."""
    for low_ghz, high_ghz, ceiling_dbw, words in _OTHER_CEILINGS:
        if low_ghz <= round(freq_ghz, 6) <= high_ghz and eirp_dbw is not None and eirp_dbw > ceiling_dbw:
            return f"{eirp_dbw:.10g} dBW may be over a limit that is not checked: {words}"
    return ""


def show_separation(separation_deg: float, found: Assessment) -> str:
    """To 0.001°, but a beam that is too close is never rounded up to the required angle."""
    if found.too_close:
        separation_deg = min(separation_deg, found.required_separation_deg - 0.001)
    return f"{separation_deg:.3f}°"


def rounded_limit_dbw(limit_dbw: float) -> float:
    """Rounded down to 0.01 dB, so that the power shown is one that passes."""
    return (limit_dbw * 100 + 1e-7) // 1 / 100


def show_limit(limit_dbw: float) -> str:
    return f"{rounded_limit_dbw(limit_dbw):g} dBW"


def verdict_words(found: Assessment, *, rules: str, freq_ghz: float, eirp_dbw: float | None) -> str:
    rule = RULE_NAMES[rules]
    if found.verdict == "not_applicable":
        if rules == "sf406" and freq_ghz > 15:
            return (
                f"Not judged at {freq_ghz:.10g} GHz: {rule} speaks of shared bands up to about "
                f"{_SF406_TOP_GHZ} GHz, but we hold its limits only from {_BANDS[rules]}."
            )
        if rules == "sf406":
            return f"{rule} does not apply at {freq_ghz:.10g} GHz. It starts at 1 GHz."
        return f"{rule} does not apply at {freq_ghz:.10g} GHz. It covers {_BANDS[rules]}."

    angle, threshold = f"{found.required_separation_deg:g}°", f"{found.threshold_dbw:g} dBW"
    has_limit = not math.isnan(found.max_eirp_dbw)
    limit, stated = show_limit(found.max_eirp_dbw) if has_limit else "", f"{eirp_dbw or 0:.10g} dBW"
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
    elif not has_limit:
        doubt = ceiling_doubt(freq_ghz, eirp_dbw)
        others = f"but {doubt}" if doubt else "and other limits are not checked"
        sentences.append(f"It sets no limit for such a beam, {others}.")
    elif not found.too_close:
        sentences.append("The limit is that of 47 CFR 101.113.")
    return " ".join(sentences)
