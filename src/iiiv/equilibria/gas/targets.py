"""The feed that grows a given crystal.

The unknowns u are the logarithms of each element's share of its group in the feed. They are found
by Newton's method on the logarithms of the crystal's site fractions, with each step cut back until
it brings the crystal nearer. The atoms of each group, and all other gases, stay as they were.
"""

from dataclasses import replace

import numpy as np

from iiiv.equilibria.gas.chemistry import Options
from iiiv.equilibria.gas.feeds import Amounts, sources_of
from iiiv.equilibria.gas.runs import Conditions, Run, distance
from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.files.formulas import GROUP_III, GROUP_V
from iiiv.files.units import degrees
from iiiv.thermo.compiled import Array

_SETTLED = 1e-7  # in ln y
_NUDGE, _LONGEST_STEP = 1e-4, 3.0  # in u
_CUTS = np.array([1, 0.5, 0.2, 0.05, 0.01])  # the shares of a step that are tried
_LEAST_SHARE = 1e-6  # of its group, below which no panel can meter an element
_ITERATIONS = 40


class _FeedSearch:
    def __init__(
        self, feed: Amounts, T: float, P: float, target: dict[str, float], options: Options
    ):
        self.feed, self.T, self.P, self.options = feed, T, P, options
        self.target = {element.title(): y for element, y in target.items()}
        self.name = crystal_formula(target)
        self.sources = {element: sources_of(feed, [element]) for element in target}
        self.same_group = np.array(
            [[(a in GROUP_III) == (b in GROUP_III) for b in target] for a in target]
        )
        self._require_a_source_for_each()
        self.fed = np.array(
            [sum(feed[n] * k for n, k in gases.items()) for gases in self.sources.values()]
        )

    def _require_a_source_for_each(self) -> None:
        for element in (e for e, gases in self.sources.items() if not gases):
            raise InputError(
                f"No feed of these gases gives {self.name}: none brings {element.title()}."
            )
        for name in sources_of(self.feed, {*GROUP_III, *GROUP_V} - {*self.sources}):
            raise InputError(
                f"{name} brings an element that {self.name} lacks. Leave it out of the feed."
            )
        names = [name for gases in self.sources.values() for name in gases]
        for name in (name for name in names if names.count(name) > 1):
            raise InputError(
                f"{name} brings two elements of the crystal, so their ratio cannot be set."
            )

    def shares(self, u: Array) -> Array:
        """Return each element's share of its group in the feed."""
        amounts = np.exp(u - u.max())
        return np.asarray(np.maximum(amounts / (self.same_group @ amounts), _LEAST_SHARE))

    def feed_at(self, u: Array) -> Amounts:
        """Return the feed that has these shares, with the total of each group unchanged."""
        shares = self.shares(u)
        factors = shares / (self.same_group @ shares) * (self.same_group @ self.fed) / self.fed
        pairs = zip(self.sources.values(), factors.tolist(), strict=True)
        return self.feed | {
            name: self.feed[name] * factor for gases, factor in pairs for name in gases
        }

    def crystals(self, us: Array) -> list[dict[str, float] | None]:
        T, P = np.full(len(us), self.T), np.full(len(us), self.P)
        return Run(Conditions([self.feed_at(u) for u in us], T, P), self.options).solids

    def misses(self, us: Array) -> Array:
        """Return ln(y/target) for each u, less its mean in each group. It is infinite if nothing
        grows.
        """
        y = np.array([[(s or {}).get(e, np.nan) for e in self.target] for s in self.crystals(us)])
        logs = np.log(y / list(self.target.values()))
        centred = logs - logs @ self.same_group / self.same_group.sum(axis=0)
        return np.where(np.isnan(centred), np.inf, centred)

    def _best(self, us: Array) -> tuple[Array, Array]:
        misses = self.misses(us)
        best = np.linalg.norm(misses, axis=1).argmin()
        return np.log(self.shares(us[best])), misses[best]

    def solve(self) -> Amounts:
        """Return the feed that grows the target, by Newton's method in the logarithms of its
        shares.

        The start is the best of the target's own ratios, the given feed, and feeds that lean to or
        from each element. A step is shortened until it brings the crystal nearer.
        """
        count, wanted = len(self.fed), np.log(list(self.target.values()))
        leanings = 4 * np.vstack([np.eye(count), -np.eye(count)])
        u, miss = self._best(np.vstack([wanted, np.log(self.fed), wanted + leanings]))
        for _ in range(_ITERATIONS):
            if np.abs(miss).max() < _SETTLED:
                return self.feed_at(u)
            if np.isinf(miss).any():
                break
            slopes = (self.misses(u + _NUDGE * np.eye(count)) - miss).T / _NUDGE
            if not np.isfinite(slopes).all():
                break
            step = -np.linalg.pinv(slopes, 1e-5) @ miss
            step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
            moved, nearer = self._best(u + _CUTS[:, None] * step)
            if not np.linalg.norm(nearer) < (1 - 1e-4) * np.linalg.norm(miss):
                break
            u, miss = moved, nearer
        raise InputError(f"No feed gives {self.name} at {degrees(self.T)}: {self._why_not(u)}.")

    def _why_not(self, u: Array) -> str:
        (nearest,) = self.crystals(u[None])
        if nearest is None:
            is_unheld = "NH3" in self.feed and self.options.cracking is None
            hint = ", unless --cracking holds the NH3" if is_unheld else ""
            return f"no crystal grows from these totals at any ratio{hint}"
        lacking = max(self.target, key=lambda name: self.target[name] - nearest.get(name, 0))
        further = u + 0.05 * (np.array(list(self.target)) == lacking)
        (beyond,) = self.crystals(further[None])
        said = f"the nearest is {crystal_formula(nearest, digits=3)}"
        if beyond and distance(nearest, beyond) > 0.05:
            return f"{said}, from which the crystal jumps across a miscibility gap"
        return (
            f"{said}, since too little {lacking} enters the crystal, or none grows with more of "
            "it. "
            "Try another temperature, V/III ratio or carrier"
        )


def feed_for(
    target: dict[str, float], feed: Amounts, T: float, P: float, options: Options
) -> Amounts:
    """Return the feed, with the ratios within each group changed so that `target` grows.

    `target` has site fractions by element. T is in K, and P in Pa.
    """
    if all(len(site) == 1 for site in alloys.sublattices(target)):
        raise InputError(f"{crystal_formula(target)} is no alloy, so it has no ratio to find.")
    search = _FeedSearch(feed, T, P, target, options)
    try:
        return search.solve()
    except InputError as error:
        if not options.droplets:
            raise
        try:
            dry = _FeedSearch(feed, T, P, target, replace(options, droplets=False)).solve()
        except InputError:
            raise error from None
    factors = (
        f"{dry[n] / feed[n]:.3g} times the {n}"
        for n in feed
        if not np.isclose(dry[n], feed[n], atol=0)
    )
    raise InputError(
        f"With droplets, no feed gives {search.name} at {degrees(T)}. In the other limit, where no "
        f"metal condenses, {' and '.join(factors) or 'this feed'} gives it: add --no-droplets. "
        "Real layers lie between the two."
    )
