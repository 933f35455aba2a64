"""What a recipe expects of the free terms before any data: normal priors on them and their sums."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.errors import InputError, suggestion
from iiiv.files.datasets.recipes import Prior
from iiiv.files.tdb.edit import Unknown
from iiiv.files.tdb.statements import Designator
from iiiv.files.tdb.terms import canonical
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

# The assumed spread of a and b in a ternary interaction, in J and J/K for a mole of their sites.
TERNARY_TERM = {"1": 60_000.0, "T": 40.0}


@dataclass(frozen=True, eq=False)
class Priors:
    """The residuals `matrix` theta - `means`, in standard deviations. `about` describes each."""

    matrix: Array
    means: Array
    about: tuple[str, ...]

    def __call__(self, theta: Array) -> Array:
        return np.asarray(self.matrix @ theta - self.means)


def _as_fitted(name: str) -> str:
    """Return the name that a fit gives to a term, however a recipe spells it."""
    parameter, bracket, term = name.upper().replace(" ", "").removesuffix("]").partition("[")
    designator = Designator.parse(parameter)
    return (designator.key if designator else parameter) + (
        f"[{canonical(term)}]" if bracket else ""
    )


def of_ternary_terms(
    system: System, unknowns: Sequence[Unknown], stated: Sequence[Prior]
) -> Iterator[Prior]:
    """Yield a wide prior, around its value in the file, for each ternary a + bT that has none."""
    named = {_as_fitted(name) for prior in stated for name in prior.terms}
    for unknown in (u for u in unknowns if not (u.prior or u.name in named)):
        parameter, _, factor = unknown.name.removesuffix("]").partition("[")
        designator = Designator.parse(parameter)
        if not (designator and designator.is_energy and factor in TERNARY_TERM):
            continue
        ratios = system.database.phases[designator.phase].sublattices
        for site, ratio in zip(designator.sublattices, ratios, strict=False):
            if len(site) == 3:
                terms, sigma = {unknown.name: 1.0}, ratio * TERNARY_TERM[factor]
                yield Prior(about=unknown.name, terms=terms, mean=unknown.original, sigma=sigma)


def priors_of(unknowns: Sequence[Unknown], on_sums: Sequence[Prior] = ()) -> Priors:
    """Return the priors of single terms, followed by those on sums of terms."""
    names = [unknown.name for unknown in unknowns]
    single = [
        Prior(about=u.name, terms={u.name: 1}, mean=u.prior[0], sigma=u.prior[1])
        for u in unknowns
        if u.prior
    ]
    priors = [*single, *on_sums]
    matrix = np.zeros((len(priors), len(names)))
    for k, prior in enumerate(priors):
        for given, factor in prior.terms.items():
            if (name := given if given in names else _as_fitted(given)) not in names:
                raise InputError(
                    f"The recipe has a prior on {given}, but does not free it. Free it, or take it "
                    f"out of `priors`. {suggestion(name, names)}."
                )
            matrix[k, names.index(name)] += factor / prior.sigma
    means = np.array([prior.mean / prior.sigma for prior in priors])
    about = tuple(prior.about or " + ".join(prior.terms) for prior in priors)
    return Priors(matrix, means, about)
