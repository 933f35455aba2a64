"""What assessors expect of each term before they see the data. docs/new.md has the evidence.

A term a + bT stands for an enthalpy H = a and an entropy S = -b. All sizes are per mole of atoms,
and those of an interaction are taken where its two constituents have equal shares.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.new.candidates import Candidate
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.unaries import LIQUID
from iiiv.files.tdb.estimates import UNKNOWN_STRUCTURE
from iiiv.thermo.compiled import Array

# An entropy follows its enthalpy: S = H / T ± sigma, in K and J/(mol K).
_OF_A_COMPOUND, _OF_A_SOLUTION = (9700.0, 4.2), (6500.0, 3.7)
_MELT = 30_000.0  # J/mol; the spread of enthalpies of mixing of melts
_COMPOUND_OVER_MELT = 1.3
_COMPOUND, _COMPOUND_SHARE = 6000.0, 0.4  # J/mol, and a share of what the melt leads one to expect
_SOLID_SOLUTION = 15_000.0  # J/mol; the spread of its enthalpy of mixing around the melt's
_DEFECTS = 15_000.0  # J/mol; of an end member or an interaction that stands for a defect
_PURE_FORM = 10_000.0, 6000.0  # J/mol; an element in a compound's structure, over its own one
_DEFECTS_ADD_UP = 8000.0  # J/mol; how nearly they do, by Wagner and Schottky's rule
_FALL_PER_ORDER = 2.5
_LEAST_MIXING = 5000.0  # J/mol; a melt with no enthalpy of mixing may still be this skewed
_HEAT_CAPACITY, _AT = 4.0, 1000.0  # J/(mol K) beside that of the elements, at this T in K
_CONDENSING = 150_000.0, 90.0  # J/mol and J/(mol K); what a gaseous element may lose in a solid

SUMMARY = (
    f"Priors: the entropy of a compound is ΔfH/{_OF_A_COMPOUND[0]:g} K ± {_OF_A_COMPOUND[1]:g}, "
    f"and the excess entropy of a solution is ΔH/{_OF_A_SOLUTION[0]:g} K ± {_OF_A_SOLUTION[1]:g} "
    f"J/(mol K). A compound's ΔfH is near {_COMPOUND_OVER_MELT:g} times the melt's enthalpy of "
    f"mixing. Each order of a solution is about {_FALL_PER_ORDER:g} times smaller than the last. "
    "The recipe has each prior, and you can change it there."
)


@dataclass(frozen=True, eq=False)
class Expectations:
    """One prior for each candidate: row k says that `factors`[k].theta is `means`[k] ± `sigmas`[k].

    It bears on term k, and may refer to others. `about` says what that sum is.
    """

    factors: Array
    means: Array
    sigmas: Array
    about: list[str]


def atoms_per_unit(candidate: Candidate) -> float:
    """Return the number by which a term is divided to give its effect per mole of atoms."""
    phase = candidate.phase
    if not candidate.is_interaction:
        return sum(phase.atoms(candidate.constituents).values())
    sites = zip(candidate.constituents, phase.ratios, strict=True)
    return 4 * next(ratio for site, ratio in sites if "," in site)


def fractions(model: NewModel, candidate: Candidate) -> list[float]:
    """Return the mole fractions of a term's end member; zeros for an interaction."""
    atoms = {} if candidate.is_interaction else candidate.phase.atoms(candidate.constituents)
    return [atoms.get(e, 0) / max(sum(atoms.values()), 1e-9) for e in model.elements]


class _Expecting:
    """The prior of one candidate, given the enthalpy of mixing of the melt at x = 0.5."""

    def __init__(self, model: NewModel, candidate: Candidate, melt: float) -> None:
        self.candidate, self.phase, self.melt = candidate, candidate.phase, melt
        self.of_melt = Term(f"L({LIQUID},{','.join(model.elements)};0)", "1")
        self.x = fractions(model, candidate)
        is_gas = [model.unaries.is_a_gas(element) for element in model.elements]
        self.gaseous = float(np.dot(self.x, is_gas))
        self.fall = _FALL_PER_ORDER**candidate.term.order

    def enthalpy(self) -> tuple[float, float, float]:
        """Return its multiple of the melt's enthalpy of mixing, a constant to add, and sigma."""
        phase, candidate = self.phase, self.candidate
        if not candidate.is_interaction:
            multiple = _COMPOUND_OVER_MELT * 4 * self.x[0] * self.x[1]
            condensing = _CONDENSING[0] * self.gaseous
            if candidate.constituents == phase.main:
                spreads = _COMPOUND, _COMPOUND_SHARE * multiple * self.melt, condensing
                return multiple, 0, float(np.linalg.norm(spreads))
            if phase.main and max(self.x) == 1 and not condensing:
                return 0, *_PURE_FORM
            spreads = _DEFECTS, multiple * self.melt, condensing
            return 0, UNKNOWN_STRUCTURE, float(np.linalg.norm(spreads))
        if candidate.term.order or phase.main:
            size = np.hypot(_LEAST_MIXING if phase.name == LIQUID else _DEFECTS, self.melt)
            return 0, 0, float(size / self.fall)
        return (0, 0, _MELT) if phase.name == LIQUID else (1, 0, _SOLID_SOLUTION)

    def _single_defects(self) -> list[tuple[str, ...]]:
        """Return the end members with one defect each, if the candidate combines several."""
        if self.candidate.is_interaction:
            return []
        singles = self.phase.defects_of(self.candidate.constituents)
        is_one = self.phase.images(self.candidate.constituents)[0] in self.phase.distinct(singles)
        has_terms = all(map(self.phase.atoms, singles))
        return singles if len(singles) > 1 and has_terms and not is_one else []

    def prior(self) -> tuple[dict[Term, float], float, float, str]:
        """Return the factor of each term in the sum, the sum's mean and sigma, and its meaning."""
        term, per_atom = self.candidate.term, 1 / atoms_per_unit(self.candidate)
        if term.factor == "1" and (singles := self._single_defects()):
            factors = {term: per_atom}
            for member, moles in [*((m, -1) for m in singles), (self.phase.main, len(singles) - 1)]:
                own = Term(self.phase.parameter(self.phase.images(member)[0]), "1")
                factors[own] = factors.get(own, 0) + moles * per_atom
            about = f"the enthalpy of {term.parameter}, against that of its defects one by one"
            return factors, 0, _DEFECTS_ADD_UP, about
        if term.factor == "1":
            multiple, mean, sigma = self.enthalpy()
            factors = {term: per_atom} | ({self.of_melt: -multiple / 4} if multiple else {})
            against = ", against the melt's" if multiple else ""
            return factors, mean, sigma, f"the enthalpy of {term.parameter}{against}"
        if term.factor == "T":
            T, sigma = _OF_A_SOLUTION if self.candidate.is_interaction else _OF_A_COMPOUND
            sigma = float(np.hypot(sigma / self.fall, _CONDENSING[1] * self.gaseous))
            factors = {term: -per_atom, Term(term.parameter, "1"): -per_atom / T}
            return factors, 0, sigma, f"the entropy of {term.parameter}, against its enthalpy"
        heat_capacity = {"T*LN(T)": -1, "T**2": -2 * _AT, "T**(-1)": -2 / 300**2}[term.factor]
        return {term: heat_capacity * per_atom}, 0, _HEAT_CAPACITY, f"the heat capacity of {term}"


def expectations(model: NewModel, candidates: Sequence[Candidate], theta: Array) -> Expectations:
    """Return the prior of each candidate. Their widths follow the melt's enthalpy in theta."""
    place = {candidate.term: k for k, candidate in enumerate(candidates)}
    of_melt = place.get(_Expecting(model, candidates[0], 0).of_melt)
    melt = 0.0 if of_melt is None else float(theta[of_melt]) / 4
    sums, means, sigmas, about = zip(
        *(_Expecting(model, candidate, melt).prior() for candidate in candidates), strict=True
    )
    factors = np.array([[terms.get(term, 0.0) for term in place] for terms in sums])
    for k, candidate in enumerate(candidates):
        # A heat capacity c T ln T brings an enthalpy and an entropy of its own, at the usual T.
        curved = place.get(Term(candidate.term.parameter, "T*LN(T)"))
        if curved is not None and candidate.term.factor in ("1", "T"):
            a, b = (place[Term(candidate.term.parameter, factor)] for factor in ("1", "T"))
            factors[k, curved] = -_AT * factors[k, a] + (np.log(_AT) + 1) * factors[k, b]
    return Expectations(factors, np.array(means, float), np.array(sigmas), list(about))
