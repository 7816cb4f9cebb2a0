"""A decision that was made in preparing a table, in words, with the ways to have it otherwise."""

from collections.abc import Callable
from dataclasses import dataclass, field

from bnstudio.model.preparation import ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn


@dataclass(frozen=True)
class Remedy:
    """A few words for a button, and the change that they stand for."""

    label: str
    change: Callable[[PreparedColumn], ColumnPlan] = field(compare=False)


@dataclass(frozen=True)
class Note:
    """A decision about the column with this heading, or about the whole table.

    A `doubt` is a guess that the user should check, since it may have changed what the data say.
    """

    text: str
    topic: str = ""
    column: str = ""
    doubt: bool = False
    remedies: tuple[Remedy, ...] = ()

    def __str__(self) -> str:
        return self.text
