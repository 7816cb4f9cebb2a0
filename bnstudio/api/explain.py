"""Where to look next in a network, and why it is as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from bnstudio.api.inputs import DataLike, KnowledgeLike, NetworkLike, assemble
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.variable import Arc
from bnstudio.review.wording import describe_left_alone
from bnstudio.workflow.explanations import (
    Alternative,
    Highlight,
    LinkExplanation,
    RuleCost,
    explain_pair,
    other_parents,
    review_network,
)
from bnstudio.workflow.figures import broken_rules, open_directions


@dataclass(frozen=True)
class Explanation:
    """`gains` are the bits that changing one node's parents alone would save. `highlights` are ranked.

    `alternatives` and `link` are None unless they were asked for.
    """

    gains: Mapping[str, float]
    highlights: tuple[Highlight, ...]
    rule_costs: tuple[RuleCost, ...]
    open_arcs: tuple[Arc, ...]
    alternatives: tuple[Alternative, ...] | None
    link: LinkExplanation | None
    warnings: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        document: dict[str, Any] = {
            "gains": dict(self.gains),
            "highlights": [asdict(highlight) for highlight in self.highlights],
            "rule_costs": [
                {"rule": list(filter(None, c.rule)), "bits": c.bits, "full": c.full, "sentence": c.sentence}
                for c in self.rule_costs
            ],
            "open_arcs": [list(arc) for arc in self.open_arcs],
            "warnings": list(self.warnings),
        }
        if self.alternatives is not None:
            document["alternatives"] = [asdict(a) | {"parents": list(a.parents)} for a in self.alternatives]
        if (link := self.link) is not None:
            document["link"] = asdict(link) | {"arc": list(link.arc), "sentences": list(link.sentences)}
        return document


def explain(
    network: NetworkLike,
    data: "DataLike | None" = None,
    *,
    node: str | None = None,
    between: Sequence[str] | None = None,
    full_search: bool = False,
    knowledge: KnowledgeLike | None = None,
    score: str | None = None,
    bits_per_parameter: float | None = None,
    max_parents: int | None = None,
    monitor: Monitor | None = None,
) -> Explanation:
    """Say which nodes deserve a look, what each rule costs and which directions are open.

    `node` adds its best other parents, and `between`, a pair of names, why they are linked or not.
    `full_search` prices each rule by searching again without it, instead of by a local estimate.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"A": [0, 0, 1, 1] * 25, "B": [0, 1, 0, 1] * 25})
    >>> explain([("A", "B")], table, knowledge={"required": [["A", "B"]]}).highlights[0].sentence
    'Your rule that A → B is required costs 4.32 bits: without it, A → B would go.'
    """
    if between is not None and (isinstance(between, str) or len(between) != 2):
        raise BNStudioError(f"“between” is a pair of variable names, not {between!r}.")
    loaded = assemble(
        network,
        data,
        knowledge=knowledge,
        monitor=monitor,
        score=score,
        bits_per_parameter=bits_per_parameter,
        max_parents=max_parents,
    )
    project, monitor = loaded.project, monitor or Monitor()
    others = None if node is None else other_parents(project, node, monitor)
    link = None if between is None else explain_pair(project, between[0], between[1])
    found = review_network(project, monitor, full_search=full_search)
    warnings = [*loaded.warnings, *(violation.message for violation in broken_rules(project))]
    if found.unscored:
        warnings.append(describe_left_alone(found.unscored))
    undecided = tuple(sorted(open_directions(project)))
    return Explanation(
        found.gains, found.highlights, found.rule_costs, undecided, others, link, tuple(warnings)
    )
