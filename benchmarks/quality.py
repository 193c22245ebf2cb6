"""HDPSO+ against the best known spreads and every other method, and what each part of it adds."""

import argparse
from statistics import fmean, median

import hdpso_core as hd
from benchmarks.measuring import BEST_KNOWN, data_set, print_head, print_row
from hdpso_core.methods.parameters import Value
from hdpso_core.methods.registry import METHODS

RUNS = 10
ABLATION: dict[str, tuple[str, dict[str, Value]]] = {
    "HDPSO": ("hdpso", {}),
    "HDPSO with the full fitness": ("hdpso-full", {}),
    "HDPSO+ with single nodes only (`largest_move` 1)": ("hdpso-plus", {"largest_move": 1}),
    "HDPSO+ without the velocity rule (c₁ = c₂ = 0)": ("hdpso-plus", {"c1": 0, "c2": 0}),
    "HDPSO+": ("hdpso-plus", {}),
}


def against_the_best_known() -> None:
    print_head(
        "Data set",
        "k",
        "p",
        "Best known",
        "HDPSO+ mean",
        "Runs at the best",
        "Median time",
        "Next best mean",
    )
    shares = []
    for name, k, p, best in BEST_KNOWN:
        hypergraph = data_set(name)
        runs = hd.compare(hypergraph, k, p, ["hdpso-plus"], runs=RUNS, workers=1).runs
        others = [method for method in METHODS if method != "hdpso-plus"]
        rival = max(
            hd.compare(hypergraph, k, p, others, runs=RUNS).summary, key=lambda row: row["mean"]
        )
        mean, hits = fmean(run.spread for run in runs), sum(run.spread >= best for run in runs)
        shares.append(mean / best)
        seconds = f"{median(run.seconds for run in runs):.2f} s"
        print_row(
            name,
            k,
            p,
            best,
            f"{mean:.1f}",
            hits,
            seconds,
            f"{rival['mean']:.1f} ({rival['method']})",
        )
        for run in runs:
            if run.spread > best:
                print(f"A new best of {run.spread}: {','.join(run.seeds)}")
    print(f"\nMean share of the best known: {fmean(shares):.2%}")


def ablation() -> None:
    print_head("Variant", "Mean share of the best known", "Runs at the best")
    for title, (method, values) in ABLATION.items():
        shares = [
            run.spread / best
            for name, k, p, best in BEST_KNOWN
            for run in hd.compare(
                data_set(name), k, p, [method], parameters={method: values}, runs=RUNS
            ).runs
        ]
        print_row(
            title, f"{fmean(shares):.2%}", f"{sum(share >= 1 for share in shares)} of {len(shares)}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ablation", action="store_true")
    (ablation if parser.parse_args().ablation else against_the_best_known)()
