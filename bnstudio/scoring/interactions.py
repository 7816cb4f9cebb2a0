"""Pairs of parents that pay together though neither pays alone, as in an exclusive or.

Only a table can describe these, and one count of three variables prices each of them given the other two.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Ints, atomic_min, inlined, kernel
from bnstudio.scoring.counting import joint_entropies
from bnstudio.scoring.table_kernels import TableState, table_price, table_work

PARTNER_BITS = 16


class _Shared(NamedTuple):
    unpaid: NDArray[np.bool_]  # [child, parent]
    pair_entropies: Ints
    # [child, parent]: minus the bits saved, and in the low bits the best second parent. 0 if none pays.
    found: Ints
    parent_units: int
    most_cells: int


class InteractionScan:
    """`count_pairs` must have been called for every variable before `scan` is."""

    def __init__(
        self, states: Sequence[TableState], unpaid: NDArray[np.bool_], parent_bits: float, most_cells: int
    ) -> None:
        self._states = states
        unpaid = unpaid & (states[0].layout.entropy > 0) & states[0].describes[:, None]
        entropies, found = np.zeros((2, *unpaid.shape), dtype=np.int64)
        self._shared = _Shared(
            unpaid, entropies, found, round(parent_bits * states[0].layout.scale), most_cells
        )

    def count_pairs(self, thread: int, first: int) -> None:
        """Of this variable with each later one."""
        state, entropies = self._states[thread], self._shared.pair_entropies
        buffers, others = state.buffers, len(entropies) - first - 1
        buffers.members[0], buffers.candidates[:others] = first, np.arange(first + 1, len(entropies))
        joint_entropies(state.layout, buffers, 1, others)
        entropies[first, first + 1 :] = entropies[first + 1 :, first] = buffers.joint[:others]

    def scan(self, thread: int, nodes: Ints) -> int:
        """Tries the first node with every two of the others, and returns the work done."""
        return _scan(self._states[thread], self._shared, nodes)

    def take_best(self) -> dict[int, tuple[int, int]]:
        """Each node's best pair that has not been taken yet."""
        found = self._shared.found
        children = np.flatnonzero(found.any(axis=1))
        firsts = found[children].argmin(axis=1)
        seconds = found[children, firsts] & ((1 << PARTNER_BITS) - 1)
        found[children, firsts] = 0
        return dict(zip(children.tolist(), zip(firsts.tolist(), seconds.tolist(), strict=True), strict=True))


@inlined
def _added_units(state: TableState, shared: _Shared, child: int, one: int, two: int) -> float:
    """What a pair adds to the model, or infinity if it is not of the kind sought or cannot pay."""
    if not (shared.unpaid[child, one] and shared.unpaid[child, two]):
        return np.inf
    sizes = state.layout.sizes
    added = 2 * shared.parent_units + table_price(
        state.parameter_units, sizes[child], sizes[one] * sizes[two] - 1
    )
    return added if added < state.layout.entropy[child] else np.inf


@kernel
def _scan(state: TableState, shared: _Shared, nodes: Ints) -> int:
    layout, buffers, sizes, a, work = state.layout, state.buffers, state.layout.sizes, nodes[0], 0
    for second in range(1, len(nodes) if not buffers.halt[0] else 0):
        b, count = nodes[second], int64(0)
        for c in nodes[second + 1 :]:
            hopeful = sizes[a] * sizes[b] * sizes[c] <= shared.most_cells and (
                _added_units(state, shared, a, b, c) < np.inf
                or _added_units(state, shared, b, a, c) < np.inf
                or _added_units(state, shared, c, a, b) < np.inf
            )
            if hopeful:
                buffers.candidates[count] = c
                count += 1
                work += table_work(state, sizes[a] * sizes[b] * (sizes[c] - 1))
        buffers.members[0], buffers.members[1] = a, b
        joint_entropies(layout, buffers, int64(2), count)
        if buffers.halt[0]:
            break
        for place in range(count):
            c = buffers.candidates[place]
            for child, one, two in ((a, b, c), (b, a, c), (c, a, b)):
                saved = layout.entropy[child] + shared.pair_entropies[one, two] - buffers.joint[place]
                gain = saved - _added_units(state, shared, child, one, two)
                if gain > 0:
                    atomic_min(
                        shared.found[child], one, -(int(gain / layout.scale) + 1 << PARTNER_BITS) + two
                    )
    return work
