"""The three ways in which the canvas edits a project, shared by the menus and the pointer."""

from dataclasses import dataclass

from bnstudio.gui.canvas.link_commands import LinkCommands
from bnstudio.gui.canvas.placement import Placement
from bnstudio.gui.canvas.tier_commands import TierCommands


@dataclass(frozen=True)
class Editors:
    links: LinkCommands
    tiers: TierCommands
    placement: Placement
