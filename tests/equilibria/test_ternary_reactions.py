"""The reactions, the three-phase lines and the liquidus of ternaries, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from support import MELTING, R, compound, eutectic_of, solubility, ternary

import iiiv
from iiiv.equilibria.invariants import scheme_of
from iiiv.equilibria.ternary.projection import liquidus_projection
from iiiv.thermo.systems.opening import open_system


@pytest.fixture
def opened(write):
    return lambda *phases, **options: open_system(
        write("t.tdb", ternary(*phases, **options)), binary=False
    )


def test_three_valleys_run_from_the_binaries_to_the_ideal_eutectic(opened):
    scheme = scheme_of(opened())
    (eutectic,) = scheme.reactions
    assert (eutectic.label, eutectic.type, eutectic.evidence) == ("E1", "eutectic", None)
    assert eutectic.reaction == "LIQUID = SOLID_AG + SOLID_BI + SOLID_CU"
    assert pytest.approx(eutectic_of(*MELTING), abs=1e-6) == eutectic.T
    melt = [solubility(element, eutectic.T) for element in MELTING]
    assert list(eutectic.phases[0].composition.values()) == pytest.approx(melt)
    pairs = ("AG", "BI"), ("AG", "CU"), ("BI", "CU")
    assert [r.T for r in scheme.binary] == pytest.approx(
        sorted(eutectic_of(*p) for p in pairs), abs=1e-3
    )
    ends = sorted(sorted(line.ends) for line in scheme.lines)
    assert ends == [["E1", "e1"], ["E1", "e2"], ["E1", "e3"], ["E1", "range"]]


def test_a_stable_compound_makes_a_saddle_and_a_eutectic_next_to_an_edge(opened):
    """Its solubility product is exp(G/RT) times those of its elements."""
    G = -90_000
    found = {r.label: r for r in iiiv.invariants(opened(compound("AGBI", G, AG=1, BI=1)))}

    def product(T):
        return np.exp(G / (R * T)) * solubility("AG", T) * solubility("BI", T)

    top = brentq(lambda T: 2 * np.sqrt(product(T)) + solubility("CU", T) - 1, 500, 1000)
    assert pytest.approx(top, abs=1e-5) == found["max1"].T
    assert found["max1"].reaction == "LIQUID = AGBI + SOLID_CU"
    hotter = found["D1"] if "D1" in found and found["D1"].T > 600 else found["E1"]
    assert pytest.approx(eutectic_of("AG", "CU"), abs=1e-3) == hotter.T
    bismuth = product(hotter.T) / solubility("AG", hotter.T)
    assert hotter.phases[0].composition["Bi"] == pytest.approx(bismuth, rel=1e-6)
    assert bismuth < 1e-6


def test_reactions_among_solids_are_found_with_their_types(opened):
    """A ternary compound of G = -6000 + 15 T forms at 400 K, and touches no edge."""
    found = iiiv.invariants(opened(compound("TAU", "-6000+15*T", AG=1, BI=1, CU=1)))
    assert [(r.label, r.type) for r in found] == [("P1", "peritectoid"), ("E1", "eutectic")]
    assert pytest.approx(400, abs=1e-6) == found[0].T
    assert found[0].reaction == "SOLID_AG + SOLID_BI + SOLID_CU = TAU"


def test_two_pairs_that_trade_places_make_a_transition(opened):
    compounds = compound("AGBI", -4000, AG=1, BI=1), compound("AGCU", "-8000+10*T", AG=1, CU=1)
    (coldest, *_) = iiiv.invariants(opened(*compounds))
    assert (coldest.type, coldest.reaction) == ("transition", "AGBI + SOLID_CU = AGCU + SOLID_BI")
    assert pytest.approx(400, abs=1e-6) == coldest.T


def test_a_gap_that_lies_inside_the_triangle_is_found(opened):
    """No binary separates, so its lines start from no edge."""
    terms = "".join(
        f"PARAMETER L(LIQUID,{pair};0) 1 {L}; 6000 N !\n"
        for pair, L in (("AG,BI", -90_000), ("AG,CU", 0))
    )
    scheme = scheme_of(opened(liquid=terms))
    two_melts = [line for line in scheme.lines if line.is_liquid.sum() == 2]
    assert two_melts
    assert all(reaction.type != "monotectic" for reaction in scheme.binary)
    line = two_melts[0]
    middle = len(line.T) // 2
    alloy = dict(zip(MELTING, line.x[middle].mean(axis=0), strict=True))
    (state,) = iiiv.phases(scheme.system, alloy, line.T[middle])
    assert sorted(phase.form for phase in state.phases) == sorted(line.forms)
    assert not scheme.doubts


def test_a_line_that_cannot_be_followed_is_named(opened, monkeypatch):
    monkeypatch.setattr("iiiv.equilibria.ternary.network.MOST_STEPS", 3)
    with pytest.warns(iiiv.IiivWarning, match=r"may be missing: the line of .* at [\d.]+ K could"):
        iiiv.invariants(opened())


def test_a_range_and_a_suspended_phase_are_kept_to(opened):
    system = opened(compound("TAU", "-6000+15*T", AG=1, BI=1, CU=1))
    assert [r.label for r in iiiv.invariants(system, suspend="TAU")] == ["E1"]
    assert [r.label for r in iiiv.invariants(system, T_range=(300, 450))] == ["P1"]


def test_the_liquidus_is_the_highest_of_the_ideal_ones(opened):
    projection = liquidus_projection(scheme_of(opened()))
    T_m, S = np.transpose(list(MELTING.values()))
    each = S * T_m / (S - R * np.log(projection.x))
    assert pytest.approx(each.max(axis=1), abs=1e-5) == projection.T
    assert projection.first.tolist() == [f"SOLID_{list(MELTING)[k]}" for k in each.argmax(axis=1)]
    melt = projection.onto_isotherms(np.array([[0.78, 0.12, 0.1]]), np.array([1000.0]))
    assert melt[0, 0] == pytest.approx(solubility("AG", 1000))


def test_a_shipped_ternary_and_its_file_give_the_same_and_the_estimate_says_so(quiet, tmp_path):
    ours = iiiv.invariants("ga-as-ge")
    theirs = iiiv.invariants(iiiv.export("ga-as-ge", tmp_path / "mine.tdb"))
    assert len(ours) == 7
    assert [(r.label, r.reaction) for r in ours] == [(r.label, r.reaction) for r in theirs]
    assert [r.T for r in ours] == pytest.approx([r.T for r in theirs], abs=1e-6)
    assert ({r.evidence for r in ours}, {r.evidence for r in theirs}) == ({"estimated"}, {None})


def test_the_command_prints_the_table_of_a_paper(cli, write):
    path = write("t.tdb", ternary())
    assert (
        f"{eutectic_of(*MELTING) - 273.15:.2f}" in cli("invariants", path, "--units", "C,wt%").out
    )
    (row,) = cli("invariants", path, "--json").json
    assert (row["label"], list(row["phases"][0]["composition"])) == ("E1", ["Ag", "Bi", "Cu"])
    result = cli("invariants", "ga-in-as-p")
    assert (result.status, "two or three" in result.err) == (2, True)


def test_a_small_closed_line_is_followed_once_round(write):
    """ISLAND is lower than SOLID only where x(Ag) x(Bi) x(Cu) exceeds 1000/27600."""
    text = "".join(f"ELEMENT {e} X 1 0 0 !\n" for e in MELTING) + "TYPE_DEFINITION % SEQ * !\n"
    for name, offset in (("LIQUID", None), ("SOLID", 0), ("ISLAND", 1000)):
        text += f"PHASE {name} % 1 1 !\nCONST {name} :AG,BI,CU: !\n"
        for element, (T, S) in MELTING.items():
            G = f"{S}*({T}-T)" if offset is None else offset
            text += f"PARAMETER G({name},{element};0) 1 {G}; 6000 N !\n"
    text += "PARAMETER G(ISLAND,AG,BI,CU;0) 1 -27600; 6000 N !\n"
    found = iiiv.invariants(write("island.tdb", text), T_range=(900, 1200))
    assert [reaction.type for reaction in found] == ["minimum", "maximum"]
    for reaction in found:
        # Two phases that coexist lie on either side of the line on which their energies are equal.
        product = {phase.name: np.prod([*phase.composition.values()]) for phase in reaction.phases}
        assert product["SOLID"] < 1000 / 27600 < product["ISLAND"]
