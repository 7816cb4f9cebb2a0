"""How stable the links are."""

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from bnstudio.api.inputs import DataLike, KnowledgeLike, assemble
from bnstudio.api.repeats import SearchOptions, check_options
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.stability import LinkFrequency
from bnstudio.workflow.score_choice import rescored
from bnstudio.workflow.staleness import with_score_settings
from bnstudio.workflow.trust import REPLICATES, measure_stability, with_stability


@dataclass(frozen=True)
class BootstrapResult:
    """Each link has `source`, `target`, and the shares `present` and `direction`. Commonest first."""

    links: tuple[LinkFrequency, ...]
    replicates: int
    stopped: bool
    warnings: tuple[str, ...]
    _project: Project = field(repr=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        links = [
            {
                "from": link.source,
                "to": link.target,
                "present": link.present,
                "direction": link.direction,
                "open": link.open / link.found,
            }
            for link in self.links
        ]
        return {
            "replicates": self.replicates,
            "stopped": self.stopped,
            "links": links,
            "warnings": list(self.warnings),
        }


def bootstrap(
    data: DataLike,
    *,
    replicates: int = REPLICATES,
    scheduler: str | None = None,
    executor: Executor | None = None,
    knowledge: KnowledgeLike | None = None,
    monitor: Monitor | None = None,
    **search: Unpack[SearchOptions],
) -> BootstrapResult:
    """Repeat the search on resampled rows, at quick effort unless told otherwise, and count the links.

    Replicates run on the local cores, on the Dask cluster whose `scheduler` address is given, or on any
    `executor`, with identical results. A stop keeps the replicates that had finished.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"A": ["no", "yes"] * 50, "B": ["no", "yes"] * 50})
    >>> (link,) = bootstrap(table, replicates=5).links
    >>> link.source, link.target, link.present, link.direction
    ('A', 'B', 1.0, 0.5)
    """
    if scheduler is not None and executor is not None:
        raise BNStudioError("Give a scheduler or an executor, not both.")
    check_options(search)
    loaded = assemble(None, data, knowledge=knowledge, monitor=monitor)
    found = measure_stability(
        loaded.project,
        monitor or Monitor(),
        replicates,
        scheduler=scheduler,
        executor=executor,
        overrides=search,
    )
    warnings = loaded.warnings
    if found.stopped:
        warnings += (
            f"Stopped after {found.replicates} of {replicates} replicates. The shares rest on those.",
        )
    # Or a saved project would call its own figures out of date.
    settings = with_score_settings(rescored(loaded.project.settings, found.settings.score), found.settings)
    project = with_stability(replace(loaded.project, settings=settings), found)
    return BootstrapResult(found.links, found.replicates, found.stopped, warnings, project)
