"""The equilibria of a reactor before and after a crystal grows, at many points at once.

`Minimiser` finds the least Gibbs energy of the phases that it is given. This module chooses them:

1. `before` has the gas, the pure condensed species, the melt and any crystal that was fed. The
   driving forces for growth are measured from its potentials.
2. `after` adds the crystals that can grow, at the points where one does.
3. In both, a solid element or a second liquid is taken in only where it would form.

Energies and potentials are in units of RT. The height of a phase is how far it lies above the
plane of the potentials, so that one of negative height forms. `rows` are indices of points.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from iiiv.equilibria.alloys.model import SHARE_OF_SIGMA, AlloyModel
from iiiv.equilibria.gas.chemistry import Chemistry, compounds_of, is_crystal
from iiiv.equilibria.gas.minimiser import Iterate, Minimiser
from iiiv.equilibria.gas.phases import Ideal, Modelled, ReactorPhase
from iiiv.errors import ConvergenceError, InputError
from iiiv.files.species_table import GAS_CONSTANT, Species
from iiiv.files.units import ATM, degrees
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION, RANGE_SLACK, RESOLVED_DRIVING_FORCE
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.substances.functions import state

_BARRED = 800.0  # RT; added to a species that must not form
_FORMS = 10 * RESOLVED_DRIVING_FORCE  # RT; the potentials of trace elements are less exact
_MOST_ADDITIONS = 6  # rounds in which phases are taken in
_MATTERS = 0.01  # of an element; a species that would hold more must not be missing
_NOTHING = LEAST_FRACTION**2  # stands in for an amount or a height of zero


@dataclass
class Equilibrium:
    """A state at each point.

    mu has shape (points, pools). Each phase has an amount, of shape (points,), and the logarithms
    of its fractions, of shape (points, constituents).
    """

    mu: Array
    amount: dict[ReactorPhase, Array]
    log_y: dict[ReactorPhase, Array]

    def copy(self) -> "Equilibrium":
        """Return a copy that shares no array."""
        parts = (
            {phase: a.copy() for phase, a in table.items()} for table in (self.amount, self.log_y)
        )
        return Equilibrium(self.mu.copy(), *parts)

    def put(self, rows: Array, other: "Equilibrium", taken: Array) -> None:
        """Replace some rows by the `taken` rows of another."""
        self.mu[rows] = other.mu[taken]
        for phase in self.amount:
            self.amount[phase][rows] = other.amount[phase][taken]
            self.log_y[phase][rows] = other.log_y[phase][taken]


class Deposition:
    """The phases of a reactor at each T in K and P in Pa.

    `totals` has the amounts of the chemistry's pools, of shape (points, pools). `others` are the
    melt and the solid elements. One that can unmix stands there twice, once for each side of its
    gap.
    """

    def __init__(self, chemistry: Chemistry, T: Array, P: Array, totals: Array) -> None:
        self.chemistry, self.T, self.totals = chemistry, T, totals
        self.everywhere = np.arange(len(T))
        self.gas = self._ideal(chemistry.gases)
        self.gas.g += np.log(P / ATM)[:, None]
        # A crystal in the feed is there before anything grows.
        sources = [s for s in chemistry.members if is_crystal(s) and s.name in chemistry.fed]
        self.pure = {self._ideal([s]): s for s in chemistry.pure}
        self.sources = [self._ideal([s]) for s in sources]
        self.others = [self._modelled(phase, theta) for phase, theta in chemistry.other_phases()]
        self._twins = {p: replace(p) for p in self.others if len(p.atoms) > len(p.sites)}
        self.others += self._twins.values()
        self.crystals = {self._modelled(m.solid, m.theta): m for m in chemistry.crystals}
        self._require_data()

    def _g(self, species: Species, T: Array) -> Array:
        """Return a species' G at T, divided by the RT of each point."""
        return np.asarray(state(species, T)[3] / (GAS_CONSTANT * self.T))

    def _ideal(self, species: Sequence[Species]) -> Ideal:
        """Return an ideal mixture of species, which for a single one is a pure phase."""
        g = np.reshape([self._g(s, self.T) for s in species], (-1, len(self.T))).T
        if species and species[0].phase != "g" and not is_crystal(species[0]):
            g[~self._within(species[0])] += _BARRED  # a condensed fit soon turns to nonsense
        return Ideal(self.chemistry.atoms([s.name for s in species]), g)

    def _within(self, species: Species) -> Array:
        """Say of each point whether a species has data at its temperature."""
        return (species.T_range[0] - RANGE_SLACK <= self.T) & (species.T_range[1] >= self.T)

    def _require_data(self) -> None:
        """Refuse a condensed species of the feed if no form of it has data at some point."""
        pure = self.chemistry.pure
        for fed in (s for s in pure if s.name in self.chemistry.fed):
            known = np.any([self._within(s) for s in pure if s.atoms == fed.atoms], axis=0)
            if not known.all():
                raise InputError(
                    f"{fed.name} of the feed has no data at {degrees(self.T[~known][0])}."
                )

    def _modelled(self, phase: Phase, theta: Array) -> Modelled:
        """Return a phase of the TDB, with its coefficients theta, as a phase of the reactor.

        Where an end member is taken from another source than the TDB, the difference between the
        two is added to the phase for each atom of that end member's element.
        """
        chemistry, shift = self.chemistry, np.zeros((len(self.T), len(phase.elements)))
        is_nitride = "N" in phase.elements
        suffix = "N(s)" if is_nitride else "(l)" if phase.is_liquid else "(s)"
        for i, element in enumerate(phase.elements):
            chosen = chemistry.library.species.get(element.title() + suffix)
            if chosen and chosen.database != "tdb" and not chemistry.options.tdb:
                in_tdb = chemistry.library.versions[element.title() + suffix]["tdb"]
                T = self.T if is_nitride else self.T.clip(*chosen.T_range)
                shift[:, i] = self._g(chosen, T) - self._g(in_tdb, T)
        return Modelled(phase, self.T, theta, chemistry.pool_of(phase.elements), shift)

    def _minimum(
        self,
        phases: Sequence[ReactorPhase],
        rows: Array,
        start: Mapping[ReactorPhase, Array],
        near: Array | None = None,
    ) -> tuple[Equilibrium, Array]:
        """Return the equilibrium of just these phases, and the places in `rows` that failed.

        `start` has ln y for some of the phases, and `near` are potentials close to the answer.
        """
        minimiser = Minimiser(phases, rows, self.totals[rows])
        with np.errstate(over="ignore", invalid="ignore"):
            found, failed = minimiser.solve(dict(start), near)
        every: list[ReactorPhase] = [
            self.gas,
            *self.pure,
            *self.sources,
            *self.others,
            *self.crystals,
        ]
        amount = {phase: np.zeros(len(rows)) for phase in every}
        log_y = {phase: np.zeros((len(rows), len(phase.atoms))) for phase in every}
        amount |= dict(zip(phases, minimiser.present(found).T, strict=True))
        log_y |= dict(zip(phases, found.log_y, strict=True))
        return Equilibrium(found.mu, amount, log_y), failed

    def _wanted(self, rows: Array, now: Equilibrium) -> dict[ReactorPhase, tuple[Array, Array]]:
        """Return, for each of the `others`, where it would form anew, and with what ln y."""
        wanted: dict[ReactorPhase, tuple[Array, Array]] = {}
        for phase in (p for p in self.others if p not in self._twins.values()):
            height, log_y = phase.lowest(rows, now.mu)
            forms, is_there = height < -_FORMS, now.amount[phase] > 0
            wanted[phase] = forms & ~is_there, log_y
            if twin := self._twins.get(phase):
                wanted[twin] = forms & is_there & (now.amount[twin] == 0), log_y
        return wanted

    def _with_what_forms(
        self, first: Sequence[ReactorPhase], rows: Array, start: Mapping[ReactorPhase, Array]
    ) -> tuple[Equilibrium, Array]:
        """Return the equilibrium of the `first` phases and of any other that would form.

        Solid elements and second liquids seldom form. So each is taken in only at the points where
        it lies below the plane, and it starts from the composition at which it lies lowest.
        """
        # 1. A point may fail for want of a solid to hold what the gas cannot, so offer it all.
        outcome, failed = self._minimum(first, rows, start)
        if failed.size:
            solids = [p for p in self.others if p not in (*first, *self._twins.values())]
            starts = {phase: log_y[failed] for phase, log_y in start.items()}
            better, still = self._minimum([*first, *solids], rows[failed], starts)
            outcome.put(failed, better, np.arange(len(failed)))
            failed = failed[still]
        for _ in range(_MOST_ADDITIONS):
            # 2. Find which phases would form at each point; is_new has shape (points, others).
            wanted = self._wanted(rows, outcome)
            is_new = np.reshape([wanted[p][0] for p in self.others], (-1, len(rows))).T
            is_new[failed] = False
            if not is_new.any():
                return outcome, failed

            # 3. Solve again, together for all the points that now have the same phases.
            taken = is_new | np.transpose([outcome.amount[p] > 0 for p in self.others])
            for pattern in np.unique(taken[is_new.any(axis=1)], axis=0):
                (again,) = np.nonzero((taken == pattern).all(axis=1) & is_new.any(axis=1))
                others = list(compress(self.others, pattern))
                phases = [*(phase for phase in first if phase not in self.others), *others]
                starts = {phase: outcome.log_y[phase][again] for phase in phases}
                starts |= {
                    p: np.where(wanted[p][0][again, None], wanted[p][1][again], starts[p])
                    for p in others
                }
                better, lost = self._minimum(phases, rows[again], starts, outcome.mu[again])
                found = np.delete(np.arange(len(again)), lost)
                outcome.put(again[found], better, found)
                failed = np.union1d(failed, again[lost])
        return outcome, np.union1d(failed, np.flatnonzero(is_new.any(axis=1)))

    @property
    def _usual(self) -> list[ReactorPhase]:
        """The phases that are offered at every point: the gas, the pure species and one melt."""
        gas = [self.gas] if len(self.gas.atoms) else []
        liquids = [p for p in self.others if p.phase.is_liquid and p not in self._twins.values()]
        return [*gas, *self.pure, *liquids]

    def _require_convergence(self, rows: Array) -> None:
        if rows.size:
            raise ConvergenceError(f"No equilibrium was found at {degrees(self.T[rows[0]])}.")

    def before(self) -> Equilibrium:
        """Return the equilibrium without any new crystal.

        A gas that the chemistry counts as an addition takes part only at the points where it
        matters.
        """
        phases, g = [*self._usual, *self.sources], self.gas.g.copy()
        additions = np.array(list(map(self.chemistry.is_addition, self.chemistry.gases)), bool)
        outcome, failed = self._with_what_forms(phases, self.everywhere, {})
        if additions.any():  # bar each where it holds little of every element, and solve again
            moles = outcome.amount[self.gas][:, None] * np.exp(outcome.log_y[self.gas])
            shares = moles[:, :, None] * self.gas.atoms / self.totals[:, None]
            self.gas.g = g + _BARRED * (additions & (shares.max(axis=2) < _MATTERS))
            outcome, failed = self._with_what_forms(phases, self.everywhere, {})
        self._require_convergence(failed)
        return outcome

    def after(self, before: Equilibrium) -> Equilibrium:
        """Return the equilibrium with the crystals.

        Inside a gap G can have two minima. So the crystal starts both as the one that is most
        supersaturated and as the feed has it, and the lower minimum is kept.
        """
        # 1. Only points with a supersaturated crystal, or with one in the feed, can change.
        lowest = {crystal: crystal.lowest(self.everywhere, before.mu) for crystal in self.crystals}
        grows = [height < -_FORMS for height, _ in lowest.values()]
        (rows,) = np.nonzero(np.any([np.full(len(self.T), bool(self.sources)), *grows], axis=0))
        result = before.copy()
        if not rows.size:
            return result

        # 2. Solve them from one start, or for an alloy from both, stacked as further points.
        starts: list[dict[ReactorPhase, Array]] = [{c: y[rows] for c, (_, y) in lowest.items()}]
        if any(len(crystal.atoms) > len(crystal.sites) for crystal in self.crystals):
            starts.append({c: np.log(self.totals[rows] @ c.atoms.T) for c in self.crystals})
        both = {crystal: np.vstack([start[crystal] for start in starts]) for crystal in starts[0]}
        tried = np.tile(rows, len(starts))
        found, failed = self._with_what_forms([*self._usual, *self.crystals], tried, both)

        # 3. Keep the lower. G counts from the state before, or the carrier would drown the change.
        G = ((found.mu - before.mu[tried]) * self.totals[tried]).sum(axis=1)
        G[failed] = np.inf
        G = G.reshape(len(starts), -1)
        self._require_convergence(rows[np.isinf(G).all(axis=0)])
        result.put(rows, found, G.argmin(axis=0) * len(rows) + np.arange(len(rows)))
        return result

    def driving_force(self, crystal: Modelled, y: Array, before: Equilibrium) -> Array:
        """Return -ΔG of growth in J per mole of formula units, at the site fractions y."""
        per_pair = 2 / crystal.element_atoms[crystal.sites.argmax(axis=1)].sum()
        height = crystal.height(self.everywhere, y, before.mu)
        return np.asarray(-GAS_CONSTANT * self.T * height * per_pair)

    def driving_forces(self, before: Equilibrium) -> dict[str, Array]:
        """Return the driving force of each binary compound that the other species can make.

        They can if its formula is a combination of theirs, so that it adds nothing to their rank.
        """
        forces, supply = {}, np.vstack([phase.atoms for phase in (*self._usual, *self.sources)])
        for crystal, model in self.crystals.items():
            for name, pair in compounds_of(model.elements).items():
                y = np.isin(model.elements, pair).clip(LEAST_FRACTION) * np.ones((len(self.T), 1))
                needed = np.vstack([supply, self.chemistry.atoms([name])])
                if np.linalg.matrix_rank(needed) == np.linalg.matrix_rank(supply):
                    forces[name] = self.driving_force(crystal, model.sites(y), before)
        return forces

    def errors(self, crystal: Modelled, model: AlloyModel, after: Equilibrium) -> Array:
        """Return the standard errors of a crystal's site fractions, of shape (points, sites).

        They follow from the change of Newton's step with a small change of each coefficient.
        """
        assert model.axes is not None
        variance = np.zeros(after.log_y[crystal].shape)
        (rows,) = np.nonzero(after.amount[crystal])
        present = [
            p for p, amount in after.amount.items() if amount[rows].any() and p is not crystal
        ]
        amounts = np.column_stack([after.amount[p][rows] for p in (*present, crystal)])
        log_y = [after.log_y[p][rows] for p in (*present, crystal)]
        slack = _NOTHING + (amounts == 0)  # a phase that is absent lies well above the plane
        solution = Iterate(after.mu[rows], amounts + _NOTHING, slack, log_y)
        points, no_barrier = np.arange(len(rows)), np.zeros(len(rows))

        def step_in_log_y(theta: Array) -> Array:
            """Return the crystal's part of Newton's step, were its coefficients theta."""
            phases = [*present, replace(crystal, theta=theta)]
            minimiser = Minimiser(phases, rows, self.totals[rows])
            step, _ = minimiser.newton(points, solution, no_barrier, exact=True)
            return step.log_y[-1]

        # Each axis is an independent change of the coefficients by one sigma.
        unchanged = step_in_log_y(model.theta)
        for axis in model.axes:
            change = step_in_log_y(model.theta + SHARE_OF_SIGMA * axis) - unchanged
            variance[rows] += (change / SHARE_OF_SIGMA) ** 2
        return np.asarray(np.sqrt(variance) * np.exp(after.log_y[crystal])).round(10)
