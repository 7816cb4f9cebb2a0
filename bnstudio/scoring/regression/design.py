"""The rows of one family, gathered a chunk at a time for the fits that must visit them."""

from typing import NamedTuple

import numpy as np

from bnstudio.scoring.compiled import Floats, Ints, inlined, step
from bnstudio.scoring.regression.features import KNOTS, OFF_SCALE, Features
from bnstudio.scoring.regression.least_squares import MOST_COLUMNS, Family

CHUNK = 1024  # Records. With more, a chunk's arrays no longer stay in the processor's cache.
STRIDE = CHUNK + 8  # Rows that lie a power of two apart would compete for the same places in that cache.
MOST_MERGED = 4096  # Cells of a family whose equal records are merged.


class Design(NamedTuple):
    """One thread's chunk. `merged` lists one record for each cell of the family that has any cases."""

    values: Floats  # [column, place]. Column 0 is the constant.
    outcomes: Ints
    weights: Floats
    records: Ints
    merged: Ints
    merged_weights: Floats


class Chunk(NamedTuple):
    """Up to a chunk of neighbouring records, of all or of the `merged` ones."""

    start: int
    span: int
    merged: bool


def new_design() -> Design:
    values = np.empty((MOST_COLUMNS + 1, STRIDE))
    values[0] = 1
    outcomes, records = np.zeros((2, CHUNK), dtype=np.int64)
    merged = np.zeros(MOST_MERGED, dtype=np.int64)
    return Design(values, outcomes, np.zeros(CHUNK), records, merged, np.zeros(MOST_MERGED))


@inlined
def cells_of(features: Features, sizes: Ints, family: Family, size: int, child: int) -> int:
    """The cells that the family's records can be merged into, or 0 if they cannot be or are too many."""
    cells = sizes[child] if features.discrete[child] else 0
    for parent in family.parents[:size]:
        cells *= sizes[parent] if features.discrete[parent] else 0
    return cells if cells <= min(MOST_MERGED, 4 * len(features.weights)) else 0


@step
def merge_records(
    features: Features, sizes: Ints, family: Family, size: int, child: int, design: Design
) -> int:
    """Returns how many cells have cases."""
    cells, cell_of = cells_of(features, sizes, family, size, child), design.records
    design.merged_weights[:cells] = 0
    for start in range(0, len(features.weights), CHUNK):
        span, base = np.uint64(min(CHUNK, len(features.weights) - start)), np.uint64(start)
        for place in range(size + 1):
            variable = family.parents[place] if place < size else child
            states, radix = features.states[variable], sizes[variable] if place else 0
            for at in range(span):
                cell_of[at] = cell_of[at] * radix + states[base + at]
        for at in range(span):
            design.merged[np.uint64(cell_of[at])] = base + at
            design.merged_weights[np.uint64(cell_of[at])] += features.weights[base + at]
    count = 0
    for cell in range(cells):
        design.merged[count], design.merged_weights[count] = design.merged[cell], design.merged_weights[cell]
        count += design.merged_weights[cell] > 0
    return count


@step
def load_chunk(
    features: Features, family: Family, size: int, child: int, design: Design, chunk: Chunk
) -> None:
    records, base, span = design.records, np.uint64(chunk.start), np.uint64(chunk.span)
    outcomes, weights = (
        features.targets[child],
        design.merged_weights if chunk.merged else features.weights,
    )
    for at in range(span):
        records[at] = design.merged[base + at] if chunk.merged else chunk.start + np.int64(at)
    for at in range(span):
        outcome = outcomes[np.uint64(records[at])]
        design.outcomes[at] = 0 if outcome == OFF_SCALE else outcome
        design.weights[at] = 0.0 if outcome == OFF_SCALE else weights[base + at]
    column = 1
    for place in range(size):
        parent = family.parents[place]
        own, classes, ordered = design.values[column], features.classes[parent], features.line[parent] >= 0
        if ordered:
            numbers = features.numbers[features.line[parent]]
            for at in range(span):
                own[at] = numbers[np.uint64(records[at])]
            column += 1
        for indicated in range(1, features.straight[parent] + 1 - ordered):
            values, column = design.values[column], column + 1
            for at in range(span):
                values[at] = classes[np.uint64(records[at])] == indicated
        for bend in range(family.bends[place]):
            values, knot, column = design.values[column], KNOTS[bend], column + 1
            for at in range(span):
                values[at] = abs(own[at] - knot)
