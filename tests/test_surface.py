"""A program written against a release keeps working. Never regenerate the stored surface."""

import json

import pytest
import surface
from support import ROOT

import iiiv

RELEASE = json.loads((ROOT / "tests/stored/release-4e9fc66/surface.json").read_text("utf-8"))

pytestmark = pytest.mark.usefixtures("quiet")


def test_every_public_name_stays():
    assert set(RELEASE["names"]) <= set(iiiv.__all__)


@pytest.mark.parametrize("function", RELEASE["arguments"])
def test_arguments_keep_their_names_places_and_defaults(function):
    then, now = RELEASE["arguments"][function], surface.arguments()[function]
    positional = [argument for argument in then if argument[1] != "KEYWORD_ONLY"]
    assert now[: len(positional)] == positional
    assert [argument for argument in then if argument not in now] == []
    assert [new for new in now if new not in then and new[2] == "required"] == []


def test_results_keep_their_fields(tmp_path):
    now = {}
    for result in surface.results(tmp_path):
        surface.fields(result, now)
    assert len(RELEASE["fields"]) > 20
    for name, then in RELEASE["fields"].items():
        assert set(then) <= set(now[name]), name


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_commands_keep_their_flags(command):
    assert set(RELEASE["flags"][command]) <= set(surface.flags()[command])


@pytest.mark.parametrize("command", RELEASE["keys"])
def test_json_keeps_its_keys(cli, tmp_path, command):
    surface.write_inputs(tmp_path)
    now = surface.keys(json.loads(cli(*command.split(), "--json").out))
    assert set(RELEASE["keys"][command]) <= now
