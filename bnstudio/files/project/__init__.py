"""The `.bnstudio` file: everything in a project, the table included, in one versioned file."""

import os
import zipfile
import zlib
from pathlib import Path
from tokenize import TokenError
from typing import Any

from bnstudio import __version__
from bnstudio.files.atomic import atomic_write
from bnstudio.files.project.archive import DOCUMENT, Archive, write_archive
from bnstudio.files.project.decode import decode_project
from bnstudio.files.project.encode import encode_project
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project

SUFFIX = ".bnstudio"
FORMAT = "BN Studio project"
VERSION = 2
_ZIP_NAME_OFFSET = 30
# What zipfile, json, numpy and the model's own checks raise on content that is not as it was written.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    TokenError,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)


class _Unreadable(BNStudioError):
    """A file that is whole, but not for this version."""


def is_project_file(path: str | os.PathLike[str]) -> bool:
    """By its extension, or by its first bytes if it was renamed."""
    return Path(path).suffix.lower() == SUFFIX or _starts_like_a_project(Path(path))


def _starts_like_a_project(path: Path) -> bool:
    try:
        # A pipe would lose the bytes that are read here.
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(_ZIP_NAME_OFFSET + len(DOCUMENT))
    except OSError:
        return False
    return start.startswith(b"PK") and start[_ZIP_NAME_OFFSET:] == DOCUMENT.encode()


def save_project(project: Project, path: str | os.PathLike[str], monitor: Monitor | None = None) -> None:
    document, arrays = encode_project(project)
    heading = {"format": FORMAT, "version": VERSION, "written_by": __version__}
    with atomic_write(path) as file:
        write_archive(file, heading | document, arrays, monitor or Monitor())


def load_project(path: str | os.PathLike[str], monitor: Monitor | None = None) -> Project:
    name, monitor = os.fspath(path), monitor or Monitor()
    try:
        file = Path(path).open("rb")  # noqa: SIM115 (failing to open it is told apart from damage)
    except FileNotFoundError:
        raise BNStudioError(f"There is no file named “{name}”. Has it been moved or renamed?") from None
    except OSError as error:
        raise BNStudioError(f"“{name}” could not be opened: {error.strerror}.") from error
    try:
        with file:
            archive = Archive(file, monitor)
            document = archive.document()
            _check_version(document, name)
            return decode_project(document, archive, monitor)
    except (Stopped, _Unreadable):
        raise
    except _DAMAGE as error:
        raise BNStudioError(_damage_message(Path(path), name, error)) from error


def _check_version(document: Any, name: str) -> None:
    if document["format"] != FORMAT or type(document["version"]) is not int or document["version"] < 1:
        raise ValueError("it does not say which format it is in")
    if document["version"] > VERSION:
        writer = str(document.get("written_by", "unknown"))[:20]
        raise _Unreadable(
            f"“{name}” was saved by a newer BN Studio (version {writer}; this is {__version__}). "
            "Update BN Studio to open it. The file has not been changed."
        )


def _damage_message(path: Path, name: str, error: Exception) -> str:
    advice = "Open a backup or an earlier copy. If it was sent or downloaded, ask for it again."
    if path.stat().st_size == 0:
        return f"“{name}” is empty. {advice}"
    if isinstance(error, zipfile.BadZipFile | KeyError) and not _starts_like_a_project(path):
        return (
            f"“{name}” is not a BN Studio project, or its beginning is damaged. If it is a table or a "
            "network, give it the extension of its own format. Otherwise open a backup or an earlier copy."
        )
    if isinstance(error, ValueError) and str(error):
        cause = str(error)[:300].rstrip(".")
    else:
        cause = "a part of it is missing or was changed"
    return f"The project “{name}” is damaged ({cause}). {advice}"
