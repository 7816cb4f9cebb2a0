"""GeNIe's and SMILE's XDSL."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from bnstudio.files.networks import probabilities as tables
from bnstudio.files.networks import xml_tree
from bnstudio.files.networks.draft import Draft, DraftNode, coordinates
from bnstudio.files.networks.plan import Planned, Rules, network_id, plan, printable
from bnstudio.files.networks.probabilities import Shape
from bnstudio.files.networks.spelling import PROPERTY
from bnstudio.files.networks.xml_tree import Element
from bnstudio.files.scanner import error_at
from bnstudio.model.network import Network, ProbabilityTable

_RULES = Rules(parents_first=True, laid_out=True)
_KINDS = {"mau": "utility", "noisyadder": "noisy-adder", "demorgan": "DeMorgan"}
_SUBMODEL_GAP = 120
_LAST_AGRUM_CHECKED = [3, 3, 1]


def read(text: str, draft: Draft) -> None:
    root = xml_tree.parse(text)
    if root.tag != "smile":
        raise error_at(root.line, f"this XML holds <{root.tag}>, not an XMLBIF or XDSL network.")
    draft.name = root.attributes.get("id", "")
    for element in root.one("nodes").children:
        _node(element, draft)
    for element in (element for dynamic in root.all("dynamic") for element in dynamic.children):
        draft.refuse("time-sliced nodes", element.attributes.get("id", ""), element.line)
    for genie in (genie for extensions in root.all("extensions") for genie in extensions.all("genie")):
        draft.name = genie.attributes.get("name") or draft.name
        _appearance(genie, draft)
        _mend_agrum_order(genie.attributes.get("app", ""), draft)


def _mend_agrum_order(app: str, draft: Draft) -> None:
    """aGrUM lets the first parent vary fastest, where GeNIe lets the last."""
    if not app.startswith("aGrUM") or all(len(node.parents) < 2 for node in draft.nodes.values()):
        return
    if [int(part) for part in re.findall(r"\d{1,4}", app)[:3]] <= _LAST_AGRUM_CHECKED:
        for node in draft.nodes.values():
            node.parents = node.parents[::-1]
        draft.notes.append(
            f"{app} orders the rows of a table otherwise than GeNIe. They were read in its order."
        )
    else:
        draft.notes.append(
            f"The tables were read in GeNIe's order, which versions before {app} did not follow. "
            "Check a node with two parents, or exchange the network as BIF."
        )


def _node(element: Element, draft: Draft) -> None:
    node = draft.add(element.attributes.get("id", ""), element.line)
    maker = _MAKERS.get(element.tag)
    if maker is None:
        draft.refuse(f"{_KINDS.get(element.tag, element.tag)} nodes", node.id, element.line)
        return
    if element.attributes.get("dynamic", "normal") not in ("normal", "contemporal"):
        draft.refuse("time-sliced nodes", node.id, element.line)
    node.states = _states(element)
    node.state_titles = [state.attributes.get("label", "") for state in element.all("state")]
    node.parents = element.text_of("parents").split()
    node.spelling = next((p.text for p in element.all("property") if p.attributes.get("id") == PROPERTY), "")
    if element.tag != "cpt" or element.text_of("probabilities"):
        node.make_table = partial(maker, element, node)


def _states(element: Element) -> list[str]:
    """The states of a numeric node may have no identifiers, only ranges or values."""
    states = [state.attributes.get("id", "") for state in element.all("state")]
    if states and all(states):
        return states
    ranges = [f"{low} to {high}" for low, high in pairwise(element.text_of("intervals").split())]
    numeric = ranges or element.text_of("pointvalues").split()
    if states and len(numeric) != len(states):
        raise error_at(element.line, f"a state of “{element.attributes['id']}” has no id.")
    return numeric


def _numbers(element: Element, tag: str, node: DraftNode, shape: Shape) -> ProbabilityTable:
    found = element.one(tag)
    return tables.shaped(tables.numbers(found.text.split(), found.line), shape, node.id, found.line)


def _full(element: Element, node: DraftNode, shape: Shape) -> ProbabilityTable:
    return _numbers(element, "probabilities", node, shape)


def _deterministic(element: Element, node: DraftNode, shape: Shape) -> ProbabilityTable:
    found = element.one("resultingstates")
    index = {state: number for number, state in enumerate(node.states)}
    try:
        outcomes = [index[state] for state in found.text.split()]
    except KeyError as error:
        raise error_at(found.line, f"“{node.id}” has no state “{error.args[0]}”.") from None
    return tables.deterministic(outcomes, shape, node.id, found.line)


def _noisy_max(element: Element, node: DraftNode, shape: Shape) -> ProbabilityTable:
    """Each parent's rows come in the order of its `strengths`, then the leak. The node's first state wins."""
    sizes = shape[:-1]
    rows = _numbers(element, "parameters", node, (sum(sizes) + 1, shape[-1]))[:, ::-1]
    strengths = element.text_of("strengths").split() or [str(k) for size in sizes for k in range(size)]
    causes, start = [], 0
    for size in sizes:
        order = strengths[start : start + size]
        if len(strengths) != sum(sizes) or set(order) != set(map(str, range(size))):
            raise error_at(element.line, f"the strengths of “{node.id}” do not fit its parents' states.")
        causes.append(rows[start : start + size][np.argsort([int(state) for state in order])])
        start += size
    return tables.noisy_max(causes, rows[-1])[..., ::-1]


_MAKERS = {"cpt": _full, "deterministic": _deterministic, "noisymax": _noisy_max}


def _appearance(genie: Element, draft: Draft) -> None:
    """Each submodel is a page with coordinates of its own, so the pages are put one below another."""
    pages, top = [genie], 0.0
    for page in pages:
        pages += page.all("submodel")
        bottom = top
        for element in page.all("node"):
            if (node := draft.nodes.get(element.attributes.get("id", ""))) is None:
                continue
            node.title = element.text_of("name")
            if box := coordinates(element.text_of("position"), 4):
                node.position = ((box[0] + box[2]) / 2, top + (box[1] + box[3]) / 2)
                bottom = max(bottom, node.position[1] + _SUBMODEL_GAP)
        top = bottom
    for page in pages[1:]:
        name = page.text_of("name") or page.attributes.get("id", "")
        draft.remark("The nodes of the submodels {} are shown together with the others.", name)


def lines(network: Network) -> Iterator[str]:
    nodes = plan(network, _RULES).values()
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<smile version="1.0" id="{network_id(network, _RULES)}" numsamples="10000">\n  <nodes>'
    for node in nodes:
        yield f'    <cpt id="{node.id}">'
        for state, title in zip(node.states, node.state_titles, strict=True):
            label = f" label={quoteattr(title)}" if title != state else ""
            yield f'      <state id="{state}"{label} />'
        if node.parents:
            yield f"      <parents>{' '.join(node.parents)}</parents>"
        yield f"      <probabilities>{' '.join(tables.row_texts(node.table))}</probabilities>"
        if node.spelling:
            yield f'      <property id="{PROPERTY}">{node.spelling}</property>'
        yield "    </cpt>"
    yield "  </nodes>\n  <extensions>"
    yield f'    <genie version="1.0" app="BN Studio" name={quoteattr(printable(network.name) or "Network")}>'
    for node in nodes:
        yield from _appearance_lines(node)
    yield "    </genie>\n  </extensions>\n</smile>"


def _appearance_lines(node: Planned) -> Iterator[str]:
    x, y = node.position or (0, 0)
    half = min(max(36, 4 * len(node.title)), 72)
    yield f'      <node id="{node.id}">\n        <name>{escape(node.title)}</name>'
    yield '        <interior color="e5f6f7" />\n        <outline color="000080" />'
    yield '        <font color="000000" name="Arial" size="8" />'
    yield f"        <position>{x - half} {y - 20} {x + half} {y + 20}</position>\n      </node>"
