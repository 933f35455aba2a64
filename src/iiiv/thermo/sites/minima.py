"""Finds the lowest of a phase's local minima, and how it moves with the parameters.

An ordered phase, or one with a miscibility gap, has several minima. So the descent starts from
several site fractions: an even mixture, and nearly pure end members. An answer depends on its
arguments alone, and never on what was asked before. The symbols and units are those of
`constitution`.

A search runs on real numbers. The imaginary parts of c and mu are then carried through the
conditions of the minimum, dy = -H^-1 d(gradient), so that a complex step differentiates the result.
"""

from collections.abc import Callable
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg import null_space

from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION, distinct
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.descent import descend

_MOST_STARTS = 200
_IMPURITY = 0.02  # of a start that stands for an end member
_ORDERING = 4.0  # in ln y; how strongly a start at a given composition leans to an end member
_INSIDE = 1e-13  # a composition at the very edge of a phase's range is moved in by this share
_OFF_SECTION = 2e-3  # in x; rounding may put a composition this far off a line compound
_RANK = 1e-9  # a smaller singular value counts as zero
_TIE_BREAK = 1e-9  # in x for each RT; of two minima that are equally near, the lower wins
_SAME_HEIGHT = 1e-10  # RT
_FEWEST_ATOMS = 0.49  # of a start, as a share of the most
_WIDEST_LOG, _TRACE = 9.0, 1e-6  # of site fractions in a table: the most ln(y/y'), and the least y
_PRIMES = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])

Choice = Callable[[Array, Array], Array]  # of the heights and compositions of minima: their cost


class Minima:
    """The searches over the site fractions of one phase.

    `tries` is the number of starts that are followed down at each point, where there are too many
    to follow all.
    """

    def __init__(self, constitution: Constitution, tries: int) -> None:
        self.constitution, self._tries = constitution, tries

    @cached_property
    def _ideal_starts(self) -> Array:
        """The site fractions that the starts stand for, before they are made feasible.

        They are the even mixture, which comes first; the end members; and, if there are few, those
        in which some sublattices are even mixtures.
        """
        sites = self.constitution.sites
        pure = [list(np.eye(len(site))[site > 0]) for site in sites]
        even = [
            [*members, site / site.sum()] if len(members) > 1 else members
            for members, site in zip(pure, sites, strict=True)
        ]
        choices = even if np.prod([float(len(c)) for c in even]) <= _MOST_STARTS else pure
        if np.prod([float(len(c)) for c in choices]) <= _MOST_STARTS:
            corners = [np.sum(corner, axis=0) for corner in product(*choices)]
        else:
            random = np.random.default_rng(0)
            corners = [sum(c[random.integers(len(c))] for c in pure) for _ in range(_MOST_STARTS)]
        y = np.unique(corners, axis=0)
        # Where every site can be vacant, the energy has a false minimum among the vacancies.
        atoms = y @ self.constitution.atoms
        least = _FEWEST_ATOMS * atoms.max() if atoms.min() == 0 else 0
        return np.vstack([(sites / sites.sum(axis=1, keepdims=True)).sum(axis=0), y[atoms > least]])

    @cached_property
    def starts(self) -> Array:
        """The site fractions from which a search starts, of shape (starts, site fractions)."""
        y = self.constitution.feasible(np.log(self._ideal_starts + _IMPURITY))
        return np.asarray(y[np.isfinite(y[:, 0])])

    def spread_out(self, x: Array, count: int) -> Array:
        """Return site fractions all over the phase, to stand for it in a table.

        A plain solution gets the mole fractions x. Any other phase gets its end members and `count`
        states more, which are even in ln y rather than in y, since defects are dilute.
        """
        if (
            not (self.has_internal_freedom or len(self.normals))
            and len(self.starts[0]) < 2 * x.shape[1]
        ):
            plain = self._starts_at(x, self._ideal_starts[:1])[:, 0]
            if np.isfinite(plain).all():
                return plain
        sites = self.constitution.sublattices
        free = [k for site in sites for k in range(site.start + 1, site.stop)]
        steps = np.sqrt(
            _PRIMES[np.arange(len(free)) % len(_PRIMES)] + np.arange(len(free)) // len(_PRIMES)
        )
        even = 2 * (np.outer(np.arange(1, count + 1), steps) % 1) - 1  # Weyl's sequence
        log_y = np.zeros((count, sites[-1].stop))
        log_y[:, free] = _WIDEST_LOG * even * np.abs(even)
        y = self.constitution.feasible(np.vstack([log_y, np.log(self._ideal_starts + _TRACE)]))
        atoms = np.nan_to_num(y @ self.constitution.atoms)
        return np.asarray(y[atoms > _FEWEST_ATOMS * (self.starts @ self.constitution.atoms).min()])

    @cached_property
    def _range(self) -> tuple[Array, Array, Array]:
        """A composition inside the phase's range, the `normals`, and the elements that vary
        independently.
        """
        N = self.constitution.amounts(self.starts)[0]
        x = N / N.sum(axis=1, keepdims=True)
        held: list[int] = []
        for element in range(x.shape[1]):
            if np.linalg.matrix_rank((x - x[0])[:, [*held, element]], _RANK) > len(held):
                held.append(element)
        return x.mean(axis=0), null_space(x, _RANK).T, np.array(held, int)

    @property
    def normals(self) -> Array:
        """The vectors n, as rows, for which n.x = 0 at every composition of the phase.

        A line compound has some. It fixes no chemical potential along them.
        """
        return self._range[1]

    @cached_property
    def directions(self) -> Array:
        """The directions in x, as rows, in which the composition can change."""
        return np.asarray(null_space(np.vstack([self.normals, np.ones(len(self._range[0]))])).T)

    @cached_property
    def end(self) -> Array:
        """A composition near one end of the phase's range."""
        N = self.constitution.amounts(self.starts)[0]
        x = N / N.sum(axis=1, keepdims=True)
        return np.asarray(x[np.abs(x - self._range[0]).sum(axis=1).argmax()])

    @cached_property
    def has_internal_freedom(self) -> bool:
        """Whether the site fractions can change while the composition stays the same."""
        return bool(
            np.linalg.matrix_rank(self.starts - self.starts[0], _RANK) > len(self._range[2])
        )

    def _local_minima(
        self, c: Array, mu: Array, held: Array | None, starts: Array, tries: int
    ) -> Array:
        """Return the minima from the most promising starts: (points, tries, site fractions)."""
        y = self._promising(c, mu, starts, tries)
        rows, count, width = y.shape
        c, mu = c.repeat(count, axis=0), mu.repeat(count, axis=0)
        held = None if held is None else held.repeat(count, axis=0)
        y = descend(self.constitution, c, mu, y.reshape(-1, width), held, count)
        return y.reshape(rows, count, width)

    def _promising(self, c: Array, mu: Array, starts: Array, tries: int) -> Array:
        """Return the lowest `tries` of starts that have shape (points, starts, site fractions)."""
        rows, count, width = starts.shape
        if count <= tries:
            return starts
        wide = c.repeat(count, axis=0), mu.repeat(count, axis=0)
        heights = self.constitution.height(*wide, starts.reshape(-1, width)).reshape(rows, count)
        order, every = np.argsort(heights, axis=1), np.arange(rows)[:, None]
        # Mirror images have one height and lead to one minimum, so all but the first go last.
        is_image = np.diff(heights[every, order], axis=1, prepend=-np.inf) < _SAME_HEIGHT
        order = order[every, np.argsort(is_image, axis=1, kind="stable")]
        return np.asarray(starts[every, order[:, :tries]])

    def _best(self, c: Array, mu: Array, y: Array, choice: Choice | None = None) -> Array:
        """Return the lowest of the minima y of each point, or the one that `choice` prefers."""
        rows, count, width = y.shape
        g, x = self.constitution.state(c.repeat(count, axis=0), y.reshape(-1, width))
        g, x = g.reshape(rows, count), x.reshape(rows, count, -1)
        cost = np.nan_to_num(g - (mu[:, None] * x).sum(axis=2), nan=np.inf)
        return np.asarray(y[np.arange(rows), (choice(cost, x) if choice else cost).argmin(axis=1)])

    def lowest(self, c: Array, mu: Array, near: Array | None = None, side: int = 1) -> Array:
        """Return y of the lowest minimum against the hyperplane mu that any start leads to.

        With compositions `near`, it is the local minimum that is nearest to them (`side` 1), or
        furthest from them (`side` -1).
        """
        first, inverse = distinct(c, mu, *([] if near is None else [near]))
        c, mu = c[first].real, mu[first].real
        y = self.from_every_start(c, mu)
        if near is None:
            return np.asarray(self._best(c, mu, y)[inverse])

        def choice(height: Array, x: Array) -> Array:
            return np.asarray(
                side * np.nansum(np.abs(x - near[first, None]), axis=2) + _TIE_BREAK * height
            )

        return np.asarray(self._best(c, mu, y, choice)[inverse])

    def from_every_start(self, c: Array, mu: Array) -> Array:
        """Return the minimum from each start, of shape (points, starts, site fractions)."""
        starts = np.broadcast_to(self.starts, (len(c), *self.starts.shape))
        return self._local_minima(c, mu, None, starts, len(self.starts))

    def with_derivatives(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """Return x and y at a minimum y against mu, with the imaginary parts that c and mu give
        them.
        """
        mu = mu + self.constitution.height(c, mu, y)[:, None]
        N, slopes = self.constitution.amounts(y)
        if mu.dtype.kind == "c":
            curvature = self.constitution.curvature(c.real, mu.real, y)[1]
            push = curvature.components(self.constitution.gradient(c, mu, y).imag)
            shift = y * curvature.in_log_y(curvature.newton(push))
            N, y = N + 1j * (slopes @ shift[:, :, None])[:, :, 0], y + 1j * shift
        return N / N.sum(axis=1, keepdims=True), y

    def _held(self, x: Array) -> Array:
        """Return mole fractions as a `composition` constraint, moved just inside the range."""
        centre, _, elements = self._range
        held = np.full(x.shape, np.nan)
        held[:, elements] = (x + _INSIDE * (centre - x))[:, elements]
        return held

    def _starts_at(self, x: Array, ideal_starts: Array) -> Array:
        """Return starts that have the composition x, of shape (points, starts, site fractions)."""
        inverse = np.arange(len(x))
        if len(ideal_starts) > 1:  # they cost more than a sort, and a scan in T repeats its x
            x, inverse = np.unique(x, axis=0, return_inverse=True)
        share = self.constitution.amounts(self.starts[:1])[1][0].clip(0)
        share = share / np.maximum(share.sum(axis=0), LEAST_FRACTION)
        plain = np.log(np.maximum(x, _INSIDE)) @ share  # exact for one sublattice of atoms
        log_y = (plain[:, None] + _ORDERING * (ideal_starts - ideal_starts[0])).reshape(
            -1, plain.shape[1]
        )
        y = self.constitution.feasible(log_y, self._held(x).repeat(len(ideal_starts), axis=0))
        return np.asarray(y.reshape(len(x), len(ideal_starts), -1)[inverse])

    def at_composition(self, c: Array, x: Array) -> Array:
        """Return y of the lowest minimum that has the composition x; NaN if the phase cannot have
        it.
        """
        first, inverse = distinct(c, x)
        c, x = c[first].real, x[first]
        if self.has_internal_freedom:
            y = self._local_minima(
                c, 0 * x, self._held(x), self._starts_at(x, self._ideal_starts), self._tries
            )
            best = self._best(c, 0 * x, y)
        else:
            best = self._starts_at(x, self._ideal_starts[:1])[:, 0]
        best[(np.abs(x @ self.normals.T) > _OFF_SECTION).any(axis=1)] = np.nan
        return np.asarray(best[inverse])

    def potentials(self, c: Array, x: Array, y: Array) -> Array:
        """Return the chemical potentials at a minimum y that has the composition x.

        Rows where y is NaN give NaN.
        """
        lost = np.isnan(y[:, 0])
        y = np.where(lost[:, None], self.starts[0], y)
        g, gradient = self.constitution.state(c, y)[0], self.constitution.slopes(c, y)
        if c.dtype.kind == "c" and self.has_internal_freedom:
            mu = self.constitution.potentials(y, g.real, gradient.real)
            curvature = self.constitution.curvature(c.real, mu, y, self._held(x))[1]
            shift = y * curvature.in_log_y(curvature.newton(curvature.components(gradient.imag)))
            gradient = gradient + 1j * (curvature.hessian @ shift[:, :, None])[:, :, 0]
        return np.where(lost[:, None], np.nan, self.constitution.potentials(y, g, gradient))
