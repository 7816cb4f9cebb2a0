"""How compiled searches ask for prices and bounds, and how compiled codes answer.

A search fills in `members` and `extras`, and so names a batch of families: the first `size` members together
with each of the first `count` extras in turn. It then calls `price_extensions` or `bound_extensions`, which
put the question to every code of the score. They reach the codes by address, so that a search is compiled
once, whatever the score, and a code only when it is used.

A code's two `entry` functions take (its state, the query, child, size, count, kept). For each family that it
can describe, `price` calls `offer_price` and `bound` calls `offer_bound`. Both may pass over a family whose
`naming_bits` are infinite. `price` adds to `work[0]` roughly the nanoseconds that it needs with nothing
cached, so that a search which counts work ends alike on any machine.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from bnstudio.model.limits import MAX_PARENTS, MAX_TABLE_CELLS
from bnstudio.scoring.compiled import Floats, Ints, call_entry, inlined, kernel, step

NO_PARENT = -1  # Pads lists of parents. As the only extra of no members, it asks about the node alone.


class ArcPrices(NamedTuple):
    """The bits that it takes to name a parent."""

    usual: float
    surcharges: Floats  # [child, parent], beyond the usual price. Empty if there are none.
    lowest: Floats  # For each child, the price of its cheapest arc,
    rebates: Floats  # and the sum of its arcs' negative prices.


class Query(NamedTuple):
    """One thread's question, and the answers to it: one for each extra."""

    members: Ints
    extras: Ints
    # From `price_extensions`. The dl is infinite if no code can describe the family within the limits.
    dl: Floats
    model_units: Floats  # The dl again, as model less saved in whole units: sums of these are exact.
    saved_units: Ints
    # From `bound_extensions`. Both also hold for every family with these parents and more.
    floor: Floats  # The dl is no lower.
    most_gain: Floats  # Dropping one of the parents, not among the `kept`, raises the dl by no more.
    work: Ints  # The codes add to work[0].
    halt: Ints  # Once halt[0] is set, answers come at once and are void.
    # The rest is not for searches.
    ceiling: Floats
    wanted: Ints
    most_saved: Floats  # Bits. Set by a code that knows what the parents' states can tell at best.
    naming_bits: Floats
    naming_units: Floats
    sizes: Ints
    units_per_bit: float
    arcs: ArcPrices
    price_entries: Ints
    bound_entries: Ints
    states: Ints
    address: int


@inlined
def offer_price(query: Query, place: int, parameter_bits: float, parameter_units: float, saved: int) -> None:
    """The cheapest code's offer stands. `parameter_units` is a whole number, and `saved` is in units."""
    dl = query.naming_bits[place] + parameter_bits - saved / query.units_per_bit
    if dl < query.dl[place]:
        query.dl[place], query.saved_units[place] = dl, saved
        query.model_units[place] = query.naming_units[place] + parameter_units


@inlined
def offer_bound(query: Query, place: int, floor: float, most_gain: float) -> None:
    """Both leave the naming of parents aside. A code that knows no bound offers -inf and inf."""
    query.floor[place] = min(query.floor[place], query.naming_bits[place] + floor)
    query.most_gain[place] = max(query.most_gain[place], most_gain)


@inlined
def _name_parents(query: Query, child: int, size: int, count: int) -> None:
    arcs, scale, uneven = query.arcs, query.units_per_bit, len(query.arcs.surcharges) > 0
    cells, shared_bits, shared_units = float(query.sizes[child]), 0.0, 0.0
    for place in range(size):
        cells *= query.sizes[query.members[place]]
        if uneven:
            shared_bits += arcs.surcharges[child, query.members[place]]
            shared_units += np.rint(arcs.surcharges[child, query.members[place]] * scale)
    usual_units = np.rint(arcs.usual * scale)
    for place in range(np.uint64(count)):
        extra, bits, units = query.extras[place], 0.0, 0.0
        if extra != NO_PARENT:
            bits, units = (size + 1) * arcs.usual, (size + 1) * usual_units
            if uneven:
                bits += shared_bits + arcs.surcharges[child, extra]
                units += shared_units + np.rint(arcs.surcharges[child, extra] * scale)
            if size >= MAX_PARENTS or cells * query.sizes[extra] > MAX_TABLE_CELLS:
                bits = np.inf
        query.naming_bits[place], query.naming_units[place] = bits, units


@step
def price_extensions(query: Query, child: int, size: int, count: int, ceiling: float, wanted: int) -> None:
    """Sets `dl`, `model_units` and `saved_units`. With an infinite ceiling they are exact.

    A finite one says that the caller needs only the best `wanted` families below it. A code may then pass
    over those that it expects not to be among them, and their answers are too high.
    """
    query.ceiling[0], query.wanted[0] = ceiling, wanted
    _name_parents(query, child, size, count)
    for place in range(np.uint64(count)):
        query.dl[place] = query.most_saved[place] = np.inf
    for code in range(len(query.states) if count else 0):
        call_entry(query.price_entries[code], query.states[code], query.address, child, size, count, size)


@step
def bound_extensions(query: Query, child: int, size: int, count: int, kept: int) -> None:
    """Sets `floor` and `most_gain`, without the rows. The first `kept` members are never dropped."""
    _name_parents(query, child, size, count)
    for place in range(np.uint64(count)):
        query.floor[place], query.most_gain[place] = np.inf, -np.inf
    for code in range(len(query.states) if count else 0):
        call_entry(query.bound_entries[code], query.states[code], query.address, child, size, count, kept)
    for place in range(np.uint64(count)):
        query.floor[place] += query.arcs.rebates[child]
        query.most_gain[place] -= query.arcs.lowest[child]


@inlined
def price_members(query: Query, child: int, size: int) -> float:
    """The dl with just the members as parents. The other answers are at place 0."""
    query.extras[0] = query.members[size - 1] if size else NO_PARENT
    price_extensions(query, child, max(0, size - 1), int64(1), np.inf, int64(1))
    return query.dl[0]


@kernel
def answer_families(
    query: Query, children: Ints, sets: Ints, floors: bool, ceiling: float, answers: Floats
) -> None:
    """The dl, or its floor, for each child with its row of parents.

    Neighbouring rows that differ only in their last parent are asked about together.
    """
    members, first = query.members, 0
    while first < len(sets):
        size, count = int64(-1), int64(0)
        for parent in sets[first]:
            if parent != NO_PARENT:
                size += 1
                members[size] = parent
        while first + count < len(sets) and count < len(query.extras) and (size >= 0 or count == 0):
            seen, last, alike = 0, NO_PARENT, children[first + count] == children[first]
            for parent in sets[first + count]:
                if parent != NO_PARENT:
                    alike = alike and (seen >= size or members[seen] == parent)
                    seen, last = seen + 1, parent
            if not alike or seen != size + 1:
                break
            query.extras[count] = last
            count += 1
        size = max(0, size)
        if floors:
            bound_extensions(query, children[first], size, count, size)
        else:
            price_extensions(query, children[first], size, count, ceiling, count)
        for place in range(count):
            answers[first + place] = query.floor[place] if floors else query.dl[place]
        first += count
