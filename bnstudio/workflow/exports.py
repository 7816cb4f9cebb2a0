"""A project, written as whatever a file's extension names."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from bnstudio.files.networks import format_for, write_network
from bnstudio.files.project import SUFFIX, save_project
from bnstudio.files.text import FilePath, suffix
from bnstudio.infer.fitting import fit
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.variable import Point

REPORT_SUFFIXES = (".html", ".htm")
BAND_GAP = 110
FREE_GAP = 220


def check_format(path: FilePath) -> None:
    """Refuse an extension that `export` would refuse."""
    if Path(path).suffix.lower() != SUFFIX and suffix(path) not in REPORT_SUFFIXES:
        format_for(path)


def export(project: Project, path: FilePath, monitor: Monitor | None = None) -> list[str]:
    """A project file, a report or a network. Returns warnings about what the format could not hold."""
    if Path(path).suffix.lower() == SUFFIX:
        save_project(project, path, monitor)
    elif suffix(path) in REPORT_SUFFIXES:
        from bnstudio.report import write_report

        write_report(project, path, monitor)
    else:
        return export_network(project, path, monitor=monitor)
    return []


def export_network(
    project: Project,
    path: FilePath,
    key: str | None = None,
    positions: Mapping[str, Point] | None = None,
    monitor: Monitor | None = None,
) -> list[str]:
    """Tables that the network came with are kept; the others are fitted where the data allows."""
    network = project.network
    if project.dataset is not None and format_for(path, key).tables:
        network = fit(network, project.dataset, project.settings.smoothing, monitor=monitor)
    positions = positions or _stacked_positions(project) or network.positions
    return write_network(replace(network, positions=positions), path, key)


def _stacked_positions(project: Project) -> dict[str, Point]:
    """A project places each node within its band. The bands go one below another, the free nodes beside."""
    bands: dict[int | None, dict[str, Point]] = {}
    for name, point in project.positions.items():
        bands.setdefault(project.knowledge.tier_of.get(name), {})[name] = point
    free = bands.pop(None, {})
    placed: dict[str, Point] = {}
    top = 0.0
    for _, band in sorted(bands.items(), key=lambda item: item[0] or 0):
        highest = min(y for _, y in band.values())
        placed |= {name: (x, top + BAND_GAP + y - highest) for name, (x, y) in band.items()}
        top = max(placed[name][1] for name in band)
    shift = (
        max(x for x, _ in placed.values()) + FREE_GAP - min(x for x, _ in free.values())
        if placed and free
        else 0
    )
    return placed | {name: (x + shift, y) for name, (x, y) in free.items()}
