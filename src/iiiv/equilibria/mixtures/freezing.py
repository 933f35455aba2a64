"""A path of freezing by Scheil's model, as the rows that `phases` returns."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from iiiv.equilibria.binary.scope import HOTTEST
from iiiv.equilibria.mixtures.results import (
    AlloyState,
    Change,
    PhaseAmount,
    PhaseAt,
    energies,
    potentials,
)
from iiiv.equilibria.mixtures.scheil import JUST_BELOW, Freezing, Steps, weights_of_the_new
from iiiv.errors import InputError, warn
from iiiv.files.units import degrees
from iiiv.thermo.coexistence.alloy import PRESENT, equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.simplex import Simplex
from iiiv.thermo.coexistence.states import Coexistence, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

_LAST_MELT = 1e-4  # the share of the alloy at which the path ends
_COLDEST = 100.0  # K
# K; in three parts, since the samples need evaluating for each temperature
_PROBES = np.split(np.arange(300, HOTTEST + 1, 100.0), [12, 24])
_PLAINLY_SOLID = 0.5  # a share of the atoms
_STATES_AT_ONCE = 100_000


def _solid_share(rivals: Rivals, at: Coexistence) -> Array:
    """Return the share of each row's atoms that lies in solids."""
    return np.asarray((at.amounts * rivals.is_solid[at.states.phase]).sum(axis=1))


def _may_be_molten(rivals: Rivals, T: Array, alloys: Array) -> Array:
    """Mark the alloys that are not plainly solid at their T in K, which the samples can tell."""
    return _solid_share(rivals, Simplex.of_samples(rivals, T, alloys).guess()) < _PLAINLY_SOLID


def molten(rivals: Rivals, alloys: Array) -> Coexistence:
    """Return each alloy at the first round T at which it has no solid. It is not exact if none."""
    found = Coexistence.guess(np.zeros(len(alloys)), alloys, rivals.empty(*alloys.shape))
    # Alloys that are solid at the top of the cool probes need those only if they never melt above.
    cool, warm, hot = _PROBES
    melts_early = _may_be_molten(rivals, np.full(len(alloys), cool[-1]), alloys).any()
    for probes in (cool, warm, hot) if melts_early else (warm, cool, hot):
        if not (rows := np.flatnonzero(~found.is_exact)).size:
            break
        row, T = rows.repeat(len(probes)), np.tile(probes, len(rows))
        if (may_be_molten := _may_be_molten(rivals, T, alloys[row])).any():
            row = row[may_be_molten]
            at = equilibria(rivals, T[may_be_molten], alloys[row])
            (melts,) = np.nonzero(at.is_exact & (_solid_share(rivals, at) <= PRESENT))
            first = melts[np.diff(row[melts], prepend=-1) > 0]
            found[row[first]] = at[first]
    return found


def _layers(rivals: Rivals, steps: Steps) -> tuple[Array, Array]:
    """Return the share of the alloy that each step leaves in each place, and its mean x."""
    at, new = steps.at, weights_of_the_new(rivals, steps.before)
    amounts = steps.melt[:, None] * at.amounts * (at.amounts > PRESENT)
    return amounts, new * at.states.x + (1 - new) * steps.before.x


def _solid_shares(rivals: Rivals, steps: Steps) -> Array:
    """Return the share of the alloy that freezes in each step and place."""
    return np.asarray(_layers(rivals, steps)[0] * ~rivals.is_liquid[steps.at.states.phase])


def _frozen_energies(rivals: Rivals, path: Steps, last: Array, T: Array) -> Array:
    """Return G and H at each T of all solids that the steps up to the `last` have left."""
    amounts = _solid_shares(rivals, path)
    step, place = np.nonzero(amounts)
    layers = joined([path.at.states[step, place], path.before[step, place]])
    step, halves = np.tile(step, 2), np.tile(amounts[step, place], 2) / 2
    total = np.zeros((2, len(T)))
    for rows in np.array_split(np.arange(len(T)), 1 + len(T) * len(step) // _STATES_AT_ONCE):
        row, layer = np.nonzero(step <= last[rows, None])
        for kind, values in enumerate(energies(rivals, T[rows[row]], layers[layer])):
            total[kind, rows] = np.bincount(row, values * halves[layer], len(rows))
    return total


def _changes(rivals: Rivals, path: Steps) -> list[Change]:
    """Return where each phase starts to form, and where the melt is used up."""
    found, seen = [], set[str]()
    has_atoms = _layers(rivals, path)[0] > 0
    for step, forms in enumerate(np.where(has_atoms, rivals.forms(path.at.states), "").tolist()):
        T = float(path.at.T[max(step - 1, 0)])
        found += [Change(T, form, "appears") for form in sorted({*forms} - seen - {""}) if step]
        seen |= {*forms}
    if not (has_atoms & rivals.is_liquid[path.at.states.phase])[-1].any():
        melt = next(phase.name for phase in rivals.phases if phase.is_liquid)
        found.append(Change(float(path.at.T[-2]), melt, "disappears"))
    return found


def _atoms_frozen(rivals: Rivals, path: Steps) -> dict[tuple[int, str], Array]:
    """Return by phase and form the atoms in each solid so far, of shape (steps, elements)."""
    (shares, x), states = _layers(rivals, path), path.at.states
    forms, shape = rivals.forms(states), (len(path), len(rivals.elements))
    atoms: dict[tuple[int, str], Array] = defaultdict(lambda: np.zeros(shape))
    for step, place in np.argwhere((shares > 0) & ~rivals.is_liquid[states.phase]):
        solid = states.phase[step, place], forms[step, place]
        atoms[solid][step:] += shares[step, place] * x[step, place]
    return atoms


def _rows(
    system: System, rivals: Rivals, path: Steps, last: Array, rest: Steps
) -> list[dict[str, Any]]:
    """Return the fields of each row, from its `last` whole step and the `rest` of its way."""
    names, at = [element.title() for element in rivals.elements], rest.at
    is_melt, forms = rivals.is_liquid[at.states.phase], rivals.forms(at.states)
    (amounts, means), frozen = _layers(rivals, rest), _atoms_frozen(rivals, path)

    def named(x: Array) -> dict[str, float]:
        return dict(zip(names, x.tolist(), strict=True))

    def present(row: int, place: int) -> PhaseAt:
        state = at.states[row, place]
        return PhaseAt(rivals.phases[int(state.phase)].name, forms[row, place], named(state.x))

    def phases_so_far(row: int) -> Iterator[PhaseAmount]:
        solids = {solid: atoms[last[row]] for solid, atoms in frozen.items()}
        for place in np.flatnonzero(amounts[row] > 0).tolist():
            if is_melt[row, place]:
                melt = present(row, place)
                yield PhaseAmount(melt.name, melt.form, amounts.item(row, place), melt.composition)
            else:
                solid = at.states.phase[row, place], forms[row, place]
                solids[solid] = solids.get(solid, 0) + amounts[row, place] * means[row, place]
        for (k, form), atoms in solids.items():
            if total := float(atoms.sum()):
                yield PhaseAmount(rivals.phases[k].name, form, total, named(atoms / total))

    # A melt has its present state, and a layer is halfway between its two ends.
    new, old = (np.array(energies(rivals, at.T, states)) for states in (at.states, rest.before))
    of_the_rest = (amounts * np.where(is_melt, new, (new + old) / 2)).sum(axis=2)
    G, H = _frozen_energies(rivals, path, last, at.T) + of_the_rest
    holding = at.copy()
    holding.amounts = at.is_present * 1.0
    rows = potentials(system, rivals, holding, rivals.minima(at.T, at.mu))
    for row, fields in enumerate(rows):
        forming = np.flatnonzero(at.is_present[row] & ~is_melt[row]).tolist()
        fields |= {"T": at.T.item(row), "G": G.item(row), "H": H.item(row)}
        fields["phases"] = tuple(phases_so_far(row))
        fields["freezing"] = tuple(present(row, place) for place in forming)
    return rows


def _followed(system: System, rivals: Rivals, x: Array, T: Array) -> tuple[Freezing, float]:
    """Return the alloy x frozen down to the lowest of the T in K, and where its path was to end.

    It goes on to the end if there are no T, or if nothing has frozen by then.
    """
    start = molten(rivals, x[None])
    if not (start.is_exact[0] and rivals.is_liquid[start.states.phase].any()):
        raise InputError(
            f"This alloy is never wholly molten in {system.short_name}, so it has no path of "
            "freezing."
        )
    freezing = Freezing(rivals, start)
    for end in (T.min() if len(T) else _COLDEST, _COLDEST):
        freezing.cool(end, _LAST_MELT)
        if _solid_shares(rivals, freezing.steps).any():
            return freezing, end
    raise InputError(f"Nothing freezes out of this alloy above {degrees(_COLDEST)}.")


def path_of_freezing(system: System, rivals: Rivals, x: Array, T: Array) -> list[AlloyState]:
    """Return the rows of an alloy x as it freezes, the hottest first.

    They lie at each of the temperatures T in K, or at each step if there are none, and wherever a
    phase starts to form. The lowest T ends the path, if it lies below the liquidus.
    """
    # 1. Follow the path.
    freezing, end = _followed(system, rivals, x, T)
    if end == _COLDEST and freezing.molten > _LAST_MELT:
        warn(f"At {degrees(end)}, where the path ends, {freezing.molten:.2%} is still molten.")

    # 2. Choose the steps that become rows, and add the temperatures that lie between steps.
    path = freezing.steps
    first = max(int(_solid_shares(rivals, path).any(axis=1).argmax()) - 1, 0)  # at the liquidus
    steps = np.arange(first, len(path))
    if len(T):
        steps = steps[path.arrives[steps] | (steps == first) | (steps == len(path) - 1)]
    repeats_an_arrival = np.r_[False, path.arrives[:-2], False] & (path.drop < 2 * JUST_BELOW)
    steps = steps[((end <= path.at.T) & (path.arrives | ~repeats_an_arrival))[steps]]
    last, rest = steps - 1, path[steps]
    if (asked := np.setdiff1d(T[path.at.T[-1] <= T], path.at.T[steps])).size:
        more_last, more = freezing.at(asked)
        last, rest = np.r_[last, more_last], joined([rest, more])

    # 3. Describe them.
    order = np.argsort(-rest.at.T, kind="stable")
    rows, changes = _rows(system, rivals, path, last[order], rest[order]), _changes(rivals, path)
    composition = {e.title(): value for e, value in zip(rivals.elements, x.tolist(), strict=True)}
    above = [np.inf, *(row["T"] for row in rows)]
    return [
        AlloyState(
            composition=composition,
            changes=tuple(c for c in changes if row["T"] <= c.T < hotter),
            **row,
        )
        for row, hotter in zip(rows, above, strict=False)
    ]
