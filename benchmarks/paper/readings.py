"""Whether another reading of section 5 comes closer to the paper's result."""

import numpy as np

from benchmarks.paper.alarm import alarm, cases, errors
from benchmarks.timing import markdown_table
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search import lam_bacchus
from bnstudio.search.constraints import Constraints
from bnstudio.search.lam_bacchus.interpretation import Interpretation
from bnstudio.search.tracker import Tracker

SAMPLES = 8
# Each with its budget, as a multiple of n².
READINGS = {
    "Ours": (Interpretation(), 1),
    "One reversal at a time": (Interpretation(jointly=False), 1),
    "The new arc keeps its direction": (Interpretation(reverse_new_arc=False), 1),
    "Both ends of the new arc are settled": (Interpretation(both_ends=True), 1),
    "PAIRS holds only the better direction": (Interpretation(both_directions=False), 1),
    "CLOSED is never consulted": (Interpretation(skip_closed=False), 1),
    "Ours, with 8 n² expansions": (Interpretation(), 8),
}


def table() -> str:
    """Readings of section 5 on ALARM: means of 8 samples of 10,000 rows"""
    scorers = [Scorer(cases(10_000, seed)) for seed in range(SAMPLES)]
    names = scorers[0].names
    free, rows = Constraints.of(Knowledge(), names), []
    for title, (reading, budget) in READINGS.items():
        settings, figures = Settings(expansions=budget * len(names) ** 2), []
        for scorer in scorers:
            outcome = lam_bacchus.run(scorer, free, settings, Tracker(names), reading=reading)
            figures.append((outcome.relative_dl - scorer.network(alarm()).relative_dl, *errors(outcome)))
        bits, *counts = np.mean(figures, axis=0)
        rows.append([title, f"{bits:,.0f}", *(f"{count:.1f}" for count in counts)])
    return markdown_table(["Reading", "Bits above the true network", "Extra", "Missing", "Edits"], rows)
