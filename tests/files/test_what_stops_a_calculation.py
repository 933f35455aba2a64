"""A calculation is stopped by a fault that reaches its energies, or by a limit, and by no other."""

import pytest
from support import SOUND, liquidus_dataset, tdb_text

import iiiv
from iiiv.files.tdb.reader import Tdb
from iiiv.files.tdb.syntax import as_prose

pytestmark = pytest.mark.usefixtures("quiet")

OTHERS = (
    "ELEMENT C X 1 0 0 !\nPHASE CC1 % 1 1 !\nCONST CC1 :C: !\nPHASE CC2 % 1 1 !\nCONST CC2 :C: !\n"
)
FUNCTIONS = [
    "FUNCTION BAD 298.15 10-T; 234 Y 20-T; 2000 N !",
    "FUNCTION BAD 298.15 10-(T; 2000 N !",
    "FUNCTION BAD 298.15 3*; 2000 N !",
    "FUNCTION BAD 298.15 1; 2000 N !\nFUNCTION BAD 298.15 2; 2000 N !",
]
PARAMETERS = [
    "PARAMETER G(CC,C;0) 298.15 0; 2000 N !",
    "PARAMETER G(CC1,C;0) 298.15 1; 200 Y 2; 2000 N !",
]
PHASES = [
    "PHASE CC3 % 2 1 !\nCONST CC3 :AG,BI:C: !",
    "PHASE CC3 % 1 1 !\nCONST CC3 :AG:C: !",
    "PHASE CC3 % 1 one !\nCONST CC3 :C: !",
    "PHASE CC3 % 2 1 1 !\nCONST CC3 :C:XX: !",
    "CONST CC3 :C: !",
]


def temperatures(path, **options):
    return [point.T for point in iiiv.invariants(path, T_range=(300, 2000), **options)]


@pytest.mark.parametrize("fault", FUNCTIONS + PARAMETERS)
def test_a_fault_elsewhere_changes_nothing_and_is_still_listed(write, fault):
    expected = temperatures(write("sound.tdb", SOUND))
    calls = "PARAMETER G(CC2,C;0) 298.15 BAD; 2000 N !\n" * (fault in FUNCTIONS)
    path = write("a.tdb", f"{SOUND}{OTHERS}{fault}\n{calls}")
    assert expected
    assert temperatures(path, elements="AG,BI") == expected
    assert any(p.code in ("syntax", "duplicate-function") for p in iiiv.check(path))
    with pytest.raises(iiiv.InputError, match=r"a\.tdb:\d+"):
        temperatures(path, elements="AG,C")


@pytest.mark.parametrize("fault", PHASES)
def test_a_faulty_phase_that_needs_another_element_changes_nothing(write, fault):
    expected = temperatures(write("sound.tdb", SOUND))
    path = write("a.tdb", f"{SOUND}{OTHERS}{fault}\n")
    assert temperatures(path, elements="AG,BI") == expected != []
    assert any(p.severity == "error" for p in iiiv.check(path))
    with pytest.raises(iiiv.InputError, match=r"a\.tdb:\d+"):
        temperatures(path, elements="AG,C")


@pytest.mark.parametrize("fault", FUNCTIONS)
def test_a_function_that_nothing_calls_does_not_keep_a_file_from_loading(write, fault):
    with pytest.warns(iiiv.IiivWarning, match="BAD"):
        assert "LIQUID" in iiiv.load(write("a.tdb", f"{SOUND}{fault}\n")).phases


@pytest.mark.parametrize(
    "text",
    [
        f"{FUNCTIONS[0]}\nFUN VIA 1 BAD; 6000 N !\nPAR L(LIQUID,AG,BI;2) 1 VIA; 6000 N !",
        "FUNCTION BAD 1 2; 6000 N PARAMETER L(LIQUID,AG,BI;2) 1 900; 6000 N !",
        "FUNCTION R 298.15 8.3*(; 6000 N !",
    ],
)
def test_a_fault_that_could_reach_an_energy_stops_it(write, text):
    with pytest.raises(iiiv.InputError, match=r"a\.tdb:\d+"):
        temperatures(write("a.tdb", f"{SOUND}{text}\n"))


@pytest.mark.parametrize(
    ("statement", "severity", "named"),
    [
        ("REFERENCE_ELEMENT AG !", "error", "MatCalc"),
        ("PARAMETER HMVA(LIQUID,*;0) 273 60000; 4000 N !", "note", "MatCalc"),
        ("PARAMETER ETA(LIQUID,AG;0) 298.15 0.004; 4000 N !", "note", "viscosity"),
    ],
)
def test_what_is_meant_for_another_program_is_named(write, statement, severity, named):
    problems = iiiv.check(write("a.tdb", f"{SOUND}{statement}\n"))
    assert [p.severity for p in problems if named in p.cause] == [severity]


def test_export_says_where_thermo_calc_may_refuse_a_users_file(write, tmp_path):
    path = write("a.tdb", f"{SOUND}FUNCTION TWELVELETTER 1 2/T; 6000 N !\n")
    with pytest.warns(iiiv.IiivWarning, match="Thermo-Calc may refuse .*TWELVELETTER"):
        iiiv.export(path, tmp_path / "b.tdb")


@pytest.mark.parametrize(
    "words", ["PARAMETER G(LIQUID,AG;0) 1 5; 6000 N", "PHASE X % 1 1 and", "FUNCTION F 1 2*T;"]
)
def test_the_words_of_a_statement_in_a_reference_stay_text(words):
    for padding in range(0, 75, 3):
        lines = as_prose(f"KEY '{'x' * padding} {words} {words}'")
        tdb = Tdb("\n".join([SOUND, "ADD_REFERENCES", *lines, "  !"]), "a.tdb")
        assert (tdb.fatal, len(tdb.statements)) == ([], len(Tdb(SOUND, "a.tdb").statements) + 1)


@pytest.mark.parametrize(
    "command",
    [
        "melt GaAs --with Sn:0.001:0.9:0.0001 --T 800:900:0.01",
        "melt Ga0.5In0.5As --with Sn:0.1:0.5:0.001 --T 800:900:0.1",
    ],
)
def test_a_limit_holds_for_what_a_request_multiplies_out_to(cli, command):
    result = cli(*command.split())
    assert result.status == 2
    assert "limit of 100,000" in result.err


def test_a_phase_of_too_many_end_members_is_refused_and_can_be_left_out(write):
    phase = f"PHASE BIG % 20 {'1 ' * 20}!\nCONSTITUENT BIG :{'GA,SB:' * 20} !\n"
    path = write("a.tdb", tdb_text("ga-sb") + phase)
    with pytest.raises(iiiv.InputError, match="1,048,576 end members"):
        iiiv.invariants(path)
    assert iiiv.invariants(path, suspend="BIG")


def test_a_table_beyond_the_limit_is_refused(write):
    write("a.csv", "T (K),x(As)\n" + "1000,0.01\n" * 100_000)
    path = write("a.yaml", liquidus_dataset("a.csv"))
    assert [(p.code, p.severity) for p in iiiv.check(path)] == [("limit", "error")]


def test_binaries_that_were_pasted_together_are_sent_to_merge(write):
    problems = iiiv.check(write("a.tdb", tdb_text("ga-sb") + tdb_text("in-sb")))
    assert any("iiiv merge" in p.remedy for p in problems if p.severity == "error")
