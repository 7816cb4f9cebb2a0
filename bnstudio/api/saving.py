"""A project, written as whatever a file's extension names."""

from pathlib import Path

from bnstudio.files.networks import format_for
from bnstudio.files.project import SUFFIX, save_project
from bnstudio.files.text import FilePath, suffix
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.report import write_report
from bnstudio.workflow.exports import export_network

REPORT_SUFFIXES = (".html", ".htm")


def check_format(path: FilePath) -> None:
    """Refuse an extension that `export` would refuse."""
    if Path(path).suffix.lower() != SUFFIX and suffix(path) not in REPORT_SUFFIXES:
        format_for(path)


def export(project: Project, path: FilePath, monitor: Monitor | None = None) -> list[str]:
    """A project file, a report or a network. Returns warnings about what the format could not hold."""
    if Path(path).suffix.lower() == SUFFIX:
        save_project(project, path, monitor)
    elif suffix(path) in REPORT_SUFFIXES:
        write_report(project, path, monitor)
    else:
        return export_network(project, path, monitor=monitor)
    return []
