"""Files for other programs."""

from pathlib import Path

from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.posterior.espei_project import espei_files
from iiiv.errors import InputError, counted, unknown, warn
from iiiv.files import catalogue
from iiiv.files.catalogue import is_path
from iiiv.files.datasets.reader import as_sources
from iiiv.files.species_table import SOURCE
from iiiv.files.tdb import assemble
from iiiv.files.tdb.lint import thermo_calc_breaches
from iiiv.files.tdb.parts import part_of, text_of
from iiiv.files.tdb.statements import comment, split_statements
from iiiv.files.text import PathLike, Paths, read_text, staged_folder, write_file
from iiiv.present.exports.species import cantera_yaml, chemkin_thermo
from iiiv.present.exports.species_tdb import TDB_PATH, growth_tdb, species_tdb
from iiiv.thermo.database import loadable, parse_database
from iiiv.thermo.substances.library import HEAVY_GROUP_V, library
from iiiv.thermo.systems.opening import checked_tdb, choose_elements, open_system, tdb_of_fit
from iiiv.thermo.systems.system import Names
from iiiv.version import __version__

SPECIES_FILES = {
    "tdb": TDB_PATH.name,
    "cantera": f"{TDB_PATH.stem}.yaml",
    "chemkin": f"{TDB_PATH.stem}.dat",
}


def _espei(problem: FitProblem, out: PathLike | None) -> Path:
    files, unusable = espei_files(problem)
    if not any(name.startswith("datasets/") for name in files):
        raise InputError(f"ESPEI can use none of these data. {' '.join(unusable)}")
    folder = Path(out or "espei")
    problem.refuse_overwriting(folder, files)
    present = (file.relative_to(folder).as_posix() for file in folder.glob("datasets/**/*.json"))
    if stale := sorted(set(present) - set(files)):
        raise InputError(
            f"{folder} already holds {stale[0]}, which ESPEI would read too. Choose another --out."
        )
    with staged_folder(folder) as draft:
        for name, text in files.items():
            write_file(draft / name, text)
    for reason in unusable:
        warn(f"Left out of the export: {reason}")
    return folder


def _species(format: str, source: Names) -> tuple[str, str]:
    if format not in SPECIES_FILES:
        raise unknown("format for the species:", format, SPECIES_FILES)
    makers = {"cantera": cantera_yaml, "chemkin": chemkin_thermo, "tdb": species_tdb}
    return SPECIES_FILES[format], makers[format](list(library(source).species.values()))


def warn_of_breaches(text: str, name: str) -> None:
    """Warn if a TDB that is about to be written has syntax that Thermo-Calc rules out."""
    if breaches := thermo_calc_breaches(text, split_statements(text), name):
        first = f"line {breaches[0].line} of the result, {breaches[0].cause}"
        warn(
            f"Thermo-Calc may refuse this file, as it would the original: in {first}. "
            f"`iiiv check` lists all {counted(len(breaches), 'such place')}."
        )


def _part(system: PathLike, elements: Names) -> tuple[str, str]:
    """Return the name and the text of the part of a TDB that belongs to some elements."""
    tdb = open_system(system, elements, binary=False, gas=True).tdb
    if tdb is None:
        raise InputError("Only a file or a shipped system can be cut down to some elements.")
    chosen = choose_elements(tdb.elements, elements, tdb.name, binary=False)
    part, name = part_of(tdb, chosen), "-".join(chosen)
    title = f"The {name.title()} part of {Path(tdb.name).name}, written by iiiv {__version__}."
    lines = [comment(title), *(comment(text, "WARNING: ", "  ") for text in part.warnings)]
    text = text_of(part, "\n".join(lines), f"{name.title()}, a part of a larger database.")
    warn_of_breaches(text, tdb.name)
    return f"{name.lower()}.tdb", text


def _tdb(system: PathLike, real_gas: bool) -> tuple[str, str]:
    tdb, assessment = checked_tdb(system)
    if is_path(system):
        parse_database(tdb.statements, tdb.name)  # for its errors, which name their line
        text = loadable(tdb)
        warn_of_breaches(text, tdb.name)
        return Path(tdb.name).name, text
    if assessment is None:  # an alloy
        if real_gas:
            raise InputError(f"{system} has no file with a real gas; only ga-n has.")
        whole = {catalogue.alloy_elements(name): name for name in catalogue.MERGED}
        return f"{whole.get(catalogue.alloy_elements(str(system)), tdb.name)}.tdb", tdb.text
    path = assemble.real_gas_path(assessment) if real_gas else assessment.tdb
    if not path.exists():
        raise InputError(f"{assessment.name} has no file with a real gas; only ga-n has.")
    return path.name, read_text(path)


def export(
    system: PathLike,
    out: PathLike | None = None,
    *,
    format: str = "tdb",
    real_gas: bool = False,
    data: Paths = (),
    recipe: PathLike | None = None,
    elements: Names | None = None,
    suspend: Names = (),
    restore: Names = (),
    source: Names = (),
) -> Path:
    """Write a database for another program.

    Parameters
    ----------
    system
        A name such as "ga-as" or "iii-v", the path of a TDB, or a fit. "species" is the growth
        species, and "growth" is iii-v with the gases of a reactor.
    out
        The file to write. In a folder, or by default, it takes its usual name, and does not replace
        a file that differs.
    format
        "tdb" or "espei" for a system; "tdb", "cantera" or "chemkin" for the species.
    real_gas
        Take the Ga-N file that gives real pressures.
    elements
        Write only the part of the database that belongs to these.
    data, recipe, suspend, restore
        As in `fit`; only for "espei".
    source
        As in `equilibrate`; only for "species" and "growth".

    Returns
    -------
    Path
        That of the file, or of ESPEI's folder.

    Examples
    --------
    >>> iiiv.export("ga-as").name
    'ga-as_ansara1994.tdb'
    """
    species = str(system).lower() in ("species", SOURCE, f"species/{SOURCE}")
    growth = system == "growth"
    if source and not (species or growth):
        raise InputError("--source chooses among the data of species, so it belongs to those.")
    if real_gas and (format != "tdb" or species or growth or is_path(system)):
        raise InputError("Only the TDB of a shipped system has a form with a real gas.")
    if format == "espei" and not (species or growth):
        return _espei(
            build_problem(system, data, recipe, elements, suspend=suspend, restore=restore), out
        )
    if as_sources(data) or recipe or suspend or restore:
        raise InputError("Data, a recipe and a choice of phases belong only to --format espei.")
    if elements and (species or growth or real_gas):
        raise InputError("--elements cuts down a database of phases, in its usual form.")
    if not species and format in SPECIES_FILES.keys() - {"tdb"}:
        raise InputError(
            f"Only the species have that form: `iiiv export species --format {format}`."
        )
    if not species and format != "tdb":
        raise unknown("format", format, (*SPECIES_FILES, "espei"))
    if growth:
        every = library(source, HEAVY_GROUP_V).species.values()
        name, text = "iii-v-growth.tdb", growth_tdb(list(every))
    elif elements:
        name, text = _part(system, elements)
    else:
        name, text = _species(format, source) if species else _tdb(system, real_gas)
    path = Path(out or ".")
    if path.is_dir() or str(out).endswith(("/", "\\")):
        path /= name
        if path.is_file() and read_text(path) != text:
            raise InputError(f"{path} exists and differs. Name the file to write with --out.")
    is_file = not (species or growth or tdb_of_fit(system)) and is_path(system)
    if is_file and path.exists() and path.samefile(system):
        raise InputError(f"{path} is the input, and would be overwritten. Choose another --out.")
    return write_file(path, text)
