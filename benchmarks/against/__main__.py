"""The default search of this tree beside that of another checkout, in turns and on the same files."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks import data
from benchmarks.against.checkout import Search, Searcher, searcher
from benchmarks.timing import machine, print_table

HERE = Path(__file__).resolve().parents[2]
SAMPLES = (
    *(
        f"{name}_10000"
        for name in ("child", "insurance", "alarm", "hailfinder", "hepar2", "win95pts", "andes")
    ),
    "alarm_100000",
)
HEADER = ("Sample", "This tree, s", "Other, s", "Ratio", "Range of ratios", "Relative DL", "Arcs")


def as_file(sample: str, scratch: Path) -> Path:
    """Drawn rows are written once, since the two checkouts need not draw alike."""
    table = Path(sample) if Path(sample).is_file() else data.table(sample)
    if isinstance(table, Path):
        return table.resolve()
    path = scratch / f"{sample}.csv"
    table.to_csv(path, index=False)
    return path


def in_turns(ours: Searcher, theirs: Searcher, table: Path, repeats: int) -> list[tuple[Search, Search]]:
    """Each goes first in every other pair. One pair before those warms both, and is not counted."""
    pairs = []
    for turn in range(repeats + 1):
        found = {side: side(table) for side in ((ours, theirs) if turn % 2 else (theirs, ours))}
        pairs.append((found[ours], found[theirs]))
    return pairs[1:]


def ratios(pairs: list[tuple[Search, Search]]) -> list[float]:
    return [ours.seconds / theirs.seconds for ours, theirs in pairs]


def cells(pairs: list[tuple[Search, Search]]) -> list[str]:
    gap = max((ours.relative_dl - theirs.relative_dl for ours, theirs in pairs), key=abs)
    return [
        *(f"{statistics.median(search.seconds for search in side):.3g}" for side in zip(*pairs, strict=True)),
        f"{statistics.median(ratios(pairs)):.2f}",
        f"{min(ratios(pairs)):.2f} to {max(ratios(pairs)):.2f}",
        f"{gap:+.3g} bits" if gap else "equal",
        "equal" if all(ours.arcs == theirs.arcs for ours, theirs in pairs) else "differ",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.against", description=__doc__)
    parser.add_argument("other", type=Path, help="the root of the other checkout")
    parser.add_argument("samples", nargs="*", default=SAMPLES, help="such as alarm_10000, or paths of tables")
    parser.add_argument("--repeats", type=int, default=5, help="timed pairs of searches for each sample")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help=f"in place of {data.VARIABLE}")
    args = parser.parse_intermixed_args()
    if args.repeats < 1:
        parser.error("--repeats must be 1 or more")
    data.use_folder(args.data)
    medians = []
    with tempfile.TemporaryDirectory() as scratch, searcher(HERE) as ours, searcher(args.other) as theirs:
        tables = {sample: as_file(sample, Path(scratch)) for sample in args.samples}

        def row(sample: str) -> list[str]:
            pairs = in_turns(ours, theirs, tables[sample], args.repeats)
            medians.append(statistics.median(ratios(pairs)))
            return [Path(sample).name, *cells(pairs)]

        print_table(HEADER, map(row, tables))
    print(
        f"This tree takes {statistics.geometric_mean(medians):.2f} times the other's time (geometric mean)."
    )
    print(f"Medians of {args.repeats} pairs; {machine()}. {data.origin()}")


if __name__ == "__main__":
    main()
