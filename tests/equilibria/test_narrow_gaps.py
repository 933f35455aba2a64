"""Gaps that are narrower than the cells in which a phase with sublattices is first sampled."""

import numpy as np
import pytest
from support import PYCALPHAD_DATABASES, compound, solution, toy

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
