"""Every decision that turns a table into variables with states.

Guesses are written down here too, so a saved project keeps its meaning when the guessing improves, and a
newer export gets the same bins. Fields at their default are not saved: no default here may ever change.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

from bnstudio.model.errors import BNStudioError, LimitError
from bnstudio.model.limits import MAX_STATES
from bnstudio.model.quantity import VariableKind
from bnstudio.model.reading import ReadOptions
from bnstudio.model.serialisation import decode, encode
from bnstudio.model.variable import first_repeat

MISSING = "(missing)"
OTHER = "(other)"
MARKERS = (
    *("NA", "N/A", "n/a", "NaN", "nan", "?", "*", ".", "NULL", "<NA>"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#NULL!", "#NUM!", "#REF!", "#NAME?"),
)

Kind = Literal["categories", "numbers", "dates"]
Reason = Literal["choice", "identifier", "text", "many", "empty", "unmatched"]
Period = Literal["day", "month", "quarter", "year", "decade", "weekday", "month of year"]
Spelling = Literal["exact", "tidy", "any case"]
Method = Literal["quantile", "width", "own"]

REASONS: dict[Reason, str] = {
    "choice": "you chose so",
    "identifier": "it looks like record numbers",
    "text": "it looks like names or free text",
    "many": f"it has more than {MAX_STATES - 1} different values",
    "empty": "it is empty",
    "unmatched": "the network has no such variable",
}


@dataclass(frozen=True, order=True)
class Cut:
    """Where a bin starts: at `value`, or just `above` it."""

    value: float
    above: bool = False


@dataclass(frozen=True)
class Bins:
    """`cuts` is None until they have been worked out from `method` and `count`."""

    method: Method = "quantile"
    count: int = 3
    cuts: tuple[Cut, ...] | None = None

    def __post_init__(self) -> None:
        cuts = self.cuts or ()
        if not 1 <= self.count < MAX_STATES or len(cuts) + 1 >= MAX_STATES:
            raise LimitError(f"A column can have from 1 to {MAX_STATES - 1} bins.")
        if any(a >= b for a, b in pairwise(cuts)) or not all(math.isfinite(cut.value) for cut in cuts):
            raise BNStudioError("Cut points must be numbers that rise from one to the next.")


@dataclass(frozen=True)
class ColumnPlan:
    """How the column headed `column` becomes the variable `name`.

    Each cell first gets a label: its text, its bin, its period or `MISSING`. Rows with a label in `dropped`
    are left out. `renames` turns labels into states, and so merges them too. `states` gives their order;
    a state that is not listed is added, or becomes `OTHER` if `pool` is set. Listed states that no row has
    are kept only if `declared`. `markers` mean "missing" here, beside those of the whole table.
    `accepted` lists the topics of doubts that the user has settled. A plan that is not `edited` is guessed
    afresh when the table's markers or counts change.

    `kind` says how the cells are read, and `variable_kind` what the adaptive score takes the variable for: a
    guess, unless `kind_chosen`. A scale's `levels` are states from low to high, and its other states are
    `off_scale`. The levels follow `states` if those are in the user's `own_order`. None is yet to be guessed.
    """

    column: str
    name: str = ""
    kind: Kind = "categories"
    left_out: Reason | None = None
    markers: tuple[str, ...] = ()
    not_markers: tuple[str, ...] = ()
    spelling: Spelling = "tidy"
    decimal: Literal[".", ","] = "."
    unit: str = ""
    bins: Bins = Bins()
    keep_strays: bool = False
    period: Period = "year"
    day_first: bool = True
    dropped: tuple[str, ...] = ()
    renames: tuple[tuple[str, str], ...] = ()
    states: tuple[str, ...] = ()
    pool: bool = False
    declared: bool = False
    accepted: tuple[str, ...] = ()
    edited: bool = False
    variable_kind: VariableKind | None = None
    kind_chosen: bool = False
    levels: tuple[str, ...] = ()
    off_scale: tuple[str, ...] = ()
    own_order: bool | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.name or self.column)
        if not self.column or not all(self.states) or not all(state for _, state in self.renames):
            raise BNStudioError(f"“{self.name}” and each of its states need a name.")
        if (state := first_repeat(self.states) or first_repeat(self.levels)) is not None:
            raise BNStudioError(f"“{self.name}” has two states named “{state}”.")


@dataclass(frozen=True)
class Preparation:
    """Columns without a plan get the default one. `weights` is the heading of a column of counts."""

    columns: tuple[ColumnPlan, ...] = ()
    markers: tuple[str, ...] = MARKERS
    weights: str | None = None
    reading: ReadOptions = field(default=ReadOptions())

    def __post_init__(self) -> None:
        if (name := first_repeat(plan.column for plan in self.columns)) is not None:
            raise BNStudioError(f"The column “{name}” is prepared in two ways.")

    @cached_property
    def plans(self) -> dict[str, ColumnPlan]:
        return {plan.column: plan for plan in self.columns}

    def with_plans(self, *plans: ColumnPlan) -> "Preparation":
        return replace(self, columns=tuple({**self.plans, **{plan.column: plan for plan in plans}}.values()))

    def with_table_choices(self, **changes: Any) -> "Preparation":
        """Change `markers` or `weights`, and open again the guesses that rested on them."""
        changed = replace(self, **changes)
        if changed == self:
            return self
        return replace(changed, columns=tuple(reopened(plan) for plan in self.columns if plan.edited))

    def to_json(self) -> dict[str, Any]:
        return {"markers": list(self.markers), **encode(self)}

    @classmethod
    def from_json(cls, value: Any) -> "Preparation":
        return decode(cls, value, "The saved preparation")


def with_kind_reopened(plan: ColumnPlan) -> ColumnPlan:
    """The plan with its scale's levels to be guessed again, and its kind too unless the user chose it."""
    return replace(
        plan, variable_kind=plan.variable_kind if plan.kind_chosen else None, levels=(), off_scale=()
    )


def reopened(plan: ColumnPlan) -> ColumnPlan:
    """The plan with its kind and cut points to be worked out again, unless the user set or named them."""
    plan = with_kind_reopened(plan)
    if plan.kind != "numbers" or plan.bins.method == "own" or plan.renames or plan.declared:
        return plan
    return replace(plan, bins=replace(plan.bins, cuts=None), states=(), own_order=False)
