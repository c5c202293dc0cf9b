"""Ctrl-C during a long run that must still report what it finished."""

import _thread
import signal
import sys
import threading
from typing import Any, ClassVar, Self

_AGAIN_S = 0.02


class Interruption:
    """Ends its block on Ctrl-C or a request to terminate, and remembers that even if inner code caught it."""

    _open: ClassVar[list["Interruption"]] = []

    def __init__(self) -> None:
        self.happened = False
        self._handlers: dict[int, Any] = {}
        self._reminder: threading.Timer | None = None

    def _on_signal(self, *_arguments: object) -> None:
        for block in self._open:
            block.happened = True
        raise KeyboardInterrupt

    def _on_unraisable(self, lost: Any) -> None:
        """Python drops what a finaliser or the garbage collector raises. So raise it again."""
        if lost.exc_type is KeyboardInterrupt:
            self._reminder = threading.Timer(_AGAIN_S, _thread.interrupt_main)
            self._reminder.start()
        else:
            self._hook(lost)

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._open.append(self)
            self._hook, sys.unraisablehook = sys.unraisablehook, self._on_unraisable
            self._handlers = {
                one: signal.signal(one, self._on_signal) for one in (signal.SIGINT, signal.SIGTERM)
            }
        return self

    def __exit__(self, kind: type[BaseException] | None, *_exception: object) -> bool:
        if self._reminder:
            self._reminder.cancel()
        if self in self._open:
            for number, handler in self._handlers.items():
                signal.signal(number, handler)
            sys.unraisablehook = self._hook
            self._open.remove(self)
        self.happened |= kind is KeyboardInterrupt
        return kind is KeyboardInterrupt
