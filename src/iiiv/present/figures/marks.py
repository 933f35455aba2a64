"""The published and measured points that go on top of a calculated figure."""

from collections.abc import Iterable, Iterator

import numpy as np

from iiiv.assess.verification.published import read_table
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.recipes import datasets_of
from iiiv.files.published import published
from iiiv.present.figures.phase_diagrams import Points
from iiiv.present.figures.style import author_and_year
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.systems.system import System

ORIGINS = {
    "measured": "measured",
    "evaluated": "evaluated",
    "calculated": "model output",
    "unstated": "origin not stated",
}


def observations(system: System, *kinds: str) -> list[Dataset]:
    """Return the measurements that are in use, if the system is one of ours."""
    found = datasets_of(system.assessment) if system.assessment else []
    return [d for d in found if d.kind in kinds and d.origin == "measured" and not d.disabled]


def source_label(reference: str, origin: str) -> str:
    """Return a legend's entry. Points count as measured unless it says otherwise."""
    is_plain = origin in ("unstated", "measured")
    return author_and_year(reference) + ("" if is_plain else f", {ORIGINS[origin]}")


def _places(system: System, d: Dataset) -> np.ndarray:
    """Return x of each listed phase in each row, or NaN."""
    x = np.array([d.x(k, system.elements[1]) for k in range(len(d.phases))])
    phases = map(system.phase, filter(system.has_phase, d.phases))
    if fixed := [phase.x for phase in phases if isinstance(phase, Compound)]:
        x[0, np.isnan(x).all(axis=0)] = fixed[0]
    return x


def rows_on_the_diagram(
    system: System, datasets: Iterable[Dataset], span: tuple[float, float]
) -> int:
    """Count the rows that have a point on a binary's diagram, within a span of T in K."""
    return sum(
        int(
            (
                np.isfinite(_places(system, d)).any(axis=0)
                & (d.values["T"].clip(*span) == d.values["T"])
            ).sum()
        )
        for d in datasets
        if d.about.is_on_the_diagram
    )


def phase_boundary_points(system: System, datasets: Iterable[Dataset]) -> Iterator[Points]:
    """Return one set of points for each source.

    A melting point stands at the compound's composition.
    """
    found: dict[tuple[str, str], list[np.ndarray]] = {}
    for d in (d for d in datasets if d.about.is_on_the_diagram):
        none, x = np.zeros(len(d)), _places(system, d)
        sigma_x = d.mole_fractions.sigma[:, : len(d.phases)].sum(axis=2).T  # a binary gives one
        table = np.array(np.broadcast_arrays(x, d.values["T"], sigma_x, d.sigma.get("T", none)))
        found.setdefault((d.reference, d.origin), []).append(table[:, ~np.isnan(x)])
    for (reference, origin), parts in found.items():
        x, T, *sigma = np.hstack(parts)
        yield Points(source_label(reference, origin), x, T, origin == "measured", np.array(sigma))


def published_points(system: System, P: float | None) -> Iterator[Points]:
    """Return what the paper calculated, and what was measured. The tables leave the gas out."""
    assessment = system.assessment
    if assessment is None:
        return
    flip = system.elements != assessment.elements
    if P is not None:
        yield from _stability_points(system, P)
        return
    printed = published(assessment)
    x, T = np.reshape([(x, row.T) for row in printed.invariants for x in row.x], (-1, 2)).T
    reference = catalogue.about(assessment).reference
    yield Points(f"invariants printed in {reference}", 1 - x if flip else x, T)
    for value in (v for v in printed.values if v.of == "melting_point" and v.kind == "published"):
        yield Points(f"melting point in {reference}", np.array([0.5]), np.array([value.published]))
    for table in printed.tables:
        columns = read_table(assessment, table)
        x = 1 - columns["x"] if flip else columns["x"]
        yield Points(f"{table.locator} (model output)", x, columns["T"])
    condensed = (d for d in observations(system, "ZPF") if "GAS" not in d.phases)
    yield from phase_boundary_points(system, condensed)


def _stability_points(system: System, P: float) -> Iterator[Points]:
    """Observations at this pressure, at the compound's composition."""
    found: dict[str, list[float]] = {}
    for d in observations(system, "STABILITY", "T_DECOMP"):
        what = f"seen {d.observed}" if d.observed else "measured decomposition"
        found.setdefault(what, []).extend(d.values["T"][np.abs(d.values["P"] / P - 1) < 0.02])
    for what, T in found.items():
        yield Points(what, np.full(len(T), 0.5), np.array(T), measured=True)
