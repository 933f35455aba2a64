"""The warnings for results outside the range of temperature or pressure that a model has."""

from collections.abc import Iterable, Mapping, Sequence

from pycalphad import variables as v

from iiiv.errors import warn
from iiiv.files.units import BAR
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import Phase
from iiiv.thermo.substances.fugacity import P_LIMIT
from iiiv.thermo.system import System

_SLACK = 0.2  # K; so that 298 K passes for 298.15 K
_HIGH_PRESSURE = 1e8  # Pa; a melting point moves by a few kelvin for each kbar


def warn_outside(
    source: str, uses: Mapping[str, tuple[tuple[float, float], Iterable[float]]]
) -> None:
    """One warning for all that was used outside its range: {what: (range, temperatures)}."""
    breaches = []
    for what, ((low, high), temperatures) in uses.items():
        outside = [T for T in temperatures if not low - _SLACK <= T <= high + _SLACK]
        if outside:
            furthest = max(outside, key=lambda T: max(low - T, T - high))
            breaches.append(
                f"{what} is stated for {low:g} to {high:g} K but used at {furthest:.6g} K"
            )
    if breaches:
        warn(f"{source}: extrapolated outside its range: {'; '.join(breaches)}.")


def warn_if_extrapolated(system: System, uses: Iterable[tuple[str, float]]) -> None:
    """For (phase, T) pairs. A gas is left out: its narrowest range is that of a trace species."""
    by_phase: dict[str, list[float]] = {}
    for name, T in uses:
        by_phase.setdefault(name, []).append(T)
    condensed = (name for name in by_phase if not system.phase(name).is_gas)
    warn_outside(system.name, {n: (system.stated_range(n), by_phase[n]) for n in condensed})


def warn_of_pressure(system: System, phases: Sequence[Phase], P: float) -> None:
    """A nitride's assessment is made for high pressure, up to the limit of its fugacity."""
    if any(isinstance(phase, Gas) and "N2" in phase.species for phase in phases):
        if P > P_LIMIT * BAR:
            warn(
                f"{system.name}: the fugacity of nitrogen holds up to {P_LIMIT / 1000:g} kbar, and "
                "is extrapolated beyond. The condensed phases ignore pressure."
            )
        return
    deaf = [p.name for p in phases if not p.is_gas and v.P not in p.model.G.free_symbols]
    if P > _HIGH_PRESSURE and deaf:
        warn(
            f"{system.name}: these phases have no volume, so they ignore pressure, and their "
            f"equilibria are those of 1 bar: {', '.join(deaf)}."
        )
