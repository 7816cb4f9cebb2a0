from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bnstudio
from bnstudio.files.tables.writer import frame_from_dataset
from bnstudio.model.data_table import Column, DataTable
from bnstudio.model.errors import BNStudioError
from bnstudio.model.network import Network
from bnstudio.model.preparation import MISSING, ColumnPlan, Preparation
from bnstudio.model.variable import Variable
from bnstudio.preparation.columns import edits, kinds
from bnstudio.preparation.matching import match
from bnstudio.preparation.prepared import prepare
from bnstudio.preparation.replay import replay
from tests.preparation.tables import cases, edited, prepared_of, table_of

LIKERT = ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"]
OPINIONS = prepared_of(A=[*LIKERT, "Don't know", ""] * 5)
DOSES = prepared_of(A=[*range(30), "", "lots"] * 3)


def scale(prepared, name="A"):
    """The states that have a number, from low to high; None for categories."""
    if (quantity := prepared.dataset.quantities.get(name)) is None:
        return None
    pairs = set(zip(quantity.ranks().tolist(), cases(prepared, name), strict=True))
    return [state for rank, state in sorted(pairs) if rank >= 0]


@pytest.mark.parametrize(
    "labels",
    [
        "1|2|3|4|5",
        "-3|-2|-1|1|2|3",
        "-1|0|1|2",
        "-9|0|9",
        "0|1|2|3|4|5|6|7|9",
        "95|96|97|98|99",
        "0|1|2|3+",
        "|".join(LIKERT),
        "Disagree strongly|Disagree a little|Neutral|Agree a little|Agree strongly",
        "very_dissatisfied|somewhat_dissatisfied|somewhat_satisfied|very_satisfied",
        "Extremely unlikely|Unlikely|Likely|Very likely",
        "Not at all important|Slightly important|Moderately important|Very important|Extremely important",
        "Not at all|A little bit|Moderately|Quite a bit|Extremely",
        "Not at all|Several days|More than half the days|Nearly every day",
        "Definitely not|Probably not|Probably|Definitely",
        "Much worse|Worse|About the same|Better|Much better",
        "Never|Almost never|Sometimes|Fairly often|Very often",
        "Never|Less than once a month|Monthly|2-3 times a month|Once a week|Several times a week|Every day",
        "Poor|Fair|Good|Very good|Excellent",
        "No|Maybe|Yes",
        "L|M|H",
        "S|M|L|XL",
        "nie|selten|manchmal|oft|immer",
        "1 - Never|2 - Now and then|3 - Always",
        "1 = Calm|2|3|4|5 = Frantic",
        "Poor (1)|So-so (2)|Good (3)",
        "Strongly disagree|2|3|4|Strongly agree",
        "Stage I|Stage IIa|Stage IIb|Stage IV",
        "1st|2nd|3rd",
        "Under 18|18-24|25 - 64|65 or older",
        "Less than $10,000|$10,000 - $29,999|$30,000 - $59,999|More than $60,000",
        "<10k|10-20k|20k-50k|50k+",
        "None|Less than 6 months|6-12 months|1-2 years|Over 2 years",
        "pre1990|1990to2010|after2010",
        "[1,2.5e+03]|(2.5e+03,1e+04]|(1e+04,Inf]",
        "(-Inf,-2]|(-2,0]|(0,Inf]",
        "<-1|-1 to <2.5|>=2.5",
        "2023 Q4|2024 Q1|2024 Q2",
    ],
)
def test_scales_are_found_in_their_order(labels):
    prepared = prepared_of(A=sorted(labels.split("|")) * 4)
    assert (prepared.dataset.kind_of("A"), scale(prepared)) == ("scale", labels.split("|"))


@pytest.mark.parametrize(
    "labels",
    [
        "red|green|blue",
        "0|1",
        "Yes|No|Don't know",
        "1|2|9",
        "1 = red|2 = green|3 = blue",
        "01|02|03",
        "Mon|Tue|Wed",
        "January|February|March",
        "spring|summer|autumn|winter",
        "Site 1|Site 2|Site 3",
        "s0|s1|s2",
        "1st|2nd|3rd|Crew",
        "2 doors|4 wheels|6 seats",
        "0-10|5-15|10-20",
        "Very tall|Very rich|Slightly mad",
        "Employed|Unemployed|Retired",
        "M|F|X",
        "+|++|%",
    ],
)
def test_other_labels_are_categories(labels):
    assert scale(prepared_of(A=labels.split("|") * 4)) is None


@pytest.mark.parametrize(
    ("levels", "others"),
    [
        ("1|2|3|4|5|6|7", "99|-9"),
        ("1|2|3|4|5", "8|9|-1"),
        ("0|1|2|3", "77|88|999|-99"),
        ("-2|-1|0|1|2", "-9|98"),
        ("1|2|3|4", "Refused|-|n.a."),
        ("low|medium|high", "Don’t know|Not applicable|Prefer not to say|Other|"),
        ("1 - Never|2 - Sometimes|3 - Always", "9 - Don't know"),
    ],
)
def test_some_answers_are_off_the_scale(levels, others):
    prepared = prepared_of(A=f"{levels}|{others}".split("|") * 4)
    assert scale(prepared) == levels.split("|")
    assert len(prepared.dataset.variable("A").states) == len(f"{levels}|{others}".split("|"))


def test_a_rare_slip_is_off_the_scale_until_it_is_merged():
    prepared = prepared_of(A=[*LIKERT * 20, "Agre"])
    assert (scale(prepared), prepared.columns["A"].off_scale) == (LIKERT, ["Agre"])
    merged = edited(prepared, "A", edits.merged, ["Agre", "Agree"], "Agree")
    assert (scale(merged), merged.columns["A"].off_scale) == (LIKERT, [])


def test_a_heading_can_show_that_numbers_are_names():
    digits = [1, 2, 3, 4] * 5
    dataset = prepared_of(region=digits, SiteCode=digits, month=digits, visits_per_month=digits).dataset
    assert list(dataset.quantities) == ["visits_per_month"]


def test_dates_are_a_scale_unless_their_periods_go_round():
    prepared = prepared_of(A=[f"20{year}-03-0{day}" for year in (21, 22, 23) for day in (1, 2, 3)])
    assert scale(prepared) == ["2021", "2022", "2023"]
    assert scale(edited(prepared, "A", edits.with_period, period="weekday")) is None
    measured = edited(prepared, "A", edits.with_variable_kind, "measurement")
    assert measured.dataset.quantities["A"].ranks().tolist() == list(range(9))


def test_a_declared_order_counts_but_a_mere_list_does_not():
    def ordered(*labels):
        return pd.Categorical(labels * 3, labels, ordered=True)

    frame = pd.DataFrame(
        {"A": ordered("pup", "bull", "Unknown", "elder"), "B": ordered("Mon", "Tue", "Wed")[[0, 1, 2] * 4]}
    )
    data = bnstudio.load_data(frame)
    assert (scale(data), scale(data, "B")) == (["pup", "bull", "elder"], None)
    listed = prepare(DataTable((replace(Column.of("A", ["red", "green", "blue"] * 3), ordered=True),)))
    assert scale(listed) is None and scale(bnstudio.load_data(frame_from_dataset(listed.dataset))) is None


def test_spss_files_say_which_labels_have_an_order(tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    frame = pd.DataFrame({name: [1.0, 2.0, 3.0, 4.0] * 3 for name in "ABC"})
    words = {1.0: "pup", 2.0: "bull", 3.0: "elder", 4.0: "Refused"}
    labels = {"A": words, "B": words, "C": {1.0: "Calm", 4.0: "Frantic"}}
    pyreadstat.write_sav(
        frame, str(tmp_path / "a.sav"), variable_value_labels=labels, variable_measure={"A": "ordinal"}
    )
    data = bnstudio.load_data(tmp_path / "a.sav")
    assert [scale(data, name) for name in "ABC"] == [
        ["pup", "bull", "elder"],
        None,
        ["Calm", "2", "3", "Frantic"],
    ]


def test_the_states_keep_their_order_until_the_user_changes_it():
    states = OPINIONS.dataset.variable("A").states
    assert states == (*sorted([*LIKERT, "Don't know"]), MISSING) and scale(OPINIONS) == LIKERT
    assert scale(edited(OPINIONS, "A", edits.reordered, [MISSING, *states[:-1]])) == LIKERT
    listed = edited(OPINIONS, "A", edits.in_scale_order)
    assert listed.dataset.variable("A").states == (*LIKERT, "Don't know", MISSING)
    turned = edited(listed, "A", edits.reordered, [*LIKERT[::-1], "Don't know", MISSING])
    assert scale(turned) == LIKERT[::-1]
    assert scale(edited(turned, "A", edits.merged, ["Agree"], "Yes"))[:2] == ["Strongly agree", "Yes"]


def test_an_order_that_was_saved_without_a_kind_is_the_users():
    plan = ColumnPlan("A", states=("high", "low", "medium"), edited=True)
    assert scale(prepare(table_of(A=["low", "medium", "high"] * 3), Preparation((plan,)))) == list(
        plan.states
    )


def test_a_guess_follows_merges_and_new_names():
    top = edited(OPINIONS, "A", edits.merged, LIKERT[3:], "For")
    assert scale(top) == [*LIKERT[:3], "For"]
    assert scale(edited(top, "A", edits.merged, ["Don't know"], "Pass")) == [*LIKERT[:3], "For"]
    assert scale(edited(OPINIONS, "A", edits.merged, LIKERT[::4], "Firm")) is None
    named = prepared_of(A=["low", "okish", "high"] * 3)
    assert scale(named) is None
    assert scale(edited(named, "A", edits.merged, ["okish"], "medium")) == ["low", "medium", "high"]


def test_a_choice_changes_no_state_and_outlasts_other_changes():
    chosen = edited(prepared_of(A=["a", "b", "c", "Refused"] * 3), "A", edits.with_variable_kind, "scale")
    assert scale(chosen) == ["a", "b", "c"]
    assert scale(prepare(chosen.table, chosen.preparation.with_table_choices(markers=("b",)))) == ["a", "c"]
    for kind in ("categories", "scale"):
        other = edited(DOSES, "A", edits.with_variable_kind, kind)
        assert (other.dataset.kind_of("A"), other.dataset.fingerprint) == (kind, DOSES.dataset.fingerprint)
    with pytest.raises(BNStudioError, match="cannot be a measurement"):
        edits.with_variable_kind(OPINIONS.columns["A"], "measurement")


def test_what_was_written_down_is_not_guessed_again(monkeypatch):
    saved = Preparation.from_json(OPINIONS.preparation.to_json())
    monkeypatch.setattr(kinds, "_order_of", lambda column: None)
    assert scale(prepare(OPINIONS.table)) is None
    again = prepare(OPINIONS.table, saved)
    assert scale(again) == scale(edited(again, "A", edits.changed, name="B"), "B") == LIKERT


@pytest.mark.parametrize("chosen", [False, True])
@pytest.mark.parametrize(
    ("cells", "levels"),
    [
        (LIKERT[3:], LIKERT[3:]),
        ([*LIKERT, "Slightly agree"], [*LIKERT[:3], "Slightly agree", *LIKERT[3:]]),
        ([*LIKERT, "Banana", "Refused"], LIKERT),
    ],
)
def test_a_newer_export_keeps_the_kind(cells, levels, chosen):
    old = edited(OPINIONS, "A", edits.with_variable_kind, "scale") if chosen else OPINIONS
    newer = table_of(A=cells * 3)
    assert scale(replay(newer, old.preparation)) == levels
    assert scale(match(newer, old.dataset.variables, old.preparation).prepared()) == levels


def numbers_by_state(prepared):
    quantity, found = prepared.dataset.quantities["A"], {}
    for state, value in zip(cases(prepared, "A"), quantity.values[quantity.places].tolist(), strict=True):
        found.setdefault(state, set()).add(None if np.isnan(value) else value)
    return found


def test_each_number_lies_in_one_state_and_no_state_is_half_off_the_scale():
    low, middle, high = set(range(10)), set(range(10, 20)), set(range(20, 30))
    a, b, c, _ = DOSES.dataset.variable("A").states
    assert numbers_by_state(DOSES) == {a: low, b: middle, c: high, MISSING: {None}}
    ends = edited(DOSES, "A", edits.merged, [a, c], "ends")
    assert numbers_by_state(ends) == {"ends": low | high, b: middle, MISSING: {None}}
    filled = edited(DOSES, "A", edits.merged, [a, MISSING], a)
    assert numbers_by_state(filled) == {a: low, b: middle, c: high}
    blanked = edited(DOSES, "A", edits.merged, [c, MISSING], MISSING)
    assert numbers_by_state(blanked) == {a: low, b: middle, MISSING: {None}}
    words = edited(DOSES, "A", edits.changed, keep_strays=True, dropped=(b,))
    assert numbers_by_state(words) == {a: low, c: high, "lots": {None}, MISSING: {None}}


def test_numbers_that_are_matched_to_ranges_keep_their_detail():
    matched = match(table_of(A=range(6)), [Variable("A", ("3+", "<3"))]).prepared()
    assert numbers_by_state(matched) == {"<3": {0, 1, 2}, "3+": {3, 4, 5}}


def test_versions_of_a_table_share_the_numbers_that_did_not_change():
    before = prepared_of(A=[*range(15)] * 4, B=[1, 2, 3] * 20, C="xy" * 30)
    after = edited(before, "C", edits.changed, name="D").dataset
    assert after.quantities["A"] is before.dataset.quantities["A"]
    assert np.shares_memory(after.quantities["B"].places, before.dataset.codes)


def test_scripts_choose_kinds():
    frame = pd.DataFrame({"n": [0, 1, 2, 3] * 5, "w": list("abcd") * 5, "id": range(20)})
    data = bnstudio.load_data(frame, kinds={"n": "measurement", "w": "scale"}, rename={"w": "Grade"})
    assert [data.dataset.kind_of(name) for name in ("n", "Grade")] == ["measurement", "scale"]
    assert bnstudio.load_data(frame, kinds={"n": "categories"}, cuts={"n": [2]}).dataset.quantities == {}
    network = Network((Variable("w", ("d", "a", "c", "b")),))
    assert scale(bnstudio.load_data(frame, network=network, kinds={"w": "scale"}), "w") == list("dacb")
    for given, words in (
        ({"n": "ordinal"}, "must be categories, scale or measurement, not “ordinal”"),
        ({"m": "scale"}, "“m”"),
        ({"w": "measurement"}, "cannot be a measurement"),
        ({"id": "scale"}, "is left out"),
        (["n"], "a kind for each heading"),
    ):
        with pytest.raises(BNStudioError, match=words):
            bnstudio.load_data(frame, kinds=given)
