"""The search of Lam and Bacchus (1993), section 5."""

from bnstudio.search.lam_bacchus.best_first import run

__all__ = ["run"]
