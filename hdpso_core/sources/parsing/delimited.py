"""Splitting text into rows of cells, with CSV's quoting and whatever separator it has."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.sources import limits
from hdpso_core.sources.options import FORMATS, SEPARATORS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing.grid import Grid, Row, is_number, trimmed
from hdpso_core.sources.parsing.headers import heading
from hdpso_core.sources.parsing.separators import find_separator
from hdpso_core.sources.parsing.spreadsheet import QUOTED, label_in

_SAMPLE_LENGTH, _SAMPLE_LINES = 200_000, 1000  # The separator is judged on no more than this.
_CHUNK = 1 << 22  # So many characters are scanned at a time, to bound the memory.
_TITLE_ALLOWANCE = 1000  # So many cells of a file may be titles and headers, and no memberships.
_PADDING, _LABEL, _SEPARATOR, _LINE_END = range(4)  # The kinds of character in `check_size`.
_SEPARATOR_NAMES = {separator: name for name, separator in SEPARATORS.items()}
_SEPARATOR_LINE = re.compile(r'\s*+"?sep=([\t;,| ])"?[\t;, ]*(?:\n|\Z)', re.IGNORECASE)
_FORMAT_LINE = re.compile(rf"# format: ({'|'.join(FORMATS)})\n")
_COMMENT = r"^[^\S\n]*+[#%].*"
_QUOTED_CELL = rf"(?<![^\s,;|]){QUOTED}(?![^\s,;|:])"
# `Chess: ` at the start of a line, which names the hyperedge.
_NAME = re.compile(rf'[^\S\n]*+(?:{QUOTED}|([^"\n]+?)) ?:(?=\s|\Z)')
_BRACKETED = re.compile(r"[ \t]*+[({\[]([^(){}\[\]\n]*+)[)}\]],?[ \t]*+")
_LEADING_COMMENTS = re.compile(r"(?:\s*+[#%].*)++")
_VISIBLE = re.compile(r"\S")
_FILLED_LINE = re.compile(r"^[ \t,;]*+[^\s,;].*", re.MULTILINE)
_TITLE_OVER_NAMES = re.compile(r"([^\n\t,;:]++)\n[ \t]*+\n")
_LINK_WITH_DATA = re.compile(r"^(\S++ \S++) \{(?:'[^\n]*)?\}$", re.MULTILINE)
# Web of Science quotes nothing, so a cell of its may begin with a quote that is part of the text.
_UNQUOTED_EXPORT = re.compile("PT\tAU\t")
_UNCLOSED = re.compile(r'(?<=\t)"(?!(?:[^"\t\n]|"")*+"(?![^\t\n]))[^\t\n]*+')
_MARKDOWN_HEAD = re.compile(r"\s*+\|.*\|[ \t]*+\n(\|(?: *+:?-++:? *+\|)++)")


def split_text(text: str, options: ReadOptions, notices: list[str]) -> tuple[Grid, ReadOptions]:
    """The text's rows of cells, and the options with the separator that was found."""
    text = text.replace("\x85", "\n").replace("\u2028", "\n").replace("\u2029", "\n")
    start, options = _stated_options(text, options)
    preamble = None if options.keep_comments else _LEADING_COMMENTS.match(text, start)
    after_comments = preamble.end() if preamble else start
    text = _undecorated(text, after_comments, options, notices)

    # The separator is judged on the first lines, without their names and brackets.
    first = _next_visible(text, after_comments)
    sample = _masked(text[first : first + _SAMPLE_LENGTH], options)
    named, lines, options = _without_names(sample, text[start:], options, notices)
    if lines and options.format in (None, "list") and all(map(_BRACKETED.fullmatch, lines)):
        text = re.sub(rf"(?m)(?:^|(?<=: )){_BRACKETED.pattern}$", r"\1", text)
        lines = [_BRACKETED.sub(r"\1", line) for line in lines]
    if _UNQUOTED_EXPORT.match(text, start):
        options = options.filled(separator="tab")
        text = _UNCLOSED.sub(lambda cell: '"' + cell[0].replace('"', '""') + '"', text)
    if options.separator is None:
        unseen = text if len(text) > _SAMPLE_LENGTH or not lines else ""
        options = options.filled(separator=_SEPARATOR_NAMES[find_separator(lines, unseen)])
    separator = SEPARATORS[str(options.separator)]

    header = preamble and not named and _commented_header(preamble[0], lines, separator, options)
    if header:
        notices.append(
            "The comment that names the columns was read as a header (else --no-header)."
        )
        text = text[: text.rfind("\n", 0, after_comments) + 1] + header + text[after_comments:]
    uneven = len({line.count(separator) for line in lines}) > 1
    grid = Grid(lambda: _rows(text, start, separator, named, options), named=named, uneven=uneven)
    return grid, options


def _stated_options(text: str, options: ReadOptions) -> tuple[int, ReadOptions]:
    """Where any first lines `# format: list` and `sep=;` end, and the options with theirs."""
    start = 0
    if stated := _FORMAT_LINE.match(text):
        start, options = stated.end(), options.filled(format=stated[1])
    if stated := _SEPARATOR_LINE.match(text, start):
        start, options = stated.end(), options.filled(separator=_SEPARATOR_NAMES[stated[1]])
    return start, options


def _without_names(
    sample: str, text: str, options: ReadOptions, notices: list[str]
) -> tuple[bool, list[str], ReadOptions]:
    """Whether lines begin with `name: `, the sample's lines without that, and the options."""
    lines = _FILLED_LINE.findall(sample)[:_SAMPLE_LINES]
    title = _TITLE_OVER_NAMES.match(sample) if options.skip_rows is None else None
    skipped = 1 if title else options.skip_rows or 0
    may_have_names = options.format in (None, "list", "named-list")
    if not (may_have_names and _has_names(lines[skipped:], text, skipped, options, notices)):
        return False, lines, options
    if title:
        notices.append(f"1 row skipped as a title: “{title[1][:60]}” (else --skip-rows 0).")
    members = [line[name.end() :] if (name := _NAME.match(line)) else line for line in lines]
    return True, members[skipped:], options.filled(skip_rows=skipped)


def _commented_header(preamble: str, lines: list[str], separator: str, options: ReadOptions) -> str:
    """The last comment as a row, if it names known columns, as `# node edge` does."""
    if options.header is False or options.skip_rows or options.format not in (None, *TABLE_FORMATS):
        return ""
    comment = preamble.rpartition("\n")[2].strip().lstrip("#%").strip(" \t,;")
    own_separator = next((each for each in (separator, "\t", ",", ";") if each in comment), " ")
    cells = [
        cell.strip(' "') for cell in comment.split(None if own_separator == " " else own_separator)
    ]
    headings = [heading(cell) for cell in cells]
    roles = {found.role for found in headings if not found.numbered}
    rows = [
        line.strip().rstrip(separator + " ").split(None if separator == " " else separator)
        for line in lines[:100]
    ]
    names_both = {"node", "edge"} <= roles or {"source", "target"} <= roles
    counts = all(found.plural for found in headings if found.role)  # As in `% nodes edges`.
    fits = bool(rows) and max(map(len, rows)) == len(cells) and not any(map(is_number, cells))
    headed_already = fits and any(
        heading(cell).role and not heading(cell).numbered for cell in rows[0]
    )
    return separator.join(cells) if names_both and fits and not (counts or headed_already) else ""


def _undecorated(text: str, start: int, options: ReadOptions, notices: list[str]) -> str:
    """The text without a Markdown table's rule, MovieLens's `::` or NetworkX's link attributes."""
    if table := _MARKDOWN_HEAD.match(text, start):
        return text[: table.start(1)] + text[table.end(1) :]
    lines = text[start : start + _SAMPLE_LENGTH].strip().split("\n")[:100]
    if options.separator in (None, "space") and all(map(_LINK_WITH_DATA.fullmatch, lines)):
        notices.append("The attributes in braces were ignored: they play no part in the model.")
        return _LINK_WITH_DATA.sub(r"\1", text)
    if all(re.fullmatch(r"\d++(::[\d.]++){2,}", line) for line in lines):
        return text.replace("::", "\t")
    return text


def _masked(text: str, options: ReadOptions) -> str:
    """The text without comments, and with a plain word in place of each quoted cell."""
    pattern = _QUOTED_CELL if options.keep_comments else f"{_QUOTED_CELL}|{_COMMENT}"
    return re.sub(
        pattern, lambda found: "" if found[1] is None else f"q{found.start()}", text, flags=re.M
    )


def _has_names(
    lines: list[str], text: str, skipped: int, options: ReadOptions, notices: list[str]
) -> bool:
    """Whether every line of the `text` begins with `name: `. If only most do, a notice says so."""
    names = [found for line in lines if (found := _NAME.match(line))]
    plain = (n for n in names if not re.search("[\t;,]", n[0]) and n.string[n.end() :].strip())
    if 2 * len(names) <= len(lines) or not any(plain):
        return False
    for line in islice(_FILLED_LINE.finditer(_masked(text, options)), skipped, None):
        if not _NAME.match(line[0]):
            notices.append(
                f"Most lines start with “name: ”, but “{line[0][:40]}” does not, so no names were "
                "split off. Give every line a name, or start that one with #."
            )
            return False
    return True


def check_size(text: str, options: ReadOptions) -> None:
    """Refuses a huge plain file quickly, by counting its cells before any of them is read."""
    preamble = _LEADING_COMMENTS.match(text)
    first = preamble.end() if preamble else 0
    if len(text) < 2 * limits.MAX_MEMBERSHIPS or any(text.find(c, first) >= 0 for c in '"#%:'):
        return
    kinds = np.full(256, _LABEL, dtype=np.int8)
    kinds[list(b" \t")] = _PADDING
    kinds[ord(SEPARATORS[str(options.separator)])] = _SEPARATOR
    kinds[ord("\n")] = _LINE_END
    cells = rows = 0
    for start in range(first, len(text), _CHUNK):
        kind = kinds[np.frombuffer(text[start : start + _CHUNK].encode(), dtype=np.uint8)]
        kind = kind[kind != _PADDING]
        before_cell = kind[:-1][(kind[1:] == _LABEL) & (kind[:-1] != _LABEL)]
        cells += len(before_cell)
        rows += int(np.count_nonzero(before_cell == _LINE_END))
    least = {"list": cells, "named-list": cells - rows, "numbered": cells - 2 * rows}
    least |= {"memberships": min(rows, cells - rows), "pairs": 2 * min(rows, cells - rows)}
    limits.check_memberships(least.get(str(options.format), 0) - _TITLE_ALLOWANCE)


def _rows(text: str, at: int, separator: str, named: bool, options: ReadOptions) -> Iterator[Row]:
    """The rows from position `at` on. Lines without quotes take a faster way."""
    number = text.count("\n", 0, at)
    cell_pattern = _cell_pattern(separator)
    while at < len(text):
        number += 1
        end = text.find("\n", at)
        end = len(text) if end < 0 else end
        if end - at > limits.MAX_MEMBERSHIPS:
            limits.check_memberships(text.count(separator, at, end))
        line = text[at:end]
        opening = line.lstrip()[:1]
        if not opening:
            end = max(end, text.rfind("\n", at, _next_visible(text, at)))
            number += text.count("\n", at, end)
        elif (
            opening in "#%"
            and not options.keep_comments
            and not _heads_row_numbers(line, separator)
        ):
            yield number, []
        elif '"' in line or named:
            cells, end = _split_quoted_row(text, at, cell_pattern, named, number)
            if trimmed(cells):
                yield number, cells
            number += text.count("\n", at, end)
        else:
            cells = line.split(None if separator == " " else separator)
            if "'" in line or not line.isascii():
                cells = [label_in(cell.replace("\xa0", " ")) for cell in cells]
            elif separator != " ":
                cells = list(map(str.strip, cells))
            if cells[-1] or trimmed(cells):
                yield number, cells
        at = end + 1


def _next_visible(text: str, at: int) -> int:
    found = _VISIBLE.search(text, at)
    return found.start() if found else len(text)


def _heads_row_numbers(line: str, separator: str) -> bool:
    """Whether a leading `#` is the header of a column of row numbers, and starts no comment."""
    return (
        separator != " "
        and line.startswith("#" + separator)
        and line.rstrip(separator).count(separator) > 1
    )


def _cell_pattern(separator: str) -> re.Pattern[str]:
    """Matches a quoted or a bare cell, and then the separator if there is one."""
    if separator == " ":
        return re.compile(rf"[^\S\n]*+(?:{QUOTED}(?=\s|\Z)|(\S*))([^\S\n])?")
    separator = re.escape(separator)
    pad = rf"[^\S\n{separator}]*+"
    return re.compile(
        rf"{pad}(?:{QUOTED}{pad}(?=[\n{separator}]|\Z)|([^\n{separator}]*))({separator})?"
    )


def _split_quoted_row(
    text: str, at: int, cell_pattern: re.Pattern[str], named: bool, number: int
) -> tuple[list[str], int]:
    """The cells of the row that starts at `at`, and its end, which may be lines further on."""
    cells = []
    if named and (name := _NAME.match(text, at)):
        cells.append(label_in(name[2] or name[1].replace('""', '"')))
        at = name.end()
    while cell := cell_pattern.match(text, at):
        quoted, bare, more = cell.groups()
        if bare and bare.startswith('"') and bare.count('"') % 2:
            raise InputError(
                f"Line {number}: the quote that opens {bare[:30]} is not closed before a "
                "separator. Close it, and write a quote inside a label twice."
            )
        cells.append(
            label_in(bare.replace("\xa0", " ") if quoted is None else quoted.replace('""', '"'))
        )
        at = cell.end()
        if not more:
            break
    return cells, at
