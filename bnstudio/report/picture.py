"""The network as SVG, drawn by Graphviz, for a report that is made without the window."""

import math
import textwrap
import warnings
from itertools import pairwise
from typing import Any, NamedTuple

from bnstudio.files.networks.structure import dot_label
from bnstudio.report.content import ReportContent
from bnstudio.report.markup import Html, joined, tag
from bnstudio.report.rows import Band, bands

MAX_DRAWN = 2_000  # Nodes and arcs together. Past this the layout takes minutes and shows nothing.
QUICK_ABOVE = 400
FONT = "Helvetica,Arial,sans-serif"
MARGIN, GUTTER, BAND_PADDING = 16, 90, 11  # In points.


class _Kind(NamedTuple):
    """Each differs from the others in shape as well as in colour, for print in black."""

    words: str
    colour: str
    tail: str = "none"
    head: str = "normal"
    dashed: bool = False


_KINDS = {
    "required": _Kind("Required", "#0067a8", tail="dot"),
    "plain": _Kind("Arc", "#5c6775"),
    "open": _Kind("Direction unknown", "#a86a00", head="empty", dashed=True),
}


def draw(findings: ReportContent) -> str | None:
    """None if the network is too large."""
    import pygraphviz

    network = findings.project.network
    size = len(network.names) + len(network.arcs)
    if size > MAX_DRAWN:
        return None
    graph = pygraphviz.AGraph(directed=True, strict=False, ranksep=0.42, nodesep=0.2, pad=0, bgcolor="none")
    if size > QUICK_ABOVE:
        graph.graph_attr.update(nslimit=2, nslimit1=2, mclimit=0.3)
    graph.node_attr.update(shape="box", style="rounded,filled", fillcolor="white", color="#8a94a1")
    graph.node_attr.update(height=0.36, fontname=FONT, fontsize=11, fontcolor="#1c2430")
    stack = bands(network, findings.project.active_knowledge)
    _add_rows(graph, findings, [row for band in stack for row in band.rows])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About fonts, which only the browser needs.
        graph.layout(prog="dot")
        drawing = graph.draw(format="svg").decode()
    return _framed(graph, drawing[drawing.index("<g ") : drawing.rindex("</svg>")], stack)


def _add_rows(graph: Any, findings: ReportContent, rows: list[list[str]]) -> None:
    """An unseen node for each row keeps the rows in order."""
    network = findings.project.network
    places = {name: (level, place) for level, row in enumerate(rows) for place, name in enumerate(row)}
    ids = {name: f"n{level}_{place}" for name, (level, place) in places.items()}
    for level, row in enumerate(rows):
        graph.add_node(f"row{level}", style="invis", shape="point", width=0)
        for name in row:
            lines = textwrap.wrap(network.variable(name).title, 20, max_lines=3, placeholder="…")
            # Graphviz takes a label in angle brackets for HTML. The line break at its end prevents that.
            graph.add_node(ids[name], label="".join(dot_label(line) + "\\n" for line in lines))
        graph.add_subgraph([f"row{level}", *(ids[name] for name in row)], rank="same")
    graph.add_edges_from(pairwise(f"row{level}" for level in range(len(rows))), style="invis", weight=100)
    most = max([1.0, *findings.arc_bits.values()])
    for source, target in network.arcs:
        kind = _KINDS[findings.kind_of((source, target))]
        width = 1 + 2.5 * math.sqrt(max(findings.arc_bits.get((source, target), 0), 0) / most)
        ends = [(ids[source], kind.tail), (ids[target], kind.head)]
        (upper, top), (lower, bottom) = ends if places[source] < places[target] else ends[::-1]
        looks = {
            "color": kind.colour,
            "penwidth": f"{width:.2f}",
            "style": "dashed" if kind.dashed else "solid",
        }
        graph.add_edge(upper, lower, dir="both", arrowtail=top, arrowhead=bottom, arrowsize=0.7, **looks)


def _framed(graph: Any, drawing: str, stack: list[Band]) -> str:
    """The bands go behind the drawing and across its whole width, with their names at the left."""
    *_, width, height = map(float, graph.graph_attr["bb"].replace(",", " ").split())
    gutter = GUTTER if stack[0].title else 0
    whole = width + gutter + 2 * MARGIN
    parts, level = [], 0
    for band in stack if gutter else ():
        edges = []
        for row in band.rows:
            for node in (graph.get_node(f"n{level}_{place}") for place in range(len(row))):
                middle, half = height - float(node.attr["pos"].split(",")[1]), 36 * float(node.attr["height"])
                edges += [MARGIN + middle - half - BAND_PADDING, MARGIN + middle + half + BAND_PADDING]
            level += 1
        top, tall = min(edges), max(edges) - min(edges)
        parts.append(f'<rect y="{top:.0f}" width="{whole:.0f}" height="{tall:.0f}" rx="6" fill="#f0f4f9"/>')
        for number, line in enumerate(textwrap.wrap(band.title, 16, max_lines=3, placeholder="…")):
            parts.append(tag("text", line, x="10", y=f"{top + 17 + 12 * number:.0f}"))
    return (
        f'<svg viewBox="0 0 {whole:.0f} {height + 2 * MARGIN:.0f}">'
        f'<g font-family="{FONT}" font-size="10" font-weight="bold" fill="#5c6775">{"".join(parts)}</g>'
        f'<g transform="translate({gutter + MARGIN} {MARGIN})">{drawing}</g></svg>'
    )


def legend(findings: ReportContent) -> Html:
    present = {findings.kind_of(arc) for arc in findings.project.network.arcs}
    entries = [tag("span", _sample(kind), kind.words) for key, kind in _KINDS.items() if key in present]
    return joined([*entries, tag("span", "Wider arcs save more bits.") if findings.arc_bits else ""])


def _sample(kind: _Kind) -> Html:
    return Html(
        f'<svg width="38" height="12" stroke="{kind.colour}" fill="{kind.colour}" aria-hidden="true">'
        f'<path d="M1 6H29" stroke-width="1.6" stroke-dasharray="{"5 3" if kind.dashed else "none"}"/>'
        f'<path d="M29 2l8 4-8 4z" fill="{"white" if kind.head == "empty" else kind.colour}"/>'
        + '<circle cx="4" cy="6" r="3"/>' * (kind.tail == "dot")
        + "</svg>"
    )
