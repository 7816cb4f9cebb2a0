"""Binary formats are read in a process of their own.

Their libraries are native code: they cannot be interrupted, they would freeze the window, and a damaged
file can crash them, which must not take the open project with it.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from bnstudio.files.tables.errors import NotATable, SheetError
from bnstudio.files.tables.extras import check_installed, read_labelled, read_parquet
from bnstudio.files.tables.workbook import read_workbook
from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.monitor import Monitor
from bnstudio.model.reading import ReadOptions
from bnstudio.model.serialisation import decode, encode

JOB_VARIABLE = "BNSTUDIO_READER_JOB"  # A bundled program calls `serve` instead of starting when this is set.
_WORKBOOK_MEMORY = 8 << 30


def read_isolated(kind: str, path: Path, name: str, options: ReadOptions, monitor: Monitor) -> DataTable:
    check_installed(kind)
    with tempfile.TemporaryDirectory(prefix="bnstudio-") as temporary:
        folder = Path(temporary)
        job = {"kind": kind, "path": str(path.resolve()), "name": name, "options": encode(options)}
        (folder / "job.json").write_text(json.dumps(job), encoding="utf-8")
        _run(folder, monitor)
        try:
            answer = json.loads((folder / "answer.json").read_text(encoding="utf-8"))
        except (OSError, ValueError):
            raise NotATable(_damaged(kind) + " It may also be too large for the memory here.") from None
        if "error" in answer:
            message = answer["error"]
            if answer["sheets"]:
                raise SheetError(message, tuple(answer["sheets"]))
            raise (LimitError if answer["limit"] else NotATable)(message)
        with np.load(folder / "cells.npz", allow_pickle=False) as arrays:
            return DataTable.from_parts(answer["table"], arrays)


def _run(folder: Path, monitor: Monitor) -> None:
    command = [sys.executable]
    environment = {**os.environ, JOB_VARIABLE: str(folder), "OPENBLAS_NUM_THREADS": "1"}
    if not getattr(sys, "frozen", False):
        command += ["-P", "-c", f"from {__name__} import serve; serve()"]
        package_folder = str(Path(__file__).parents[3])
        environment["PYTHONPATH"] = os.pathsep.join([*filter(None, sys.path), package_folder])
    silent = subprocess.DEVNULL
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with subprocess.Popen(
        command, env=environment, stdin=silent, stdout=silent, stderr=silent, creationflags=flags
    ) as process:
        try:
            while process.poll() is None:
                monitor.step(None, "Reading the table")
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.1)
        finally:
            process.kill()


def serve() -> None:
    """The other process's whole job."""
    folder = Path(os.environ[JOB_VARIABLE])
    job = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    _limit_resources(job["kind"])
    answer: dict[str, Any]
    try:
        options = decode(ReadOptions, job["options"], "The options")
        description, arrays = read_binary(job["kind"], Path(job["path"]), job["name"], options).to_parts()
        cells: dict[str, Any] = arrays
        np.savez(folder / "cells.npz", **cells)
        answer = {"table": description}
    except BNStudioError as error:
        sheets = getattr(error, "sheets", ())
        answer = {"error": str(error), "limit": isinstance(error, LimitError), "sheets": sheets}
    (folder / "answer.json").write_text(json.dumps(answer), encoding="utf-8")


def read_binary(kind: str, path: Path, name: str, options: ReadOptions) -> DataTable:
    try:
        if kind == "workbook":
            return read_workbook(path, name, options)
        return (
            read_parquet(path, name, options)
            if kind == "Parquet"
            else read_labelled(kind, path, name, options)
        )
    except (BNStudioError, MemoryError):
        raise
    except Exception as error:  # Each library has its own kinds, and they share no base.
        raise BNStudioError(f"{_damaged(kind)} The reader said: {str(error)[:150]}") from None


def _damaged(kind: str) -> str:
    what = "workbook" if kind == "workbook" else f"{kind} file"
    return f"It is a damaged or incomplete {what}. Try a fresh copy, or save the table as .csv."


def _limit_resources(kind: str) -> None:
    """One stray cell in a far corner makes the workbook reader ask for the whole sheet at once."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            if kind == "workbook":
                resource.setrlimit(resource.RLIMIT_DATA, (_WORKBOOK_MEMORY, _WORKBOOK_MEMORY))
