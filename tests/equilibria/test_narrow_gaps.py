"""Gaps that are narrower than the cells in which a phase with sublattices is first sampled."""

import warnings

import numpy as np
import pycalphad
import pytest
from scipy.optimize import brentq
from support import PYCALPHAD_DATABASES, R, compound, solution, toy

import iiiv
from iiiv.thermo.systems.opening import open_system

pytestmark = pytest.mark.usefixtures("quiet")


def test_an_ordered_phase_has_the_magnetic_gap_of_its_plain_twin():
    """FCC_A1 has the same energy as the disordered FCC_4SL, and is solved in another way."""
    file, T = PYCALPHAD_DATABASES / "CoV-20Wan.tdb", [1100, 1160, 1200]
    ordered, plain = (
        [[p.x for p in tie.phases] for tie in iiiv.tie_lines(file, T, suspend=left_out)]
        for left_out in ((), "FCC_4SL,A1_FCC")
    )
    gaps = [[x for x in ties if x[1] < 0.1] for ties in (ordered, plain)]
    assert len(gaps[0]) == 3
    assert np.array(gaps[0]) == pytest.approx(np.array(gaps[1]), abs=1e-7)


def test_a_twin_of_a_disordered_phase_makes_no_reaction():
    found = iiiv.invariants(PYCALPHAD_DATABASES / "CoV-20Wan.tdb", T_range=(1140, 1180))
    assert found == []


def test_a_gap_ends_where_the_phase_becomes_convex():
    """The expected value is from the potentials of B1_OXIDE on a fine grid."""
    file = PYCALPHAD_DATABASES / "TiO-17Yan.tdb"
    (critical,) = iiiv.invariants(file, T_range=(1840, 1870))
    oxide, x = open_system(file).phase("B1_OXIDE"), np.linspace(0.5, 0.51, 101)
    for shift, is_convex in ((-1, True), (1, False)):
        mu = oxide.potentials(np.full(len(x), critical.T + shift), 1e5, np.c_[1 - x, x])
        assert (np.diff(mu[:, 1] - mu[:, 0]) > 0).all() == is_convex


def test_a_compound_melts_congruently_however_near_its_eutectic_lies(write):
    """AB melts at 1000 K, where it has the ideal liquid's G.

    Solid B meets the liquid 8e-5 further on in x, which follows from x = exp(G(B)/RT).
    """
    RT = 8.3145 * 1000
    text = toy(
        solution("LIQUID", 0, 0),
        compound("AB", f"{RT * np.log(0.5) - 10000:.8f}+10*T", A=0.5, B=0.5),
        compound("SOLID_B", f"{RT * np.log(0.50008) - 10000:.8f}+10*T", B=1),
    )
    found = iiiv.invariants(write("near.tdb", text), T_range=(900, 1100))
    points = {point.type: point for point in found}
    assert sorted(point.type for point in found) == ["congruent", "eutectic"]
    assert abs(points["congruent"].T - 1000) < 1e-3
    assert points["eutectic"].phases[1].x == pytest.approx(0.50008, abs=1e-6)


@pytest.mark.parametrize(("E", "L"), [(-6000, 2000), (-6000, -3000), (-9000, 6000)])
def test_a_tricritical_point_lies_where_landaus_expansion_puts_it(write, E, L):
    """With y = x ± e, G gains a e² + b e⁴. Order sets in at a = 0, and unmixes if G'' < a'²/2b."""
    text = toy(
        solution("BCC", 0, 0, L),
        "TYPE_DEFINITION O GES A_P_D ORD DIS_PART BCC !\nPHASE ORD %O 2 0.5 0.5 !\n",
        "CONSTITUENT ORD :A,B:A,B: !\n",
        *(f"PARAMETER G(ORD,{ends};0) 1 {E}; 6000 N !\n" for ends in ("A:B", "B:A")),
    )

    def curvature(x):
        RT = -4 * E * x * (1 - x)
        slope_of_a, b = RT * ((1 - x) ** -2 - x**-2) / 2, RT * (x**-3 + (1 - x) ** -3) / 12
        return RT / (x * (1 - x)) - 2 * L - slope_of_a**2 / (2 * b)

    x = brentq(curvature, 0.01, 0.5)
    T = -4 * E * x * (1 - x) / 8.3145
    with warnings.catch_warnings(action="error", category=iiiv.IiivWarning):
        found = iiiv.invariants(write("b2.tdb", text), T_range=(T - 33, T + 30))
    assert [point.T for point in found] == pytest.approx([T, T], abs=0.1)
    assert sorted(point.phases[0].x for point in found) == pytest.approx([x, 1 - x], abs=1e-3)


def ordered_fcc(bonds, interaction):
    return toy(
        solution("FCC", 0, 0, interaction),
        "TYPE_DEFINITION O GES A_P_D ORD DIS_PART FCC !\nPHASE ORD:F %O 4 .25 .25 .25 .25 !\n",
        "CONSTITUENT ORD:F :A,B:A,B:A,B:A,B: !\n",
        *(f"PARAMETER G(ORD,{ends};0) 1 {G}; 6000 N !\n" for ends, G in bonds.items()),
    )


def test_the_field_between_two_ordered_forms_is_followed_to_where_all_order_ends(write):
    """Bragg and Williams' fcc orders up to 3000 J/R. Its forms are minimised here on grids."""
    bonds = {"A:A:A:B": -4500, "A:A:B:B": -6000, "A:B:B:B": -4500}
    text = ordered_fcc(bonds, -20000)
    x, order = np.linspace(0.46, 0.475, 601), np.linspace(0, 0.13, 1301)[:, None, None]

    def gibbs(pattern, T):
        y = x[:, None] + order * np.array(pattern)
        entropy = -8.3145 * (y * np.log(y) + (1 - y) * np.log(1 - y)).mean(axis=2)
        ordering = -6000 * ((y - x[:, None]) ** 2).mean(axis=2)
        return (ordering - T * entropy).min(axis=0) - 20000 * x * (1 - x)

    path = write("fcc.tdb", text)
    crossing = x[np.abs(gibbs([3, -1, -1, -1], 352) - gibbs([1, 1, -1, -1], 352)).argmin()]
    ties = [[p.x for p in tie.phases] for tie in iiiv.tie_lines(path, 352)]
    assert [low for low, high in ties if low < crossing < high]
    with pytest.warns(iiiv.IiivWarning, match="too narrow to follow near 36[01] K"):
        assert iiiv.invariants(path, T_range=(300, 400)) == []


def test_an_ordered_form_is_followed_to_its_very_top():
    """AuCu3 melts into the disordered form where pycalphad's energies of the two are equal."""
    path = PYCALPHAD_DATABASES / "AuCu-98Sun-LB.tdb"
    (top,) = iiiv.invariants(path, T_range=(650, 665))
    assert top.reaction == "A1_FCC = FCC_4SL"
    x, database = top.phases[0].x, pycalphad.Database(path)
    y = x + np.r_[0, np.linspace(0.2, 0.244, 500)][:, None] * [1, 1, 1, -3]
    points = np.column_stack([np.stack([1 - y, y], axis=2).reshape(-1, 8), np.ones(len(y))])
    for shift, is_ordered in ((-0.05, True), (0.05, False)):
        state = {"T": top.T + shift, "P": 1e5, "N": 1, "points": points}
        G = pycalphad.calculate(database, ["AU", "CU", "VA"], "FCC_4SL", **state).GM.values.ravel()
        assert (G[1:].min() < G[0]) == is_ordered
        assert len(iiiv.tie_lines(path, top.T + shift)) == (4 if is_ordered else 2)


@pytest.mark.parametrize("seed", range(4))
def test_bragg_and_williams_fcc_has_no_reaction_where_its_forms_merge(write, seed):
    """With pair bonds alone, all order ends continuously at T = -2 w / R."""
    w, ratio = np.random.default_rng(seed).uniform([-4000, 10], [-800, 16])
    bonds = {"A:A:A:B": 3 * w, "A:A:B:B": 4 * w, "A:B:B:B": 3 * w}
    path = write("fcc.tdb", ordered_fcc(bonds, ratio * w))
    with pytest.warns(iiiv.IiivWarning, match="too narrow to follow"):
        assert iiiv.invariants(path, T_range=(-1.9 * w / R, -2.1 * w / R)) == []


def test_reactions_among_ordered_forms_are_solved_to_where_division_finds_them(monkeypatch):
    def temperatures():
        found = iiiv.invariants(PYCALPHAD_DATABASES / "AuCu-98Sun-LB.tdb", T_range=(570, 665))
        return [point.T for point in found]

    solved = temperatures()
    monkeypatch.setattr("iiiv.equilibria.binary.events.solved_among_forms", lambda *_: None)
    assert len(solved) == 2
    assert solved == pytest.approx(temperatures(), abs=2e-3)
