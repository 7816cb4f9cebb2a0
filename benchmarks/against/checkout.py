"""A long-lived process that searches with the `bnstudio` of one checkout."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

WORKER = Path(__file__).with_name("worker.py")


class Search(NamedTuple):
    seconds: float
    relative_dl: float
    arcs: list[list[str]]


Searcher = Callable[[Path], Search]


@contextmanager
def searcher(checkout: Path) -> Iterator[Searcher]:
    """Gives a function from the path of a table to the checkout's default search of it."""
    checkout = checkout.resolve()
    command, environment = [sys.executable, "-P", str(WORKER)], os.environ | {"PYTHONPATH": str(checkout)}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, encoding="utf-8") as process:

        def answer() -> Any:
            assert process.stdout is not None
            if not (line := process.stdout.readline()):
                raise SystemExit(f"The search of {checkout} failed.")
            return json.loads(line)

        def search(table: Path) -> Search:
            print(json.dumps(str(table)), file=process.stdin, flush=True)
            return Search(**answer())

        try:
            # Python would fall back on an installed copy, and a tree would be compared with itself.
            if Path(answer()).resolve().parents[1] != checkout:
                raise SystemExit(f"{checkout} is not a checkout of BN Studio: it holds no bnstudio package.")
            yield search
        finally:
            process.kill()
