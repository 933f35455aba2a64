"""The lowest of a phase's local minima, and how it moves with the parameters.

A search runs on real numbers. What is imaginary in the parameters or the potentials is then
carried through the conditions of the minimum, so that a complex step differentiates the result.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg import null_space

from iiiv.thermo.compiled import Array
from iiiv.thermo.constitution import FLOOR, Constitution
from iiiv.thermo.numerics import key_of, memory_of

_MOST_STARTS, _ALL_UP_TO, _ALL_OF_A_BINARY = 200, 17, 4
_IMPURITY = 0.02  # of a start that stands for an end member
_ORDERING = 4.0  # in ln y; how strongly a start at a given composition leans to an end member
_INSIDE = 1e-13  # a composition at the very edge of a phase's range is moved in by this share
_OFF_SECTION = 2e-3  # in x; rounding may put a composition this far off a line compound
_RANK = 1e-9
_FEWEST_ATOMS = 0.49  # of a start, as a share of the most
_NEARLY_THE_SAME = 0.2  # RT
_PROBES = 12
_MOST_QUESTIONS, _MOST_ANSWERS, _MOST_ROWS_REMEMBERED = 60, 6, 2000

Choice = Callable[[Array, Array], Array]  # of the heights and compositions of minima: their cost


def distinct(*columns: Array) -> tuple[Array, Array]:
    """One row of each kind, and each row's kind. A Jacobian asks about each point many times."""
    table = np.ascontiguousarray(np.hstack([column.real for column in columns]))
    if not any(column.dtype.kind == "c" for column in columns):
        return np.arange(len(table)), np.arange(len(table))
    rows = table.view(np.dtype((np.void, table.strides[0]))).ravel()
    _, first, kind = np.unique(rows, return_index=True, return_inverse=True)
    return first, kind


@dataclass
class _Answer:
    asked: Array  # when it was found from scratch
    y: Array


class Search:
    """`tries` is the number of starts that are relaxed at each point."""

    def __init__(self, constitution: Constitution, tries: int) -> None:
        self.model, self._tries = constitution, tries

    @cached_property
    def _leanings(self) -> Array:
        """The even mixture; the end members; and, if they are few, those with even sublattices."""
        sites = self.model.sites
        pure = [list(np.eye(len(site))[site > 0]) for site in sites]
        even = [
            [*own, site / site.sum()] if len(own) > 1 else own
            for own, site in zip(pure, sites, strict=True)
        ]
        choices = even if np.prod([float(len(c)) for c in even]) <= _MOST_STARTS else pure
        if np.prod([float(len(c)) for c in choices]) <= _MOST_STARTS:
            corners = [np.sum(corner, axis=0) for corner in product(*choices)]
        else:
            random = np.random.default_rng(0)
            corners = [sum(c[random.integers(len(c))] for c in pure) for _ in range(_MOST_STARTS)]
        y = np.unique(corners, axis=0)
        # Where every site can be vacant, the energy has a false minimum among the vacancies.
        atoms = y @ self.model.atoms
        least = _FEWEST_ATOMS * atoms.max() if atoms.min() == 0 else 0
        return np.vstack([(sites / sites.sum(axis=1, keepdims=True)).sum(axis=0), y[atoms > least]])

    @cached_property
    def starts(self) -> Array:
        return self.model.feasible(np.log(self._leanings + _IMPURITY))

    @cached_property
    def _span(self) -> tuple[Array, Array, Array]:
        """A composition inside its range, the normals of that range, and the elements to hold."""
        N = self.model.amounts(self.starts)[0]
        x = N / N.sum(axis=1, keepdims=True)
        held: list[int] = []
        for element in range(x.shape[1]):
            if np.linalg.matrix_rank((x - x[0])[:, [*held, element]], _RANK) > len(held):
                held.append(element)
        return x.mean(axis=0), null_space(x, _RANK).T, np.array(held, int)

    @property
    def normals(self) -> Array:
        """n with n.x = 0 at every composition of the phase. Along them no potential is fixed."""
        return self._span[1]

    @cached_property
    def directions(self) -> Array:
        """Those in which its composition can change."""
        return np.asarray(null_space(np.vstack([self.normals, np.ones(len(self._span[0]))])).T)

    @cached_property
    def end(self) -> Array:
        """A composition at one end of its range."""
        N = self.model.amounts(self.starts)[0]
        x = N / N.sum(axis=1, keepdims=True)
        return np.asarray(x[np.abs(x - self._span[0]).sum(axis=1).argmax()])

    @cached_property
    def has_internal_freedom(self) -> bool:
        return bool(np.linalg.matrix_rank(self.starts - self.starts[0], _RANK) > len(self._span[2]))

    def _relaxed(
        self, c: Array, mu: Array, held: Array | None, starts: Callable[[], Array], tries: int
    ) -> Array:
        """The minima from the most promising starts, of shape (rows, tries, site fractions).

        If nearly the same was asked before, as at each step of a fit, they start from that answer.
        """
        answers: dict[Hashable, list[_Answer]] = memory_of(self)
        asked, known = (
            self._landscape(c, mu),
            answers.setdefault((key_of(c[:, -1], held), tries), []),
        )
        last = next((a for a in known if np.abs(a.asked - asked).max() < _NEARLY_THE_SAME), None)
        y = last.y if last else self._promising(c, mu, starts(), tries)
        rows, count, width = y.shape
        held = None if held is None else held.repeat(count, axis=0)
        y = self.model.minimise(
            c.repeat(count, axis=0), mu.repeat(count, axis=0), y.reshape(-1, width), held, count
        )
        y = y.reshape(rows, count, width)
        if last:
            last.y = y
        elif rows <= _MOST_ROWS_REMEMBERED:
            known[:] = [_Answer(asked, y), *known[:_MOST_ANSWERS]]
        if len(answers) > _MOST_QUESTIONS:
            answers.clear()
        return y

    def _landscape(self, c: Array, mu: Array) -> Array:
        """g at a few fixed points, and the potentials: together they say how the surface lies."""
        probes = self.starts[:_PROBES]
        g = self.model.state(c.repeat(len(probes), axis=0), np.tile(probes, (len(c), 1)))[0]
        return np.hstack([g.reshape(len(c), -1), mu])

    def _promising(self, c: Array, mu: Array, starts: Array, tries: int) -> Array:
        rows, count, width = starts.shape
        if count <= tries:
            return starts
        wide = c.repeat(count, axis=0), mu.repeat(count, axis=0)
        heights = self.model.height(*wide, starts.reshape(-1, width)).reshape(rows, count)
        return np.asarray(starts[np.arange(rows)[:, None], np.argsort(heights, axis=1)[:, :tries]])

    def _best(self, c: Array, mu: Array, y: Array, choice: Choice | None = None) -> Array:
        rows, count, width = y.shape
        g, x = self.model.state(c.repeat(count, axis=0), y.reshape(-1, width))
        g, x = g.reshape(rows, count), x.reshape(rows, count, -1)
        cost = np.nan_to_num(g - (mu[:, None] * x).sum(axis=2), nan=np.inf)
        return np.asarray(y[np.arange(rows), (choice(cost, x) if choice else cost).argmin(axis=1)])

    def lowest(self, c: Array, mu: Array, near: Array | None = None, side: int = 1) -> Array:
        """y of the lowest minimum; or of the one nearest to (side 1) or furthest from `near`."""
        first, kind = distinct(c, mu, *([] if near is None else [near]))
        c, mu = c[first].real, mu[first].real
        starts = np.broadcast_to(self.starts, (len(first), *self.starts.shape))
        # The most promising starts may all lie in one basin, so all are tried where that is cheap.
        is_cheap = len(self.starts) <= (_ALL_UP_TO if mu.shape[1] > 2 else _ALL_OF_A_BINARY)
        is_thorough = near is not None or is_cheap
        tries = len(self.starts) if is_thorough else self._tries
        y = self._relaxed(c, mu, None, lambda: starts, tries)
        if near is None:
            return np.asarray(self._best(c, mu, y)[kind])

        def choice(height: Array, x: Array) -> Array:
            return np.asarray(
                side * np.nansum(np.abs(x - near[first, None]), axis=2) + _RANK * height
            )

        return np.asarray(self._best(c, mu, y, choice)[kind])

    def minima(self, c: Array, mu: Array) -> Array:
        """Return the minimum that each start leads to, of shape (rows, starts, site fractions)."""
        starts = np.broadcast_to(self.starts, (len(c), *self.starts.shape))
        return self._relaxed(c, mu, None, lambda: starts, len(self.starts))

    def moving(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """x and y of such a minimum, with the imaginary parts that c and mu give them."""
        mu = mu + self.model.height(c, mu, y)[:, None]
        N, slopes = self.model.amounts(y)
        if mu.dtype.kind == "c":
            curvature = self.model.curvature(c.real, mu.real, y)[1]
            push = curvature.components(self.model.gradient(c, mu, y).imag)
            shift = y * curvature.in_log_y(curvature.newton(push))
            N, y = N + 1j * (slopes @ shift[:, :, None])[:, :, 0], y + 1j * shift
        return N / N.sum(axis=1, keepdims=True), y

    def _held(self, x: Array) -> Array:
        centre, _, elements = self._span
        held = np.full(x.shape, np.nan)
        held[:, elements] = (x + _INSIDE * (centre - x))[:, elements]
        return held

    def _starts_at(self, x: Array, leanings: Array) -> Array:
        """Of shape (rows, leanings, site fractions), each with that composition."""
        share = self.model.amounts(self.starts[:1])[1][0].clip(0)
        share = share / np.maximum(share.sum(axis=0), FLOOR)
        plain = np.log(np.maximum(x, _INSIDE)) @ share  # exact for one sublattice of atoms
        log_y = (plain[:, None] + _ORDERING * (leanings - leanings[0])).reshape(-1, plain.shape[1])
        y = self.model.feasible(log_y, self._held(x).repeat(len(leanings), axis=0))
        return y.reshape(len(x), len(leanings), -1)

    def at_composition(self, c: Array, x: Array) -> Array:
        """y of the lowest minimum with this composition; NaN if the phase cannot have it."""
        first, kind = distinct(c, x)
        c, x = c[first].real, x[first]
        if self.has_internal_freedom:
            y = self._relaxed(
                c, 0 * x, self._held(x), lambda: self._starts_at(x, self._leanings), self._tries
            )
            best = self._best(c, 0 * x, y)
        else:
            best = self._starts_at(x, self._leanings[:1])[:, 0]
        best[(np.abs(x @ self.normals.T) > _OFF_SECTION).any(axis=1)] = np.nan
        return np.asarray(best[kind])

    def potentials(self, c: Array, x: Array, y: Array) -> Array:
        """At such a minimum; NaN where y is."""
        lost = np.isnan(y[:, 0])
        y = np.where(lost[:, None], self.starts[0], y)
        g, gradient = self.model.state(c, y)[0], self.model.slopes(c, y)
        if c.dtype.kind == "c" and self.has_internal_freedom:
            mu = self.model.potentials(y, g.real, gradient.real)
            curvature = self.model.curvature(c.real, mu, y, self._held(x))[1]
            shift = y * curvature.in_log_y(curvature.newton(curvature.components(gradient.imag)))
            gradient = gradient + 1j * (curvature.hessian @ shift[:, :, None])[:, :, 0]
        return np.where(lost[:, None], np.nan, self.model.potentials(y, g, gradient))
