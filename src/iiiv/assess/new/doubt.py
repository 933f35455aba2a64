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
from iiiv.assess.new.model import Term
from iiiv.assess.new.priors import Expectations, atoms_per_unit
from iiiv.assess.new.recipe import widened
from iiiv.files.datasets.recipes import Doubt
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array

# The priors take S = H/T. That 1/T is assumed to differ between systems by one over this, in K.
_ENTROPY_FOLLOWS = 3500.0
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


def shared_doubt(candidates: Sequence[Candidate], theta: Array) -> Array:
    """Return how the prior of each entropy moves, if all follow their enthalpies more steeply."""
    values = dict(zip((candidate.term for candidate in candidates), theta, strict=True))
    enthalpies = [
        values[Term(c.term.parameter, "1")] / atoms_per_unit(c) * (c.term.factor == "T")
        for c in candidates
    ]
    return np.array(enthalpies) / _ENTROPY_FOLLOWS


def birge_ratio(chi2: float, freedom: int) -> float:
    """Return sqrt(chi2/freedom) where chance cannot explain chi2, and else 1.

    A system that the usual terms cannot follow is no usual one, so its priors widen by this.
    """
    is_chance = freedom < 1 or chi2 < freedom + _BEYOND_CHANCE * np.sqrt(2 * freedom)
    return 1.0 if is_chance else float(np.sqrt(chi2 / freedom))


def wide_optimum(
    fit: Fit, wide: FitProblem, theta: Array, is_chosen: Array, priors: Expectations, shared: Array
) -> Optimum:
    """Return the errors of all the terms of the `wide` problem, which has the result at theta.

    `shared` is one more standard deviation by which all priors may move together.
    """
    scales = wide.scales
    residuals = wide.residuals_with(fit.restraints.model_copy(update={"holds": (), "granted": ()}))
    off = priors.factors @ theta - priors.means
    sigmas = np.where(is_chosen, widened(priors.sigmas, off), priors.sigmas)
    expected = np.linalg.cholesky(np.diag(sigmas**2) + np.outer(shared, shared))
    whitening = np.linalg.inv(expected * birge_ratio(fit.chi2, fit.degrees_of_freedom))
    pull = whitening @ priors.factors * scales
    whole = np.vstack([residuals.information(theta) * scales, pull])
    _, singular, axes = np.linalg.svd(whole, full_matrices=False)
    changes = axes / singular[:, None]
    # A hold may keep the chosen terms off their optimum. The step that they would take alone is
    # therefore no bias.
    r, slopes = residuals.with_jacobian(theta)
    gradient = r @ np.nan_to_num(slopes) * scales + (whitening @ off) @ pull
    bias, of_chosen = changes.T @ (changes @ gradient), np.linalg.pinv(whole[:, is_chosen])
    bias[is_chosen] -= of_chosen @ (of_chosen.T @ gradient[is_chosen])
    _, spread, axes = np.linalg.svd(np.vstack([changes, bias]), full_matrices=False)
    return replace(fit.optimum, theta=theta, scales=scales, axes=axes, spread=spread)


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
