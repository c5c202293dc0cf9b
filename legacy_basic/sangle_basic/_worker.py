"""The child's side: answers one JSON request per line, through PC-BASIC's Session.

The session has no drive, no shell and no serial port. Its printer is a file in the child's own empty folder.
"""

import io
import json
import os
import re
import signal
import sys
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_PRINTER = Path("printer")
_WAIT_S = 0.0005
_MOST_WAITS = 200  # all keys are typed ahead, so a program that waits this long will wait for ever


class _Halt(Exception):
    """Ends a run from outside the program."""


class _Pause:
    """Stands in for the interpreter's sleep, which it calls with 0 between statements, and else to wait."""

    waits = 0  # since the program last entered a line

    @classmethod
    def sleep(cls, seconds: float) -> None:
        if seconds:
            cls.waits += 1
            if cls.waits > _MOST_WAITS:
                raise _Halt("Waits for more input")
            time.sleep(_WAIT_S)


def _go_headless() -> None:
    """Spare the interpreter its work for a window: drawing pixels, and yielding to the window's thread.

    That is about half of a run. The screen's text, the parser and the arithmetic are not touched.
    """
    from pcbasic.basic import eventcycle
    from pcbasic.basic.base.bytematrix import ByteMatrix
    from pcbasic.basic.display.buffers import VideoBuffer

    ByteMatrix.__setitem__ = VideoBuffer._draw_text = lambda *_arguments: None
    eventcycle.time = _Pause


def _session(program: bytes) -> Any:
    from pcbasic import Session

    session = Session(
        input_streams=None,
        output_streams=None,
        devices={"Z": None, "LPT1": f"FILE:{_PRINTER}"},
        shell="",
    )
    name = session.bind_file(io.BytesIO(program))
    session.execute(b'LOAD "' + bytes(name) + b'"')
    return session


class _Worker:
    def __init__(self) -> None:
        self._program = ""
        self._session: Any = None

    def _loaded(self, program: str) -> Any:
        if self._session is None or program != self._program:
            self._discard()
            self._program, self._session = program, _session(bytes.fromhex(program))
        return self._session

    def _discard(self) -> None:
        if self._session is not None:
            self._session.close()
            self._session = None

    def detokenise(self, program: str) -> dict[str, Any]:
        session = self._loaded(program)
        session.execute(b"WIDTH LPRINT 255: LLIST")
        self._discard()
        return {"text": _PRINTER.read_bytes().decode("cp437")}

    def run(
        self,
        program: str,
        keys: str,
        code_lines: list[int],
        once_only: list[int],
        step_limit: int | None,
        variables: list[str],
        time_limit_s: float,
        keep: bool,
        answers: Sequence[tuple[int, str]] = (),
    ) -> dict[str, Any]:
        """RUN with `keys` typed ahead, and each of `answers` as its line is entered.

        `keep` reuses the session if the program reads every key.
        """
        started = time.process_time()
        session = self._loaded(program)
        deadline = time.monotonic() + time_limit_s
        counted, path, visits = set(code_lines), list[int](), Counter[int]()
        to_type = dict(answers)

        def on_line(token: bytes) -> None:
            _Pause.waits = 0
            line = int.from_bytes(token[2:4], "little")
            if line not in counted:
                return
            path.append(line)
            visits[line] += 1
            if line in once_only and visits[line] > 1:
                raise _Halt(f"Input refused in {line}")
            if step_limit is not None and len(path) > step_limit:
                raise _Halt(f"Step limit in {line}")
            if time.monotonic() > deadline:
                raise _Halt(f"Time limit in {line}")
            if line in to_type:
                session.press_keys(to_type[line])

        screen, halt = io.BytesIO(), ""
        session.set_hook(on_line)
        session.add_pipes(output_streams=screen)
        session.press_keys(keys)
        try:
            session.execute(b"RUN")
        except _Halt as reason:
            halt = str(reason)
        except (MemoryError, OSError):  # the machine's fault, and so no answer
            raise
        except Exception:  # the listing's own doing, such as SYSTEM
            halt = "The interpreter quit"
        session.remove_pipes(output_streams=screen)
        values = {name: session.get_variable(name) for name in variables}
        text = screen.getvalue().replace(b"\xff", b"").decode("cp437").replace("\r\n", "\n")
        if not (keep and re.search(r"Break in [0-9]+\n\Z", text)):
            self._discard()  # keys may be left over, and closing flushes the printer
        return {
            "variables": {k: v.decode("cp437") if isinstance(v, bytes) else v for k, v in values.items()},
            "path": path,
            "halt": halt,
            "screen": text,
            "printer": _PRINTER.read_bytes().decode("cp437").replace("\r\n", "\n"),
            "cpu_s": time.process_time() - started,
        }


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    sys.stdout = sys.stderr
    _go_headless()
    worker = _Worker()
    replies.write(b"{}\n")
    for line in requests:
        request = json.loads(line)
        reply = worker.run(**request) if request.pop("do") == "run" else worker.detokenise(**request)
        replies.write(json.dumps(reply).encode("ascii") + b"\n")


if __name__ == "__main__":
    main()
