import gc
import weakref
from dataclasses import replace

import pytest

from bnstudio.model.knowledge import Knowledge
from bnstudio.model.monitor import Monitor
from bnstudio.model.settings import Settings
from bnstudio.workflow.figures import network_score
from bnstudio.workflow.history import remember, restore
from bnstudio.workflow.learning import learn
from bnstudio.workflow.refinement import accept, propose
from bnstudio.workflow.repairs import repair
from bnstudio.workflow.scorers import scorer_for
from tests.support import COPY, dataset_of, project_of, random_dataset


def test_the_scorer_is_shared_follows_the_settings_and_goes_with_its_table():
    project = project_of(COPY)
    assert scorer_for(project) is scorer_for(replace(project, knowledge=Knowledge(before=[("A", "B")])))
    assert scorer_for(replace(project, settings=Settings(score="bic"))).settings.score == "bic"
    kept = weakref.ref(scorer_for(project))
    del project
    gc.collect()
    assert kept() is None


def test_what_earlier_actions_have_counted_does_not_change_a_result():
    dataset, quick = random_dataset(4, nodes=26, rows=500), Settings(effort="quick")
    fresh, used = (project_of(dataset, settings=quick) for _ in range(2))
    first = learn(fresh, Monitor()).outcome
    learn(replace(used, settings=replace(quick, bits_per_parameter=2, seed=1)), Monitor())
    again = learn(used, Monitor()).outcome
    assert (again.arcs, again.relative_dl) == (first.arcs, first.relative_dl)


def test_a_part_of_a_refinement_is_recorded_at_its_own_price_and_can_be_taken_back():
    one, other = [0, 1] * 50, [0, 0, 1, 1] * 25
    project = project_of(dataset_of(A=one, B=one, C=other, D=other))
    pending = propose(project, ["B", "D"], Monitor())
    kept = remember(project, pending.relative_dl_before)
    part = accept(kept, pending, only=["B"])
    start, refined = part.history
    assert part.network.arcs == (("A", "B"),) and not refined.outcome.optimal
    assert refined.outcome.relative_dl == pytest.approx(network_score(part).relative_dl)
    assert start.outcome.relative_dl == pytest.approx(network_score(project).relative_dl)
    assert accept(project, pending).history[-1].outcome.optimal
    assert restore(part, start).network.arcs == ()


def test_a_network_that_obeys_needs_no_repair():
    assert repair(project_of(COPY, [("A", "B")], knowledge=Knowledge(before=[("A", "B")])), Monitor()) is None
