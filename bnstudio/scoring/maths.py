"""Functions that numba lacks, or that it cannot turn into vector instructions."""

import math

import numpy as np

from bnstudio.scoring.compiled import Floats, bits_of, float_of, inlined, kernel, vectorised

LN_2 = math.log(2)
_EXP_TERMS = tuple(1 / math.factorial(power) for power in range(11, -1, -1))
_LOG_TERMS = tuple(2 / power for power in range(17, 0, -2))
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


@inlined
def exp(x: float) -> float:
    """Good to 13 digits, for x within ±700: a power of two, times the series for the rest."""
    power = np.rint(x * (1 / LN_2))
    rest, total = x - power * LN_2, 0.0
    for term in _EXP_TERMS:
        total = total * rest + term
    return total * float_of((np.int64(np.int32(power)) + 1023) << 52)


@inlined
def log(x: float) -> float:
    """Good to 13 digits, for positive x: the exponent, plus the series of 2 artanh for the mantissa."""
    power = (bits_of(x) - _BITS_OF_ROOT_HALF) >> 52
    mantissa = float_of(bits_of(x) - (power << 52))
    ratio, total = (mantissa - 1) / (mantissa + 1), 0.0
    for term in _LOG_TERMS:
        total = total * (ratio * ratio) + term
    return np.int32(power) * LN_2 + total * ratio


@vectorised
def dot(a: Floats, b: Floats, length: int) -> float:
    total = 0.0
    for at in range(np.uint64(length)):
        total += a[at] * b[at]
    return total


@inlined
def _below(z: float) -> float:
    return 0.5 * math.erfc(-z * math.sqrt(0.5))


@kernel
def fill_normal_shares(points: Floats) -> None:
    """Replaces each point by the share of a standard normal distribution that lies below it."""
    for at in range(len(points)):
        points[at] = _below(points[at])


@kernel
def fill_normal_quantiles(shares: Floats) -> None:
    """The inverse, for shares between 0 and 1, by Halley's method. Quickest if neighbours are close."""
    z = 0.0
    for at in range(len(shares)):
        tail = min(shares[at], 1 - shares[at])
        for _ in range(100):
            excess = (_below(z) - tail) * math.sqrt(2 * math.pi) * math.exp(z * z / 2)
            change = excess / (1 + z * excess / 2) if abs(z * excess) < 1 else math.copysign(0.5, excess)
            z -= max(-1.0, min(1.0, change))
            if abs(change) < 1e-5:
                break
        shares[at] = z if shares[at] < 0.5 else -z
