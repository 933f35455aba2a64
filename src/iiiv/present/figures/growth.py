"""The chemistry of growth from the vapour."""

from collections.abc import Sequence

import numpy as np

from iiiv.equilibria.binary.vapour_curves import main_compound, three_phase_loop
from iiiv.equilibria.gas.carrier import in_hydrogen
from iiiv.equilibria.gas.feeds import atoms_of
from iiiv.equilibria.gas.nitride_vapour import decomposition_pressure, free_evaporation_pressure
from iiiv.equilibria.gas.states import ReactorState
from iiiv.files.formulas import GROUP_III, GROUP_V
from iiiv.files.species_table import SOURCE
from iiiv.present.figures import style
from iiiv.present.figures.curves import (
    FRACTION,
    Abscissa,
    Panel,
    against_temperature,
    best_abscissa,
    mixed,
    stacked,
)
from iiiv.present.figures.phase_diagrams import pressure_text
from iiiv.present.figures.style import BLUE, GREY, PLAIN, RED, Figure, Page, formula, pen
from iiiv.present.figures.vapour import PRESSURE_AXIS, log_bar
from iiiv.thermo.systems.system import System

_DECADES = 10  # of mole fractions that are drawn


def _feed_axis(states: Sequence[ReactorState], page: Page) -> Abscissa:
    """Return the axis of a series of feeds: an element's share of its group, or else the amount."""
    feeds = [state.feed or {} for state in states]
    varied = [n for n in {n: 0 for f in feeds for n in f} if len({f.get(n) for f in feeds}) > 1]
    if not varied and len({state.P for state in states}) > 1:
        unit, per_pascal = page.pressure("bar")
        P = [state.P * per_pascal for state in states]
        return best_abscissa(states, page, f"P / {unit}", P, [f"{at:g} {unit}" for at in P])
    if not varied:
        return against_temperature(states, page)
    label, x = f"{formula(varied[0])} in the feed / mol", [f.get(varied[0], 0.0) for f in feeds]
    names = [f"{varied[0]} {amount:g}" for amount in x]
    for group in (GROUP_III, GROUP_V):
        fed = {
            e: np.array([sum(atoms_of(n).get(e, 0) * f[n] for n in f) for f in feeds])
            for e in group
        }
        present = [
            e
            for e in group
            if fed[e].any() and any(e.title() in (s.deposited or ()) for s in states)
        ]
        own = [e for e in present if e in atoms_of(varied[0])]
        if own and len(present) > 1:
            label = f"{own[0].title()} / ({' + '.join(map(str.title, present))}) in the feed"
            x = (fed[own[0]] / sum(fed[e] for e in present)).tolist()
    return best_abscissa(states, page, label, x, names)


def _without_droplets(state: ReactorState, is_shown: bool) -> dict[str, float]:
    """Return the curves of the limit in which no metal condenses."""
    dry = mixed(state.solid_without_droplets if state.droplets else state.solid)
    return {f"{name}, no droplets": y for name, y in dry.items() if is_shown}


def reactor(states: Sequence[ReactorState], page: Page = PLAIN) -> Figure:
    """Draw the crystal if it is an alloy; and else the gas, what condenses and the driving
    forces."""
    is_alloy, along = any(len(s.solid or ()) > 2 for s in states), _feed_axis(states, page)
    formed = {name: 0.0 for state in states for name in state.condensed}
    has_droplets = any(state.solid_without_droplets for state in states)
    alloy = [
        Panel(
            "Site fraction\nin the crystal",
            lambda s: mixed(s.solid) | _without_droplets(s, has_droplets),
            errors=lambda s: s.sigma,
            limits=FRACTION,
        ),
        Panel("Deposited / %", lambda s: s.deposited, 100),
    ]
    rest = [
        Panel("Mole fraction in the gas", lambda s: s.gas, decades=_DECADES),
        Panel("Condensed / mol", lambda s: formed | s.condensed),
        Panel("Driving force\n/ (kJ/mol)", lambda s: s.driving_force, 1e-3),
    ]
    left_out = ", ".join(map(formula, states[0].left_out))
    at = f" at {pressure_text(states[0].P)}" if len({s.P for s in states}) == 1 else ""
    title = f"Equilibrium{at}, no kinetics"
    if left_out and not is_alloy:
        title += f", without {left_out}"
    if is_alloy:
        title += f" ({states[-1].evidence or 'your database'})"
    crowded = len({*along.series}) > 1
    if is_alloy and crowded:
        first = next(iter(mixed(next(s.solid for s in states if len(s.solid or ()) > 2))))
        own = along.label.partition(" /")[0]
        name = own if any(own in (s.solid or ()) for s in states) else first
        share = Panel(
            f"y({name}) of the crystal",
            lambda s: s.solid and {"": s.solid.get(name, 0)},
            errors=lambda s: s.sigma and {"": s.sigma.get(name, 0)},
            limits=FRACTION,
        )
        return stacked(title, [share], states, along, page)
    return stacked(title, alloy if is_alloy else rest, states, along, page)


def carried_by_hydrogen(system: System) -> Figure:
    """Fig. 5 (GaAs) or Fig. 6 (InAs) of tmar1984."""
    compound = main_compound(system)
    T = np.linspace(700, three_phase_loop(system, compound, (700, 2000))[0].T.max() - 1, 90)
    name = "".join(map(str.title, system.elements))
    figure, axes = style.new_axes(
        f"Gas over {name} and its melt, in 1 atm of H₂ ({system.name})", "", PRESSURE_AXIS
    )
    for i, (species, p) in enumerate(in_hydrogen(system, T).items()):
        axes.plot(1000 / T, log_bar(p), label=formula(species), **pen(i))
    axes.set(xlim=1000 / T[[-1, 0]], ylim=(-16, 0.5))
    style.reciprocal_axis(axes)
    style.legend_beside(axes)
    return figure


def free_evaporation(nitride: str, span: tuple[float, float]) -> Figure:
    """Draw the calculated curve of Fig. 2 (AlN) or Fig. 4 (GaN)."""
    T = np.linspace(*span, 50)
    figure, axes = style.new_axes(f"Vapour of {nitride} ({SOURCE})", "", PRESSURE_AXIS)
    free, over_metal = free_evaporation_pressure(nitride, T), decomposition_pressure(nitride, T)
    axes.plot(1000 / T, log_bar(free), color=BLUE, label="metal + N₂, evaporating congruently")
    axes.plot(1000 / T, log_bar(over_metal), "--", color=RED, label="N₂ over the liquid metal")
    axes.margins(x=0)
    style.reciprocal_axis(axes)
    axes.legend()
    return figure


def decomposition_compared(system: System, nitride: str, span: tuple[float, float]) -> Figure:
    """Draw the decomposition pressure of a nitride from two sources that disagree."""
    figure, axes = style.new_axes(f"Decomposition of {nitride}", "", "log₁₀(f(N₂) / bar)")
    curve = three_phase_loop(system, main_compound(system), span)[0]
    sources = {
        system.name: curve.fugacities[:, system.require_gas().species.index("N2")],
        SOURCE: decomposition_pressure(nitride, curve.T),
    }
    for i, (name, f) in enumerate(sources.items()):
        T_1bar = np.interp(0, log_bar(f), curve.T)
        label = f"{name}: 1 bar at {T_1bar:.0f} K"
        axes.plot(1000 / curve.T, log_bar(f), style.DASHES[i], color=(BLUE, RED)[i], label=label)
    axes.axhline(0, color=GREY, lw=0.6)
    axes.margins(x=0)
    style.reciprocal_axis(axes)
    axes.legend()
    return figure
