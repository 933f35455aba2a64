"""Joining and parting TDBs. Plain pycalphad and each binary's own file are the oracles."""

from itertools import combinations

import numpy as np
import pycalphad
import pytest
from support import PYCALPHAD_DATABASES

import iiiv


def binary(second, *, solid="FCC_A1", ratios="1", shift=0, L=-5000):
    """Al with another element: a melt, and a solid solution with these site ratios."""
    vacant, atoms = ":VA" * ratios.count(" "), float(ratios.split()[0])
    text = f"ELEMENT VA VACUUM 0 0 0 !\nELEMENT AL {solid} 27 0 0 !\n"
    text += f"ELEMENT {second} {solid} 60 0 0 !\n"
    text += f"TYPE_DEFINITION % SEQ * !\nFUNCTION MIXING 298.15 {L}; 6000 N !\n"
    text += f"PHASE LIQUID % 1 1 !\nCONSTITUENT LIQUID :AL,{second}: !\n"
    text += f"PHASE {solid} % {len(ratios.split())} {ratios} !\n"
    text += f"CONSTITUENT {solid} :AL,{second}{vacant}: !\n"
    for element, melting in (("AL", 9300 + shift), (second, 13000)):
        text += f"FUNCTION GHSER{element} 298.15 -8000-30*T; 6000 N !\n"
        text += (
            f"PARAMETER G(LIQUID,{element};0) 298.15 {melting}-10*T+GHSER{element}; 6000 N R1 !\n"
        )
        text += (
            f"PARAMETER G({solid},{element}{vacant};0) 298.15 {atoms}*GHSER{element}; 6000 N R1 !\n"
        )
    text += f"PARAMETER L(LIQUID,AL,{second};0) 298.15 MIXING; 6000 N R1 !\n"
    text += f"PARAMETER L({solid},AL,{second}{vacant};0) 298.15 {atoms * 25000}; 6000 N R1 !\n"
    return text + f"LIST_OF_REFERENCES\n NUMBER SOURCE\n R1 'The paper on Al-{second}'\n !\n"


def temperatures(system, pair):
    found = [reaction.T for reaction in iiiv.invariants(system, elements=pair)]
    assert found
    return found


@pytest.mark.parametrize("ratios", ["1", "1 1", "2 6"])
def test_names_sublattices_and_references_are_made_to_fit(write, tmp_path, ratios):
    files = write("a.tdb", binary("CU")), write("b.tdb", binary("NI", ratios=ratios, L=-9000))
    merged = iiiv.merge(files, tmp_path / "both.tdb")
    assert "MIXING is now MIXING2" in " ".join(merged.notes)
    assert merged.estimates[0].startswith("No file assesses Cu-Ni")
    assert ("The paper on Al-CU" in merged.text, "The paper on Al-NI" in merged.text) == (
        True,
        True,
    )
    assert {*pycalphad.Database(merged.path).phases} == {"LIQUID", "FCC_A1"}
    for file, pair in zip(files, ("AL,CU", "AL,NI"), strict=True):
        assert temperatures(merged.path, pair) == pytest.approx(temperatures(file, pair), abs=1e-4)


def test_an_element_that_differs_is_passed_over_or_refused_by_its_size(write):
    first = write("a.tdb", binary("CU"))
    assert "5 J/mol" in iiiv.merge([first, write("b.tdb", binary("NI", shift=5))]).notes[-1]
    second = write("b.tdb", binary("NI", shift=200))
    with pytest.raises(iiiv.InputError, match=r"Al of b.tdb differs by up to 200 J/mol.*--unaries"):
        iiiv.merge([first, second])
    with pytest.warns(iiiv.IiivWarning, match="In Al-Cu, the reaction of .* moved"):
        merged = iiiv.merge([first, second], unaries=second)
    assert "9500-10*T" in merged.text
    assert "9300-10*T" not in merged.text


def test_two_names_of_one_phase_are_found_and_joined(write):
    files = write("a.tdb", binary("CU")), write("b.tdb", binary("NI", solid="FCC"))
    with pytest.raises(iiiv.InputError, match="--same FCC=FCC_A1"):
        iiiv.merge(files)
    assert "CONSTITUENT FCC_A1 : AL, CU, NI :" in iiiv.merge(files, same="FCC=FCC_A1").text


def test_other_sublattices_are_refused_unless_they_are_kept_apart(cli, write):
    def with_beta(second, ratios):
        text = f"PHASE BETA % 2 {ratios} !\nCONSTITUENT BETA :AL:{second}: !\n"
        return binary(second) + text + f"PARAMETER G(BETA,AL:{second};0) 298.15 -9E4; 6000 N !\n"

    files = write("a.tdb", with_beta("CU", "2 1")), write("b.tdb", with_beta("NI", "1 1"))
    refused = cli("merge", *files, "-o", "both.tdb")
    assert (refused.status, "--apart BETA" in refused.err) == (2, True)
    assert cli("merge", *files, "-o", "both.tdb", "--apart", "BETA", "--json").json["changes"] == []
    assert {"BETA_ALCU", "BETA_ALNI"} <= {*iiiv.load("both.tdb").phases}


def test_an_input_is_never_overwritten_and_one_system_is_not_assessed_twice(write):
    first = write("a.tdb", binary("CU"))
    with pytest.raises(iiiv.InputError, match="is an input"):
        iiiv.merge([first, write("b.tdb", binary("NI"))], first)
    with pytest.raises(iiiv.InputError, match="both assess Al-Cu, and differ"):
        iiiv.merge([first, write("b.tdb", binary("CU", L=0))])


def test_three_shipped_binaries_join_into_a_file_that_passes_check(tmp_path):
    merged = iiiv.merge(["ga-sb", "in-sb", "ga-in"], tmp_path / "three.tdb")
    assert (iiiv.check([merged.path]), merged.changes) == ([], ())


@pytest.mark.parametrize(
    ("file", "elements"),
    [("crtiv_ghosh.tdb", ("CR", "TI", "V")), ("alcocrni.tdb", ("AL", "CO", "NI"))],
)
def test_the_binaries_of_a_published_file_part_and_join_with_pycalphads_energies(
    quiet, tmp_path, file, elements
):
    whole, pairs = PYCALPHAD_DATABASES / file, list(combinations(elements, 2))
    parts = [iiiv.export(whole, tmp_path, elements=pair) for pair in pairs]
    joined = iiiv.merge(parts, tmp_path / "all.tdb").path
    databases = [pycalphad.Database(path) for path in (whole, joined)]
    for pair, part in zip(pairs, parts, strict=True):
        for phase in iiiv.load(part).phases:
            options = {"T": 900, "P": 1e5, "N": 1, "pdens": 5}
            G = [
                pycalphad.calculate(db, [*pair, "VA"], phase, **options).GM.values
                for db in databases
            ]
            assert np.ravel(G[1]) == pytest.approx(np.ravel(G[0]), abs=1e-6), (pair, phase)
