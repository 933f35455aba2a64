"""The units and names of tables at the terminal. The values are those of ansara1994."""

import ast
import re
import sys
import threading
import tomllib
from importlib.metadata import packages_distributions

import pytest
from support import ROOT

import iiiv
from iiiv.present.cli import app
from iiiv.present.commands import progress

pytestmark = pytest.mark.usefixtures("quiet")


def test_a_table_follows_the_units_that_were_typed_and_json_does_not(cli):
    typed = cli("invariants", "in-sb", "--T-range", "100:600C").out
    assert "T / °C" in typed
    assert re.search(r"494\.1\d +liquid = InSb \+ \(Sb\)", typed)
    assert "InSb is ZINCBLENDE_B3" in typed
    rows = cli("invariants", "in-sb", "--T-range", "100:600C", "--json").json
    assert rows[1]["T"] == pytest.approx(767.3, abs=0.15)
    assert rows[1]["reaction"] == "LIQUID = ZINCBLENDE_B3 + RHOMBOHEDRAL_A7"


@pytest.mark.parametrize(("unit", "pascal"), [("Torr", 133.322), ("mbar", 100)])
def test_pressures_and_weight_per_cent_are_converted(cli, unit, pascal):
    (point,) = iiiv.liquidus("ga-as", 1300, branch="Ga")
    out = cli("liquidus", "ga-as", "--T", 1300, "--branch", "ga", "--units", f"{unit},wt%").out
    liquid, vapour = (line.split() for line in out.split("\n") if "Ga-rich" in line)
    weight = 74.922 * point.x / (74.922 * point.x + 69.723 * point.one_minus_x)
    assert float(liquid[3]) == pytest.approx(100 * weight, rel=1e-4)
    assert float(vapour[-1]) == pytest.approx(point.total_pressure / pascal, rel=1e-3)
    assert "As-rich" not in out


def test_csv_carries_units_only_when_asked(cli):
    plain, named = (
        cli("melt", "GaAs", "--T", 900, flag).out.split("\n") for flag in ("--csv", "--csv-units")
    )
    assert plain[0].startswith("T,solid.Ga")
    assert named[0].startswith("T [K],solid.Ga")
    assert "charge.GaAs [kg]" in named[0]
    assert plain[1:] == named[1:]


@pytest.mark.parametrize(
    "options", [["--units", "furlong"], ["--units", "C", "--json"], ["--branch", "In"]]
)
def test_a_choice_that_cannot_be_met_is_refused(cli, options):
    assert cli("liquidus", "ga-as", "--T", 900, *options).status == 2


@pytest.mark.parametrize("name", [command.name for command in app.registered_commands])
def test_help_is_whole(cli, name):
    result = cli(name, "--help")
    usage = next(line for line in result.out.split("\n") if "Usage" in line)
    assert (result.status, "--json" in result.out) == (0, True)
    assert not re.search(r"[{}]|\[\]|\[\[", usage), usage
    assert "<bool>" not in result.out


def test_the_first_help_gives_no_flag_a_type(cli):
    result = cli("--help")
    assert (result.status, "--version" in result.out) == (0, True)
    assert "<bool>" not in result.out


def test_every_package_that_the_source_imports_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {re.match(r"[\w.-]+", entry)[0].lower() for entry in project["dependencies"]}
    imported = set()
    for path in (ROOT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    imported -= {*sys.stdlib_module_names, "iiiv"}
    assert "pycalphad" in imported
    owners = packages_distributions()
    assert [
        name
        for name in imported
        if not declared & {d.lower().replace("_", "-") for d in owners[name]}
    ] == []


def test_long_work_gives_signs_of_life_until_it_is_done(monkeypatch, capsys):
    said = threading.Event()
    monkeypatch.setattr(sys, "__stderr__", sys.stderr)
    monkeypatch.setattr(progress, "LOGGED_EVERY", 0.01)
    monkeypatch.setattr(progress, "print", lambda *a, **k: (print(*a, **k), said.set()), False)
    waiting = progress.Waiting()
    waiting.start()
    assert said.wait(60)
    waiting.stop()
    assert capsys.readouterr().err.startswith("Still working, after")
