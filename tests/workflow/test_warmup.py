import os
import subprocess
import sys

import pytest

from bnstudio.scoring import kernel_cache
from bnstudio.workflow.warmup import warm_up
from tests.command import python

NOTHING_LEFT_TO_LOAD = """
import gc
from numba.core.dispatcher import Dispatcher
from bnstudio.workflow.warmup import is_compiled, warm_up
assert is_compiled()
warm_up()

from tests.support import *
from bnstudio.scoring.scorer import Scorer
from bnstudio.search.methods import search

def loaded():
    return sum(len(item.overloads) for item in gc.get_objects() if type(item) in Dispatcher.__subclasses__())

before = loaded()
for nodes, rows in ((4, 50), (20, 1), (20, 900)):
    data = random_dataset(nodes, nodes=nodes, rows=rows)
    for scorer in (Scorer(data), Scorer(type(data)(data.variables, data.codes, np.arange(rows) + 1))):
        knowledge = random_knowledge(1, data.names, 6)
        search(scorer, knowledge, Settings(effort="quick"), start=Network(data.variables))
assert 0 < before == loaded()
"""


def test_warming_up_is_remembered_and_leaves_nothing_to_compile():
    warm_up()
    subprocess.run([sys.executable, "-c", NOTHING_LEFT_TO_LOAD], check=True)


def test_kernels_work_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "doubling.py").write_text(
        "from bnstudio.scoring.compiled import kernel\n@kernel\ndef double(x): return 2 * x\n",
        encoding="utf-8",
    )
    script = f"import sys; sys.path.append({str(tmp_path)!r}); import doubling; print(doubling.double(21))"
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache")}
    assert subprocess.check_output([sys.executable, "-c", script], env=environment).strip() == b"42"


@pytest.mark.parametrize(("changed", "noticed"), [("inner", True), ("plain", False)])
def test_a_change_to_imported_kernels_is_noticed(tmp_path, monkeypatch, changed, noticed):
    sources = {
        "outer": "from bnstudio.middle import g\nfrom bnstudio.plain import h\n@kernel\n",
        "middle": "from bnstudio.inner import f\n@step\n",
        "inner": "@step\n",
        "plain": "",
    }

    def digest(version):
        folder = tmp_path / version
        folder.mkdir()
        for name, source in sources.items():
            (folder / f"{name}.py").write_text(source + version * (name == changed), encoding="utf-8")
        monkeypatch.setattr(kernel_cache, "PACKAGE", folder)
        return kernel_cache.source_digest(folder / "outer.py")

    assert (digest("old") != digest("new")) == noticed


def test_a_class_that_is_gone_does_not_spoil_the_cache_for_others(tmp_path):
    for name in ("gone", "other"):
        source = tmp_path / f"{name}.py"
        lines = ["from typing import NamedTuple", "class State(NamedTuple):", f"    {name}: int"]
        source.write_text("\n".join(lines), encoding="utf-8")
        script = (
            f"import sys; sys.path.append({str(tmp_path)!r}); from {name} import State;"
            "from bnstudio.scoring.compiled import Pinned; print(Pinned().hold(State(7))._memory[0])"
        )
        assert (
            python("-B", "-c", script, environment={"NUMBA_CACHE_DIR": str(tmp_path / "cache")}).out == "7\n"
        )
        source.unlink()
