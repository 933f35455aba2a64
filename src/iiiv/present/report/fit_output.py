"""The folders that a fit and a posterior are saved as. docs/refitting.md describes them."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.result import NewAssessment
from iiiv.assess.posterior.summary import Sample
from iiiv.errors import ConvergenceError, warn
from iiiv.files.tables.writing import to_csv
from iiiv.files.text import PathLike, staged_folder, write_file
from iiiv.present import fit_tables
from iiiv.present.figures import fits
from iiiv.present.figures.measured import SAME_ISOTHERM, busiest_temperatures, points_of
from iiiv.present.figures.style import Figure, save, save_as, styled
from iiiv.present.formatting import Picture, Table, to_json
from iiiv.present.processes import Job, side_by_side
from iiiv.present.report.new_output import write_companions
from iiiv.present.report.pages import write_page
from iiiv.records import flat_rows, plain

FORMAT, FORMAT_OF_A_SAMPLE = 4, 2
TDB = "fitted.tdb"
_MOST_SECTIONS = 6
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


def _sections_to_draw(fit: Fit) -> Iterator[tuple[tuple[str, ...], float, str]]:
    """Yield the elements, the temperature and the caption of each isothermal section."""
    datasets = fit.problem.datasets
    ternaries = sorted({tuple(sorted(d.components)) for d in datasets if len(d.components) == 3})
    for names in ternaries:
        most = max(_MOST_SECTIONS // len(ternaries), 1)
        own = (d for d in datasets if len(d.components) == 3)
        temperatures, elsewhere = busiest_temperatures(points_of(own, names), most)
        caption = f"The fitted section, with the points within {SAME_ISOTHERM:g} K of it."
        if elsewhere:
            caption += f" {elsewhere} more points lie at temperatures that have no section here."
        for T in temperatures:
            yield tuple(element for element in fit.elements if element in names), T, caption


def _start_figures(fit: Fit, folder: Path, start: Callable[[Job], None]) -> list[Picture]:
    """Start saving the figures, the slowest first, and return them in the order of the page."""

    def picture(stem: str, caption: str, draw: Callable[..., Figure], *of: Any) -> Picture:
        start(lambda: save_as(draw(*of), folder / stem))
        return Picture(stem, caption)

    diagrams, of_data = [], []
    if fit.residuals:
        caption = "The fit less the data, with 1σ of the data."
        data = picture("data", caption, fits.against_data, fit.residuals)
        caption = "Filled points are measurements. The band is ±2σ."
        of_data = [picture("residuals", caption, fits.normalised_residuals, fit), data]
    for elements, T, caption in _sections_to_draw(fit):
        stem = f"section-{'-'.join(elements).lower()}-{T:.0f}K"
        diagrams.append(picture(stem, caption, fits.isothermal_section_of, fit, elements, T))
    for before, after in (edge for edge in fit.edges if edge[1].boundaries or edge[1].sole_phases):
        name = "-".join(after.elements).lower()
        stem = "diagram" if len(fit.elements) == 2 else f"diagram-{name}"
        caption = "The condensed phases."
        diagrams.append(picture(stem, caption, fits.before_and_after, fit, before, after))
    return diagrams + of_data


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
def write_fit(fit: Fit, out: PathLike, cores: int) -> Path:
    """Write a fit as `save_fit` does, with the figures saved on so many cores."""
    if not fit.converged:
        raise ConvergenceError(f"{fit.notes[0]} Nothing was written.")
    if not np.isclose(written := fit.rescored(), fit.chi2, *_SAME_CHI2):
        warn(f"The written TDB scores χ² = {written:.6g}, where the fit reports {fit.chi2:.6g}.")
    with staged_folder(out) as folder, side_by_side(cores) as start:
        pictures = _start_figures(fit, folder / "figures", start)
        files, problem = _files(fit), fit.problem
        problem.refuse_overwriting(Path(out), files)
        for name, text in files.items():
            write_file(folder / name, text)
        links, title, choice = list(files), f"Refit of {problem.name}", []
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
                *choice,
                *fit_tables.main_tables(fit, whole=True),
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
