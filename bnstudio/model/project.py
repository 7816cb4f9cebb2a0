"""Everything that the user has in one window, and that a project file holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.limits import check_table_size
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.run import Outcome, Run
from bnstudio.model.settings import Settings
from bnstudio.model.stability import Stability
from bnstudio.model.variable import Arc, Point


@dataclass(frozen=True, eq=False)
class Project:
    """`network` has every variable on the canvas, and `data` covers all, some or none of them.

    The network holds only tables that must be kept as they are, such as those of an opened file; the others
    are fitted to the data when needed. `knowledge` may mention columns that are left out at present.
    `previous_arcs` are those of the network before the last change, which the deltas are measured from.
    `positions` are node centres, each relative to the corner of its tier's band or of the free area.
    Once they are `hand_placed`, a search no longer rearranges them.
    """

    network: Network = field(default_factory=Network)
    data: Prepared | None = None
    knowledge: Knowledge = field(default_factory=Knowledge)
    settings: Settings = field(default_factory=Settings)
    positions: Mapping[str, Point] = field(default_factory=dict)
    hand_placed: bool = False
    previous_arcs: tuple[Arc, ...] | None = None
    history: tuple[Run, ...] = ()
    stability: Stability | None = None

    @property
    def dataset(self) -> Dataset | None:
        return None if self.data is None else self.data.dataset

    @cached_property
    def active_knowledge(self) -> Knowledge:
        """The rules about variables that are in the network."""
        return self.knowledge.restricted_to(self.network.parents)

    @property
    def last_search(self) -> Run | None:
        return next((run for run in reversed(self.history) if run.kind == "search"), None)

    def with_network(self, network: Network) -> "Project":
        """Put another network in place, and measure the nodes' changes from the present one."""
        if network is self.network:
            return self
        for name, parents in network.parents.items():
            if parents != self.network.parents.get(name):
                *parent_states, states = network.table_shape(name)
                check_table_size(name, states, parent_states)
        return replace(self, network=network, previous_arcs=self.network.arcs)

    def hash_ahead(self, data: Prepared | None = None) -> None:
        """Take every fingerprint of its data, and of the `data` that are to follow, that checks will ask for.

        That is slow for a long table, and only done once: a background job can spare the window the wait.
        """
        results: list[Run | Stability] = [*self.history, *filter(None, [self.stability])]
        for prepared in filter(None, (self.data, data)):
            for settings in (self.settings, *(result.settings for result in results)):
                prepared.dataset.fingerprint_under(settings)

    def make_run(self, kind: str, outcome: Outcome, nodes: Iterable[str] = ()) -> Run:
        """The record of something computed from this project."""
        data = "" if self.dataset is None else self.dataset.fingerprint_under(self.settings)
        now = datetime.now().astimezone().isoformat(timespec="seconds")
        return Run(kind, outcome, self.active_knowledge, self.settings, tuple(sorted(nodes)), data, now)

    def with_run(self, run: Run) -> "Project":
        """Take a run's arcs and add it to the history."""
        changed = self.with_network(self.network.with_arcs(run.outcome.arcs))
        return replace(changed, history=(*self.history, run), previous_arcs=self.network.arcs)
