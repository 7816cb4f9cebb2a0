"""Each variable as the numbers that a regression uses, and the model by which it is regressed itself.

As a parent, a variable has straight features, which every fit uses, and may have bends, which a fit takes up
only where they pay:

    categories     an indicator for each state but the commonest
    scale          its level, standardised; bends |level − knot|
    measurement    its normal score; bends |score − knot|

A state that is off the scale, such as a gap, has the number 0 and an indicator.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import LimitError
from bnstudio.scoring.cases import Cases, Check
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.distinct import distinct_cases, shuffled
from bnstudio.scoring.maths import fill_normal_quantiles

Bytes = NDArray[np.uint8]

NO_MODEL, GAUSSIAN, ORDINAL, MULTINOMIAL = range(4)
KNOTS = (0.0, -0.8, 0.8)  # In standard deviations. One knot makes a bend, and all three a curve.
MOST_CLASSES = 24  # Rarer states share the last class. More would slow the fits, and could seldom pay.
MOST_OUTCOMES = 12  # Likewise, for the child of a multinomial model, whose time grows with their square.
MOST_LEVELS = 24  # Of an ordinal model. Grouping to so many loses under 1% of what a parent tells.
OFF_SCALE = 255
# A measurement with more of its cases at one value is too far from a bell curve, and is coded by its order.
LARGEST_TIE = 0.2
MAX_FEATURES = 8000  # Their covariances then take 512 MB.


class Features(NamedTuple):
    """Over the distinct records, shuffled so that any run of them is a fair sample.

    Variable v has the features from first[v] to first[v + 1], the straight ones first.
    """

    weights: Floats
    states: Bytes  # [variable, record]
    classes: Bytes  # [variable, record]: which indicator is set, from 1; 0 if none is.
    numbers: NDArray[np.float32]  # [line[variable], record]
    targets: Bytes  # [variable, record]: the class or level that its logit predicts.
    line: Ints  # -1 for categories.
    first: Ints
    straight: Ints  # How many straight features each variable has.
    model: Ints
    outcomes: Ints  # How many classes or levels its model tells apart.
    discrete: NDArray[np.bool_]  # Whether its state decides all its features.
    entropy_bits: Floats  # What its column takes with no parents.


def shuffled_cases(cases: Cases, check: Check) -> Dataset:
    return shuffled(distinct_cases(cases.dataset, True, check), check)


def features_of(cases: Cases, check: Check) -> Features:
    data = cases.derived(shuffled_cases, check)
    count, lines = len(data.names), len(data.quantities)
    assert data.weights is not None
    features = Features(
        weights=data.weights.astype(np.float64),
        states=data.codes,
        classes=np.zeros((count, data.records), dtype=np.uint8),
        numbers=np.zeros((lines, data.records), dtype=np.float32),
        targets=np.zeros((count, data.records), dtype=np.uint8),
        line=np.full(count, -1, dtype=np.int64),
        first=np.zeros(count + 1, dtype=np.int64),
        straight=np.zeros(count, dtype=np.int64),
        model=np.zeros(count, dtype=np.int64),
        outcomes=np.zeros(count, dtype=np.int64),
        discrete=np.array([data.kind_of(name) != "measurement" for name in data.names]),
        entropy_bits=np.zeros(count),
    )
    for variable in range(count):
        check()
        _fill_in(features, data, variable)
    if features.first[-1] > MAX_FEATURES:
        raise LimitError(
            f"The table is too wide for the adaptive score: its columns make {features.first[-1]:,} "
            f"effects, and the limit is {MAX_FEATURES:,}. Leave out columns, or use the paper's score."
        )
    return features


def _fill_in(features: Features, data: Dataset, variable: int) -> None:
    name, weights, states = data.names[variable], features.weights, data.codes[variable]
    ranks = data.quantities[name].ranks() if name in data.quantities else np.full(data.records, -1, np.int32)
    on_scale, labels = ranks >= 0, data.variables[variable].states
    by_state = np.bincount(states, weights * ~on_scale, len(labels))
    by_rank = np.bincount(ranks[on_scale], weights[on_scale]).astype(np.float64)
    seen = np.concatenate((by_state[by_state > 0], by_rank))
    features.entropy_bits[variable] = (seen * np.log2(data.rows / seen)).sum()

    # Commonest first. On a scale, class 0 is left for the records that are on it.
    order = sorted(np.flatnonzero(by_state).tolist(), key=lambda state: (-by_state[state], labels[state]))
    class_of = np.zeros(len(labels), dtype=np.uint8)
    class_of[order] = np.minimum(np.arange(len(order)) + (len(by_rank) > 0), MOST_CLASSES - 1)
    features.classes[variable] = class_of[states] * ~on_scale
    indicators, bends = int(class_of.max()), 0
    if len(by_rank) > 1:
        line = features.line[variable] = features.line.max() + 1
        measured = not features.discrete[variable]
        numbers = _normal_scores(by_rank) if measured else _standardised_levels(by_rank)
        features.numbers[line] = np.append(numbers, 0).astype(np.float32)[ranks]
        levels = _grouped(by_rank) if measured or len(by_rank) > MOST_LEVELS else np.arange(len(by_rank))
        features.targets[variable] = np.append(levels, OFF_SCALE).astype(np.uint8)[ranks]
        bell_shaped = measured and not indicators and by_rank.max() <= LARGEST_TIE * data.rows
        features.model[variable] = GAUSSIAN if bell_shaped else ORDINAL
        features.outcomes[variable] = levels[-1] + 1
        bends = 0 if len(by_rank) < 3 else 1 if len(by_rank) < 5 else len(KNOTS)
    elif indicators:
        features.model[variable], features.outcomes[variable] = (
            MULTINOMIAL,
            min(indicators + 1, MOST_OUTCOMES),
        )
        features.targets[variable] = np.minimum(features.classes[variable], MOST_OUTCOMES - 1)
    features.straight[variable] = (len(by_rank) > 1) + indicators
    features.first[variable + 1] = features.first[variable] + features.straight[variable] + bends


def normal_cuts(counts: Floats) -> Floats:
    """The points that cut a standard normal distribution into parts in proportion to the counts."""
    cuts = counts.cumsum()[:-1] / counts.sum()
    fill_normal_quantiles(cuts)
    return cuts


def _normal_scores(counts: Floats) -> Floats:
    """The mean of each of those parts, so that ties share one score and an outlier is merely the largest."""
    density = np.exp(-(normal_cuts(counts) ** 2) / 2) / math.sqrt(2 * math.pi)
    return -np.diff(density, prepend=0, append=0) * counts.sum() / counts


def _standardised_levels(counts: Floats) -> Floats:
    centred = np.arange(len(counts)) - np.average(np.arange(len(counts)), weights=counts)
    return centred / math.sqrt(np.average(centred**2, weights=counts))


def _grouped(counts: Floats) -> Ints:
    """A level for each rank, by the quantile of its middle. So no lone outlier has a level to itself."""
    groups = ((counts.cumsum() - counts / 2) * MOST_LEVELS / counts.sum()).astype(np.int64)
    return np.cumsum(np.diff(groups, prepend=groups[0]) > 0)


def feature_values(features: Features, variable: int, records: slice, bends: int = len(KNOTS)) -> Floats:
    """Indexed [feature, record]: the variable's straight features, and up to so many of its bends."""
    line, straight, classes = features.line[variable], features.straight[variable], features.classes[variable]
    indicators = classes[records] == np.arange(1, straight + (line < 0))[:, None]
    if line < 0:
        return indicators.astype(np.float64)
    numbers = features.numbers[line, records].astype(np.float64)
    knots = np.array(KNOTS[: min(bends, features.first[variable + 1] - features.first[variable] - straight)])
    return np.vstack((numbers, indicators, np.abs(numbers - knots[:, None])))
