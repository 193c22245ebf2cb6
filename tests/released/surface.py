"""Describes what programs can rely on. Each JSON file here is its output for one release."""

import argparse
import contextlib
import csv
import inspect
import io
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import hdpso_core as hd
from hdpso_core import cli
from hdpso_core.methods.registry import METHODS

QUICK = "--particles 4 --generations 2"
COMMANDS = [
    "info tiny",
    "convert tiny -o tiny.csv",
    "generate er --nodes 30 --edges 20 -o er.txt",
    "spread tiny -p 0.6 --seeds Ana,Bo",
    f"run tiny -k 2 -p 0.6 --save {QUICK}",
    f"compare tiny -k 2 -p 0.6 --methods hdpso,hhd --runs 2 --save {QUICK}",
    f"sweep tiny -k 2 -p 0.6 --vary tau=1,2 --runs 2 --save {QUICK}",
    f"screen tiny -k 2 -p 0.6 --points 64 --runs 1 --save {QUICK}",
    "reach tiny -p 0.6 --method greedy --save",
    "history",
    "history 2",
    "resume 3",
    "export 1 -o study.hdpso",
    "import study.hdpso",
    f"curve tiny -k 3 -p 0.6 --save {QUICK}",
    "campaign tiny -k 2 -p 0.5:0.6 --decline 0.1 --save",
]


def arguments(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def names():
    found = {name: getattr(hd, name) for name in hd.__all__ if name != "__version__"}
    found["Hypergraph.from_hyperedges"] = hd.Hypergraph.from_hyperedges
    return {name: arguments(each) for name, each in found.items() if inspect.isroutine(each)}


def attributes():
    classes = {name: each for name in hd.__all__ if is_dataclass(each := getattr(hd, name))}
    return {
        name: sorted(n for n in {*dir(each), *(f.name for f in fields(each))} if n[0] != "_")
        for name, each in classes.items()
    }


def flags():
    top = cli.new_parser(list(cli.COMMANDS))
    (commands,) = (each for each in top._actions if isinstance(each, argparse._SubParsersAction))
    return {
        name: {
            flag: {
                "default": repr(action.default),
                "required": action.required,
                "choices": list(action.choices or ()),
            }
            for action in parser._actions
            for flag in action.option_strings
        }
        for name, parser in {"": top, **commands.choices}.items()
    }


def parameters():
    return {
        name: {
            key: [each.default, each.low, each.high]
            for key, each in method.parameters.declarations().items()
        }
        for name, method in METHODS.items()
    }


def keys_in(value, path=""):
    if isinstance(value, list):
        return {key for each in value for key in keys_in(each, path + "[]")}
    if isinstance(value, dict):
        return {key for name, each in value.items() for key in keys_in(each, f"{path}.{name}")}
    return {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def printed(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert cli.main([*line.split(), "--json"]) == 0, line
    return json.loads(out.getvalue())


def outputs():
    """Run it in an empty folder, with an empty history."""
    keys = {line: sorted(keys_in(printed(line))) for line in COMMANDS}
    columns = {}
    for study in "1234578":
        printed(f"export {study} -o table.csv")
        columns[study] = next(csv.reader(Path("table.csv").read_text("utf-8-sig").splitlines()))
    return {"keys": keys, "columns": columns}
