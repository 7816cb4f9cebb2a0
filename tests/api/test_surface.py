"""What is public stays for good, so changing any list here is a decision and not a detail."""

import argparse
import inspect
import re
from importlib import import_module

import pandas as pd
import pytest

import bnstudio
from bnstudio.cli import table_options
from bnstudio.cli.main import COMMANDS
from tests.command import ROOT, python

SCORE = "knowledge score bits_per_parameter max_parents"
SEARCH = "method effort seed time_limit expansions"
CLASSES = {"BNStudioError", "Knowledge", "Monitor", "Network", "Result", "Tier"}
# Positional arguments, then keyword-only ones.
FUNCTIONS = {
    "learn_network": ("data", f"{SCORE} {SEARCH} monitor"),
    "score": ("network data", f"{SCORE} monitor"),
    "refine": ("network data", f"nodes highlighted neighbours repair refit {SCORE} effort seed monitor"),
    "explain": ("network data", f"node between full_search {SCORE} monitor"),
    "bootstrap": ("data", "replicates scheduler executor knowledge monitor"),
    "validate": ("data", "target folds knowledge smoothing monitor"),
    "choose_d": ("data", "folds knowledge smoothing monitor"),
    "query": ("network data", "evidence do node knowledge score smoothing refit seed monitor"),
    "sample": ("network", "rows seed monitor"),
    "compare": ("network reference", ""),
    "read_network": ("path", ""),
    "write_network": ("network path", ""),
    "load_data": (
        "data",
        "network preparation weights missing drop_missing include exclude cuts kinds rename "
        "rename_states unknown_states encoding separator header_row sheet decimal dates monitor",
    ),
}
# Beside those for reading a table.
FLAGS = {
    "learn": f"{SCORE} {SEARCH} json out",
    "score": f"{SCORE} json out",
    "refine": f"{SCORE} nodes highlighted neighbours repair refit effort seed json out",
    "explain": f"{SCORE} node between full_search json",
    "bootstrap": f"{SCORE} {SEARCH} replicates scheduler json out",
    "validate": f"{SCORE} {SEARCH} folds smoothing target choose_d json out",
    "query": "evidence do node knowledge score smoothing refit seed json out",
    "sample": "rows seed out",
    "compare": "json",
    "convert": "to data",
    "prepare": "json out",
    "report": f"{SCORE} title out",
}
TABLE = pd.DataFrame({"A": [0, 1] * 20, "B": [0, 1] * 20})


def flags_of(module):
    module.add_arguments(parser := argparse.ArgumentParser())
    return {flag[2:].replace("-", "_") for action in parser._actions for flag in action.option_strings}


def test_the_public_names():
    assert set(bnstudio.__all__) == CLASSES | set(FUNCTIONS) == set(dir(bnstudio)) - {"__version__"}
    assert all(getattr(bnstudio, name).__doc__ for name in bnstudio.__all__)


def test_type_checkers_see_the_same_names():
    stub = (ROOT / "bnstudio" / "__init__.pyi").read_text(encoding="utf-8")
    homes = {name: home for home, name in re.findall(r"from (\S+) import (\w+) as", stub)}
    assert homes == {name: getattr(bnstudio, name).__module__ for name in bnstudio.__all__}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_arguments(name):
    found = inspect.signature(getattr(bnstudio, name)).parameters.values()
    positional, keywords = FUNCTIONS[name]
    assert [each.name for each in found if each.kind is each.POSITIONAL_OR_KEYWORD] == positional.split()
    assert {each.name for each in found if each.kind is each.KEYWORD_ONLY} == set(keywords.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_the_flags(name):
    assert flags_of(import_module(f"bnstudio.cli.{name}")) - flags_of(table_options) == set(
        FLAGS[name].split()
    )


def test_the_attributes_and_keys_of_a_result():
    learned = bnstudio.learn_network(TABLE)
    shared = {"rows", "arcs", "open_arcs", "nodes", "relative_dl", "total_dl", "warnings"}
    attributes = {name for name in dir(learned) if not name.startswith("_")}
    assert attributes == shared | {"network", "optimal", "max_parents", "stopped", "to_json", "save"}
    assert set(bnstudio.score(learned).to_json()) == shared | {"variables"}
    of_a_search = {"optimal", "stopped", "max_parents", "lower_bound", "seconds", "trace"}
    assert set(learned.to_json()) == shared | {"variables"} | of_a_search


@pytest.mark.parametrize(("score", "more"), [("mdl", ""), ("bic", ""), ("adaptive", "code description")])
def test_the_keys_of_a_node(score, more):
    learned = bnstudio.learn_network(TABLE, score=score)
    for name, node in learned.to_json()["nodes"].items():
        assert list(node) == f"parents dl model_bits saved_bits {more}".split()
        assert all(getattr(learned.nodes[name], key) == node[key] for key in more.split())


def test_importing_is_light_and_leaves_the_packaging_library_alone():
    script = "import sys, bnstudio, packaging.version; print({'numpy', 'PySide6', 'rich'} & set(sys.modules))"
    assert python("-c", script).out == "set()\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bnstudio.learn_network([[0, 1]]), "Data is a DataFrame"),
        (lambda: bnstudio.learn_network(TABLE, knowledge=[("A", "B")]), "Knowledge is a"),
        (lambda: bnstudio.learn_network(TABLE, knowledge={"require": []}), "Did you mean “required”"),
        (lambda: bnstudio.learn_network(TABLE, method="tabu"), "auto, lam-bacchus, exact"),
        (lambda: bnstudio.score(TABLE, [("A", "B")]), "A network is a"),
        (lambda: bnstudio.score([("A", "B"), ("B", "A")], TABLE), "loop"),
        (lambda: bnstudio.score([("A", ["B"])], TABLE), "name"),
    ],
)
def test_mistakes_get_a_plain_message(call, message):
    with pytest.raises(bnstudio.BNStudioError, match=message):
        call()


def test_knowledge_may_be_a_dict_of_any_collections():
    result = bnstudio.learn_network(TABLE, knowledge={"required": {("B", "A")}, "tiers": (("B",), ("A",))})
    assert result.arcs == (("B", "A"),)


def test_functions_without_a_result_object_warn_as_python_does(tmp_path):
    with pytest.warns(UserWarning, match="never occurs"):
        bnstudio.write_network(bnstudio.learn_network(TABLE.assign(same="x")), tmp_path / "net.xdsl")
