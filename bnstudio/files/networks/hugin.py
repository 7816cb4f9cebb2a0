"""Hugin's NET language, which SamIam, GeNIe, bnlearn, gRain and aGrUM also write."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise

from bnstudio.files.networks import blocks
from bnstudio.files.networks import probabilities as tables
from bnstudio.files.networks.blocks import Block, Value
from bnstudio.files.networks.draft import Draft, DraftNode, point
from bnstudio.files.networks.plan import Rules, plan, printable
from bnstudio.files.networks.spelling import PROPERTY
from bnstudio.files.scanner import error_at, without_comments
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.variable import Point, first_repeat

_KEYWORDS = "net class node discrete continuous decision utility function potential instance temporal"
_FIELDS = "data states label position experience name"  # Some readers take these for keywords too.
_RULES = Rules(
    free_states=True,
    reserved=(*_KEYWORDS.split(), *_FIELDS.split()),
    laid_out=True,
)
_KINDS = {"instance": "instances of other classes", "temporal": "time-sliced nodes"}
_FAMILY = re.compile(r"potential\s*\(([^|()]*+)\|?([^|()]*+)\)\s*", re.IGNORECASE)


def read(text: str, draft: Draft) -> None:
    draft.weights = True
    body = blocks.parse(without_comments(text, r"%[^\n]*"))
    if classes := [block for block in body.blocks if block.words[0].lower() == "class"]:
        if len(body.blocks) > 1:
            for block in classes:
                draft.refuse("the classes", block.words[-1], block.line)
            draft.check_refusals()
        body, draft.name = classes[0], classes[0].words[-1]
    potentials = []
    for block in body.blocks:
        first = block.words[0].lower()
        if first == "net":
            draft.name = block["name"].text
        elif first == "potential":
            potentials.append(block)
        else:
            _node(block, draft)
    seen: dict[str, int] = {}
    for block in potentials:
        _potential(block, draft, seen)
    placed = [node for node in draft.nodes.values() if node.position is not None]
    for node, position in zip(placed, _flipped(node.position for node in placed), strict=True):
        node.position = position


def _flipped(positions: Iterable[Point | None]) -> list[Point]:
    """Hugin's y points up. Mirroring within the span they cover is its own inverse."""
    points = [position for position in positions if position is not None]
    span = min((y for _, y in points), default=0) + max((y for _, y in points), default=0)
    return [(x, span - y) for x, y in points]


def _node(block: Block, draft: Draft) -> None:
    words = Value(re.split("[:=]", block.heading)[0]).items
    if len(words) < 2:
        raise error_at(block.line, f"expected “node” and a name, but found “{block.heading.strip()[:30]}”.")
    node = draft.add(words[-1], block.line)
    kind = next((word for word in map(str.lower, words[:-1]) if word not in ("discrete", "node")), None)
    if kind is not None:
        draft.refuse(_KINDS.get(kind, f"{kind} nodes"), node.id, block.line)
    node.states = _states(block)
    node.title = block["label"].text
    node.position = point(block["position"].raw)
    node.spelling = block[PROPERTY].text


def _states(block: Block) -> list[str]:
    """Labels may be empty, above all where the states are numbers or ranges."""
    labels, values = block["states"].items, block["state_values"].items
    if labels and all(labels) and first_repeat(labels) is None:
        return labels
    subtype = block["subtype"].text.lower()
    ranges = [f"{low} - {high}" for low, high in pairwise(values)]
    derived = {"boolean": ["false", "true"], "number": values, "interval": ranges}.get(subtype, [])
    if derived and len(labels) in (0, len(derived)):
        return derived
    return [label or f"State {number}" for number, label in enumerate(labels)]


def _potential(block: Block, draft: Draft, seen: dict[str, int]) -> None:
    found = _FAMILY.fullmatch(block.heading)
    if not found or not (heads := Value(found[1]).items):
        raise error_at(block.line, "expected “potential ( node | parents )”.")
    if len(heads) > 1:
        for head in heads:
            draft.refuse("an undirected link between", head, block.line)
        return
    if heads[0] in seen:
        raise error_at(block.line, f"“{heads[0]}” already has a table, on line {seen[heads[0]]}.")
    seen[heads[0]] = block.line
    node = draft.node(heads[0], block.line)
    node.parents, node.family_line = Value(found[2]).items, block.line
    if block["data"].raw.strip("() \t\n"):
        node.make_table = partial(_table, block["data"], node)
    elif "model_data" in block.fields:
        draft.remark(
            "Expressions are not evaluated. Let Hugin generate the tables of {}, and save again.", node.id
        )


def _table(data: Value, node: DraftNode, shape: tables.Shape) -> ProbabilityTable:
    return tables.shaped(tables.numbers(data.words, data.line), shape, node.id, data.line)


def lines(network: Network) -> Iterator[str]:
    nodes = plan(network, _RULES).values()
    yield "net\n{\n    node_size = (100 40);"
    if network.name:
        yield f'    name = "{printable(network.name)}";'
    yield "}"
    for node, (x, y) in zip(nodes, _flipped(node.position for node in nodes), strict=True):
        states = " ".join(f'"{state}"' for state in node.states)
        yield f'\nnode {node.id}\n{{\n    label = "{node.title}";\n    position = ({x} {y});'
        yield f"    states = ({states});"
        if node.spelling:
            yield f'    {PROPERTY} = "{node.spelling}";'
        yield "}"
    for node in nodes:
        given = " | " + " ".join(node.parents) if node.parents else ""
        data = tables.nested(node.table, " ", " " * 12)
        yield f"\npotential ({node.id}{given})\n{{\n    data = {data};\n}}"
