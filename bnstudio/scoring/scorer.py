"""The one place to ask what a family costs.

    dl = the bits that name the parents + the least, over the score's codes, of (parameters − bits saved)

With the table as the only code, this is the local description length of Lam and Bacchus (1993), equation 7.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from copy import copy
from pkgutil import resolve_name
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bnstudio.model.dataset import Dataset
from bnstudio.model.limits import MAX_TABLE_CELLS, check_table_size
from bnstudio.model.network import Network, ProbabilityTable
from bnstudio.model.scores import NetworkScore, NodeScore
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.scoring import rates
from bnstudio.scoring.cases import Cases, Check, never_stop
from bnstudio.scoring.code import Code, Price
from bnstudio.scoring.table_code import TableCode

if TYPE_CHECKING:
    from bnstudio.scoring.interactions import InteractionScan
    from bnstudio.scoring.pricer import Pricer, Pricers

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Parents = tuple[int, ...]

ROUNDING = 1e-9  # Bits.
WORK_PER_BATCH = 20_000_000  # Rows counted and cells summed. More is quicker, and less stops sooner.

# The codes that a node may choose beside the table, for each score. Named, since they load numba.
OTHER_CODES: dict[str, tuple[str, ...]] = {
    "mdl": (),
    "bic": (),
    "adaptive": ("bnstudio.scoring.regression.code:RegressionCode",),
}


class Scorer:
    """Prices families of one dataset, from any thread. Variables are numbered in the order of their names.

    Making one is free. `variable_count` is how many variables a parent is named among, if the network has
    more than the data. `arc_bits` gives single arcs a price of their own for that naming.
    """

    def __init__(
        self,
        dataset: Dataset,
        settings: Settings | None = None,
        variable_count: int | None = None,
        arc_bits: Mapping[Arc, float] | None = None,
    ) -> None:
        self.dataset, self.cases = dataset, Cases(dataset)
        self.names, self.sizes, self.rows = self.cases.names, self.cases.sizes, self.cases.rows
        self.index = {name: number for number, name in enumerate(self.names)}
        self.variable_count = variable_count or len(self.names)
        self._arc_bits = {(self.index[a], self.index[b]): bits for (a, b), bits in (arc_bits or {}).items()}
        self._adopt(settings or Settings())

    def _adopt(self, settings: Settings) -> None:
        self.settings = settings
        self._parent_bits = rates.parent_bits(settings, self.variable_count)
        self._table = TableCode(self.cases, settings)
        self._others: list[Code] = [
            resolve_name(c)(self.cases, settings) for c in OTHER_CODES[settings.score]
        ]
        self._made_pricers: Pricers | None = None

    @property
    def _codes(self) -> list[Code]:
        return [self._table, *self._others]

    @property
    def _pricers(self) -> "Pricers":
        if self._made_pricers is None:
            from bnstudio.scoring.pricer import Pricers, arc_prices

            arcs = arc_prices(len(self.names), self._parent_bits, self._arc_bits)
            self._made_pricers = Pricers(self.cases, self._codes, arcs)
        return self._made_pricers

    def with_settings(self, settings: Settings) -> "Scorer":
        """Shares all that has been counted."""
        if settings == self.settings:
            return self
        twin = copy(self)
        twin._adopt(settings)
        return twin

    def with_own_cache(self, families: int) -> "Scorer":
        """For a job that prices so many families that it would flush the shared cache."""
        twin = copy(self)
        twin._table, twin._made_pricers = self._table.with_own_cache(families), None
        twin._others = [code.with_own_cache(families) for code in self._others]
        return twin

    # By name. Under the paper's score these never wait for a compiler.

    def numbers(self, names: Iterable[str]) -> Parents:
        return tuple(sorted(self.index[self.dataset.variable(name).name] for name in names))

    def named(self, numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(self.names[number] for number in numbers)

    def node(self, name: str, parent_names: Iterable[str]) -> NodeScore:
        """Raises `LimitError` if the node's probability table would be too large."""
        (child,), parents = self.numbers([name]), self.numbers(parent_names)
        price, usual = self._cheapest(child, parents)[1], self._parent_bits
        naming = len(parents) * usual + sum(self._arc_bits.get((p, child), usual) - usual for p in parents)
        return NodeScore(self.named(parents), naming + price.parameter_bits, *price[1:])

    def probabilities(self, name: str, parent_names: Sequence[str], smoothing: float) -> ProbabilityTable:
        """The node's table, from its cheapest code, with the parents' axes in the order given."""
        (child,), parents = self.numbers([name]), self.numbers(parent_names)
        code = self._cheapest(child, parents)[0] if parents and self._others else self._table
        table = code.probabilities(child, parents, smoothing)
        return table.transpose(*(parents.index(self.index[parent]) for parent in parent_names), len(parents))

    def _cheapest(self, child: int, parents: Parents) -> tuple[Code, Price]:
        """Of codes that do equally well, the table is the plainest."""
        check_table_size(self.names[child], int(self.sizes[child]), self.sizes[list(parents)].tolist())
        offers: list[tuple[Code, Price]] = []
        for code in reversed(self._codes):
            to_beat = offers[-1][1].net_bits + ROUNDING if offers else math.inf
            if (price := code.price(child, parents, to_beat)) is not None and price.net_bits <= to_beat:
                offers.append((code, price))
        return offers[-1]

    def network(self, network: Network) -> NetworkScore:
        """Scores the nodes whose whole family is in the data."""
        nodes = {
            name: self.node(name, parents)
            for name, parents in network.parents.items()
            if self.dataset.covers(name, *parents)
        }
        return NetworkScore(nodes, {name: self._entropy_bits(self.index[name]) for name in nodes})

    def _entropy_bits(self, child: int) -> float:
        """What the column takes with no parents, as finely as any code sees it."""
        return max(code.entropy_bits(child) for code in self._codes)

    # By number, through compiled code. A dl is infinite if the probability table would be too large.

    def prepare(self, check: Check = never_stop) -> None:
        """Does now, with chances to stop, what the first question would otherwise have to wait for."""
        for code in self._codes:
            code.prepare(check)

    def family(self, child: int, parents: Sequence[int]) -> float:
        """The dl of a node with these parents."""
        return float(self.families(child, [parents])[0])

    def extensions(
        self, child: int, parents: Sequence[int], candidates: ArrayLike, ceiling: float = math.inf
    ) -> Floats:
        """The dl with each candidate added to the parents in turn. Above the ceiling, it may be too high."""
        extras = np.asarray(candidates)
        sets = np.empty((len(extras), len(parents) + 1), dtype=np.int64)
        sets[:, :-1], sets[:, -1] = parents, extras
        return self._answers(child, sets, ceiling=ceiling)

    def families(self, children: ArrayLike, parent_sets: ArrayLike) -> Floats:
        """The dl for each row of distinct parents, of one child or of a child each. -1 pads short rows.

        It is quickest when neighbouring rows differ in their last parent only.
        """
        return self._answers(children, parent_sets)

    def families_in_batches(
        self, child: int, parent_sets: NDArray[np.integer], on_batch: Callable[[int], None]
    ) -> Floats:
        """`families` for long jobs. Every few milliseconds, `on_batch` is told how many more are done."""
        cells = np.append(self.sizes, 1.0)[parent_sets].prod(axis=1) * self.sizes[child]
        batch_of = (
            np.cumsum(self.effort(child) * self.distinct_rows + 4 * np.minimum(cells, MAX_TABLE_CELLS))
            // WORK_PER_BATCH
        )
        dl, first = np.empty(len(parent_sets)), 0
        while first < len(dl):
            end = int(batch_of.searchsorted(batch_of[first], side="right"))
            dl[first:end] = self.families(child, parent_sets[first:end])
            on_batch(end - first)
            first = end
        return dl

    def floors(self, children: ArrayLike, parent_sets: ArrayLike) -> Floats:
        """Like `families`, but a lower bound that needs no rows, and holds with any more parents too."""
        return self._answers(children, parent_sets, floors=True)

    def most_growth(self, child: int, required: Sequence[int]) -> float:
        """More parents cannot pay once they multiply the configurations of the required ones by this."""
        return max(code.most_growth(child, required) for code in self._codes)

    def _answers(
        self, children: ArrayLike, parent_sets: ArrayLike, floors: bool = False, ceiling: float = math.inf
    ) -> Floats:
        sets = np.array(parent_sets, dtype=np.int64, order="C")
        if len(sets) == 0:
            return np.empty(0)
        owners, count = np.full(len(sets), children, dtype=np.int64), len(self.names)
        if owners.min() < 0 or max(owners.max(), sets.max(initial=0)) >= count or sets.shape[1] > 2 * count:
            raise IndexError("There is no variable of that number.")
        with self.borrowed_pricer() as pricer:
            return pricer.answers(owners, sets, floors, ceiling)

    # For compiled searches, and for planning their work.

    def new_pricer(self, halt: Ints) -> "Pricer":
        """One thread's way to ask from compiled code. Setting `halt[0]` cuts its work short."""
        return self._pricers.new(halt)

    def borrowed_pricer(self) -> "AbstractContextManager[Pricer]":
        """For a short question."""
        return self._pricers.borrowed()

    def effort(self, child: int) -> float:
        """How long one of the node's exact prices takes, as a multiple of counting its table."""
        return max(code.effort(child) for code in self._codes)

    def pilot_sample(self) -> "Scorer | None":
        """A scorer of some of the rows for a heuristic search to start on, if all would make it slow."""
        for code in self._codes:
            if (sample := code.pilot_sample()) is not None:
                arc_bits = {(self.names[a], self.names[b]): bits for (a, b), bits in self._arc_bits.items()}
                return Scorer(sample, self.settings, self.variable_count, arc_bits)
        return None

    def interaction_scan(self, unpaid: NDArray[np.bool_], threads: int, halt: Ints) -> "InteractionScan":
        """Looks for pairs of parents that pay only together, among the [child, parent] that are `unpaid`."""
        from bnstudio.scoring.interactions import InteractionScan

        states = [self._table.state(halt) for _ in range(threads)]
        return InteractionScan(states, unpaid, self._parent_bits, self._table.affordable_cells)

    @property
    def affordable_cells(self) -> int:
        """A heuristic search may pass over families whose probability table has more cells than this."""
        return max(code.affordable_cells for code in self._codes)

    @property
    def distinct_rows(self) -> int:
        """The rows that pricing a family has to look at."""
        return self._table.layout().length

    @property
    def single_parent_work(self) -> float:
        """Roughly the nanoseconds that it takes to price a typical node with one parent."""
        from bnstudio.scoring.table_kernels import cell_work

        return cell_work(self.rows) * math.pow(self.sizes.mean(), 2)
