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
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.candidates import Candidate
from iiiv.assess.new.model import Term
from iiiv.assess.new.priors import Expectations, atoms_per_unit
from iiiv.assess.new.recipe import widened
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array

_NOTE = (
    "The standard errors allow for the terms that were left out, heat capacities among them. A "
    "refit of the recipe takes the terms as given, so its errors are smaller."
)
# The priors take S = H/T. That 1/T is assumed to differ between systems by one over this, in K.
_ENTROPY_FOLLOWS = 3500.0
_UNDETERMINED = 2000.0  # J per mole of atoms; a calorimeter does better than this standard error


def _with_errors(optimum: Optimum, theta: Array, scales: Array, changes: Array) -> Optimum:
    """Return an optimum at theta whose covariance is that of some independent `changes`."""
    _, spread, axes = np.linalg.svd(changes / scales, full_matrices=False)
    return replace(optimum, theta=theta, scales=scales, axes=axes, spread=spread)


def shared_doubt(candidates: Sequence[Candidate], theta: Array) -> Array:
    """Return how the prior of each entropy moves, if all follow their enthalpies more steeply."""
    values = dict(zip((candidate.term for candidate in candidates), theta, strict=True))
    enthalpies = [
        values[Term(c.term.parameter, "1")] / atoms_per_unit(c) * (c.term.factor == "T")
        for c in candidates
    ]
    return np.array(enthalpies) / _ENTROPY_FOLLOWS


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
    whitening = np.linalg.inv(np.linalg.cholesky(np.diag(sigmas**2) + np.outer(shared, shared)))
    pull = whitening @ priors.factors * scales
    _, singular, axes = np.linalg.svd(
        np.vstack([residuals.information(theta) * scales, pull]), full_matrices=False
    )
    changes = axes / singular[:, None]
    # The chosen terms are at their optimum, or rest against a hold. Only the others would move.
    r, slopes = residuals.with_jacobian(theta)
    gradient = (r @ np.nan_to_num(slopes) * scales + (whitening @ off) @ pull) * ~is_chosen
    bias = changes.T @ (changes @ gradient)
    return _with_errors(fit.optimum, theta, scales, np.vstack([changes, bias]) * scales)


def with_errors_of(fit: Fit, changes: Array) -> Fit:
    """Return a fit whose terms have the covariance of some independent `changes`."""
    optimum = _with_errors(fit.optimum, fit.optimum.theta, fit.optimum.scales, changes)
    pairs = zip(fit.parameters, optimum.sigma, strict=True)
    parameters = tuple(replace(parameter, sigma=sigma) for parameter, sigma in pairs)
    return replace(
        fit, parameters=parameters, covariance=optimum.covariance, notes=(*fit.notes, _NOTE)
    )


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
