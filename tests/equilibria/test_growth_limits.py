"""An answer on growth says between which limits a real layer lies."""

import numpy as np
import pytest

import iiiv

pytestmark = pytest.mark.usefixtures("quiet")
INGAN = "TMIn:10umol/min, TEGa:10umol/min, NH3:4slm, N2:4slm"


def test_indium_rises_on_heating_with_droplets_and_falls_without():
    wet, dry = (
        iiiv.equilibrate(INGAN, "650:850:100C", cracking=0.05, droplets=d) for d in (True, False)
    )
    assert [state.droplets for state in (*wet, *dry)] == [True] * 3 + [False] * 3
    assert (np.diff([state.solid["In"] for state in wet]) > 0).all()
    assert (np.diff([state.solid["In"] for state in dry]) < 0).all()
    for with_them, without in zip(wet, dry, strict=True):
        assert with_them.solid_without_droplets == pytest.approx(without.solid)


def test_a_feed_is_found_in_the_limit_without_droplets(cli):
    options = "--T", "750C", "--cracking", "0.05", "--for", "In0.15Ga0.85N"
    (state,) = cli("equilibrate", INGAN, *options, "--no-droplets", "--json").json
    assert state["solid"]["In"] == pytest.approx(0.15)


def test_a_crystal_that_repeats_its_feed_shows_no_error(cli):
    assert "±" not in cli("equilibrate", "TMG:1e-5, TMA:1e-5, AsH3:1e-3, H2:1", "--T", "700C").out


def test_a_reactor_keeps_gan_as_long_as_it_was_measured_to_last():
    """unland2003 measured 1110 ± 10 K."""
    cold, hot = iiiv.equilibrate("GaN(s):1, N2:1", [1100, 1130])
    assert (cold.solid, hot.solid) == ({"Ga": 1, "N": 1}, None)


def test_each_mismatch_has_its_temperature(cli):
    (crystal,), (melt,) = (f("Al0.8Ga0.2As", "850C", on="GaAs") for f in (iiiv.alloy, iiiv.melt))
    assert crystal.mismatch_at_300K == melt.mismatch == pytest.approx(0.8 * (5.6611 / 5.65325 - 1))
    assert crystal.critical_thickness_at_T > 10 * crystal.critical_thickness
    assert "may crack" in cli("alloy", "Al0.3Ga0.7N", "--on", "GaN").out


def test_a_melt_that_would_dissolve_its_substrate_is_named():
    assert "undersaturated" in iiiv.melt("InAsSb", "500C", on="GaSb")[0].remark
    assert iiiv.melt("Al0.3Ga0.7As", "800C", on="GaAs")[0].remark == ""


def test_the_solidus_is_given_where_there_is_no_melt():
    melting = next(i.T for i in iiiv.invariants("ga-sb") if i.type == "congruent")
    with pytest.raises(iiiv.InputError, match=rf"solidus is at {melting:.0f} ± \d+ K"):
        iiiv.melt("GaSb", 1100)


def test_the_error_of_a_gap_covers_newer_work():
    """A bowing of 6 eV gives 4.3 eV (J. Appl. Phys. 103 (2008) 073510)."""
    (crystal,) = iiiv.alloy("AlInN", on="GaN")
    assert crystal.band_gap_eV - 4.3 < 1.1 * crystal.sigma_band_gap_eV < 1


def test_germanium_is_a_substrate_and_a_melt_may_be_in_percent():
    assert iiiv.alloy("GaInP", on="Ge")[0].lattice == pytest.approx(5.658e-10)
    with pytest.warns(iiiv.IiivWarning, match="taken as at%"):
        assert iiiv.solidify("As:70,Ga:30")[0].liquid == pytest.approx({"Ga": 0.3, "As": 0.7})


def test_the_window_for_mbe_is_shaded_from_the_limit_of_congruent_evaporation():
    found = iiiv.evaporation("in-as", "400:600:25C")
    (limit,) = np.ravel([iiiv.congruent_evaporation("in-as")])
    assert found[0].congruent_up_to == pytest.approx(limit.T, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["alloy", "GaAs0.95Bi0.05"], "does not cover Bi"),
        (["reaction", "Ga2O3 + 4 Ga(l) = 3 Ga2O"], "no data for the species Ga2O3"),
        (["diagram", "ni-ga-as", "-o", "x.png"], "does not cover Ni"),
    ],
)
def test_what_is_not_covered_is_named(cli, arguments, cause):
    assert cause in cli(*arguments).err
