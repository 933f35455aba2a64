"""The tables of a fit, for the terminal and for its page."""

from typing import TYPE_CHECKING, Any

from iiiv.present.formatting import Table, rounded, with_error
from iiiv.records import Cell, plain

if TYPE_CHECKING:
    from iiiv.assess.fitting.comparison import DatasetResiduals
    from iiiv.assess.fitting.result import Fit


def parameter_table(fit: "Fit") -> Table:
    """Each basis stands once, below the rows that it holds for."""
    bases = list(dict.fromkeys(p.basis for p in fit.parameters if p.basis))
    rows = []
    for p in fit.parameters:
        value, error = rounded(p.value, p.sigma) if p.sigma else (f"{p.value:.4g}", "undetermined")
        unit = p.unit + (f" [{bases.index(p.basis) + 1}]" if p.basis else "")
        rows.append((p.name, value, error, unit.strip(), p.original, p.start))
    notes = [f"[{number}] {basis}" for number, basis in enumerate(bases, 1)]
    notes.append("Calculate with the TDB's digits: these are rounded, and they are correlated.")
    title = f"{fit.system}: χ² = {fit.chi2:.5g} for {fit.degrees_of_freedom} degrees of freedom"
    header = "Parameter", "Fitted", "Standard error", "Unit", "In the file", "Start"
    return Table(title, header, rows, [*notes, *fit.undetermined, *fit.notes])


def deviations(r: "DatasetResiduals") -> tuple[Any, str]:
    """Model less data, and its unit. Pressures span decades, so theirs are in per cent."""
    if r.quantity.startswith("P_"):
        return 100 * (r.calculated / r.measured - 1), "%"
    return r.calculated - r.measured, r.unit


def rms(values: Any) -> Cell:
    known = [value for value in plain(values) if value is not None]
    return f"{(sum(v * v for v in known) / len(known)) ** 0.5:.3g}" if known else None


def residual_table(fit: "Fit") -> Table:
    rows = [
        (
            after.name,
            after.reference,
            after.origin,
            len(after.T),
            " / ".join(filter(None, [after.quantity, deviations(after)[1]])),
            *(rms(deviations(r)[0]) for r in (before, after)),
            f"{(after.normalised**2).sum():.3g}",
        )
        for before, after in zip(fit.residuals_before, fit.residuals, strict=True)
    ]
    header = "Dataset", "Source", "Origin", "Points", "Quantity", "RMS before", "RMS after", "χ²"
    notes = [f"{d.name}: {d.reading}." for d in fit.problem.datasets if d.remarks and d.reading]
    notes += [f"Not used: {omission}" for omission in fit.left_out]
    return Table("Residuals, in the units of the data", header, rows, notes)


def invariant_table(fit: "Fit") -> Table:
    rows = []
    for found in fit.invariants:
        phases = found.invariant.phases
        pairs = zip(phases, found.sigma_x or [None] * len(phases), strict=True)
        x = ", ".join(f"{phase.form} {with_error(phase.x, sigma)}" for phase, sigma in pairs)
        rows.append((found.invariant.type, with_error(found.invariant.T, found.sigma_T), x))
    low, high = fit.diagram.T_range
    notes = [f"Searched from {low:g} to {high:g} K."]
    if any("?" in cell for row in rows for cell in row):
        notes.append("? marks what the data do not determine, or what a small change would remove.")
    header = "Type", "T / K", f"x({fit.elements[1].title()})"
    return Table("Invariants, with one standard error", header, rows, notes)


def correlation_table(fit: "Fit") -> Table:
    pairs = zip(fit.parameters, plain(fit.correlation), strict=True)
    rows = [
        (f"{number}. {p.name}", *(None if r is None else f"{r:.3f}" for r in row))
        for number, (p, row) in enumerate(pairs, 1)
    ]
    return Table("Correlations", ["Parameter", *map(str, range(1, len(rows) + 1))], rows)


def main_tables(fit: "Fit") -> list[Table]:
    of_binary = [invariant_table(fit)] if len(fit.elements) == 2 else []
    return [parameter_table(fit), residual_table(fit), *of_binary]
