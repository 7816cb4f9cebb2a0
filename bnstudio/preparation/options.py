"""Choices about columns that a script gives by heading, where the window has its controls."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Literal, get_args

from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError, unknown_name
from bnstudio.model.monitor import Monitor
from bnstudio.model.preparation import MISSING, REASONS, Bins, ColumnPlan, Preparation, with_kind_reopened
from bnstudio.model.prepared_column import ColumnProfile
from bnstudio.model.quantity import VariableKind
from bnstudio.preparation.columns import edits
from bnstudio.preparation.columns.bins import parse_cuts
from bnstudio.preparation.columns.guess import as_numbers
from bnstudio.preparation.columns.states import carry_out, label_cells
from bnstudio.preparation.replay import profile_newer


@dataclass(frozen=True)
class ColumnOptions:
    include: list[str] = field(default_factory=list)
    exclude: list[str] = field(default_factory=list)
    cuts: Mapping[str, Sequence[float] | str] = field(default_factory=dict)
    kinds: Mapping[str, VariableKind] = field(default_factory=dict)
    rename: Mapping[str, str] = field(default_factory=dict)
    rename_states: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    drop_missing: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.kinds, Mapping):
            raise BNStudioError('“kinds” gives a kind for each heading, such as {"Pain": "scale"}.')
        for heading, kind in self.kinds.items():
            if kind not in get_args(VariableKind):
                raise BNStudioError(
                    f"The kind of “{heading}” must be categories, scale or measurement, not “{kind}”."
                )

    def applied(self, table: DataTable, preparation: Preparation, monitor: Monitor) -> Preparation:
        profile = profile_newer(table, preparation, monitor)
        cells, guessed = profile.cells, profile.preparation
        named = (self.include, self.exclude, self.cuts, self.kinds, self.rename, self.rename_states)
        for heading in chain(*named):
            if heading not in cells:
                raise BNStudioError(unknown_name(str(heading), cells, "column"))
        plans = [self._plan(own, guessed.plans[heading], guessed.markers) for heading, own in cells.items()]
        return guessed.with_plans(*plans)

    def _plan(self, cells: ColumnProfile, plan: ColumnPlan, markers: tuple[str, ...]) -> ColumnPlan:
        heading, before = plan.column, plan
        if self.decimal is not None and plan.kind != "dates":
            plan = edits.accepting(replace(plan, decimal=self.decimal), "decimal")
        if self.day_first is not None and plan.kind == "dates":
            plan = edits.accepting(replace(plan, day_first=self.day_first), "day and month")
        if heading in self.cuts:
            given = self.cuts[heading]
            bins = Bins(
                "own", cuts=parse_cuts(given if isinstance(given, str) else "; ".join(map(str, given)) + ";")
            )
            plan = replace(as_numbers(cells, plan), bins=bins, left_out=None, states=(), renames=())
            if label_cells(cells, plan, markers).gaps.all():
                raise BNStudioError(f"“{heading}” holds no numbers to cut.")
        if heading in self.include and plan.left_out:
            plan = edits.included(carry_out(cells, plan, markers), True)
        if heading in self.exclude and plan.left_out != "choice":
            plan = edits.leaving_out(plan)
        if self.drop_missing and MISSING not in plan.dropped:
            plan = edits.dropping_gaps(plan, True)
        if renames := {str(old): str(new) for old, new in self.rename_states.get(heading, {}).items()}:
            plan = replace(plan, renames=tuple({**dict(plan.renames), **renames}.items()))
            counts = label_cells(cells, plan, markers).label_counts
            if unknown := sorted(renames.keys() - counts.keys()):
                raise BNStudioError(f"In “{heading}”: {unknown_name(unknown[0], counts, 'state')}")
        if (plan.kind, plan.bins, plan.renames) != (before.kind, before.bins, before.renames):
            plan = with_kind_reopened(plan)
        if heading in self.kinds:
            plan = self._with_kind(cells, plan, markers)
        plan = replace(plan, name=str(self.rename.get(heading, plan.name)))
        return plan if plan == before else replace(plan, edited=True)

    def _with_kind(self, cells: ColumnProfile, plan: ColumnPlan, markers: tuple[str, ...]) -> ColumnPlan:
        if plan.left_out and plan.column not in self.exclude:
            raise BNStudioError(
                f"“{plan.column}” is left out, as {REASONS[plan.left_out]}, so it has no kind. To use it, "
                "put it back (--include)."
            )
        # Only the choice is taken: the states may yet be matched to those of a network.
        chosen = edits.with_variable_kind(carry_out(cells, plan, markers), self.kinds[plan.column])
        return replace(plan, variable_kind=chosen.variable_kind, kind_chosen=True)
