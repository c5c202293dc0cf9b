"""Memory for work that goes through a long table, one batch of rows at a time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

_LARGE_BLOCK_BYTES = 30_000_000


@contextmanager
def tuned_for_batches() -> Iterator[None]:
    # Once it has freed a large block, glibc keeps a batch's memory for the next, and faults no pages in.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    # A batch's lists all die with it. Looking among them for cycles would take a tenth of the time.
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)
