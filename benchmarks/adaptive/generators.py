"""Seeded synthetic tables of categories, rating scales and measurements, each with its true arcs.

A trait departs from the additive case in one respect. Children depend only on what the table shows of their
parents, after cutting and censoring, so the true arcs leave no dependence unexplained.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CATEGORY, MEASUREMENT = "category", "measurement"
SCALE_POINTS = {"5-point": 5, "7-point": 7}
MIXED = (CATEGORY, MEASUREMENT, "5-point", MEASUREMENT, CATEGORY, "7-point", *(CATEGORY, MEASUREMENT) * 2)
LABELS = ("ash", "elm", "fir", "oak")  # Words with no order, so that no category passes for a scale.
LOGIT_SCALE = 1.7  # Makes an effect on a category about as plain as on a measurement with unit noise.


class Synthetic(NamedTuple):
    frame: pd.DataFrame
    arcs: list[tuple[str, str]]


class Column(NamedTuple):
    """The cells, and what children see: a category's state numbers, or else a standardised number."""

    cells: NDArray[Any]
    signal: NDArray[Any]
    states: int = 0  # Of a category only.


def _standardised(values: NDArray[Any]) -> Floats:
    return (values - values.mean()) / (values.std() or 1.0)


def _weight(rng: Generator) -> float:
    """Far enough from zero for every arc to show in a few hundred rows."""
    return float(rng.choice((-1, 1)) * rng.uniform(0.5, 1.0))


def _contrast(rng: Generator, parent: Column) -> Floats:
    """A number as it is; for a category, evenly spaced values dealt to its states at random."""
    return _standardised(rng.permutation(parent.states)[parent.signal]) if parent.states else parent.signal


def _additive(rng: Generator, parents: Sequence[Column]) -> list[Floats]:
    return [_weight(rng) * _contrast(rng, parent) for parent in parents]


def _interacting(rng: Generator, parents: Sequence[Column]) -> list[Floats]:
    """A category flips the sign of another parent's effect, so neither shows much alone, as in XOR."""
    parents = sorted(parents, key=lambda parent: not parent.states)
    if len(parents) < 2 or not parents[0].states:
        return _additive(rng, parents)
    first, second = (
        _standardised(rng.permutation(p.states)[p.signal] % 2) if p.states else p.signal for p in parents[:2]
    )
    return [np.sqrt(2) * _weight(rng) * first * second, *_additive(rng, parents[2:])]


def _reshaped(
    shape: Callable[[Generator, Floats], NDArray[Any]],
) -> Callable[[Generator, Sequence[Column]], list[Floats]]:
    """Additive effects, in which each number acts through a shape."""

    def effects(rng: Generator, parents: Sequence[Column]) -> list[Floats]:
        shaped = [p if p.states else p._replace(signal=_standardised(shape(rng, p.signal))) for p in parents]
        return _additive(rng, shaped)

    return effects


def _step(rng: Generator, signal: Floats) -> NDArray[Any]:
    return signal > rng.uniform(-1, 1)


def _valley(rng: Generator, signal: Floats) -> Floats:
    # Capped, or squares of squares would leave a few rows with all the variance.
    return np.minimum((signal - rng.uniform(-0.3, 0.3)) ** 2, 6.0)


def _gaussian(chance: Generator, rows: int, parents: Sequence[Column]) -> Floats:
    return chance.standard_normal(rows)


def _heavy(chance: Generator, rows: int, parents: Sequence[Column]) -> Floats:
    """Student's t with 3 degrees of freedom, and one row in fifty a gross outlier."""
    return 0.8 * chance.standard_t(3, rows) * np.where(chance.random(rows) < 0.02, 15, 1)


def _heteroscedastic(chance: Generator, rows: int, parents: Sequence[Column]) -> Floats:
    spread = np.exp(0.7 * _standardised(parents[0].signal).clip(-2, 2)) if parents else 1.0
    return spread * chance.standard_normal(rows)


def _plain(rng: Generator, chance: Generator, latent: Floats) -> Column:
    # Children see an outlier as merely large, or it would swamp every other row of their effect.
    return Column((50 + 10 * latent).round(3), _standardised(latent.clip(-6, 6)))


def _log_normal(rng: Generator, chance: Generator, latent: Floats) -> Column:
    return Column(np.exp(_standardised(latent)).round(4), _standardised(latent))


def _censored(rng: Generator, chance: Generator, latent: Floats) -> Column:
    """A fifth to three fifths of the rows are zero, or sit at a detection limit, or read “<limit”."""
    form, share = rng.choice(("zeros", "limit", "text")), rng.uniform(0.2, 0.6)
    level = _standardised(latent)
    values = np.exp(level).round(4)
    if form == "zeros":
        hurdle = level + 0.5 * chance.standard_normal(len(level))
        values[hurdle < np.quantile(hurdle, share)] = 0
        return Column(values, _standardised(np.log1p(values)))
    limit = round(float(np.quantile(values, share)), 2)
    floored = np.maximum(values, limit)
    cells = np.where(values < limit, f"<{limit}", values.astype(str)) if form == "text" else floored
    return Column(cells, _standardised(np.log(floored)))


def _even(rng: Generator, states: int) -> Floats:
    return rng.dirichlet([12.0] * states)


def _rare(rng: Generator, states: int) -> Floats:
    """The last half of the states hold 1 to 5% of the rows each."""
    rare = rng.uniform(0.01, 0.05, states // 2)
    return np.concatenate([(1 - rare.sum()) * _even(rng, states - len(rare)), rare])


@dataclass(frozen=True)
class Trait:
    """How the parents act, the noise on numbers, how a measurement is recorded, and the shares of states.

    `rng` draws the model and `chance` the rows, so one seed gives the same model at any number of rows.
    """

    effects: Callable[[Generator, Sequence[Column]], list[Floats]] = _additive
    noise: Callable[[Generator, int, Sequence[Column]], Floats] = _gaussian
    record: Callable[[Generator, Generator, Floats], Column] = _plain
    shares: Callable[[Generator, int], Floats] = _even
    kinds: tuple[str, ...] = MIXED


TRAITS = {
    "additive": Trait(),
    # More categories, so that each table has some families of categories alone.
    "interactions": Trait(effects=_interacting, kinds=(*MIXED, *(CATEGORY,) * 4)),
    "thresholds": Trait(effects=_reshaped(_step)),
    "U-shapes": Trait(effects=_reshaped(_valley)),
    "skew": Trait(record=_log_normal),
    "heavy tails and outliers": Trait(noise=_heavy),
    "zeros and detection limits": Trait(record=_censored),
    "rare states": Trait(shares=_rare),
    "heteroscedastic noise": Trait(noise=_heteroscedastic),
}


def _category(
    trait: Trait, rng: Generator, chance: Generator, parents: Sequence[Column], rows: int
) -> Column:
    """A multinomial logit, in which each state but the first has effects of its own."""
    states = int(rng.integers(2, len(LABELS) + 1))
    shares, odds = trait.shares(rng, states), np.ones((states, rows))
    for state in range(1, states):
        odds[state] = np.exp(LOGIT_SCALE * sum(trait.effects(rng, parents), np.zeros(rows)))
    for _ in range(30):  # Iterative scaling finds the intercepts that give those shares.
        odds *= (shares / odds.mean(axis=1))[:, None]
        odds /= odds.sum(axis=0)
    codes = (chance.random(rows) > odds.cumsum(axis=0)[:-1]).sum(axis=0)
    return Column(np.array(LABELS, dtype=object)[rng.permutation(states)][codes], codes, states)


def _column(trait: Trait, kind: str, seeds: Generator, parents: Sequence[Column], rows: int) -> Column:
    rng, chance = seeds.spawn(2)
    if kind == CATEGORY:
        return _category(trait, rng, chance, parents, rows)
    latent = sum(trait.effects(rng, parents), trait.noise(chance, rows, parents))
    if kind == MEASUREMENT:
        return trait.record(rng, chance, latent)
    cuts = np.quantile(latent, trait.shares(rng, SCALE_POINTS[kind]).cumsum()[:-1])
    points = 1 + np.searchsorted(cuts, latent)
    return Column(points, _standardised(points))


def generate(trait: str, rows: int, seed: int, columns: int = 24, max_parents: int = 3) -> Synthetic:
    """One seed gives the same arcs under every trait. Names and column order tell nothing of the arcs."""
    graph, mix, *streams = np.random.default_rng(seed).spawn(2 + columns)
    names = [f"x{number:02}" for number in graph.permutation(columns)]
    kinds = mix.permutation(np.resize(TRAITS[trait].kinds, columns))
    made: dict[str, Column] = {}
    arcs: list[tuple[str, str]] = []
    for name, kind, stream in zip(names, kinds, streams, strict=True):
        count = min(len(made), int(graph.binomial(max_parents, 0.55)))
        parents = [names[place] for place in graph.permutation(len(made))[:count]]
        made[name] = _column(TRAITS[trait], kind, stream, [made[parent] for parent in parents], rows)
        arcs += [(parent, name) for parent in parents]
    return Synthetic(pd.DataFrame({name: made[name].cells for name in sorted(made)}), sorted(arcs))


def independent(rows: int, seed: int) -> Synthetic:
    """Thirty unrelated columns: six of each trait that shows in a column alone."""
    traits = ("additive", "skew", "heavy tails and outliers", "zeros and detection limits", "rare states")
    frames = [
        generate(trait, rows, len(traits) * seed + k, columns=6, max_parents=0).frame.add_prefix(f"t{k}")
        for k, trait in enumerate(traits)
    ]
    return Synthetic(pd.concat(frames, axis=1), [])
