"""The compiled search for one node's parents: a beam search, then hill climbing.

The beam grows sets from the required parents, as K2 does with a beam of one (Cooper and Herskovits, 1992).
Its best set, and each given start, is then improved by adding, dropping or exchanging a parent. Every set met
on the way is kept, so the nearest rivals come for free.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64
from numpy.typing import NDArray

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.scoring.compiled import Floats, Ints, inlined, kernel, new_record, step
from bnstudio.scoring.query import NO_PARENT, Query, bound_extensions, price_extensions, price_members

BEAM = 3  # Sets of each size that are grown further. Time rises in proportion, and misses fall.
MOST_KEPT = 6
MOST_SETS = 4096  # Looking a set up takes time in proportion, and no search has come near it.
WIDTH = MAX_PARENTS + 1
SLACK = 64.0  # Bits. An extra parent that is sure to lose more than this is not even worth showing.
NOISE = 1e-7  # Bits. A smaller difference is rounding.
NONE, UNKNOWN = -1, -2


class Target(NamedTuple):
    """The node whose parents are sought. `keep` is how many extensions of each set are kept.

    An extension that loses more than `within` bits may be passed over.

    With `screen`, only the leading sets try every variable; the others try those that have paid somewhere.
    """

    child: int
    limit: int
    keep: int
    within: float
    screen: bool
    required: NDArray[np.bool_]
    allowed: NDArray[np.bool_]


class Visited(NamedTuple):
    """The sets met so far, each sorted and padded with NO_PARENT, and scratch space."""

    state: Any  # How many `sets` there are, and the `steps_left` before the search pauses.
    sets: Ints
    size: Ints
    key: Ints
    dl: Floats
    grown: Ints  # The places of a set's best extensions, padded with NONE; UNKNOWN until they are found.
    screened: Ints  # Whether those came from the promising variables only.
    promising: Ints
    beams: Ints
    variable_keys: Ints


def new_visited(variable_keys: Ints) -> Visited:
    def ints(*shape: int) -> Ints:
        return np.empty(shape, dtype=np.int64)

    return Visited(
        state=new_record(sets=int, steps_left=int),
        sets=ints(MOST_SETS, WIDTH),
        size=ints(MOST_SETS),
        key=ints(MOST_SETS),
        dl=np.empty(MOST_SETS),
        grown=ints(MOST_SETS, MOST_KEPT),
        screened=ints(MOST_SETS),
        promising=ints(len(variable_keys)),
        beams=ints(2, BEAM),
        variable_keys=variable_keys,
    )


@inlined
def _afford(visited: Visited, steps: int) -> bool:
    """False once the search has had to pause; its results are then void."""
    visited.state.steps_left -= steps
    return visited.state.steps_left >= 0


@step
def _load(query: Query, visited: Visited, base: int, dropped: int) -> int:
    """Makes the members a visited set, less the parent at one place or NONE. Returns how many they are."""
    size = 0
    for place in range(visited.size[base]):
        if place != dropped:
            query.members[size] = visited.sets[base, place]
            size += 1
    return size


@step
def _visit(query: Query, visited: Visited, size: int, extra: int, dl: float) -> int:
    """The place of the set of the members and any extra. When there is no room, that of the first set."""
    count, key = visited.state.sets, visited.variable_keys[extra] if extra != NO_PARENT else 0
    for place in range(size):
        key += visited.variable_keys[query.members[place]]
    for place in range(count):
        if visited.key[place] == key:
            return place
    if count == MOST_SETS:
        return 0
    new, whole = visited.sets[count], size + (extra != NO_PARENT)
    for place in range(WIDTH):
        new[place] = query.members[place] if place < size else extra if place == size else NO_PARENT
        while 0 < place < whole and new[place - 1] > new[place]:
            new[place - 1], new[place] = new[place], new[place - 1]
            place -= 1
    visited.size[count], visited.key[count], visited.dl[count] = whole, key, dl
    visited.grown[count, 0] = UNKNOWN
    visited.state.sets += 1
    return count


@step
def _visit_members(query: Query, target: Target, visited: Visited, size: int) -> int:
    return _visit(query, visited, size, int64(NO_PARENT), price_members(query, target.child, size))


@step
def _beats(visited: Visited, one: int, other: int) -> bool:
    """Ties go to fewer parents, then to earlier names. Anything beats NONE."""
    if other < 0 or abs(visited.dl[one] - visited.dl[other]) > NOISE:
        return other < 0 or visited.dl[one] < visited.dl[other]
    if visited.size[one] != visited.size[other]:
        return visited.size[one] < visited.size[other]
    for place in range(visited.size[one]):
        if visited.sets[one, place] != visited.sets[other, place]:
            return visited.sets[one, place] < visited.sets[other, place]
    return False


@inlined
def _hopeful_extras(query: Query, target: Target, visited: Visited, base: int, screened: bool) -> int:
    """Asks about the parents that might be added to a set without a great loss. Returns how many."""
    extras, size, member, count = query.extras, _load(query, visited, base, int64(NONE)), 0, int64(0)
    for extra in range(len(target.allowed) if size < target.limit else 0):
        if member < size and visited.sets[base, member] == extra:
            member += 1
        elif target.allowed[extra] and (visited.promising[extra] or not screened):
            extras[count] = extra
            count += 1
    bound_extensions(query, target.child, size, count, size)
    hopeful = int64(0)
    for place in range(count):
        extras[hopeful] = extras[place]
        hopeful += query.floor[place] < visited.dl[base] + SLACK and query.most_gain[place] > -SLACK
    return hopeful


@step
def _grow(query: Query, target: Target, visited: Visited, base: int, leading: bool) -> None:
    """Visits the best ways to add one parent to a set."""
    screened = target.screen and not leading
    if visited.grown[base, 0] != UNKNOWN and (screened or not visited.screened[base]):
        return
    visited.screened[base] = screened
    size, count = visited.size[base], _hopeful_extras(query, target, visited, base, screened)
    count *= _afford(visited, count)
    price_extensions(query, target.child, size, count, visited.dl[base] + target.within, target.keep)
    for place in range(count):
        visited.promising[query.extras[place]] |= query.dl[place] < visited.dl[base]
    for rank in range(MOST_KEPT):
        best, lowest = NONE, np.inf
        for place in range(count if rank < target.keep else 0):
            if query.dl[place] < lowest - NOISE:
                best, lowest = place, query.dl[place]
        visited.grown[base, rank] = NONE
        if best != NONE:
            visited.grown[base, rank] = _visit(query, visited, size, query.extras[best], lowest)
            query.dl[best] = np.inf


@step
def _widen(visited: Visited, beam: Ints, entry: int) -> None:
    """Puts a set in its place in a ranked beam, unless it is there already."""
    for rank in range(BEAM):
        if entry < 0 or entry == beam[rank]:
            return
        if _beats(visited, entry, beam[rank]):
            entry, beam[rank] = beam[rank], entry


@inlined
def _beam_search(query: Query, target: Target, visited: Visited) -> int:
    """The best set that growing the first one leads to."""
    beam, wider, best = visited.beams[0], visited.beams[1], int64(0)
    beam[:] = NONE
    beam[0] = 0
    while beam[0] >= 0:
        best = beam[0] if _beats(visited, beam[0], best) else best
        wider[:] = NONE
        for base in beam:
            if base >= 0:
                _grow(query, target, visited, base, base == beam[0])
                for larger in visited.grown[base]:
                    if larger >= 0 and visited.dl[larger] < visited.dl[base] - NOISE:
                        _widen(visited, wider, larger)
        beam, wider = wider, beam
    return best


@inlined
def _climb(query: Query, target: Target, visited: Visited, here: int) -> None:
    """A set beyond the limit on parents shrinks first, whatever that costs."""
    while True:
        best = int64(NONE) if visited.size[here] > target.limit else here
        for dropped in range(NONE, visited.size[here]):
            base = here
            if dropped != NONE:
                if target.required[visited.sets[here, dropped]]:
                    continue
                if not _afford(visited, 1):
                    return
                base = _visit_members(query, target, visited, _load(query, visited, here, dropped))
                best = base if _beats(visited, base, best) else best
            _grow(query, target, visited, base, dropped == NONE)
            if visited.grown[base, 0] >= 0 and _beats(visited, visited.grown[base, 0], best):
                best = visited.grown[base, 0]
        if best in (NONE, here) or (
            visited.size[here] <= target.limit and visited.dl[best] > visited.dl[here] - NOISE
        ):
            return
        here = best


@inlined
def _best_pair(query: Query, target: Target, visited: Visited) -> int:
    """Two parents can matter together though neither does alone, which no growing would find."""
    best, lowest, size = int64(0), visited.dl[0], _load(query, visited, int64(0), int64(NONE))
    allowed, required = target.allowed, target.required
    for one in range(len(allowed) if size + 2 <= target.limit else 0):
        query.members[size], count = one, int64(0)
        for other in range(one + 1, len(allowed) if allowed[one] and not required[one] else 0):
            query.extras[count] = other
            count += allowed[other] and not required[other]
        count *= _afford(visited, count)
        price_extensions(query, target.child, size + 1, count, lowest, int64(1))
        for place in range(count):
            if query.dl[place] < lowest - NOISE:
                lowest = query.dl[place]
                best = _visit(query, visited, size + 1, query.extras[place], lowest)
    return best


@kernel
def search_parents(query: Query, target: Target, visited: Visited, starts: Ints, pairs: bool) -> int:
    """The place of the best set, or NONE if the search ran out of steps.

    The first start is the required parents alone. Of the others, only allowed and required parents count.
    """
    visited.state.sets = 0
    visited.promising[:] = 0
    for start in starts:
        size = int64(0)
        for parent in range(len(target.allowed)):
            wanted = target.required[parent]
            for given in start:
                wanted |= given == parent and target.allowed[parent]
            if wanted and size < WIDTH:
                query.members[size] = parent
                size += 1
        if not _afford(visited, 1):
            return NONE
        _visit_members(query, target, visited, size)
    given_sets = visited.state.sets

    best = _beam_search(query, target, visited)
    pair = _best_pair(query, target, visited) if pairs else best
    for turn in range(-1, given_sets):
        _climb(query, target, visited, best if turn < 0 else pair if turn == 0 else turn)
    for place in range(visited.state.sets):
        if visited.size[place] <= target.limit and _beats(visited, place, best):
            best = place
    return best if visited.state.steps_left >= 0 else NONE
