"""Finds what is wrong with a TDB: in its text, at its range boundaries, and in its equilibria."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from pycalphad import Database, Model
from pycalphad import variables as v
from symengine import Piecewise, Symbol, sympify

from iiiv.assess.checking.slips.finder import CODES, slips
from iiiv.assess.checking.unphysical import audit
from iiiv.errors import FileError, IiivError, Problem, condensed
from iiiv.files.tdb.account import Account
from iiiv.files.tdb.lint import thermo_calc_breaches
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import Statement, functions_used
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled
from iiiv.thermo.database import parse_database
from iiiv.thermo.systems.opening import choose_elements
from iiiv.thermo.systems.system import Names, System

MAX_BINARIES = 15
# Jumps of G, H (J/mol) and S (J/(mol K)) at a range boundary. Rounding gives less than the first.
_JUMP_WARNING, _JUMP_ERROR = np.array([0.5, 5, 0.005]), np.array([5, 50, 0.05])
_ONE_BY_ONE = ("returning-solid", "inverse-gap", "negative-cp", "negative-entropy", "not-audited")


def check_tdb(path: Path, elements: Names | None) -> tuple[list[Problem], System | None]:
    """Return the problems of a TDB, and its system if that can be used.

    Each error is listed, but only one warning or note of each kind.
    """
    try:
        tdb = read_tdb(path)
    except FileError as error:
        return list(error.problems), None
    if not tdb.elements:
        return tdb.fatal[:5], None
    problems = [*tdb.fatal, *tdb.problems, *thermo_calc_breaches(tdb.text, tdb.source, tdb.name)]
    system = None
    if not any(problem.code == "limit" for problem in problems):
        found, system = _check_model(tdb, elements)
        problems += found
    single = [p for p in problems if p.severity == "error" or p.code in (*_ONE_BY_ONE, *CODES)]
    return single + condensed(p for p in problems if p not in single), system


def _check_model(tdb: Tdb, elements: Names | None) -> tuple[list[Problem], System | None]:
    """Return what is wrong with a TDB's energies and equilibria, and its system if that can be
    built.
    """
    chosen = (
        choose_elements(tdb.elements, elements, tdb.name, binary=False)
        if elements
        else tdb.elements
    )
    account = tdb.account(chosen)
    problems = [p for p in account.problems if not _follows_from(p, tdb.fatal)]
    for phase, dormant in account.dormant.items():
        aside = f" (only if {phase}, which the file rejects, is restored)"
        problems += [replace(p, severity="note", cause=p.cause + aside) for p in dormant]
    if any(problem.code != "lost-terminator" for problem in tdb.fatal):
        return problems, None
    try:
        database = parse_database([s for s in tdb.statements if s not in account.idle], tdb.name)
    except FileError as error:
        return [*problems, *error.problems], None
    active = [s for s in account.used if not (s.designator and s.designator.phase in tdb.rejected)]
    problems += _jumps(active, database, tdb.name)
    problems += slips(tdb.statements, active, database, tdb.name)
    pairs = [tuple(chosen)] if len(chosen) == 2 else [p for p in tdb.binaries if {*p} <= {*chosen}]
    if len(pairs) > MAX_BINARIES:
        cause = f"its {len(pairs)} binaries are too many to search for unphysical equilibria"
        remedy = "Check each with --elements A,B"
        problems.append(Problem(tdb.name, 1, "warning", "not-audited", cause, remedy))
        pairs = []
    for pair in pairs:
        problems += _audited(System(tdb.name, pair, database, tdb), tdb, tdb.account(pair))
    return problems, System(tdb.name, tuple(chosen), database, tdb)


def _follows_from(problem: Problem, fatal: Sequence[Problem]) -> bool:
    """Say whether a problem only reports as missing a statement that could not be read."""
    if problem.code == "stray-parameter" and "no phase" in problem.cause:
        return bool(fatal)
    if problem.code not in ("undefined-function", "missing-end-member"):
        return False
    subject = next((word.rstrip(",") for word in problem.cause.split() if word.isupper()), "")
    return any(subject in p.cause and p.code != "lost-terminator" for p in fatal)


def _audited(system: System, tdb: Tdb, account: Account) -> Iterator[Problem]:
    name = "-".join(system.elements)
    try:
        findings = audit(system).findings
    except IiivError as error:
        cause = f"the equilibria of {name} could not be searched: {str(error).rstrip('.')}"
        yield Problem(tdb.name, 1, "warning", "not-audited", cause, "Correct other problems first")
        return
    for finding in findings:
        of_phase = [s for s in account.used if s.designator and s.designator.phase == finding.phase]
        of_phase = of_phase or [
            s for s in tdb.statements if (s.keyword, s.name) == ("PHASE", finding.phase)
        ]
        line = of_phase[-1 if finding.code == "inverse-gap" else 0].line
        cause = f"in {name}, {finding.cause}"
        yield Problem(tdb.name, line, finding.severity, finding.code, cause, finding.remedy)


def _expression(statement: Statement, database: Database) -> Piecewise | None:
    if statement.keyword == "FUNCTION":
        return database.symbols[statement.name]
    assert statement.ranges is not None
    alone = replace(statement, raw=f"FUNCTION ALONE {statement.ranges}")
    return parse_database([alone], "").symbols["ALONE"]


def boundary_jumps(
    statements: Sequence[Statement], database: Database
) -> Iterator[tuple[Statement, float, Array]]:
    """Yield each end of a range in an energy or its functions: the statement, T in K, and the
    jumps.

    The jumps are those of G and H in J/mol, and of S in J/(mol K).
    """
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
