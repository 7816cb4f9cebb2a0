"""Random mixed tables, and the adaptive score from its description in the manual, with scipy's optimiser."""

import math

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from bnstudio.api.data import load_data
from tests.support import slow_dl

KINDS = ("categories", "scale", "measurement", "zeros", "gaps")


def mixed_dataset(seed, kinds=KINDS, rows=200):
    """Each column depends on up to two earlier ones, now and then through a bend."""
    rng, columns, signals = np.random.default_rng(seed), {}, []
    for number, kind in zip(rng.permutation(len(kinds)), rng.permutation(kinds), strict=True):
        latent = rng.normal(size=rows)
        for earlier in rng.permutation(len(signals))[:2]:
            latent += rng.uniform(-1.2, 1.2) * (
                signals[earlier] if rng.random() < 0.7 else 2 * abs(signals[earlier])
            )
        signals.append(latent := stats.zscore(latent))
        columns[f"v{number}"] = {
            "categories": np.array(["oak", "ash", "elm"])[np.digitize(latent, [-0.6, 0.3])],
            "scale": np.digitize(latent, [-1.2, -0.5, 0.1, 0.6, 1.3]),
            "measurement": np.exp(latent).round(3),
            "zeros": latent.clip(0).round(3),
            "gaps": np.where(rng.random(rows) < 0.15, np.nan, latent.round(3)),
        }[kind]
    return load_data(pd.DataFrame(columns)).dataset


def raw_numbers(dataset, name):
    quantity = dataset.quantities.get(name)
    return np.full(dataset.records, np.nan) if quantity is None else quantity.values[quantity.places]


def indicators(dataset, name):
    """For each state off the scale; among categories, for each but the commonest."""
    labels = np.array(dataset.variable(name).states)[dataset.column(name)]
    off = pd.Series(labels[np.isnan(raw_numbers(dataset, name))]).value_counts()
    states = sorted(off.index, key=lambda state: (-off[state], state))
    return [1.0 * (labels == state) for state in states[dataset.kind_of(name) == "categories" :]]


def number(dataset, name):
    values = raw_numbers(dataset, name)
    known, result = ~np.isnan(values), np.zeros(len(values))
    if dataset.kind_of(name) == "scale":
        result[known] = stats.zscore(stats.rankdata(values[known], "dense"))
    else:
        low, high = (
            (stats.rankdata(values[known], way) - (way == "min")) / known.sum() for way in ("min", "max")
        )
        result[known] = (stats.norm.pdf(stats.norm.ppf(low)) - stats.norm.pdf(stats.norm.ppf(high))) / (
            high - low
        )
    return result


def features(dataset, name, bends):
    if dataset.kind_of(name) == "categories":
        return indicators(dataset, name)
    own = number(dataset, name)
    return [own, *indicators(dataset, name), *(abs(own - knot) for knot in (0, -0.8, 0.8)[:bends])]


def least_squares_bits(responses, columns):
    """The responses are first made uncorrelated, in their order."""
    rows = len(responses[0])
    basis = np.linalg.qr(np.column_stack([np.ones(rows), *responses]))[0][:, 1:]
    design = np.column_stack([np.ones(rows), *columns])
    residuals = basis - design @ np.linalg.lstsq(design, basis, rcond=2e-5)[0]
    return -rows / 2 * np.log2((residuals**2).sum(axis=0)).sum()


def best_bits(log_likelihood, start, is_slope):
    def loss(parameters):
        return (parameters[is_slope] ** 2).sum() / 50 - log_likelihood(parameters)

    return -optimize.minimize(loss, start, method="BFGS", jac="3-point").fun / math.log(2)


def entropy_bits(outcomes):
    return len(outcomes) * stats.entropy(np.unique(outcomes, return_counts=True)[1], base=2)


def multinomial_bits(responses, columns):
    design, chosen = np.column_stack([np.ones(len(responses[0])), *columns]), np.column_stack(responses)

    def log_likelihood(parameters):
        logits = design @ parameters.reshape(design.shape[1], -1)
        return (logits * chosen).sum() - np.log1p(np.exp(logits).sum(axis=1)).sum()

    count = design.shape[1] * len(responses)
    fitted = best_bits(log_likelihood, np.zeros(count), np.arange(count) >= len(responses))
    return fitted + entropy_bits(chosen @ np.arange(1, len(responses) + 1))


def ordinal_bits(outcome, columns):
    values, kind = outcome
    known = ~np.isnan(values)
    design, values = np.column_stack(columns)[known], values[known]
    if kind == "measurement":
        values = np.floor((stats.rankdata(values) - 0.5) * 24 / len(values))
    levels = stats.rankdata(values, "dense").astype(int) - 1
    cuts = levels.max()

    def log_likelihood(parameters):
        thresholds = np.concatenate(
            [[-np.inf], np.cumsum([parameters[0], *np.exp(parameters[1:cuts])]), [np.inf]]
        )
        logits = design @ parameters[cuts:]
        chances = special.expit(thresholds[levels + 1] - logits) - special.expit(thresholds[levels] - logits)
        return np.log(chances.clip(1e-300)).sum()

    alone = special.logit(np.bincount(levels).cumsum()[:-1] / len(levels))
    start = np.concatenate([alone[:1], np.log(np.diff(alone)), np.zeros(design.shape[1])])
    return best_bits(log_likelihood, start, np.arange(len(start)) >= cuts) + entropy_bits(levels)


def slow_prices(dataset, child, parents, settings):
    """The dl under each code that can describe the family."""
    d, values, kind = settings.bits_per_parameter or 1.5, raw_numbers(dataset, child), dataset.kind_of(child)
    whole = kind == "measurement" and not np.isnan(values).any()
    with_d = type(settings)(bits_per_parameter=d)
    prices = {} if whole else {"table": slow_dl(dataset, child, parents, with_d) + len(parents)}
    fixed = len(parents) * math.log2(2 * len(dataset.names)) + d * (
        2 if whole else len(dataset.variable(child).states) - 1
    )
    responses = indicators(dataset, child) if kind == "categories" else [number(dataset, child)]
    each = math.log2(dataset.rows) / 2 * d / 1.5 * len(responses)

    def net(bends, saved):
        columns = [column for parent in parents for column in features(dataset, parent, bends[parent])]
        return each * len(columns) + 2 * sum(map(bool, bends.values())) - (saved(columns) if columns else 0)

    def by_least_squares(bends):
        return net(bends, lambda columns: least_squares_bits(responses, columns))

    bends = straight = dict.fromkeys(parents, 0)
    while True:
        unbent = [parent for parent in parents if parent in dataset.quantities and not bends[parent]]
        best = min([bends, *(bends | {p: count} for p in unbent for count in (1, 3))], key=by_least_squares)
        if best is bends:
            break
        bends = best
    if whole and pd.Series(values).value_counts().max() <= 0.2 * dataset.rows:
        return prices | {"measurement": fixed + by_least_squares(bends)}
    logit, outcome = (multinomial_bits, responses) if kind == "categories" else (ordinal_bits, (values, kind))
    shapes = [straight] if bends is straight else [straight, bends]
    name = {"categories": "additive", "scale": "slope"}.get(kind, kind)
    return prices | {
        name: fixed + min(net(shape, lambda columns: logit(outcome, columns)) for shape in shapes)
    }
