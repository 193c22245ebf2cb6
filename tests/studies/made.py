"""Small studies for tests."""

from dataclasses import replace

import hdpso_core as hd
from hdpso_core.studies.arguments import resolved
from hdpso_core.studies.executing.execution import Execution
from hdpso_core.studies.executing.workers import Threads
from hdpso_core.studies.kinds.comparison import Comparison
from hdpso_core.studies.kinds.race import Race
from hdpso_core.studies.kinds.screening import Screening, sample_points
from hdpso_core.studies.kinds.sweep import Sweep
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.plan import Study

QUICK = resolved("hdpso", {"particles": 8, "generations": 4})
MARKUP = hd.Hypergraph.from_hyperedges(
    {
        "</script>": ["<b>bold</b>", "=1+1", "$\\frac$"],
        "g": ["=1+1", "![x](missing.png)", "50% & more_"],
    },
    nodes=["alone"],
    name="<i>50%_$x$ & 'y'</i>",
)


def every_kind():
    davis, tiny = hd.load("davis"), hd.load("tiny")
    methods = {"hdpso": QUICK, "hhd": {}, "random": {}}
    return {
        "race": Study.on(Race(MARKUP.name, 2, 0.5, methods, 3), MARKUP),
        "comparison": Study.on(
            Comparison({"davis": 0.7, "tiny": 0.6}, [2, 3], methods, 4, 1), davis, tiny
        ),
        "sweep": Study.on(
            Sweep("davis", 4, 0.7, "hdpso", QUICK, {"tau": [1.0, 3.0], "k": [3, 4, 5]}, 3), davis
        ),
        "curve": Study.on(Sweep("davis", 4, 0.7, "hdpso", QUICK, {"c1": [0.1, 2.0]}, 3), davis),
        "screening": Study.on(Screening("davis", 4, 0.7, QUICK, sample_points(64, 0)), davis),
        "target": Study.on(Target("davis", 0.7, 9, "exact", resolved("exact", {})), davis),
    }


def long_sweep(runs=40, **values):
    hypergraph = hd.load("les-miserables")
    plan = Sweep(
        hypergraph.name, 6, 0.7, "hdpso", resolved("hdpso", values), {"tau": [1.0, 1.5]}, runs
    )
    return Study.on(plan, hypergraph)


def finish(study, executor=None, **saved):
    execution = Execution(study, **saved)
    execution.run(executor or Threads(2))
    return execution


def timeless(runs):
    return [replace(run, seconds=0, time_history=()) for run in runs]


def outcome(execution):
    return timeless(execution.study.runs(execution.done))
