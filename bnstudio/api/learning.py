"""Learning a network from a table, and pricing one that is given."""

from dataclasses import replace

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, assemble
from bnstudio.api.result import Result
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.workflow.figures import faults
from bnstudio.workflow.learning import learn, remarks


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
    loaded = assemble(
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
    monitor = monitor or Monitor()
    run = learn(loaded.project, monitor)
    return Result(replace(loaded, project=loaded.project.with_run(run)), run.outcome, remarks(run, monitor))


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
    loaded = assemble(
        network,
        data,
        knowledge=knowledge,
        monitor=monitor,
        score=score,
        bits_per_parameter=bits_per_parameter,
        max_parents=max_parents,
    )
    result = Result(loaded, remarks=faults(loaded.project))
    if not result.nodes:
        raise BNStudioError("No node can be scored: the table lacks each node or one of its parents.")
    return result
