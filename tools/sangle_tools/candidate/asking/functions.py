"""A Python function as a program: one that was handed to us, or MODULE:NAME in a process of its own."""

import json
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sangle_tools.candidate.asking import calls
from sangle_tools.candidate.asking.process import NoAnswer, Process
from sangle_tools.candidate.questions import LINKS, PROMPTS, Form, Input, Question
from sangle_tools.candidate.reading.inputs import MissingInputs, forms_for
from sangle_tools.candidate.reading.roles import INPUTS, VOCABULARY
from sangle_tools.candidate.reading.rows import Printed, as_numbers, echoes_in
from sangle_tools.support.output import printable
from sangle_tools.tables.columns.description import describe

Caller = Callable[[Sequence[Mapping[str, float]]], list[Any]]


@dataclass
class Function:
    interface: dict[str, Any]
    call_all: Caller
    form: Form = PROMPTS
    echoes: dict[str, int] = field(default_factory=dict)
    source: str = "The function's result"

    @classmethod
    def of(cls, function: Callable[..., object] | str, time_limit_s: float) -> "Function":
        if isinstance(function, str):
            return _in_a_process(function, time_limit_s)
        interface = calls.interface_of(function)
        return cls(interface, lambda given: _here(function, interface, given, time_limit_s))

    def forms(self, stated: Sequence[Input], *, as_links: bool) -> list[Form]:
        """Each way to give it a case, the likeliest first."""
        names, needed = self.interface["names"], self.interface["needed"]
        usual = (LINKS if as_links else PROMPTS).with_inputs(stated)
        takes_all = self.interface["takes_any_name"] or set(usual.names) <= set(names)
        is_input = any(role.fit(one) for one in describe(needed, VOCABULARY) for role in INPUTS.values())
        if (self.interface["takes_one_case"] and not is_input) or (
            takes_all and set(needed) <= set(usual.names)
        ):
            return [usual]
        takes = f"The function takes {printable(', '.join(names)) or 'no named argument'}"
        try:
            forms = forms_for(describe(names, VOCABULARY), stated, as_links=as_links)
        except MissingInputs as error:
            raise ValueError(f"{takes}, and none is known {error}.") from None
        if unknown := [name for name in needed if name not in forms[0].names]:
            raise ValueError(f"{takes}, but a case has nothing to give as {unknown[0]}. Give that a default.")
        return forms

    def ask(self, questions: Sequence[Question]) -> list[Printed]:
        cells = list(map(self.form.cells, questions))
        results = self.call_all([dict(zip(self.form.names, map(float, one), strict=True)) for one in cells])
        rows = [Printed({}, refusal=one) if isinstance(one, str) else Printed(one) for one in results]
        self.echoes = self.echoes or echoes_in(rows, self.form.names, as_numbers(cells))
        return rows


def _in_a_process(target: str, time_limit_s: float) -> Function:
    if not all(target.rpartition(":")):
        raise ValueError(f"A function is named as MODULE:NAME or FILE.py:NAME, not as {target!r}.")
    process = Process([sys.executable, "-P", calls.__file__, target], time_limit_s, f"`{printable(target)}`")

    def served(given: Sequence[Mapping[str, float]]) -> Any:
        with process.output(json.dumps(given), len(given)) as printed:
            if not (text := printed.read_bytes()):
                raise NoAnswer(f"{process.name} ended its process.")
            return json.loads(text)

    try:
        interface = served([])["interface"]
    except NoAnswer as error:
        cause = str(error).rpartition("\n")[2].strip()
        raise ValueError(f"{process.name} cannot be loaded. {cause}") from None
    return Function(interface, lambda given: list(served(given)["results"]))


def _here(
    function: Callable[..., object],
    interface: Mapping[str, Any],
    given: Sequence[Mapping[str, float]],
    time_limit_s: float,
) -> list[Any]:
    results: list[Any] = []
    watchdog, started = threading.Timer(time_limit_s, _interrupt), time.monotonic()
    try:
        if threading.current_thread() is threading.main_thread():
            watchdog.start()
        results.extend(calls.call(function, interface, one) for one in given)
    except KeyboardInterrupt:
        if time.monotonic() - started < time_limit_s:
            raise
        arguments = " ".join(
            f"{name}={value:g}" for name, value in given[min(len(results), len(given) - 1)].items()
        )
        raise ValueError(
            f"The function did not finish within {time_limit_s:g} s, and was stopped in {arguments}. "
            "If it is only slow, raise time_limit_s."
        ) from None
    finally:
        watchdog.cancel()
    return results


def _interrupt() -> None:
    """A real signal also wakes a function that sleeps or waits."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
