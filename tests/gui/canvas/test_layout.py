from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from bnstudio.gui.canvas.boxes import Box, bounds, spread
from bnstudio.gui.canvas.layout import arrange
from bnstudio.gui.canvas.routing import route
from bnstudio.report.link_styles import STYLES
from tests.support import random_network

VIEW = (900, 560)


def rect(box):
    return QRectF(box.x - box.width / 2, box.y - box.height / 2, box.width, box.height)


def overlapping(boxes):
    return [(a, b) for a, b in combinations(boxes, 2) if rect(a).intersects(rect(b))]


def arranged(seed, nodes, tiers=0):
    network, rng = random_network(seed, nodes), np.random.default_rng(seed)
    sizes = {name: (float(rng.integers(64, 190)), float(rng.choice([33, 50]))) for name in network.names}
    zones = [list(network.order[place * 6 : place * 6 + 6]) for place in range(tiers)]
    places = arrange(sizes, network.arcs, zones, VIEW)
    return network, zones, {name: Box(*places[name], *sizes[name]) for name in sizes}


@pytest.mark.parametrize("seed", range(6))
def test_nodes_do_not_overlap_and_arcs_point_down_within_a_band(seed):
    network, zones, boxes = arranged(seed, 30, tiers=seed % 4)
    for zone in [*zones, [name for name in boxes if not any(name in zone for zone in zones)]]:
        assert not overlapping([boxes[name] for name in zone])
        assert all(boxes[a].y < boxes[b].y for a, b in network.arcs if a in zone and b in zone)


def test_a_wide_network_is_folded_to_suit_the_window():
    sizes = {f"v{number}": (100.0, 33.0) for number in range(120)}
    places = arrange(sizes, [("v0", name) for name in sizes if name != "v0"], [], VIEW)
    left, top, right, bottom = bounds(Box(*places[name], *sizes[name]) for name in sizes)
    assert (right - left) / (bottom - top) < 5


@pytest.mark.parametrize("seed", range(4))
def test_no_arc_runs_through_a_node(seed):
    network, _, boxes = arranged(seed, 40)
    routes = route(boxes, network.arcs)
    assert routes
    for arc in network.arcs:
        ends = [boxes[name][:2] for name in arc]
        points = [QPointF(*point) for point in routes.get(arc, [ends[0], *ends, ends[1]])]
        path = QPainterPath(points[0])
        for start in range(1, len(points), 3):
            path.cubicTo(*points[start : start + 3])
        along = [path.pointAtPercent(share) for share in np.linspace(0, 1, 100)]
        assert not [name for name in boxes if name not in arc and any(map(rect(boxes[name]).contains, along))]


@pytest.mark.parametrize("seed", range(6))
def test_growing_nodes_push_each_other_clear(seed):
    _, _, boxes = arranged(seed, 25)
    rng = np.random.default_rng(seed)
    boxes = {name: box._replace(y=box.y + rng.uniform(-8, 8) * (seed % 2)) for name, box in boxes.items()}
    sizes = {name: (190.0, float(rng.integers(60, 260))) for name in boxes}
    assert not overlapping(spread(boxes, sizes, 30).values())


def test_no_two_kinds_of_link_differ_by_colour_alone():
    shapes = {(style.head, style.tail, style.dashes, style.sign) for style in STYLES.values()}
    assert len(shapes) == len(STYLES)
