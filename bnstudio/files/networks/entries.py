"""A table as BIF gives it: whole, or as rows labelled by the parents' states, with a default for the rest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bnstudio.files.networks import probabilities as tables
from bnstudio.files.networks.draft import Draft, DraftNode
from bnstudio.files.networks.probabilities import Shape
from bnstudio.files.scanner import error_at
from bnstudio.model.network import ProbabilityTable
from bnstudio.model.wording import quoted


@dataclass
class Entries:
    """`rows` are (labels, numbers, line), still as text. `split` separates so many labels."""

    line: int
    split: Callable[[str, int], list[str]]
    rows: list[tuple[str, str, int]] = field(default_factory=list)
    function: str = ""
    child_slowest: bool = True
    _given: dict[str, tuple[ProbabilityTable, int]] = field(default_factory=dict)

    def give(self, kind: str, text: str, line: int) -> None:
        """The "table" or the "default"."""
        if kind in self._given:
            raise error_at(line, f"“{kind}” appears twice for one node.")
        self._given[kind] = tables.numbers(text.replace(",", " ").split(), line), line

    def attach(self, draft: Draft, child: str, parents: Sequence[str]) -> None:
        node = draft.node(child, self.line)
        if node.make_table is not None or node.parents:
            raise error_at(self.line, f"“{child}” already has a table, on line {node.family_line}.")
        node.parents, node.family_line = parents, self.line
        if self.function.lower() not in ("", "max"):
            draft.refuse(f"nodes with the function “{self.function}”:", child, self.line)
        if self.rows or self._given:
            node.make_table = partial(self._table, draft, node)

    def _table(self, draft: Draft, node: DraftNode, shape: Shape) -> ProbabilityTable:
        table = np.zeros(shape)
        rows = table.reshape(-1, shape[-1])
        known = np.full(len(rows), bool(self._given))
        if "table" in self._given:
            values, line = self._given["table"]
            table[...] = tables.shaped(values, shape, node.id, line, child_slowest=self.child_slowest)
        elif "default" in self._given:
            values, line = self._given["default"]
            table[...] = tables.shaped(values, shape[-1:], node.id, line)
        if self.rows:
            places = self._places(draft, node)
            rows[places] = self._values(node)
            known[places] = True
        if self.function and node.parents and not (self._given or (known.all() and len(shape) > 2)):
            return self._noisy_max(draft, node, table, known.reshape(shape[:-1]))
        if not known.all():
            raise self._lacking(draft, node, np.unravel_index(known.argmin(), shape[:-1]))
        return table

    def _lacking(self, draft: Draft, node: DraftNode, index: Sequence[int | np.integer]) -> Exception:
        states = ", ".join(draft.nodes[p].states[int(k)] for p, k in zip(node.parents, index, strict=True))
        return error_at(self.line, f"the table of “{node.id}” has no row for ({states}).")

    def _places(self, draft: Draft, node: DraftNode) -> list[int]:
        parents = [draft.nodes[parent] for parent in node.parents]
        sizes = [len(parent.states) for parent in parents]
        offsets = [
            {state: index * math.prod(sizes[axis + 1 :]) for index, state in enumerate(parent.states)}
            for axis, parent in enumerate(parents)
        ]
        places: dict[int, None] = {}
        for text, _, line in self.rows:
            labels = text.replace(",", " ").split()
            try:
                place = sum(map(dict.__getitem__, offsets, labels)) if len(labels) == len(sizes) else None
            except KeyError:
                place = None
            if place is None:
                place = self._careful_place(node, offsets, text, line)
            if place in places:
                raise error_at(line, f"the table of “{node.id}” has the row ({text.strip()}) twice.")
            places[place] = None
        return list(places)

    def _careful_place(self, node: DraftNode, offsets: list[dict[str, int]], text: str, line: int) -> int:
        labels = self.split(text, len(offsets))
        if len(labels) != len(offsets):
            raise error_at(
                line, f"a row of “{node.id}” needs one state for each of its {len(offsets)} parents."
            )
        for parent, known, label in zip(node.parents, offsets, labels, strict=True):
            if label not in known:
                raise error_at(line, f"“{parent}” has no state “{label}”. Its states are {quoted(known)}.")
        return sum(map(dict.__getitem__, offsets, labels))

    def _values(self, node: DraftNode) -> ProbabilityTable:
        size = len(node.states)
        values: list[float] = []
        for _, text, line in self.rows:
            words = text.replace(",", " ").split()
            if len(words) != size:
                raise error_at(line, f"a row of “{node.id}” has {len(words)} numbers for {size} states.")
            try:
                values += map(float, words)
            except ValueError:
                tables.numbers(words, line)
        return np.array(values).reshape(-1, size)

    def _noisy_max(
        self, draft: Draft, node: DraftNode, table: ProbabilityTable, known: NDArray[np.bool_]
    ) -> ProbabilityTable:
        """The row of first states is the leak. Each other row is one cause alone, without the leak."""
        off = (0,) * known.ndim
        causes = []
        for axis, size in enumerate(known.shape):
            rows = [(*off[:axis], state, *off[axis + 1 :]) for state in range(size)]
            if (lacking := next((row for row in rows if not known[row]), None)) is not None:
                raise self._lacking(draft, node, lacking)
            causes.append(np.array([np.eye(1, table.shape[-1])[0], *(table[row] for row in rows[1:])]))
        if known.sum() > 1 + sum(size - 1 for size in known.shape):
            raise error_at(self.line, f"a row of the noisy-max node “{node.id}” has two causes at once.")
        draft.remark(
            "The noisy-max nodes {} were expanded to full tables, taking each row as the effect of one cause "
            "apart from the leak.",
            node.id,
        )
        return tables.noisy_max(causes, table[off])
