"""The compiled part of the regression code: which families to fit, their prices, and bounds."""

import math
from typing import NamedTuple

import numpy as np
from numba import int64

from bnstudio.scoring.compiled import Floats, Ints, Pointer, entry, inlined, pasted
from bnstudio.scoring.query import NO_PARENT, Query, offer_bound, offer_price
from bnstudio.scoring.regression.features import GAUSSIAN, MULTINOMIAL, NO_MODEL
from bnstudio.scoring.regression.least_squares import (
    CURVE,
    SHAPE_BITS,
    Family,
    Responses,
    Screen,
    choose_bends,
    log_determinant,
    screen_features,
)
from bnstudio.scoring.regression.logit import Logit, fit_logit, fit_work
from bnstudio.scoring.regression.moments import Moments

MOST_SLOPES = 120  # Of a multinomial model. The time of a fit grows with their cube.
# How far above its least-squares estimate a gain may turn out, as a factor and in bits. More misses fewer
# families that pay, and spends more time on fitting those that do not.
GAUSSIAN_MARGIN, LOGIT_MARGIN = (1.05, 1.0), (1.25, 2.0)
MORE_GAUSSIAN = 2  # These fits are so quick that it pays to make this many times what a search asks for.


class RegressionState(NamedTuple):
    moments: Moments
    family: Family
    screen: Screen
    logit: Logit
    own_bits: Floats  # What each variable pays with no parents.
    slope_bits: float
    estimates: Floats
    keys: Ints
    cache: Ints  # Pairs of (key XOR saving, saving), as in `counting`.
    refit: Ints  # While refit[0] is set, `logit.fit` is left with the parameters that were priced.


class _Price(NamedTuple):
    slopes: int
    shaped: int  # Parents with bends.
    saved: int  # In units.


@inlined
def _responses(state: RegressionState, child: int) -> Responses:
    nominal = state.logit.features.model[child] == MULTINOMIAL
    return Responses(state.moments.first[child], state.logit.features.outcomes[child] - 1 if nominal else 1)


@inlined
def _net_bits(state: RegressionState, query: Query, price: _Price) -> float:
    return price.slopes * state.slope_bits + price.shaped * SHAPE_BITS - price.saved / query.units_per_bit


@inlined
def _load(query: Query, family: Family, size: int, extra: int) -> int:
    """The members and any extra, sorted, so that a price does not depend on how it was asked for."""
    whole = size + (extra != NO_PARENT)
    for place in range(whole):
        parent = query.members[place] if place < size else extra
        while place and family.parents[place - 1] > parent:
            family.parents[place] = family.parents[place - 1]
            place -= 1
        family.parents[place] = parent
    return whole


@inlined
def _counted(state: RegressionState, child: int, size: int, saved: int) -> _Price:
    columns, shaped = int64(0), int64(0)
    for place in range(size):
        columns += state.moments.straight[state.family.parents[place]] + state.family.bends[place]
        shaped += state.family.bends[place] > 0
    return _Price(columns * _responses(state, child).number, shaped, saved)


@pasted
def _fitted(state: RegressionState, query: Query, child: int, size: int) -> _Price:
    family, cache, key = state.family, state.cache, state.keys[child] * 0x2545F4914F6CDD1D
    for place in range(size):
        key += state.keys[family.parents[place]] * (2 * family.bends[place] + 1)
    query.work[0] += fit_work(state.logit, family, size, child)
    slot = key & (len(cache) - 2)
    saved = cache[slot + 1]
    if state.refit[0] or cache[slot] ^ saved != key:
        saved = int(fit_logit(state.logit, family, size, child) * query.units_per_bit)
        if not query.halt[0]:
            cache[slot], cache[slot + 1] = key ^ saved, saved
    return _counted(state, child, size, saved)


@pasted
def _price_family(state: RegressionState, query: Query, child: int, size: int) -> _Price:
    """Of the family in hand, which is left with the bends that the price is for."""
    moments, family, responses = state.moments, state.family, _responses(state, child)
    if size == 0:
        return _Price(int64(0), int64(0), int64(0))
    saved = choose_bends(moments, family, size, responses, state.slope_bits * responses.number)
    price, scale = _counted(state, child, size, int64(0)), query.units_per_bit
    query.work[0] += 200 + 40 * size * size + 10 * price.slopes**2
    if state.logit.features.model[child] == GAUSSIAN:
        # Nothing saves more than the column takes at its own resolution.
        most = state.logit.features.entropy_bits[child]
        units = int(min(saved, most) * scale)
        if not price.shaped and saved < most:  # As a difference, so that equivalent networks tie exactly.
            units = int(moments.rows / 2 * log_determinant(moments, family, size, int64(-1)) * scale)
            units -= int(moments.rows / 2 * log_determinant(moments, family, size, child) * scale)
        return _Price(price.slopes, price.shaped, max(0, units))
    if responses.number > 1 and price.slopes > MOST_SLOPES:
        family.bends[:size] = 0
    chosen = _counted(state, child, size, int64(0))
    # A logit is curved itself, so the bends that least squares chose must prove their worth.
    shaped = chosen.shaped
    for turn in range((3 if state.refit[0] else 2) if shaped else 1):
        price = _fitted(state, query, child, size)
        better = turn != 1 or _net_bits(state, query, price) <= _net_bits(state, query, chosen)
        chosen = price if better else chosen
        for place in range(size if shaped else 0):
            if turn == 0:
                family.set_aside[place], family.bends[place] = family.bends[place], 0
            elif not better:
                family.bends[place] = family.set_aside[place]
    return chosen


@inlined
def _least_slopes(state: RegressionState, query: Query, child: int, size: int, extra: int) -> int:
    """With no bends; -1 if they are more than the child's model may have."""
    columns, each = (
        state.moments.straight[extra] if extra != NO_PARENT else 0,
        _responses(state, child).number,
    )
    for place in range(size):
        columns += state.moments.straight[query.members[place]]
    return -1 if each > 1 and columns * each > MOST_SLOPES else columns * each


@inlined
def _could_win(state: RegressionState, query: Query, child: int, size: int, place: int) -> bool:
    """False if the extension is sure to beat neither the ceiling nor its present offer.

    Where the states decide all features, no regression fits better than the table does.
    """
    features, extra = state.logit.features, query.extras[place]
    slopes, most = _least_slopes(state, query, child, size, extra), features.entropy_bits[child]
    discrete = features.discrete[child] and extra != NO_PARENT and features.discrete[extra]
    for member in range(size):
        discrete &= features.discrete[query.members[member]]
    most = min(most, query.most_saved[place]) if discrete else most
    least = query.naming_bits[place] + state.own_bits[child] + slopes * state.slope_bits - most
    return slopes >= 0 and least < min(query.dl[place], query.ceiling[0])


@pasted
def _estimate(state: RegressionState, query: Query, child: int, size: int, count: int, own: _Price) -> None:
    """Sets each finite estimate to a hopeful dl: the members' `own`, less a gain by least squares."""
    moments, explained, responses = state.moments, state.screen.explained, _responses(state, child)
    base = state.own_bits[child] + _net_bits(state, query, own)
    screen_features(moments, state.family, size, responses, state.screen)
    factor, bits = GAUSSIAN_MARGIN if state.logit.features.model[child] == GAUSSIAN else LOGIT_MARGIN
    for place in range(count):
        if state.estimates[place] == np.inf:
            continue
        first, share, best = moments.first[query.extras[place]], 0.0, np.inf
        straight = moments.straight[query.extras[place]]
        for taken in range(moments.first[query.extras[place] + 1] - first + 1):
            share += explained[first + taken - 1] if taken else 0.0
            if taken - straight in (0, 1, CURVE):
                gain = -math.log2(max(1e-9, 1 - share)) if share > 0.01 else share * 1.45
                price = taken * responses.number * state.slope_bits + (taken > straight) * SHAPE_BITS
                best = min(best, price - factor * moments.rows / 2 * gain)
        state.estimates[place] = query.naming_bits[place] + base + best - bits
    query.work[0] += len(explained) * (2 + size) + 15 * count


@inlined
def _next_to_fit(state: RegressionState, query: Query, count: int) -> int:
    """The place of the most hopeful extension that could beat the ceiling and its present offer, or -1."""
    chosen, lowest = -1, query.ceiling[0]
    for place in range(count):
        if state.estimates[place] < min(lowest, query.dl[place]):
            chosen, lowest = place, state.estimates[place]
    if chosen >= 0:
        state.estimates[chosen] = np.inf
    return chosen


@entry
def price(
    own: Pointer[RegressionState], asked: Pointer[Query], child: int, size: int, count: int, _: int
) -> None:
    state, query = own[0], asked[0]
    scale, hurried, possible = query.units_per_bit, query.ceiling[0] < np.inf, False
    for place in range(count if state.logit.features.model[child] != NO_MODEL else 0):
        state.estimates[place] = 0.0 if _could_win(state, query, child, size, place) else np.inf
        possible |= state.estimates[place] < np.inf
    # In a hurry, the members alone are fitted first, and then only the most hopeful extensions.
    wanted = query.wanted[0] * (MORE_GAUSSIAN if state.logit.features.model[child] == GAUSSIAN else 1)
    for turn in range(-1 if hurried else 0, min(count, wanted) if hurried else count):
        place = _next_to_fit(state, query, count) if hurried and turn >= 0 else max(0, turn)
        if not possible or place < 0 or query.halt[0]:
            return
        if not hurried and state.estimates[place] == np.inf:
            continue
        whole = _load(query, state.family, size, query.extras[place] if turn >= 0 else NO_PARENT)
        fitted = _price_family(state, query, child, whole)
        if turn < 0:
            _estimate(state, query, child, size, count, fitted)
            continue
        shapes = fitted.shaped * SHAPE_BITS
        bits = state.own_bits[child] + fitted.slopes * state.slope_bits + shapes
        units = np.rint(state.own_bits[child] * scale) + fitted.slopes * np.rint(state.slope_bits * scale)
        offer_price(query, place, bits, units + shapes * scale, fitted.saved)


@entry
def bound(
    own: Pointer[RegressionState], asked: Pointer[Query], child: int, size: int, count: int, _: int
) -> None:
    """No fit saves more than the child's entropy. But a parent may add more than its own entropy."""
    state, query = own[0], asked[0]
    features = state.logit.features
    for place in range(count if features.model[child] != NO_MODEL else 0):
        extra = query.extras[place]
        slopes = _least_slopes(state, query, child, size, extra)
        if slopes >= 0:
            floor = state.own_bits[child] + slopes * state.slope_bits - features.entropy_bits[child]
            offer_bound(
                query, place, floor, 0.0 if extra != NO_PARENT and not features.straight[extra] else np.inf
            )
