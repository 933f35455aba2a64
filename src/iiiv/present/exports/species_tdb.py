"""The growth species as a TDB, converted to 1 bar."""

import textwrap
from collections.abc import Sequence

import numpy as np

from iiiv.files import catalogue, locations
from iiiv.files.formulas import atomic_mass
from iiiv.files.species_table import GAS_CONSTANT, SOURCE, Species, function_of
from iiiv.files.tdb.assemble import PREAMBLE, VACANCY, reference_list, section, shown
from iiiv.files.tdb.statements import (
    WIDTH,
    Ranges,
    comment,
    format_definition,
    rewrite,
)
from iiiv.files.units import ATM, BAR
from iiiv.present.exports.species import SOURCE_LINE, left_out, plain_note
from iiiv.thermo.compiled import R
from iiiv.thermo.substances.library import library
from iiiv.thermo.substances.nasa import ranges
from iiiv.thermo.systems.opening import alloy_tdb

TDB_PATH = locations.ROOT / "tdb" / f"nitride-species_{SOURCE}.tdb"

_INTRO = (
    SOURCE_LINE,
    "Units: K, Pa and J/mol. Gases are converted from 1 atm to 1 bar. There is no solid carbon.",
    "Validity: each fit holds only within its own range, and programs extrapolate it silently. "
    "Suspend a condensed phase outside its range, or it may become stable again when hot.",
)
_BASES = {(0, 0): "", (1, 0): "*T", (1, 1): "*T*LN(T)", (0, 1): "*LN(T)", (-1, 0): "*T**(-1)"}
_CARRIED = {"H", "C", "CL"}  # the elements that a feed brings beside those of the crystal


def _formula(species: Species) -> str:
    return "".join(f"{element}{n:g}" for element, n in sorted(species.atoms.items()))


def constituent_name(species: Species) -> str:
    """Return a species' name in a TDB: an atom's element, or else its formula, but for one pair of
    isomers.
    """
    if sum(species.atoms.values()) == 1:
        return next(iter(species.atoms))
    every = library().species.values()
    twins = [s.name for s in every if s.atoms == species.atoms and s.phase == species.phase]
    return _formula(species) + ("_2" if twins.index(species.name) else "")


def phase_name(species: Species) -> str:
    """Thermo-Calc would take GA_S as short for GAN_S, so the elements spell their state out."""
    if species.phase == "g":
        return "GAS"
    if species.id.startswith("GAS"):  # and GAS as short for GASB_S
        return f"{_formula(species)}_S"
    element = len(species.atoms) == 1 and species.id.endswith(("_S", "_L"))
    return species.id + ({"s": "OLID", "l": "IQUID"}[species.phase] if element else "")


def _reference(species: Species) -> str:
    return {"tdb": species.source, "nasa": "nasaglenn", "crc": "crchandbook"}.get(
        species.database, SOURCE
    ).upper()


def _ground_state(theta: float) -> str:
    """Return the name of the function 1 - exp(-theta/T), for an oscillator of theta in K."""
    return f"GS{100 * theta:.0f}"


def _functions(species: Sequence[Species]) -> list[str]:
    """Define each oscillator by itself, since OpenCalphad cannot read EXP inside LN."""
    thetas = sorted({theta for s in species for theta in function_of(s).oscillators})
    return [
        f"FUNCTION {_ground_state(theta)} 1 1-EXP(-{theta:G}*T**(-1)); 6000 N !" for theta in thetas
    ]


def _parameter(species: Species) -> str:
    gas, spans, expressions = species.phase == "g", ranges(species), []
    rest = "".join(
        f"{GAS_CONSTANT:+.11G}*T*LN({_ground_state(theta)})"
        for theta in function_of(species).oscillators
    )
    for _, _, terms in spans:
        at_one_bar = {**terms, (1, 0): terms[1, 0] - gas * R * np.log(ATM / BAR)}
        bases = {
            (p, q): _BASES.get((p, q), f"*T**{p}" if p > 0 else f"*T**({p})") for p, q in terms
        }
        G = "".join(f"{c:+.11G}{bases[key]}" for key, c in sorted(at_one_bar.items()) if c)
        expressions.append(G + rest + ("+R*T*LN(1E-05*P)" if gas else ""))
    limits = (f"{T:g}" for T in (spans[0][0], *(high for _, high, _ in spans)))
    head = f"PARAMETER G({phase_name(species)},{constituent_name(species)};0)"
    definition = format_definition(
        head, Ranges(tuple(limits), tuple(expressions), _reference(species))
    )
    return f"{comment(plain_note(species), indent='  ')}\n{definition}"


def _constituents(phase: str, names: Sequence[str]) -> str:
    return textwrap.fill(
        f"CONSTITUENT {phase} :{', '.join(names)}: !", WIDTH, subsequent_indent="  "
    )


def _declared(species: Sequence[Species]) -> list[str]:
    names = {constituent_name(s): _formula(s) for s in species if sum(s.atoms.values()) > 1}
    return [f"SPECIES {name} {formula} !" for name, formula in sorted(names.items())]


def _phase(members: Sequence[Species]) -> str:
    name = phase_name(members[0]) + {"g": ":G", "l": ":L", "s": ""}[members[0].phase]
    listed = _constituents(name, list(map(constituent_name, members)))
    return "\n".join([f"PHASE {name} % 1 1 !", listed, *map(_parameter, members)])


def _element(element: str) -> str:
    own = [s for s in library().species.values() if set(s.atoms) == {element} and s.H298 == 0]
    phase = phase_name(own[0]) if own else {"C": "GRAPHITE"}.get(element, "GAS")
    return f"ELEMENT {element} {phase} {atomic_mass(element):.3f} 0 0 !"


def _commented(text: str) -> str:
    return "\n".join(
        line if line.startswith("$") else "$" + line.removeprefix(" ") for line in text.split("\n")
    )


def species_tdb(every: Sequence[Species] = ()) -> str:
    every = every or list(library().species.values())
    elements = sorted({element for s in every for element in s.atoms})
    phases = [[s for s in every if s.phase == "g" and not s.left_out]]
    phases += [[s] for s in every if s.phase != "g"]
    caution = (
        f"Caution: {left_out(every)} are far too stable, so their parameters stand at the end as "
        "comments. To use one, remove the comment marks and add it to the constituents of GAS."
    )
    intro = [comment(text.replace("·", "."), indent="  ") for text in (*_INTRO, caution)]
    declared = [VACANCY, *map(_element, elements), *_declared(every), "", PREAMBLE]
    blocks = [
        section("Species of III-V growth, each as a pure substance", intro),
        section("Elements and species", declared),
        section("The share of each oscillator that is in its ground state", _functions(every)),
        section("Phases", ["\n\n".join(map(_phase, phases))]),
        section("Left out", [_commented(_parameter(s)) for s in every if s.left_out]),
        reference_list(map(_reference, every)),
    ]
    return "\n\n".join(blocks) + "\n"


def growth_tdb(every: Sequence[Species]) -> str:
    """iii-v.tdb with the hydrides, alkyls and chlorides in its gas, as `equilibrate` has them."""
    tdb = alloy_tdb(catalogue.alloy_elements("iii-v"))
    gases = [s for s in every if s.phase == "g" and s.atoms.keys() <= {*tdb.elements, *_CARRIED}]
    added = [s for s in gases if s.atoms.keys() & _CARRIED]
    changes, first_function = {}, next(s for s in tdb.statements if s.keyword == "FUNCTION")
    for s in tdb.statements:
        if (s.keyword, s.name) == ("ELEMENT", "SB"):
            changes[s] = "\n".join([shown(s), *map(_element, sorted(_CARRIED)), *_declared(added)])
        elif s is first_function:
            changes[s] = "\n".join([*_functions(added), shown(s)])
        elif (s.keyword, s.name) == ("CONSTITUENT", "GAS"):
            names = [constituent_name(gas) for gas in gases if not gas.left_out]
            changes[s] = "\n".join([_constituents("GAS:G", names), *map(_parameter, added)])
        elif s.keyword == "LIST_OF_REFERENCES":
            cited = [
                own.ranges.reference for own in tdb.statements if own.designator and own.ranges
            ]
            changes[s] = reference_list([*cited, *map(_reference, added)])
    about = "For growth from the vapour: the gas also has H, C and Cl."
    return f"{comment(about)}\n{rewrite(tdb.text, changes)}"
