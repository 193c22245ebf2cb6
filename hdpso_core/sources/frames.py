"""DataFrames, NumPy arrays and lists of records, which are read as any table is."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.sources import interop, limits
from hdpso_core.sources.options import COLUMN_OPTIONS, ReadOptions
from hdpso_core.sources.outcome import Reading
from hdpso_core.sources.parsing.calamine_child import shown
from hdpso_core.sources.parsing.grid import Grid, Row, trimmed
from hdpso_core.sources.parsing.spreadsheet import tidy
from hdpso_core.sources.tabular import read_grid

_FROM_ONE = "Rows count from 1, as in a file. To use the index as labels, give it a name."
_CELLS_A_MEMBERSHIP = 10  # A table may have so many times more cells than the limit on memberships.
_SAMPLE_ROWS = 200  # Enough to tell a matrix of 0 and 1.


def is_table(source: Any, options: ReadOptions) -> bool:
    """Whether `read_frame` is the reader for this object, and not `interop.read_object`.

    It is for a DataFrame, an array that is not an incidence matrix, and rows that have columns.
    """
    has_chosen_columns = bool(options.node_column or options.edge_column)
    if "pandas" in interop.libraries_of(source):
        # A Series is otherwise a dict of hyperedges.
        return getattr(source, "ndim", 0) == 2 or has_chosen_columns
    if isinstance(source, np.ndarray):
        if source.ndim == 2 and options.format is None:
            interop.refuse_marks(source[:1000].tolist(), dense=True)
        return (source.ndim == 2 or bool(source.dtype.names)) and options.format != "matrix"
    if not isinstance(source, list | tuple) or not source or options.format in ("list", "matrix"):
        return False
    if all(isinstance(row, Mapping) for row in source):
        # Otherwise the keys are members, and the values their weights.
        values = (value for row in source for value in row.values())
        alike = len(source) > 1 and all(row.keys() == source[0].keys() for row in source)
        return alike or not all(isinstance(value, Real | Mapping) for value in values)
    return has_chosen_columns


def read_frame(table: Any, arguments: Mapping[str, Any]) -> Reading:
    """Reads anything that pandas can make a DataFrame of, with the `arguments` of `load`.

    Where pandas numbered the columns there is no header, and an `int` names a column by that
    number.
    """
    import pandas

    options = ReadOptions.of(arguments)
    try:
        frame = pandas.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise InputError(f"This cannot be read as a table: {error}.") from None
    memberships = frame.size / _CELLS_A_MEMBERSHIP
    limits.check_memberships(memberships, "memberships, counting a tenth of all cells")
    index = _index_columns(frame)
    numbered = frame.columns.equals(pandas.RangeIndex(frame.shape[1])) and not frame.columns.name
    titles = [title[-1] if isinstance(title, tuple) else title for title in frame.columns]
    header = [_text(title) for title in [level.name for level in index] + titles]
    columns = index + [frame.iloc[:, at] for at in range(frame.shape[1])]
    if numbered:
        places = {key: _places(arguments.get(key), len(index)) for key in COLUMN_OPTIONS}
        options = replace(options, **places).filled(header=False)
    if index and _is_marks(frame):
        options = options.filled(row_labels=True)

    def rows() -> Iterator[Row]:
        if not numbered and trimmed(list(header)):
            yield 0, trimmed(list(header))
        values = (column.astype(object).where(column.notna(), None) for column in columns)
        for number, row in enumerate(zip(*values, strict=True), 1):
            if cells := trimmed(list(map(_text, row))):
                yield number, cells

    if frame.empty:
        raise InputError("The table is empty.")
    headed = not numbered and options.header is not False and not options.skip_rows
    reading = read_grid(Grid(rows, headed=headed), "hypergraph", options.filled(skip_rows=0), [])
    if reading.options.format == "matrix" and not reading.options.row_labels:
        return replace(reading, notices=(*reading.notices, _FROM_ONE))
    return reading


def _index_columns(frame: Any) -> list[Any]:
    """The levels of the index as columns, or none if it only numbers the rows."""
    import pandas

    index = frame.index
    holds_labels = (
        any(index.names)
        or not pandas.api.types.is_integer_dtype(index)
        or (_is_marks(frame) and not index.equals(pandas.RangeIndex(len(index))))
    )
    return [index.get_level_values(at) for at in range(index.nlevels)] if holds_labels else []


def _is_marks(frame: Any) -> bool:
    """Whether it has several columns of numbers, which hold only 0, 1 and blanks."""
    if frame.shape[1] <= 1 or not all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return False
    sample = frame.head(_SAMPLE_ROWS)
    return bool((sample.isin([0, 1]) | sample.isna()).all(axis=None))


def _places(given: Any, offset: int) -> Any:
    """Turns pandas' column numbers into ours, which count from 1 and include the index."""
    if isinstance(given, list | tuple):
        return [_places(each, offset) for each in given]
    return int(given) + 1 + offset if isinstance(given, Integral) else given


def _text(value: Any) -> str:
    """A value as a cell. Each member of a list ends with a line feed, so it may hold commas."""
    if type(value) is str:
        return tidy(value)
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        members = sorted(value, key=str) if isinstance(value, set | frozenset) else value
        return "".join(f"{tidy(shown(member))}\n" for member in members)
    return tidy(shown(value))
