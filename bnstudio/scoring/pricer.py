"""A query that is wired to the codes of one score."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.scoring.cases import Cases
from bnstudio.scoring.code import Code
from bnstudio.scoring.compiled import Floats, Ints, Pinned, entry_address, new_number
from bnstudio.scoring.query import ArcPrices, Query, answer_families


def arc_prices(variables: int, usual: float, special: Mapping[tuple[int, int], float]) -> ArcPrices:
    """`special` has the price of each (parent, child) that does not cost the usual."""
    surcharges = np.zeros((variables, variables) if special else (0, 0))
    lowest, rebates = np.full(variables, usual), np.zeros(variables)
    for (parent, child), bits in sorted(special.items()):
        surcharges[child, parent] = bits - usual
        lowest[child] = min(lowest[child], bits)
        rebates[child] += min(0.0, bits)
    return ArcPrices(usual, surcharges, lowest, rebates)


class Pricer:
    """For one thread. Compiled code is handed `query`, which is valid only while this object lives."""

    def __init__(self, cases: Cases, codes: Sequence[Code], arcs: ArcPrices, halt: Ints) -> None:
        self._kernels = kernels = [code.kernels(halt) for code in codes]
        self.states: list[Any] = [own.state for own in kernels]
        self._pinned_states, self._pinned = [Pinned().hold(state) for state in self.states], Pinned()
        room = len(cases.names) + 1
        self.query = Query(
            members=np.zeros(2 * room + MAX_PARENTS, dtype=np.int64),
            extras=np.zeros(room, dtype=np.int64),
            dl=np.zeros(room),
            model_units=np.zeros(room),
            saved_units=np.zeros(room, dtype=np.int64),
            floor=np.zeros(room),
            most_gain=np.zeros(room),
            work=new_number(int),
            halt=halt,
            ceiling=new_number(float),
            wanted=new_number(int),
            most_saved=np.zeros(room),
            naming_bits=np.zeros(room),
            naming_units=np.zeros(room),
            sizes=cases.sizes,
            units_per_bit=cases.units_per_bit,
            arcs=arcs,
            price_entries=np.zeros(len(codes), dtype=np.int64),
            bound_entries=np.zeros(len(codes), dtype=np.int64),
            states=np.array([state.address for state in self._pinned_states], dtype=np.int64),
            address=self._pinned.address,
        )
        self._pinned.hold(self.query)
        for number, own in enumerate(kernels):
            self.query.price_entries[number] = entry_address(own.price, own.state, self.query)
            self.query.bound_entries[number] = entry_address(own.bound, own.state, self.query)

    def answers(
        self, children: Ints, parent_sets: Ints, floors: bool = False, ceiling: float = np.inf
    ) -> Floats:
        answers = np.empty(len(children))
        answer_families(self.query, children, parent_sets, floors, float(ceiling), answers)
        return answers

    def price(self, child: int, parents: Sequence[int]) -> tuple[float, float] | None:
        """The model bits and the saved bits of one family, or None if no code can describe it."""
        (dl,) = self.answers(np.array([child], dtype=np.int64), np.array([parents], dtype=np.int64))
        saved = self.query.saved_units[0] / self.query.units_per_bit
        return None if dl == np.inf else (float(dl + saved), float(saved))


class Pricers:
    """Makes pricers for some codes, and keeps a few: making one takes longer than pricing many families."""

    def __init__(self, cases: Cases, codes: Sequence[Code], arcs: ArcPrices) -> None:
        self._parts = cases, codes, arcs
        self._idle: list[Pricer] = []

    def new(self, halt: Ints) -> Pricer:
        return Pricer(*self._parts, halt)

    @contextmanager
    def borrowed(self) -> Iterator[Pricer]:
        try:
            pricer = self._idle.pop()
        except IndexError:
            pricer = self.new(new_number(int))
        yield pricer
        self._idle.append(pricer)
