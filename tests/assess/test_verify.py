from xml.etree import ElementTree

import pytest
from support import edited, tdb_text

import iiiv
from iiiv.assess.verification.comparison import tally

pytestmark = pytest.mark.usefixtures("quiet")


def test_every_published_value_matches_or_is_a_known_mismatch_with_a_reason():
    rows = iiiv.verify()
    assert [row for row in rows if row.status == "fail"] == []
    assert all(row.reason for row in rows if row.status == "known")
    of_1994 = [row for row in rows if row.assessment.endswith("ansara1994")]
    invariants = {
        (row.assessment, row.quantity.split(":")[0], row.published)
        for row in of_1994
        if row.quantity.endswith(": T")
    }
    assert len(invariants) == 38
    regression = {row.assessment for row in rows if row.kind == "regression"}
    assert regression == {
        *("al-p/liang2013", "in-n/onderka2002", "al-n/lukas1998", "ga-sn/anderson1992"),
        *("au-as/spencer1998", "ge-as/chen2022", "sn-as/wu2021", "sn-p/hino2011"),
    }
    assert tally(rows)["match"] == sum(r.status == "match" and r.kind == "published" for r in rows)


def test_a_copy_of_our_file_passes(cli, write):
    rows = cli("verify", "ga-as", "--tdb", write("mine.tdb", tdb_text("ga-as")), "--json").json
    assert {row["status"] for row in rows} == {"match"}
    assert {"assessment", "quantity", "published", "calculated", "tolerance"} < set(rows[0])


def test_a_changed_parameter_fails_and_shows_in_junit(cli, write):
    mine = write("mine.tdb", edited(tdb_text("ga-as"), "-25503.6", "-25603.6"))
    assert cli("verify", "ga-as", "--tdb", mine, "--junit", "out.xml").status == 1
    failed = ElementTree.parse("out.xml").findall(".//testcase[failure]")
    assert "congruent LIQUID + ZINCBLENDE_B3: T" in [case.get("name") for case in failed]


def test_a_known_mismatch_fails_when_it_moves(write):
    mine = write("mine.tdb", edited(tdb_text("al-p/ansara1994"), "-68243.51-", "-68283.51-"))
    (row,) = [r for r in iiiv.verify("al-p/ansara1994", tdb=mine) if r.published == 2827]
    assert row.status == "fail"
    assert "moved" in row.reason


def test_an_invariant_that_the_paper_lacks_fails(write):
    extra = (
        "PHASE NEW % 2 1 1 !\nCONSTITUENT NEW :AL:GA: !\n"
        "PARAMETER G(NEW,AL:GA;0) 200 +GHSERAL+GHSERGA-2750+10*T; 3000 N !\n"
    )
    rows = iiiv.verify("al-ga", tdb=write("mine.tdb", tdb_text("al-ga") + extra))
    assert [row.reason for row in rows if row.status == "fail"] == ["not in the paper"]


def test_a_missing_invariant_fails(write):
    mine = write("mine.tdb", edited(tdb_text("al-in"), "+21259.6", "+1259.6"))
    assert "not found" in [row.reason for row in iiiv.verify("al-in", tdb=mine)]
