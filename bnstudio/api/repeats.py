"""The options of every function that repeats the search many times."""

from typing import TypedDict

from bnstudio.api.inputs import DataLike, KnowledgeLike, pose
from bnstudio.api.problem import Problem
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.review.repeats import for_repeats


class SearchOptions(TypedDict, total=False):
    """As for `learn_network`, but the effort defaults to quick and a time limit is for each search."""

    score: str | None
    bits_per_parameter: float | None
    max_parents: int | None
    method: str | None
    effort: str | None
    seed: int | None
    time_limit: float | None
    expansions: int | None


def pose_repeats(
    data: DataLike, knowledge: KnowledgeLike | None, monitor: Monitor | None, options: SearchOptions
) -> tuple[Problem, Settings]:
    """The checked inputs, and the settings for each search. The project's own settings stay as they are."""
    for name in options:
        if name not in SearchOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
    problem = pose(None, data, knowledge=knowledge, monitor=monitor)
    return problem, for_repeats(problem.settings, **options)
