"""Netica's DNET-1 text format."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from bnstudio.files.networks import blocks
from bnstudio.files.networks import probabilities as tables
from bnstudio.files.networks.blocks import Block, Value
from bnstudio.files.networks.draft import Draft, DraftNode, point
from bnstudio.files.networks.plan import Planned, Rules, network_id, plan, printable
from bnstudio.files.networks.probabilities import Shape
from bnstudio.files.networks.spelling import PROPERTY
from bnstudio.files.scanner import C_COMMENT, error_at, without_comments
from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.network import Network, ProbabilityTable

_RULES = Rules(longest=30, parents_first=True, laid_out=True)
_UNDEFINED = frozenset(("*", "@undef", "@imposs", "@impos", "UNDEF_DBL"))


def read(text: str, draft: Draft) -> None:
    file = blocks.parse(without_comments(text, C_COMMENT))
    nets = [block for block in file.blocks if block.words[0] == "bnet"]
    if len(nets) != 1:
        raise BNStudioError(f"A Netica file should hold one “bnet”, but this has {len(nets) or 'none'}.")
    draft.name = nets[0]["title"].text or " ".join(nets[0].words[1:2])
    templates: dict[str, Block] = {}
    nodes = []
    for block in (*file.blocks, *nets[0].blocks):
        words = block.words
        if words[:2] == ["define", "node"] and len(words) > 2:
            templates[words[2]] = _inherited(block, words[3:], templates)
        elif words[0] in ("node", "param") and len(words) > 1:
            nodes.append(_inherited(block, words[2:], templates))
        elif {"kind", "probs", "states", "parents"} & block.fields.keys():
            draft.refuse(f"blocks of the kind “{words[0]}”:", words[-1], block.line)
    used = {parent for block in nodes for parent in block["parents"].items}
    for block in nodes:
        _node(block, draft, used)


def _inherited(block: Block, bases: list[str], templates: dict[str, Block]) -> Block:
    fields: dict[str, Value] = {}
    inner: dict[str, Block] = {}
    for base in bases:
        if base not in templates:
            raise error_at(block.line, f"“{base}” is inherited from, but never defined.")
    for source in (*(templates[base] for base in bases), block):
        fields |= source.fields
        inner |= {" ".join(part.words): part for part in source.blocks}
    return Block(block.heading, block.line, fields, list(inner.values()))


def _node(block: Block, draft: Draft, used: set[str]) -> None:
    name = block.words[1]
    kind = "disconnected" if block.words[0] == "param" else block["kind"].text.lower() or "nature"
    if kind in ("constant", "assume") and name not in used:
        draft.remark("Constants and text boxes are not variables, so these were left out: {}.", name)
        return
    node = draft.add(name, block.line)
    node.states, node.parents = _states(block), block["parents"].items
    node.title = block["title"].text
    for part in block.blocks:
        node.position = node.position or point(part["center"].raw)
        node.spelling = node.spelling or part[PROPERTY].text
    node.state_titles = block["statetitles"].slots
    if kind == "disconnected" or "" in block["parents"].slots:
        draft.refuse("links that are not connected to a node, at", name, block.line)
    elif kind != "nature":
        draft.refuse(f"{kind} nodes", name, block.line)
    elif any(word.strip("0.") for word in block["delays"].items):
        draft.refuse("time-sliced nodes", name, block.line)
    elif not node.states and _is_continuous(block):
        draft.refuse("continuous nodes without ranges", name, block.line)
    if "probs" in block.fields:
        node.make_table = partial(_probabilities, block["probs"], node)
    elif "functable" in block.fields:
        node.make_table = partial(_function, block, node)
    elif "equation" in block.fields:
        draft.remark(
            "Equations are not evaluated. Use Netica's “Equation to Table” on {}, and save again.", name
        )
    if {"evidence", "likelihood"} & block.fields.keys():
        node.observed = True


def _is_continuous(block: Block) -> bool:
    return block["discrete"].text.upper() == "FALSE"


def _states(block: Block) -> list[str]:
    """Names are optional: a state may have only a title, a value, a range or a number."""
    levels = block["levels"].items
    if _is_continuous(block):
        levels = [low if low == high else f"{low} to {high}" for low, high in pairwise(levels)]
    titles = block["statetitles"].slots
    for states in (block["states"].items, titles, levels):
        if states and all(states):
            return states
    count = block["numstates"].text
    if count.isdecimal() and (len(count) > 6 or int(count) > MAX_STATES):
        raise error_at(block.line, f"“{block.words[1]}” has more than {MAX_STATES} states.", LimitError)
    return [f"state{number}" for number in range(int(count) if count.isdecimal() else len(titles))]


def _probabilities(probs: Value, node: DraftNode, shape: Shape) -> ProbabilityTable:
    """The last number of a row may be left out. A row with an undefined number is left empty."""
    words, size, count = probs.words, shape[-1], math.prod(shape[:-1])
    if len(words) != count * size:
        rows = [Value(row).words for row in re.findall(r"\(([^()]*)\)", probs.raw)]
        if len(rows) != count and size > 1 and len(words) == count * (size - 1):
            rows = [words[start : start + size - 1] for start in range(0, len(words), size - 1)]
        if len(rows) == count and all(len(row) in (size - 1, size) for row in rows):
            words = [word for row in rows for word in (*row, _rest(row, probs.line))[:size]]
    values = tables.numbers(["nan" if word in _UNDEFINED else word for word in words], probs.line)
    table = tables.shaped(values, shape, node.id, probs.line)
    table[np.isnan(table).any(axis=-1)] = 0
    return table


def _rest(row: list[str], line: int) -> str:
    if _UNDEFINED.intersection(row):
        return "*"
    rest = 1 - float(tables.numbers(row, line).sum())
    return repr(0.0 if -1e-5 < rest < 0 else rest)


def _function(block: Block, node: DraftNode, shape: Shape) -> ProbabilityTable:
    results = block["functable"]
    known = {f"#{number}": number for number in range(shape[-1])}
    known |= {state: number for number, state in enumerate(block["states"].items)}
    words = results.words
    for word in set(words) - known.keys() - _UNDEFINED:
        if (state := _state_of_value(word, block)) is not None and state < shape[-1]:
            known[word] = state
    if unknown := next((word for word in words if word not in known and word not in _UNDEFINED), None):
        raise error_at(results.line, f"“{unknown}” is not a state or value of “{node.id}”.")
    table = tables.deterministic([known.get(word, 0) for word in words], shape, node.id, results.line)
    table.reshape(-1, shape[-1])[[word in _UNDEFINED for word in words]] = 0
    return table


def _state_of_value(word: str, block: Block) -> int | None:
    if not tables.is_number(word):
        return None
    value, levels = float(word), tables.numbers(block["levels"].items, block["levels"].line).tolist()
    if not levels:
        return int(value) if value >= 0 and value.is_integer() else None
    if not _is_continuous(block):
        return next((k for k, level in enumerate(levels) if math.isclose(level, value, rel_tol=1e-6)), None)
    # A range holds its lower end. Its upper end counts only where no other range holds it.
    ranges = list(enumerate(map(sorted, pairwise(levels))))
    inside = [k for k, (low, high) in ranges if low <= value < high or low == value == high]
    return next(iter(inside or [k for k, (_, high) in ranges if value == high]), None)


def lines(network: Network) -> Iterator[str]:
    nodes = plan(network, _RULES).values()
    yield f"// ~->[DNET-1]->~\n\nbnet {network_id(network, _RULES)} {{"
    if network.name:
        yield f'title = "{printable(network.name)}";'
    yield "\nvisual V1 {\n\tdefdispform = LABELBOX;\n\tnodelabeling = TITLE;\n\t};"
    for node in nodes:
        yield from _node_lines(node)
    yield "};"


def _node_lines(node: Planned) -> Iterator[str]:
    yield f"\nnode {node.id} {{\n\tkind = NATURE;\n\tdiscrete = TRUE;\n\tchance = CHANCE;"
    yield f"\tstates = ({', '.join(node.states)});"
    if node.state_titles != node.states:
        yield "\tstatetitles = ({});".format(", ".join(f'"{title}"' for title in node.state_titles))
    yield f"\tparents = ({', '.join(node.parents)});"
    yield "\tprobs =\n\t\t{};".format(tables.nested(node.table, ", ", "\t\t"))
    yield f'\ttitle = "{node.title}";'
    if node.spelling:
        yield f'\tuser U1 {{\n\t\t{PROPERTY} = "{node.spelling}";\n\t\t}};'
    yield "\tvisual V1 {{\n\t\tcenter = ({}, {});\n\t\t}};\n\t}};".format(*node.position or (0, 0))
