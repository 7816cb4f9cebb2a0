"""How a change of the network is shown: marks on the canvas, a row for each node, and a bar chart."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from bnstudio.gui.canvas.overlay import ArcMark, Overlay, delta_mark
from bnstudio.gui.panels.refine.cards import Card
from bnstudio.gui.theme import colours
from bnstudio.gui.wording import described, tooltip
from bnstudio.model.change import Change
from bnstudio.model.network import Network
from bnstudio.model.wording import bits_figure, bits_text, signed_bits
from bnstudio.review.wording import parents_edit

BOLD = 0.45  # Changed arcs stand out, whatever they save.
PARTS_EXPLAINED = (
    "Model bits write down the arcs, and how each variable depends on them. Data bits write down your table "
    "with their help. A shorter bar is better."
)


def change_overlay(change: Change, on_canvas: Network, note: str) -> Overlay:
    """The canvas may hold a third network, whose other arcs then fade."""
    shown, final = set(on_canvas.arcs), set(change.after.arcs)
    arcs = {arc: ArcMark(dim=True) for arc in shown - final}
    arcs |= {arc: ArcMark("plain") for arc in final - shown}
    arcs |= {arc: ArcMark("added", strength=BOLD) for arc in change.added}
    arcs |= {arc: ArcMark("removed", strength=BOLD) for arc in change.removed}
    for arc in change.reversed:
        arcs[arc] = ArcMark("reversed", strength=BOLD)
        arcs.pop(arc[::-1], None)
    return Overlay({name: delta_mark(delta) for name, delta in change.deltas.items()}, arcs, note=note)


def node_cards(change: Change, checked: bool | None = None) -> list[Card]:
    """The largest gain first."""
    cards = []
    for name in sorted(change.nodes, key=lambda name: change.deltas.get(name, 0.0)):
        text = parents_edit(change.before.parents[name], change.after.parents[name]) + "."
        if name not in change.deltas:
            cards.append(Card(name, name, "not scored", text=text, checked=checked))
            continue
        (old_model, old_data), (new_model, new_data) = change.parts([name])
        model, data = bits_figure(new_model - old_model, True), bits_figure(new_data - old_data, True)
        old, new = (score.description for score in change.scores[name])
        if old != new:
            text += "\n" + described(f"{new} (before: {old})")
        text += f"\nModel {model}, data {data}."
        delta = change.deltas[name]
        cards.append(Card(name, name, signed_bits(delta), delta_mark(delta).tone, text, checked=checked))
    return cards


class Bars(QWidget):
    """Two stacked bars of model bits and data bits, to one scale, each with its figures above it."""

    BAR, SPACE = 12, 7

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[tuple[str, float, float]] = []
        self.setToolTip(tooltip(PARTS_EXPLAINED))
        self.setAccessibleName("Model and data bits, before and after")
        self.setFixedHeight(2 * (self.fontMetrics().height() + self.BAR + self.SPACE))

    def show_change(self, change: Change, names: Sequence[str]) -> None:
        self.rows = [
            (when, *parts) for when, parts in zip(("Before", "After"), change.parts(names), strict=True)
        ]
        words = (
            f"{when}: model {bits_figure(model)} bits, data {bits_figure(data)} bits."
            for when, model, data in self.rows
        )
        self.setAccessibleDescription(" ".join(words))
        self.setVisible(any(name in change.scores for name in names))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette, metrics, painter = colours(), self.fontMetrics(), QPainter(self)
        longest = max([1.0, *(model + data for _, model, data in self.rows)])
        scale, top = self.width() / longest, 0
        indent = max(metrics.horizontalAdvance(when) for when in ("Before", "After")) + 10
        for when, model, data in self.rows:
            line = QRectF(0, top, self.width(), metrics.height())
            painter.setPen(QColor(palette.text))
            painter.drawText(line, Qt.AlignmentFlag.AlignLeft, when)
            painter.drawText(line, Qt.AlignmentFlag.AlignRight, bits_text(model + data))
            line.setLeft(indent)
            for words, colour in (
                (f"model {bits_figure(model)}", palette.warning),
                (f" + data {bits_figure(data)}", palette.accent),
            ):
                painter.setPen(QColor(colour))
                painter.drawText(line, Qt.AlignmentFlag.AlignLeft, words)
                line.setLeft(line.left() + metrics.horizontalAdvance(words))
            split = max(2.0, model * scale)
            painter.fillRect(QRectF(0, line.bottom() + 1, split, self.BAR), QColor(palette.warning))
            rest = max(0.0, (model + data) * scale - split - 1)
            painter.fillRect(
                QRectF(split + 1, line.bottom() + 1, rest, self.BAR), QColor(palette.tint("accent", 0.6))
            )
            top += metrics.height() + self.BAR + self.SPACE
