"""What a reader has gathered from a file, and the checks that make a network of it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from bnstudio.files.networks.probabilities import Shape
from bnstudio.files.networks.spelling import Spelling
from bnstudio.files.scanner import error_at
from bnstudio.model.errors import BNStudioError, LimitError, closest_name
from bnstudio.model.limits import check_table_size
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.variable import Point, Variable, first_repeat
from bnstudio.model.wording import quoted

MAX_NETWORK_CELLS = 1 << 26  # A few lines of defaults or noisy-max can ask for any amount of memory.
ROUNDING = 0.02  # Rows that miss 1 by less were merely rounded, which is not worth a note.

_NUMBERED_STATE = re.compile(r"(?:s|state)_?\d+", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


@dataclass
class DraftNode:
    """`make_table` is called with the table's shape, once that is known to be within the limits."""

    id: str
    line: int
    states: Sequence[str] = ()
    state_titles: Sequence[str] = ()
    title: str = ""
    observed: bool = False
    position: Point | None = None
    spelling: str = ""
    parents: Sequence[str] = ()
    family_line: int = 0
    make_table: Callable[[Shape], ProbabilityTable] | None = None


def coordinates(text: str, count: int = 2) -> list[float] | None:
    """None if they make no sense: a lost position only means that the node is laid out afresh."""
    found = [float(number) for number in _NUMBER.findall(text)]
    return found if len(found) == count and all(abs(number) < 1e7 for number in found) else None


def point(text: str) -> Point | None:
    found = coordinates(text)
    return (found[0], found[1]) if found else None


@dataclass
class Draft:
    """`weights` says that the format allows rows that do not add up to 1."""

    monitor: Monitor = field(default_factory=Monitor)
    notes: list[str] = field(default_factory=list)
    name: str = ""
    weights: bool = False
    nodes: dict[str, DraftNode] = field(default_factory=dict)
    _refused: dict[str, list[tuple[str, int]]] = field(default_factory=dict)
    _remarks: dict[str, list[str]] = field(default_factory=dict)

    def add(self, identifier: str, line: int) -> DraftNode:
        self.monitor.check()
        if not identifier:
            raise error_at(line, "a node has no name.")
        if identifier in self.nodes:
            raise error_at(
                line, f"“{identifier}” was already declared on line {self.nodes[identifier].line}."
            )
        self.nodes[identifier] = DraftNode(identifier, line, family_line=line)
        return self.nodes[identifier]

    def node(self, identifier: str, line: int) -> DraftNode:
        if identifier not in self.nodes:
            match = closest_name(identifier, self.nodes)
            hint = f" Did you mean “{match}”?" if match else ""
            raise error_at(line, f"no node named “{identifier}” is declared.{hint}")
        return self.nodes[identifier]

    def refuse(self, kind: str, identifier: str, line: int) -> None:
        """Gathered, so that one message names every node that stands in the way."""
        self._refused.setdefault(kind, []).append((identifier, line))

    def remark(self, sentence: str, identifier: str) -> None:
        """A note about a node. Nodes with the same sentence share one note, at its `{}`."""
        self._remarks.setdefault(sentence, []).append(identifier)

    def check_refusals(self) -> None:
        if self._refused:
            kinds = "; ".join(
                f"{kind} {quoted(dict.fromkeys(name for name, _ in found), 40)}"
                for kind, found in self._refused.items()
            )
            line = min(line for found in self._refused.values() for _, line in found)
            raise error_at(
                line,
                f"the network has parts that BN Studio cannot represent: {kinds}. It holds only discrete "
                "chance nodes in one time slice. Remove them in the program that made the file.",
            )

    def network(self) -> Network:
        self.check_refusals()
        if not self.nodes:
            raise BNStudioError("The file declares no nodes.")
        shapes = {node.id: self._shape(node) for node in self.nodes.values()}
        if (cells := sum(map(math.prod, shapes.values()))) > MAX_NETWORK_CELLS:
            raise LimitError(
                f"The tables would have {cells:,} cells in all; the limit is {MAX_NETWORK_CELLS:,}."
            )
        tables = {}
        for done, node in enumerate(self.nodes.values()):
            self.monitor.step(done / len(self.nodes), "Reading the tables")
            if node.make_table is not None:
                with np.errstate(all="ignore"):
                    tables[node.id] = self._normalised(node, node.make_table(shapes[node.id]))
            if node.observed:
                self.remark("The findings that were entered for {} are not kept.", node.id)
            self._use_state_titles(node)
        self._note_missing(tables)
        self.notes += [text.format(quoted(dict.fromkeys(names))) for text, names in self._remarks.items()]
        return self._assemble(*self._as_meant(tables))

    def _use_state_titles(self, node: DraftNode) -> None:
        """Tables of cases use the states' names, so titles replace only names such as s0 and s1."""
        titles = node.state_titles
        if node.spelling or not any(titles) or list(titles) == list(node.states):
            return
        usable = all(titles) and len(set(titles)) == len(titles) == len(node.states)
        if usable and all(map(_NUMBERED_STATE.fullmatch, node.states)):
            node.states = titles
        else:
            self.remark("The states of {} are shown by their names, not by their titles.", node.id)

    def _note_missing(self, tables: dict[str, ProbabilityTable]) -> None:
        """A stray node without arcs should not keep an otherwise complete network from answering."""
        missing = [node for node in self.nodes.values() if node.id not in tables]
        parents = {parent for node in self.nodes.values() for parent in node.parents}
        stray = (
            len(missing) == 1 < len(self.nodes) and not missing[0].parents and missing[0].id not in parents
        )
        for node in missing:
            if stray:
                tables[node.id] = np.full(len(node.states), 1 / len(node.states))
                self.remark(
                    "The file has no arcs or probabilities for {}, so its states are equally likely.", node.id
                )
            else:
                self.remark("The file gives no probabilities for {}.", node.id)

    def _as_meant(
        self, tables: dict[str, ProbabilityTable]
    ) -> tuple[dict[str, Variable], dict[str, ProbabilityTable]]:
        """Undo what our own writers had to change, unless another program has since made use of it."""
        spellings = {node.id: Spelling.parse(node.spelling) for node in self.nodes.values()}
        padded = {
            node.id
            for node in self.nodes.values()
            if spellings[node.id].padded and node.id in tables and not tables[node.id][..., 1:].any()
        }
        variables, kept = {}, {}
        for node in self.nodes.values():
            states = node.states[:1] if node.id in padded else node.states
            variables[node.id] = spellings[node.id].variable(node.id, states, node.title)
            if node.id in tables:
                family = (*node.parents, node.id)
                table = tables[node.id][tuple(slice(1 if member in padded else None) for member in family)]
                if not (spellings[node.id].placeholder and np.allclose(table, 1 / len(states))):
                    kept[variables[node.id].name] = table
        return variables, kept

    def _assemble(self, variables: dict[str, Variable], tables: dict[str, ProbabilityTable]) -> Network:
        names = {identifier: variable.name for identifier, variable in variables.items()}
        nodes = self.nodes.values()
        parents = {names[node.id]: tuple(names[parent] for parent in node.parents) for node in nodes}
        positions = {names[node.id]: node.position for node in nodes if node.position is not None}
        if len(positions) > 1 and len(set(positions.values())) == 1:
            positions = {}  # Some programs write the same point for every node.
        return Network(tuple(variables.values()), parents, tables, positions, self.name)

    def _shape(self, node: DraftNode) -> Shape:
        if not node.states:
            raise error_at(node.line, f"“{node.id}” has no states.")
        if (state := first_repeat(node.states)) is not None:
            raise error_at(node.line, f"“{node.id}” has two states named “{state}”.")
        if (parent := first_repeat(node.parents)) is not None:
            raise error_at(node.family_line, f"“{node.id}” has the parent “{parent}” twice.")
        sizes = [len(self.node(parent, node.family_line).states) for parent in node.parents]
        try:
            check_table_size(node.id, len(node.states), sizes)
        except LimitError as error:
            raise error_at(node.family_line, str(error), LimitError) from None
        return (*sizes, len(node.states))

    def _normalised(self, node: DraftNode, table: ProbabilityTable) -> ProbabilityTable:
        sums = table.sum(axis=-1, keepdims=True)
        if not (np.isfinite(sums).all() and table.min() > -1e-9):
            raise error_at(node.family_line, f"the table of “{node.id}” has a negative or undefined number.")
        table = table.clip(min=0)
        miss = np.abs(sums - 1)
        if miss.max() < 1e-12:
            return table
        empty = sums < 1e-300
        if empty.any():
            self.remark(
                "Some rows of {} have no probabilities, so their states were made equally likely.", node.id
            )
        if not self.weights and (miss[~empty] > ROUNDING).any():
            self.remark("Some rows of {} did not add up to 1, and were scaled so that they do.", node.id)
        table = np.where(empty, 1.0, table)
        return table / table.sum(axis=-1, keepdims=True)
