"""Exports of Scopus, Web of Science, PubMed and Zotero. A work is a hyperedge of its authors."""

import re
from collections import defaultdict
from collections.abc import Iterator

from hdpso_core.sources.formats.builder import Builder
from hdpso_core.sources.formats.cell_lists import split_list
from hdpso_core.sources.formats.rows import table_rows
from hdpso_core.sources.limits import MAX_LABEL_LENGTH, SEARCHED_COLUMNS
from hdpso_core.sources.options import ReadOptions
from hdpso_core.sources.parsing.grid import Cells, Grid, Row, cell_at, column_of
from hdpso_core.sources.parsing.headers import (
    columns_with,
    find_column,
    find_columns,
    heading,
    named_columns,
)
from hdpso_core.sources.parsing.spreadsheet import tidy
from hdpso_core.wording import counted

# RIS, PubMed's MEDLINE and Web of Science's plain text have a tagged field a line.
TAGGED = re.compile(r"\s*+(?:TY  - |PMID- ?\d|FN (?:Clarivate|Thomson|ISI))")
_FIELD = re.compile(r"(?m)^([A-Z][A-Z0-9]{1,3})(?: *+- ?| |$)(.*+(?:\n {3,}+\S.*+)*+)")
_AUTHORS = ("authors", "author", "au", "author full names", "af", "author(s) id")
_TITLES = ("title", "ti", "article title")
_EXPORT_HEADERS = {"eid", "source title", "author(s) id", "pmid", "item type", "pt", "ut", "so"}
_NOBODY = re.compile(r"\[(no author.*|anonymous)\]|et al\.?", re.IGNORECASE)
_SURNAME_AND_INITIALS = re.compile(r".+ (?:[^\W\d_a-z]\.?-?){1,4}(?: [JS]r\.?| \d[a-z]{2})?")


def options_for(header: list[str], body: Cells, options: ReadOptions) -> ReadOptions | None:
    """The options that read the table, if it has an export's header and the user's allow it."""
    authors, titles = _author_columns(header), _title_column(header)
    chosen = [find_column(name, header) for name in options.node_column] or authors[:1]
    if not authors or chosen[0] not in authors or options.format not in (None, "bibliography"):
        return None
    # Under a lone `Authors`, as in any such table, the first column without repeats names rows.
    if len(columns_with("node", header)) == 1 and heading(header[authors[0]]).plural:
        others = (at for at in range(min(len(header), 30)) if at != authors[0])
        titles = [at for at in others if len(set(column_of(body, at))) == len(body)][:1] or titles
    return options.filled(
        format="bibliography",
        header=True,
        node_column=named_columns(authors[:1], header),
        edge_column=named_columns(titles, header),
    )


def _author_columns(header: list[str]) -> list[int]:
    """The places of an export's columns of authors, the usual one first. Other tables have none."""
    titles = [title.casefold() for title in header[:SEARCHED_COLUMNS]]
    is_export = bool(_EXPORT_HEADERS.intersection(titles)) and bool(_title_column(header))
    return [titles.index(title) for title in _AUTHORS if title in titles and is_export]


def _title_column(header: list[str]) -> list[int]:
    """The place of the works' titles, in a list that is empty if there is none."""
    return [
        at for at, title in enumerate(header[:SEARCHED_COLUMNS]) if title.casefold() in _TITLES
    ][:1]


def tagged_rows(text: str) -> Iterator[Row]:
    """A file of tagged fields, as the table that Web of Science would have given."""
    yield 0, ["AU", "TI", "PT"]
    number = 0
    fields: dict[str, list[str]] = defaultdict(list)
    tagged = [field.groups() for field in _FIELD.finditer(text)]
    for tag, value in [*tagged, ("PT", "")]:  # The extra tag ends the last work.
        # PT begins a work in Web of Science, but is one field among others in MEDLINE.
        begins_work = tag in ("TY", "PMID") or (tag == "PT" and (not value or "PMID" not in fields))
        if begins_work:
            if number:
                authors = "\n".join(fields["AU"] + fields["A1"]).split("\n")
                title = " ".join(" ".join(fields["TI"] or fields["T1"]).split())
                yield number, ["; ".join(map(tidy, authors)), tidy(title), "work"]
            number += 1
            fields.clear()
        fields[tag].append(value)


def read_bibliography(grid: Grid, options: ReadOptions, builder: Builder) -> None:
    """Each row is a hyperedge of its authors, even if two works have one title."""
    header, body = grid.header_and_sample(options)
    authors, titles = (find_columns(c, header) for c in (options.node_column, options.edge_column))
    name_columns = find_columns(options.name_column, header)[:1]
    ids = [at for at in _author_columns(header) if header[at].casefold() == "author(s) id"]
    ids_by_name: dict[str, set[str]] = defaultdict(set)
    separators = {at: _separator(header, body, at) for at in (authors[0], *name_columns, *ids)}
    closing = "." if "pmid" in map(str.casefold, header) else ""  # PubMed ends a list with one.

    def people(cells: list[str], at: int) -> list[str]:
        cell = cells[at].replace("\xa0", " ").removesuffix(closing)
        names = (
            name for part in split_list(cell, separators[at]) for name in _split_at_commas(part)
        )
        return [name for name in names if not _NOBODY.fullmatch(name)]

    for cells in table_rows(grid, options, builder, max(separators) + 1):
        members = [] if _NOBODY.fullmatch(cells[authors[0]]) else people(cells, authors[0])
        title = " ".join(cells[at] for at in titles)[:MAX_LABEL_LENGTH].strip()
        builder.add_hyperedge(members, title or None)
        for at in {*name_columns, *ids} - {authors[0]}:
            if len(others := people(cells, at)) == len(members):
                for label, other in zip(members, others, strict=True):
                    if at in ids:
                        ids_by_name[label].add(other)
                    elif not builder.transposed:
                        builder.attributes.setdefault(label, {"name": other})
    if shared := [name for name, own in ids_by_name.items() if len(own) > 1]:
        builder.notice(
            f"{counted(len(shared), 'name')} with several ids, such as “{shared[0]}”, may be "
            f"different people. “{header[ids[0]]}” tells them apart (--node-column)."
        )
        builder.offers["Tell them apart by their ids"] = ReadOptions(
            node_column=(header[ids[0]],), name_column=options.node_column
        )


def _split_at_commas(part: str) -> list[str]:
    """The authors in a part of a list. PubMed puts a semicolon only before a group author."""
    names = split_list(part, ",")
    people = sum(bool(_SURNAME_AND_INITIALS.fullmatch(n) or _NOBODY.fullmatch(n)) for n in names)
    return names if 2 * people > len(names) > 1 else [part]


def _separator(header: list[str], body: Cells, at: int) -> str:
    """What separates the authors in this column. Some exports use commas under `Authors`."""
    commas = cell_at(header, at).casefold() == "authors" and "Article Title" not in header
    return "," if commas and not any(";" in cell for cell in column_of(body, at)) else ";"
