"""The problem that is left after scoring: one choice for each node, with no loop among the choices."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.search.constraints import Matrix
from bnstudio.search.exact.parent_sets import ParentSets


@dataclass(frozen=True, eq=False)
class Selection:
    """Node v's choices are the rows from `starts[v]` to `starts[v + 1]`, best first.

    `needs[choice, u]` says that the choice puts u before its node, as a parent or by the knowledge.
    `nodes` gives each node's place in the list that was split.
    """

    nodes: Ints
    starts: Ints
    needs: Matrix
    costs: Floats

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def owners(self) -> Ints:
        """The node of each choice."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    @cached_property
    def needed(self) -> "Lists":
        """The nodes that each choice needs."""
        return Lists.of(self.needs)

    @cached_property
    def needed_by(self) -> "Lists":
        """The choices that need each node."""
        return Lists.of(self.needs.T)


class Lists(NamedTuple):
    """List i is `items[starts[i]:starts[i + 1]]`."""

    starts: Ints
    items: Ints

    @classmethod
    def of(cls, matrix: Matrix) -> "Lists":
        """The marked columns of each row."""
        rows, columns = np.nonzero(matrix)
        return cls(np.searchsorted(rows, np.arange(len(matrix) + 1)), np.ascontiguousarray(columns))


def strong_components(edges: Matrix) -> list[Ints]:
    """The strongly connected components, smallest first: the groups of nodes that could lie on one cycle."""
    # Squaring a matrix takes milliseconds at a thousand nodes, where a graph object takes seconds to build.
    reach = edges | np.eye(len(edges), dtype=np.bool_)
    for _ in range(len(edges).bit_length()):
        paths = reach.astype(np.float32)
        known, reach = reach, paths @ paths > 0
        if np.array_equal(known, reach):
            break
    leaders = (reach & reach.T).argmax(axis=1)
    return sorted((np.flatnonzero(leaders == leader) for leader in np.unique(leaders)), key=len)


def split(choices: Sequence[ParentSets], precedes: Matrix) -> list[Selection]:
    """Parts that can be solved apart. `choices[v]` are variable v's; `precedes` is indexed [from, to]."""
    edges = precedes.copy()
    for sets in choices:
        edges[sets.parents[sets.parents >= 0], sets.child] = True
    return [_among(group, choices, precedes) for group in strong_components(edges)]


def _among(group: Ints, choices: Sequence[ParentSets], precedes: Matrix) -> Selection:
    # Whatever comes before a parent comes before the child. The last row serves the padding.
    up_to = np.zeros((len(choices) + 1, len(group)), dtype=np.bool_)
    up_to[:-1] = precedes[group].T
    up_to[group, np.arange(len(group))] = True
    blocks = [up_to[choices[node].parents].any(axis=1) | precedes[group, node] for node in group]
    starts = np.cumsum([0, *map(len, blocks)], dtype=np.int64)
    return Selection(group, starts, np.vstack(blocks), np.concatenate([choices[node].dl for node in group]))
