"""Preparing a newer export the way an earlier table was prepared."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from bnstudio.model.data_table import DataTable
from bnstudio.model.monitor import Monitor
from bnstudio.model.note import Note
from bnstudio.model.preparation import Preparation
from bnstudio.model.prepared import Prepared
from bnstudio.model.wording import quoted
from bnstudio.preparation.columns.spelling import name_key
from bnstudio.preparation.prepared import follow_plans
from bnstudio.preparation.profile import TableProfile, profile_table


def pair_names(wanted: Mapping[str, Sequence[str]], offered: Iterable[str]) -> dict[str, str]:
    """For each key, the offered name that is one of its aliases: exactly, or else the only one like it."""
    free, pairs = dict.fromkeys(offered), {}
    forms: tuple[Callable[[str], str], ...] = (str, str.casefold, name_key)
    for form in forms:
        for rank in range(max(map(len, wanted.values()), default=0)):
            offers: dict[str, list[str]] = {}
            seekers: dict[str, list[str]] = {}
            for name in free:
                offers.setdefault(form(name), []).append(name)
            for key, aliases in wanted.items():
                if key not in pairs and rank < len(aliases) and aliases[rank]:
                    seekers.setdefault(form(aliases[rank]), []).append(key)
            for alias, keys in seekers.items():
                if len(keys) == len(offers.get(alias, ())) == 1:
                    pairs[keys[0]] = offers[alias][0]
                    del free[offers[alias][0]]
    return pairs


def carried_over(preparation: Preparation, table: DataTable) -> Preparation:
    """The preparation in terms of this table's headings. Plans for columns that it lacks are kept aside."""
    aliases = {plan.column: (plan.column, plan.name) for plan in preparation.columns}
    if preparation.weights is not None:
        aliases[preparation.weights] = (preparation.weights, "")
    headings = pair_names(aliases, table.names)
    plans = tuple(
        replace(plan, column=headings.get(plan.column, plan.column)) for plan in preparation.columns
    )
    weights = headings.get(preparation.weights or "")
    return replace(preparation, columns=plans, weights=weights, reading=table.reading.chosen)


def profile_newer(table: DataTable, preparation: Preparation, monitor: Monitor) -> TableProfile:
    return profile_table(table, carried_over(preparation, table), monitor).in_own_locale()


def differences(preparation: Preparation, prepared: Prepared) -> tuple[Note, ...]:
    """How a newer export differs from the table that `preparation` was made for."""
    known = carried_over(preparation, prepared.table).plans
    notes = []
    if preparation.weights is not None and prepared.preparation.weights is None:
        text = f"This table has no column of counts “{preparation.weights}”, so each row is one case."
        notes.append(Note(text, "news", doubt=True))
    for heading, column in prepared.columns.items():
        plan, earlier = column.plan, known.get(heading)
        if known and earlier is None and not plan.left_out:
            notes.append(Note(f"“{plan.name}” is a new column. It was prepared by default.", "news", heading))
        elif earlier and earlier.states and (new := [s for s in plan.states if s not in earlier.states]):
            text = f"“{plan.name}” has states that it did not have before: {quoted(new)}."
            notes.append(Note(text, "news", heading, doubt=True))
    return tuple(notes)


def replay(table: DataTable, preparation: Preparation, monitor: Monitor | None = None) -> Prepared:
    """Prepare a newer export as the earlier one was, with notes on what differs."""
    monitor = monitor or Monitor()
    prepared = follow_plans(profile_newer(table, preparation, monitor), monitor)
    carried = prepared.preparation
    news = differences(preparation, prepared)
    if absent := [p.name for p in carried.columns if not p.left_out and p.column not in table.names]:
        news += (Note(f"This table lacks {quoted(absent)}, which the earlier one had.", "news", doubt=True),)
    return replace(prepared, news=news)
