"""The default method: a greedy pass, then a search over orders of the nodes."""

from bnstudio.search.auto.method import run

__all__ = ["run"]
