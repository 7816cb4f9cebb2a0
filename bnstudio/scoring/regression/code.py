"""The regression code, as the scorer sees it.

    child          model                                   called
    categories     multinomial logit                       "additive"
    scale          ordinal logit, with one slope a parent  "slope"
    measurement    Gaussian, on its normal scores          "measurement"

A measurement with gaps, or with many cases at one value, takes the ordinal logit on its ranks instead.
"""

from collections.abc import Sequence

import numpy as np

from bnstudio.model.dataset import Dataset
from bnstudio.model.network import ProbabilityTable
from bnstudio.model.settings import Settings
from bnstudio.scoring import rates
from bnstudio.scoring.cases import Cases, Check
from bnstudio.scoring.code import Code, Kernels, Price
from bnstudio.scoring.compiled import Floats, Ints, new_number
from bnstudio.scoring.pricer import Pricers, arc_prices
from bnstudio.scoring.regression import kernels
from bnstudio.scoring.regression.design import new_design
from bnstudio.scoring.regression.features import (
    MOST_LEVELS,
    MOST_OUTCOMES,
    MULTINOMIAL,
    OFF_SCALE,
    ORDINAL,
    features_of,
    shuffled_cases,
)
from bnstudio.scoring.regression.least_squares import new_family, new_screen
from bnstudio.scoring.regression.likelihoods import new_fit
from bnstudio.scoring.regression.logit import Logit, wire
from bnstudio.scoring.regression.moments import moments_of
from bnstudio.scoring.regression.probabilities import regression_table
from bnstudio.scoring.regression.wording import describe

CACHE_SLOTS = 1 << 18  # Of 16 bytes each.
# A logit's fit takes as long as counting a table for every so many rows, within these limits.
ROWS_PER_TABLE, LEAST_EFFORT, MOST_EFFORT = 20, 10, 200
GAUSSIAN_ROWS = 10_000  # A Gaussian fit takes as long as counting a table over so many rows.
# Past so many distinct records, a search starts on a sample. Fits on states alone are much quicker.
PILOT_RECORDS, MANY_RECORDS, MANY_DISCRETE_RECORDS = 2_000, 4_000, 30_000
NAMES = {"categories": "additive", "scale": "slope", "measurement": "measurement"}


class RegressionCode(Code):
    def __init__(self, cases: Cases, settings: Settings) -> None:
        super().__init__(cases, settings)
        self._own_pricers = Pricers(cases, [self], arc_prices(len(cases.names), 0.0, {}))

    def prepare(self, check: Check) -> None:
        for build in (moments_of, _outcome_totals):
            self.cases.derived(build, check)

    def kernels(self, halt: Ints) -> Kernels:
        cases = self.cases
        features, moments = cases.derived(features_of), cases.derived(moments_of)
        totals, call = cases.derived(_outcome_totals), np.zeros(3, dtype=np.int64)
        logit = Logit(features, totals, cases.sizes, new_design(), new_fit(), halt, call, new_number(float))
        state = kernels.RegressionState(
            moments=moments,
            family=new_family(),
            screen=new_screen(len(moments.covariances)),
            logit=logit,
            own_bits=rates.own_bits(self.settings, cases),
            slope_bits=rates.slope_bits(self.settings, cases.rows),
            estimates=np.zeros(len(cases.names) + 1),
            keys=cases.keys,
            cache=cases.derived(_new_cache),
            refit=np.zeros(1, dtype=np.int64),
        )
        return Kernels(kernels.price, kernels.bound, state, wire(logit, state.family))

    def price(self, child: int, parents: Sequence[int], to_beat: float) -> Price | None:
        with self._own_pricers.borrowed() as pricer:
            if (bits := pricer.price(child, parents)) is None:
                return None
            bends = pricer.states[0].family.bends[: len(parents)].tolist()
        name = NAMES[self.cases.dataset.kind_of(self.cases.names[child])]
        return Price(*bits, name, describe(self.cases, child, parents, bends))

    def probabilities(self, child: int, parents: Sequence[int], smoothing: float) -> ProbabilityTable:
        with self._own_pricers.borrowed() as pricer:
            state = pricer.states[0]
            state.refit[0] = 1
            pricer.price(child, parents)
            state.refit[0] = 0
            bends, parameters = state.family.bends[: len(parents)].tolist(), state.logit.fit.parameters.copy()
        return regression_table(
            self.cases, child, list(zip(parents, bends, strict=True)), parameters, smoothing
        )

    def effort(self, child: int) -> float:
        if self.cases.derived(features_of).model[child] in (ORDINAL, MULTINOMIAL):
            return min(MOST_EFFORT, max(LEAST_EFFORT, self.cases.rows / ROWS_PER_TABLE))
        return min(4, max(0.25, GAUSSIAN_ROWS / self.cases.rows))

    def pilot_sample(self) -> Dataset | None:
        features, cases = self.cases.derived(features_of), self.cases.derived(shuffled_cases)
        many = MANY_DISCRETE_RECORDS if features.discrete.all() else MANY_RECORDS
        if cases.records <= many or not np.isin(features.model, (ORDINAL, MULTINOMIAL)).any():
            return None
        shares = features.weights / self.cases.rows
        counts = np.random.default_rng(0).multinomial(PILOT_RECORDS, shares)
        return cases.take(np.flatnonzero(counts), counts[counts > 0])

    def entropy_bits(self, child: int) -> float:
        return float(self.cases.derived(features_of).entropy_bits[child])


def _new_cache(cases: Cases, _: Check) -> Ints:
    return np.zeros(2 * min(CACHE_SLOTS, 4 << len(cases.names) + 4), dtype=np.int64)


def _outcome_totals(cases: Cases, check: Check) -> Floats:
    features = cases.derived(features_of, check)
    totals = np.zeros((len(cases.names), max(MOST_OUTCOMES, MOST_LEVELS)))
    for variable in np.flatnonzero(np.isin(features.model, (ORDINAL, MULTINOMIAL))):
        check()
        totals[variable] = np.bincount(features.targets[variable], features.weights, OFF_SCALE)[
            : totals.shape[1]
        ]
    return totals
