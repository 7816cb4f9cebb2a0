"""The `exact` method: size up the problem, find a good network, then prove it or beat it.

As in GOBNILP (Bartlett and Cussens, 2017), all families are priced first, and then each node gets one.
"""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from bnstudio.model.errors import Stopped
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.exact.proof import Proof
from bnstudio.search.exact.selection import Selection, strong_components
from bnstudio.search.exact.size import Workload, is_small
from bnstudio.search.tracker import Tracker


def run(
    scorer: Scorer,
    constraints: Constraints,
    settings: Settings,
    tracker: Tracker,
    start: Network | None,
    heuristic: Callable[[Scorer, Constraints, Settings, Tracker], object],
) -> Outcome:
    """A legal `start` is returned unchanged unless there is a better network.

    The `heuristic` search offers the tracker a network to beat.
    """
    scorer.prepare(tracker.monitor.check)
    if is_small(scorer, constraints, settings):
        _offer_start(scorer, constraints, settings, tracker, start)
        return solve_small(scorer, constraints, settings, tracker)

    work = Workload(scorer, constraints)
    work.check_variables()
    limit = settings.max_parents
    work.check_families(work.default_limit() if limit is None else limit)
    _offer_start(scorer, constraints, settings, tracker, start)
    with tracker.stage(0, 0.05):
        heuristic(scorer, constraints, settings, tracker)
    if limit is None:
        required = constraints.required.sum(axis=0)
        in_use = np.array([len(family) for family in tracker.best_parents or ()])
        limit = work.default_limit(int(in_use[in_use > required].max(initial=0)))
    proof = Proof(scorer.with_own_cache(int(work.families(limit))), constraints, limit, tracker)
    with suppress(Stopped):
        with tracker.stage(0.05, 0.8):
            proof.list_choices_in_threads(work)
        with tracker.stage(0.8, 1):
            proof.solve()
    return proof.outcome(settings)


def solve_small(scorer: Scorer, constraints: Constraints, settings: Settings, tracker: Tracker) -> Outcome:
    """The proved optimum of a problem that `is_small`, with no search beforehand."""
    proof = Proof(scorer, constraints, settings.max_parents, tracker)
    with suppress(Stopped):
        for child in range(len(scorer.names)):
            proof.list_choices(child)
        proof.solve()
    return proof.outcome(settings)


def _offer_start(
    scorer: Scorer, constraints: Constraints, settings: Settings, tracker: Tracker, start: Network | None
) -> None:
    if start is None:
        return
    arcs = np.zeros_like(constraints.required)
    for parent, child in start.arcs:
        if parent in scorer.index and child in scorer.index:
            arcs[scorer.index[parent], scorer.index[child]] = True
    limit = len(arcs) if settings.max_parents is None else settings.max_parents
    if (
        arcs[constraints.required].all()
        and constraints.allowed[arcs].all()
        and (arcs.sum(axis=0) <= np.maximum(limit, constraints.required.sum(axis=0))).all()
        and len(strong_components(arcs | constraints.precedes)) == len(arcs)
    ):
        families = [np.flatnonzero(column).tolist() for column in arcs.T]
        tracker.offer(families, math.fsum(scorer.family(*family) for family in enumerate(families)))


def warm_up(monitor: Monitor | None = None) -> None:
    """Loads HiGHS and the kernels of the integer programme, compiling them the first time."""
    from bnstudio.search.exact.programme import Programme

    # Three nodes that each want the other two as parents: the bound needs a cut.
    needs = np.array([[0, 1, 1], [0, 0, 0], [1, 0, 1], [0, 0, 0], [1, 1, 0], [0, 0, 0]], dtype=np.bool_)
    rivals = Selection(np.arange(3), np.arange(0, 7, 2), needs, np.tile([-1.0, 0.0], 3))
    Programme(rivals, rivals.starts[1:] - 1, (monitor or Monitor()).check, lambda chosen: None).solve()
