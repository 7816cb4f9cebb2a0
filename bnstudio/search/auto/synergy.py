"""Pairs of parents that pay together though neither pays alone, as in an exclusive or.

No search that adds one parent at a time can find them, so triples of variables are tried outright.
"""

from collections.abc import Callable, Iterator

import numpy as np

from bnstudio.scoring.compiled import Ints
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.auto.space import SearchSpace
from bnstudio.search.auto.thread_pool import ThreadPool

PAIRS_PER_NODE = 4  # Each is explored in full. Past the first few, they are seldom more than chance.
TRIPLES_PER_TURN = 200_000  # Between two looks at the budget.


def hidden_pairs(
    scorer: Scorer,
    space: SearchSpace,
    threads: ThreadPool,
    savings: Ints,
    budget: float,
    on_work: Callable[[int], object],
) -> Iterator[dict[int, tuple[int, int]]]:
    """Each node's best such pair, then each node's second best, and so on.

    `savings[child, parent]` is what a parent alone saves. If the budget of work does not cover all triples,
    it goes to those with the variables that single arcs explain least.
    """
    count = len(savings)
    unpaid = space.optional & (savings <= 0) & (space.room > 1)[:, None]
    queue = np.argsort(np.maximum(savings.max(axis=0), savings.max(axis=1)), kind="stable").astype(np.int64)
    triples = scorer.interaction_scan(unpaid, threads.size, threads.halt)
    threads.each(triples.count_pairs, count)
    first, work = 0, np.zeros(count, dtype=np.int64)
    while first < count - 2 and work.sum() < budget:
        tasks = min(count - first, 4 * max(1, TRIPLES_PER_TURN // 4 // count**2))

        def scan(thread: int, task: int, first: int = first) -> None:
            work[first + task] = triples.scan(thread, queue[first + task :])

        threads.each(scan, tasks)
        on_work(int(work[first : first + tasks].sum()))
        first += tasks
    for _ in range(PAIRS_PER_NODE):
        if pairs := triples.take_best():
            yield pairs
