"""The hot path: N times the joint entropy of sets of variables.

Entropies are whole numbers of units, `Records.scale` to the bit. Whole numbers add up alike in any order,
so a value does not depend on the way of counting, on the order of rows, or on who put it in the cache.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS, MAX_TABLE_CELLS
from bnstudio.scoring.compiled import (
    BLOCK_WORDS,
    count_common,
    count_common_four,
    inlined,
    kernel,
    step,
    store_common,
)

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

CHUNK_WORDS = 160  # Records are counted a chunk at a time, which keeps the work in the processor's cache.
CHUNK_RECORDS = 64 * CHUNK_WORDS
MAX_MASKS = 512
BATCH_CELLS = 1 << 15


class Records(NamedTuple):
    """A dataset, laid out for counting.

    A record of weight w appears in the bitsets once for each binary digit of w that is set; `shifts` gives
    the digit that each word stands for. The first bitset marks the places that hold a record.
    """

    codes: NDArray[np.uint8]  # The columns, end to end.
    column: Ints  # Where each variable's column starts.
    weights: Ints  # Empty if all are 1.
    length: int
    sizes: Ints
    bits: Ints  # One bitset for each state, end to end.
    first_bitset: Ints  # Of each variable, or -1 if it has none.
    shifts: Ints
    bitset_cells: int  # Beyond this many cells a scan of the records is faster.
    terms: Ints  # c log2 c, for small counts c.
    scale: float
    rows_term: int
    keys: Ints  # A random number for each variable. A set's key is the sum over its members.
    cache: Ints  # Pairs of (key XOR value, value): a pair that two threads wrote at once matches no key.


class Workspace(NamedTuple):
    """One thread's scratch arrays. Once `halt[0]` is set, kernels return soon and their results are void."""

    halt: Ints
    counts: Ints  # All zero between calls.
    masks: Ints
    mask_cells: Ints
    record_cells: NDArray[np.uint32]
    members: Ints  # The set to be extended, which the caller fills in.
    candidates: Ints  # The variables to extend it by, likewise.
    joint: Ints  # The results.
    parents_joint: Ints
    missing: Ints


def aligned_zeros(length: int) -> Ints:
    """A vector load that straddles two cache lines takes twice as long."""
    padded = np.zeros(length + BLOCK_WORDS, dtype=np.int64)
    start = -padded.ctypes.data % 64 // 8
    return padded[start : start + length]


def new_workspace(variables: int, cells: int) -> Workspace:
    """Enough for tables of so many cells."""
    return Workspace(
        np.zeros(1, dtype=np.int64),
        np.zeros(2 * cells + BATCH_CELLS, dtype=np.int64),
        aligned_zeros(2 * MAX_MASKS * CHUNK_WORDS),
        np.zeros(2 * MAX_MASKS, dtype=np.int64),
        np.zeros(CHUNK_RECORDS, dtype=np.uint32),
        np.zeros(MAX_PARENTS + 2, dtype=np.int64),
        *np.zeros((4, variables + 1), dtype=np.int64),
    )


@step
def _count_by_bitsets(
    records: Records, space: Workspace, size: int, cells: int, first: int, end: int
) -> None:
    """Splits the records into the cells that the members form, then counts each candidate in each cell."""
    bits, shifts, words = records.bits, records.shifts, len(records.shifts)
    masks, mask_cells, counts = space.masks, space.mask_cells, space.counts
    for start in range(0, words, CHUNK_WORDS):
        if space.halt[0]:
            return
        span = min(CHUNK_WORDS, words - start)
        blocks = span // BLOCK_WORDS
        cases = store_common(blocks, bits, start, bits, start, shifts, start, masks, 0)
        if size == 0:
            counts[0] += cases
        mask_cells[0], low, high = 0, 0, 1
        for place in range(size):
            member = space.members[place]
            states = records.sizes[member]
            new_low = new_high = MAX_MASKS - low
            for mask in range(low, high):
                for state in range(states):
                    at = (records.first_bitset[member] + state) * words + start
                    cases = store_common(
                        blocks, masks, mask * span, bits, at, shifts, start, masks, new_high * span
                    )
                    cell = mask_cells[new_high] = mask_cells[mask] * states + state
                    new_high += cases > 0
                    if place == size - 1:
                        counts[cell] += cases
            low, high = new_low, new_high
        offset = cells
        for place in range(first, end):
            extra = space.candidates[space.missing[place]]
            states = records.sizes[extra]
            for state in range(states - 1):  # The last state has the cases that are left.
                at = (records.first_bitset[extra] + state) * words + start
                rest = high - (high - low) % 4
                for mask in range(low, rest, 4):
                    four = count_common_four(blocks, masks, mask * span, bits, at, shifts, start)
                    for which in range(4):
                        cell = mask_cells[np.uint64(mask + which)]
                        counts[np.uint64(offset + cell * states + state)] += four[which]
                for mask in range(rest, high):
                    cases = count_common(blocks, masks, mask * span, bits, at, shifts, start)
                    counts[np.uint64(offset + mask_cells[np.uint64(mask)] * states + state)] += cases
            offset += cells * states


@step
def _count_by_scan(records: Records, space: Workspace, size: int, cells: int, first: int, end: int) -> None:
    codes, weights, counts, cell_of = records.codes, records.weights, space.counts, space.record_cells
    for start in range(0, records.length, CHUNK_RECORDS):
        if space.halt[0]:
            return
        # Unsigned indices spare numba a test for negative ones.
        span, base = np.uint64(min(CHUNK_RECORDS, records.length - start)), np.uint64(start)
        for record in range(span):
            cell_of[record] = 0
        for place in range(size):
            member = space.members[place]
            radix, at = np.uint32(records.sizes[member]), np.uint64(records.column[member]) + base
            for record in range(span):
                cell_of[record] = cell_of[record] * radix + codes[at + record]
        for record in range(span):
            counts[cell_of[record]] += weights[base + record] if len(weights) else 1
        offset = np.uint64(cells)
        for place in range(first, end):
            extra = space.candidates[space.missing[place]]
            states, at = np.uint64(records.sizes[extra]), np.uint64(records.column[extra]) + base
            for record in range(span):
                cell = offset + cell_of[record] * states + codes[at + record]
                counts[cell] += weights[base + record] if len(weights) else 1
            offset += np.uint64(cells) * states


@inlined
def _term(terms: Ints, scale: float, cases: int) -> int:
    return terms[np.uint64(cases)] if cases < len(terms) else int(cases * math.log2(cases) * scale + 0.5)


@step
def _take_entropies(records: Records, space: Workspace, key: int, cells: int, first: int, end: int) -> None:
    """Turns counts into entropies, and leaves the counts at zero."""
    counts, cache, offset = space.counts, records.cache, cells
    for place in range(first, end):
        extra = space.candidates[space.missing[place]]
        states, units = records.sizes[extra], records.rows_term
        for cell in range(cells):
            left = counts[np.uint64(cell)]
            if left:
                last = offset + states - 1
                for at in range(np.uint64(offset), np.uint64(last)):
                    units -= _term(records.terms, records.scale, counts[at])
                    left -= counts[at]
                    counts[at] = 0
                units -= _term(records.terms, records.scale, left)
                counts[np.uint64(last)] = 0
            offset += states
        space.joint[space.missing[place]] = units
        if not space.halt[0]:
            whole = key + records.keys[extra]
            slot = whole & (len(cache) - 2)
            cache[slot], cache[slot + 1] = whole ^ units, units
    for cell in range(cells):
        counts[cell] = 0


@kernel
def joint_entropies(records: Records, space: Workspace, size: int, count: int) -> None:
    """Sets joint[i] to the entropy of the first `size` members together with candidates[i], for i < count.

    The caller sees to it that no table outgrows the workspace.
    """
    cache, sizes, candidates, missing = records.cache, records.sizes, space.candidates, space.missing
    key, cells, have_bitsets = int64(0), int64(1), True
    for place in range(size):
        member = space.members[place]
        key += records.keys[member]
        cells *= sizes[member]
        have_bitsets &= records.first_bitset[member] >= 0 and cells <= MAX_MASKS
    # What the cache lacks is listed from the front if bitsets suit it, and from the back if not.
    front, back = int64(0), count
    for place in range(count):
        extra = candidates[place]
        whole = key + records.keys[extra]
        slot = whole & (len(cache) - 2)
        units = space.joint[place] = cache[slot + 1]
        if cache[slot] ^ units != whole:
            few_cells = cells * (sizes[extra] - 1) <= records.bitset_cells
            if have_bitsets and few_cells and records.first_bitset[extra] >= 0:
                missing[front] = place
                front += 1
            else:
                back -= 1
                missing[back] = place
    first = int64(0) if front else back
    while first < count and not space.halt[0]:
        end, used, limit = first, 0, front if first < front else count
        while end < limit and used <= BATCH_CELLS:
            used += cells * sizes[candidates[missing[end]]]
            end += 1
        if first < front:
            _count_by_bitsets(records, space, size, cells, first, end)
        else:
            _count_by_scan(records, space, size, cells, first, end)
        _take_entropies(records, space, key, cells, first, end)
        first = back if end == front else end


@step
def conditional_entropies(records: Records, space: Workspace, child: int, size: int, count: int) -> None:
    """Sets joint[i] to the child's entropy given the first `size` members and candidates[i]."""
    joint_entropies(records, space, size, count)
    for place in range(count):
        space.parents_joint[place] = space.joint[place]
    space.members[size] = child
    joint_entropies(records, space, size + 1, count)
    for place in range(count):
        space.joint[place] -= space.parents_joint[place]


@kernel
def score_families(
    records: Records,
    space: Workspace,
    child: int,
    sets: Ints,
    entropy: int,
    parent_bits: float,
    parameter_bits: float,
    dl: Floats,
) -> int:
    """The dl for each row of parents, in which -1 is padding. Rows that differ only in their last parent
    are counted together. Returns 0, or the number of cells that the workspace must grow to."""
    sizes, members = records.sizes, space.members
    size, count, done = int64(0), int64(0), 0
    for row in range(len(sets) + 1):
        parents, last, cells, alike = 0, -1, 1.0, count < len(sizes) and row < len(sets)
        for place in range(sets.shape[1] if row < len(sets) else 0):
            if sets[row, place] >= 0:
                alike = alike and (last < 0 or (parents <= size and members[parents - 1] == last))
                last = sets[row, place]
                parents += 1
                cells *= sizes[last]
        fits = parents <= MAX_PARENTS and cells * sizes[child] <= MAX_TABLE_CELLS
        if count and not (alike and fits and parents == size + 1):
            conditional_entropies(records, space, child, size, count)
            for place in range(count):
                dl[done + place] -= (entropy - space.joint[place]) / records.scale
            count = 0
        if row == len(sets):
            break
        dl[row] = parents * parent_bits + parameter_bits * (sizes[child] - 1) * cells if fits else np.inf
        if fits and parents:
            if 2 * cells * sizes[child] + BATCH_CELLS > len(space.counts):
                return int(cells * sizes[child])
            if count == 0:
                size, done = 0, row
                for place in range(sets.shape[1]):
                    if sets[row, place] >= 0 and size < parents - 1:
                        members[size] = sets[row, place]
                        size += 1
            space.candidates[count] = last
            count += 1
    return 0
