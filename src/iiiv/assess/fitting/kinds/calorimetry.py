"""Heat capacities, entropies, enthalpies and Gibbs energies."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.kinds.observations import Observations, Residual, pressure
from iiiv.assess.fitting.terms import Gibbs, Inputs
from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import as_binary, both_fractions
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import Phase, slope_in_temperature

Quantity = Callable[[Inputs, Array], Array]  # per mole of atoms, of the inputs and theta


def _kind(rows: Observations) -> str:
    return rows.dataset.output.partition("_")[0]


def of_reaction(rows: Observations) -> Residual:
    """Return the residual of an enthalpy or a Gibbs energy of reaction."""
    change = terms.of_reaction(rows.system, rows.dataset)
    return Residual(
        lambda z, theta: [terms.quantity(_kind(rows), change, z["T"], theta) - z["value"]]
    )


def atoms_per_mole(rows: Observations) -> float:
    """Return the moles of atoms to which the values of a dataset refer."""
    crystal, per = rows.crystal, rows.dataset.per
    if crystal and not per:
        raise InputError(
            f"say whether the values of {crystal.name} are `per: formula` or `per: atom`"
        )
    if per != "formula" or (not crystal and any(isinstance(p, Compound) for p in rows.phases)):
        return 1
    if crystal:
        return sum(crystal.formula_unit)
    line = next((phase for phase in rows.phases if not phase.fixes_potentials), None)
    if line is None:
        raise InputError("a solution has no formula unit; give its values `per: atom`")
    return float(sum(line.model.site_ratios))


def _site_fractions(rows: Observations, z: Inputs) -> Array:
    return np.column_stack([z[f"site{i}"] for i in range(len(rows.phases[0].model.site_fractions))])


def composition_of(rows: Observations) -> Callable[[Inputs], Array]:
    """Return a function that gives the mole fractions of each row, from its inputs.

    They are those of the sites, of a compound, of the one element, or as measured.
    """
    phase, count = rows.phases[0], len(rows.system.elements)
    if rows.dataset.configurations and not isinstance(phase, Compound):

        def of_sites(z: Inputs) -> Array:
            N = phase.constitution.amounts(_site_fractions(rows, z))[0]
            return np.asarray(N / N.sum(axis=1, keepdims=True))

        return of_sites
    overall = rows.dataset.overall
    fixed = [p.composition for p in rows.phases if isinstance(p, Compound) and not overall]
    fixed += [] if rows.pure_side is None else [np.eye(count)[rows.pure_side]]
    if fixed:
        return lambda z: np.tile(fixed[0], (len(z["T"]), 1))
    if not rows.measured or not rows.is_complete(rows.measured[0]):
        raise InputError(f"{phase.name} is a solution, so each row needs its whole composition")
    return partial(rows.composition, rows.measured[0])


def _energy(
    rows: Observations, phase: Phase, z: Inputs, x: Array, *, end_members: bool = False
) -> Gibbs:
    """Return G of one phase: at its given site fractions, or else at internal equilibrium."""
    P, without = pressure(z), rows.dataset.excluded
    if isinstance(phase, Compound) and not without:
        return terms.at_composition(phase, x, 1, P)
    if not (rows.dataset.configurations or without or end_members):
        return terms.at_composition(phase, x, 1, P)

    def gibbs(T: Array, theta: Array, dT: int) -> Array:
        given = rows.dataset.configurations
        y = _site_fractions(rows, z) if given else phase.site_fractions(T, P, x, theta)
        return phase.at_sites(T, P, y, theta, dT, without=without, end_members=end_members)

    return gibbs


def _energy_of_all(rows: Observations, z: Inputs, x: Array) -> Gibbs:
    """Leave it to an equilibrium which of the listed phases are present."""

    def gibbs(T: Array, theta: Array, dT: int) -> Array:
        def G(at: Array) -> Array:
            return (equilibrium_potentials(rows.phases, at, pressure(z), x, theta) * x).sum(axis=1)

        return slope_in_temperature(G, T, dT) if dT else G(T)

    return gibbs


def _elements(
    rows: Observations, phases: list[str | None]
) -> Callable[[Inputs, Array, Array], Any]:
    """Return a function for the quantity of the pure elements in these phases, in the proportions
    x.
    """
    dataset, system = rows.dataset, rows.system
    pure = {
        i: terms.pure_element(system, i, phases[i], dataset.excluded)
        for i, element in enumerate(system.elements)
        if element in dataset.components
    }

    def value(z: Inputs, theta: Array, x: Array) -> Any:
        total: Any = 0
        for i, gibbs in pure.items():
            T = 0 * z["T"] + dataset.reference_T.get(system.elements[i], z["T"])
            total += x[:, i] * terms.quantity(_kind(rows), partial(gibbs, P=pressure(z)), T, theta)
        return total

    return value


def _unmixed(rows: Observations) -> Callable[[Inputs, Array, Array], Any]:
    """Return a function for what mixing counts from: the ends of the range, or ESPEI's
    end members.
    """
    phase, kind = rows.phases[0], _kind(rows)
    if isinstance(phase, Compound) and not rows.dataset.from_end_members:
        raise InputError(f"{phase.name} has a fixed composition, so it has no mixing quantities")
    if rows.dataset.from_end_members or not phase.fixes_potentials:
        if phase.disordered_part or len(rows.phases) > 1:
            raise InputError("mixing from end members needs one phase, without a disordered part")
        return lambda z, theta, x: terms.quantity(
            kind, _energy(rows, phase, z, x, end_members=True), z["T"], theta
        )
    if not rows.is_binary:
        return _elements(rows, [phase.name] * len(rows.system.elements))
    low, high = as_binary(phase).x_range

    def between_ends(z: Inputs, theta: Array, x: Array) -> Array:
        ends = (
            terms.at_composition(phase, both_fractions([at]), 1, pressure(z)) for at in (low, high)
        )
        first, second = (terms.quantity(kind, end, z["T"], theta) for end in ends)
        return np.asarray(first + (second - first) * (x[:, 1] - low) / (high - low))

    return between_ends


def baseline_of(rows: Observations) -> Callable[[Inputs, Array, Array], Any]:
    """Return a function of the inputs, theta and x, for the value that the output counts from."""
    dataset, kind = rows.dataset, _kind(rows)
    relation = dataset.output.partition("_")[2]
    if relation == "FORM":
        return _elements(rows, [dataset.reference_states.get(e) for e in rows.system.elements])
    if relation == "MIX":
        return _unmixed(rows)
    if not relation:
        return lambda z, theta, x: 0
    solid = min(rows.phases, key=lambda phase: phase.is_liquid)

    def before(z: Inputs, theta: Array, x: Array) -> Array:
        T = np.full(len(x), dataset.T0) if relation == "CONTENT" else z["T"]
        return terms.quantity(kind, _energy(rows, solid, z, x), T, theta)

    return before


def thermal_property(rows: Observations) -> Residual:
    """Return the residual of Cp, H, S or G: absolute, or of formation, mixing, fusion
    or heating.
    """
    dataset, phase = rows.dataset, rows.phases[0]
    if dataset.output.endswith("_FUS"):
        phase = max(rows.phases, key=lambda phase: phase.is_liquid)
    if unknown := sorted({*dataset.excluded} - phase.model.models.keys()):
        raise InputError(f"it excludes {unknown[0]}, which is no term of pycalphad's models")
    atoms, composition, baseline = atoms_per_mole(rows), composition_of(rows), baseline_of(rows)

    def function(z: Inputs, theta: Array) -> list[Array]:
        x = composition(z)
        gibbs = _energy_of_all(rows, z, x) if dataset.overall else _energy(rows, phase, z, x)
        value = terms.quantity(_kind(rows), gibbs, z["T"], theta) - baseline(z, theta, x)
        return [atoms * value - z["value"]]

    about = (
        dataset.components,
        dataset.output,
        dataset.excluded,
        dataset.reference_states,
        dataset.reference_T,
    )
    return Residual(function, key=repr((phase.name, about)) if dataset.configurations else None)


def partial_enthalpy(rows: Observations) -> Residual:
    """Return the residual of a partial enthalpy of mixing, H = mu - T dmu/dT.

    It counts from the pure element in the same phase, or in its `reference_states`.
    """
    phase, dataset = rows.phases[0], rows.dataset
    if not (phase.fixes_potentials and rows.is_complete(0)):
        raise InputError("a partial enthalpy needs a solution, and its whole composition")
    side = terms.side_of(rows.system, dataset.subject)
    reference = dataset.reference_states.get(dataset.subject, phase.name)
    pure = terms.pure_element(rows.system, side, reference)

    def function(z: Inputs, theta: Array) -> list[Array]:
        def mu(T: Array) -> Array:
            own = phase.potentials(T, pressure(z), rows.composition(0, z), theta)[:, side]
            return np.asarray(own - pure(T, theta, 0, pressure(z)))

        return [mu(z["T"]) - z["T"] * slope_in_temperature(mu, z["T"], 1) - z["value"]]

    return Residual(function)
