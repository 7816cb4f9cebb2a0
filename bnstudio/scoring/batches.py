"""Scoring for long jobs: never more than a few milliseconds between two chances to stop."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_TABLE_CELLS
from bnstudio.scoring.scorer import Floats, Scorer

WORK_PER_BATCH = 20_000_000  # Rows counted and cells summed.


def entropies(scorer: Scorer) -> Floats:
    """`scorer.entropy_bits`, from the layout for counting, which saves another pass over the rows."""
    records, units = scorer.layout()
    return units / records.scale


def families_in_batches(
    scorer: Scorer, child: int, parent_sets: NDArray[np.integer], on_batch: Callable[[int], None]
) -> Floats:
    """`scorer.families`, telling `on_batch` after each batch how many it held. That may raise to stop."""
    cells = np.append(scorer.sizes, 1.0)[parent_sets].prod(axis=1) * scorer.sizes[child]
    work = scorer.layout()[0].length + 4 * np.minimum(cells, MAX_TABLE_CELLS)
    batch_of = np.cumsum(work) // WORK_PER_BATCH
    dl, first = np.empty(len(parent_sets)), 0
    while first < len(dl):
        end = int(batch_of.searchsorted(batch_of[first], side="right"))
        dl[first:end] = scorer.families(child, parent_sets[first:end])
        on_batch(end - first)
        first = end
    return dl
