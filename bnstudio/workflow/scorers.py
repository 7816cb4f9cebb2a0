"""The one place where a project gets its scorer."""

import threading
from weakref import WeakKeyDictionary

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project
from bnstudio.scoring.scorer import Scorer

# Only the latest is kept, while its table lives: each has a large cache, and undo holds many tables.
_latest: WeakKeyDictionary[object, tuple[Scorer, int]] = WeakKeyDictionary()
_lock = threading.Lock()


def required_dataset(project: Project) -> Dataset:
    """The project's cases, or a refusal if it has none."""
    if project.dataset is None:
        raise BNStudioError("This needs data. Attach a table in the Data step.")
    return project.dataset


def scorer_for(project: Project) -> Scorer:
    """A scorer for the project's data and settings. Successive actions on one table share its counts."""
    dataset, variable_count = required_dataset(project), len(project.network.names)
    with _lock:
        scorer, count = _latest.get(project.data, (None, 0))
        if scorer is None or count != variable_count:
            scorer = Scorer(dataset, project.settings, variable_count)
        elif scorer.settings != project.settings:
            scorer = scorer.with_settings(project.settings)
        _latest.clear()
        _latest[project.data] = scorer, variable_count
        return scorer


def scorer_if_data(project: Project) -> Scorer | None:
    """For actions that also work on a network alone."""
    return None if project.dataset is None else scorer_for(project)
