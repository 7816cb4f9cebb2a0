"""How long proofs take beside the faster rival's search, and how promptly they stop."""

import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks import data
from benchmarks.rivals.others import LEARNERS
from benchmarks.timing import machine, markdown_table, median_seconds
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search
from bnstudio.workflow.warmup import warm_up

REPEATS = 3
# Each sample with its limit on parents.
PROOFS = (("child_10000", 4), ("insurance_10000", 4), ("alarm_10000", 4))
WIDER = (("hailfinder_10000", 3), ("hepar2_10000", 3), ("win95pts_10000", 3))
WIDER_SECONDS = 40


def prove(
    dataset: Dataset, limit: int, seconds: float | None = None, monitor: Monitor | None = None
) -> Outcome:
    settings = Settings(method="exact", max_parents=limit, time_limit=seconds)
    return search(Scorer(dataset, settings), Knowledge(), monitor=monitor)


def verdict(outcome: Outcome) -> str:
    assert outcome.lower_bound is not None
    return "proved" if outcome.optimal else f"within {outcome.relative_dl - outcome.lower_bound:,.0f} bits"


def interrupt(dataset: Dataset, limit: int, after: float) -> tuple[float, float]:
    """Seconds from Stop to the result, and the longest that a thread ticking each millisecond was held up."""
    monitor, stall = Monitor(), 0.0
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(prove, dataset, limit, None, monitor)
        now = time.perf_counter()
        asked = now + after
        while not job.done():
            if now >= asked:
                monitor.stop.set()
            time.sleep(0.001)
            before, now = now, time.perf_counter()
            stall = max(stall, now - before)
        job.result()
    return max(0.0, now - asked), stall


def measure(name: str, limit: int) -> list[str]:
    dataset = data.dataset(name)
    unit = min(median_seconds(learner(dataset), REPEATS) for learner in LEARNERS.values())
    outcomes = [prove(dataset, limit) for _ in range(REPEATS)]
    seconds = statistics.median(outcome.seconds for outcome in outcomes)
    stops, stalls = zip(*(interrupt(dataset, limit, seconds * step / 8) for step in range(1, 8)), strict=True)
    result = [name, f"{outcomes[0].relative_dl:.2f}", verdict(outcomes[0])]
    times = [f"{seconds:.2f} s", f"{unit:.3f} s", f"{seconds / unit:.0f} T"]
    return [*result, *times, f"{1000 * max(stops):.0f} ms", f"{1000 * max(stalls):.0f} ms"]


def main() -> None:
    warm_up(job="exact")
    print(f"{machine()}. {data.origin()}", end="\n\n")
    header = ["Sample", "Relative DL", "Result", "Time", "T", "Ratio", "Slowest Stop", "Longest stall"]
    print(markdown_table(header, [measure(*proof) for proof in PROOFS]), end="\n\n", flush=True)
    rows = []
    for name, limit in WIDER:
        outcome = prove(data.dataset(name), limit, WIDER_SECONDS)
        rows.append([name, limit, f"{outcome.relative_dl:.2f}", verdict(outcome), f"{outcome.seconds:.1f} s"])
    print(markdown_table(["Sample", "Parents", "Relative DL", "Result", "Time"], rows))


if __name__ == "__main__":
    main()
