"""Does the d that cross-validation picks recover the true structure better than the default?

Rows are sampled from known networks, and every search runs at quick effort. Nothing here is timed.
"""

import statistics
from argparse import ArgumentParser
from collections.abc import Iterator

from benchmarks.timing import data_folder, markdown_table
from bnstudio.files.networks import read_network
from bnstudio.infer.equivalence import compare
from bnstudio.infer.sampling import sample
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.review.detail import compare_detail
from bnstudio.review.repeats import for_repeats

NETWORKS = ("asia", "child", "insurance", "alarm", "hailfinder", "hepar2", "win95pts", "andes")
ROWS = (1_000, 10_000)
HEADER = ("Network", "Rows", "Chosen d", "Edits, default", "Edits, chosen", "Edits, best fit", "Fit gained")


def trials(truth: Network, rows: int, samples: int) -> Iterator[tuple[float, ...]]:
    for seed in range(samples):
        curve = compare_detail(sample(truth, rows, seed), Knowledge(), for_repeats(Settings()))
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
        truth = read_network(data_folder() / "networks" / f"{name}.bif")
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
