"""What can be said of the network on the canvas, in a sentence."""

from bnstudio.gui.theme import Tone
from bnstudio.gui.wording import duration
from bnstudio.model.project import Project
from bnstudio.model.wording import bits_figure, counted
from bnstudio.workflow.learning import limit_of_proof
from bnstudio.workflow.staleness import current_search


def verdict(project: Project) -> tuple[str, Tone]:
    run, arcs = current_search(project), counted(len(project.network.arcs), "arc")
    if run is None:
        searched = project.last_search is not None
        return f"{arcs}, {'changed since the last search' if searched else 'not yet searched'}.", "neutral"
    outcome = run.outcome
    limit = "" if outcome.max_parents is None else f" for up to {counted(outcome.max_parents, 'parent')}"
    bound = ""
    if outcome.lower_bound is not None:
        gap = bits_figure(max(0.0, outcome.relative_dl - outcome.lower_bound))
        bound = f" It is at most {gap} bits from the best{limit}."
    if outcome.stopped and not outcome.optimal:
        return f"Stopped early: this is the best network so far, with {arcs}.{bound}", "warning"
    if not outcome.arcs:
        words = "No arcs: no arc pays for itself, as none saves more bits than it costs."
        return f"{words} {limit_of_proof(run)}".rstrip(), "neutral"
    if outcome.optimal:
        return f"{arcs}. Proved optimal{limit}, given your knowledge.", "good"
    return f"{arcs}, found in {duration(outcome.seconds)}.{bound}", "neutral"
