"""How well rows that were held out are predicted, and which d predicts them best."""

from dataclasses import dataclass, replace
from typing import Any, Unpack

from bnstudio.api.inputs import DataLike, KnowledgeLike, assemble
from bnstudio.api.repeats import SearchOptions, check_options
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.workflow.trust import (
    FOLDS,
    DetailCurve,
    HeldOut,
    Validation,
    compare_levels_of_d,
    validate_held_out,
)

MODELS = ("learned", "without_knowledge", "empty")


@dataclass(frozen=True, eq=False)
class ValidationResult(Validation):
    """`learned`, `without_knowledge` and `empty` each have `log_likelihood` and `nodes`, in bits per row.

    With a target they also have `accuracy(target)` and `confusion[target]`, by [actual, predicted] state.
    """

    target: str | None = None

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        document: dict[str, Any] = {"folds": self.folds}
        if self.target is not None:
            document |= {"target": self.target, "states": list(self.states[self.target])}
        models = {model: self._figures(getattr(self, model)) for model in MODELS}
        return document | models | {"warnings": list(self.warnings)}

    def _figures(self, fit: HeldOut) -> dict[str, Any]:
        figures = {
            "log_likelihood": fit.log_likelihood,
            "by_fold": list(fit.by_fold),
            "nodes": dict(fit.nodes),
        }
        if self.target is not None:
            figures |= {
                "accuracy": fit.accuracy(self.target),
                "confusion": fit.confusion[self.target].tolist(),
            }
        return figures


def validate(
    data: DataLike,
    *,
    target: str | None = None,
    folds: int = FOLDS,
    knowledge: KnowledgeLike | None = None,
    smoothing: float | None = None,
    monitor: Monitor | None = None,
    **search: Unpack[SearchOptions],
) -> ValidationResult:
    """Cross-validate: learn anew without each fold, and score the rows of that fold.

    A `target` is also predicted from all the other variables. The other options are those of `learn_network`,
    with quick effort by default.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"A": ["no", "yes"] * 50, "B": ["no", "yes"] * 50})
    >>> result = validate(table, target="B")
    >>> round(result.learned.log_likelihood), round(result.empty.log_likelihood), result.learned.accuracy("B")
    (-1, -2, 1.0)
    """
    check_options(search)
    loaded = assemble(None, data, knowledge=knowledge, monitor=monitor)
    overrides = {**search, "smoothing": smoothing}
    targets = () if target is None else (target,)
    found = validate_held_out(loaded.project, monitor or Monitor(), folds, targets, overrides=overrides)
    return ValidationResult(**vars(replace(found, warnings=loaded.warnings + found.warnings)), target=target)


@dataclass(frozen=True)
class DetailResult(DetailCurve):
    """`bits_per_parameter` is the d that was chosen. Each of the `levels` is one that was tried."""

    @property
    def bits_per_parameter(self) -> float:
        return self.chosen.bits_per_parameter

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        levels = [vars(level) | {"arcs": len(level.arcs)} for level in self.levels]
        return {
            "bits_per_parameter": self.bits_per_parameter,
            "default": self.default,
            "folds": self.folds,
            "levels": levels,
            "warnings": list(self.warnings),
        }


def choose_d(
    data: DataLike,
    *,
    folds: int = FOLDS,
    knowledge: KnowledgeLike | None = None,
    smoothing: float | None = None,
    monitor: Monitor | None = None,
    **search: Unpack[SearchOptions],
) -> DetailResult:
    """Choose `bits_per_parameter` by cross-validation: the simplest level that fits as well as the best."""
    if search.get("bits_per_parameter") is not None:
        raise BNStudioError("The bits per parameter cannot be both given and chosen. Leave them out.")
    check_options(search)
    loaded = assemble(None, data, knowledge=knowledge, monitor=monitor)
    overrides = {**search, "smoothing": smoothing}
    found = compare_levels_of_d(loaded.project, monitor or Monitor(), folds, overrides=overrides)
    return DetailResult(**vars(replace(found, warnings=loaded.warnings + found.warnings)))
