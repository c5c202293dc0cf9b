"""Ctrl-C during a long run that must still report what it finished."""

import signal
import threading
from typing import Any, Self


class Interruption:
    """Ends its block on Ctrl-C or a request to terminate, and remembers that even if inner code caught it."""

    def __init__(self) -> None:
        self.happened = False
        self._before: dict[int, Any] = {}

    def _on_signal(self, *_arguments: object) -> None:
        self.happened = True
        raise KeyboardInterrupt

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                self._before[number] = signal.signal(number, self._on_signal)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_exception: object) -> bool:
        for number, handler in self._before.items():
            signal.signal(number, handler)
        self.happened |= kind is KeyboardInterrupt
        return kind is KeyboardInterrupt
