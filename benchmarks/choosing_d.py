"""Does the d that cross-validation picks recover the true structure better than the default?

Rows are sampled from known networks, and every search runs at quick effort. Nothing here is timed.
"""

import statistics
from argparse import ArgumentParser
from collections.abc import Iterator

from benchmarks import data
from benchmarks.timing import markdown_table
from bnstudio.api.data import load_data
from bnstudio.api.networks import compare, sample
from bnstudio.api.validate import choose_d
from bnstudio.model.network import Network

NETWORKS = ("asia", "child", "insurance", "alarm", "hailfinder", "hepar2", "win95pts", "andes")
ROWS = (1_000, 10_000)
HEADER = ("Network", "Rows", "Chosen d", "Edits, default", "Edits, chosen", "Edits, best fit", "Fit gained")


def trials(truth: Network, rows: int, samples: int) -> Iterator[tuple[float, ...]]:
    for seed in range(samples):
        curve = choose_d(load_data(sample(truth, rows=rows, seed=seed), network=truth))
        default = next(level for level in curve.levels if level.bits_per_parameter == curve.default)
        edits = [compare(truth.with_arcs(k.arcs), truth).shd for k in (default, curve.chosen, curve.best)]
        yield curve.chosen.bits_per_parameter, *edits, curve.chosen.log_likelihood - default.log_likelihood


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", default=NETWORKS)
    parser.add_argument("--samples", type=int, default=3, help="independent samples of each size")
    args = parser.parse_args()
    print(markdown_table(HEADER, []), flush=True)
    gaps: dict[int, list[float]] = {rows: [] for rows in ROWS}
    for name in args.networks:
        truth = data.network(name)
        for rows in ROWS:
            chosen, *edits, gained = zip(*trials(truth, rows, args.samples), strict=True)
            gaps[rows] += [after - before for before, after in zip(edits[0], edits[1], strict=True)]
            means = [f"{statistics.mean(column):.1f}" for column in edits]
            line = [
                name,
                f"{rows:,}",
                ", ".join(f"{d:.2g}" for d in chosen),
                *means,
                f"{statistics.mean(gained):.3f}",
            ]
            print(markdown_table(HEADER, [line]).splitlines()[-1], flush=True)
    print()
    for rows, found in gaps.items():
        better, worse = sum(gap < 0 for gap in found), sum(gap > 0 for gap in found)
        print(f"At {rows:,} rows the chosen d wins on {better} of {len(found)} samples and loses on {worse}.")


if __name__ == "__main__":
    main()
