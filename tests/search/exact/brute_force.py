"""The optimum by trying everything, with none of the product's scoring or search."""

import math
from functools import cache
from itertools import combinations, permutations

from tests.support import obeys, slow_dl


def optimum(dataset, knowledge, settings, price=None):
    """Every order that the knowledge allows, each node with its best parents among those before it."""
    names = sorted(dataset.names)
    dl = cache(price or (lambda child, parents: slow_dl(dataset, child, parents, settings)))

    @cache
    def best(child, earlier):
        required = [source for source, target in knowledge.required if target == child]
        free = [
            name for name in sorted(earlier) if name not in required and not knowledge.ban_on(name, child)
        ]
        room = len(free) if settings.max_parents is None else max(0, settings.max_parents - len(required))
        extras = (extra for size in range(room + 1) for extra in combinations(free, size))
        return min(dl(child, (*required, *extra)) for extra in extras)

    pairs = {*knowledge.required, *knowledge.before}
    for earlier, later in combinations(knowledge.tiers, 2):
        pairs.update((a, b) for a in earlier.members for b in later.members)
    return min(
        sum(best(name, frozenset(order[:place])) for place, name in enumerate(order))
        for order in permutations(names)
        if all(order.index(a) < order.index(b) for a, b in pairs)
    )


def assert_legal(outcome, dataset, knowledge, settings):
    """The outcome obeys the knowledge and the limit on parents, and its score is that of its arcs."""
    assert obeys(knowledge, outcome.arcs)
    parents = {name: [a for a, b in outcome.arcs if b == name] for name in dataset.names}
    if settings.max_parents is not None:
        for name, family in parents.items():
            assert len(family) <= max(settings.max_parents, sum(b == name for _, b in knowledge.required))
    total = sum(slow_dl(dataset, name, family, settings) for name, family in parents.items())
    assert math.isclose(outcome.relative_dl, total, abs_tol=1e-5)
