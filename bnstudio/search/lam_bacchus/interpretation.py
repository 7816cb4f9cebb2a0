"""The points on which the paper can be read in two ways."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Interpretation:
    """The defaults are the product's. The other values let `benchmarks.paper` measure the alternatives."""

    # The arcs at a node are directed in every combination, rather than one reversal at a time.
    jointly: bool = True
    # The arc being absorbed is among those that may be reversed.
    reverse_new_arc: bool = True
    # Absorption settles the arc's source too, not only its target.
    both_ends: bool = False
    # PAIRS holds both directions of a link, not only the better one.
    both_directions: bool = True
    # An element that is on CLOSED already is passed over, and does not count as an expansion.
    skip_closed: bool = True
