import doctest
import json
import re
import shlex
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.campaigns.planning import REVISION
from hdpso_core.cli import main
from hdpso_core.results.repeating import command_lines, python_lines
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads
from hdpso_core.studies.kinds.campaign import Campaign
from hdpso_core.studies.storage.records import packed, unpacked
from hdpso_core.studies.storage.store import Store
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
    "scatter": 0.05,
    "follow": (0.8, 1),
    "p_for": {"Book club": "off", "Project Heron": 0.3},
    "never": "F236",
    "against": "Department=Finance",
    "title": "-New tool",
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
    blocks = re.findall(r"```sh\n(.*?)```", DOC.read_text("utf-8"), re.DOTALL)
    for line in "".join(blocks).splitlines():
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
        lambda details: details.update(expected=details["expected"] + 0.001, standard_error=99),
        lambda details: details["people"][0].update(confirmed=10**9),
        lambda details: details["people"][0].update(groups="Chess"),
        lambda details: details["rivals"][0].update(expected=0.5),
        lambda details: details["by_p"][0].update(rival_expected={}),
        lambda details: details.update(distribution=[[0, 10**9, 1.0]]),
    ],
)
@pytest.mark.parametrize("revision", [1, REVISION])
def test_an_import_refuses_figures_that_do_not_follow_from_the_list(forge, revision):
    hd.export(hd.campaign(hd.load("tiny"), 2, 0.6, decline=0.3), "study.hdpso")
    assert not hd.open_study("study.hdpso").proven_optimal
    record = unpacked(Path("study.hdpso").read_bytes())
    forge(record["runs"][0]["details"])
    record["runs"][0]["revision"] = revision
    Path("study.hdpso").write_bytes(packed(record))
    with pytest.raises(hd.InputError, match="damaged"):
        hd.open_study("study.hdpso")


def test_another_revisions_figures_must_lie_within_the_error_that_we_measure():
    hd.export(hd.campaign(hd.load("firm"), 14, (0.5, 0.6), decline=0.1), "study.hdpso")
    record = unpacked(Path("study.hdpso").read_bytes())
    run = record["runs"][0]

    def opened():
        Path("study.hdpso").write_bytes(packed(record))
        return hd.open_study("study.hdpso")

    # Other scenarios give other figures, as those of another revision would.
    record["plan"]["random_seed"] = run["seed"] = run["revision"] = 1
    run["details"].update(rivals=[], by_p=[], all_or_nothing=None, shorter=None)
    with pytest.warns(UserWarning, match="another revision"):
        assert opened().expected == run["details"]["expected"] < 200
    run["details"].update(expected=230.0, standard_error=50.0)
    run.update(spread=230, fitness=230, history=[230], spread_history=[230])
    with pytest.raises(hd.InputError, match="do not follow"):
        opened()


@pytest.mark.parametrize("edit", [{"confirmed": 10**9}, {"exclude": {"Ana": 1}}, {"cost": 7}])
def test_an_import_refuses_a_term_of_the_wrong_type(edit):
    hd.export(hd.campaign(hd.load("tiny"), 2, 0.6), "study.hdpso")
    record = unpacked(Path("study.hdpso").read_bytes())
    record["plan"].update(edit)
    Path("study.hdpso").write_bytes(packed(record))
    with pytest.raises(hd.InputError, match="wrong type"):
        hd.open_study("study.hdpso")


def test_a_next_wave_needs_no_p_and_is_stored_whole(capsys):
    wave = ["--went-first", "Ana,Bo", "--joined", "Cy", "--title", "Second wave"]
    found = printed(capsys, "campaign", "tiny", "-k", "2", *wave, "-o", "wave.hdpso")
    assert "3 have joined. Ask these 2, and expect about" in found["answer"]
    assert found["learned"].keys() == {"p", "follow"}
    assert ["seeds" in rival for rival in found["rivals"]] == [True, False]
    assert hd.open_study("wave.hdpso").to_json()["by_p"] == found["by_p"]
    printed(capsys, "import", "wave.hdpso")
    assert Store().listings()[0].title == "Second wave"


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
