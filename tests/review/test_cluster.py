"""A real Dask cluster of separate processes, on 127.0.0.1 only and without dashboards."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from bnstudio.api import bootstrap as api
from bnstudio.files.tables import table_from_dataset
from bnstudio.model.errors import BNStudioError
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.preparation.prepared import prepare
from bnstudio.review.bootstrap import bootstrap
from bnstudio.review.cluster import cluster_executor
from tests.support import random_dataset

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
DATA, QUICK = random_dataset(4, nodes=8, rows=200), Settings(effort="quick")


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        contact = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", str(contact))
        deadline = time.monotonic() + 60
        while not (contact.exists() and contact.read_text("utf-8").endswith("}")):
            assert time.monotonic() < deadline and self.scheduler.poll() is None
            time.sleep(0.05)
        self.address = json.loads(contact.read_text("utf-8"))["address"]

    def add_worker(self):
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", str(self._folder)]
        return self._start("dask_worker", self.address, *options)

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *LOOPBACK]
        process = subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path, stack)


def test_results_are_identical_on_a_cluster_that_loses_a_worker(dask):
    expected = bootstrap(DATA, Knowledge(), QUICK, 80)
    workers = {process.pid: process for process in (dask.add_worker(), dask.add_worker())}
    killed = []
    with distributed.Client(dask.address, set_as_default=False) as watcher:
        watcher.wait_for_workers(2, timeout=120)
        process_at = {address: workers[pid] for address, pid in watcher.run(os.getpid).items()}

        def kill_a_busy_worker(progress):
            if progress.fraction and not killed:
                busy = [address for address, tasks in watcher.processing().items() if tasks]
                killed.append(process_at[busy[0]])
                killed[0].kill()

        with cluster_executor(dask.address) as executor:
            monitor = Monitor(kill_a_busy_worker)
            assert bootstrap(DATA, Knowledge(), QUICK, 80, executor=executor, monitor=monitor) == expected
        assert killed[0].wait() != 0 and len(watcher.nthreads()) == 1

    monitor = Monitor(lambda progress: monitor.stop.set() if progress.text.startswith("2 of") else None)
    data = prepare(table_from_dataset(DATA))
    assert api.bootstrap(data, scheduler=dask.address, monitor=monitor).replicates == 2


def test_an_unfit_or_vanishing_cluster_gets_a_plain_message(dask, monkeypatch):
    with pytest.raises(BNStudioError, match="has no workers"), cluster_executor(dask.address, timeout=2):
        pass
    dask.add_worker()
    with monkeypatch.context() as patch:
        patch.setattr("bnstudio.__version__", "0.1")
        with (
            pytest.raises(BNStudioError, match=r"needs BN Studio version 0\.1"),
            cluster_executor(dask.address, 120),
        ):
            pass
    monitor = Monitor(lambda progress: dask.scheduler.kill() if progress.fraction else None)
    with (
        pytest.raises(BNStudioError, match="could not finish"),
        cluster_executor(dask.address, 3) as executor,
    ):
        bootstrap(DATA, Knowledge(), QUICK, 300, executor=executor, monitor=monitor)


def test_an_address_without_a_scheduler_gets_a_plain_message():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(BNStudioError, match="No Dask scheduler answers"), cluster_executor(address, 0.2):
            pass
    with pytest.raises(BNStudioError, match="Give the address"), cluster_executor(" "):
        pass
