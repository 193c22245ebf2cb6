"""A campaign's terms in words: what was guessed, and what was required of the list."""

from collections.abc import Sequence

from hdpso_core.campaigns.people import is_column_filter, who
from hdpso_core.campaigns.terms import PEOPLE_TERMS, TERMS, Terms
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.results.brief.words import clipped, few_of, percent, percents
from hdpso_core.studies.arguments import several
from hdpso_core.wording import counted, listed, people

UNTESTED = "No study stands behind such guesses, and the model is untested on real campaigns."
ASSUMPTIONS = (
    "This is a model, and not a forecast. It assumes that people join only through the groups in "
    "the file, that each counts the same whatever their role, and that nobody changes their mind."
)
_MOST_LISTED = 4  # In one sentence, so that the brief keeps to one page.
# The terms whose people are counted in the brief, and what it calls them.
_COUNTED = {
    "exclude": "not to be asked",
    "never": "who will never join",
    "include": "to be asked for certain",
    "already": "already on board",
    "went_first": "who went first",
}


def guesses(terms: Terms) -> str:
    """The settings that are guesses, in words. After a wave, the ranges that the learning tried."""
    differ = f"some groups need up to {round(100 * terms.scatter, 6):g} points more or less"
    going_along = "all" if terms.follow[0] == 1 else percents(terms.follow)
    replies = "everyone who is asked says yes"
    if terms.decline:
        replies = f"{percent(terms.decline)} of those asked say no"
    if terms.after_wave:
        still = f"{differ}, and {replies}" if terms.scatter else replies
        text = f"The learning tried shares of {percents(terms.p)}, with {going_along} going along. "
        text += f"Still guessed: {still}."
    else:
        text = f"Guessed, not measured: a group follows once {percents(terms.p)} of it has joined"
        if terms.scatter:
            text += f" ({differ})"
        text += f", {going_along} of its other members then go along, and {replies}."
    return " ".join([text, *_kinds(terms)])


def _kinds(terms: Terms) -> list[str]:
    """Sentences on the groups that have a threshold of their own."""
    by_effect: dict[str, list[str]] = {}
    for which, share in terms.p_for:
        if isinstance(share, str):
            effect = "Assumed to sway nobody"
        elif share == terms.middle:
            effect = "Assumed to sway as usual"
        else:
            effect = f"Assumed to sway {'more' if share < terms.middle else 'less'} easily"
        by_effect.setdefault(effect, []).append(clipped(which.replace("=", " = ", 1)))
    sentences = [f"{effect}: {few_of(names, _MOST_LISTED)}." for effect, names in by_effect.items()]
    if terms.p_column:
        sentences.append(
            f"Each group's own share is taken from the column {clipped(terms.p_column)}."
        )
    return sentences


def requirements(terms: Terms, hypergraph: Hypergraph) -> list[str]:
    """Sentences on what the list had to obey. People are counted, and never named."""
    sentences = []
    if terms.k:
        sentences.append(f"Ask at most {people(terms.k)}.")
    if terms.budget is not None:
        sentences.append(
            f"Spend at most {terms.budget:,.10g}, by the column {clipped(terms.cost or '')}."
        )
    if terms.rounds is not None:
        sentences.append(f"Only the first {counted(terms.rounds, 'round')} of spreading count.")
    if quotas := [f"{n:,} from each {clipped(column)}" for column, n in terms.quota.items() if n]:
        sentences.append(f"At least {few_of(quotas, _MOST_LISTED)}.")
    counts = [
        f"{people(len(who(hypergraph, texts, '')))} {role}"
        for term, role in _COUNTED.items()
        if (texts := getattr(terms, term))
    ]
    if counts:
        sentences.append(f"It allows for {listed(counts)}.")
    if columns := _filtered_by(hypergraph):
        sentences.append(
            f"Some rows of the file were left out, by {few_of(columns, _MOST_LISTED)}."
        )
    if terms.audience:
        sentences.append(f"The audience is {people(len(who(hypergraph, terms.audience, '')))}.")
    return sentences


def _filtered_by(hypergraph: Hypergraph) -> list[str]:
    """The columns by which rows were dropped in reading. Their values could be people's names."""
    options = hypergraph.origin.options if hypergraph.origin else {}
    rules = [rule for option in ("where", "without") for rule in several(options.get(option) or [])]
    return list(dict.fromkeys(clipped(str(rule).partition("=")[0]) for rule in rules))


def in_full(terms: Terms, hypergraph: Hypergraph) -> list[tuple[str, str]]:
    """For the analyst: each term's title and value, with a row for each filter and each person."""
    rows = []
    for name, value in terms.stated().items():
        if name in PEOPLE_TERMS:
            texts = _filters_and_names(hypergraph, value)
        elif name in ("p", "follow"):
            texts = [percents(value)]
        elif name == "p_for":
            texts = [f"{which}: {share}" for which, share in value]
        elif name == "quota":
            texts = [f"{least} from each {column}" for column, least in value.items()]
        else:
            texts = [str(value)]
        rows += [(TERMS[name].title, text) for text in texts]
    return rows


def _filters_and_names(hypergraph: Hypergraph, texts: Sequence[str]) -> list[str]:
    """Each COLUMN=VALUE with the number that it picks, and everyone else by name."""
    entries = []
    for text in texts:
        nodes = who(hypergraph, [text], "")
        if is_column_filter(hypergraph, text):
            entries.append(f"{text} ({people(len(nodes))})")
        else:
            entries += hypergraph.names_of(nodes)
    return entries
