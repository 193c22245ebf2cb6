"""Each limit is tried at its real size, in a process whose memory is capped."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from hdpso_core.errors import InputError
from hdpso_core.sources.generators import generate
from hdpso_core.sources.reading import read

PRELUDE = """
import gzip, io, resource, zipfile
import openpyxl, scipy.sparse.csgraph
from hdpso_core.errors import InputError
from hdpso_core.sources.generators import generate
from hdpso_core.sources.loading import load
from hdpso_core.sources.reading import read

def swelling(line, megabytes):
    return gzip.compress(line * (1_000_000 // len(line))) * megabytes

def swelling_workbook():
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("xl/workbook.xml", "w") as member:
            for _ in range(201):
                member.write(b" " * 1_000_000)
    return saved.getvalue()

def sparse_file():
    with open("huge.txt", "wb") as file:
        file.truncate(5_000_000_000)
    return "huge.txt"

def many_nodes():
    blocks = (range(at, at + 1000) for at in range(0, 5_001_000, 1000))
    return "\\n".join(" ".join(map(str, block)) for block in blocks).encode()

used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + {megabytes} * 2**20,) * 2)
try:
    print({call})
except InputError as error:
    print(error)
"""
MARKET = "%%MatrixMarket matrix coordinate pattern general\\n"
CASES = {
    "a huge file": ("load(sparse_file())", 50, "200 MB"),
    "a gzip that swells": ("read(swelling(b'1 2\\n', 5000), 'a')", 300, "200 MB"),
    "a workbook that swells": ("read(swelling_workbook(), 'a')", 50, "200 MB"),
    "nodes": ("read(many_nodes(), 'a')", 900, "5,000,000 nodes"),
    "memberships": ("read(swelling(b'1 2 3\\n', 50), 'a')", 300, "20,000,000 memberships"),
    "memberships on a line": ("read(swelling(b'1 2 ', 50), 'a')", 300, "20,000,000 memberships"),
    "memberships in JSON": ("read(b'[[' + b'1,' * 21_000_000, 'a')", 300, "20,000,000 memberships"),
    "a label": ("read(b'a,b\\nc,' + b'x' * 10**7, 'a')", 300, "Line 2: The label"),
    "nesting": ("read(b'[' * 10**7, 'a')", 200, "100 levels"),
    "an hMETIS claim": ("read(b'1 5000001\\n1', 'a.hgr')", 50, "5,000,000 nodes"),
    "a Matrix Market claim": (f"read(b'{MARKET}9 9 20000001', 'a')", 50, "20,000,000 memberships"),
    "a generator's nodes": ("generate('er', 10**9, 10)", 50, "5,000,000 nodes"),
    "a generator's sizes": ("generate('uf', 10**6, 10**6, size=21)", 50, "20,000,000 memberships"),
    "a huge hyperedge": (
        "read(' '.join(map(str, range(100_000))).encode(), 'a').hypergraph",
        100,
        "100000 nodes",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize("case", CASES)
def test_the_limit_is_named_within_a_cap_on_memory(case, tmp_path):
    call, megabytes, expected = CASES[case]
    done = subprocess.run(
        [sys.executable, "-c", PRELUDE.format(call=call, megabytes=megabytes)],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
    )
    assert expected in done.stdout, done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems count memory in other units")
def test_a_small_workbook_that_shows_gigabytes_takes_no_process_above_one(shared):
    command = [sys.executable, "-m", "hdpso_core", "info", shared / "inputs/limits/swelling.xlsx"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        message = process.stderr.read()
        usage = os.wait4(process.pid, 0)[2]  # It covers the processes that this one waited for.
    assert "limit of 200 MB" in message
    assert usage.ru_maxrss < 1_000_000


def test_a_label_and_nesting_may_reach_their_limits():
    assert read(b"x" * 1000, "a").hypergraph.labels == ("x" * 1000,)
    with pytest.raises(InputError, match="1,000 characters"):
        read(b"x" * 1001, "a")

    def nested(depth):
        inner = b"[" * (depth - 2) + b'"[[["' + b"]" * (depth - 2)
        return b'{"incidences": [], "metadata": {"a": ' + inner + b"}}"

    assert read(nested(100), "a").hypergraph.node_count == 0
    with pytest.raises(InputError, match="100 levels"):
        read(nested(101), "a")


def test_hyperedges_count_against_the_limit_on_memberships():
    with pytest.raises(InputError, match="20,000,000 hyperedges"):
        generate("er", 10, 10**12)
