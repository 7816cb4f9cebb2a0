"""HTML in which all text is escaped unless it was made here."""

from collections.abc import Iterable, Sequence
from html import escape


class Html(str):
    """Markup that is safe as it stands."""


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def tag(name: str, *content: str, **attributes: str) -> Html:
    """`kind` stands for the attribute "class"."""
    named = (("class" if key == "kind" else key, value) for key, value in attributes.items() if value)
    opening = "".join(f' {key}="{escape(value)}"' for key, value in named)
    return Html(
        f"<{name}{opening}>{joined(content)}</{name}>" + "\n" * (name in ("tr", "li", "p", "section"))
    )


def bullets(items: Iterable[str], kind: str = "") -> Html:
    entries = [tag("li", item) for item in items]
    return tag("ul", *entries, kind=kind) if entries else Html("")


def hint(text: str) -> Html:
    return tag("p", text, kind="hint")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], footer: Sequence[str] = ()) -> Html:
    """A heading that starts with "#" marks a column of numbers."""
    kinds = ["number" * heading.startswith("#") for heading in header]

    def line(cell: str, texts: Sequence[str]) -> Html:
        return tag("tr", *(tag(cell, text, kind=kind) for text, kind in zip(texts, kinds, strict=True)))

    head = tag("thead", line("th", [heading.removeprefix("#") for heading in header]))
    foot = tag("tfoot", line("td", footer)) if footer else ""
    return tag(
        "div", tag("table", head, tag("tbody", *(line("td", row) for row in rows)), foot), kind="scroll"
    )
