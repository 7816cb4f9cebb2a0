"""What a drag from a node does."""

from dataclasses import dataclass

from bnstudio.model.project import Project
from bnstudio.model.rules import PairKind
from bnstudio.model.timeline import Timeline
from bnstudio.workflow.edits import add_rule


@dataclass(frozen=True)
class LinkTool:
    """`style` is a key of `link_styles.STYLES`; `sentence` takes the two names."""

    words: str
    style: str
    kind: PairKind
    icon: str
    key: str
    sentence: str
    help: str

    def apply(self, project: Project, source: str, target: str) -> Project:
        back = [(target, source)] if self.style == "apart" else []
        return add_rule(project, self.kind, (source, target), *back)

    def illegal_targets(self, project: Project, source: str) -> set[str]:
        """A quick look at all nodes, for dimming. `apply` has the last word and gives the reason."""
        knowledge = project.knowledge
        if self.kind == "forbidden":
            both_ways = {
                cause for cause, effect in knowledge.required if effect == source and self.style == "apart"
            }
            return both_ways | {effect for cause, effect in knowledge.required if cause == source}
        banned = {
            name
            for name in project.network.names
            if self.kind == "required" and knowledge.ban_on(source, name)
        }
        return banned | Timeline(knowledge).earlier_than(source)


REQUIRE = LinkTool(
    "Require", "required", "required", "arrow-right", "R", "Require {} → {}",
    "Drag from a cause to its effect. The arc is kept whatever the data says.",
)  # fmt: skip
FORBID = LinkTool(
    "Forbid", "forbidden", "forbidden", "cancel", "F", "Forbid {} → {}",
    "Drag from one variable to another that it cannot directly affect.",
)  # fmt: skip
APART = LinkTool(
    "No link", "apart", "forbidden", "link-variant-off", "N", "No link between {} and {}",
    "Drag between two variables to forbid an arc either way.",
)  # fmt: skip
BEFORE = LinkTool(
    "Before", "before", "before", "chevron-double-right", "B", "{} comes before {}",
    "Drag from the earlier variable to the later. No chain of arcs may then lead back.",
)  # fmt: skip
LINK_TOOLS = (REQUIRE, FORBID, APART, BEFORE)
