"""pycalphad's equilibria of a ternary at one temperature, as a growing cloud of states.

pycalphad's search can miss a phase that is only just stable. So each of its answers is held against
every phase, and where one lies below it, pycalphad's solver goes on with that phase added.
"""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from pycalphad import Workspace, calculate
from pycalphad import variables as v
from pycalphad.core.composition_set import CompositionSet
from pycalphad.core.solver import Solver

from iiiv.equilibria.ternary.hull import lower_hull
from iiiv.errors import IiivError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

EDGE = 2e-5  # in x; pycalphad needs some of every element
_SAME_STATE = 2e-3  # in x; two states of one phase that are nearer than this are one
_MISSED = 0.2  # J/mol; a phase that lies lower than this should have formed
_NEWCOMER = 1e-3  # the amount with which such a phase is added
_ADDITIONS = 5
_SAMPLE_DENSITY = 60  # as in pycalphad's own equilibrium
_LEAST_AMOUNT = 1e-7  # of a phase that counts as present


@dataclass(frozen=True, eq=False)
class PhaseComposition:
    """One phase of an equilibrium, with its mole fractions x and its site fractions y.

    `form` is the name of its disordered part where it is disordered, and else that of the phase.
    G is in J per mole of atoms.
    """

    phase: str
    form: str
    x: Array
    y: Array
    G: float


Equilibrium = tuple[PhaseComposition, ...]  # one phase, a tie line, or a tie triangle
Start = list[tuple[str, Array, float]]  # each phase's name, site fractions and amount


@dataclass(frozen=True)
class _Answer:
    """What pycalphad gave at an overall composition. mu is NaN if it did not converge."""

    overall: Array
    mu: Array
    phases: Start
    x: list[Array]

    @property
    def converged(self) -> bool:
        return bool(self.phases and np.isfinite(self.mu).all())


class Equilibria:
    """The equilibria that pycalphad has `found` at T in K and P in Pa.

    `failed` has the compositions at which it found none.
    """

    def __init__(self, system: System, phases: Sequence[Phase], T: float, P: float) -> None:
        self._phases, self._T, self._P = {phase.name: phase for phase in phases}, T, P
        self._elements = system.elements
        self._order = [sorted(system.elements).index(element) for element in system.elements]
        models = {phase.name: phase.model for phase in phases}
        self._state = {v.N: 1.0, v.P: P, v.T: T}
        self._workspace = Workspace(
            system.database, system.components, list(models), self._state, models=models
        )
        self.found: list[Equilibrium] = []
        self.failed: list[Array] = []

    def _samples(self) -> list[PhaseComposition]:
        """Return pycalphad's sample of each phase's site fractions, with their energies."""
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            sample = calculate(
                self._workspace.database,
                self._workspace.components,
                list(self._phases),
                T=self._T,
                P=self._P,
                N=1,
                pdens=_SAMPLE_DENSITY,
                model=self._workspace.models.unwrap(),
                phase_records=self._workspace.phase_record_factory,
                to_xarray=False,
            )
        names, G = sample.Phase.ravel(), sample.GM.ravel()
        x, y = sample.X.reshape(len(G), -1)[:, self._order], sample.Y.reshape(len(G), -1)
        return [
            PhaseComposition(str(names[i]), str(names[i]), x[i], y[i][np.isfinite(y[i])], G[i])
            for i in np.flatnonzero(np.isfinite(G) & np.isfinite(x).all(axis=1))
        ]

    def add_compositions(self, overall: Array) -> None:
        """Calculate each row of mole fractions, starting from the lower hull of the samples.

        A composition that the phases cannot make up is passed over.
        """
        samples = self._samples()
        x = np.array([state.x for state in samples])
        facets = lower_hull(x, np.array([state.G for state in samples]) / (R * self._T))[0]
        to_shares, answers = np.linalg.inv(x[facets]), []
        for composition in overall:
            shares = composition @ to_shares
            facet = shares.min(axis=1).argmax()
            if shares[facet].min() > -EDGE:
                corners = zip(facets[facet], shares[facet].clip(_NEWCOMER), strict=True)
                start = [(samples[i].phase, samples[i].y, share) for i, share in corners]
                answers.append(self._solved(composition, start))
        self._keep(answers)

    def add_between(self, corners: Sequence[Sequence[PhaseComposition]]) -> None:
        """Calculate the composition in the middle of each set of states, starting from them."""
        starts = [[(state.phase, state.y, 1 / len(facet)) for state in facet] for facet in corners]
        middles = [np.mean([state.x for state in facet], axis=0).clip(EDGE) for facet in corners]
        self._keep(
            [self._solved(x / x.sum(), start) for x, start in zip(middles, starts, strict=True)]
        )

    def _solved(self, overall: Array, start: Start) -> _Answer:
        """Return what pycalphad's solver reaches from a start, at an overall composition."""
        sets = []
        for name, y, amount in start:
            sets.append(CompositionSet(self._workspace.phase_record_factory[name]))
            sets[-1].update(np.array(y), amount, np.array([1.0, self._P, self._T]))
        mu = np.full(3, np.nan)
        fractions = dict(zip(map(v.X, self._elements[1:]), overall[1:], strict=True))
        # pycalphad's solver has no common base for its failures.
        with (
            suppress(Exception),
            warnings.catch_warnings(action="ignore"),
            np.errstate(all="ignore"),
        ):
            result = Solver().solve(sets, self._state | fractions)
            mu = np.array(result.chemical_potentials)[self._order] if result.converged else mu
        sets = [composition_set for composition_set in sets if composition_set.NP > _LEAST_AMOUNT]
        phases = [
            (
                composition_set.phase_record.phase_name,
                np.array(composition_set.dof[3:]),
                composition_set.NP,
            )
            for composition_set in sets
        ]
        return _Answer(
            overall,
            mu,
            phases,
            [np.array(composition_set.X)[self._order] for composition_set in sets],
        )

    def _missed(self, answers: Sequence[_Answer]) -> list[Start]:
        """Return for each answer the phase that lies furthest below it, or else nothing."""
        mu = np.array([answer.mu for answer in answers])
        T, deepest = np.full(len(mu), self._T), np.full(len(mu), -_MISSED)
        missed: list[Start] = [[] for _ in answers]
        for phase in self._phases.values():
            with suppress(IiivError):
                touch = phase.lowest(T, self._P, mu)
                y = (
                    np.ones((len(mu), len(phase.model.site_fractions)))
                    if touch.y is None
                    else touch.y
                )
                for row in np.flatnonzero(touch.height < deepest):
                    missed[row], deepest[row] = (
                        [(phase.name, y[row].clip(1e-14), _NEWCOMER)],
                        touch.height[row],
                    )
        return missed

    def _keep(self, answers: Sequence[_Answer]) -> None:
        """Keep each answer that no phase undercuts.

        Solve the others again, with that phase added.
        """
        for attempt in range(_ADDITIONS + 1):
            self.failed += [answer.overall for answer in answers if not answer.converged]
            answers = [answer for answer in answers if answer.converged]
            pairs = list(zip(answers, self._missed(answers) if answers else [], strict=True))
            self.found += [self._equilibrium(answer) for answer, missed in pairs if not missed]
            if attempt < _ADDITIONS:
                answers = [
                    self._solved(solved.overall, solved.phases + missed)
                    for solved, missed in pairs
                    if missed
                ]
        self.failed += [answer.overall for answer, missed in pairs if missed]

    def _equilibrium(self, answer: _Answer) -> Equilibrium:
        states: list[PhaseComposition] = []
        for (name, y, _), x in zip(answer.phases, answer.x, strict=True):
            phase = self._phases[name]
            form = phase.forms_at_sites(y[None])[0] if phase.disordered_part else name
            if not any(s.phase == name and abs(s.x - x).max() < _SAME_STATE for s in states):
                states.append(PhaseComposition(name, str(form), x, y, float(x @ answer.mu)))
        return tuple(states)
