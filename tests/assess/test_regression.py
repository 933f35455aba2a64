import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from support import LAVES, PYCALPHAD_DATABASES, ROOT, SOUND, edited

import iiiv
from iiiv.assess.verification.ternaries import ternary_rows
from iiiv.files.expected import read_expected
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.statements import format_definition, rewrite
from iiiv.thermo.systems.opening import open_system

STORED = ROOT / "tests" / "stored"


@pytest.fixture
def pinned(cli, write):
    assert cli("verify", write("a.tdb", SOUND), "--record", "e.yaml", "--json").json == {
        "path": "e.yaml"
    }
    return lambda text: cli(
        "verify", write("a.tdb", text), "--against", "e.yaml", "--junit", "j.xml"
    )


def test_an_unchanged_database_passes_and_check_understands_the_file(cli, pinned):
    result = pinned(SOUND + "$ A comment\n")
    assert (result.status, "searched from 298.15" in result.out) == (0, True)
    assert cli("check", "e.yaml", "--json").json == []


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (edited(SOUND, "-6000", "-6002"), "fail"),
        (SOUND + LAVES, "new: not in the file"),
        (SOUND + "DEFAULT_COMMAND REJECT_PHASE RHOMBO !\n", "gone"),
        (SOUND.replace("BI", "SB"), "there is no element BI"),
        (SOUND + "ELEMENT CU FCC_A1 63.5 0 0 !\n", "AG-CU"),
    ],
)
def test_what_moves_goes_or_appears_exits_1(pinned, text, said):
    result = pinned(text)
    assert (result.status, said in result.out) == (1, True)
    assert ElementTree.parse("j.xml").findall(".//failure")


def shifted(statement):
    """Return a parameter with 100 J/mol more in each of its ranges."""
    ranges = statement.ranges
    return format_definition(
        statement.head, replace(ranges, expressions=tuple(f"{e}+100" for e in ranges.expressions))
    )


@pytest.mark.parametrize(
    ("source", "name", "every"),
    [
        (PYCALPHAD_DATABASES / "crtiv_ghosh.tdb", "CR-TI-V", 3),
        (PYCALPHAD_DATABASES / "alcrni.tdb", "AL-CR-NI", 7),
        (ROOT / "tdb" / "iii-v.tdb", "GA-IN-AS", 1),
    ],
    ids=["Laves phases", "ordering", "ours"],
)
def test_100_joules_in_any_ternary_parameter_fail_and_name_the_ternary(
    write, quiet, source, name, every
):
    expected = iiiv.record_invariants(
        source, write("e.yaml", ""), elements=name, T_range="1200:1400"
    )
    assert {row.status for row in iiiv.verify(source, against=expected)} == {"match"}
    tdb, elements = read_tdb(source), set(name.split("-"))
    own = [s for s in tdb.source if s.designator and s.designator.species - {"VA", "*"} == elements]
    assert own
    (wanted,) = read_expected(expected).ternaries
    for statement in own[::every]:
        changed = write("a.tdb", rewrite(tdb.text, {statement: shifted(statement)}))
        rows = ternary_rows(open_system(changed, wanted.elements, binary=False), wanted)
        assert any(abs(found - pin) > limit for _, pin, found, limit, _ in rows), statement.name
    failed = {
        row.assessment for row in iiiv.verify(changed, against=expected) if row.status == "fail"
    }
    assert [{*title.removeprefix("a.tdb: ").split("-")} for title in failed] == [elements]


@pytest.mark.parametrize("name", ["iii-v", "iii-n"])
def test_our_merged_databases_keep_their_binaries_and_ternaries(quiet, name):
    """After a change that is meant, record these files again."""
    expected = ROOT / "tests" / "pins" / f"{name}.yaml"
    assert len(read_expected(expected).ternaries) == {"iii-v": 18, "iii-n": 3}[name]
    iiiv.assert_invariants(ROOT / "tdb" / f"{name}.tdb", expected)


def test_a_new_ternary_fails_and_format_1_says_that_it_pins_none(cli, write):
    text = (STORED / "format-2" / "model.tdb").read_text("utf-8")
    assert cli("verify", write("a.tdb", text), "--record", "e.yaml").status == 0
    write("a.tdb", text + "PARAMETER L(LIQUID,A,B,C;0) 298.15 +100; 6000 N !\n")
    result = cli("verify", "a.tdb", "--against", "e.yaml")
    assert (result.status, "A-B-C" in result.out) == (1, True)
    result = cli("verify", "a.tdb", "--against", STORED / "format-2" / "expected.yaml")
    assert (result.status, "leaves ternaries unpinned" in result.err) == (0, True)


def test_values_typed_from_a_paper_hold_to_their_last_digit(write):
    """The eutectic of this file, at 454.56 K, is pycalphad's."""
    source = PYCALPHAD_DATABASES / "pbsn.tdb"
    typed = (
        "elements: [Pb, Sn]\ninvariants: [{type: eutectic, T: 181.4 °C, x: [null, 74 at%, null]}]"
    )
    iiiv.assert_invariants(source, write("e.yaml", typed))
    with pytest.raises(AssertionError, match=r"expected 454.75 ± 0.05"):
        iiiv.assert_invariants(source, write("e.yaml", typed.replace("181.4", "181.6")))


def test_only_a_recorded_file_is_replaced(cli, write, pinned):
    assert cli("verify", "a.tdb", "--record", "e.yaml").status == 0
    for command in (["--record", "a.tdb"], ["--against", "e.yaml", "--junit", "e.yaml"]):
        assert cli("verify", "a.tdb", *command).status == 2
    assert pinned(SOUND).status == 0


def test_the_advice_for_a_users_file_leads_somewhere(cli, write):
    path = write("a.tdb", SOUND)
    for command in ([path], ["ag-bi", "--tdb", path]):
        assert "--record expected.yaml" in cli("verify", *command).err


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("invariants: []", "'elements' is missing"),
        ("elements: [AG, BI]\ninvariants: [{T: hot}]", "not a number"),
        ("elements: [AG, BI]\ninvariants: [{T: 500, x: [60]}]", "less than or equal to 1"),
        ("elements: [AG, BI]\ncomplete: false\ninvariants: []", "expects nothing"),
    ],
)
def test_a_faulty_file_exits_2_and_check_says_why(cli, write, text, said):
    result = cli("verify", write("a.tdb", SOUND), "--against", write("e.yaml", text))
    assert (result.status, said in result.err) == (2, True)
    assert said in json.loads(cli("check", "e.yaml", "--json").out)[0]["cause"]
