"""A method at revision 1 gives what it gave when it was released. The file is never made again."""

import json
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.sources.samples import SAMPLES
from tests.cases import public

ANSWERS = json.loads(Path(__file__).with_name("released_answers.json").read_text("utf-8"))


@pytest.mark.parametrize("case", ANSWERS, ids="{0[method]} on {0[hypergraph]}".format)
def test_random_seed_1_gives_the_released_answer(case, request):
    name = case["hypergraph"]
    if name in SAMPLES:
        hypergraph = hd.load(name)
    else:
        hypergraph = public(request.getfixturevalue("shared"), f"{name}.txt")
    run = hd.run(hypergraph, case["k"], case["p"], case["method"], random_seed=1)
    assert (list(run.seeds), run.revision) == (case["seeds"], 1)
    assert (run.fitness, run.evaluations) == (case["fitness"], case["evaluations"])
