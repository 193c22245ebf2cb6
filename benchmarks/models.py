"""The searches under other models, beside published figures: `python -m benchmarks.models`.

Name some of `sicp`, `node-share`, `ic` and `large` to run only those. `ic` needs the extra
`benchmark`. Times are of the processor, for one run with default settings.
"""

import argparse
import array
import time
from collections.abc import Sequence
from functools import partial
from statistics import fmean

import numpy as np

import hdpso_core as hd
from benchmarks.cases import case_parser, cases, data_set, print_target, table
from benchmarks.measuring import best_time, in_fresh_process, peak_megabytes, print_head, print_row
from hdpso_core.cascade.models.model import Model
from hdpso_core.cascade.vectors import LANES

SICP_BASELINES = ("hhd", "np", "hsdp", "hadp")
# 20,032 scenarios, which neither a search nor a reported spread has used.
JUDGES_BLOCKS = range(2**20, 2**20 + 313)
LARGE_MODELS = (
    hd.Threshold(0.5),
    hd.Threshold(0.5, scatter=0.1, follow=0.8),
    hd.Threshold(0.5, node_share=0.3),
    hd.Sicp(),
    hd.IndependentCascade(),
)


def judged(hypergraph: hd.Hypergraph, model: Model, labels: Sequence[str]) -> tuple[float, float]:
    """The mean spread and its standard error."""
    seeds, scenarios = hypergraph.indices_of(labels), len(JUDGES_BLOCKS) * LANES
    ends = np.array([len(seeds)], dtype=np.int32)
    mean, square = model.simulator(hypergraph).add_up(seeds, ends, JUDGES_BLOCKS)[0] / scenarios
    return mean, ((square - mean**2) / scenarios) ** 0.5


def sicp(args: argparse.Namespace) -> None:
    """The baselines and HDPSO+ under SICP, beside the published spreads."""
    published = {row["file"]: row for row in table("published-sicp")}
    baselines = (f"{name} (published)" for name in SICP_BASELINES)
    print_head("k = 25", *baselines, "Best published", "Reference", "HDPSO+", "Seconds")
    gaps, leads, shares, times = [], [], [], []
    for hypergraph, case in cases("sicp", args.only):
        model, row, cells = hd.Sicp(case["beta"], case["steps"]), published[case["file"]], []
        for name in SICP_BASELINES:
            mean = judged(hypergraph, model, hd.run(hypergraph, 25, model, name).seeds)[0]
            gaps.append(abs(mean - float(row[name])))
            cells.append(f"{mean:.1f} ({row[name]})")
        hd.run(hd.load("tiny"), 2, model, "hdpso-plus")
        began = time.process_time()
        seeds = hd.run(hypergraph, case["k"], model, "hdpso-plus").seeds
        times.append(time.process_time() - began)
        ours = judged(hypergraph, model, seeds)[0]
        leads.append(ours - float(row["best"]))
        shares.append(ours / case["spread"])
        print_row(
            hypergraph.name, *cells, row["best"], case["spread"], f"{ours:.1f}", f"{times[-1]:.1f}"
        )
    print_target(f"The baselines are within 3 nodes: {max(gaps):.1f}", max(gaps) <= 3)
    print_target(f"HDPSO+ is above the best published: by {min(leads):.1f} or more", min(leads) > 0)
    print_target(f"HDPSO+ has 99.5% of the reference: {min(shares):.1%}", min(shares) >= 0.995)
    print_target(f"A run takes 10 s at most: {max(times):.1f}", max(times) <= 10)


def node_share(args: argparse.Namespace) -> None:
    """The fewest seeds that activate every node, with thresholds on nodes."""
    references = {(case["file"], case["node_share"]): case["k"] for case in table("node-share")}
    rows = cases("published-node-share", args.only)
    shares = [column for column in rows[0][1] if column != "file"]
    print_head("Seeds for every node (published)", *shares)
    hd.reach(hd.load("tiny"), hd.Threshold(0.5, node_share=0.5), share=1)
    excess, ratios, times = [], [], []
    for hypergraph, row in rows:
        cells = []
        for share in shares:
            began = time.process_time()
            found = hd.reach(hypergraph, hd.Threshold(0.5, node_share=float(share)), share=1)
            times.append(time.process_time() - began)
            k = found.summary[0]["k"]
            excess.append(k - int(row[share]))
            if reference := references.get((row["file"], float(share))):
                ratios.append(k / reference)
            cells.append(f"{k} ({row[share]})")
        print_row(hypergraph.name, *cells)
    fewer = sum(each < 0 for each in excess)
    print_target(f"Never more than published: fewer in {fewer} of {len(excess)}", max(excess) <= 0)
    print_target(f"At most 102% of the reference: {fmean(ratios):.1%}", fmean(ratios) <= 1.02)
    print_target(f"A case takes 15 s at most: {max(times):.1f}", max(times) <= 15)


def ic(args: argparse.Namespace) -> None:
    """The independent cascade beside CyNetDiff's, on the graph of nodes and hyperedges."""
    from cynetdiff.models import IndependentCascadeModel

    print_head("20 seeds by HHD", "CyNetDiff's mean", "Ours", "Its µs a scenario", "Ours", "Ratio")
    model, scenarios = hd.IndependentCascade(), len(JUDGES_BLOCKS) * LANES
    ratios, errors = [], []
    for h, _ in cases("sicp", args.only):
        starts = np.concatenate((h.node_start[:-1], h.membership_count + h.edge_start[:-1]))
        links = np.concatenate((h.node_count + h.node_edges, h.edge_nodes))
        chances = np.repeat([model.fire, model.follow], h.membership_count)
        peer = IndependentCascadeModel(
            array.array("I", starts.tolist()),
            array.array("I", links.tolist()),
            activation_probs=array.array("f", chances.tolist()),
            payoffs=array.array("f", [1] * h.node_count + [0] * h.hyperedge_count),
            rng=0,
        )
        labels = hd.run(h, 20, model, "hhd").seeds
        theirs = partial(peer.compute_marginal_gains, h.indices_of(labels).tolist(), [], scenarios)
        ours = partial(judged, h, model, labels)
        their_mean, (mean, error) = theirs()[0], ours()
        slow, fast = (best_time(each, repeats=3) / scenarios * 1e6 for each in (theirs, ours))
        ratios.append(slow / fast)
        errors.append(abs(their_mean - mean) / (error * 2**0.5))
        means = (f"{their_mean:.1f}", f"{mean:.1f} ± {error:.1f}")
        print_row(h.name, *means, f"{slow:.1f}", f"{fast:.1f}", f"{slow / fast:.1f}")
    print_target(f"The means agree: within {max(errors):.1f} standard errors", max(errors) < 4)
    print_target(f"At least 3 times as fast: {min(ratios):.1f}", min(ratios) >= 3)


def one_large(model: Model) -> tuple[float, float, float, float]:
    """The spreads of HHD and HDPSO+ on MAG-10, and the seconds and megabytes of HDPSO+."""
    hypergraph = data_set("MAG-10")
    hd.run(hd.load("tiny"), 2, model, "hdpso-plus")
    began = time.process_time()
    ours = hd.run(hypergraph, 20, model, "hdpso-plus").spread
    seconds = time.process_time() - began
    return hd.run(hypergraph, 20, model, "hhd").spread, ours, seconds, peak_megabytes()


def large(args: argparse.Namespace) -> None:
    """HDPSO+ on MAG-10 under each model."""
    print_head("MAG-10, k = 20", "HHD", "HDPSO+", "Seconds", "MB")
    met = True
    for model in LARGE_MODELS:
        hhd, ours, seconds, megabytes = in_fresh_process(one_large, model)
        print_row(model.phrase, f"{hhd:,.0f}", f"{ours:,.0f}", f"{seconds:.1f}", f"{megabytes:.0f}")
        met &= seconds <= 60 and megabytes <= 2000
    print_target("Each takes at most a minute and 2 GB", met)


def main() -> None:
    parts = {"sicp": sicp, "node-share": node_share, "ic": ic, "large": large}
    parser = case_parser(__doc__, runs=1)
    parser.add_argument("parts", nargs="*", default=list(parts))
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args)


if __name__ == "__main__":
    main()
