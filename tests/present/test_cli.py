import ast
import csv
import io
import json
import re
import subprocess
import sys

import pytest
from support import ROOT, tdb_text

import iiiv

TABLES = {
    "list": "name",
    "verify ga-sb": "assessment quantity published calculated tolerance status",
    "invariants ga-n --pressure 10kbar": "type T phases fugacity",
    "liquidus GaAs --T 800:1200:200": "T solid x pressures total_pressure",
    "tie-lines al-in --T 700C": "T phases mu",
    "evaporation in-as": "compound T",
    "fugacity --T 1500 --fugacity 1e5bar": "T pressure fugacity",
    "props InP --T 400,500 --phosphorus red": "source Cp H S G dfH dfG basis reference",
    "props al-ga --T 1000": "x G_mix H_mix activities",
    "heat-capacity --T 500": "structure slope",
    "species doubtful": "name status reason",
    "species TMG --T 500": "Cp H S G",
    "reaction TMG+NH3=TMG.NH3 --T 400": "T dG dH dS K",
    "equilibrate GaCl:0.01,NH3:1 --T 1200 --cracking 0": "gas condensed driving_force left_out",
}


def digits(text):
    """Return the first three digits of each number in a text, if they say more than its size."""
    found = {f"{float(word):.2e}"[:4] for word in re.findall(r"\d+(?:\.\d+)?", text)}
    return {leading for leading in found if not leading.endswith("00")}


@pytest.mark.parametrize("command", TABLES)
def test_a_command_prints_a_table_or_json_or_csv(cli, command):
    records = cli(*command.split(), "--json").json
    assert set(TABLES[command].split()) <= set(records[0])
    assert len(list(csv.DictReader(io.StringIO(cli(*command.split(), "--csv").out)))) == len(
        records
    )
    # The table for people gives the same answer, though its units may have another prefix.
    table = cli(*command.split()).out
    if command == "species doubtful":
        assert records[-1]["name"] in table
    else:
        assert digits(json.dumps(records[0])) & digits(table) - digits(command)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("invariants ga-az", "Perhaps you meant ga-as"),
        ("invariants missing.tdb", "cannot be read"),
        ("invariants ga-as --suspend LIQID", "Perhaps you meant LIQUID"),
        ("invariants ga-as --pressure 5kg", "cannot be converted"),
        ("invariants ga-as --json --csv", "not both"),
        ("liquidus ga-as --T 1:9000:1e-6", "limit"),
        ("liquidus ga-as --T=-5", "above 0"),
        ("diagram ga-as -o a.doc", ".png"),
        ("diagram ga-as -o a.png --kind vapor", "Perhaps you meant vapour"),
        ("diagram al-ga -o a.png --kind vapour", "no stable stoichiometric compound"),
        ("diagram ga-as -o a.png --kind solubility --T-range 1600:1700", "not stable"),
        ("diagram ga-as ga-sb -o a.png", "element"),
        ("diagram ga-as -o a.png --kind vapour --celsius", "takes no"),
        ("props GaZ", "Perhaps you meant"),
        ("props ga-as --x 2", "outside"),
        ("species TMGG", "Perhaps you meant TMG"),
        ("reaction Ga+Cl=GaCl", "which phase"),
        ("equilibrate NH3 --T 900", "feed"),
        ("fit ga-as --data nothing.yaml", "cannot be read"),
        ("fit ga-n --recipe measure", "Perhaps you meant measured"),
        ("export ga-as --format chemkin", "species"),
        ("verify --tdb a.tdb", "Name the one system"),
        ("check nothing.tdb", "no file"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_2_and_writes_nothing(cli, tmp_path, command, said):
    result = cli(*command.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert said in result.err
    assert list(tmp_path.iterdir()) == []


def test_export_writes_the_file_but_not_over_an_edited_one(cli, tmp_path):
    path = tmp_path / "ga-as_ansara1994.tdb"
    assert cli("export", "ga-as").status == 0
    assert path.read_text("utf-8") == tdb_text("ga-as")
    path.write_text("$ mine", "utf-8")
    assert cli("export", "ga-as").status == 2
    assert path.read_text("utf-8") == "$ mine"


def test_a_warning_goes_to_standard_error_once(cli):
    result = cli("invariants", "al-p/ansara1994", "--json")
    assert result.json
    assert result.err.count("negative heat capacity") == 1


@pytest.mark.parametrize("argument", ["--help", "list"])
def test_help_and_list_do_not_import_pycalphad(argument):
    command = [sys.executable, "-X", "importtime", "-m", "iiiv", argument]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    assert "iiiv.present.cli" in done.stderr
    assert "pycalphad" not in done.stderr


def test_every_public_name_loads_and_is_documented():
    manual = (ROOT / "docs" / "commands.md").read_text("utf-8")
    for name in iiiv.__all__:
        assert getattr(iiiv, name).__doc__, name
        assert f"`{name}" in manual, name


LAYERS = {
    "iiiv": "files thermo equilibria assess present",
    "iiiv.thermo": "compiled numerics database sites tangents phases coexistence crystals systems "
    "substances",
}


@pytest.mark.parametrize("package", LAYERS)
def test_each_layer_imports_only_from_those_before_it(package):
    layers, folder = LAYERS[package].split(), ROOT.joinpath("src", *package.split("."))
    for rank, layer in enumerate(layers):
        paths = [*folder.glob(f"{layer}.py"), *folder.glob(f"{layer}/**/*.py")]
        assert paths
        for path in paths:
            nodes = ast.walk(ast.parse(text := path.read_text("utf-8")))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            later = tuple(f"{package}.{name}" for name in layers[rank + 1 :])
            assert not [module for module in modules if module.startswith(later)], path
            assert layer == "present" or not re.search(
                r"(?m)^ *(import iiiv$|from iiiv import)", text
            ), path
