import gc
import signal
import time

from hypothesis import strategies as st

from sangle_tools.harness.hunt import hunt
from sangle_tools.support.interruption import Interruption


def test_ctrl_c_inside_a_callback_of_the_garbage_collector_is_not_lost():
    def interrupt(*_):
        gc.callbacks.remove(interrupt)
        signal.raise_signal(signal.SIGINT)

    def gap_of(_case):
        if not outer.happened:
            gc.callbacks.append(interrupt)
            gc.collect(0)
        time.sleep(0.01)
        return 0.0

    with Interruption() as outer:
        found = hunt(st.integers(), gap_of, tolerance=1, examples=1000, seed=0)
    assert (found.status, outer.happened, found.count < 1000) == ("incomplete", True, True)
