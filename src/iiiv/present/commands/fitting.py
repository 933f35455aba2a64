"""The commands that analyse data and refit models."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple
from itertools import count
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Argument, Option

import iiiv
from iiiv.errors import warn
from iiiv.files.text import require_folder, staged_folder, write_file
from iiiv.present import fit_tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say
from iiiv.present.commands.progress import progress, tell
from iiiv.present.formatting import Table
from iiiv.present.processes import cores
from iiiv.records import FlatRecord

_UNFINISHED = "unfinished.tdb"

Details = Annotated[bool, Option("--details", help="Print every table of the page.")]
Datasets = Annotated[list[Path], Argument(metavar="DATA...", help="Dataset files or folders.")]


def _kept(out: Path, model: str) -> Path:
    """Write the model of a run that was stopped, beside any earlier result, which stays whole."""
    with staged_folder(out) as folder:
        write_file(folder / _UNFINISHED, model)
    return out / _UNFINISHED


@contextmanager
def _keeping_the_best(out: Path) -> Iterator[None]:
    """Write the best point of a fit that is interrupted."""
    from iiiv.assess.fitting.refit import Unfinished

    try:
        yield
    except Unfinished as unfinished:
        kept = _kept(out, unfinished.text)
        raise KeyboardInterrupt(f"The best so far, unfinished, is {kept}.") from None


def fit(
    output: Output,
    system: o.Model,
    more: o.MoreData = None,
    out: o.Folder = Path("fit"),
    data: o.Data = None,
    recipe: o.Recipe = None,
    elements: o.ManyElements = None,
    pressure: o.DataPressure = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    start: Annotated[str, Option(help="From the file's values (file), or from zero.")] = "file",
    loss: o.Loss = None,
    residuals: Annotated[str, Option(help="iiiv, or espei for ESPEI's own likelihood.")] = "iiiv",
    max_evaluations: Annotated[int, Option(help="Give a descent up after this many.")] = 200,
    template: Annotated[
        Path | None, Option(metavar="DIR", help="Only write a recipe and a dataset to edit.")
    ] = None,
    ideal_gas: o.IdealGas = False,
    details: Details = False,
) -> None:
    """Refit a model to data, and judge it by its diagram. Exits 1 if it does not converge."""
    from iiiv.assess.fitting.building import build_problem
    from iiiv.assess.fitting.refit import solve

    if template:
        if data or more or pressure or suspend or restore or ideal_gas:
            raise iiiv.InputError("--template takes only --recipe and --elements.")
        written = iiiv.fit_template(system, template, recipe=recipe, elements=elements)
        tell(f"Edit the files there, and run: iiiv fit {system} --recipe {written}")
        return output.wrote(written)
    require_folder(out)
    options: Any = {"pressure": pressure, "suspend": suspend or (), "restore": restore or ()}
    options |= {"loss": loss, "residuals": residuals, "ideal_gas": ideal_gas}
    problem, evaluations = (
        build_problem(system, o.data_paths(data, more), recipe, elements, **options),
        count(1),
    )
    with _keeping_the_best(out), progress("Fitting", patient=True) as step:
        result = solve(
            problem,
            cast(Any, start),
            max_evaluations,
            lambda stage, chi2: step(f"{stage}: best χ² = {chi2:.6g}", next(evaluations), 0),
        )
    report_fit(output, result, out, details)


def _is_a_model(path: Path) -> bool:
    from iiiv.files.catalogue import is_path

    return path.suffix.lower() == ".tdb" or not (path.exists() or is_path(str(path)))


def new(
    output: Output,
    data: Datasets,
    out: o.Folder = Path("new"),
    phases: Annotated[
        Path | None, Option(metavar="FILE", help="ESPEI's phase models, for sublattices.")
    ] = None,
    unaries: Annotated[
        Path | None, Option(metavar="FILE.tdb", help="Take the pure elements from this TDB.")
    ] = None,
    compounds: Annotated[
        list[str] | None, Option(metavar="FORMULAS", help="That no dataset names, as AuGa,AuGa2.")
    ] = None,
    binaries: Annotated[
        list[str] | None,
        Option(metavar="SYSTEM...", help="For a ternary: the TDBs or names of its binaries."),
    ] = None,
    details: Details = False,
) -> None:
    """Assess a binary or a ternary from its data: choose its phases and terms, and write a TDB."""
    from iiiv.present.new import sources_apart_from

    # An option takes one value, so the other binaries after --binaries arrive among the data.
    more = [path for path in data if binaries and _is_a_model(path)]
    sources = sources_apart_from([path for path in data if path not in more], out)
    with _keeping_the_best(out), progress("Choosing the terms", patient=True) as step:
        result = iiiv.new_assessment(
            sources,
            phases=phases,
            unaries=unaries,
            compounds=compounds or (),
            binaries=[*(binaries or ()), *map(str, more)],
            progress=lambda n, text: step(text, n, 0),
        )
    report_fit(output, result, out, details, *fit_tables.choice_tables(result, whole=details))


def report_fit(output: Output, result: Any, out: Path, details: bool, *more: Table) -> None:
    """Write a fit's folder, and print its verdict and then its tables."""
    from iiiv.present.report.fit_output import fit_summary, write_fit

    try:
        tdb = write_fit(result, out, cores())
    except KeyboardInterrupt:
        if not result.converged:
            raise
        kept = _kept(out, result.text)
        raise KeyboardInterrupt(f"The finished model, without its page, is {kept}.") from None
    tables = fit_tables.verdict_table(result), *fit_tables.main_tables(result, whole=details), *more
    output.emit(fit_summary(result, tdb), *tables, rows=result.parameters)
    if output.for_people:
        say(f"Wrote {tdb} and {out / 'index.html'}, which also has the residuals.")
    elif result.verdict.contradicts_data:
        warn(f"{fit_tables.headline(result)} {' '.join(result.verdict.contradictions)}")
    for problem in result.problems:
        warn(f"In the fitted model: {problem}")
    for doubt in result.doubts:
        warn(doubt)


def sample(
    output: Output,
    system: o.Model,
    more: o.MoreData = None,
    out: o.Folder = Path("sample"),
    data: o.Data = None,
    recipe: o.Recipe = None,
    elements: o.ManyElements = None,
    pressure: o.DataPressure = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    residuals: Annotated[
        str | None, Option(help="iiiv (the default), or espei for its own.")
    ] = None,
    loss: o.Loss = None,
    steps: Annotated[int, Option(help="In all; a chain in --out is carried on.")] = 2000,
    walkers: Annotated[int | None, Option(help="Four for each parameter by default.")] = None,
    seed: int = 0,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Of a running dask cluster.")
    ] = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Draw the posterior of a fit's parameters. Run it again to resume."""
    from iiiv.present.report.fit_output import sample_summary

    try:
        with progress("Starting from the least-squares fit") as step:
            result = iiiv.sample(
                system,
                o.data_paths(data, more),
                out=out,
                recipe=recipe,
                elements=elements,
                pressure=pressure,
                suspend=suspend or (),
                restore=restore or (),
                residuals=residuals,
                loss=cast(Any, loss),
                steps=steps,
                walkers=walkers,
                seed=seed,
                scheduler=scheduler,
                ideal_gas=ideal_gas,
                progress=lambda done, total, accepted, tau: step(
                    f"acceptance {accepted:.2f}, autocorrelation {tau:.0f} steps", done, total
                ),
            )
    except KeyboardInterrupt:
        if (out / "state.json").exists():
            raise KeyboardInterrupt(f"The same command carries on the chain in {out}.") from None
        raise
    tdb = iiiv.save_sample(result, out)
    if not result.converged and result.steps >= steps:
        # A short chain understates its autocorrelation time.
        needed = max(120 * max(p.tau for p in result.parameters), 2 * result.steps, 2000)
        warn(f"The chain has not converged. Carry it on with --steps {needed:.0f} or more.")
    header = "Parameter", "Mean", "Sigma", "2.5 %", "97.5 %", "Autocorrelation / steps"
    title = f"{result.system}: {result.steps} steps of {result.walkers} walkers"
    verdict = "Converged" if result.converged else "NOT converged"
    notes = [f"{verdict}; acceptance {result.acceptance:.2f}.", f"Wrote {tdb} and its plots."]
    table = Table(title, header, list(map(astuple, result.parameters)), notes)
    output.emit(sample_summary(result) | {"tdb": tdb}, table, rows=result.parameters)


def third_law(
    output: Output,
    data: Datasets,
    system: Annotated[str | None, Option(help="Whose thermal functions to use.")] = None,
    elements: o.Elements = None,
    correct_activity: Annotated[
        bool, Option("--correct-activity", help="Use the model's activity of the metal, not 1.")
    ] = False,
    out: o.Plot = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Second- and third-law enthalpies from pressures or EMFs."""
    shown = []
    analyses = iiiv.third_law(
        data, system, elements=elements, correct_activity=correct_activity, ideal_gas=ideal_gas
    )

    def joules(value: float | None, sigma: float | None = None) -> str:
        error = "" if sigma is None else f" ± {sigma:.0f}"
        return "too few points" if value is None else f"{value:.0f}{error} J/mol"

    for a in analyses:
        rows = [
            (p.T, p.pressure, p.dG, p.dH298, p.activity, "yes" if p.used else "no")
            for p in a.points
        ]
        notes = [f"Third law, at 298.15 K: {joules(a.third_law, a.third_law_sigma)}"]
        if a.T_mean:
            slope = joules(a.second_law, a.second_law_sigma)
            notes.append(f"Second law, at {a.T_mean:.0f} K: {slope}")
            notes.append(f"Second law, at 298.15 K: {joules(a.second_law_298)}")
        if a.formation_enthalpy is not None:
            notes.append(f"So ΔfH(298.15 K) by the third law: {joules(a.formation_enthalpy)}")
        header = "T / K", "p / Pa", "ΔG / (J/mol)", "ΔH298 / (J/mol)", "Activity", "Used"
        shown.append(Table(f"{a.dataset} ({a.origin}): {a.reaction}", header, rows, notes))
    points = [
        FlatRecord(type(p), {"dataset": a.dataset, "reaction": a.reaction, **vars(p)})
        for a in analyses
        for p in a.points
    ]
    output.draw(analyses)
    output.emit(analyses, *shown, rows=points)


def entropy(
    output: Output,
    data: Datasets,
    model: Annotated[str | None, Option(help="debye or einstein. Both by default.")] = None,
    atoms: Annotated[float | None, Option(help="In a formula unit, if not 2.")] = None,
    out: o.Plot = None,
) -> None:
    """S298 from low-temperature heat capacities, by the Debye and Einstein models."""
    models = [model.lower()] if model else ["debye", "einstein"]
    fits = [iiiv.fit_entropy(data, name, atoms=atoms) for name in models]
    keys = "model", "theta", "a", "b", "S298", "sigma_S298", "chi2", "sigma", "atoms"
    records = [{key: getattr(fit, key) for key in keys} for fit in fits]
    header = "Model", "θ / K", "a", "b", "S298", "Standard error", "χ²"
    title = f"Cp = C(T, θ) + a T + b T², in J and K, for a mole of {fits[0].atoms:g} atom(s)"
    note = "The two models' difference is a better guide to the error of S298 than either's own."
    rows = [list(record.values())[: len(header)] for record in records]
    output.draw(fits)
    output.emit(records, Table(title, header, rows, [note]))
