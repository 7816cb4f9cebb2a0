"""A network, priced on a table."""

import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from bnstudio.api.loaded import LoadedProject
from bnstudio.api.saving import export
from bnstudio.files.networks import arcs_json
from bnstudio.files.text import FilePath, suffix, write_text
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.scores import NodeScore
from bnstudio.model.variable import Arc
from bnstudio.workflow.figures import gap_cautions, has_codes, network_score, open_directions
from bnstudio.workflow.probabilities import fitted_network


class Result:
    """What `learn_network`, `score` and `refine` return. All figures are in bits, and lower is better."""

    def __init__(
        self, loaded: LoadedProject, outcome: Outcome | None = None, remarks: Iterable[str] = ()
    ) -> None:
        self._project = project = loaded.project
        self._outcome = outcome
        self._score = network_score(project)
        self._warnings = (*loaded.warnings, *gap_cautions(project), *remarks)

    @cached_property
    def network(self) -> Network:
        """The network with its probability tables."""
        return fitted_network(self._project)

    @property
    def arcs(self) -> tuple[Arc, ...]:
        """Every (from, to), sorted."""
        return self._project.network.arcs

    @cached_property
    def open_arcs(self) -> tuple[Arc, ...]:
        """The arcs whose direction neither the data nor the knowledge fixes."""
        return tuple(sorted(open_directions(self._project)))

    @property
    def nodes(self) -> Mapping[str, NodeScore]:
        """Each scored node's `parents`, `model_bits`, `saved_bits`, `dl`, `code` and `description`."""
        return dict(sorted(self._score.nodes.items()))

    @property
    def rows(self) -> int:
        """The number of cases: 0 after a repair without data, where nothing is priced."""
        return 0 if self._project.dataset is None else self._project.dataset.rows

    @property
    def relative_dl(self) -> float:
        return self._score.relative_dl

    @property
    def total_dl(self) -> float:
        return self._score.total_dl

    @property
    def optimal(self) -> bool:
        """True only when it was proved that nothing better obeys the knowledge and `max_parents`."""
        return self._outcome is not None and self._outcome.optimal

    @property
    def max_parents(self) -> int | None:
        """The most parents of a node in the networks that `optimal` speaks of. None: any number."""
        return None if self._outcome is None else self._outcome.max_parents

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
            "nodes": {name: _node_json(node, has_codes(self._project)) for name, node in self.nodes.items()},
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


def code_json(node: NodeScore) -> dict[str, str]:
    return {"code": node.code, "description": node.description}


def _node_json(node: NodeScore, with_code: bool) -> dict[str, Any]:
    return {
        "parents": list(node.parents),
        "dl": node.dl,
        "model_bits": node.model_bits,
        "saved_bits": node.saved_bits,
        **(code_json(node) if with_code else {}),
    }
