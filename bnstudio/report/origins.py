"""The sections about where the network came from: its data, its history and the way to reproduce it."""

from base64 import b64encode
from collections.abc import Iterator

import numpy as np

from bnstudio.model.change import arc_differences
from bnstudio.model.dataset import Dataset
from bnstudio.model.quantity import KIND_NAMES
from bnstudio.model.run import Run
from bnstudio.model.variable import Arc
from bnstudio.model.wording import arrow, bits_figure, counted, shortened
from bnstudio.report.content import ReportContent
from bnstudio.report.markup import Html, bullets, hint, joined, table, tag
from bnstudio.report.reproduce import PROJECT_FILE, recipe
from bnstudio.workflow.figures import has_codes
from bnstudio.workflow.history import describe_entry
from bnstudio.workflow.staleness import current_search, priced_as_now
from bnstudio.workflow.trust import present_d

MOST_CHANGES = 30  # For each entry of the history.

SCORES = {
    "mdl": "Description length of Lam and Bacchus",
    "bic": "BIC, in bits",
    "adaptive": "Adaptive description length: each node takes the cheapest of several descriptions",
}


def data(findings: ReportContent) -> Iterator[str]:
    if (prepared := findings.project.data) is None:
        yield tag("p", "The network has no data attached, so nothing in it is priced in bits.")
        return
    source, dataset = prepared.table, prepared.dataset
    size = f"{counted(source.rows, 'row')} and {counted(len(source.columns), 'column')}"
    used = f"{counted(dataset.rows, 'case')} of {counted(len(dataset.names), 'variable')}"
    name = f"“{source.source}”" if source.source else "The table"
    yield tag("p", f"{name} has {size}, which gave {used}. {source.reading.used.describe()}")
    yield bullets(prepared.warnings) or tag("p", "Every column was used as it stands.")
    rows = ([name, KIND_NAMES[dataset.kind_of(name)], _states(dataset, name)] for name in dataset.names)
    yield table(("Variable", "Kind", "States, with their numbers of cases"), rows)


def _states(dataset: Dataset, name: str) -> Html:
    states = dataset.variable(name).states
    counts = np.bincount(dataset.column(name), dataset.weights, len(states))
    pairs = zip(states, counts, strict=True)
    return joined(
        tag("span", state, " ", tag("small", f"({count:,.0f})"), kind="state") for state, count in pairs
    )


def history(findings: ReportContent) -> Iterator[str]:
    project = findings.project
    if not project.history:
        return
    rows, earlier = [], None
    for run in project.history:
        changes = (
            counted(len(run.outcome.arcs), "arc") if earlier is None else _changes(earlier, run.outcome.arcs)
        )
        rows.append([run.time[:16].replace("T", " "), describe_entry(project, run), changes, _dl(run)])
        earlier = run.outcome.arcs
    if earlier is not None and set(earlier) != set(project.network.arcs):
        now = bits_figure(findings.score.relative_dl) if findings.nodes else ""
        rows.append(["", "Changed since", _changes(earlier, project.network.arcs), now])
    yield table(("When", "Step", "Arcs, against the step before", "#Relative DL"), rows)
    if any(run.data and not priced_as_now(run, project) for run in project.history):
        yield hint(
            "The data or the score have changed along the way, so not all these figures can be compared."
        )


def _dl(run: Run) -> str:
    return bits_figure(run.outcome.relative_dl) if run.data else ""


def _changes(before: tuple[Arc, ...], after: tuple[Arc, ...]) -> str:
    kinds = zip(("Added", "Removed", "Turned to"), arc_differences(after, before), strict=True)
    lines = [
        tag("div", f"{word} {shortened(map(arrow, arcs), MOST_CHANGES)}") for word, arcs in kinds if arcs
    ]
    return joined(lines) or "The same"


def reproduction(findings: ReportContent) -> Iterator[str]:
    if findings.project.dataset is None:
        return
    yield table(("Setting", "Value"), _settings(findings))
    made = recipe(findings.project, findings.monitor)
    if made.data_file == PROJECT_FILE:
        need = f"The table was not read from a file, so save the project as “{PROJECT_FILE}”"
    else:
        need = f"The data are not part of this report. Put “{made.data_file}” in a folder"
    yield tag(
        "p", need, ", save the files below beside it," * bool(made.files), " and run the command there."
    )
    for words, command in made.steps:
        yield tag("p", f"{words}:")
        yield tag("pre", command, kind="command")
    for name, text in made.files.items():
        address = "data:application/json;base64," + b64encode(text.encode(errors="replace")).decode()
        summary = tag("summary", name, " ", tag("a", "Save", href=address, download=name))
        yield tag("details", summary, tag("pre", text))


def _settings(findings: ReportContent) -> Iterator[list[str]]:
    settings, run = findings.project.settings, findings.project.last_search
    if has_codes(findings.project):
        d, usual = "Price of detail (d)", ", the default"
    else:
        d, usual = "Bits for each probability (d)", ", the default of log2(cases) / 2"
    yield ["Score", SCORES[settings.score]]
    yield [d, f"{present_d(findings.project):.4g}" + usual * (settings.bits_per_parameter is None)]
    yield [
        "Most parents of a node",
        "No limit" if settings.max_parents is None else str(settings.max_parents),
    ]
    if run is not None:
        yield [
            "Search method",
            run.settings.method + f", {run.settings.effort} effort" * (run.settings.method == "auto"),
        ]
        yield ["Seed", str(run.settings.seed)]
        if run.settings.time_limit is not None:
            yield ["Time limit", f"{run.settings.time_limit:g} s"]
        if run.outcome.optimal:
            yield ["Last search", _proof(findings, run)]


def _proof(findings: ReportContent, run: Run) -> str:
    if findings.figures.stale:
        return "Its proof is out of date"
    limit = run.outcome.max_parents
    words = "Proved best" + f" with up to {limit} parents a node" * (limit is not None)
    return words if current_search(findings.project) else f"{words}, but the network has been changed since"
