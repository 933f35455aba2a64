"""The temperature at which a given melt begins to freeze, and the crystal that it grows first.

The melt sets the chemical potentials. The least height of any crystal above their plane rises with
temperature, and is zero at the liquidus. Melts x and crystals y have shape (points, elements).
"""

from typing import Any

import numpy as np

from iiiv.equilibria.alloys.model import SHARE_OF_SIGMA, AlloyModel
from iiiv.files.units import BAR, degrees
from iiiv.thermo.coexistence.liquidus import MELT, SOLID, at_the_liquidus, first_solids, melts_at
from iiiv.thermo.coexistence.newton import shifts
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION, rising_root
from iiiv.thermo.phases.phase import PhaseState

KELVIN_STEP = 0.01  # K; of a difference in temperature
FREEZES_OUT = "would freeze out"
_METASTABLE = "the melt is metastable, since"
_SPAN = 200.0, 3200.0  # K
_SETTLED = 1e-7  # in ln x
_ANOTHER_CRYSTAL = 0.03  # in y; two minima that lie closer are one


def nearest_crystal(
    model: AlloyModel, T: Array, x: Array, theta: Array, **options: Any
) -> PhaseState:
    """Return the crystal that lies lowest against the melt. The options are those of `lowest`."""
    mu = model.liquid.potentials(T, BAR, x, theta)
    return model.solid.lowest(T, BAR, mu, theta, **options)


def warming(model: AlloyModel, T: Array, x: Array, solid: Array) -> Array:
    """Return the rise with T of a crystal's height, in J/(mol K). `solid` has mole fractions."""
    sites = model.sites(2 * solid)

    def height(at: Array) -> Array:
        mu = model.liquid.potentials(at, BAR, x, model.theta)
        return model.solid.at_sites(at, BAR, sites, model.theta) - (mu * solid).sum(axis=1)

    return (height(T + KELVIN_STEP) - height(T - KELVIN_STEP)) / (2 * KELVIN_STEP)


def liquidus(model: AlloyModel, x: Array) -> tuple[Array, Array]:
    """Return T in K and y of the first crystal from each melt. Both are NaN if none forms."""
    found = first_solids(model.rivals, MELT, [SOLID], x.clip(LEAST_FRACTION), _SPAN)
    y = np.where(found.is_exact[:, None], 2 * found.states.x[:, SOLID], np.nan)
    return np.where(found.is_exact, found.T, np.nan), y


def stable_liquidus(model: AlloyModel, x: Array) -> tuple[Array, list[str | None]]:
    """Return T in K at which each melt forms its first solid of any kind, and that solid's name.

    They are NaN and None if it forms none, or if it separates into two liquids first.
    """
    rivals = model.rivals
    found = first_solids(
        rivals, MELT, np.flatnonzero(rivals.is_solid).tolist(), x.clip(LEAST_FRACTION), _SPAN
    )
    is_stable = rivals.are_stable(found)
    names = np.where(is_stable, rivals.forms(found.states[:, SOLID]), None)  # type: ignore[call-overload]
    return np.where(is_stable, found.T, np.nan), names.tolist()


def saturated(model: AlloyModel, T: Array, x: Array, y: Array) -> Coexistence:
    """Return the melts x at their liquidus T in K, each with none of its first crystal y."""
    at = melts_at(model.rivals, MELT, T, x.clip(LEAST_FRACTION))
    at.states[:, SOLID] = model.rivals.at_sites(SOLID, T, model.sites(y))
    return at


def other_solids(model: AlloyModel, T: Array, x: Array, *, with_liquid: bool) -> list[list[str]]:
    """Return for each melt the remarks that other solids would freeze out of it.

    `with_liquid` also looks for a second liquid.
    """
    remarks, mu = [list[str]() for _ in T], model.liquid.potentials(T, BAR, x, model.theta)
    solids: dict[int, list[str]] = {}
    others = [p for p in model.system.phases() if p is not model.solid]
    for phase, rows in model.lower_phases(
        T, mu, [p for p in others if with_liquid or p is not model.liquid]
    ):
        for row in rows:
            if phase.is_liquid:
                remarks[row].append(f"{_METASTABLE} it would separate in two")
            else:
                solids.setdefault(row, []).append(phase.name)
    for row, names in solids.items():
        remarks[row].append(f"{_METASTABLE} {' or '.join(names)} {FREEZES_OUT}")
    return remarks


def no_liquidus(model: AlloyModel) -> str:
    """Say that a melt grows no crystal, and why that may be."""
    where = f" on {model.substrate.name}" if model.substrate else ""
    return (
        f"no III-V crystal grows from this melt{where} above {degrees(_SPAN[0])}: it is too dilute"
        + (", or too far from a match" if where else "")
    )


def runner_up(model: AlloyModel, T: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Return the next crystal across a gap, and about how many K lower it would form.

    T and y are those of the liquidus. Where there is no other crystal, the second is infinite.
    """
    phase, mu = model.solid, model.liquid.potentials(T, BAR, x, model.theta)
    c, reduced = phase.constitution.coefficients(T, BAR, model.theta), mu / (R * T[:, None])
    minima = phase.minima.from_every_start(c, reduced)
    count, rows = minima.shape[1], np.arange(len(T))
    g, solid = phase.constitution.state(c.repeat(count, axis=0), minima.reshape(len(T) * count, -1))
    solid = solid.reshape(len(T), count, -1)
    height = R * T[:, None] * g.reshape(len(T), count) - (solid * mu[:, None]).sum(axis=2)
    is_other = np.abs(2 * solid - y[:, None]).max(axis=2) > _ANOTHER_CRYSTAL
    best = np.where(is_other, height, np.inf).argmin(axis=1)
    lower_by = height[rows, best] / warming(model, T, x, np.nan_to_num(solid[rows, best]))
    return 2 * solid[rows, best], np.where(is_other[rows, best], lower_by, np.inf)


def liquidus_errors(model: AlloyModel, T: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Return the standard errors of the liquidus of each melt, and of its first crystal."""
    assert model.axes is not None
    held = at_the_liquidus(x.clip(LEAST_FRACTION))
    changes, dx = shifts(model.rivals, saturated(model, T, x, y), held, SHARE_OF_SIGMA * model.axes)
    dT, dy = changes[:, :, x.shape[1]] / SHARE_OF_SIGMA, 2 * dx[:, :, SOLID] / SHARE_OF_SIGMA
    return np.linalg.norm(dT, axis=0), np.linalg.norm(dy, axis=0).round(10)


def supersaturation(model: AlloyModel, T: Array, x: Array) -> tuple[Array, Array, Array | None]:
    """Return the most that each melt gains by freezing a crystal, in J/mol of formula units.

    With it come that crystal y, and the standard errors of the gain and of y as one array.
    """

    def state(T: Array, x: Array, y: Array, theta: Array) -> Array:
        crystal = nearest_crystal(model, T, x, theta, near=y / 2, moving=True)
        return np.column_stack([-2 * crystal.height, 2 * crystal.x])

    best = nearest_crystal(model, T, x, model.theta)
    errors = None if model.axes is None else model.slopes(state, T, x, 2 * best.x)
    return (
        -2 * best.height,
        2 * best.x,
        errors if errors is None else np.linalg.norm(errors, axis=0),
    )


def solubility(model: AlloyModel, T: Array, x: Array) -> Array:
    """Return the mole fraction of group V that saturates each melt, or NaN if none does.

    The ratios within group V, and those among the other elements, stay as they are in x.
    """
    of_v = model.in_crystal & ~model.is_metal
    solute, rest = (part / part.sum(axis=1, keepdims=True) for part in (x * of_v, x * ~of_v))

    def gain(log_x: Array) -> tuple[Array, None]:
        share = np.exp(log_x)[:, None]
        return -nearest_crystal(
            model, T, share * solute + (1 - share) * rest, model.theta
        ).height, None

    metals = rest @ model.is_metal
    low, high = np.full(len(x), np.log(LEAST_FRACTION) / 2), np.log(metals / (1 + metals))
    found = np.exp(rising_root(gain, low, high, _SETTLED, "The solubility"))
    return np.where(gain(high)[0] > 0, found, np.nan)
