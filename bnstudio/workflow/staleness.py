"""What is out of date."""

from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.settings import Settings
from bnstudio.model.stability import Stability, knowledge_fingerprint
from bnstudio.scoring.rates import parameter_bits


def out_of_date(
    stability: Stability, dataset: Dataset | None, knowledge: Knowledge, settings: Settings
) -> str:
    """A sentence that says what has changed since stability was measured. Empty if nothing has."""
    if dataset is None or dataset.fingerprint != stability.data:
        return "The data have changed since stability was measured."
    if knowledge_fingerprint(knowledge.restricted_to(dataset.index)) != stability.knowledge:
        return "Your knowledge has changed since stability was measured."
    now, then = (
        (s.score, parameter_bits(s, dataset.rows), s.max_parents) for s in (settings, stability.settings)
    )
    return "" if now == then else "The settings have changed since stability was measured."
