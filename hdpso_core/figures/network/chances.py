"""The Chances view: each node shaded by the share of all scenarios in which it is reached."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdpso_core.cascade.measuring import Measurer
from hdpso_core.cascade.trace import NEVER, Trace
from hdpso_core.figures.network.excerpt import choose_excerpt
from hdpso_core.figures.network.panel import Highlight, Panel, build_panel

# Of a hypergraph too large to draw whole, so many of the likeliest nodes are drawn for sure.
_LIKELIEST = 400


def chance_panels(traces: Sequence[Trace]) -> list[Panel]:
    """A panel for the seeds of each trace, in the layout of the Network view, with one frame."""
    hypergraph, measurer = traces[0].hypergraph, Measurer(traces[0].hypergraph, traces[0].model)
    chances = [measurer.chances(trace.seeds) for trace in traces]
    likeliest = np.argsort(np.max(chances, axis=0), kind="stable")[-_LIKELIEST:]
    excerpt = choose_excerpt(traces, likeliest.tolist())
    panels = []
    for trace, own in zip(traces, chances, strict=True):
        panel = build_panel(_seeds_alone(trace), excerpt, "Chances", Highlight())
        drawn, measured = own[excerpt.nodes], measurer.measure(trace.seeds)
        panel["nodes"]["chance"] = drawn.round(4)
        note = f"Over {measured.scenarios:,} scenarios."
        if len(excerpt.nodes) < hypergraph.node_count:
            note += (
                f" Drawn: {len(excerpt.nodes):,} of {hypergraph.node_count:,} nodes, the likeliest "
                f"among them, with {drawn.sum() / own.sum():.0%} of the mean spread."
            )
        else:
            note += f" {panel['note']}"
        panel |= {
            "active": [round(measured.spread, 1)],
            "labelOrder": np.argsort(-drawn, kind="stable"),
            "note": note.strip(),
        }
        panels.append(panel)
    return panels


def _seeds_alone(trace: Trace) -> Trace:
    """The trace before its first round."""
    return replace(
        trace,
        node_round=np.where(trace.node_round == 0, 0, NEVER),
        node_cause=np.full_like(trace.node_cause, NEVER),
        edge_round=np.full_like(trace.edge_round, NEVER),
        node_source=None,
    )
