"""The words with which a register or a form says whether someone came."""

import re

from hdpso_core.sources.parsing.grid import mark_value

# Headers that ask whether someone came.
ASKS_ABSENCE = re.compile(r"absent|no.?show", re.IGNORECASE)
ASKS_ATTENDANCE = re.compile(
    r"attend(ed|ance|ing|s)?(?![a-z])|(?<![a-z])(presen(t|ce)|absen(t|ce)|rsvp|came|no.?show|showed|"
    r"turned.?up|check(ed)?.?in|participated)(?![a-z])",
    re.IGNORECASE,
)
# Cells that answer.
_ABSENT = re.compile(
    r"(un)?(excused|authori[sz]ed)|absen(t|ce).*|apolog.*|regrets|no.?(show|response|reply)|missed|"
    r"(not|did ?n.?t|did not) (attend|going|present|select|respond|com|vot).*|declined?|"
    r"cancell?ed|withdr[ae]wn?|dropped|wait.?list(ed)?|rejected|unchecked"
)
_PRESENT = re.compile(
    r"present|attend(ed|ing)|came|here|late|tardy|checked(.in)?|selected|accepted|going|confirmed|"
    r"enrolled|completed|yea|aye|ja|oui|s[ií]|pr[eé]sente?|anwesend"
)
# These could as well be the names of groups, so alone they suggest nothing.
_SHORT_YES = ("p", "y", "l", "/", "\\")
_SHORT_NO = ("a", "n", "e", "abs", "exc", "nay", "nein", "non", "ausente", "abwesend")


def is_absence(cell: str) -> bool:
    """Whether the cell plainly says that someone did not come."""
    return _ABSENT.fullmatch(cell.casefold()) is not None


def says_yes(cell: str) -> bool | None:
    """Whether the cell says yes or no, or None if we do not know the word.

    >>> says_yes("Late"), says_yes("No show"), says_yes("TAP")
    (True, False, None)
    """
    word = cell.casefold()
    if _PRESENT.fullmatch(word) or word in _SHORT_YES:
        return True
    if is_absence(word) or word in _SHORT_NO:
        return False
    mark = mark_value(cell)
    return bool(mark) if mark in (0, 1) else None
