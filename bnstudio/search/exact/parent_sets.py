"""Every parent set of a node that an optimal network could need.

A set is needed only if it beats all of its subsets, since dropping a parent never makes a loop. Sets are
grown one parent at a time, and a set is given up, with all that contain it, once it cannot pay for itself.
The pruning follows de Campos and Ji (2011), with whatever bounds the scorer has.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.model.scores import TOLERANCE
from bnstudio.scoring.compiled import Floats, inlined, kernel
from bnstudio.scoring.query import Query, bound_extensions
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import parent_limit

Sets = NDArray[np.int32]

NOISE = 1e-7  # Bits. A smaller difference is rounding.
# Larger batches are quicker, and smaller ones stop sooner.
SETS_PER_BATCH = 4096
TRIES_PER_BATCH = 40_000


@dataclass(frozen=True, eq=False)
class ParentSets:
    """One node's choices, best first; ties go to fewer parents, then to earlier names.

    Rows of `parents` include the required ones and are padded with -1. `complete` tells that the limit on
    parents cut nothing off, so that these are also the choices under no limit.
    """

    child: int
    parents: Sets
    dl: Floats
    complete: bool = True

    def family(self, choice: int) -> tuple[int, ...]:
        return tuple(sorted(int(parent) for parent in self.parents[choice] if parent >= 0))

    def best_within(self, family: Iterable[int]) -> int:
        """The best choice that uses no other parents than these, which must include the required ones."""
        return int(np.isin(self.parents, [-1, *family]).all(axis=1).argmax())

    def including(self, family: Sequence[int], dl: float) -> "ParentSets":
        """With one more set, from beyond the limit, unless a subset of it is as good."""
        if dl >= self.dl[self.best_within(family)] - TOLERANCE:
            return self
        extra = (np.array([family], dtype=np.int32), np.array([dl]))
        return _ranked(self.child, [(self.parents, self.dl), extra], self.complete)


class _Node(NamedTuple):
    child: int
    required: Sets
    optional: Sets


class _Level(NamedTuple):
    """The sets of one size still worth growing, without the required parents, in lexicographic order."""

    sets: Sets
    best: Floats  # The lowest dl of the set or any subset.


def parent_sets(
    scorer: Scorer,
    child: int,
    required: Iterable[int],
    optional: Iterable[int],
    limit: int | None = None,
    on_batch: Callable[[int], None] | None = None,
) -> ParentSets:
    """The required parents with any of the optional ones, up to `limit` in all unless more are required.

    `on_batch` is told every few milliseconds how many more families have been scored. It may raise to stop.
    """
    report = on_batch or (lambda families: None)
    base = np.array(sorted(required), dtype=np.int32)
    pool = np.array(sorted(set(optional) - {child, *base.tolist()}), dtype=np.int32)
    room = max(0, parent_limit(limit) - len(base))
    own = np.array([scorer.family(child, base.tolist())])
    level = _Level(np.empty((1, 0), np.int32), own)
    found = [(_with_base(base, level.sets), own)]
    for size in range(1, room + 2):
        parts = []
        for sets, inherited in _batches(scorer, _Node(int(child), base, pool), level):
            if len(sets):
                if size > room:
                    return _ranked(child, found, complete=len(base) + size > MAX_PARENTS)
                families = _with_base(base, sets)
                dl = scorer.families_in_batches(child, families, report)
                needed, usable = dl < inherited - NOISE, np.isfinite(dl)
                found.append((families[needed], dl[needed]))
                parts.append([part[usable] for part in (sets, np.minimum(dl, inherited))])
            else:
                report(0)
        if not parts:
            break
        level = _Level(*map(np.concatenate, zip(*parts, strict=True)))
    return _ranked(child, found, complete=True)


def _with_base(base: Sets, sets: Sets) -> Sets:
    return np.hstack((np.broadcast_to(base, (len(sets), len(base))), sets)) if len(base) else sets


def _ranked(child: int, found: list[tuple[Sets, Floats]], complete: bool) -> ParentSets:
    found = [(sets, dl) for sets, dl in found if len(dl)]
    dl = np.concatenate([dl for _, dl in found])
    parents = np.full((len(dl), max(sets.shape[1] for sets, _ in found)), -1, dtype=np.int32)
    row = 0
    for sets, _ in found:
        parents[row : row + len(sets), : sets.shape[1]] = sets
        row += len(sets)
    # They were found by size and then by name, which settles each run of equal scores.
    order = np.argsort(dl, kind="stable")
    runs = np.cumsum(np.diff(dl[order], prepend=-np.inf) > NOISE)
    order = order[np.lexsort((order, runs))]
    return ParentSets(child, parents[order], dl[order], complete)


def _batches(scorer: Scorer, node: _Node, level: _Level) -> Iterator[_Level]:
    """The next level in parts. So far, `best` is the lowest dl among each set's subsets."""
    row, room = 0, SETS_PER_BATCH + len(node.optional)
    while row < len(level.sets):
        grown = _Level(np.empty((room, level.sets.shape[1] + 1), dtype=np.int32), np.empty(room))
        with scorer.borrowed_pricer() as pricer:
            row, count = _grow(pricer.query, node, level, row, grown)
        yield _Level(grown.sets[:count], grown.best[:count])


@kernel
def _grow(query: Query, node: _Node, level: _Level, row: int, grown: _Level) -> tuple[int, int]:
    """Adds each later variable to the sets from `row` on. Returns the next row, and how many sets it made."""
    required, size, count, tries = len(node.required), level.sets.shape[1], 0, 0
    for place in range(required):
        query.members[place] = node.required[place]
    while row < len(level.sets) and count + len(node.optional) <= len(grown.sets) and tries < TRIES_PER_BATCH:
        base, extras = level.sets[row], int64(0)
        for place in range(size):
            query.members[required + place] = base[place]
        for extra in node.optional:
            query.extras[extras] = extra
            extras += size == 0 or extra > base[size - 1]
        bound_extensions(query, node.child, required + size, extras, required)
        for place in range(extras):
            if query.most_gain[place] > NOISE and query.floor[place] < level.best[row] - NOISE:
                for position in range(size):
                    grown.sets[count, position] = base[position]
                grown.sets[count, size] = query.extras[place]
                grown.best[count] = _best_of_subsets(level, grown.sets[count], row)
                count += query.floor[place] < grown.best[count] - NOISE
        row, tries = row + 1, tries + extras + 1
    return row, count


@inlined
def _best_of_subsets(level: _Level, members: Sets, base: int) -> float:
    """Minus infinity, which nothing beats, if one of them has been given up."""
    lowest = level.best[base]
    for dropped in range(level.sets.shape[1] - 1, -1, -1):
        subset = _find(level.sets, members, dropped)
        if subset < 0:
            return -np.inf
        lowest = min(lowest, level.best[subset])
    return lowest


@inlined
def _find(sets: Sets, members: Sets, dropped: int) -> int:
    """The row that equals `members` without the one at `dropped`, or -1."""
    low, high = 0, len(sets)
    while low < high:
        middle, difference = (low + high) // 2, 0
        for position in range(sets.shape[1]):
            difference = sets[middle, position] - members[position + (position >= dropped)]
            if difference:
                break
        if difference == 0:
            return middle
        if difference < 0:
            low = middle + 1
        else:
            high = middle
    return -1
