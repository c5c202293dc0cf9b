"""A user's program, asked live: a command that reads and prints tables, or a Python function."""

import _thread
import math
import os
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from sangle_tools.candidate.table import CandidateRow, CandidateTable, as_word, read_candidate
from sangle_tools.harness.answer import RESULT_COLUMNS, Answer
from sangle_tools.harness.case import Case, echo_key, echo_keys
from sangle_tools.support.output import printable

# Gives a row for each case, in their order. No two of the cases share an echo key.
Program = Callable[[Sequence[Case]], CandidateTable]

_MOST_OUTPUT_BYTES = 50_000_000
_POLL_S = 0.05


class Crash(ValueError):
    """The command ended with an error code."""


def command_program(command: str | Sequence[str], time_limit_s: float) -> Program:
    """It is started without a shell, once for each table."""
    if not isinstance(command, str):
        words = list(map(os.fspath, command))
    else:
        try:  # Windows has backslashes in its paths
            words = shlex.split(command.replace("\\", "\\\\") if os.name == "nt" else command)
        except ValueError as error:
            raise ValueError(f"The command {command!r} cannot be read: {str(error).lower()}.") from None
    if not words:
        raise ValueError("The command is empty.")
    name = f"`{printable(shlex.join(words))}`"

    def ask(cases: Sequence[Case]) -> CandidateTable:
        with tempfile.TemporaryDirectory(prefix="sangle-", ignore_cleanup_errors=True) as folder:
            given, printed, errors = (Path(folder, one) for one in ("cases", "results", "errors"))
            given.write_bytes("".join(",".join(row) + "\n" for row in (Case._fields, *cases)).encode("ascii"))
            if code := _run(words, name, (given, printed, errors), time_limit_s):
                how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
                said = errors.read_bytes().decode("utf-8", "replace").strip().splitlines()[-3:]
                raise Crash("\n  ".join([f"{name} {how}.", *(printable(line[:200]) for line in said)]))
            try:
                table = read_candidate(printed)
            except ValueError as error:
                raise ValueError(str(error).replace(str(printed), f"The output of {name}")) from None
        return _in_order(table, cases, name)

    return ask


def _run(words: list[str], name: str, files: tuple[Path, Path, Path], time_limit_s: float) -> int:
    """Files stand in for pipes, so that a child which the program leaves behind cannot hold us up."""
    with files[0].open("rb") as given, files[1].open("wb") as printed, files[2].open("wb") as errors:
        try:
            process = subprocess.Popen(
                words, stdin=given, stdout=printed, stderr=errors, start_new_session=True
            )
        except OSError as error:
            raise ValueError(
                f"{name} cannot be started: {error.strerror}. It runs without a shell."
            ) from None
    deadline = time.monotonic() + time_limit_s
    try:
        while sum(path.stat().st_size for path in files[1:]) <= _MOST_OUTPUT_BYTES:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(_POLL_S)
            if time.monotonic() > deadline:
                raise ValueError(
                    f"{name} did not finish within {time_limit_s:g} s, and was stopped. It must end "
                    "when its input does. If it is only slow, raise --time-limit-s."
                )
        raise ValueError(f"{name} printed more than the limit of 50 MB, and was stopped.")
    finally:
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.wait()


def _in_order(table: CandidateTable, cases: Sequence[Case], name: str) -> CandidateTable:
    asked = {key: case for case in cases for key in echo_keys(case)}
    answers: dict[Case, Answer] = {}
    for row in table.rows:
        if (case := asked.get(echo_key(row.case))) is None or case in answers:
            fault = (
                "was not asked for. Print each input with six digits or more"
                if case is None
                else "comes twice"
            )
            raise ValueError(f"The output of {name}, line {row.line}: the case {row.case} {fault}.")
        answers[case] = row.answer
    if lost := [case for case in cases if case not in answers]:
        raise ValueError(
            f"{name} gave no row for {len(lost):,} of {len(cases):,} cases. The first is {lost[0]}."
        )
    return CandidateTable([CandidateRow(None, case, answers[case]) for case in cases], table.columns)


def function_program(function: Callable[..., object], time_limit_s: float) -> Program:
    """It gets the eight inputs as keyword arguments. What it raises is its error for that case."""
    columns: set[str] = set()

    def ask(cases: Sequence[Case]) -> CandidateTable:
        results: list[dict[str, Any]] = []
        watchdog = threading.Timer(time_limit_s, _interrupt)
        started = time.monotonic()
        try:
            if threading.current_thread() is threading.main_thread():
                watchdog.start()
            for case in cases:
                results.append(_call(function, case))
        except KeyboardInterrupt:
            if time.monotonic() - started < time_limit_s:
                raise
            raise ValueError(
                f"The function did not finish within {time_limit_s:g} s, and was stopped in {case}. "
                "If it is only slow, raise time_limit_s."
            ) from None
        finally:
            watchdog.cancel()
        columns.update(*results)
        empty: dict[str, Any] = dict.fromkeys(columns - {"zone", "error"}, math.nan)
        rows = [
            CandidateRow(None, case, Answer(**empty | one)) for case, one in zip(cases, results, strict=True)
        ]
        return CandidateTable(rows, [name for name in RESULT_COLUMNS if name in columns or name == "error"])

    return ask


def _interrupt() -> None:
    """A real signal also wakes a function that sleeps or waits."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        _thread.interrupt_main()


def _call(function: Callable[..., object], case: Case) -> dict[str, Any]:
    try:
        result = function(**{name: float(text) for name, text in case._asdict().items()})
    except (Exception, SystemExit) as error:
        return {"error": f"{type(error).__name__}: {error}"}
    if not isinstance(result, Mapping):
        found = {name: getattr(result, name) for name in RESULT_COLUMNS if hasattr(result, name)}
        result = found or {"sa_rad": result}
    values: dict[str, Any] = {}
    for name in filter(result.__contains__, RESULT_COLUMNS):
        value = result[name]
        try:
            is_word = name in ("zone", "error")
            values[name] = (
                as_word(name, str(value)) if is_word else math.nan if value is None else float(value)
            )
        except (TypeError, ValueError):
            raise ValueError(
                f"The function gave {value!r:.80} as {name} for {case}, which is no number."
            ) from None
    if not values:
        raise ValueError(f"The function gave {result!r:.80}, which has none of {', '.join(RESULT_COLUMNS)}.")
    return values
