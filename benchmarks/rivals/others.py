"""The rivals, each searching with BIC. Making one loads the table; only calling it is timed."""

from collections.abc import Callable

import pandas as pd
import pyagrum
import pyarrow
import pybnesian

from bnstudio.model.dataset import Dataset
from bnstudio.model.variable import Arc
from bnstudio.search.tracker import available_threads

Learner = Callable[[], list[Arc]]


def frame_of(dataset: Dataset) -> pd.DataFrame:
    """States are renamed, since pyAgrum would read some of them as numbers or gaps."""
    return pd.DataFrame(
        {
            variable.name: pd.Categorical.from_codes(
                codes.astype("int16"), pd.Index([f"s{k}" for k in range(len(variable.states))], dtype=object)
            )
            for variable, codes in zip(dataset.variables, dataset.codes, strict=True)
        }
    )


def pybnesian_hill_climbing(dataset: Dataset) -> Learner:
    table = pyarrow.RecordBatch.from_pandas(frame_of(dataset), preserve_index=False)

    def learn() -> list[Arc]:
        return pybnesian.hc(table, bn_type=pybnesian.DiscreteBNType(), score="bic", operators=["arcs"]).arcs()

    return learn


def pyagrum_tabu(dataset: Dataset) -> Learner:
    learner = pyagrum.BNLearner(frame_of(dataset))
    learner.useScoreBIC()
    learner.useNoPrior()
    learner.useLocalSearchWithTabuList()
    learner.setNumberOfThreads(available_threads())

    def learn() -> list[Arc]:
        return [tuple(map(learner.nameFromId, arc)) for arc in learner.learnDAG().arcs()]

    return learn


LEARNERS = {"PyBNesian": pybnesian_hill_climbing, "pyAgrum": pyagrum_tabu}
