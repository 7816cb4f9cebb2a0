"""The compiled search for one node's parents.

A beam grows sets from the required parents. Its best set, and each given start, is then improved by adding,
dropping or exchanging a parent. Every set met on the way is noted, so the nearest rivals come for free.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, njit
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.scoring.compiled import kernel, step
from bnstudio.scoring.counting import Floats, Ints, Records, Workspace, score_families

BEAM = 3  # Sets of each size that are grown further.
MOST_KEPT = 6
MOST_SETS = 4096
WIDTH = MAX_PARENTS + 1
SLACK = 64.0  # Bits. An extra parent that is sure to lose more than this is not even worth showing.
NOISE = 1e-7  # Bits. A smaller difference is rounding.

# The places in `Notes.status`.
COUNT, STEPS_LEFT, CELLS_NEEDED = range(3)

# Each function that is compiled apart optimises the counting code beneath it once more, which takes seconds.
_merged = njit(inline="always")


class Node(NamedTuple):
    """`entropy` is in the records' units. `keep` is how many extensions of each set are noted.

    With `screen`, only the leading sets try every variable; the others try those that have paid somewhere.
    """

    child: int
    entropy: Ints
    parent_bits: float
    parameter_bits: float
    limit: int
    keep: int
    screen: bool
    required: NDArray[np.bool_]
    allowed: NDArray[np.bool_]


class Notes(NamedTuple):
    """The sets met so far, sorted and padded with -1, and scratch space."""

    status: Ints
    sets: Ints
    size: Ints
    key: Ints
    dl: Floats
    grown: Ints  # The places of a set's best extensions, padded with -1; -2 until they are known.
    screened: Ints  # Whether those came from the promising variables only.
    promising: Ints
    trials: Ints
    trial_dl: Floats
    beams: Ints


def new_notes(variables: int) -> Notes:
    def ints(*shape: int) -> Ints:
        return np.empty(shape, dtype=np.int64)

    return Notes(
        ints(3), ints(MOST_SETS, WIDTH), ints(MOST_SETS), ints(MOST_SETS), np.empty(MOST_SETS),
        ints(MOST_SETS, MOST_KEPT), ints(MOST_SETS), ints(variables), ints(variables, WIDTH),
        np.empty(variables), ints(2, BEAM),
    )  # fmt: skip


@_merged
def _score(records: Records, space: Workspace, node: Node, notes: Notes, count: int) -> bool:
    """Scores the first trials. False once the search has had to pause; its results are then void."""
    status = notes.status
    status[STEPS_LEFT] -= count
    if status[STEPS_LEFT] >= 0 and status[CELLS_NEEDED] == 0:
        status[CELLS_NEEDED] = score_families(
            records, space, node.child, notes.trials[:count], node.entropy[node.child], node.parent_bits,
            node.parameter_bits, notes.trial_dl[:count],
        )  # fmt: skip
    return status[STEPS_LEFT] >= 0 and status[CELLS_NEEDED] == 0


@step
def _draft(notes: Notes, trial: int, base: int, dropped: int, added: int) -> None:
    """Makes a trial of a noted set, less the parent at one place, plus another. -1 means none."""
    row, size = notes.trials[trial], 0
    for place in range(notes.size[base]):
        if place != dropped:
            row[size] = notes.sets[base, place]
            size += 1
    for place in range(size, WIDTH):
        row[place] = added if place == size else -1


@step
def _note(records: Records, notes: Notes, trial: int) -> int:
    """The place of a scored trial among the notes. When they are full, that of the first set."""
    row, count, size, key = notes.trials[trial], notes.status[COUNT], 0, 0
    while size < WIDTH and row[size] >= 0:
        key += records.keys[row[size]]
        size += 1
    for place in range(count):
        if notes.key[place] == key:
            return place
    if count == MOST_SETS:
        return 0
    noted = notes.sets[count]
    for place in range(WIDTH):
        noted[place] = row[place]
        while 0 < place < size and noted[place - 1] > noted[place]:
            noted[place - 1], noted[place] = noted[place], noted[place - 1]
            place -= 1
    notes.size[count], notes.key[count], notes.dl[count] = size, key, notes.trial_dl[trial]
    notes.grown[count, 0] = -2
    notes.status[COUNT] += 1
    return count


@step
def _beats(notes: Notes, one: int, other: int) -> bool:
    """Ties go to fewer parents, then to earlier names. Anything beats -1."""
    if other < 0 or abs(notes.dl[one] - notes.dl[other]) > NOISE:
        return other < 0 or notes.dl[one] < notes.dl[other]
    if notes.size[one] != notes.size[other]:
        return notes.size[one] < notes.size[other]
    for place in range(notes.size[one]):
        if notes.sets[one, place] != notes.sets[other, place]:
            return notes.sets[one, place] < notes.sets[other, place]
    return False


@step
def _grow(records: Records, space: Workspace, node: Node, notes: Notes, base: int, leading: bool) -> None:
    """Notes the best ways to add one parent to a set."""
    screened = node.screen and not leading
    if notes.grown[base, 0] != -2 and (screened or not notes.screened[base]):
        return
    notes.screened[base] = screened
    size, count = notes.size[base], int64(0)
    table_bits = node.parameter_bits * (records.sizes[node.child] - 1)
    for place in range(size):
        table_bits *= records.sizes[notes.sets[base, place]]
    left = node.entropy[node.child] / records.scale + notes.dl[base] - table_bits - size * node.parent_bits
    member = 0
    for extra in range(len(node.allowed) if size < node.limit else 0):
        if member < size and notes.sets[base, member] == extra:
            member += 1
        elif node.allowed[extra] and (notes.promising[extra] or not screened):
            # No parent saves more than its own entropy, or than what is left of the child's.
            price = node.parent_bits + table_bits * (records.sizes[extra] - 1)
            if price < min(node.entropy[extra] / records.scale, left) + SLACK:
                _draft(notes, count, base, int64(-1), extra)
                count += 1
    scored = count if _score(records, space, node, notes, count) else 0
    for trial in range(scored):
        notes.promising[notes.trials[trial, size]] |= notes.trial_dl[trial] < notes.dl[base]
    for rank in range(MOST_KEPT):
        best, lowest = int64(-1), np.inf
        for trial in range(scored if rank < node.keep else 0):
            if notes.trial_dl[trial] < lowest - NOISE:
                best, lowest = trial, notes.trial_dl[trial]
        notes.grown[base, rank] = _note(records, notes, best) if best >= 0 else -1
        if best >= 0:
            notes.trial_dl[best] = np.inf


@step
def _widen(notes: Notes, beam: Ints, entry: int) -> None:
    """Puts a set in its place in a ranked beam, unless it is there already."""
    for rank in range(BEAM):
        if entry < 0 or entry == beam[rank]:
            return
        if _beats(notes, entry, beam[rank]):
            entry, beam[rank] = beam[rank], entry


@_merged
def _climb(records: Records, space: Workspace, node: Node, notes: Notes, here: int) -> None:
    """A set beyond the limit on parents shrinks first, whatever that costs."""
    while True:
        best = int64(-1) if notes.size[here] > node.limit else here
        for dropped in range(-1, notes.size[here]):
            base = here
            if dropped >= 0:
                if node.required[notes.sets[here, dropped]]:
                    continue
                _draft(notes, int64(0), here, dropped, int64(-1))
                if not _score(records, space, node, notes, int64(1)):
                    return
                base = _note(records, notes, int64(0))
                best = base if _beats(notes, base, best) else best
            _grow(records, space, node, notes, base, dropped < 0)
            if notes.grown[base, 0] >= 0 and _beats(notes, notes.grown[base, 0], best):
                best = notes.grown[base, 0]
        if best < 0 or (notes.size[here] <= node.limit and notes.dl[best] > notes.dl[here] - NOISE):
            return
        here = best


@_merged
def _best_pair(records: Records, space: Workspace, node: Node, notes: Notes) -> int:
    """Two parents can matter together though neither does alone, which no growing would find."""
    best, lowest, size = int64(0), np.inf, notes.size[0]
    for one in range(len(node.allowed) if size + 2 <= node.limit else 0):
        count = int64(0)
        for other in range(one + 1, len(node.allowed) if node.allowed[one] and not node.required[one] else 0):
            if node.allowed[other] and not node.required[other]:
                _draft(notes, count, int64(0), int64(-1), one)
                notes.trials[count, size + 1] = other
                count += 1
        for trial in range(count if _score(records, space, node, notes, count) else 0):
            if notes.trial_dl[trial] < min(lowest, notes.dl[0]) - NOISE:
                best, lowest = _note(records, notes, trial), notes.trial_dl[trial]
    return best


@kernel
def search_parents(
    records: Records, space: Workspace, node: Node, notes: Notes, starts: Ints, pairs: bool
) -> int:
    """The place of the best set, or -1 if the search ran out of steps or needs a larger workspace.

    The first start is the required parents alone. Of the others, only allowed and required parents count.
    """
    notes.status[COUNT] = 0
    notes.promising[:] = 0
    for start in range(len(starts)):
        size = 0
        notes.trials[0, :] = -1
        for parent in range(len(node.allowed)):
            wanted = node.required[parent]
            for given in starts[start]:
                wanted |= given == parent and node.allowed[parent]
            if wanted and size < WIDTH:
                notes.trials[0, size] = parent
                size += 1
        if not _score(records, space, node, notes, int64(1)):
            return -1
        _note(records, notes, int64(0))
    given_sets = notes.status[COUNT]

    beam, wider, best = notes.beams[0], notes.beams[1], int64(0)
    beam[:] = -1
    beam[0] = 0
    while beam[0] >= 0:
        best = beam[0] if _beats(notes, beam[0], best) else best
        wider[:] = -1
        for base in beam:
            if base >= 0:
                _grow(records, space, node, notes, base, base == beam[0])
                for larger in notes.grown[base]:
                    if larger >= 0 and notes.dl[larger] < notes.dl[base] - NOISE:
                        _widen(notes, wider, larger)
        beam, wider = wider, beam

    pair = _best_pair(records, space, node, notes) if pairs else best
    for turn in range(-1, given_sets):
        _climb(records, space, node, notes, best if turn < 0 else pair if turn == 0 else turn)
    for place in range(notes.status[COUNT]):
        if notes.size[place] <= node.limit and _beats(notes, place, best):
            best = place
    return best if notes.status[STEPS_LEFT] >= 0 and notes.status[CELLS_NEEDED] == 0 else -1
