"""What `exact` proves on real data, and how far it gets with the best known spreads."""

from functools import partial

import hdpso_core as hd
from benchmarks.cases import Case, case_parser, cases, print_target, repeated
from benchmarks.measuring import print_head, print_row
from hdpso_core.methods.exact import ExactParameters
from hdpso_core.studies.runs.searching import compile_kernels

MOST_SECONDS = 10


def prove(hypergraph: hd.Hypergraph, case: Case, effort: float, _: int) -> hd.Run:
    return hd.run(hypergraph, case["k"], case["p"], "exact", effort=effort)


def main() -> None:
    parser = case_parser(__doc__, runs=1)
    parser.add_argument("suite", nargs="?", default="proven", help="or best-known, or a CSV file")
    parser.add_argument("--effort", type=float, default=ExactParameters().effort)
    args = parser.parse_args()
    for name in ("hdpso-plus", "exact"):
        compile_kernels(name)
    print_head("Data set", "k", "p", "Reference", "Spread", "Proven", "CPU time")
    met = True
    for hypergraph, case in cases(args.suite, args.only):
        (run, *_), seconds = repeated(args, partial(prove, hypergraph, case, args.effort))
        met &= run.proven and run.spread == case["spread"] and max(seconds) <= MOST_SECONDS
        print_row(
            hypergraph.name,
            run.k,
            run.p,
            case["spread"],
            run.spread,
            "yes" if run.proven else "no",
            f"{max(seconds):.2f} s",
        )
    if args.suite != "best-known":
        print()
        print_target(f"Each proven within {MOST_SECONDS} s", met)


if __name__ == "__main__":
    main()
