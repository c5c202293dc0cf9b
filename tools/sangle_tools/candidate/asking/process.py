"""Running a user's command: without a shell, and within limits of time and output."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sangle_tools.support.output import printable
from sangle_tools.support.shell import command_line, words_of

BYTES_FOR_A_CASE = 4_000
_BYTES_FOR_A_RUN = 100_000
_MOST_ERROR_BYTES = 50_000_000
_POLL_S = 0.05


class NoAnswer(ValueError):
    """A run that did not give a row for each case. One of the cases may be the cause."""


@dataclass(frozen=True)
class Process:
    words: Sequence[str]
    time_limit_s: float
    name: str

    @classmethod
    def of(cls, command: str | Sequence[str], time_limit_s: float) -> "Process":
        words = words_of(command)
        return cls(words, time_limit_s, f"`{printable(command_line(words))}`")

    @property
    def executable(self) -> str | None:
        """As a shell finds it. Left to itself, Windows would look beside our own Python first."""
        name = self.words[0]  # before Python 3.12, `which` adds no suffix to a name with a folder
        return shutil.which(name) or (shutil.which(f"{name}.exe") if os.name == "nt" else None)

    @contextmanager
    def output(self, text: str, cases: int) -> Iterator[Path]:
        """Run it on this input, and give the file that holds what it printed."""
        with tempfile.TemporaryDirectory(prefix="sangle-", ignore_cleanup_errors=True) as folder:
            given, printed, errors = (Path(folder, one) for one in ("cases", "results", "errors"))
            try:
                given.write_bytes(text.encode("utf-8"))
            except OSError as error:
                raise ValueError(
                    f"Cannot write the cases for {self.name} in {folder}: {error.strerror}."
                ) from None
            if code := self._run(given, printed, errors, _BYTES_FOR_A_RUN + cases * BYTES_FOR_A_CASE):
                how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
                said = _last_lines(errors) or _last_lines(printed)[-1:]
                raise NoAnswer("\n  ".join([f"{self.name} {how}.", *said]))
            yield printed

    def _run(self, given: Path, printed: Path, errors: Path, most_bytes: int) -> int:
        """Files stand in for pipes, so that a child which the program leaves behind cannot hold us up."""
        with given.open("rb") as stdin, printed.open("wb") as stdout, errors.open("wb") as stderr:
            words = [self.executable or self.words[0], *self.words[1:]]
            try:
                process = subprocess.Popen(
                    words, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
                )
            except OSError as error:
                raise ValueError(
                    f"{self.name} cannot be started: {error.strerror}. It runs without a shell."
                ) from None
        deadline, code = time.monotonic() + self.time_limit_s, None
        try:
            while printed.stat().st_size <= most_bytes and errors.stat().st_size <= _MOST_ERROR_BYTES:
                if code is not None:
                    return code
                with suppress(subprocess.TimeoutExpired):
                    code = process.wait(_POLL_S)
                if code is None and time.monotonic() > deadline:
                    raise ValueError(
                        f"{self.name} did not finish within {self.time_limit_s:g} s, and was stopped. It "
                        "must end when its input does. If it is only slow, raise --time-limit-s."
                    )
            raise NoAnswer(
                f"{self.name} printed more than the limit of {BYTES_FOR_A_CASE // 1000} kB for each case, "
                f"or of {_MOST_ERROR_BYTES // 1_000_000} MB of errors, and was stopped."
            )
        finally:
            _stop(process)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """With what it has started, such as the program behind a script."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.wait()


def _last_lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2_000, 0))
        return [
            printable(line[:200]) for line in file.read().decode("utf-8", "replace").strip().splitlines()[-3:]
        ]
