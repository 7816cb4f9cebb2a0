"""The colours of a network on a white ground, in the window's light theme and in the report.

The hues are Okabe and Ito's, which colour-blind users can tell apart.
"""

ON_WHITE = {
    "text": "#1c2430",
    "band": "#f0f4f9",
    "neutral": "#5c6775",
    "accent": "#0067a8",
    "good": "#007a5a",
    "warning": "#a86a00",
    "bad": "#c2470a",
    "order": "#a8508a",
}
