"""The folders that a fit and a posterior are saved as. docs/refitting.md describes them."""

from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.refit import Fit
from iiiv.assess.posterior.sampling import Sample
from iiiv.errors import ConvergenceError
from iiiv.files.tables import to_csv
from iiiv.files.text import PathLike, staged_folder, write_file
from iiiv.present import tables
from iiiv.present.figures import fits
from iiiv.present.figures.gallery import Picture
from iiiv.present.figures.style import FORMATS, save, styled
from iiiv.present.formatting import Table, flat_rows, plain, to_json
from iiiv.present.report.pages import write_page

FORMAT = 1
TDB = "fitted.tdb"
_FIGURES = {
    "diagram": ("The condensed phases.", fits.before_and_after),
    "residuals": ("Filled points are measurements. The band is ±2σ.", fits.normalised_residuals),
    "data": ("Each quantity, in the units of the data.", fits.against_data),
}


def fit_summary(fit: Fit, tdb: Path) -> dict[str, Any]:
    names = "system converged chi2 degrees_of_freedom parameters correlation undetermined notes"
    summary = {name: getattr(fit, name) for name in names.split()}
    return summary | {"problems": fit.problems, "invariants": fit.invariants, "tdb": tdb}


def sample_summary(sample: Sample) -> dict[str, Any]:
    names = "system residuals steps walkers acceptance converged parameters"
    return {name: getattr(sample, name) for name in names.split()}


def _residual_rows(fit: Fit) -> str:
    header = [
        "dataset",
        "origin",
        "quantity",
        "unit",
        "T_K",
        "data",
        "before",
        "after",
        "normalised",
    ]
    rows = [
        (r.name, r.origin, r.quantity, r.unit, *numbers)
        for old, r in zip(fit.residuals_before, fit.residuals, strict=True)
        for numbers in plain(
            np.column_stack([r.T, r.measured, old.calculated, r.calculated, r.normalised])
        )
    ]
    return to_csv(header, rows)


def _files(fit: Fit) -> dict[str, str]:
    inputs = [{"file": name, "sha256": digest} for name, digest in fit._problem.checksums]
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


def _correlations(fit: Fit) -> Table:
    rows = [
        (f"{number}. {p.name}", *(None if r is None else f"{r:.3f}" for r in row))
        for number, (p, row) in enumerate(
            zip(fit.parameters, plain(fit.correlation), strict=True), 1
        )
    ]
    return Table("Correlations", ["Parameter", *map(str, range(1, len(rows) + 1))], rows)


@styled
def save_fit(fit: Fit, out: PathLike) -> Path:
    """Write the refitted TDB, its tables, figures and page to a folder. Returns the TDB's path.

    A fit that has not converged is refused, and no input is ever overwritten.
    """
    if not fit.converged:
        raise ConvergenceError(f"{fit.notes[0]} Nothing was written.")
    files, problem = _files(fit), fit._problem
    problem.refuse_overwriting(Path(out), files)
    with staged_folder(out) as folder:
        for name, text in files.items():
            write_file(folder / name, text)
        for stem, (_, draw) in _FIGURES.items():
            figure = draw(fit)
            for suffix in FORMATS:
                save(figure, folder / "figures" / f"{stem}.{suffix}")
        inputs = [(name, digest[:16]) for name, digest in problem.checksums]
        write_page(
            folder / "index.html",
            "fit",
            title=f"Refit of {problem.name}",
            links={},
            about=problem.recipe.about,
            warnings=fit.problems,
            files=list(files),
            pictures=[Picture(stem, caption) for stem, (caption, _) in _FIGURES.items()],
            tables=[
                tables.parameter_table(fit),
                tables.uncertain_invariant_table(fit),
                tables.residual_table(fit),
                _correlations(fit),
                Table("Inputs", ("File", "SHA-256"), inputs),
            ],
        )
    return Path(out) / TDB


@styled
def save_sample(sample: Sample, out: PathLike) -> Path:
    """Write the summary, plots and most probable TDB to a folder. Returns the TDB's path."""
    with staged_folder(out) as folder:
        write_file(folder / "sampled.tdb", sample.text)
        write_file(folder / "summary.json", to_json({"format": FORMAT, **sample_summary(sample)}))
        save(fits.corner_plot(sample), folder / "corner.png")
        save(fits.traces(sample), folder / "trace.png")
    return Path(out) / "sampled.tdb"
