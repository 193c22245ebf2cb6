"""How good and how quick a campaign's list is, against reference lists and the usual alternatives.

`python -m benchmarks.campaigns [PART ...]` runs the parts `strict`, `loose` and `large`. All lists
of a case are measured on the same fresh scenarios. The reference is a figure from `references/`.
"""

import sys
import time
from statistics import fmean
from typing import Any

import hdpso_core as hd
from benchmarks.cases import cases, data_set
from benchmarks.measuring import in_fresh_process, peak_megabytes, print_head, print_row
from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.planning import answer_to, checked_rules, compile_campaign_kernels
from hdpso_core.campaigns.scenarios import Scenarios
from hdpso_core.campaigns.simulator import REPORTING, Simulator
from hdpso_core.campaigns.terms import FIRST_GUESSES, Terms, checked_terms
from hdpso_core.studies.executing.workers import core_count

_PARTS = ("strict", "loose", "large")
_JUDGES_SEED, _JUDGES_BLOCKS = 12345, 512
_USEFUL = 0.5
_TIMES = ("First list, s", "Half as good, s", "Whole, s", "CPU, s")


def planned(hypergraph: hd.Hypergraph, terms: Terms) -> tuple[Answer, list[float]]:
    """The answer, and the seconds that `_TIMES` names."""
    began, cpu, steps = time.perf_counter(), time.process_time(), []
    answer = answer_to(
        checked_rules(hypergraph, terms),
        workers=core_count(),
        watch=lambda step: steps.append((step.estimate, time.perf_counter() - began)),
    )
    useful = next(when for reach, when in steps if reach >= _USEFUL * answer.expected)
    return answer, [steps[0][1], useful, time.perf_counter() - began, time.process_time() - cpu]


def one_case(hypergraph: hd.Hypergraph, case: dict[str, Any]) -> tuple[float, float]:
    """Prints its row, and gives its share of the reference and its seconds."""
    p = (case["low"], case["high"])
    further = {name: case[name] for name in ("rounds", "scatter", "follow") if case.get(name)}
    terms = checked_terms(case["k"], p, decline=case["decline"], **further)
    answer, seconds = planned(hypergraph, terms)
    simulator = Simulator(checked_rules(hypergraph, terms), _JUDGES_SEED)
    judge = Scenarios(simulator, case["k"], _JUDGES_BLOCKS, REPORTING)
    plain = hd.run(hypergraph, case["k"], terms.middle, "hdpso-plus").seeds
    lists = (answer.rivals[0].seeds or (), plain, answer.seeds)
    reach = [judge.mean(hypergraph.indices_of(seeds)) for seeds in lists]
    reach.insert(-1, case["expected"])
    share = reach[-1] / case["expected"]
    print_row(
        case["file"],
        case["k"],
        "–".join(dict.fromkeys(map(str, p))),
        ", ".join(f"{name} {value}" for name, value in further.items()),
        *(f"{each:.0f}" for each in reach),
        f"{share:.1%}",
        *(f"{each:.1f}" for each in seconds),
    )
    return share, seconds[2]


def cases_of(name: str) -> None:
    """A table of the cases in one file of references."""
    lists = ("Most groups", "HDPSO+'s list", "Reference", "Campaign")
    print_head("Data", "k", "p", "Terms", *lists, "Of the reference", *_TIMES)
    shares, seconds = zip(
        *(one_case(hypergraph, case) for hypergraph, case in cases(name)), strict=True
    )
    print(f"\nMean {fmean(shares):.1%}, lowest {min(shares):.1%}, slowest {max(seconds):.1f} s.")


def large() -> list[str]:
    """MAG-10 with the page's first guesses."""
    compile_campaign_kernels()
    answer, seconds = planned(data_set("MAG-10"), checked_terms(20, **FIRST_GUESSES))
    reach = (f"{each:,.0f}" for each in (answer.rivals[0].expected, answer.expected))
    return [*reach, *(f"{each:.1f}" for each in seconds), f"{peak_megabytes():.0f}"]


def main() -> None:
    parts = [word for word in sys.argv[1:] if word in _PARTS] or _PARTS
    compile_campaign_kernels()
    if "strict" in parts:
        cases_of("campaigns")
    if "loose" in parts:
        cases_of("loose")
    if "large" in parts:
        print_head("k = 20, the page's first guesses", "Most groups", "Campaign", *_TIMES, "MB")
        print_row("MAG-10", *in_fresh_process(large))


if __name__ == "__main__":
    main()
