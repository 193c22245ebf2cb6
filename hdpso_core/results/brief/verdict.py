"""A campaign's answer in sentences: how the list compares, what may happen, and where it fails."""

from math import floor, hypot, log10

from hdpso_core.campaigns.answer import MOST_GROUPS, OWN, RANDOM, Answer, AtP, Rival, Size
from hdpso_core.campaigns.curve import jump_in
from hdpso_core.campaigns.terms import Terms
from hdpso_core.results.brief.words import about, clipped, people, percent, percents
from hdpso_core.wording import listed

_TIMES = {2: "twice", 3: "three times", 4: "four times", 5: "five times", 6: "six times"}
_AS_WELL = 0.98  # A list with this share of another's gain does about as well.
_NEAR_THE_BEST = 0.93
_CLEARLY_MORE = 1.5
_LITTLE = 2  # Little spreads if each one asked brings in fewer than so many, themselves included.
_NARROW = 10  # People. A reach that varies by less is given to the nearest person.
_RELIES_ON_ONE = 0.25  # The share of the gain that one person must be worth, to be named for it.
_WIDE_RANGE_OF_P = 0.3


def rounded(reach: float, answer: Answer) -> str:
    """To what the doubt allows: 208.4 is 210 and 47 is 45, unless the reach hardly varies."""
    if answer.high - answer.low < _NARROW or reach < 3 * _NARROW:
        return f"{reach:,.0f}" if answer.audience > 3 * _NARROW else about(reach)
    step = max(5, 10 ** (floor(log10(reach)) - 1))
    near = step * round(reach / step)
    # Never up to everyone, nor down below those who have joined.
    crosses = near >= answer.audience or near <= answer.joined <= reach
    return f"{reach if crosses else near:,.0f}"


def rival_title(rival: Rival) -> str:
    """What a rival is called, in the middle of a sentence."""
    count = len(rival.seeds or ())
    if rival.name == MOST_GROUPS:
        return "the person in most groups" if count == 1 else f"the {count:,} in most groups"
    return "people picked at random" if rival.name == RANDOM else f"your own list of {count:,}"


def headline(answer: Answer, terms: Terms) -> str:
    """Whom to ask, and how that compares with asking those who are in most groups."""
    said = [_fewer_would_do(answer)] if answer.shorter else []
    if terms.after_wave:
        said.append(f"{answer.joined:,} {'has' if answer.joined == 1 else 'have'} joined.")
    some = "" if terms.certain else "some "
    of_all = f"of {answer.audience:,}{' who count' if terms.audience else ''}"
    of_all += "" if terms.rounds is None else f", by round {terms.rounds:,}"
    total = f"{some}{rounded(answer.expected, answer)}"
    if not answer.seeds:
        said.append(f"Ask nobody: nobody was found who would add to the {total} {of_all}.")
        return " ".join(said)

    ask, rival = _whom(answer, terms), answer.rival(MOST_GROUPS)
    gain = rounded(answer.expected - answer.joined, answer)
    if terms.after_wave:
        said.append(f"{ask}, and expect about {gain} more, which makes {total} {of_all}.")
        if rival:
            theirs = rounded(rival.expected - answer.joined, answer)
            how = _comparison(answer, rival)
            said.append(f"That is {how} {rival_title(rival)} would add: some {theirs}.")
    elif rival:
        they = "They reach" if len(answer.seeds) > 1 else "That reaches"
        how, theirs = _comparison(answer, rival), rounded(rival.expected, answer)
        said.append(f"{ask}. {they} {how} {rival_title(rival)}:")
        said.append(f"{total} against {theirs}, {of_all}.")
    else:
        said.append(f"{ask}. Expect to reach {total} {of_all}.")
    return " ".join(said)


def _whom(answer: Answer, terms: Terms) -> str:
    count = len(answer.seeds)
    ask = f"Ask these {count:,}" if count > 1 else "Ask this one person"
    if terms.seeds:
        ask = f"Your list has {people(count)}"
    if terms.cost:
        ask += f", at a cost of {answer.cost:,.10g}"
        ask += "" if terms.budget is None else f" out of {terms.budget:,.10g}"
    return f"{ask}, as more would add nothing" if answer.unused else ask


def _fewer_would_do(answer: Answer) -> str:
    assert answer.shorter is not None
    count, reach = len(answer.shorter.seeds), rounded(answer.shorter.expected, answer)
    if not count:
        return f"Asking nobody does as well as this list, within the error: some {reach}."
    return f"A shorter list does as well, within the error: {count:,} of these reach some {reach}."


def _lead(answer: Answer, rival: Rival) -> float:
    """How many more the list reaches than the rival, or 0 if they do about as well."""
    lead = answer.expected - rival.expected
    error = 2 * hypot(answer.standard_error, rival.standard_error)
    slight = (1 - _AS_WELL) * (answer.expected - answer.joined)
    return lead if abs(lead) > max(error, slight, 1e-6) else 0.0


def _comparison(answer: Answer, rival: Rival) -> str:
    """Such as "about four times as many as". After a wave, it compares what the two add."""
    lead, theirs = _lead(answer, rival), rival.expected - answer.joined
    if lead <= 0:
        return "fewer than" if lead else "about as many as"
    if theirs < 0.5:
        return "more than"
    ratio = 1 + lead / theirs
    if ratio < 1.9:
        more = round(100 * (ratio - 1))
        return f"about {more if more < 20 else 5 * round(more / 5)}% more than"
    if ratio < 3 and abs(ratio - 2.5) < 0.25:
        return "about two and a half times as many as"
    return f"about {_TIMES.get(round(ratio), f'{round(ratio):,} times')} as many as"


def other_rivals(answer: Answer, terms: Terms) -> list[str]:
    """The user's own list, and chance. It is said plainly where one of them does as well."""
    said = []
    for rival in filter(None, (answer.rival(OWN), answer.rival(RANDOM))):
        title = rival_title(rival)
        reach = rounded(rival.expected - answer.joined, answer)
        sentence = (
            f"{title.capitalize()} would {'add' if terms.after_wave else 'reach'} some {reach}"
        )
        if (lead := _lead(answer, rival)) <= 0:
            sentence += ", which is better" if lead else ", which is as good"
        said.append(f"{sentence}.")
    return said if answer.seeds else []


def what_may_happen(answer: Answer, terms: Terms) -> list[str]:
    """The two ways that it can end, or else its usual range, and who it relies on."""
    if terms.certain:
        return ["This allows for no doubt: everyone says yes, and the share is known exactly."]
    in_all = " in all" if terms.after_wave else ""
    if answer.all_or_nothing:
        stall, success = answer.all_or_nothing
        chance = 5 * round(20 * success.chance)
        said = [
            f"That is an average of two outcomes: a {chance}% chance that it takes off and reaches "
            f"some {rounded(success.reach, answer)}{in_all}, and a {100 - chance}% chance that it "
            f"stalls at some {rounded(stall.reach, answer)}."
        ]
    elif answer.low == answer.high:
        said = [f"At least eight times in ten, it reaches {answer.low:,}{in_all}."]
    else:
        low, high = rounded(answer.low, answer), rounded(answer.high, answer)
        said = [f"Eight times in ten, it reaches between {low} and {high}{in_all}."]
    first = next((person for person in answer.people if not person.confirmed), None)
    much = max(2, _RELIES_ON_ONE * (answer.expected - answer.joined))
    if first and first.worth and first.worth >= much:
        left = rounded(max(0, answer.expected - first.worth), answer)
        said.append(f"Without {clipped(first.name)}, expect some {left}{in_all}.")
    return said


def _spreads(reach: float, answer: Answer) -> bool:
    to_gain = answer.audience - answer.joined
    return reach - answer.joined >= min(_LITTLE * len(answer.seeds), to_gain / 2)


def if_little_spreads(answer: Answer, terms: Terms) -> list[str]:
    """Nothing if the change spreads. Otherwise that it does not, and what would make it."""
    if _spreads(answer.expected, answer):
        return []
    in_time = "" if terms.rounds is None else " before the deadline"
    said = [f"Little spreads beyond those asked: they sway too few groups{in_time}."]

    def helps(reach: float) -> bool:
        return reach - answer.joined >= _LITTLE * (answer.expected - answer.joined)

    ways = []
    if easier := [at for at in answer.by_p if helps(at.expected)]:
        p, reach = percent(easier[-1].p), rounded(easier[-1].expected, answer)
        ways.append(f"an easier change (if groups followed at {p}, this list would reach {reach})")
    if longer := [size for size in answer.curve if helps(size.expected)]:
        reach = rounded(longer[0].expected, answer)
        ways.append(f"more people (some {reach} with {_limit(longer[0], terms)})")
    if ways:
        said.append(f"It would take {', or '.join(ways)}.")
    elif answer.by_p:
        said.append("An easier change would not help much. It would take many more people.")
    return said


def what_was_learned(answer: Answer, terms: Terms) -> list[str]:
    """After a wave: the settings that fit it, and whether the groups explain it at all."""
    if answer.learned is None:
        return []
    said = []
    if answer.groups_explain is False:
        said.append(
            "The groups do not explain who joined: those people share no more groups than any so "
            "many would. Something else carried the change, so do not rely on these figures."
        )
    p, follow = ((round(low, 2), round(high, 2)) for low, high in vars(answer.learned).values())
    said.append(
        f"What happened fits groups that follow at {percents(p)}, with {percents(follow)} of their "
        "members going along."
    )
    if p[1] - p[0] > _WIDE_RANGE_OF_P:
        said.append("That is a wide range, so this wave has taught little.")
    return [*said, "This assumes that the spreading has come to rest."]


def assumed_range(answer: Answer, terms: Terms) -> tuple[float, float]:
    """The range of p that the figures rest on: as it was learned, or else as it was guessed."""
    return answer.learned.p if answer.learned else terms.p


def where_it_fails(answer: Answer, terms: Terms) -> list[str]:
    """How the reach depends on how hard the change is, and where a rival catches up."""
    if not answer.by_p or not answer.seeds:
        return []
    low, high = assumed_range(answer, terms)
    easy, hard = (min(answer.by_p, key=lambda at: abs(at.p - end)) for end in (low, high))
    said = []
    if (best := rounded(easy.expected, answer)) != (worst := rounded(hard.expected, answer)):
        said.append(
            f"It reaches some {best} if groups follow at {percent(easy.p)}, "
            f"and some {worst} if they need {percent(hard.p)}."
        )
    if failing := [at for at in answer.by_p if not _spreads(at.expected, answer)]:
        said.append(f"From {percent(failing[0].p)} up it fails: little spreads beyond those asked.")
    else:
        last = answer.by_p[-1]
        said.append(f"Even at {percent(last.p)} it reaches some {rounded(last.expected, answer)}.")
    for rival in filter(None, (answer.rival(MOST_GROUPS), answer.rival(OWN))):
        if stretches := _caught_up(answer, rival.name):
            said.append(f"At {stretches}, {rival_title(rival)} would do as well or better.")
    return said


def _caught_up(answer: Answer, name: str) -> str:
    """The stretches of p in which this rival spreads, and does at least about as well."""
    stretches: list[list[AtP]] = [[]]
    for at in answer.by_p:
        theirs = at.rival_expected[name]
        as_well = theirs - answer.joined >= _AS_WELL * (at.expected - answer.joined)
        if as_well and _spreads(theirs, answer):
            stretches[-1].append(at)
        else:
            stretches.append([])
    found = [percents((ats[0].p, ats[-1].p)) for ats in stretches if ats]
    return listed(found) if found else ""


def how_many(answer: Answer, terms: Terms) -> str:
    """What a shorter or a longer list would do, where that is worth saying."""
    said = []
    if jump := jump_in(answer.curve, answer.joined):
        first, last = (f"{rounded(s.expected, answer)} with {_limit(s, terms)}" for s in jump)
        said.append(f"Reach jumps from some {first} to some {last}.")
    gains = {size: size.expected - answer.joined for size in answer.curve}
    own, top = answer.expected - answer.joined, max(gains.values(), default=0)
    fewer = next((size for size, gain in gains.items() if gain >= _AS_WELL * own), None)
    if fewer and fewer.asked < len(answer.seeds):
        reach = rounded(fewer.expected, answer)
        said.append(f"With only {_limit(fewer, terms)}, expect some {reach}.")
    enough = min(_NEAR_THE_BEST * top, _CLEARLY_MORE * own)
    more = next((size for size, gain in gains.items() if gain >= enough), None)
    is_new = not jump or more not in jump
    if more and is_new and more.asked > len(answer.seeds) and _AS_WELL * gains[more] > own:
        said.append(f"With {_limit(more, terms)}, expect some {rounded(more.expected, answer)}.")
    return " ".join(said)


def _limit(size: Size, terms: Terms) -> str:
    return f"{size.limit:,.0f} asked" if terms.k else f"a budget of {round(size.limit, 2):,.10g}"


def after_headline(answer: Answer, terms: Terms) -> list[str]:
    """What a reader must know next, in the order in which it matters."""
    said = what_may_happen(answer, terms) + if_little_spreads(answer, terms)
    if agreed := sum(person.confirmed for person in answer.people):
        said.append(
            f"Of those on the list, {agreed:,} {'has' if agreed == 1 else 'have'} said yes."
        )
    return said + other_rivals(answer, terms)


def other_lists(answer: Answer, terms: Terms) -> str:
    """That the list is one of many, so that nobody takes it for a ranking of people."""
    if terms.seeds:
        return ""
    if answer.proven_optimal:
        return "No list that the terms allow does better, though others may be as good."
    return "This is the best list found. Other lists, with other people, may be as good or better."


def precision(answer: Answer) -> str:
    """For the analyst: how well the figures were measured, within the model."""
    if answer.exact:
        return "Within the model, the figures are exact."
    return (
        f"The figures come from {answer.scenarios:,} trial runs that played no part in choosing "
        f"the list. Within the model, their average of {about(answer.expected)} is good to about "
        f"±{max(0.1, 2 * answer.standard_error):,.1f}."
    )
