"""Notices about columns that a reading leaves unused, each with an offer to use them."""

from dataclasses import replace

from hdpso_core.sources.detection import attendance
from hdpso_core.sources.detection.candidate import Candidate
from hdpso_core.sources.detection.columns import Column
from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.outcome import quoted

# Words that often stand for a blank. Read as a group, one would connect all who have it.
_PLACEHOLDERS = {"na", "nan", "null", "n/a", "-", "?", "tbc", "tbd", "tba", "vacant", "unknown"}


def advise(candidate: Candidate, builder: Builder) -> None:
    """Adds the notices and offers for a table that was read without a question."""
    if candidate.layout != "table":
        return
    table, options = candidate.table, candidate.options
    asked = table.asked
    if table.header and not table.is_titled and asked.header is None:
        named = asked.node_column + asked.edge_column
        if all(name.lstrip("#").isdigit() for name in named):
            builder.notice("The first row was read as a header (else --no-header).")
    if options.format == "memberships" and not asked.edge_column:
        _offer_more_groups(candidate, builder)
    if candidate.is_one_a_row and not (options.where or options.without):
        _offer_fewer_rows(candidate, builder)
        _offer_no_placeholders(candidate, builder)
    roles = [column.heading.role for column in candidate.people + candidate.groups]
    if not asked.states_layout and table.width == len(roles) == 2 and "" in roles:
        builder.notice(
            f"Only one header is a known one, so “{candidate.person.title}” was taken for the "
            f"nodes and “{candidate.groups[0].title}” for the hyperedges."
        )


def _offer_more_groups(candidate: Candidate, builder: Builder) -> None:
    table, options = candidate.table, candidate.options
    words = {column.heading.word for column in candidate.groups} - {""}
    skipped = table.chosen(options.skip_column)
    columns = [
        column
        for column in candidate.unused
        if column.topic == "groups"
        and column not in skipped
        and not any(word in column.title.casefold() for word in words)
    ]
    if unused := table.names_of(columns):
        builder.notice(f"{quoted(unused)} may hold groups too, and can be added (--edge-column).")
        builder.offers[f"Add the groups in {quoted(unused)}"] = replace(
            options, format=None, edge_column=options.edge_column + unused, fill_down=None
        )


def _offer_fewer_rows(candidate: Candidate, builder: Builder) -> None:
    ticks = (column for column in candidate.unused if _is_varying_tick(candidate, column))
    column = attendance.attendance_column(candidate) or next(ticks, None)
    if column:
        builder.notice(
            f"Every row was counted, whatever it has under “{column.title}”. Rows can be left out "
            "by its value (--where, --without)."
        )
        offer = attendance.counting_some(candidate, column)[0]
        title = f"Only “{offer.where[0]}”" if offer.where else f"Leave out “{offer.without[0]}”"
        builder.offers[title] = offer


def _is_varying_tick(candidate: Candidate, column: Column) -> bool:
    """Whether it is a column of yes and no that differs between the rows of one person."""
    return column.kind == "ticks" and bool(column.title) and attendance.varies(candidate, column)


def _offer_no_placeholders(candidate: Candidate, builder: Builder) -> None:
    for column in candidate.people + candidate.groups:
        for value, count in column.values.items():
            # Among groups, these two are read as no group already.
            is_read = column is candidate.person or value.lower() not in ("n/a", "-")
            if count > 1 and value.lower() in _PLACEHOLDERS and is_read:
                (name,) = candidate.table.names_of([column])
                builder.notice(
                    f"“{value}” under “{name}” was read as a label like any other. If it stands "
                    "for a blank, leave those rows out (--without)."
                )
                rule = f"{name}={value}"
                builder.offers[f"Leave out “{value}”"] = replace(candidate.options, without=(rule,))
                return
