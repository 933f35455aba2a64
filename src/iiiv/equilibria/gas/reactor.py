"""What grows from a reactor's feed, in the limit of equilibrium."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.crystal import Stability, stability
from iiiv.equilibria.gas.chemistry import Chemistry, Options, compounds_of, cracked
from iiiv.equilibria.gas.deposition import Deposition, Outcome
from iiiv.equilibria.gas.feeds import Amounts, Feed, atoms_of, read_feeds
from iiiv.equilibria.gas.phases import Modelled
from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.files.alloys import Evidence
from iiiv.files.catalogue import ALLOY_ELEMENTS
from iiiv.files.formulas import GROUP_III
from iiiv.files.units import ATM, Quantity, Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.sources import SystemLike
from iiiv.thermo.substances.species import warn_of_ranges
from iiiv.thermo.system import Names, split_names

_NOTICEABLE = 1e-3  # of an element; a doubtful species that holds more earns a warning
_TWO_LIQUIDS = 1e-5  # RT; by which another melt must lie below the droplets
_MOST_POINTS = 20_000


@dataclass(frozen=True, repr=False)
class ReactorState(Tabular):
    """Equilibrium at T (K) and P (Pa), with no kinetics. Amounts are in the feed's moles.

    `solid` has the site fractions of the one crystal that grows, and `sigma` their standard errors;
    both are None if none does. In `condensed` an alloy counts as its binary compounds, and droplets
    as their liquid elements. `deposited` is the share of each element that is in the crystal.

    `driving_force` is -ΔG in J/mol of depositing each compound from the gas (and any droplets)
    before any crystal has formed: positive means growth. `solid_driving_force` is that of `solid`.
    `left_out` names the species that took no part, and `sources` the database of each species that
    more than one has.
    """

    T: float
    P: float
    gas: dict[str, float]  # mole fractions
    gas_moles: float
    condensed: dict[str, float]
    driving_force: dict[str, float]
    left_out: tuple[str, ...]
    solid: dict[str, float] | None = None
    sigma: dict[str, float] | None = None
    solid_driving_force: float | None = None
    deposited: dict[str, float] | None = None
    droplets: bool = False
    stability: Stability | None = None
    evidence: Evidence | None = None
    remark: str = ""
    feed: dict[str, float] | None = None
    sources: tuple[str, ...] = ()

    def __repr__(self) -> str:
        grown = crystal_formula(self.solid) if self.solid else "no crystal"
        return f"<ReactorState at {self.T:g} K: {'; '.join(filter(None, [grown, self.remark]))}>"


def _site_fractions(crystal: Modelled, own: Array) -> Array:
    """From the phase's own order to that of its elements."""
    return np.asarray(own @ (crystal.own_atoms > 0))


def _condensed(reactor: Deposition, after: Outcome) -> dict[str, Array]:
    moles = {species.name: after.amount[phase] for phase, species in reactor.pure.items()}
    for phase in (*reactor.others, *reactor.crystals):
        y = np.exp(after.log_y[phase])
        atoms = dict(zip(phase.phase.elements, (y @ phase.own_atoms).T, strict=True))
        parts = {f"{e.title()}({'l' if phase.phase.is_liquid else 's'})": atoms[e] for e in atoms}
        if phase in reactor.crystals:
            pairs, corners = sum(atoms.values()) / 2, compounds_of(phase.phase.elements)
            parts = {name: atoms[a] * atoms[b] / pairs for name, (a, b) in corners.items()}
        for name, part in parts.items():
            moles[name] = moles.get(name, 0) + after.amount[phase] * part
    return moles


def _crystals(reactor: Deposition, before: Outcome, after: Outcome) -> list[dict[str, Any]]:
    """The fields that describe the crystal. Of two, it is the one that there is more of."""
    evidence = next((model.evidence for model in reactor.crystals.values()), None)
    fields: list[dict[str, Any]] = [{"evidence": evidence} for _ in reactor.T]
    most = np.max([0 * reactor.T, *(after.amount[c] for c in reactor.crystals)], axis=0)
    for crystal, model in reactor.crystals.items():
        (rows,) = np.nonzero((after.amount[crystal] == most) & (most > 0))
        if not rows.size:
            continue
        own = np.exp(after.log_y[crystal])
        y, force = _site_fractions(crystal, own), reactor.driving_force(crystal, own, before)
        solids, sigmas = model.table(y), None
        if model.axes is not None:
            sigmas = model.table(_site_fractions(crystal, reactor.errors(crystal, model, after)))
        for row, state in zip(rows, stability(model, reactor.T[rows], y[rows]), strict=True):
            fields[row] = {
                "solid": solids[row],
                "sigma": sigmas and sigmas[row],
                "solid_driving_force": float(force[row]),
                "stability": state,
                "evidence": model.evidence,
            }
    return fields


def _deposited(reactor: Deposition, after: Outcome, feeds: Sequence[Amounts]) -> dict[str, Array]:
    shares: dict[str, Array] = {}
    for crystal in reactor.crystals:
        held = after.amount[crystal][:, None] * np.exp(after.log_y[crystal]) @ crystal.own_atoms
        for element, moles in zip(crystal.phase.elements, held.T, strict=True):
            per_mole = {name: atoms_of(name).get(element, 0) for name in feeds[0]}
            fed = [sum(per_mole[name] * n for name, n in feed.items()) for feed in feeds]
            shares[element.title()] = shares.get(element.title(), 0) + moles / fed
    return {name: share.clip(0, 1) for name, share in shares.items()}


def _remarks(reactor: Deposition, after: Outcome) -> Iterator[tuple[Array, str]]:
    """Where each holds."""
    for phase in reactor.others:
        (rows,) = np.nonzero(after.amount[phase])
        y = np.exp(after.log_y[phase][rows])
        main = np.array(phase.phase.elements)[(y @ phase.own_atoms).argmax(axis=1)]
        for element in np.unique(main):
            what = "droplets of {} form" if phase.phase.is_liquid else "solid {} forms"
            yield rows[main == element], what.format(element.title())
        if rows.size and phase.phase.is_liquid:
            unmixes = phase.lowest(rows, after.mu[rows])[0] < -_TWO_LIQUIDS
            yield rows[unmixes], "the droplets are taken as one liquid, but would split into two"
    both = np.sum([0 * reactor.T, *(after.amount[c] > 0 for c in reactor.crystals)], axis=0) > 1
    yield np.flatnonzero(both), "a nitride and another crystal both form; `solid` is the larger"


def _warn(chemistry: Chemistry, T: Array, moles: dict[str, Array]) -> None:
    species = chemistry.library.species
    atoms = [[species[name].atoms.get(e, 0) for e in chemistry.elements] for name in moles]
    held = np.array(list(moles.values()))[:, :, None] * np.array(atoms)[:, None]
    noticeable = (held > _NOTICEABLE * held.sum(axis=0)).any(axis=2)
    used = {species[n]: T[at].tolist() for n, at in zip(moles, noticeable, strict=True) if at.any()}
    for s in (s for s in used if s.status == "doubtful"):
        warn(f"{s.name} matters here, and is doubtful. {s.reason}")
    # A melt holds its elements far below their own melting points.
    warn_of_ranges({s: at for s, at in used.items() if s.phase == "g" or len(s.atoms) > 1})
    if "O" in chemistry.elements and not chemistry.elements.isdisjoint(GROUP_III):
        warn("There are no data for solid oxides, which water would form, above all with Al.")
    if {"CL", "AS"} <= chemistry.elements and "H" not in chemistry.elements:
        warn("There are no data for AsCl3, which matters where there is no hydrogen.")
    if {"CL", "SB"} <= chemistry.elements:
        warn("There are no data for the chlorides of Sb, so it is carried only as its own vapour.")


def _rows(columns: dict[str, Array], count: int) -> list[dict[str, float]]:
    table = np.reshape(list(columns.values()), (-1, count)).T.tolist()
    return [dict(zip(columns, row, strict=True)) for row in table]


def _states(
    feeds: Sequence[Amounts], T: Array, P: float, cracking: float | None, options: Options
) -> list[ReactorState]:
    """For feeds that have the same species, each with its own T."""
    entering = [cracked(feed, cracking) for feed in feeds]
    chemistry = Chemistry(list(entering[0]), options)
    amounts = np.array([list(feed.values()) for feed in entering])
    scale = amounts.sum(axis=1)
    totals = amounts @ chemistry.atoms(chemistry.fed) / scale[:, None]
    for own in np.unique(totals, axis=0):
        chemistry.require_balance(entering[0], own)
    reactor = Deposition(chemistry, T, P, totals)
    before = reactor.before()
    after = reactor.after(before)
    gas_moles = after.amount[reactor.gas] * scale
    y = np.exp(after.log_y[reactor.gas]) * (gas_moles[:, None] > 0)
    gas = {s.name: column for s, column in zip(chemistry.gases, y.T, strict=True)}
    additions = {s.name for s in chemistry.gases if chemistry.is_addition(s)}
    condensed = {name: moles * scale for name, moles in _condensed(reactor, after).items()}
    _warn(chemistry, T, {name: own * gas_moles for name, own in gas.items()} | condensed)
    crystals, remarks = _crystals(reactor, before, after), [list[str]() for _ in T]
    for rows, remark in _remarks(reactor, after):
        for row in rows:
            remarks[row].append(remark)
    scaled = [
        {name: n / total for name, n in f.items()} for f, total in zip(feeds, scale, strict=True)
    ]
    gases, solids, forces, shares = (
        _rows(columns, len(T))
        for columns in (
            gas,
            condensed,
            reactor.driving_forces(before),
            _deposited(reactor, after, scaled),
        )
    )
    sources = chemistry.library.rivalled(chemistry.members)
    states = []
    for i, at in enumerate(T.tolist()):
        own = {name: y for name, y in gases[i].items() if y or name not in additions}
        formed = {name: moles for name, moles in solids[i].items() if moles > 0}
        if crystals[i].get("stability") in ("metastable", "unstable"):
            remarks[i].insert(
                0, "the crystal is inside a miscibility gap, and is kept as one metastable phase"
            )
        states.append(
            ReactorState(
                T=at,
                P=P,
                gas=dict(sorted(own.items(), key=lambda item: -item[1])),
                gas_moles=float(gas_moles[i]),
                condensed=formed,
                driving_force=forces[i],
                left_out=tuple(s.name for s in chemistry.left_out),
                deposited=shares[i],
                droplets=any(f"{element.title()}(l)" in formed for element in ALLOY_ELEMENTS),
                remark="; ".join(dict.fromkeys(remarks[i])),
                feed=dict(feeds[i]),
                sources=sources,
                **crystals[i],
            )
        )
    _say_what_is_assumed(chemistry)
    return states


def _say_what_is_assumed(chemistry: Chemistry) -> None:
    if lacking := [name for name in chemistry.fed if name not in chemistry.library.species]:
        warn(f"There are no data for {', '.join(lacking)}: taken as fully decomposed.")
    if len(chemistry.crystals) > 1:
        warn("A nitride is taken as a crystal of its own: dilute nitrides are not modelled.")
    if chemistry.inert_nitrogen:
        warn("N2 is taken as an inert carrier, which forms no nitride and no ammonia.")
    if chemistry.options.held and "PH3" in chemistry.fed:
        warn("The uncracked PH3 is taken as inert: only the cracked part feeds the crystal.")


@tabular
def equilibrate(
    feed: Feed,
    T: Temperatures,
    pressure: Quantity = ATM,
    *,
    cracking: float | None = None,
    include: Names = (),
    only: Names = (),
    source: Names = (),
    vary: str | None = None,
    tdb: SystemLike | None = None,
) -> list[ReactorState]:
    """The equilibrium of a feed such as "TMG:1e-4, AsH3:1e-3, H2:1" (moles) at each T in K.

    Parameters
    ----------
    cracking
        Holds the fraction of NH3 and of PH3 that has decomposed. The rest of the NH3 can still
        form nitrides and adducts. The rest of the PH3 is inert.
    include, only
        Takes in species that are otherwise left out; allows only the feed and those named.
    source
        Where two databases have a species, the one to prefer: "przhevalskii1998", "tdb" or "nasa";
        or a choice for one species, as in "GaCl2=nasa".
    vary
        A series of feeds, as in "TMI=1e-6:9e-6:1e-6". Amounts in a mapping may be arrays too. Each
        feed is taken at each T.
    tdb
        Your own database, or a fit, for the crystal and its melt.
    """
    P, kelvin, feeds = units.pressure(pressure), units.temperatures(T), read_feeds(feed, vary)
    if len(feeds) * len(kelvin) > _MOST_POINTS:
        raise InputError(f"That makes more than {_MOST_POINTS} equilibria. Take them in parts.")
    lists = split_names(include), split_names(only), split_names(source)
    options = Options(cracking is not None, *lists, tdb)
    found: dict[int, list[ReactorState]] = {}
    for names in dict.fromkeys(map(tuple, feeds)):
        places = [i for i, own in enumerate(feeds) if tuple(own) == names]
        each = [feeds[i] for i in places for _ in kelvin]
        states = iter(_states(each, np.tile(kelvin, len(places)), P, cracking, options))
        found |= {i: [next(states) for _ in kelvin] for i in places}
    return [state for i in sorted(found) for state in found[i]]
