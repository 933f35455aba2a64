"""The answer of a reactor at each point, with its remarks and warnings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.columns import Bands, bounded_errors, on_substrate
from iiiv.equilibria.alloys.crystal import Stability, stability
from iiiv.equilibria.gas.chemistry import Chemistry, compounds_of
from iiiv.equilibria.gas.deposition import Deposition, Equilibrium
from iiiv.equilibria.gas.doubts import changes_of_branch, other_sources
from iiiv.equilibria.gas.feeds import Amounts, atoms_of, v_iii_ratio
from iiiv.equilibria.gas.runs import Run, site_fractions
from iiiv.errors import warn
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.files.alloys import Evidence
from iiiv.files.catalogue import ALLOY_ELEMENTS
from iiiv.files.formulas import GROUP_III
from iiiv.files.units import degrees
from iiiv.quantities import JoulesPerMole, Kelvin, Metres, Moles, Number, Pascals
from iiiv.records import Tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.substances.species import warn_of_ranges

_NOTICEABLE = 1e-3  # of an element; a doubtful species that holds more earns a warning
_IN_A_GAP = "the crystal is inside a miscibility gap, and is kept as one metastable phase"
_ALL_CRACKED = (
    "at full equilibrium nearly all the NH3 cracks, which a reactor's does not: see --cracking"
)


@dataclass(frozen=True, repr=False)
class ReactorState(Tabular):
    """A reactor's equilibrium at T (K) and P (Pa), with no kinetics.

    Amounts are in the moles of the feed; if that has flows, in the moles of one minute.

    `solid` has the site fractions of the one crystal that grows, and `sigma` their standard errors;
    both are None if none does. In `condensed` an alloy counts as its binary compounds, and droplets
    as their liquid elements. `deposited` is the share of each element that is in the crystal.

    `driving_force` is -ΔG in J/mol of depositing each compound from the gas (and any droplets)
    before any crystal has formed: positive means growth. `solid_driving_force` is that of `solid`.
    `left_out` names the species that took no part, and `sources` the database of each species that
    more than one has. `V_III` is the ratio of the atoms of the two groups in the gases that are
    fed, N2 apart. `bands` has the reach of any error that had to be cut at 0 or 1.

    `stability` is that of the free crystal. With a substrate, `solid` is a coherent layer with that
    `coherent_stability`, and `mismatch` its lattice constant over the substrate's at 300 K, less 1.
    Beyond `critical_thickness` (m) it may relax towards `free_solid`.

    Where there are `droplets`, `solid_without_droplets` is the other limit, in which no metal
    condenses. `sigma` says how well a limit is known, and is not the error of a real layer.
    """

    T: Kelvin[float]
    P: Pascals[float]
    gas: Number[dict[str, float]]  # mole fractions
    gas_moles: Moles[float]
    condensed: Moles[dict[str, float]]
    driving_force: JoulesPerMole[dict[str, float]]
    left_out: tuple[str, ...]
    solid: Number[dict[str, float] | None] = None
    sigma: Number[dict[str, float] | None] = None
    solid_driving_force: JoulesPerMole[float | None] = None
    deposited: Number[dict[str, float] | None] = None
    droplets: bool = False
    stability: Stability | None = None
    evidence: Evidence | None = None
    remark: str = ""
    feed: Moles[dict[str, float] | None] = None
    sources: tuple[str, ...] = ()
    V_III: Number[float | None] = None
    bands: Number[Bands | None] = None
    coherent_stability: Stability | None = None
    mismatch: Number[float | None] = None
    critical_thickness: Metres[float | None] = None
    free_solid: Number[dict[str, float] | None] = None
    solid_without_droplets: Number[dict[str, float] | None] = None

    def __repr__(self) -> str:
        grown = crystal_formula(self.solid) if self.solid else "no crystal"
        return f"<ReactorState at {self.T:g} K: {'; '.join(filter(None, [grown, self.remark]))}>"


def _condensed(reactor: Deposition, after: Equilibrium) -> dict[str, Array]:
    moles = {species.name: after.amount[phase] for phase, species in reactor.pure.items()}
    for phase in (*reactor.others, *reactor.crystals):
        y = np.exp(after.log_y[phase])
        atoms = dict(zip(phase.phase.elements, (y @ phase.element_atoms).T, strict=True))
        parts = {f"{e.title()}({'l' if phase.phase.is_liquid else 's'})": atoms[e] for e in atoms}
        if phase in reactor.crystals:
            pairs, corners = sum(atoms.values()) / 2, compounds_of(phase.phase.elements)
            parts = {name: atoms[a] * atoms[b] / pairs for name, (a, b) in corners.items()}
        for name, part in parts.items():
            moles[name] = moles.get(name, 0) + after.amount[phase] * part
    return moles


def _crystals(run: Run) -> list[dict[str, Any]]:
    """Return the fields that describe the crystal. Of two, it is the one that there is more of."""
    reactor, after = run.reactor, run.after
    evidence = next((model.evidence for model in reactor.crystals.values()), None)
    fields: list[dict[str, Any]] = [{"evidence": evidence} for _ in reactor.T]
    for crystal, model, rows in run.grown():
        sites, T = np.exp(after.log_y[crystal]), reactor.T[rows]
        y = site_fractions(crystal, sites)[rows]
        sigma = np.full(y.shape, np.nan)
        if model.axes is not None:
            sigma = site_fractions(crystal, reactor.errors(crystal, model, after))[rows]
        columns: dict[str, Any] = {
            "solid": model.table(y),
            "solid_driving_force": reactor.driving_force(crystal, sites, run.before)[rows].tolist(),
            "stability": stability(model.free, T, y),
            "evidence": [model.evidence] * len(rows),
        }
        columns["sigma"], columns["bands"] = bounded_errors(model, y, sigma)
        if model.substrate:
            columns["coherent_stability"] = stability(model, T, y)
            columns["mismatch"], columns["critical_thickness"] = on_substrate(model, y)
        for i, row in enumerate(rows):
            fields[row] = {key: column[i] for key, column in columns.items()}
    if run.options.substrate:
        free = Run(run.conditions, replace(run.options, substrate=None))
        for field, solid in zip(fields, free.solids, strict=True):
            field["free_solid"] = solid
    return fields


def _deposited(
    reactor: Deposition, after: Equilibrium, feeds: Sequence[Amounts]
) -> dict[str, Array]:
    shares: dict[str, Array] = {}
    for crystal in reactor.crystals:
        held = after.amount[crystal][:, None] * np.exp(after.log_y[crystal]) @ crystal.element_atoms
        for element, moles in zip(crystal.phase.elements, held.T, strict=True):
            per_mole = {name: atoms_of(name).get(element, 0) for name in feeds[0]}
            fed = [sum(per_mole[name] * n for name, n in feed.items()) for feed in feeds]
            shares[element.title()] = shares.get(element.title(), 0) + moles / fed
    return {name: share.clip(0, 1) for name, share in shares.items()}


def _remarks(reactor: Deposition, after: Equilibrium) -> Iterator[tuple[Array, str]]:
    """Yield each remark on the other phases, with the points at which it holds."""
    for phase in reactor.others:
        (rows,) = np.nonzero(after.amount[phase])
        y = np.exp(after.log_y[phase][rows])
        main = np.array(phase.phase.elements)[(y @ phase.element_atoms).argmax(axis=1)]
        for element in np.unique(main):
            what = "droplets of {} form" if phase.phase.is_liquid else "solid {} forms"
            yield rows[main == element], what.format(element.title())
    liquids = [after.amount[p] > 0 for p in reactor.others if p.phase.is_liquid]
    if liquids:
        yield np.flatnonzero(np.sum(liquids, axis=0) > 1), "the droplets are two liquids"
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


def _say_what_is_assumed(chemistry: Chemistry) -> None:
    if lacking := [name for name in chemistry.fed if name not in chemistry.library.species]:
        warn(f"There are no data for {', '.join(lacking)}: taken as fully decomposed.")
    if len(chemistry.crystals) > 1:
        warn("A nitride is taken as a crystal of its own: dilute nitrides are not modelled.")
    if chemistry.inert_nitrogen:
        warn("N2 is taken as an inert carrier, which forms no nitride and no ammonia.")
    if chemistry.options.cracking is not None and "PH3" in chemistry.fed:
        warn("The uncracked PH3 is taken as inert: only the cracked part feeds the crystal.")


def _all_remarks(run: Run, crystals: list[dict[str, Any]], neighbours: Any) -> list[str]:
    """Return the remarks of each point, the gravest first."""
    remarks = [list[str]() for _ in crystals]
    doubts = [
        *changes_of_branch(run, neighbours),
        *other_sources(run, [c.get("sigma") for c in crystals]),
    ]
    for row, remark in doubts:
        remarks[row].append(remark)
    for row, remark in {
        remark.partition(":")[0]: (row, remark) for row, remark in doubts[::-1]
    }.values():
        warn(f"At {degrees(run.conditions.T[row])} {remark}.")
    is_unheld = run.options.cracking is None and "NH3" in run.chemistry.fed and run.reactor.crystals
    for of_point, crystal in zip(remarks, crystals, strict=True):
        if (crystal.get("coherent_stability") or crystal.get("stability")) not in (None, "stable"):
            of_point.append(_IN_A_GAP)
        if is_unheld and "solid" not in crystal:
            of_point.append(_ALL_CRACKED)
    for rows, remark in _remarks(run.reactor, run.after):
        for row in rows:
            remarks[row].append(remark)
    return ["; ".join(dict.fromkeys(of_point)) for of_point in remarks]


def states_of(run: Run, neighbours: Sequence[tuple[int, int]]) -> list[ReactorState]:
    """Return the state at each point. `neighbours` are the points that follow each other."""
    reactor, chemistry, after, scale = run.reactor, run.chemistry, run.after, run.scale
    feeds, T, count = run.conditions.feeds, run.conditions.T, len(scale)
    crystals = _crystals(run)
    remarks = _all_remarks(run, crystals, neighbours)
    gas_moles = after.amount[reactor.gas] * scale
    y = np.exp(after.log_y[reactor.gas]) * (gas_moles[:, None] > 0)
    gas = {s.name: column for s, column in zip(chemistry.gases, y.T, strict=True)}
    condensed = {name: moles * scale for name, moles in _condensed(reactor, after).items()}
    _warn(
        chemistry, T, {name: fractions * gas_moles for name, fractions in gas.items()} | condensed
    )
    _say_what_is_assumed(chemistry)
    scaled = [{n: a / total for n, a in f.items()} for f, total in zip(feeds, scale, strict=True)]
    gases, solids = _rows(gas, count), _rows(condensed, count)
    forces = _rows(reactor.driving_forces(run.before), count)
    shares = _rows(_deposited(reactor, after, scaled), count)
    additions = {s.name for s in chemistry.gases if chemistry.is_addition(s)}
    sources, states = chemistry.library.rivalled(chemistry.members), []
    for i in range(count):
        fractions = {name: y for name, y in gases[i].items() if y or name not in additions}
        formed = {name: moles for name, moles in solids[i].items() if moles > 0}
        states.append(
            ReactorState(
                T=float(T[i]),
                P=float(run.conditions.P[i]),
                gas=dict(sorted(fractions.items(), key=lambda item: -item[1])),
                gas_moles=float(gas_moles[i]),
                condensed=formed,
                driving_force=forces[i],
                left_out=tuple(s.name for s in chemistry.left_out),
                deposited=shares[i],
                droplets=any(f"{element.title()}(l)" in formed for element in ALLOY_ELEMENTS),
                remark=remarks[i],
                feed=dict(feeds[i]),
                sources=sources,
                V_III=v_iii_ratio(feeds[i]),
                **crystals[i],
            )
        )
    may_grow = run.options.droplets and reactor.crystals
    if wet := [i for i, state in enumerate(states) if state.droplets and may_grow]:
        dry = Run(run.conditions.take(wet), replace(run.options, droplets=False))
        for i, solid in zip(wet, dry.solids, strict=True):
            states[i] = replace(states[i], solid_without_droplets=solid)
    return states
