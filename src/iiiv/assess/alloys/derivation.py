"""Derives every term of the alloys afresh: fits where there are data, and estimates elsewhere.

An estimate follows the delta-lattice-parameter model (stringfellow1974), omega = K da^2 / a^4.5.
K is the mean of what the fitted systems give, and their scatter is its error.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.result import Fit
from iiiv.errors import ConvergenceError, counted
from iiiv.files import alloys, catalogue
from iiiv.files.alloys import Derived, DerivedTerm, Ternary
from iiiv.files.documents import flow
from iiiv.files.tdb.merge import merged
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.systems.opening import from_tdb

_BEST_KNOWN_NITRIDE = "ga-in-n"
_UNCORRELATED = 1e-6


def mismatch_factor(trio: Sequence[str]) -> float:
    """Return da² / a^4.5 of the two compounds of a ternary, with the lattice constants in Å."""
    first, second = (1e10 * alloys.lattice_constants(name)[0] for name in alloys.compounds(trio))
    return float((first - second) ** 2 / ((first + second) / 2) ** 4.5)


def fitted(trio: Sequence[str]) -> Fit:
    """Run a ternary's recipe on its binaries alone, so that no earlier result enters."""
    system = from_tdb(Tdb(merged(trio, {}), alloys.system_name(trio)), trio, binary=False)
    fit = solve(build_problem(system, recipe=alloys.own_recipe(trio)))
    if not fit.converged:
        raise ConvergenceError(f"The recipe of {fit.system} did not converge.")
    return fit


def _digits(value: float, count: int = 6) -> float:
    return float(f"{value:.{count}g}") + 0.0


def _from_fit(fit: Fit) -> Ternary:
    """Return the terms of a fit.

    If the data scatter beyond their errors, the errors grow to match.
    """
    widen = max(fit.chi2 / max(fit.degrees_of_freedom, 1), 1) ** 0.5
    widest = [u.prior[1] if u.prior else np.inf for u in fit.problem.unknowns]
    terms = [
        DerivedTerm(
            name=p.name,
            value=_digits(round(p.value, 6)),
            sigma=_digits(min(widen * (p.sigma or np.nan), prior), 4),
        )
        for p, prior in zip(fit.parameters, widest, strict=True)
    ]
    pairs = combinations(range(len(terms)), 2)
    points = sum(len(r.T) for r in fit.residuals)
    basis = f"Fitted to {counted(points, 'measured point')}, of "
    basis += ", ".join(dict.fromkeys(d.reference for d in fit.problem.datasets)) + "."
    if any("rests on a bound" in statement for statement in fit.undetermined):
        basis += " It is the least value that gives a gap there."
    if widen > 1.05:
        basis += f" Errors widened {widen:.1f} times for their scatter."
    return Ternary(
        evidence="assessed" if fit.system in alloys.inputs().assessed else "anchored",
        basis=basis,
        terms=tuple(terms),
        correlations=tuple(
            (i, j, round(r, 5))
            for i, j in pairs
            if abs(r := float(fit.correlation[i, j])) > _UNCORRELATED
        ),
    )


def _estimate(trio: Sequence[str], omega: float, relative: float, basis: str) -> Ternary:
    assumed = alloys.inputs().assumed
    if omega * relative < assumed.least_omega:
        basis += " The error is an assumed least one."
    sigma = max(omega * relative, assumed.least_omega)
    terms = [
        DerivedTerm(
            name=f"{alloys.omega_name(trio)}[1]", value=round(omega, -1), sigma=round(sigma, -1)
        )
    ]
    if "N" not in trio:
        terms.append(
            DerivedTerm(name=f"{alloys.liquid_name(trio)}[1]", value=0, sigma=assumed.liquid)
        )
    return Ternary(evidence="estimated", basis=basis, terms=tuple(terms))


def _calculated(name: str) -> list[float]:
    return [1000 * c.omega for c in alloys.inputs().calculated if c.system == name]


def derive(fits: Sequence[Fit] = ()) -> Derived:
    """Return the terms of all ternaries. `fits` are those of the recipes, if they have been run."""
    trios = list(alloys.ternaries(catalogue.alloy_elements("iii-v")))
    fits = fits or [fitted(trio) for trio in trios if alloys.recipe_path(trio).exists()]
    found = {fit.system: _from_fit(fit) for fit in fits}
    K = [fit.parameters[0].value / mismatch_factor(fit.elements) for fit in fits]
    mean, scatter = float(np.mean(K)), float(np.std(K, ddof=1) * np.sqrt(1 + 1 / len(K)))
    basis = f"From the lattice mismatch, with the constant and scatter of {len(K)} fitted systems."
    ternaries = {}
    for trio in trios:
        estimate = _estimate(trio, mean * mismatch_factor(trio), scatter / mean, basis)
        ternaries[alloys.system_name(trio)] = found.get(alloys.system_name(trio), estimate)
    known = _calculated(_BEST_KNOWN_NITRIDE)  # the others come from one paper, and show no scatter
    basis = "The mean of others' calculations, with the relative scatter of those on GaN-InN."
    for trio in alloys.ternaries(catalogue.alloy_elements("iii-n")):
        omega = float(np.mean(_calculated(alloys.system_name(trio))))
        relative = float(np.std(known, ddof=1) / np.mean(known))
        ternaries[alloys.system_name(trio)] = _estimate(trio, omega, relative, basis)
    return Derived(K=_digits(mean, 4), sigma_K=_digits(scatter, 4), ternaries=ternaries)


def derived_text(result: Derived) -> str:
    """Return the YAML that stores these terms."""
    lines = [
        "# Written by `python scripts/reoptimize.py --write`, in J/mol and K.",
        f"K: {flow(result.K)}",
        f"sigma_K: {flow(result.sigma_K)}",
        "ternaries:",
    ]
    for name, ternary in result.ternaries.items():
        keys = ternary.model_dump(exclude_defaults=True)
        terms = keys.pop("terms")
        lines += [f"  {name}:", *(f"    {key}: {flow(value)}" for key, value in keys.items())]
        lines += ["    terms:", *(f"      - {flow(term)}" for term in terms)]
    return "\n".join(lines) + "\n"
