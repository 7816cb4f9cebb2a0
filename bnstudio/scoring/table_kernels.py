"""The compiled part of the table code: prices from counted entropies, and bounds from single ones."""

from typing import NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Ints, Pointer, entry, inlined
from bnstudio.scoring.counting import CountBuffers, Layout, conditional_entropies, new_buffers
from bnstudio.scoring.query import NO_PARENT, Query, offer_bound, offer_price
from bnstudio.scoring.rates import table_price as plain_table_price

table_price = inlined(plain_table_price)


class TableState(NamedTuple):
    layout: Layout
    buffers: CountBuffers
    describes: NDArray[np.bool_]  # Which variables may be the child.
    places: Ints  # Where in the query each counted candidate came from.
    parameter_bits: float
    parameter_units: float
    cell_work: int


def new_state(
    layout: Layout, describes: NDArray[np.bool_], rows: int, parameter_bits: float, halt: Ints
) -> TableState:
    # No parent saves more than 8 bits a row, so any higher price has the same effect.
    units = float(round(min(parameter_bits, 9 * rows) * layout.scale))
    places = np.zeros(len(layout.sizes) + 1, dtype=np.int64)
    return TableState(
        layout, new_buffers(layout, halt), describes, places, parameter_bits, units, cell_work(rows)
    )


def cell_work(rows: int) -> int:
    """Roughly the nanoseconds that it takes to count one cell by bitsets."""
    return 6 + rows // 800


@inlined
def table_work(state: TableState, cells: int) -> int:
    """Past 600 cells, a scan of the rows takes over from the bitsets."""
    return 60 + min(cells, 600) * state.cell_work + cells


@entry
def price(own: Pointer[TableState], asked: Pointer[Query], child: int, size: int, count: int, _: int) -> None:
    state, query = own[0], asked[0]
    layout, buffers, states = state.layout, state.buffers, state.layout.sizes[child]
    if not state.describes[child]:
        return
    if query.extras[0] == NO_PARENT:
        bits, units = (
            table_price(state.parameter_bits, states, 1),
            table_price(state.parameter_units, states, 1),
        )
        offer_price(query, 0, bits, units, 0)
        return
    configurations, wanted, entropy = 1.0, int64(0), layout.entropy[child] / layout.scale
    for place in range(size):
        configurations *= layout.sizes[query.members[place]]
    for place in range(count):
        bits = table_price(state.parameter_bits, states, configurations * layout.sizes[query.extras[place]])
        if query.naming_bits[place] + bits - entropy < query.ceiling[0]:
            buffers.candidates[wanted], state.places[wanted] = query.extras[place], place
            wanted += 1
    if wanted == 0:
        return
    for place in range(size):
        buffers.members[place] = query.members[place]
    conditional_entropies(layout, buffers, child, size, wanted)
    for counted in range(wanted):
        extra_states = layout.sizes[buffers.candidates[counted]]
        bits = table_price(state.parameter_bits, states, configurations * extra_states)
        units = table_price(state.parameter_units, states, configurations * extra_states)
        offer_price(query, state.places[counted], bits, units, layout.entropy[child] - buffers.joint[counted])
        query.most_saved[state.places[counted]] = entropy - buffers.joint[counted] / layout.scale
        query.work[0] += table_work(state, int(configurations) * states * (extra_states - 1))


@entry
def bound(
    own: Pointer[TableState], asked: Pointer[Query], child: int, size: int, count: int, kept: int
) -> None:
    """Parents save no more than the child's entropy, and each of them no more than its own."""
    state, query = own[0], asked[0]
    sizes, entropy, per_unit = state.layout.sizes, state.layout.entropy, 1 / state.layout.scale
    shared, each, states, most_saved = 1.0, state.parameter_bits, sizes[child], entropy[child] * per_unit
    for place in range(size):
        shared *= sizes[query.members[place]]
    for place in range(np.uint64(count if state.describes[child] else 0)):
        extra, configurations, most_gain = query.extras[place], shared, np.inf
        if extra != NO_PARENT:
            configurations *= sizes[np.uint64(extra)]
            most_gain = entropy[np.uint64(extra)] * per_unit - table_price(
                each, states, configurations - shared
            )
        for member in range(kept, size):
            parent = query.members[member]
            added = table_price(each, states, configurations - configurations / sizes[parent])
            most_gain = min(most_gain, entropy[parent] * per_unit - added)
        offer_bound(query, place, table_price(each, states, configurations) - most_saved, most_gain)
