"""The commands that list, prove, check and export the databases."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any
from xml.etree import ElementTree

from typer import Argument, Exit, Option

import iiiv
from iiiv.assess.verification.comparison import Comparison, tally
from iiiv.errors import counted
from iiiv.files.text import refuse_overwriting, write_file
from iiiv.present import fit_tables, tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say, show
from iiiv.present.commands.progress import progress, tell
from iiiv.present.formatting import Table
from iiiv.present.processes import cores

_LONG = 40  # rows; of more, a summary shows only the failures


def _report(rows: Sequence[Comparison], output: Output, brief: bool) -> None:
    output.emit(rows)
    for name, group in groupby(rows if output.for_people else (), lambda row: row.assessment):
        own = list(group)
        title = f"{name}: {tables.tally_text(tally(own))}"
        if own[0].locator.startswith("searched"):
            title += f"; {own[0].locator}"
        if brief and len(own) > _LONG:
            own = [row for row in own if row.status == "fail"]
            title += f" (`iiiv verify {name}` lists them)"
        show(tables.comparison_table(title, own))
    _conclude(rows, output)


def _summary(rows: Sequence[Comparison]) -> list[Table]:
    """Return one line for each paper, and only the rows that fail."""
    papers: dict[str, list[Comparison]] = {}
    for row in rows:
        papers.setdefault(row.assessment.split("/")[1], []).append(row)
    cells: list[Any] = []
    for paper, own in papers.items():
        systems, counts = list(dict.fromkeys(r.assessment.split("/")[0] for r in own)), tally(own)
        named = ", ".join(systems) if len(systems) < 4 else f"{len(systems)} binaries"
        keys = "match", "known", "recalculated", "regression", "fail"
        cells.append((paper, named, *(counts[key] for key in keys)))
    counted = "Matched", "Known mismatches", "Recalculated", "Regression values", "Failed"
    header = "Source", "Systems", *counted
    note = "The report and `iiiv verify SYSTEM` list each value. Our own alloys are not counted."
    failed = groupby((row for row in rows if row.status == "fail"), lambda row: row.assessment)
    failures = [tables.comparison_table(f"Failed in {name}", list(own)) for name, own in failed]
    return [*failures, Table("Published values, recalculated", header, cells, [note])]


def _conclude(rows: Sequence[Comparison], output: Output) -> None:
    if output.for_people:
        say(f"In all: {tables.tally_text(tally(rows))}.")
    if any(row.status == "fail" for row in rows):
        raise Exit(1)


def _junit(rows: Sequence[Comparison]) -> bytes:
    """Return the rows as JUnit XML, in which a known mismatch counts as skipped."""
    suites = ElementTree.Element("testsuites")
    for name, group in groupby(rows, lambda row: row.assessment):
        own = list(group)
        counts = {"tests": len(own), "failures": tally(own)["fail"], "skipped": tally(own)["known"]}
        totals = {key: str(count) for key, count in counts.items()}
        suite = ElementTree.SubElement(suites, "testsuite", {"name": name, **totals})
        for row in own:
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=row.quantity)
            if tag := {"fail": "failure", "known": "skipped"}.get(row.status):
                numbers = f"published {row.published}, calculated {row.calculated}"
                message = f"{numbers}, tolerance {row.tolerance}. {row.reason}".strip()
                ElementTree.SubElement(case, tag, message=message)
    ElementTree.indent(suites)
    xml: bytes = ElementTree.tostring(suites, encoding="utf-8", xml_declaration=True)
    return xml


def reproduce(
    output: Output,
    systems: o.Systems = None,
    out: o.Folder = Path("report"),
    jobs: Annotated[int | None, Option(help="Processes. One for each core by default.")] = None,
) -> None:
    """Verify the published values, draw every figure and write the report."""
    with progress("Starting") as step:
        rows = iiiv.reproduce(
            systems or (), out=out, jobs=cores() if jobs is None else jobs, progress=step
        )
    output.emit(rows, *_summary(rows))
    try:
        _conclude(rows, output)
    finally:
        tell(f"The report is {out / 'index.html'}")


def verify(
    output: Output,
    systems: o.Systems = None,
    tdb: Annotated[
        Path | None, Option(metavar="FILE", help="Hold this file to the system's values.")
    ] = None,
    record: Annotated[
        Path | None, Option(metavar="FILE", help="Pin a database's invariants in this YAML file.")
    ] = None,
    against: Annotated[
        Path | None, Option(metavar="FILE", help="Hold a database to such a file.")
    ] = None,
    junit: Annotated[Path | None, Option(metavar="FILE", help="Also write JUnit XML.")] = None,
    elements: o.Elements = None,
    pressure: o.Pressure = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    T_range: o.Span = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Recompute the published values, or pin and check your own. Exits 1 if one fails."""
    from iiiv.assess.verification.published import one_database
    from iiiv.files.expected import read_expected

    options: Any = {"elements": elements, "pressure": pressure, "T_range": T_range}
    options |= {"suspend": suspend or (), "restore": restore or (), "ideal_gas": ideal_gas}
    if record and (against or junit):
        raise iiiv.InputError("--record only writes the file. Check it in a second command.")
    if record:
        iiiv.record_invariants(one_database(systems or (), tdb), record, **options)
        expected = read_expected(record)
        for system in expected.systems:
            low, high = system.T_range or system.searched or (0, 0)
            count = f"{len(system.invariants)} pinned, searched from {low:g} to {high:g} K"
            tell(f"{'-'.join(system.elements)}: {count}")
        for ternary in expected.ternaries:
            count = f"{counted(len(ternary.equilibria), 'equilibrium', 'equilibria')} and "
            count += f"{counted(len(ternary.states), 'state')} pinned"
            tell(f"{'-'.join(ternary.elements)}: {count}")
        return output.wrote(record)
    if given := [key for key, value in options.items() if value]:
        flag = given[0].replace("_", "-")
        raise iiiv.InputError(f"--{flag} belongs to --record, which writes it into the file.")
    if junit:
        refuse_overwriting([junit], filter(None, [tdb, against, *(systems or ())]))
    rows = iiiv.verify(systems or (), tdb=tdb, against=against)
    if junit:
        write_file(junit, _junit(rows))
    _report(rows, output, brief=not systems and not against)


def _side_by_side(output: Output, system: str, beside: str, elements: Any, page: Path) -> None:
    from iiiv.equilibria.invariants import two_or_three
    from iiiv.present.report.fit_output import write_comparison

    first = two_or_three(system, elements, gas=False, ideal_gas=False)
    second = two_or_three(beside, first.elements, gas=False, ideal_gas=False)
    found = write_comparison(first, second, page)
    output.emit({"path": page}, *found, rows=[{"path": page}])
    tell(f"Wrote {page / 'tables'}")


def compare(
    output: Output,
    system: Annotated[
        str, Argument(metavar="SYSTEM", help="A system, an alloy, species, or a TDB file.")
    ],
    more: o.MoreData = None,
    data: o.Data = None,
    elements: o.ManyElements = None,
    out: o.Plot = None,
    page: Annotated[
        Path | None, Option(metavar="DIR", help="Write the page, tables and figures of a paper.")
    ] = None,
    beside: Annotated[
        str | None, Option(metavar="SYSTEM", help="With --page: another model, side by side.")
    ] = None,
    details: Annotated[
        bool, Option("--details", help="List every value, and those that were set aside.")
    ] = False,
) -> None:
    """A model against the measurements that iiiv holds, or against yours, with no fit."""
    paths = o.data_paths(data, more)
    if bool(page) < bool(beside) or (page and not (paths or beside)):
        raise iiiv.InputError("--page DIR needs --data or --beside, and --beside needs --page.")
    if page and beside and not paths:
        return _side_by_side(output, system, beside, elements, page)
    found: Any = iiiv.compare(system, elements=elements, data=paths or None)
    output.draw(found)
    if page:
        from iiiv.present.report.fit_output import write_fit
        from iiiv.thermo.systems.opening import open_system

        other = open_system(beside, found.elements, binary=False) if beside else None
        write_fit(found, page, cores(), other)
        tell(f"Wrote {page / 'index.html'}")
    if not paths:
        table = tables.deviation_table if details else tables.agreement_table
        return output.emit(found, table(f"{system} against measurement", found))
    keys = "system verdict chi2 degrees_of_freedom loss outliers assignments left_out residuals"
    summary = {key: getattr(found, key) for key in keys.split()}
    rows = [row for residuals in found.residuals for row in residuals._records()]
    output.emit(
        summary,
        fit_tables.verdict_table(found),
        *fit_tables.main_tables(found, whole=details),
        rows=rows,
    )


def list_assessments(
    output: Output,
    details: Annotated[
        bool, Option("--details", help="Give each source, and each warning.")
    ] = False,
) -> None:
    """List the assessments, and with --details their sources and their warnings."""
    found = iiiv.assessments()
    listed = tables.source_table(found) if details else tables.system_table(found)
    output.emit(found, listed)


def check(
    output: Output,
    files: Annotated[list[Path], Argument(help="TDB files, datasets, recipes, or folders.")],
    system: Annotated[str | None, Option(help="The system or TDB that datasets are for.")] = None,
    elements: o.Elements = None,
) -> None:
    """Report every problem of these files. Exits 1 if one is an error."""
    problems = iiiv.check(files, system=system, elements=elements)
    errors = sum(problem.severity == "error" for problem in problems)
    output.emit(problems)
    if output.for_people:
        for p in problems:
            say(f"{p.file}:{p.line}: {p.severity}: {p.cause}. {p.remedy}.")
        notes = sum(problem.severity == "note" for problem in problems)
        say(f"Errors: {errors}. Warnings: {len(problems) - errors - notes}. Notes: {notes}.")
        if any(file.is_dir() or file.suffix.lower() == ".tdb" for file in files):
            say("A TDB's condensed equilibria are searched from 298.15 to 6000 K.")
    if errors:
        raise Exit(1)


def export(
    output: Output,
    system: Annotated[
        str, Argument(metavar="SYSTEM", help="A system, a TDB file, species or growth.")
    ],
    more: o.MoreData = None,
    out: Annotated[Path | None, Option("--out", "-o", help="The file or folder to write.")] = None,
    format: Annotated[str, Option(help="tdb or espei; for species also cantera, chemkin.")] = "tdb",
    real_gas: Annotated[bool, Option("--real-gas", help="Ga-N with real pressures.")] = False,
    data: o.Data = None,
    recipe: o.Recipe = None,
    elements: o.SomeElements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    source: o.Source = None,
) -> None:
    """Write a TDB, a folder for ESPEI, or the species for Cantera or Chemkin."""
    paths = o.data_paths(data, more)
    options: Any = {
        "recipe": recipe,
        "elements": elements,
        "suspend": suspend or (),
        "restore": restore or (),
        "source": source or (),
    }
    path = iiiv.export(system, out, format=format, real_gas=real_gas, data=paths, **options)
    output.wrote(path)


def merge(
    output: Output,
    systems: Annotated[list[str], Argument(metavar="SYSTEM...", help="TDB files or systems.")],
    out: Annotated[Path, Option("--out", "-o", metavar="FILE", help="The TDB to write.")],
    same: Annotated[
        list[str] | None, Option(metavar="OLD=NEW", help="Join these phases, which are one.")
    ] = None,
    apart: Annotated[
        list[str] | None, Option(metavar="PHASE", help="Keep the phases of this name apart.")
    ] = None,
    unaries: Annotated[
        str | None, Option(metavar="SYSTEM", help="Take the pure elements from this one.")
    ] = None,
) -> None:
    """Join several TDBs into one, and check that each binary still comes out of it."""
    merged = iiiv.merge(systems, out, same=same or (), apart=apart or (), unaries=unaries)
    verdict = (
        "Some binaries have CHANGED." if merged.changes else "Each binary comes out as before."
    )
    title = f"Wrote {out}, of {', '.join(merged.elements).title()}. {verdict}"
    lists = {"Estimates": merged.estimates, "Notes": merged.notes}
    summary = {
        key: getattr(merged, key) for key in ("path", "elements", "notes", "estimates", "changes")
    }
    rows = [
        {"kind": key, "text": text}
        for key in ("changes", "estimates", "notes")
        for text in summary[key]
    ]
    tables = (Table(name, (), (), lines) for name, lines in lists.items() if lines)
    output.emit(summary, Table(title, (), ()), *tables, rows=rows)
