"""The choices that, with the data and the knowledge, decide a result."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from bnstudio.model.errors import BNStudioError

SCORES = ("mdl", "bic", "adaptive")
METHODS = ("auto", "lam-bacchus", "exact")
EFFORTS = ("quick", "normal", "thorough")


@dataclass(frozen=True)
class Settings:
    """None means the default: d = log2(N) / 2, no limit on parents or time, n² expansions.

    `smoothing` is the number of imaginary cases spread evenly over each row of a fitted table.
    """

    score: str = "mdl"
    bits_per_parameter: float | None = None
    max_parents: int | None = None
    method: str = "auto"
    effort: str = "normal"
    seed: int = 0
    time_limit: float | None = None
    expansions: int | None = None
    smoothing: float = 1.0

    def __post_init__(self) -> None:
        for name, choices in (("score", SCORES), ("method", METHODS), ("effort", EFFORTS)):
            if getattr(self, name) not in choices:
                raise BNStudioError(
                    f"The {name} must be one of {', '.join(choices)}, not “{getattr(self, name)}”."
                )
        self._check_number("seed", int)
        self._check_number("smoothing", float)
        optional = {"bits_per_parameter": float, "max_parents": int, "time_limit": float, "expansions": int}
        for name, kind in optional.items():
            if getattr(self, name) is not None:
                self._check_number(name, kind)

    @property
    def reads_numbers(self) -> bool:
        """Whether the score looks past the states, at the variables' kinds and numbers."""
        return self.score == "adaptive"

    def _check_number(self, name: str, kind: type) -> None:
        value = getattr(self, name)
        accepted, words = (Integral, "a whole number") if kind is int else (Real, "a number")
        if isinstance(value, bool) or not isinstance(value, accepted) or not 0 <= float(value) < math.inf:
            raise BNStudioError(
                f"The setting “{name.replace('_', ' ')}” must be {words}, 0 or more, not {value!r}."
            )
        object.__setattr__(self, name, kind(value))
