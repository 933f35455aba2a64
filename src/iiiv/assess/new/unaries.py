"""The pure elements that a new assessment starts from: ours, SGTE's, or those of a user's TDB."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from iiiv.errors import InputError, suggestion
from iiiv.files import catalogue, locations
from iiiv.files.formulas import element_named
from iiiv.files.tdb import amendments, sgte
from iiiv.files.tdb.account import formula_symbols
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.statements import Ranges, Statement, split_statements
from iiiv.files.text import PathLike, read_text

LIQUID, GAS = "LIQUID", "GAS"
USERS_REFERENCE = "UNARIES"
_OUR_FILES = "elements.tdb", "gases.tdb", "magnetism.tdb"
_BESIDE_SGTE_5 = {
    **dict.fromkeys(("B", "CE", "HO", "SM"), "Version 5.0 has other functions for it"),
    **dict.fromkeys(("OS", "RE"), "Version 5.0 has other functions for its bcc form"),
}


@dataclass
class Structure:
    """One element in one phase. `parameters` are by kind, such as G or TC, for so many atoms."""

    atoms: float
    parameters: dict[str, Ranges] = field(default_factory=dict)


@dataclass
class Unaries:
    """All that is known of two elements apart from each other.

    `structures` are by element and then by phase. `magnetism` has the two factors of each magnetic
    phase. `gas` has the parameter of each species, and `species` their declarations.
    """

    elements: dict[str, Statement]
    functions: dict[str, Statement]
    structures: dict[str, dict[str, Structure]]
    magnetism: dict[str, tuple[str, ...]]
    gas: list[Statement]
    species: dict[str, Statement]
    credits: list[str] = field(default_factory=list)
    file: Path | None = None

    def reference_phase(self, element: str) -> str:
        """Return the phase that an element's ELEMENT statement names."""
        return self.elements[element].body.split(" ")[1]

    def is_a_gas(self, element: str) -> bool:
        """Say whether the reference state of an element is a gas."""
        return "(G)" in self.reference_phase(element) or self.reference_phase(element) == GAS

    def has_vapour(self, element: str) -> bool:
        """Say whether the gas has a species of this element alone."""
        return any(self.elements_of(parameter) == {element} for parameter in self.gas)

    def elements_of(self, parameter: Statement) -> set[str]:
        names = parameter.designator.species if parameter.designator else ()
        made = (formula_symbols(self.species[n]) if n in self.species else [n] for n in names)
        return {element for symbols in made for element in symbols}


def _collected(statements: Sequence[Statement], elements: Sequence[str]) -> Unaries:
    """Pick out what belongs to these elements. Of two statements of one name, the later counts."""
    named = {
        keyword: {s.name: s for s in statements if s.keyword == keyword}
        for keyword in ("ELEMENT", "FUNCTION", "SPECIES", "PHASE", "PARAMETER")
    }
    found = Unaries(
        {element: named["ELEMENT"][element] for element in elements},
        named["FUNCTION"],
        {element: {} for element in elements},
        {},
        [],
        named["SPECIES"],
    )
    ordered = amendments.disordered_parts(statements)
    for s in named["PARAMETER"].values():
        d = s.designator
        if not (d and s.ranges and d.is_end_member) or d.diffusing or d.phase in ordered:
            continue
        if d.phase == GAS:
            found.gas += [s] if d.is_energy and found.elements_of(s) <= {*elements} else []
        elif len(atoms_named := d.species - {"VA"}) == 1 and atoms_named <= {*elements}:
            phase = named["PHASE"].get(d.phase)
            ratios = phase.body.split(" ")[3:] if phase else ["1"]
            atoms = sum(
                float(n) for n, site in zip(ratios, d.sublattices, strict=False) if site != ("VA",)
            )
            name = LIQUID if d.phase in ("LIQ", "L") else d.phase
            structure = found.structures[atoms_named.pop()].setdefault(name, Structure(atoms))
            if structure.atoms == atoms:
                structure.parameters["G" if d.is_energy else d.kind] = s.ranges
    for amendment in filter(None, map(amendments.Amendment.parse, statements)):
        for name, phase in named["PHASE"].items():
            if amendment.kind == amendments.MAGNETIC and amendment.letter in amendments.letters(
                phase
            ):
                found.magnetism.setdefault(name, amendment.arguments[:2])
    for element, structures in found.structures.items():
        found.structures[element] = {n: s for n, s in structures.items() if "G" in s.parameters}
    return found


def _of_a_file(path: PathLike, elements: Sequence[str]) -> Unaries:
    """Return the pure elements of a user's TDB, with their magnetism and their gas."""
    tdb = read_tdb(path).usable(elements)
    for element in sorted({*elements} - {*tdb.elements}):
        raise InputError(f"{path} has no element {element}. It has {', '.join(tdb.elements)}.")
    idle = tdb.account(elements).idle
    found = _collected([s for s in tdb.statements if not (s.designator and s in idle)], elements)
    for structure in (s for by_phase in found.structures.values() for s in by_phase.values()):
        for kind, ranges in structure.parameters.items():
            structure.parameters[kind] = replace(ranges, reference=USERS_REFERENCE)
    found.gas = [
        Statement(f"{s.head} {replace(s.ranges, reference=USERS_REFERENCE)}", 0, 0)
        for s in found.gas
        if s.ranges
    ]
    credit = f"The pure elements are those of {Path(path).name}, with any magnetism."
    return replace(found, credits=[credit], file=Path(path))


def _ours_and_sgte(elements: Sequence[str]) -> Unaries:
    """Return our own elements, with SGTE's for the elements and the structures that we lack."""
    for element in sorted({*elements} - {*sgte.sgte_elements()}):
        if element_named(element) == element:
            raise InputError(
                f"Neither iiiv nor SGTE's data have the element {element}. Give a TDB that has it "
                "with --unaries."
            )
        remedy = suggestion(element, sgte.sgte_elements())
        raise InputError(f"Unknown element {element!r} among the components. {remedy}.")
    ours = "".join(read_text(locations.COMMON / name) for name in _OUR_FILES)
    faulty = {e.applies_to for e in catalogue.shared_errata() if e.kind == "fault"}
    statements = split_statements("".join(map(sgte.sgte_text, elements)) + ours)
    found = _collected(statements, elements)
    found.gas = [
        s for s in found.gas if len(found.elements_of(s)) == 1 or not faulty & {*s.symbols}
    ]
    source = catalogue.citation(sgte.REFERENCE)
    for element in elements:
        where = "iiiv's own files" if element in catalogue.ALLOY_ELEMENTS else "the copy in ESPEI"
        is_magnetic = any("TC" in s.parameters for s in found.structures[element].values())
        magnetism = ", with its magnetism" if is_magnetic else ""
        credit = f"{element.title()} is SGTE's of 1991, from {where} ({source}){magnetism}."
        if lack := _BESIDE_SGTE_5.get(element):
            credit += f" {lack}; for those, give SGTE's file with --unaries."
        found.credits.append(credit)
    return found


def unaries_of(elements: Sequence[str], path: PathLike | None = None) -> Unaries:
    """Return the pure elements, from the user's TDB if there is one."""
    found = _of_a_file(path, elements) if path else _ours_and_sgte(elements)
    for element in elements:
        if LIQUID not in found.structures[element]:
            raise InputError(
                f"{path or 'SGTE'} has no function for pure {element} in a phase called LIQUID. "
                "Give a TDB that has one with --unaries."
            )
    return found
