"""Finds all that is wrong with TDB files and datasets, in one pass."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from pycalphad import Database, Model
from pycalphad import variables as v
from symengine import Piecewise, Symbol, sympify

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting.equations import equations_of
from iiiv.assess.fitting.terms import Unsupported
from iiiv.errors import FileError, IiivError, IiivWarning, InputError, Problem, suggestion
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.recipes import Recipe
from iiiv.files.datasets.typed import SUFFIXES, scan
from iiiv.files.documents import read_documents
from iiiv.files.tdb import account
from iiiv.files.tdb.statements import Statement, functions_used
from iiiv.files.tdb.syntax import read_statements, thermo_calc_breaches
from iiiv.files.text import PathLike, Paths, as_paths, read_text
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled
from iiiv.thermo.database import parse_database
from iiiv.thermo.system import Names, System, choose_elements, open_system, shipped

MAX_BINARIES = 15
# Jumps of G, H (J/mol) and S (J/(mol K)) at a range boundary. Rounding gives less than the first.
_JUMP_WARNING, _JUMP_ERROR = np.array([0.5, 5, 0.005]), np.array([5, 50, 0.05])


def check(
    paths: Paths, *, system: PathLike | None = None, elements: Names | None = None
) -> list[Problem]:
    """Every problem of these TDB files, datasets and recipes, or of those in these folders.

    Datasets are held to `system`; or else to a TDB among the files, or to the recommended
    assessment of their components. `elements` picks one binary of a larger TDB.
    """
    files = [file for path in map(Path, as_paths(paths)) for file in _files_in(path)]
    databases = [file for file in files if file.suffix.lower() not in (*SUFFIXES, ".csv")]
    problems: list[Problem] = []
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        systems = [open_system(system, elements)] if system else []
        for file in databases:
            found, own = _check_tdb(file, elements)
            problems += found
            systems += own
        others = [file for file in files if file not in databases]
        recipes = {file: seen for file in others if (seen := _check_recipe(file)) is not None}
        datasets, unreadable = scan(file for file in others if file not in recipes)
        problems += [*unreadable, *(problem for found in recipes.values() for problem in found)]
        flawed = {problem.file for problem in unreadable}
        for dataset in datasets:
            problems += _check_dataset(
                dataset, systems, given=bool(system), flawed=dataset.file in flawed
            )
    return sorted(set(problems), key=lambda problem: (problem.file, problem.line, problem.cause))


def _files_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"There is no file {path}.")
    if not path.is_dir():
        return [path]
    found = sorted(file for file in path.rglob("*") if file.suffix.lower() in (*SUFFIXES, ".tdb"))
    if not found:
        raise InputError(f"The folder {path} holds no TDB, YAML or JSON file.")
    return found


def _check_recipe(file: Path) -> list[Problem] | None:
    """None if the file is no recipe."""
    if file.suffix.lower() == ".csv" or file.stat().st_size > 100_000:
        return None
    try:
        document = read_documents(file)[0]
    except FileError:
        return None
    if not (isinstance(document.data, dict) and "free" in document.data):
        return None
    try:
        document.validated(Recipe)
    except FileError as error:
        return list(error.problems)
    return []


def _check_tdb(path: Path, elements: Names | None) -> tuple[list[Problem], list[System]]:
    file = str(path)
    try:
        text = read_text(path)
    except FileError as error:
        return list(error.problems), []
    statements, problems = read_statements(text, file)
    problems += thermo_calc_breaches(text, statements, file)
    present = account.elements_of(statements)
    if not present:
        return [
            *problems[:5],
            Problem(
                file,
                1,
                "error",
                "syntax",
                "there is no ELEMENT statement",
                "Check that it is a TDB",
            ),
        ], []
    if any(problem.code == "limit" for problem in problems):
        return problems, []
    if elements:
        present = list(choose_elements(present, elements, file))
        statements = account.restrict(statements, present)
    unread = any(p.severity == "error" and p.code != "lost-terminator" for p in problems)
    # A statement that could not be read is not missing as well.
    traps = account.silent_faults(text, statements, file, present)
    problems += [
        t for t in traps if not (unread and any(p.cause.count(_subject(t)) for p in problems))
    ]
    first = {s.name: s for s in reversed(statements) if s.keyword == "FUNCTION"}
    statements = [s for s in statements if s.keyword != "FUNCTION" or first[s.name] is s]
    try:
        database = parse_database(statements, file)
    except FileError as error:
        return [*problems, *([] if unread else error.problems)], []
    problems += _jumps(statements, database, file)
    pairs = binaries(statements, present)
    if len(pairs) > MAX_BINARIES:
        cause = f"its {len(pairs)} binaries are too many to search for unphysical equilibria"
        return [
            *problems,
            Problem(file, 1, "warning", "not-audited", cause, "Check each with --elements A,B"),
        ], []
    rejected = account.rejected_phases(statements)
    systems = [System(file, pair, database, text, rejected=rejected) for pair in pairs]
    return problems + [
        p for s in ([] if unread else systems) for p in _audited(s, statements)
    ], systems


def _subject(trap: Problem) -> str:
    names = [word.rstrip(",") for word in trap.cause.split() if word.isupper()]
    return names[0] if names and trap.code in ("undefined-function", "missing-end-member") else "\0"


def binaries(statements: Sequence[Statement], elements: Sequence[str]) -> list[tuple[str, str]]:
    """The pairs of elements that share a parameter."""
    if len(elements) == 2:
        return [(elements[0], elements[1])]
    named = {
        frozenset(n for site in s.designator.sublattices for n in site) - {"VA"}
        for s in statements
        if s.designator
    }
    return [pair for pair in combinations(elements, 2) if frozenset(pair) in named]


def _audited(system: System, statements: Sequence[Statement]) -> Iterator[Problem]:
    name = "-".join(system.elements)
    try:
        findings = audit(system).findings
    except IiivError as error:
        cause = f"the equilibria of {name} could not be searched: {str(error).rstrip('.')}"
        yield Problem(
            system.name, 1, "warning", "not-audited", cause, "Correct the other problems first"
        )
        return
    own = account.restrict(statements, system.elements)
    for finding in findings:
        parameters = [s for s in own if s.designator and s.designator.phase == finding.phase]
        place = parameters or [s for s in own if s.keyword == "PHASE" and s.name == finding.phase]
        line = place[-1 if finding.code == "inverse-gap" else 0].line
        yield Problem(
            system.name,
            line,
            finding.severity,
            finding.code,
            f"in {name}, {finding.cause}",
            finding.remedy,
        )


def _expression(statement: Statement, database: Database) -> Piecewise | None:
    if statement.keyword == "FUNCTION":
        return database.symbols[statement.name]
    assert statement.ranges is not None
    alone = replace(statement, raw=f"FUNCTION ALONE {statement.ranges}")
    return parse_database([alone], "").symbols["ALONE"]


def boundary_jumps(
    statements: Sequence[Statement], database: Database
) -> Iterator[tuple[Statement, float, Array]]:
    """The change of G, H and S at each boundary of a Gibbs energy or of its functions."""
    energies = [s for s in statements if s.designator and s.designator.kind in ("G", "L")]
    functions = {s.name: s for s in statements if s.keyword == "FUNCTION"}
    symbols = {Symbol(name): value for name, value in database.symbols.items()}
    for statement in [
        *(functions[name] for name in functions_used(energies, functions)),
        *energies,
    ]:
        limits = [float(T) for T in statement.ranges.limits[1:-1] if T] if statement.ranges else []
        if not limits:
            continue
        G = sympify(Model.symbol_replace(_expression(statement, database), symbols))
        G = G.xreplace({Symbol("R"): v.R})
        values = Compiled([G, G - v.T * G.diff(v.T), -G.diff(v.T)], [v.T, v.P])
        for T in limits:
            below, above = values(np.array([T - 1e-9, T + 1e-9]), BAR)
            yield statement, T, above - below


def _jumps(statements: Sequence[Statement], database: Database, file: str) -> Iterator[Problem]:
    for statement, T, jump in boundary_jumps(statements, database):
        if (np.abs(jump) > _JUMP_WARNING).any():
            G, H, S = jump
            cause = (
                f"{statement.name} jumps at {T:g} K: G by {G:.4g} J/mol, H by {H:.4g} J/mol "
                f"and S by {S:.4g} J/(mol K)"
            )
            remedy = "Check the coefficients on both sides, and the boundary itself"
            serious = bool((np.abs(jump) > _JUMP_ERROR).any())
            if abs(G) < _JUMP_ERROR[0] and _JUMP_ERROR[1] < H:  # a slip would break G as well
                serious, remedy = False, "Check that a transition with latent heat is meant here"
            yield Problem(
                file, statement.line, "error" if serious else "warning", "jump", cause, remedy
            )


def _check_dataset(
    dataset: Dataset, systems: Sequence[System], given: bool, flawed: bool
) -> Iterator[Problem]:
    def problem(key: str, code: str, cause: str, remedy: str) -> Problem:
        return Problem(
            dataset.file, dataset.lines.get(key, dataset.line), "error", code, cause, remedy
        )

    wanted = set(dataset.components)
    ours = [a for a in catalogue.assessments() if wanted <= set(a.elements)]
    system = next((s for s in systems if wanted <= set(s.elements)), None)
    system = system or (
        systems[0] if given or (systems and not ours) else shipped(ours[0]) if ours else None
    )
    if system is None:
        cause = f"iiiv has no system of {' and '.join(dataset.components)} to check it against"
        yield problem(
            "components", "unknown-element", cause, "Correct them, or name your TDB with --system"
        )
        return
    strange = [
        problem(
            "components",
            "unknown-element",
            f"{system.name} has no element {name}",
            suggestion(name, system.elements),
        )
        for name in wanted - set(system.elements)
    ]
    strange += [
        problem(
            "phases",
            "unknown-phase",
            f"{system.name} has no phase {name}",
            suggestion(name, system.phase_names),
        )
        for name in {*dataset.phases, *dataset.reference_states.values()}
        - {*system.phase_names, "__HYPERPLANE__"}
    ]
    yield from strange
    try:
        if not strange and not flawed:
            equations_of(system, dataset)
    except Unsupported:
        pass  # sound, and `sample` can use it
    except InputError as error:
        cause = str(error).removeprefix(f"{dataset.file}:{dataset.line}: ").rstrip(".")
        yield problem("output", "value", cause, "See docs/datasets.md")
