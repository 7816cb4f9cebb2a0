"""An existing Dask cluster as a standard executor."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from bnstudio.model.errors import BNStudioError

CONNECT_SECONDS = 10.0


@contextmanager
def cluster_executor(address: str | None, timeout: float = CONNECT_SECONDS) -> Iterator[Executor | None]:
    """Connect to the scheduler at this address. No address gives None, which stands for the local cores."""
    if address is None:
        yield None
        return
    if not isinstance(address, str) or not address.strip():
        raise BNStudioError("Give the address of the cluster's scheduler, such as tcp://127.0.0.1:8786.")
    try:
        from distributed import Client
    except ImportError:
        raise BNStudioError(
            'A cluster needs Dask. Install it with: pip install "bnstudio[cluster]"'
        ) from None
    try:
        client = Client(address.strip(), timeout=timeout, set_as_default=False, direct_to_workers=False)
    except (OSError, ValueError, TypeError) as error:
        raise BNStudioError(f"No Dask scheduler answers at “{address}”: {error}") from None
    try:
        _check_cluster(client, address, timeout)
        yield _ClusterExecutor(client, address)
    finally:
        client.close()


def _check_cluster(client: Any, address: str, timeout: float) -> None:
    # Local, so that it travels as code and runs even where BN Studio is not installed.
    def installed_version() -> str:
        try:
            return f"version {__import__('bnstudio').__version__}"
        except ImportError:
            return "none"

    try:
        client.wait_for_workers(1, timeout=timeout)
    except TimeoutError:
        raise BNStudioError(f"The cluster at “{address}” has no workers.") from None
    versions = {"the scheduler": client.run_on_scheduler(installed_version)}
    versions |= client.run(installed_version, on_error="ignore")
    for place, version in versions.items():
        if version != (ours := installed_version()):
            raise BNStudioError(f"The whole cluster needs BN Studio {ours}, but {place} has {version}.")


class _ClusterExecutor(Executor):
    """Unlike Dask's own executor, it uploads a first argument only once for all tasks that share it."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._uploads: dict[int, tuple[object, Any]] = {}
        self._remote: list[Any] = []  # Dask drops a task as soon as nothing refers to it.

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        local: Future[Any] = Future()
        local.set_running_or_notify_cancel()  # Closing the client is what cancels the tasks.
        self._remote.append(self._client.submit(fn, self._uploaded(args[0]), *args[1:], **kwargs, pure=False))
        self._remote[-1].add_done_callback(partial(self._finish, local))
        return local

    def _uploaded(self, value: object) -> Any:
        """A task that yields the value. Scattered data would be lost with the worker that held it."""
        if id(value) not in self._uploads:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._uploads[id(value)] = value, self._client.submit(_same, value, pure=False)
        return self._uploads[id(value)][1]

    def _finish(self, local: Future[Any], remote: Any) -> None:
        try:
            local.set_result(remote.result())
        except BNStudioError as error:
            local.set_exception(error)
        except BaseException as error:
            cause = str(error) or type(error).__name__
            local.set_exception(BNStudioError(f"The cluster at “{self._address}” could not finish: {cause}"))


def _same(value: object) -> object:
    return value
