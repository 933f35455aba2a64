"""Assembles each self-contained file of `tdb/` from its assessment and the shared functions."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from iiiv.files import catalogue
from iiiv.files.catalogue import Assessment, Erratum
from iiiv.files.locations import COMMON
from iiiv.files.tdb.statements import (
    RULE_LINE,
    WIDTH,
    Statement,
    comment,
    format_definition,
    functions_used,
    split_statements,
)
from iiiv.files.text import read_text

PREAMBLE = """\
TYPE_DEFINITION % SEQ * !
DEFINE_SYSTEM_DEFAULT ELEMENT 2 !
DEFAULT_COMMAND DEFINE_SYSTEM_ELEMENT VA !"""
VACANCY = "ELEMENT VA VACUUM 0 0 0 !"

REAL_GAS = "real-gas.tdb"
_IDEAL_TERM = "+R*T*LN(1E-05*P)"
_REAL_GAS_NOTE = (
    "The gas holds eq. 6 of unland2003, so P is the real pressure. VALID TO 30 KBAR (3E9 Pa) and "
    "from 300 K: at higher pressure eq. 6 passes through a false maximum."
)

Library = dict[tuple[str | None, str], Statement]


def _library(paths: Iterable[Path]) -> Library:
    """Statements by keyword and name. A later file overrides an earlier one."""
    return {(s.keyword, s.name): s for path in paths for s in split_statements(read_text(path))}


def shown(statement: Statement) -> str:
    code = textwrap.fill(f"{statement.raw}!", WIDTH, subsequent_indent="  ")
    if statement.ranges:
        code = format_definition(statement.head, statement.ranges)
    return f"{statement.comment}\n{code}".lstrip("\n")


def section(title: str, blocks: Iterable[str]) -> str:
    return "\n".join([RULE_LINE, f"$ {title}", RULE_LINE, *blocks])


def reference_list(keys: Iterable[str] | Mapping[str, str]) -> str:
    """Return the LIST_OF_REFERENCES. A mapping gives its own text for each key."""
    lines = ["LIST_OF_REFERENCES", "  NUMBER  SOURCE"]
    for key in sorted(set(keys)):
        entry = f"{key} '{keys[key] if isinstance(keys, Mapping) else catalogue.citation(key)}'"
        lines += textwrap.wrap(entry, WIDTH, initial_indent="  ", subsequent_indent="    ")
    return "\n".join([*lines, "  !"])


def _belongs(parameter: Statement, constituent: Statement) -> bool:
    designator = parameter.designator
    if designator is None or designator.phase != constituent.name:
        return False
    sites = zip(designator.sublattices, constituent.constituents, strict=True)
    return all(set(used) <= set(allowed) for used, allowed in sites)


def _with_fugacity(parameter: Statement) -> Statement:
    return replace(parameter, raw=parameter.raw.replace(_IDEAL_TERM, _IDEAL_TERM + "+R*T*LNPHI"))


def _header(assessment: Assessment, errata: Sequence[Erratum], real_gas: bool) -> str:
    about = catalogue.about(assessment)
    notes = about.notes
    if real_gas:
        notes = tuple(note for note in notes if "is ideal" not in note)
    elif (catalogue.folder(assessment) / REAL_GAS).exists():
        notes = (*notes, f"For real pressures there, load {real_gas_path(assessment).name}.")
    low, high = about.range
    paragraphs = [
        ("Source: ", assessment.citation),
        ("Assessed by: ", about.credit),
        (
            "Validity: ",
            f"checked from {low:g} to {high:g} K. Each function states its own range, outside "
            "which programs extrapolate. Condensed phases do not depend on pressure.",
        ),
        ("Units: ", "K, Pa, and J per mole of formula units. Gases refer to 1 bar."),
        *(("WARNING: ", text) for text in assessment.warnings),
        ("WARNING: ", _REAL_GAS_NOTE if real_gas else ""),
        *(("Note: ", text) for text in notes),
    ]
    for erratum in errata:
        label = "Correction: " if erratum.kind in ("scan", "misprint") else "Caution: "
        source = "The scan has" if erratum.kind == "scan" else "Found"
        change = f"{source}: {erratum.found}. Used: {erratum.used}."
        paragraphs.append((label, f"{erratum.item}. {change} {erratum.evidence}"))
    title = f"{assessment.system.title()} after {about.reference}, from the iiiv database"
    blocks = [comment(text, label, "  ") for label, text in paragraphs if text]
    blocks.append(comment("Model-transcribed, and assembled from assessments/ by build_tdb.py."))
    return section(title, blocks)


def parts_of(
    assessment: Assessment, real_gas: bool
) -> tuple[Library, list[list[Statement]], list[Statement]]:
    """Return all statements at hand, those of each phase, and the functions that they need."""
    folder = catalogue.folder(assessment)
    shared = ("elements.tdb", "gases.tdb", *catalogue.about(assessment).include)
    own = [folder / "parameters.tdb", *([folder / REAL_GAS] if real_gas else [])]
    library = _library([*(COMMON / name for name in shared), *own])
    phases = []
    for constituent in (s for s in library.values() if s.keyword == "CONSTITUENT"):
        parameters = [s for s in library.values() if _belongs(s, constituent)]
        parameters.sort(key=lambda s: s.name)
        if real_gas:
            parameters = [_with_fugacity(parameter) for parameter in parameters]
        phases.append([library["PHASE", constituent.name], constituent, *parameters])
    functions = {s.name: s for s in library.values() if s.keyword == "FUNCTION"}
    used = functions_used((s for phase in phases for s in phase), functions)
    return library, phases, [functions[name] for name in used]


def _errata(assessment: Assessment, functions: Sequence[Statement]) -> list[Erratum]:
    shared = _library([COMMON / "elements.tdb", COMMON / "gases.tdb"])
    used = {s.name for s in functions if shared.get((s.keyword, s.name)) == s}
    inherited = [e for e in catalogue.shared_errata() if e.applies_to in used]
    return [*catalogue.about(assessment).errata, *inherited]


def errata(assessment: Assessment) -> list[Erratum]:
    """Return an assessment's own errata, and those of the shared functions that it uses."""
    return _errata(assessment, parts_of(assessment, real_gas=False)[2])


def assemble(assessment: Assessment, *, real_gas: bool = False) -> str:
    library, phases, functions = parts_of(assessment, real_gas)
    elements = [library["ELEMENT", name] for name in sorted(assessment.elements)]
    names = sorted({name for phase in phases for site in phase[1].constituents for name in site})
    species = [library["SPECIES", name] for name in names if ("SPECIES", name) in library]
    header = _header(assessment, _errata(assessment, functions), real_gas)
    info = f"{assessment.system.title()} after {catalogue.about(assessment).reference}."
    info = " ".join([info, *(f"WARNING: {text}" for text in assessment.warnings)])
    keys = [s.ranges.reference for phase in phases for s in phase if s.ranges]
    keys += [key.upper() for key in catalogue.citations() if re.search(rf"\b{key}\b", header)]
    blocks = [
        header,
        textwrap.fill(f"DATABASE_INFO {info} !", WIDTH, subsequent_indent="  "),
        section("Elements and species", [VACANCY, *map(shown, elements + species), "", PREAMBLE]),
        section("Functions", ["\n\n".join(map(shown, functions))]),
        section("Phases", ["\n\n".join("\n".join(map(shown, phase)) for phase in phases)]),
        reference_list(keys),
    ]
    return "\n\n".join(blocks) + "\n"


def real_gas_path(assessment: Assessment) -> Path:
    return assessment.tdb.with_stem(assessment.tdb.stem + "_real-gas")


def assembled() -> dict[Path, str]:
    """Return the text of every binary TDB, by the path where it belongs."""
    files = {}
    for assessment in catalogue.assessments():
        files[assessment.tdb] = assemble(assessment)
        if (catalogue.folder(assessment) / REAL_GAS).exists():
            files[real_gas_path(assessment)] = assemble(assessment, real_gas=True)
    return files
