import json
from xml.etree import ElementTree

import pytest
from support import LAVES, PYCALPHAD_DATABASES, SOUND, edited

import iiiv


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


def test_every_binary_of_a_real_ternary_is_pinned(write, tmp_path, quiet):
    source = PYCALPHAD_DATABASES / "crtiv_ghosh.tdb"
    expected = iiiv.record_invariants(source, tmp_path / "e.yaml", T_range="900:1700")
    rows = iiiv.verify(source, against=expected)
    assert {row.assessment[-5:].strip() for row in rows} == {"CR-TI", "CR-V", "TI-V"}
    assert {row.status for row in rows} == {"match"}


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
