"""What every search method shares: the best network so far, the clock, progress and the wish to stop."""

import math
import os
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from bnstudio.model.errors import Stopped
from bnstudio.model.monitor import Monitor, Progress
from bnstudio.model.run import Outcome
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.variable import Arc


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Tracker:
    """Used from the thread that runs the method; `should_stop` may be asked from any thread."""

    def __init__(
        self,
        names: Sequence[str],
        monitor: Monitor | None = None,
        time_limit: float | None = None,
        threads: int | None = None,
    ) -> None:
        self.names = tuple(names)
        self.monitor = monitor or Monitor()
        self.threads = max(1, threads or available_threads())
        self.best_dl = math.inf
        self.best_parents: tuple[tuple[int, ...], ...] | None = None
        self.stopped = False
        self._time_limit = math.inf if time_limit is None else time_limit
        self._started = time.perf_counter()
        self._trace: list[tuple[float, float]] = []
        self._span = (0.0, 1.0)
        self._fraction: float | None = 0.0
        self._text = ""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        """Until the time limit; infinite without one."""
        return max(0.0, self._time_limit - self.seconds)

    def should_stop(self) -> bool:
        """Ask only while work remains: a yes marks the outcome as stopped.

        A time limit waits for the first network, so that it always yields a result.
        """
        if self.monitor.stopped or (self.best_parents is not None and self.seconds_left == 0):
            self.stopped = True
        return self.stopped

    def offer(self, parents: Iterable[Iterable[int]], relative_dl: float) -> bool:
        """Keep a legal network, given as each variable's parents (-1 is padding), if it is a new best."""
        if not relative_dl < self.best_dl - TOLERANCE:
            return False
        self.best_parents = tuple(tuple(sorted(int(p) for p in row if p >= 0)) for row in parents)
        self.best_dl = float(relative_dl)
        self._trace.append((self.seconds, self.best_dl))
        if self.monitor.on_progress is not None:
            self.monitor.report(Progress(self._fraction, self._text, self.arcs, self.best_dl))
        return True

    def progress(self, fraction: float | None, text: str = "") -> None:
        """The share done of the current `stage`, or None where it cannot be known."""
        self._text = text or self._text
        if fraction is None:
            self._fraction = None
        else:
            low, high = self._span
            share = low + (high - low) * min(1.0, fraction)
            if self._time_limit > 0:
                share = max(share, min(1.0, self.seconds / self._time_limit))
            self._fraction = max(share, self._fraction or 0.0)
        self.monitor.report(Progress(self._fraction, self._text))

    @contextmanager
    def stage(self, low: float, high: float) -> Iterator[None]:
        """Let a part of the work report 0 to 1 while the whole moves from `low` to `high`."""
        outer = start, end = self._span
        self._span = (start + (end - start) * low, start + (end - start) * high)
        try:
            yield
        finally:
            self._span = outer

    @property
    def arcs(self) -> tuple[Arc, ...]:
        names, families = self.names, enumerate(self.best_parents or ())
        return tuple(sorted((names[p], names[child]) for child, parents in families for p in parents))

    def outcome(
        self, *, optimal: bool = False, lower_bound: float | None = None, max_parents: int | None = None
    ) -> Outcome:
        """The best network offered. Raises `Stopped` if there has been none."""
        if self.best_parents is None:
            raise Stopped("Stopped before the first network was found.")
        return Outcome(
            arcs=self.arcs,
            relative_dl=self.best_dl,
            optimal=optimal,
            stopped=self.stopped and not optimal,
            lower_bound=lower_bound,
            max_parents=max_parents,
            seconds=self.seconds,
            trace=tuple(self._trace),
        )
