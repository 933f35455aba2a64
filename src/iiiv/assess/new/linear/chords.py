"""Chooses the states of a claim whose plane is a chord, because no measured tangent gives it.

Two states set the chord. The third is the subject: the state that the claim is about, whose height
above the chord becomes its row. G has the energy of every state at the claim's temperature.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.assess.fitting.kinds.states import ENERGY_OF_NO_STATE, PhaseStates
from iiiv.assess.new.linear.claims import Claim
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound

SAME_X = 1e-6

Chord = tuple[int, int, int]  # the left end, the right end and the subject


class Chords:
    """The chords among the `states` of some `phases`."""

    def __init__(self, phases: Sequence[BinaryPhase], states: PhaseStates) -> None:
        self._phases, self._states = phases, states
        self._is_fixed = np.array([isinstance(phase, Compound) for phase in phases])[states.owner]

    def of_reaction(self, claim: Claim, G: Array, as_listed: bool) -> Chord:
        """Return the chord between the outer phases of a named reaction, under the middle one.

        With `as_listed`, the phases are taken to be listed in order of composition.
        """
        own = self._in_listed_order(G, claim.partners) if as_listed else G
        left, middle, right = self._states.reaction_of(own, claim.partners, G)
        return left, right, middle

    def of_arrest(self, claim: Claim, G: Array, S: Array) -> Chord:
        """Return the same for the alloy's nearest reaction. S has the entropy of each state."""
        left, middle, right = self._states.reaction_in(G, S, claim.x)
        return left, right, middle

    def under_a_phase(self, claim: Claim, G: Array) -> Chord:
        """Return the chord that all other phases make at the claim's x, and its phase's state.

        That phase is the melt of a solidus, or a compound on cooling. Any form of a fixed compound
        will do, and a compound with a range is taken where it is most stable.
        """
        states, x = self._states, claim.x
        is_own = states.owner == claim.phase
        if np.isnan(x):
            x = self._deepest(G, is_own)
        elif claim.kind == "cooling":
            is_own = self._is_fixed & (np.abs(states.x - x) < SAME_X)
        left, right = states.chord_at(np.where(is_own, ENERGY_OF_NO_STATE, G), x)
        (heights,) = states.heights(G, np.array([left]), np.array([right]))
        return left, right, int(np.where(is_own, heights, np.inf).argmin())

    def _deepest(self, G: Array, is_own: Array) -> float:
        """Return the composition at which some states lie lowest against the hull of the others."""
        x, corners = self._states.x, self._states.hull(np.where(is_own, ENERGY_OF_NO_STATE, G))
        depths = G[is_own] - np.interp(x[is_own], x[corners], G[corners])
        return float(x[is_own][depths.argmin()])

    def _in_listed_order(self, G: Array, partners: Sequence[int]) -> Array:
        """Return G without the states that would put a phase on the wrong side of a compound."""
        states, listed = self._states, (self._phases[k] for k in partners)
        fixed = {place: p.x for place, p in enumerate(listed) if isinstance(p, Compound)}
        if sorted(fixed.values()) != list(
            fixed.values()
        ):  # the list runs the other way, or in none
            return self._in_listed_order(G, partners[::-1]) if len(fixed) == 2 else G
        is_allowed = ~np.isin(states.owner, partners)
        for place, phase in enumerate(partners):
            low = max((x for other, x in fixed.items() if other < place), default=0)
            high = min((x for other, x in fixed.items() if other > place), default=1)
            is_own = states.owner == phase
            in_place = is_own & (low <= states.x) & (states.x <= high)
            is_allowed |= in_place if in_place.any() else is_own
        return np.where(is_allowed, G, ENERGY_OF_NO_STATE)
