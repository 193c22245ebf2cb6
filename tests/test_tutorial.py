"""The tutorial runs as it is written."""

import html
import os
import re
import shlex
import sys
from pathlib import Path

import nbformat
import pandas as pd
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec
from nbclient import NotebookClient

from hdpso_core.cli import main
from tests.campaigns.hurry import hurry

ROOT = Path(__file__).parents[1]
TUTORIAL = (ROOT / "docs/tutorial.md").read_text("utf-8")
ANALYST, RESEARCHER = TUTORIAL.split("## From a function")


def test_the_analysts_half_goes_from_a_spreadsheet_to_a_brief(scratch, monkeypatch):
    hurry(monkeypatch)
    (scratch / "sample_data").symlink_to(ROOT / "sample_data")
    for line in re.search(r"```sh\n(.*?)```", ANALYST, re.DOTALL)[1].splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    asked = pd.read_excel("list.xlsx")
    assert set(asked["Opted out"]) == {"No"}
    assert asked["Site"].value_counts().min() >= 2
    assert set(asked["Site"]) == set(pd.read_csv("sample_data/firm.csv")["Site"])
    brief = html.unescape((scratch / "brief.html").read_text("utf-8"))
    assert [name in brief for name in asked["Name"]] == [True] * 10
    assert "have joined. Ask these 6" in (scratch / "next.html").read_text("utf-8")


def test_the_researchers_half_runs_in_a_jupyter_kernel_from_the_wheel(site, scratch):
    code = re.search(r"```python\n(.*?)```", RESEARCHER, re.DOTALL)[1]
    further = re.findall(r"^\| `(.*?)` \|", RESEARCHER, re.MULTILINE)
    cells = [code, *further, "data[0]", "print(hd.__file__)"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    kernel = KernelManager()
    start = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel._kernel_spec = KernelSpec(argv=start, language="python")
    environment = os.environ | {"PYTHONPATH": str(site), "IPYTHONDIR": str(scratch / "ipython")}
    NotebookClient(notebook, km=kernel, timeout=300).execute(env=environment, cleanup_kc=True)
    found, frame, _, picture, opened, hypergraph, where = (
        cell.outputs[-1] for cell in notebook.cells
    )
    assert where.text.startswith(str(site))
    assert "<td>Climber</td>" in found.data["text/html"]
    assert opened.data["text/html"] == found.data["text/html"]
    assert "62 rows" in frame.data["text/html"]
    assert "application/vnd.plotly.v1+json" in picture.data
    assert "80 nodes" in hypergraph.data["text/html"]
    assert not any("Warning" in out.get("text", "") for c in notebook.cells for out in c.outputs)
    table = (scratch / "table.tex").read_text("utf-8")
    assert "Method & les-miserables & davis & " in table
    assert re.findall(r"^(\w+) & .*\d", table, re.MULTILINE) == [
        "Climber",
        "HDPSO",
        "Restless",
        "HCI2",
    ]
