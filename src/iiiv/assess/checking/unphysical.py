"""Looks for behaviour that no real material shows, in the equilibria of a binary."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.equilibria.binary.scope import HOTTEST, phase_set_of
from iiiv.errors import IiivError
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.substances.properties import state
from iiiv.thermo.systems.system import System

_T = np.r_[T_STANDARD, 350 : HOTTEST + 1 : 50]
_NEAR_MELTING = 1000.0  # K; trouble further above the melting range is only a warning
_POINTS = 12  # per phase, at which Cp and S are looked at


@dataclass(frozen=True)
class Finding:
    """One unphysical feature of a phase. `code` is a stable name for its kind."""

    code: str
    phase: str
    severity: Literal["error", "warning"]
    cause: str
    remedy: str


@dataclass(frozen=True)
class Audit:
    findings: list[Finding]
    stable: set[str]  # the phases that are stable somewhere before everything has melted


def audit(system: System) -> Audit:
    """Search the condensed equilibria of a binary, from 298.15 to 6000 K, for
    unphysical features.
    """
    phase_set, findings = phase_set_of(system), []
    try:
        hull = hull_at(phase_set, _T)
    except IiivError as error:  # many a sound model breaks down somewhere below 6000 K
        hull = hull_at(phase_set, _T[_T <= HOTTEST / 2])
        cause = f"nothing above {hull.T[-1]:g} K was searched: {str(error).rstrip('.')}"
        remedy = "Stay below that temperature"
        findings.append(Finding("not-audited", phase_set.phases[0].name, "warning", cause, remedy))
    solid = [any(phase_set.phases[i].is_solid for i in row) for row in hull.sequences]
    molten = solid.index(False) if False in solid else len(hull.T) - 1
    findings += [
        *_negative_properties(system, phase_set, hull, molten),
        *_returning_solids(system, phase_set, hull, molten),
        *_inverse_gaps(system, phase_set, hull, molten),
    ]
    return Audit(
        findings, {phase_set.phases[i].name for row in hull.sequences[: molten + 1] for i in row}
    )


def _negative_properties(
    system: System, phase_set: PhaseSet, hull: Hull, molten: int
) -> Iterator[Finding]:
    """Yield each phase with a negative Cp or S where it is stable; for a compound, also below that.

    `molten` is the first row of the hull that has no solid.
    """
    for i, phase in enumerate(phase_set.phases):
        tie, end = np.nonzero((hull.phases == i) & (hull.row <= molten)[:, None])
        T, x = hull.T[hull.row[tie]], expit(hull.u[tie, end])
        if isinstance(phase, Compound):
            T = hull.T[T.max(initial=T_STANDARD) >= hull.T]
            x = np.full(len(T), phase.x)
        elif hull.sequences[molten] == (i,) and phase.x_range == (0, 1):
            T, x = np.r_[T, [hull.T[molten]] * 3], np.r_[x, 0.25, 0.5, 0.75]
        if not len(T):
            continue
        if not isinstance(phase, Compound):
            chosen = np.unique(np.linspace(0, len(T) - 1, _POINTS).astype(int))
            T, x = T[chosen], x[chosen].clip(*phase.x_range)
        Cp, _, S, _ = state(system, phase, T, x)
        within = system.stated_range(phase.name)[1] >= T
        for code, name, values in (
            ("negative-cp", "heat capacity", Cp),
            ("negative-entropy", "entropy", S),
        ):
            if (values < -0.01).any():
                k = int(np.argmax(values < -0.01))
                cause = (
                    f"{phase.name} has a negative {name}: {values[k]:.3g} J/(mol K) per mole of "
                    f"atoms at {T[k]:g} K and x({system.elements[1]}) = {x[k]:.3g}"
                )
                serious = within[k] and (tie.size > 0 or 0 < x[k] < 1)
                remedy = "Check the signs of its T and T*LN(T) terms"
                yield Finding(code, phase.name, "error" if serious else "warning", cause, remedy)


def _onset(phase_set: PhaseSet, row: int, phase: int, times: int) -> float:
    """Return, to a kelvin, where a phase first stands so many times in the stable sequence."""
    T = np.arange(np.floor(_T[max(row - 1, 0)]), _T[row] + 1)
    counts = [sequence.count(phase) for sequence in hull_at(phase_set, T).sequences]
    return float(T[np.argmax(np.array(counts) >= times)])


def _severity(system: System, phase: str, T: float, molten: int) -> Literal["error", "warning"]:
    return (
        "error" if min(system.stated_range(phase)[1], _T[molten] + _NEAR_MELTING) > T else "warning"
    )


def _returning_solids(
    system: System, phase_set: PhaseSet, hull: Hull, molten: int
) -> Iterator[Finding]:
    for i, phase in enumerate(phase_set.phases):
        rows = [row for row in range(molten + 1, len(hull.T)) if i in hull.sequences[row]]
        if phase.is_solid and rows:
            T = _onset(phase_set, rows[0], i, 1)
            cause = (
                f"the solid {phase.name} becomes stable again above the liquidus, from {T:.0f} K"
            )
            remedy = "Stay below that temperature, or give the solid a range for high T"
            yield Finding(
                "returning-solid",
                phase.name,
                _severity(system, phase.name, T, molten),
                cause,
                remedy,
            )


def _inverse_gaps(
    system: System, phase_set: PhaseSet, hull: Hull, molten: int
) -> Iterator[Finding]:
    """Yield each gap in a liquid that widens on heating, from where it first appears."""
    for i in (i for i, phase in enumerate(phase_set.phases) if phase.is_liquid):
        width: Array = np.zeros(len(hull.T))
        gaps = (hull.phases == i).all(axis=1)
        np.add.at(width, hull.row[gaps], np.diff(expit(hull.u[gaps]))[:, 0])
        (opens,) = np.nonzero((width[:-2] == 0) & (width[1:-1] > 0) & (width[2:] > width[1:-1]))
        if opens.size:
            name, T = phase_set.phases[i].name, _onset(phase_set, opens[0] + 1, i, 2)
            cause = f"{name} has an inverse miscibility gap, which opens on heating above {T:.0f} K"
            remedy = "Stay below that temperature, or damp the T terms of its interaction"
            yield Finding("inverse-gap", name, _severity(system, name, T, molten), cause, remedy)
