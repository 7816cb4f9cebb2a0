"""Where the benchmarks get their networks and samples.

Networks are those of the bnlearn repository, as pgmpy ships them, and rows are drawn by seed. A folder named
by BNSTUDIO_DATA comes first for whatever it holds: `networks/`, and `samples/` with its `reference.tsv`.
"""

import csv
import os
from importlib import metadata
from pathlib import Path

import pandas as pd

from bnstudio.api.data import load_data
from bnstudio.api.networks import read_network, sample
from bnstudio.model.dataset import Dataset
from bnstudio.model.network import Network

VARIABLE = "BNSTUDIO_DATA"
NETWORKS = ("asia", "child", "insurance", "alarm", "hailfinder", "hepar2", "win95pts", "andes", "pigs")
SEED = 1
_SUBFOLDERS = ("networks", "samples", "studies", "real")


def use_folder(folder: Path | None) -> None:
    """A folder given as an argument. It goes into the environment so that child processes see it too."""
    if folder is not None:
        os.environ[VARIABLE] = str(folder.resolve())


def files_in(subfolder: str) -> dict[str, Path]:
    """The files of one subfolder, by their names without extensions. Empty if there is no such folder."""
    if not (named := os.environ.get(VARIABLE)):
        return {}
    root = Path(named).resolve()
    if not root.is_dir():
        raise SystemExit(f"The folder of data, {named}, does not exist.")
    if any((root / name).is_dir() for name in _SUBFOLDERS):
        folder = root / subfolder
    else:  # The folder of networks itself.
        folder = root if subfolder == "networks" else root.parent / subfolder
    found: dict[str, Path] = {}
    # Reversed, so that of a table and its companions (x.txt, x.knowledge.txt) the shortest name wins.
    for path in sorted(folder.glob("[!.]*"), key=lambda path: len(path.name), reverse=True):
        if path.is_file():
            found[path.name.split(".")[0]] = path
    return dict(sorted(found.items()))


def packaged_file(name: str) -> Path:
    """One of pgmpy's example models. pgmpy is never imported, so its own dependencies need not be there."""
    try:
        package = metadata.distribution("pgmpy")
    except metadata.PackageNotFoundError:
        raise SystemExit(
            'The benchmark networks come with pgmpy: pip install ".[bench]", '
            "or for the files alone: pip install --no-deps pgmpy==1.1.2"
        ) from None
    path = Path(str(package.locate_file(f"pgmpy/utils/example_models/{name}")))
    if not path.is_file():
        raise SystemExit(f"pgmpy {package.version} has no {name}. Versions 1.0.0 to 1.1.2 hold the networks.")
    return path


def network_names() -> list[str]:
    """Those in the folder if it has any, and otherwise the usual nine."""
    return list(files_in("networks") or NETWORKS)


def network_file(name: str) -> Path:
    return files_in("networks").get(name) or packaged_file(f"{name}.bif.gz")


def network(name: str) -> Network:
    return read_network(network_file(name))


def split(sample_name: str) -> tuple[str, int]:
    """The network and the number of rows that a name such as alarm_10000 stands for."""
    name, _, rows = sample_name.rpartition("_")
    if not name or not rows.isdecimal() or not int(rows):
        raise SystemExit(f"A sample is named NETWORK_ROWS, such as alarm_10000, not “{sample_name}”.")
    return name, int(rows)


def table(sample_name: str, seed: int = SEED) -> Path | pd.DataFrame:
    """The folder's file of that sample, or else rows drawn with the seed."""
    if stored := files_in("samples").get(sample_name):
        return stored
    name, rows = split(sample_name)
    return sample(network(name), rows=rows, seed=seed)


def dataset(sample_name: str, seed: int = SEED) -> Dataset:
    return load_data(table(sample_name, seed)).dataset


def best_known() -> dict[str, float]:
    """The best relative DL on record for each stored sample. It says nothing about rows that are drawn."""
    stored = files_in("samples")
    lines = stored["reference"].read_text(encoding="utf-8").splitlines() if "reference" in stored else []
    entries = csv.DictReader(lines, delimiter="\t")
    return {entry["sample"]: float(entry["best_known_dl"]) for entry in entries if entry["sample"] in stored}


def origin() -> str:
    """The line that says which data a figure is from."""
    networks = "the folder" if files_in("networks") else "pgmpy"
    rows = "the folder's samples, or else drawn by seed" if files_in("samples") else "drawn by seed"
    return f"Networks: from {networks}. Rows: {rows}."
