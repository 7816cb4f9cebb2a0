"""Noticing that a project's file was saved by another window or program since this window read it."""

import hashlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bnstudio.model.monitor import Monitor
    from bnstudio.model.project import Project

_TAIL_BYTES = 2 << 20


def stamp_of(path: Path) -> str:
    """Empty if there is no file. An archive ends with the checksums of all its parts, so its tail will do.

    Times would not: synchronised folders touch them, and some disks round them to two seconds.
    """
    try:
        with path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL_BYTES))
            return hashlib.sha256(file.read()).hexdigest()
    except OSError:
        return ""


class OwnFile:
    """Loads and saves the window's project, keeping the `stamp` of the file as this window knows it."""

    def __init__(self) -> None:
        self.stamp = ""
        self._loaded: tuple[Project, str] | None = None

    def load(self, path: Path, monitor: "Monitor", stamp: str | None = None) -> "Project":
        """For a job. A recovery copy comes with the `stamp` of the file that it is a copy of."""
        from bnstudio.files.project import load_project

        stamp = stamp_of(path) if stamp is None else stamp
        project = load_project(path, monitor)
        project.hash_ahead()
        self._loaded = project, stamp
        return project

    def on_opened(self, project: "Project") -> None:
        """Not at loading, since the user may yet decide to stay with the project that is open."""
        loaded, self._loaded = self._loaded, None
        self.stamp = loaded[1] if loaded is not None and loaded[0] is project else ""

    def save(self, project: "Project", path: Path, monitor: "Monitor") -> None:
        """For a job."""
        from bnstudio.files.project import save_project

        save_project(project, path, monitor)
        self.stamp = stamp_of(path)

    def changed_elsewhere(self, path: Path) -> bool:
        return stamp_of(path) not in ("", self.stamp)
