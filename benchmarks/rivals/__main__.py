"""python -m benchmarks.rivals [FOLDER]: the default search beside its rivals, as Markdown tables.

Each network gives 10,000 rows. FOLDER takes the place of BNSTUDIO_DATA, and may be just a folder of networks.
"""

import argparse
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path

from benchmarks import data
from benchmarks.rivals import costs
from benchmarks.rivals.race import RIVALS, race
from benchmarks.rivals.synthetic import SHAPES, random_network
from benchmarks.timing import machine, median_seconds, print_table
from bnstudio.api.networks import compare
from bnstudio.infer.sampling import sample
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.workflow.warmup import warm_up

ROWS = 10_000
MILLION = 1_000_000
NOTHING = Knowledge()

Rows = Iterator[Sequence[object]]


class Bench:
    """Each part yields a header and then its rows."""

    def __init__(self, only: Sequence[str], patience: float, seed: int) -> None:
        self.published = data.network_names()
        self.networks = {name: data.network(name) for name in self.published}
        self.networks = dict(sorted(self.networks.items(), key=lambda item: len(item[1].names)))
        self.networks |= {f"synthetic, {kind}": random_network(shape, seed) for kind, shape in SHAPES.items()}
        self.chosen = [name for name in self.networks if not only or any(word in name for word in only)]
        self.patience, self.seed = patience, seed
        self.rows: Callable[[str, int], Dataset] = cache(self._rows)

    def _rows(self, name: str, count: int) -> Dataset:
        if name in self.published:
            return data.dataset(f"{name}_{count}", self.seed)
        return sample(self.networks[name], count, self.seed)

    def speed(self) -> Rows:
        yield (
            *("Network", "Variables", *(f"{rival}, s" for rival in RIVALS), "Ours, s"),
            *("First network, T", "Level with both, T", "End, T", "Bits ahead of both"),
        )
        cases = [(name, ROWS) for name in self.chosen] + [("alarm", MILLION)] * ("alarm" in self.chosen)
        for name, count in cases:
            dataset = self.rows(name, count)
            result = race(dataset, self.patience)
            yield (
                name if count == ROWS else f"{name}, {count:,} rows",
                len(dataset.names),
                *(
                    f"{r.seconds:.3g}" if r.seconds < math.inf else f"over {self.patience:g}"
                    for r in result.rivals
                ),
                f"{result.end:.3g}",
                *(f"{seconds / result.unit:.2g}" for seconds in (result.first, result.level, result.end)),
                f"{result.lead:,.0f}",
            )

    def quality(self) -> Rows:
        yield (
            "Sample",
            "Baseline",
            "Its DL",
            "Best of seeds 0 to 4",
            "Worst",
            "Quick, seed 0",
            "Edits from the truth",
        )
        known = data.best_known()
        for title in known or [f"{name}_{ROWS}" for name in self.chosen if name in self.published]:
            name, count = data.split(title)
            if name not in self.chosen:
                continue
            dataset, truth = self.rows(name, count), self.networks[name]
            scorer = Scorer(dataset)
            if title in known:
                baseline, base = "best known", known[title]
            else:
                # A column that happens to be constant is left out of the table, and its arcs with it.
                arcs = [arc for arc in truth.arcs if dataset.covers(*arc)]
                baseline, base = (
                    "true network",
                    scorer.network(Network.from_arcs(dataset.variables, arcs)).relative_dl,
                )
            outcomes = [search(scorer, NOTHING, Settings(seed=seed)) for seed in range(5)]
            scores = [outcome.relative_dl for outcome in outcomes]
            quick = search(scorer, NOTHING, Settings(effort="quick")).relative_dl
            edits = max(compare(outcome.arcs, truth).shd for outcome in outcomes)
            gaps = (f"{dl - base:+z,.1f}" for dl in (min(scores), max(scores), quick))
            yield (title, baseline, f"{base:,.2f}", *gaps, edits)

    def effort(self) -> Rows:
        yield ("On ALARM", "Seconds", "Times the default")
        if "alarm" not in self.networks:
            return
        truth = self.networks["alarm"]
        arcs = truth.arcs[::2][:20]
        used, rules = Scorer(self.rows("alarm", MILLION)), (Knowledge(forbidden=[arc]) for arc in arcs)
        search(used, NOTHING)

        def seconds(knowledge: Knowledge = NOTHING, effort: str = "normal", count: int = ROWS) -> float:
            rows = self.rows("alarm", count)
            return median_seconds(lambda: search(Scorer(rows), knowledge, Settings(effort=effort)), 3)

        times = {
            "Default, 10,000 rows": seconds(),
            "100,000 rows": seconds(count=10 * ROWS),
            "1,000,000 rows": seconds(count=MILLION),
            "1,000,000 rows, again after a new rule": median_seconds(lambda: search(used, next(rules)), 3),
            "Quick": seconds(effort="quick"),
            "Thorough": seconds(effort="thorough"),
            "20 “before” pairs": seconds(Knowledge(before=arcs)),
            "20 required arcs": seconds(Knowledge(required=arcs)),
            "A total order": seconds(Knowledge(tiers=[[name] for name in truth.order])),
        }
        for case, spent in times.items():
            yield case, f"{spent:.3g}", f"{spent / times['Default, 10,000 rows']:.2f}"

    def limits(self) -> Rows:
        yield (
            "Table",
            "Peak memory from CSV, MB",
            "Longest wait after Stop, ms",
            "Longest stall of Python, ms",
        )
        for name, count in (("pigs", ROWS), ("alarm", MILLION)):
            if name in self.published:
                waits = [costs.stop_after(self.rows(name, count), 0.01 * 1.6**step) for step in range(12)]
                peak = costs.peak_megabytes(data.network_file(name), count)
                worst = (f"{1000 * max(column):.0f}" for column in zip(*waits, strict=True))
                yield (f"{name}, {count:,} rows", f"{peak:,.0f}", *worst)

    def start(self) -> Rows:
        yield ("Cold start, with compiling, s", "Cold start, compiled earlier, s")
        yield [f"{seconds:.1f}" for seconds in costs.start_up_seconds()]


def main() -> None:
    parts = ("speed", "quality", "effort", "limits", "start")
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rivals", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help=f"in place of {data.VARIABLE}")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument(
        "--only", nargs="+", default=(), metavar="NAME", help="networks with this in their name"
    )
    parser.add_argument("--patience", type=float, default=30, help="seconds allowed for one run of pyAgrum")
    parser.add_argument("--seed", type=int, default=1, help="for synthetic networks and fresh samples")
    args = parser.parse_args()
    data.use_folder(args.folder)
    bench = Bench(args.only, args.patience, args.seed)
    warm_up()
    for part in args.parts:
        lines = getattr(bench, part)()
        print_table(next(lines), lines)
    print(f"{machine()}. {data.origin()}")


if __name__ == "__main__":
    main()
