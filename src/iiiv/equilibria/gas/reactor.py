"""What grows from a reactor's feed, in the limit of equilibrium."""

from itertools import product
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.composition import determined
from iiiv.equilibria.gas.chemistry import Options
from iiiv.equilibria.gas.feeds import Feed, read_feeds
from iiiv.equilibria.gas.runs import Conditions, Run
from iiiv.equilibria.gas.states import ReactorState, states_of
from iiiv.equilibria.gas.targets import feed_for
from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.units import ATM, Quantity, Temperatures
from iiiv.records import tabular
from iiiv.thermo.crystals.lattice import substrate_of
from iiiv.thermo.systems.opening import SystemLike
from iiiv.thermo.systems.system import Names, split_names

_MOST_POINTS, _MOST_TARGETS = 20_000, 200


def _neighbours(shape: tuple[int, ...]) -> list[tuple[int, int]]:
    """Return the pairs of points that follow each other along the last axis that has several."""
    axis = max((i for i, size in enumerate(shape) if size > 1), default=0)
    places = np.moveaxis(np.arange(np.prod(shape)).reshape(shape), axis, -1)
    return list(
        zip(places[..., :-1].ravel().tolist(), places[..., 1:].ravel().tolist(), strict=True)
    )


def _site_fractions(target: Any, options: Options) -> dict[str, float]:
    fractions = determined(target, options.substrate)
    if any(len(column) > 1 for column in fractions.values()):
        raise InputError("A feed is found for one crystal at a time.")
    return {element: float(column[0]) for element, column in fractions.items() if column[0]}


@tabular
def equilibrate(
    feed: Feed,
    T: Temperatures,
    pressure: Temperatures = ATM,
    *,
    cracking: Quantity | None = None,
    on: str | None = None,
    target: Any = None,
    include: Names = (),
    only: Names = (),
    source: Names = (),
    vary: str | None = None,
    tdb: SystemLike | None = None,
    droplets: bool = True,
) -> list[ReactorState]:
    """Return the equilibrium of a reactor's feed: the crystal, any droplets, and the gas.

    Parameters
    ----------
    feed
        Moles, as in "TMG:1e-4, AsH3:1e-3, H2:1"; or flows, as in "TMG:20umol/min, AsH3:100sccm,
        H2:10slm"; or a mapping of the same, whose amounts may be arrays.
    T, pressure
        One or several of each: in K and Pa, or as "600:700:25C" and "100mbar,1atm".
    cracking
        Holds the fraction of NH3 and of PH3 that has decomposed, as 0.05 or "5%". The rest of the
        NH3 can still form nitrides and adducts. The rest of the PH3 is inert.
    on
        A substrate, as in `alloy`. The crystal is then a coherent layer on it.
    target
        An alloy to grow. The ratios within each group of the feed are changed to give it, and each
        group keeps its total. The `feed` of the result is the changed one.
    include, only
        Takes in species that are otherwise left out; allows only the feed and those named.
    source
        Where two databases have a species, the one to prefer: "przhevalskii1998", "tdb" or "nasa";
        or a choice for one species, as in "GaCl2=nasa".
    vary
        A series of feeds, as in "TMI=1e-6:9e-6:1e-6".
    tdb
        Your own database, or a fit, for the crystal and its melt.
    droplets
        If False, no metal condenses. Real layers lie between that limit and the one with droplets.

    Returns
    -------
    list of ReactorState
        One for each feed, within that for each pressure, and within that for each T.

    Examples
    --------
    >>> flows = "TMGa:10umol/min, TMIn:10umol/min, AsH3:100sccm, H2:10slm"
    >>> (state,) = iiiv.equilibrate(flows, "650C", on="InP", target="GaInAs")
    >>> round(state.solid["Ga"], 3), round(state.V_III)
    (0.466, 223)
    """
    axes: tuple[list[Any], ...] = (
        read_feeds(feed, vary),
        units.pressures(pressure),
        units.temperatures(T),
    )
    shape, most = tuple(map(len, axes)), _MOST_POINTS if target is None else _MOST_TARGETS
    if np.prod(shape) > most:
        raise InputError(f"That makes more than {most} equilibria. Take them in parts.")
    options = Options(
        None if cracking is None else units.share(cracking),
        *(split_names(include), split_names(only), split_names(source)),
        tdb=tdb,
        substrate=None if on is None else substrate_of(on),
        droplets=droplets,
    )
    feeds, P, kelvin = zip(*product(*axes), strict=True)
    if target is not None:
        crystal = _site_fractions(target, options)
        feeds = tuple(feed_for(crystal, *at, options) for at in zip(feeds, kelvin, P, strict=True))
    every, found = Conditions(feeds, np.array(kelvin), np.array(P)), dict[int, ReactorState]()
    for names in dict.fromkeys(map(tuple, feeds)):  # a species that is absent makes another problem
        places = {
            row: i for i, row in enumerate(r for r, f in enumerate(feeds) if tuple(f) == names)
        }
        pairs = [
            (places[a], places[b]) for a, b in _neighbours(shape) if a in places and b in places
        ]
        states = states_of(Run(every.take(list(places)), options), pairs)
        found |= dict(zip(places, states, strict=True))
    return [found[row] for row in sorted(found)]
