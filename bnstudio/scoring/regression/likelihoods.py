"""The log-likelihoods of the two logit models, with their derivatives, one chunk of rows at a time.

Each adds to `gradient` and to the lower triangle of `curvature`, which is minus the Hessian, and returns the
chunk's log-likelihood in nats.
"""

import math
from typing import NamedTuple

import numpy as np

from bnstudio.scoring.compiled import Floats, inlined, step, vectorised
from bnstudio.scoring.maths import dot, exp, log
from bnstudio.scoring.regression.design import STRIDE, Design
from bnstudio.scoring.regression.features import MOST_CLASSES, MOST_LEVELS
from bnstudio.scoring.regression.least_squares import MOST_COLUMNS

MOST_PARAMETERS = MOST_COLUMNS + MOST_LEVELS
LARGEST_LOGIT = 150.0  # Keeps every product of odds finite.
HUGE = 1e150


class Fit(NamedTuple):
    """One thread's parameters, the derivatives there, and scratch arrays."""

    parameters: Floats
    gradient: Floats
    curvature: Floats
    step: Floats
    totals: Floats  # The cases of each outcome.
    chances: Floats  # [outcome, place]
    scratch: Floats  # [anything, place]


def new_fit() -> Fit:
    parameters, gradient, step, totals = np.zeros((4, MOST_PARAMETERS))
    curvature = np.empty((MOST_PARAMETERS, MOST_PARAMETERS))
    chances, scratch = np.empty((MOST_CLASSES, STRIDE)), np.empty((6, STRIDE))
    return Fit(parameters, gradient, curvature, step, totals, chances, scratch)


@inlined
def _fill_logits(design: Design, first: int, slopes: Floats, span: int, logits: Floats) -> None:
    """`slopes` go with the columns from `first` on."""
    for at in range(np.uint64(span)):
        logits[at] = 0.0
    for place, slope in enumerate(slopes):
        values = design.values[first + place]
        for at in range(np.uint64(span)):
            logits[at] += slope * values[at]
    for at in range(np.uint64(span)):
        logits[at] = max(-LARGEST_LOGIT, min(LARGEST_LOGIT, logits[at]))


@inlined
def _fill_products(a: Floats, b: Floats, span: int, products: Floats) -> None:
    for at in range(np.uint64(span)):
        products[at] = a[at] * b[at]


@vectorised
def add_multinomial(design: Design, span: int, columns: int, classes: int, fit: Fit) -> float:
    """Each class but the first has a run of `columns` parameters, of which the first is its intercept."""
    weights, outcomes, length, total = design.weights, design.outcomes, np.uint64(span), 0.0
    sums, own, weighted = fit.scratch[0], fit.scratch[1], fit.scratch[2]
    for at in range(length):
        sums[at] = 1.0
    for a in range(1, classes):
        odds = fit.chances[a]
        _fill_logits(design, 0, fit.parameters[(a - 1) * columns : a * columns], span, odds)
        for at in range(length):
            total += weights[at] * odds[at] * (outcomes[at] == a)
            odds[at] = exp(odds[at])
            sums[at] += odds[at]
    for at in range(length):
        total -= weights[at] * log(sums[at])
    for a in range(1, classes):
        chances, row = fit.chances[a], (a - 1) * columns
        for at in range(length):
            chances[at] /= sums[at]
            own[at] = weights[at] * ((outcomes[at] == a) - chances[at])
        for j in range(columns):
            fit.gradient[row + j] += dot(own, design.values[j], span)
        for b in range(1, a + 1):
            others, column, same = fit.chances[b], (b - 1) * columns, 1.0 * (a == b)
            for at in range(length):
                own[at] = weights[at] * chances[at] * (same - others[at])
            for j in range(columns):
                _fill_products(own, design.values[j], span, weighted)
                for k in range(j + 1):
                    product = dot(weighted, design.values[k], span)
                    fit.curvature[row + j, column + k] += product
                    if a != b and j != k:
                        fit.curvature[row + k, column + j] += product
    return total


@vectorised
def add_ordinal(design: Design, span: int, columns: int, levels: int, fit: Fit) -> float:
    """The parameters are the thresholds t between the levels, and then the slopes, which give the logit e.

    With the logistic function F, level y has the chance F(t[y] − e) − F(t[y − 1] − e). That is the product of
    F(t[y] − e), 1 − F(t[y − 1] − e) and 1 − exp(t[y − 1] − t[y]). The last is left to `add_level_widths`.
    """
    weights, outcomes, length, cuts, total = design.weights, design.outcomes, np.uint64(span), levels - 1, 0.0
    odds, above, below, weighted = fit.scratch[0], fit.scratch[1], fit.scratch[2], fit.scratch[3]
    upper, lower, by_level = fit.scratch[4], fit.scratch[5], fit.chances
    by_level[0, 0], by_level[0, levels] = HUGE, 0.0
    for cut in range(cuts):
        by_level[0, cut + 1] = math.exp(-fit.parameters[cut])
    _fill_logits(design, 1, fit.parameters[cuts : cuts + columns - 1], span, odds)
    for at in range(length):
        above[at], below[at] = by_level[0, np.uint64(outcomes[at] + 1)], by_level[0, np.uint64(outcomes[at])]
    for at in range(length):
        rising = exp(odds[at])
        not_above, not_below = 1 / (1 + rising * above[at]), rising * below[at] / (1 + rising * below[at])
        total += weights[at] * log(not_above * not_below)
        above[at], below[at] = weights[at] * (1 - not_above), weights[at] * (1 - not_below)
        upper[at], lower[at] = above[at] * not_above, below[at] * not_below
    for j in range(-1, columns):  # The gradient, the thresholds' own curvature, then theirs with each slope.
        highs, lows, values = by_level[1], by_level[2], design.values[max(0, j)]
        highs[:levels] = lows[:levels] = 0.0
        high, low = (above, below) if j < 0 else (upper, lower)
        for at in range(length):
            highs[np.uint64(outcomes[at])] += high[at] * values[at]
            lows[np.uint64(outcomes[at])] += low[at] * values[at]
        for cut in range(cuts):
            if j < 0:
                fit.gradient[cut] += highs[cut] - lows[cut + 1]
            elif j == 0:
                fit.curvature[cut, cut] += highs[cut] + lows[cut + 1]
            else:
                fit.curvature[cuts + j - 1, cut] -= highs[cut] + lows[cut + 1]
    for at in range(length):
        below[at] -= above[at]
        upper[at] += lower[at]
    for j in range(1, columns):
        fit.gradient[cuts + j - 1] += dot(below, design.values[j], span)
        _fill_products(upper, design.values[j], span, weighted)
        for k in range(1, j + 1):
            fit.curvature[cuts + j - 1, cuts + k - 1] += dot(weighted, design.values[k], span)
    return total


@step
def add_level_widths(levels: int, fit: Fit) -> float:
    """The ordinal likelihood's part that rests on the thresholds alone; -inf if they are out of order."""
    total = 0.0
    for level in range(1, levels - 1):
        width, cases = fit.parameters[level] - fit.parameters[level - 1], fit.totals[level]
        if width <= 0:
            return -np.inf
        share = -math.expm1(-width)
        slope = cases * (1 - share) / share
        total += cases * math.log(share)
        fit.gradient[level] += slope
        fit.gradient[level - 1] -= slope
        fit.curvature[level, level] += slope / share
        fit.curvature[level - 1, level - 1] += slope / share
        fit.curvature[level, level - 1] -= slope / share
    return total
