"""What `phases` returns, and how it follows from an equilibrium. Units are K, Pa, J and mol."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from iiiv.errors import IiivError, warn
from iiiv.files.alloys import Evidence
from iiiv.quantities import JoulesPerMole, Kelvin, Number, Pascals
from iiiv.records import Tabular
from iiiv.thermo.coexistence.alloy import PRESENT
from iiiv.thermo.coexistence.rivals import Minima, Rivals
from iiiv.thermo.coexistence.states import Coexistence, States
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.sites.response import WARMER
from iiiv.thermo.systems.system import System

_PURE = 1 - 1e-6  # in x
_SHUT_OUT = -1e3  # RT; the potential of an element that is to be absent
_NO_HOLD = 1e-10  # the least response to a change of mu that fixes it, where ideal mixing has 1
_UNDETERMINED = 1e-4  # a quantity is so if it moves by this for a unit change that nothing resists
_ON_A_COMPOUND = (
    "the alloy lies exactly on a compound, or on a line between compounds, so some of its chemical "
    "potentials can lie anywhere in a range and are not given"
)


@dataclass(frozen=True)
class PhaseAt:
    """A phase, with its mole fractions by element.

    `form` is its name, unless it is an ordered phase that is disordered here: then it is the name
    of its disordered part.
    """

    name: str
    form: str
    composition: Number[dict[str, float]]


@dataclass(frozen=True)
class PhaseAmount:
    """A phase as in `PhaseAt`, with its `amount`: the share of the alloy's atoms that it holds."""

    name: str
    form: str
    amount: Number[float]
    composition: Number[dict[str, float]]


@dataclass(frozen=True)
class Change:
    """A phase, by its form, that "appears" or "disappears" at T (K) as the alloy cools."""

    T: Kelvin[float]
    phase: str
    on_cooling: Literal["appears", "disappears"]
    # The phases just above and just below, for a figure.
    _beside: tuple[tuple[PhaseAmount, ...], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class AlloyState(Tabular):
    """The `phases` of an alloy at T (K), whose overall mole fractions are `composition`.

    `mu`, `G` and `H` are in J per mole of atoms, from the database's reference. Each of the
    `activities` refers to the pure element in its phase `activity_references`, the most stable
    condensed one at T. `driving_forces` has each phase that takes part, in J per mole of atoms, and
    is below zero for one that is absent. `pressures` has each gas species over the alloy, in Pa. A
    value is None where the alloy does not fix it, and `remark` then says why.

    Where one alloy is taken at several temperatures, `changes` has the phases that come or go
    between this one and the next higher. `evidence` says what one of our own systems rests on.

    On a path of freezing, the amount of a solid is all that has formed so far, and its composition
    is the mean of all that. `freezing` then has the solids that are forming at T, and the
    potentials are those of the melt.
    """

    T: Kelvin[float]
    composition: Number[dict[str, float]]
    phases: tuple[PhaseAmount, ...]
    mu: JoulesPerMole[dict[str, float | None]]
    activities: Number[dict[str, float | None]]
    G: JoulesPerMole[float]
    H: JoulesPerMole[float]
    driving_forces: JoulesPerMole[dict[str, float | None]]
    pressures: Pascals[dict[str, float | None] | None]
    activity_references: dict[str, str | None]
    changes: tuple[Change, ...] = ()
    freezing: tuple[PhaseAt, ...] = ()
    evidence: Evidence | None = None
    remark: str = ""


def by_name(names: Sequence[str], table: Array) -> list[dict[str, Any]]:
    """Return each row of a table as a dict, with None for a number that is not finite."""
    rows = np.where(np.isfinite(table), table.astype(object), None).tolist()  # type: ignore[call-overload]
    return [dict(zip(names, row, strict=True)) for row in rows]


def energies(rivals: Rivals, T: Array, states: States) -> tuple[Array, Array]:
    """Return G and H in J per mole of atoms of states whose first axis has the rows of T."""
    g, warmer = (rivals.evaluated(at, states).g.T for at in (T, T + WARMER))
    return (R * T * g).T, (-R * T**2 * (warmer - g) / WARMER).T


def _pure_elements(rivals: Rivals, T: Array) -> tuple[Array, Array]:
    """Return G/RT of each element in its most stable phase, and that form: (points, elements).

    The gas counts only for an element that has no condensed phase.
    """
    T, row = np.unique(T, return_inverse=True)
    shape = len(T), len(rivals.elements)
    g, forms = np.full(shape, np.inf), np.full(shape, None)
    for k, phase in sorted(enumerate(rivals.phases), key=lambda pair: pair[1].is_gas):
        sampled = phase.survey.energies(T, rivals.P, rivals.theta)
        for element in range(shape[1]):
            if not (pure := np.flatnonzero(phase.survey.x[:, element] > _PURE)).size:
                continue
            states = rivals.at_sites(
                k, T, phase.survey.samples.y[pure[sampled[:, pure].argmin(axis=1)]]
            )
            if len(pure) > 1:  # it has vacancies, or several species of this element
                mu = np.where(np.arange(shape[1]) == element, states.g[:, None], _SHUT_OUT)
                own, lowest = rivals.minima(T, mu, among=[k])
                states[own[::-1]] = lowest[::-1]
            is_lower = np.isinf(g[:, element]) if phase.is_gas else states.g < g[:, element]
            g[is_lower, element], forms[is_lower, element] = (
                states.g[is_lower],
                rivals.forms(states[is_lower]),
            )
    return g[row], forms[row]


def _free_directions(rivals: Rivals, at: Coexistence) -> Array:
    """Return as columns the changes of mu that no phase of a row resists; the rest are zero."""
    weights = np.where(at.amounts > PRESENT, 1.0, 0.0)
    response = rivals.response(at)
    hold = np.einsum("rp,rpi,rpj->rij", weights, response.x, response.x)
    hold += np.einsum("rp,rpij->rij", weights, response.dx[..., 1:-1])
    scale = 1 / np.sqrt(np.einsum("rii->ri", hold).clip(1e-300))
    values, axes = np.linalg.eigh(hold * scale[:, :, None] * scale[:, None])
    free = axes * scale[:, :, None]
    return np.asarray(free / np.abs(free).max(axis=1, keepdims=True) * (values < _NO_HOLD)[:, None])


def _driving_forces(rivals: Rivals, at: Coexistence, minima: Minima, free: Array) -> Array:
    """Return in RT the driving force of each phase, with shape (rows, phases).

    It is NaN where a change of mu that nothing resists, of those in `free`, would move it.
    """
    (row, states), forces = minima, np.full((len(at), len(rivals.phases)), -np.inf)
    np.maximum.at(forces, (row, states.phase), -states.heights(at.mu[row]))
    moves = np.abs(np.einsum("re,red->rd", states.x, free[row])).max(axis=1) > _UNDETERMINED
    forces[row[moves], states.phase[moves]] = np.nan
    holds_some = at.is_present & (at.amounts > PRESENT)
    forces[np.nonzero(holds_some)[0], at.states.phase[holds_some]] = 0
    return forces


def _pressures(system: System, at: Coexistence, free: Array) -> list[Any]:
    """Return the partial pressures over each row, or None if the system gives none."""
    gas = system.gas
    if gas is None or not gas.has_pressure_term:
        return [None] * len(at)
    try:
        pressures = gas.over(at.T, at.mu, system.theta)[0]
    except IiivError as error:
        warn(f"No vapour pressures are given. {error}")
        return [None] * len(at)
    pressures[np.abs(gas.atoms @ free).max(axis=2) > _UNDETERMINED] = np.nan
    return by_name(gas.species, pressures)


def potentials(
    system: System, rivals: Rivals, at: Coexistence, minima: Minima
) -> list[dict[str, Any]]:
    """Return the fields of `AlloyState` that follow from each plane, and the minima against it."""
    names, RT, free = (
        [e.title() for e in rivals.elements],
        R * at.T[:, None],
        _free_directions(rivals, at),
    )
    mu = np.where(np.abs(free).max(axis=2) > _UNDETERMINED, np.nan, at.mu)
    pure, references = _pure_elements(rivals, at.T)
    activities = np.where(np.isfinite(pure), np.exp((mu - pure).clip(None, 700)), np.nan)

    forces, is_loose = RT * _driving_forces(rivals, at, minima, free), free.any(axis=(1, 2))
    columns = {
        "mu": by_name(names, RT * mu),
        "activities": by_name(names, activities),
        "driving_forces": by_name([phase.name for phase in rivals.phases], forces),
        "pressures": _pressures(system, at, free),
        "activity_references": [dict(zip(names, own, strict=True)) for own in references.tolist()],
        "remark": np.where(is_loose, _ON_A_COMPOUND, "").tolist(),
    }
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
