"""Learning a network from a table, and pricing one that is given."""

import time
from dataclasses import replace

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, pose
from bnstudio.api.problem import Problem
from bnstudio.api.result import Result
from bnstudio.infer.fitting import has_family
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.run import Outcome
from bnstudio.model.violations import violations
from bnstudio.model.wording import quoted


def learn_network(
    data: DataLike,
    *,
    knowledge: KnowledgeLike | None = None,
    score: str | None = None,
    bits_per_parameter: float | None = None,
    max_parents: int | None = None,
    method: str | None = None,
    effort: str | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    expansions: int | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Find the network that obeys the knowledge and describes the data in the fewest bits.

    `data` is a DataFrame, the path of a table or project, or what `load_data` returns. `knowledge` is a
    `Knowledge`, a dict of the same keys or the path of a file. The other options are the flags of
    `bnstudio learn`, with the same defaults. A stop or the time limit gives the best network so far.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"Rain": ["no", "yes"] * 50, "Wet grass": ["no", "yes"] * 50})
    >>> learn_network(table, knowledge={"before": [["Rain", "Wet grass"]]}).arcs
    (('Rain', 'Wet grass'),)
    """
    problem = pose(
        None,
        data,
        knowledge=knowledge,
        monitor=monitor,
        score=score,
        bits_per_parameter=bits_per_parameter,
        max_parents=max_parents,
        method=method,
        effort=effort,
        seed=seed,
        time_limit=time_limit,
        expansions=expansions,
    )
    outcome = _search(problem, monitor or Monitor())
    return Result(problem, problem.after("search", outcome), outcome, _remarks(problem, outcome, monitor))


def _search(problem: Problem, monitor: Monitor) -> Outcome:
    """The clock starts once the kernels are loaded, and covers building the scorer's bitsets."""
    from bnstudio.search.methods import search
    from bnstudio.workflow.warmup import warm_up

    warm_up(monitor, problem.settings.method)
    start = time.perf_counter()
    scorer = problem.scorer
    setup = time.perf_counter() - start
    outcome = search(scorer, problem.knowledge, monitor=monitor)
    trace = tuple((seconds + setup, dl) for seconds, dl in outcome.trace)
    return replace(outcome, seconds=outcome.seconds + setup, trace=trace)


def _remarks(problem: Problem, outcome: Outcome, monitor: Monitor | None) -> list[str]:
    if outcome.stopped:
        cause = "was stopped" if monitor is not None and monitor.stopped else "reached its time limit"
        return [f"The search {cause}. This is the best network found so far."]
    if not outcome.arcs:
        arc = "arc that is allowed" if problem.knowledge or problem.settings.max_parents == 0 else "arc"
        return [f"No {arc} pays for itself: none saves more bits than it costs, so the network has none."]
    return []


def score(
    network: NetworkLike,
    data: "DataLike | None" = None,
    *,
    knowledge: KnowledgeLike | None = None,
    score: str | None = None,
    bits_per_parameter: float | None = None,
    max_parents: int | None = None,
    monitor: Monitor | None = None,
) -> Result:
    """Price each node of a network on a table. The warnings say where it breaks the knowledge or the limit.

    `network` is a `Network`, a `Result`, the path of a network or project, or a list of (from, to) pairs.
    Without `data`, a project or result is priced on its own table.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"A": [0, 0, 1, 1] * 25, "B": [0, 1, 0, 1] * 25})
    >>> round(score([("A", "B")], table).relative_dl - score([], table).relative_dl, 2)
    4.32
    """
    settings = {"score": score, "bits_per_parameter": bits_per_parameter, "max_parents": max_parents}
    problem = pose(network, data, knowledge=knowledge, monitor=monitor, **settings)
    result = Result(problem, warnings=_faults(problem))
    if not result.nodes:
        raise BNStudioError("No node can be scored: the table lacks each node or one of its parents.")
    return result


def _faults(problem: Problem) -> list[str]:
    network, limit = problem.network, problem.settings.max_parents
    faults = [violation.message for violation in violations(problem.knowledge, network.arcs)]
    if unscored := [name for name in network.names if not has_family(problem.dataset, network, name)]:
        faults.append(
            f"The totals leave out {quoted(unscored)}: the table lacks the node or one of its parents."
        )
    if limit is not None and (over := [name for name in network.names if len(network.parents[name]) > limit]):
        faults.append(f"The limit of {limit} on parents is exceeded at {quoted(over)}.")
    return faults
