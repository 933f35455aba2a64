"""The warnings for results outside the range of temperature or pressure that a model has."""

from collections.abc import Iterable, Mapping, Sequence

from pycalphad import variables as v

from iiiv.errors import warn
from iiiv.files.conventions import conventions
from iiiv.files.units import BAR, T_STANDARD, degrees
from iiiv.thermo.numerics import RANGE_SLACK
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_NEARLY_IDEAL = 2e6  # Pa; below it, fugacity and pressure differ by less than 1 %
# K; nearly all functions begin at 298.15 K, and hold as well where gallium's melts freeze
_ABOUT_ROOM_TEMPERATURE, _FREEZING = 2.0, 273.15
_HIGH_PRESSURE = 1e8  # Pa; a melting point moves by a few kelvin for each kbar


def warn_outside(
    source: str, uses: Mapping[str, tuple[tuple[float, float], Iterable[float]]]
) -> None:
    """Give one warning for all of a `source` that was used outside its range.

    `uses` maps the name of each thing to its range in K, and the temperatures at which it was used.
    """
    breaches = []
    for what, ((low, high), temperatures) in uses.items():
        outside = [T for T in temperatures if not low - RANGE_SLACK <= T <= high + RANGE_SLACK]
        if outside:
            furthest = max(outside, key=lambda T: max(low - T, T - high))
            breaches.append(
                f"{what} is stated for {degrees(low, high)} but used at "
                f"{degrees(furthest, digits='.6g')}"
            )
    if breaches:
        warn(f"{source}: extrapolated outside its range: {'; '.join(breaches)}.")


def warn_if_extrapolated(system: System, uses: Iterable[tuple[str, float]]) -> None:
    """Warn of the pairs of a phase and a T in K that lie outside the file's ranges.

    A gas is left out, since its narrowest range is that of some trace species.
    """
    by_phase: dict[str, list[float]] = {}
    for name, T in uses:
        by_phase.setdefault(name, []).append(T)
    condensed = (name for name in by_phase if not system.phase(name).is_gas)
    warn_outside(system.name, {n: _use(system, n, by_phase[n]) for n in condensed})


def _use(system: System, phase: str, T: list[float]) -> tuple[tuple[float, float], list[float]]:
    """Return the range of a phase, and those temperatures at which leaving it could matter."""
    low, high = system.stated_range(phase)
    begins_by_convention = abs(low - T_STANDARD) < _ABOUT_ROOM_TEMPERATURE
    return (low, high), [at for at in T if not (begins_by_convention and _FREEZING < at < low)]


def warn_of_borrowed_fugacity(system: System, gas: Gas, P: float) -> None:
    """Say so if a user's ideal gas gets our fugacity at a pressure P (Pa) where that shows."""
    if gas.borrows_fugacity and not system.assessment and P > _NEARLY_IDEAL:
        warn(
            f"{system.name}: its gas is ideal, but iiiv applies the fugacity of {gas.real_species} "
            f"from {conventions().real_gas.reference}. Use --ideal-gas to take the file as it is."
        )


def warn_of_pressure(system: System, phases: Sequence[Phase], P: float) -> None:
    """Warn of what is doubtful about these phases at the pressure P, in Pa.

    A model with a real gas is made for high pressure, up to the limit of its fugacity. Any other
    is doubtful at high pressure unless its phases have volumes.
    """
    for gas in (phase for phase in phases if isinstance(phase, Gas) and phase.real_species):
        warn_of_borrowed_fugacity(system, gas, P)
        if (limit := conventions().real_gas.P_limit) < P:
            warn(
                f"{system.name}: the fugacity of nitrogen holds up to {limit / 1000 / BAR:g} kbar, "
                "and is extrapolated beyond. The condensed phases ignore pressure."
            )
        return
    rigid = [p.name for p in phases if not p.is_gas and v.P not in p.model.G.free_symbols]
    if P > _HIGH_PRESSURE and rigid:
        warn(
            f"{system.name}: these phases have no volume, so they ignore pressure, and their "
            f"equilibria are those of 1 bar: {', '.join(rigid)}."
        )
