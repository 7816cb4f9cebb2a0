"""Many independent searches, run on any `concurrent.futures` executor."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from numbers import Integral
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from bnstudio.model.errors import BNStudioError
from bnstudio.model.monitor import Monitor, Progress
from bnstudio.model.settings import Settings
from bnstudio.search.tracker import available_threads

Shared = TypeVar("Shared")
Result = TypeVar("Result")

POLL_SECONDS = 0.05


def run_batch(
    task: Callable[[Shared, int, Monitor | None], Result],
    shared: Shared,
    count: int,
    what: str,
    monitor: Monitor,
    executor: Executor | None = None,
) -> dict[int, Result]:
    """`task(shared, number, monitor)` for each number, by default on the local cores.

    A stop returns the results so far. Tasks on someone else's executor get no monitor, since a stop flag
    cannot cross to another process.
    """
    with ExitStack() as stack:
        inner = None
        if executor is None:
            inner = Monitor()
            executor = stack.enter_context(ThreadPoolExecutor(available_threads(), "bnstudio-batch"))
            stack.callback(inner.stop.set)
        finished: SimpleQueue[tuple[int, Future[Result]]] = SimpleQueue()

        def announce(number: int, future: Future[Result]) -> None:
            finished.put((number, future))

        monitor.step(0.0, f"0 of {count} {what}")
        for number in range(count):
            future = executor.submit(task, shared, number, inner)
            stack.callback(future.cancel)
            future.add_done_callback(partial(announce, number))
        return dict(sorted(_collect(finished, count, what, monitor)))


def _collect(
    finished: SimpleQueue[tuple[int, Future[Result]]], count: int, what: str, monitor: Monitor
) -> Iterator[tuple[int, Result]]:
    done = 0
    while done < count and not monitor.stopped:
        try:
            number, future = finished.get(timeout=POLL_SECONDS)
            yield number, future.result()
        except Empty:
            continue
        except CancelledError:
            raise BNStudioError("The executor cancelled the work before it had finished.") from None
        done += 1
        monitor.report(Progress(done / count, f"{done} of {count} {what}"))


def check_count(value: object, what: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise BNStudioError(f"The number of {what} must be from {least} to {most:,}, not {value!r}.")
    return int(value)


def for_repeats(settings: Settings, **chosen: Any) -> Settings:
    """The same score with a quick search and no time limit. Whatever is `chosen`, and not None, prevails."""
    usual: dict[str, Any] = {"method": "auto", "effort": "quick", "time_limit": None}
    return replace(settings, **usual | {key: value for key, value in chosen.items() if value is not None})
