"""`bnstudio prepare`: show how a table is read, and write the result."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from bnstudio.cli import options
from bnstudio.cli.output import note, print_json, print_table, say, warn
from bnstudio.cli.progress import watching
from bnstudio.files.tables.recipe import write_preparation
from bnstudio.files.tables.writer import separator_for, write_dataset
from bnstudio.files.text import suffix
from bnstudio.model.errors import BNStudioError
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.wording import counted


def add_arguments(parser: ArgumentParser) -> None:
    options.add_data(parser)
    options.add_output_options(parser, out="write the prepared rows (.csv, .tsv) or the preparation (.json)")


def run(args: Namespace) -> int:
    options.check_out(args)
    if args.out and suffix(args.out) != ".json":
        separator_for(args.out)
    with watching() as monitor:
        data = options.data(args, monitor)
        prepared = data.data if isinstance(data, Project) else data
        if prepared is None:
            raise BNStudioError(f"The project “{args.data}” holds no table.")
        if args.out and suffix(args.out) == ".json":
            write_preparation(prepared.preparation, args.out)
        elif args.out:
            write_dataset(prepared.dataset, args.out, monitor)
    warn(prepared.warnings)
    if args.json:
        print_json(_as_json(prepared))
    else:
        _show(prepared)
    if args.out:
        note(f"Wrote {args.out}")
    return 0


def _as_json(prepared: Prepared) -> dict[str, Any]:
    used = asdict(prepared.table.reading.used)
    columns = [column for column in prepared.columns.values() if not column.plan.left_out]
    return {
        "rows": prepared.dataset.rows,
        "variables": {variable.name: list(variable.states) for variable in prepared.dataset.variables},
        "kinds": {name: prepared.dataset.kind_of(name) for name in prepared.dataset.names},
        "scales": {column.plan.name: column.levels for column in columns if column.levels},
        "missing": {column.plan.name: column.gap_count for column in columns if column.gap_count},
        "left_out": prepared.left_out,
        "reading": {key: used[key] for key in ("encoding", "separator", "header_row", "sheet")},
        "warnings": prepared.warnings,
    }


def _show(prepared: Prepared) -> None:
    dataset, rows = prepared.dataset, []
    for column in prepared.columns.values():
        plan = column.plan
        states = "(left out)" if plan.left_out else _first_few(dataset.variable(plan.name).states)
        kind = "" if plan.left_out else dataset.kind_of(plan.name)
        rows.append((plan.name, kind, column.gap_count, states))
    print_table(("Variable", "Kind", "Missing", "States"), rows)
    if unclear := [c for c in prepared.columns.values() if c.off_scale or not c.is_listed_low_to_high]:
        say("")
        for column in unclear:
            say(f"{column.plan.name}: {column.describe_scale()}")
    reading = prepared.table.reading.used.describe()
    say(f"\n{counted(dataset.rows, 'row')}, {counted(len(dataset.names), 'variable')}. {reading}".rstrip())


def _first_few(states: tuple[str, ...]) -> str:
    return " | ".join(states[:8]) + f" | and {len(states) - 8} more" * (len(states) > 8)
