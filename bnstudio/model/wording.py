"""Small pieces of the sentences that users read."""

from collections.abc import Iterable, Sequence

from bnstudio.model.scores import TOLERANCE
from bnstudio.model.variable import Arc


def counted(number: int, thing: str, plural: str = "") -> str:
    """
    >>> counted(1, "row"), counted(1200, "row"), counted(2, "category", "categories")
    ('1 row', '1,200 rows', '2 categories')
    """
    return f"{number:,} {thing if number == 1 else plural or thing + 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """
    >>> listed(["A"]), listed(["A", "B", "C"]), listed(["A", "B", "C"], most=1)
    ('A', 'A, B and C', 'A and 2 more')
    """
    if len(names) > most:
        return shortened(names, most)
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shortened(parts: Iterable[str], most: int) -> str:
    """Joined by commas, and cut short if there are more than `most`."""
    whole = list(parts)
    return ", ".join(whole[:most]) + (f" and {len(whole) - most:,} more" if len(whole) > most else "")


def quoted(names: Iterable[str], most: int = 12) -> str:
    """Names for a message, cut short if there are very many."""
    return shortened((f"“{name}”" for name in names), most)


def arrow(arc: Arc) -> str:
    return f"{arc[0]} → {arc[1]}"


def bits_figure(bits: float, signed: bool = False) -> str:
    """The one way to write a number of bits: about three digits, and a true minus sign.

    >>> bits_figure(4.321), bits_figure(-43.21), bits_figure(4321.0, signed=True), bits_figure(-1e-9)
    ('4.32', '−43.2', '+4,321', '0')
    """
    size = abs(bits)
    if size < TOLERANCE:
        return "0"
    digits = 0 if size >= 99.95 else 1 if size >= 9.995 else 2
    return f"{'−' if bits < 0 else '+' * signed}{size:,.{digits}f}"


def bits_text(bits: float) -> str:
    """With the unit and without a sign, for a sentence that says whether they are saved or lost."""
    return f"{bits_figure(abs(bits))} bits"


def signed_bits(bits: float) -> str:
    return f"{bits_figure(bits, signed=True)} bits"


def precise_figure(value: float) -> str:
    """Three decimals: for a tooltip, and for bits per case, where the last digits are the whole difference.

    >>> precise_figure(-4321.0987), precise_figure(-1e-9)
    ('−4,321.099', '0.000')
    """
    return f"{value:z,.3f}".replace("-", "−")


def whole_percent(share: float) -> str:
    """Only always and never show as 100% and 0%.

    >>> whole_percent(1), whole_percent(0.998), whole_percent(0.5), whole_percent(0.002), whole_percent(0)
    ('100%', '99%', '50%', '1%', '0%')
    """
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"
