"""A small synthetic project with every field filled."""

from dataclasses import replace

import numpy as np

from bnstudio.model.data_table import Column, DataTable
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.network import Network
from bnstudio.model.preparation import Bins, ColumnPlan, Cut, Preparation
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.model.run import Outcome, Run
from bnstudio.model.settings import Settings
from bnstudio.model.stability import LinkFrequency, Stability, knowledge_fingerprint
from bnstudio.model.variable import Variable
from bnstudio.preparation.prepared import prepare

KNOWLEDGE = Knowledge(
    required=[("年齢", "R&D <b>")],
    forbidden=[("Größe", "R&D <b>")],
    before=[("年齢", "6/4.5")],
    tiers=[Tier(("年齢", "id"), "Early", forbid_within=True), Tier((), "Empty"), Tier(("Größe",))],
)
SETTINGS = Settings("bic", 3.5, 4, "exact", "thorough", 7, 60.0, 99, 0.5)
ARCS = (("Größe", "6/4.5"), ("年齢", "R&D <b>"))


def full_project(settings=SETTINGS, kinds=False):
    """With `kinds`, it also has a scale in words, a declared one, and a kind that the user chose."""
    rows = range(60)
    columns = (
        Column.of("id", (f"case {row}" for row in rows)),
        Column.of("age", (str(20 + row) for row in rows)),
        Column.of("Größe", (f"{150 + row * 7 % 45},5" for row in rows)),
        Column.of("R&D <b>", (["Yes", " yes ", "no", "NA", "-"][row % 5] for row in rows)),
        Column.of("6/4.5", (["=1+1", "None", "01", "typo"][row % 4] for row in rows)),
        Column.of("count", (str(1 + row % 3) for row in rows)),
    )
    plans = (
        ColumnPlan("id", left_out="identifier"),
        ColumnPlan("age", "年齢", "numbers", bins=Bins("own", 2, (Cut(50.0),)), edited=True),
        ColumnPlan("6/4.5", dropped=("typo",), renames=(("01", "one"),), edited=True),
    )
    if kinds:
        answers = ["Disagree", "Neutral", "Agree", "Strongly agree", "Don't know"]
        size = Column.of("size", (["pup", "yearling", "bull"][row % 3] for row in rows))
        columns += (
            Column.of("opinion", (answers[row // 2 % 5] for row in rows)),
            replace(size, ordered=True, ordinal=True),
            Column.of("ward", (str(1 + row % 4) for row in rows)),
        )
        plans += (ColumnPlan("ward", variable_kind="categories", kind_chosen=True, edited=True),)
    preparation = Preparation(plans, markers=("NA", "-"), weights="count")
    data = prepare(DataTable(columns, "synthetic.csv"), preparation)
    unmeasured = Variable("hidden", ("a", "b"), "A longer title")
    network = replace(
        Network.from_arcs((*data.dataset.variables, unmeasured), ARCS),
        tables={"hidden": np.array([1 / 3, 2 / 3])},
        positions={"hidden": (1.5, -2.0)},
        name="Synthetic",
    )
    outcome = Outcome(ARCS, -12.25, True, True, -13.0, 4, 0.5, ((0.1, -3.0), (0.4, -12.25)))
    fingerprint = data.dataset.fingerprint_under(settings)
    run = Run(
        "refinement", outcome, KNOWLEDGE, settings, ("6/4.5",), fingerprint, "2026-01-02T03:04:05+00:00"
    )
    rules = knowledge_fingerprint(KNOWLEDGE.restricted_to(data.dataset.index))
    return Project(
        network=network,
        data=data,
        knowledge=KNOWLEDGE,
        settings=settings,
        positions={"年齢": (10.0, 20.5), "hidden": (0.1, 0.2)},
        hand_placed=True,
        previous_arcs=ARCS[:1],
        history=(Run("search", Outcome((), 0.0)), run),
        stability=Stability(
            (LinkFrequency("Größe", "6/4.5", 5, 1, 2, 10),), 10, fingerprint, rules, settings, True
        ),
    )
