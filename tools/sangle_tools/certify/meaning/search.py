"""Look for inputs on which a changed listing gives other results, by running its model on arrays."""

from collections.abc import Iterator, Sequence

import sangle_basic
import sangle_port
from sangle_tools.certify.meaning.comparison import Comparison
from sangle_tools.certify.meaning.flow import Flow, leaves
from sangle_tools.harness.case import Case, columns_of
from sangle_tools.harness.implementations import run_ports
from sangle_tools.harness.landmarks import landmarks

_MOST_LINES = 400  # longer runs are few, and slow on arrays
_MOST_STATEMENTS = 4 * _MOST_LINES
_MOST_NUMBERS = 10


def suspects(comparison: Comparison) -> list[Case]:
    """The cases are the recorded ones, and some in which an input is a number of a changed line.

    Only the interpreter can confirm a suspect. There are none if the model cannot be run.
    """
    try:
        for cases in _to_try(comparison):
            if found := _differing(comparison.theirs, cases):
                return found
    except (ValueError, TypeError, IndexError, RecursionError):  # such as text where a number belongs
        pass
    return []


def _to_try(comparison: Comparison) -> Iterator[Sequence[Case]]:
    """The fewest first."""
    yield landmarks()
    yield _with_its_numbers(comparison)
    yield [Case(*run.inputs) for run in sangle_basic.read_recording().runs]


def _with_its_numbers(comparison: Comparison) -> list[Case]:
    lines = {change.line for change in comparison.faults}
    changed = tuple(node.statement for node in comparison.theirs.nodes if node.line in lines)
    numbers = list(dict.fromkeys(one.rstrip("#") for one in leaves(changed, "NUMBER")))[:_MOST_NUMBERS]
    return [
        case._replace(**{name: sign + number})
        for case in landmarks()[::4]
        for number in numbers
        for name in Case._fields
        for sign in ("", "-")
    ]


def _differing(flow: Flow, cases: Sequence[Case]) -> list[Case]:
    ported = zip(cases, run_ports(cases, step_limit=_MOST_LINES), strict=True)
    ours = {case: _outcome(one) for case, one in ported if not one.error.startswith("Step limit")}
    theirs = sangle_port.run_many(**columns_of(ours), program=flow.as_model(), step_limit=_MOST_STATEMENTS)
    return [case for case, one in zip(ours, theirs, strict=True) if _outcome(one) != ours[case]]


def _outcome(result: sangle_port.Result) -> tuple[object, ...]:
    return result.zone, result.kf, result.sa_rad, result.eirp_dbw, bool(result.error)
