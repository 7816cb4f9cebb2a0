import numpy as np
import pytest

from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.variable import Variable

VARIABLES = (Variable("a", ("no", "yes")),)
CODES = np.array([[0, 1]], dtype=np.uint8)


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([0.9, 1.9], "whole number"),
        ([1, np.nan], "whole number"),
        ([1, np.inf], "whole number"),
        ([2, -1], "zero or more"),
        ([1, 1e30], "add up to more"),
        ([2**62, 2**62], "add up to more"),
    ],
)
def test_weights_that_are_not_counts_are_refused(weights, words):
    with pytest.raises(BNStudioError, match=words):
        Dataset(VARIABLES, CODES, np.array(weights))


@pytest.mark.parametrize("code", [0.5, -0.5, -1, -256, 2, 256, np.nan, np.inf])
def test_codes_that_are_not_states_are_refused(code):
    with pytest.raises(BNStudioError, match="“a” has a value that is not one of its states"):
        Dataset(VARIABLES, np.array([[0, code]]))


def test_whole_floats_give_the_same_dataset_as_integers():
    floats = Dataset(VARIABLES, CODES.astype(float), np.array([3.0, 2.0]))
    assert (floats.rows, floats.codes.dtype, floats.weights.dtype) == (5, np.uint8, np.int64)
    assert floats.fingerprint == Dataset(VARIABLES, CODES, np.array([3, 2])).fingerprint
