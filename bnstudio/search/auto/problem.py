"""The score and the knowledge as compiled code needs them.

A node's cost is its dl in the whole units of `Records`, less a constant: the entropy that its parents
leave, plus the model bits beyond those of its required parents. Equivalent networks cost exactly the same.
Required parents are implied throughout; "parents" means the others.
"""

from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS, MAX_TABLE_CELLS
from bnstudio.scoring.compiled import inlined, kernel
from bnstudio.scoring.counting import Ints, Records, Workspace, conditional_entropies
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints

Shorts = NDArray[np.int16]

WIDEST = 16  # Learned parents of one node.
NEVER = 1 << 62  # Above any cost.


class Problem(NamedTuple):
    optional: NDArray[np.bool_]  # [child, parent]
    required: Ints  # [child, place], padded with -1.
    room: Ints  # How many more parents each node may have.
    entropy: Ints
    parent_cost: int
    parameter_cost: int
    most_cells: int
    cell_work: int  # See `table_work`.


def problem_of(scorer: Scorer, constraints: Constraints, max_parents: int | None) -> Problem:
    records, entropy = scorer.layout()
    counts = constraints.required.sum(axis=0)
    required = np.full((len(counts), counts.max() + 1), -1, dtype=np.int64)
    for child in np.flatnonzero(counts):
        required[child, : counts[child]] = np.flatnonzero(constraints.required[:, child])
    limit = MAX_PARENTS if max_parents is None else min(max_parents, MAX_PARENTS)
    optional = (constraints.allowed & ~constraints.required).T & ~constraints.precedes
    optional &= (entropy > 0) & (entropy > 0)[:, None]
    return Problem(
        optional=np.ascontiguousarray(optional),
        required=required,
        room=np.clip(limit - counts, 0, WIDEST).astype(np.int64),
        entropy=entropy,
        parent_cost=round(scorer.parent_bits * records.scale),
        # No parent saves more than 8 bits a row, so any higher price has the same effect.
        parameter_cost=round(min(scorer.parameter_bits, 9 * scorer.rows) * records.scale),
        # No larger table pays for itself unless parameters cost less than a bit.
        most_cells=min(MAX_TABLE_CELLS, max(1 << 16, 32 * scorer.rows)),
        cell_work=6 + scorer.rows // 800,
    )


def relative_dl(scorer: Scorer, problem: Problem, learned: Shorts, costs: Ints) -> float:
    """Of the network with these parents and costs. The rounding of prices to whole units is undone."""
    sizes = np.append(scorer.sizes, 1)  # For the padding.
    fixed = (scorer.sizes - 1) * sizes[problem.required].prod(axis=1)
    parameters, parents = fixed * sizes[learned].prod(axis=1), int(np.count_nonzero(learned >= 0))
    model = parents * problem.parent_cost + int((parameters - fixed).sum()) * problem.parameter_cost
    saved = (int(problem.entropy.sum()) - int(costs.sum()) + model) / scorer.layout()[0].scale
    parents += int(np.count_nonzero(problem.required >= 0))
    return float(parents * scorer.parent_bits + int(parameters.sum()) * scorer.parameter_bits - saved)


@inlined
def table_work(problem: Problem, cells: int) -> int:
    """Roughly the nanoseconds that it takes to count a table. It is worked out from sizes alone, so that a
    search ends alike on any machine and with any cache."""
    return 60 + min(cells, 600) * problem.cell_work + cells


@kernel
def price_extensions(
    records: Records, space: Workspace, problem: Problem, child: int, parents: Shorts, ceiling: int
) -> tuple[int, int, int]:
    """The cost of these parents (-1 is padding), the number of one-parent extensions, and the work done.

    Leaves each extension's new parent in `space.candidates` and its cost in `space.joint`, except those that
    can beat neither these parents nor the ceiling.
    """
    sizes, members, size, cells = records.sizes, space.members, int64(0), 1
    while problem.required[child, size] >= 0:
        members[size] = problem.required[child, size]
        cells *= sizes[members[size]]
        size += 1
    required, required_cells = size, cells
    for parent in parents:
        if parent >= 0:
            members[size] = parent
            cells *= sizes[parent]
            size += 1
    left = problem.entropy[child]
    if size:
        last = space.candidates[0] = members[size - 1]
        conditional_entropies(records, space, child, size - 1, int64(1))
        members[size - 1], left = last, space.joint[0]
    row_cost = problem.parameter_cost * (sizes[child] - 1)
    model = (size - required) * problem.parent_cost + row_cost * (cells - required_cells)
    count, work = int64(0), 1000
    for extra in range(len(sizes) if size - required < problem.room[child] else 0):
        if not problem.optional[child, extra]:
            continue
        useful = cells * sizes[extra] * sizes[child] <= problem.most_cells
        # A parent saves no more than its own entropy, nor than what is left of the child's.
        added = problem.parent_cost + float(problem.parameter_cost) * (sizes[child] - 1) * cells * (
            sizes[extra] - 1
        )
        useful &= added < min(left, problem.entropy[extra], ceiling - model)
        for place in range(size):
            useful &= members[place] != extra
        if useful:
            space.candidates[count] = extra
            count += 1
            work += table_work(problem, cells * sizes[child] * (sizes[extra] - 1))
    conditional_entropies(records, space, child, size, count)
    for place in range(count):
        extra_rows = cells * (sizes[space.candidates[place]] - 1)
        space.joint[place] += model + problem.parent_cost + row_cost * extra_rows
    return model + left, count, work
