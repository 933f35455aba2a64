"""A program written against a release keeps working. Never regenerate the stored surface."""

import json

import pytest
import surface
from support import ROOT

import iiiv

RELEASES = {
    commit: json.loads((ROOT / f"tests/stored/release-{commit}/surface.json").read_text("utf-8"))
    for commit in ("4e9fc66", "83ec74e", "da7ea8d", "b1162b0")
}
pytestmark = pytest.mark.usefixtures("quiet")


def promised(part):
    """For each name in one part of the surface, what each release that has it promised."""
    found = {}
    for release in RELEASES.values():
        for name, then in release[part].items():
            found.setdefault(name, []).append(then)
    return found


@pytest.mark.parametrize("commit", RELEASES)
def test_every_public_name_stays(commit):
    assert set(RELEASES[commit]["names"]) <= set(iiiv.__all__)


@pytest.mark.parametrize("function", promised("arguments"))
def test_arguments_keep_their_names_places_and_defaults(function):
    now = surface.arguments()[function]
    for then in promised("arguments")[function]:
        positional = [argument for argument in then if argument[1] != "KEYWORD_ONLY"]
        assert now[: len(positional)] == positional
        assert [argument for argument in then if argument not in now] == []
        assert [new for new in now if new not in then and new[2] == "required"] == []


def test_results_keep_their_fields(tmp_path):
    now = {}
    for result in surface.results(tmp_path):
        surface.fields(result, now)
    assert len(promised("fields")) > 20
    for name, then in promised("fields").items():
        assert set().union(*then) <= set(now[name]), name


@pytest.mark.parametrize("command", promised("flags"))
def test_commands_keep_their_flags(command):
    assert set().union(*promised("flags")[command]) <= set(surface.flags()[command])


@pytest.mark.parametrize("command", promised("keys"))
def test_json_keeps_its_keys(cli, tmp_path, command):
    surface.write_inputs(tmp_path)
    now = surface.keys(json.loads(cli(*command.split(), "--json").out))
    assert set().union(*promised("keys")[command]) <= now
