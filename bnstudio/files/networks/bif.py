"""The Bayesian Interchange Format, in the dialects of bnlearn, JavaBayes, aGrUM, pgmpy and DXpress."""

import re
from collections.abc import Iterator
from itertools import product

from bnstudio.files.networks import properties
from bnstudio.files.networks.draft import Draft, DraftNode
from bnstudio.files.networks.entries import Entries
from bnstudio.files.networks.plan import Rules, network_id, plan
from bnstudio.files.networks.probabilities import row_texts
from bnstudio.files.scanner import C_COMMENT, Scanner, error_at, without_comments
from bnstudio.model.network import Network

_QUOTED = r'"[^"\n]*+"'
_BLOCK = re.compile(r"(network|variable|probability)\b", re.IGNORECASE)
_NAME = re.compile(rf'(?:{_QUOTED}|[^{{}};"\n])*+')
_TYPE = re.compile(r"type\s+(\w+)\s*(?:\[\s*(\d{1,9})\s*\])?\s*=?", re.IGNORECASE)
_STATES = re.compile(rf'\{{((?:{_QUOTED}|[^}}"])*+)\}}\s*;?')
_FAMILY = re.compile(rf'\(((?:{_QUOTED}|[^{{}};"])*)\)\s*+\{{')
_ROW = re.compile(rf'\(((?:{_QUOTED}|[^;"{{}}])*)\)([^;(){{}}]*+)(?:;|(?=\}}))')
_PLAIN_ROW = re.compile(r'\(([^;"(){}]*+)\)([^;(){}]*+);')
_VALUES = re.compile(r"(table|default)\b([^;{}]*+)(?:;|(?=\}))", re.IGNORECASE)
# A property may lack its semicolon, so it also ends where a line starts with something else that we know.
_PROPERTY = re.compile(
    r'property\b((?:"[^"]*+"|\{[^{}\n]*+\}|[^;}\n]|\n\s*+(?!(?:property|type|table|default)\b|\())*+);?',
    re.IGNORECASE,
)
_BY_SPACE = re.compile(rf'{_QUOTED}|[^\s,|"]+')
_BY_COMMA = re.compile(rf'\s*({_QUOTED}|[(\[][^,()\[\]]*,[^,()\[\]]*[)\]]|[^,"]+)')

_KEYWORDS = ("network", "variable", "probability", "property", "type", "discrete", "default", "table")
_RULES = Rules(
    node=re.compile(r"[A-Za-z_][A-Za-z0-9_]*"),
    state=re.compile(r"[A-Za-z_][A-Za-z0-9_]*|0|[1-9][0-9]{0,8}"),
    reserved=_KEYWORDS,
    reserved_states=_KEYWORDS,
)


def read(text: str, draft: Draft) -> None:
    if "//" in text or "/*" in text:
        text = without_comments(text, C_COMMENT, _QUOTED)
    scanner = Scanner(text)
    families: list[tuple[str, Entries]] = []
    in_network = False  # Some programs close this block only at the end of the file.
    while in_network or not scanner.done:
        line = scanner.line
        if in_network and scanner.skip("}"):
            in_network = False
        elif in_network and (found := scanner.take(_PROPERTY)):
            draft.name = properties.network_title(found[1]) or draft.name
        elif not scanner.skip(";"):
            block = scanner.need(_BLOCK, "“variable” or “probability”")[1].lower()
            if block == "network":
                draft.name = _name(scanner)
                in_network = scanner.skip("{")
            elif block == "variable":
                _variable(scanner, draft, draft.add(_name(scanner), line))
            else:
                draft.monitor.check()
                header = scanner.need(_FAMILY, "“( node | parents ) {”")[1]
                families.append((header, _entries(scanner, Entries(line, _labels))))
    for header, entries in families:
        entries.attach(draft, *_family(header, draft, entries.line))


def _name(scanner: Scanner) -> str:
    return _unquoted(scanner.need(_NAME, "a name")[0])


def _unquoted(word: str) -> str:
    word = word.strip()
    return word[1:-1] if len(word) > 1 and word[0] == word[-1] == '"' else word


def _labels(text: str, count: int | None) -> list[str]:
    """Commas are optional, so the expected count decides whether a space separates or belongs to a name."""
    by_comma = [_unquoted(word) for word in _BY_COMMA.findall(text) if word.strip()]
    if len(by_comma) == count or (count is None and "," in text):
        return by_comma
    return [_unquoted(word) for word in _BY_SPACE.findall(text)]


def _variable(scanner: Scanner, draft: Draft, node: DraftNode) -> None:
    scanner.need_literal("{")
    while not scanner.skip("}"):
        line = scanner.line
        if found := scanner.take(_PROPERTY):
            properties.read(found[1], node)
        elif not scanner.skip(";"):
            kind, size = scanner.need(_TYPE, "“type”, “property” or “}”").groups()
            if kind.lower() != "discrete":
                draft.refuse(f"{kind} nodes", node.id, line)
                scanner.take(_STATES)
                continue
            count = int(size) if size else None
            node.states = _labels(scanner.need(_STATES, "the states in braces")[1], count)
            if count not in (None, len(node.states)):
                raise error_at(line, f"“{node.id}” declares {count} states but lists {len(node.states)}.")


def _family(header: str, draft: Draft, line: int) -> tuple[str, list[str]]:
    child, _, parents = header.partition("|")
    names = [_unquoted(child), *_labels(parents, None if "," in parents else 1)]
    if not all(name in draft.nodes for name in names):
        names = _labels(header, -1)
    if not names:
        raise error_at(line, "“probability” names no node.")
    return names[0], names[1:]


def _entries(scanner: Scanner, entries: Entries) -> Entries:
    while not scanner.skip("}"):
        line = scanner.line
        if found := scanner.take(_PLAIN_ROW) or scanner.take(_ROW):
            entries.rows.append((found[1], found[2], line))
        elif found := scanner.take(_VALUES):
            entries.give(found[1].lower(), found[2], line)
        elif found := scanner.take(_PROPERTY):
            key, value = properties.split(found[1])
            if key == "function":
                entries.function = value
        elif not scanner.skip(";"):
            raise scanner.expected("a row of probabilities that ends in “;”, or “}”")
    return entries


def lines(network: Network) -> Iterator[str]:
    nodes = plan(network, _RULES)
    identifier = network_id(network, _RULES)
    yield f"network {identifier} {{"
    yield from (f'  property {key} = "{value}";' for key, value in properties.of_network(network, identifier))
    yield "}"
    for node in nodes.values():
        yield f"variable {node.id} {{"
        yield f"  type discrete [ {len(node.states)} ] {{ {', '.join(node.states)} }};"
        for key, value in properties.of_node(node):
            yield f"  property {key} = {value};" if key == "position" else f'  property {key} = "{value}";'
        yield "}"
    for node in nodes.values():
        rows = row_texts(node.table, ", ")
        if node.parents:
            yield f"probability ( {node.id} | {', '.join(node.parents)} ) {{"
            labels = product(*(nodes[parent].states for parent in node.parents))
            yield from (f"  ({', '.join(label)}) {row};" for label, row in zip(labels, rows, strict=True))
        else:
            yield f"probability ( {node.id} ) {{\n  table {next(rows)};"
        yield "}"
