"""The sections about the network: its picture, nodes, arcs and the rules behind it."""

import re
from collections.abc import Iterator

from bnstudio.model.wording import arrow, bits_figure, counted, whole_percent
from bnstudio.report import picture
from bnstudio.report.content import ReportContent
from bnstudio.report.markup import Html, bullets, hint, table, tag
from bnstudio.workflow.staleness import stability_out_of_date

MOST_FREE_RULES = 100  # A wildcard can stand for thousands of rules that cost nothing.
SMALLEST_SCALE = 0.55  # A wider picture scrolls, so that its names stay legible.


def network(findings: ReportContent, svg: str | None) -> Iterator[str]:
    caption = ""
    if svg is None:
        findings.monitor.step(None, "Drawing the network")
        svg, caption = picture.draw(findings), tag("figcaption", picture.legend(findings))
    if svg is None:
        yield hint("The network is too large to draw here. Its arcs are listed below.")
        return
    svg = re.sub(
        r"<!--.*?-->|<title>.*?</title>|<desc>.*?</desc>", "", svg[svg.index("<svg") :], flags=re.DOTALL
    )
    box = re.search(r'viewBox="\S+ \S+ ([\d.]+)', svg)
    width = 1.25 * float(box[1]) if box else 900
    style = f"max-width:{width:.0f}px;min-width:{width * SMALLEST_SCALE:.0f}px"
    drawing = tag("div", Html(svg), kind="drawing", style=style, role="img", **{"aria-label": "The network"})
    yield tag("figure", tag("div", drawing, kind="scroll"), caption)
    if findings.nodes and not findings.project.network.arcs and findings.project.last_search is not None:
        yield tag("p", "No arc that is allowed pays for itself, so the network has none.")


def nodes(findings: ReportContent) -> Iterator[str]:
    network, score = findings.project.network, findings.score
    if not findings.nodes:
        rows = (
            [name, ", ".join(network.parents[name]), ", ".join(network.variable(name).states)]
            for name in network.order
        )
        yield table(("Node", "Parents", "States"), rows)
        return
    yield hint(
        "A node's description length (DL) is the bits needed to name its parents and say how it depends "
        "on them, less the bits that its parents save in describing the data. Lower is better."
    )
    ranked = sorted(score.nodes.items(), key=lambda item: (round(item[1].dl, 6), item[0]))
    lines = [
        [
            name,
            ", ".join(sorted(node.parents)),
            *map(bits_figure, (node.model_bits, node.saved_bits, node.dl)),
        ]
        for name, node in ranked
    ]
    unscored = sorted(set(network.names) - score.nodes.keys())
    lines += [[name, ", ".join(network.parents[name]), "", "", "not scored"] for name in unscored]
    model_bits = sum(node.model_bits for node in score.nodes.values())
    totals = map(bits_figure, (model_bits, model_bits - score.relative_dl, score.relative_dl))
    header, footer = ["Node", "Parents", "#Model bits", "#Saved bits", "#DL"], ["All nodes", "", *totals]
    if descriptions := findings.figures.descriptions:
        header.insert(2, "Described as")
        footer.insert(2, "")
        for line in lines:
            line.insert(2, descriptions.get(line[0], ""))
    yield table(header, lines, footer)


def arcs(findings: ReportContent) -> Iterator[str]:
    project, bits = findings.project, findings.arc_bits
    if not (bits and project.network.arcs):
        return
    stability = project.stability
    yield hint("Each arc is priced by how much longer the description would be without it.")
    header = [
        "Arc",
        "Direction",
        "#Bits saved",
        *["#Came back", "#Pointed this way"] * (stability is not None),
    ]
    words = {"required": "required", "open": "unknown", "learned": "fixed by data or rules"}
    measured = set(stability.measured(project.network.arcs) if stability else ())
    rows = []
    for arc in sorted(project.network.arcs, key=lambda arc: -round(bits.get(arc, 0), 6)):
        rows.append([arrow(arc), words[findings.kind_of(arc)], bits_figure(bits[arc]) if arc in bits else ""])
        if stability is not None:
            link = stability.link(*arc)
            rows[-1] += [
                whole_percent(link.present) if arc in measured else "",
                whole_percent(link.direction) if link.found else "",
            ]
    yield table(header, rows)
    if stability is not None:
        yield hint(
            f"The search was repeated on {counted(stability.replicates, 'resample')} of the data. "
            "“Came back” is the share that linked the two variables. For the direction, 50% means no "
            "evidence either way."
        )
        stale = stability_out_of_date(project)
        yield bullets(filter(None, [stale]), "cautions")
        yield bullets(
            f"The network lacks a link between {link.source} and {link.target}, which "
            f"{whole_percent(link.present)} of the resamples had."
            for link in stability.lacking(project.network.arcs)
        )


def open_directions(findings: ReportContent) -> Iterator[str]:
    if findings.open_arcs:
        yield hint(
            "Neither the data nor the rules fix the direction of these arcs: a network in which one points "
            "the other way implies the same dependences. Do not read them as cause and effect."
        )
        yield bullets(map(arrow, sorted(findings.open_arcs)), "columns")
    elif findings.project.network.arcs:
        yield tag("p", "None. The data or the rules fix the direction of every arc.")


def knowledge(findings: ReportContent) -> Iterator[str]:
    rules = findings.project.active_knowledge
    if not rules:
        yield tag("p", "No rules were given.")
        return
    if rules.tiers:
        yield hint("Tiers are in order of time: no path leads from a variable back to an earlier tier.")
        rows = [
            [t.name, ", ".join(t.members), "forbidden" if t.forbid_within else "allowed"] for t in rules.tiers
        ]
        yield table(("Tier", "Variables", "Arcs within"), rows)
    if findings.rule_costs:
        yield from _costs(findings)
    else:
        stated = [str(rule) for rule in rules.rules if rule.kind not in ("tier", "within")]
        yield bullets(stated[:MOST_FREE_RULES], "columns")
        if len(stated) > MOST_FREE_RULES:
            yield tag("p", f"There are {len(stated) - MOST_FREE_RULES:,} more.")


def _costs(findings: ReportContent) -> Iterator[str]:
    yield hint(
        "A rule's cost is the bits that would be saved if it alone were dropped, estimated by refining the "
        "nodes near it. A high cost means that the data disagree with the rule."
    )
    costs = findings.rule_costs
    free = [cost for cost in costs if cost.bits == 0]
    shown = [
        *(cost for cost in costs if cost.bits != 0),
        *sorted(free, key=lambda cost: cost.rule.kind == "tier")[:MOST_FREE_RULES],
    ]
    rows = [
        [str(cost.rule), cost.change, "not in the data" if cost.bits is None else bits_figure(cost.bits)]
        for cost in shown
        if cost.bits != 0 or cost.rule.kind != "tier" or len(free) <= 12
    ]
    if rows:
        yield table(("Rule", "Without it", "#Cost in bits"), rows)
    if rest := len(costs) - len(rows):
        yield tag(
            "p", f"{counted(rest, 'other rule' if rows else 'rule')}, counting each place in a tier: no cost."
        )
