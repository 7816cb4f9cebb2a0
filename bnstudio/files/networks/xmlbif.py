"""XMLBIF 0.3, as JavaBayes, Weka, aGrUM and pgmpy write it, and the versions before it."""

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

from bnstudio.files.networks import properties, xml_tree
from bnstudio.files.networks.draft import Draft
from bnstudio.files.networks.entries import Entries
from bnstudio.files.networks.plan import Rules, plan, printable
from bnstudio.files.networks.probabilities import row_texts
from bnstudio.files.networks.xml_tree import Element
from bnstudio.files.scanner import error_at
from bnstudio.model.network import Network

_WEKA_RANGE = re.compile(r"'\\'(.*)\\''")
_WORD = r"[^\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+"
_TEXT = re.compile(rf"(?!'){_WORD}(?: {_WORD})*")
_RULES = Rules(node=_TEXT, state=_TEXT)
_BETWEEN_LABELS = "\x1f"  # Cannot occur in XML.


def read(text: str, draft: Draft) -> None:
    root = xml_tree.parse(text)
    if root.tag not in ("bif", "network"):
        raise error_at(root.line, f"this XML holds <{root.tag}>, not an XMLBIF or XDSL network.")
    network = root if root.tag == "network" else root.one("network")
    draft.name = network.text_of("name")
    for element in network.all("variable"):
        _variable(element, draft)
    version = root.attributes.get("version", "").strip()
    for element in network.children:
        if element.tag in ("definition", "probability"):
            old = version < "0.3" if version else element.tag == "probability"
            _definition(element, draft, child_slowest=old)
        elif element.tag not in ("name", "variable", "property"):
            name = element.text_of("name") or element.text_of("for") or element.tag
            draft.refuse(f"<{element.tag}>", name, element.line)


def _state(element: Element) -> str:
    """Weka wraps its ranges in two pairs of quotes."""
    found = _WEKA_RANGE.fullmatch(element.text)
    return found[1] if found else element.text


def _variable(element: Element, draft: Draft) -> None:
    node = draft.add(element.one("name").text, element.line)
    kind = (element.attributes.get("type") or element.text_of("type") or "nature").lower()
    if kind not in ("nature", "chance", "discrete"):
        draft.refuse(f"{kind} nodes", node.id, element.line)
    node.states = [_state(state) for state in element.all("outcome", "value")]
    for found in element.all("property"):
        properties.read(found.text, node)


def _definition(element: Element, draft: Draft, child_slowest: bool) -> None:
    entries = Entries(element.line, lambda text, _: text.split(_BETWEEN_LABELS), child_slowest=child_slowest)
    for part in element.children:
        if part.tag == "table" and part.text:
            entries.give("table", part.text, part.line)
        elif part.tag == "default":
            entries.give("default", part.one("table").text, part.line)
        elif part.tag == "entry":
            labels = _BETWEEN_LABELS.join(map(_state, part.all("value", "outcome")))
            entries.rows.append((labels, part.one("table").text, part.line))
        elif part.tag not in ("for", "given", "table", "property"):
            draft.refuse(f"<{part.tag}> in the table of", element.text_of("for"), part.line)
    entries.attach(draft, element.one("for").text, [given.text for given in element.all("given")])


def lines(network: Network) -> Iterator[str]:
    nodes = plan(network, _RULES).values()
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<BIF VERSION="0.3">\n<NETWORK>'
    yield f"<NAME>{escape(printable(network.name) or 'Network')}</NAME>"
    for node in nodes:
        yield f'<VARIABLE TYPE="nature">\n  <NAME>{escape(node.id)}</NAME>'
        yield from (f"  <OUTCOME>{escape(state)}</OUTCOME>" for state in node.states)
        yield from (
            f"  <PROPERTY>{key} = {escape(text)}</PROPERTY>" for key, text in properties.of_node(node)
        )
        yield "</VARIABLE>"
    for node in nodes:
        yield f"<DEFINITION>\n  <FOR>{escape(node.id)}</FOR>"
        yield from (f"  <GIVEN>{escape(parent)}</GIVEN>" for parent in node.parents)
        yield f"  <TABLE>{' '.join(row_texts(node.table))}</TABLE>\n</DEFINITION>"
    yield "</NETWORK>\n</BIF>"
