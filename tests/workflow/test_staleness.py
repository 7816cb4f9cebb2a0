import math
from dataclasses import replace

import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.rules import Tier
from bnstudio.model.settings import Settings
from bnstudio.model.stability import LinkFrequency
from bnstudio.preparation.columns import edits
from bnstudio.preparation.replay import replay
from bnstudio.workflow import staleness
from bnstudio.workflow.data_changes import change_columns
from bnstudio.workflow.data_tables import new_project
from bnstudio.workflow.explanations import review_network
from bnstudio.workflow.learning import learn
from bnstudio.workflow.trust import measure_stability, with_stability
from tests.preparation.tables import prepared_of, table_of
from tests.support import COPY, INDEP, project_of


@pytest.fixture(scope="module")
def measured():
    """A project with a proved search and stability figures, both current."""
    project = project_of(COPY, knowledge=Knowledge(tiers=[["A"], ["B"]]))
    project = project.with_run(learn(project, Monitor()))
    return with_stability(project, measure_stability(project, Monitor(), 4))


def sentences(then, now):
    return [
        staleness.search_out_of_date(now),
        staleness.stability_out_of_date(now),
        staleness.validation_out_of_date(then, now),
    ]


@pytest.mark.parametrize(
    ("change", "start"),
    [
        ({"data": project_of(INDEP).data}, "The data have changed"),
        ({"knowledge": Knowledge()}, "Your knowledge has changed"),
        ({"settings": Settings(bits_per_parameter=1)}, "The settings have changed"),
        ({"settings": Settings(score="bic")}, "The settings have changed"),
        ({"settings": Settings(max_parents=1)}, "The settings have changed"),
    ],
)
def test_every_kept_result_names_the_same_change(measured, change, start):
    now = replace(measured, **change)
    assert all(sentence.startswith(start) for sentence in sentences(measured, now))
    assert staleness.current_search(now) is None and staleness.current_stability(now) is None
    assert staleness.affects_search(measured, now)


@pytest.mark.parametrize(
    "change",
    [
        {"knowledge": Knowledge(tiers=[Tier(("A",), "Early"), Tier(), Tier(("B", "Left out"), "Late")])},
        {"settings": Settings(effort="thorough", seed=3, method="exact", time_limit=5)},
        {"settings": Settings(bits_per_parameter=math.log2(100) / 2)},
        {"positions": {"A": (1.0, 2.0)}},
    ],
)
def test_what_cannot_change_the_best_network_outdates_nothing(measured, change):
    now = replace(measured, **change)
    assert sentences(measured, now) == ["", "", ""]
    assert staleness.current_search(now) is measured.last_search


def test_smoothing_outdates_only_what_uses_probabilities(measured):
    now = replace(measured, settings=Settings(smoothing=3))
    assert list(map(bool, sentences(measured, now))) == [False, False, True]
    assert staleness.affects_probabilities(measured, now)


def test_the_score_and_d_affect_probabilities_and_the_effort_does_not(measured):
    adaptive = replace(measured, settings=Settings(score="adaptive"))
    assert staleness.affects_probabilities(measured, adaptive)
    for change, affects in (({"bits_per_parameter": 5}, True), ({"effort": "quick"}, False)):
        now = replace(adaptive, settings=replace(adaptive.settings, **change))
        assert staleness.affects_probabilities(adaptive, now) == affects


def test_after_an_edit_of_the_arcs_the_search_is_up_to_date_but_not_the_present_network(measured):
    now = measured.with_network(measured.network.with_arcs([]))
    assert staleness.search_out_of_date(now) == "" and staleness.current_search(now) is None
    assert staleness.affects_review(measured, now) and not staleness.affects_search(measured, now)


def test_a_limit_on_parents_leaves_earlier_prices_comparable(measured):
    run = measured.last_search
    assert staleness.priced_as_now(run, replace(measured, settings=Settings(max_parents=1)))
    assert not staleness.priced_as_now(run, replace(measured, settings=Settings(bits_per_parameter=1)))


def test_a_review_counts_stability_only_while_it_is_up_to_date(measured):
    shaky = with_stability(
        measured, replace(measured.stability, links=(LinkFrequency("A", "B", 1, 0, 0, 4),))
    )
    outdated = replace(shaky, settings=Settings(bits_per_parameter=2))
    for project, unstable in ((shaky, ["B"]), (outdated, [])):
        findings = review_network(project, Monitor()).findings
        assert [finding.node for finding in findings if finding.reason == "unstable"] == unstable


def measured_under(score):
    data = prepared_of(A=[1, 2, 3] * 20, B=[n % 3 + n / 100 for n in range(60)])
    project = replace(new_project(data), settings=Settings(score))
    project = project.with_run(learn(project, Monitor()))
    return with_stability(project, measure_stability(project, Monitor(), 2))


@pytest.mark.parametrize(("score", "outdated"), [("mdl", False), ("adaptive", True)])
def test_kinds_and_numbers_outdate_only_what_looked_at_them(score, outdated):
    then = measured_under(score)
    other_kind = change_columns(["A"], lambda column: edits.with_variable_kind(column, "categories"))(then)
    shuffled = table_of(A=[1, 2, 3] * 20, B=[n % 3 + (59 - n) / 200 for n in range(60)])
    other_numbers = replace(then, data=replay(shuffled, then.data.preparation))
    for now in (other_kind, other_numbers):
        assert now.dataset.fingerprint == then.dataset.fingerprint
        assert [text[:8] for text in sentences(then, now)] == ["The data" * outdated] * 3


@pytest.mark.parametrize(("score", "other"), [("mdl", "adaptive"), ("adaptive", "mdl")])
def test_another_score_is_a_change_of_settings_even_after_a_new_name(score, other):
    then = measured_under(score)
    now = replace(then, settings=Settings(other))
    assert all(text.startswith("The settings") for text in sentences(then, now))
    assert staleness.affects_probabilities(then, now)
    renamed = change_columns(["B"], lambda column: edits.changed(column, name="C"))(now)
    assert sentences(then, replace(renamed, settings=then.settings))[:2] == ["", ""]
