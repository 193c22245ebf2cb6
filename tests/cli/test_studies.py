import io
import json
import os
import shlex
import signal
import socket
import time

import pytest

import hdpso_core as hd
from hdpso_core.cli import main
from hdpso_core.results.repeating import command_lines
from hdpso_core.studies.storage.store import Store
from tests.studies.made import timeless


@pytest.fixture
def hdpso(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.txt").touch()
    (tmp_path / "binary.txt").write_bytes(bytes(range(256)) * 8)
    (tmp_path / "none.json").write_text('{"incidences": []}')

    def call(line, *words):
        try:
            code = main([*line.split(), *words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


def answer(result):
    assert result[0] == 0, result
    return json.loads(result[1])


def test_spread_follows_the_tiny_sample_as_worked_by_hand(hdpso, tmp_path):
    (tmp_path / "seeds.csv").write_text("Seed\r\nAna\r\nBo\r\nEli\r\n", "utf-8-sig")
    for seeds in ("--seeds Ana,Bo,Eli", "--seeds-file seeds.csv"):
        found = answer(hdpso(f"spread tiny -p 0.6 {seeds} --json"))
        assert (found["spread"], found["two_layer"]) == (8, 5)
        assert found["active_by_round"] == [3, 4, 5, 6, 7, 8]


def test_run_gives_the_contracts_keys_and_the_librarys_result(hdpso):
    runs = answer(hdpso("run davis -k 4 -p 0.7 --runs 2 --seed 5 --generations 9 --json"))["runs"]
    keys = "hypergraph k p method seed seeds spread fitness evaluations seconds history"
    assert set(keys.split()) <= runs[0].keys()
    alone = hd.run(hd.load("davis"), 4, 0.7, random_seed=6, generations=9)
    assert (runs[1]["seed"], runs[1]["seeds"], len(runs[1]["history"])) == (
        6,
        list(alone.seeds),
        10,
    )


def test_compare_takes_a_p_for_each_file_and_a_range_of_k(hdpso):
    rows = answer(
        hdpso("compare davis tiny -k 2:3 -p 0.7,0.6 --methods exact,random --runs 8 --json")
    )["summary"]
    assert [(row["hypergraph"], row["k"], row["p"]) for row in rows[::2]] == [
        *(("davis", 2, 0.7), ("davis", 3, 0.7), ("tiny", 2, 0.6), ("tiny", 3, 0.6))
    ]
    assert (rows[2]["mean"], rows[2]["std"], rows[2]["best"], rows[2]["p_value"]) == (4, 0, 4, None)
    assert (rows[3]["mark"], rows[3]["p_value"] < 0.05) == ("+", True)


def test_sweep_gives_cells(hdpso):
    cells = answer(
        hdpso("sweep davis -k 1 -p 0.7 --method exact --vary k=3:4 --vary p=0.7,0.8 --json")
    )["cells"]
    assert [cell["mean"] for cell in cells] == [4, 3, 18, 6]
    assert (cells[1]["values"], cells[1]["std"]) == ({"k": 3, "p": 0.8}, 0)


def test_a_sweep_tells_its_cost_before_it_starts(hdpso):
    err = hdpso("sweep davis -k 3 -p 0.7 --vary tau=1,2 --runs 3")[2]
    assert err.splitlines()[1].startswith("6 runs: roughly")


def test_k_may_be_every_node(hdpso):
    assert "12 of 12 nodes" in hdpso("run tiny -k 12 -p 0.5")[1]


def test_a_frozen_swarm_and_an_ignored_flag_get_notices(hdpso):
    assert "frozen" in hdpso("run tiny -k 2 -p 0.5 --c1 0.5 --c2 0.5")[2]
    assert "--omega is ignored" in hdpso("run tiny -k 2 -p 0.5 --method hhd --omega 1")[2]


def test_a_saved_study_is_listed_exported_and_imported(hdpso, tmp_path):
    made = answer(hdpso("run tiny -k 2 -p 0.5 --save --json"))
    assert hdpso("export 1 -o study.hdpso")[0] == hdpso("export 1 -o report.html")[0] == 0
    assert made["answer"] in (tmp_path / "report.html").read_text("utf-8")
    assert "picks no format" in hdpso("export 1 -o report.pdf")[2]
    assert answer(hdpso("import study.hdpso --json")) == {"study": 2}
    assert [each["id"] for each in answer(hdpso("history --json"))["studies"]] == [2, 1]
    assert answer(hdpso("history 2 --json")) == answer(hdpso("resume 2 --json")) == made


def test_ctrl_c_keeps_and_prints_the_best_so_far(hdpso, monkeypatch):
    def interrupt(execution, task, point):
        if not execution.live:
            execution.live[task] = [point]
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr("hdpso_core.studies.executing.execution.Execution._watch", interrupt)
    code, out, _ = hdpso("run davis -k 3 -p 0.7 --generations 100000000 --save")
    assert (code, "cut short (stopped)" in out) == (130, True)
    assert answer(hdpso("history --json"))["studies"][0]["runs"] == 1


def test_a_run_cut_by_ctrl_c_is_done_again_on_resume(hdpso, monkeypatch):
    def interrupt(execution, task, point):
        if task.random_seed == 1 and not execution.stop.is_set():
            os.kill(os.getpid(), signal.SIGINT)
            while not execution.stop.is_set():
                time.sleep(0.01)
            time.sleep(0.05)

    line = "run davis -k 3 -p 0.7 --runs 2 --workers 1 --json"
    with monkeypatch.context() as patched:
        patched.setattr("hdpso_core.studies.executing.execution.Execution._watch", interrupt)
        code, out, err = hdpso(line + " --save")
    assert [run["ended"] for run in json.loads(out)["runs"]] == ["finished", "stopped"]
    assert (code, "hdpso resume 1" in err) == (130, True)
    assert not answer(hdpso("history --json"))["studies"][0]["finished"]
    hdpso("export 1 -o cut.hdpso"), hdpso("import cut.hdpso")
    unbroken = timeless(map(hd.Run.from_json, answer(hdpso(line))["runs"]))
    for call in ("resume 1", "history 1", "resume 2"):
        assert timeless(map(hd.Run.from_json, answer(hdpso(call + " --json"))["runs"])) == unbroken
    listed = answer(hdpso("history --json"))["studies"]
    assert [(each["runs"], each["finished"]) for each in listed] == [(2, True)] * 2


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_pipe_in_a_windows_code_page_gets_our_symbols_spelled_out(encoding, monkeypatch):
    out = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr("sys.stdout", out)
    main(["compare", "davis", "tiny", "-k", "4", "-p", "0.7", "--methods", "hhd,exact"])
    main(
        [
            "sweep",
            "davis",
            "-k",
            "4",
            "-p",
            "0.7",
            "--vary",
            "omega=0",
            "--vary",
            "k=1,9",
            "--runs",
            "1",
            "--particles",
            "2",
        ]
    )
    text = out.buffer.getvalue().decode(encoding)
    assert "ahead/unclear/behind" in text
    assert "(omega = 0.0, k = 1)" in text
    assert "\\" not in text


def test_running_out_of_memory_says_what_to_lower(hdpso, monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr("hdpso_core.studies.runs.memory._memory", lambda: 2**27)
    assert (
        "Lower particles (now 100,000)"
        in hdpso("run ER-2000-1000-3 -k 400 -p 0.5 --particles 100000")[2]
    )
    hd.run(hd.load("tiny"), 2, 0.5, "ga")
    monkeypatch.setattr("hdpso_core.studies.runs.searching._run", exhaust)
    code, _, err = hdpso("run tiny -k 2 -p 0.5 --method ga")
    assert (code, "Lower particles (now 256), k (now 2)" in err) == (2, True)
    monkeypatch.setattr("hdpso_core.cli.studies.load_file", exhaust)
    assert "not enough memory" in hdpso("run tiny -k 2 -p 0.5")[2]


def test_the_lines_that_repeat_a_study_name_the_users_file_and_flags(hdpso, tmp_path):
    (tmp_path / "my clubs.csv").write_text(
        "Wer,Wo\nAna,Chess\nBo,Chess\nBo,Choir\nCy,Choir\nDi,Choir"
    )
    flags = "-k 1 -p 0.5 --method hhd --node-column Wer --edge-column Wo --save --json"
    made = answer(hdpso("run", "my clubs.csv", *flags.split()))
    hdpso("export 1 -o study.hdpso"), hdpso("import study.hdpso")
    line = command_lines(Store().open(2).study)
    assert line.startswith("hdpso run 'my clubs.csv' ")
    again = answer(hdpso("", *shlex.split(line)[1:], "--json"))
    assert again["answer"] == made["answer"]
    assert hdpso("export 1 -o clubs.hif.json")[0] == 0
    assert hd.load("clubs.hif.json").hyperedges() == [["Ana", "Bo"], ["Bo", "Cy", "Di"]]


def test_several_runs_are_all_shown(hdpso):
    assert "best of 3 runs, whose mean is" in hdpso("run tiny -k 2 -p 0.5 --runs 3")[1]


def test_reproduce_writes_reports_and_does_no_run_twice(hdpso, tmp_path, monkeypatch):
    first = hdpso("reproduce --only ablation --runs 2 -o out")
    assert "ablation: HDPSO has the highest average spread" in first[1]
    assert "ER-2000-1000-3" in (tmp_path / "out/ablation-results.csv").read_text("utf-8-sig")
    monkeypatch.setattr("hdpso_core.studies.executing.workers.run_task", pytest.fail)
    assert hdpso("reproduce --only ablation --runs 2 -o out")[:2] == first[:2]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run tiny -k 0 -p 0.5", "at least 1"),
        ("run tiny -k 13 -p 0.5", "only 12 nodes"),
        ("run tiny -k two -p 0.5", "invalid int"),
        *(
            (f"run tiny -k 2 -p {p}", "above 0 and at most 1")
            for p in ("0", "1.5", "-1", "nan", "inf")
        ),
        ("run tiny -k 2 -p 0.5 --omega nan", "from 0 to 2"),
        ("run tiny -k 2 -p 0.5 --tau 0", "above 0"),
        ("run tiny -k 2 -p 0.5 --particles 0", "whole number from 1"),
        ("run tiny -k 2 -p 0.5 --fitness best", "two-layer or full"),
        ("run tiny -k 2 -p 0.5 --method magic", "No method is called"),
        ("run tiny -k 2 -p 0.5 --seed -1", "Random seed"),
        ("run tiny -k 2 -p 0.5 --runs 0", "Runs"),
        ("run tiny -k 2 -p 0.5 --workers 0", "workers"),
        ("run tiny -k 2 -p 0.5 --time-limit 0", "Time limit"),
        ("run empty.txt -k 2 -p 0.5", "empty"),
        ("run binary.txt -k 2 -p 0.5", "binary"),
        ("run none.json -k 1 -p 0.5", "no hyperedges"),
        ("run missing.txt -k 2 -p 0.5", "no file"),
        ("spread tiny -p 0.5 --seeds Ana,Zed", "No node is labelled “Zed”"),
        ("spread tiny -p 0.5 --seeds ,", "No seeds"),
        ("spread tiny -p nan --seeds Ana", "threshold p"),
        ("spread tiny -p 0.5 --seeds-file missing.txt", "cannot be read"),
        ("compare tiny davis -k 2 -p 0.5,0.6,0.7", "one for each"),
        ("compare tiny davis -k 2 -p 0.5:0.9:0.1", "5 values of p for 2"),
        ("compare tiny -k 5:2 -p 0.5", "must rise"),
        ("compare tiny -k 2 -p 0.5 --set ga", "METHOD.NAME=VALUE"),
        ("sweep tiny -k 2 -p 0.5 --vary colour=1,2", "no “colour” to vary"),
        ("sweep tiny -k 2 -p 0.5 --vary k=1,2 --vary p=1 --vary tau=1", "one or two"),
        ("sweep tiny -k 2 -p 0.5 --vary c1=0:4:0.01 --vary c2=0:4:0.01", "at most 1,000,000"),
        ("screen tiny -k 2 -p 0.5 --points 10", "points to sample"),
        ("reach tiny -p 0.5 --share 50", "at most 1"),
        ("resume 9", "No saved study"),
        ("import empty.txt", "not a study"),
        ("--port 99999", "cannot listen"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(hdpso, line, cause):
    code, out, err = hdpso(line)
    assert (code, out) == (2, "")
    assert cause in err


def test_a_port_in_use_gets_a_message(hdpso):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = hdpso(f"--port {taken.getsockname()[1]}")
    assert (code, "in use" in err) == (2, True)
