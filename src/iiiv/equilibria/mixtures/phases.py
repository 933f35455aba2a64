"""The stable phases of an alloy of any number of elements."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from iiiv.equilibria.mixtures.crossings import Places, changed, crossings, fields_of
from iiiv.equilibria.mixtures.freezing import path_of_freezing
from iiiv.equilibria.mixtures.results import (
    AlloyState,
    Change,
    PhaseAmount,
    by_name,
    energies,
    potentials,
)
from iiiv.equilibria.scope import evidence_of, rivals_of, system_for
from iiiv.errors import ConvergenceError, InputError
from iiiv.files import units
from iiiv.files.mixtures import mole_fractions
from iiiv.files.units import Quantity, Temperatures, degrees
from iiiv.records import tabular, without_collections
from iiiv.thermo.coexistence.alloy import PRESENT, equilibria_and_minima
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import SystemLike
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated

_ROWS_AT_ONCE = 2000
_RESOLUTION = 2e-3  # K; of a temperature at which a phase comes or goes
_LEAST_FRACTION = 1e-15  # of an element; less would be lost in the rounding of the others


def _refuse(system: System, rivals: Rivals, T: float, x: Array) -> None:
    """Say why an alloy has no equilibrium."""
    from scipy.optimize import nnls

    alloy = ", ".join(
        f"{e.title()} {value:.4g}" for e, value in zip(system.elements, x, strict=True)
    )
    if nnls(rivals.samples(np.array([T]))[1].T, x)[1] > 1e-7:
        has_idle_gas = system.gases and not any(phase.is_gas for phase in rivals.phases)
        remedy = " Its gas takes part only with --pressure." if has_idle_gas else ""
        raise InputError(
            f"The phases of {system.short_name} cannot make up the alloy {alloy}.{remedy}"
        )
    raise ConvergenceError(f"The equilibrium of {alloy} at {degrees(T)} did not converge.")


def _amounts(rivals: Rivals, at: Coexistence) -> list[tuple[PhaseAmount, ...]]:
    """Return the phases of each row, in order of their forms and then of their compositions."""
    names, rows = [element.title() for element in rivals.elements], []
    columns = at.states.phase, rivals.forms(at.states), at.amounts, at.states.x
    for row in zip(*(column.tolist() for column in columns), strict=True):
        phases = [
            PhaseAmount(
                rivals.phases[k].name, form, min(amount, 1.0), dict(zip(names, x, strict=True))
            )
            for k, form, amount, x in zip(*row, strict=True)
            if amount > PRESENT
        ]
        rows.append(tuple(sorted(phases, key=lambda p: (p.form, *p.composition.values()))))
    return rows


def _changes(rivals: Rivals, at: Coexistence, x: Array) -> dict[int, list[Change]]:
    """Return by row of one alloy the phases that come or go between it and the next hotter."""
    order = np.argsort(-at.T, kind="stable")
    places, drop = Places(x[order], at[order], fields_of(rivals, at)[order]), -np.diff(at.T[order])
    found = defaultdict(list)
    pieces = crossings(rivals, places[:-1], places[1:], _RESOLUTION / drop.clip(_RESOLUTION))
    above, below = (_amounts(rivals, side.at) for side in (pieces.first, pieces.last))
    for k, (before, after) in enumerate(zip(pieces.first.field, pieces.last.field, strict=True)):
        T = round(float(pieces.first.at.T[k] + pieces.last.at.T[k]) / 2, 4)
        for form, count in changed(before, after):
            what: Any = "appears" if after.count(form) > count else "disappears"
            found[int(order[pieces.path[k] + 1])].append(
                Change(T, form, what, (above[k], below[k]))
            )
    return found


def _at_equilibrium(system: System, rivals: Rivals, T: Array, x: Array) -> list[AlloyState]:
    """Return the row of each alloy x, which holds some of every element of the system."""
    names, solved, states = [element.title() for element in system.elements], [], []
    for rows in np.array_split(np.arange(len(T)), -(-len(T) // _ROWS_AT_ONCE)):
        at, minima = equilibria_and_minima(rivals, T[rows], x[rows])
        for row in rows[~at.is_exact][:1]:
            _refuse(system, rivals, T[row], x[row])
        solved.append(at)
        G, H = (
            (at.amounts * own).sum(axis=1).tolist() for own in energies(rivals, at.T, at.states)
        )
        compositions, phases = by_name(names, x[rows]), _amounts(rivals, at)
        states += [
            AlloyState(float(at.T[k]), compositions[k], phases[k], G=G[k], H=H[k], **fields)
            for k, fields in enumerate(potentials(system, rivals, at, minima))
        ]
    if len(T) > 1 and (x == x[0]).all():
        for row, changes in _changes(rivals, joined(solved), x).items():
            states[row] = replace(states[row], changes=tuple(changes))
    return states


def _with_all(names: list[str], state: AlloyState) -> AlloyState:
    """Return a row with an entry for each element that its alloy lacks."""
    zeros, nones = dict.fromkeys(names, 0.0), dict.fromkeys(names)
    return replace(
        state,
        composition=zeros | state.composition,
        phases=tuple(replace(p, composition=zeros | p.composition) for p in state.phases),
        freezing=tuple(replace(p, composition=zeros | p.composition) for p in state.freezing),
        mu=nones | state.mu,
        activities=zeros | state.activities,
        activity_references=nones | state.activity_references,
    )


def _paired(x: Array, T: Array) -> tuple[Array, Array]:
    """Return a row for each alloy and its temperature. One of either goes with all of the other."""
    if min(len(x), len(T)) > 1 and len(x) != len(T):
        raise InputError(f"There are {len(x)} compositions, but {len(T)} temperatures.")
    units.require_few_points(rows := max(len(x), len(T)))
    return np.broadcast_to(x, (rows, x.shape[1])), np.broadcast_to(T, rows)


@tabular
@without_collections()
def phases(
    system: SystemLike,
    alloy: Any,
    T: Temperatures | None = None,
    *,
    scheil: bool = False,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    ideal_gas: bool = False,
) -> list[AlloyState]:
    """Return the stable phases of an alloy of any number of elements, or its path of freezing.

    Parameters
    ----------
    system
        A name such as "ga-in-sb", the path of a TDB, a pycalphad Database, or a fit.
    alloy
        Mole fractions such as "Ga:0.3,In:0.2,Sb:0.5"; shares such as "Cr:18wt%,Ni:8wt%,Fe:bal"; a
        charge such as "In:5g,GaAs:60mg"; or a formula. A mapping of arrays of mole fractions gives
        many alloys, which are paired with T row by row.
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    scheil
        Follow the melt as it freezes, with no diffusion in the solids, until 0.01 % of it is left.
        T is then optional. It adds rows, and its lowest value ends the path if that is below the
        liquidus.
    elements
        Those to take from a larger file; by default those of the alloy.
    pressure, suspend, restore, ideal_gas
        As in `phase_diagram`. The gas takes part only if a pressure is given.

    Returns
    -------
    list of AlloyState
        One for each alloy and temperature. A path of freezing has the hottest first.

    Examples
    --------
    >>> (state,) = iiiv.phases("ga-in-sb", "Ga:0.3,In:0.4,Sb:0.3", T=750)
    >>> {phase.name: round(phase.amount, 3) for phase in state.phases}
    {'LIQUID': 0.598, 'ZINCBLENDE_B3': 0.402}
    """
    # 1. Read the question.
    fractions = mole_fractions(alloy)[0]
    if T is None and not scheil:
        raise InputError("Give the temperature, as in --T 900; or ask for --scheil.")
    kelvin = np.array([] if T is None else units.temperatures(T))
    P = None if pressure is None else units.pressure(pressure)
    whole = system_for(system, fractions, elements, gas=True, ideal_gas=ideal_gas).choosing(
        suspend, restore
    )
    x = np.column_stack(
        [fractions.get(e, 0 * next(iter(fractions.values()))) for e in whole.elements]
    )
    if ((x > 0) & (x < _LEAST_FRACTION)).any():
        raise InputError(f"A mole fraction must be zero, or at least {_LEAST_FRACTION:g}.")
    if scheil and len(x) > 1:
        raise InputError("A path of freezing is that of one alloy.")
    if not scheil:
        x, kelvin = _paired(x, kelvin)

    # 2. Solve each alloy among the elements that it holds.
    found: dict[int, AlloyState] = {}
    kinds, kind_of = np.unique(x > 0, axis=0, return_inverse=True)
    for kind, is_held in enumerate(kinds):
        part, (rows,) = (
            whole.subsystem(np.array(whole.elements)[is_held].tolist()),
            np.nonzero(kind_of == kind),
        )
        rivals, own = rivals_of(part, P), x[rows][:, is_held]
        if scheil:
            states = path_of_freezing(part, rivals, own[0], kelvin)
            rows = np.arange(len(states))
        else:
            states = _at_equilibrium(part, rivals, kelvin[rows], own)
        uses = {(p.name, state.T) for state in states for p in state.phases}
        warn_if_extrapolated(part, sorted(uses))
        if evidence := evidence_of(
            whole if whole.assessment else part, min(state.T for state in states)
        ):
            states = [replace(state, evidence=evidence) for state in states]
        if not is_held.all():
            states = [_with_all([e.title() for e in whole.elements], state) for state in states]
        found.update(zip(rows.tolist(), states, strict=True))
    return [found[row] for row in range(len(found))]
