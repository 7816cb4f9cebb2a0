import pytest

from bnstudio.files.kinds import file_kind


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("a.txt", "// note\nnetwork x {\n}", "network"),
        ("a.bif", "damaged", "network"),
        ("a.json", '{"rows": 5, "variables": {}, "arcs": []}', "network"),
        ("a.txt", "[A][B|A]\n", "network"),
        ("a.json", '{"tiers": []}', "knowledge"),
        ("a.txt", "# note\naddtemporal\n1 A", "knowledge"),
        ("a.txt", "dag { A -> B }", "knowledge"),
        ("a.csv", '"","from","to"\n"1","A","B"', "knowledge"),
        ("a.csv", "My arcs;\n\nTo;From\nA;B", "knowledge"),
        ("a.csv", "from,to,fare,weather\nA,B,3,wet", None),
        ("a.csv", "network,variable,node\n{a},b,c", None),
        ("a.csv", "[age],[sex]\n1,2", None),
        ("a.csv", "id,remark\n1,my dag { is fine }", None),
        ("a.bnstudio", "PK\x03\x04\0\0", None),
    ],
)
def test_files_are_told_apart_by_content(tmp_path, name, text, kind):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert file_kind(tmp_path / name) == kind


def test_a_missing_file_or_a_folder_is_neither(tmp_path):
    assert file_kind(tmp_path / "gone.txt") is None and file_kind(tmp_path) is None


FOLDERS = {
    "network": ["networks", *(f"foreign/{kind}" for kind in ("bif", "dne", "net", "xdsl", "xmlbif"))],
    "knowledge": ["foreign/dagitty", "foreign/tetrad"],
    None: ["real", "samples"],
}


@pytest.mark.parametrize(("kind", "folder"), [(kind, f) for kind in FOLDERS for f in FOLDERS[kind]])
def test_real_files(shared_data, kind, folder):
    paths = sorted((shared_data / folder).iterdir())
    assert paths
    for path in paths:
        assert file_kind(path) == ("knowledge" if ".knowledge" in path.name else kind), path
