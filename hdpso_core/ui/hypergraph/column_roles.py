"""The first rows of the user's table, with each column's role on top of it, to be changed."""

import html
from dataclasses import replace
from functools import partial

import streamlit as st

from hdpso_core.sources.options import COLUMN_OPTIONS, TABLE_FORMATS, ReadOptions
from hdpso_core.sources.parsing.headers import find_column
from hdpso_core.sources.reading import Reading
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.inbox import Attempt, inbox, take

_FACT = "fact"
_TITLES = {
    "node_column": "Who it is",
    "name_column": "Name to show",
    "edge_column": "Their groups",
    _FACT: "A fact",
    "skip_column": "Leave out",
}
_OF_PAIRS = {"node_column": "One end", "edge_column": "Other end", _FACT: "Not used"}
_OF_WORKS = _TITLES | {"node_column": "Authors", "edge_column": "The work", _FACT: "Not used"}
_NEEDED = ("node_column", "edge_column")
_MOST_COLUMNS, _MOST_ROWS = 24, 4
_STYLE = """
div[class*=st-key-roles-] { display: grid; max-width: calc(var(--columns) * 17rem);
  grid-template-columns: repeat(auto-fit, minmax(7.3rem, 1fr)); }
[class*=st-key-roles-] input { font-size: 0.8rem; padding-left: 0.5rem; padding-right: 0; }
.hdpso-column { border-radius: 0.4rem; padding: 0.25rem 0.5rem; font-size: 0.85rem;
  line-height: 1.5; background: #8a8f9814; margin-top: -0.6rem; }
.hdpso-column div { overflow: hidden; text-overflow: ellipsis; white-space: pre; height: 1.5em; }
.hdpso-column div:first-child { font-weight: 600; border-bottom: 1px solid #8a8f9855; }
.hdpso-column.node_column, .hdpso-column.name_column { background: #1f7fc42b; }
.hdpso-column.edge_column { background: #e69f0033; }
.hdpso-column.skip_column { opacity: 0.55; }
"""


def has_roles(reading: Reading) -> bool:
    """Whether the reading is of columns whose roles the user could change."""
    options = reading.options
    labelled = bool(reading.marked) and bool(options.header and options.row_labels)
    fits = options.format in TABLE_FORMATS or (labelled and not options.transpose)
    return fits and len(reading.columns) > 1


def role_table(attempt: Attempt, reading: Reading, key: str) -> None:
    """Shows the first rows under a menu of roles for each column.

    A change is read at once, unless people or groups are then left without a column.
    """
    options = inbox().drafts.get(key) or _spelled_out(reading)
    titles = {"pairs": _OF_PAIRS, "bibliography": _OF_WORKS}.get(str(options.format), _TITLES)
    roles = [_role_of(column, options, titles) for column in reading.columns]
    facts_last = sorted(range(len(roles)), key=lambda at: roles[at] == _FACT)
    shown = sorted(facts_last[:_MOST_COLUMNS])
    st.html(f"<style>.st-key-roles-{key} {{ --columns: {len(shown)}; }}{_STYLE}</style>")
    with st.container(horizontal=True, gap="xsmall", key=f"roles-{key}"):
        for at in shown:
            column = reading.columns[at]
            with st.container():
                change = partial(_change, attempt, options, key, column, roles[at])
                st.selectbox(
                    f"Role of column {at + 1}",
                    list(titles),
                    format_func=titles.__getitem__,
                    label_visibility="collapsed",
                    disabled=options.format == "sheets" and at == len(roles) - 1,
                    **bound(
                        f"{key}.role.{at}", roles[at], change, index=list(titles).index(roles[at])
                    ),
                )
                title = f"Column {column}" if column.lstrip("#") == str(at + 1) else column
                cells = (title, *(row[at] for row in reading.rows[:_MOST_ROWS]))
                lines = "".join(f'<div title="{_text(c)}">{_text(c)}</div>' for c in cells)
                st.html(f'<div class="hdpso-column {roles[at]}">{lines}</div>')
    missing = [titles[role] for role in _NEEDED if not getattr(options, role)]
    if missing and key in inbox().drafts:
        st.warning(f"Now choose a column for “{missing[0]}”.", icon=":material/arrow_upward:")
    elif titles is _TITLES:
        more = len(roles) - len(shown)
        hidden = f" {more} more columns are not shown." if more else ""
        st.caption(
            "Several columns can together say who it is, and several can hold groups. A fact, such "
            f"as a year or a cost, can be used to plan a campaign.{hidden}"
        )


def _text(cell: str) -> str:
    return html.escape(cell[:200].strip().replace("\n", "; "))


def _spelled_out(reading: Reading) -> ReadOptions:
    """The reading's options, with every column under the name that the table shows.

    A matrix only implies its columns, so those are named too.
    """
    options, columns = reading.options, list(reading.columns)
    if reading.marked:
        options = options.filled(node_column=reading.columns[:1], edge_column=reading.marked)
    places = {key: getattr(options, key) for key in COLUMN_OPTIONS}
    named = {key: tuple(_named(name, columns) for name in wanted) for key, wanted in places.items()}
    return ReadOptions.of(options.given() | named)


def _named(wanted: str, columns: list[str]) -> str:
    at = find_column(wanted, columns)
    return columns[at] if at is not None and at < len(columns) else wanted


def _role_of(column: str, options: ReadOptions, titles: dict[str, str]) -> str:
    order = ("node_column", "edge_column", "name_column", "skip_column")
    return next((r for r in order if r in titles and column in getattr(options, r)), _FACT)


def _change(
    attempt: Attempt, options: ReadOptions, key: str, column: str, old: str, new: str
) -> None:
    """Moves a column from its `old` role to the `new` one, and reads the file again."""
    columns = {role: [c for c in getattr(options, role) if c != column] for role in COLUMN_OPTIONS}
    if {old, new} == set(_NEEDED) and not columns[old]:
        columns[old], columns[new] = columns[new], []  # The two sides change places.
    elif options.format in ("pairs", "bibliography") and new != _FACT:
        columns[new] = []
    if new == "name_column" and set(columns[new]) <= set(columns["node_column"]):
        columns[new] = []
    if new != _FACT:
        columns[new].append(column)
    if old == "name_column" and not columns[old]:
        columns[old] = columns["node_column"]  # Or else the same name would be proposed again.
    changed = ReadOptions.of(options.given() | columns)
    if options.format in ("memberships", "groups") and {old, new} & set(_NEEDED):
        changed = replace(changed, format=None, fill_down=None)
    if changed.node_column and changed.edge_column:
        take(attempt.source, changed)
    else:
        inbox().drafts[key] = changed
