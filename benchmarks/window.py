"""How the real window keeps up: frame rates on a large network, and stalls and Stop during searches.

xvfb-run -a -s "-screen 0 1366x768x24" python -m benchmarks.window
"""

import argparse
import math
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks import data
from benchmarks.adaptive.generators import generate
from benchmarks.timing import machine, markdown_table
from bnstudio.files.tables import table_from_dataset, table_from_frame
from bnstudio.gui.app import prepare_application
from bnstudio.gui.window import MainWindow
from bnstudio.gui.workspace import Workspace
from bnstudio.infer.sampling import sample
from bnstudio.model.network import Network
from bnstudio.model.project import Project
from bnstudio.model.settings import Settings
from bnstudio.preparation.prepared import prepare

FRAMES = 90
STOP_AT = (0.1, 0.3, 0.6)
LONGEST_SEARCH = 20.0
ADAPTIVE = Settings(score="adaptive")
SEARCHES = (
    ("alarm", 10_000, Settings()),
    ("alarm", 1_000_000, Settings()),
    ("andes", 10_000, Settings()),
    ("pigs", 10_000, Settings()),
    ("alarm", 10_000, Settings(method="lam-bacchus")),
    ("alarm", 10_000, Settings(method="exact")),
    ("alarm", 10_000, ADAPTIVE),
    ("mixed", 500, ADAPTIVE),
    ("mixed", 100_000, ADAPTIVE),
    ("mixed", 500, replace(ADAPTIVE, method="exact", max_parents=3)),
)
LEFT, MIDDLE, PLAIN = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton, Qt.KeyboardModifier.NoModifier


def run_until(done: Callable[[], bool]) -> float:
    """Run the event loop, and return the longest gap between the ticks of a 1 ms timer."""
    loop, ticks = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)

    def tick() -> None:
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def settle(window: MainWindow) -> None:
    for _ in range(5):
        run_until(lambda: window.jobs.idle)


def project_from(name: str, rows: int, with_arcs: bool) -> Project:
    if name == "mixed":
        frame, arcs = generate("additive", rows, 0, 37)
        table = prepare(table_from_frame(frame))
    else:
        network = data.network(name)
        table, arcs = prepare(table_from_dataset(sample(network, rows))), list(network.arcs)
    return Project(Network.from_arcs(table.dataset.variables, arcs if with_arcs else ()), table)


def frame_rates(workspace: Workspace) -> list[str]:
    """Every frame is one real input event and the painting that it causes."""
    view, scene = workspace.canvas.view, workspace.canvas.scene
    viewport, centre, zoom = view.viewport(), view.mapToScene(view.rect().center()), view.zoom
    network = workspace.document.project.network
    hub = scene.boxes[max(network.names, key=lambda name: len(network.children[name]))]

    def rate(act: Callable[[int], None]) -> str:
        seconds = []
        for frame in range(FRAMES):
            start = time.perf_counter()
            act(frame)
            QApplication.processEvents()
            QApplication.processEvents()
            seconds.append(time.perf_counter() - start)
        return f"{1 / statistics.mean(seconds):.0f}"

    def circling(start: QPoint, button: Qt.MouseButton) -> str:
        QTest.mousePress(viewport, button, PLAIN, start)
        around = [QPoint(round(80 * math.cos(f / 9)), round(80 * math.sin(f / 9))) for f in range(FRAMES)]
        result = rate(lambda frame: QTest.mouseMove(viewport, start + around[frame]))
        QTest.keyClick(view, Qt.Key.Key_Escape)
        QTest.mouseRelease(viewport, button, PLAIN, start)
        return result

    def wheel(frame: int) -> None:
        at, turn = QPointF(view.rect().center()), QPoint(0, 30 if frame // 5 % 2 == 0 else -30)
        no_button, no_phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(
            viewport, QWheelEvent(at, at, QPoint(), turn, no_button, PLAIN, no_phase, False)
        )

    rates = [circling(view.rect().center(), MIDDLE), rate(wheel)]
    view.look_at(centre, zoom)
    view.look_at(centre if view.visible_rect.contains(hub.x, hub.y) else QPointF(hub.x, hub.y))
    return [*rates, circling(view.mapFromScene(QPointF(hub.x, hub.y)), LEFT)]


def frames_table(window: MainWindow, workspace: Workspace) -> str:
    workspace.document.open(project_from("pigs", 2000, with_arcs=True), "pigs")
    workspace.show_step("learn")
    settle(window)
    view, rows = workspace.canvas.view, []
    for zoom in (view.zoom, 0.4, 0.6, 1.0):
        view.look_at(workspace.canvas.scene.plan.rect.center(), zoom)
        rows.append([f"{zoom:.0%}", *frame_rates(workspace)])
    return markdown_table(["At a zoom of", "Pan", "Zoom", "Drag a node"], rows)


def search_row(
    window: MainWindow, workspace: Workspace, name: str, rows: int, settings: Settings
) -> list[str]:
    project, searches = project_from(name, rows, with_arcs=False), workspace.learn.searches

    def run(stop_after: float) -> tuple[float, float]:
        """The longest stall, and the time from Stop (or from the start, if it ends first) to the end."""
        fresh = prepare(project.data.table) if project.data else None
        workspace.document.open(replace(project, data=fresh, settings=settings), name)
        settle(window)
        start = time.perf_counter()
        QTimer.singleShot(0, searches.learn)
        stall = run_until(lambda: searches.slot.running)
        stall = max(
            stall, run_until(lambda: not searches.slot.running or time.perf_counter() > start + stop_after)
        )
        if searches.slot.running:
            start = time.perf_counter()
            searches.slot.stop()
            stall = max(stall, run_until(lambda: not searches.slot.running))
        return stall, time.perf_counter() - start

    run(0.5)
    began = time.perf_counter()
    stall, _ = run(LONGEST_SEARCH)
    last = workspace.document.project.last_search
    seconds = time.perf_counter() - began if last is None else last.outcome.seconds
    stops = [run(seconds * share) for share in STOP_AT]
    stall, latency = max(stall, *(each for each, _ in stops)), max(each for _, each in stops)
    cells = [f"{1000 * value:.0f} ms" for value in (stall, latency)]
    return [f"{name}, {rows:,} rows", f"`{settings.score}`, `{settings.method}`", *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--score", help="time only the searches under this score")
    score = parser.parse_args().score
    searches = [case for case in SEARCHES if score in (None, case[2].score)]
    with tempfile.TemporaryDirectory() as home:
        os.environ["BNSTUDIO_HOME"] = home
        prepare_application()
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        run_until(lambda: window.workspace is not None)
        assert window.workspace is not None
        print(machine(), "\n\nFrames a second on pigs:\n")
        print(frames_table(window, window.workspace), "\n", flush=True)
        header = ["Data", "Score and method", "Longest stall", "Slowest Stop"]
        print(markdown_table(header, [search_row(window, window.workspace, *case) for case in searches]))
        window.jobs.shut_down()


if __name__ == "__main__":
    main()
