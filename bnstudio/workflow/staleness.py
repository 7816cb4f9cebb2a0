"""Whether a result still holds, or is out of date.

A result that is kept, such as a search in the history, is compared with the project by content, and gets a
sentence that names what has changed: empty if nothing has. A result that is simply worked out again after an
edit needs only a quick yes or no, from the project before and after.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace

from bnstudio.model.dataset import Dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from bnstudio.model.run import Run
from bnstudio.model.settings import Settings
from bnstudio.model.stability import Stability, knowledge_fingerprint
from bnstudio.scoring.rates import parameter_bits
from bnstudio.workflow.scorers import required_dataset

# The settings that decide which network is best. The others say only how it is looked for, or fitted.
SCORE_SETTINGS = ("score", "bits_per_parameter", "max_parents")


def with_score_settings(settings: Settings, source: Settings) -> Settings:
    """`settings`, but with the `SCORE_SETTINGS` of `source`."""
    return replace(settings, **{name: getattr(source, name) for name in SCORE_SETTINGS})


def scored_alike(one: Settings, other: Settings, rows: int, ignoring: Collection[str] = ()) -> bool:
    """Whether the `SCORE_SETTINGS` agree on a table of so many rows. A d that equals the default is that."""
    one, other = (replace(each, bits_per_parameter=parameter_bits(each, rows)) for each in (one, other))
    return all(getattr(one, name) == getattr(other, name) for name in SCORE_SETTINGS if name not in ignoring)


def _what_changed(since: str, *, same_data: bool, same_knowledge: bool, same_settings: bool) -> str:
    if not same_data:
        return f"The data have changed since {since}."
    if not same_knowledge:
        return f"Your knowledge has changed since {since}."
    return "" if same_settings else f"The settings have changed since {since}."


def made_on_present_data(result: Run | Stability, project: Project) -> bool:
    """As far as the result's own score looks at them: another score is no change of the data."""
    return project.dataset is not None and result.data == project.dataset.fingerprint_under(result.settings)


def data_after_renaming(result: Run | Stability, project: Project, renamed: Dataset) -> str:
    """The result's fingerprint once variables have new names: one that was current stays so."""
    current = made_on_present_data(result, project)
    return renamed.fingerprint_under(result.settings) if current else result.data


def stability_after_renaming(project: Project, names: Mapping[str, str], data: Dataset) -> Stability | None:
    """The project's stability figures under the new `names`, which `data` has: as current as they were."""
    if (stability := project.stability) is None:
        return None
    rules = stability.knowledge
    if rules == _rules_on(required_dataset(project), project.knowledge):
        rules = _rules_on(data, project.knowledge.renamed(names))
    return replace(
        stability.renamed(names), data=data_after_renaming(stability, project, data), knowledge=rules
    )


def _rules_on(dataset: Dataset, knowledge: Knowledge) -> str:
    return knowledge_fingerprint(knowledge.restricted_to(dataset.index))


def priced_as_now(run: Run, project: Project) -> bool:
    """Whether an entry's description length can be held against that of the present network."""
    if project.dataset is None or not made_on_present_data(run, project):
        return False
    # A limit on parents changes which networks are allowed, but the price of none.
    return scored_alike(run.settings, project.settings, project.dataset.rows, ignoring=["max_parents"])


def run_out_of_date(run: Run, project: Project, since: str = "then") -> str:
    """What has changed since an entry of the history was made. Edits of the arcs do not count."""
    if project.dataset is None:
        return ""
    return _what_changed(
        since,
        same_data=made_on_present_data(run, project),
        same_knowledge=knowledge_fingerprint(run.knowledge)
        == knowledge_fingerprint(project.active_knowledge),
        same_settings=scored_alike(run.settings, project.settings, project.dataset.rows),
    )


def search_out_of_date(project: Project) -> str:
    """What has changed since the last search, and what that means for it. Empty without a search."""
    run = project.last_search
    if run is None or not (changed := run_out_of_date(run, project, "the last search")):
        return ""
    return f"{changed} That search {'and its proof are' if run.outcome.optimal else 'is'} out of date."


def current_search(project: Project) -> Run | None:
    """The last search, if it is up to date and the network is still the one that it found."""
    run, dataset = project.last_search, project.dataset
    if run is None or dataset is None or not dataset.covers(*project.network.names):
        return None
    unedited = set(run.outcome.arcs) == set(project.network.arcs)
    return run if unedited and not run_out_of_date(run, project) else None


def stability_out_of_date(project: Project) -> str:
    """What has changed since stability was measured. Empty if it never was."""
    stability, dataset, since = project.stability, project.dataset, "stability was measured"
    if stability is None:
        return ""
    if dataset is None:
        return _what_changed(since, same_data=False, same_knowledge=True, same_settings=True)
    return _what_changed(
        since,
        same_data=made_on_present_data(stability, project),
        same_knowledge=_rules_on(dataset, project.knowledge) == stability.knowledge,
        same_settings=scored_alike(stability.settings, project.settings, dataset.rows),
    )


def current_stability(project: Project) -> Stability | None:
    """The project's stability figures, unless they are out of date."""
    return None if stability_out_of_date(project) else project.stability


def validation_out_of_date(then: Project, now: Project, ignoring: Collection[str] = ()) -> str:
    """What has changed since `then` was cross-validated. `ignoring` names the settings that were varied."""
    rules = {knowledge_fingerprint(project.active_knowledge) for project in (then, now)}
    old, new = required_dataset(then), now.dataset
    same_score = scored_alike(then.settings, now.settings, old.rows, ignoring)
    return _what_changed(
        "this was measured",
        same_data=old is new or (new is not None and _look_alike(old, new, then.settings, now.settings)),
        same_knowledge=len(rules) == 1,
        same_settings=same_score and then.settings.smoothing == now.settings.smoothing,
    )


def _look_alike(one: Dataset, other: Dataset, *settings: Settings) -> bool:
    """Numbers are compared only while the score reads them, since only then are they hashed ahead."""
    plainest = min(settings, key=lambda each: each.reads_numbers)
    return one.fingerprint_under(plainest) == other.fingerprint_under(plainest)


def affects_search(before: Project, after: Project) -> bool:
    """Whether a search that began before an edit would have to begin again. Its arcs do not matter."""
    same_question = before.knowledge == after.knowledge and before.settings == after.settings
    return before.dataset is not after.dataset or not same_question


def affects_review(before: Project, after: Project) -> bool:
    """Whether an edit outdates a refinement, a repair or an explanation. Moving a node does not."""
    return before.network is not after.network or affects_search(before, after)


def affects_figures(before: Project, after: Project) -> bool:
    """Whether an edit outdates the `Figures`, which also look back at earlier networks."""
    same_past = before.previous_arcs == after.previous_arcs and before.history is after.history
    return affects_review(before, after) or not same_past


def affects_probabilities(before: Project, after: Project) -> bool:
    """Whether an edit may change the tables of `fitted_network`."""
    same_counts = before.network is after.network and before.dataset is after.dataset
    read = ("smoothing", "score", "bits_per_parameter")
    return not same_counts or any(getattr(before.settings, n) != getattr(after.settings, n) for n in read)
