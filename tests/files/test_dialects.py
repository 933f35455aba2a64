"""What other programs write, and what `check` must not take for a fault."""

import cantera
import pycalphad
import pytest
from support import PYCALPHAD_DATABASES, SOUND, edited

import iiiv
from iiiv.files.formulas import all_elements, atomic_mass

L0 = "-6000; 6000 N !"
DIALECTS = {
    "reference": edited(SOUND, L0, "-6000; 6000 N REF: 0 !"),
    "power": edited(SOUND, L0, "-6000*T^2*T^-2; 6000 N ! $ T^2"),
    "ratio": edited(SOUND, "LIQUID:L % 1 1 !", "LIQUID:L % 1 1 1 !"),
    "mobility": SOUND + "PARAMETER MQ&AG(LIQUID,AG;0) 298.15 -20; 3000 N !\n",
    "ftp": "FTP_FILE mine.ftp !\n" + SOUND,
    "unused": SOUND + "FUNCTION GX 1 GEIN(290); 6000 N !\nFUNCTION GY 1\n 2*GX; 6000 N !\n",
    "no energy": SOUND + "PARAMETER MQ(LIQUID&AG,AG;0) 298.15 ERF(T); 3000 N !\n",
}


@pytest.mark.parametrize("name", DIALECTS)
def test_a_dialect_is_read_with_a_note_and_exported_for_pycalphad(write, tmp_path, name):
    path = write("theirs.tdb", DIALECTS[name])
    assert {(p.severity, p.code) for p in iiiv.check(path)} == {("note", "dialect")}
    assert pytest.approx(561.68, abs=0.01) == iiiv.invariants(path)[0].T
    assert "LIQUID" in pycalphad.Database(iiiv.export(path, tmp_path / "plain.tdb")).phases


def test_a_call_that_reaches_an_energy_is_an_error(write):
    text = edited(SOUND, L0, "GX; 6000 N !") + "FUNCTION GX 1 GEIN(290); 6000 N !\n"
    assert [p.severity for p in iiiv.check(write("theirs.tdb", text))] == ["error"]


def test_another_format_is_named(write):
    files = [
        *PYCALPHAD_DATABASES.glob("*.dat"),
        write("a.xml", "<?xml version='1.0'?>\n<database/>"),
    ]
    found = [p.cause.split()[2].strip(",") for p in iiiv.check(files)]
    assert sorted(found) == ["ChemSage"] * (len(files) - 1) + ["XML"]


def test_one_cause_has_one_finding(write):
    gas = "PHASE GAS:G % 1 1 !\nCONST GAS:G :AG,BI: !\n"
    for e, f in (("AG", "GA0"), ("BI", "GB0")):
        gas += f"PARAMETER G(GAS,{e};0) 298.15 {f}+280000-115*T+RTLNP; 6000 N !\n"
    assert [p.code for p in iiiv.check(write("gas.tdb", SOUND + gas))] == ["undefined-function"]


def test_a_deliberate_sum_and_a_liquid_element_are_sound(write):
    assert iiiv.check(write("sum.tdb", edited(SOUND, "-6000;", "-9000-2*T+3000;"))) == []
    mercury = """\
ELEMENT HG LIQUID 200.59 0 0 !
FUNCTION GHSERHG 200 -8000+110*T-28*T*LN(T); 2000 N !
TYPE_DEFINITION % SEQ * !
PHASE LIQUID % 1 1 !
CONSTITUENT LIQUID :HG: !
PARAMETER G(LIQUID,HG;0) 200 GHSERHG; 2000 N !
"""
    assert iiiv.check(write("hg.tdb", mercury)) == []


def test_the_atomic_weights_are_canteras():
    assert all_elements() == [symbol.upper() for symbol in cantera.Element.element_symbols]
    for symbol in cantera.Element.element_symbols[:42]:
        assert atomic_mass(symbol) == pytest.approx(cantera.Element(symbol).weight)
