"""A table meets a network: which column is which variable, and which value which state."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor
from bnstudio.model.note import Note
from bnstudio.model.preparation import ColumnPlan, Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.prepared_column import LabelledColumn
from bnstudio.model.variable import Variable
from bnstudio.model.wording import counted, quoted, shortened
from bnstudio.preparation.columns.declared import fit_plan, unknown_labels
from bnstudio.preparation.columns.states import label_cells
from bnstudio.preparation.prepared import follow_plans
from bnstudio.preparation.profile import TableProfile
from bnstudio.preparation.replay import differences, pair_names, profile_newer


@dataclass(frozen=True, eq=False)
class Matching:
    """Which column stands for which of a network's variables, and which label for which state.

    `matched` is by variable. `earlier` is the preparation of the table that the network was made from.
    """

    profile: TableProfile
    variables: Mapping[str, Variable]
    earlier: Preparation
    matched: Mapping[str, LabelledColumn]

    @property
    def defaults(self) -> Preparation:
        """Each column's plan as it would be without the network."""
        return self.profile.preparation

    @cached_property
    def unknown(self) -> dict[str, dict[str, int]]:
        """By variable, the labels that are none of its states, with their cases in the rows that are kept."""
        found = {name: self._in_kept_rows(name, labels) for name, labels in self._unknown_anywhere.items()}
        return {name: labels for name, labels in found.items() if labels}

    @cached_property
    def _unknown_anywhere(self) -> dict[str, dict[str, int]]:
        found = {name: unknown_labels(column) for name, column in self.matched.items()}
        return {name: labels for name, labels in found.items() if labels and self.variables[name].states}

    @cached_property
    def _kept(self) -> NDArray[np.bool_] | None:
        kept = None
        for column in self.matched.values():
            stays = np.array([label not in column.plan.dropped for label in column.labels])
            if not stays.all():
                rows = column.by_row(stays[column.label_of], np.bool_)
                kept = rows if kept is None else kept & rows
        return kept

    def _in_kept_rows(self, name: str, labels: dict[str, int]) -> dict[str, int]:
        if self._kept is None:
            return labels
        column, weights = self.matched[name], self.profile.weights
        cases = self._kept if weights is None else self._kept * weights
        counts = np.bincount(column.by_row(column.label_of, np.intp), cases, len(column.labels))
        return {
            label: int(n) for label, n in zip(column.labels, counts, strict=True) if n and label in labels
        }

    def _finished_plan(self, name: str, keep_states: bool) -> ColumnPlan:
        """An unknown label that occurs only in dropped rows must not become a state."""
        plan, present = self.matched[name].plan, self.unknown.get(name, {})
        unseen = [label for label in self._unknown_anywhere.get(name, ()) if label not in present]
        return replace(plan, dropped=(*plan.dropped, *unseen), declared=plan.declared and keep_states)

    @property
    def uncovered(self) -> list[str]:
        return [name for name in self.variables if name not in self.matched]

    @property
    def spare(self) -> list[str]:
        """The headings of the columns that stand for no variable."""
        used = {column.plan.column for column in self.matched.values()}
        return [heading for heading in self.profile.cells if heading not in used]

    def with_column(self, name: str, heading: str | None) -> "Matching":
        matched = {
            v: column for v, column in self.matched.items() if v != name and column.plan.column != heading
        }
        if heading is not None:
            matched[name] = self._fitted(name, heading)
        return replace(self, matched=matched)

    def _fitted(self, name: str, heading: str) -> LabelledColumn:
        plan = self.defaults.plans[heading]
        own = next((p for p in self.earlier.columns if p.name == name and not p.left_out), None)
        if own is not None and plan.name != name:  # The column has a new heading, but keeps its bins.
            plan = replace(own, column=heading, decimal=plan.decimal)
        return fit_plan(self.profile.cells[heading], plan, self.variables[name], self.defaults.markers)

    def with_plan(self, plan: ColumnPlan) -> "Matching":
        column = label_cells(self.profile.cells[plan.column], plan, self.defaults.markers)
        return replace(self, matched={**self.matched, plan.name: column})

    def with_label(self, name: str, label: str, state: str | None) -> "Matching":
        """Make a label stand for this state, which may be a new one; or with None, drop its rows."""
        plan = self.matched[name].plan
        renames = tuple(pair for pair in plan.renames if pair[0] != label)
        dropped = tuple(other for other in plan.dropped if other != label)
        if state is None:
            dropped += (label,)
        elif state != label:
            renames += ((label, state),)
        return self.with_plan(replace(plan, renames=renames, dropped=dropped))

    def without_unknown(self) -> "Matching":
        """Drop the rows that hold a state which the network lacks."""
        matching = self
        for name, labels in self.unknown.items():
            plan = self.matched[name].plan
            matching = matching.with_plan(replace(plan, dropped=(*plan.dropped, *labels)))
        return matching

    def describe_unknown(self, name: str) -> str:
        found = (f"“{label}” ({counted(cases, 'row')})" for label, cases in self.unknown[name].items())
        return (
            f"“{name}” has {shortened(found, 6)} in the table, but the network's states are "
            f"{quoted(self.variables[name].states)}."
        )

    def prepared(
        self, add_spare: bool = False, monitor: Monitor | None = None, keep_states: bool = True
    ) -> Prepared:
        """Unknown labels become new states. Spare columns become new variables, or are left out.

        With `keep_states`, a variable keeps those of its states that no row has.
        """
        if not self.matched:
            raise BNStudioError(
                f"No column of the table matches a variable of the network. The network has "
                f"{quoted(self.variables, 5)}; the table has {quoted(self.profile.table.names, 5)}."
            )
        plans = [self._finished_plan(name, keep_states) for name in self.matched]
        for heading in self.spare:
            plan = self.defaults.plans[heading]
            clash = plan.name in self.variables
            left_out = plan.left_out or (None if add_spare and not clash else "unmatched")
            plans.append(
                replace(
                    plan,
                    name=f"{heading} (table)" if clash else plan.name,
                    left_out=left_out,
                    edited=plan.edited or left_out == "unmatched",
                )
            )
        names = {plan.name for plan in plans}
        aside = tuple(
            p for p in self.defaults.columns if p.column not in self.profile.cells and p.name not in names
        )
        preparation = replace(self.defaults, columns=(*plans, *aside))
        prepared = follow_plans(replace(self.profile, preparation=preparation), monitor or Monitor())
        return replace(
            prepared, news=(*self._news(), *differences(replace(self.earlier, columns=()), prepared))
        )

    def _news(self) -> Iterable[Note]:
        for name, column in self.matched.items():
            plan = column.plan
            if plan.column != name and self.defaults.plans[plan.column].name != name:
                yield Note(f"The column “{plan.column}” stands for “{name}”.", "news", plan.column)
            if name in self.unknown:
                yield Note(f"{self.describe_unknown(name)} New states were added.", "news", plan.column, True)
        if self.uncovered:
            text = (
                f"The table has no column for {quoted(self.uncovered)}. Nodes that need one are not scored."
            )
            yield Note(text, "news", doubt=True)


def match(
    table: DataTable,
    variables: Iterable[Variable],
    preparation: Preparation | None = None,
    monitor: Monitor | None = None,
) -> Matching:
    """Match by name or label. `preparation` is that of the table which the network was made from."""
    monitor, earlier = monitor or Monitor(), preparation or Preparation()
    profile = profile_newer(table, earlier, monitor)
    by_name = {variable.name: variable for variable in variables}
    headings = {profile.preparation.plans[heading].name: heading for heading in profile.cells}
    pairs = pair_names({v.name: (v.name, v.label) for v in by_name.values()}, headings)
    matching, matched = Matching(profile, by_name, earlier, {}), {}
    for name in by_name:
        monitor.step(None, "Matching columns")
        if name in pairs:
            matched[name] = matching._fitted(name, headings[pairs[name]])
    return replace(matching, matched=matched)
