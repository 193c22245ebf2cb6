"""Tables for LaTeX, with booktabs. Users' text stays text, whichever engine compiles it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from textwrap import wrap

_NOTE_WIDTH = 68  # Letters. A longer line would widen the table.
_COMMANDS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{each: f"$\\{unicodedata.name(each).split()[-1].lower()}$" for each in "αβγδεμπρστφω"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "±": r"$\pm$",
    "−": "$-$",
    "†": r"\dag{}",
    "₁": "$_1$",
    "₂": "$_2$",
}
# pdfLaTeX can set these, and a Latin letter with any of these accents.
_ALWAYS_SET = "ßøØæÆœŒłŁ–—‘’“”…"
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


def escaped(text: str) -> str:
    """LaTeX that prints this text as it is typed."""
    # Two hyphens in a row would become a dash.
    return re.sub(r"-(?=-)", "-{}", "".join(map(_character, text)))


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if not character.isprintable():
        return " "
    letter, *accents = list(unicodedata.normalize("NFD", character))
    latin = character < "\u0180" and letter.isascii() and all(each in _ACCENTS for each in accents)
    if latin or character in _ALWAYS_SET:
        return character
    # pdfLaTeX would stop here, so it shows the code point. XeLaTeX and LuaLaTeX set the character.
    return rf"\ifdefined\Umathcode{{{character}}}\else{{[U+{ord(character):04X}]}}\fi{{}}"


def row(cells: Iterable[str]) -> str:
    """One row of a table, from cells that are LaTeX already."""
    return " & ".join(cells) + r" \\"


def tabular(sides: str, lines: Sequence[str], notes: Sequence[str] = ()) -> str:
    """A whole table. `sides` has an l or an r for each column, and `lines` the rows and rules.

    `notes` are plain text, which goes below the table.
    """
    short_lines = [line for note in notes for line in wrap(note, _NOTE_WIDTH)]
    below = [
        row([rf"\multicolumn{{{len(sides)}}}{{l}}{{\footnotesize {escaped(line)}}}"])
        for line in short_lines
    ]
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs}",
            rf"\begin{{tabular}}{{{sides}}}",
            r"\toprule",
            *lines,
            r"\bottomrule",
            *below,
            "\\end{tabular}\n",
        ]
    )
