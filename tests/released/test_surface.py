"""A program written against a release keeps working. The record of one is never made again."""

import json
from pathlib import Path

import pytest

import hdpso_core as hd
from tests.released import surface

RELEASES = {
    file.stem: json.loads(file.read_text("utf-8")) for file in Path(__file__).parent.glob("*.json")
}
pytestmark = pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)


def test_every_name_is_still_public(released):
    assert set(released["all"]) <= set(hd.__all__)
    for name, attributes in released["attributes"].items():
        assert set(attributes) <= set(surface.attributes()[name]), name


def test_each_function_takes_the_same_arguments_and_needs_no_more(released):
    for name, before in released["names"].items():
        now = surface.names()[name]
        positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(positional)] == positional, name
        assert [each for each in before if each not in now] == [], name
        added = [each for each in now if each not in before]
        assert all(default or "VAR" in kind for _, kind, default in added), name


def test_each_command_keeps_its_flags_with_their_defaults_and_choices(released):
    flags = surface.flags()
    for command, before in released["flags"].items():
        now = flags[command]
        for flag, was in before.items():
            assert now[flag]["default"] == was["default"], (command, flag)
            assert set(was["choices"]) <= set(now[flag]["choices"]), (command, flag)
        required = {flag for flag in now if now[flag]["required"]}
        assert required <= {flag for flag in before if before[flag]["required"]}, command


def test_a_method_keeps_its_parameters_with_their_defaults_and_ranges(released):
    now = surface.parameters()
    for method, declared in released["parameters"].items():
        assert {name: now[method].get(name) for name in declared} == declared, method


def test_the_commands_keep_their_json_keys_and_csv_columns(released, scratch):
    now = surface.outputs()
    for line, keys in released["keys"].items():
        assert set(keys) - set(now["keys"][line]) == set(), line
    for study, columns in released["columns"].items():
        assert now["columns"][study][: len(columns)] == columns
