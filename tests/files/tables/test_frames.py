import csv
import io

import numpy as np
import pandas as pd
import pytest

from bnstudio.api.data import load_data
from bnstudio.files.tables import table_from_dataset
from bnstudio.files.tables.writer import frame_from_dataset, write_dataset, write_rows
from bnstudio.model.dataset import Dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.variable import Variable
from bnstudio.preparation.prepared import prepare


def test_a_frame_behaves_like_its_file(saved):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "word": pd.Categorical(rng.choice(["b", "a", None], 60), categories=["unused", "b", "a"]),
            "flag": rng.random(60) < 0.5,
            "maybe": pd.array(rng.choice([True, False, None], 60), dtype="boolean"),
            "whole": pd.array(rng.choice([1, 2, None], 60), dtype="Int64"),
            "size": np.where(rng.random(60) < 0.1, np.nan, rng.normal(size=60).round(2)),
            "small": rng.choice([0.1, 0.25], 60).astype(np.float32),
            "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, 60), "D"),
            "mixed": pd.Series([1, "None", True, None] * 15, dtype=object),
            7: rng.choice(["x", "NA"], 60),
        }
    )
    direct, from_file = load_data(frame), load_data(saved(frame.to_csv(index=False)))
    assert direct.dataset.fingerprint == from_file.dataset.fingerprint
    assert direct.dataset.variable("mixed").states == ("1", "None", "True", "(missing)")
    assert direct.dataset.names[-1] == "7"


def test_whole_numbers_with_gaps_and_ordered_categoricals():
    frame = pd.DataFrame(
        {"n": [1, np.nan, 2], "o": pd.Categorical(["z", "a", "z"], ["z", "m", "a"], ordered=True)}
    )
    assert [v.states for v in load_data(frame).dataset.variables] == [("1", "2", "(missing)"), ("z", "a")]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (pd.DataFrame({"a": []}), "no rows"),
        (pd.DataFrame([[1, 2]], columns=[1, "1"]), "Two columns are named “1”"),
        ([[1, 2]], "not this list"),
    ],
)
def test_frames_that_cannot_be_used(data, words):
    with pytest.raises(BNStudioError, match=words):
        load_data(data)


ODD = Dataset(
    (Variable("=A", ("-3 to <5", "=1+1", "@x", 'a, "b"')), Variable("年齢", ("-1", "+", "(missing)"))),
    np.array([[0, 1, 2, 3], [0, 1, 2, 0]], dtype=np.uint8),
)


def test_a_formula_stays_text_in_a_written_table():
    write_rows(ODD, file := io.BytesIO())
    firsts = [row[0] for row in csv.reader(io.StringIO(file.getvalue().decode()))]
    assert firsts == ["'=A", "'-3 to <5", "'=1+1", "'@x", 'a, "b"']


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.csv.gz"])
def test_a_written_table_reads_back(tmp_path, name):
    weighted = Dataset(ODD.variables, ODD.codes, np.array([1, 2, 3, 4]))
    write_dataset(weighted, tmp_path / name)
    assert load_data(tmp_path / name, weights="count").dataset.fingerprint == weighted.fingerprint


def test_a_dataset_survives_as_a_frame_and_as_a_table():
    assert load_data(frame_from_dataset(ODD)).dataset.fingerprint == ODD.fingerprint
    assert prepare(table_from_dataset(ODD)).dataset.fingerprint == ODD.fingerprint
