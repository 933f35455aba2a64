"""`check` on sound databases, and on the same with slips made at random."""

import pytest
from benchmarks.slipping import KINDS, SOUND, found_in, random_slips
from support import PYCALPHAD_DATABASES, ROOT

import iiiv
from iiiv.assess.checking.slips.finder import CODES
from iiiv.files.tdb.reader import read_tdb


def test_nine_in_ten_random_slips_are_caught():
    missed = [(kind, s.text) for kind, s, tdb in random_slips(100) if not found_in(tdb)]
    assert len(missed) <= 10, missed


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_database_gets_no_finding(name):
    assert found_in(read_tdb(PYCALPHAD_DATABASES / f"{name}.tdb")) == []


def test_of_our_own_files_only_the_aluminium_phosphide_that_is_wrong_as_published_gets_one():
    files = sorted((ROOT / "tdb").glob("*.tdb"))
    assert [file.stem for file in files if found_in(read_tdb(file))] == ["al-p_ansara1994"]


def test_real_slips_in_cost_507_are_found():
    causes = " ".join(
        problem.cause for problem in found_in(read_tdb(PYCALPHAD_DATABASES / "COST507.tdb"))
    )
    assert "G(HCP_A3,ND:VA;0) has 1 Nd on its sites, but holds the energy of 1 Ni" in causes


@pytest.mark.parametrize("seed", range(2))
def test_check_names_the_line_of_each_kind(write, seed):
    cases = list(random_slips(len(KINDS), ["cumg", "crfe_bcc_magnetic"], seed))
    assert len(cases) == len(KINDS)
    for kind, s, tdb in cases:
        lines = [p.line for p in iiiv.check(write("a.tdb", tdb.text)) if p.code in CODES]
        # A statement that is gone has no line, so its partner is named.
        assert s.line in lines or (kind == "moment lost" and lines), (kind, s.text)
