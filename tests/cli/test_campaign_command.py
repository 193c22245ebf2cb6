import doctest
import json
import re
import shlex
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.results.repeating import command_lines, python_lines
from hdpso_core.studies.execution import Execution
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.records import packed, unpacked
from hdpso_core.studies.store import Store
from hdpso_core.studies.workers import Threads
from tests.campaigns.hurry import hurry

DOC = Path(__file__).parents[2] / "docs/campaign.md"
TERMS = {
    "budget": 1500,
    "cost": "Cost",
    "decline": 0.1,
    "rounds": 8,
    "exclude": ["Opted out=yes"],
    "audience": ["Site=Harbour", "Site=Hilltop"],
    "quota": {"Site": 1, "Department": 1},
    "random_seed": 3,
}


@pytest.fixture(autouse=True)
def _hurried(monkeypatch, tmp_path):
    hurry(monkeypatch)
    monkeypatch.chdir(tmp_path)


def printed(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_examples_in_the_docs_run():
    for line in re.search(r"```sh\n(.*?)```", DOC.read_text("utf-8"), re.DOTALL)[1].splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    assert doctest.testfile(str(DOC), False, encoding="utf-8") == (0, 4)


def test_the_lines_that_repeat_a_campaign_give_its_answer(capsys):
    found = hd.campaign(hd.load("firm"), 9, (0.4, 0.5), **TERMS)
    study = Campaign.checked(hd.load("firm"), 9, (0.4, 0.5), **TERMS)
    again = printed(capsys, *shlex.split(command_lines(study))[1:], "--workers", "1")
    assert again.items() >= found.to_json().items()
    assert {"label", "name", "worth", "groups", "substitutes"} <= again["people"][0].keys()
    exec(python_lines(study), {})
    assert capsys.readouterr().out == f"{found}\n"


def test_a_stopped_campaign_is_resumed_exported_and_imported(capsys):
    study = Campaign.checked(hd.load("firm"), 8, (0.4, 0.5), decline=0.1)
    stopped = Execution(study, Store())
    stopped._watch = lambda *_: stopped.stop.set()
    stopped.run(Threads(1))
    assert "cut short" in printed(capsys, "history", "1")["answer"]
    resumed = printed(capsys, "resume", "1")
    assert resumed["seeds"] == list(hd.campaign(hd.load("firm"), 8, "0.4:0.5", decline=0.1).seeds)
    printed(capsys, "export", "1", "-o", "saved.hdpso")
    assert printed(capsys, "import", "saved.hdpso") == {"study": 2}
    assert hd.open_study("saved.hdpso").expected == resumed["expected"]


@pytest.mark.parametrize(
    "forge",
    [
        lambda details: details.update(low=12),
        lambda details: details["people"][0].update(worth=11.0),
        lambda details: details["people"][0].update(substitutes=["Nobody"]),
        lambda details: details["curve"][0].update(expected="many"),
        lambda details: details.pop("people"),
    ],
)
def test_an_import_refuses_figures_that_do_not_follow_from_the_list(forge):
    hd.export(hd.campaign(hd.load("tiny"), 2, 0.6, decline=0.3), "study.hdpso")
    assert not hd.open_study("study.hdpso").proven_optimal
    record = unpacked(Path("study.hdpso").read_bytes())
    forge(record["runs"][0]["details"])
    Path("study.hdpso").write_bytes(packed(record))
    with pytest.raises(hd.InputError, match="damaged"):
        hd.open_study("study.hdpso")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-k 2 -o brief.pdf", "picks no format"),
        ("-k 2 -o ./people.csv", "is the file that is read"),
        ("-k 1 --include Ana,Bo", "(k) and “Ask for certain” (include) clash"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_work(words, message, capsys):
    hd.save(hd.load("tiny"), "people.csv")
    assert main(["campaign", "people.csv", "-p", "0.5", *words.split()]) == 2
    assert message in capsys.readouterr().err
