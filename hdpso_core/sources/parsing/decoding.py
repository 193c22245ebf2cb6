"""From bytes to text: decompression, encodings, and naming the files that are something else."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import PurePath

from hdpso_core.errors import InputError
from hdpso_core.sources import limits

CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")

_PICKLE = (
    "a Python pickle, which is refused because opening one can run any code. If you trust it, "
    "open it in Python and save the hypergraph as HIF"
)
_EXPORT = "Save the data as CSV, .xlsx or HIF"
_OTHER_BINARY = {
    rb"\x80[\x02-\x05]": _PICKLE,
    rb"%PDF-\d": f"a PDF document. {_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,8}\x00": f"a picture. {_EXPORT}",
    rb"BZh\d1AY&SY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|"
    rb".{257}ustar(\x00|  \x00)": "an archive other than gzip. Unpack it, and open the file inside",
    rb"PAR1\x15|\x93NUMPY|\x89HDF|SQLite format 3\x00|MATLAB \d\.\d MAT|ARROW1\x00": (
        f"a binary data file. {_EXPORT}"
    ),
}
_OTHER_TEXT = {
    r"(<\?xml[^>]*>\s*)?(?><!--.*?-->\s*)*<(!doctype html|html|head|body|meta|table)[\s>]": (
        "a web page, not the data. Download the raw file that the page shows"
    ),
    r"\{\\rtf": "rich text. Save it as plain text",
    r"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file with git lfs pull",
    r"40\d:? (not found|forbidden)\s*\Z": "a server's error message. Download the file again",
    r"\(+[dl]p\d\n|ccopy_reg\n": _PICKLE,
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# A letter in UTF-8, or more accents in a row than a Western word has.
_NOT_WESTERN = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}|[\x80-\xff]{4}")
# Mac Roman has its small accented letters where Windows has capitals, signs or nothing.
_MAC_ACCENT = re.compile(rb"[a-z][\x87-\x90\x9d\x9f]|[A-Z][\x87-\x90\x9d\x9f][a-z]")
_WINDOWS_ACCENT = re.compile(rb"[a-z][\xe0-\xfd]")
_FENCED = re.compile(r"\s*+```\w*+ *+(\n.*\n)```\s*+", re.DOTALL)
_BYTES_A_ZERO = 20  # Even in another script, UTF-16 has a separator in every ten characters or so.


def unpack(data: bytes) -> bytes:
    """The data without gzip's compression. It is undone twice if a server packed a packed file."""
    limits.check_bytes(len(data))
    for _ in range(2):
        if data.startswith(b"\x1f\x8b"):
            try:
                data = limits.read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
            except (OSError, EOFError, zlib.error):
                raise InputError("The gzip file is damaged or cut short. Get it again.") from None
    return data


def extension_of(name: str) -> str:
    """The name's extension in lower case, looking past `.gz`."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with every line ending in a line feed, and notices."""
    for magic, what in _OTHER_BINARY.items():
        if re.match(magic, data, re.DOTALL):
            raise InputError(f"This is {what}.")
    encoding = encoding or _evident_encoding(data)
    try:
        text, notices = (data.decode(encoding), []) if encoding else _as_utf8_or_western(data)
    except UnicodeDecodeError as error:
        if b"\0" in data[: limits.OPENING_LENGTH] and not encoding:
            raise _not_text(1) from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line} holds a byte that is not {encoding or 'UTF-8'} text. Save the file as "
            "UTF-8, or name its encoding (--encoding)."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"No text encoding is called “{encoding}”. Try cp1250 or gbk.") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        raise _not_text(text.count("\n", 0, control.start()) + 1)
    if fenced := _FENCED.fullmatch(text):  # As copied from Markdown.
        text = fenced[1]
    return text, notices


def _as_utf8_or_western(data: bytes) -> tuple[str, list[str]]:
    """The text of a file that does not show its encoding, with a notice unless that is UTF-8."""
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        if _NOT_WESTERN.search(data):
            raise
    is_mac = _MAC_ACCENT.search(data) and not _WINDOWS_ACCENT.search(data)
    text = data.decode("mac_roman" if is_mac else "cp1252")
    return text, [_legacy_notice(text, "Mac Roman" if is_mac else "Windows-1252")]


def refuse_other_text(text: str) -> None:
    """Raises an error if the text is a web page or the like, and not the data."""
    start = text[: limits.OPENING_LENGTH].lstrip()
    for pattern, what in _OTHER_TEXT.items():
        if re.match(pattern, start, re.IGNORECASE | re.DOTALL):
            raise InputError(f"This is {what}.")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each separator and Latin letter.
    start = data[: limits.OPENING_LENGTH]
    even, odd = start[::2].count(0), start[1::2].count(0)
    is_one_sided = max(even, odd) > 4 * min(even, odd)
    if is_one_sided and max(even, odd) > len(start) / _BYTES_A_ZERO:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy_notice(text: str, encoding: str) -> str:
    found = re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    before, after = text[max(at - 12, 0) : at], text[at : at + 13]
    example = (re.split(r"[,;\t\r\n]", before)[-1] + re.split(r"[,;\t\r\n]", after)[0]).strip()
    return (
        f"The file is not UTF-8, and was read as {encoding}. If “{example}” looks wrong, "
        "name its encoding (--encoding)."
    )


def _not_text(line: int) -> InputError:
    return InputError(
        f"This is not plain text: line {line} holds binary data or a control character, such as a "
        f"colour code. {_EXPORT}."
    )
