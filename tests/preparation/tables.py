"""Small tables, and their preparation, for tests."""

from bnstudio.model.data_table import Column, DataTable
from bnstudio.preparation.prepared import prepare


def table_of(**columns):
    return DataTable(tuple(Column.of(name, map(str, cells)) for name, cells in columns.items()))


def prepared_of(**columns):
    return prepare(table_of(**columns))


def cases(prepared, name):
    states = prepared.dataset.variable(name).states
    return [states[code] for code in prepared.dataset.column(name)]


def edited(prepared, heading, change, *arguments, **options):
    plan = change(prepared.columns[heading], *arguments, **options)
    return prepare(prepared.table, prepared.preparation.with_plans(plan), previous=prepared)


def note_on(prepared, topic):
    (note,) = [note for note in prepared.notes if note.topic == topic]
    return note


def reversed_note(prepared, topic, remedy=0):
    note = note_on(prepared, topic)
    return edited(prepared, note.column, note.remedies[remedy].change)
