"""What a score charges for one parameter and for naming one parent. Light to import."""

import math

import numpy as np
from numpy.typing import NDArray

from bnstudio.model.settings import Settings
from bnstudio.scoring.cases import Cases
from bnstudio.scoring.kernel_cache import also_compiled

# By chance alone a parameter saves 0.72 bits on average, and few parameters vary more for their number than
# many. So the adaptive score charges less for each probability than the paper's, and more for each parent.
# Lowering either finds more weak arcs, and lets in more chance ones.
ADAPTIVE_PARAMETER_BITS = 1.5
ADAPTIVE_EXTRA_PARENT_BITS = 1.0


def default_parameter_bits(settings: Settings, rows: int) -> float:
    """A probability that is estimated from N rows is known to about log2(N) / 2 bits."""
    return ADAPTIVE_PARAMETER_BITS if settings.score == "adaptive" else math.log2(rows) / 2


def parameter_bits(settings: Settings, rows: int) -> float:
    """The paper's d: the price of one probability in a table."""
    given = settings.bits_per_parameter
    return default_parameter_bits(settings, rows) if given is None else given


def parent_bits(settings: Settings, variables: int) -> float:
    """The price of naming one parent among so many variables."""
    if settings.score == "bic":
        return 0.0
    return math.log2(variables) + ADAPTIVE_EXTRA_PARENT_BITS * (settings.score == "adaptive")


@also_compiled
def table_price(each: float, states: int, configurations: float) -> float:
    """A row of a table has one free probability fewer than the node has states."""
    return each * (states - 1) * configurations


def slope_bits(settings: Settings, rows: int) -> float:
    """The price of one slope in a regression, which rests on all rows: log2(N) / 2 at the default d."""
    return math.log2(max(2, rows)) / 2 * _sane(settings, rows) / ADAPTIVE_PARAMETER_BITS


def own_bits(settings: Settings, cases: Cases) -> NDArray[np.float64]:
    """What each variable pays before any parent, alike under every code.

    That is a table of its states, or for a measurement two numbers, however many bins it is shown in.
    """
    return _sane(settings, cases.rows) * np.where(cases.measured, 2, cases.sizes - 1)


def _sane(settings: Settings, rows: int) -> float:
    """No parent saves 64 bits a row, so a higher d has the same effect, and could overflow."""
    return min(parameter_bits(settings, rows), 64.0 * rows)
