"""The growth species as Cantera YAML and as a Chemkin THERMO file."""

import json
import textwrap

import numpy as np

from iiiv.files import catalogue
from iiiv.files.species_table import SOURCE, Species, all_species
from iiiv.files.tdb.statements import comment
from iiiv.thermo.substances.nasa import cantera_entry, nasa7, note
from iiiv.thermo.substances.species import Array

SOURCE_LINE = (
    f"Species of nitride growth, from the iiiv database. Source: {catalogue.citation(SOURCE)}."
)
LEFT_OUT = ", ".join(s.name for s in all_species() if s.left_out)


def plain_note(species: Species) -> str:
    return note(species).replace("·", ".").replace("φ", "phi")


def cantera_yaml() -> str:
    intro = (
        SOURCE_LINE,
        "The NASA-9 polynomials are exact. The standard state is 1 atm.",
        f"The phase `gas` leaves out {LEFT_OUT}, which are far too stable; `gas-all` has them.",
        "The condensed phases have a nominal volume of almost zero, since the source gives none.",
    )
    gases = [s for s in all_species() if s.phase == "g"]
    phases = [
        ("gas", "ideal-gas", [s for s in gases if not s.left_out]),
        ("gas-all", "ideal-gas", gases),
        *((s.id, "fixed-stoichiometry", [s]) for s in all_species() if s.phase != "g"),
    ]
    lines = [f"# {line}" for text in intro for line in textwrap.wrap(text, 98)] + ["", "phases:"]
    for name, model, members in phases:
        listed = json.dumps([s.id for s in members])
        lines += [f"- name: {name}", f"  thermo: {model}", f"  species: {listed}"]
    lines += ["", "species:"]
    for species in all_species():
        for i, (key, value) in enumerate(cantera_entry(species).items()):
            lines.append(f"{' ' if i else '-'} {key}: {json.dumps(value)}")
    return "\n".join(lines) + "\n"


def _errors(errors: Array) -> str:
    Cp, H, S = np.ceil(errors * [1000, 10, 1000]) / [1000, 10, 1000]
    return f"Cp {Cp:.3f} J/(mol K), H {H:.1f} J/mol, S {S:.3f} J/(mol K)"


def _chemkin_comment(text: str) -> list[str]:
    return ["!" + line[1:] for line in comment(text.replace("·", ".")).split("\n")]


def _chemkin_entry(species: Species) -> list[str]:
    middle, (low, high), errors = nasa7(species)
    counts = [f"{element:<2}{n:3.0f}" for element, n in species.atoms.items()]
    limits = f"{species.T_range[0]:10.2f}{species.T_range[1]:10.2f}{middle:8.2f}"
    first = f"{species.id:<18}PKM98 {''.join(counts[:4]):<20}{species.phase.upper()}{limits}"
    numbers = [f"{a:15.8E}" for a in (*high, *low)]
    rows = [first, *("".join(numbers[i : i + 5]) for i in (0, 5, 10))]
    notes = _chemkin_comment(f"{plain_note(species)} Greatest error: {_errors(errors)}.")
    rows = [f"{row:<79}{number}" for number, row in enumerate(rows, 1)]
    if len(counts) > 4:  # ck2yaml would silently drop a fifth element in columns 74 to 78
        rows[0] += "&\n" + " ".join(f"{element} {n:g}" for element, n in species.atoms.items())
    return notes + rows


def chemkin_thermo() -> str:
    def worst(phases: str) -> str:
        return _errors(np.max([nasa7(s)[2] for s in all_species() if s.phase in phases], axis=0))

    intro = (
        SOURCE_LINE,
        "Two-range NASA-7 fits to its Tables 1-7, continuous in Cp, H and S; 1 atm.",
        f"Greatest error of any gas: {worst('g')}. Of any condensed phase: {worst('sl')}.",
        f"WARNING: {LEFT_OUT} are far too stable. Leave them out of mechanisms.",
    )
    lines = [line for text in intro for line in _chemkin_comment(text)]
    lines += ["THERMO ALL", f"{298.15:10.3f}{1000:10.3f}{3000:10.3f}"]
    lines += [line for species in all_species() for line in _chemkin_entry(species)]
    return "\n".join([*lines, "END"]) + "\n"
