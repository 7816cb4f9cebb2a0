"""Least squares on the covariances: the Gaussian model itself, and a quick guide to the others.

The responses are a run of the child's own features. What a fit saves is N / 2 × log2(variance / residual
variance), summed over them.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.scoring.compiled import Floats, Ints, inlined, step, vectorised
from bnstudio.scoring.regression.features import KNOTS, MOST_CLASSES
from bnstudio.scoring.regression.moments import DEGENERATE, Moments

CURVE = len(KNOTS)
SHAPE_BITS = 2.0  # To say that a parent is bent or curved, beyond the price of those coefficients.
MOST_STRAIGHT = 192  # The limit on a table's cells keeps every family below this.
MOST_COLUMNS = MOST_STRAIGHT + CURVE * MAX_PARENTS + MOST_CLASSES


class Family(NamedTuple):
    """One thread's family in hand: sorted `parents`, with the number of `bends` that each is given."""

    parents: Ints
    bends: Ints
    set_aside: Ints  # Room for `bends`, while others are tried.
    columns: Ints  # The features in `matrix`.
    matrix: Floats
    trial: Floats


class Responses(NamedTuple):
    first: int
    number: int


def new_family() -> Family:
    parents, bends, set_aside = np.zeros((3, MAX_PARENTS + 1), dtype=np.int64)
    columns = np.zeros(MOST_COLUMNS, dtype=np.int64)
    return Family(
        parents, bends, set_aside, columns, np.empty(MOST_COLUMNS**2), np.empty((CURVE + MOST_CLASSES) ** 2)
    )


@inlined
def _append(columns: Ints, count: int, first: int, end: int) -> int:
    for feature in range(first, end):
        columns[count] = feature
        count += 1
    return count


@inlined
def _gather(moments: Moments, family: Family, width: int) -> None:
    for row in range(np.uint64(width)):
        source, at = np.uint64(family.columns[row]), row * np.uint64(width)
        for column in range(np.uint64(width)):
            family.matrix[at + column] = moments.covariances[source, np.uint64(family.columns[column])]


@step
def _eliminate(matrix: Floats, width: int, pivot: int, first: int) -> float:
    """Regresses the columns from `first` on upon the pivot, in place. Returns the pivot's variance."""
    at = np.uint64(pivot * width)
    variance = matrix[at + np.uint64(pivot)]
    if variance <= DEGENERATE:
        return DEGENERATE
    for row in range(first, width):
        if row != pivot:
            start, slope = np.uint64(row * width), matrix[at + np.uint64(row)] / variance
            for column in range(np.uint64(first), np.uint64(width)):
                matrix[start + column] -= slope * matrix[at + column]
    return variance


@inlined
def _log_residuals(matrix: Floats, width: int, responses: int) -> float:
    """The responses are the last columns."""
    product = 1.0
    for column in range(width - responses, width):
        product *= max(DEGENERATE, matrix[column * (width + 1)])
    return math.log2(product)


@step
def _best_shape(
    family: Family, width: int, first: int, bends: int, responses: int, half_rows: float, price: float
) -> tuple[float, int]:
    """The net gain of the better of a parent's bend and its curve, and how many bends that is."""
    trial, size = family.trial, bends + responses
    for row in range(size):
        source = first + row if row < bends else width - size + row
        for column in range(size):
            trial[row * size + column] = family.matrix[
                source * width + (first + column if column < bends else width - size + column)
            ]
    before, best, chosen = _log_residuals(trial, size, responses), 0.0, 0
    for taken in range(1, bends + 1):
        _eliminate(trial, size, taken - 1, taken)
        if taken in (1, CURVE):
            saved = half_rows * (before - _log_residuals(trial, size, responses))
            if saved - taken * price - SHAPE_BITS > best:
                best, chosen = saved - taken * price - SHAPE_BITS, taken
    return best, chosen


@step
def choose_bends(moments: Moments, family: Family, size: int, responses: Responses, price: float) -> float:
    """Sets `bends`, giving one parent after another the shape that gains most at this price for each bend.

    Returns the bits that the fit then saves.
    """
    first, straight, parents, count = moments.first, moments.straight, family.parents[:size], int64(0)
    for parent in parents:
        count = _append(family.columns, count, first[parent], first[parent] + straight[parent])
    fixed = count
    for parent in parents:
        count = _append(family.columns, count, first[parent] + straight[parent], first[parent + 1])
    width = _append(family.columns, count, responses.first, responses.first + responses.number)
    _gather(moments, family, width)
    for pivot in range(fixed):
        _eliminate(family.matrix, width, pivot, pivot + 1)
    family.bends[:size] = 0
    while True:
        best, chosen, chosen_at, shape, at = 0.0, -1, 0, 0, fixed
        for place, parent in enumerate(parents):
            bends = first[parent + 1] - first[parent] - straight[parent]
            if bends and not family.bends[place]:
                gain, taken = _best_shape(family, width, at, bends, responses.number, moments.rows / 2, price)
                if gain > best:
                    best, chosen, chosen_at, shape = gain, place, at, taken
            at += bends
        if chosen < 0:
            return -moments.rows / 2 * _log_residuals(family.matrix, width, responses.number)
        family.bends[chosen] = shape
        for pivot in range(chosen_at, chosen_at + shape):
            _eliminate(family.matrix, width, pivot, fixed)


@step
def log_determinant(moments: Moments, family: Family, size: int, child: int) -> float:
    """Of the straight features of the parents, and of the child unless that is -1.

    It is worked out in the order of the variables, so one set has one value, whichever of them is the child.
    """
    first, straight, width, total = moments.first, moments.straight, int64(0), 0.0
    for place in range(size + 1):
        if child >= 0 and (place == size or child < family.parents[place]):
            width, child = _append(family.columns, width, first[child], first[child] + straight[child]), -1
        if place < size:
            parent = family.parents[place]
            width = _append(family.columns, width, first[parent], first[parent] + straight[parent])
    _gather(moments, family, width)
    for pivot in range(width):
        total += math.log2(_eliminate(family.matrix, width, pivot, pivot + 1))
    return total


class Screen(NamedTuple):
    """One thread's arrays for `screen_features`. Each row has a place for every feature."""

    factors: Floats
    variance: Floats
    partial: Floats
    explained: Floats


def new_screen(features: int) -> Screen:
    return Screen(np.empty((MOST_COLUMNS, features)), *np.empty((3, features)))


@inlined
def _residual_row(moments: Moments, factors: Floats, rank: int, feature: int, row: Floats) -> None:
    """The feature's covariance with every other, given the first `rank` factors."""
    source = moments.covariances[feature]
    for other in range(np.uint64(len(row))):
        row[other] = source[other]
    for earlier in range(rank):
        factor = factors[earlier]
        loading = factor[feature]
        for other in range(np.uint64(len(row))):
            row[other] -= loading * factor[other]


@vectorised
def screen_features(
    moments: Moments, family: Family, size: int, responses: Responses, screen: Screen
) -> None:
    """Sets `explained`: the share of the responses' residuals that each feature would explain."""
    variance, partial, explained, rank = screen.variance, screen.partial, screen.explained, int64(0)
    count = np.uint64(len(variance))
    for feature in range(count):
        variance[feature], explained[feature] = 1.0, 0.0
    for place in range(size):
        first = moments.first[family.parents[place]]
        for pivot in range(first, first + moments.straight[family.parents[place]] + family.bends[place]):
            factor = screen.factors[rank]
            _residual_row(moments, screen.factors, rank, pivot, factor)
            if factor[pivot] > DEGENERATE:
                scale, rank = 1 / math.sqrt(factor[pivot]), rank + 1
                for feature in range(count):
                    factor[feature] *= scale
                    variance[feature] -= factor[feature] ** 2
    for response in range(responses.first, responses.first + responses.number):
        _residual_row(moments, screen.factors, rank, response, partial)
        left = max(DEGENERATE, partial[response])
        for feature in range(count):
            explained[feature] += partial[feature] ** 2 / (max(DEGENERATE, variance[feature]) * left)
