"""A network, priced on a table."""

import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from bnstudio.api.problem import Problem
from bnstudio.files.networks import arcs_json
from bnstudio.files.text import FilePath, suffix, write_text
from bnstudio.infer.equivalence import open_arcs
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome
from bnstudio.model.scores import NodeScore
from bnstudio.model.variable import Arc
from bnstudio.review.gap_arcs import gap_warnings
from bnstudio.workflow.exports import export


class Result:
    """What `learn_network`, `score` and `refine` return. All figures are in bits, and lower is better."""

    def __init__(
        self,
        problem: Problem,
        project: Project | None = None,
        outcome: Outcome | None = None,
        warnings: Iterable[str] = (),
    ) -> None:
        self._project = project or problem.project
        self._outcome = outcome
        self._score = problem.scorer.network(self._project.network)
        self._rows = problem.dataset.rows
        gaps = gap_warnings(problem.data, self.arcs)
        self._warnings = (*problem.warnings, *gaps, *warnings)

    @cached_property
    def network(self) -> Network:
        """The network with its probability tables."""
        return Problem(self._project).fitted_network

    @property
    def arcs(self) -> tuple[Arc, ...]:
        """Every (from, to), sorted."""
        return self._project.network.arcs

    @cached_property
    def open_arcs(self) -> tuple[Arc, ...]:
        """The arcs whose direction neither the data nor the knowledge fixes."""
        return tuple(sorted(open_arcs(self._project.network, self._project.active_knowledge)))

    @property
    def nodes(self) -> Mapping[str, NodeScore]:
        """Each scored node's `parents`, `model_bits`, `saved_bits` and `dl`."""
        return dict(sorted(self._score.nodes.items()))

    @property
    def rows(self) -> int:
        return self._rows

    @property
    def relative_dl(self) -> float:
        return self._score.relative_dl

    @property
    def total_dl(self) -> float:
        return self._score.total_dl

    @property
    def optimal(self) -> bool:
        """True only when it was proved that nothing better obeys the knowledge and the limit on parents."""
        return self._outcome is not None and self._outcome.optimal

    @property
    def stopped(self) -> bool:
        """Whether this is only the best found before a stop or the time limit."""
        return self._outcome is not None and self._outcome.stopped

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        variables = sorted(self._project.network.variables, key=lambda variable: variable.name)
        document = {
            "rows": self.rows,
            "variables": {variable.name: list(variable.states) for variable in variables},
            "arcs": [list(arc) for arc in self.arcs],
            "open_arcs": [list(arc) for arc in self.open_arcs],
            "nodes": {name: _node_json(node) for name, node in self.nodes.items()},
            "relative_dl": self.relative_dl,
            "total_dl": self.total_dl,
            "warnings": list(self.warnings),
        }
        if (outcome := self._outcome) is not None:
            document |= {
                "optimal": outcome.optimal,
                "stopped": outcome.stopped,
                "max_parents": outcome.max_parents,
                "lower_bound": outcome.lower_bound,
                "seconds": outcome.seconds,
                "trace": [list(point) for point in outcome.trace],
            }
        return document

    def save(self, path: FilePath) -> list[str]:
        """Write a network, a project or a report, as the extension says. JSON also gets all the figures.

        Returns warnings about what the format could not hold.
        """
        if suffix(path) != ".json":
            return export(self._project, path)
        write_text(path, json.dumps(json.loads(arcs_json.write(self.network)) | self.to_json()) + "\n")
        return []

    def __repr__(self) -> str:
        size = f"{len(self._project.network.names)} variables, {len(self.arcs)} arcs"
        return f"<{type(self).__name__}: {size}, relative DL {self.relative_dl:z.3f} bits>"


def _node_json(node: NodeScore) -> dict[str, Any]:
    return {
        "parents": list(node.parents),
        "dl": node.dl,
        "model_bits": node.model_bits,
        "saved_bits": node.saved_bits,
    }
