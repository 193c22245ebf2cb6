"""How large an input may be. Each `check_` function raises a `LimitError` past its limit."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from hdpso_core.errors import InputError

MAX_BYTES = 200_000_000
MAX_NODES = 5_000_000
MAX_MEMBERSHIPS = 20_000_000
MAX_LABEL_LENGTH = 1_000
MAX_JSON_DEPTH = 100

# How far a reader looks, where it need not see everything to judge.
OPENING_LENGTH = 4096  # The characters at the top of a file, in which a format names itself.
SEARCHED_COLUMNS = 1000  # The cells of a row in which a header is looked for.

_divisor = ContextVar("divisor", default=1)


class LimitError(InputError):
    """The input is past a limit."""


class LabelTooLongError(LimitError):
    """A limit that one line breaks, so that the reader can name the line."""


@contextmanager
def divided_by(divisor: int) -> Iterator[None]:
    """Lowers the limits on bytes, nodes and memberships, for this thread."""
    token = _divisor.set(divisor)
    try:
        yield
    finally:
        _divisor.reset(token)


def lowered(limit: int) -> int:
    """The limit that holds on this thread, which is less on a shared server."""
    return limit // _divisor.get()


def check_bytes(count: int) -> None:
    """Checks the size of a file, or of what it unpacks to."""
    if count > lowered(MAX_BYTES):
        raise LimitError(
            f"The file is past the limit of {lowered(MAX_BYTES) // 1_000_000} MB, counted after "
            "decompression. Use a part of the data."
        )


def read_within_limit(stream: io.BufferedIOBase) -> bytes:
    """All of the stream, unless it goes past the limit on bytes."""
    content = io.BytesIO()
    while chunk := stream.read(1 << 20):
        check_bytes(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()


def check_nodes(count: float) -> None:
    """Checks a number of nodes."""
    _check_count(count, MAX_NODES, "nodes")


def check_memberships(count: float, what: str = "memberships") -> None:
    """Checks a number of memberships, or of `what` else shares their limit, as hyperedges do."""
    _check_count(count, MAX_MEMBERSHIPS, what)


def check_label(label: str) -> None:
    """Checks the length of a label."""
    if len(label) > MAX_LABEL_LENGTH:
        raise LabelTooLongError(
            f"The label that starts “{label[:30]}” is past the limit of {MAX_LABEL_LENGTH:,} "
            "characters. Shorten it, or check the separator and the quotes."
        )


def _check_count(count: float, limit: int, what: str) -> None:
    if count > lowered(limit):
        raise LimitError(
            f"The hypergraph is past the limit of {lowered(limit):,} {what}. Use a smaller one."
        )
