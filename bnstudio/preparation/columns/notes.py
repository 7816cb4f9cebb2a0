"""What was done to a column, in words, each with the way to have it otherwise."""

import re
from collections.abc import Collection, Iterator
from functools import partial

import numpy as np

from bnstudio.model.limits import MAX_STATES
from bnstudio.model.note import Note, Remedy
from bnstudio.model.preparation import MISSING, OTHER, REASONS, ColumnPlan
from bnstudio.model.prepared_column import PreparedColumn
from bnstudio.model.wording import counted, quoted
from bnstudio.preparation.columns import edits
from bnstudio.preparation.columns.cells import dates_of, numbers_of, sample_of
from bnstudio.preparation.columns.dates import LAST_SHORT_YEAR, has_short_year
from bnstudio.preparation.columns.numbers import format_number, parse_number, reads_either_way
from bnstudio.preparation.columns.spelling import spelling_key

_METHODS = {"quantile": " of about equal size", "width": " of equal width", "own": ""}
_PERIODS = {"weekday": "day of the week", "month of year": "month of the year"}
_RECENT = (32_874, 51_136)  # 1990 to 2040, as a spreadsheet counts days.
_USUAL_CODES = (-9999, -999, -99, -9, -1, 99, 999, 9999, 99999)


def column_notes(column: PreparedColumn, decimal_known: bool) -> Iterator[Note]:
    """`decimal_known` says that the table shows which decimal mark it uses."""
    plan = column.plan
    if plan.left_out:
        text = f"was left out: {REASONS[plan.left_out]}."
        yield _note(column, "left out", text, Remedy("Put it back", partial(edits.included, include=True)))
        return
    if plan.kind == "categories":
        yield from _spelling_notes(column)
    elif plan.kind == "numbers":
        yield from _number_notes(column, decimal_known)
    else:
        yield from _date_notes(column)
    yield from _stray_notes(column)
    yield from _code_notes(column)
    yield from _gap_notes(column)
    yield from _state_notes(column)


def _note(column: PreparedColumn, topic: str, text: str, *remedies: Remedy, doubt: bool = False) -> Note:
    doubt = doubt and topic not in column.plan.accepted
    return Note(f"“{column.plan.name}” {text}", topic, column.plan.column, doubt, remedies)


def _tallied(tally: dict[str, int], most: int = 5) -> str:
    parts = [
        f"{f'“{text[:40]}”' if text else 'empty'} ({cases:,})" for text, cases in [*tally.items()][:most]
    ]
    return ", ".join(parts) + (f" and {len(tally) - most:,} more" if len(tally) > most else "")


def _as_categories(column: PreparedColumn, label: str) -> tuple[Remedy, ...]:
    few = len(column.cells.texts) < MAX_STATES
    return (Remedy(label, partial(edits.with_kind, kind="categories")),) * few


def _spelling_notes(column: PreparedColumn) -> Iterator[Note]:
    plan = column.plan
    spellings: dict[str, set[str]] = {}
    for typed, text, label in zip(column.cells.typed, column.cells.texts, column.label_of, strict=True):
        # Padding is worth a word only where it tells cells apart.
        spellings.setdefault(column.labels[label], set()).add(typed if len(typed) > len(text) else text)
    spellings.pop(MISSING, None)
    if joined := {label: sorted(texts) for label, texts in sorted(spellings.items()) if len(texts) > 1}:
        examples = "; ".join(f"{quoted(texts, 4)} became “{label}”" for label, texts in [*joined.items()][:3])
        more = f"; and {len(joined) - 3:,} more" * (len(joined) > 3)
        differ = any(len({text.strip() for text in texts}) > 1 for texts in joined.values())
        apart = (Remedy("Keep them apart", partial(edits.respelled, spelling="exact")),) * differ
        yield _note(column, "spelling", f"has one value typed in several ways: {examples}{more}.", *apart)
    alike: dict[str | float, list[str]] = {}
    for label in spellings:
        alike.setdefault(spelling_key(label, "any case", plan.decimal), []).append(label)
    if plan.spelling != "any case" and (groups := sorted(sorted(g) for g in alike.values() if len(g) > 1)):
        text = f"has {quoted(groups[0])}, which look alike. They were kept apart, as they may be codes."
        merge = Remedy("Merge them", partial(edits.respelled, spelling="any case"))
        yield _note(column, "case", text, merge, doubt=True)


def _number_notes(column: PreparedColumn, decimal_known: bool) -> Iterator[Note]:
    plan, cells = column.plan, column.cells
    bins = [state for state in plan.states if state != MISSING]
    text = f"holds numbers, which were put in {counted(len(bins), 'bin')}{_METHODS[plan.bins.method]}"
    yield _note(column, "bins", f"{text}: {quoted(bins)}.", *_as_categories(column, "Keep each value"))
    limits = np.array([text[:1] in ("<", ">", "≤", "≥") for text in cells.texts]) & ~column.gaps
    if limits.any():
        tally = cells.tally(limits)
        text = f"has readings given as a limit: {_tallied(tally)}. Each went in the bin on that side of it."
        yield _note(column, "limits", text, _missing_too(tally, "Count them as missing"))
    values = numbers_of(cells, plan)[~column.gaps]
    if len(values) and not (values % 1).any() and _RECENT[0] < values.min() <= values.max() < _RECENT[1]:
        text = "may hold dates that a spreadsheet turned into numbers. They were kept as numbers."
        yield _note(
            column,
            "serial",
            text,
            Remedy("Read them as dates", partial(edits.with_kind, kind="dates")),
            doubt=True,
        )
    unsure = [text for text in sample_of(cells) if reads_either_way(text)]
    # Among plain whole numbers, 1.234 may well be a thousand and more.
    mixed = any(len(text) == 3 and text.isdigit() for text in sample_of(cells))
    if unsure and not decimal_known and (mixed or plan.decimal == "," or "," in unsure[0]):
        other = "," if plan.decimal == "." else "."
        read, unread = (format_number(parse_number(unsure[0], mark)) for mark in (plan.decimal, other))
        text = f"has numbers such as “{unsure[0]}”, which is ambiguous. It was read as {read}, not {unread}."
        swap = Remedy(f"Read it as {unread}", partial(edits.reread, decimal=other))
        yield _note(column, "decimal", text, swap, doubt=True)


def _date_notes(column: PreparedColumn) -> Iterator[Note]:
    plan, cells = column.plan, column.cells
    text = f"holds dates, which were grouped by {_PERIODS.get(plan.period, plan.period)}."
    if any(map(has_short_year, sample_of(cells)[:50])):
        text += f" Two-digit years were taken to lie between 19{LAST_SHORT_YEAR + 1} and 20{LAST_SHORT_YEAR}."
    yield _note(column, "dates", text, *_as_categories(column, "Keep each date as typed"))
    readings = list(
        zip(cells.texts, dates_of(cells, plan.day_first), dates_of(cells, not plan.day_first), strict=True)
    )
    unsure = sorted((text, day) for text, day, other in readings if day and other and day != other)
    settled = any(day and not other for _, day, other in readings)
    contradicted = any(other and not day for _, day, other in readings)
    if unsure and (contradicted or not settled):
        typed, day = unsure[0]
        text = (
            f"has dates such as “{typed}”, whose day and month are ambiguous. It was read as "
            f"{day.day} {day:%B} {day.year}."
        )
        label = "Put the month first" if plan.day_first else "Put the day first"
        swap = Remedy(label, partial(edits.with_period, day_first=not plan.day_first))
        yield _note(column, "day and month", text, swap, doubt=True)


def _stray_notes(column: PreparedColumn) -> Iterator[Note]:
    if column.strays.any():
        plan = column.plan
        outcome = "They are states of their own." if plan.keep_strays else "They count as missing."
        text = f"has cells that are not {plan.kind}: {_tallied(column.cells.tally(column.strays))}. {outcome}"
        label = "Count them as missing" if plan.keep_strays else "Make them states"
        swap = Remedy(label, partial(edits.changed, keep_strays=not plan.keep_strays))
        yield _note(column, "strays", text, swap, doubt=True)


def _missing_too(texts: Collection[str], label: str) -> Remedy:
    return Remedy(label, lambda column: edits.with_markers(column, [*edits.markers_of(column), *texts]))


def _not_missing(text: str) -> Remedy:
    def change(column: PreparedColumn) -> ColumnPlan:
        return edits.with_markers(column, [marker for marker in edits.markers_of(column) if marker != text])

    return Remedy(f"“{text}” is a real value", change)


def _code_notes(column: PreparedColumn) -> Iterator[Note]:
    """Values such as -99 that lie far from all others usually stand for "not recorded"."""
    if column.plan.kind == "dates" or not any(re.match(r"-[19]|99", text) for text in column.cells.texts):
        return
    values = numbers_of(column.cells, column.plan)
    values = values[~column.gaps & ~np.isnan(values)]
    others = values[~np.isin(values, _USUAL_CODES)]
    if len(others) < 2:
        return
    low, high = others.min(), others.max()
    for code in _USUAL_CODES:
        beyond = code > high + (high - low) or code < low - (high - low) or code < -1 < 0 <= low
        if beyond and code in values and (code != -1 or low > 1):
            text = f"has the value {code}, far from all its others. It was kept, but it may mean “missing”."
            yield _note(column, "code", text, _missing_too([str(code)], "Count it as missing"), doubt=True)


def _gap_notes(column: PreparedColumn) -> Iterator[Note]:
    if not (gaps := column.gap_count):
        return
    plan, tally = column.plan, column.cells.tally(column.gaps)
    dropped = MISSING in plan.dropped
    state = dict(plan.renames).get(MISSING, MISSING)
    outcome = "Those rows were dropped." if dropped else f"They form the state “{state}”."
    label = "Keep those rows" if dropped else f"Drop {counted(gaps, 'row')}"
    remedies = [Remedy(label, partial(edits.with_gaps_dropped, drop=not dropped))]
    markers = edits.markers_of(column)
    if plan.kind == "categories" and (words := [text for text in tally if text in markers]):
        remedies.append(_not_missing(words[0]))
    text = f"has {counted(gaps, 'missing cell')}: {_tallied(tally)}. {outcome}"
    yield _note(column, "dropped" if dropped else "gaps", text, *remedies)


def _state_notes(column: PreparedColumn) -> Iterator[Note]:
    plan, counts = column.plan, column.label_counts
    if lost := {label: counts[label] for label in plan.dropped if label != MISSING and counts.get(label)}:
        keep = partial(edits.changed, dropped=tuple(set(plan.dropped) & {MISSING}))
        yield _note(
            column, "dropped", f"has {_tallied(lost)}. Those rows were dropped.", Remedy("Keep them", keep)
        )
    other = dict(plan.renames).get(OTHER, OTHER)
    if plan.pool and (rare := column.members.get(other)):
        text = f"has {counted(len(rare), 'rare value')} pooled as “{other}”."
        undo = (Remedy("Part them again", partial(edits.split, state=other)),) * (len(counts) < MAX_STATES)
        yield _note(column, "pooled", text, *undo)
    if len(plan.states) == 1:
        text = f"is always “{plan.states[0]}”, so nothing can be linked to it."
        yield _note(column, "constant", text, Remedy("Leave it out", partial(edits.included, include=False)))
