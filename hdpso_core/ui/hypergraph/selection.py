"""The controls for what counts in a file: which of its sheets, which rows, and which marks."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hdpso_core.sources.formats.rows import split_rule
from hdpso_core.sources.options import RULE_OPTIONS, ReadOptions
from hdpso_core.sources.parsing.grid import mark_value
from hdpso_core.sources.reading import Reading
from hdpso_core.ui.controls import bound
from hdpso_core.ui.hypergraph.inbox import Attempt, take
from hdpso_core.ui.text import plain

_MOST_TICKED_SHEETS = 10  # More would push the rest off the page, and get a list to choose from.
_OF_ANY_SHEET = ("join", "encoding", "keep_comments", "merge_alike")


def sheet_choice(attempt: Attempt, reading: Reading, key: str) -> None:
    """Shows each sheet or file with what it gave, and a box to untick."""
    if len(reading.sheets) <= 1:
        return
    picked = attempt.asked.sheet or reading.options.sheet or reading.sheets
    chosen = [name for name in reading.sheets if name in picked]
    choose = partial(_choose_sheets, attempt, reading)
    if len(reading.sheets) > _MOST_TICKED_SHEETS:
        wiring = bound(f"{key}.sheets", chosen, choose, default=chosen)
        st.multiselect("Sheets that are read", reading.sheets, **wiring)
        return
    with st.container(gap="xxsmall"):
        for place, name in enumerate(reading.sheets):
            toggled = [each for each in reading.sheets if (each in chosen) != (each == name)]
            with st.container(horizontal=True, vertical_alignment="center"):
                st.checkbox(
                    f"**{plain(name)}** {plain(_what_it_gave(reading, name))}",
                    disabled=chosen == [name],
                    **bound(
                        f"{key}.sheet.{place}", name in chosen, partial(_tick, choose, toggled)
                    ),
                )
                if name not in chosen and not reading.gave:
                    only = partial(choose, [name])
                    st.button(
                        "Read this instead", f"{key}.only.{place}", on_click=only, type="tertiary"
                    )


def row_choice(attempt: Attempt, reading: Reading, key: str) -> None:
    """Shows the values by which rows can be left out, and for a grid the marks that count."""
    options = reading.options
    if reading.marks:
        marks = list(dict.fromkeys([*reading.marks, *options.mark]))
        ticked = list(options.mark) or [mark for mark in marks if mark_value(mark)]
        with st.popover("Which marks count", icon=":material/rule:"):
            change = partial(_choose_marks, attempt, options)
            wiring = bound(f"{key}.marks", ticked, change, default=ticked)
            st.multiselect("These mean that someone is in the group", marks, **wiring)
    if reading.values:
        with st.popover("Which rows count", icon=":material/filter_alt:"):
            st.caption("Untick a value to leave out the rows that have it.")
            for place, column in enumerate(reading.values):
                counting = _counting(options, column, reading.values[column])
                change = partial(_choose_values, attempt, reading, column)
                st.pills(
                    plain(column),
                    reading.values[column],
                    selection_mode="multi",
                    format_func=partial(_shown_value, counting),
                    **bound(f"{key}.rows.{place}", counting, change, default=counting),
                )


def _what_it_gave(reading: Reading, name: str) -> str:
    if name in reading.gave:
        return f"gave {reading.gave[name]}"
    is_read = not reading.gave and name in (reading.options.sheet or reading.sheets)
    return "was read" if is_read else "was not used"


def _tick(choose: partial[None], names: list[str], _: bool) -> None:
    choose(names)


def _choose_sheets(attempt: Attempt, reading: Reading, names: list[str]) -> None:
    """Reads these sheets. The columns and rules that were chosen for others are dropped."""
    kept = {key: getattr(attempt.asked, key) for key in _OF_ANY_SHEET}
    if reading.options.format == "sheets" and len(names) > 1:
        kept["format"] = "sheets"
    take(attempt.source, ReadOptions.of(kept | {"sheet": names}))


def _choose_marks(attempt: Attempt, options: ReadOptions, marks: list[str]) -> None:
    if marks:
        take(attempt.source, replace(options, mark=tuple(marks)))


def _shown_value(counting: list[str], value: str) -> str:
    icon = "check_box" if value in counting else "check_box_outline_blank"
    return f":material/{icon}: {plain(value[:40]) or '(blank)'}"


def _rules_about(options: ReadOptions, key: str, column: str) -> dict[str, str]:
    """The rules of one kind about this column, each with its value in lower case."""
    splits = {rule: split_rule(rule, [column]) for rule in getattr(options, key)}
    about = (rule for rule in splits if splits[rule][0].casefold() == column.casefold())
    return {rule: splits[rule][1].casefold() for rule in about}


def _counting(options: ReadOptions, column: str, values: tuple[str, ...]) -> list[str]:
    """Those of a column's values whose rows count."""
    wanted, unwanted = (_rules_about(options, key, column).values() for key in RULE_OPTIONS)
    kept = [value for value in values if value.casefold() not in unwanted]
    return [value for value in kept if not wanted or value.casefold() in wanted]


def _choose_values(attempt: Attempt, reading: Reading, column: str, counting: list[str]) -> None:
    options = reading.options
    where, without = (
        [rule for rule in getattr(options, key) if rule not in _rules_about(options, key, column)]
        for key in RULE_OPTIONS
    )
    without += [f"{column}={value}" for value in reading.values[column] if value not in counting]
    take(attempt.source, replace(options, where=tuple(where), without=tuple(without)))
