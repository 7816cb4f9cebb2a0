"""One self-contained web page that says what was learned, from what, and how to get it again."""

from bnstudio.files.spreadsheet import csv_text
from bnstudio.files.text import FilePath, write_text
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from bnstudio.report.content import ReportContent, gather
from bnstudio.report.page import page
from bnstudio.workflow.figures import has_codes

__all__ = ["report_html", "write_node_table", "write_report"]


def report_html(
    project: Project, title: str = "", picture: str | None = None, monitor: Monitor | None = None
) -> str:
    """`picture` is an SVG of the network with its legend. Without one, Graphviz draws it."""
    monitor = monitor or Monitor()
    return page(gather(project, monitor), title, picture)


def write_report(project: Project, path: FilePath, monitor: Monitor | None = None) -> None:
    write_text(path, report_html(project, monitor=monitor))


def write_node_table(project: Project, path: FilePath, monitor: Monitor | None = None) -> None:
    """With a byte-order mark, without which Excel garbles names that are not in ASCII."""
    if project.dataset is None:
        raise BNStudioError("The table of nodes holds their description lengths, so it needs data.")
    write_text(path, csv_text(_node_rows(gather(project, monitor or Monitor()))), "utf-8-sig")


def _node_rows(findings: ReportContent) -> list[list[str | float]]:
    network, knowledge = findings.project.network, findings.project.active_knowledge
    rows: list[list[str | float]] = [["node", "parents", "tier", "states", "model_bits", "saved_bits", "dl"]]
    dataset = findings.project.dataset if has_codes(findings.project) else None
    if dataset is not None:
        rows[0] += ["kind", "code", "description"]
    for name in sorted(network.names):
        node, place = findings.nodes.get(name), knowledge.tier_of.get(name)
        tier = "" if place is None else knowledge.tiers[place].name
        row: list[str | float] = [name, ", ".join(sorted(network.parents[name])), tier]
        row.append(len(network.variable(name).states))
        row += (
            [""] * 3
            if node is None
            else [round(b, 6) + 0.0 for b in (node.model_bits, node.saved_bits, node.dl)]
        )
        if dataset is not None:
            row.append(dataset.kind_of(name) if dataset.covers(name) else "")
            row += ["", ""] if node is None else [node.code, node.description]
        rows.append(row)
    return rows
