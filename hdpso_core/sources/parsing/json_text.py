"""Parsing JSON within the limits, with errors that name the line."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from hdpso_core.errors import InputError
from hdpso_core.sources import limits

_OPENING = re.compile(
    r"""(?>\s*+(?://.*|\#.*|/\*(?s:.*?)\*/))*+\s*+
    (?: \{\s*+(?:["'}/]|\w+\s*:|\Z)
      | \[\s*+(?:[\[\]{"'/]|-?[\d.]++\s*+(?:,|\]\s*+(?:\[|\Z)|\Z)|\Z) )""",
    re.VERBOSE,
)
_CHUNK = 1 << 22  # So many characters are scanned at a time, to bound the memory.


def looks_like_json(text: str, extension: str) -> bool:
    """Whether the text begins as JSON does. A label may start with a bracket, so what follows
    counts.
    """
    named_so = extension in (".json", ".hif", ".jsonl") and re.match(r"\s*+[\[{]", text)
    return bool(named_so or _OPENING.match(text))


def parse_json(text: str) -> Any:
    """The JSON value in the text, or the list of values if each line holds one."""
    _check_shape(text)
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    visible = re.compile(r"\S")
    values, at = [], 0
    try:
        while start := visible.search(text, at):
            value, at = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if text[error.pos : error.pos + 1] in ("/", "#"):
            cause = "comments are not allowed"
        elif re.search(r",\s*[\]}]\Z", text[max(error.pos - 200, 0) : error.pos + 1]):
            cause = "a comma comes just before the closing bracket"
        raise InputError(
            f"The JSON is broken at line {error.lineno}, column {error.colno}: "
            f"{cause[0].lower()}{cause[1:]}. Mend it there, or get the file again if it was cut "
            "short."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"A number in the JSON is past the limit of {limits.MAX_LABEL_LENGTH:,} characters."
        ) from None
    return values[0] if len(values) == 1 else values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(
            f"The JSON has the key {json.dumps(key[:40])} twice in one object, so one value would "
            "be lost. Rename or merge them."
        )
    return record


def _check_shape(text: str) -> None:
    """Counts nesting and array items outside strings, before the parser spends memory on them."""
    text = text.replace("\\\\", "").replace('\\"', "")
    depth = items = 0
    in_string = np.False_
    for start in range(0, len(text), _CHUNK):
        characters = np.frombuffer(text[start : start + (_CHUNK)].encode(), dtype=np.uint8)
        # Each quote switches between the inside of a string and the outside.
        inside = np.logical_xor.accumulate(characters == ord('"')) ^ in_string
        in_string, characters = inside[-1], characters[~inside]
        opens = (characters == ord("[")) | (characters == ord("{"))
        closes = (characters == ord("]")) | (characters == ord("}"))
        depths = depth + np.cumsum(np.where(opens[opens | closes], 1, -1))
        if depths.max(initial=0) > limits.MAX_JSON_DEPTH:
            raise limits.LimitError(
                f"The JSON is past the limit of {limits.MAX_JSON_DEPTH} levels of nesting. A "
                "hypergraph needs only a few."
            )
        depth = int(depths[-1]) if len(depths) else depth
        items += int(
            np.count_nonzero(characters == ord(",")) - np.count_nonzero(characters == ord(":"))
        )
        limits.check_memberships(items)
