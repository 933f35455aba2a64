"""The warning for results outside the temperature range that a source states."""

from collections.abc import Iterable, Mapping

from iiiv.errors import warn
from iiiv.thermo.system import System

_SLACK = 0.2  # K; so that 298 K passes for 298.15 K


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
