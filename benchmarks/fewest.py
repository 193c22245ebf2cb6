"""The fewest seeds for a share against the references, and HDPSO+ at a k in the thousands."""

from functools import partial
from statistics import fmean

import hdpso_core as hd
from benchmarks.cases import Case, case_parser, cases, print_target, repeated
from benchmarks.measuring import print_head, print_row, timed
from hdpso_core.cascade.full import new_cascade
from hdpso_core.methods.stop import Stop
from hdpso_core.studies.kinds.target import Target
from hdpso_core.studies.runs.searching import compile_kernels

FIRST_SECONDS, LAST_SECONDS, LARGE_K = 3, 20, 2000


def fewest(hypergraph: hd.Hypergraph, case: Case, random_seed: int) -> hd.Run:
    """The one run of `reach`, on this thread, so that its processor time can be read."""
    study = Target.checked(
        hypergraph, case["p"], "hdpso-plus", {}, nodes=case["nodes"], random_seed=random_seed
    )
    return study.perform(study.plan.settings()[0], Stop())


def main() -> None:
    parser = case_parser(__doc__, runs=10)
    parser.add_argument("suite", nargs="?", default="fewest", help="or a CSV file like it")
    parser.add_argument("--large-k", action="store_true", help="HDPSO+ against greedy instead")
    args = parser.parse_args()
    compile_kernels("hdpso-plus")
    if args.large_k:
        return against_greedy(
            [h for h, _ in cases(args.suite, args.only) if h.node_count > 10 * LARGE_K]
        )
    columns = ("First answer", "Mean", "Worst", "First after", "Last after", "CPU time")
    print_head("Data set", "p", "Nodes to reach", "Reference", *columns)
    near = early = done = True
    for hypergraph, case in cases(args.suite, args.only):
        wiring = timed(new_cascade, hypergraph, case["p"])[0]
        runs, seconds = repeated(args, partial(fewest, hypergraph, case))
        first, last = (wiring + max(run.time_history[at] for run in runs) for at in (0, -1))
        worst = max(run.k for run in runs)
        near &= worst <= max(1.02 * case["k"], case["k"] + 1)
        early, done = early and first <= FIRST_SECONDS, done and last <= LAST_SECONDS
        print_row(
            hypergraph.name,
            case["p"],
            f"{case['nodes']:,}",
            f"{case['k']:,}",
            f"{max(run.details['k_history'][0] for run in runs):,}",
            f"{fmean(run.k for run in runs):,.1f}",
            f"{worst:,}",
            f"{first:.2f} s",
            f"{last:.1f} s",
            f"{max(seconds):.1f} s",
        )
    print()
    print_target("Every run within 2%, or one seed, of the reference", near)
    print_target(f"Every first answer within {FIRST_SECONDS} s", early)
    print_target(f"Every last answer within {LAST_SECONDS} s", done)


def against_greedy(large: list[hd.Hypergraph]) -> None:
    """HDPSO+ beside HCI2 and Greedy, at a k in the thousands."""
    methods = ("hci2", "greedy", "hdpso-plus")
    print_head("Data set", "k", "p", *methods)
    ahead = True
    for hypergraph in [*large, hd.generate("uf", 100_000, 40_000, size=2, whole=True)]:
        runs = [hd.run(hypergraph, LARGE_K, 0.5, method) for method in methods]
        ahead &= runs[-1].spread == max(run.spread for run in runs)
        cells = (f"{run.spread:,} in {run.seconds:.1f} s" for run in runs)
        print_row(hypergraph.name, f"{LARGE_K:,}", 0.5, *cells)
    print()
    print_target("HDPSO+ trails neither", ahead)


if __name__ == "__main__":
    main()
