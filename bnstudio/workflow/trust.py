"""How far to trust a network: stability, cross-validation and the choice of d.

Each repeats the search many times, with the project's score at quick effort and without a time limit. Their
`overrides` are fields of `Settings` for those searches alone; a value of None is passed over.
"""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.settings import Settings
from bnstudio.model.stability import Stability
from bnstudio.review.bootstrap import MAX_REPLICATES, REPLICATES, bootstrap
from bnstudio.review.cluster import cluster_executor
from bnstudio.review.detail import DetailCurve, Level, candidates, compare_detail
from bnstudio.review.repeats import for_repeats
from bnstudio.review.validation import FOLDS, MAX_FOLDS, HeldOut, Validation, cross_validate
from bnstudio.scoring.rates import default_parameter_bits, parameter_bits
from bnstudio.workflow.score_choice import check_method
from bnstudio.workflow.scorers import required_dataset

__all__ = [
    "FOLDS",
    "MAX_FOLDS",
    "MAX_REPLICATES",
    "REPLICATES",
    "DetailCurve",
    "HeldOut",
    "Level",
    "Validation",
    "compare_levels_of_d",
    "default_d",
    "levels_of_d",
    "measure_stability",
    "present_d",
    "validate_held_out",
    "with_d",
    "with_stability",
]

NOMINAL_ROWS = 1000  # Gives d a scale while there is no data.

Overrides = Mapping[str, Any]


def measure_stability(
    project: Project,
    monitor: Monitor,
    replicates: int = REPLICATES,
    *,
    scheduler: str | None = None,
    executor: Executor | None = None,
    overrides: Overrides | None = None,
) -> Stability:
    """Learn from resampled rows, and count how often each link comes back. `with_stability` keeps the result.

    It runs on the Dask cluster at the address `scheduler`, or on `executor`, or else on the local cores.
    """
    dataset, settings = required_dataset(project), _search_settings(project, overrides)
    if scheduler is not None:
        monitor.step(None, "Connecting to the cluster")
    with cluster_executor(scheduler) as cluster:
        return bootstrap(
            dataset, project.knowledge, settings, replicates, executor=cluster or executor, monitor=monitor
        )


def with_stability(project: Project, stability: Stability) -> Project:
    return replace(project, stability=stability)


def validate_held_out(
    project: Project,
    monitor: Monitor,
    folds: int = FOLDS,
    targets: Sequence[str] = (),
    *,
    overrides: Overrides | None = None,
) -> Validation:
    """Learn without each fold in turn, and score its rows. Each of `targets` is predicted from the others."""
    dataset, settings = required_dataset(project), _search_settings(project, overrides)
    for target in targets:
        if project.data is not None and target in project.data.left_out:
            raise BNStudioError(f"“{target}” cannot be the target, since that column was left out.")
    return cross_validate(dataset, project.active_knowledge, settings, folds, targets, monitor)


def compare_levels_of_d(
    project: Project, monitor: Monitor, folds: int = FOLDS, *, overrides: Overrides | None = None
) -> DetailCurve:
    """Cross-validate at several values of d, the price of detail in bits. `with_d` sets one."""
    dataset, settings = required_dataset(project), _search_settings(project, overrides)
    return compare_detail(dataset, project.active_knowledge, settings, folds, monitor)


def with_d(project: Project, d: float) -> Project:
    """The default is not written down as a number, so that it goes on following the size of the table."""
    settings = replace(project.settings, bits_per_parameter=None if d == default_d(project) else d)
    return project if settings == project.settings else replace(project, settings=settings)


def present_d(project: Project) -> float:
    return parameter_bits(project.settings, _rows(project))


def default_d(project: Project) -> float:
    return default_parameter_bits(project.settings, _rows(project))


def levels_of_d(project: Project) -> list[float]:
    """Those that are compared, and the present one, from the simplest network to the most detailed."""
    return sorted({present_d(project), *candidates(project.settings, _rows(project))}, reverse=True)


def _rows(project: Project) -> int:
    return NOMINAL_ROWS if project.dataset is None else project.dataset.rows


def _search_settings(project: Project, overrides: Overrides | None) -> Settings:
    settings = for_repeats(project.settings, **overrides or {})
    check_method(settings)
    return settings
