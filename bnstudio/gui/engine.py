"""Gets the compiled search ready, and hands out one shared scorer so that its cache outlives each search."""

import multiprocessing
import threading

from PySide6.QtCore import QObject

from bnstudio.gui.jobs import Jobs
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.scoring.scorer import Scorer
from bnstudio.workflow.warmup import is_compiled, warm_up

FIRST_RUN = "Preparing the search for this computer (first time only)"
EVERYDAY = "review"
POLL_SECONDS = 0.05


class Engine(QObject):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self._lock, self._loading = threading.Lock(), threading.Lock()
        self._warm: set[str] = set()
        self._scorer: Scorer | None = None
        self._variable_count = 0
        jobs.slot("" if is_compiled(EVERYDAY) else FIRST_RUN).start(self.prepare, lambda _: None)

    def scorer(self, project: Project, monitor: Monitor) -> Scorer:
        """For use inside a job: it waits until the kernels are loaded."""
        dataset, settings, count = project.dataset, project.settings, len(project.network.names)
        if dataset is None:
            raise BNStudioError("This needs data. Attach a table in the Data step.")
        self.prepare(monitor)
        with self._lock:
            scorer = self._scorer
            if scorer is None or scorer.dataset is not dataset or self._variable_count != count:
                scorer = Scorer(dataset, settings, count)
            elif scorer.settings != settings:
                scorer = scorer.with_settings(settings)
            self._scorer, self._variable_count = scorer, count
            return scorer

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
