"""The result of a race in words. It leads with HDPSO, wherever that took part."""

from collections.abc import Sequence

from hdpso_core.figures.theme import nodes_text
from hdpso_core.studies.kinds.race import proof_of, ranking
from hdpso_core.studies.runs import Run
from hdpso_core.wording import listed

# They are told after the baselines: two improve on HDPSO, and the third proves an optimum.
_NOT_BASELINES = ("hdpso-plus", "hdpso-full", "exact")


def verdict(runs: Sequence[Run], nodes: int) -> str:
    """How each method's best run did on a hypergraph of so many `nodes`, and what is proven."""
    ranked = ranking(runs)
    if any(run.method == "hdpso" for run in ranked):
        sentences = _from_hdpso(ranked, nodes)
    else:
        sentences = [_from_the_winner(ranked, nodes)]
    best = ranked[0].spread
    proof = proof_of(best, runs)
    # With HDPSO first, the figure that was named last need not be the best one.
    subject = "That" if len(sentences) == 1 and _leader(ranked).spread == best else f"{best:,}"
    if proof and proof.proven:
        sentences.append(f"{subject} is proven optimal.")
    elif proof:
        sentences.append(f"The imported file calls {best:,} optimal, which was not checked here.")
    elif cut := [run.title for run in ranked if run.ended != "finished"]:
        sentences.append(f"{listed(cut)} {'was' if len(cut) == 1 else 'were'} cut short.")
    return " ".join(sentences)


def _leader(ranked: Sequence[Run]) -> Run:
    return next((run for run in ranked if run.method == "hdpso"), ranked[0])


def _from_hdpso(ranked: Sequence[Run], nodes: int) -> list[str]:
    own = _leader(ranked)
    baselines = [run for run in ranked if run is not own and run.method not in _NOT_BASELINES]
    opening = f"HDPSO reaches {nodes_text(own.spread)} of {nodes:,} nodes"
    if baselines:
        best = [run for run in baselines if run.spread == baselines[0].spread]
        rival = _titles(best)
        if len(best) < len(baselines):
            rival = f"its best {'baseline' if len(best) == 1 else 'baselines'}, {rival}"
        opening += f", {_gap(own, best[0])} {rival}"
        if own.spread != best[0].spread:
            opening += f" ({nodes_text(best[0].spread)})"
    others = [run for run in ranked if run.method in _NOT_BASELINES]
    return [f"{opening}.", *map(_about_another, others)]


def _about_another(run: Run) -> str:
    origin = ", which is not from the paper," if run.method == "hdpso-plus" else ""
    return f"{run.title}{origin} reaches {nodes_text(run.spread)}."


def _gap(own: Run, rival: Run) -> str:
    if own.spread == rival.spread:
        return "as many as"
    direction = "more" if own.spread > rival.spread else "fewer"
    return f"{nodes_text(abs(own.spread - rival.spread))} {direction} than"


def _from_the_winner(ranked: Sequence[Run], nodes: int) -> str:
    top = ranked[0]
    winners = [run for run in ranked if run.spread == top.spread]
    reach = f"{nodes_text(top.spread)} of {nodes:,} nodes"
    if len(ranked) == 1:
        return f"{top.title} reaches {reach}."
    if len(winners) == len(ranked):
        return f"All {len(ranked)} methods tie: each reaches {reach}."
    second = ranked[len(winners)]
    behind = [run for run in ranked if run.spread == second.spread]
    won = "wins" if len(winners) == 1 else "tie for first"
    return f"{_titles(winners)} {won}, reaching {reach}: {_gap(top, second)} {_titles(behind)}."


def _titles(runs: Sequence[Run]) -> str:
    return listed([run.title for run in runs])
