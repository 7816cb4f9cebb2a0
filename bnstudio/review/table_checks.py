"""A node's probability table against the cases: rows with too few, and rows that no longer match."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bnstudio.infer.fitting import Counts, family_counts, table_counts
from bnstudio.model.dataset import Dataset
from bnstudio.model.network import Network
from bnstudio.model.wording import counted
from bnstudio.review.wording import listing
from bnstudio.scoring import rates
from bnstudio.scoring.scorer import Scorer

FEW_CASES = 5
THIN_SHARE = 0.1  # One odd row in a large table is not worth a halo.
CHANCE_BITS = 4.0  # Beyond a row's own price, so that chance alone rarely raises a false alarm.


@dataclass(frozen=True)
class TableDoubt:
    size: float
    sentence: str


def thin_rows(dataset: Dataset, network: Network, name: str) -> TableDoubt | None:
    """The share of a fitted table's rows that rest on very few cases, if it is worth a look."""
    cases = family_counts(dataset, name, network.parents[name]).sum(axis=-1)
    thin, empty = int((cases < FEW_CASES).sum()), int((cases == 0).sum())
    if thin < THIN_SHARE * cases.size:
        return None
    if cases.size == 1:
        return TableDoubt(1.0, f"Its table rests on only {counted(dataset.rows, 'case')}.")
    rest = f"{thin:,} of the {cases.size:,} rows of its table {'rests' if thin == 1 else 'rest'} on"
    if empty == thin:
        return TableDoubt(thin / cases.size, f"{rest} no cases at all.")
    return TableDoubt(
        thin / cases.size, f"{rest} fewer than {FEW_CASES} cases{f', {empty:,} on none' if empty else ''}."
    )


def outdated_table(scorer: Scorer, network: Network, name: str) -> TableDoubt | None:
    """The bits saved by restating the rows of a kept table that the data contradict, if any do."""
    table = network.tables[name]
    counts = table_counts(network, scorer.dataset, name).reshape(-1, table.shape[-1])
    stated = table.reshape(counts.shape)
    seen = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    # A case that the table calls impossible would cost infinitely many bits.
    floor = 1 / (scorer.rows + 1) ** 2
    wasted = counts * np.log2(np.maximum(seen, floor) / np.maximum(stated, floor))
    row_price = rates.table_price(rates.parameter_bits(scorer.settings, scorer.rows), counts.shape[1], 1)
    price = row_price + math.log2(len(counts)) + CHANCE_BITS
    gains = wasted.sum(axis=1)
    worth = (gains > max(price, _chance_limit(counts))) | ((stated == 0) & (counts > 0)).any(axis=1)
    if not worth.any():
        return None
    row = int(np.where(worth, gains, -1).argmax())
    state = int(wasted[row].argmax())
    parents = network.parents[name]
    given = zip(parents, np.unravel_index(row, table.shape[:-1]) if parents else (), strict=True)
    where = listing([f"{parent} is {network.variable(parent).states[code]}" for parent, code in given], "")
    return TableDoubt(
        float(gains[worth].sum()),
        f"Its table no longer matches the data: {f'where {where}, ' if where else ''}it gives "
        f"“{network.variable(name).states[state]}” {_percent(stated[row, state])}, but "
        f"{_percent(seen[row, state])} of {counted(int(counts[row].sum()), 'case')} have it.",
    )


def outdated_among(scorer: Scorer, network: Network, names: Iterable[str]) -> tuple[str, ...]:
    """Those of these scorable nodes whose kept table no longer matches the data."""
    return tuple(name for name in names if name in network.tables and outdated_table(scorer, network, name))


def _chance_limit(counts: Counts) -> float:
    """A floor for a user who has set d very low: chance wastes about 0.7 bits on each number of a row."""
    return 2.0 * (counts.shape[1] - 1) + math.log2(len(counts)) + 2 * CHANCE_BITS


def _percent(share: float) -> str:
    """Only what is certain or impossible shows as 100% or 0%."""
    if share == 0 or 0.1 <= share <= 0.99 or share == 1:
        return f"{share:.0%}"
    return "under 0.001%" if share < 1e-5 else "over 99.9%" if share > 0.999 else f"{100 * share:.3g}%"
