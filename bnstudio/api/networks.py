"""Reading, writing, sampling and comparing networks."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bnstudio.api.inputs import NetworkLike, as_project, declares_states
from bnstudio.api.saving import export
from bnstudio.files.tables.writer import frame_from_dataset
from bnstudio.files.text import FilePath
from bnstudio.infer import equivalence, sampling
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.wording import quoted
from bnstudio.workflow.probabilities import fitted_network

if TYPE_CHECKING:
    import pandas as pd


def read_network(path: FilePath) -> Network:
    """A network in any format that is read, or that of a project, with its tables fitted."""
    loaded = as_project(path)
    _pass_on(loaded.warnings)
    return fitted_network(loaded.project)


def write_network(network: NetworkLike, path: FilePath) -> None:
    """Write a network, a project or a report, as the extension says."""
    loaded = as_project(network)
    _pass_on((*loaded.warnings, *export(loaded.project, path)))


def sample(
    network: NetworkLike, *, rows: int, seed: int = 0, monitor: Monitor | None = None
) -> "pd.DataFrame":
    """Independent synthetic cases. Each column is a categorical with the variable's states in order."""
    loaded = as_project(network, monitor)
    _pass_on(loaded.warnings)
    return frame_from_dataset(sampling.sample(fitted_network(loaded.project), rows, seed, monitor))


def _pass_on(messages: tuple[str, ...]) -> None:
    """For functions whose result has no `warnings` of its own."""
    for message in messages:
        warnings.warn(message, stacklevel=3)


@dataclass(frozen=True)
class Differences(equivalence.Comparison):
    """Arcs that are `extra`, `missing` or `reversed`, and `shd`, the edits between equivalence classes."""

    warnings: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        arcs = {kind: [list(arc) for arc in getattr(self, kind)] for kind in ("extra", "missing", "reversed")}
        return {**arcs, "shd": self.shd, "warnings": list(self.warnings)}


def compare(network: NetworkLike, reference: NetworkLike) -> Differences:
    """How a network differs from a reference. An extra arc is one that only the first has.

    >>> found = compare([("A", "B"), ("B", "C")], [("B", "A"), ("B", "C")])
    >>> found.reversed, found.shd
    ((('A', 'B'),), 0)
    """
    ours, theirs = as_project(network), as_project(reference)
    first, second = ours.project.network, theirs.project.network
    remarks = (*ours.warnings, *theirs.warnings, *_unshared(first, second))
    return Differences(**vars(equivalence.compare(first, second)), warnings=remarks)


def _unshared(network: Network, reference: Network) -> list[str]:
    """A bare list of arcs does not name its unconnected variables, so nothing is missing from it."""
    declared = declares_states(network), declares_states(reference)
    if all(declared) and set(network.names).isdisjoint(reference.names):
        raise BNStudioError(
            f"The two networks have no variable in common: the first has {quoted(network.names, 3)} and the "
            f"second {quoted(reference.names, 3)}. Names must match exactly."
        )
    sides = (("second", reference, network, declared[0]), ("first", network, reference, declared[1]))
    return [
        f"Only the {which} network has {quoted(only)}."
        for which, one, other, other_is_complete in sides
        if other_is_complete and (only := sorted(set(one.names) - set(other.names)))
    ]
