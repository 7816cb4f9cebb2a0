"""The method that proves its answer."""

from bnstudio.search.exact.method import run, solve_small, warm_up
from bnstudio.search.exact.size import is_small

__all__ = ["is_small", "run", "solve_small", "warm_up"]
