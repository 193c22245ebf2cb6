"""Which tables belong together, and by which columns."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import COMPARED_COLUMNS, NEARLY_ALL, Column
from hdpso_core.sources.detection.people import name_columns
from hdpso_core.sources.joining.parts import Part
from hdpso_core.sources.outcome import Reading
from hdpso_core.sources.parsing.grid import is_number, joined_column
from hdpso_core.sources.parsing.headers import topic, words_in

_GENERIC_WORDS = {"id", "no", "nr", "number", "code", "ref", "csv", "xlsx", "sheet"}
_DISTINCT_NAMES = 0.7  # Names may repeat more than ids do, and still identify the rows of a table.
_SHORT_NUMBER = 4  # In digits. Any two tables may have such numbers in common by chance.


@dataclass(eq=False)
class Memberships:
    """A table of memberships, with the reading that it gets and a `preview` of that."""

    part: Part
    candidate: Candidate
    preview: Reading

    @property
    def labels(self) -> tuple[str, ...]:
        """The people in its first rows."""
        return self.preview.hypergraph.labels


@dataclass(eq=False)
class Directory:
    """A table with a row for each person or each group, which its `key` columns identify.

    It `serves` the tables of memberships that name those.
    """

    part: Part
    key: list[Column]
    serves: list[Memberships] = field(default_factory=list)


@dataclass
class Plan:
    """What each table that is used gives. The first table of memberships gives the labels."""

    memberships: list[Memberships] = field(default_factory=list)
    people: list[Directory] = field(default_factory=list)
    groups: list[Directory] = field(default_factory=list)

    @property
    def parts(self) -> list[Part]:
        """Every table that is used."""
        used: list[Memberships | Directory] = [*self.memberships, *self.people, *self.groups]
        return [each.part for each in used]

    @property
    def in_doubt(self) -> list[Memberships]:
        """The tables whose reading neither their own headers nor the other tables settle."""
        served = [each for directory in self.groups for each in directory.serves]
        return [each for each in self.memberships if not self._is_settled(each, each in served)]

    def _is_settled(self, table: Memberships, has_directory: bool) -> bool:
        candidate = table.candidate
        if table.part.is_sure or candidate.layout != "table":
            return table.part.is_sure
        if candidate.options.where != table.part.table.asked.where or candidate.options.without:
            return False
        headed = [each for each in candidate.table.columns if each.topic == "groups"]
        is_plain = has_directory or headed == candidate.groups
        return is_plain and candidate.person.is_personal


def plan_for(parts: list[Part], insists: bool) -> Plan:
    """How these tables would join. Unless the user `insists`, those that share nothing do not."""
    plan = Plan()
    of_memberships = [part for part in parts if part.holds_memberships]
    # Labels come from the first table that is sure, as they do when it is read alone.
    of_memberships.sort(key=lambda part: part.verdict.score == 0 or not part.is_sure)
    for part in of_memberships:
        if first := next(part.previews(), None):
            plan.memberships.append(Memberships(part, *first))
            break
    if not plan.memberships:
        return plan
    _add_people(plan, [part for part in parts if part not in of_memberships])
    for part in of_memberships:
        headers = [each.part.header for each in plan.memberships]
        if part not in plan.parts and (insists or part.header not in headers):
            _add_memberships(plan, part, insists)
    for part in parts:
        if part not in plan.parts:
            _add_groups(plan, part)
    _add_people(plan, [part for part in parts if part not in plan.parts + of_memberships])
    return plan


def _add_people(plan: Plan, parts: list[Part]) -> None:
    """Adds those of the `parts` that have a row for each person of a table of memberships."""
    for part in parts:
        for table in plan.memberships:
            if key := _key_for(part, table.labels, table.candidate.people, of_people=True):
                plan.people.append(Directory(part, key, [table]))
                break


def _add_groups(plan: Plan, part: Part) -> None:
    """Adds the `part`, if it has a row for each group of a table of memberships."""
    directory = Directory(part, [])
    for table in plan.memberships:
        names = table.preview.hypergraph.edge_names or ()
        key = _key_for(part, names, table.candidate.groups, of_people=False)
        if key and directory.key in ([], key):
            directory.key = key
            directory.serves.append(table)
    if directory.serves:
        plan.groups.append(directory)


def _add_memberships(plan: Plan, part: Part, insists: bool) -> None:
    """Adds the `part` with its likeliest reading whose people are known already, if any."""
    tables = [Memberships(part, *each) for each in part.previews()]
    known = (table for table in tables if _has_known_people(plan, table))
    if table := next(known, tables[0] if tables and insists else None):
        plan.memberships.append(table)


def _has_known_people(plan: Plan, table: Memberships) -> bool:
    labels, people = table.labels, table.candidate.people
    for other in plan.memberships:
        theirs, known = other.candidate.people, set(other.labels)
        if theirs and not other.part.grid.complete:  # Two large tables may begin with other people.
            known |= other.part.all_values(theirs[:1])
        both = known.intersection(labels)
        is_shared = len(both) > min(len(labels), len(known)) / 4
        if is_shared and (_are_words(both) or _agree(people, theirs, "", of_people=True)):
            return True
    return any(_key_for(part, labels, people, of_people=True) for part in plan.parts)


def _key_for(
    part: Part, labels: Collection[str], columns: list[Column], of_people: bool
) -> list[Column]:
    """The columns in which `part` has a row each for most of these labels, which `columns` gave."""
    if not part.header or not part.table.body:
        return []
    table = part.table
    choices = [[column] for column in table.columns[:COMPARED_COLUMNS]]
    if of_people and len(whole := name_columns(table.columns)) > 1:
        choices.append(whole)
    best, most = [], 0
    for key in choices:
        cells = joined_column(table.body, [column.at for column in key])
        is_key = len(set(cells)) >= (_DISTINCT_NAMES if key[0].like_people else NEARLY_ALL) * len(
            cells
        )
        if not is_key or not (_are_words(labels) or _agree(columns, key, part.name, of_people)):
            continue
        values = part.all_values(key)
        found = len(values.intersection(labels))
        if found > most and 2 * found >= min(len(labels), len(values)):
            best, most = key, found
    return best


def _are_words(labels: Collection[str]) -> bool:
    """Whether the labels are more than small numbers, so that having them in common is a sign."""
    return not all(is_number(label) and len(label) <= _SHORT_NUMBER for label in labels)


def _agree(ours: list[Column], theirs: list[Column], table_name: str, of_people: bool) -> bool:
    """Whether the headers speak of one thing, as `club_id` and the `id` of the sheet Clubs do."""
    if not ours or not theirs:
        return of_people and any(column.is_personal for column in ours + theirs)
    one, other = ours[0], theirs[0]
    own_words = _stems(other.title) or (_stems(table_name) if other.topic == "id" else set())
    if _stems(one.title) & own_words or one.title.casefold() == other.title.casefold() != "id":
        return True
    is_of_people = other.is_personal or (
        other.topic == "id" and topic(table_name.partition(".")[0]) == "name"
    )
    return of_people and one.is_personal and is_of_people


def _stems(title: str) -> set[str]:
    """The words that say what a header is about, without their endings: `Clubs` gives `club`."""
    return {re.sub(r"(ies|y|e?s|e)$", "", word) for word in set(words_in(title)) - _GENERIC_WORDS}
