"""Finds the cuts that a fractional selection breaks: clusters by branching, richer labels by annealing.

This is the separation step of a cutting-plane method. `cuts` shows why any labels give a valid cut.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from bnstudio.scoring.compiled import Floats, Ints, kernel
from bnstudio.search.exact.cuts import DIMENSION, LABELS_WITHIN, SPAN, Labels, allowances, coefficients
from bnstudio.search.exact.selection import Lists, Selection

Singles = NDArray[np.float32]

MIN_VIOLATION = 0.005  # A cut that is broken by less would hardly raise the bound.
CUTS_PER_ROUND = 50  # More raise the bound sooner, and slow each linear programme.
CLUSTER_STEPS = 1000  # Of branching from each node. More finds rarer clusters, more slowly.
MEMBER_PENALTY = 0.02  # Small clusters make sparse rows.
SWEEPS = 20  # Over the nodes, in one annealing. More gives stronger cuts, and fewer of them in the time.
# Dimensions, starting temperature, and penalty for each dimension of a label. The attempts take turns.
RECIPES = [(size, heat, heat / 2) for heat in (0.06, 0.12, 0.2) for size in (2, 3, 4)]

IN, OPEN, OUT = 1, 0, -1


class CutFinder:
    def __init__(self, selection: Selection, check: Callable[[], None]) -> None:
        self._selection, self._check = selection, check
        self._random = np.random.default_rng(0)
        self._noise = self._random.gumbel(size=1 << 13).astype(np.float32)
        self._rank = DIMENSION[SPAN].astype(np.float32)

    def find(self, shares: Floats, attempts: int) -> Labels:
        """The cuts most worth adding, given each choice's share in the solution."""
        selection = self._selection
        used = np.flatnonzero(shares)
        weights, owners, needs = shares[used], selection.owners[used], selection.needs[used]
        needed, bounds = Lists.of(needs), np.searchsorted(used, selection.starts)
        count = len(selection)
        found = np.zeros((count + attempts, count), dtype=np.uint8)
        for node in range(count):
            side, trail = np.zeros((2, count), dtype=np.int64)
            _best_cluster(node, bounds, weights, *needed, side, trail, np.zeros(count), found[node])
            self._check()

        needs[np.arange(len(used)), owners] = True
        involving, singles = Lists.of(needs.T), weights.astype(np.float32)
        unsettled = np.flatnonzero(needs[weights < 1 - MIN_VIOLATION].any(axis=0))
        for attempt in range(attempts if len(unsettled) else 0):
            size, heat, penalty = RECIPES[attempt % len(RECIPES)]
            order = self._random.permutation(unsettled)
            offsets = self._random.integers(len(self._noise) - len(SPAN), size=SWEEPS * len(order))
            problem = (owners, singles, *needed, *involving, SPAN, self._rank)
            scratch = np.zeros(count, dtype=np.uint8), np.zeros(LABELS_WITHIN[size], dtype=np.float32)
            _anneal(*problem, order, self._noise, offsets, heat, penalty, *scratch, found[count + attempt])
            self._check()
        return self._strongest(found, used, weights)

    def _strongest(self, cuts: Labels, used: Ints, weights: Floats) -> Labels:
        rows = coefficients(cuts, self._selection, used).T
        violations = (rows * weights).sum(axis=1) - allowances(cuts)
        merits = violations / np.sqrt(1 + DIMENSION[cuts].sum(axis=1))
        distinct: dict[tuple[bytes, bytes], int] = {}
        for cut in np.argsort(-merits, kind="stable"):
            if violations[cut] > MIN_VIOLATION:
                # A change of basis gives other labels but the same row.
                distinct.setdefault((rows[cut].tobytes(), DIMENSION[cuts[cut]].tobytes()), cut)
        return cuts[list(distinct.values())[:CUTS_PER_ROUND]]


@kernel
def _best_cluster(
    root: int,
    bounds: Ints,
    weights: Floats,
    starts: Ints,
    needed: Ints,
    side: Ints,
    trail: Ints,
    pull: Floats,
    best: Labels,
) -> None:
    """The cluster around `root` whose members put least weight on choices that need no other member."""
    count, lowest, depth = len(side), np.inf, 0
    side[root] = IN
    for _ in range(CLUSTER_STEPS):
        outside, undecided, penalty, strongest = 0.0, 0.0, 0.0, root
        for node in range(count):
            pull[node] = 0
        for node in range(count):
            if side[node] != IN:
                continue
            penalty += MEMBER_PENALTY
            for choice in range(bounds[node], bounds[node + 1]):
                nearest = OUT
                for place in range(starts[choice], starts[choice + 1]):
                    nearest = max(nearest, side[needed[place]])
                if nearest == OUT:
                    outside += weights[choice]
                elif nearest == OPEN:
                    undecided += weights[choice]
                    for place in range(starts[choice], starts[choice + 1]):
                        other = needed[place]
                        if side[other] == OPEN:
                            pull[other] += weights[choice]
                            strongest = other if pull[other] > pull[strongest] else strongest
        if outside + undecided < 1 - MIN_VIOLATION and outside + undecided + penalty < lowest:
            lowest = outside + undecided + penalty
            for node in range(count):
                best[node] = side[node] == IN
        if undecided > 0 and outside < 1 - MIN_VIOLATION and outside + penalty + MEMBER_PENALTY < lowest:
            side[strongest], trail[depth] = IN, strongest
            depth += 1
            continue
        while depth and side[trail[depth - 1]] == OUT:
            depth -= 1
            side[trail[depth]] = OPEN
        if not depth:
            break
        side[trail[depth - 1]] = OUT


@kernel
def _anneal(
    owners: Ints,
    weights: Singles,
    starts: Ints,
    needed: Ints,
    involving_starts: Ints,
    involving: Ints,
    span: Labels,
    rank: Singles,
    order: Ints,
    noise: Singles,
    offsets: Ints,
    heat: float,
    penalty: float,
    labels: Labels,
    slacks: Singles,
    best: Labels,
) -> None:
    """Redraws one node's label at a time, favouring those that leave the cut least slack.

    `slacks` has room for each label to draw from, and takes the slack with that label, up to a constant.
    """
    slack, size, best_merit = 0.0, 2.0, 0.0
    for step, offset in enumerate(offsets):
        node = order[step % len(order)]
        old, labels[node] = labels[node], 0
        others = np.uint8(0)
        for other in order:
            others = span[others, labels[other]]
        for label in range(len(slacks)):
            slacks[label] = -rank[others, label]
        for entry in range(involving_starts[node], involving_starts[node + 1]):
            choice, given = involving[entry], np.uint8(0)
            for place in range(starts[choice], starts[choice + 1]):
                given = span[given, labels[needed[place]]]
            weight, family = weights[choice], span[given, labels[owners[choice]]]
            if owners[choice] == node:
                for label in range(len(slacks)):
                    slacks[label] += weight * rank[given, label]
            elif family != given:
                for label in range(len(slacks)):
                    slacks[label] += weight * (rank[family, label] - rank[given, label])
        temperature, lowest, new = heat * (1 - step / len(offsets)), np.inf, 0
        # The first node always keeps a label, or all would drift to the empty cut.
        for label in range(1 if node == order[0] else 0, len(slacks)):
            drawn = slacks[label] + penalty * rank[0, label] - temperature * noise[offset + label]
            if drawn < lowest:
                lowest, new = drawn, label
        labels[node] = new
        slack += slacks[new] - slacks[old]
        size += rank[0, new] - rank[0, old]
        if slack < -MIN_VIOLATION and slack / size < best_merit:
            best_merit = slack / size
            for other in order:
                best[other] = labels[other]
