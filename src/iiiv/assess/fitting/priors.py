"""What a recipe expects of the free terms before any data: normal priors on them and their sums."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.errors import InputError, suggestion
from iiiv.files.datasets.recipes import Prior
from iiiv.files.tdb.edit import Unknown
from iiiv.files.tdb.statements import Designator
from iiiv.files.tdb.terms import canonical
from iiiv.thermo.compiled import Array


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
