"""Figures and users' text, put into words for the window."""

import html

BITS_EXPLAINED = (
    "Networks are compared by description length (DL): how many bits (yes-or-no answers) it takes to write "
    "down the network and then your table with its help. "
    "An arc stays only if it saves more bits than it costs."
)
MODEL_BITS = "Model bits are what it costs to write down a variable’s arcs, and how it depends on them."
SCORE_NAMES = {"adaptive": "Adaptive", "mdl": "Tables only (the paper’s)", "bic": "BIC"}
SCORES_EXPLAINED = {
    "adaptive": "The adaptive score describes each variable in the cheapest of several ways, such as a table "
    "or a steady rise with a parent. It suits measurements, rating scales and tables of few rows.",
    "mdl": "The paper’s score, that of Lam and Bacchus (1993), gives every variable a full table of "
    "probabilities, and sees a measurement only through its bins.",
    "bic": "BIC is the paper’s score without the charge for naming parents, to compare with other programs.",
}


def described(description: str) -> str:
    """A node's description as a sentence. Nothing, if it has none."""
    return f"Described as: {description}." if description else ""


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
