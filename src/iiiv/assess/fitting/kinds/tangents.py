"""The plane of chemical potentials that a row of data fixes, and what else it then claims."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import combinations

import numpy as np
from scipy.special import logit

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.kinds.observations import TRACE, Observations, Tangent, pressure
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import ConvergenceError, InputError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LastResult, distinct
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.solution import Solution

_POTENTIAL_OF_NOTHING = -1e8  # J/mol; the potential of an element that is not there
_ITERATIONS = 30
_NUDGE, _SETTLED, _LONGEST_STEP = 1e-4, 1e-6, 1.5  # in the logarithm of an unmeasured fraction


def against_plane(rows: Observations, k: int, z: Inputs, theta: Array, mu: Array) -> list[Array]:
    """Return the error of each measured fraction of phase k, and last its height above mu, in
    J/mol.
    """
    phase, T, P, keys = rows.phases[k], z["T"], pressure(z), rows.fractions(k)
    if keys and isinstance(phase, Solution):  # both potentials say the same, and exist in a gap too
        return list((phase.potentials(T, P, rows.composition(k, z), theta) - mu).T)
    if (
        rows.is_complete(k)
        and not phase.has_internal_freedom
        and len(keys) == len(phase.minima.directions)
    ):
        x = rows.composition(k, z)
        difference = phase.potentials(T, P, x, theta) - mu
        return [*(phase.minima.directions @ difference.T), (difference * x).sum(axis=1)]
    touch = phase.lowest(T, P, mu, theta, moving=bool(keys), **rows.branch(k, z))
    errors = []
    for key in keys:
        element = key.partition(":")[2] or rows.system.elements[1]
        if key.startswith("y"):
            assert touch.y is not None
            names = [y.species.name for y in phase.model.site_fractions]
            fraction = touch.y[:, names.index(element)]
        else:
            fraction = touch.x[:, rows.system.elements.index(element)]
        # The logit, continued to a complex step.
        value = fraction.real.clip(TRACE, 1 - TRACE)
        errors.append(
            R * T * (logit(value) + (fraction - fraction.real) / (value * (1 - value)) - z[key])
        )
    return [*errors, touch.height]


def of_binary(rows: Observations) -> tuple[Tangent, set[int]]:
    """Return a function for the potentials of each row, and the indices of the phases that set
    them.
    """
    phases = rows.binary_phases
    if rows.measured:
        k = next((k for k in rows.measured if phases[k].is_liquid), rows.measured[0])

        def measured(z: Inputs, theta: Array) -> Array:
            return phases[k].potentials(z["T"], pressure(z), rows.composition(k, z), theta)

        return measured, {k}
    if (side := rows.pure_side) is not None:

        def pure(z: Inputs, theta: Array) -> Array:
            G = phases[0].gibbs(z["T"], side, pressure(z), theta)
            return np.where(np.arange(2) == side, G[:, None], _POTENTIAL_OF_NOTHING)

        return pure, {0}
    if len(phases) == 1:
        raise InputError(f"{phases[0].name} alone fixes no potential; give x or a second phase")
    a, b = _outer_phases(rows)

    def common(z: Inputs, theta: Array) -> Array:
        return terms.common_tangent(phases[a], phases[b], z["T"], pressure(z), theta)

    return common, {a, b}


def _outer_phases(rows: Observations) -> tuple[int, int]:
    """Return two compounds if there are two, or else the first and last phase, in order of x."""
    phases = rows.binary_phases
    fixed = sorted((p.x, k) for k, p in enumerate(phases) if isinstance(p, Compound))
    a, b = 0, len(phases) - 1
    if len(fixed) > 1 and fixed[0][0] < fixed[-1][0]:
        a, b = fixed[0][1], fixed[-1][1]
    elif rows.dataset.components[0] != rows.system.elements[0]:
        a, b = b, a  # the phases are listed from the dataset's first component to its second
    return (b, a) if phases[a].x_range[0] >= phases[b].x_range[1] else (a, b)


class ManyElements:
    """The hyperplane of a row with three or more elements.

    One phase, the liquid if it can, sets the hyperplane. The others must then touch it as measured.
    Each fraction of the first that was not measured uses up one of those conditions, and `spare`
    are left. If they are too few, the phase is taken to lie in the section of a line compound
    beside it, as the melt does on the solidus of a pseudobinary.
    """

    def __init__(self, rows: Observations, least_spare: int) -> None:
        self.rows, phases = rows, rows.phases
        one_kind = all(phase is phases[0] for phase in phases) and len(phases) > 1
        able = [
            k
            for k, p in enumerate(phases)
            if p.fixes_potentials or (one_kind and rows.is_complete(k))
        ]
        if not able:
            raise InputError("none of its phases can change its composition in every way")
        self.anchor = min(able, key=lambda k: (not rows.is_complete(k), not phases[k].is_liquid))
        complete = rows.is_complete(self.anchor)
        self.unknown = 0 if complete else len(rows.unmeasured(self.anchor)) - 1
        self.others = [k for k in range(len(phases)) if k != self.anchor]
        self.spare = sum(1 + len(rows.fractions(k)) for k in self.others) - self.unknown
        self._last_binodal = LastResult[list[Array]]()
        self.section = np.zeros((0, len(rows.system.elements)))
        lines = [phases[k].minima.normals for k in self.others if not phases[k].fixes_potentials]
        if self.spare < least_spare and lines and not rows.fractions(self.anchor):
            self.section = lines[0]
            self.spare += len(self.section)
        if self.spare < least_spare:
            raise InputError("too few fractions are measured to say anything about the model")

    @cached_property
    def across_a_gap(self) -> bool:
        """Whether the other phases are the two unmeasured sides of a pseudobinary's gap."""
        first, *rest = (self.rows.phases[k] for k in self.others or [self.anchor])
        unmeasured = not any(map(self.rows.fractions, self.others))
        return rest == [first] and unmeasured and len(first.minima.directions) == 1

    def _binodal(self, z: Inputs, theta: Array) -> list[Array]:
        """Return the two sides of the gap, from T alone. Under the melt's plane, one would often
        vanish.
        """
        solid, at = self.rows.phases[self.others[0]], (z["T"], pressure(z), theta.real)
        return self._last_binodal.get(lambda: terms.sides_of_gap(solid, *at), *at)

    def _conditions(self, z: Inputs, theta: Array, shares: Array | None) -> Array:
        """Return a column for each condition, with the heights last, and then one for each
        potential.
        """
        x, T = self.rows.composition(self.anchor, z, shares), z["T"]
        mu = self.rows.phases[self.anchor].potentials(T, pressure(z), x, theta)
        if self.across_a_gap:
            solid, P = self.rows.phases[self.others[0]], pressure(z)
            first, second = (
                solid.energy(T, P, at, theta) - (mu * at).sum(axis=1)
                for at in self._binodal(z, theta)
            )
            each = [[first - second], [first]]
        else:
            each = [against_plane(self.rows, k, z, theta, mu) for k in self.others]
        off_section = R * T[:, None] * (x @ self.section.T)
        fractions = [error for of_phase in each for error in of_phase[:-1]]
        return np.column_stack([off_section, *fractions, *(of_phase[-1] for of_phase in each), mu])

    def __call__(self, z: Inputs, theta: Array) -> tuple[list[Array], Array]:
        """Return the spare conditions, and the potentials."""
        values = self._eliminated(z, theta) if self.unknown else self._conditions(z, theta, None)
        return list(values[:, : self.spare].T), values[:, self.spare :]

    def _eliminated(self, z: Inputs, theta: Array) -> Array:
        """Return the columns that are left once the unmeasured fractions have met some conditions.

        To first order it does not matter which, but the first choice may have no solution.
        """
        result = np.full(
            (len(theta), self.spare + len(self.rows.system.elements)), np.nan, theta.dtype
        )
        for chosen in map(list, combinations(range(self.unknown + self.spare), self.unknown)):
            rows = np.flatnonzero(np.isnan(result[:, 0]))
            left = {key: column[rows] for key, column in z.items()}
            first, inverse = distinct(*(column[:, None] for column in left.values()), theta[rows])
            each = {key: column[first] for key, column in left.items()}
            conditions = partial(self._conditions, each, theta[rows[first]].real)
            shares, slopes, found = (
                part[inverse] for part in _root(conditions, len(first), chosen)
            )
            values, slopes = self._conditions(left, theta[rows], shares)[found], slopes[found]
            values -= (slopes @ np.linalg.solve(slopes[:, chosen], values[:, chosen, None]))[
                :, :, 0
            ]
            result[rows[found]] = np.delete(values, chosen, axis=1)
            if found.all():
                return result
        raise ConvergenceError(
            f"{self.rows.dataset.name}: at {left['T'][~found][0]:g} K no value of the unmeasured "
            "fractions agrees with the measured ones."
        )


def _root(function: Callable[[Array], Array], rows: int, chosen: list[int]) -> tuple[Array, ...]:
    """Return where the chosen columns are zero, the slopes of all columns, and which rows
    converged.
    """
    u = np.zeros((rows, len(chosen)))
    for _ in range(_ITERATIONS):
        nudges = _NUDGE * np.eye(len(chosen))
        slopes = np.stack([function(u + h) - function(u - h) for h in nudges], 2) / (2 * _NUDGE)
        inverse = np.linalg.pinv(np.nan_to_num(slopes[:, chosen]))
        step = -(inverse @ np.nan_to_num(function(u))[:, chosen, None])[:, :, 0]
        size = np.abs(step).max(axis=1)
        u = u + step / np.maximum(size / _LONGEST_STEP, 1)[:, None]
        if (size < _SETTLED).all():
            break
    return u, slopes, (size < _SETTLED) & (np.abs(np.linalg.det(slopes[:, chosen])) > 0)


def tangent_of(rows: Observations) -> Tangent:
    """Return a function for the chemical potentials in J/mol that each row fixes."""
    if rows.is_binary:
        return of_binary(rows)[0]
    solve = ManyElements(rows, least_spare=0)
    return lambda z, theta: solve(z, theta)[1]
