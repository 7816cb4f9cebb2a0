"""What a step draws over the network."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from bnstudio.gui.theme import Tone
from bnstudio.model.variable import Arc
from bnstudio.model.wording import bits_figure

VISIBLE_CHANGE = 0.05  # In bits. Anything smaller would show as 0.0.


@dataclass(frozen=True)
class Bar:
    """One state's probability, how far it has moved, and whether the user has set this state."""

    state: str
    probability: float
    change: float = 0.0
    chosen: bool = False


@dataclass(frozen=True)
class NodeMark:
    """A short `badge` on the node's corner, in `tone`; a `halo` round it; `bars` inside it."""

    badge: str = ""
    tone: Tone = "neutral"
    halo: Tone | None = None
    dim: bool = False
    tooltip: str = ""
    bars: tuple[Bar, ...] = ()


@dataclass(frozen=True)
class ArcMark:
    """A `style` draws the arc even if the network lacks it. A reversed arc goes by its new direction.

    `strength`, from 0 to 1, sets the width in place of the bits saved.
    """

    style: Literal["added", "removed", "reversed", "suggested", "plain"] | None = None
    label: str = ""
    dim: bool = False
    strength: float | None = None
    tooltip: str = ""


@dataclass(frozen=True)
class Overlay:
    """`deltas` and `highlights` turn on the badges for the last change and the halos for a second look.

    `note` joins the legend, in place of the words about arc width.
    """

    nodes: Mapping[str, NodeMark] = field(default_factory=dict)
    arcs: Mapping[Arc, ArcMark] = field(default_factory=dict)
    deltas: bool = False
    highlights: bool = False
    rules: bool = True
    note: str = ""


def delta_mark(delta: float) -> NodeMark:
    """The badge for a change in a node's DL."""
    if abs(delta) < VISIBLE_CHANGE:
        return NodeMark()
    return NodeMark(bits_figure(delta, signed=True), "good" if delta < 0 else "bad")
