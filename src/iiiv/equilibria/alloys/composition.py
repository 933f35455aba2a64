"""The site fractions of an alloy, of which a substrate and a band gap may each fix one."""

from typing import Any

import numpy as np

from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.alloy_formulas import Fractions, crystal_formula, crystal_fractions
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.band_gap import EV_METRES, band_gap, gap_in_ev
from iiiv.thermo.crystals.lattice import Substrate
from iiiv.thermo.numerics import rising_root

_EDGE = 1e-9  # a fraction this far outside 0 to 1 is only rounding
_SCAN = np.linspace(0, 1, 4001)  # the shares at which a band gap is looked for
_NEARLY_THAT_GAP = 1e-3  # eV; a gap is typed with few digits, and may be meant for an end


def _open(y: Fractions) -> list[list[str]]:
    """Return the elements of each sublattice whose fractions are open, if any are."""
    sites = ([e for e in site if np.isnan(y[e]).any()] for site in alloys.sublattices(y))
    return [site for site in sites if site]


def _filled(y: Fractions, *shares: Array) -> Fractions:
    """Fill the open fractions. Each share is that of an element against the open ones before it."""
    filled, left = dict(y), list(shares)
    for site in _open(y):
        whole = next(members for members in alloys.sublattices(y) if site[0] in members)
        rest = 1 - np.nansum([y[element] for element in whole], axis=0)
        of_site, left = left[: len(site) - 1], left[len(site) - 1 :]
        for element, share in zip(site[:0:-1], of_site[::-1], strict=True):
            filled[element], rest = share * rest, (1 - share) * rest
        filled[site[0]] = rest
    return dict(zip(filled, np.broadcast_arrays(*filled.values()), strict=True))


def _matching_share(y: Fractions, substrate: Substrate, *earlier: Array) -> Array:
    """Return the last share at which the lattice matches. It may lie outside 0 to 1."""
    ends = [substrate.mismatch(_filled(y, *earlier, np.full(1, share))) for share in (0.0, 1.0)]
    with np.errstate(all="ignore"):
        return np.asarray(ends[0] / (ends[0] - ends[1]))


def _matched(y: Fractions, substrate: Substrate, label: str) -> Fractions:
    share = _matching_share(y, substrate)
    found = _filled(y, np.nan_to_num(share).clip(0, 1))
    if (impossible := ~(np.abs(share - 0.5) < 0.5 + _EDGE)).any():
        miss = 100 * substrate.mismatch(found)[impossible][0]
        raise InputError(f"No {label} matches {substrate.name}: the nearest is {miss:+.2f} % off.")
    if all((np.minimum(column, 1 - column) < _EDGE).all() for column in found.values()):
        raise InputError(
            f"The only {label} that matches {substrate.name} is that compound itself. Give the "
            "fraction that you want, as in Al0.3Ga0.7As, or give --band-gap."
        )
    return found


def _with_gap(y: Fractions, gap: float, match: Substrate | None, label: str) -> Fractions:
    """Find the crystal with this gap in eV, along the line on which it matches, if one is given."""

    def crystal(share: Array) -> Fractions:
        if match is None:
            return _filled(y, share)
        second = _matching_share(y, match, share)
        return _filled(
            y, share, np.where(np.abs(second - 0.5) < 0.5 + _EDGE, second.clip(0, 1), np.nan)
        )

    where = f"{label} on {match.name}" if match else label
    excess = band_gap(crystal(_SCAN))[0] - gap
    if np.isnan(excess).all():
        raise InputError(f"No {label} matches {match and match.name}.")
    (crossings,) = np.nonzero(excess[:-1] * excess[1:] <= 0)
    if not crossings.size and np.nanmin(np.abs(excess)) < _NEARLY_THAT_GAP:
        return crystal(_SCAN[[np.nanargmin(np.abs(excess))]])
    if not crossings.size:
        low, high = np.nanmin(excess) + gap, np.nanmax(excess) + gap
        raise InputError(
            f"{where} cannot have a gap of {gap:.3f} eV ({1e6 * EV_METRES / gap:.3f} µm). It has "
            f"{low:.3f} to {high:.3f} eV, which is {1e6 * EV_METRES / high:.3f} to "
            + (f"{1e6 * EV_METRES / low:.3f} µm." if low > 0 else "any longer wavelength.")
        )
    crossings = crossings[np.diff(crossings, prepend=-2) > 1]
    sign = np.sign(excess[crossings + 1] - excess[crossings])

    def beyond(share: Array) -> tuple[Array, None]:
        return sign * (band_gap(crystal(share))[0] - gap), None

    found = crystal(rising_root(beyond, _SCAN[crossings], _SCAN[crossings + 1], 1e-12, "The gap"))
    if len(crossings) > 1:
        both = (
            crystal_formula({e: column[i] for e, column in found.items()})
            for i in range(len(crossings))
        )
        raise InputError(f"{where} has that gap as {' and as '.join(both)}. Name the one you mean.")
    return found


def determined(alloy: Any, substrate: Substrate | None, gap: Any = None) -> Fractions:
    """Return the site fractions of an alloy, by element.

    A band gap fixes one open fraction. A substrate fixes one that is still open, by a match of the
    lattices at 300 K.
    """
    y, label = crystal_fractions(alloy), alloy if isinstance(alloy, str) else "alloy"
    if substrate:
        substrate.require_structure_of(y)
    freedom = sum(len(site) - 1 for site in _open(y))
    if gap is not None and not freedom:
        raise InputError(
            f"All the fractions of the {label} are given, so a band gap has none to fix."
        )
    if freedom > (substrate is not None) + (gap is not None):
        names = ", ".join(element.title() for site in _open(y) for element in site)
        how = (
            "--on or --band-gap"
            if freedom == 1
            else "more of them; --on and --band-gap each fix one"
        )
        raise InputError(f"{label} leaves the fractions of {names} open. Give them, or {how}.")
    if gap is not None:
        if len(next(iter(y.values()))) > 1:
            raise InputError("A band gap fixes one alloy at a time, not a list or an array.")
        return _with_gap(y, gap_in_ev(gap), substrate if freedom == 2 else None, label)
    return _matched(y, substrate, label) if substrate and freedom else y
