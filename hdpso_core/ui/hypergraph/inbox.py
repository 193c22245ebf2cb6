"""Taking in files. One that cannot be read leaves the current hypergraph in place."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph, Origin
from hdpso_core.sources.formats.benson import companions
from hdpso_core.sources.options import RULE_OPTIONS
from hdpso_core.sources.reading import (
    AUTOMATIC,
    LayoutInDoubtError,
    Reading,
    ReadOptions,
    joining,
    read,
)
from hdpso_core.ui import hosting
from hdpso_core.ui.keeping.open_hypergraph import Upload
from hdpso_core.ui.workspace import workspace

NamedBytes = tuple[str, bytes]

_SAME_PEOPLE = 0.8  # A file that shares over this part of its people and groups is a correction.
# What people add to a file's name when they save it again.
_VERSION = re.compile(
    r"(?:[\s_-]*\(\d+\)|[\s_-]+(?:v\d+|copy|new|final|fixed|corrected|updated|edited))+$"
)


@dataclass(frozen=True)
class Source:
    """The files of one hypergraph. The first is read, and any others belong with it.

    `opened_as` is its name in the sidebar. Pasted text and data sets are not files `of_user`, so no
    command can name them as its origin.
    """

    files: tuple[NamedBytes, ...]
    of_user: bool = True
    opened_as: str | None = None

    @property
    def name(self) -> str:
        """The name of the first file."""
        return self.files[0][0]


@dataclass(frozen=True)
class Attempt:
    """One try at reading a source, with the options that were `asked` for.

    It gave a `reading`, or else a `problem` and, if the layout is in doubt, `candidates`.
    """

    source: Source
    asked: ReadOptions
    reading: Reading | None = None
    problem: str = ""
    candidates: tuple[Reading, ...] = ()


@dataclass
class Inbox:
    """The files that this tab is in the middle of reading. What must last is in the workspace."""

    waiting: list[Attempt] = field(default_factory=list)  # Refused, or with a question.
    remembered: dict[str, Attempt] = field(default_factory=dict)  # By the hypergraph's name.
    fresh: str | None = None  # The hypergraph that was read last.
    corrections: dict[str, str] = field(default_factory=dict)  # New names, with the old ones.
    removing: str | None = None  # The hypergraph whose Remove was pressed.
    drafts: dict[str, ReadOptions] = field(default_factory=dict)  # Roles that lack a column yet.
    is_reviewing: bool = False  # Whether Campaign shows how the file was read.
    uploads: int = 0  # A count in the keys of the upload boxes, which empties them.


def inbox() -> Inbox:
    """This tab's inbox."""
    return st.session_state.setdefault("inbox", Inbox())


def take_all(files: Sequence[NamedBytes]) -> None:
    """Reads uploaded files, each as a hypergraph of its own unless several belong together.

    One file of Benson's pair may be waiting from an earlier upload.
    """
    box = inbox()
    pool = dict(file for attempt in box.waiting for file in attempt.source.files) | dict(files)
    box.waiting, box.fresh, box.uploads = [], None, box.uploads + 1
    owned = {
        name: [other for other in companions(name).values() if other != name and other in pool]
        for name, _ in files
    }
    taken = set(_take_together(dict(files)))
    for name, data in sorted(files, key=lambda file: not companions(file[0])):
        if name not in taken:
            source = Source(((name, data), *((other, pool[other]) for other in owned[name])))
            taken.update(owned[name])
            _take_as_before(source)


def take(source: Source, options: ReadOptions = AUTOMATIC) -> None:
    """Reads the file and makes it the current hypergraph, or else leaves it waiting."""
    box, space = inbox(), workspace()
    box.drafts.clear()
    box.waiting = [each for each in box.waiting if each.source.name != source.name]
    attempt = _attempt(source, options)
    try:
        if attempt.reading:
            origin = Origin(source.name, options.given()) if source.of_user else None
            hypergraph = replace(attempt.reading.hypergraph, origin=origin)
            known = set(space.open_hypergraphs)
            name = space.add(hypergraph, source.opened_as, Upload(source.files, options.given()))
            if source.of_user and name not in known and (old := _corrected(hypergraph, name)):
                box.corrections[name] = old
            attempt = replace(attempt, source=replace(source, opened_as=name))
            box.remembered[name], box.fresh = attempt, name
            return
    except InputError as error:
        attempt = Attempt(source, options, problem=str(error))
    box.waiting.insert(0, attempt)


def remembered(name: str) -> Attempt | None:
    """How the hypergraph was read, if this tab knows that without reading it again."""
    hypergraphs, box = workspace().open_hypergraphs, inbox()
    box.remembered = {
        key: attempt
        for key, attempt in box.remembered.items()
        if key in hypergraphs
        and hypergraphs[key].upload == Upload(attempt.source.files, attempt.asked.given())
    }
    return box.remembered.get(name)


def recall(name: str) -> Attempt | None:
    """How the hypergraph was read. After a reload, that takes reading its file again."""
    opened = workspace().open_hypergraphs[name]
    if opened.upload and not remembered(name):
        source = Source(opened.upload.files, opened.hypergraph.origin is not None, name)
        inbox().remembered[name] = _attempt(source, ReadOptions.of(opened.upload.options))
    return remembered(name)


def _attempt(source: Source, options: ReadOptions) -> Attempt:
    try:
        with hosting.bounded():
            reading = read(source.files[0][1], source.name, options, dict(source.files).get)
    except LayoutInDoubtError as doubt:
        return Attempt(source, options, None, doubt.reason, doubt.candidates)
    except InputError as error:
        return Attempt(source, options, problem=str(error))
    return Attempt(source, options, reading)


def _take_together(files: dict[str, bytes]) -> list[str]:
    """Takes the tables that are about the same people as one hypergraph, and gives their names."""
    with hosting.bounded(), suppress(InputError):
        if len(files) > 1 and (names := joining(files)):
            source = Source(tuple((name, files[name]) for name in names))
            _take_as_before(source, ReadOptions(join=tuple(names[1:])))
            return names
    return []


def rules_in(upload: Upload | None) -> dict[str, Any]:
    """The options of an upload that say which rows and marks count."""
    options = upload.options if upload else {}
    return {key: options[key] for key in (*RULE_OPTIONS, "mark") if key in options}


def _take_as_before(source: Source, options: ReadOptions = AUTOMATIC) -> None:
    """Reads a corrected file with its earlier version's options, or at least its row rules."""
    box, hypergraphs = inbox(), workspace().open_hypergraphs
    for name, each in reversed(hypergraphs.items()):
        upload = each.upload
        if not (upload and upload.options and _stem(upload.files[0][0]) == _stem(source.name)):
            continue
        if (before := recall(name)) and (was := before.reading) and (was.columns or was.gave):
            asked = replace(before.asked, join=options.join)
            now = _attempt(source, asked).reading
            if now and (now.columns, now.sheets) == (was.columns, was.sheets):
                take(source, asked)
                return
    take(source, options)
    old = workspace().open_hypergraphs.get(box.corrections.get(box.fresh or "", ""))
    if old and (rules := rules_in(old.upload)):
        ruled = options.changed(rules)
        if _attempt(source, ruled).reading:
            take(replace(source, opened_as=box.fresh), ruled)


def _corrected(hypergraph: Hypergraph, name: str) -> str | None:
    """The earlier upload that this seems to correct, by its name or its people and groups."""
    for other, opened in reversed(workspace().open_hypergraphs.items()):
        old = opened.hypergraph
        if other == name or not (opened.upload and old.origin):
            continue
        if _stem(opened.upload.files[0][0]) == _stem(hypergraph.name) or (
            _overlap(old.labels, hypergraph.labels)
            and _overlap(old.edge_names or (), hypergraph.edge_names or ())
        ):
            return other
    return None


def _overlap(old: Sequence[str], new: Sequence[str]) -> bool:
    """Whether they are nearly the same. Numbers do not count, as any two files may share them."""
    shared = {label for label in old if not label.isdigit()}.intersection(new)
    return len(shared) > _SAME_PEOPLE * max(len(old), len(new))


def _stem(name: str) -> str:
    """A file's name without its extension, and without endings such as `(2)` or `final`."""
    return _VERSION.sub("", re.sub(r"(\.[a-z]{2,5})+$", "", name.casefold()))
