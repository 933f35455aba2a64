"""Layers on substrates, band gaps, and a solver that finds every melt's crystal."""

import contextlib
from itertools import combinations

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from scipy.optimize import brentq, minimize_scalar
from support import dataset

import iiiv
from iiiv.files import alloys

pytestmark = pytest.mark.usefixtures("quiet")

SIX = ("AL", "GA", "IN", "AS", "P", "SB")
ALLOYS = [own for n in (3, 4) for own in combinations(SIX, n) if all(alloys.sublattices(own))]


def elastic(x, substrate):
    """Of Ga(x)In(1-x)As in J/mol, in closed form with the constants of vurgaftman2001."""
    a, C11, C12 = x * np.array([5.65325e-10, 122.1e9, 56.6e9]) + (1 - x) * np.array(
        [6.0583e-10, 83.29e9, 45.26e9]
    )
    return 6.02214076e23 * a**3 / 4 * (C11 + C12 - 2 * C12**2 / C11) * (substrate / a - 1) ** 2


def test_the_elastic_energy_and_the_critical_thickness_have_their_closed_forms():
    (layer,) = iiiv.alloy("Ga0.8In0.2As", on="GaAs")
    assert layer.elastic_energy == pytest.approx(elastic(0.8, 5.65325e-10))
    b, f, nu = layer.lattice / 2**0.5, 1 - 5.65325e-10 / layer.lattice, 54.332 / (114.338 + 54.332)
    h = brentq(
        lambda h: h - b * (1 - nu / 4) * (np.log(h / b) + 1) / (4 * np.pi * f * (1 + nu)),
        2 * b,
        1e-6,
        xtol=1e-20,
    )
    assert layer.critical_thickness == pytest.approx(h, rel=1e-6)
    assert iiiv.alloy("GaInAs", on="InP")[0].critical_thickness is None


def test_a_layer_is_the_lowest_of_pycalphads_energies_with_strain_added():
    (first,) = iiiv.solidify("In:5g,GaAs:157.66mg,InAs:404.1mg", on="InP")
    database, names = iiiv.load("ga-in-as"), ["AS", "GA", "IN"]
    conditions = {v.X(e): first.liquid[e.title()] for e in names[:2]} | {v.T: first.T, v.P: 1e5}
    As, Ga, In = pycalphad.equilibrium(database, names, "LIQUID", conditions).MU.values.ravel()

    def height(x):
        at = {"T": first.T, "P": 1e5, "N": 1, "points": np.array([[x, 1 - x, 1]])}
        G = 2 * pycalphad.calculate(database, names, "ZINCBLENDE_B3", **at).GM.item()
        return G + elastic(x, 5.8697e-10) - x * Ga - (1 - x) * In - As

    lowest = minimize_scalar(height, bounds=(0.3, 0.7), options={"xatol": 1e-6})
    assert (lowest.x, lowest.fun) == (
        pytest.approx(first.solid["Ga"], abs=1e-5),
        pytest.approx(0, abs=0.01),
    )


def test_the_melt_of_a_matched_crystal_is_that_of_the_free_one():
    (layer,) = iiiv.melt("GaInAsP", "630C", on="InP", band_gap="1.3um")
    (free,) = iiiv.melt(layer.solid, "630C")
    assert layer.liquid == pytest.approx(free.liquid, rel=1e-9)
    assert (layer.stability, layer.coherent_stability, layer.remark) == ("metastable", "stable", "")


def random_melts(elements, strained):
    """Return the melts of a dozen random crystals, and a substrate near them if they have one.

    Deep inside a gap no melt is saturated with any of the dozen, and another dozen is drawn.
    """
    random = np.random.default_rng(ALLOYS.index(elements))
    for _ in range(5):
        solid, near = {}, {}
        for site in alloys.sublattices(elements):
            centre = random.dirichlet(np.full(len(site), 3))
            shares = random.dirichlet(30 * centre if strained else np.ones(len(site)), 12).clip(
                1e-4
            )
            solid |= dict(zip(site, shares.T / shares.sum(axis=1), strict=True))
            near |= dict(zip(site, centre, strict=True))
        on = f"{1e10 * iiiv.alloy(near)[0].lattice:.4f}Å" if strained else None
        with contextlib.suppress(iiiv.InputError):
            return [
                m for m in iiiv.melt(solid, random.uniform(650, 1000, 12), on=on) if m.liquid
            ], on
    return [], None


@pytest.mark.parametrize("strained", [False, True], ids=["free", "on a substrate"])
@pytest.mark.parametrize("elements", ALLOYS, ids="-".join)
def test_every_saturated_melt_leads_back_to_its_crystal(elements, strained):
    """Inside a gap another crystal is supersaturated, and that one must be found instead."""
    melts, on = random_melts(elements, strained)
    assert melts
    back = iiiv.solidify({e: [m.liquid[e] for m in melts] for e in melts[0].liquid}, on=on)
    for m, first in zip(melts, back, strict=True):
        if (m.coherent_stability or m.stability) == "stable":
            assert pytest.approx(m.T, abs=2e-3) == first.T
            assert first.solid == pytest.approx(m.solid, abs=1e-3)
        else:
            assert first.T > m.T


def test_two_crystals_that_nearly_tie_are_both_named_and_no_error_leaves_0_to_1():
    (first,) = iiiv.solidify("In:5g,GaAs:60.7mg,InAs:298.7mg,InP:12.6mg")
    assert "Ga0.81" in first.remark
    assert "Ga0.26" in first.remark
    (first,) = iiiv.solidify("Ga:1g,GaAs:0.020587g,GaSb:2.2808g")
    assert (first.bands["As"], first.sigma_solid["As"]) == (
        (0, 1),
        pytest.approx(first.solid["As"]),
    )


def test_a_thick_layer_may_relax():
    rows = iiiv.solidify("In:5g,GaAs:157.66mg,InAs:404.1mg", "650C", on="InP", area="1cm2")
    assert rows[1].thickness > rows[1].critical_thickness
    assert "may relax towards the free crystal Ga0.5" in rows[1].remark


def test_the_error_of_a_mass_follows_from_that_of_the_melt():
    """For GaAs in gallium, the mass goes as x/(1 - 2x)."""
    (m,) = iiiv.melt("GaAs", "800C")
    x = m.liquid["As"]
    assert m.sigma_charge["GaAs"] / m.charge["GaAs"] == pytest.approx(
        m.sigma["As"] / (x * (1 - 2 * x))
    )


def test_band_gaps_agree_with_the_review_and_with_measurement():
    gaps = [c.band_gap_eV for c in iiiv.alloy(["GaAs", "InP", "Ga0.47In0.53As"])]
    assert gaps == pytest.approx([1.422, 1.353, 0.737], abs=1e-3)  # vurgaftman2001, at 300 K
    assert [c.direct for c in iiiv.alloy(["Al0.3Ga0.7As", "Al0.6Ga0.4As"])] == [True, False]
    for y in (0.2, 0.5, 0.8):  # the usual fit to measurements on InP, after Nahory et al.
        (layer,) = iiiv.alloy(f"GaInAs{y}P", on="InP")
        assert layer.band_gap_eV == pytest.approx(1.35 - 0.72 * y + 0.12 * y**2, abs=0.02)


@pytest.mark.parametrize(
    ("name", "on", "gap"),
    [
        ("GaInAsP", "InP", "1.55um"),
        ("AlGaInP", "GaAs", "620nm"),
        ("AlGaAs", "GaAs", "1.8eV"),
        ("InGaN", None, "450 nm"),
    ],
)
def test_a_band_gap_fixes_a_fraction(name, on, gap):
    (layer,) = iiiv.alloy(name, on=on, band_gap=gap)
    number = float(gap.rstrip("umneV "))
    assert number == pytest.approx(
        {"um": 1e6 * layer.wavelength, "nm": 1e9 * layer.wavelength, "eV": layer.band_gap_eV}[
            gap[-2:]
        ]
    )
    assert len(layer.solid) == 3 or layer.mismatch == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("alloy GaInAsP --on InP --band-gap 2um", "0.733 to 1.353 eV"),
        ("alloy GaInAsP --band-gap 1.3um", "open"),
        ("alloy GaInAs --band-gap 1.3", "its unit"),
        ("alloy InAsSb --band-gap 0.12eV", "Name the one you mean"),
        ("melt In0.53Ga0.47As --on banana --T 900", "Unknown substrate"),
        ("melt In0.53Ga0.47As --on GaN --T 900", "cannot be coherent"),
        ("melt AlGaAs --on GaAs --T 900", "Give the fraction"),
        ("solidify In:5,GaAs:0.14", "unit of mass"),
        ("props In0.53Ga0.47As", "iiiv alloy"),
    ],
)
def test_what_cannot_be_is_refused_with_the_cause(cli, command, cause):
    result = cli(*command.split())
    assert (result.status, cause in result.err) == (2, True)


def test_a_growers_spellings_are_read_and_a_bare_number_says_how(cli):
    usual = cli("melt", "Ga0.47In0.53As", "--T", "600:650:50C", "--mass", "5g", "--json").json
    assert (
        cli("melt", "In53Ga47As", "--T", "650:600:50C", "--mass", "5gr", "--json").json
        == usual[::-1]
    )
    assert "read as 5 kg" in cli("melt", "GaAs", "--T", 900, "--mass", 5).err
    assert "in mg" in cli("melt", "GaAs", "--T", 900, "--units", "mg").out
    assert cli("melt", "GaInAs", "--on", "InP", "--T", "650C").err == ""


def test_calibration_takes_layers_as_layers(write):
    """Runs of the model's own layers leave it where it is. As free crystals they would move it."""
    melts = iiiv.melt(["Ga0.44In0.56As", "Ga0.5In0.5As"], [880, 940], on="InP")
    rows = [[m.T, m.liquid["Ga"], m.liquid["As"], m.solid["Ga"]] for m in melts]
    about = (
        "ZPF",
        "LIQUID, ZINCBLENDE_B3",
        "T/K, X_GA, X_AS, Y_GA",
        "T: 0.5, X_GA: 0.5%, X_AS: 0.5%, Y_GA: 0.002",
    )
    layers = iiiv.fit(
        "ga-in-as", write("a.yaml", dataset(*about, rows, "GA, IN, AS", substrate="InP"))
    )
    free = iiiv.fit("ga-in-as", write("b.yaml", dataset(*about, rows, "GA, IN, AS")))
    assert layers.chi2 < 1e-6
    assert free.chi2 > 10
