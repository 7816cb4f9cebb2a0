"""A query that is wired to the codes of one score."""

from collections.abc import Mapping, Sequence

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
        kernels = [code.kernels(halt) for code in codes]
        self._states, self._pinned = [Pinned().hold(own.state) for own in kernels], Pinned()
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
            naming_bits=np.zeros(room),
            naming_units=np.zeros(room),
            sizes=cases.sizes,
            units_per_bit=cases.units_per_bit,
            arcs=arcs,
            price_entries=np.zeros(len(codes), dtype=np.int64),
            bound_entries=np.zeros(len(codes), dtype=np.int64),
            states=np.array([state.address for state in self._states], dtype=np.int64),
            address=self._pinned.address,
        )
        self._pinned.hold(self.query)
        for number, own in enumerate(kernels):
            self.query.price_entries[number] = entry_address(own.price, own.state, self.query)
            self.query.bound_entries[number] = entry_address(own.bound, own.state, self.query)

    def answers(self, children: Ints, parent_sets: Ints, floors: bool) -> Floats:
        answers = np.empty(len(children))
        answer_families(self.query, children, parent_sets, floors, answers)
        return answers
