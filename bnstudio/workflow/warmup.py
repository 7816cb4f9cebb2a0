"""Compiling or loading the kernels ahead of the first search. Light to import."""

import hashlib
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

from bnstudio.model.monitor import Monitor
from bnstudio.scoring.kernel_cache import PACKAGE, cache_root, kernel_files, source_digest

if TYPE_CHECKING:
    from bnstudio.scoring.scorer import Scorer

TEXT = "Preparing the search"

_warm: set[str] = set()


def warm_up(monitor: Monitor | None = None, job: str = "auto") -> None:
    """Runs every kernel of a job once. A stop takes effect between two kernels.

    A job is a search method, "adaptive" for that score's codes, or "review" for all that the window needs
    from the start: a default search under any score, and the highlights that follow it.
    """
    if job in _warm:
        return
    monitor = monitor or Monitor()
    monitor.step(None, TEXT)

    from bnstudio.model.knowledge import Knowledge
    from bnstudio.search.methods import search

    if job == "auto":
        for count in (3, 24):  # One goes to the exact method, and the other does not.
            search(_copies(count), Knowledge(), monitor=monitor.silent(), threads=1)
            monitor.step(None, TEXT)
    elif job == "exact":
        from bnstudio.search import exact

        warm_up(monitor)
        exact.warm_up(monitor)
    elif job == "adaptive":
        from bnstudio.model.settings import Settings

        _copies(3).with_settings(Settings(score="adaptive")).probabilities("v0", ["v1"], 1.0)
    elif job == "review":
        from bnstudio.model.network import Network
        from bnstudio.review.highlights import review

        warm_up(monitor)
        warm_up(monitor, "adaptive")
        scorer = _copies(6)
        review(scorer, Network(scorer.dataset.variables), Knowledge(), monitor=monitor.silent())
    else:
        _copies(3).family(0, [1])
    monitor.check()
    _warm.add(job)
    with suppress(OSError):
        _marker(job).touch()


def jobs_for(method: str, score: str) -> tuple[str, ...]:
    """The jobs of `warm_up` that a search needs."""
    return (method, "adaptive") if score == "adaptive" else (method,)


def is_compiled(job: str = "auto") -> bool:
    """Whether `warm_up` will be quick."""
    with suppress(OSError):
        return job in _warm or _marker(job).exists()
    return False


def _copies(count: int) -> "Scorer":
    """Variables that come in threes, each three being copies of one bit of the row's number."""
    import numpy as np

    from bnstudio.model.dataset import Dataset
    from bnstudio.model.quantity import Quantity
    from bnstudio.model.settings import Settings
    from bnstudio.model.variable import Variable
    from bnstudio.scoring.scorer import Scorer

    variables = tuple(Variable(f"v{number}", ("0", "1")) for number in range(count))
    codes = np.arange(256) >> np.arange(count)[:, None] // 3 & 1
    quantities = {"v0": Quantity("measurement", np.argsort(np.argsort(codes[0])) / 1, np.arange(256))}
    return Scorer(Dataset(variables, codes.astype(np.uint8), None, quantities), Settings(effort="quick"))


def _marker(job: str) -> Path:
    """A file that exists once this very code has been compiled."""
    facts = [str(PACKAGE), *map(source_digest, kernel_files())]
    with suppress(metadata.PackageNotFoundError):
        facts.append(metadata.version("numba"))
    return cache_root() / f"{job}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"
