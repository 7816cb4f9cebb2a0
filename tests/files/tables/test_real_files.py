"""The same cases in every state give the same network, so these tests compare the cases.

Writing workbooks is slow, so only the first rows are saved again unless BNSTUDIO_WHOLE_FILES is set.
"""

import os

import numpy as np
import pandas as pd
import pytest

from bnstudio.api.data import load_data
from bnstudio.files.tables import table_from_text
from bnstudio.preparation.prepared import prepare
from tests.files.tables.saving import FORMS, frame, text

STUDIES = ["college-plans", "sachs", "pima", "student", "infarction"]
SLOW_TO_WRITE = {"book.xlsx": 3_000, "book.xls": 3_000, "book.ods": 1_500}  # Cells to keep.


def rows_of(shared_data, study):
    lines = (shared_data / "real" / f"{study}.txt").read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines]


def assert_same_cases(one, other):
    assert one.dataset.names == other.dataset.names
    assert np.array_equal(one.dataset.codes, other.dataset.codes)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("study", STUDIES)
def test_a_study_saved_again(shared_data, tmp_path, in_process, study, form):
    rows = rows_of(shared_data, study)
    if not os.environ.get("BNSTUDIO_WHOLE_FILES"):
        rows = rows[: SLOW_TO_WRITE.get(form, 15_000) // len(rows[0])]
    FORMS[form](rows, tmp_path / form)
    assert_same_cases(load_data(tmp_path / form), prepare(table_from_text(text(rows, "\t"))))


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_as_a_frame_without_a_header_and_shuffled(shared_data, saved, study):
    rows, clean = rows_of(shared_data, study), load_data(shared_data / "real" / f"{study}.txt")
    assert_same_cases(load_data(frame(rows)), clean)
    headless = load_data(saved(text(rows[1:])))
    assert np.array_equal(headless.dataset.codes, clean.dataset.codes)
    assert "looks like data" in headless.warnings[0]
    order = np.random.default_rng(0).permutation(len(rows) - 1)
    shuffled = load_data(saved(text([rows[0][::-1], *(rows[row + 1][::-1] for row in order)])))
    assert shuffled.dataset.variables == clean.dataset.variables[::-1]
    assert np.array_equal(shuffled.dataset.codes, clean.dataset.codes[::-1, order])


@pytest.mark.parametrize("sample", ["alarm", "child", "hailfinder", "hepar2", "insurance", "win95pts"])
def test_samples_keep_exactly_their_states(shared_data, sample):
    path = shared_data / "samples" / f"{sample}_10000.csv.gz"
    prepared = load_data(path)
    assert not [note for note in prepared.notes if note.topic != "constant"]
    for name, cells in pd.read_csv(path, dtype=str, na_filter=False).items():
        states = np.array(prepared.dataset.variable(name).states, dtype=object)
        assert len(states) == cells.nunique()
        assert (states[prepared.dataset.column(name)] == cells.to_numpy()).all()


def test_only_the_record_number_is_left_out(shared_data):
    left_out = {study: [*load_data(shared_data / "real" / f"{study}.txt").left_out] for study in STUDIES}
    assert left_out == {**{study: [] for study in STUDIES}, "infarction": ["C1"]}
