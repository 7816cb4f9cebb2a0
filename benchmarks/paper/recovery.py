"""The second experiment."""

import numpy as np

from benchmarks.paper.alarm import alarm, cases, errors, total_order
from benchmarks.timing import markdown_table
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.scoring.rates import parameter_bits
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

SAMPLES = 3


def table() -> str:
    """Recovering ALARM: extra links / missing links / edits from the true class, medians of 3 samples"""
    searches = {
        "`lam-bacchus`": ("lam-bacchus", Knowledge(), None),
        "with the true order": ("lam-bacchus", total_order(), None),
        "and 8 n² expansions": ("lam-bacchus", total_order(), 8 * len(alarm().names) ** 2),
        "`auto`": ("auto", Knowledge(), None),
    }
    rows = []
    for size in (1000, 10_000, 100_000):
        scorers = [Scorer(cases(size, seed)) for seed in range(SAMPLES)]
        for d in (3, None, 12):
            row = [f"{size:,}", f"{parameter_bits(Settings(), size):.1f} (default)" if d is None else str(d)]
            for method, knowledge, budget in searches.values():
                settings = Settings(method=method, bits_per_parameter=d, expansions=budget)
                found = [errors(search(scorer, knowledge, settings)) for scorer in scorers]
                row.append(" / ".join(f"{median:.0f}" for median in np.median(found, axis=0)))
            rows.append(row)
    return markdown_table(["N", "d", *searches], rows)
