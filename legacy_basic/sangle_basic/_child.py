"""A child process that holds PC-BASIC. The interpreter is GPL, and is never loaded into this process."""

import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import IO, Any, Self

_VERSION = "2.0.8"
_START_LIMIT_S = 120
_KEPT_VARIABLES = ("SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONHOME")


def interpreter_version() -> str:
    """The name and version of the installed interpreter. Bits are certified for one version only."""
    try:
        version = metadata.version("pcbasic")
    except metadata.PackageNotFoundError:
        version = None
    if version != _VERSION:
        raise ValueError(
            f"The original program needs PC-BASIC {_VERSION}, but {version or 'none'} is installed. "
            'In your copy of sangle, run: pip install ".[basic]"'
        )
    return f"PC-BASIC {version}"


def _forward(replies: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    with replies:
        for reply in replies:
            inbox.put(reply)
    inbox.put(b"")


class Child:
    """Starts, in an empty folder, at the first request and again after one that had to be cut off."""

    def __init__(self) -> None:
        interpreter_version()
        self._folder = tempfile.TemporaryDirectory(prefix="sangle-", ignore_cleanup_errors=True)
        self._process: subprocess.Popen[bytes] | None = None
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._closed = False
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Safe from any thread: a request that is waiting then fails."""
        self._closed = True
        self._stop()
        self._folder.cleanup()

    def ask(self, request: dict[str, Any], *, time_limit_s: float) -> dict[str, Any]:
        """Raises TimeoutError past the limit, and ChildProcessError if the interpreter dies."""
        process = self._process or self._start()
        assert process.stdin is not None
        with suppress(OSError, ValueError):  # a dead child shows in the reply
            process.stdin.write(json.dumps(request).encode("ascii") + b"\n")
            process.stdin.flush()
        return self._reply(time_limit_s)

    def _reply(self, time_limit_s: float) -> dict[str, Any]:
        try:
            reply = self._inbox.get(timeout=time_limit_s)
        except queue.Empty:
            self._stop()
            raise TimeoutError(f"PC-BASIC did not answer within {time_limit_s:g} s.") from None
        if not reply:
            self._stop()
            raise ChildProcessError("PC-BASIC ended unexpectedly.")
        return dict(json.loads(reply))

    def _start(self) -> "subprocess.Popen[bytes]":
        folder = self._folder.name
        environment = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
        environment |= dict.fromkeys(("HOME", "USERPROFILE", "APPDATA", "TEMP", "TMPDIR"), folder)
        environment["PYTHONPATH"] = os.pathsep.join(os.path.abspath(entry) for entry in sys.path if entry)
        with self._lock:
            if self._closed:
                raise ChildProcessError("PC-BASIC has been closed.")
            process = self._process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("_worker.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=folder,
                env=environment,
            )
        self._inbox = queue.SimpleQueue()
        threading.Thread(target=_forward, args=(process.stdout, self._inbox), daemon=True).start()
        try:
            self._reply(_START_LIMIT_S)
        except (TimeoutError, ChildProcessError) as error:
            raise OSError(f"PC-BASIC is installed, but does not start: {error}") from error
        return process

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            process.kill()
            process.wait()
            with suppress(OSError):
                assert process.stdin is not None
                process.stdin.close()
