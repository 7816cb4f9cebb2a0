"""Figures and users' text, put into words for the window."""

import html

BITS_EXPLAINED = (
    "Networks are compared by description length (DL): how many bits (yes-or-no answers) it takes to write "
    "down the network and then your table with its help. "
    "An arc stays only if it saves more bits than it costs."
)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it HTML, escaped. That also makes it wrap."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def caption(text: str) -> str:
    """For buttons, tabs and menus, where a single & would vanish and underline the next letter."""
    return text.replace("&", "&&")


def duration(seconds: float) -> str:
    return (
        f"{seconds:.2g} s"
        if seconds < 10
        else f"{seconds:.0f} s"
        if seconds < 120
        else f"{seconds / 60:.0f} min"
    )
