"""Sentences on what would change a campaign's answer: another p, more people, or a wave."""

from hdpso_core.campaigns.answer import AS_WELL, MOST_GROUPS, OWN, Answer, AtP, CurvePoint
from hdpso_core.campaigns.curve import jump_in
from hdpso_core.campaigns.terms import Terms
from hdpso_core.results.brief.amounts import chance, rival_title, some
from hdpso_core.results.brief.words import percent, percents
from hdpso_core.wording import listed

NEXT_STEPS = (
    "Ask them, and plan again if anyone says no. Once new people have stopped joining, enter who "
    "has: the guesses then give way to what happened, and the next people are chosen from there."
)
# A longer list is worth naming once it gains this share of the curve's best, or so many times ours.
_NEAR_THE_BEST, _CLEARLY_MORE = 0.93, 1.5
_LITTLE = 2  # Little spreads if each one asked brings in fewer than so many, themselves included.
_WIDE_RANGE_OF_P = 0.3  # A learned range this wide says less than any of the page's guesses.
EVEN_ODDS = 0.5


def _spreads(reach: float, answer: Answer) -> bool:
    """Whether this reach is more than a little: twice those asked, or half of all who are left."""
    to_gain = answer.audience - answer.joined
    return reach - answer.joined >= min(_LITTLE * len(answer.seeds), to_gain / 2)


def _limit(point: CurvePoint, terms: Terms) -> str:
    return f"{point.limit:,.0f} asked" if terms.k else f"a budget of {round(point.limit, 2):,.10g}"


def if_little_spreads(answer: Answer, terms: Terms) -> list[str]:
    """If little spreads: sentences that say so, and what would help."""
    if _spreads(answer.expected, answer):
        return []
    in_time = "" if terms.rounds is None else " before the deadline"
    sentences = [f"Little spreads beyond those asked: they sway too few groups{in_time}."]

    def helps(reach: float) -> bool:
        return reach - answer.joined >= _LITTLE * (answer.expected - answer.joined)

    ways = []
    if easier := [at for at in answer.by_p if helps(at.expected)]:
        p, reach = percent(easier[-1].p), some(easier[-1].expected, answer)
        ways.append(f"an easier change ({reach} if {p} of a group swayed the rest)")
    if longer := [point for point in answer.curve if helps(point.expected)]:
        reach = some(longer[0].expected, answer)
        ways.append(f"more people ({reach} with {_limit(longer[0], terms)})")
    if ways:
        sentences.append(f"It would take {', or '.join(ways)}.")
    elif answer.by_p:
        sentences.append("An easier change would not help much. It would take many more people.")
    return sentences


def for_even_odds(answer: Answer, terms: Terms) -> list[str]:
    """If a stall is the likelier ending: a sentence on how many it would take to change that."""
    if not answer.all_or_nothing or answer.all_or_nothing[1].chance >= EVEN_ODDS:
        return []
    longer = [
        point for point in answer.curve if point.asked > len(answer.seeds) and point.takes_off
    ]
    if not longer:
        return []
    if enough := next((point for point in longer if (point.takes_off or 0) >= EVEN_ODDS), None):
        return [f"An even chance of taking off needs about {_limit(enough, terms)}."]
    last = longer[-1]
    odds = chance(last.takes_off or 0)
    return [f"Even with {_limit(last, terms)}, the chance that it takes off is only {odds}."]


def if_the_wave_does_not_fit(answer: Answer) -> list[str]:
    """A warning, if what happened is not what this model could have done."""
    if answer.groups_explain is False:
        return [
            "The groups do not explain who joined: those people share no more groups than any so "
            "many would. Something else carried the change, so do not rely on these figures."
        ]
    if answer.poor_fit:
        return [
            "No setting fits what happened well, so do not rely on these figures. Check that "
            "everyone who was asked and said yes is among those who went first."
        ]
    return []


def what_was_learned(answer: Answer) -> list[str]:
    """After a wave: the settings that fit it best."""
    if answer.learned is None:
        return []
    p, follow = _in_hundredths(answer.learned.p), _in_hundredths(answer.learned.follow)
    sentences = [
        f"What happened is best explained if a group follows once {percents(p)} of it has joined, "
        f"and {percents(follow)} of its other members go along."
    ]
    if p[1] - p[0] > _WIDE_RANGE_OF_P:
        sentences.append("That is a wide range, so this wave has taught little.")
    return [*sentences, "This assumes that the spreading has come to rest."]


def _in_hundredths(ends: tuple[float, float]) -> tuple[float, float]:
    return round(ends[0], 2), round(ends[1], 2)


def assumed_range(answer: Answer, terms: Terms) -> tuple[float, float]:
    """The range of p that the figures rest on: as it was learned, or else as it was guessed."""
    return answer.learned.p if answer.learned else terms.p


def where_it_fails(answer: Answer, terms: Terms) -> list[str]:
    """How the reach depends on how hard the change is, and where a rival catches up."""
    if not answer.by_p or not answer.seeds:
        return []
    low, high = assumed_range(answer, terms)
    easy = min(answer.by_p, key=lambda at: abs(at.p - low))
    hard = min(answer.by_p, key=lambda at: abs(at.p - high))
    sentences = []
    best, worst = some(easy.expected, answer), some(hard.expected, answer)
    if best != worst:
        sentences.append(
            f"It reaches {best} if {percent(easy.p)} of a group sways the rest, "
            f"and {worst} if that takes {percent(hard.p)}."
        )
    if failing := next((at for at in answer.by_p if not _spreads(at.expected, answer)), None):
        assumed = "learned" if answer.learned else "guessed"
        within = f", which is within what was {assumed}," if low <= failing.p <= high else ""
        sentences.append(
            f"From {percent(failing.p)} up{within} it fails: little spreads beyond those asked."
        )
    else:
        last = answer.by_p[-1]
        sentences.append(f"Even at {percent(last.p)} it reaches {some(last.expected, answer)}.")
    for rival in filter(None, (answer.rival(MOST_GROUPS), answer.rival(OWN))):
        if stretches := _caught_up(answer, rival.name):
            sentences.append(f"At {stretches}, {rival_title(rival)} would do as well or better.")
    return sentences


def _caught_up(answer: Answer, name: str) -> str:
    """The stretches of p in which this rival spreads, and does at least about as well."""
    stretches: list[list[AtP]] = [[]]
    for at in answer.by_p:
        theirs = at.rival_expected[name]
        as_well = theirs - answer.joined >= AS_WELL * (at.expected - answer.joined)
        if as_well and _spreads(theirs, answer):
            stretches[-1].append(at)
        else:
            stretches.append([])
    found = [percents((ats[0].p, ats[-1].p)) for ats in stretches if ats]
    return listed(found) if found else ""


def how_many(answer: Answer, terms: Terms) -> str:
    """What a shorter or a longer list would do, where that is worth saying."""

    def expect(point: CurvePoint) -> str:
        odds = (
            "" if point.takes_off is None else f" (chance to take off: {chance(point.takes_off)})"
        )
        return f"{_limit(point, terms)}, expect {some(point.expected, answer)}{odds}."

    sentences = []
    if jump := jump_in(answer.curve, answer.joined):
        first, last = (f"{some(s.expected, answer)} with {_limit(s, terms)}" for s in jump)
        sentences.append(f"Reach jumps from {first} to {last}.")
    gains = {point: point.expected - answer.joined for point in answer.curve}
    own, top = answer.expected - answer.joined, max(gains.values(), default=0)
    fewer = next((point for point, gain in gains.items() if gain >= AS_WELL * own), None)
    if fewer and fewer.asked < len(answer.seeds):
        sentences.append(f"With only {expect(fewer)}")
    enough = min(_NEAR_THE_BEST * top, _CLEARLY_MORE * own)
    more = next((point for point, gain in gains.items() if gain >= enough), None)
    is_new = not jump or more not in jump
    if more and is_new and more.asked > len(answer.seeds) and AS_WELL * gains[more] > own:
        sentences.append(f"With {expect(more)}")
    return " ".join(sentences)
