"""Files that the release 4dbb715 read rightly are still read unasked, with the same labels.

`released_readings.jsonl` was written by that release, and is never made again. A line has a file's
`text` with what it gave, or the `path` of a file beside the checkout with a hash of what it gave.
"""

import hashlib
import json
from pathlib import Path

from hdpso_core.errors import InputError
from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import ReadOptions, read

LINES = Path(__file__).with_name("released_readings.jsonl").read_text("utf-8").splitlines()
CASES = [json.loads(line) for line in LINES]


def described(hypergraph):
    """All that a script could depend on, but for the facts, of which there may now be more."""
    names = zip(hypergraph.labels, hypergraph.names, strict=True)
    return {
        "hyperedges": hypergraph.hyperedges(),
        "edge_names": list(hypergraph.edge_names or ()),
        "isolated": list(hypergraph.labels_of((hypergraph.hyperdegrees == 0).nonzero()[0])),
        "names": {label: name for label, name in names if name != label},
    }


def hashed(hypergraph):
    return hashlib.sha256(json.dumps(described(hypergraph)).encode()).hexdigest()[:16]


def test_the_texts_give_what_they_gave():
    changed = []
    for case in (case for case in CASES if "text" in case):
        options = ReadOptions.of(case["options"])
        try:
            gives = described(read(case["text"].encode(), case["name"], options).hypergraph)
        except InputError as error:
            gives = str(error)
        if gives != case["gives"]:
            changed.append((case["text"], case["options"], gives))
    assert len(CASES) > 300
    assert not changed


def test_the_files_beside_the_checkout_give_what_they_gave(shared):
    for case in (case for case in CASES if "path" in case):
        reading = load(shared / case["path"], ReadOptions.of(case["options"]))
        assert hashed(reading.hypergraph) == case["gives"], case["path"]
