"""Values for the end members and the pairs that come to be when phases are joined."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from iiiv.errors import InputError
from iiiv.files.tdb.parts import Part, PhasePart, designator_of
from iiiv.files.tdb.statements import Statement, comment

REFERENCE = "IIIVEST"
UNKNOWN_STRUCTURE = 5000.0  # J per mole of atoms above the elements; the usual convention
_KEPT_OUT = 20_000.0  # the same, in a binary whose own assessment does not have the phase
_REPULSION = 150_000  # J/mol
_MOST_END_MEMBERS = 5000


def parameter(name: str, expression: str, remarks: Sequence[str], reference: str) -> Statement:
    """Return a parameter that holds at all temperatures, below some lines of comment."""
    raw = f"PARAMETER {name} 298.15 {expression}; 6000 N {reference} "
    return Statement(raw, 0, 0, "\n".join(remarks))


def _forms(phase: PhasePart, parts: Sequence[Part]) -> list[PhasePart]:
    return [part.phases[phase.name] for part in parts if phase.name in part.phases]


def repulsions(
    phase: PhasePart, parts: Sequence[Part], reference: str = REFERENCE
) -> Iterator[Statement]:
    """Yield a term for each pair in a solid solution that no part has there together.

    It would else mix ideally, and so change the binary of those two.
    """
    vacant = [["VA"]] * (len(phase.sites) - 1)
    if phase.is_fluid or phase.disordered_part or not phase.holds([[], *vacant]):
        return
    members = phase.sites[0]
    in_order = (pair for part in parts for pair in combinations(part.elements, 2))
    every = (frozenset(p) for p in (*in_order, *combinations(members, 2)) if {*p} <= {*members})
    for pair in map(sorted, dict.fromkeys(every)):
        if not any(form.holds([pair, *vacant]) for form in _forms(phase, parts)):
            why = f"Not physical: it only keeps this phase out of {'-'.join(pair).title()}."
            name = f"L({phase.name},{':'.join(map(','.join, [pair, *vacant]))};0)"
            yield parameter(name, f"+{_REPULSION}", [comment(why, indent="  ")], reference)


def of_the_element(whole: Part, element: str, moles: float) -> str:
    """Return a term for so many moles of an element in its reference state."""
    names = [f"GHSER{(2 * element)[:2]}", f"GHSER{element}"]
    name = next((name for name in names if name in whole.functions), None)
    stable = whole.phases.get(whole.elements[element].body.split(" ")[1])
    for s in stable.parameters if stable and not name else ():
        d = designator_of(s)
        if d.is_energy and d.is_end_member and d.species - {"VA"} == {element} and stable:
            moles /= sum(
                n for n, (own,) in zip(stable.ratios, d.sublattices, strict=True) if own != "VA"
            )
            name = f"GREF{element}"
            whole.functions[name] = Statement(f"FUNCTION {name} {s.ranges} ", 0, 0)
            break
    if name is None:
        raise InputError(
            f"No file has the function GHSER{(2 * element)[:2]} or the phase that the ELEMENT "
            f"statement of {element} names, so a new end member has nothing to count from."
        )
    return f"+{name}" if moles == 1 else f"+{moles:.10G}*{name}"


def end_members(whole: Part, phase: PhasePart, parts: Sequence[Part]) -> Iterator[Statement]:
    """Yield an estimate for each end member of a phase that no part has."""
    plain = all(name in whole.elements or name == "VA" for site in phase.sites for name in site)
    if phase.disordered_part or {*phase.options} & {*"FBYG"} or not plain:
        return
    forms, given = _forms(phase, parts), {s.name for s in phase.parameters}
    for count, member in enumerate(product(*phase.sites)):
        if count > _MOST_END_MEMBERS:
            raise InputError(f"{phase.name} would have over {_MOST_END_MEMBERS} end members.")
        name, atoms = f"G({phase.name},{':'.join(member)};0)", dict[str, float]()
        for element, ratio in zip(member, phase.ratios, strict=True):
            atoms |= {element: atoms.get(element, 0) + ratio} if element != "VA" else {}
        if not atoms or name in given or any(f.holds([[own] for own in member]) for f in forms):
            continue
        is_assessed = any(atoms.keys() <= part.elements.keys() for part in parts)
        per_atom = _KEPT_OUT if is_assessed else UNKNOWN_STRUCTURE
        energy = f"{per_atom * sum(atoms.values()):+.10G}"
        energy += "".join(of_the_element(whole, *item) for item in atoms.items())
        why = comment(f"An estimate: {per_atom:g} J per mole of atoms above its elements.")
        yield parameter(name, energy, [why], REFERENCE)
