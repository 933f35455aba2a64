"""A database seen as a III-V crystal and its melt, with the errors of its coefficients.

Arrays have a column for each element: group III first, and last any solvent, which only the melt
holds. x has mole fractions, and y site fractions, which sum to 1 on each sublattice.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from iiiv.errors import InputError, warn
from iiiv.files import alloys
from iiiv.files.alloys import Evidence
from iiiv.files.datasets.recipes import Free
from iiiv.files.formulas import GROUP_III
from iiiv.files.tdb.edit import EditableTdb
from iiiv.files.tdb.errors_of_terms import read_errors
from iiiv.files.tdb.reader import Tdb
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.crystals.lattice import Substrate, substrate_of
from iiiv.thermo.numerics import LEAST_FRACTION, NOTABLE_DRIVING_FORCE
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.phases.substitutional import Substitutional
from iiiv.thermo.systems.opening import SystemLike, alloy_tdb, from_tdb, open_system
from iiiv.thermo.systems.system import System
from iiiv.thermo.systems.validity import warn_if_extrapolated

_MOST_SUBSTRATES = 20  # whose models are kept
_NUDGE = 1e-5  # in ln x
SHARE_OF_SIGMA = 1e-3  # the step in a coefficient from which its effect is found
_SCREEN_STEP = 25.0  # K
_CLEARLY_CONVEX = 0.1  # the least curvature at any sample, where ideal mixing has 1
_CLEARLY_ABOVE = 100.0  # J/mol


class AlloyModel:
    """The crystal and the melt of one system, with the errors of its coefficients.

    `axes` has shape (errors, parameters). Each row is the change of theta for one sigma of an
    independent error. It is None if the database states no errors.
    """

    def __init__(self, system: System, axes: Array | None, evidence: Evidence | None) -> None:
        self.system, self.axes, self.evidence = system, axes, evidence
        self.elements, self.theta = system.elements, np.array(system.theta)
        self.is_metal = np.array([element in GROUP_III for element in self.elements])
        self.solvent = alloys.solvent_of(self.elements)
        self.in_crystal = np.array([element != self.solvent for element in self.elements])
        self.names = [element.title() for element in self.elements]
        self._forms: dict[tuple[str, int], bool] = {}
        self._layers: dict[Substrate, AlloyModel] = {}
        self.free, self.substrate = self, system.substrate  # `free` is the same without strain

    def on(self, substrate: str | Substrate | None) -> "AlloyModel":
        """Return the model of a coherent layer on a substrate; or with None, this model."""
        if substrate is None:
            return self
        lattice = substrate if isinstance(substrate, Substrate) else substrate_of(substrate)
        if lattice not in self._layers:
            if len(self._layers) >= _MOST_SUBSTRATES:
                self._layers.clear()
            self._layers[lattice] = AlloyModel(self.system.on(lattice), self.axes, self.evidence)
            self._layers[lattice].free = self.free
        return self._layers[lattice]

    def by_element(self, y: Array) -> dict[str, Array]:
        """Return site fractions of shape (points, elements) as a column for each element."""
        return {e: own for e, own in zip(self.elements, y.T, strict=True) if e != self.solvent}

    @cached_property
    def solid(self) -> Phase:
        """The crystal: the most stable phase that has group III on one sublattice and group V on
        another.
        """
        wanted = [{*site} for site in alloys.sublattices(self.elements)]

        def is_the_crystal(phase: Phase) -> bool:
            sites = [{species.name for species in site} for site in phase.model.constituents]
            ratios = {
                r for r, site in zip(phase.model.site_ratios, sites, strict=True) if site != {"VA"}
            }
            return [s for s in sites if s != {"VA"}] in (wanted, wanted[::-1]) and len(ratios) == 1

        found = list(filter(is_the_crystal, self.system.phases()))
        if not found:
            model = "".join(f"({','.join(site)})" for site in alloys.sublattices(self.elements))
            raise InputError(f"{self.system.name} has no phase with the sublattices {model}.")
        T, x = np.array([1000.0]), self.even[None] / 2
        return min(found, key=lambda phase: phase.energy(T, BAR, x, self.theta)[0])

    @cached_property
    def liquid(self) -> Phase:
        """The melt: the one liquid that holds all the elements."""
        if "N" in self.elements:
            raise InputError(
                "A nitride has no melt here: nitrogen hardly dissolves, and each assessment has a "
                "liquid N of its own. See `iiiv liquidus ga-n`, or `iiiv equilibrate`."
            )
        found = [p for p in self.system.phases() if p.is_liquid and p.fixes_potentials]
        if len(found) != 1:
            raise InputError(
                f"{self.system.name} must have just one liquid with all these elements."
            )
        return found[0]

    @cached_property
    def rivals(self) -> Rivals:
        """All condensed phases. The melt comes first among them, and the crystal second."""
        own = [self.liquid, self.solid]
        return Rivals(own + [p for p in self.system.phases() if p not in own], BAR, self.theta)

    @property
    def even(self) -> Array:
        """The site fractions with equal shares on each sublattice."""
        return self.by_site(np.ones((1, len(self.elements))))[0]

    def by_site(self, amounts: Array) -> Array:
        """Return amounts of the elements as site fractions, which sum to 1 on each sublattice."""
        same = self.is_metal[:, None] == self.is_metal
        amounts = amounts * self.in_crystal
        return np.asarray(amounts / (amounts @ same))

    def slopes(self, function: Any, *columns: Array) -> Array:
        """Return the change of function(*columns, theta) for one sigma of each error.

        The errors lie along a new first axis.
        """
        assert self.axes is not None
        now = function(*columns, self.theta)
        moved = [function(*columns, self.theta + SHARE_OF_SIGMA * axis) for axis in self.axes]
        return np.asarray((np.array(moved) - now) / SHARE_OF_SIGMA)

    def sites(self, y: Array) -> Array:
        """Return site fractions by element in the order of pycalphad's model of the crystal."""
        names = [fraction.species.name for fraction in self.solid.model.site_fractions]
        ones = np.ones(len(y))
        return np.column_stack(
            [
                ones if n == "VA" else y[:, self.elements.index(n)].clip(LEAST_FRACTION)
                for n in names
            ]
        )

    def solid_potentials(self, T: Array, y: Array, theta: Array) -> Array:
        """Return mu/RT of each element in the crystals y, with the shape of y.

        Only the sum of one from each sublattice has a meaning.
        """
        constitution, sites = self.solid.constitution, self.sites(y)
        c = constitution.coefficients(T, BAR, theta)
        slopes, moles = constitution.slopes(c, sites), constitution.amounts(sites[:1])[1][0]
        partial = (
            slopes - ((sites * slopes) @ constitution.sites.T) @ constitution.sites
        ) @ np.linalg.pinv(moles)
        return np.asarray(partial + constitution.state(c, sites)[0][:, None])

    def melt_potentials(self, T: Array, x: Array, theta: Array) -> Array:
        """Return mu/RT of each element in the melts x, with the shape of x."""
        return np.asarray(self.liquid.potentials(T, BAR, x, theta) / (R * T[:, None]))

    def melt_response(self, T: Array, x: Array) -> tuple[Array, Array]:
        """Return mu/RT in the melts x, and its derivatives in the logarithm of each amount.

        The derivatives have shape (points, elements, elements).
        """
        if isinstance(self.liquid, Substitutional):
            return self.liquid.melt_response(
                self.liquid.constitution.coefficients(T, BAR, self.theta), x
            )

        def at(change: Array) -> Array:
            amounts = x * np.exp(change)
            return self.melt_potentials(T, amounts / amounts.sum(axis=1, keepdims=True), self.theta)

        slopes = [(at(h) - at(-h)) / (2 * _NUDGE) for h in _NUDGE * np.eye(x.shape[1])]
        return at(np.zeros(1)), np.stack(slopes, axis=2)

    def curvature(self, phase: Phase, T: Array, y: Array, theta: Array) -> Array:
        """Return the least curvature of G at the phase's own site fractions y.

        Ideal mixing has 1, and it is negative inside the spinodal.
        """
        constitution, mu = phase.constitution, np.zeros((len(T), len(self.elements)))
        return np.asarray(
            constitution.curvature(constitution.coefficients(T, BAR, theta), mu, y)[1].values[:, 0]
        )

    def _could_form(self, phase: Phase, node: int) -> bool:
        """Say whether a phase unmixes anywhere, or rivals the liquid, at one step of a
        screen in T.
        """
        if (phase.name, node) not in self._forms:
            y = _samples(phase)
            T = np.full(len(y), max(node * _SCREEN_STEP, 1.0))
            if phase is self.solid or phase.is_liquid:
                could = self.curvature(phase, T, y, self.theta).min() < _CLEARLY_CONVEX
            else:
                x = phase.constitution.state(
                    phase.constitution.coefficients(T, BAR, self.theta), y
                )[1]
                above = phase.at_sites(T, BAR, y, self.theta) - self.liquid.energy(
                    T, BAR, x, self.theta
                )
                could = not above.min() > _CLEARLY_ABOVE
            self._forms[phase.name, node] = bool(could)
        return self._forms[phase.name, node]

    def lower_phases(
        self, T: Array, mu: Array, phases: Sequence[Phase]
    ) -> Iterator[tuple[Phase, Array]]:
        """Yield each phase that lies below the hyperplanes mu, in J/mol, and the rows at which it
        does.

        Only the temperatures at which it could form are searched.
        """
        nodes, kind = np.unique((T // _SCREEN_STEP).astype(int), return_inverse=True)
        for phase in phases:
            could = [
                any(self._could_form(phase, node + i) for i in (0, 1)) for node in nodes.tolist()
            ]
            rows = np.flatnonzero(np.array(could, bool)[kind])
            if rows.size:
                rows = rows[
                    phase.lowest(T[rows], BAR, mu[rows], self.theta).height < -NOTABLE_DRIVING_FORCE
                ]
                if rows.size:
                    yield phase, rows

    def table(self, values: Array) -> list[dict[str, float]]:
        """Return each row of an array as a dict by element."""
        return [dict(zip(self.names, row, strict=False)) for row in values.tolist()]

    def crystals(self, y: Array) -> list[dict[str, float]]:
        """Return each row of site fractions as a dict by element, which has no solvent."""
        return self.table(y[:, self.in_crystal])

    def warn_of_limits(self, T: Array) -> None:
        """Warn if these temperatures in K lie outside the ranges, or where a known caveat bears."""
        phases = self.solid.name, self.liquid.name
        warn_if_extrapolated(
            self.system, [(name, at) for name in phases for at in (T.min(), T.max())]
        )
        for caveat in alloys.inputs().caveats if self.evidence else ():
            if caveat.elements <= {*self.elements} and T.min() < caveat.below:
                warn(caveat.text)


def _samples(phase: Phase) -> Array:
    starts = phase.minima.starts
    random = np.random.default_rng(0).dirichlet(np.full(len(starts), 0.5), 40 * (len(starts) - 1))
    return np.vstack([starts, random @ starts])


def _with_errors(tdb: Tdb, elements: tuple[str, ...]) -> tuple[System, Array] | None:
    """Return the system with a symbol for each coefficient that has a SIGMA line, and their `axes`.

    It is None if the file has no such lines.
    """
    names, covariance = read_errors(tdb.text, tdb.name)
    used = {statement.name for statement in tdb.account(elements).used}
    terms: dict[str, list[str]] = {}
    for parameter, _, term in (name.rstrip("]").partition("[") for name in names):
        if parameter in used:
            terms.setdefault(parameter, []).append(term or "1")
    if not terms:
        return None
    free = [Free(parameter=name, terms=tuple(factors)) for name, factors in terms.items()]
    draft = EditableTdb(tdb.plain, tdb.name, free, ())
    values = {unknown.symbol: unknown.original for unknown in draft.unknowns}
    opened = Tdb(draft.symbolic(values.values()), tdb.name)
    order = [names.index(unknown.name) for unknown in draft.unknowns]
    variances, axes = np.linalg.eigh(covariance[np.ix_(order, order)])
    symbolic = from_tdb(opened, elements, values, quiet=True, binary=False)
    return symbolic, (axes * np.sqrt(variances.clip(0))).T


@cache
def _shipped(elements: tuple[str, ...]) -> AlloyModel:
    tdb, evidence = alloy_tdb(elements), alloys.weakest_evidence(elements)
    if symbolic := _with_errors(tdb, elements):
        return AlloyModel(*symbolic, evidence)
    return AlloyModel(from_tdb(tdb, elements, quiet=True, binary=False), None, evidence)


def alloy_model(elements: Sequence[str], tdb: SystemLike | None = None) -> AlloyModel:
    """Return our model of these elements, or that of a user's database, whose evidence
    is unknown.
    """
    if not all(alloys.sublattices(elements)):
        raise InputError("An alloy needs an element of group III, and one of group V.")
    if tdb is None:
        return _shipped(tuple(elements))
    system = open_system(tdb, elements, binary=False)
    if system.tdb and not system.free and (symbolic := _with_errors(system.tdb, system.elements)):
        return AlloyModel(*symbolic, None)
    return AlloyModel(system, None, None)
