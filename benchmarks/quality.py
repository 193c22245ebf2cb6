"""HDPSO+ against the best known spreads, at tipping points too, and what each part of it adds."""

import argparse
from functools import partial
from statistics import fmean, median
from unittest.mock import patch

import hdpso_core as hd
from benchmarks.cases import Case, case_parser, cases, print_target, repeated
from benchmarks.measuring import print_head, print_row
from hdpso_core.methods.chains import search
from hdpso_core.methods.registry import METHODS
from hdpso_core.studies.runs.searching import compile_kernels

# The least mean share of the best known over all cases, and in any one.
TARGETS = {"tipping": (0.97, 0.9), "best-known": (0.999, 0.0)}
MOST_SECONDS = 5
ABLATION = {
    "HDPSO+": {},
    "No cost searches": {"_CHANCE_OF_COST_SEARCH": -1, "_CHANCE_OF_COST_SEARCH_NEAR_A_JUMP": -1},
    "No fresh starts, and none from smaller budgets": {
        "_CHANCE_OF_EMPTY_START": 0,
        "_CHANCE_OF_SMALLER_START": 0,
    },
}


def solve(hypergraph: hd.Hypergraph, case: Case, random_seed: int) -> hd.Run:
    """One default run of HDPSO+."""
    return hd.run(hypergraph, case["k"], case["p"], "hdpso-plus", random_seed=random_seed)


def against_the_best_known(args: argparse.Namespace, suite: str) -> None:
    """Print a row for each case of a suite, and whether the goals are met."""
    columns = ["Best known", "Mean", "Share", "Runs at the best", "Median CPU time"]
    if args.rivals:
        columns.append("Next best mean")
    print_head(suite, "k", "p", *columns)
    shares, records = [], []
    times: list[float] = []
    for hypergraph, case in cases(suite, args.only):
        runs, seconds = repeated(args, partial(solve, hypergraph, case))
        mean, best = fmean(run.spread for run in runs), case["spread"]
        shares.append(mean / best)
        times += seconds
        records += [run for run in runs if run.spread > best]
        print_row(
            hypergraph.name,
            case["k"],
            case["p"],
            best,
            f"{mean:.1f}",
            f"{mean / best:.1%}",
            sum(run.spread >= best for run in runs),
            f"{median(seconds):.2f} s",
            *([next_best(hypergraph, case, args.runs)] if args.rivals else []),
        )
    print()
    overall, each = TARGETS.get(suite, TARGETS["tipping"])
    print_target(f"Mean share {fmean(shares):.2%}, of {overall:.1%}", fmean(shares) >= overall)
    if each:
        print_target(f"Lowest share {min(shares):.1%}, of {each:.0%}", min(shares) >= each)
    middle = median(times)
    print_target(f"Median {middle:.2f} s, of {MOST_SECONDS} s", middle <= MOST_SECONDS)
    for run in records:
        print(f"A new best of {run.spread} on {run.hypergraph}: {','.join(run.seeds)}")


def next_best(hypergraph: hd.Hypergraph, case: Case, runs: int) -> str:
    """The highest mean spread of any other method, with its name."""
    others = [name for name in METHODS if name not in ("hdpso-plus", "exact")]
    rows = hd.compare(hypergraph, case["k"], case["p"], others, runs=runs).summary
    return "{mean:.1f} ({method})".format(**max(rows, key=lambda row: row["mean"]))


def ablation(args: argparse.Namespace, suite: str) -> None:
    """Print what HDPSO+ reaches with each of its parts left out."""
    print_head(suite, "Mean share of the best known", "Runs at the best")
    for title, constants in ABLATION.items():
        with patch.dict(vars(search), constants):
            shares = [
                run.spread / case["spread"]
                for hypergraph, case in cases(suite, args.only)
                for run in repeated(args, partial(solve, hypergraph, case))[0]
            ]
        hits = sum(share >= 1 for share in shares)
        print_row(title, f"{fmean(shares):.1%}", f"{hits} of {len(shares)}")


def main() -> None:
    parser = case_parser(__doc__, runs=10)
    parser.add_argument("suites", nargs="*", default=list(TARGETS), help="or a CSV file like them")
    parser.add_argument("--rivals", action="store_true", help="run the other methods too")
    parser.add_argument("--ablation", action="store_true")
    args = parser.parse_args()
    compile_kernels("hdpso-plus")
    for suite in args.suites:
        (ablation if args.ablation else against_the_best_known)(args, suite)


if __name__ == "__main__":
    main()
