"""Description lengths, in bits. Lower is better."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

TOLERANCE = 1e-6  # Bits. Networks closer than this are equally good, and the first one stays.


@dataclass(frozen=True)
class NodeScore:
    """A node's description length in its two parts, and how the node is described.

    `code` is "table", "additive", "slope" or "measurement". `description` says it in plain words.
    """

    parents: tuple[str, ...]
    model_bits: float
    saved_bits: float
    code: str = "table"
    description: str = "a table"

    @property
    def dl(self) -> float:
        return self.model_bits - self.saved_bits


@dataclass(frozen=True)
class NetworkScore:
    """The nodes whose whole family is in the data, and N times the entropy of each."""

    nodes: Mapping[str, NodeScore]
    entropy_bits: Mapping[str, float]

    @property
    def relative_dl(self) -> float:
        """Equation 8."""
        return math.fsum(node.dl for node in self.nodes.values())

    @property
    def total_dl(self) -> float:
        """Equation 6."""
        return self.relative_dl + math.fsum(self.entropy_bits.values())
