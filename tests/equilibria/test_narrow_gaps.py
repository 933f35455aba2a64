"""Gaps that are narrower than the cells in which a phase with sublattices is first sampled."""

import numpy as np
import pytest
from support import PYCALPHAD_DATABASES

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
