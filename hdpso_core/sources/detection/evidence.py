"""The one table of evidence by which the readings of a grid are scored.

To teach detection a new kind of table, add a line here, or a word to `parsing/headers.py`.
"""

from collections.abc import Callable
from typing import NamedTuple

from hdpso_core.sources.detection import signs
from hdpso_core.sources.detection.candidate import Candidate

# Most evidence only adds points, which rank the readings that the user is offered. The points are
# rules of thumb, tested in tests/sources/test_ordinary_tables.py. Three effects do more.
SETTLES = "settles"  # Only with such evidence is a reading taken without a question.
UNSETTLES = "unsettles"  # With this there is a question, whatever else holds.
ABSURD = "absurd"  # Such a reading is not even offered.
_SETTLED_POINTS = 20  # What being settled adds, so that such a reading leads the ranking.


class Evidence(NamedTuple):
    """One thing that speaks for or against a reading, which `name` says in words.

    If it `holds`, it has its `effect`. Its `reason` is what a question then tells the user.
    One with an effect of 0 only supplies a reason.
    """

    effect: int | str
    name: str
    holds: Callable[[Candidate], object] = lambda _: True
    reason: str = ""


_MEASURED = "The columns hold different kinds of thing: some may be weights, ratings or times."
_NAMED = "The rows may be a table, or the first row or column may name the groups."

# fmt: off
EVIDENCE = {
    "table": [
        Evidence(SETTLES, "known headers name both sides", signs.known_headers),
        Evidence(SETTLES, "one of two headers is known", signs.one_known_header_of_two),
        Evidence(SETTLES, "just one column is headed like groups", signs.one_column_of_groups),
        Evidence(SETTLES, "a header such as Authors is over lists", signs.plural_over_lists),
        Evidence(UNSETTLES, "an unused column could hold more groups", signs.more_groups_unused,
                 "Several columns may hold groups."),
        Evidence(UNSETTLES, "Name may not be the people's", signs.name_may_be_of_something_else),
        Evidence(-2, "an unused column could hold more groups", signs.more_groups_unused),
        Evidence(0, "a column says who came", lambda c: c.has_attendance,
                 "A column seems to say who came. The rows of those who did not may not count."),
        Evidence(3, "only those who came count", lambda c: c.options.where or c.options.without),
        Evidence(4, "the people's header is a person's", lambda c: c.person.is_personal),
        Evidence(3, "the people look like names", lambda c: c.person.like_people),
        Evidence(3, "the people are a link's first end", signs.people_come_first),
        Evidence(-3, "the people are bare numbers", lambda c: c.person.is_bare_number),
        Evidence(1, "people outnumber groups", lambda c: c.people_count > c.group_count),
        Evidence(4, "the groups' header is a group's", lambda c: "groups" in c.group_topics),
        Evidence(2, "the groups are places, such as firms", lambda c: c.group_topics == {"place"}),
        Evidence(1, "the groups are words", lambda c: any(each.is_wordy for each in c.groups)),
        Evidence(-3, "the groups are bare numbers", signs.groups_are_bare_numbers),
        Evidence(3, "people are in several groups", lambda c: c.overlaps),
        Evidence(2, "each row is another membership", signs.each_row_is_new),
        Evidence(3, "a row holds a list, in one cell or several", lambda c: not c.is_one_a_row),
        Evidence(-3, "there are only one or two groups",
                 lambda c: c.group_count <= 2 and c.rows > 4),
        Evidence(-4, "most groups are of one", lambda c: c.group_count > 0.7 * c.memberships),
        Evidence(-6, "the same words are people and groups", signs.sides_share_words),
        Evidence(-6, "a side is a column of weights or times", signs.side_is_measured),
        Evidence(ABSURD, "the people are dates, marks, measures or groups", signs.are_no_people),
        Evidence(ABSURD, "a better column for who it is lies unused", signs.better_person_unused),
        Evidence(ABSURD, "the groups are marks, measures, traits or people", signs.are_no_groups),
        Evidence(ABSURD, "every group is of one", lambda c: c.has_only_lone_members),
        Evidence(ABSURD, "numbered columns hold marks", signs.numbered_columns_repeat),
    ],
    "links": [
        Evidence(SETTLES, "the headers are Source and Target", signs.headed_as_links),
        Evidence(UNSETTLES, "the ends have no label in common", signs.ends_are_two_modes,
                 "The two columns have no label in common, so one may name groups, not people."),
        Evidence(UNSETTLES, "a column of people lies unused", signs.person_beside_the_ends),
        Evidence(6, "the headers say so", lambda c: c.person.heading.role == "source"),
        Evidence(9, "the ends share values, and never within a row", signs.is_graph),
        Evidence(0, "a column is of another kind", lambda c: c.table.measured, _MEASURED),
        Evidence(ABSURD, "the ends are times, marks or traits", signs.are_no_ends),
    ],
    "matrix": [
        Evidence(SETTLES, "no known headers make it a table", signs.is_no_table),
        Evidence(UNSETTLES, "the marks may be facts", signs.marks_may_be_facts,
                 "The columns of marks may be groups, or facts about the people."),
        Evidence(14, "the cells are marks"),
        Evidence(0, "it is square and symmetric", lambda c: c.options.format == "adjacency",
                 "The rows and the columns may be the same people, as in an adjacency matrix."),
        Evidence(0, "the rows look like occasions", lambda c: c.options.transpose,
                 "The people may be in the rows, or in the columns."),
        Evidence(-6, "the marks may be facts", signs.marks_may_be_facts),
        Evidence(ABSURD, "people have several rows of counts", signs.several_rows_each),
    ],
    "marks": [
        Evidence(14, "rows repeat a few marks", reason="Which mark means that someone belongs?"),
        Evidence(-6, "the marks may be facts", signs.marks_may_be_facts),
        Evidence(ABSURD, "people have several rows of marks", signs.several_rows_each),
    ],
    "rows": [
        Evidence(SETTLES, "every header is a member's", signs.headed_as_members),
        Evidence(SETTLES, "rows run past two known headers", signs.runs_past_its_header),
        Evidence(4, "the first cells stand apart", lambda c: c.options.format != "list", _NAMED),
        Evidence(-2, "the groups look more like names than the people", signs.other_way_round),
        Evidence(8, "the header numbers the columns, as pandas does", signs.numbered_by_pandas),
        Evidence(ABSURD, "a header is read as members", signs.header_read_as_members),
        Evidence(ABSURD, "unlike columns are read as members", signs.mixes_columns),
    ],
    "weighted rows": [
        Evidence(10, "one end of each row is of another kind", reason=_MEASURED),
        Evidence(ABSURD, "unlike columns are read as members", signs.columns_have_roles),
    ],
    "columns": [
        Evidence(SETTLES, "every header is a group's", signs.headed_as_groups),
        Evidence(7, "the first row stands apart", lambda c: c.options.format != "columns", _NAMED),
        Evidence(3, "each column runs from the top", lambda c: c.table.columns_fill_from_top),
        Evidence(ABSURD, "a column repeats its members, or is a person's", signs.are_no_lists),
    ],
    "counted": [
        Evidence(8, "the first line counts the rest",
                 reason="The first line may only count the nodes and links below it."),
    ],
    "single": [
        Evidence(5, "every row has one node",
                 reason="Every row has one node, so nothing could spread. A column of groups may "
                 "be missing, or the separator may be another (--separator)."),
    ],
}
# fmt: on


class Weighing(NamedTuple):
    """What the evidence says of a reading."""

    candidate: Candidate
    points: int
    is_settled: bool
    is_absurd: bool
    reason: str

    @property
    def score(self) -> int:
        """The points by which readings are ranked."""
        return self.points + (_SETTLED_POINTS if self.is_settled else 0)


def weigh(candidate: Candidate) -> Weighing:
    """Sums up the evidence that holds for this reading."""
    found = [each for each in EVIDENCE[candidate.layout] if each.holds(candidate)]
    effects = [each.effect for each in found]
    points = sum(effect for effect in effects if isinstance(effect, int))
    is_settled = SETTLES in effects and UNSETTLES not in effects and ABSURD not in effects
    reason = next((each.reason for each in found if each.reason), "")
    return Weighing(candidate, points, is_settled, ABSURD in effects, reason)
