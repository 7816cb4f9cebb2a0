"""Which score a project uses, which methods go with it, and when another is worth suggesting."""

from dataclasses import replace

from bnstudio.model.errors import BNStudioError
from bnstudio.model.project import Project
from bnstudio.model.settings import METHODS, Settings

ADAPTIVE = "adaptive"


def as_new(project: Project) -> Project:
    """How a project starts in the window. Scripts and saved projects keep the score that they have."""
    return with_score(project, ADAPTIVE)


def with_score(project: Project, score: str) -> Project:
    settings = rescored(project.settings, score)
    return project if settings == project.settings else replace(project, settings=settings)


def rescored(settings: Settings, score: str) -> Settings:
    """A method that cannot search under the new score gives way to the default one."""
    method = settings.method if settings.method in methods_for(score) else Settings.method
    return replace(settings, score=score, method=method)


def methods_for(score: str) -> tuple[str, ...]:
    return tuple(method for method in METHODS if (score, method) != (ADAPTIVE, "lam-bacchus"))


def check_method(settings: Settings) -> None:
    if settings.method not in methods_for(settings.score):
        raise BNStudioError(
            f"The method {settings.method} works only with the paper’s score (mdl) or bic. "
            f"With the adaptive score, choose {' or '.join(methods_for(ADAPTIVE))}."
        )


def score_hint(project: Project) -> str:
    """One line that suggests the adaptive score, if the table has what the present score reads poorly."""
    data = project.data
    if data is None or project.settings.score == ADAPTIVE:
        return ""
    kinds = set(map(data.dataset.kind_of, data.dataset.names))
    present = {
        "measurements": "measurement" in kinds,
        "scales": "scale" in kinds,
        "gaps": any(column.gap_count for column in data.columns.values() if not column.plan.left_out),
    }
    found = [words for words, has in present.items() if has]
    if not found:
        return ""
    what = " and ".join(filter(None, (", ".join(found[:-1]), found[-1])))
    return f"This table has {what}: the adaptive score may suit it better."
