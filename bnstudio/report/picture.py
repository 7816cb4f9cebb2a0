"""The network as SVG, drawn by Graphviz, for a report that is made without the window."""

import textwrap
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from bnstudio.files.networks.structure import dot_label
from bnstudio.model.colours import ON_WHITE
from bnstudio.model.variable import Point
from bnstudio.report.content import ReportContent
from bnstudio.report.link_styles import STYLES, UNPRICED, Style, arc_strengths, arc_width
from bnstudio.report.markup import Html, joined, tag
from bnstudio.report.rows import Band, bands

MAX_DRAWN = 2_000  # Nodes and arcs together. Past this the layout takes minutes and shows nothing.
QUICK_ABOVE = 400
FONT = "Helvetica,Arial,sans-serif"
MARGIN, GUTTER, BAND_PADDING = 16, 90, 11  # In points.
POINTS_PER_PIXEL = 0.75
_GRAPHVIZ_ENDS = {"": "none", "arrow": "normal", "hollow": "empty", "dot": "dot"}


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
    graph.node_attr.update(height=0.36, fontname=FONT, fontsize=11, fontcolor=ON_WHITE["text"])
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
    strengths = arc_strengths(findings.arc_bits)
    for arc in network.arcs:
        (source, target), style = arc, STYLES[findings.kind_of(arc)]
        ends = [(ids[source], _GRAPHVIZ_ENDS[style.tail]), (ids[target], _GRAPHVIZ_ENDS[style.head])]
        (upper, top), (lower, bottom) = ends if places[source] < places[target] else ends[::-1]
        looks = {
            "color": ON_WHITE[style.colour],
            "penwidth": f"{POINTS_PER_PIXEL * arc_width(strengths.get(arc), len(network.arcs)):.2f}",
            "style": "dashed" if style.dashes else "solid",
            "kind": findings.kind_of(arc),  # Graphviz ignores it, and `_signs` reads it back.
        }
        graph.add_edge(upper, lower, dir="both", arrowtail=top, arrowhead=bottom, arrowsize=0.7, **looks)


def _signs(graph: Any, height: float) -> Iterator[str]:
    """Graphviz would put a label beside its arc, and move the nodes to make room."""
    for edge in graph.edges():
        if (kind := edge.attr["kind"]) and STYLES[kind].sign:
            x, y = _middle(edge.attr["pos"])
            yield _sign(STYLES[kind], x, height - y)


def _middle(spline: str) -> Point:
    """Of a chain of cubic Bézier curves in Graphviz's notation, where "s," and "e," mark the arrows' tips."""
    points = [complex(*map(float, word.split(","))) for word in spline.split() if word[0] not in "se"]
    curve, halfway = divmod(len(points) // 3, 2)
    a, b, c, d = points[3 * curve : 3 * curve + 4]
    middle = (a + 3 * b + 3 * c + d) / 8 if halfway else a
    return middle.real, middle.imag


def _sign(style: Style, x: float, y: float) -> str:
    colour = ON_WHITE[style.colour]
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5.5" fill="white" stroke="{colour}"/>'
        f'<text x="{x:.1f}" y="{y + 3.2:.1f}" text-anchor="middle" font-family="{FONT}" font-size="9" '
        f'font-weight="bold" fill="{colour}" stroke="none">{style.sign}</text>'
    )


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
        size = f'width="{whole:.0f}" height="{tall:.0f}"'
        parts.append(f'<rect y="{top:.0f}" {size} rx="6" fill="{ON_WHITE["band"]}"/>')
        for number, line in enumerate(textwrap.wrap(band.title, 16, max_lines=3, placeholder="…")):
            parts.append(tag("text", line, x="10", y=f"{top + 17 + 12 * number:.0f}"))
    return (
        f'<svg viewBox="0 0 {whole:.0f} {height + 2 * MARGIN:.0f}">'
        f'<g font-family="{FONT}" font-size="10" font-weight="bold" fill="{ON_WHITE["neutral"]}">'
        f"{''.join(parts)}</g>"
        f'<g transform="translate({gutter + MARGIN} {MARGIN})">{drawing}{"".join(_signs(graph, height))}</g>'
        "</svg>"
    )


def legend(findings: ReportContent) -> Html:
    present = {findings.kind_of(arc) for arc in findings.project.network.arcs}
    entries = [tag("span", _sample(style), style.words) for key, style in STYLES.items() if key in present]
    return joined([*entries, tag("span", "Wider arcs save more bits.") if findings.arc_bits else ""])


def _sample(style: Style) -> Html:
    colour, dashes = ON_WHITE[style.colour], " ".join(map(str, style.dashes)) or "none"
    return Html(
        f'<svg width="38" height="12" stroke="{colour}" fill="{colour}" aria-hidden="true">'
        f'<path d="M1 6H29" stroke-width="{UNPRICED}" stroke-dasharray="{dashes}"/>'
        f'<path d="M29 2l8 4-8 4z" fill="{"white" if style.head == "hollow" else colour}"/>'
        + '<circle cx="4" cy="6" r="3"/>' * (style.tail == "dot")
        + _sign(style, 15, 6) * bool(style.sign)
        + "</svg>"
    )
