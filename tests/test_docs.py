"""The examples in the docs and docstrings run, and the docs' links lead somewhere."""

import doctest
import inspect
import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

import hdpso_core as hd
from hdpso_core.cascade.models.registry import MODELS
from hdpso_core.cli import main
from hdpso_core.methods.registry import METHODS
from tests.cascade.exact import exact_chances

ROOT = Path(__file__).parents[1]
PUBLIC = {name: getattr(hd, name) for name in hd.__all__}
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("hdpso_core/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)[1]


@pytest.mark.parametrize("page", ["docs/scripting.md", "docs/models.md", "docs/methods.md"])
def test_the_examples_run_and_print_what_they_show(page, scratch):
    for line in block(page, "sh").splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    failed, tried = doctest.testfile(str(ROOT / page), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_docstrings_examples_print_what_they_show(module, scratch):
    assert doctest.testmod(import_module(module), extraglobs=PUBLIC).failed == 0


def test_a_method_added_as_described_appears_in_the_commands(monkeypatch, capsys):
    names = {}
    exec(block("docs/architecture.md", "python"), names)
    monkeypatch.setitem(METHODS, "loners", names["METHOD"])
    assert main(["compare", "tiny", "-k", "2", "-p", "0.5", "--methods", "hhd,loners"]) == 0
    assert "Loners" in capsys.readouterr().out


def test_a_model_added_as_described_appears_in_the_commands(monkeypatch, capsys):
    names = {}
    text = (ROOT / "docs/architecture.md").read_text("utf-8").partition("## Adding a model")[2]
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    model = names["Rumour"](chance=0.4)
    monkeypatch.setitem(MODELS, "rumour", type(model))
    line = "compare tiny -k 2 --model rumour --chance 0.4 --runs 1 --generations 2"
    assert main(line.split()) == 0
    assert "Rumour (chance = 0.4)" in capsys.readouterr().out
    assert hd.reach(hd.load("tiny"), model, nodes=6, effort=0.01).summary[0]["spread"] >= 6
    small = hd.load([["a", "b", "c"], ["c", "d"]])
    exact = exact_chances(small, model, [0]).sum()
    assert hd.spread(small, ["a"], model).spread == pytest.approx(exact, abs=0.15)


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs/scripting.md").read_text("utf-8")
    for name in set(hd.__all__) - {"__version__"}:
        assert callable(getattr(hd, name))
        assert f"`{name}" in text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    text = re.sub(r"`[^`]*`", "", page.read_text("utf-8"))
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert heading in [each.lower().replace(" ", "-") for each in headings]


def test_the_readmes_python_runs(scratch, capsys):
    code = block("README.md", "python")
    exec(code, {})
    assert "highest mean spread" in capsys.readouterr().out


@pytest.mark.parametrize("name", [name for name in hd.__all__ if name != "__version__"])
def test_a_public_docstring_names_each_argument_and_has_an_example(name):
    public = getattr(hd, name)
    assert ">>> " in public.__doc__
    if inspect.isfunction(public):
        about = public.__doc__.split(">>> ")[0]
        assert [each for each in inspect.signature(public).parameters if each not in about] == []
