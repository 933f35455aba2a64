import re
import shutil
import warnings

import numpy as np
import pytest
from pycalphad import Database, calculate
from support import NAMES, ROOT, R, assessment, peer, tdb_text

import iiiv
from iiiv.assess.checking.databases import boundary_jumps
from iiiv.files import catalogue
from iiiv.files.documents import read_documents
from iiiv.files.species_table import tdb_species
from iiiv.files.tdb.assemble import assembled
from iiiv.files.tdb.lint import thermo_calc_breaches
from iiiv.files.tdb.merge import merged_files
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.statements import split_statements
from iiiv.present.exports.species_tdb import TDB_PATH, species_tdb
from iiiv.thermo.substances.from_tdb import derived_species
from iiiv.thermo.substances.functions import state

FILES = sorted((ROOT / "tdb").glob("*.tdb"))
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)


def test_there_are_37_assessments_of_34_systems_each_with_one_recommended():
    assert len(NAMES) == 37
    recommended = [a.system for a in iiiv.assessments() if a.recommended]
    assert len(recommended) == len({a.system for a in iiiv.assessments()}) == 34
    assert assessment("al-p").name == "al-p/liang2013"


def test_tdb_folder_is_what_the_assessments_assemble_to():
    built = assembled() | merged_files() | {TDB_PATH: species_tdb()}
    assert {path: path.read_text("utf-8") for path in FILES} == built, "run scripts/build_tdb.py"


@each_file
def test_plain_pycalphad_loads_it_without_a_warning(path):
    with warnings.catch_warnings(action="error"):
        database = Database(path)
    is_with_a_solvent = len(database.elements & {"SN", "GE", "AU"}) == 1 and "_" in path.stem
    assert ("GAS" in database.phases) != is_with_a_solvent  # those binaries were published without


@each_file
def test_it_follows_the_syntax_of_thermo_calc_and_cites_every_parameter(path):
    text = path.read_text("utf-8")
    statements = split_statements(text)
    assert text.isascii()
    assert max(map(len, text.split("\n"))) <= 78
    assert thermo_calc_breaches(text, statements, path.name) == []
    tdb = read_tdb(path)
    assert [*tdb.fatal, *tdb.problems, *tdb.account(tdb.elements).problems] == []
    assert tdb.plain == text
    listed = set(re.findall(r"^  ([A-Z]\w+) '", text, re.M))
    assert {s.ranges.reference for s in statements if s.designator} <= listed
    assert {key.lower() for key in listed} <= set(catalogue.citations())


@pytest.mark.parametrize("name", NAMES)
def test_g_h_and_s_join_at_every_range_boundary(name):
    """To the rounding of the printed coefficients."""
    statements = split_statements(tdb_text(name))
    jumps = list(boundary_jumps(statements, Database(assessment(name).tdb)))
    assert jumps
    for statement, T, jump in jumps:
        assert (np.abs(jump) < [0.5, 5, 0.005]).all(), (statement.name, T, jump)


@pytest.mark.parametrize(("name", "element"), [("al-sb", "AL"), ("ga-in", "GA"), ("in-p", "IN")])
def test_liquid_elements_agree_with_the_copy_of_sgte_that_espei_ships(name, element):
    from espei.refdata import SGTE91, SGTE91Stable

    for T in (400.0, 800.0, 1500.0):
        expected = SGTE91[element, "LIQUID"]
        stable = SGTE91Stable[element]
        expected = expected.xreplace(
            {s: stable for s in expected.free_symbols if str(s).startswith("GHSER")}
        )
        expected = float(expected.xreplace(dict.fromkeys(expected.free_symbols, T)))
        G = calculate(iiiv.load(name), [element], "LIQUID", T=T, P=1e5, N=1).GM.min()
        assert float(G) == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("name", ["GaAs", "As-Ga", "Ga–As", "ga-as/ansara1994"])
def test_load_takes_any_spelling(name):
    assert iiiv.load(name) == Database(ROOT / "tdb" / "ga-as_ansara1994.tdb")


def test_the_1994_al_p_warns_wherever_it_is_used(tmp_path):
    with pytest.warns(iiiv.IiivWarning, match="negative heat capacity"):
        copy = iiiv.export("al-p/ansara1994", tmp_path)
    for use in (iiiv.load, iiiv.invariants, lambda source: iiiv.properties(source, 500)):
        for source in ("al-p/ansara1994", copy):
            with pytest.warns(iiiv.IiivWarning, match="negative heat capacity"):
                use(source)


def test_the_real_gas_file_gives_plain_pycalphad_the_real_pressure():
    P, real = 1e9, Database(ROOT / "tdb" / "ga-n_unland2003_real-gas.tdb")
    T = iiiv.invariants("ga-n", pressure=P)[-1].T
    for shift, expected in ((-0.2, ["LIQUID", "WURTZITE_B4"]), (0.2, ["LIQUID", "GAS"])):
        found, _ = peer(real, ("GA", "N"), T + shift, 0.25, list(real.phases), P)
        assert [name for _, name in found] == expected
    G = [
        float(calculate(db, ["N"], "GAS", T=T, P=P, N=1).GM.min())
        for db in (real, iiiv.load("ga-n"))
    ]
    coefficient = iiiv.nitrogen_fugacity(T, P) / P
    assert G[0] - G[1] == pytest.approx(R * T * np.log(coefficient) / 2, rel=1e-4)


def test_the_stored_species_are_those_of_the_tdbs():
    stored, derived = tdb_species(), derived_species()
    assert [s.name for s in stored] == [s.name for s in derived] != []
    for old, new in zip(stored, derived, strict=True):
        assert old == new, "run scripts/build_tdb.py"
        T = np.linspace(300, 3000, 28)
        assert state(old, T) == pytest.approx(state(new, T), rel=1e-10, abs=1e-6), old.name


def test_the_quick_parser_reads_our_own_files_as_the_careful_one_does(tmp_path):
    files = sorted((ROOT / "assessments").rglob("*.yaml"))
    assert files
    for file in files:
        copy = shutil.copy(file, tmp_path)
        quick, careful = ([(d.data, d.line()) for d in read_documents(f)] for f in (file, copy))
        assert quick == careful, file
