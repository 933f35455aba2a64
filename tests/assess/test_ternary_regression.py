"""The reactions of a ternary, recorded or typed from a paper."""

import pytest
from support import MELTING, ROOT, eutectic_of, solubility, ternary

import iiiv

T = eutectic_of(*MELTING)


def failures(path, expected):
    rows = iiiv.verify(path, against=expected)
    assert rows
    return [row for row in rows if row.status == "fail"]


def test_a_recorded_reaction_fails_once_a_ternary_term_moves_it(write, tmp_path):
    expected = iiiv.record_invariants(write("t.tdb", ternary()), tmp_path / "e.yaml")
    assert "{label: E1, type: eutectic" in expected.read_text("utf-8")
    assert failures(tmp_path / "t.tdb", expected) == []
    moved = write("t.tdb", ternary(liquid="PARAMETER L(LIQUID,AG,BI,CU;0) 1 100; 6000 N !"))
    assert any(row.quantity.startswith("E1 eutectic") for row in failures(moved, expected))


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (f"label: E4, T: {T:.1f}", None),  # papers number in their own ways
        (
            f"T: {T - 273.15:.0f}C, phases: [SOLID_CU, LIQUID, SOLID_BI, SOLID_AG], "
            f"x: [null, {{Bi: {100 * solubility('BI', T):.1f}at%}}, null, [1, 0, 0]]",
            None,
        ),
        (f"label: U1, T: {T:.1f}", "found as eutectic"),
        (f"type: eutectic, T: {T + 1:.1f}", ""),
        (
            f"T: {T:.1f}, phases: [LIQUID, SOLID_AG, SOLID_BI, SOLID_CU], "
            "x: [[0.3, null, null], null, null, null], tolerance: {x: 0.001}",
            "",
        ),
    ],
)
def test_a_reaction_typed_from_a_paper_is_held(write, entry, reason):
    paper = write("p.yaml", f"elements: [AG, BI, CU]\ninvariants:\n  - {{{entry}}}\n")
    failed = failures(write("t.tdb", ternary()), paper)
    assert [row.reason for row in failed] == ([] if reason is None else [reason])


@pytest.mark.parametrize(
    ("elements", "entry", "cause"),
    [
        ("AG, BI, CU", "T: 500, x: [0.3]", "such as {Ag: 0.2}"),
        ("AG, BI, CU", "T: 500, x: [{Zn: 0.3}]", "ZN is no element"),
        ("AG, BI", "T: 500, x: [{Ag: 0.3}]", "one number"),
        ("AG, BI", "T: 500, label: E1", "only the reactions of a ternary"),
    ],
)
def test_a_composition_that_does_not_suit_the_system_is_refused(write, elements, entry, cause):
    paper = write("p.yaml", f"elements: [{elements}]\ninvariants:\n  - {{{entry}}}\n")
    with pytest.raises(iiiv.InputError) as error:
        iiiv.verify(write("t.tdb", ternary()), against=paper)
    assert cause in str(error.value)


def test_the_stored_file_of_format_3_holds():
    folder = ROOT / "tests" / "stored" / "expected-format-3"
    rows = iiiv.verify(folder / "model.tdb", against=folder / "expected.yaml")
    assert {row.status for row in rows} == {"match"}
    assert any(row.quantity.startswith("max1") for row in rows)
