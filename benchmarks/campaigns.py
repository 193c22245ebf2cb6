"""How good and how quick a campaign's list is, against reference lists and HDPSO+'s plain one.

`python -m benchmarks.campaigns FOLDER` reads `expected/campaigns.json` there, and the files that it
names. All three lists of a case are measured on the same fresh scenarios.
"""

import json
import sys
import time
import warnings
from pathlib import Path
from statistics import fmean
from typing import Any

import hdpso_core as hd
from benchmarks.measuring import in_fresh_process, peak_megabytes, print_head, print_row
from hdpso_core.campaigns.answer import Answer, answer_to, checked_rules, compile_campaign_kernels
from hdpso_core.campaigns.scenarios import REPORTING, Model, Scenarios
from hdpso_core.campaigns.terms import Terms, checked_terms
from hdpso_core.studies.workers import core_count

_JUDGES_SEED, _JUDGES_BLOCKS = 12345, 512
_USEFUL = 0.5


def load(folder: Path, name: str) -> hd.Hypergraph:
    with warnings.catch_warnings(action="ignore"):
        return hd.load(next(folder.rglob(name)))


def planned(hypergraph: hd.Hypergraph, terms: Terms) -> tuple[Answer, float, float]:
    """The answer, the seconds until a list was half as good, and the seconds in all."""
    began, steps = time.perf_counter(), []
    answer = answer_to(
        checked_rules(hypergraph, terms),
        workers=core_count(),
        watch=lambda step: steps.append((step.estimate, time.perf_counter() - began)),
    )
    useful = next(when for reach, when in steps if reach >= _USEFUL * answer.expected)
    return answer, useful, time.perf_counter() - began


def one_case(folder: Path, case: dict[str, Any]) -> tuple[float, float]:
    hypergraph = load(folder, case["file"])
    p = (case["low"], case["high"])
    terms = checked_terms(case["k"], p, decline=case["decline"], rounds=case["rounds"])
    answer, useful, seconds = planned(hypergraph, terms)
    model = Model(checked_rules(hypergraph, terms), _JUDGES_SEED)
    judge = Scenarios(model, case["k"], _JUDGES_BLOCKS, REPORTING)
    plain = hd.run(hypergraph, case["k"], terms.middle, "hdpso-plus").seeds
    ours, reference, paper = (
        judge.mean(hypergraph.indices_of(seeds)) for seeds in (answer.seeds, case["seeds"], plain)
    )
    print_row(
        *(case["file"], case["k"], "–".join(dict.fromkeys(map(str, p))), case["decline"]),
        *(case["rounds"] or "", f"{paper:.0f}", f"{reference:.0f}", f"{ours:.0f}"),
        *(f"{ours / reference:.1%}", f"{useful:.1f}", f"{seconds:.1f}"),
    )
    return ours / reference, seconds


def large(folder: Path) -> list[str]:
    compile_campaign_kernels()
    hypergraph, terms = load(folder, "MAG-10.txt"), checked_terms(20, (0.45, 0.55), decline=0.1)
    answer, useful, seconds = planned(hypergraph, terms)
    megabytes = peak_megabytes()
    plain = hypergraph.indices_of(hd.run(hypergraph, 20, terms.middle, "hdpso-plus").seeds)
    judge = Scenarios(Model(checked_rules(hypergraph, terms), _JUDGES_SEED), 20, 64, REPORTING)
    reaches = (judge.mean(seeds) for seeds in (plain, hypergraph.indices_of(answer.seeds)))
    return [*(f"{x:,.0f}" for x in reaches), f"{useful:.1f}", f"{seconds:.1f}", f"{megabytes:.0f}"]


def main() -> None:
    folder = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared")
    compile_campaign_kernels()
    times = ("Half as good, s", "Whole, s")
    print_head(
        *("Data", "k", "p", "Decline", "Rounds", "HDPSO+'s list", "Reference", "Campaign"),
        *("Of the reference", *times),
    )
    cases = json.loads((folder / "expected/campaigns.json").read_text())
    ratios, seconds = zip(*(one_case(folder, case) for case in cases), strict=True)
    print(f"\nMean {fmean(ratios):.1%}, lowest {min(ratios):.1%}, slowest {max(seconds):.1f} s.")
    print_head("k = 20, p = 0.45–0.55, decline 0.1", "HDPSO+'s list", "Campaign", *times, "MB")
    print_row("MAG-10", *in_fresh_process(large, folder))


if __name__ == "__main__":
    main()
