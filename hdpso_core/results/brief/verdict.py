"""A campaign's answer in sentences: whom to ask, how that compares, and what may happen."""

from math import hypot

from hdpso_core.campaigns.answer import AS_WELL, MOST_GROUPS, OWN, RANDOM, Answer, Person, Rival
from hdpso_core.campaigns.terms import Terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief import outlook
from hdpso_core.results.brief.amounts import chance, gain, number, rival_title, some
from hdpso_core.results.brief.words import about, clipped, few_of, stand_ins
from hdpso_core.wording import people

_TIMES = {3: "three", 4: "four", 5: "five", 6: "six", 7: "seven", 8: "eight", 9: "nine", 10: "ten"}
_SMALL_RATIOS = {2: "twice", 2.5: "two and a half times"}
_NEARLY_TWICE = 1.9  # A smaller ratio is given in per cent.
_ROUNDED_FROM = 20  # From so many per cent up, they are rounded to tens.
# A list relies on one person who is worth this share of its gain, and more than just themselves.
_RELIES_ON_ONE, _LEAST_WORTH_NAMED = 0.25, 2
_MOST_SPARED = 6  # Names in one sentence.
_LAST_DIGIT = 1e-6  # An answer's figures are rounded to this.
_LEAST_GAP_SHOWN = 0.05  # People. A smaller one would be printed as 0.


def headline(answer: Answer, terms: Terms) -> str:
    """Whom to ask, and how that compares with asking those who are in most groups."""
    sentences = [_fewer_would_do(answer)] if answer.shorter else []
    if terms.after_wave:
        sentences.append(f"{answer.joined:,} {'has' if answer.joined == 1 else 'have'} joined.")
        sentences.append(_gain_after_wave(answer, terms))
    else:
        sentences.append(_reach_of_first_wave(answer, terms))
    if answer.all_or_nothing and answer.all_or_nothing[0].chance > outlook.EVEN_ODDS:
        sentences.append("That is on average: more likely than not, it stalls.")
    return " ".join(sentences)


def _reach_of_first_wave(answer: Answer, terms: Terms) -> str:
    reach = number(answer.expected, answer) if terms.certain else some(answer.expected, answer)
    of_all = f"of {answer.audience:,}{' who count' if terms.audience else ''}{_by_when(terms)}"
    if not answer.seeds:
        return f"Ask nobody. Expect {reach} {of_all} as it is, and no list found adds to that."
    if not (rival := answer.rival(MOST_GROUPS)):
        return f"{_whom(answer, terms)}. Expect to reach {reach} {of_all}."
    they = "They reach" if len(answer.seeds) > 1 else "That reaches"
    return (
        f"{_whom(answer, terms)}. {they} {_comparison(answer, rival)} {rival_title(rival)}: "
        f"{reach} against {number(rival.expected, answer)}, {of_all}."
    )


def _gain_after_wave(answer: Answer, terms: Terms) -> str:
    if not answer.seeds:
        return "Ask nobody: no list was found that adds anyone who counts."
    more = f"about {number(answer.expected, answer)} more{_by_when(terms)}"
    text = f"{_whom(answer, terms)}, and expect {more}."
    if rival := answer.rival(MOST_GROUPS):
        text += f" That is {_comparison(answer, rival)} {rival_title(rival)} would add: "
        text += f"some {number(rival.expected, answer)}."
    return text


def _by_when(terms: Terms) -> str:
    return "" if terms.rounds is None else f" by round {terms.rounds:,}"


def _whom(answer: Answer, terms: Terms) -> str:
    count = len(answer.seeds)
    ask = f"Ask these {count:,}" if count > 1 else "Ask this one person"
    if terms.seeds:
        ask = f"Your list has {people(count)}"
    if terms.cost:
        ask += f", at a cost of {answer.cost:,.10g}"
        if terms.budget is not None:
            ask += f" out of {terms.budget:,.10g}"
    return f"{ask} (more would add nothing)" if answer.unused else ask


def _fewer_would_do(answer: Answer) -> str:
    assert answer.shorter is not None
    if not answer.shorter.seeds:
        return "Asking nobody does about as well as this list."
    count, in_all = len(answer.shorter.seeds), len(answer.seeds)
    return f"A shorter list does about as well: {count:,} of these {in_all:,} would be enough."


def who_can_be_spared(answer: Answer) -> str:
    """A sentence on whom the shorter list does without, if there is one."""
    if not (answer.shorter and answer.shorter.seeds):
        return ""
    kept = set(answer.shorter.seeds)
    spare = [clipped(person.name) for person in answer.people if person.label not in kept]
    return f"The shorter list does without {few_of(spare, _MOST_SPARED)}."


def _lead(answer: Answer, rival: Rival) -> float:
    """How many more the list reaches than the rival, or 0 if they do about as well."""
    lead = answer.expected - rival.expected
    error = 2 * hypot(answer.standard_error, rival.standard_error)
    slight = (1 - AS_WELL) * (answer.expected - answer.joined)
    return lead if abs(lead) > max(error, slight, _LAST_DIGIT) else 0.0


def _comparison(answer: Answer, rival: Rival) -> str:
    """Such as "about four times as many as". After a wave, it compares what the two add."""
    lead = _lead(answer, rival)
    ours, theirs = gain(answer.expected, answer), gain(rival.expected, answer)
    if not lead or ours == theirs:
        return "about as many as"
    if lead < 0:
        return "fewer than"
    if theirs < 1:
        return "more than"
    # Rounding must not flatter, so the ratio is no more than the exact one.
    ratio = min(ours / theirs, 1 + lead / (rival.expected - answer.joined))
    if ratio < _NEARLY_TWICE:
        more = round(100 * (ratio - 1))
        if more >= _ROUNDED_FROM:
            more = round(more, -1)
        return f"about {max(1, more)}% more than"
    nearest_half, times = round(2 * ratio) / 2, round(ratio)
    if nearest_half in _SMALL_RATIOS:
        return f"about {_SMALL_RATIOS[nearest_half]} as many as"
    return f"about {_TIMES.get(times, times)} times as many as"


def other_rivals(answer: Answer) -> list[str]:
    """Sentences on the user's own list and on random people. They say if either does as well."""
    sentences = []
    for rival in filter(None, (answer.rival(OWN), answer.rival(RANDOM))):
        sentence = f"{rival_title(rival).capitalize()} would reach {some(rival.expected, answer)}"
        if (lead := _lead(answer, rival)) < 0:
            sentence += ", which is better"
        elif not lead and rival.name == RANDOM:
            sentence += ", which is as good: it hardly matters whom you ask"
        elif not lead:
            sentence += ", which is as good"
        sentences.append(f"{sentence}.")
    return sentences if answer.seeds else []


def what_may_happen(answer: Answer, terms: Terms) -> list[str]:
    """The two ways that it can end, or else its usual range, and whom it relies on."""
    if terms.certain:
        return ["This allows for no doubt: everyone says yes, and the share is known exactly."]
    if answer.all_or_nothing:
        stall, success = answer.all_or_nothing
        sentences = [
            f"It is all or nothing. Either it takes off and reaches {some(success.reach, answer)} "
            f"({chance(success.chance)} chance), or it stalls at {some(stall.reach, answer)} "
            f"({chance(stall.chance)})."
        ]
        if (rival := answer.rival(MOST_GROUPS)) and rival.takes_off is not None:
            sentences.append(
                f"With {rival_title(rival)}, that first chance is {chance(rival.takes_off)}."
            )
    else:
        ends = dict.fromkeys(number(reach, answer) for reach in (answer.low, answer.high))
        more = " more" if answer.learned else ""
        often = "Eight times in ten" if len(ends) > 1 else "At least eight times in ten"
        sentences = [f"{often}, it reaches {' to '.join(ends)}{more}."]
    first = next((person for person in answer.people if not person.confirmed), None)
    much = max(_LEAST_WORTH_NAMED, _RELIES_ON_ONE * (answer.expected - answer.joined))
    if first and first.worth and first.worth >= much:
        left = some(answer.expected - first.worth, answer)
        sentences.append(f"Without {clipped(first.name)} or a stand-in, expect {left}.")
    return sentences


def after_headline(answer: Answer, terms: Terms) -> list[str]:
    """The sentences that follow the headline, the most important first."""
    sentences = outlook.if_the_wave_does_not_fit(answer) + what_may_happen(answer, terms)
    sentences += outlook.if_little_spreads(answer, terms) or outlook.for_even_odds(answer, terms)
    rival = answer.rival(MOST_GROUPS)
    is_bound = terms.quota or terms.include or terms.confirmed
    if rival and is_bound and _lead(answer, rival) < 0:
        sentences.append("Unlike this list, those in most groups may not meet all of your terms.")
    sentences += other_rivals(answer)
    if agreed := sum(person.confirmed for person in answer.people):
        sentences.append(
            f"Of those on the list, {agreed:,} {'has' if agreed == 1 else 'have'} said yes."
        )
    return sentences


def whole_answer(answer: Answer, terms: Terms) -> list[str]:
    """The comparison first, then what may happen, what a wave taught, and where the list fails."""
    return [
        headline(answer, terms),
        *after_headline(answer, terms),
        *outlook.what_was_learned(answer),
        *outlook.where_it_fails(answer, terms),
    ]


def with_stand_ins(person: Person, answer: Answer, hypergraph: Hypergraph) -> list[str]:
    """Each stand-in, and what the swap would do. A gap within the error is called none."""
    sentences = []
    for name, reach in stand_ins(person, hypergraph):
        gap = reach - answer.expected
        if abs(gap) <= max(2 * answer.standard_error, _LEAST_GAP_SHOWN):
            sentences.append(f"{name}: as good")
        else:
            sentences.append(f"{name}: {about(abs(gap))} {'more' if gap > 0 else 'fewer'}")
    return sentences


def other_lists(answer: Answer, terms: Terms) -> str:
    """A sentence that other lists may be as good, so that nobody takes this one for a ranking."""
    if terms.seeds:
        return ""
    if answer.proven_optimal:
        return "No list that the terms allow does better, though others may be as good."
    return "This is the best list found. Other lists, with other people, may be as good or better."


def basis(answer: Answer) -> str:
    """Sentences on where the numbers come from, and on what "reach" and "most groups" mean."""
    cases = "every case" if answer.exact else f"{answer.scenarios:,} simulated campaigns"
    return (
        f"The numbers come from {cases} on the groups in the file. Reach counts all who join, "
        "those asked included. Those in most groups are the obvious choice: the people who belong "
        "to the largest number of groups."
    )


def precision(answer: Answer) -> str:
    """For the analyst: how well the mean was measured, within the model."""
    if answer.exact:
        return "Within the model, the figures are exact."
    error = max(0.1, 2 * answer.standard_error)
    return (
        "The simulated campaigns played no part in choosing the list. Within the model, their "
        f"average of {about(answer.expected)} is good to ±{error:,.1f}."
    )
