"""The growth species as a TDB, converted to 1 bar."""

import textwrap
from collections.abc import Sequence

import cantera
import numpy as np

from iiiv.files import catalogue
from iiiv.files.species_table import SOURCE, Species, all_species
from iiiv.files.tdb.assemble import PREAMBLE, VACANCY, reference_list, section
from iiiv.files.tdb.statements import WIDTH, Ranges, comment, format_definition
from iiiv.files.units import ATM, BAR
from iiiv.present.exports.species import LEFT_OUT, SOURCE_LINE, plain_note
from iiiv.thermo.compiled import R
from iiiv.thermo.substances.nasa import in_powers_of_T

TDB_PATH = catalogue.ROOT / "tdb" / f"nitride-species_{SOURCE}.tdb"

_INTRO = (
    SOURCE_LINE,
    "Units: K, Pa and J/mol. Gases are converted from 1 atm to 1 bar. There is no solid carbon.",
    "Validity: each fit holds only within its own range, and programs extrapolate it silently. "
    "Suspend a condensed phase outside its range, or it may become stable again when hot.",
    f"Caution: {LEFT_OUT} are far too stable, so their parameters stand at the end as comments. "
    "To use one, remove the comment marks and add it to the constituents of GAS.",
)


def _formula(species: Species) -> str:
    return "".join(f"{element}{n:g}" for element, n in sorted(species.atoms.items()))


def constituent_name(species: Species) -> str:
    """An atom is its element. Other names are formulas, but for the one pair of isomers."""
    if sum(species.atoms.values()) == 1:
        return next(iter(species.atoms))
    twins = [s for s in all_species() if s.atoms == species.atoms and s.phase == species.phase]
    return _formula(species) + ("_2" if twins.index(species) else "")


def phase_name(species: Species) -> str:
    """Thermo-Calc would take GA_S as short for GAN_S, so the elements spell their state out."""
    if species.phase == "g":
        return "GAS"
    element = len(species.atoms) == 1
    return species.id + ({"s": "OLID", "l": "IQUID"}[species.phase] if element else "")


def _parameter(species: Species) -> str:
    phi, c = in_powers_of_T(species)
    gas = species.phase == "g"
    terms = {
        "": species.H298 - c[1],
        "*T": -c[2] - (R * np.log(ATM / BAR) if gas else 0),
        "*T*LN(T)": -phi,
        **{f"*T**{k + 1}": -c[k + 2] for k in (1, 2, 3)},
        "*T**(-1)": -c[0],
    }
    G = "".join(f"{value:+.11G}{basis}" for basis, value in terms.items() if value)
    low, high = (f"{T:g}" for T in species.T_range)
    ranges = Ranges((low, high), (G + ("+R*T*LN(1E-05*P)" if gas else ""),), SOURCE.upper())
    head = f"PARAMETER G({phase_name(species)},{constituent_name(species)};0)"
    return f"{comment(plain_note(species), indent='  ')}\n{format_definition(head, ranges)}"


def _phase(members: Sequence[Species]) -> str:
    name = phase_name(members[0]) + {"g": ":G", "l": ":L", "s": ""}[members[0].phase]
    listed = f"CONSTITUENT {name} :{', '.join(map(constituent_name, members))}: !"
    wrapped = textwrap.fill(listed, WIDTH, subsequent_indent="  ")
    return "\n".join([f"PHASE {name} % 1 1 !", wrapped, *map(_parameter, members)])


def _element(element: str) -> str:
    own = [s for s in all_species() if set(s.atoms) == {element} and s.H298 == 0]
    phase = phase_name(own[0]) if own else "GRAPHITE"
    return f"ELEMENT {element} {phase} {cantera.Element(element.title()).weight:.3f} 0 0 !"


def _commented(text: str) -> str:
    return "\n".join(line if line.startswith("$") else f"${line}" for line in text.split("\n"))


def species_tdb() -> str:
    every = all_species()
    elements = sorted({element for s in every for element in s.atoms})
    names = {constituent_name(s): _formula(s) for s in every if sum(s.atoms.values()) > 1}
    declared = [f"SPECIES {name} {formula} !" for name, formula in sorted(names.items())]
    phases = [[s for s in every if s.phase == "g" and not s.left_out]]
    phases += [[s] for s in every if s.phase != "g"]
    intro = [comment(text.replace("·", "."), indent="  ") for text in _INTRO]
    blocks = [
        section(f"Nitride growth species after {SOURCE}", intro),
        section(
            "Elements and species", [VACANCY, *map(_element, elements), *declared, "", PREAMBLE]
        ),
        section("Phases", ["\n\n".join(map(_phase, phases))]),
        section("Left out", [_commented(_parameter(s)) for s in every if s.left_out]),
        reference_list([SOURCE.upper()]),
    ]
    return "\n\n".join(blocks) + "\n"
