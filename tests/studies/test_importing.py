"""A study file is not believed."""

import copy
import gzip
import random

import pytest

import hdpso_core as hd
from hdpso_core.results.findings import figures_of, findings
from hdpso_core.results.repeating import command_lines, python_lines
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.storage.records import (
    SavedStudy,
    export_file,
    import_file,
    packed,
    unpacked,
)
from hdpso_core.studies.storage.store import Store
from tests.studies.made import every_kind, finish

STUDIES = every_kind()


def record_of(study):
    return unpacked(export_file(SavedStudy("title", study, finish(study).done)))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda record: b"", "not a study"),
        (lambda record: packed(record)[:-20], "cut short"),
        (lambda record: packed([1]), "not a study"),
        (lambda record: gzip.compress(b"[" * 100_000), "not a study"),
        (lambda record: packed(record | {"format_version": 4}), "newer HDPSO"),
        (lambda record: packed(record | {"plan": record["plan"] | {"k": 99}}), "only 6 nodes"),
        (
            lambda record: packed(record | {"runs": [record["runs"][0] | {"seeds": ["?"]}]}),
            "No node",
        ),
    ],
)
def test_a_bad_study_file_is_refused_with_the_cause(spoil, cause):
    record = record_of(STUDIES["race"])
    with pytest.raises(hd.InputError, match=cause):
        import_file(spoil(record), "study.hdpso")


@pytest.mark.parametrize(
    ("kind", "path", "value", "cause"),
    [
        ("race", "runs.1.spread", 9999, "claims a spread of 9,999, but its seeds reach 3"),
        ("race", "runs.1.seeds", ["alone", "=1+1"], "but its seeds reach"),
        ("race", "runs.1.seeds", ["=1+1", "=1+1"], "1 different seeds"),
        ("race", "runs.1.fitness", 1, "claims a fitness"),
        ("race", "runs.0.spread_history.0", 9999, "history"),
        ("race", "runs.1.seconds", -1, "impossible time"),
        ("race", "runs.1.evaluations", "many", "no whole number"),
        ("race", "runs.1.ended", "well", "unknown ending"),
        ("race", "runs.1.seed", 77, "does not ask for"),
        ("race", "runs.1.p", 0.4, "does not ask for"),
        ("race", "title", "\ud800", "damaged"),
        ("race", "plan.time_limit", -1, "Time limit"),
        ("race", "plan.kind", "raffle", "unknown kind"),
        ("screening", "plan.confirming_runs", 10**9, "confirming_runs"),
        ("screening", "plan.points.0.omega", 1.9, "outside the ranges"),
        ("comparison", "plan.fewer_runs", {"random": 0}, "Runs"),
        ("comparison", "plan.equal_time", "soon", "Time limit"),
        ("comparison", "runs.7.proven_optimal", True, "optimal, and another reaches"),
        ("target", "plan.nodes", 10**12, "number to reach"),
        (
            "curve",
            "hypergraphs.davis.origin",
            {"file": "a", "options": {"b=print()": 1}},
            "garbled",
        ),
    ],
)
def test_an_edited_file_is_refused_with_the_cause(kind, path, value, cause):
    record = place = record_of(STUDIES[kind])
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in steps:
        place = place[step]
    place[last] = value
    with pytest.raises(hd.InputError, match=cause):
        import_file(packed(record), "study.hdpso")


def test_a_proof_from_a_file_is_only_its_claim_also_in_the_history():
    study = Race.checked(hd.load("davis"), 3, 0.7, {"exact": {}})
    assert "proven optimal" in str(findings(study, finish(study).done))
    store = Store()
    saved = store.open(store.add_saved(import_file(packed(record_of(study)), "study.hdpso")))
    told = str(findings(saved.study, saved.done))
    assert "The imported file calls 4 optimal" in told
    assert "proven" not in told


def test_a_servers_limits_come_before_any_cascade():
    def refuse(study):
        raise hd.InputError(f"{study.size} runs are too many here.")

    with pytest.raises(hd.InputError, match=r"^3 runs are too many"):
        import_file(packed(record_of(STUDIES["race"]) | {"runs": "?"}), "study.hdpso", refuse)


@pytest.mark.parametrize("kind", ["race", "comparison", "curve", "target"])
def test_any_edit_is_refused_or_gives_a_study_whose_spreads_are_true(kind):
    whole, rng, refused = record_of(STUDIES[kind]), random.Random(0), 0
    values = [None, True, -1, 0, 2, 0.5, 10**30, float("nan"), "", "x", [], [[]], {}, {"a": 1}]
    for _ in range(150):
        record = place = copy.deepcopy(whole)
        while True:
            key = rng.choice(list(place) if isinstance(place, dict) else range(len(place)))
            if not (isinstance(place[key], dict | list) and place[key] and rng.random() < 0.9):
                break
            place = place[key]
        place[key] = rng.choice(values)
        try:
            saved = import_file(packed(record), "study.hdpso")
        except hd.InputError:
            refused += 1
            continue
        study = saved.study
        assert str(findings(study, saved.done))
        assert "hd." in command_lines(study) + python_lines(study)
        figures_of(study, saved.done if kind != "race" else {})
        for run in saved.done.values():
            assert (
                hd.spread(study.hypergraphs[run.hypergraph], run.seeds, run.p).spread == run.spread
            )
    assert refused > 75


@pytest.mark.parametrize(
    "edit", [{"k": 9999}, {"p": 0.9}, {"fitness": 9999}, {"history": [9999]}, {"time_limit": -1}]
)
def test_an_edited_run_of_a_campaign_is_refused(edit, tmp_path):
    hd.export(hd.campaign(hd.load("tiny"), 3, (0.5, 0.6), decline=0.1), tmp_path / "c.hdpso")
    record = unpacked((tmp_path / "c.hdpso").read_bytes())
    record["runs"][0].update(edit)
    with pytest.raises(hd.InputError, match="do not follow"):
        import_file(packed(record), "c.hdpso")
