"""The result of a race in words. It leads with HDPSO, wherever that took part."""

from collections.abc import Sequence

from hdpso_core.studies.kinds.race import proof_of, ranking
from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import too_close
from hdpso_core.wording import listed, spread_text

# They are mentioned after the baselines: two improve on HDPSO, and the third proves an optimum.
_NOT_BASELINES = ("hdpso-plus", "hdpso-full", "exact")


def verdict(runs: Sequence[Run], nodes: int) -> str:
    """How each method's best run did on a hypergraph of so many `nodes`, and what is proven."""
    ranked = ranking(runs)
    leader = next((run for run in ranked if run.method == "hdpso"), ranked[0])
    if leader.method == "hdpso":
        sentences = _from_hdpso(leader, ranked, nodes)
    else:
        sentences = [_from_the_winner(ranked, nodes)]
    best, proof = spread_text(ranked[0].spread), proof_of(ranked[0].spread, runs)
    if proof and not proof.proven:
        sentences.append(f"The imported file calls {best} optimal, which was not checked here.")
    elif proof and len(sentences) == 1 and leader.spread == proof.spread:
        sentences.append("That is proven optimal.")
    elif proof:
        sentences.append(f"A spread of {best} is proven optimal.")
    elif cut := [run.title for run in ranked if run.ended != "finished"]:
        sentences.append(f"{listed(cut)} {'was' if len(cut) == 1 else 'were'} cut short.")
    return " ".join(sentences)


def _from_hdpso(own: Run, ranked: Sequence[Run], nodes: int) -> list[str]:
    baselines = [run for run in ranked if run is not own and run.method not in _NOT_BASELINES]
    opening = f"HDPSO reaches {_reach(own, nodes)}"
    if baselines:
        best = [run for run in baselines if run.spread == baselines[0].spread]
        rival = _titles(best)
        if len(best) < len(baselines):
            rival = f"its best {'baseline' if len(best) == 1 else 'baselines'}, {rival}"
        opening += f", {_gap(own, best[0])} {rival}"
        if own.spread != best[0].spread:
            opening += f" ({spread_text(best[0].spread)})"
    others = [_about_another(run, own) for run in ranked if run.method in _NOT_BASELINES]
    return [f"{opening}.", *others]


def _about_another(run: Run, hdpso: Run) -> str:
    origin = ", which is not from the paper," if run.method == "hdpso-plus" else ""
    sentence = f"{run.title}{origin} reaches {spread_text(run.spread)}"
    if run.spread != hdpso.spread and too_close([run], [hdpso]):
        sentence += ", too close to tell from HDPSO"
    return f"{sentence}."


def _gap(own: Run, rival: Run) -> str:
    if own.spread == rival.spread:
        return "as many as"
    if too_close([own], [rival]):
        return "too close to tell from"
    direction = "more" if own.spread > rival.spread else "fewer"
    return f"{spread_text(abs(own.spread - rival.spread))} {direction} than"


def _from_the_winner(ranked: Sequence[Run], nodes: int) -> str:
    top, reach = ranked[0], _reach(ranked[0], nodes)
    winners = [run for run in ranked if too_close([run], [top])]
    if len(ranked) == 1:
        return f"{top.title} reaches {reach}."
    if close := [run for run in winners if run.spread != top.spread]:
        return f"{top.title} reaches {reach}, too close to tell from {_titles(close)}."
    if len(winners) == len(ranked):
        return f"All {len(ranked)} methods tie: each reaches {reach}."
    second = ranked[len(winners)]
    behind = [run for run in ranked if run.spread == second.spread]
    won = "wins" if len(winners) == 1 else "tie for first"
    return f"{_titles(winners)} {won}, reaching {reach}: {_gap(top, second)} {_titles(behind)}."


def _reach(run: Run, nodes: int) -> str:
    reach = f"{spread_text(run.spread)} of {nodes:,} nodes"
    return reach if run.standard_error is None else f"{reach} on average"


def _titles(runs: Sequence[Run]) -> str:
    return listed([run.title for run in runs])
