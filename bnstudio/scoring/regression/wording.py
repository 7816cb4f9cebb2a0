"""A regression in plain words."""

from collections.abc import Sequence

import numpy as np

from bnstudio.model.wording import listed
from bnstudio.scoring.cases import Cases
from bnstudio.scoring.regression.features import MULTINOMIAL, features_of
from bnstudio.scoring.regression.moments import moments_of

MOSTLY_STRAIGHT = 0.75  # The share of a bent effect's variance from which it counts as rising or falling.
VERBS = ("rises with", "falls with", "rises unevenly with", "falls unevenly with", "bends with", "differs by")


def describe(cases: Cases, child: int, parents: Sequence[int], bends: Sequence[int]) -> str:
    """Such as "rises with Age; differs by Sex". Directions are those of least squares on all parents."""
    features, moments = cases.derived(features_of), cases.derived(moments_of)
    if not parents:
        return "a measurement"
    if features.model[child] == MULTINOMIAL:
        return (
            "each parent adds its own effect"
            if len(parents) > 1
            else f"shifts with {cases.names[parents[0]]}"
        )
    widths = features.straight[list(parents)] + bends
    columns = np.concatenate([features.first[p] + np.arange(w) for p, w in zip(parents, widths, strict=True)])
    covariances = moments.covariances[columns]
    slopes = np.linalg.lstsq(covariances[:, columns], covariances[:, features.first[child]])[0]
    names: dict[str, list[str]] = {verb: [] for verb in VERBS}
    for parent, bent, own in zip(parents, bends, np.split(slopes, widths.cumsum()[:-1]), strict=True):
        if features.line[parent] < 0:
            verb = "differs by"
        elif bent and own[0] ** 2 < MOSTLY_STRAIGHT * (own[0] ** 2 + (own[-bent:] ** 2).sum()):
            verb = "bends with"
        else:
            verb = f"{'rises' if own[0] > 0 else 'falls'}{' unevenly' * (bent > 0)} with"
        names[verb].append(cases.names[parent])
    return "; ".join(f"{verb} {listed(found, len(found))}" for verb, found in names.items() if found)
