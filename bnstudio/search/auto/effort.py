"""How hard the search tries, and how far it has come. Both go by work done, never by the clock."""

from dataclasses import dataclass, replace

from bnstudio.model.settings import Settings

SECOND = 1e9  # Work is counted in nanoseconds of a typical core.
LEAST_ROUNDS = 3  # However large the table. Fewer would leave the greedy pass's errors.


@dataclass(frozen=True)
class Effort:
    """Each number buys a better chance of the best network with time."""

    rounds: int  # Planned at the start. Late finds prolong the search, up to three times this.
    work: float  # The budget, as a multiple of the normal one.
    walkers: int  # More reach more optima; each takes its share of a round's time.
    kicks: float  # For each node, walker and round.
    quota: int  # Candidate sets explored for each node and round.
    breadth: int  # Extensions kept of each set explored.
    stepping_stones: int  # Parents that do not pay, tried as a way on from each set of the best network.
    spare: int  # Of the quota, how many may go to the best sets that no network has used.


EFFORTS = {
    "quick": Effort(
        rounds=4, work=0.15, walkers=2, kicks=0.7, quota=6, breadth=16, stepping_stones=0, spare=0
    ),
    "normal": Effort(rounds=80, work=1, walkers=4, kicks=1, quota=20, breadth=24, stepping_stones=3, spare=2),
    "thorough": Effort(
        rounds=320, work=10, walkers=8, kicks=1, quota=30, breadth=32, stepping_stones=6, spare=4
    ),
}


# Regressions leave far fewer local optima than tables, so more rounds than this share seldom find anything.
ADAPTIVE_ROUNDS = 0.2


def effort_for(settings: Settings) -> Effort:
    effort = EFFORTS[settings.effort]
    rounds = max(LEAST_ROUNDS + 1, round(ADAPTIVE_ROUNDS * effort.rounds))
    return replace(effort, rounds=rounds) if settings.reads_numbers else effort


class Schedule:
    """Ends the search after so many rounds or so much work, whichever comes first."""

    def __init__(self, effort: Effort, nodes: int, rows: int, freedom: float, piloted: bool) -> None:
        """`freedom` runs from 0, where the knowledge fixes the order, to 1."""
        # About a dozen plain hill climbs on a small table, and ever fewer on a large one.
        climbs = max(0.3 * SECOND, 90 * nodes**2 * rows)
        most = min(climbs, 4 * SECOND + nodes * min(nodes, 500) * (30_000 + 3 * rows))
        share = 0.1 + 0.9 * freedom
        self.round, self._least_rounds = 0, 0 if piloted else LEAST_ROUNDS
        self.planned_work = effort.work * min(most, max(3 * SECOND, most / 3)) * share
        self._most_work = effort.work * most
        self._planned_rounds = max(LEAST_ROUNDS, round(effort.rounds * share))
        self._most_rounds = 3 * effort.rounds
        self._work = 0
        self._fraction_of_rounds = self._fraction_of_work = 0.0

    @property
    def finished(self) -> bool:
        spent = self._work >= self.planned_work or self.round >= self._planned_rounds
        return spent and self.round >= self._least_rounds

    @property
    def half_done(self) -> bool:
        return 2 * self._work >= self.planned_work or 2 * self.round >= self._planned_rounds

    @property
    def fraction(self) -> float:
        """Prolonging the search slows this, but never sets it back."""
        return min(
            max(self._fraction_of_rounds, self._fraction_of_work), (self.round + 1) / (self._least_rounds + 1)
        )

    def spend(self, work: int) -> None:
        self._fraction_of_work = _advanced(self._fraction_of_work, work, self.planned_work - self._work)
        self._work += work

    def end_round(self) -> None:
        self._fraction_of_rounds = _advanced(self._fraction_of_rounds, 1, self._planned_rounds - self.round)
        self.round += 1

    def prolong(self) -> None:
        """After a find, there may be more."""
        rounds = min(self._most_rounds, (self.round + 1) * 3 // 2 + 1)
        self._planned_rounds = max(self._planned_rounds, rounds)
        self.planned_work = max(self.planned_work, min(self._most_work, 2 * self._work))


def _advanced(fraction: float, step: float, left: float) -> float:
    return fraction + (1 - fraction) * (step / left if step < left else 1)
