"""The folders that a fit and a posterior are saved as. docs/refitting.md describes them."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.reactions import matched, measured_reactions, reactions_of
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.result import NewAssessment
from iiiv.assess.posterior.summary import Sample
from iiiv.equilibria.ternary.reactions import Scheme, reaction_scheme
from iiiv.errors import ConvergenceError, IiivError, warn
from iiiv.files.tables.writing import to_csv
from iiiv.files.tdb.parts import Part, part_of
from iiiv.files.tdb.reader import Tdb
from iiiv.files.text import PathLike, staged_folder, write_file
from iiiv.present import fit_tables, paper
from iiiv.present.figures import fits
from iiiv.present.figures.style import save, styled
from iiiv.present.formatting import Table, to_json
from iiiv.present.processes import side_by_side
from iiiv.present.report.fit_figures import start_figures
from iiiv.present.report.new_output import write_companions
from iiiv.present.report.pages import write_page
from iiiv.records import flat_rows, plain
from iiiv.thermo.systems.system import System

FORMAT, FORMAT_OF_A_SAMPLE = 5, 2
TDB = "fitted.tdb"
_SAME_CHI2 = 1e-4, 1e-3  # relative and absolute; a TDB has ten digits or more


def fit_summary(fit: Fit, tdb: Path) -> dict[str, Any]:
    names = "verdict chi2_start chi2 degrees_of_freedom outliers system converged loss"
    summary = {name: getattr(fit, name) for name in names.split()}
    summary["residuals"] = fit.problem.likelihood
    summary |= {n: getattr(fit, n) for n in ("parameters", "correlation", "undetermined", "notes")}
    names = "problems invariants elements references left_out doubts assignments"
    if isinstance(fit, NewAssessment):
        names += " assumptions steps rejected predictions"
    datasets = [
        {"name": r.name, "reference": r.reference, "origin": r.origin, "points": len(r.T)}
        | {"chi2": r.chi2}
        for r in fit.residuals
    ]
    return (
        summary | {n: getattr(fit, n) for n in names.split()} | {"datasets": datasets, "tdb": tdb}
    )


def sample_summary(sample: Sample) -> dict[str, Any]:
    names = "system residuals steps walkers acceptance converged parameters"
    return {name: getattr(sample, name) for name in names.split()}


def _residual_rows(fit: Fit) -> str:
    header = "dataset origin quantity unit T_K data before after normalised x sigma x_of reference"
    rows = []
    for old, r in zip(fit.residuals_before, fit.residuals, strict=True):
        columns = [r.T, r.measured, old.calculated, r.calculated, r.normalised, r.x, r.sigma]
        for numbers in plain(np.column_stack(columns)):
            rows.append((r.name, r.origin, r.quantity, r.unit, *numbers, r.x_of, r.reference))
    return to_csv(header.split(), rows)


def _scheme_of(fit: Fit) -> Scheme | None:
    """Return the reactions of a fit of three elements, unless they cannot be found."""
    with suppress(IiivError):
        return reaction_scheme(fit.fitted, None, None) if len(fit.elements) == 3 else None
    return None


def _part(system: System, text: str = "") -> Part:
    return part_of(Tdb(text or system.text, system.short_name), system.elements)


def _paper_tables(fit: Fit, scheme: Scheme | None, beside: System | None) -> dict[str, Table]:
    """Return the parameters and the reactions, `beside` another model or else the fit's start."""
    source, tables = fit.problem.source, {}
    other = _part(beside) if beside else None
    tables["parameters"] = paper.parameter_table(_part(source, fit.text), fit.parameters, other)
    if len(fit.elements) > 3:
        return tables
    found = fit.diagram.invariants if len(fit.elements) == 2 else scheme.reactions if scheme else ()
    others, name = list[Any](), ""
    if beside:
        others, name = reactions_of(beside), beside.short_name
    elif fit.parameters and len(fit.elements) == 3:
        others, name = reactions_of(source), "the starting model"
    elif fit.parameters and not isinstance(fit, NewAssessment):  # a new binary starts from nothing
        others, name = list(fit.diagram_before.invariants), "the starting model"
    rows = matched(found, list(measured_reactions(fit)), others, fit.elements)
    return tables | {"reactions": paper.reaction_table(rows, fit.elements, name)}


@styled
def write_comparison(system: System, beside: System, out: PathLike) -> list[Table]:
    """Write the parameters and the reactions of two models side by side, and return the tables."""
    rows = matched(reactions_of(system), [], reactions_of(beside), system.elements)
    tables = {
        "parameters": paper.parameter_table(_part(system), (), _part(beside)),
        "reactions": paper.reaction_table(rows, system.elements, beside.short_name),
    }
    with staged_folder(out) as folder:
        for name, text in paper.table_files(tables, system.elements):
            write_file(folder / name, text)
    return list(paper.for_people(tables, system.elements).values())


def _files(fit: Fit) -> dict[str, str]:
    inputs = [{"file": name, "sha256": digest} for name, digest in fit.problem.checksums]
    summary = {"format": FORMAT, **fit_summary(fit, Path(TDB)), "inputs": inputs}
    bands = [
        (band.solid, *row)
        for band in fit.liquidus_bands
        for row in plain(np.column_stack([band.x, band.T, band.sigma_T]))
    ]
    return {
        TDB: fit.text,
        "fit.json": to_json(summary | {"covariance": fit.covariance}),
        "parameters.csv": to_csv(*flat_rows(fit.parameters)),
        "residuals.csv": _residual_rows(fit),
        "liquidus.csv": to_csv(("solid", "x", "T_K", "sigma_T_K"), bands),
    }


def save_fit(fit: Fit, out: PathLike) -> Path:
    """Write the refitted TDB of a fit, with its tables, figures and page. No input is overwritten.

    Parameters
    ----------
    fit
        What `fit` or `new_assessment` returned. One that has not converged is refused.
    out
        The folder to write to.

    Returns
    -------
    Path
        That of the TDB.

    Examples
    --------
    >>> iiiv.save_fit(iiiv.fit("ga-sb"), "fit").name
    'fitted.tdb'
    """
    return write_fit(fit, out, cores=1)


@styled
def write_fit(fit: Fit, out: PathLike, cores: int, beside: System | None = None) -> Path:
    """Write a fit as `save_fit` does, with the figures saved on so many cores.

    Its tables set it `beside` another model, or by default beside its own start.
    """
    if not fit.converged:
        raise ConvergenceError(f"{fit.notes[0]} Nothing was written.")
    if not np.isclose(written := fit.rescored(), fit.chi2, *_SAME_CHI2):
        warn(f"The written TDB scores χ² = {written:.6g}, where the fit reports {fit.chi2:.6g}.")
    with staged_folder(out) as folder, side_by_side(cores) as start:
        scheme, problem = _scheme_of(fit), fit.problem
        pictures = start_figures(fit, scheme, folder / "figures", start)
        of_the_paper = _paper_tables(fit, scheme, beside)
        in_files = of_the_paper | {"residuals": fit_tables.residual_table(fit)}
        files = _files(fit) | dict(paper.table_files(in_files, fit.elements))
        problem.refuse_overwriting(Path(out), files)
        for name, text in files.items():
            write_file(folder / name, text)
        links, title, choice = list(files), f"Refit of {problem.name}", []
        title = title if fit.parameters else f"{problem.name} against the data"
        if isinstance(fit, NewAssessment):
            links += write_companions(fit, folder, folder / TDB, Path(out))
            title, choice = f"New assessment of {fit.system.title()}", fit_tables.choice_tables(fit)
        inputs = [(name, digest[:16]) for name, digest in problem.checksums]
        write_page(
            folder / "index.html",
            "fit",
            title=title,
            links={},
            about=problem.recipe.about,
            verdict=fit_tables.verdict_table(fit),
            is_bad=fit.verdict.contradicts_data
            or bool(fit.verdict.unsupported + fit.verdict.misfits),
            warnings=[*fit.problems, *fit.doubts],
            files=links,
            pictures=pictures,
            tables=[
                *paper.for_people(of_the_paper, fit.elements).values(),
                *choice,
                *fit_tables.main_tables(fit, whole=True),
                *fit_tables.tables_as_read(fit),
                Table("Sources of the data", ["Reference"], [[text] for text in fit.references]),
                fit_tables.correlation_table(fit),
                Table("Inputs", ("File", "SHA-256"), inputs),
            ],
        )
    return Path(out) / TDB


@styled
def save_sample(sample: Sample, out: PathLike) -> Path:
    """Write the summary and the plots of a chain, and the TDB of its most probable point.

    Parameters
    ----------
    sample
        What `sample` returned.
    out
        The folder to write to.

    Returns
    -------
    Path
        That of the TDB.

    Examples
    --------
    >>> iiiv.save_sample(iiiv.sample("ga-sb", out="chain", steps=4), "chain").name
    'sampled.tdb'
    """
    with staged_folder(out) as folder:
        write_file(folder / "sampled.tdb", sample.text)
        write_file(
            folder / "summary.json",
            to_json({"format": FORMAT_OF_A_SAMPLE, **sample_summary(sample)}),
        )
        save(fits.corner_plot(sample), folder / "corner.png")
        save(fits.traces(sample), folder / "trace.png")
    return Path(out) / "sampled.tdb"
