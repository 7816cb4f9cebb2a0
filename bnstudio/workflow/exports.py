"""A project's network, written for other programs."""

from collections.abc import Mapping
from dataclasses import replace

from bnstudio.files.networks import format_for, write_network
from bnstudio.files.text import FilePath
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.model.variable import Point
from bnstudio.workflow.probabilities import fitted_network

BAND_GAP = 110
FREE_GAP = 220


def export_network(
    project: Project,
    path: FilePath,
    key: str | None = None,
    positions: Mapping[str, Point] | None = None,
    monitor: Monitor | None = None,
) -> list[str]:
    """Write it in the format `key`, or that of the extension. Returns warnings about what was lost."""
    network = fitted_network(project, monitor) if format_for(path, key).tables else project.network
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
