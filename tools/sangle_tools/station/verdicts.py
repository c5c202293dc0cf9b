"""The verdict on one station in plain words, with what it assumes and what it leaves unchecked."""

import math

from sangle import Assessment
from sangle_tools.station.emission import RULE_NAMES, Emission

_FCC_BANDS = "2655 to 2690 MHz, 5925 to 7075 MHz and 12.7 to 13.25 GHz"
_TABLE_21_2_TOP_GHZ = 29.5
_TRANS_HORIZON_GHZ = (1.7, 2.29)
_PARTS_74_AND_78_DBW = 55
# Where we hold no ceiling of 47 CFR 101.113: the band in GHz, the ceiling beside it in dBW, and the words.
_OTHER_CEILINGS = (
    (2.655, 2.690, 45, "47 CFR 101.113 allows 45 dBW at 2686 to 2690 MHz"),
    (6.425, 6.525, 55, "47 CFR 101.113 allows 55 dBW in the bands on each side"),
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


def excess_db(margin_db: float) -> float:
    """How far a power is over its limit: 0 if it is not, or only by what `assess` forgives as rounding."""
    return -margin_db if margin_db < -1e-8 else 0.0


def verdict_words(found: Assessment, emission: Emission) -> str:
    return " ".join([finding_words(found, emission), *caveats(found, emission)])


def finding_words(found: Assessment, emission: Emission) -> str:
    """The verdict without its caveats."""
    if found.verdict == "not_applicable":
        return not_applicable_words(emission)
    if emission.receiver:
        return _advice(found)
    if found.verdict == "over_limit":
        return "Over the limit: " + " ".join(_excesses(found, emission))
    if math.isnan(found.required_separation_deg):
        within = (
            "" if emission.eirp_dbw is None else f", and {emission.eirp_dbw:.10g} dBW is within the limit"
        )
        return f"Clear: {RULE_NAMES[emission.rules]} has no angle to keep in this band{within}."
    rule, angle = _asker(emission), f"{found.required_separation_deg:g}°"
    stated, otherwise = f"{emission.eirp_dbw or 0:.10g} dBW", _where_too_close(found, emission)
    return {
        "no_orbit": f"Clear: with no orbit in sight, {rule} does not restrict the direction.",
        "clear": f"Clear: the beam keeps the {angle} that {rule} asks for.",
        "restricted": f"Too close. {otherwise}",
        "below_threshold": f"Allowed at {stated}: {rule} asks for {angle} only above "
        f"{threshold_words(found, emission)}.",
        "waiver_needed": f"A waiver is needed for {stated}. {otherwise}",
        "within_limit": f"Too close, but {stated} is within the limit. {otherwise}",
    }[found.verdict]


def not_applicable_words(emission: Emission) -> str:
    rule, at = RULE_NAMES[emission.rules], f"at {emission.freq_ghz:.10g} GHz"
    if emission.receiver:
        return f"Note 1 of ITU-R SF.765 has no advice {at}. It covers receivers from 1 to 15 GHz."
    if emission.rules == "fcc":
        return f"{rule} does not apply {at}. It covers {_FCC_BANDS}."
    if emission.freq_ghz < 1:
        return f"{rule} does not apply {at}. It starts at 1 GHz."
    return (
        f"Not judged {at}: {rule} speaks of shared bands up to about 30 GHz, but we hold its limits only "
        "from 1 to 15 GHz."
    )


def threshold_words(found: Assessment, emission: Emission) -> str:
    per_mhz = emission.provisions().get("threshold_per_mhz")
    if per_mhz is None:
        return f"{found.threshold_dbw:g} dBW"
    whole = f" ({show_limit(found.threshold_dbw)} in all)" if emission.bandwidth_mhz else ""
    return f"{per_mhz.value:g} dBW in any 1 MHz{whole}"


def _advice(found: Assessment) -> str:
    advice = "Note 1 of ITU-R SF.765 advises against pointing a very sensitive receiver at the orbit"
    angle = f"the {found.required_separation_deg:g}° that is asked of a transmitter"
    return {
        "no_orbit": f"Clear: {advice}, and none of it is in sight.",
        "clear": f"Clear: {advice}, and this one keeps {angle}.",
        "avoid_advised": f"Best avoided: {advice}, and this one is within {angle}.",
    }[found.verdict] + " There is no limit on power."


def _asker(emission: Emission) -> str:
    return (
        emission.provisions()["separation"].clause if emission.rules == "rr" else RULE_NAMES[emission.rules]
    )


def _where_too_close(found: Assessment, emission: Emission) -> str:
    limiting = emission.limiting(found)
    if not (found.too_close and limiting):
        return ""
    angle, limit = f"{found.required_separation_deg:g}°", show_limit(found.max_eirp_dbw)
    asks = f"Above {threshold_words(found, emission)}, {_asker(emission)} asks for {angle}"
    if emission.rules != "fcc":
        allower = limiting.clause if emission.rules == "rr" else "it"
        return f"{asks}; where that is impracticable, {allower} allows {limit}."
    if "waiver" in emission.provisions():
        return f"{asks}; with no reasonable other path, a waiver may allow {limit}."
    return f"{asks}, and states no exception."


def _excesses(found: Assessment, emission: Emission) -> list[str]:
    def too_much(margin_db: float) -> str:
        return f"is {f'{-margin_db:.2f}' if margin_db <= -0.01 else 'less than 0.01'} dB too much."

    sentences = []
    if excess_db(found.margin_db):
        ceiling = emission.provisions().get("ceiling")
        clause = f", by {ceiling.clause}" if ceiling and emission.rules == "rr" else ""
        anywhere = f"{show_limit(found.max_eirp_dbw)} is the most allowed in any direction{clause}."
        sentences.append(f"{emission.eirp_dbw:.10g} dBW {too_much(found.margin_db)}")
        sentences.append(_where_too_close(found, emission) or anywhere)
    if excess_db(found.antenna_margin_db):
        power = f"{emission.antenna_power_dbw:.10g} dBW into the antenna"
        clause = emission.provisions()["antenna_power"].clause
        sentences.append(f"{power} {too_much(found.antenna_margin_db)}")
        sentences.append(f"{clause} allows {show_limit(found.max_antenna_power_dbw)}.")
    return sentences


def caveats(found: Assessment, emission: Emission) -> list[str]:
    """What a verdict assumes about the rules, and what else they say that bears on it."""
    if found.verdict == "not_applicable":
        return []
    if emission.receiver:
        return ["This assumes a band shared with satellite downlinks."]
    if emission.rules == "sf406":
        return ["This assumes a band shared with satellite uplinks."]
    return _rr_caveats(found, emission) if emission.rules == "rr" else _fcc_caveats(found, emission)


def _rr_caveats(found: Assessment, emission: Emission) -> list[str]:
    held, freq_ghz = emission.provisions(), round(emission.freq_ghz, 6)
    over_ceiling = (emission.eirp_dbw or 0) > held["ceiling"].value or excess_db(found.antenna_margin_db)
    low_ghz, high_ghz = _TRANS_HORIZON_GHZ
    sentences = {
        "This assumes a shared band of Table 21-2 (No. 21.6).": True,
        f"That table seems to end at {_TABLE_21_2_TOP_GHZ} GHz, so these limits may not bind here.": (
            freq_ghz > _TABLE_21_2_TOP_GHZ
        ),
        "Only the beam's axis is judged, as in SF.765, but No. 21.4 binds in any direction that near the "
        "orbit, and so on the skirt of the main lobe too.": "near_orbit" in held
        and found.verdict != "no_orbit",
        "The power is taken to be even across the bandwidth.": (
            "threshold_per_mhz" in held and emission.bandwidth_mhz and found.too_close
        ),
        "No. 21.7 lets trans-horizon systems in four bands from 1700 to 2290 MHz exceed Nos. 21.3 and "
        "21.5.": over_ceiling and low_ghz <= freq_ghz <= high_ghz,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _fcc_caveats(found: Assessment, emission: Emission) -> list[str]:
    limiting = emission.limiting(found)
    if limiting is None:
        doubt = ceiling_doubt(emission.freq_ghz, emission.eirp_dbw)
        others = f"but {doubt}" if doubt else "and other limits are not checked"
        return [f"It sets no limit for such a beam, {others}."]
    if limiting.kind != "ceiling" or (found.too_close and limiting.value >= _PARTS_74_AND_78_DBW):
        return []
    sentences = [f"The limit is that of {limiting.clause}."]
    if found.over_limit and emission.freq_ghz > 10 and limiting.value < _PARTS_74_AND_78_DBW:
        sentences.append(f"Parts 74 and 78 allow their services {_PARTS_74_AND_78_DBW} dBW in this band.")
    return sentences


def unchecked_limits(found: Assessment, emission: Emission) -> list[str]:
    """A sentence for each limit of the band that lacks its figure, and for a figure that lacks its limit."""
    if emission.receiver or found.verdict == "not_applicable":
        return []
    held, sentences = emission.provisions(), []
    if emission.eirp_dbw is None and not math.isnan(found.max_eirp_dbw):
        sentences.append(f"The limit of {show_limit(found.max_eirp_dbw)} e.i.r.p.: give --eirp-dbw.")
    per_mhz = held.get("threshold_per_mhz")
    if per_mhz and emission.bandwidth_mhz is None and found.verdict != "below_threshold":
        sentences.append(f"The threshold of {per_mhz.value:g} dBW in any 1 MHz: give --bandwidth-mhz.")
    if emission.antenna_power_dbw is None and "antenna_power" in held:
        limit = show_limit(found.max_antenna_power_dbw)
        sentences.append(f"The limit of {limit} into the antenna: give --antenna-power-dbw.")
    elif emission.antenna_power_dbw is not None and "antenna_power" not in held:
        sentences.append(
            "The power into the antenna: these rules, as we hold them, have no limit for it here."
        )
    return sentences
