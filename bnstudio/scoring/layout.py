"""Lays a dataset out for counting: equal rows merged, a bitset for each state, and a bounded cache."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from llvmlite import binding
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.scoring.cases import Cases, Check
from bnstudio.scoring.compiled import BLOCK_WORDS, Ints, kernel
from bnstudio.scoring.counting import Layout, aligned_zeros, joint_entropies, new_buffers

MAX_BITSET_STATES = 128
MAX_BITSET_BYTES = 1 << 29
MAX_CACHE_SLOTS = 1 << 22  # Of 16 bytes each.
MAX_TERMS = 1 << 17
MERGED_SHARE = 0.75  # Merging equal rows pays if no more than this share is left.
SLICE = 1 << 19  # Records between two looks at the stop flag.


def lay_out(cases: Cases, check: Check) -> Layout:
    dataset, names, sizes, scale = cases.dataset, cases.names, cases.sizes, cases.units_per_bit
    positions = np.array([dataset.index[name] for name in names], dtype=np.int64)
    codes, weights = _merged(dataset, check)
    length = codes.shape[1]
    bits, first_bitset, shifts = _bitsets([codes[position] for position in positions], sizes, weights, check)
    slots = min(MAX_CACHE_SLOTS, 1 << (256 * len(names) ** 2).bit_length() - 1)
    columns = codes.reshape(-1)
    columns.flags.writeable = False
    layout = Layout(
        codes=columns,
        column=positions * length,
        weights=np.empty(0, dtype=np.int64) if weights is None else np.array(weights),
        length=length,
        sizes=sizes,
        bits=bits,
        first_bitset=first_bitset,
        shifts=shifts,
        bitset_cells=_cells_per_scan() * length // (64 * len(shifts)) + 1,
        terms=_terms(np.arange(min(dataset.rows + 1, MAX_TERMS)), scale),
        scale=scale,
        rows_term=0,
        entropy=np.zeros(len(names), dtype=np.int64),
        keys=cases.keys,
        cache=_hash_table(slots, check),
    )
    rows = dataset.rows
    whole = int(layout.terms[rows]) if rows < MAX_TERMS else int(rows * math.log2(rows) * scale + 0.5)
    layout = layout._replace(rows_term=whole)
    buffers, stride = new_buffers(layout, np.zeros(1, dtype=np.int64)), max(1, 32 * SLICE // length)
    for first in range(0, len(names), stride):
        check()
        chosen = np.arange(first, min(first + stride, len(names)))
        buffers.candidates[: len(chosen)] = chosen
        joint_entropies(layout, buffers, 0, len(chosen))
        layout.entropy[chosen] = buffers.joint[: len(chosen)]
    return layout


def _hash_table(slots: int, check: Check) -> Ints:
    """Zeroed a slice at a time. Fetching all its memory at the first random writes would delay a stop."""
    table = np.empty(2 * slots, dtype=np.int64)
    for start in range(0, len(table), SLICE):
        check()
        table[start : start + SLICE] = 0
    return table


def _terms(counts: Ints, scale: float) -> Ints:
    return (counts * np.log2(np.maximum(counts, 1)) * scale + 0.5).astype(np.int64)


@cache
def _cells_per_scan() -> int:
    """How many cells bitsets count in the time of one scan of the records."""
    try:
        return 600 if binding.get_host_cpu_features().get("avx512vpopcntdq") else 160
    except RuntimeError:
        return 160


def _merged(dataset: Dataset, check: Check) -> tuple[NDArray[np.uint8], Ints | None]:
    """The distinct records that have any weight, if they are much fewer than all."""
    weights = dataset.weights
    groups, distinct = _groups(dataset, check)
    if groups is not None:
        examples, totals = np.zeros((2, distinct), dtype=np.int64)
        for start in range(0, dataset.records, SLICE):
            check()
            part = slice(start, start + SLICE)
            examples[groups[part]] = np.arange(start, start + len(groups[part]))
            np.add.at(totals, groups[part], 1 if weights is None else weights[part])
        kept, weights = examples[totals > 0], totals[totals > 0]
    elif weights is not None and np.count_nonzero(weights) <= MERGED_SHARE * len(weights):
        kept, weights = np.flatnonzero(weights), weights[weights > 0]
    else:
        return dataset.codes, weights
    codes = np.empty((len(dataset.codes), len(kept)), dtype=np.uint8)
    for source, target in zip(dataset.codes, codes, strict=True):
        check()
        source.take(kept, out=target, mode="clip")
    return codes, weights


def _groups(dataset: Dataset, check: Check) -> tuple[Ints | None, int]:
    """A number for each record, shared by equal ones, and how many there are; None if too few are equal."""
    most = int(MERGED_SHARE * dataset.records)
    sizes = np.array([len(variable.states) for variable in dataset.variables], dtype=np.int64)
    groups, distinct, first = np.zeros(dataset.records, dtype=np.int64), 1, 0
    while first < len(sizes):
        # As many columns at a time as fit, with the number so far, into one word.
        end = first + int(np.searchsorted(np.log2(sizes[first:]).cumsum(), 62 - math.log2(distinct)))
        seen, distinct = _hash_table(2 << (most + 1).bit_length(), check).reshape(-1, 2), 0
        for start in range(0, dataset.records, SLICE):
            check()
            part = groups[start : start + SLICE]
            distinct = _regroup(dataset.codes, sizes, first, end, start, part, seen, distinct, most)
            if distinct > most:
                return None, 0
        first = end
    return groups, distinct


@kernel
def _regroup(
    codes: NDArray[np.uint8],
    sizes: Ints,
    first: int,
    end: int,
    start: int,
    groups: Ints,
    seen: Ints,
    distinct: int,
    most: int,
) -> int:
    """Splits the groups by some more columns. `seen` is a hash table of (key, group + 1)."""
    for column in range(first, end):
        states, cells = sizes[column], codes[column]
        for record in range(np.uint64(len(groups))):
            groups[record] = groups[record] * states + cells[np.uint64(start) + record]
    for record in range(len(groups)):
        key = groups[record]
        slot = ((key ^ (key >> 31)) * 0x2545F4914F6CDD1D >> 30) & (len(seen) - 1)
        while seen[slot, 1] and seen[slot, 0] != key:
            slot = (slot + 1) & (len(seen) - 1)
        if not seen[slot, 1]:
            distinct += 1
            if distinct > most:
                break
            seen[slot, 0], seen[slot, 1] = key, distinct
        groups[record] = seen[slot, 1] - 1
    return distinct


def _bitsets(
    columns: Sequence[NDArray[np.uint8]], sizes: Ints, weights: Ints | None, check: Check
) -> tuple[Ints, Ints, Ints]:
    """See `Layout`. Variables with few states come first, as far as the memory for bitsets goes."""
    planes: list[tuple[int, slice | Ints, int]] = []  # Shift, records, and how many: at most a slice.
    for start in range(0, len(columns[0]), SLICE):
        check()
        if weights is None:
            planes.append((0, slice(start, start + SLICE), min(SLICE, len(columns[0]) - start)))
            continue
        part = weights[start : start + SLICE]
        for shift in range(int(part.max()).bit_length()):
            having = np.flatnonzero(part & (1 << shift) != 0) + start
            planes.append((shift, having, len(having)))
    spans = [-(-length // 64) for _, _, length in planes]
    words = -(-sum(spans) // BLOCK_WORDS) * BLOCK_WORDS
    by_size = np.argsort(sizes, kind="stable")
    ends = 1 + sizes[by_size].cumsum()
    fitting = (sizes[by_size] <= MAX_BITSET_STATES) & (8 * words * ends <= MAX_BITSET_BYTES)
    first_bitset = np.full(len(sizes), -1, dtype=np.int64)
    first_bitset[by_size[fitting]] = (ends - sizes[by_size])[fitting]
    bits, shifts = aligned_zeros(words * int(ends[fitting].max(initial=1))), aligned_zeros(words)
    grid, word = bits.view(np.uint8).reshape(-1, 8 * words), 0
    states = np.arange(MAX_BITSET_STATES, dtype=np.uint8)[:, None]
    for (shift, chosen, length), span in zip(planes, spans, strict=True):
        shifts[word : word + span] = shift
        place = slice(8 * word, 8 * word + -(-length // 8))
        grid[0, place] = np.packbits(np.ones(length, dtype=np.bool_))
        for column, first, size in zip(columns, first_bitset.tolist(), sizes.tolist(), strict=True):
            if first >= 0:
                check()
                grid[first : first + size, place] = np.packbits(column[chosen] == states[:size], axis=1)
        word += span
    return bits, first_bitset, shifts
