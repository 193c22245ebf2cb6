"""Phrases about a campaign: its numbers, a person's reasons, and who is on or off the list.

The page, the command and the brief all use them, and so say the same.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from hdpso_core.campaigns.answer import Answer, Part, Person
from hdpso_core.campaigns.people import by_value, categories, cell_text, column_named, who
from hdpso_core.campaigns.reasons import BLANK
from hdpso_core.campaigns.terms import Terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.wording import listed

WORTH = (
    "Worth is how many fewer would be reached, on average, if that one place stayed empty. It is "
    "no mark of merit, as a stand-in often does nearly as well, and worths do not add up."
)
_MOST_VALUES = 5  # Of a column, in one sentence.
_MOST_CHANGES = 8  # Names, likewise.
_MOST_BEHIND = 3  # Values that are reached least, likewise.
_WHOLE_FROM = 10  # From this reach up, a tenth of a person says nothing.
_EVEN = 0.1  # Shares reached that differ by less are called even.


def about(reach: float) -> str:
    """A mean to the nearest person, or to a tenth where it is small."""
    return f"{reach:,.0f}" if reach >= _WHOLE_FROM else f"{round(reach, 1):g}"


def percent(share: float) -> str:
    """A share as it was given: 0.125 is 12.5%."""
    return f"{round(100 * share, 6):g}%"


def percents(ends: tuple[float, float]) -> str:
    """A range of shares, such as "30 to 50%"."""
    low, high = map(percent, ends)
    return high if low == high else f"{low.removesuffix('%')} to {high}"


def clipped(text: str, letters: int = 32) -> str:
    """A user's text, cut short where it would crowd out the rest of a sentence or a page."""
    return text if len(text) <= letters else f"{text[: letters - 1]}…"


def worth(person: Person) -> str:
    """A person's worth as a table shows it, or a dash if it was not measured."""
    return "–" if person.worth is None else about(person.worth)


def fact(person: Person, column: str, hypergraph: Hypergraph) -> str:
    """The person's value in one of the user's columns."""
    return cell_text(hypergraph.node_attributes.get(person.label, {}).get(column))


def quota_values_and_cost(person: Person, terms: Terms, hypergraph: Hypergraph) -> str:
    """A person's value under each quota, and their cost, such as "Site Arden, Cost 120"."""
    columns = (column_named(hypergraph, name, "") for name in (*terms.quota, terms.cost) if name)
    return ", ".join(
        f"{name} {text}" for name in columns if (text := fact(person, name, hypergraph))
    )


def stand_ins(person: Person, hypergraph: Hypergraph) -> list[tuple[str, float]]:
    """The names of a person's stand-ins, each with the list's expected reach if they step in."""
    names = hypergraph.names_of(hypergraph.indices_of(person.substitutes))
    return list(zip(names, person.substitute_reach, strict=True))


def fitting(names: Sequence[str], letters: int) -> str:
    """The first name, and as many more as fit whole in so many `letters`."""
    count = len(names)
    while count > 1 and len("; ".join(names[:count])) > letters:
        count -= 1
    return "; ".join(names[:count])


def in_row_order(answer: Answer, terms: Terms, hypergraph: Hypergraph) -> list[Person]:
    """The people in the earlier list's order, with newcomers in the places of those who left."""
    earlier = hypergraph.labels_of(who(hypergraph, terms.earlier, ""))
    now, before = {person.label: person for person in answer.people}, set(earlier)
    newcomers = (person for person in answer.people if person.label not in before)
    rows = [now.get(label) or next(newcomers, None) for label in earlier]
    return [*filter(None, rows), *newcomers]


def changes(answer: Answer, terms: Terms, hypergraph: Hypergraph) -> str:
    """Who left and who came since the earlier list. For the page alone: it names who said no."""
    before = set(who(hypergraph, terms.earlier, ""))
    now = set(hypergraph.indices_of(answer.seeds).tolist())
    sentences = [
        f"{title}: {few_of(sorted(hypergraph.names_of(nodes)), _MOST_CHANGES)}."
        for title, nodes in (("Off the list", before - now), ("New on it", now - before))
        if nodes
    ]
    if len(before - now) > 1:
        sentences.append("A list works as a team, so one change can bring others.")
    return " ".join(sentences) or "The list is the same as before."


def few_of(names: Sequence[str], most: int) -> str:
    """The names in a sentence, or the first of them and a count of the others."""
    if len(names) <= most:
        return listed(names)
    return listed([*names[: most - 1], f"{len(names) - most + 1:,} others"])


def barring_columns(terms: Terms) -> set[str]:
    """The columns by which people are left out, in lower case."""
    return {text.partition("=")[0].strip().casefold() for text in (*terms.exclude, *terms.never)}


def columns_to_show(terms: Terms, hypergraph: Hypergraph) -> list[str]:
    """The columns that sort people into kinds: the quotas' first, and costs and opt-outs last."""
    fair = {name.casefold() for name in terms.quota}
    last = {"cost", (terms.cost or "").casefold(), *barring_columns(terms)}
    columns = [name for name in categories(hypergraph) if len(by_value(hypergraph, name)) > 1]
    return sorted(columns, key=lambda name: (name.casefold() not in fair, name.casefold() in last))


def asked_by(column: str, answer: Answer, hypergraph: Hypergraph) -> dict[str, int]:
    """How many on the list have each value of the column, the most first. Zeros are kept."""
    values = by_value(hypergraph, column)
    spelling = {value.casefold(): value for value in values}
    counts = Counter(dict.fromkeys(values, 0))
    for person in answer.people:
        counts[spelling.get(fact(person, column, hypergraph).casefold(), BLANK)] += 1
    return dict(counts.most_common())


def make_up(column: str, answer: Answer, hypergraph: Hypergraph) -> str:
    """Who is on the list, such as "By Site: 12 from Arden and 3 from Brisk. None from Colm."."""
    counts = asked_by(column, answer, hypergraph)
    some = [f"{count:,} from {_value(column, name)}" for name, count in counts.items() if count]
    none = [_value(column, name) for name, count in counts.items() if not count]
    if len(some) > _MOST_VALUES:
        rest = sum(list(counts.values())[_MOST_VALUES - 1 :])
        some[_MOST_VALUES - 1 :] = [f"{rest:,} from {len(some) - _MOST_VALUES + 1:,} others"]
    text = f"By {clipped(column)}: {listed(some or ['nobody'])}."
    return f"{text} Nobody is from: {few_of(none, _MOST_VALUES - 1)}." if none else text


def why_together(answer: Answer) -> str:
    """Why the list is not spread evenly, if most on it help to sway a group with another."""
    helpers = Counter(group for person in answer.people for group in person.groups)
    together = [any(helpers[group] > 1 for group in person.groups) for person in answer.people]
    if sum(together) <= len(together) / 2:
        return ""
    return (
        "They are chosen as a team, not on merit: it takes several people in one group to sway it, "
        "and its members then carry the change into their other groups."
    )


def _value(column: str, name: str) -> str:
    """A column's value for a sentence. A bare number gets the column's name, as in "Year 7"."""
    return clipped(f"{column} {name}" if name.isdecimal() else name)


def shares(parts: Sequence[Part]) -> str:
    """Each part's name, and the share of it that is reached."""
    return listed([f"{clipped(part.name)} ({part.share:.0%} of {part.people:,})" for part in parts])


def reach_by(column: str, parts: Sequence[Part]) -> str:
    """Which values of the column are reached least."""
    ranked = sorted(parts, key=lambda part: part.share)
    least, most = ranked[0].share, ranked[-1].share
    if most - least < _EVEN:
        between = percents((round(least, 2), round(most, 2)))
        return f"By {clipped(column)}, reach is even: {between} of each."
    behind = [part for part in ranked[:_MOST_BEHIND] if part.share < most - _EVEN / 2]
    behind = [replace(part, name=_value(column, part.name)) for part in behind]
    best = f"{most:.0%} for {_value(column, ranked[-1].name)}"
    return f"By {clipped(column)}, reach is lowest for {shares(behind)}, against {best}."
