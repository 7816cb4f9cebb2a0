"""Set BN Studio up in .venv, then run it. Needs nothing but Python 3.11 or later.

python3 packaging/run.py [FILE]          open the studio
python3 packaging/run.py COMMAND ...     run a command, such as: learn table.csv
python3 packaging/run.py test [...]      run the tests; further arguments go to pytest
python3 packaging/run.py setup           only install, with the tools for development and a virtual screen

This folder has no __init__.py on purpose: it would hide the `packaging` library from pip and pytest.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

import environments
import system_packages
from environments import ROOT

OLDEST_PYTHON = (3, 11)
FOR_USE = ["--editable", ".[parquet,stats]"]
FOR_DEVELOPMENT = ["--editable", ".[dev]"]
WARM_UP = "from bnstudio.workflow.warmup import warm_up; warm_up(job='review'); warm_up(job='exact')"


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        raise SystemExit(f"BN Studio needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(__doc__.rsplit("\n\n", 1)[0], end="\n\n", flush=True)
    if first == "setup":
        system_packages.provide([*system_packages.QT, *system_packages.X11, *system_packages.VIRTUAL_SCREEN])
        environments.ensure(ROOT / ".venv", FOR_DEVELOPMENT)
        return 0
    if first == "test":
        return _test(arguments[1:])
    if not arguments or (len(arguments) == 1 and Path(first).is_file()):
        on_wayland = bool(os.environ.get("WAYLAND_DISPLAY"))
        system_packages.provide([*system_packages.QT, *(() if on_wayland else system_packages.X11)])
    python = environments.ensure(ROOT / ".venv", FOR_USE)
    return _hand_over([str(environments.program(python.parents[1], "bnstudio")), *arguments])


def _test(arguments: list[str]) -> int:
    system_packages.provide(system_packages.QT)
    python = str(environments.ensure(ROOT / ".venv", FOR_DEVELOPMENT))
    os.chdir(ROOT)
    print("Compiling the kernels once, for all test processes.", file=sys.stderr, flush=True)
    subprocess.run([python, "-c", WARM_UP], check=True)
    return _hand_over([python, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments])


def _hand_over(command: list[str]) -> int:
    """Ctrl-C must reach the command alone, which keeps its best result."""
    if os.name != "nt":
        os.execv(command[0], command)
    with subprocess.Popen(command) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
