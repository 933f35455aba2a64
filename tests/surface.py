"""The public surface as it stands: names, arguments, result fields, flags and JSON keys."""

import dataclasses
import inspect
from functools import cached_property
from pathlib import Path

import typer
from support import ROOT, dataset

import iiiv
from iiiv.present.cli import app

PRESSURES = ROOT / "assessments/in-as/datasets/tmar1984-table19-pressures.yaml"
COLD = [[50, 3.9], [100, 13.4], [150, 21.5], [200, 27.6], [300, 35.0]]
HEAT = [[900, 0.25, 1500], [900, 0.5, 2000], [900, 0.75, 1500]]
FILES = {
    "cp.yaml": dataset(
        "CPM", "WURTZITE_B4", "T/K, CPM/J/mol/K", "CPM: 1", COLD, "GA, N", per="formula"
    ),
    "broken.tdb": "ELEMENT A\n",
    "heat.yaml": dataset(
        "HM_MIX", "LIQUID", "T/K, X_BI, HM_MIX/J/mol", "HM_MIX: 50", HEAT, "GA, BI"
    ),
}
COMMANDS = [
    "list",
    "verify ga-sb",
    "reproduce al-ga --out site",
    "export ga-as",
    "check broken.tdb",
    "invariants ga-n --pressure 10kbar",
    "liquidus ga-as --T 1000",
    "tie-lines al-in --T 700C",
    "diagram al-ga -o a.csv",
    "evaporation in-as",
    "fugacity --T 1500 --pressure 1kbar",
    "props InP",
    "props al-ga --T 1000",
    "heat-capacity",
    "species TMG",
    "species TMG --T 500",
    "reaction TMG+NH3=TMG.NH3",
    "equilibrate GaCl:0.01,NH3:0.2,H2:0.8 --T 1200",
    "fit ga-sb --out fit",
    "sample ga-sb --steps 3 --out chain",
    "third-law pressures.yaml",
    "entropy cp.yaml",
    "compare ga-sb",
    "verify ga-sb --record expected.yaml",
    "evaporation ga-as --T 600C",
    "alloy Ga0.47In0.53As --T 900 --on InP",
    "melt GaInAs --on InP --T 650C --mass 5g",
    "solidify In:5g,GaAs:143mg,InAs:404mg --to 915 --area 1cm2",
    "equilibrate TMG:4e-6,TMI:6e-6,AsH3:1e-3,H2:1 --T 650C",
    "fit ga-sb --template template",
    "new heat.yaml --out new",
    "melt GaAs --with Sn:0.3 --T 700C",
    "solidify Au:0.6,In:0.39,As:0.01 --T 700",
    "equilibrate TMG:4e-6,TMI:6e-6,AsH3:1e-3,H2:1 --T 650C --on InP",
]


def write_inputs(folder):
    table = PRESSURES.with_name("tmar1984-table19.csv")
    copies = {"pressures.yaml": PRESSURES, table.name: table}
    for name, text in (FILES | {n: p.read_text("utf-8") for n, p in copies.items()}).items():
        Path(folder, name).write_text(text, "utf-8")


def arguments():
    """For each public function: the name, kind and default of each argument."""
    functions = {name: getattr(iiiv, name) for name in iiiv.__all__}
    return {
        name: [
            [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(function).parameters.values()
        ]
        for name, function in functions.items()
        if not inspect.isclass(function)
    }


def flags():
    return {
        name: sorted(flag for p in command.params for flag in p.opts if flag.startswith("-"))
        for name, command in typer.main.get_command(app).commands.items()
    }


def keys(value, path=""):
    """The paths of all keys of a JSON value."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if not isinstance(value, dict):
        return set()
    return {k for key, item in value.items() for k in (path + key, *keys(item, f"{path}{key}."))}


def results(folder):
    """One result of each public function that returns objects of ours."""
    write_inputs(folder)
    return [
        iiiv.assessments(),
        iiiv.check(folder / "broken.tdb"),
        iiiv.congruent_evaporation("in-as"),
        iiiv.equilibrate("GaCl:0.01,NH3:0.2,H2:0.8", 1200),
        iiiv.fit("ga-sb"),
        iiiv.fit_entropy(folder / "cp.yaml"),
        iiiv.heat_capacity_line("wurtzite", 500),
        iiiv.liquidus("ga-as", 1000),
        iiiv.mixing("al-ga", 1000, 0.5),
        iiiv.phase_diagram("al-in"),
        iiiv.properties("InP"),
        iiiv.reaction("TMG+NH3=TMG.NH3", 400),
        iiiv.sample("ga-sb", out=folder / "chain", steps=3),
        iiiv.species("TMG"),
        iiiv.species_properties("TMG", 500),
        iiiv.third_law(PRESSURES),
        iiiv.tie_lines("al-in", 1000),
        iiiv.verify("ga-sb"),
        iiiv.compare("ga-sb"),
        iiiv.evaporation("ga-as", 873),
        iiiv.alloy("Ga0.47In0.53As", 900),
        iiiv.melt("Ga0.47In0.53As", 923),
        iiiv.solidify("In:5g,GaAs:143mg,InAs:404mg"),
        iiiv.new_assessment(folder / "heat.yaml"),
    ]


def fields(value, found):
    """Adds the public fields and properties of each class within a value to `found`."""
    if isinstance(value, list | tuple):
        for item in value[:1]:
            fields(item, found)
    elif dataclasses.is_dataclass(value) and type(value).__name__ not in found:
        members = inspect.getmembers(
            type(value), lambda member: isinstance(member, property | cached_property)
        )
        names = [f.name for f in dataclasses.fields(value)] + [name for name, _ in members]
        found[type(value).__name__] = public = [n for n in names if not n.startswith("_")]
        for name in public:
            fields(getattr(value, name), found)
    return found
