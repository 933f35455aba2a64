"""Parameters of a size that no real one has, and sums that have lost a term in T."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from iiiv.assess.checking.slips.energies import T_PROBE, multiples
from iiiv.assess.checking.slips.examined import Examined, Slip
from iiiv.files.tdb.statements import Designator, Statement, split_terms

# For a mole of atoms, in J/mol and J/(mol K).
_LARGEST = {"H": 2e6, "S": 400.0, "Cp": 400.0}
_WORDS = {
    "H": "an enthalpy of {:.3g} J/mol",
    "S": "an entropy of {:.3g} J/(mol K)",
    "Cp": "a heat capacity of {:.3g} J/(mol K)",
}
_LARGEST_MAGNETIC = {"TC": 1e4, "NT": 1e4, "BMAGN": 100.0}
_VACANCY = 0.2  # what an empty site counts for, where an atom counts for 1
_GAS_LEEWAY = 5  # ions and lone atoms have far more energy than any condensed phase
_LINEAR = re.compile(r"[-+]?([\d.]+(E[-+]?\d+)?\*)?T")
_CONSTANT = re.compile(r"[-+][\d.]+(?:E[-+]?\d+)?")


def _source_of(tdb: Examined, statement: Statement, quantity: str, limit: float) -> Statement:
    """Return the deepest function that alone takes a statement beyond the limit."""
    for factor, name in multiples(statement):
        size = abs(getattr(tdb.energies.properties(name), quantity))
        if (
            name in tdb.energies.functions
            and abs(factor) * size > limit
            and size > _LARGEST[quantity]
        ):
            return _source_of(tdb, tdb.energies.functions[name], quantity, limit / abs(factor))
    return statement


def _atoms_at_most(tdb: Examined, designator: Designator) -> float:
    """Return the moles of atoms to which a parameter refers."""
    phase = tdb.database.phases[designator.phase]
    species = [one for site in phase.constituents for one in site]
    sizes = {one.name: max(one.number_of_atoms, 1) * max(abs(one.charge), 1) for one in species}
    sizes["VA"] = _VACANCY
    sites = zip(phase.sublattices, designator.sublattices, strict=False)
    return float(sum(ratio * max(sizes.get(name, 1) for name in site) for ratio, site in sites))


def implausible_sizes(tdb: Examined) -> Iterator[Slip]:
    """Yield each parameter whose H, S, Cp or magnetic value is larger than any real one."""
    remedy = "Look for a * in place of a + or a -, and for a lost decimal point"
    for s, d in tdb.parameters:
        # An interaction counts with a product of fractions, which is at most 1/leeway.
        leeway = math.prod(len(site) ** len(site) for site in d.sublattices)
        leeway *= 4 * _GAS_LEEWAY if d.phase in tdb.gases else 1
        value = tdb.energies.value(s.name, T_PROBE)
        if abs(value) > leeway * _LARGEST_MAGNETIC.get(d.kind, np.inf):
            cause = f"{d} is {value:.3g}, which no real phase has"
            yield Slip(s, "implausible-size", cause, remedy, "error")
        scale, found = (
            _atoms_at_most(tdb, d) * max(leeway / 4, 1),
            tdb.energies.properties(s.name),
        )
        for quantity, largest in _LARGEST.items() if d.is_energy else ():
            if abs(value := getattr(found, quantity)) > largest * scale:
                source = _source_of(tdb, s, quantity, largest * scale)
                name = str(d) if source is s else f"{source.name} is such that {d}"
                size = _WORDS[quantity].format(value)
                cause = f"{name} has {size} at {T_PROBE:.0f} K, which no real parameter has"
                yield Slip(source, "implausible-size", cause, remedy, "error")
                break


def lost_terms(used: Sequence[Statement]) -> Iterator[Slip]:
    """Yield each sum that has two constants and no term in T, which one of them may have been."""
    for s in used:
        for expression in s.ranges.expressions if s.ranges else ():
            terms = split_terms(expression)
            constants = [t for t in terms if _CONSTANT.fullmatch(t) and float(t)]
            if len(constants) > 1 and not any(map(_LINEAR.fullmatch, terms)):
                cause = f"{s.name} has two constants in one sum, {constants[0]} and {constants[1]}"
                yield Slip(
                    s,
                    "lost-term",
                    cause,
                    "Check whether one has lost its *T; if not, add them up",
                )
                break
