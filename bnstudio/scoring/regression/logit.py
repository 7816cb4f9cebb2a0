"""Fits the multinomial and the ordinal logit by Newton's method.

Where the parents decide the child, the likeliest slopes are infinite. So a slope b costs b² / (2 SPREAD²)
nats more, which keeps it finite and comes off the bits saved.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64

from bnstudio.scoring.compiled import (
    Floats,
    Ints,
    Pinned,
    Pointer,
    call_entry,
    entry,
    entry_address,
    inlined,
    pasted,
    step,
)
from bnstudio.scoring.maths import LN_2, dot
from bnstudio.scoring.regression.design import (
    CHUNK,
    Chunk,
    Design,
    cells_of,
    load_chunk,
    merge_records,
)
from bnstudio.scoring.regression.features import OFF_SCALE, ORDINAL, Features
from bnstudio.scoring.regression.least_squares import Family
from bnstudio.scoring.regression.likelihoods import Fit, add_level_widths, add_multinomial, add_ordinal

SPREAD = 5.0  # On the scale of logits. Less would charge strong effects more.
# Nats left to gain, for each record and at most. That last gain is predicted, and right to about 0.001.
CONVERGED, MOST_LEFT = 5e-6, 0.1
MOST_PASSES = 60
USUAL_PASSES = 5
# With many records, a fit to this share of them comes first, and leaves about two passes over all.
REHEARSED_SHARE, LEAST_REHEARSED, LEAST_OF_EACH = 1 / 10, 300, 8


class Logit(NamedTuple):
    """All that one thread needs."""

    features: Features
    totals: Floats  # [variable, outcome]: its cases.
    sizes: Ints
    design: Design
    fit: Fit
    halt: Ints
    # How `maximise` is called, and its answer. Linked in directly, it would be compiled again in each caller.
    call: Ints
    reached: Floats


class _Shape(NamedTuple):
    ordinal: bool
    outcomes: int
    columns: int  # Of the design, with the constant.
    parameters: int


@inlined
def _shape_of(features: Features, family: Family, size: int, child: int) -> _Shape:
    ordinal, outcomes, columns = features.model[child] == ORDINAL, features.outcomes[child], int64(1)
    for place in range(size):
        columns += features.straight[family.parents[place]] + family.bends[place]
    return _Shape(ordinal, outcomes, columns, outcomes + columns - 2 if ordinal else (outcomes - 1) * columns)


@inlined
def fit_work(logit: Logit, family: Family, size: int, child: int) -> int:
    """Roughly the nanoseconds that `fit_logit` takes."""
    ordinal, outcomes, columns, parameters = _shape_of(logit.features, family, size, child)
    records, cells = len(logit.features.weights), cells_of(logit.features, logit.sizes, family, size, child)
    blocks = 1 if ordinal else outcomes * (outcomes - 1) // 2
    each = (5 + 2 * columns if ordinal else 2 * outcomes + columns) + blocks * columns * (columns + 3) // 20
    visited = 50 + (min(cells, records) if cells else records)
    passes = 3 if not cells and REHEARSED_SHARE * records >= LEAST_REHEARSED else USUAL_PASSES
    return (2 * records if cells else 0) + passes * (visited * each + parameters**3 // 10)


@inlined
def _cases(fit: Fit, shape: _Shape) -> float:
    cases = 0.0
    for outcome in range(shape.outcomes):
        cases += fit.totals[outcome]
    return cases


@inlined
def _alone(fit: Fit, shape: _Shape) -> float:
    """The log-likelihood without parents."""
    cases, total = _cases(fit, shape), 0.0
    for outcome in range(shape.outcomes):
        total += fit.totals[outcome] * math.log(fit.totals[outcome] / cases)
    return total


@inlined
def _start(fit: Fit, shape: _Shape) -> None:
    """Sets the parameters to the best fit without parents."""
    cases, so_far = _cases(fit, shape), fit.totals[0]
    fit.parameters[: shape.parameters] = 0.0
    for outcome in range(1, shape.outcomes):
        if shape.ordinal:
            fit.parameters[outcome - 1] = math.log(so_far / (cases - so_far))
        else:
            fit.parameters[(outcome - 1) * shape.columns] = math.log(fit.totals[outcome] / fit.totals[0])
        so_far += fit.totals[outcome]


@inlined
def _begin_pass(fit: Fit, shape: _Shape) -> float:
    """Resets the derivatives to those of the slopes' cost, and returns minus that."""
    total = 0.0
    for at in range(shape.parameters):
        is_slope = at >= shape.outcomes - 1 if shape.ordinal else at % shape.columns > 0
        stiffness = is_slope / SPREAD**2
        fit.curvature[at, :at] = 0.0
        fit.curvature[at, at], fit.gradient[at] = stiffness, -stiffness * fit.parameters[at]
        total -= stiffness * fit.parameters[at] ** 2 / 2
    return total


@step
def _newton_step(fit: Fit, count: int) -> float:
    """Solves for `step` by Cholesky's method, in place. Returns the gain that the step promises."""
    factor, solution = fit.curvature, fit.step
    for row in range(count):
        own = factor[row]
        for column in range(row):
            own[column] = (own[column] - dot(own, factor[column], column)) / factor[column, column]
        own[row] = math.sqrt(max(1e-12, own[row] - dot(own, own, row)))
        solution[row] = (fit.gradient[row] - dot(own, solution, row)) / own[row]
    gain = dot(solution, solution, count) / 2
    for row in range(count - 1, -1, -1):
        solution[row] /= factor[row, row]
        for column in range(row):
            solution[column] -= factor[row, column] * solution[row]
    return gain


@pasted
def _newton(logit: Logit, family: Family, size: int, child: int, records: int, merged: int) -> float:
    """Improves the parameters on the first so many records. Returns the penalised log-likelihood."""
    features, design, fit = logit.features, logit.design, logit.fit
    shape, best, promised, span = _shape_of(features, family, size, child), -np.inf, 0.0, int64(0)
    for turn in range(MOST_PASSES):
        reached = _begin_pass(fit, shape) + (add_level_widths(shape.outcomes, fit) if shape.ordinal else 0.0)
        for start in range(0, records if reached > -np.inf else 0, CHUNK):
            if logit.halt[0]:
                return best
            if turn == 0 or records > CHUNK:
                span = min(CHUNK, records - start)
                load_chunk(features, family, size, child, design, Chunk(start, span, merged > 0))
            if shape.ordinal:
                reached += add_ordinal(design, span, shape.columns, shape.outcomes, fit)
            else:
                reached += add_multinomial(design, span, shape.columns, shape.outcomes, fit)
        overshot = not reached >= best
        if not overshot:
            best, promised = reached, _newton_step(fit, shape.parameters)
        for at in range(shape.parameters):
            fit.step[at] *= 0.5 if overshot else 1.0
            fit.parameters[at] += -fit.step[at] if overshot else fit.step[at]
        if promised < min(MOST_LEFT, CONVERGED * records):
            return best + promised
    return best


@entry
def maximise(
    own: Pointer[Logit], family: Pointer[Family], size: int, child: int, records: int, merged: int
) -> None:
    own[0].reached[0] = _newton(own[0], family[0], size, child, records, merged)


def wire(logit: Logit, family: Family) -> object:
    """Makes `logit` ready to fit this thread's family. It stays so while the returned object lives."""
    pinned = Pinned().hold(logit), Pinned().hold(family)
    logit.call[:] = entry_address(maximise, logit, family), pinned[0].address, pinned[1].address
    return pinned


@inlined
def _maximise(logit: Logit, size: int, child: int, records: int, merged: int) -> float:
    call_entry(logit.call[0], logit.call[1], logit.call[2], size, child, records, merged)
    return logit.reached[0]


@inlined
def _can_rehearse(logit: Logit, child: int, records: int) -> bool:
    """Whether the first so many records hold enough of each outcome. Leaves those counts in `fit.totals`."""
    features, totals = logit.features, logit.fit.totals
    outcomes, enough = features.targets[child], records >= LEAST_REHEARSED
    totals[: OFF_SCALE + 1 if enough else 0] = 0.0
    for record in range(np.uint64(records if enough else 0)):
        totals[outcomes[record]] += features.weights[record]
    for outcome in range(features.outcomes[child]):
        enough &= totals[outcome] >= LEAST_OF_EACH
    return enough


@step
def fit_logit(logit: Logit, family: Family, size: int, child: int) -> float:
    """The bits that the parents save, with their `bends`. The parameters are left in `logit.fit`."""
    features, fit = logit.features, logit.fit
    shape, merged = _shape_of(features, family, size, child), int64(0)
    if cells_of(features, logit.sizes, family, size, child):
        merged = merge_records(features, logit.sizes, family, size, child, logit.design)
    records = merged if merged else len(features.weights)
    rehearsed = not merged and _can_rehearse(logit, child, int(REHEARSED_SHARE * records))
    if rehearsed:
        _start(fit, shape)
        _maximise(logit, size, child, int(REHEARSED_SHARE * records), merged)
    for outcome in range(shape.outcomes):
        fit.totals[outcome] = logit.totals[child, outcome]
    if not rehearsed:
        _start(fit, shape)
    return max(0.0, _maximise(logit, size, child, records, merged) - _alone(fit, shape)) / LN_2
