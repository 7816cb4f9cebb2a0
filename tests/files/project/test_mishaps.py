"""Saving that goes wrong keeps the earlier file whole, and a bad file gets a message that says what to do."""

import contextlib
import copy
import errno
import io
import json
import os
import random
import struct
import tempfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

from bnstudio.files.project import load_project, save_project
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.monitor import Monitor
from bnstudio.model.project import Project
from tests.command import start_python
from tests.files.project.sample import full_project

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")


@pytest.fixture
def path(tmp_path):
    save_project(full_project(), tmp_path / "study.bnstudio")
    return tmp_path / "study.bnstudio"


def rewrite(path, **changes):
    with zipfile.ZipFile(path) as saved:
        members = {name: saved.read(name) for name in saved.namelist()} | changes
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as changed:
        for name, content in members.items():
            changed.writestr(name, content)


def document_of(path):
    with zipfile.ZipFile(path) as saved:
        return json.loads(saved.read("project.json"))


def test_a_kill_in_mid_save(path):
    before = path.read_bytes()
    script = """
import sys
from bnstudio.files.project import load_project, save_project
from bnstudio.model.monitor import Monitor
halt = Monitor(lambda progress: progress.fraction > 0.8 and input("halfway\\n"))
save_project(load_project(sys.argv[1]), sys.argv[1], halt)
"""
    with start_python("-c", script, path, stdin=-1) as saver:
        assert saver.stdout.readline() == "halfway\n"
        saver.kill()
    assert len(list(path.parent.iterdir())) == 2, "the draft shows that the save was under way"
    assert path.read_bytes() == before
    save_project(load_project(path), path)


def test_a_disk_that_turns_out_to_be_full(path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(BNStudioError, match=r"disk is full\. Free some space.*earlier file is unchanged"):
        save_project(Project(), path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@posix_only
def test_a_disk_that_fills_in_mid_write(path):
    script = """
import resource, sys
from bnstudio.files.project import load_project, save_project
project = load_project(sys.argv[1])
resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))
save_project(project, sys.argv[1])
"""
    before = path.read_bytes()
    with start_python("-c", script, path) as saver:
        assert saver.stderr.read().endswith("Save it on another disk. The earlier file is unchanged.\n")
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


@contextlib.contextmanager
def without_privileges():
    """Root may write anywhere, so it acts as the ordinary user 65534 for a while."""
    if os.getuid() != 0:
        yield
        return
    os.setreuid(-1, 65534)
    try:
        yield
    finally:
        os.setreuid(-1, 0)


@posix_only
@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)])
def test_a_read_only_folder_or_file(folder_mode, file_mode):
    # Not tmp_path, which other users cannot enter.
    with tempfile.TemporaryDirectory() as folder:
        save_project(full_project(), path := Path(folder, "study.bnstudio"))
        before = path.read_bytes()
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        with pytest.raises(BNStudioError, match=r"read-only.*Save it somewhere else"), without_privileges():
            save_project(Project(), path)
        assert path.read_bytes() == before


def test_a_stop_is_not_called_damage(path):
    before, monitor = path.read_bytes(), Monitor()
    monitor.stop.set()
    with pytest.raises(Stopped):
        save_project(Project(), path, monitor)
    with pytest.raises(Stopped):
        load_project(path, monitor)
    assert path.read_bytes() == before


def test_a_newer_version(path):
    rewrite(path, **{"project.json": '{"format": "BN Studio project", "version": 3, "written_by": "3.1"}'})
    with pytest.raises(BNStudioError, match=r"newer BN Studio \(version 3\.1.*Update BN Studio"):
        load_project(path)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: content[:-200], "is damaged.*backup"),
        (lambda content: b"", "is empty.*backup"),
        (lambda content: b"A,B\n1,2\n", "not a BN Studio project"),
        (lambda content: content.replace(b"\n", b"\r\n"), "damaged"),
    ],
)
def test_a_spoilt_file(path, spoil, message):
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(BNStudioError, match=message):
        load_project(path)


def test_a_file_that_is_gone(tmp_path):
    with pytest.raises(BNStudioError, match="moved or renamed"):
        load_project(tmp_path / "gone.bnstudio")


def test_a_changed_byte_is_noticed_or_harmless(path):
    whole, chance, again = path.read_bytes(), random.Random(0), path.with_name("again.bnstudio")
    for _ in range(250):
        content = bytearray(whole)
        content[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        path.write_bytes(content)
        try:
            project = load_project(path)
        except BNStudioError:
            continue
        save_project(project, again)
        assert again.read_bytes() == whole


def test_a_wrong_value_anywhere_is_refused_or_can_be_saved_again(path):
    whole, chance, refused = document_of(path), random.Random(0), 0
    for _ in range(200):
        holder = document = copy.deepcopy(whole)
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key]) or chance.random() < 0.15:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 1e999, 10**400, "x", [], [[]], {}, {"x": 1}, True])
        rewrite(path, **{"project.json": json.dumps(document)})
        try:
            project = load_project(path)
        except BNStudioError:
            refused += 1
        else:
            save_project(project, path.with_name("again.bnstudio"))
    assert refused > 120


def test_an_array_of_objects_is_never_unpickled(path):
    np.save(array := io.BytesIO(), np.array([{}, {}]), allow_pickle=True)
    rewrite(path, **{"network/4.npy": array.getvalue()})
    with pytest.raises(BNStudioError, match="not an array of numbers"):
        load_project(path)


@pytest.mark.parametrize("honest", [True, False])
def test_a_swelling_archive_is_refused_without_unpacking_it(path, honest):
    size = 30 << 20
    rewrite(path, **{"project.json": b" " * size})
    if not honest:
        path.write_bytes(path.read_bytes().replace(struct.pack("<I", size), struct.pack("<I", 100)))
    tracemalloc.start()
    try:
        with pytest.raises(BNStudioError, match="would unpack to 30 MB" if honest else "damaged"):
            load_project(path)
        assert tracemalloc.get_traced_memory()[1] < size / 5
    finally:
        tracemalloc.stop()
