"""What a search found, and the record of it that a project keeps."""

from dataclasses import dataclass, field

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc


@dataclass(frozen=True)
class Outcome:
    """The end of a search.

    `optimal` and `lower_bound` speak of networks with up to `max_parents` parents a node (None: any number).
    `trace` holds (seconds, relative DL) for each new best network.
    """

    arcs: tuple[Arc, ...]
    relative_dl: float
    optimal: bool = False
    stopped: bool = False
    lower_bound: float | None = None
    max_parents: int | None = None
    seconds: float = 0.0
    trace: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Run:
    """One entry of the history: a "search", "refinement", "repair" or "opened" network.

    `nodes` are those a refinement was allowed to change. `data` is the fingerprint of the data that it was
    made on, under its own `settings`.
    """

    kind: str
    outcome: Outcome
    knowledge: Knowledge = field(default_factory=Knowledge)
    settings: Settings = field(default_factory=Settings)
    nodes: tuple[str, ...] = ()
    data: str = ""
    time: str = ""
