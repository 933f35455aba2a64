"""The tables of a fit, for the terminal and for its page."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iiiv.errors import counted
from iiiv.present.formatting import Table, rounded, with_error
from iiiv.present.labels import table_label, with_labels
from iiiv.records import Cell, plain

if TYPE_CHECKING:
    from iiiv.assess.fitting.comparison import DatasetResiduals
    from iiiv.assess.fitting.result import Fit
    from iiiv.assess.fitting.verdict import Distances
    from iiiv.assess.new.result import NewAssessment
    from iiiv.assess.new.selection import Step


_MOST_OUTLIERS = 8  # on a terminal


def headline(fit: "Fit") -> str:
    """Return the verdict in one sentence."""
    verdict = fit.verdict
    diagram = "The fitted diagram" if fit.parameters else "The diagram"
    if verdict.contradicts_data:
        return f"{diagram} CONTRADICTS the data. Do not use it as it is."
    if verdict.misfits:
        model = "The fitted model" if fit.parameters else "The model"
        return f"{model} runs near the data, but misses some by more than their errors."
    if verdict.unsupported:
        return f"{diagram} agrees with the data, but has reactions or fields that no data show."
    if verdict.after is None:
        converged = "The fit has converged. " if fit.parameters else ""
        return f"{converged}No phase boundary is among the data, so none tests its diagram."
    return f"{diagram} agrees with the measured boundaries."


def _median(distances: "Distances") -> str:
    return f"{distances.median:.2f}" if math.isfinite(distances.median) else "infinite"


def verdict_table(fit: "Fit") -> Table:
    """Return the verdict: a headline, and a few lines below it."""
    verdict, before, after = fit.verdict, fit.verdict.before, fit.verdict.after
    measure = " under the robust loss" if fit.loss == "robust" else ""
    lines = [*verdict.contradictions, *verdict.misfits, *verdict.estimates]
    if verdict.unsupported:
        unsupported = with_labels("; ".join(verdict.unsupported), fit.elements)
        lines.append(f"Stable, although nothing shows it: {unsupported}.")

    def change(start: str, now: str) -> str:
        return f"{start} at the start, {now} now" if fit.parameters else now

    chi2 = change(*(f"{round(chi2, 4):.5g}" for chi2 in (fit.chi2_start, fit.chi2)))
    lines.append(f"χ²{measure}: {chi2}, for {fit.degrees_of_freedom} degrees of freedom.")
    if before and after:
        estimated = f" ({after.estimated} of them estimated)" if after.estimated else ""
        lines.append(
            f"Distance of {counted(after.points, 'boundary point')}{estimated} from the stable "
            f"diagram, in units of 10 K and 0.01 in x: "
            f"median {change(_median(before), _median(after))}; "
            f"within 3, {change(f'{before.within_3:.0%}', f'{after.within_3:.0%}')}."
        )
    is_new = hasattr(fit, "steps")  # it then has no earlier diagram to differ from
    listed = {
        "Reactions that appeared": () if is_new else verdict.appeared,
        "Reactions that went": () if is_new else verdict.went,
        "Reactions that moved": () if is_new else verdict.moved,
        "Held down, since nothing shows it": verdict.held_down,
    }
    for what, items in listed.items():
        lines += [f"{what}: {with_labels('; '.join(items), fit.elements)}."] if items else []
    if verdict.overruled:
        lines.append(f"The data overrule a prior: {'; '.join(verdict.overruled)}.")
    for other in verdict.other_optima:
        differences = "; ".join(other.differences)
        lines.append(
            f"Another optimum fits about as well, at χ² = {other.chi2:.5g}. It {differences}."
        )
    if fit.outliers:
        from iiiv.assess.fitting.equations import named_rows

        by_file: dict[str, list[int]] = {}
        for outlier in fit.outliers:
            by_file.setdefault(outlier.dataset, []).append(outlier.row)
        named = "; ".join(f"{name}, {named_rows(sorted(rows))}" for name, rows in by_file.items())
        lines.append(f"Rows that were given little weight: {named}.")
    return Table(headline(fit), (), (), lines)


def outlier_table(fit: "Fit", most: int | None = None) -> Table:
    rows = [
        (o.file, o.row, o.T, f"{o.deviation:.1f}", f"{o.weight:.3f}") for o in fit.outliers[:most]
    ]
    more = len(fit.outliers) - len(rows)
    notes = [f"The page and fit.json have the other {more}."] if more else []
    return Table(
        "Rows of little weight", ("File", "Row", "T / K", "Off by / σ", "Weight"), rows, notes
    )


def parameter_table(fit: "Fit") -> Table:
    """Return the table of fitted terms.

    Each basis stands once, below the rows that it holds for. A column that would only repeat
    another, or hold zeros, is left out.
    """
    bases = list(dict.fromkeys(p.basis for p in fit.parameters if p.basis))
    rows = []
    for p in fit.parameters:
        value, error = rounded(p.value, p.sigma) if p.sigma else (f"{p.value:.4g}", "undetermined")
        unit = p.unit + (f" [{bases.index(p.basis) + 1}]" if p.basis else "")
        rows.append((p.name + " *" * p.from_prior, value, error, unit.strip(), p.original, p.start))
    notes = [f"[{number}] {basis}" for number, basis in enumerate(bases, 1)]
    if any(p.from_prior for p in fit.parameters):
        notes.append(
            "* An estimate: only its prior holds it. Its doubt is in every standard error."
        )
    notes.append("Calculate with the TDB's digits: these are rounded, and they are correlated.")
    title = f"The parameters of {fit.problem.name}"
    header = "Parameter", "Fitted", "Standard error", "Unit", "In the file", "Start"
    width = len(header) - all(p.start == p.original for p in fit.parameters)
    width -= not any(p.start or p.original for p in fit.parameters)
    notes += [*fit.undetermined, *fit.notes]
    return Table(title, header[:width], [row[:width] for row in rows], notes)


def deviations(r: "DatasetResiduals") -> tuple[Any, str]:
    """Model less data, and its unit. Pressures span decades, so theirs are in per cent."""
    if r.quantity.startswith("P_"):
        return 100 * (r.calculated / r.measured - 1), "%"
    return r.calculated - r.measured, r.unit


def rms(values: Any) -> Cell:
    known = [value for value in plain(values) if value is not None]
    return f"{(sum(v * v for v in known) / len(known)) ** 0.5:.3g}" if known else None


def residual_table(fit: "Fit", whole: bool = True) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            after.name,
            after.reference,
            after.origin,
            len(after.T),
            " / ".join(filter(None, [after.quantity, deviations(after)[1]])),
            *(rms(deviations(r)[0]) for r in (before, after)),
            f"{after.chi2:.3g}",
        )
        for before, after in zip(fit.residuals_before, fit.residuals, strict=True)
    ]
    header = ["Dataset", "Source", "Origin", "Points", "Quantity", "RMS before", "RMS after", "χ²"]
    if not fit.parameters:
        header[5:7], rows = ["RMS"], [(*row[:5], *row[6:]) for row in rows]
    notes = [f"{d.name}: {d.reading}." for d in fit.problem.datasets if d.remarks and d.reading]
    notes += [f"Not used: {omission}" for omission in fit.left_out if whole]
    return Table("Residuals, in the units of the data", header, rows, notes)


def _fraction(x: float, sigma: float | None) -> str:
    """Format a composition. An error beyond its fourth digit is no news, so that is left out."""
    is_exact = sigma is not None and sigma < 1e-4 * min(x, 1 - x)
    return f"{x:.4g}" if is_exact else with_error(x, sigma)


def invariant_table(fit: "Fit") -> Table:
    rows = []
    for found in fit.invariants:
        phases = found.invariant.phases
        pairs = zip(phases, found.sigma_x or [None] * len(phases), strict=True)
        x = ", ".join(
            f"{table_label(phase.form, fit.elements)} {_fraction(phase.x, sigma)}"
            for phase, sigma in pairs
        )
        rows.append((found.invariant.type, with_error(found.invariant.T, found.sigma_T), x))
    low, high = fit.diagram.T_range
    notes = [f"Searched from {low:g} to {high:g} K."]
    if any("?" in cell for row in rows for cell in row):
        notes.append("? marks what the data do not determine.")
    header = "Type", "T / K", f"x({fit.elements[1].title()})"
    return Table("Invariants, with one standard error", header, rows, notes)


def correlation_table(fit: "Fit") -> Table:
    pairs = zip(fit.parameters, plain(fit.correlation), strict=True)
    rows = [
        (f"{number}. {p.name}", *(None if r is None else f"{r:.3f}" for r in row))
        for number, (p, row) in enumerate(pairs, 1)
    ]
    return Table("Correlations", ["Parameter", *map(str, range(1, len(rows) + 1))], rows)


def assignment_table(fit: "Fit") -> Table:
    """Return what each row of thermal analysis was taken to be. Rows that agree share a line."""
    alike: dict[tuple[str, ...], list[int]] = {}
    for a in fit.assignments:
        phases = (with_labels(text, fit.elements) for text in (a.given, a.near_tie))
        alike.setdefault((a.dataset, a.output, *phases), []).append(a.row)
    rows = [(*key[:2], ", ".join(map(str, numbers)), *key[2:]) for key, numbers in alike.items()]
    header = "Dataset", "Kind", "Rows", "Taken to be", "Or, within 2σ"
    return Table("The phases that the model gives to thermal analysis", header, rows)


def main_tables(fit: "Fit", *, whole: bool = False) -> list[Table]:
    """Return what follows the verdict.

    Unless `whole`, only the furthest outliers are listed, and the residuals only if nothing was
    fitted.
    """
    tables = [parameter_table(fit)] if fit.parameters else []
    tables += [invariant_table(fit)] if fit.parameters and len(fit.elements) == 2 else []
    tables += [assignment_table(fit)] if fit.assignments else []
    tables += [residual_table(fit, whole)] if whole or not fit.parameters else []
    return tables + (
        [outlier_table(fit, None if whole else _MOST_OUTLIERS)] if fit.outliers else []
    )


def _step_table(title: str, steps: "list[Step]", notes: list[str]) -> Table:
    rows = [
        (s.action, s.term, s.chi2 and f"{s.chi2:.5g}", s.gain and f"{s.gain:.1f}", s.remark)
        for s in steps
    ]
    return Table(title, ("Step", "Term", "χ²", "Gain", "Remark"), rows, notes)


def choice_tables(result: "NewAssessment", *, whole: bool = True) -> list[Table]:
    """Return what a new assessment assumed of the data's errors.

    If `whole`, it has every assumption, how the terms were chosen, and how well they predict.
    """
    if not whole:
        from iiiv.assess.new.result import assumed_of_the_errors

        where = "The elements, phases and priors that were assumed come with --details."
        return [Table(where, (), (), [*assumed_of_the_errors(result.problem)])]
    tables = [Table("What was assumed", (), (), result.assumptions)]
    note = "The gain is the fall in -2 ln(evidence). The usual terms are freed whatever they gain."
    tables.append(_step_table("How the terms were chosen", result.steps, [note]))
    rows = [
        (p.study, p.points, f"{p.fitted:.1f}", p.predicted and f"{p.predicted:.1f}", p.remark)
        for p in result.predictions
    ]
    header = "Study", "Points", "In the fit / σ", "Left out / σ", "Remark"
    note = (
        "Each is the median deviation of the study's points. Near 0.7, they agree as their "
        "errors say."
    )
    return [
        *tables,
        _step_table("Terms that were rejected", result.rejected, []),
        Table("How well the other studies predict each one", header, rows, [note]),
    ]


def tables_as_read(fit: "Fit") -> list[Table]:
    """Return each table that was read from a file, whole, in the units of its dataset."""
    tables = []
    for d in (d for d in fit.problem.datasets if d.table_file and d.as_read):
        rows = list(zip(*(column.tolist() for column in d.as_read.values()), strict=True))
        title = f"{Path(d.table_file).name}, as it was read for {d.name}"
        tables.append(Table(title, list(d.as_read), rows, [f"{d.reading}."]))
    return tables
