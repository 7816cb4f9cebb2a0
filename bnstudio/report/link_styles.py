"""How links look, in the window and in the report.

Each style differs from the others in shape, so that colour is never the only cue.
"""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Literal

from bnstudio.model.variable import Arc

THINNEST, THICKEST, UNPRICED = 1.1, 4.6, 1.6
FEW_ARCS = 40  # With more, the thickest are drawn thinner, or they would merge into one mass.

ArcKind = Literal["required", "open", "learned"]


@dataclass(frozen=True)
class Style:
    """`colour` is a key of `ON_WHITE`; `dashes` are in pixels; `sign` sits in a disc on the line."""

    words: str
    colour: str
    head: str = "arrow"
    tail: str = ""
    dashes: tuple[float, ...] = ()
    sign: str = ""


STYLES = {
    "required": Style("Required", "accent", tail="dot"),
    "learned": Style("Learned", "neutral"),
    "open": Style("Direction unknown", "warning", head="hollow", sign="?"),
    "forbidden": Style("Forbidden", "bad", head="bar", dashes=(6, 5)),
    "apart": Style("No link", "bad", head="bar", tail="bar", dashes=(6, 5)),
    "before": Style("Before", "order", head="chevrons", dashes=(1.5, 4.5)),
    "broken": Style("Breaks a rule", "bad", sign="!"),
    "added": Style("Added", "good", sign="+"),
    "removed": Style("Removed", "bad", dashes=(5, 5), sign="−"),
    "reversed": Style("Reversed", "order", sign="R"),
    "suggested": Style("Not in this network", "good", head="hollow", dashes=(11, 6)),
}


def arc_kind(arc: Arc, required: Container[Arc], open_arcs: Container[Arc]) -> ArcKind:
    """The key in `STYLES` for an arc of the network."""
    return "required" if arc in required else "open" if arc in open_arcs else "learned"


def arc_strengths(arc_bits: Mapping[Arc, float]) -> dict[Arc, float]:
    """From 0 to 1, by the bits that each arc saves. The root keeps weak arcs apart beside a strong one."""
    most = max([1.0, *arc_bits.values()])
    return {arc: math.sqrt(max(0.0, bits) / most) for arc, bits in arc_bits.items()}


def arc_width(strength: float | None, arcs: int) -> float:
    """In pixels, for one of so many `arcs`. One that has no price has no `strength`."""
    if strength is None:
        return UNPRICED
    widening = (THICKEST - THINNEST) * min(1.0, math.sqrt(FEW_ARCS / max(arcs, 1)))
    return round(THINNEST + widening * strength, 1)
