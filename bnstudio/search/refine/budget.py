"""How many parent sets a refinement can afford to try. Work is counted, so the clock decides nothing."""

from bnstudio.model.limits import MAX_PARENTS
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.constraints import Constraints
from bnstudio.search.exact.size import Workload

# In families at 10,000 rows. More makes more refinements exact, and the wait for them longer.
PROOF_FAMILIES = 350_000  # For a full proof, on few variables or under a limit on parents.
SMALL_SET_FAMILIES = 12_000  # For every small set, where a full proof is out of reach.
DEEP_FAMILIES = 2_000  # Large sets take ten times as long as small ones.
PAIR_FAMILIES = 4_000  # For each node's pairs of parents, when all nodes are reviewed.
THOROUGH_FAMILIES = 1_000_000

FEW_FAMILIES = 2_000  # No more than the quick search would score, however many rows there are.
FEW_VARIABLES = 16
SMALL_SET = 3


def at_size(families: int, scorer: Scorer) -> float:
    """The families that take as long on these data. Below a few thousand rows they get no cheaper."""
    return families * 10_000 / max(scorer.rows, 2_500)


def affordable_limit(
    scorer: Scorer, constraints: Constraints, nodes: list[int], thorough: bool
) -> int | None:
    """Up to how many parents every set can be tried. None: every set that the settings allow."""
    workload = Workload(scorer, constraints)

    def fits(limit: int | None, families: int) -> bool:
        budget = at_size(THOROUGH_FAMILIES if thorough else families, scorer)
        return bool(workload.efforts(limit)[nodes].sum() <= max(FEW_FAMILIES, budget))

    limit, variables = scorer.settings.max_parents, len(scorer.names)
    if fits(limit, PROOF_FAMILIES if limit is not None or variables <= FEW_VARIABLES else DEEP_FAMILIES):
        return None
    # One node can afford all its pairs of parents even among many variables, where a full search is long.
    small_sets = max(SMALL_SET_FAMILIES, variables**2 if len(nodes) == 1 else 0)
    sizes = range(2, MAX_PARENTS + 1)
    most = next(
        size - 1 for size in sizes if not fits(size, small_sets if size <= SMALL_SET else DEEP_FAMILIES)
    )
    return most if most > 1 else 0  # The quick search tries every single parent anyway.
