"""The column headers that say what a column holds, and finding a column by its header."""

import re
from dataclasses import dataclass
from functools import lru_cache

from hdpso_core.errors import InputError
from hdpso_core.sources.limits import SEARCHED_COLUMNS
from hdpso_core.sources.parsing.grid import cell_at, is_number, padded
from hdpso_core.sources.parsing.spreadsheet import tidy

# The known headers, by the role that they give a column. These can settle a layout.
_WORDS = {
    "node": "node|vertex|vertice|member|person|people|user|student|author|employee|pupil",
    "edge": "hyperedge|edge|group|team|club|event|paper",
    "source": "source|from|src",
    "target": "target|to|dst",
    "name": "name",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split("|")}
_HEADER = re.compile(rf"(?:id)?({'|'.join(_ROLES)})(s|es)?(?:node)?(id|name)?(s)?(\d*)")
_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)
_TOTAL_ROW = re.compile(r"(.{1,80} )?(sub-?)?totals?:?|totals? \w+:?|sums?:?", re.IGNORECASE)
_FACT = re.compile(
    r"(has )?(opt(ed|s)?[ _-]?(out|in)|consent(ed| given)?|do not (ask|contact)|excluded?)\??|"
    r"[#%]|count|(total|number of|no\. of) \w+",
    re.IGNORECASE,
)

# Looser words, from which the topics are made. These only make a layout more or less likely.
_PERSON = (
    f"{_WORDS['node']}|staff|colleague|participant|attendee|child|learner|player|volunteer|"
    "respondent|contact|candidate|worker|resident|actor|actress|star|cast|director|trustee|juror|"
    "delegate|guest|speaker|artist|musician|athlete|researcher|inventor|contributor|customer|"
    "patient|senator|legislator|politician|councillor|officer|crew|character|individual|who"
)
_GROUP = (
    f"{_WORDS['edge']}|class|form|societ(y|ie)|committee|project|activit(y|ie)|course|module|squad|"
    "sport|house|network|communit(y|ie)|workshop|session|meeting|channel|board|choice|subject|"
    "panel|film|movie|scene|episode|mission|voyage|expedition|trip|conference|seminar|band|guild|"
    "association|affiliation|memberships|lesson|tournament|match|repo|repository|patent"
)
# People belong to these too, but they are more often a fact about them than their groups.
_PLACE = (
    "department|dept|division|unit|organi[sz]ation|org|company|firm|employer|institution|school|"
    "office|site|branch|ward|shift|list|programme|program|party|lab"
)
# The words that may stand around a person's own column, as in "What is your name?"
_OWN = rf"(?:(?:{_PERSON}|what|is|s|please|enter|type|your|the|of|legal|work|school) )*"
_ID = "id|no|nr|num|number|code|ref|reference|identifier"
_ANY = r"(\w+ )*"
# The first pattern that fits the header's words, each followed by a space, gives its topic.
# These are slow to compile, so that is left to their first use.
_TOPICS = {
    "email": rf"{_OWN}(e ?)?mail (address )?",
    "first name": rf"{_OWN}((first|given|fore|christian) ?names?|first|vorname|pr[eé]nom) ",
    "surname": rf"{_OWN}((last|family|sur) ?name|last|nachname|apellidos?|nom de famille) ",
    "name": rf"{_OWN}((full|preferred|display) ?)?(names?|nom|nombre|naam) {_OWN}|"
    rf"((board|team|committee|group|club) members?|{_OWN}({_PERSON})s?) ",
    "id": rf"{_OWN}((admission|adm|roll|payroll|personnel|matric\w*|badge|unique) )?({_ID}) |"
    rf"{_OWN}(upn|uln|uid|user ?name|login|orcid|net ?id|({_PERSON})id) ",
    "time": rf"{_ANY}(time|timestamp|date|day|joined|when|since|ts|dob|born) {_ANY}|t ",
    "measure": rf"(weights?|w|value) |(number of|how many|total) {_ANY}|{_ANY}(score|rating|"
    "count|strength|size|age|salary|cost|price|fee|amount|hours|points|fte|allocation|phone) ",
    "role": rf"{_ANY}(role|position|post|job title|rank|billing|part|status) ",
    "trait": rf"(blood|ethnic|age|is|has|opted) {_ANY}|"
    rf"{_ANY}(gender|sex|ethnicity|active|paid|consent|notes?|comments?|remarks?) ",
    # `Team leader` and `Year group` have no topic, though they would fit the next one.
    "": rf"{_ANY}(leader|lead|manager|teacher|tutor|head|captain|type|category) |year {_ANY}",
    "groups": rf"{_ANY}({_GROUP})(s|es|id)? {_ANY}",
    "place": rf"{_ANY}({_PLACE})s? ((name|{_ID}) )?",
}
NAME_TOPICS = ("name", "first name", "surname")
PERSON_TOPICS = (*NAME_TOPICS, "email", "id")
_COUNTING = re.compile(
    r"\d+(st|nd|rd|th)?|(?<=\w\s)[a-f]$|"
    r"\b(first|second|third|fourth|fifth|one|two|three|primary|secondary|main|other|additional)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Heading:
    """What a known header says: the column's role, and how the word was written."""

    role: str = ""  # node, edge, source, target, name, or nothing that we know
    word: str = ""
    plural: bool = False
    is_id: bool = False
    numbered: bool = False


def heading(cell: str) -> Heading:
    """What a known header says of its column. For any other, the `Heading` is empty.

    >>> heading("Student_ID").role, heading("clubs").plural, heading("Year").role
    ('node', True, '')
    """
    found = _HEADER.fullmatch(re.sub(r"[\s_.:()#-]", "", cell[:60].casefold()))
    if not found:
        return Heading()
    word, plural, suffix, plural_suffix, number = found.groups()
    many = bool(plural or plural_suffix) or word == "people"
    return Heading(_ROLES[word], word, many, suffix == "id", bool(number))


@lru_cache(maxsize=4096)
def topic(cell: str) -> str:
    """What the column is probably about, as a key of `_TOPICS`. It is looser than a `heading`.

    >>> topic("Admission no"), topic("Your full name"), topic("Which teams are you in?")
    ('id', 'name', 'groups')
    """
    words = "".join(f"{word} " for word in words_in(cell[:200]))
    return next((name for name, pattern in _TOPICS.items() if re.fullmatch(pattern, words)), "")


def words_in(title: str) -> list[str]:
    """The words of a header, in lower case.

    >>> words_in("StudentID_2")
    ['student', 'id']
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold()
    return re.findall(r"[^\W\d_]+", spaced)


def family(cell: str) -> str:
    """The header without its number, which numbered columns then have in common.

    >>> family("Club 2"), family("1st club"), family("Floor")
    ('club', 'club', 'floor')
    """
    return " ".join(re.findall(r"[^\W_]+", _COUNTING.sub("", cell[:200]).casefold()))


def are_members(header: list[str], columns: list[int]) -> bool:
    """Whether each of these columns holds a node of its own.

    `Member 1` and `Member 2` are two nodes, but `First name` and `Surname` together are one.
    """
    titles = [cell_at(header, at) for at in columns]
    return len(titles) > 1 and all(titles) and len(set(map(family, titles))) == 1


def is_total(cell: str) -> bool:
    """Whether the cell heads a column of totals."""
    return _TOTAL.fullmatch(cell) is not None


def is_row_of_totals(cells: list[str]) -> bool:
    """Whether the row holds a word such as `Total` or `Chess subtotal`, and else only numbers."""
    first = (cells[0] or next(filter(None, cells))).lower()
    if "total" not in first and "sum" not in first:  # This runs for every row, so it looks first.
        return False
    rest = list(filter(None, cells))[1:]
    return _TOTAL_ROW.fullmatch(first) is not None and all(map(is_number, rest))


def is_fact(cell: str) -> bool:
    """Whether ticks or counts under this header, such as `Opted out`, are a fact and no group."""
    return _FACT.fullmatch(cell) is not None


def columns_with(role: str, header: list[str]) -> list[int]:
    """The places of the columns whose known header has this role."""
    return [
        index for index, cell in enumerate(header[:SEARCHED_COLUMNS]) if heading(cell).role == role
    ]


def find_column(wanted: str, header: list[str]) -> int | None:
    """The index of the `wanted` column, or None.

    It is looked for by its header, then by that in any letter case, and then by its number from 1,
    written `2` or `#2`.
    """
    wanted = tidy(wanted)
    folded = [cell.casefold() for cell in header]
    if wanted.casefold() in folded:
        return header.index(wanted) if wanted in header else folded.index(wanted.casefold())
    number = re.fullmatch(r"#?([1-9][0-9]{0,8})", wanted)
    return int(number[1]) - 1 if number else None


def find_columns(
    wanted: tuple[str, ...], header: list[str], width: int = SEARCHED_COLUMNS
) -> list[int]:
    """The places of these columns. One that is missing is an error, which lists the others."""
    found = []
    for name in wanted:
        index = find_column(name, header)
        if index is None or index >= max(width, len(header)):
            choices = ", ".join(column_names(header, len(header) or width)[:20])
            raise InputError(f"There is no column “{name}”. Choose from {choices}.")
        found.append(index)
    return list(dict.fromkeys(found))


def column_names(header: list[str], width: int) -> list[str]:
    """A name for each column that `find_column` takes: its header, or else its number."""
    names = padded(header, width)[:SEARCHED_COLUMNS]
    first = {name: index for index, name in reversed(list(enumerate(names)))}
    numbers = (f"#{at}" if str(at) in first else str(at) for at in range(1, len(names) + 1))
    return [
        name if name and first[name] == at else number
        for at, (name, number) in enumerate(zip(names, numbers, strict=True))
    ]


def named_columns(indices: list[int], header: list[str]) -> tuple[str, ...]:
    """What `find_columns` takes for the columns in these places."""
    names = column_names(header, max(indices, default=0) + 1)
    return tuple(names[index] for index in indices)
