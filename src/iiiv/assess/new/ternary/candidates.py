"""The ternary terms that the data can see, and what is expected of each before the fit.

A parameter a + bT gets two independent priors: on its value at the middle temperature of the data,
and on b. An interaction is expected near zero. A new end member is expected near the mixture of
the binaries' solids that has its composition, since a phase far below that would have been known.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from iiiv.assess.fitting.diagram.triangle import alloy_grid
from iiiv.assess.fitting.priors import TERNARY_TERM
from iiiv.assess.new.model import Term
from iiiv.assess.new.priors import Expectations
from iiiv.assess.new.ternary.model import UNFITTED, TernaryModel
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.tdb.parts import PhasePart
from iiiv.files.tdb.statements import Designator
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.coexistence.alloy import equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

# Each pair is the sigma of the value in J/mol, and that of b in J/(mol K).
_OF_THREE = TERNARY_TERM["1"], 25.0  # for a mole of their sites
_OF_TWO, _FALL_PER_ORDER = (30_000.0, 8.0), 2.5  # the same, in a compound
_OF_A_COMPOUND, _OF_A_MEMBER = (3000.0, 2.0), (8000.0, 2.0)  # for a mole of atoms
_BELOW_THE_BINARIES, _ABOVE_THE_BINARIES = -1500.0, 4000.0  # J per mole of atoms; their means
_OUT_OF_A_BINARY = 200.0  # J per mole of atoms; the least by which a binary end member lies above
_SEEN = 15.0  # J per mole of atoms; a term whose prior changes no state by so much is left out
_MOST_OF_A_PHASE = 16  # parameters
_NEARLY_STABLE = 0.15  # RT
_A_LITTLE = 0.04  # in a fraction
_GRID_STEPS, _TRACE = 7, 1e-7

SUMMARY = (
    f"Priors: an interaction of three constituents is 0 ± {_OF_THREE[0]:g} J per mole of their "
    f"sites, and one of two in a compound 0 ± {_OF_TWO[0]:g}. A ternary compound lies "
    f"{-_BELOW_THE_BINARIES:g} ± {_OF_A_COMPOUND[0]:g} J per mole of atoms below the binaries' "
    f"solids, and any other new end member {_ABOVE_THE_BINARIES:g} ± {_OF_A_MEMBER[0]:g} above "
    "them. The recipe has each prior, and you can change it there."
)


@dataclass(frozen=True)
class TernaryCandidate:
    """A parameter a + bT: the `means` and `sigmas` of its value at the middle T and of b.

    An end member `is_kept` whatever the data say. Its a is no lower than `least`, if it belongs to
    a binary, so that it stays out of that.
    """

    parameter: Designator
    means: tuple[float, float]
    sigmas: tuple[float, float]
    is_kept: bool = False
    least: float | None = None

    @property
    def terms(self) -> tuple[Term, Term]:
        """Its a and its b."""
        return Term(self.parameter.key, "1"), Term(self.parameter.key, "T")


def _places(phase: Phase) -> dict[tuple[int, str], int]:
    """Return the index among the site fractions of each constituent of each sublattice."""
    return {
        (y.sublattice_index, y.species.name): i for i, y in enumerate(phase.model.site_fractions)
    }


def _interactions(model: TernaryModel, phase: PhasePart) -> Iterator[Designator]:
    """Yield each interaction on one sublattice that has all three elements, in each order."""
    given = {parameter.name for parameter in phase.parameters}
    for k, site in enumerate(phase.sites):
        mixed = [*combinations(site, 2), *combinations(site, 3)]
        singles = [[(name,) for name in own] for own in phase.sites]
        for sublattices in product(*singles[:k], mixed, *singles[k + 1 :]):
            own = Designator("L", phase.name, sublattices, 0)
            if len(model.part.elements_of(own.species)) == 3 and own.key not in given:
                yield from (replace(own, order=order) for order in range(len(sublattices[k])))


def _states_in_sight(system: System, datasets: Sequence[Dataset], T: Array) -> dict[str, Array]:
    """Return the site fractions that each phase has where it was measured, or is nearly stable."""
    phases, grid = system.phases(), alloy_grid(_GRID_STEPS)
    rivals, all_T = Rivals(phases), T.repeat(len(grid))
    stable = equilibria(rivals, all_T, np.tile(grid, (len(T), 1)))
    _, states = rivals.minima(all_T[stable.is_exact], stable.mu[stable.is_exact], _NEARLY_STABLE)
    found = {p.name: [states.y[states.phase == k, : p.width]] for k, p in enumerate(phases)}
    for dataset in (d for d in datasets if len(d.components) == 3 and not d.overall):
        for k, name in enumerate(dataset.phases):
            phase = system.phase(name) if system.has_phase(name) else None
            x = dataset.composition(k, system.elements).clip(_TRACE)
            if phase and phase.name in found and (known := np.isfinite(x).all(axis=1)).any():
                y, at = phase.survey.samples.y, dataset.values["T"][known]
                g, own = phase.survey.energies(at, BAR, np.empty(0)), phase.survey.x
                away = np.linalg.norm(own - x[known, None], axis=2)
                is_near = away < away.min(axis=1, keepdims=True) + _A_LITTLE / 2
                nearest = y[np.where(is_near, g, np.inf).argmin(axis=1)]
                # Any constituent may be what a reading of a per cent stands for.
                found[phase.name].append(nearest + _A_LITTLE * (y.mean(axis=0) - nearest))
    return {name: np.vstack(parts) for name, parts in found.items()}


def _of_end_members(model: TernaryModel, system: System, T: Array) -> Iterator[TernaryCandidate]:
    """Yield each new end member, against the solids of the binaries at the temperatures T."""
    solids = Rivals([phase for phase in system.phases() if phase.is_solid])
    span = np.r_[T, T_STANDARD, 1.5 * T.max()]
    for member, atoms in model.members.items():
        if member.phase not in model.named and len(atoms) < 3:
            continue
        phase, total = system.phase(member.phase), sum(atoms.values())
        x = np.array([atoms.get(element, 0) / total for element in model.elements]).clip(_TRACE)
        y = np.full((len(span), phase.width), _TRACE**2)
        y[:, [_places(phase)[k, name] for k, (name,) in enumerate(member.sublattices)]] = 1
        elements = phase.at_sites(span, BAR, y) - UNFITTED
        mixture = R * span * (equilibria(solids, span, np.tile(x / x.sum(), (len(span), 1))).mu @ x)
        formation = np.nan_to_num(mixture - elements)
        b = (formation[2] - formation[0]) / (T[2] - T[0]) if T[2] > T[0] + 1 else 0.0
        is_compound = len(atoms) == 3 and member.phase in model.named
        is_compound &= np.prod([len(site) for site in model.part.phases[member.phase].sites]) == 1
        offset = _BELOW_THE_BINARIES if is_compound else _ABOVE_THE_BINARIES
        sigma, sigma_b = _OF_A_COMPOUND if is_compound else _OF_A_MEMBER
        least = total * float((formation - b * span).max() + _OUT_OF_A_BINARY)
        means, sigmas = (
            (total * (formation[1] + offset), total * b),
            (total * sigma, total * sigma_b),
        )
        yield TernaryCandidate(member, means, sigmas, True, least if len(atoms) < 3 else None)


def _of_interactions(model: TernaryModel, phase: Phase, y: Array) -> list[TernaryCandidate]:
    """Return the interactions of a phase that matter most in the states y."""
    own, places, weighed = model.part.phases[phase.name], _places(phase), []
    atoms = sum(n for n, site in zip(own.ratios, own.sites, strict=True) if site != ["VA"])
    for parameter in _interactions(model, own):
        k, site = max(enumerate(parameter.sublattices), key=lambda item: len(item[1]))
        size = (
            np.array(_OF_THREE)
            if len(site) == 3
            else np.divide(_OF_TWO, _FALL_PER_ORDER**parameter.order)
        )
        named = [places[j, name] for j, names in enumerate(parameter.sublattices) for name in names]
        sigma, sigma_b = (own.ratios[k] * size).tolist()
        effect = sigma / atoms * y[:, named].prod(axis=1).max(initial=0)
        weighed.append((effect, TernaryCandidate(parameter, (0, 0), (sigma, sigma_b))))
    weighed.sort(key=lambda pair: -pair[0])
    return [candidate for effect, candidate in weighed[:_MOST_OF_A_PHASE] if effect > _SEEN]


def candidates_of(
    model: TernaryModel, datasets: Sequence[Dataset], T: Array
) -> list[TernaryCandidate]:
    """Return the parameters that may be chosen. T has the data's low, middle and high end in K."""
    system = model.system()
    found, states = list(_of_end_members(model, system, T)), _states_in_sight(system, datasets, T)
    for name, y in states.items():
        phase, own = system.phase(name), model.part.phases[name]
        if part := own.disordered_part:  # it mixes as its disordered part does
            own, phase = model.part.phases[part], system.phase(part)
            y = phase.survey.samples.y if len(y) else np.empty((0, phase.width))
        elif name in model.named and any(member.phase == name for member in model.members):
            y = np.vstack([y, phase.survey.samples.y])  # where it will lie is not known yet
        if not {*own.options} & {*"FBY"}:
            found += _of_interactions(model, phase, y)
    unique = {candidate.parameter.key: candidate for candidate in found}
    return [unique[key] for key in sorted(unique)]


def expectations(candidates: Sequence[TernaryCandidate], T: float) -> Expectations:
    """Return the priors of all terms, a and b of each candidate in turn, at the middle T in K."""
    factors = np.kron(np.eye(len(candidates)), [[1, T], [0, 1]])
    means, sigmas = (np.ravel([getattr(c, key) for c in candidates]) for key in ("means", "sigmas"))
    about = [
        text
        for candidate in candidates
        for text in (
            f"{candidate.parameter.key} at {T:g} K",
            f"the slope in T of {candidate.parameter.key}",
        )
    ]
    return Expectations(factors, means.astype(float), sigmas.astype(float), about)
