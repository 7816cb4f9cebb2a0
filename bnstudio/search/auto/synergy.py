"""Pairs of parents that pay together though neither pays alone, as in an exclusive or.

No search that adds one parent at a time can find them, so triples of variables are tried outright.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numba import int64

from bnstudio.scoring.compiled import atomic_min, inlined, kernel
from bnstudio.scoring.counting import Ints, Records, Workspace, joint_entropies
from bnstudio.search.auto.problem import Problem, table_work
from bnstudio.search.auto.team import Team

PAIRS_PER_NODE = 4


def hidden_pairs(
    records: Records,
    problem: Problem,
    spaces: Sequence[Workspace],
    team: Team,
    savings: Ints,
    budget: float,
    on_work: Callable[[int], object],
) -> Iterator[dict[int, tuple[int, int]]]:
    """Each node's best such pair, then each node's second best, and so on.

    `savings[child, parent]` is what a parent alone saves. If the budget of work does not cover all triples,
    it goes to those with the variables that single arcs explain least.
    """
    count = len(savings)
    unpaid = problem.optional & (savings <= 0) & (problem.room > 1)[:, None]
    queue = np.argsort(np.maximum(savings.max(axis=0), savings.max(axis=1)), kind="stable").astype(np.int64)
    pairs, found = np.zeros((2, count, count), dtype=np.int64)

    def pair_up(member: int, first: int) -> None:
        space, others = spaces[member], count - first - 1
        space.members[0], space.candidates[:others] = first, np.arange(first + 1, count)
        joint_entropies(records, space, 1, others)
        pairs[first, first + 1 :] = pairs[first + 1 :, first] = space.joint[:others]

    team.each(pair_up, count)
    first, work = 0, np.zeros(count, dtype=np.int64)
    while first < count - 2 and work.sum() < budget:
        rest = queue[first : first + max(1, 50_000 // count**2) * 4]

        def scan(member: int, task: int, first: int = first) -> None:
            others = queue[first + task :]
            work[first + task] = _scan(records, spaces[member], problem, pairs, unpaid, others, found)

        team.each(scan, len(rest))
        on_work(int(work[first : first + len(rest)].sum()))
        first += len(rest)
    for _ in range(PAIRS_PER_NODE):
        children = np.flatnonzero(found.any(axis=1))
        partners = found[children].argmin(axis=1)
        if len(children):
            yield {
                int(c): (int(p), int(found[c, p] & 0xFFFF)) for c, p in zip(children, partners, strict=True)
            }
        found[children, partners] = 0


@inlined
def _price(problem: Problem, sizes: Ints, unpaid: np.ndarray, child: int, one: int, two: int) -> float:
    """The model cost of a pair of parents, or infinity if it is not of the kind sought or cannot pay."""
    if not (unpaid[child, one] and unpaid[child, two]):
        return np.inf
    rows = sizes[one] * sizes[two] - 1
    price = 2 * problem.parent_cost + float(problem.parameter_cost) * (sizes[child] - 1) * rows
    return price if price < problem.entropy[child] else np.inf


@kernel
def _scan(
    records: Records,
    space: Workspace,
    problem: Problem,
    pairs: Ints,
    unpaid: np.ndarray,
    nodes: Ints,
    found: Ints,
) -> int:
    """Tries the first node with every two of the others, and returns the work done.

    found[child, one] keeps the best second parent in its low 16 bits, and minus the bits saved above them.
    """
    sizes, a, work = records.sizes, nodes[0], 0
    for second in range(1, len(nodes) if not space.halt[0] else 0):
        b, count = nodes[second], int64(0)
        for c in nodes[second + 1 :]:
            hopeful = sizes[a] * sizes[b] * sizes[c] <= problem.most_cells and (
                _price(problem, sizes, unpaid, a, b, c) < np.inf
                or _price(problem, sizes, unpaid, b, a, c) < np.inf
                or _price(problem, sizes, unpaid, c, a, b) < np.inf
            )
            if hopeful:
                space.candidates[count] = c
                count += 1
                work += table_work(problem, sizes[a] * sizes[b] * (sizes[c] - 1))
        space.members[0], space.members[1] = a, b
        joint_entropies(records, space, int64(2), count)
        if space.halt[0]:
            break
        for place in range(count):
            c = space.candidates[place]
            for child, one, two in ((a, b, c), (b, a, c), (c, a, b)):
                saved = problem.entropy[child] + pairs[one, two] - space.joint[place]
                gain = saved - _price(problem, sizes, unpaid, child, one, two)
                if gain > 0:
                    atomic_min(found[child], one, -(int(gain / records.scale) + 1 << 16) + two)
    return work
