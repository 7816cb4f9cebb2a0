"""The free-text properties in which BIF and XMLBIF keep positions and titles."""

import re
from collections.abc import Iterator

from bnstudio.files.networks.draft import DraftNode, point
from bnstudio.files.networks.plan import Planned, printable
from bnstudio.files.networks.spelling import PROPERTY
from bnstudio.model.network import Network

_PAIR = re.compile(r'[\s"]*(\w*)\s*=?(.*)', re.DOTALL)


def split(text: str) -> tuple[str, str]:
    """Key and value, whether the quotes enclose the value, the whole or nothing."""
    found = _PAIR.match(text)
    assert found is not None
    return found[1].lower(), found[2].strip().strip('"').strip()


def read(text: str, node: DraftNode) -> None:
    key, value = split(text)
    if key == "position":
        node.position = point(value)
    elif key in ("label", "title") or (key == "description" and not node.title and len(value) <= 60):
        node.title = value
    elif key == "observed" and value.lower() != "false":
        node.observed = True
    elif key == PROPERTY:
        node.spelling = value


def network_title(text: str) -> str:
    key, value = split(text)
    return value if key == "label" else ""


def of_network(network: Network, identifier: str) -> Iterator[tuple[str, str]]:
    if network.name and network.name != identifier:
        yield "label", printable(network.name)


def of_node(node: Planned) -> Iterator[tuple[str, str]]:
    if node.position is not None:
        yield "position", f"({node.position[0]}, {node.position[1]})"
    if node.title != node.id:
        yield "label", node.title
    if node.spelling:
        yield PROPERTY, node.spelling
