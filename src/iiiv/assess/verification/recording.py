"""Records the invariants and ternaries of any database as expected values."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from iiiv.assess.verification.contents import (
    elements_and_binaries,
    name_of,
    open_whole,
    phase_called,
    phases_called,
)
from iiiv.assess.verification.ternaries import pinned_ternary, ternary_parameters
from iiiv.equilibria.binary.mapping import invariants
from iiiv.equilibria.binary.results import Invariant, PhasePoint
from iiiv.equilibria.binary.scope import Span, prepare
from iiiv.equilibria.invariants import scheme_of
from iiiv.equilibria.ternary.reactions import TernaryInvariant
from iiiv.errors import IiivError, InputError, warn
from iiiv.files import units
from iiiv.files.expected import (
    Expected,
    ExpectedInvariant,
    ExpectedSystem,
    ExpectedTernary,
    Tolerance,
    expected_text,
    was_recorded,
)
from iiiv.files.text import PathLike, writable, write_sealed
from iiiv.files.units import Quantity
from iiiv.thermo.systems.opening import SystemLike, choose_elements, open_system
from iiiv.thermo.systems.system import Names, System, split_names

TIGHT = Tolerance(T=0.01, x=1e-4, x_relative=1e-3)
_OF_A_CRITICAL_POINT = Tolerance(T=0.05, x=0.005, x_relative=0.05)  # the top of a gap is flat
_NONE = 1e-13  # in x; less is pinned as zero
_ABOVE_MELTING = 20.0  # K
_USUAL_SPAN = (300.0, 2000.0)  # K


def _pinned(point: Invariant) -> ExpectedInvariant:
    def rounded(phase: PhasePoint) -> float:
        minor = float(f"{min(phase.x, phase.one_minus_x):.7g}")
        return minor if phase.x <= 0.5 else round(1 - minor, 15)

    return ExpectedInvariant.model_validate(
        {
            "type": point.type,
            "T": round(point.T, 4),
            "phases": [phase.form for phase in point.phases],
            "x": list(map(rounded, point.phases)),
            "tolerance": _OF_A_CRITICAL_POINT if point.type == "critical" else Tolerance(),
        }
    )


def _recorded(system: System, T_range: Span | None, **options: Any) -> ExpectedSystem:
    span = prepare(system, None, T_range=T_range, **options)[2]
    found = invariants(system, T_range=span, **options)
    keys = {"elements": system.elements, "T_range" if T_range else "searched": span}
    return ExpectedSystem.model_validate(keys | options | {"invariants": list(map(_pinned, found))})


def _pinned_reaction(reaction: TernaryInvariant) -> dict[str, Any]:
    x = [
        [float(f"{own:.9g}") if own > _NONE else 0.0 for own in p.composition.values()]
        for p in reaction.phases
    ]
    forms = [phase.form for phase in reaction.phases]
    return {
        "label": reaction.label,
        "type": reaction.type,
        "T": round(reaction.T, 4),
        "phases": forms,
        "x": x,
    }


def _recorded_reactions(
    database: SystemLike,
    elements: Sequence[str],
    T_range: Span | None,
    ideal_gas: bool,
    **options: Any,
) -> Iterator[ExpectedSystem]:
    """Yield the reactions of the one ternary, or of each that has a parameter of its own."""
    if len(elements) < 3:
        return
    whole = open_whole(database, elements).with_ideal_gas(ideal_gas)
    trios = (
        [elements]
        if len(elements) == 3
        else [own for own in ternary_parameters(whole) if len(own) == 3]
    )
    for system in map(whole.subsystem, trios):
        off, on = (phases_called(system, options[key]) for key in ("suspend", "restore"))
        own: dict[str, Any] = options | {"suspend": off, "restore": on}
        try:
            scheme = scheme_of(system, T_range=T_range, **own)
        except IiivError as error:
            warn(f"The reactions of {'-'.join(system.elements)} are not pinned: {error}")
            continue
        keys = {
            "elements": system.elements,
            "T_range" if T_range else "searched": scheme.span,
            "ideal_gas": ideal_gas,
        }
        yield ExpectedSystem.model_validate(
            keys | own | {"invariants": list(map(_pinned_reaction, scheme.reactions))}
        )


def _melting_span(binaries: Sequence[ExpectedSystem]) -> tuple[float, float]:
    """Return the range of T in which a ternary's binaries have their reactions."""
    spans = [system.T_range or system.searched or _USUAL_SPAN for system in binaries] or [
        _USUAL_SPAN
    ]
    T = [units.temperature(entry.T) for system in binaries for entry in system.invariants]
    low, high = min(span[0] for span in spans), max(span[1] for span in spans)
    return low, min(high, max([*T, _USUAL_SPAN[0]] if T else [high]) + _ABOVE_MELTING)


def _recorded_ternaries(
    database: SystemLike,
    elements: Sequence[str],
    binaries: Sequence[ExpectedSystem],
    skipped: list[str],
    pressure: Quantity | None,
    **chosen: Names,
) -> Iterator[ExpectedTernary]:
    """Yield the pins of each ternary. One that cannot be calculated is added to `skipped`."""
    if len(elements) < 3:
        return
    whole, P = (
        open_whole(database, elements),
        None if pressure is None else units.pressure(pressure),
    )
    for names, records in ternary_parameters(whole).items():
        try:
            if len(names) > 3:
                raise InputError("Only binaries and ternaries are.")
            system = whole.subsystem(names)
            span = _melting_span([binary for binary in binaries if {*binary.elements} <= {*names}])
            options = {key: phases_called(system, phases) for key, phases in chosen.items()}
            yield pinned_ternary(system, records, span, pressure=P, **options)
        except IiivError as error:
            skipped.append("-".join(names))
            warn(f"{skipped[-1]} is not pinned: {error}")


def record_invariants(
    database: SystemLike,
    out: PathLike,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
    ideal_gas: bool = False,
) -> Path:
    """Write today's invariants as expected values, for `assert_invariants` and `verify`.

    Every binary is pinned, and every ternary that has a parameter of its own. So are the
    reactions of a file of three elements.

    Parameters
    ----------
    database
        A TDB file, a pycalphad Database, or the name of one of our systems.
    out
        The YAML file to write. Only a file that was itself recorded is replaced.
    elements
        Pin only the system of these two or more elements.
    pressure, suspend, restore, T_range, ideal_gas
        As in `phase_diagram`. They are kept in the file.

    Returns
    -------
    Path
        That of the file.

    Examples
    --------
    >>> iiiv.record_invariants("ga-sb", "expected.yaml").name
    'expected.yaml'
    """
    if writable(out).exists() and Path(out).stat().st_size and not was_recorded(out):
        raise InputError(f"{out} exists, and is no recorded file. Choose another name.")
    available, pairs = elements_and_binaries(database)
    if elements:
        available = list(choose_elements(available, elements, name_of(database), binary=False))
        pairs = list(combinations(available, 2))
    if not pairs:
        raise InputError(f"{name_of(database)} has only one element, so it has no binary to pin.")
    opened = [open_system(database, pair, gas=pressure is not None) for pair in pairs]
    chosen = {"suspend": split_names(suspend), "restore": split_names(restore)}
    for name in (name for names in chosen.values() for name in names):
        if not any(phase_called(system, name) for system in opened):
            opened[0].phase_name(name)  # raises, with a suggestion
    systems, skipped = [], []
    for system in opened:
        present = {key: phases_called(system, names) for key, names in chosen.items()}
        try:
            systems.append(
                _recorded(system, T_range, pressure=pressure, ideal_gas=ideal_gas, **present)
            )
        except IiivError as error:
            if len(opened) == 1 or (system is opened[-1] and not systems):
                raise
            skipped.append("-".join(system.elements))
            warn(f"{skipped[-1]} is not pinned: {error}")
    ternaries = list(_recorded_ternaries(database, available, systems, skipped, pressure, **chosen))
    reactions = list(
        _recorded_reactions(database, available, T_range, ideal_gas, pressure=pressure, **chosen)
    )
    expected = Expected(
        format=3 if reactions else 2,
        ternaries=tuple(ternaries),
        origin="recorded",
        tolerance=TIGHT,
        all_binaries=not elements,
        skipped=tuple(skipped),
        systems=(*systems, *reactions),
    )
    return write_sealed(out, expected_text(expected, name_of(database)))
