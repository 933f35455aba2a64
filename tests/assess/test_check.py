import json

import pytest
from support import (
    PYCALPHAD_DATABASES,
    ROOT,
    assessment,
    compound,
    edited,
    line_of,
    liquidus_dataset,
    solution,
    tdb_text,
    toy,
)

import iiiv

SOUND = toy(
    "FUNCTION GA 298.15 -8000+140*T-25*T*LN(T); 6000 N !\n",
    solution("LIQUID", "+GA+10000-10*T", "+GA+8000-10*T", -2000, 500),
    compound("SOLID_A", "+GA", A=1),
    compound("SOLID_B", "+GA", B=1),
)
GAS = "PHASE GAS:G % 1 1 !\nCONSTITUENT GAS:G :A: !\nPARAMETER G(GAS,A;0) 298 +GA+9E4{}; 6000 N !\n"

# code: the file, and the text of the line that is to be named
FAULTS = {
    "undefined-function": (SOUND + GAS.format("+RTLNP"), "RTLNP"),
    "no-pressure-term": (SOUND + GAS.format(""), "G(GAS,A"),
    "missing-end-member": (edited(SOUND, "SOLID_A :A:", "SOLID_A :A,B:"), "SOLID_A :A,B:"),
    "duplicate-parameter": (SOUND + "PARAMETER G(LIQUID,B,A;0) 1 -5; 6000 N !\n", "B,A;0"),
    "unsorted-odd-term": (edited(SOUND, "A,B;1", "B,A;1"), "B,A;1"),
    "ambiguous-formula": (SOUND + "SPECIES AB AB !\n", "SPECIES AB"),
    "lost-terminator": (edited(SOUND, "-2000; 6000 N !", "-2000; 6000 N"), "-2000"),
    "jump": (edited(SOUND, "LN(T); 6000", "LN(T); 500 Y -8090+140*T-25*T*LN(T); 6000"), "500 Y"),
    "negative-cp": (SOUND + compound("AB", "-50000-300*T+30*T*LN(T)", A=1, B=1), "G(AB"),
    "negative-entropy": (SOUND + compound("AB", "-90000+400*T-50*T*LN(T)", A=1, B=1), "G(AB"),
    "returning-solid": (SOUND + compound("AB", "+2*GA+100000-100*T", A=1, B=1), "G(AB"),
    "inverse-gap": (edited(SOUND, "1 -2000;", "1 -60000+65*T;"), "A,B;1"),
}
SILENT = list(FAULTS)[:6]


def test_the_file_that_the_faults_are_put_in_is_sound(write):
    assert iiiv.check(write("a.tdb", SOUND)) == []


@pytest.mark.parametrize("code", FAULTS)
def test_each_fault_is_an_error_with_its_line_and_a_remedy(write, code):
    text, part = FAULTS[code]
    (problem,) = [p for p in iiiv.check(write("a.tdb", text)) if p.code == code]
    assert (problem.severity, problem.line) == ("error", line_of(text, part))
    assert problem.remedy


@pytest.mark.parametrize("code", SILENT)
def test_other_commands_warn_of_the_silent_kinds(cli, write, code):
    text, part = FAULTS[code]
    result = cli("invariants", write("a.tdb", text))
    assert result.status == 0
    assert f"a.tdb:{line_of(text, part)}:" in result.err


def test_all_problems_come_in_one_pass_and_exit_1(cli, write):
    text = FAULTS["lost-terminator"][0].replace("A,B;1", "B,A;1") + GAS.format("+RTLNP")
    result = cli("check", write("a.tdb", text + "FUNCTION TOOLONGNAME 1 1/T; 9 N !\n"), "--csv")
    assert result.status == 1
    for code in ("lost-terminator", "unsorted-odd-term", "undefined-function", "thermo-calc"):
        assert code in result.out


def test_a_latent_heat_within_one_function_is_only_a_warning(write):
    text = edited(SOUND, "LN(T); 6000", "LN(T); 500 Y\n -7000+138*T-25*T*LN(T); 6000")
    assert [(p.code, p.severity) for p in iiiv.check(write("a.tdb", text))] == [("jump", "warning")]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("PHASE SOLID_A %", "PHASE SOLID_C %", "no PHASE statement defines SOLID_A"),
        ("SOLID_A :A:", "SOLID_A :A:B:", "2 sublattices here, but 1"),
        ("SOLID_A % 1 1", "SOLID_A % 2 1", "fewer site ratios"),
        ("A,B;1", "A,B:VA;1", "is ignored"),
    ],
)
def test_phases_that_do_not_add_up_are_reported_in_clean_json(cli, write, old, new, said):
    problems = json.loads(cli("check", write("a.tdb", edited(SOUND, old, new)), "--json").out)
    assert any(said in problem["cause"] for problem in problems)


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_search_that_stops_short_says_so(write):
    undefined_when_hot = "PARAMETER L(LIQUID,A,B;2) 298.15 LN(4000-T); 6000 N !\n"
    problems = iiiv.check(write("a.tdb", SOUND + undefined_when_hot))
    (problem,) = [p for p in problems if p.code == "not-audited"]
    assert "nothing above 3000 K was searched" in problem.cause


def test_it_finds_the_1994_alp_unaided(write):
    bare = "\n".join(line for line in tdb_text("al-p/ansara1994").split("\n") if line[:1] != "$")
    found = {p.code: p for p in iiiv.check(write("a.tdb", bare))}
    assert found["negative-cp"].severity == "error"
    assert "4358 K" in found["inverse-gap"].cause  # SGTE notes 4357 K


def test_the_looser_style_of_real_files_is_no_error(write):
    loose = SOUND.lower().replace("parameter", "par").replace("constituent", "const")
    loose = loose.replace("; 6000 n !", ";,,N 91Din !").replace(";0) 1 ", "),, ")
    function = next(line for line in loose.split("\n") if line.startswith("function"))
    path = write("a.tdb", loose.replace(function, "") + function)
    assert iiiv.check(path) == []
    assert iiiv.invariants(path) == iiiv.invariants(write("b.tdb", SOUND))


@pytest.mark.parametrize("file", ["AuSn-13Don.tdb", "GaLa-11Idb.tdb", "CrV-92Lee-LB.tdb"])
def test_sound_files_of_the_sgte_collection_get_no_error(file):
    assert [p for p in iiiv.check(PYCALPHAD_DATABASES / file) if p.severity == "error"] == []


def test_all_that_we_ship_is_free_of_errors_but_the_1994_alp():
    folders = [*ROOT.glob("assessments/*/datasets"), *ROOT.glob("assessments/*/*/recipes")]
    problems = iiiv.check(folders) + iiiv.check(ROOT / "tdb")
    errors = {(p.file, p.code) for p in problems if p.severity == "error"}
    assert errors == {(str(assessment("al-p/ansara1994").tdb), "negative-cp")}


@pytest.mark.parametrize(
    ("old", "new", "code", "said"),
    [
        ("origin:", "coment: x\norigin:", "unknown-key", "comment"),
        ("LIQUID", "LIQIUD", "unknown-phase", "LIQUID"),
        ("[GA, AS]", "[GE, AS]", "unknown-element", "GE"),
        ("0.1]", "10]", "range", "at%"),
        ("T/K", "T", "unit", "missing"),
        ("T/K", "T/bar", "unit", "cannot be converted"),
        ("T: 3, X_AS: 2%", "", "missing-uncertainty", "sigma"),
    ],
)
def test_faults_of_a_dataset(write, old, new, code, said):
    text = edited(liquidus_dataset([[1200, 0.1]]), old, new)
    (problem,) = iiiv.check(write("d.yaml", text), system="ga-as")
    assert problem.code == code
    assert said in str(problem)
    assert problem.line == line_of(text, new.split("\n")[0] or "sigma")
