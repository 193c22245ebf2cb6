"""Writing a hypergraph so that it reads back the same, and saying what a format cannot hold."""

import codecs
import gzip
import os
import re
import unicodedata
from pathlib import Path

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.hypergraph import Hypergraph
from hdpso_core.sources.formats.builder import check_text, numbered_apart
from hdpso_core.sources.parsing.decoding import CONTROL, extension_of
from hdpso_core.sources.parsing.spreadsheet import escape_formula, label_in
from hdpso_core.wording import counted

EXTENSIONS = {"hif": ".json", "memberships": ".csv", "list": ".txt"}

_FORMAT_OF = {".hif": "hif"} | {extension: name for name, extension in EXTENSIONS.items()}
_OTHER_LINE_ENDS = re.compile("[\r\x85\u2028\u2029]")


def write(hypergraph: Hypergraph, format: str) -> bytes:
    """The hypergraph as a file in the `format` "hif", "memberships" or "list".

    A label that would not read back as it is raises an error.
    """
    from hdpso_core.sources.formats import hif, lists, tables  # Slow to import.

    check_writable(hypergraph, format)
    if format == "hif":
        return hif.to_bytes(hypergraph, _distinct_names(hypergraph))
    if format == "list":
        data = lists.to_text(hypergraph).encode()
    else:
        data = tables.to_bytes(hypergraph, _distinct_names(hypergraph))
    if _is_recognised(data, hypergraph, format):
        return data
    # A first line that states the format settles it.
    bom = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    return bom + f"# format: {format}\n".encode() + data.removeprefix(bom)


def check_writable(hypergraph: Hypergraph, format: str) -> None:
    """Raises an error if a label would not read back from this format as it is."""
    if format not in EXTENSIONS:
        raise InputError(f"“{format}” cannot be written. Choose from {', '.join(EXTENSIONS)}.")
    for label in (*hypergraph.labels, *(hypergraph.edge_names or ())):
        check_text(label)
        if not unicodedata.is_normalized("NFC", label):
            raise InputError(f"The label {label!a} would read back in NFC. Normalise it first.")
        if format != "hif" and not label.isalnum() and not _fits_a_cell(label):
            raise InputError(
                f"The {format} format cannot hold the label {label!r}: it is blank, or has spaces "
                "around it or a control character in it. Save as HIF (.json)."
            )


def losses(hypergraph: Hypergraph, format: str) -> tuple[str, ...]:
    """Notices of what the format leaves out or changes."""
    notices = []
    isolated = int(np.count_nonzero(hypergraph.hyperdegrees == 0))
    if format == "list" and isolated:
        notices.append(f"A list leaves out {counted(isolated, 'isolated node')}. HIF keeps them.")
    if format != "hif" and hypergraph.node_attributes:
        keeps_names = format != "list" and hypergraph.names != hypergraph.labels
        others = "other than names " if keeps_names else ""
        notices.append(f"The nodes' attributes {others}are left out. HIF keeps them.")
    if format != "hif" and hypergraph.edge_attributes:
        notices.append("The hyperedges' attributes are left out. HIF keeps them.")
    names = hypergraph.edge_names or ()
    if format != "list" and len(set(names)) < len(names):
        notices.append("Hyperedges that share a name get a number after it, to stay apart.")
    return tuple(notices)


def save(hypergraph: Hypergraph, path: str | Path, format: str | None = None) -> tuple[str, ...]:
    """Writes the hypergraph to `path`, and returns its `losses`.

    Without a `format` the extension picks one, and `.gz` after it compresses.
    """
    path = Path(path)
    format = format or format_of(path)
    data = write(hypergraph, format)
    if path.suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    write_file(path, data)
    return losses(hypergraph, format)


def write_file(path: Path, data: bytes) -> None:
    """Replaces the file whole, or raises an error that says why it cannot."""
    try:
        _replace(path, data)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def format_of(path: Path) -> str:
    """The format that a file's extension asks for."""
    extension = extension_of(path.name)
    if extension not in _FORMAT_OF:
        raise InputError(
            f"The name “{path.name}” picks no format. End it in .json (HIF), .csv (a membership "
            "table) or .txt (a hyperedge list)."
        )
    return _FORMAT_OF[extension]


def _replace(path: Path, data: bytes) -> None:
    """Writes beside the file and then renames, so that a full disk leaves the old one whole.

    A pipe or a device is just written to.
    """
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return
    path = path.resolve()
    draft = path.with_name(f".hdpso-{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _fits_a_cell(label: str) -> bool:
    odd = CONTROL.search(label) or _OTHER_LINE_ENDS.search(label)
    return bool(label) and not odd and label_in(escape_formula(label)) == label


def _distinct_names(hypergraph: Hypergraph) -> list[str]:
    return numbered_apart(list(map(hypergraph.edge_name, range(hypergraph.hyperedge_count))))


def _is_recognised(data: bytes, hypergraph: Hypergraph, format: str) -> bool:
    """Whether the data would be read back in this format. Some lists look like tables."""
    from hdpso_core.sources.reading import read

    try:
        reading = read(data, "written")
    except InputError:
        return False
    again = reading.hypergraph
    kept = (hypergraph.hyperdegrees > 0) | (format != "list")
    return (
        reading.options.format == format
        and again.labels == hypergraph.labels_of(np.flatnonzero(kept).tolist())
        and np.array_equal(again.edge_start, hypergraph.edge_start)
    )
