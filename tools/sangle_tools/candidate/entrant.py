"""A user's program in any of the ways in which it can be given: what it is, and its trial."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

from sangle import ArgumentError
from sangle_tools.candidate import files
from sangle_tools.candidate.asking.commands import Command, Dialogue
from sangle_tools.candidate.asking.functions import Function
from sangle_tools.candidate.asking.process import Process
from sangle_tools.candidate.judging.rulings import Referee
from sangle_tools.candidate.judging.standard import Standard
from sangle_tools.candidate.judging.trial import Trial
from sangle_tools.candidate.questions import LINKS, PROMPTS, Form
from sangle_tools.candidate.ranges import outside
from sangle_tools.candidate.reading.reader import Reader
from sangle_tools.candidate.reading.roles import StatedRoles
from sangle_tools.candidate.reading.saved import read_saved
from sangle_tools.harness.implementations import check_time_limit
from sangle_tools.support.output import StrPath
from sangle_tools.support.shell import command_line

TIME_LIMIT_S = 60.0
_PROBES = 60


@dataclass(frozen=True, kw_only=True)
class Entrant:
    """The arguments are the options of `sangle certify` that say which program it is."""

    candidate: StrPath | None = None
    command: str | Sequence[str] | None = None
    function: Callable[..., object] | str | None = None
    dialogue: bool = False
    as_links: bool = False
    columns: Mapping[str, str | int] = field(default_factory=dict)
    sheet: str | None = None
    program_files: Sequence[StrPath] = ()
    time_limit_s: float = TIME_LIMIT_S

    def __post_init__(self) -> None:
        check_time_limit(self.time_limit_s)
        ways = [name for name in ("candidate", "command", "function") if getattr(self, name) is not None]
        if ways[1:]:
            raise ArgumentError("Give {0} or {1}, not both.", *ways)
        for name, way in {"dialogue": "command", "sheet": "candidate"}.items():
            if getattr(self, name) and way not in ways:
                raise ArgumentError("{0} is for {1}.", name, way)
        if self.dialogue and (self.as_links or self.columns):
            raise ArgumentError(
                "{0} has the 1992 prompts and screen, so it takes no {1} or {2}.",
                "dialogue",
                "as_links",
                "columns",
            )
        for name in ("as_links", "columns", "program_files"):
            if getattr(self, name) and not ways:
                raise ArgumentError("{0} is for {1}, {2} or {3}.", name, "command", "function", "candidate")

    def __bool__(self) -> bool:
        return bool(self.kind)

    @property
    def kind(self) -> str:
        live = "dialogue" if self.dialogue else "command"
        kinds = {"table": self.candidate, "function": self.function, live: self.command}
        return next((kind for kind, one in kinds.items() if one is not None), "")

    @cached_property
    def _process(self) -> Process:
        return Process.of(self.command or "", self.time_limit_s)

    @cached_property
    def _function(self) -> Function:
        assert self.function is not None
        return Function.of(self.function, self.time_limit_s)

    @cached_property
    def _parts(self) -> tuple[list[Path], Path | None, list[str]]:
        """Its own files, the interpreter that runs them, and the words of its command that name no file."""
        own, runner, arguments = list(files.in_folders(self.program_files)), None, []
        if self.candidate is not None:
            own = [*filter(Path.is_file, [Path(self.candidate)]), *own]
        elif self.function is not None:
            own = [*filter(Path.is_file, [Path(self._function.interface["file"] or ".")]), *own]
        elif self.command is not None:
            words, named = self._process.words, list[Path]()
            for previous, word in pairwise(words):
                named += (found := files.named_by(word, previous))
                arguments += [] if found else [word]
            if executable := self._process.executable:
                runner = Path(executable) if named and files.is_interpreter(Path(executable)) else None
                named = named if runner else [Path(executable), *named]
            own = named + own
        return own, runner, arguments

    @cached_property
    def _with_imports(self) -> tuple[list[Path], list[str]]:
        return files.with_imports(self._parts[0])

    @property
    def inputs(self) -> list[Path]:
        return [*self._with_imports[0], *filter(None, [self._parts[1]])]

    @property
    def mentioned(self) -> list[Path]:
        """What no output may replace: also a name within a word, as in `sh -c "python mine.py"`."""
        words = self._parts[2]
        return [*self.inputs, *(Path(name) for word in words for name in re.findall(r"[^\s=,;@<'\"]+", word))]

    def identity(self) -> dict[str, Any]:
        _, runner, arguments = self._parts
        digests = [files.digest_of(path, is_runner=path is runner) for path in self.inputs]
        return {
            "kind": self.kind,
            "run_as": self._run_as,
            "arguments": arguments,
            "files": digests,
            "unrecorded_imports": self._with_imports[1],
        }

    @property
    def _run_as(self) -> str:
        if self.candidate is not None:
            return os.fspath(self.candidate)
        if self.function is not None:
            return self.function if isinstance(self.function, str) else str(self._function.interface["name"])
        return self.command if isinstance(self.command, str) else command_line(self._process.words)

    def flags(self) -> list[str] | None:
        """As the command line gives this program. None for a function that has no name there."""
        if callable(self.function):
            return None
        way = {"table": "candidate", "dialogue": "command"}.get(self.kind, self.kind)
        words = [f"--{way}", self._run_as, *["--dialogue"] * self.dialogue, *["--as-links"] * self.as_links]
        words += [word for role, name in self.columns.items() for word in ("--column", f"{role}={name}")]
        words += ["--sheet", self.sheet] if self.sheet else []
        words += [word for path in self.program_files for word in ("--program-file", os.fspath(path))]
        return words + (
            ["--time-limit-s", f"{self.time_limit_s:g}"] if self.time_limit_s != TIME_LIMIT_S else []
        )

    def stand_trial(self, standard: Standard, *, examples: int, seed: int, hunts: bool = True) -> Trial:
        """An open question is asked only where no difference has settled the verdict."""
        trial = self._trial(standard, examples, seed, hunts)
        if (reader := trial.referee.reader).questions and not trial.outcomes["differing"]:
            raise ValueError("\n- ".join([f"{reader.source} cannot be judged yet.", *reader.questions]))
        return trial

    def _trial(self, standard: Standard, examples: int, seed: int, hunts: bool) -> Trial:
        stated = StatedRoles.of(self.columns)
        if self.candidate is not None:
            saved = read_saved(Path(self.candidate), stated, as_links=self.as_links, sheet=self.sheet)
            referee = Referee(standard, saved.form, Reader(saved.name, stated))
            return Trial(
                referee, None, referee.rule(saved.exchanges, saved.echoes), saved.missing, saved.warnings
            )
        program: Command | Function
        if self.function is not None:
            program = replace(self._function, form=self._form_of_function(standard, stated))
        else:
            form = (LINKS if self.as_links else PROMPTS).with_inputs(stated.inputs)
            program = (Dialogue if self.dialogue else Command)(self._process, form)
        trial = _new_trial(program, standard, stated)
        trial.run(examples, seed, hunts=hunts)
        return trial

    def _form_of_function(self, standard: Standard, stated: StatedRoles) -> Form:
        """Try which unit it takes, if its names leave one open. We do not guess where an azimuth starts."""
        first, *others = self._function.forms(stated.inputs, as_links=self.as_links)
        shares = {}
        for form in [first, *others] if others else []:
            exported = [one for one in form.exported() if not outside(one.case, form)]
            trial = _new_trial(replace(self._function, form=form), replace(standard, listing=None), stated)
            try:
                rulings = trial.ask(
                    exported[:: max(len(exported) // _PROBES, 1)],
                    "Trying its units",
                    learns=True,
                    is_glance=True,
                )
            except ValueError:
                continue
            shares[form] = sum(one.outcome != "differing" for one in rulings) / len(rulings)
            if shares[form] == 1:
                break
        best = max(shares, key=shares.__getitem__, default=first)
        if best.has("azimuth") == first.has("azimuth"):
            return best if shares.get(best, 0) > 0.5 else first
        if shares[best] <= 0.5 or shares[best] <= 1.2 * shares.get(first, 0):
            return first
        (one,) = (one for one in best.inputs if one.quantity in ("azimuth", "a0"))
        start = "true north" if one.quantity == "azimuth" else "the equator's side"
        raise ValueError(
            f"The function seems to measure {one.name} from {start}. If that is meant, add "
            f"--column {one.role}={one.name}."
        )


def _new_trial(program: Command | Function, standard: Standard, stated: StatedRoles) -> Trial:
    return Trial(Referee(standard, program.form, Reader(program.source, stated)), program)
