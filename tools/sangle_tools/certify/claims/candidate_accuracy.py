"""How far another program is from the exact answer: on ordinary links, and on all the cases of its trial."""

from collections.abc import Sequence
from typing import Any

from sangle_tools.candidate.judging.rulings import Ruling
from sangle_tools.candidate.judging.standard import exact_answers
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.reading.replies import FAR, NO_ORBIT
from sangle_tools.certify.claims.candidate import TITLES
from sangle_tools.certify.claims.claim import Claim
from sangle_tools.certify.claims.judged import Judged, changed_verdicts, error_figures, worst_of
from sangle_tools.harness.answer import Answer

_NAMES = ("candidate", "exact")


class _Given(Answer):
    """A reply as an answer. If it has no power, the exact one stands in for the sums, and is never shown."""

    def __str__(self) -> str:
        return self.messages[0]


def _answer(one: Ruling, exact: Answer) -> Answer:
    reply, is_clear = one.reply, one.reply.is_clear(one.case.required_deg)
    angle, power = reply.figure("sa"), reply.figure("eirp")
    if reply.refusal or is_clear is None:
        return Answer(error=reply.refusal or "no number")
    angle_deg = angle.value if angle and reply.flags != NO_ORBIT else None
    is_bound = (
        bool(angle and angle.is_bound) or reply.flags == FAR or (one.expected.at_least and reply.flags >= FAR)
    )
    power_dbw = power.value if power and one.expected.kf != 3 else exact.eirp_dbw
    return _Given(angle_deg, power_dbw, is_bound, kf=1 if is_clear else -2, messages=(str(reply),))


def _on_links(judged: Sequence[Judged], has_power: bool) -> tuple[dict[str, object], str]:
    """Farther from the orbit the angle is only an estimate, and only the verdict matters."""
    near = [one for one in judged if False in (one.answer.is_clear(one.case), one.better.is_clear(one.case))]
    figures: dict[str, Any] = error_figures(near) | ({} if has_power else {"excess_db": None})
    power = ", and it allows at most {excess_db:.2f} dB too much" if has_power else ""
    words = (
        "On the {cases:,} ordinary links that it or the exact answer finds too close, its angle is off the "
        "exact one "
        f"by at most {max(figures['too_far_deg'], figures['too_near_deg']):.3f}°{power}. It wrongly clears "
        "{wrongly_clear:,} of them, and wrongly flags {wrongly_flagged:,}."
    )
    return figures, words.format(**figures) if near else ""


def candidate_accuracy_claim(trial: Trial) -> Claim:
    reader = trial.referee.reader
    sound = [
        one for one in trial.rulings if reader.has("sa") and one.outcome != "refused" and not one.case.fault
    ]
    exacts = exact_answers([one.case for one in sound])
    judged = [Judged(one.case, _answer(one, exact), exact) for one, exact in zip(sound, exacts, strict=True)]
    figures, power = error_figures(judged), "and allows up to {excess_db:.2f} dB too much"
    if not reader.has("eirp"):
        figures["excess_db"], power = None, "(power not compared)"
    links = [one for one, ruling in zip(judged, sound, strict=True) if ruling.is_link]
    figures["ordinary_links"], on_links = _on_links(links, reader.has("eirp"))
    on_all = (
        "On all cases, many of them picked to be hard, it puts the orbit up to {too_far_deg:.3f}° too "
        f"far {power}. Wrongly cleared: {{wrongly_clear:,}}. Wrongly flagged: {{wrongly_flagged:,}}. A "
        "faithful program has the original's defects."
    ).format(**figures)
    on_hard = "Against the exact answer it wrongly clears {wrongly_clear:,} of {cases:,} hard cases."
    no_angle = "Not compared with the exact answer: no row in range has an angle."
    return Claim(
        key="candidate-accuracy",
        title=TITLES["exact"],
        status="measured",
        summary=f"{on_links} {on_all}".strip() if judged else no_angle,
        count=len(judged),
        domain="The rows whose inputs are in range; exact answers from the library",
        seed=None,
        worst_case=worst_of(judged, _NAMES),
        figures=figures,
        tables={"changed_verdicts": changed_verdicts(judged, _NAMES)},
        headline=on_links or (on_hard.format(**figures) if judged else no_angle),
    )
