"""Reading, writing, sampling and comparing networks."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bnstudio.api.inputs import NetworkLike, as_problem, declares_states
from bnstudio.files.tables.writer import frame_from_dataset
from bnstudio.files.text import FilePath
from bnstudio.infer import equivalence, sampling
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.wording import quoted
from bnstudio.workflow.exports import export

if TYPE_CHECKING:
    import pandas as pd


def read_network(path: FilePath) -> Network:
    """A network in any format that is read, or that of a project, with its tables fitted."""
    problem = as_problem(path)
    _pass_on(problem.warnings)
    return problem.fitted_network


def write_network(network: NetworkLike, path: FilePath) -> None:
    """Write a network, a project or a report, as the extension says."""
    problem = as_problem(network)
    _pass_on((*problem.warnings, *export(problem.project, path)))


def sample(
    network: NetworkLike, *, rows: int, seed: int = 0, monitor: Monitor | None = None
) -> "pd.DataFrame":
    """Independent synthetic cases. Each column is a categorical with the variable's states in order."""
    problem = as_problem(network, monitor)
    _pass_on(problem.warnings)
    return frame_from_dataset(sampling.sample(problem.fitted_network, rows, seed, monitor))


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
    ours, theirs = as_problem(network), as_problem(reference)
    remarks = (*ours.warnings, *theirs.warnings, *_unshared(ours.network, theirs.network))
    return Differences(**vars(equivalence.compare(ours.network, theirs.network)), warnings=remarks)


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
