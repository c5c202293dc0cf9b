"""Running the ported program: on one case, or as the dialogue."""

from collections.abc import Callable
from dataclasses import dataclass

from sangle_port._gwbasic import GwBasic
from sangle_port._ieee import Float32, Float64, Perturbed, perturbed_kind
from sangle_port._lines_1240_dialogue import main
from sangle_port._machine import Machine, Step, TracingMachine
from sangle_port._number import Number, Stop, notify
from sangle_port._pcbasic import PcBasic
from sangle_port._statements import Console, OnConsole, OneCase, Statements

# Lines entered for one station. Only within about 0.001° of latitude 81.33°, where the search's step
# shrinks to nothing, does the program need more.
STEP_LIMIT = 100_000
INPUTS = ("f_ghz", "lat_d", "lat_m", "lat_s", "a0_deg", "e0_deg", "h0_m", "h1_m")

_KINDS: dict[str, type[Number]] = {
    "single": PcBasic,
    "gwbasic": GwBasic,
    "float32": Float32,
    "float64": Float64,
}
# The names that `arithmetic=` takes: PC-BASIC's, genuine GW-BASIC's, IEEE single and IEEE double.
ARITHMETICS = tuple(_KINDS)


@dataclass(frozen=True)
class Result:
    """The program's variables when it ended. After an error they are what it had got to, and no answer."""

    zone: str  # C$
    kf: int
    sa_rad: float
    eirp_dbw: float  # PT
    error: str  # such as "Illegal function call in 2300"; empty if none
    messages: tuple[str, ...]  # "Division by zero" and "Overflow", after which the program goes on
    path: tuple[int, ...]  # the lines entered, in order
    decisions: tuple[tuple[int, bool], ...]  # the line and outcome of each IF, in order
    steps: tuple[Step, ...]  # empty unless traced


def kind_of(arithmetic: str | Perturbed) -> type[Number]:
    if isinstance(arithmetic, Perturbed):
        return perturbed_kind(arithmetic)
    if arithmetic not in ARITHMETICS:
        names = ", ".join(map(repr, ARITHMETICS))
        raise ValueError(f"arithmetic must be {names} or a Perturbed, but is {arithmetic!r}.")
    return _KINDS[arithmetic]


def _execute(machine: Machine, statements: Statements, on_message: Callable[[str], None]) -> str:
    token = notify.set(on_message)
    try:
        main(machine, statements)
    except Stop as stop:
        return f"{stop} in {machine.path[-1]}"
    finally:
        notify.reset(token)
    return ""


def run(
    *,
    f_ghz: str | float,
    lat_d: str | float,
    lat_m: str | float = 0,
    lat_s: str | float = 0,
    a0_deg: str | float,
    e0_deg: str | float,
    h0_m: str | float,
    h1_m: str | float,
    arithmetic: str | Perturbed = "single",
    step_limit: int = STEP_LIMIT,
    trace: bool = False,
) -> Result:
    """Type one station into a fresh program. Text is read as INPUT reads it; a number, as `str` writes it.

    `arithmetic` is one of `ARITHMETICS`, or a `Perturbed`. The default, "single", is PC-BASIC's.
    """
    kind = kind_of(arithmetic)
    typed = map(str, (f_ghz, lat_d, lat_m, lat_s, a0_deg, e0_deg, h0_m, h1_m))
    v = (TracingMachine if trace else Machine)(kind, step_limit)
    messages: list[str] = []
    error = _execute(v, OneCase(dict(zip(INPUTS, typed, strict=True)), kind), messages.append)
    steps = tuple(v.steps) if isinstance(v, TracingMachine) else ()
    return Result(
        v.c, v.kf, float(v.sa), float(v.pt), error, tuple(messages), tuple(v.path), tuple(v.decisions), steps
    )


class _DialogueMachine(Machine):
    """Counts the steps of each station apart."""

    def at(self, line: int) -> "_DialogueMachine":
        if line == 1320:
            self.path.clear()
            self.decisions.clear()
        return super().at(line)


def converse(
    console: Console, *, arithmetic: str | Perturbed = "single", step_limit: int = STEP_LIMIT
) -> str:
    """Hold the 1992 dialogue until the user answers N. Gives the run-time error that ended it, or "".

    `arithmetic` is as for `run`. In every arithmetic, numbers are formatted as PC-BASIC does it.
    """
    kind = kind_of(arithmetic)
    statements = OnConsole(console, kind)
    error = _execute(_DialogueMachine(kind, step_limit), statements, statements.print)
    statements.print(error or "Break in 1780")  # the program ends on STOP
    return error
