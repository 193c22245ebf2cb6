"""A program written against a release keeps working. The record of one is never made again."""

import json
from pathlib import Path

import pytest

import hdpso_core as hd
from tests.released import surface

RELEASED = json.loads(Path(__file__).with_name("5e253a0.json").read_text("utf-8"))


def test_every_name_is_still_public():
    assert set(RELEASED["all"]) <= set(hd.__all__)
    for name, attributes in RELEASED["attributes"].items():
        assert set(attributes) <= set(surface.attributes()[name]), name


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_function_takes_the_same_arguments_and_needs_no_more(name):
    before, now = RELEASED["names"][name], surface.names()[name]
    positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert now[: len(positional)] == positional
    assert [each for each in before if each not in now] == []
    assert all(
        default or "VAR" in kind for _, kind, default in now if [_, kind, default] not in before
    )


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags_with_their_defaults_and_choices(command):
    before, now = RELEASED["flags"][command], surface.flags()[command]
    for flag, was in before.items():
        assert now[flag]["default"] == was["default"], flag
        assert set(was["choices"]) <= set(now[flag]["choices"]), flag
    assert {flag for flag in now if now[flag]["required"]} <= {
        flag for flag in before if before[flag]["required"]
    }


def test_a_method_keeps_its_parameters_with_their_defaults_and_ranges():
    now = surface.parameters()
    for method, declared in RELEASED["parameters"].items():
        assert {name: now[method].get(name) for name in declared} == declared, method


def test_the_commands_keep_their_json_keys_and_csv_columns(scratch):
    now = surface.outputs()
    for line, keys in RELEASED["keys"].items():
        assert set(keys) - set(now["keys"][line]) == set(), line
    for study, columns in RELEASED["columns"].items():
        assert now["columns"][study][: len(columns)] == columns
