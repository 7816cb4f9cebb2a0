"""What a score charges for one parameter and for naming one parent. Light to import."""

import math

from bnstudio.model.settings import Settings
from bnstudio.scoring.kernel_cache import also_compiled

# A cell of a table rests on a small share of the rows, so it needs fewer bits. Lower lets chance arcs in.
ADAPTIVE_PARAMETER_BITS = 2.0


def default_parameter_bits(settings: Settings, rows: int) -> float:
    """A probability that is estimated from N rows is known to about log2(N) / 2 bits."""
    return ADAPTIVE_PARAMETER_BITS if settings.score == "adaptive" else math.log2(rows) / 2


def parameter_bits(settings: Settings, rows: int) -> float:
    """The paper's d: the price of one probability in a table."""
    given = settings.bits_per_parameter
    return default_parameter_bits(settings, rows) if given is None else given


def parent_bits(settings: Settings, variables: int) -> float:
    """The price of naming one parent among so many variables."""
    return 0.0 if settings.score == "bic" else math.log2(variables)


@also_compiled
def table_price(each: float, states: int, configurations: float) -> float:
    """A row of a table has one free probability fewer than the node has states."""
    return each * (states - 1) * configurations
