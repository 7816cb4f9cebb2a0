"""The report's sections, put in order on one page."""

from collections.abc import Iterable, Iterator
from datetime import date
from importlib.resources import files

from bnstudio import __version__
from bnstudio.model.wording import bits_figure, precise_figure
from bnstudio.report import origins, results
from bnstudio.report.content import ReportContent
from bnstudio.report.markup import Html, bullets, joined, tag

# The page runs no script and fetches nothing, whatever a name in it says.
_HEAD = Html(
    '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n'
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
)


def page(findings: ReportContent, title: str, picture: str | None) -> str:
    project = findings.project
    title = title or (project.data.table.source if project.data else "") or project.network.name or "Network"
    contents: dict[str, Iterable[str]] = {
        "Network": results.network(findings, picture),
        "Rules": results.knowledge(findings),
        "Nodes": results.nodes(findings),
        "Arcs": results.arcs(findings),
        "Open directions": results.open_directions(findings),
        "Searches and refinements": origins.history(findings),
        "Data and preparation": origins.data(findings),
        "Settings and reproduction": origins.reproduction(findings),
    }
    sections = {heading: body for heading, parts in contents.items() if (body := joined(parts))}
    anchors = {heading: heading.split()[0].lower() for heading in sections}
    header = tag(
        "header",
        tag("p", f"Bayesian network · BN Studio {__version__} · {date.today().isoformat()}", kind="hint"),
        tag("h1", title),
        tag("dl", *(tag("div", tag("dt", words), tag("dd", value)) for words, value in _headlines(findings))),
        bullets(findings.cautions, "cautions"),
        tag("nav", *(tag("a", heading, href=f"#{anchor}") for heading, anchor in anchors.items())),
    )
    main = (
        tag("section", tag("h2", heading), body, id=anchors[heading]) for heading, body in sections.items()
    )
    style = Html(files(__package__).joinpath("report.css").read_text(encoding="utf-8"))
    head = tag("head", _HEAD, tag("title", title), tag("style", style))
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", header, tag("main", *main)), lang="en") + "\n"


def _headlines(findings: ReportContent) -> Iterator[tuple[str, str]]:
    project = findings.project
    yield "Variables", f"{len(project.network.names):,}"
    yield "Arcs", f"{len(project.network.arcs):,}"
    if project.dataset is not None:
        yield "Cases", f"{project.dataset.rows:,}"
    if findings.nodes:
        yield "Relative DL, bits", _bits(findings.score.relative_dl)
        yield "Total DL, bits", _bits(findings.score.total_dl)


def _bits(bits: float) -> Html:
    return tag("span", bits_figure(bits), title=precise_figure(bits))
