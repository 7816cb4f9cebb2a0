"""What the user can do with tiers, from the canvas, the panel and the menus alike."""

from collections.abc import Collection
from functools import partial

from PySide6.QtWidgets import QInputDialog, QWidget

from bnstudio.gui.actions import Action
from bnstudio.gui.document import Document
from bnstudio.gui.wording import caption
from bnstudio.model.wording import listed
from bnstudio.workflow import tier_edits


class TierCommands:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent

    def add(self) -> None:
        """The selected variables, if they are in no tier yet, go straight into it."""
        tier_of = self._document.project.knowledge.tier_of
        members = [name for name in self._document.selection if name not in tier_of]
        if self._document.edit("Add a tier", partial(tier_edits.add_tier, members=members)):
            self._document.select(())

    def rename(self, index: int) -> None:
        present = self._document.project.knowledge.tiers[index].name
        name, accepted = QInputDialog.getText(self._parent, "Rename the tier", "Name:", text=present)
        if accepted:
            self.set_name(index, name)

    def set_name(self, index: int, name: str) -> None:
        self._document.edit("Rename a tier", partial(tier_edits.rename_tier, index=index, name=name))

    def move(self, index: int, destination: int) -> None:
        self._document.edit(
            "Reorder tiers", partial(tier_edits.move_tier, index=index, destination=destination)
        )

    def delete(self, index: int) -> None:
        self._document.edit("Delete a tier", partial(tier_edits.delete_tier, index=index))

    def toggle_within(self, index: int) -> None:
        forbidden = not self._document.project.knowledge.tiers[index].forbid_within
        text = f"{'Forbid' if forbidden else 'Allow'} arcs within a tier"
        self._document.edit(text, partial(tier_edits.forbid_within, index=index, forbidden=forbidden))

    def assign(self, names: Collection[str], index: int | None) -> None:
        text = f"Change the tier of {listed(sorted(names))}"
        self._document.edit(text, partial(tier_edits.assign, names=names, index=index))

    def tier_actions(self, index: int) -> list[Action]:
        tiers = self._document.project.knowledge.tiers
        tier, last = tiers[index], len(tiers) - 1
        return [
            Action("", "Rename…", partial(self.rename, index)),
            Action("", "Move earlier", partial(self.move, index, index - 1), enabled=lambda: index > 0),
            Action("", "Move later", partial(self.move, index, index + 1), enabled=lambda: index < last),
            Action(
                "",
                "No arcs within this tier",
                partial(self.toggle_within, index),
                checked=lambda: tier.forbid_within,
            ),
            Action("", "Select its variables", partial(self._document.select, tier.members)),
            Action("", "Delete this tier", partial(self.delete, index), group=60),
        ]

    def assign_actions(self) -> list[Action]:
        """One for each place that the selected variables could go."""
        names, tiers = self._document.selection, self._document.project.knowledge.tiers
        new_tier = partial(tier_edits.add_tier, members=names)
        return [
            *(
                Action("", caption(tier.name), partial(self.assign, names, at))
                for at, tier in enumerate(tiers)
            ),
            Action("", "A new tier", partial(self._document.edit, "Add a tier", new_tier), group=60),
            Action("", "No tier", partial(self.assign, names, None), group=60),
        ]
