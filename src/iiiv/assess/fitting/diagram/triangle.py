"""Looks over the inside of a ternary for fields that no data show.

It takes the equilibria of a grid of alloys at the temperatures of the data, and above them.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.residuals import Residuals
from iiiv.files.datasets.kinds import PRESENT, SINGLE_PHASE
from iiiv.files.units import T_STANDARD
from iiiv.thermo.coexistence.alloy import equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.compiled import Array

_STEPS, _EDGE_STEPS, _TEMPERATURES = 10, 40, 5
_ON_AN_EDGE = 1e-6  # in x
_ABOVE_ITS_LIQUIDUS = 1.1, 1.3  # the temperatures at which a measured melt is still one melt
_A_FIELD = 0.1  # the least share of an alloy's atoms by which a phase counts as there


@dataclass(frozen=True, eq=False)
class Unshown:
    """Alloys x at T in K that hold `phase`; in place of the `melt` alone, if that is named."""

    what: str
    phase: str
    T: Array
    x: Array
    melt: str = ""


def alloy_grid(steps: int) -> Array:
    """Return mole fractions that are spread evenly over the inside of the triangle."""
    picks = combinations_with_replacement(range(3), steps)
    grid = np.array([np.bincount(pick, minlength=3) for pick in picks]) + 0.3
    return np.asarray(grid / grid.sum(axis=1, keepdims=True))


def _edges() -> Array:
    share = np.linspace(0, 1, _EDGE_STEPS + 1)[1:-1]
    edge = np.column_stack([share, 1 - share - _ON_AN_EDGE, 0 * share + _ON_AN_EDGE])
    return np.vstack([np.roll(edge, k, axis=1) for k in range(3)])


def _phases_of(rivals: Rivals, T: Array, x: Array) -> Array:
    """Return the names of the phases of each alloy, with nothing for a minor one."""
    found = equilibria(rivals, T, x)
    is_there = (found.amounts > _A_FIELD) & found.is_exact[:, None]
    return np.where(is_there, rivals.forms(found.states), "")


def _on_a_grid(rivals: Rivals, T: Array, grid: Array) -> tuple[Array, Array, Array]:
    all_T, x = T.repeat(len(grid)), np.tile(grid, (len(T), 1))
    return all_T, x, _phases_of(rivals, all_T, x)


def _blocks(residuals: Residuals) -> list[StateBlock]:
    blocks = (b for b in residuals.blocks if isinstance(b, StateBlock) and b.competing)
    return [
        b
        for b in blocks
        if b.first.dataset.about.is_on_the_diagram and len(b.phases[0].elements) == 3
    ]


def _temperatures(residuals: Residuals) -> Array:
    """Return some temperatures across the boundary data of the ternary."""
    T = np.concatenate([block.T for block in _blocks(residuals)])
    return np.unique(np.linspace(T.min(), T.max(), _TEMPERATURES).round())


def stable_phases(residuals: Residuals, theta: Array) -> set[str]:
    """Return the phases that are stable inside the triangle, from 298 K up to the data."""
    rivals = Rivals(residuals.system.phases(), theta=theta)
    T = np.linspace(T_STANDARD, max(block.T.max() for block in residuals.blocks), _TEMPERATURES)
    return {*_on_a_grid(rivals, T, alloy_grid(_STEPS))[2].ravel()} - {""}


def _above_the_liquidus(rivals: Rivals, blocks: list[StateBlock]) -> Iterator[Unshown]:
    """Yield each phase that returns, or forms a second melt, on heating a measured melt."""
    for k in np.flatnonzero(rivals.is_liquid).tolist():
        melt, found = rivals.phases[k], []
        for block in (block for block in blocks if melt in block.phases):
            is_melt = block.readings.phase == block.phases.index(melt)
            row, place = np.nonzero(is_melt & np.isfinite(block.readings.start[:, :, 0]))
            is_alone = is_melt.sum(axis=1)[row] == 1
            found.append(
                np.column_stack([block.T[row], block.readings.start[row, place]])[is_alone]
            )
        if not len(measured := np.vstack([np.empty((0, 4)), *found])):
            continue
        T = np.outer(_ABOVE_ITS_LIQUIDUS, measured[:, 0]).ravel()
        x = np.tile(measured[:, 1:].clip(_ON_AN_EDGE), (len(_ABOVE_ITS_LIQUIDUS), 1))
        names = _phases_of(rivals, T, x / x.sum(axis=1, keepdims=True))
        for name in sorted({*names.ravel()} - {""}):
            if (is_there := (names == name).sum(axis=1) > (name == melt.name)).any():
                what = f"{'a gap in ' * (name == melt.name)}{name} above the liquidus"
                yield Unshown(what, name, T[is_there], x[is_there], melt.name)


def unshown_fields(
    residuals: Residuals, theta: Array, expected: Collection[str] = ()
) -> Iterator[Unshown]:
    """Yield what is stable inside a ternary although no row, and none of its edges, shows it.

    Phases that are `expected` need no row. A system with no ternary boundary data yields nothing.
    """
    if len(residuals.system.elements) != 3 or not (blocks := _blocks(residuals)):
        return
    rivals, temperatures = Rivals(residuals.system.phases(), theta=theta), _temperatures(residuals)
    yield from _above_the_liquidus(rivals, blocks)
    shown = {*expected, "", *(phase.name for phase in rivals.phases if phase.is_liquid)}
    shown |= {name for block in blocks for listed, _ in block.named(theta) for name in listed}
    for group in residuals.ledger.used:
        if group.dataset.kind == "ZPF" or group.dataset.observed in (PRESENT, SINGLE_PHASE):
            shown |= {name for p in group.rows.phases for name in (p.name, p.disordered_part)}
    T, x, names = _on_a_grid(rivals, temperatures, alloy_grid(_STEPS))
    if others := {*names.ravel()} - shown:
        span = np.linspace(0.5 * temperatures[0], 1.2 * temperatures[-1], 3 * _TEMPERATURES)
        others -= {*_on_a_grid(rivals, span, _edges())[2].ravel()}
    for name in sorted(others):
        is_there = (names == name).any(axis=1)
        yield Unshown(f"{name} inside the triangle", name, T[is_there], x[is_there])
