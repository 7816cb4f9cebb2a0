"""What a project file holds of a table and its preparation."""

import json

import numpy as np
import pytest

from bnstudio.files.tables import table_from_text
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.preparation import Preparation
from bnstudio.preparation.prepared import prepare
from tests.preparation.tables import cases, table_of

TABLE = table_from_text("Title\n,年齢,<b>x\n0, a😀 ,\n1,=1+1,z\n")


def test_a_table_survives_as_parts():
    description, arrays = TABLE.to_parts()
    again = DataTable.from_parts(json.loads(json.dumps(description)), arrays)
    assert (again.source, again.reading) == (TABLE.source, TABLE.reading)
    for old, new in zip(TABLE.columns, again.columns, strict=True):
        assert (old.name, old.unnamed, old.cell(0), old.cell(1)) == (
            new.name,
            new.unnamed,
            new.cell(0),
            new.cell(1),
        )


@pytest.mark.parametrize(
    "damage",
    [
        {"codes_0": np.array([0, 9], dtype=np.uint8)},
        {"codes_0": np.array([0, -1])},
        {"codes_0": np.array([0.0, 1.0])},
        {"codes_1": np.array([0], dtype=np.uint8)},
        {"lengths": np.array([1], dtype=np.uint32)},
        {"text": np.array([255], dtype=np.uint8)},
    ],
)
def test_damaged_parts_are_refused(damage):
    description, arrays = TABLE.to_parts()
    with pytest.raises(BNStudioError, match=r"damaged|one cell for each row"):
        DataTable.from_parts(description, arrays | damage)


FIRST_VERSION = {
    "markers": ["NA"],
    "weights": "n",
    "reading": {"separator": ";", "header_row": 2},
    "columns": [
        {"column": "bp", "name": "Pressure", "kind": "numbers", "decimal": ",", "markers": ["-99"],
         "bins": {"method": "own", "cuts": [{"value": 120}, {"value": 140, "above": True}]},
         "renames": [[">140", "high"]], "dropped": ["(missing)"], "edited": True},
        {"column": "day", "name": "day", "kind": "dates", "period": "quarter"},
        {"column": "ward", "name": "ward", "states": ["b", "(other)", "z"], "pool": True, "declared": True},
    ],
}  # fmt: skip


def test_a_preparation_saved_by_the_first_version_keeps_its_meaning():
    table = table_of(
        bp=["119,5", "140", "1.400", "-99"],
        day=["1/4/24", "2024-1-1", "NA", "?"],
        ward=["B", "b", "q", "b"],
        n="1231",
    )
    prepared = prepare(table, Preparation.from_json(FIRST_VERSION))
    assert cases(prepared, "Pressure") == ["<120", "120 to <=140", "high"]
    assert cases(prepared, "day") == ["2024 Q2", "2024 Q1", "(missing)"]
    assert cases(prepared, "ward") == ["(other)", "b", "(other)"]
    assert (prepared.dataset.variable("ward").states, prepared.dataset.rows) == (("b", "(other)", "z"), 6)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"kind": "colours"}, "not right for “kind”"),
        ({"later": 1}, "“later” is not known"),
        ({"states": ["x", "x"]}, "two states named"),
        ({"states": "xy"}, "not right for “states”"),
        ({"renames": [["x"]]}, "not right for “renames”"),
        ({"bins": {"count": 10**9}}, "from 1 to 255 bins"),
        ({"bins": {"cuts": [{"value": 2}, {"value": 1}]}}, "rise"),
        ({"bins": {"cuts": [{"value": float("nan")}]}}, "not right for “value”"),
        ({"bins": {"cuts": [{}]}}, "“value” is missing"),
    ],
)
def test_a_damaged_preparation_is_refused(plan, words):
    with pytest.raises(BNStudioError, match=words):
        Preparation.from_json({"columns": [{"column": "A", **plan}]})
