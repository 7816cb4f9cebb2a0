"""Prints every table of the paper's section 6, or those named."""

import argparse

from benchmarks.paper import knowledge, readings, recovery, tradeoff
from benchmarks.timing import machine
from bnstudio.workflow.warmup import warm_up

TABLES = {
    "tradeoff": tradeoff.table,
    "recovery": recovery.table,
    "readings": readings.table,
    "knowledge": knowledge.table,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(TABLES), default=list(TABLES))
    names = parser.parse_args().only
    warm_up()
    print(machine())
    for name in names:
        print(f"\n{TABLES[name].__doc__}\n\n{TABLES[name]()}", flush=True)


main()
