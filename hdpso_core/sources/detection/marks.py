"""Finding a matrix of marks in a grid, and the column that says who each row is."""

from dataclasses import replace

from hdpso_core.sources.detection.proposals import is_wordy, who_it_is
from hdpso_core.sources.formats.matrix import is_matrix, settle_matrix
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, column_of, joined_column, only_numbers
from hdpso_core.sources.parsing.headers import find_columns, named_columns, topic


def find_matrix(rows: Cells, options: ReadOptions, title: int) -> ReadOptions | None:
    """A matrix's own header may lie below rows that do not look like a title."""
    for skip in range(title, min(title + 4, len(rows)) if options.skip_rows is None else title + 1):
        found = with_labels(options.filled(skip_rows=skip), rows[skip:])
        if (skip == title or (found.header and len(rows) - skip > 3)) and is_matrix(
            found, rows[skip:]
        ):
            return found
        if only_numbers(rows[skip : skip + 1]):
            break
    return None


def with_labels(options: ReadOptions, rows: Cells) -> ReadOptions:
    """The first column says who it is, unless it holds such as a year, and another does better."""
    found = settle_matrix(options, rows)
    if options.node_column or options.row_labels is not None or not found.header:
        return found
    header, body = rows[0], rows[1:]

    def told_apart(key: list[int]) -> int:
        return len(set(joined_column(body, key)) - {""}) if key else 0

    first = find_columns(found.node_column, header) or [0] * bool(found.row_labels)
    dated = topic(header[0]) == "time"
    if first == [0] and told_apart(first) >= (1 if dated else 0.9) * len(body):
        return found
    words = [[at] for at in range(len(header[:1000])) if is_wordy(column_of(body[:20], at))]
    for key in (who_it_is(header, body), max(words, key=told_apart, default=[])):
        if key != [0] and told_apart(key) >= max(4, 0.8 * len(body)):
            return settle_matrix(replace(options, node_column=named_columns(key, header)), rows)
    return found
