"""Chunks of work on several cores, with the results in order and only a few chunks in memory."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from itertools import chain, islice
from typing import Any, TypeVar

Chunk = TypeVar("Chunk")
Done = TypeVar("Done")

_WINDOWS_MOST = 61
_work: Callable[[Any], Any]


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def map_in_order(work: Callable[[Chunk], Done], chunks: Iterable[Chunk], *, jobs: int) -> Iterator[Done]:
    """`map(work, chunks)`. Each worker gets one copy of `work`, whose caches last from chunk to chunk."""
    chunks = iter(chunks)
    head = list(islice(chunks, min(jobs, _WINDOWS_MOST)))
    if len(head) < 2:
        yield from map(work, chain(head, chunks))
        return
    pool = ProcessPoolExecutor(len(head), multiprocessing.get_context("spawn"), _start, (work,))
    try:
        pending: deque[Future[Done]] = deque()
        for chunk in chain(head, chunks):
            pending.append(pool.submit(_run, chunk))
            if len(pending) > 2 * len(head):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor:
        raise ChildProcessError("A worker process was killed, perhaps for lack of memory.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to report
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(chunk: Any) -> Any:
    return _work(chunk)
