"""The minima that a search finds, and how two of them are compared.

The lower chi2 is not always the better model, since a row does not see a phase that it does not
list. So a minimum is also charged for what is wrong with its stable diagram.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.least_squares import Objective, Optimum
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.thermo.compiled import Array

_CHARGE_OF_A_FAR_POINT, _CHARGE_OF_AN_UNSHOWN_FIELD = 4.0, 25.0  # in chi2
_CLEARLY_BETTER = 1.0  # in the score; of two minima as good, the earlier one is kept
_AS_GOOD, _AS_GOOD_SHARE = 6.0, 0.03  # in the score: absolute and relative


@dataclass(eq=False)
class Minimum:
    """The end z of a descent, which is theta in units of the scales.

    `failure` says why the descent stopped, if it did not converge. `unshown` names what is stable
    there although nothing shows it.
    """

    objective: Objective
    z: Array
    failure: str = ""
    unshown: tuple[str, ...] = ()

    @property
    def restraints(self) -> Restraints:
        """The guards and holds under which it was found."""
        return self.objective.residuals.restraints

    @cached_property
    def look(self) -> Look:
        """Its stable diagrams, and the distances of the data from them."""
        return Look(self.objective.residuals, self.z * self.objective.scales)

    @cached_property
    def chi2(self) -> float:
        """Its chi2, of the data and the priors."""
        return self.objective.chi2(self.z)

    @cached_property
    def score(self) -> float:
        """Its chi2, with a charge for each fault of its diagram."""
        far = sum(point.is_far for point in self.look.points)
        charges = _CHARGE_OF_A_FAR_POINT * far + _CHARGE_OF_AN_UNSHOWN_FIELD * len(self.unshown)
        return self.chi2 + charges

    @property
    def is_sound(self) -> bool:
        """Whether it converged to a diagram that calls for no further start."""
        return self.look.fits_its_points and not (self.failure or self.unshown)

    def name_the_unshown(self, file: Look) -> None:
        """Note what is stable in it that neither the data nor the model in the `file` show."""
        self.unshown = tuple(dict.fromkeys(hold.what for hold in self.look.wanted_holds(file)))


def best_of(minima: Sequence[Minimum]) -> Minimum:
    """Return the one with the lowest score, of those that converged if any did."""
    best, *others = [minimum for minimum in minima if not minimum.failure] or minima
    for other in others:
        if other.score < best.score - _CLEARLY_BETTER:
            best = other
    return best


def about_as_good(minima: Sequence[Minimum], best: Minimum) -> list[Minimum]:
    """Return the other minima between which and the best the data hardly decide."""
    others = [minimum for minimum in minima if minimum is not best and not minimum.failure]
    return [m for m in others if m.score < best.score * (1 + _AS_GOOD_SHARE) + _AS_GOOD]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a search found.

    `residuals` are those that were minimised. `look` has ours, even if those were ESPEI's. `rivals`
    are the other minima that fit about as well.
    """

    optimum: Optimum
    residuals: Residuals
    chi2_start: float
    look: Look
    look_at_start: Look
    look_at_file: Look
    unshown: tuple[str, ...]
    rivals: list[Minimum]
    is_cut_short: bool = False  # whether further starts were left out for their cost
