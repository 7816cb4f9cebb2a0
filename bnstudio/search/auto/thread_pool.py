"""The threads of one search, and the flag that halts their kernels."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from bnstudio.model.errors import Stopped
from bnstudio.scoring.compiled import new_number
from bnstudio.search.tracker import Tracker

POLL_SECONDS = 0.01
GRACE_POLLS = 6  # A stop waits this long for the first network, which is most often enough.


class ThreadPool:
    """The calling thread is the first of them, so a pool of one hands nothing over."""

    def __init__(self, size: int, executor: ThreadPoolExecutor, tracker: Tracker) -> None:
        self.size = size
        self.halt = new_number(int)
        self._executor, self._tracker = executor, tracker
        self._finished = threading.Event()
        self._watching = False

    def watch(self) -> None:
        """From now on the kernels halt, even in the middle of a kernel, when the tracker says to stop."""
        if not self._watching:
            self._watching = True
            self._executor.submit(self._watch)

    def _watch(self) -> None:
        grace = GRACE_POLLS
        while not self._finished.wait(POLL_SECONDS):
            if self._tracker.should_stop():
                grace -= 1
                if self._tracker.best_parents is not None or grace < 0:
                    self.halt[0] = 1
                    return

    def close(self) -> None:
        self.halt[0] = 1  # An error or Ctrl+C must not wait for the other threads' kernels.
        self._finished.set()

    def check(self) -> None:
        if self.halt[0]:
            raise Stopped("Stopped before the first network was found.")

    def each(self, job: Callable[[int, int], None], count: int, alone: bool = False) -> None:
        """Calls job(thread, task) for every task below `count`, and raises `Stopped` if halted."""
        tasks = iter(range(count))

        def work(thread: int) -> None:
            while not self.halt[0] and (task := next(tasks, None)) is not None:
                job(thread, task)

        helpers = [self._executor.submit(work, m) for m in range(1, 1 if alone else min(self.size, count))]
        work(0)
        for helper in helpers:
            if not helper.cancel():
                helper.result()
        self.check()


@contextmanager
def thread_pool(tracker: Tracker, size: int) -> Iterator[ThreadPool]:
    with ThreadPoolExecutor(size, "search") as executor:
        threads = ThreadPool(size, executor, tracker)
        try:
            yield threads
        finally:
            threads.close()
