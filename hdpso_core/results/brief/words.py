"""A campaign in plain words. The page, the command and the brief all say the same."""

from collections.abc import Sequence
from dataclasses import replace

from hdpso_core.campaigns.answer import Answer
from hdpso_core.campaigns.curve import Size, jump_in
from hdpso_core.campaigns.people import cell_text, column_named, is_rule, who
from hdpso_core.campaigns.reasons import Part, Person
from hdpso_core.campaigns.terms import Terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.wording import counted, listed

WORTH = (
    "Worth is how many fewer would be reached, on average, without that one person. Worths do not "
    "add up: people cover for each other, so two who are each worth little may not both be spared."
)
ASSUMPTIONS = (
    "This is a model, and not a forecast. It assumes that once enough of a group has joined, all "
    "of it does, that every group needs the same share, that nobody changes their mind, that "
    "people say no independently, and that only the groups in the file carry anything. Use it to "
    "compare lists, and trust the figures less."
)
_WHO = {
    "exclude": "Do not ask",
    "include": "Ask for certain",
    "confirmed": "Have said yes",
    "already": "Already on board",
    "audience": "Only these count",
}
_MOST_NAMED = 4


def people(number: int) -> str:
    return "1 person" if number == 1 else f"{number:,} people"


def about(reach: float) -> str:
    return f"{reach:,.0f}" if reach >= 10 else f"{round(reach, 1):g}"


def percent(share: float) -> str:
    return f"{round(100 * share, 6):g}%"


def headline(answer: Answer, terms: Terms) -> str:
    count = len(answer.seeds)
    ask = f"Ask these {count:,}" if count > 1 else "Ask this one person"
    ask = f"Your list has {people(count)}" if terms.seeds else ask
    budget = "" if terms.budget is None else f" out of {terms.budget:,.10g}"
    ask += f", at a cost of {answer.cost:,.10g}{budget}." if terms.cost else "."
    if agreed := sum(person.confirmed for person in answer.people):
        ask += f" Of them, {agreed:,} {'has' if agreed == 1 else 'have'} said yes."
    everyone = f"{answer.audience:,}{' who count' if terms.audience else ''}"
    by = "" if terms.rounds is None else f" by round {terms.rounds:,}"
    if terms.certain:
        return f"{ask} That reaches {answer.expected:,.0f} of {everyone}{by}."
    return (
        f"{ask} Expect to reach about {about(answer.expected)} of {everyone}{by}, on average. "
        f"Nine times in ten, at least {answer.low:,}."
    )


def risks(answer: Answer, terms: Terms) -> list[str]:
    """What can go wrong, and whether the number asked is far off, where that is worth saying."""
    said = []
    poor = [(most, chance) for _, most, chance in answer.distribution if 2 * most < answer.high]
    if answer.high < min(2 * len(answer.seeds), answer.audience / 2):
        in_time = "" if terms.rounds is None else " before the deadline"
        said.append(f"Little spreads beyond those asked: this list wins too few groups{in_time}.")
        said += _with_more(answer, terms)
    elif (chance := sum(chance for _, chance in poor)) >= 0.01:
        ceiling = max(most for most, chance in poor if chance)
        stall = f"It can stall: the chance of reaching {ceiling:,} or fewer is {chance:.0%}"
        if answer.low > answer.expected:
            said.append(f"{stall}, which is what pulls the average down.")
        else:
            said.append(f"{stall}. When it goes well, it reaches {answer.high:,}.")
        said += _with_more(answer, terms) if chance >= 0.2 else []
    first = next((person for person in answer.people if not person.confirmed), None)
    if first and first.worth >= max(2, answer.expected / 10):
        left = about(max(0, answer.expected - first.worth))
        whom = "" if first is answer.people[0] else " of those yet to reply"
        said.append(f"Without {first.name}, who would be missed most{whom}, expect about {left}.")
    said += _with_fewer(answer, terms, 0.8)
    if terms.certain:
        said.append("This allows for no doubt: everyone says yes, and the share is known exactly.")
    return said


def changes(answer: Answer, terms: Terms, hypergraph: Hypergraph) -> str:
    """Since the earlier list."""
    before = set(who(hypergraph, terms.earlier, ""))
    now = set(hypergraph.indices_of(answer.seeds).tolist())
    said = [
        f"{title}: {listed(sorted(hypergraph.names_of(nodes)))}."
        for title, nodes in (("Off the list", before - now), ("New on it", now - before))
        if nodes
    ]
    return " ".join(said) or "The list is the same as before."


def basis(answer: Answer, terms: Terms) -> str:
    """How far the figures can be trusted, within the model."""
    if answer.exact:
        measured = "Within the model, the figures are exact."
    else:
        measured = (
            f"The figures come from {answer.scenarios:,} trial runs that played no part in "
            "choosing the list. The average is good to about "
            f"±{max(0.1, 2 * answer.standard_error):,.1f}."
        )
    if terms.seeds:
        return measured
    if answer.proven_optimal:
        return f"{measured} No list that the terms allow does better."
    return f"{measured} It is the best list found, and a better one may exist."


def worth(person: Person) -> str:
    return "0" if person.worth < 0.05 else about(person.worth)


def placing(person: Person, terms: Terms, hypergraph: Hypergraph) -> str:
    """What the terms see in them: their value under each quota, and their cost."""
    facts = hypergraph.node_attributes.get(person.label, {})
    columns = (column_named(hypergraph, name, "") for name in (*terms.quota, terms.cost) if name)
    return ", ".join(f"{name} {text}" for name in columns if (text := cell_text(facts.get(name))))


def stand_ins(person: Person, hypergraph: Hypergraph) -> list[tuple[str, float]]:
    """Their names, and the list's expected reach with each."""
    names = hypergraph.names_of(hypergraph.indices_of(person.substitutes))
    return list(zip(names, person.substitute_reach, strict=True))


def how_many(answer: Answer, terms: Terms) -> str:
    said = []
    if jump := jump_in(answer.curve):
        first, last = jump
        said.append(
            f"Reach jumps from about {about(first.expected)} with {_limit(first, terms)} "
            f"to {about(last.expected)} with {_limit(last, terms)}."
        )
    return " ".join([*said, *_with_fewer(answer, terms, 1), *_with_more(answer, terms)])


def _with_fewer(answer: Answer, terms: Terms, share: float) -> list[str]:
    """The shortest list that does about as well, if it has less than this share of the people."""
    fewer = next((size for size in answer.curve if size.expected >= 0.98 * answer.expected), None)
    if not fewer or fewer.asked >= share * len(answer.seeds):
        return []
    return [f"With only {_limit(fewer, terms)}, expect about {about(fewer.expected)}."]


def _limit(size: Size, terms: Terms) -> str:
    return f"{size.limit:,.0f} asked" if terms.k else f"a budget of {round(size.limit, 2):,.10g}"


def _with_more(answer: Answer, terms: Terms) -> list[str]:
    """The first longer list that comes near the best on the curve, if it gains enough to matter."""
    top = max((size.expected for size in answer.curve), default=0)
    more = next((size for size in answer.curve if size.expected >= 0.93 * top), None)
    if not more or more.asked <= len(answer.seeds) or more.expected < 1.02 * answer.expected:
        return []
    return [f"With {_limit(more, terms)}, expect about {about(more.expected)}."]


def shares(parts: Sequence[Part]) -> str:
    return listed([f"{part.name} ({part.share:.0%} of {part.people:,})" for part in parts])


def reach_by(column: str, parts: Sequence[Part]) -> str:
    ranked = sorted(parts, key=lambda part: part.share)
    least, most = ranked[0].share, ranked[-1].share
    if most - least < 0.1:
        between = " to ".join(dict.fromkeys((f"{least:.0%}", f"{most:.0%}")))
        return f"By {column}, reach is even: {between} of each."
    behind = [part for part in ranked[:3] if part.share < most - 0.05]
    behind = [replace(p, name=f"{column} {p.name}") if p.name.isdecimal() else p for p in behind]
    return f"By {column}, reach is lowest for {shares(behind)}, against {most:.0%} at best."


def fitting(names: Sequence[str], letters: int) -> str:
    """The first, and as many more as fit whole."""
    texts = ["; ".join(names[:count]) for count in range(1, len(names) + 1)]
    return next((text for text in texts[:0:-1] if len(text) <= letters), "".join(texts[:1]))


def terms_in_words(terms: Terms, hypergraph: Hypergraph) -> list[str]:
    share = percent(terms.low)
    if terms.low != terms.high:
        share = f"somewhere between {share} and {percent(terms.high)}"
    said = [f"A whole group joins once {share} of its members have."]
    if terms.k:
        said.insert(0, f"Ask at most {people(terms.k)}.")
    if terms.budget is not None:
        said.insert(0, f"Spend at most {terms.budget:,.10g}, by the column {terms.cost}.")
    if terms.decline:
        said.append(f"Each person asked has a {percent(terms.decline)} chance of saying no.")
    if terms.rounds is not None:
        said.append(f"Only the first {counted(terms.rounds, 'round')} of spreading count.")
    said += [f"At least {n:,} from each {column}." for column, n in terms.quota.items() if n]
    for term, title in _WHO.items():
        if texts := getattr(terms, term):
            said.append(f"{title}: {_whom(hypergraph, texts)}.")
    return said


def _whom(hypergraph: Hypergraph, texts: Sequence[str]) -> str:
    """A rule is given as a rule, and so does not give away whom it covers."""
    rules: list[str] = []
    names: list[str] = []
    for text in texts:
        nodes = who(hypergraph, [text], "")
        if is_rule(hypergraph, text):
            rule = text.replace("=", " = ", 1) + "blank" * text.endswith("=")
            rules.append(f"{rule} ({people(len(nodes))})")
        else:
            names += hypergraph.names_of(nodes)
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1:,} others"]
    return listed([*rules, *names] or ["nobody"])
