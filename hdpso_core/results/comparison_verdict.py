"""The result of a comparison in words. "It" is always the reference method."""

from collections import Counter
from collections.abc import Mapping, Sequence

from hdpso_core.studies.runs.run import Run
from hdpso_core.studies.standings import Standing, Summary, stochastic_among
from hdpso_core.studies.statistics import LEVEL
from hdpso_core.wording import counted, listed

_FEWEST_TELLING_RUNS = 4  # Three against three cannot get below p = 0.1 without ties.


def verdict(
    runs: Sequence[Run], overall: Sequence[Standing], rows: Sequence[Summary], reference: str
) -> str:
    """Where the `reference` stands, and how its tests against the others came out."""
    if not overall or not any(row.mark for row in rows):
        return "A verdict needs a result from two methods at least."
    titles = {run.method: run.title for run in runs}
    sentences = [_standing(overall, rows, titles, reference)]
    if tests := [row for row in rows if row.tested]:
        sentences.append(_tests(tests))
    if untested := Counter(row.mark for row in rows if row.tested is False):
        level = "too close to tell" if any(row.standard_error for row in rows) else "level"
        sentences.append(
            f"In {counted(untested.total(), 'pairing')} of methods that always give the same "
            f"seeds, and so with no test, it is ahead in {untested['+']}, {level} in "
            f"{untested['=']} and behind in {untested['−']}."
        )
    random = stochastic_among(runs)
    if any(row.method in random and row.runs < _FEWEST_TELLING_RUNS for row in rows):
        sentences.append(
            f"With under {_FEWEST_TELLING_RUNS} runs, even a large gap may not show, and luck may "
            "pass for one."
        )
    return " ".join(sentences)


def _standing(
    overall: Sequence[Standing], rows: Sequence[Summary], titles: Mapping[str, str], reference: str
) -> str:
    """A sentence on the reference's mean spread. Over several settings, one on its rank too.

    There the two can disagree, as one large hypergraph can decide the mean.
    """
    means = {each.method: round(each.mean, 9) for each in overall}
    place, leaders = _place(means, reference)
    over = " over all k" if len({row.k for row in rows}) > 1 else ""
    several = len({row.setting for row in rows}) > 1
    measure = "average spread" if several else f"mean spread{over}"
    sentence = f"{titles[reference]} has the {_ordinal(place)}highest {measure}"
    sentence += f", {means[reference]:,.1f}"
    who = listed([titles[name] for name in leaders]) if leaders else ""
    if place > 1:
        sentence += f", against {max(means.values()):,.1f} for {who}"
    elif leaders:
        sentence += f", together with {who}"
    if not several:
        return f"{sentence}."
    ranks = {each.method: -each.mean_rank for each in overall}  # Negated, so that higher is better.
    place, leaders = _place(ranks, reference)
    sentence += f". Its mean rank is {-ranks[reference]:.3g}"
    if place == 1:
        return f"{sentence}, and none is better."
    who = listed([titles[name] for name in leaders])
    return f"{sentence}, against {-max(ranks.values()):.3g} for {who}."


def _place(scores: Mapping[str, float], method: str) -> tuple[int, list[str]]:
    """The method's place, from the highest score down, and the others that have the highest."""
    highest = max(scores.values())
    leaders = [name for name, score in scores.items() if score == highest and name != method]
    return 1 + sum(score > scores[method] for score in scores.values()), leaders


def _ordinal(place: int) -> str:
    """What goes before "highest": nothing for the first place, and then "2nd " and so on."""
    if place == 1:
        return ""
    if place % 100 in (11, 12, 13):
        return f"{place}th "
    ending = {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending} "


def _tests(tests: Sequence[Summary]) -> str:
    """A sentence on how many tests the reference wins and loses."""
    marks = Counter(row.mark for row in tests)
    firm = Counter(row.mark for row in tests if (row.p_holm or 0) < LEVEL)
    cases = len({(row.setting, row.k) for row in tests})
    each = f"one for each rival in each of {cases} cases" if cases > 1 else "one for each rival"
    sentence = f"Of {counted(len(tests), 'test')}, {each}, "
    sentence += f"it wins {marks['+']} and loses {marks['−']}"
    if marks["="]:
        sentence += f", with no clear difference in {marks['=']}"
    if (firm["+"], firm["−"]) != (marks["+"], marks["−"]):
        sentence += f". After Holm's adjustment, it wins {firm['+']} and loses {firm['−']}"
    return f"{sentence}."
