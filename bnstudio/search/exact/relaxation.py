"""The linear programme on HiGHS. It holds only the choices and the cuts that matter at the moment.

Choices enter by column generation, and the bound is the Lagrangian one.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Floats, Ints
from bnstudio.search.exact.cuts import Labels, allowances, charges, coefficients
from bnstudio.search.exact.selection import Selection

Flags = NDArray[np.bool_]

OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "simplex_strategy": 0,  # Primal after new columns, dual after new rows.
    "simplex_scale_strategy": 0,  # All coefficients are small whole numbers.
    "simplex_dual_edge_weight_strategy": 1,  # Devex: exact weights are dear to set up for a few pivots.
    # Pausing by work done, not by the clock, keeps Stop quick and the path the same on every run.
    "simplex_iteration_limit": 150,
}
MAX_PAUSES = 200  # After so many, the solver counts as having failed.
CHOICES_PER_STEP = 20_000  # Priced between two chances to stop.
# Keeping more columns and idle cuts slows each solve, and saves having to bring them in again.
NEW_COLUMNS_PER_NODE = 15
SPARE_COLUMNS_PER_NODE = 15
IDLE_ROUNDS = 3
CLOSE = 0.1  # Once new columns could mend only this share of the gap, new cuts are worth more.
ZERO = 1e-7


class Solution(NamedTuple):
    """No selection among the live choices costs less than `bound` plus the `regrets` of its choices."""

    shares: Floats
    bound: float
    regrets: Floats


class Relaxation:
    """The first rows say that each node's shares add up to 1. The cuts follow."""

    def __init__(self, selection: Selection, check: Callable[[], None]) -> None:
        self._selection, self._check = selection, check
        count = len(selection)
        self._base = selection.costs[selection.starts[:-1]].sum()
        self._costs = selection.costs - selection.costs[selection.starts[selection.owners]]
        self._columns = np.zeros(0, dtype=np.int64)
        self._cuts = np.zeros((0, count), dtype=np.uint8)
        self._idle = np.zeros(0, dtype=np.int64)
        self._alive = np.ones(len(self._costs), dtype=np.bool_)
        self._feasible = self._columns
        self._highs = highspy.Highs()
        for option in OPTIONS.items():
            self._highs.setOptionValue(*option)
        self._highs.addRows(count, np.ones(count), np.ones(count), *_sparse(np.zeros((count, 0), np.uint8)))

    def restrict(self, alive: Flags, feasible: Ints) -> None:
        """Allow only these choices. `feasible` is a loop-free selection of them, so there is a solution."""
        self._alive = alive
        count = len(self._columns)
        upper = np.where(alive[self._columns], np.inf, 0)
        self._highs.changeColsBounds(count, np.arange(count), np.zeros(count), upper)
        self._feasible = feasible
        self._add_columns(np.setdiff1d(feasible, self._columns))

    def add_cuts(self, cuts: Labels) -> None:
        rows = coefficients(cuts, self._selection, self._columns).T
        self._highs.addRows(len(cuts), np.full(len(cuts), -np.inf), allowances(cuts), *_sparse(rows))
        self._cuts = np.vstack((self._cuts, cuts))
        self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=np.int64))

    def _add_columns(self, choices: Ints) -> None:
        selection, count = self._selection, len(choices)
        own = selection.owners[choices, None] == np.arange(len(selection))
        columns = np.hstack((own, coefficients(self._cuts, selection, choices)))
        limits = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(count, self._costs[choices], *limits, *_sparse(columns))
        self._columns = np.append(self._columns, choices)

    def solve(self, enough: float) -> Solution:
        """Brings in choices until they would hardly help, or until the bound has reached `enough`."""
        selection = self._selection
        while True:
            values, activities, duals = self._run()
            prices = np.maximum(0, -duals[len(selection) :])
            priced = self._priced(prices)
            cheapest = np.minimum.reduceat(priced, selection.starts[:-1])
            # Valid for any prices, so the proof does not rest on the solver's tolerances.
            bound = self._base + cheapest.sum() - (prices * allowances(self._cuts)).sum()
            value = self._base + (values * self._costs[self._columns]).sum()
            reduced = priced - duals[selection.owners]
            reduced[self._columns] = np.inf
            entering = np.flatnonzero(reduced < -ZERO)
            if bound >= enough or value - bound < CLOSE * (enough - bound) or not len(entering):
                break
            entering = entering[np.lexsort((reduced[entering], selection.owners[entering]))]
            owners = selection.owners[entering]
            places = np.arange(len(owners)) - owners.searchsorted(owners)
            self._add_columns(entering[places < NEW_COLUMNS_PER_NODE])
        shares = np.zeros(len(priced))
        shares[self._columns] = np.where((values > ZERO) & self._alive[self._columns], values, 0)
        regrets = priced - cheapest[selection.owners]
        self._tidy(regrets, activities[len(selection) :] < allowances(self._cuts) - ZERO)
        return Solution(shares, float(bound), regrets)

    def _run(self) -> tuple[Floats, Floats, Floats]:
        highs = self._highs
        for _ in range(MAX_PAUSES):
            self._check()
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                found = highs.getSolution()
                return np.array(found.col_value), np.array(found.row_value), np.array(found.row_dual)
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                highs.clearSolver()
        # Prices of zero are valid too: if the solver ever fails, the proof goes on by branching.
        return np.zeros(highs.getNumCol()), np.zeros(highs.getNumRow()), np.zeros(highs.getNumRow())

    def _priced(self, prices: Floats) -> Floats:
        """Each live choice's cost with its charges for the cuts."""
        cuts, prices = self._cuts[prices > 0], prices[prices > 0]
        priced, alive = np.full(len(self._costs), np.inf), np.flatnonzero(self._alive)
        for first in range(0, len(alive), CHOICES_PER_STEP):
            choices = alive[first : first + CHOICES_PER_STEP]
            priced[choices] = self._costs[choices] + charges(cuts, prices, self._selection, choices)
            self._check()
        return priced

    def _tidy(self, regrets: Floats, slack: Flags) -> None:
        """Drops cuts that have long been slack and the dearest columns, which leaves the basis as it is."""
        count = len(self._selection)
        self._idle = np.where(slack, self._idle + 1, 0)
        stale = self._idle >= IDLE_ROUNDS
        self._highs.deleteRows(int(stale.sum()), count + np.flatnonzero(stale))
        self._cuts, self._idle = self._cuts[~stale], self._idle[~stale]
        room = SPARE_COLUMNS_PER_NODE * count + len(self._cuts)
        if len(self._columns) > 1.5 * room:
            basic = [
                status == highspy.HighsBasisStatus.kBasic for status in self._highs.getBasis().col_status
            ]
            dear = regrets[self._columns] >= max(ZERO, np.partition(regrets[self._columns], room)[room])
            dear &= ~(np.array(basic) | np.isin(self._columns, self._feasible))
            self._highs.deleteCols(int(dear.sum()), np.flatnonzero(dear))
            self._columns = self._columns[~dear]


def _sparse(lines: Labels) -> tuple[int, Ints, Ints, Floats]:
    """Rows or columns in the form that HiGHS takes."""
    line, place = np.nonzero(lines)
    return len(line), line.searchsorted(np.arange(len(lines))), place, lines[line, place].astype(np.float64)
