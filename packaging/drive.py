"""Open the real window, learn, save and quit, with real key presses. Needs an X display and xdotool.

xvfb-run -a python3 packaging/drive.py PROGRAM
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

VARIABLES = 30  # Too many for the exact method, so the whole default search runs.
CHANCE_LINKS = 6  # Arcs are cheap under the adaptive score, and a few of the 435 pairs look linked.
PATIENCE_SECONDS = 420  # A first start compiles the kernels.


@dataclass(frozen=True)
class Installed:
    """A `bnstudio` program, and the folder and environment to run it in."""

    command: Sequence[str]
    folder: Path
    environment: Mapping[str, str]

    def start(self, *arguments: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen([*self.command, *arguments], cwd=self.folder, env=self.environment)

    def output(self, *arguments: str) -> str:
        command = [*self.command, *arguments]
        return subprocess.check_output(command, cwd=self.folder, env=self.environment, encoding="utf-8")


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {complaint}")


def write_chain(folder: Path) -> None:
    """chain.csv: synthetic rows in which each column is a noisy copy of the one before."""
    chance, lines = random.Random(0), [",".join(f"v{number:02}" for number in range(VARIABLES))]
    for _ in range(2000):
        cells = [chance.random() < 0.5]
        while len(cells) < VARIABLES:
            cells.append(cells[-1] != (chance.random() < 0.15))
        lines.append(",".join("yes" if cell else "no" for cell in cells))
    (folder / "chain.csv").write_text("\n".join(lines), encoding="utf-8")


def require_chain(printed: str, source: str, spare: int = 0) -> None:
    """Every link of the chain, and at most `spare` others."""
    links = sorted(sorted(int(name[1:]) for name in arc) for arc in json.loads(printed)["arcs"])
    chain = [[k, k + 1] for k in range(VARIABLES - 1)]
    found = all(link in links for link in chain) and len(links) <= len(chain) + spare
    require(found, f"{source} did not find the chain: {links}")


def learn_in_window(program: Installed) -> None:
    write_chain(program.folder)
    (program.folder / "empty.json").write_text('{"arcs": []}', encoding="utf-8")
    # The score on which the window starts a project, so that its kernels are tried too.
    program.output("score", "empty.json", "chain.csv", "--score", "adaptive", "--out", "study.bnstudio")
    log = Path(program.environment["BNSTUDIO_HOME"], "errors.log")
    with program.start("study.bnstudio") as process:
        try:
            _press_keys(process, log)
        finally:
            process.kill()
            if log.exists():
                sys.stderr.write(log.read_text(encoding="utf-8"))
    require(process.returncode == 0, f"the window ended with status {process.returncode}")
    require(not log.stat().st_size, "an error was logged")
    require_chain(program.output("score", "study.bnstudio", "--json"), "the window", CHANCE_LINKS)


def _press_keys(process: "subprocess.Popen[bytes]", log: Path) -> None:
    def window() -> str:
        found = _xdotool("search", "--onlyvisible", "--pid", str(process.pid)).split()
        return next((each for each in found if _xdotool("getwindowname", each).startswith("study")), "")

    def unsaved() -> bool:
        return "*" in _xdotool("getwindowname", main)

    def press_until(keys: str, done: Callable[[], object], goal: str) -> None:
        """Again and again, since a command does nothing while the window is not ready for it."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not done():
            require(process.poll() is None or done(), f"status {process.returncode} before {goal}")
            require(not log.exists() or not log.stat().st_size, f"an error was logged before {goal}")
            require(time.monotonic() < deadline, f"time ran out before {goal}")
            if keys:
                _xdotool("windowfocus", main, "key", keys)
            time.sleep(1)

    press_until("", window, "the project opened")
    main = window()
    press_until("F5", unsaved, "the search ended")
    press_until("ctrl+s", lambda: not unsaved(), "the project was saved")
    press_until("ctrl+q", lambda: process.poll() is not None, "it quit")


def _xdotool(*arguments: str) -> str:
    return subprocess.run(["xdotool", *arguments], capture_output=True, text=True, errors="replace").stdout


def window_environment(folder: Path) -> dict[str, str]:
    """On the real display, and away from the user's own preferences."""
    return {**os.environ, "QT_QPA_PLATFORM": "xcb", "BNSTUDIO_HOME": str(folder / "home")}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        place = Path(scratch)
        learn_in_window(Installed([str(Path(sys.argv[1]).absolute())], place, window_environment(place)))
    print("The window opened a project, learned its network, saved it and quit.")
