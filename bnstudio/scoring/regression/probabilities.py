"""What each of the three regressions predicts."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bnstudio.model.network import ProbabilityTable
from bnstudio.scoring.cases import Cases
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.regression.features import GAUSSIAN, MULTINOMIAL, OFF_SCALE, feature_values, features_of
from bnstudio.scoring.regression.tabulation import by_state, normal_chances, slices, tabulate

# From the sum of the parents' effects and its variance, both [case, effect], to chances [case, state].
Predictor = Callable[[Floats, Floats], Floats]
Shaped = Sequence[tuple[int, int]]  # Each parent with its number of bends.

LOGIT_VARIANCE = 8 / math.pi  # Normal noise of this variance flattens a logit by the root of 2.


def regression_table(
    cases: Cases, child: int, shaped: Shaped, parameters: Floats, smoothing: float
) -> ProbabilityTable:
    """`parameters` are those that the fit of a logit left. A Gaussian model needs none."""
    features = cases.derived(features_of)
    widths = [features.straight[parent] + bends for parent, bends in shaped]
    if features.model[child] == GAUSSIAN:
        slopes, predict = _gaussian(cases, child, shaped)
    elif features.model[child] == MULTINOMIAL:
        slopes, predict = _multinomial(cases, child, parameters, sum(widths))
    else:
        slopes, predict = _ordinal(cases, child, parameters, sum(widths))
    effects, means, variances = np.zeros((len(features.weights), slopes.shape[1])), [], []
    for (parent, bends), own in zip(shaped, np.split(slopes, np.cumsum(widths)[:-1]), strict=True):
        effect = np.vstack(
            [feature_values(features, parent, part, bends).T @ own for part in slices(len(effects))]
        )
        mean, variance = np.transpose([by_state(cases, parent, column) for column in effect.T], (1, 2, 0))
        effects += effect
        means.append(mean)
        variances.append(variance)

    def for_states(states: Sequence[Ints]) -> Floats:
        mean, variance = (
            np.sum([own[s] for own, s in zip(of, states, strict=True)], axis=0) for of in (means, variances)
        )
        return predict(mean, variance)

    def for_records(records: slice) -> Floats:
        return predict(effects[records], np.zeros_like(effects[records]))

    return tabulate(cases, child, [parent for parent, _ in shaped], for_records, for_states, smoothing)


def _gaussian(cases: Cases, child: int, shaped: Shaped) -> tuple[Floats, Predictor]:
    features, products = cases.derived(features_of), np.zeros(())
    for records in slices(len(features.weights)):
        scores = features.numbers[features.line[child], records]
        own = [feature_values(features, parent, records, bends) for parent, bends in shaped]
        values = np.vstack([np.ones(len(scores)), *own, scores])
        products = products + (values * features.weights[records]) @ values.T
    fitted = np.linalg.lstsq(products[:-1, :-1], products[:-1, -1])[0].astype(np.float64)
    noise = max(1e-9, products[-1, -1] - fitted @ products[:-1, -1]) / max(1, cases.rows - len(fitted))
    chances = normal_chances(cases, child)
    return fitted[1:, None], lambda mean, variance: chances(fitted[0] + mean[:, 0], noise + variance[:, 0])


def _multinomial(cases: Cases, child: int, parameters: Floats, width: int) -> tuple[Floats, Predictor]:
    features = cases.derived(features_of)
    fitted = parameters[: (features.outcomes[child] - 1) * (width + 1)].reshape(-1, width + 1).T
    states = _states_by_outcome(cases, child)

    def predict(mean: Floats, variance: Floats) -> Floats:
        logits = np.pad((fitted[0] + mean) / np.sqrt(1 + variance / LOGIT_VARIANCE), ((0, 0), (1, 0)))
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return odds / odds.sum(axis=1, keepdims=True) @ states[: odds.shape[1]]

    return fitted[1:], predict


def _ordinal(cases: Cases, child: int, parameters: Floats, width: int) -> tuple[Floats, Predictor]:
    """States that are off the scale keep their overall shares."""
    features = cases.derived(features_of)
    cuts, levels = features.outcomes[child] - 1, features.targets[child]
    states, off_scale = (
        _states_by_outcome(cases, child),
        features.weights @ (levels == OFF_SCALE) / cases.rows,
    )

    def predict(mean: Floats, variance: Floats) -> Floats:
        logits = (parameters[:cuts] - mean) / np.sqrt(1 + variance / LOGIT_VARIANCE)
        chances = np.diff(0.5 + 0.5 * np.tanh(logits / 2), prepend=0, append=1).clip(0)
        return (1 - off_scale) * chances @ states[: cuts + 1] + off_scale * states[OFF_SCALE]

    return parameters[cuts : cuts + width, None], predict


def _states_by_outcome(cases: Cases, child: int) -> Floats:
    """The share of each state among the cases of each class or level."""
    features = cases.derived(features_of)
    counts = np.zeros((OFF_SCALE + 1, cases.sizes[child]))
    np.add.at(counts, (features.targets[child], features.states[child]), features.weights)
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-300)
