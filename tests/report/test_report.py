import base64
import csv
import json
import shlex
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

from bnstudio import learn_network
from bnstudio.api.data import load_data
from bnstudio.cli.main import main
from bnstudio.files.project import load_project, save_project
from bnstudio.files.tables.writer import write_dataset
from bnstudio.model.knowledge import Knowledge
from bnstudio.model.project import Project
from bnstudio.model.rules import Tier
from bnstudio.model.stability import LinkFrequency, Stability
from bnstudio.model.wording import bits_figure, precise_figure
from bnstudio.report import report_html, write_node_table
from bnstudio.report.link_styles import STYLES
from tests.support import COPY, INDEP, dataset_of, project_of, random_dataset, random_network, slow_dl


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.addresses, self.files = set(), [], [], {}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes.items() if name.endswith(("href", "src"))]
        if "download" in attributes:
            self.files[attributes["download"]] = base64.b64decode(attributes["href"].partition(",")[2])

    def handle_data(self, data):
        self.texts += filter(None, [data.strip()])

    @property
    def commands(self):
        return [shlex.split(text)[1:] for text in self.texts if text.startswith("bnstudio ")]

    def after(self, text, count=1):
        place = self.texts.index(text) + 1
        return self.texts[place : place + count]


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_dataset(random_dataset(5, nodes=6, rows=600), path := tmp_path / "my data.csv")
    return path


def follow(project, capsys):
    """Do as the report says. Returns the commands' names, and checks what the last one prints."""
    page = Page(report_html(project))
    for name, content in page.files.items():
        Path(name).write_bytes(content)
    for command in page.commands:
        capsys.readouterr()
        assert main([*command, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert tuple(map(tuple, found["arcs"])) == project.network.arcs != ()
    assert page.after("Relative DL, bits") == [bits_figure(found["relative_dl"])]
    assert f'title="{precise_figure(found["relative_dl"])}"' in report_html(project)
    return [command[0] for command in page.commands], sorted(page.files)


def test_the_command_repeats_a_search_with_its_knowledge_settings_and_preparation(table, capsys):
    assert follow(learn_network(table)._project, capsys) == (["learn"], [])
    data = load_data(table, exclude=["v1"], rename={"v2": "second one"}, rename_states={"v0": {"s0": "none"}})
    knowledge = Knowledge(required=[("v3", "second one")], tiers=[["v5"], ["v0", "v4"]])
    result = learn_network(
        data, knowledge=knowledge, bits_per_parameter=1.25, max_parents=2, score="bic", seed=7
    )
    result.save("saved.bnstudio")
    for project in (result._project, load_project("saved.bnstudio")):
        assert follow(project, capsys) == (["learn"], ["knowledge.json", "preparation.json"])


@pytest.mark.parametrize(("score", "files"), [("mdl", []), ("adaptive", ["preparation.json"])])
def test_a_chosen_kind_is_handed_on_where_the_score_reads_it(table, capsys, score, files):
    result = learn_network(load_data(table, kinds={"v0": "scale"}), score=score)
    assert follow(result._project, capsys) == (["learn"], files)


def test_a_network_changed_after_the_search_is_given_whole(table, capsys):
    project = learn_network(table)._project
    gone, *kept = project.network.arcs
    edited = replace(project, network=project.network.with_arcs(kept), knowledge=Knowledge(forbidden=[gone]))
    assert follow(edited, capsys) == (["learn", "score"], ["knowledge-now.json", "network.json"])
    assert f"Removed {gone[0]} → {gone[1]}" in Page(report_html(edited)).texts


def test_a_stopped_search_is_flagged_and_not_promised_again(table, capsys):
    project = learn_network(table)._project
    (run,) = project.history
    stopped = replace(project, history=(replace(run, outcome=replace(run.outcome, stopped=True)),))
    assert follow(stopped, capsys) == (["score"], ["network.json"])
    assert "was stopped early" in report_html(stopped)


def test_a_table_that_came_from_no_file_is_taken_from_the_project(table, capsys):
    project = learn_network(project_of(random_dataset(5)), seed=3)._project
    save_project(project, "project.bnstudio")
    assert follow(project, capsys) == (["learn"], [])


def test_a_link_that_was_missed_once_is_not_reported_as_certain():
    stability = Stability((LinkFrequency("A", "B", 998, 1, 0, 1000),), 1000)
    page = Page(report_html(project_of(COPY, [("A", "B")], stability=stability)))
    assert page.after("A → B", 4)[2:] == ["99%", "99%"]


def test_rules_are_priced_and_open_directions_and_stability_listed():
    page = Page(report_html(project_of(INDEP, [("A", "B")], knowledge=Knowledge(required=[("A", "B")]))))
    assert page.after("A → B is required", 2) == ["A → B would go", "4.32"]
    stability = Stability((LinkFrequency("A", "B", 0, 0, 9, 10),), 10)
    page = Page(report_html(project_of(COPY, [("A", "B")], stability=stability)))
    assert page.after("A → B", 4) == ["unknown", "95.7", "90%", "50%"]
    assert page.texts.count("A → B") == 2
    assert "The data have changed since stability was measured." in page.texts


def test_users_text_stays_text_and_the_page_needs_nothing_else():
    name, state = "<script>x</script>", "<img src=x>"
    dataset = dataset_of(**{name: [state, "=1+1"] * 20, "R&D": [0, 1] * 20})
    project = project_of(dataset, [(name, "R&D")], knowledge=Knowledge(tiers=[Tier((name,), "<b>x")]))
    page = Page(report_html(project, "</title><i>"))
    assert not page.tags & {"script", "img", "b", "i", "link"} and "svg" in page.tags
    assert {name, state, "=1+1", "R&D", "<b>x", "</title><i>"} <= set(page.texts)
    assert all(address.startswith(("#", "data:")) for address in page.addresses)


def test_an_open_arc_is_marked_as_in_the_window():
    style = STYLES["open"]
    page = Page(report_html(project_of(COPY, [("A", "B")])))
    assert style.words in page.texts and page.texts.count(style.sign) == 2  # On the arc and in the legend.
    page = Page(report_html(project_of(COPY, [("A", "B")], knowledge=Knowledge(before=[("A", "B")]))))
    assert STYLES["learned"].words in page.texts and style.sign not in page.texts


def test_a_network_without_data_has_a_picture_and_no_prices():
    page = Page(report_html(Project(random_network(1))))
    assert "svg" in page.tags and "DL" not in page.texts and not page.commands


def test_the_table_of_nodes_holds_numbers_and_no_formulas(tmp_path):
    dataset = dataset_of(**{"=1+1": [0, 1] * 50, "Größe": [0, 1] * 50})
    write_node_table(project_of(dataset, [("=1+1", "Größe")]), tmp_path / "n.csv")
    first, second = csv.DictReader((tmp_path / "n.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (first["node"], second["node"], second["parents"]) == ("'=1+1", "Größe", "'=1+1")
    assert float(second["dl"]) == pytest.approx(slow_dl(dataset, "Größe", ["=1+1"]))
