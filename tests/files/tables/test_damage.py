"""Damaged files, and files past the limits, give a table or a plain message."""

import gzip
import random

import pytest

from bnstudio.api.data import load_data
from bnstudio.files.tables import delimited, read_table, stream
from bnstudio.model import data_table as limits
from bnstudio.model.errors import BNStudioError, LimitError, Stopped
from bnstudio.model.monitor import Monitor
from tests.files.tables.saving import FORMS

ROWS = [
    ["id", "dose", "day", "ward"],
    *[[str(n), f"{n * 0.37:.2f}", f"{n}/3/21", "ab"[n % 2]] for n in range(1, 25)],
]
INSERTS = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"#",
    b"\t",
    b" ",
    b"1e999",
    b"sep=",
    b"\xef\xbb\xbf",
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        place = rng.randrange(min(len(data), rng.choice([40, 10**6])) + 1)
        match rng.randrange(5):
            case 0:
                del data[place:]
            case 1:
                del data[place : place + rng.randrange(30)]
            case 2:
                data[place : place + 2] = rng.randbytes(2)
            case _:
                data[place:place] = rng.choice(INSERTS)
    return bytes(data)


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_file_gives_a_table_or_a_message(tmp_path, form):
    path, rng = tmp_path / form, random.Random(form)
    FORMS[form](ROWS, path)
    intact = path.read_bytes()
    for _ in range(1 if form.startswith(("book", "table")) else 30):
        path.write_bytes(damaged(intact, rng))
        try:
            prepared = load_data(path)
        except BNStudioError as error:
            assert form in str(error) or "No column is left" in str(error)
        else:
            assert prepared.dataset.rows == prepared.table.rows
            assert all(prepared.warnings)


def test_one_row_and_one_column(loaded):
    assert loaded("A,B\nx,y\n").dataset.codes.tolist() == [[0], [0]]
    assert loaded("A\nx\ny\nx\n").dataset.codes.tolist() == [[0, 1, 0]]


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(BNStudioError, match="There is no file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(BNStudioError, match="is a folder"):
        read_table(tmp_path)


def wide(columns):
    return ",".join(f"c{n}" for n in range(columns)) + "\n" + ("x," * (columns - 1) + "y\n") * 2


def test_the_limit_on_columns(loaded):
    assert len(loaded(wide(2000)).dataset.names) == 2000
    with pytest.raises(LimitError, match=r"more than 5,000 columns.*Keep only"):
        loaded(wide(5001))


def test_the_limit_on_states(loaded):
    def column(states):
        return "A,B\n" + "".join(f"s{n},x\n" for n in range(states)) * 3 + ",x\n"

    assert len(loaded(column(255)).dataset.variable("A").states) == 256
    assert loaded(column(256)).left_out == {"A": "it has more than 255 different values"}
    assert loaded(column(256), include="A").dataset.variable("A").states[-2:] == ("(other)", "(missing)")


@pytest.mark.parametrize("row", [b"x,y\n", b"\n"])
def test_a_file_that_swells_is_refused_long_before_its_end(saved, monkeypatch, row):
    monkeypatch.setattr(limits, "MAX_ROWS", 100_000)
    reports = []
    with pytest.raises(LimitError, match=r"more than 100,000 rows.*random sample"):
        read_table(
            saved(gzip.compress(b"A,B\nx,y\n") + gzip.compress(row * 10**6) * 500),
            monitor=Monitor(reports.append),
        )
    assert len(reports) < 3


def test_a_file_that_promises_too_many_rows_is_counted_not_read(saved, monkeypatch):
    for module in (limits, delimited):
        monkeypatch.setattr(module, "MAX_ROWS", 1_000_000)
    reports = []
    with pytest.raises(LimitError, match="1,000,000 rows"):
        read_table(saved(b"A,B\n" + b"x,y\n" * 1_100_000), monitor=Monitor(reports.append))
    assert sum(report.text.startswith("Reading") for report in reports) == 1


def test_a_file_far_past_the_limit_on_bytes_is_refused_from_its_start(saved, monkeypatch):
    monkeypatch.setattr(stream, "_FAIR_SAMPLE", 4 << 20)
    rows, reports = gzip.compress((b"x" * 1000 + b",y\n") * 4000), []
    with pytest.raises(LimitError, match="more than 4 GB"):
        read_table(saved(gzip.compress(b"A,B\n") + rows * 2000), monitor=Monitor(reports.append))
    assert len(reports) < 5
    assert read_table(saved(gzip.compress(b"A,B\n") + rows * 3)).rows == 12_000


def test_an_endless_line_and_too_many_bytes(saved):
    with pytest.raises(LimitError, match="line of more than 8 MB"):
        read_table(saved(gzip.compress(b"x" * (1 << 20)) * 5000))
    with saved("A,B\n" * 2000).open("r+b") as file:
        file.truncate(stream.MAX_BYTES + 1)  # Sparse, so it takes no room.
    with pytest.raises(LimitError, match="more than 4 GB"):
        read_table(file.name)


def test_loading_reports_progress_and_can_be_stopped(saved):
    path, fractions = saved("A,B\n" + "x,y\n" * 400_000), []
    read_table(path, monitor=Monitor(lambda progress: fractions.append(progress.fraction)))
    assert fractions == sorted(fractions) and fractions[0] < fractions[-1] == 1
    monitor = Monitor(lambda _: monitor.stop.set())
    with pytest.raises(Stopped):
        read_table(path, monitor=monitor)
