"""Which phases of a binary compete, and over which temperatures its diagram is calculated."""

from contextlib import suppress

import numpy as np

from iiiv.equilibria.binary.hull import PhaseSet, hull_at
from iiiv.errors import IiivError, warn
from iiiv.files import catalogue, units
from iiiv.files.units import BAR, T_STANDARD, Quantity
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase, as_binary
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_of_pressure

Span = str | tuple[Quantity, Quantity]
COLDEST, HOTTEST = 200.0, 6000.0  # K; the limits of a range that iiiv chooses
_COLDER = 150.0, 100.0, 50.0, 20.0  # K; tried only while a liquid is left
_PROBE_T, _PROBE_X = np.geomspace(250, 5000, 40), np.tile([0.02, 0.31, 0.57, 0.83, 0.99], 8)
_SAME_ENERGY = 1e-6  # J/mol, at each of those points


def _without_twins(system: System, phases: list[BinaryPhase]) -> list[BinaryPhase]:
    """Drop each phase that only repeats the disordered part of an ordered phase before it.

    Files often have FCC_A1 beside an FCC_4SL whose disordered part is A1_FCC. The earlier phase
    wins every tie, so the later one could show only where rounding favours it.
    """

    def energies(phase: BinaryPhase) -> Array:
        return phase.gibbs(_PROBE_T, _PROBE_X, BAR, system.theta)

    def is_twin(phase: BinaryPhase, earlier: BinaryPhase) -> bool:
        if not (isinstance(phase, Solution) and earlier.disordered_part in system.phase_names):
            return False
        disordered = system.binary_phase(earlier.disordered_part)
        if not isinstance(disordered, Solution):
            return False
        return bool(np.abs(energies(phase) - energies(disordered)).max() < _SAME_ENERGY)

    return [p for i, p in enumerate(phases) if not any(is_twin(p, e) for e in phases[:i])]


def phase_set_of(
    system: System, pressure: Quantity | None = None, suspend: Names = (), restore: Names = ()
) -> PhaseSet:
    """Return the phases of a binary that compete. The gas is among them only with a `pressure`."""
    taking_part = system.phases(gas=pressure is not None, suspend=suspend, restore=restore)
    phases = _without_twins(system, list(map(as_binary, taking_part)))
    if pressure is None:
        return PhaseSet(phases, BAR, system.theta)
    if not any(phase.is_gas for phase in phases):
        warn(f"{system.name}: no gas phase takes part, so the pressure acts only on the others.")
    return PhaseSet(phases, units.pressure(pressure), system.theta)


def default_span(system: System, phase_set: PhaseSet) -> tuple[float, float]:
    """Return the range of T in K for a diagram.

    It is that of the assessment, or else it ends a little above where one fluid is all that is
    left.
    """
    with_gas = any(phase.is_gas for phase in phase_set.phases)
    stated = catalogue.about(system.assessment).range if system.assessment else None
    if stated and not with_gas:
        return stated
    T = np.r_[T_STANDARD, 400 : HOTTEST + 1 : 100]
    done, molten, wet = [], [], []
    for part in np.array_split(T, [20, 35]):  # most systems are done in the first part
        for sequence in hull_at(phase_set, part).sequences:
            phases = [phase_set.phases[i] for i in sequence]
            fluid = phases[0].is_gas if with_gas else phases[0].is_liquid
            done.append(len(phases) == 1 and fluid)
            molten.append(not with_gas and not any(phase.is_solid for phase in phases))
            wet.append(any(phase.is_liquid for phase in phases))
        if any(done):
            break
    # Where a gap in the liquid never closes, stop a little above the last solid.
    last = done.index(True) if any(done) else min([*molten, True].index(True) + 2, len(T) - 1)
    low = _below_the_melt(phase_set) if wet[0] or last == 0 else T_STANDARD
    if stated:
        low = COLDEST if with_gas and phase_set.P < BAR else min(stated[0], 300.0)
    return low, min(float(np.ceil(T[last] * 1.04 / 100) * 100), HOTTEST)


def _below_the_melt(phase_set: PhaseSet) -> float:
    """Return a temperature at which nothing is liquid, for a system that melts below 298 K."""
    T = np.array([COLDEST, *_COLDER])
    with suppress(IiivError):  # a model may break down in the cold
        for at, sequence in zip(T.tolist(), hull_at(phase_set, T).sequences, strict=True):
            if not any(phase_set.phases[i].is_liquid for i in sequence):
                return float(at)
    return COLDEST


def prepare(
    system: SystemLike,
    elements: Names | None,
    pressure: Quantity | None,
    suspend: Names,
    restore: Names,
    T_range: Span | None,
    ideal_gas: bool = False,
) -> tuple[System, PhaseSet, tuple[float, float]]:
    """Return the system, its phases and the span of T in K, from the arguments of
    `phase_diagram`.
    """
    opened = open_system(system, elements, gas=pressure is not None, ideal_gas=ideal_gas)
    phase_set = phase_set_of(opened, pressure, suspend, restore)
    warn_of_pressure(opened, phase_set.phases, phase_set.P)
    span = units.temperature_span(T_range) if T_range else default_span(opened, phase_set)
    return opened, phase_set, span
