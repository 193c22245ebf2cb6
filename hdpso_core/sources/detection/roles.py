"""Which columns of a table say who it is, what to call them, and what their groups are."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from hdpso_core.sources.formats.tables import side_with_lists
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, column_of, joined_column, only_numbers
from hdpso_core.sources.parsing.headers import find_columns, heading, named_columns, topic
from hdpso_core.wording import counted, listed

_EMAIL = re.compile(r"[^\s@,;]+@[^\s@,;]+")
_CODE = re.compile(r"[A-Za-z_-]*+\d[\w]*+")
MOST_COLUMNS = 100


def settle_table(
    options: ReadOptions, header: list[str], body: Cells, nodes: list[int], edges: list[int]
) -> ReadOptions:
    """Which kind of table these columns make."""
    options = replace(
        options, node_column=named_columns(nodes, header), edge_column=named_columns(edges, header)
    )
    if not edges or side_with_lists(header, body, nodes, edges):
        options = options.filled(format="groups")
    options = options.filled(format="memberships")
    first = [cell for cell in joined_column(body, min(nodes, edges or nodes)) if cell]
    # Merged cells, or a label typed once above its rows, leave blanks below labels that are unique.
    ditto = 0 < len(set(first)) == len(first) <= 0.75 * len(body) and all(
        column_of(body[:1], index)[0] for index in (*nodes, *edges)
    )
    ditto = ditto and options.format == "memberships" and len(edges) == 1
    return options.filled(fill_down=True) if ditto else options


def topics_of(header: list[str], body: Cells) -> list[str]:
    """What each column seems to be about, by its header and by a look at its cells."""
    topics = []
    for at, title in enumerate(header[:MOST_COLUMNS]):
        found, cells = topic(title), [cell for cell in column_of(body[:200], at) if cell]
        if not cells:
            found = ""
        elif all(map(_EMAIL.fullmatch, cells)) and not re.search(
            "parent|carer|manager", title, re.I
        ):
            found = "email"
        elif found == "email":
            found = ""  # A survey that was anonymous says so in every row.
        elif found == "name" and 2 * sum(any(map(str.isdigit, c)) for c in cells) > len(cells):
            found = "id" if heading(title).role == "node" else found
        topics.append(found)
    return topics


def name_columns(topics: list[str]) -> list[int]:
    """A first name with a surname, or else a whole name, or else either half."""
    first = {name: at for at, name in reversed(list(enumerate(topics)))}
    for wanted in (("first name", "surname"), ("name", "surname"), ("first name", "name")):
        if all(name in first for name in wanted) and "name" not in set(first) - set(wanted):
            return [first[name] for name in wanted]
    return [first[name] for name in ("name", "first name", "surname") if name in first][:1]


def identifiers(header: list[str], body: Cells, topics: list[str]) -> list[int]:
    """Columns of ids, then of e-mail addresses, then of other codes that recur as an id would.

    None has blanks, or could just number the rows.
    """
    found = []
    for wanted in ("id", "email", ""):
        for at in (at for at, name in enumerate(topics) if name == wanted):
            cells = column_of(body, at)
            recurs = len(set(cells)) < len(cells)
            if wanted:
                fits = all(cells) and (recurs or len(header[at]) > 3 or not only_numbers([cells]))
            else:
                fits = recurs and len(set(cells)) > 5 and all(map(_CODE.fullmatch, cells))
            found += [at] * fits
    return found


def with_names(options: ReadOptions, header: list[str], body: Cells) -> ReadOptions:
    """Proposes what to call people, where their labels are not that already."""
    key = find_columns(options.node_column, header) or [0] * bool(options.row_labels)
    if options.name_column or options.transpose or not key:
        return options
    others = find_columns(options.edge_column + options.skip_column, header)
    topics = ["" if at in others else name for at, name in enumerate(topics_of(header, body))]
    name = name_columns(topics)
    if len(key) == 1 and column_of([topics], key[0]) == ["name"]:
        # `Member` may hold handles beside a column of names, and `Name` holds the names itself.
        topics[key[0]] = ""
        name = name_columns(topics) if heading(header[key[0]]).role == "node" else []
        name = name if len(name) > 1 or (name and "name" in header[name[0]].casefold()) else []
        name = [] if [topics[at] for at in name] in (["surname"], ["first name"]) else name
    if not name or name == key:
        return options
    rows = zip(joined_column(body, key), joined_column(body, name), strict=True)
    pairs = {(label, called.casefold()) for label, called in rows if label and called}
    people, names = len({label for label, _ in pairs}), len({called for _, called in pairs})
    if len(pairs) > 1.1 * people + 1 or (2 * names < people and topics[name[0]] == "name"):
        return options  # It names something else, such as the group.
    return replace(options, name_column=named_columns(name, header))


def told_apart(grid: Grid, options: ReadOptions, notices: list[str]) -> ReadOptions:
    """Where a column of names was taken for who it is, but the whole file shows namesakes."""
    header, body = grid.header_and_sample(options)
    body = [cells for cells in body if cells != header]
    key = find_columns(options.node_column, header) or [0] * bool(options.row_labels)
    others = find_columns(options.edge_column + options.skip_column, header)
    topics = ["taken" if at in others else name for at, name in enumerate(topics_of(header, body))]
    groups = find_columns(options.edge_column, header)
    if len(key) != 1 or options.transpose or (options.fill_down and key < groups):
        return options
    if column_of([topics], key[0])[0] not in ("name", "first name", "surname"):
        return options
    choices = [[at] for at in identifiers(header, body, topics)]
    if len(set(column_of(body, key[0]))) >= 0.9 * len(body) >= 9:
        # With a row for each person, even the numbers of the rows tell namesakes apart.
        choices += [[at] for at, name in enumerate(topics) if name == "id" and [at] not in choices]
    choices += [whole] if key[0] in (whole := name_columns(topics)) and len(whole) > 1 else []
    # The whole file is read again for each, so those that fail on the first rows are left out.
    choices = [c for c in choices if _shared_names(body, key, c, bool(topics[c[0]])) is not None]
    for better in choices[:3]:
        rows = (cells for _, cells in grid.header_and_rows(options)[1] if cells != header)
        if shared := _shared_names(rows, key, better, bool(topics[better[0]])):
            columns = named_columns(better, header)
            notices.append(
                f"People are told apart by {listed([f'“{name}”' for name in columns])}, since "
                f"“{header[key[0]]}” has {counted(len(shared), 'name')} that two or more share, "
                f"such as “{shared[0]}” (else --node-column)."
            )
            return replace(options, node_column=columns)
        if shared is not None and topics[better[0]] in ("id", "email"):
            break
    return options


def _shared_names(
    rows: Iterable[list[str]], key: list[int], better: list[int], is_id: bool
) -> list[str] | None:
    """The names that stand for several of `better`. None if that is no person's own either."""
    owners: dict[str, set[str]] = defaultdict(set)
    count = 0
    for cells in rows:
        name, own = (" ".join(cells[at] for at in side if cells[at:]) for side in (key, better))
        if name and not own:
            return None
        if name:
            owners[name].add(own.casefold())
            count += 1
    pairs, distinct = sum(map(len, owners.values())), len(set().union(*owners.values()))
    shared = [name for name, own in owners.items() if len(own) > 1]
    if len(better) > 1:
        return shared
    # A column that numbers rows, or measures something in each, would part nearly everyone.
    varies = distinct > 0.9 * count or not is_id
    if pairs > 1.1 * distinct or distinct < len(owners):
        return None
    return None if varies and len(shared) > max(0.1 * len(owners), 1) else shared
