"""Us beside the rivals on the same rows, all searching with BIC."""

import math
import multiprocessing
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection

from benchmarks.timing import timed
from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.run import Outcome
from bnstudio.model.settings import Settings
from bnstudio.model.variable import Arc
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

BIC = Settings(score="bic")
RIVALS = ("PyBNesian", "pyAgrum")
REPEATS = 5
REPEAT_SECONDS = 2  # No further run is started after this long.
LONGEST_SECONDS = 3600


@dataclass(frozen=True)
class Finish:
    """A rival's median time and its network's BIC in bits. Both are infinite if it ran out of time."""

    seconds: float = math.inf
    dl: float = math.inf


@dataclass(frozen=True)
class Race:
    """Our times are medians, in seconds, to the first network, to the rivals' best score, and to the end."""

    rivals: tuple[Finish, ...]
    first: float
    level: float
    end: float
    dl: float

    @property
    def unit(self) -> float:
        """T, the faster rival's time."""
        return min(rival.seconds for rival in self.rivals)

    @property
    def lead(self) -> float:
        return min(rival.dl for rival in self.rivals) - self.dl


def race(dataset: Dataset, patience: float) -> Race:
    """Patience is for the second rival. The first is waited for, since T must be known."""
    rivals = (_finish(RIVALS[0], dataset, LONGEST_SECONDS), _finish(RIVALS[1], dataset, patience))
    target = min(rival.dl for rival in rivals) + 1e-3
    outcomes: list[Outcome] = []
    _repeat(lambda: outcomes.append(search(Scorer(dataset, BIC), Knowledge())), least=3)
    return Race(
        rivals,
        first=statistics.median(outcome.trace[0][0] for outcome in outcomes),
        level=statistics.median(
            next((seconds for seconds, dl in outcome.trace if dl <= target), math.inf) for outcome in outcomes
        ),
        end=statistics.median(outcome.seconds for outcome in outcomes),
        dl=outcomes[0].relative_dl,
    )


def _repeat(job: Callable[[], None], least: int = 1) -> None:
    seconds = 0.0
    for done in range(REPEATS):
        if done < least or seconds < REPEAT_SECONDS:
            seconds += timed(job)[1]


def _finish(name: str, dataset: Dataset, patience: float) -> Finish:
    """A rival cannot be stopped, so it runs in a process that can."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_run_rival, args=(name, dataset, sender))
    process.start()
    sender.close()
    runs: list[tuple[list[Arc], float]] = []
    try:
        while receiver.poll(LONGEST_SECONDS) and receiver.recv() and receiver.poll(patience):
            runs.append(receiver.recv())
    except EOFError:
        raise SystemExit(f"{name} failed. Are the rivals installed? pip install '.[bench]'") from None
    finally:
        process.kill()
        process.join()
    if not runs:
        return Finish()
    network = Network.from_arcs(dataset.variables, runs[0][0])
    dl = Scorer(dataset, BIC).network(network).relative_dl
    return Finish(statistics.median(seconds for _, seconds in runs), dl)


def _run_rival(name: str, dataset: Dataset, sender: Connection) -> None:
    from benchmarks.rivals.others import LEARNERS

    learn = LEARNERS[name](dataset)

    def run() -> None:
        sender.send(True)
        sender.send(timed(learn))

    _repeat(run)
    sender.send(False)
