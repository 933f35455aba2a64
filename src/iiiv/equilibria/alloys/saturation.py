"""The melt that is in equilibrium with a given crystal.

The crystal fixes the sum mu_III + mu_V for each pair of its elements. That leaves a number t free,
by which the potentials of group III may rise as those of group V fall. The liquid's height above
that plane is concave in t, and highest for a stoichiometric melt. So it is zero twice or never:
once for a melt that is rich in the metals, and once for one that is rich in group V.

Newton's method finds ln x and t together, from a dilute guess. A melt that it leaves in doubt is
searched for in t alone. A solvent has no potential in the crystal, so its equation is replaced: by
its given fraction, or else by the condition that the melt has as much of group III as of group V.
"""

import numpy as np

from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.errors import ConvergenceError
from iiiv.files.units import BAR, degrees
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION

_SETTLED = 1e-6  # in ln x; the error that is left is about its square
_LONGEST_STEP = 2.0  # in ln x
_FIRST_SOLUTE = 1e-6  # the mole fraction of the minor group that Newton's method starts from
_COLDEST, _SCANNED, _NARROWINGS = 300.0, 12, 4  # K, and the points and rounds of a solidus
POINTS_AT_ONCE = 4000  # the matrices of more would outgrow the processor's cache
_NO_SOLVENT = 1e-9  # in x
_NEWTON_STEPS, _SAFE_STEPS = 14, 80
_TOUCHING, _NEARLY_TOUCHING = 1e-11, 1e-8  # RT; the second will do once the steps run out


class Saturation:
    """The saturated melts on one side of a crystal: `side` is 1 for the metals, and -1 for group V.

    `sign` is 1 for each element of that side's group, and -1 for the other group. With nu the
    potentials of the crystal, the melt has mu = nu + t sign, in units of RT. A solvent has the sign
    0, and `added` is its mole fraction at each point. Without that, the crystal is dissolved in the
    solvent alone.
    """

    def __init__(self, model: AlloyModel, side: int = 1, added: Array | None = None) -> None:
        self.model, self.sign = model, np.where(model.is_metal, side, -side) * model.in_crystal
        self._added = None if added is None else added.clip(LEAST_FRACTION)

    def _of(self, rows: Array) -> "Saturation":
        """Return the same problem at some of its points."""
        added = None if self._added is None else self._added[rows]
        return Saturation(self.model, self.sign[0], added)

    def solve(self, T: Array, y: Array) -> Array:
        """Return the mole fractions of the stable melt of each crystal y at T in K; NaN if it has
        none.
        """
        if len(T) > POINTS_AT_ONCE:
            parts = np.array_split(np.arange(len(T)), -(-len(T) // POINTS_AT_ONCE))
            return np.vstack([self._of(rows).solve(T[rows], y[rows]) for rows in parts])
        model, nu = self.model, self.model.solid_potentials(T, y, self.model.theta)
        if model.solvent:
            return self._newton(T, nu, _SAFE_STEPS)[0]
        x, mu = self._newton(T, nu, _NEWTON_STEPS)
        doubtful = np.isnan(x[:, 0])
        found = np.flatnonzero(~doubtful)
        for _, rows in model.lower_phases(T[found], R * T[found, None] * mu[found], [model.liquid]):
            doubtful[found[rows]] = True
        if doubtful.any():
            x[doubtful] = self._from_the_solvent(T[doubtful], nu[doubtful])
        return x

    def _dilute_start(self, T: Array, nu: Array) -> Array:
        """Return a first melt, in which each element keeps its activity coefficient in an even
        solvent.
        """
        x = np.tile(self.model.even * np.where(self.sign > 0, 1, _FIRST_SOLUTE), (len(T), 1))
        x /= x.sum(axis=1, keepdims=True)
        log_x = np.log(x) + nu - self.model.melt_potentials(T, x, self.model.theta)
        t = -np.logaddexp.reduce(log_x[:, self.sign > 0], axis=1)
        x = np.exp(log_x + t[:, None] * self.sign).clip(LEAST_FRACTION)
        solute = x[:, self.sign < 0].sum(axis=1, keepdims=True)
        x[:, self.sign < 0] /= np.maximum(solute / 0.3, 1)
        return np.asarray(x / x.sum(axis=1, keepdims=True))

    def _start_in_a_solvent(self, T: Array) -> Array:
        """Return a first melt that is undersaturated, from which Newton's method climbs."""
        model, x = self.model, np.tile(self.model.even * _FIRST_SOLUTE, (len(T), 1))
        if self._added is not None:
            x += np.outer(1 - self._added, model.even * (self.sign > 0))
        x[:, -1] = 1 if self._added is None else self._added
        return np.asarray(x / x.sum(axis=1, keepdims=True))

    def _matrix(self, x: Array, response: Array) -> Array:
        """Return the Jacobian of mu(x) = nu + t sign and sum(x) = 1, in ln x and t."""
        n = x.shape[1]
        matrix = np.zeros((len(x), n + 1, n + 1))
        matrix[:, :n, :n], matrix[:, :n, n], matrix[:, n, :n] = response, -self.sign, x
        if self.model.solvent:
            is_given, total = self._added is not None, (x @ np.abs(self.sign))[:, None]
            matrix[:, n - 1, :n] = self.sign == 0 if is_given else x * self.sign / total
        return matrix

    def _newton(self, T: Array, nu: Array, steps: int) -> tuple[Array, Array]:
        """Return x and mu/RT by Newton's method. x is NaN unless it settles on the right side."""
        solvent, added = self.model.solvent, self._added
        x = self._start_in_a_solvent(T) if solvent else self._dilute_start(T, nu)
        is_alone = bool(solvent) and added is None  # then it runs out where the crystal melts
        mu, active = nu.copy(), np.arange(len(T))
        for _ in range(steps):
            now, response = self.model.melt_response(T[active], x[active])
            error = np.pad(nu[active] - now, ((0, 0), (0, 1)))
            if added is not None:
                error[:, -2] = np.log(added[active] / x[active, -1])
            elif is_alone:
                error[:, -2] = -(x[active] @ self.sign) / (x[active] @ np.abs(self.sign))
            step = np.linalg.solve(self._matrix(x[active], response), error[:, :, None])[:, :, 0]
            mu[active] = nu[active] + step[:, -1:] * self.sign
            step = np.where(
                x[active] * np.exp(step[:, :-1].clip(None, 0)) < 2 * LEAST_FRACTION, 0, step[:, :-1]
            )
            size = np.abs(step).max(axis=1, keepdims=True)
            moved = x[active] * np.exp(step / np.maximum(size / _LONGEST_STEP, 1))
            x[active] = moved / moved.sum(axis=1, keepdims=True)
            is_over = (x[active, -1] < _NO_SOLVENT) & is_alone
            if not (active := active[~((size[:, 0] < _SETTLED) | is_over)]).size:
                break
        x[active] = np.nan
        # A solvent that binds the metals can bring both melts to their side.
        if is_alone or added is None or self.sign[0] > 0:
            x[x[:, -1] < _NO_SOLVENT if is_alone else x @ self.sign < 0] = np.nan
        return x, mu

    def _from_the_solvent(self, T: Array, nu: Array) -> Array:
        """Return x by Newton's method in t alone, with the lowest liquid at each step.

        It is slower, but sees any gap in the liquid, and from the solvent's side it cannot
        overshoot.
        """
        model, RT, x = self.model, R * T[:, None], np.full(nu.shape, np.nan)
        pure = model.melt_potentials(T, self._dilute_start(T, nu), model.theta)
        t, active = (pure - nu)[:, self.sign > 0].max(axis=1) + 5, np.arange(len(T))
        for _ in range(_SAFE_STEPS):
            plane = RT[active] * (nu[active] + t[active, None] * self.sign)
            touch = model.liquid.lowest(T[active], BAR, plane, model.theta)
            height, slope = touch.height / RT[active, 0], touch.x @ self.sign
            done = (height > -_TOUCHING) & (slope >= 0)
            x[active[done]] = touch.x[done]
            going = ~done & (slope > 0)  # past the top there is no zero
            t[active[going]] += height[going] / slope[going]
            if not (active := active[going]).size:
                return x
        if (height[going] < -_NEARLY_TOUCHING).any():
            raise ConvergenceError(f"The melt at {degrees(T[active[0]])} did not converge.")
        x[active] = touch.x[going]
        return x

    def _mismatch(self, T: Array, y: Array, x: Array, theta: Array) -> Array:
        """Return mu/RT in the crystals y less that in the melts x, and 0 for a solvent."""
        solid, melt = (
            self.model.solid_potentials(T, y, theta),
            self.model.melt_potentials(T, x, theta),
        )
        return np.asarray((solid - melt) * self.model.in_crystal)

    def solidus(self, y: Array, above: float) -> tuple[float, float | None] | None:
        """Return the hottest T below `above` at which one crystal y has a melt, and its error in K.

        There the liquid only just touches, so the error is that of its height over the slope in T.
        """
        own, T, x = self._of(np.zeros(_SCANNED, int)), np.array([_COLDEST, above]), None
        for _ in range(_NARROWINGS):
            T = np.linspace(T[0], T[-1], _SCANNED)
            melts = own.solve(T, y.repeat(_SCANNED, axis=0))
            if not (found := np.flatnonzero(np.isfinite(melts[:-1, 0]))).size:
                return None
            T, x = T[found[-1] : found[-1] + 2], melts[found[-1:]]

        def height(T: Array, y: Array, x: Array, theta: Array) -> Array:
            return np.asarray((self._mismatch(T, y, x, theta) * x).sum(axis=1, keepdims=True))

        if self.model.axes is None or x is None:
            return float(T[0]), None
        low, high = (height(at[None], y, x, self.model.theta).item() for at in T)
        spread = np.linalg.norm(self.model.slopes(height, T[:1], y, x))
        return float(T[0]), float(spread * abs((T[1] - T[0]) / (high - low)))

    def errors(self, T: Array, y: Array, x: Array) -> Array:
        """Return the change of ln x for one sigma of each error, with shape (points, elements,
        errors).
        """
        model = self.model

        pushes = np.pad(
            model.slopes(self._mismatch, T, y, x).transpose(1, 2, 0), ((0, 0), (0, 1), (0, 0))
        )
        return np.linalg.solve(self._matrix(x, model.melt_response(T, x)[1]), pushes)[:, :-1]

    def may_have_another_melt(self, T: Array, y: Array) -> Array:
        """Mark the crystals y whose second melt with this much solvent may be on this side too.

        Between its two melts, a melt is supersaturated. So the second can lie short of the one with
        as much of group III as of group V only if the crystal would dissolve in that one.
        """
        assert self._added is not None
        x = y * (1 - self._added[:, None]) / 2
        x[:, -1] = self._added
        mismatch = self._mismatch(T, y, x.clip(LEAST_FRACTION), self.model.theta)
        return np.asarray((mismatch * y).sum(axis=1) > 0)
