"""A project from JSON values and arrays. Every value is checked, so that damage shows now and not later."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from bnstudio.files.knowledge import knowledge_from_json
from bnstudio.files.project.encode import NETWORK_ARRAYS, TABLE_ARRAYS
from bnstudio.model.data_table import DataTable
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.preparation import Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.run import Outcome, Run
from bnstudio.model.serialisation import decode
from bnstudio.model.settings import Settings
from bnstudio.model.stability import Stability
from bnstudio.model.variable import Arc, Point, Variable
from bnstudio.preparation.prepared import prepare

Arrays = Mapping[str, NDArray[Any]]
Names = tuple[str, ...]


def decode_project(saved: Any, arrays: Arrays, monitor: Monitor) -> Project:
    return Project(
        network=_network(saved["network"], arrays),
        knowledge=knowledge_from_json(saved["knowledge"]),
        settings=_field(saved, "settings", Settings),
        positions=_positions(saved["positions"]),
        hand_placed=_field(saved, "hand_placed", bool),
        previous_arcs=_field(saved, "previous_arcs", tuple[Arc, ...] | None),
        history=tuple(map(_run, saved["history"])),
        stability=None if saved["stability"] is None else Stability.from_json(saved["stability"]),
        data=None if saved["data"] is None else _data(saved["data"], arrays, monitor),
    )


def _data(saved: Any, arrays: Arrays, monitor: Monitor) -> Prepared:
    cells = {
        name.removeprefix(TABLE_ARRAYS): arrays[name] for name in arrays if name.startswith(TABLE_ARRAYS)
    }
    table = DataTable.from_parts(saved["table"], cells)
    return prepare(table, Preparation.from_json(saved["preparation"]), monitor)


def _network(saved: Any, arrays: Arrays) -> Network:
    variables, parents, tables = [], {}, {}
    for number, node in enumerate(saved["nodes"]):
        name = _field(node, "name", str)
        variables.append(Variable(name, _field(node, "states", Names), _field(node, "label", str)))
        parents[name] = _field(node, "parents", Names)
        if _field(node, "has_table", bool):
            tables[name] = arrays[f"{NETWORK_ARRAYS}{number}"]
    positions = _positions(saved["positions"])
    return Network(tuple(variables), parents, tables, positions, _field(saved, "name", str))


def _run(saved: Any) -> Run:
    return Run(
        kind=_field(saved, "kind", str),
        outcome=_field(saved, "outcome", Outcome),
        knowledge=knowledge_from_json(saved["knowledge"]),
        settings=_field(saved, "settings", Settings),
        nodes=_field(saved, "nodes", Names),
        data=_field(saved, "data", str),
        time=_field(saved, "time", str),
    )


def _positions(saved: Any) -> dict[str, Point]:
    return {name: _field(saved, name, Point) for name in saved}


def _field(saved: Any, key: str, kind: Any) -> Any:
    return decode(kind, saved[key], f"“{key}”")
