"""The first network: add the legal arc that saves most, until none pays."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bnstudio.scoring.counting import Ints, Records, Workspace
from bnstudio.search.auto.problem import NEVER, WIDEST, Problem, price_extensions
from bnstudio.search.auto.team import Team
from bnstudio.search.constraints import Matrix

BRIEF = 100_000  # Nanoseconds for one node. Less is not worth another thread, nor a report.


class Sketch:
    """A legal network that grows by one arc at a time."""

    def __init__(self, records: Records, problem: Problem, precedes: Matrix) -> None:
        self._sizes: list[int] = records.sizes.tolist()
        self._problem = problem
        self._room: list[int] = problem.room.tolist()
        self._counts = [0] * len(precedes)
        self._cells = [
            size * math.prod(self._sizes[parent] for parent in required if parent >= 0)
            for size, required in zip(self._sizes, problem.required.tolist(), strict=True)
        ]
        self._required_cells = self._cells.copy()
        self.parents = np.full((len(precedes), WIDEST), -1, dtype=np.int16)
        self.costs = np.zeros(len(precedes), dtype=np.int64)  # Kept by whoever adds the arcs.
        self.reach = precedes | np.eye(len(precedes), dtype=np.bool_)

    @property
    def most_cells(self) -> int:
        """Of any table that a search counts: required parents may go beyond the problem's limit."""
        return max(self._problem.most_cells, *self._required_cells)

    def add(self, parent: int, child: int) -> bool:
        """Adds the arc if that is legal, and the table does not then cost more than it could ever save."""
        cells, reach = self._cells[child] * self._sizes[parent], self.reach
        fits = self._counts[child] < self._room[child] and cells <= self._problem.most_cells
        parameters = (cells - self._required_cells[child]) // self._sizes[child] * (self._sizes[child] - 1)
        fits &= parameters * self._problem.parameter_cost < int(self._problem.entropy[child])
        if not (fits and self._problem.optional[child, parent]) or reach[child, parent]:
            return False
        self.parents[child, self._counts[child]] = parent
        self._counts[child] += 1
        self._cells[child] = cells
        if not reach[parent, child]:
            reach[reach[:, parent] > reach[:, child]] |= reach[child]
        return True

    def order(self) -> Ints:
        """An order of the nodes that agrees with the arcs and the knowledge."""
        return np.argsort(self.reach.sum(axis=0), kind="stable")


def grow(
    sketch: Sketch,
    records: Records,
    problem: Problem,
    spaces: Sequence[Workspace],
    team: Team,
    on_step: Callable[[float], None],
) -> Ints:
    """Grows a sketch that has no arcs yet. Returns what each parent alone saves, indexed [child, parent]."""
    count = len(problem.room)
    savings, best = np.zeros((count, count), dtype=np.int64), np.zeros(count, dtype=np.int64)
    brief = count * problem.cell_work * records.sizes.mean() ** 2 < BRIEF

    def price(member: int, child: int) -> None:
        space, row = spaces[member], savings[child]
        cost, found, _ = price_extensions(records, space, problem, child, sketch.parents[child], NEVER)
        if not space.halt[0]:
            sketch.costs[child] = cost
        row.fill(0)
        row[space.candidates[:found]] = cost - space.joint[:found]
        best[child] = row[row.argmax()]

    def price_singles(member: int, child: int) -> None:
        price(member, child)
        if member == 0 and not brief:
            on_step(child / count / 2)

    team.each(price_singles, count, alone=brief)
    singles, added = savings.copy(), 0
    # Of equal arcs, the one from the earliest name to the latest comes first.
    while best[child := count - 1 - int(best[::-1].argmax())] > 0:
        row = savings[child]
        if sketch.add(int(row.argmax()), child):
            sketch.costs[child] -= best[child]
            price(0, child)
            team.check()
            added += 1
            if not brief:
                on_step(1 - np.count_nonzero(best) / (count + added) / 2)
        else:
            row[row.argmax()] = row[sketch.reach[child]] = 0
            best[child] = row[row.argmax()]
    return singles
