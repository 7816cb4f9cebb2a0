"""The Help menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from bnstudio import __version__
from bnstudio.gui.actions import Action
from bnstudio.gui.widgets import ask
from bnstudio.gui.wording import BITS_EXPLAINED, MODEL_BITS, SCORES_EXPLAINED

BITS = f"""{BITS_EXPLAINED}

{MODEL_BITS}

Saved bits are how much shorter its column becomes once its parents (the variables with an arc into it) \
are known.

A variable’s DL is its model bits minus its saved bits, and the network’s DL is their sum. Lower is \
better, and it is usually below zero. A difference of a few bits is a close call; tens of bits \
are strong evidence.

{SCORES_EXPLAINED["adaptive"]} {SCORES_EXPLAINED["mdl"]} Bits under one score cannot be compared with bits \
under another."""

CANVAS = """Zoom: the mouse wheel, or Ctrl with + and −. Ctrl+0 fits the window.
Pan: drag with Space or the middle button held, or Ctrl with an arrow key.
Select: click, or drag a frame. Hold Shift to add more.

Arrow keys go from variable to variable; with Shift they move the selection.
1 to 9 put the selection into a tier, and 0 takes it out.
M, R, F, N and B choose Move, Require, Forbid, No link and Before.
Ctrl+K adds a rule without the mouse.
L steps through the selected variable’s links. Then Shift+R requires the arc, Shift+F forbids it, Shift+V \
reverses it and Delete removes it.
The Menu key shows what can be done with the selection."""


def help_actions(window: QWidget) -> list[Action]:
    about = (
        f"BN Studio {__version__}\n\nLearns Bayesian networks with an expert in the loop, by the "
        "method of Lam and Bacchus, “Using Causal Information and Local Measures to Learn Bayesian "
        "Networks” (1993)."
    )
    return [
        Action("Help", "What are &bits?", partial(ask, window, "What are bits?", BITS), "F1"),
        Action("Help", "&Mouse and keys", partial(ask, window, "Mouse and keys", CANVAS)),
        Action("Help", "&About BN Studio", partial(ask, window, "About BN Studio", about), group=90),
    ]
