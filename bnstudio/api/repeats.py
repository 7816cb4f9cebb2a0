"""The options of every function that repeats the search many times."""

from typing import TypedDict


class SearchOptions(TypedDict, total=False):
    """As for `learn_network`, but the effort defaults to quick and a time limit is for each search."""

    score: str | None
    bits_per_parameter: float | None
    max_parents: int | None
    method: str | None
    effort: str | None
    seed: int | None
    time_limit: float | None
    expansions: int | None


def check_options(options: SearchOptions) -> None:
    """Refuse a keyword that is no search option, as Python would."""
    for name in options:
        if name not in SearchOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")
