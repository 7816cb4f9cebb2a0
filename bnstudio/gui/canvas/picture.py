"""Decides how each node and link looks, from the project, its figures and the step's overlay."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from bnstudio.gui.canvas.overlay import ArcMark, NodeMark, Overlay, delta_mark
from bnstudio.gui.document import CanvasLink
from bnstudio.gui.wording import described
from bnstudio.model.project import Project
from bnstudio.model.variable import Arc, Variable
from bnstudio.model.violations import Violation
from bnstudio.model.wording import bits_figure, listed
from bnstudio.report.link_styles import UNPRICED, arc_kind, arc_strengths, arc_width
from bnstudio.workflow.figures import Figures

MOST_RULES_DRAWN = 150  # Beyond this they hide the network, so only those at selected nodes are drawn.
NO_NODE_MARK, NO_ARC_MARK = NodeMark(), ArcMark()
REMARKS = {
    "required": "You require this arc.",
    "open": "Neither the data nor your knowledge fixes its direction: do not read it as a cause.",
}


@dataclass(frozen=True)
class NodeLook:
    title: str
    mark: NodeMark = field(default_factory=NodeMark)
    unscored: bool = False


@dataclass(frozen=True)
class LinkLook:
    """`style` is a key of `link_styles.STYLES`."""

    style: str
    width: float = UNPRICED
    label: str = ""
    dim: bool = False
    tooltip: str = ""


@dataclass(frozen=True)
class Picture:
    nodes: Mapping[str, NodeLook] = field(default_factory=dict)
    links: Mapping[CanvasLink, LinkLook] = field(default_factory=dict)
    note: str = ""


@dataclass(frozen=True)
class Sources:
    """`live_arcs` are the best so far of a running search, which has no figures yet."""

    project: Project
    figures: Figures
    violations: Sequence[Violation]
    overlay: Overlay
    highlights: Mapping[str, str]
    live_arcs: Sequence[Arc] | None
    selection: Collection[str]


def compose(sources: Sources, shown: Collection[str]) -> Picture:
    if sources.live_arcs is not None:
        sources = replace(sources, figures=Figures(), violations=(), overlay=Overlay(), highlights={})
    nodes = {v.name: _node(sources, v) for v in sources.project.network.variables if v.name in shown}
    links = _arcs(sources) | (_rules(sources) if sources.overlay.rules else {})
    links = {link: look for link, look in links.items() if link.source in nodes and link.target in nodes}
    return Picture(nodes, links, _legend_note(sources))


def _legend_note(sources: Sources) -> str:
    overlay = sources.overlay
    halos = overlay.highlights and sources.highlights
    widths = "Thicker: saves more" if halos else "Thicker arcs save more bits"  # Both must fit one line.
    notes = [overlay.note or (widths if sources.figures.arc_bits else "")]
    if halos:
        notes.append("Halo: worth a look")
    if overlay.rules and rules_are_crowded(sources.project):
        notes.append("Select a variable to see its rules")
    return " · ".join(filter(None, notes))


def _node(sources: Sources, variable: Variable) -> NodeLook:
    name, overlay, figures = variable.name, sources.overlay, sources.figures
    mark = overlay.nodes.get(name, NO_NODE_MARK)
    lines = [name if variable.title == name else f"{variable.title} ({name})", listed(variable.states, 8)]
    lines.append(described(figures.descriptions.get(name, "")))
    if overlay.deltas and not mark.badge and (change := delta_mark(figures.deltas.get(name, 0.0))).badge:
        mark = replace(mark, badge=change.badge, tone=change.tone)
        lines.append(f"Its description length changed by {change.badge} bits with the last change.")
    if overlay.highlights and name in sources.highlights:
        mark = replace(mark, halo=mark.halo or "warning")
        lines.append(sources.highlights[name])
    dataset = sources.project.dataset
    family = (name, *sources.project.network.parents[name])
    unscored = dataset is not None and not dataset.covers(*family)
    if unscored:
        lines.append("The table lacks this variable or one of its parents, so it is left as it is.")
    tooltip = "\n".join(filter(None, [*lines, mark.tooltip]))
    return NodeLook(variable.title, replace(mark, tooltip=tooltip), unscored)


def describe_arc(arc: Arc, figures: Figures) -> str:
    text = f"{arc[0]} → {arc[1]}"
    if (saved := figures.arc_bits.get(arc)) is None:
        return text
    return (
        f"{text} saves {bits_figure(saved)} bits"
        if saved >= 0
        else f"{text} costs {bits_figure(-saved)} bits"
    )


def _arcs(sources: Sources) -> dict[CanvasLink, LinkLook]:
    figures, marks = sources.figures, sources.overlay.arcs
    required = set(sources.project.active_knowledge.required)
    broken = {arc: violation.message for violation in sources.violations for arc in violation.arcs}
    arcs = set(sources.project.network.arcs if sources.live_arcs is None else sources.live_arcs)
    arcs -= {(target, source) for (source, target), mark in marks.items() if mark.style == "reversed"}
    strengths = arc_strengths(figures.arc_bits)
    looks = {}
    for arc in sorted(arcs.union(broken, (arc for arc, mark in marks.items() if mark.style))):
        mark = marks.get(arc, NO_ARC_MARK)
        width = arc_width(strengths.get(arc) if mark.strength is None else mark.strength, len(arcs))
        if mark.style not in (None, "plain"):
            style, remark = str(mark.style), ""
        elif arc in broken:
            style, remark = "broken", broken[arc]
        else:
            style = arc_kind(arc, required, figures.open_arcs)
            remark = REMARKS.get(style, "")
        tooltip = "\n".join(filter(None, [describe_arc(arc, figures), remark, mark.tooltip]))
        looks[CanvasLink("arc", *arc)] = LinkLook(style, width, mark.label, mark.dim, tooltip)
    return looks


def rules_are_crowded(project: Project) -> bool:
    return len(project.knowledge.forbidden) + len(project.knowledge.before) > MOST_RULES_DRAWN


def _rules(sources: Sources) -> dict[CanvasLink, LinkLook]:
    knowledge, looks = sources.project.active_knowledge, {}
    forbidden = set(knowledge.forbidden)
    crowded = rules_are_crowded(sources.project)
    for kind, pairs in (("forbidden", knowledge.forbidden), ("before", knowledge.before)):
        for source, target in pairs:
            if crowded and source not in sources.selection and target not in sources.selection:
                continue
            if kind == "before":
                look = LinkLook("before", tooltip=f"{source} comes before {target}")
            elif (target, source) not in forbidden:
                look = LinkLook("forbidden", tooltip=f"{source} → {target} is forbidden")
            elif source < target:
                look = LinkLook("apart", tooltip=f"No link either way between {source} and {target}")
            else:
                continue
            looks[CanvasLink(kind, source, target)] = look
    return looks
