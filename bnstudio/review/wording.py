"""The words that the window, the command line and the report share."""

from collections.abc import Sequence

from bnstudio.model.change import Change
from bnstudio.model.run import Run
from bnstudio.model.scores import TOLERANCE
from bnstudio.model.wording import arrow, bits_text, counted, listed

LISTED = 4  # A sentence lists this many things, of which the last may count the rest.


def listing(items: Sequence[str], empty: str = "nothing") -> str:
    """Never "and 1 more", which is no shorter than the thing itself."""
    return listed(items, LISTED if len(items) <= LISTED else LISTED - 1) or empty


def parents_edit(old: Sequence[str], new: Sequence[str]) -> str:
    """The start of a sentence about other parents for one node."""
    gained, lost = sorted(set(new) - set(old)), sorted(set(old) - set(new))
    if gained and lost:
        return f"Using {listing(gained)} instead of {listing(lost)}"
    verb, names = ("Adding", gained) if gained else ("Dropping", lost)
    return f"{verb} {listing(names)} as {'a parent' if len(names) == 1 else 'parents'}"


def would_happen(change: Change) -> str:
    """What a change does, as a clause: "A → B would go; C → B would appear"."""
    fates = (
        (change.removed, "go"),
        (change.added, "appear"),
        ([arc[::-1] for arc in change.reversed], "turn round"),
    )
    return "; ".join(f"{listing(list(map(arrow, arcs)))} would {fate}" for arcs, fate in fates if arcs)


def describe_change(change: Change) -> str:
    kinds = ((change.added, "added"), (change.removed, "removed"), (change.reversed, "reversed"))
    return ", ".join(f"{counted(len(arcs), 'arc')} {how}" for arcs, how in kinds if arcs) or "The same arcs"


def describe_gain(change: Change) -> str:
    if not change.nodes:
        return "Nothing to gain"
    if not change.scores:
        return "The data cannot price this"
    if abs(change.delta) < TOLERANCE:
        return "Fits just as well"
    return f"{'Saves' if change.delta < 0 else 'Costs'} {bits_text(change.delta)}"


def describe_left_alone(names: Sequence[str]) -> str:
    return f"Left alone, as the table lacks them or one of their parents: {listing(names)}."


def describe_run(run: Run) -> str:
    """One line of the history."""
    if run.kind == "refinement":
        return f"Refined {listing(run.nodes)}"
    if run.kind == "search":
        note = ", stopped early" if run.outcome.stopped else ", proved best" if run.outcome.optimal else ""
        return (
            f"Learned under {counted(len(run.knowledge.rules), 'rule')}{note}"
            if run.knowledge.rules
            else f"Learned from the data alone{note}"
        )
    return {"repair": "Repaired to obey the knowledge", "opened": "As opened", "edit": "Edited by hand"}.get(
        run.kind, run.kind.capitalize()
    )
