"""The project that a call's arguments add up to."""

from dataclasses import dataclass

from bnstudio.model.project import Project


@dataclass(frozen=True, eq=False)
class LoadedProject:
    """What the window would hold, and the warnings met in putting it together."""

    project: Project
    warnings: tuple[str, ...] = ()
