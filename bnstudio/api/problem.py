"""The checked inputs of one call."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bnstudio.infer.fitting import fit
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings

if TYPE_CHECKING:
    from bnstudio.scoring.scorer import Scorer


@dataclass(frozen=True, eq=False)
class Problem:
    """What the window would hold, and the warnings met in putting it together."""

    project: Project
    warnings: tuple[str, ...] = ()

    @property
    def network(self) -> Network:
        return self.project.network

    @property
    def data(self) -> Prepared:
        assert self.project.data is not None
        return self.project.data

    @property
    def dataset(self) -> Dataset:
        return self.data.dataset

    @property
    def knowledge(self) -> Knowledge:
        """Only the rules about variables that are in the network."""
        return self.project.active_knowledge

    @property
    def settings(self) -> Settings:
        return self.project.settings

    @cached_property
    def scorer(self) -> "Scorer":
        # Imported here to spare commands that score nothing the seconds that numba takes to load.
        from bnstudio.scoring.scorer import Scorer

        return Scorer(self.dataset, self.settings, len(self.network.names))

    @cached_property
    def fitted_network(self) -> Network:
        """Tables that the network came with are kept; the others are fitted where the data allows."""
        dataset = self.project.dataset
        return self.network if dataset is None else fit(self.network, dataset, self.settings.smoothing)

    def after(self, kind: str, outcome: Outcome, nodes: tuple[str, ...] = ()) -> Project:
        """The project with the outcome as its network and as the last entry of its history."""
        return self.project.with_run(self.project.make_run(kind, outcome, nodes))
