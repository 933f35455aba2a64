"""Turns the best draft into a recipe, so that a plain fit gives the same again."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.new.linear.planes import ABOVE, BELOW
from iiiv.assess.new.linear.sketch import GRANTED, Draft, Sketch
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.priors import Expectations
from iiiv.files.datasets.recipes import Free, Guard, Hold, Prior
from iiiv.thermo.compiled import Array

_WIDEST = 2.0  # sigma; a prior that the data leave further behind is widened until they do not
_OVERRULED = 3.0  # sigma; and from here on, that is said
_AT_HAND = 3.0  # sigma; a one-sided row that is further from bearing needs no hold
_BESIDE = np.array([0, -1, 1, -2, 2, -4, 4]) * 0.012  # in x; a solution is held there too
_CHORD = 0.02  # of the minor fraction; the half width of a chord that stands for a tangent


def _rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")


def free_terms(model: NewModel, start: Mapping[Term, float]) -> tuple[Free, ...]:
    """Return the entries of a recipe that free these terms, and start them at these values."""
    by_parameter: dict[str, dict[str, float]] = {}
    for term, value in start.items():
        by_parameter.setdefault(model.holder(term.parameter), {})[term.factor] = value
    return tuple(Free(parameter=name, terms=(*at,), start=at) for name, at in by_parameter.items())


def widened(sigma: Array, off: Array) -> Array:
    """Return the sigma of priors from whose means the data have led so far `off`."""
    return np.asarray(np.maximum(sigma, np.abs(off) / _WIDEST))


def priors_of_terms(
    expected: Expectations, theta: Array, free: Array, names: Sequence[str]
) -> tuple[list[Prior], list[str]]:
    """Return the prior of each free term, and a sentence for each that the data overrule."""
    priors, overruled = [], []
    for k in np.flatnonzero(free).tolist():
        factors, about = expected.factors[k], expected.about[k]
        miss = factors @ theta - expected.means[k]
        off = abs(miss) / expected.sigmas[k]
        prior = Prior(
            about=about,
            terms={
                names[j]: _rounded(factors[j])
                for j in (k, *np.flatnonzero(free * factors).tolist())
            },
            mean=_rounded(expected.means[k] - factors[~free] @ theta[~free]),
            sigma=_rounded(float(widened(expected.sigmas[k], miss)), 3),
        )
        priors.append(prior)
        if off > _OVERRULED:
            overruled.append(f"{about} lies {off:.1f} σ from its prior, which was widened")
    return priors, overruled


def _in_place_of(rival: str, phases: Sequence[str]) -> str:
    return f"{rival} in place of {' + '.join(sorted(phases))}"


def _by_the_lever(
    state: tuple[str, float], ends: Sequence[tuple[str, float]], moles: float
) -> list[tuple[str, float, float]]:
    """Return the reaction that makes so many moles of a state, a phase and its x, of two others."""
    (name, x), (left, x_left), (right, x_right) = ((n, round(at, 9)) for n, at in (state, *ends))
    share = (x - x_left) / max(x_right - x_left, 1e-9)
    amounts = (name, x, 1.0), (left, x_left, share - 1), (right, x_right, -share)
    return [(phase, at, round(moles * amount, 10)) for phase, at, amount in amounts]


def _reactions(sketch: Sketch, draft: Draft) -> Iterator[tuple[int, float, Hold]]:
    """Yield the claim, the residual and the hold of each row that is no measurement itself."""
    planes, heights = sketch.planes, draft.rows.heights
    names, x = (
        [planes.phases[k].name for k in planes.states.owner.tolist()],
        planes.states.x.tolist(),
    )
    for row, state, side, r in zip(
        heights.claim, heights.state, heights.side, draft.rows.r, strict=False
    ):
        claim, name = planes.claims[row], names[state]
        if claim.kind == "heating":
            melt, half = planes.phases[claim.phase].name, _CHORD * min(claim.x, 1 - claim.x)
            ends = [(melt, claim.x - half), (melt, claim.x + half)]
            what = f"{'a gap in ' * (name == melt)}{name} above the liquidus"
        elif claim.kind == "cooling" or (claim.kind == "reaction" and side == ABOVE):
            ends = [(names[end], x[end]) for end in heights.ends[row]]
            partners = [planes.phases[k].name for k in claim.partners]
            what = (
                _in_place_of(name, partners)
                if partners
                else f"the decomposition of {name} on cooling"
            )
        else:
            continue
        rival = planes.phases[int(planes.states.owner[state])]
        places = x[state] + _BESIDE * (claim.kind == "reaction")
        for at in dict.fromkeys(places.clip(*rival.x_range).tolist()):
            states = _by_the_lever((name, at), ends, -1 if side == BELOW else 1)
            keys = {"T": round(claim.T, 2), "sigma": GRANTED[claim.kind], "what": what}
            yield row, r, Hold.model_validate({"elements": rival.elements, "states": states} | keys)


def holds_of_draft(sketch: Sketch, draft: Draft) -> tuple[list[Hold], list[str]]:
    """Return the holds that keep a fit to what the draft takes for granted.

    The second result has a sentence for each such thing that the data overrule.
    """
    holds, overruled = [], []
    for row, r, hold in _reactions(sketch, draft):
        kind = sketch.planes.kind[row]
        if sketch.overruled[row]:
            overruled += [f"the data call for {hold.what}"] if kind == "cooling" else []
        elif kind == "cooling" or (r < _AT_HAND and (kind == "heating" or r > -_AT_HAND)):
            holds.append(hold)
    return holds, list(dict.fromkeys(overruled))


def guards_of(holds: Sequence[Hold], residuals: Residuals) -> list[Guard]:
    """Return a guard for each solution that is held out of a measured reaction.

    A hold bars one composition only, and a solution could form at another.
    """
    held = {hold.what for hold in holds}
    guards = (
        Guard(phases=block.phase_names, rival=rival.name)
        for block in residuals.blocks
        for rival in block.rivals()
        if rival.fixes_potentials and _in_place_of(rival.name, block.phase_names) in held
    )
    return list(dict.fromkeys(guards))
