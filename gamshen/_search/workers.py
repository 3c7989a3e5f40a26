"""Running tasks on all cores, with progress, and stopping them on Ctrl-C.

The kernels release the interpreter lock, so plain threads do: there are no processes to start or to clean up.
"""

import contextlib
import math
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

_TICK = 0.1  # seconds between progress reports

# The share of the work that is done, and the best cost so far if there is one.
Report = Callable[[float, float | None], None]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """Worker threads. Tasks look at `stop` often, and return what they have once it is set."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs or available_cores()
        self.stop = threading.Event()

    def turns(self, tasks: int) -> int:
        """How many of so many tasks one worker does."""
        return math.ceil(tasks / self.jobs)

    def run(self, tasks: Sequence[Callable[[], None]], tick: Callable[[], None]) -> None:
        """Do the tasks, in order as workers come free. `tick` is called now and then on the calling thread."""
        with ThreadPoolExecutor(self.jobs, "gamshen") as pool:
            try:
                pending = {pool.submit(task) for task in tasks}
                while pending:
                    done, pending = wait(pending, _TICK, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    tick()
            except BaseException:
                self.stop.set()
                raise

    @contextlib.contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Inside, a first Ctrl-C only sets `stop`. A second one is raised as usual."""

        def handle(*_: object) -> None:
            if self.stop.is_set():
                raise KeyboardInterrupt
            self.stop.set()

        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
