import json
import shlex

import pytest

from hdpso_core.cli import main
from hdpso_core.sources.loading import load
from hdpso_core.topology.measures import MEASURES

UNKNOWN_HEADERS = "Wer,Wo ist\nAna,Chess\nBo,Chess\nBo,Choir\nCy,Choir\nDi,Art\n"


@pytest.fixture
def hdpso(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        code = main(shlex.split(line))
        return code, *capsys.readouterr()

    return run


def test_info_prints_json_and_keeps_notices_apart(hdpso, tmp_path):
    (tmp_path / "pairs.txt").write_text("1 2\n2 3\n4 5\n")
    code, out, err = hdpso("info pairs.txt --json")
    assert (code, json.loads(out)["components"]) == (0, 2)
    assert json.loads(out).keys() >= MEASURES.keys()
    assert "read as pairs" in err
    _, out, err = hdpso("info pairs.txt --largest-component")
    assert out.split()[:2] == ["Nodes", "3"]
    assert "3 of 5 nodes" in err


@pytest.mark.parametrize(("name", "edges"), [("davis", 14), ("uf-2000-2000-4", 2000)])
def test_a_name_stands_for_a_file(hdpso, name, edges):
    assert json.loads(hdpso(f"info {name} --json")[1])["hyperedges"] == edges


def test_the_flags_offered_for_a_layout_in_doubt_settle_it(hdpso, tmp_path):
    (tmp_path / "clubs.csv").write_text(UNKNOWN_HEADERS)
    code, _, err = hdpso("info clubs.csv")
    offers = [line for line in err.splitlines() if line.startswith("  --format")]
    assert (code, len(offers) > 1) == (2, True)
    assert all(hdpso(f"info clubs.csv {flags}")[0] == 0 for flags in offers)
    hdpso("convert clubs.csv -o out.txt --node-column Wer --edge-column 'Wo ist'")
    assert (tmp_path / "out.txt").read_text() == "Chess: Ana, Bo\nChoir: Bo, Cy\nArt: Di\n"


def test_generate_cuts_unless_told_not_to_and_says_what_is_left(hdpso):
    _, _, err = hdpso("generate sf --nodes 300 --edges 40 --exponent -1.5 --seed 3 -o cut.json")
    assert f"{load('cut.json').hypergraph.node_count} of 300 nodes are left" in err
    hdpso("generate sf --nodes 300 --edges 40 --whole -o whole.csv")
    assert load("whole.csv").hypergraph.node_count == 300
    assert "isolated nodes" in hdpso("convert whole.csv -o whole.txt")[2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("info nowhere.txt", "There is no file"),
        ("info .", "is a folder"),
        ("convert davis -o out.doc", "picks no format"),
        ("generate er --nodes 9 --edges 9 --size 2 -o a.txt", "er has no setting size"),
        ("generate er --nodes 9000000 --edges 9 -o a.txt", "5,000,000 nodes"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(hdpso, line, cause):
    code, out, err = hdpso(line)
    assert (code, out) == (2, "")
    assert cause in err
