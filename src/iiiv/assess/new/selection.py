"""Chooses the terms of a model by adding and removing one at a time.

Models are compared on all n observations by the Bayesian information criterion. For k terms,

    criterion = misfit + size ln(n) n / (n - k - 1)

The misfit is chi2 up to n, and n + n ln(chi2 / n) above it. So data that scatter more than their
errors say do not earn more terms for that. The size is k, but a term of L2 counts twice, and one of
L3 or a heat capacity of mixing three times, since such terms extrapolate badly.

Each step ranks the terms that may come next by the fall in chi2 that the Jacobian predicts, and
fits the best few. Some terms gain only together, so a search that has stalled tries whole sets.
A model whose diagram is unphysical may be passed through, but it is not kept.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting.least_squares import WEAK, Objective
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.search import Candidate, FitSearch
from iiiv.assess.new.candidates import Pool
from iiiv.assess.new.model import Term
from iiiv.errors import ConvergenceError, IiivError
from iiiv.thermo.numerics import remembering

Values = dict[Term, float]
Builder = Callable[[Mapping[Term, float | None]], FitProblem]  # None starts from the default

_FITTED_IN_A_STEP = 3
_CLEAR_LEAD = 2.0  # a term is not fitted if another has gained this many times its estimate
_EXCESS_CP = 3  # what a heat capacity of mixing counts as, in terms
_LEAST_PRICE = 4.0  # of a term, in chi2: with few points it must still be two sigma from zero
_PER_FAULT = 25.0  # what each unphysical feature adds to the criterion
_PER_FAR_POINT = 4.0  # what a point far from the stable diagram adds to chi2
_MOST_STEPS, _BUDGET = 80, 40  # the second is in evaluations of one descent


@dataclass(frozen=True)
class Step:
    """One term that was added, removed or rejected.

    `gain` is the fall in the criterion, so a step earns its place if that is positive. For a term
    that was not fitted, `chi2` is None and the gain is an estimate.
    """

    action: str
    term: str
    chi2: float | None
    gain: float | None
    remark: str = ""


class Trial:
    """A model with some terms, at its nearest optimum."""

    def __init__(
        self, build: Builder, start: Mapping[Term, float | None], count: int, is_far: bool
    ) -> None:
        self.terms, self._count, problem = list(start), count, build(start)
        first = np.array([unknown.start for unknown in problem.unknowns])
        self._search = FitSearch(problem, first, _BUDGET, roughly=True)
        with remembering():
            self.candidate: Candidate = self._search.nearest(is_far=is_far)

    @property
    def values(self) -> Values:
        """The fitted value of each term."""
        theta = self.candidate.z * self.candidate.objective.scales
        return dict(zip(self.terms, theta.tolist(), strict=True))

    @property
    def hope(self) -> float:
        """The criterion before anyone has looked at the diagram, which can only raise it."""
        return criterion(self.candidate.chi2, self.terms, self._count)

    @cached_property
    def faults(self) -> list[str]:
        """What is unphysical in the model. Asking first holds down what nothing shows."""
        if self.candidate.look.fits_its_points:
            with remembering():
                self.candidate = self._search.settled(self.candidate)
        look = self.candidate.look
        try:
            findings = audit(look.residuals.system.at_values(look.theta)).findings
        except IiivError as error:
            return [str(error)]
        unshown = [f"it has {what}, which no data show" for what in self.candidate.unshown]
        return [*(f.cause for f in findings if f.severity == "error"), *unshown]

    @cached_property
    def criterion(self) -> float:
        penalty = _PER_FAULT * len(self.faults)
        far = sum(point.is_far for point in self.candidate.look.points)
        chi2 = self.candidate.chi2 + _PER_FAR_POINT * far
        return criterion(chi2, self.terms, self._count) + penalty

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """The order in which finished models are preferred."""
        value = self.criterion
        return not self.candidate.look.fits_its_points, bool(self.faults), value


def _size(term: Term) -> int:
    """Return how many terms this one counts as."""
    is_excess_cp = term.parameter.startswith("L") and term.factor == "T*LN(T)"
    return _EXCESS_CP if is_excess_cp else max(term.order, 1)


def criterion(chi2: float, terms: Collection[Term], count: int) -> float:
    """Return the information criterion of a model with these terms, on `count` observations."""
    misfit = chi2 if chi2 <= count else count * (1 + math.log(chi2 / count))
    size = sum(map(_size, terms))
    return misfit + size * max(math.log(count), _LEAST_PRICE) * count / max(
        count - len(terms) - 1, 1
    )


class Linearised:
    """Estimates of how other terms would fit, from the Jacobian of all of them at one model."""

    def __init__(self, problem: FitProblem, pool: Pool, values: Values, count: int) -> None:
        unknowns, self._pool, self._count = problem.unknowns, pool, count
        unfitted = np.array([unknown.original for unknown in unknowns]) / problem.scales
        z = np.array([values.get(t, u.original) for t, u in zip(pool, unknowns, strict=True)])
        objective, z = Objective(problem.residuals, unknowns, problem.scales), z / problem.scales
        jacobian = np.nan_to_num(objective.jacobian(z))
        self._unfitted = np.nan_to_num(objective(z)) + jacobian @ (unfitted - z)
        self._columns = dict(zip(pool, jacobian.T, strict=True))
        self._chosen = list(values)

    def _solved(self, terms: Sequence[Term]) -> tuple[float, bool]:
        """Return the criterion of these terms, and whether the data determine the last one."""
        columns = np.reshape([self._columns[term] for term in terms], (-1, len(self._unfitted))).T
        basis, triangle = np.linalg.qr(columns)
        left = self._unfitted - basis @ (basis.T @ self._unfitted)
        is_firm = 0 < len(terms) <= len(triangle) and abs(triangle[-1, -1]) > 1 / WEAK
        return criterion(float(left @ left), terms, self._count), is_firm

    def next_terms(self) -> dict[Term, float | None]:
        """Return the gain of each term that may come next; None if the data would leave it open."""
        now, gains = self._solved(self._chosen)[0], dict[Term, float | None]()
        for term, needs in self._pool.items():
            if term not in self._chosen and needs in (None, *self._chosen):
                value, is_firm = self._solved([*self._chosen, term])
                gains[term] = now - value if is_firm else None
        return gains

    def widened(self, offered: Iterable[Term]) -> list[Term]:
        """Return the chosen terms, and as many of those offered as the data determine."""
        terms = list(self._chosen)
        for term in offered:
            may_come = term not in terms and self._pool[term] in (None, *terms)
            if may_come and self._solved([*terms, term])[1]:
                terms.append(term)
        return terms

    def best_terms(self, required: Sequence[Term], offered: Iterable[Term]) -> list[Term]:
        """Add the offered terms, drop the least useful in turn, and return the best set met."""
        path = [self.widened(offered)]
        while True:
            needed = {*required, *(self._pool[term] for term in path[-1])}
            smaller = [
                [t for t in path[-1] if t != term] for term in path[-1] if term not in needed
            ]
            if not any(smaller):
                return min(path, key=lambda terms: self._solved(terms)[0])
            path.append(min(smaller, key=lambda terms: self._solved(terms)[0]))


class Selection:
    """The search. After `run`, `steps` led to the result and `rejected` are the terms left over.

    `usual` are the terms that an assessor would free without thinking.
    """

    def __init__(self, build: Builder, pool: Pool, required: list[Term], usual: list[Term]) -> None:
        self._build, self._pool, self._required, self._usual = build, pool, required, usual
        self._everything = build(dict.fromkeys(pool))
        self._defaults = np.array([unknown.original for unknown in self._everything.unknowns])
        self._count = max(self._everything.residuals.observations(self._defaults), 1)
        self._trials: dict[frozenset[Term], Trial | None] = {}
        self._visited: set[frozenset[Term]] = set()
        self.steps: list[Step] = []
        self.rejected: list[Step] = []

    def _trial(
        self, terms: Iterable[Term], parent: Trial | None, *, afresh: bool = False
    ) -> Trial | None:
        """Fit these terms from the values of `parent`, once. Returns None if that fails."""
        if (key := frozenset(terms)) in self._visited:
            return None
        if afresh or key not in self._trials:
            self._trials[key] = None
            values = parent.values if parent else {}
            start = {term: values.get(term) for term in self._pool if term in key}
            is_far = afresh or not (parent and parent.candidate.look.fits_its_points)
            with suppress(IiivError, np.linalg.LinAlgError):
                self._trials[key] = Trial(self._build, start, self._count, is_far)
        return self._trials[key]

    def _linearised(self, trial: Trial | None) -> Linearised:
        return Linearised(self._everything, self._pool, trial.values if trial else {}, self._count)

    def _removal(self, now: Trial) -> Trial | None:
        """Remove a term, if its standard error says that it may be idle and a fit agrees."""
        candidate, needed = now.candidate, {*self._required, *map(self._pool.get, now.terms)}
        errors = candidate.objective.optimum(candidate.z, "").sigma
        defaults = dict(zip(self._pool, self._defaults.tolist(), strict=True))
        rises = {
            term: ((value - defaults[term]) / sigma) ** 2 if sigma else 0.0
            for (term, value), sigma in zip(now.values.items(), errors, strict=True)
            if term not in needed and len(now.terms) > 1
        }
        for term in sorted(rises, key=rises.__getitem__):
            if (
                criterion(candidate.chi2 + rises[term], {*now.terms} - {term}, self._count)
                < now.hope
            ):
                trial = self._trial({*now.terms} - {term}, now)
                if better := _best([trial], now.criterion):
                    return better
        return None

    def _addition(self, now: Trial | None, linear: Linearised) -> Trial | None:
        """Add the term that gains most. The first term is added whatever it gains."""
        terms, to_beat = (now.terms, now.criterion) if now else ([], math.inf)
        gains = {term: gain for term, gain in linear.next_terms().items() if gain is not None}
        trials: list[Trial | None] = []
        for term in sorted(gains, key=lambda term: -gains[term])[:_FITTED_IN_A_STEP]:
            lead = _CLEAR_LEAD * max(gains[term], 1)
            if not (now and _best(trials, to_beat - lead)):
                trials.append(self._trial([*terms, term], now))
        return _best(trials, to_beat)

    def _leap(self, now: Trial, linear: Linearised) -> Trial | None:
        """Change several terms at once, where no single change gains.

        The sets that are tried are the best as seen from here, and the best as seen from a fit of
        the usual terms, which may lie in another valley of chi2.
        """
        near = self._trial(linear.best_terms(self._required, self._usual), now)
        if better := _best([near], now.criterion):
            return better
        usual = self._trial(linear.widened(self._usual), now, afresh=True)
        if usual is None:
            return None
        far = self._trial(self._linearised(usual).best_terms(self._required, self._usual), usual)
        return _best([far, usual], now.criterion)

    def _next(self, now: Trial | None) -> Trial | None:
        if now and (smaller := self._removal(now)):
            return smaller
        linear = self._linearised(now)
        return self._addition(now, linear) or (now and self._leap(now, linear))

    def _record(self, old: Trial | None, new: Trial) -> None:
        terms = old.terms if old else []
        changes = [("add", t) for t in new.terms if t not in terms]
        changes += [("remove", t) for t in terms if t not in new.terms]
        unfitted = self._everything.residuals.chi2
        before = old.criterion if old else criterion(unfitted(self._defaults), (), self._count)
        together = f"one of {len(changes)} changes that gain this together"
        remarks = [together] if len(changes) > 1 else []
        remark, gain = "; ".join(remarks + new.faults), before - new.criterion
        self.steps += [Step(what, str(t), new.candidate.chi2, gain, remark) for what, t in changes]

    def run(self, watch: Callable[[int, str], None]) -> Trial | None:
        """Return the best model, or None if the data determine no term at all."""
        best = now = None
        following = self._trial(self._required, None) if self._required else self._next(None)
        if following is None and (self._required or self._trials):
            raise ConvergenceError("Not even the simplest model could be fitted to these data.")
        while following and len(self.steps) < _MOST_STEPS:
            self._record(now, following)
            now, last = following, self.steps[-1]
            watch(len(self.steps), f"{last.action} {last.term}: χ² = {last.chi2:.5g}")
            self._visited.add(frozenset(now.terms))
            if best is None or now.rank < best.rank:
                best, kept = now, len(self.steps)
            following = self._next(now)
        if best:
            self.steps, self.rejected = self.steps[:kept], list(self._left_over(best))
        return best

    def _left_over(self, best: Trial) -> Iterator[Step]:
        for term, estimate in self._linearised(best).next_terms().items():
            trial = self._trials.get(frozenset([*best.terms, term]))
            if estimate is None:
                yield Step("reject", str(term), None, None, "the data do not determine it")
            elif trial is None:
                yield Step("reject", str(term), None, estimate, "estimated, without a fit")
            else:
                gain, remark = best.criterion - trial.criterion, "; ".join(trial.faults)
                if not remark and not trial.candidate.look.fits_its_points:
                    remark = "its diagram misses the points"
                yield Step("reject", str(term), trial.candidate.chi2, gain, remark)


def _best(trials: Iterable[Trial | None], to_beat: float) -> Trial | None:
    """Return the trial with the lowest criterion below `to_beat`. Only contenders are mapped."""
    best = None
    for trial in sorted(filter(None, trials), key=lambda trial: trial.hope):
        if trial.hope < to_beat and trial.criterion < to_beat:
            best, to_beat = trial, trial.criterion
    return best
