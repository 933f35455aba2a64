"""The growth species as Cantera YAML and as a Chemkin THERMO file."""

import json
import textwrap
from collections.abc import Sequence

import numpy as np

from iiiv.files import catalogue
from iiiv.files.species_table import SOURCE, Species
from iiiv.files.tdb.statements import comment
from iiiv.thermo.substances.functions import Array
from iiiv.thermo.substances.nasa import cantera_entry, nasa7, nasa7_limits, note

SOURCE_LINE = (
    "Species of III-V growth, from the iiiv database. Each names its own source: "
    f"{SOURCE} is {catalogue.citation(SOURCE)}; tdb is our TDB files, which cite their assessors; "
    f"nasa is the {catalogue.citation('nasaglenn')}; crc is the CRC Handbook."
)


def left_out(species: Sequence[Species]) -> str:
    return ", ".join(s.name for s in species if s.left_out)


def plain_note(species: Species) -> str:
    return note(species).replace("·", ".").replace("φ", "phi")


def cantera_yaml(every: Sequence[Species]) -> str:
    intro = (
        SOURCE_LINE,
        "The standard state is 1 atm. The NASA-9 polynomials are exact, but for AsH3 and for "
        "condensed phases with a term in T**7 or T**(-9): those are fitted, to 1 J/mol in G.",
        f"The phase `gas` lacks {left_out(every)}, which are far too stable; `gas-all` has them.",
        "The condensed phases have a nominal volume of almost zero, since the sources give none.",
    )
    gases = [s for s in every if s.phase == "g"]
    phases = [
        ("gas", "ideal-gas", [s for s in gases if not s.left_out]),
        ("gas-all", "ideal-gas", gases),
        *((s.id, "fixed-stoichiometry", [s]) for s in every if s.phase != "g"),
    ]
    lines = [f"# {line}" for text in intro for line in textwrap.wrap(text, 98)] + ["", "phases:"]
    for name, model, members in phases:
        listed = json.dumps([s.id for s in members])
        lines += [f"- name: {name}", f"  thermo: {model}", f"  species: {listed}"]
    lines += ["", "species:"]
    for species in every:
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
    coldest, _, hottest = nasa7_limits(species)
    limits = f"{coldest:10.2f}{hottest:10.2f}{middle:8.2f}"
    origin = "PKM98" if species.database == SOURCE else species.database.upper()
    first = f"{species.id:<18}{origin:<6}{''.join(counts[:4]):<20}{species.phase.upper()}{limits}"
    numbers = [f"{a:15.8E}" for a in (*high, *low)]
    rows = [first, *("".join(numbers[i : i + 5]) for i in (0, 5, 10))]
    notes = _chemkin_comment(f"{plain_note(species)} Greatest error: {_errors(errors)}.")
    rows = [f"{row:<79}{number}" for number, row in enumerate(rows, 1)]
    if len(counts) > 4:  # ck2yaml would silently drop a fifth element in columns 74 to 78
        rows[0] += "&\n" + " ".join(f"{element} {n:g}" for element, n in species.atoms.items())
    return notes + rows


def chemkin_thermo(every: Sequence[Species]) -> str:
    def worst(phases: str) -> str:
        return _errors(np.max([nasa7(s)[2] for s in every if s.phase in phases], axis=0))

    intro = (
        SOURCE_LINE,
        "Two-range NASA-7 fits up to at most 3000 K, continuous in Cp, H and S; 1 atm.",
        f"Greatest error of any gas: {worst('g')}. Of any condensed phase: {worst('sl')}.",
        f"WARNING: {left_out(every)} are far too stable. Leave them out of mechanisms.",
    )
    lines = [line for text in intro for line in _chemkin_comment(text)]
    lines += ["THERMO ALL", f"{298.15:10.3f}{1000:10.3f}{3000:10.3f}"]
    lines += [line for species in every for line in _chemkin_entry(species)]
    return "\n".join([*lines, "END"]) + "\n"
