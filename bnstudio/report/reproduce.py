"""The commands that give a project's network and figures again, and the files that they need."""

import re
import shlex
from dataclasses import dataclass, field, fields, replace
from json import dumps

from bnstudio.files.knowledge import own
from bnstudio.files.networks import arcs_json
from bnstudio.model.errors import BNStudioError, Stopped
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.network import Network
from bnstudio.model.prepared import Prepared
from bnstudio.model.project import Project
from bnstudio.model.reading import ReadOptions
from bnstudio.model.run import Run
from bnstudio.model.settings import Settings
from bnstudio.preparation.prepared import prepare
from bnstudio.workflow.staleness import SCORE_SETTINGS, made_on_present_data, scored_alike

PROJECT_FILE = "project.bnstudio"


@dataclass
class Reproduction:
    """`steps` are (what it gives, the command). `files` holds the text of each file by its name."""

    data_file: str
    steps: list[tuple[str, str]] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)


def recipe(project: Project, monitor: Monitor) -> Reproduction:
    data, run = project.data, project.last_search
    assert data is not None
    made = Reproduction(data.table.source if _came_from_a_file(data) else PROJECT_FILE)
    scores = [project.settings] if run is None else [project.settings, run.settings]
    reading = [made.data_file if not made.data_file.startswith("-") else f"./{made.data_file}"]
    if _came_from_a_file(data) and not _is_prepared_by_default(data, scores, monitor):
        made.files["preparation.json"] = (
            dumps(data.preparation.to_json(), ensure_ascii=False, indent=1) + "\n"
        )
        reading += ["--preparation", "preparation.json"]
    same_network = False
    if run is not None and _can_be_repeated(run, project):
        same_score = scored_alike(run.settings, project.settings, data.dataset.rows)
        same_network = set(run.outcome.arcs) == set(project.network.arcs) and same_score
        words = "This learns the same network" if same_network else "This repeats the last search"
        if run.settings.method == "exact" and run is not project.history[0]:
            # It may have started from the network before, which decides between equally good ones.
            words, same_network = "This repeats the last proof, up to networks that are equally good", False
        knowledge = _knowledge_option(made, run.knowledge, "knowledge.json")
        made.steps.append((words, _command("learn", *reading, *knowledge, *_search_flags(run.settings))))
    if not same_network:
        bare = Network(project.network.variables, project.network.parents)
        made.files["network.json"] = arcs_json.write(bare)
        name = (
            "knowledge.json"
            if run is None or run.knowledge == project.active_knowledge
            else "knowledge-now.json"
        )
        flags = [
            *_knowledge_option(made, project.active_knowledge, name),
            *_flags(project.settings, SCORE_SETTINGS),
        ]
        words = "This gives the figures of the network as it stands, with every later change"
        made.steps.append(
            (
                words if made.steps else words.partition(",")[0],
                _command("score", "network.json", *reading, *flags),
            )
        )
    return made


def _came_from_a_file(data: Prepared) -> bool:
    """A saved project keeps the file's name but not its path. Other sources have no extension."""
    return bool(data.table.path or re.search(r"\.\w{1,8}$", data.table.source))


def _is_prepared_by_default(data: Prepared, scores: list[Settings], monitor: Monitor) -> bool:
    if data.table.reading.chosen != ReadOptions():
        return False
    try:
        default = prepare(data.table, monitor=monitor).dataset
        return all(default.fingerprint_under(s) == data.dataset.fingerprint_under(s) for s in scores)
    except Stopped:
        raise
    except BNStudioError:
        return False


def _can_be_repeated(run: Run, project: Project) -> bool:
    """A project file supplies its present knowledge and settings wherever a command gives none."""
    assert project.data is not None
    if run.outcome.stopped or not made_on_present_data(run, project):
        return False
    unchanged = run.knowledge == project.active_knowledge and run.settings == project.settings
    return _came_from_a_file(project.data) or unchanged


def _knowledge_option(made: Reproduction, knowledge: Knowledge, name: str) -> list[str]:
    if not knowledge:
        return []
    made.files[name] = own.write(knowledge)
    return ["--knowledge", name]


def _search_flags(settings: Settings) -> list[str]:
    """The search ended within its time limit, which on a slower computer could only get in the way."""
    names = [item.name for item in fields(Settings) if item.name != "smoothing"]
    return _flags(replace(settings, time_limit=None), tuple(names))


def _flags(settings: Settings, names: tuple[str, ...]) -> list[str]:
    values = {name.replace("_", "-"): getattr(settings, name) for name in names}
    return [word for name, value in values.items() if value is not None for word in (f"--{name}", str(value))]


def _command(*words: str) -> str:
    return " ".join(["bnstudio", *map(_quoted, words)])


def _quoted(word: str) -> str:
    """Double quotes where they are safe, since Windows knows no others."""
    if re.fullmatch(r"[\w./-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!%]', word) else f'"{word}"'
