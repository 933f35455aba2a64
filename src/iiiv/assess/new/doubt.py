"""The standard errors of a new assessment, with the doubt about the terms that were left out.

A diagram fixes Gibbs energies. How they split into enthalpies and entropies then rests on the form
of the model, so the errors of a fit with its form fixed are far too small. Here every candidate
term is free under its prior, with a heat capacity for each compound, and the posterior of that
wide model is taken to first order around the result. Its covariance counts, and so does the
distance of its mean from the result.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.refit import with_doubt
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.candidates import Candidate
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.priors import Expectations, atoms_per_unit, expectations, fractions
from iiiv.assess.new.recipe import widened
from iiiv.files.datasets.recipes import Doubt
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array

# The priors take S = H/T. That 1/T is assumed to differ between systems by one over this, in K.
_ENTROPY_FOLLOWS = 3500.0
# The entropies of one system's compounds miss their priors together. In 43 published binaries that
# share has this standard deviation at x = 0.5, by maximum likelihood, in J/(mol K).
_SHARED_ENTROPY = 3.9
# A few melts have large terms of higher order. Over orders 1 to 3 of 43 published melts, their root
# mean square is this many times the width of their prior.
_HEAVY_TAILS = 1.6
_BEYOND_CHANCE = 2.0  # standard deviations of chi2
_NEGLIGIBLE = 0.01  # of the variance that the fit itself gives
_UNDETERMINED = 2000.0  # J per mole of atoms; a calorimeter does better than this standard error


def with_heavy_tails(priors: Expectations, candidates: Sequence[Candidate]) -> Expectations:
    """Return the priors with their whole variance, and not just the usual size of each term."""
    is_higher = np.array([c.is_of_the_melt and c.term.order > 0 for c in candidates])
    return replace(priors, sigmas=priors.sigmas * np.where(is_higher, _HEAVY_TAILS, 1))


def shared_doubt(model: NewModel, candidates: Sequence[Candidate], theta: Array) -> Array:
    """Return as two columns the ways in which the priors of a binary's entropies move together.

    They may all follow their enthalpies more steeply, and those of the compounds may all be higher.
    """
    values = dict(zip((candidate.term for candidate in candidates), theta, strict=True))
    shared = np.zeros((len(candidates), 2))
    for row, candidate in zip(shared, candidates, strict=True):
        if candidate.term.factor == "T":
            enthalpy = values[Term(candidate.term.parameter, "1")] / atoms_per_unit(candidate)
            first, second = fractions(model, candidate)
            row[:] = enthalpy / _ENTROPY_FOLLOWS, _SHARED_ENTROPY * 4 * first * second
    return shared


def birge_ratio(chi2: float, freedom: int) -> float:
    """Return sqrt(chi2/freedom) where chance cannot explain chi2, and else 1.

    A system that the usual terms cannot follow is no usual one, so its priors widen by this.
    """
    is_chance = freedom < 1 or chi2 < freedom + _BEYOND_CHANCE * np.sqrt(2 * freedom)
    return 1.0 if is_chance else float(np.sqrt(chi2 / freedom))


class WideModel:
    """The `problem` that has every candidate term, to first order around the result of a `fit`.

    It has that result at theta, in the terms that are marked as chosen.
    """

    def __init__(self, fit: Fit, problem: FitProblem, theta: Array, is_chosen: Array) -> None:
        self._fit, self._theta, self._is_chosen = fit, theta, is_chosen
        self._scales = problem.scales
        unheld = fit.restraints.model_copy(update={"holds": (), "granted": ()})
        residuals = problem.residuals_with(unheld)
        r, slopes = residuals.with_jacobian(theta)
        self._information = residuals.information(theta) * self._scales
        self._gradient = r @ np.nan_to_num(slopes) * self._scales

    def optimum(self, priors: Expectations, shared: Array | None = None) -> Optimum:
        """Return the errors of all the terms under some priors.

        Each column of `shared` is one more standard deviation by which all priors move together.
        """
        fit, is_chosen = self._fit, self._is_chosen
        # 1. Widen the priors of a system that is no usual one, by its data or by its terms.
        off = priors.factors @ self._theta - priors.means
        of_terms = float(np.square(off / priors.sigmas)[is_chosen].sum()), int(is_chosen.sum())
        ratio = max(birge_ratio(fit.chi2, fit.degrees_of_freedom), birge_ratio(*of_terms))
        variances = np.diag(np.where(is_chosen, widened(priors.sigmas, off), priors.sigmas) ** 2)
        expected = np.linalg.cholesky(variances + (0 if shared is None else shared @ shared.T))
        whitening = np.linalg.inv(expected * ratio)

        # 2. Find the covariance under those priors and the data.
        pull = whitening @ priors.factors * self._scales
        whole = np.vstack([self._information, pull])
        _, singular, axes = np.linalg.svd(whole, full_matrices=False)
        changes = axes / singular[:, None]

        # 3. Add the distance to the mean. A hold may keep the chosen terms off their optimum, so
        # the step that they would take alone is no bias.
        gradient = self._gradient + (whitening @ off) @ pull
        bias, of_chosen = changes.T @ (changes @ gradient), np.linalg.pinv(whole[:, is_chosen])
        bias[is_chosen] -= of_chosen @ (of_chosen.T @ gradient[is_chosen])
        _, spread, axes = np.linalg.svd(np.vstack([changes, bias]), full_matrices=False)
        return replace(
            fit.optimum, theta=self._theta, scales=self._scales, axes=axes, spread=spread
        )

    def of_a_binary(self, model: NewModel, candidates: Sequence[Candidate], T: float) -> Optimum:
        """Return the errors of all the terms of a binary, whose data lie around T in K.

        Its priors widen with the melt's enthalpy, so a result that is too small would also have too
        small an error. As in Wilson's score interval, the widths are therefore those at the ends of
        that enthalpy's interval, H ± 2 sigma, whose mean square is H**2 + (2 sigma)**2.
        """
        shared, size = shared_doubt(model, candidates, self._theta), self._theta.copy()

        def errors() -> Optimum:
            priors = expectations(model, candidates, size)
            return self.optimum(with_heavy_tails(priors, candidates), shared)

        sigma = np.linalg.norm(of_the_chosen(errors(), candidates, self._is_chosen, T), axis=0)
        size[self._is_chosen] = np.hypot(size[self._is_chosen], 2 * sigma)
        return errors()


def with_errors_of(fit: Fit, changes: Array) -> Fit:
    """Return a fit whose terms have the covariance of some independent `changes`.

    What that adds to the fit's own goes into its recipe, so that a refit states the same errors.
    """
    own = np.sqrt(np.diag(fit.covariance))
    variances, axes = np.linalg.eigh((changes.T @ changes - fit.covariance) / np.outer(own, own))
    counts = variances > _NEGLIGIBLE
    added = (axes[:, counts] * np.sqrt(variances[counts])).T[::-1] * own
    rounded = tuple(tuple(float(f"{value:.4g}") for value in change) for change in added)
    return with_doubt(fit, Doubt(terms=tuple(p.name for p in fit.parameters), changes=rounded))


def of_the_chosen(
    wide: Optimum, candidates: Sequence[Candidate], is_chosen: Array, T: float
) -> Array:
    """Return the independent changes that the wide model leaves open, in the chosen terms.

    Where c T ln T was left out, a and b in a + bT stand for the enthalpy a - cT and the entropy
    -b - c (1 + ln T). Those are taken at 298.15 K for a compound, and at T in K for a solution.
    """
    place = {candidate.term: k for k, candidate in enumerate(candidates)}
    meaning = np.eye(len(candidates))
    for k, candidate in enumerate(candidates):
        parameter, at = candidate.term.parameter, T_STANDARD if candidate.phase.main else T
        if candidate.term.factor == "T*LN(T)" and not is_chosen[k]:
            meaning[place[Term(parameter, "1")], k] = -at
            meaning[place[Term(parameter, "T")], k] = 1 + np.log(at)
    return np.asarray(wide.factor @ meaning[is_chosen].T)


def open_enthalpies(errors: Mapping[Candidate, float | None]) -> Iterator[str]:
    """Yield a sentence for the enthalpies that the data leave open, with what would fix them."""
    of_compounds = []
    for candidate, error in errors.items():
        phase, sigma = candidate.phase, (error or np.inf) / atoms_per_unit(candidate)
        if candidate.term.factor != "1" or sigma < _UNDETERMINED:
            continue
        if candidate.constituents == phase.main:
            of_compounds.append(f"{phase.name} (± {sigma / 1000:.2g} kJ per mole of atoms)")
        elif candidate.is_of_the_melt and not candidate.term.order:
            yield (
                f"The data do not determine the melt's enthalpy of mixing, so it is an estimate "
                f"(± {sigma / 1000:.2g} kJ/mol at x = 0.5). One calorimetric value would fix it."
            )
    if of_compounds:
        yield (
            f"The data do not determine the enthalpy of formation of {', '.join(of_compounds)}. "
            "Calorimetry of formation, or a first-principles value, would fix it."
        )
