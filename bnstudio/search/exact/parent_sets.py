"""Every parent set of a node that an optimal network could need.

A set is needed only if it beats all of its subsets, since dropping a parent never makes a loop. Sets are
grown one parent at a time, and a set is given up, with all that contain it, once it cannot pay for itself.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.model.scores import TOLERANCE
from bnstudio.scoring.batches import entropies, families_in_batches
from bnstudio.scoring.compiled import inlined, kernel
from bnstudio.scoring.scorer import Scorer

Floats = NDArray[np.float64]
Sets = NDArray[np.int32]

NOISE = 1e-7  # Bits. A smaller difference is rounding.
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


class _Level(NamedTuple):
    """The sets of one size still worth growing, without the required parents, in lexicographic order."""

    sets: Sets
    model: Floats  # Model bits.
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
    room = max(0, min(MAX_PARENTS if limit is None else limit, MAX_PARENTS) - len(base))
    own = np.array([scorer.family(child, base.tolist())])
    level = _Level(np.empty((1, 0), np.int32), np.array([scorer.model_bits(child, base.tolist())]), own)
    found = [(_with_base(base, level.sets), own)]
    for size in range(1, room + 2):
        parts = []
        for sets, model, inherited in _batches(scorer, child, level, pool, len(base)):
            if len(sets):
                if size > room:
                    return _ranked(child, found, complete=len(base) + size > MAX_PARENTS)
                families = _with_base(base, sets)
                dl = families_in_batches(scorer, child, families, report)
                needed, usable = dl < inherited - NOISE, np.isfinite(dl)
                found.append((families[needed], dl[needed]))
                parts.append([part[usable] for part in (sets, model, np.minimum(dl, inherited))])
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


def _batches(
    scorer: Scorer, child: int, level: _Level, pool: Sets, required: int
) -> Iterator[tuple[Sets, Floats, Floats]]:
    """The next level's sets, with their model bits and the lowest dl among their subsets."""
    naming = (required + level.sets.shape[1]) * scorer.parent_bits
    prices = scorer.sizes, entropies(scorer), naming, scorer.parent_bits
    cursor = np.zeros(2, dtype=np.int64)
    while cursor[0] < len(level.sets):
        sets = np.empty((SETS_PER_BATCH, level.sets.shape[1] + 1), dtype=np.int32)
        model, inherited = np.empty((2, SETS_PER_BATCH))
        count = _grow(
            level.sets, level.model, level.best, pool, int(child), *prices, cursor, sets, model, inherited
        )
        yield sets[:count], model[:count], inherited[:count]


@kernel
def _grow(
    sets: Sets,
    model: Floats,
    best: Floats,
    pool: Sets,
    child: int,
    sizes: NDArray[np.int64],
    entropy: Floats,
    naming: float,
    parent_bits: float,
    cursor: NDArray[np.int64],
    grown: Sets,
    grown_model: Floats,
    inherited: Floats,
) -> int:
    """Adds each later variable to each set, from `cursor` (a set and a place in the pool) onwards."""
    size = sets.shape[1]
    row, place, count = cursor[0], cursor[1], 0
    for _ in range(TRIES_PER_BATCH):
        if place == len(pool):
            row, place = row + 1, 0
        if row == len(sets) or count == len(grown):
            break
        if place == len(pool):
            continue
        extra = pool[place]
        place += 1
        if size and extra <= sets[row, size - 1]:
            continue
        for position in range(size):
            grown[count, position] = sets[row, position]
        grown[count, size] = extra
        bits = naming + parent_bits + (model[row] - naming) * sizes[extra]
        lowest, hopeful = np.inf, True
        for dropped in range(size, -1, -1):
            subset = row if dropped == size else _find(sets, grown[count], dropped)
            hopeful = subset >= 0
            if hopeful:
                lowest = min(lowest, best[subset])
                # Even a perfect prediction must beat the subsets, and no parent saves more than its entropy.
                hopeful = (
                    bits - entropy[child] < lowest - NOISE
                    and bits - model[subset] < entropy[grown[count, dropped]] - NOISE
                )
            if not hopeful:
                break
        if hopeful:
            grown_model[count], inherited[count] = bits, lowest
            count += 1
    cursor[0], cursor[1] = row, place
    return count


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
