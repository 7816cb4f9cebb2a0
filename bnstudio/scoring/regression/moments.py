"""The covariances of all features, from which any least-squares fit follows without the rows."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnstudio.scoring.cases import Cases, Check
from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.scoring.regression.features import Features, feature_values, features_of

VALUES_AT_ONCE = 1 << 18  # More is no quicker, and delays a stop.
DEGENERATE = 1e-9  # A feature with no more of its variance left adds nothing.


class Moments(NamedTuple):
    """Each variable's features are made uncorrelated and of variance 1, in their order, or else are 0."""

    covariances: Floats
    first: Ints
    straight: Ints
    rows: float


def moments_of(cases: Cases, check: Check) -> Moments:
    features = cases.derived(features_of, check)
    covariances = _covariances(features, check)
    for first, end in pairwise(features.first):
        check()
        own = slice(first, end)
        basis = _orthonormal_basis(covariances[own, own])
        covariances[own] = basis @ covariances[own]
        covariances[:, own] = covariances[:, own] @ basis.T
    return Moments(covariances, features.first, features.straight, float(cases.rows))


def _covariances(features: Features, check: Check) -> Floats:
    count, shares = int(features.first[-1]), features.weights / features.weights.sum()
    products, means = np.zeros((count, count)), np.zeros(count)
    step = max(128, VALUES_AT_ONCE // max(1, count))
    buffer = np.empty((count, min(step, len(shares))))
    for start in range(0, len(shares), step):
        check()
        records = slice(start, start + step)
        values = buffer[:, : len(shares[records])]
        for variable, (first, end) in enumerate(pairwise(features.first)):
            values[first:end] = feature_values(features, variable, records)
        means += values @ shares[records]
        values *= np.sqrt(shares[records])
        products += values @ values.T
    products -= np.outer(means, means)
    return products


def _orthonormal_basis(covariances: Floats) -> Floats:
    """By Gram and Schmidt. Row i mixes the features up to i."""
    basis = np.eye(len(covariances))
    for row, vector in enumerate(basis):
        vector -= basis[:row] @ covariances[row] @ basis[:row]
        variance = vector @ covariances @ vector
        vector *= variance**-0.5 if variance > DEGENERATE * covariances[row, row] > 0 else 0
    return basis
