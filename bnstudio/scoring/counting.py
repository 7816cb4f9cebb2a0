"""The hot path: N times the joint entropy of sets of variables.

Entropies are whole numbers of units, `Layout.scale` to the bit. Whole numbers add up alike in any order,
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
    Ints,
    count_common,
    count_common_four,
    inlined,
    kernel,
    step,
    store_common,
)

CHUNK_WORDS = 160  # Records are counted a chunk at a time, which keeps the work in the processor's cache.
CHUNK_RECORDS = 64 * CHUNK_WORDS
MAX_MASKS = 512  # Cells that bitsets may split a chunk into. More would not stay in that cache.
BATCH_CELLS = 1 << 15  # Of all the tables that share one pass over the records.


class Layout(NamedTuple):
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
    entropy: Ints  # Of each variable.
    keys: Ints  # A random number for each variable. A set's key is the sum over its members.
    cache: Ints  # Pairs of (key XOR value, value): a pair that two threads wrote at once matches no key.


class CountBuffers(NamedTuple):
    """One thread's scratch arrays. Once `halt[0]` is set, kernels return soon and their results are void."""

    halt: Ints
    dense_cells: int  # A larger table has several cells for each record, and is counted in a hash table.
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


def new_buffers(layout: Layout, halt: Ints) -> CountBuffers:
    dense_cells = min(MAX_TABLE_CELLS, max(1 << 16, 4 << layout.length.bit_length()))
    return CountBuffers(
        halt,
        dense_cells,
        np.zeros(2 * dense_cells + BATCH_CELLS, dtype=np.int64),
        aligned_zeros(2 * MAX_MASKS * CHUNK_WORDS),
        np.zeros(2 * MAX_MASKS, dtype=np.int64),
        np.zeros(CHUNK_RECORDS, dtype=np.uint32),
        np.zeros(MAX_PARENTS + 2, dtype=np.int64),
        *np.zeros((4, len(layout.sizes) + 1), dtype=np.int64),
    )


@step
def _count_by_bitsets(
    layout: Layout, buffers: CountBuffers, size: int, cells: int, first: int, end: int
) -> None:
    """Splits the records into the cells that the members form, then counts each candidate in each cell."""
    bits, shifts, words = layout.bits, layout.shifts, len(layout.shifts)
    masks, mask_cells, counts = buffers.masks, buffers.mask_cells, buffers.counts
    for start in range(0, words, CHUNK_WORDS):
        if buffers.halt[0]:
            return
        span = min(CHUNK_WORDS, words - start)
        blocks = span // BLOCK_WORDS
        cases = store_common(blocks, bits, start, bits, start, shifts, start, masks, 0)
        if size == 0:
            counts[0] += cases
        mask_cells[0], low, high = 0, 0, 1
        for place in range(size):
            member = buffers.members[place]
            states = layout.sizes[member]
            new_low = new_high = MAX_MASKS - low
            for mask in range(low, high):
                for state in range(states):
                    at = (layout.first_bitset[member] + state) * words + start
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
            extra = buffers.candidates[buffers.missing[place]]
            states = layout.sizes[extra]
            for state in range(states - 1):  # The last state has the cases that are left.
                at = (layout.first_bitset[extra] + state) * words + start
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
def _count_by_scan(
    layout: Layout, buffers: CountBuffers, size: int, cells: int, first: int, end: int
) -> None:
    codes, weights, counts, cell_of = layout.codes, layout.weights, buffers.counts, buffers.record_cells
    for start in range(0, layout.length, CHUNK_RECORDS):
        if buffers.halt[0]:
            return
        # Unsigned indices spare numba a test for negative ones.
        span, base = np.uint64(min(CHUNK_RECORDS, layout.length - start)), np.uint64(start)
        for record in range(span):
            cell_of[record] = 0
        for place in range(size):
            member = buffers.members[place]
            radix, at = np.uint32(layout.sizes[member]), np.uint64(layout.column[member]) + base
            for record in range(span):
                cell_of[record] = cell_of[record] * radix + codes[at + record]
        for record in range(span):
            counts[cell_of[record]] += weights[base + record] if len(weights) else 1
        offset = np.uint64(cells)
        for place in range(first, end):
            extra = buffers.candidates[buffers.missing[place]]
            states, at = np.uint64(layout.sizes[extra]), np.uint64(layout.column[extra]) + base
            for record in range(span):
                cell = offset + cell_of[record] * states + codes[at + record]
                counts[cell] += weights[base + record] if len(weights) else 1
            offset += np.uint64(cells) * states


@inlined
def _term(terms: Ints, scale: float, cases: int) -> int:
    return terms[np.uint64(cases)] if cases < len(terms) else int(cases * math.log2(cases) * scale + 0.5)


@inlined
def _remember(layout: Layout, buffers: CountBuffers, key: int, units: int) -> None:
    if not buffers.halt[0]:
        slot = key & (len(layout.cache) - 2)
        layout.cache[slot], layout.cache[slot + 1] = key ^ units, units


@step
def _sparse_entropy(layout: Layout, buffers: CountBuffers, size: int, extra: int) -> int:
    """Of the members and one more variable. For the while, `counts` holds pairs of (cell + 1, cases)."""
    pairs, mask, units = buffers.counts, buffers.dense_cells - 1, layout.rows_term
    for record in range(layout.length):
        if record % CHUNK_RECORDS == 0 and buffers.halt[0]:
            break
        cell = int64(layout.codes[layout.column[extra] + record])
        for member in buffers.members[:size]:
            cell = cell * layout.sizes[member] + layout.codes[layout.column[member] + record]
        slot = (cell * 0x2545F4914F6CDD1D >> 30) & mask
        while pairs[2 * slot] and pairs[2 * slot] != cell + 1:
            slot = (slot + 1) & mask
        pairs[2 * slot] = cell + 1
        pairs[2 * slot + 1] += layout.weights[record] if len(layout.weights) else 1
    for slot in range(buffers.dense_cells):
        if pairs[2 * slot]:
            units -= _term(layout.terms, layout.scale, pairs[2 * slot + 1])
            pairs[2 * slot] = pairs[2 * slot + 1] = 0
    return units


@step
def _take_entropies(
    layout: Layout, buffers: CountBuffers, key: int, cells: int, first: int, end: int
) -> None:
    """Turns counts into entropies, and leaves the counts at zero."""
    counts, offset = buffers.counts, cells
    for place in range(first, end):
        extra = buffers.candidates[buffers.missing[place]]
        states, units = layout.sizes[extra], layout.rows_term
        for cell in range(cells):
            left = counts[np.uint64(cell)]
            if left:
                last = offset + states - 1
                for at in range(np.uint64(offset), np.uint64(last)):
                    units -= _term(layout.terms, layout.scale, counts[at])
                    left -= counts[at]
                    counts[at] = 0
                units -= _term(layout.terms, layout.scale, left)
                counts[np.uint64(last)] = 0
            offset += states
        buffers.joint[buffers.missing[place]] = units
        _remember(layout, buffers, key + layout.keys[extra], units)
    for cell in range(cells):
        counts[cell] = 0


@kernel
def joint_entropies(layout: Layout, buffers: CountBuffers, size: int, count: int) -> None:
    """Sets joint[i] to the entropy of the first `size` members together with candidates[i], for i < count.

    The caller sees to it that no table is past the limit on cells.
    """
    cache, sizes, candidates, missing = layout.cache, layout.sizes, buffers.candidates, buffers.missing
    key, cells, have_bitsets = int64(0), int64(1), True
    for place in range(size):
        member = buffers.members[place]
        key += layout.keys[member]
        cells *= sizes[member]
        have_bitsets &= layout.first_bitset[member] >= 0 and cells <= MAX_MASKS
    # What the cache lacks is listed from the front if bitsets suit it, and from the back if not.
    front, back = int64(0), count
    for place in range(count):
        extra = candidates[place]
        whole = key + layout.keys[extra]
        slot = whole & (len(cache) - 2)
        units = buffers.joint[place] = cache[slot + 1]
        if cache[slot] ^ units == whole:
            continue
        if cells * sizes[extra] > buffers.dense_cells:
            buffers.joint[place] = _sparse_entropy(layout, buffers, size, extra)
            _remember(layout, buffers, whole, buffers.joint[place])
        else:
            few_cells = cells * (sizes[extra] - 1) <= layout.bitset_cells
            if have_bitsets and few_cells and layout.first_bitset[extra] >= 0:
                missing[front] = place
                front += 1
            else:
                back -= 1
                missing[back] = place
    first = int64(0) if front else back
    while first < count and not buffers.halt[0]:
        end, used, limit = first, 0, front if first < front else count
        while end < limit and used <= BATCH_CELLS:
            used += cells * sizes[candidates[missing[end]]]
            end += 1
        if first < front:
            _count_by_bitsets(layout, buffers, size, cells, first, end)
        else:
            _count_by_scan(layout, buffers, size, cells, first, end)
        _take_entropies(layout, buffers, key, cells, first, end)
        first = back if end == front else end


@step
def conditional_entropies(layout: Layout, buffers: CountBuffers, child: int, size: int, count: int) -> None:
    """Sets joint[i] to the child's entropy given the first `size` members and candidates[i]."""
    joint_entropies(layout, buffers, size, count)
    for place in range(count):
        buffers.parents_joint[place] = buffers.joint[place]
    buffers.members[size] = child
    joint_entropies(layout, buffers, size + 1, count)
    for place in range(count):
        buffers.joint[place] -= buffers.parents_joint[place]
