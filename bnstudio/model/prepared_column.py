"""One column on its way to being a variable: its different values, their labels, and the labels' states."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.data_table import Column
from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.wording import quoted

DROPPED = -1


@dataclass(frozen=True, eq=False)
class ColumnProfile:
    """The different values of a column that at least one case has. Each field has one entry for each.

    `places` index `column.values`, and `counts` are cases. `texts` are the values as `typed`, less padding.
    """

    column: Column
    places: NDArray[np.intp] = field(repr=False)
    counts: NDArray[np.int64] = field(repr=False)
    typed: Sequence[str] = field(repr=False)
    texts: Sequence[str] = field(repr=False)

    def tally(self, chosen: NDArray[np.bool_]) -> dict[str, int]:
        """The chosen texts and their cases, commonest first."""
        found: dict[str, int] = {}
        for place in np.flatnonzero(chosen).tolist():
            found[self.texts[place]] = found.get(self.texts[place], 0) + int(self.counts[place])
        return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))


@dataclass(frozen=True, eq=False)
class LabelledColumn:
    """What a plan, with the table's `markers`, makes of each of `cells.texts`. `label_of` indexes `labels`.

    `marked` texts mean "missing". `strays` are texts among numbers or dates that are neither. `gaps` are
    those of both kinds that count as missing.
    """

    plan: ColumnPlan
    cells: ColumnProfile = field(repr=False)
    markers: tuple[str, ...] = field(repr=False)
    marked: NDArray[np.bool_] = field(repr=False)
    strays: NDArray[np.bool_] = field(repr=False)
    gaps: NDArray[np.bool_] = field(repr=False)
    labels: tuple[str, ...]
    label_of: NDArray[np.intp] = field(repr=False)

    @cached_property
    def gap_count(self) -> int:
        return int(self.cells.counts[self.gaps].sum())

    @property
    def label_counts(self) -> dict[str, int]:
        counts = np.bincount(self.label_of, self.cells.counts[: len(self.label_of)], len(self.labels))
        return dict(zip(self.labels, map(int, counts), strict=True))

    def by_row(self, by_text: NDArray[Any], dtype: type) -> NDArray[Any]:
        """Spread one entry for each text over the table's rows."""
        column = self.cells.column
        by_value: NDArray[Any] = np.zeros(len(column.values), dtype=dtype)
        by_value[self.cells.places] = by_text
        return by_value.take(column.codes)


@dataclass(frozen=True, eq=False)
class PreparedColumn(LabelledColumn):
    """`state_of` takes each label to one of `plan.states`, or to `DROPPED`. A column left out has neither."""

    state_of: NDArray[np.intp] = field(repr=False)

    @cached_property
    def members(self) -> dict[str, list[str]]:
        """The labels that make up each state."""
        members: dict[str, list[str]] = {state: [] for state in self.plan.states}
        for label, state in zip(self.labels, self.state_of.tolist(), strict=True):
            if state != DROPPED:
                members[self.plan.states[state]].append(label)
        return members

    @cached_property
    def state_counts(self) -> dict[str, int]:
        counts = self.label_counts
        return {state: sum(counts[label] for label in labels) for state, labels in self.members.items()}

    @property
    def levels(self) -> list[str]:
        """The states of a scale from low to high. Other columns have none."""
        is_scale = self.plan.variable_kind == "scale" and not self.plan.left_out
        return [state for state in self.plan.levels if is_scale and state in self.members]

    @property
    def off_scale(self) -> list[str]:
        """The states of a scale that are not among its levels, gaps apart."""
        return [state for state in self.plan.off_scale if state in self.members] if self.levels else []

    @property
    def is_listed_low_to_high(self) -> bool:
        levels = self.levels
        return levels == [state for state in self.plan.states if state in levels]

    def describe_scale(self, between: str = " ") -> str:
        levels = self.levels if len(self.levels) <= 11 else [*self.levels[:3], "…", *self.levels[-2:]]
        aside = f"{between}Off the scale: {quoted(self.off_scale, 4)}." if self.off_scale else ""
        return f"Low to high: {' · '.join(levels)}.{aside}"
