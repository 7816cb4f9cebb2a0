"""Putting a question to a network."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, assemble
from bnstudio.api.loaded import LoadedProject
from bnstudio.api.result import code_json
from bnstudio.infer import relatives
from bnstudio.infer.query import Answer, Question
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor, Progress
from bnstudio.workflow.figures import described_node
from bnstudio.workflow.probabilities import cases_by_row, fitted_network


@dataclass(frozen=True)
class QueryResult(Answer):
    """`marginals[name][state]` is a probability. `node` describes the node that was asked about, if any."""

    node: dict[str, Any] | None = None

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return {
            "marginals": self.marginals,
            "exact": self.exact,
            "margin": self.margin,
            "evidence_bits": self.evidence_bits,
            **({} if self.node is None else {"node": self.node}),
            "warnings": list(self.warnings),
        }


@dataclass(frozen=True, eq=False)
class FittedProject(LoadedProject):
    """The nodes in `kept` came with their tables, which therefore owe nothing to the score."""

    kept: frozenset[str] = frozenset()


def query(
    network: NetworkLike,
    data: "DataLike | None" = None,
    *,
    evidence: Mapping[str, object] | None = None,
    do: Mapping[str, object] | None = None,
    node: str | None = None,
    knowledge: KnowledgeLike | None = None,
    score: str | None = None,
    smoothing: float | None = None,
    refit: bool = False,
    seed: int | None = None,
    monitor: Monitor | None = None,
) -> QueryResult:
    """The probability of every state, given what was observed (`evidence`) and what was set (`do`).

    Nodes without a table, or with `refit` all nodes, are fitted to the data, as the `score` describes them.
    `knowledge` only decides which directions count as open, and `seed` only matters to an approximate answer.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"Rain": ["no", "yes"] * 50, "Wet": ["no", "yes"] * 50})
    >>> query([("Rain", "Wet")], table, evidence={"Wet": "yes"}, smoothing=0).marginals["Rain"]
    {'no': 0.0, 'yes': 1.0}
    >>> query([("Rain", "Wet")], table, do={"Wet": "yes"}).marginals["Rain"]
    {'no': 0.5, 'yes': 0.5}
    """
    monitor = monitor or Monitor()
    loaded = fitted(network, data, knowledge, score, smoothing, refit, seed, monitor)
    project = loaded.project
    question = Question(project.network, evidence, do, knowledge=project.active_knowledge, monitor=monitor)
    if question.notice:
        monitor.report(Progress(None, question.notice))
    return answered(loaded, question, node)


def fitted(
    network: NetworkLike,
    data: "DataLike | None",
    knowledge: KnowledgeLike | None,
    score: str | None,
    smoothing: float | None,
    refit: bool,
    seed: int | None,
    monitor: Monitor,
) -> FittedProject:
    """The checked inputs, with the tables in the network."""
    loaded = assemble(
        network,
        data,
        knowledge=knowledge,
        monitor=monitor,
        needs_data=False,
        score=score,
        smoothing=smoothing,
        seed=seed,
    )
    project, warnings = loaded.project, loaded.warnings
    if project.data is None and (refit or smoothing is not None):
        raise BNStudioError("Refitting and smoothing need a table of data, and none was given.")
    if project.data is None and score is not None:
        raise BNStudioError(
            "A score says how probabilities are fitted to a table of data, and none was given."
        )
    with_tables = fitted_network(project, monitor, refit=refit)
    if data is not None and with_tables is project.network:
        warnings += ("The network keeps its own probabilities. Use refit to estimate them from the table.",)
    kept = frozenset(() if refit else project.network.tables)
    return FittedProject(replace(project, network=with_tables), warnings, kept)


def answered(loaded: FittedProject, question: Question, node: str | None) -> QueryResult:
    described = None if node is None else _describe(loaded, node)
    answer = question.answer(loaded.project.settings.seed)
    return QueryResult(**vars(replace(answer, warnings=loaded.warnings + answer.warnings)), node=described)


def _describe(loaded: FittedProject, name: str) -> dict[str, Any]:
    network = loaded.project.network
    states = len(network.variable(name).states)
    rows = network.tables[name].reshape(-1, states).tolist()
    counts = cases_by_row(loaded.project, network, name)
    cases = [None] * len(rows) if counts is None else counts.tolist()
    given = product(*(network.variable(parent).states for parent in network.parents[name]))
    node = None if name in loaded.kept else described_node(loaded.project, name)
    return {
        "name": name,
        "parents": list(network.parents[name]),
        **({} if node is None else code_json(node)),
        "markov_blanket": sorted(relatives.markov_blanket(network, name)),
        "ancestors": sorted(relatives.ancestors(network, name)),
        "descendants": sorted(relatives.descendants(network, name)),
        "table": [
            {"given": list(labels), "cases": count, "probabilities": row}
            for labels, count, row in zip(given, cases, rows, strict=True)
        ],
    }
