"""Gets the compiled search ready without freezing the window, and makes jobs wait for it."""

import multiprocessing
import threading
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject

from bnstudio.gui.jobs import Jobs
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.workflow.warmup import is_compiled, warm_up

FIRST_RUN = "Preparing the search for this computer (first time only)"
EVERYDAY = "review"
POLL_SECONDS = 0.05

T = TypeVar("T")


class Engine(QObject):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self._lock, self._loading = threading.Lock(), threading.Lock()
        self._warm: set[str] = set()
        jobs.slot("" if is_compiled(EVERYDAY) else FIRST_RUN).start(self.prepare, lambda _: None)

    def job(self, project: Project, work: Callable[[Monitor], T]) -> Callable[[Monitor], T]:
        """`work` on a project, for a `JobSlot`. With data to score, it first waits for the kernels."""

        def when_ready(monitor: Monitor) -> T:
            if project.dataset is not None:
                self.prepare(monitor)
            return work(monitor)

        return when_ready

    def prepare(self, monitor: Monitor, kernels: str = EVERYDAY) -> None:
        """For use inside a job. `kernels` is a job of `warm_up`, such as the name of a search method."""
        if kernels in self._warm:
            return
        while not self._loading.acquire(timeout=POLL_SECONDS):
            monitor.step(None, "Getting the search ready…")
        try:
            if not is_compiled(kernels):
                _compile_elsewhere(monitor, kernels)
            warm_up(monitor, kernels)
            self._warm.add(kernels)
        finally:
            self._loading.release()


def _compile_elsewhere(monitor: Monitor, kernels: str) -> None:
    """The compiler is mostly Python: on a thread it would fight the window for the interpreter."""
    process = multiprocessing.get_context("spawn").Process(target=warm_up, args=(None, kernels), daemon=True)
    process.start()
    try:
        while process.is_alive():
            monitor.step(None, FIRST_RUN)
            process.join(POLL_SECONDS)
    finally:
        process.kill()
        process.join()
