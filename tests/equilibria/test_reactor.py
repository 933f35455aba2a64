"""A reactor in the grower's terms, and its answers against pycalphad's energies."""

from itertools import combinations, product

import numpy as np
import pycalphad
import pytest
from scipy import constants
from support import ROOT

import iiiv
from iiiv.equilibria.gas.feeds import atoms_of

pytestmark = pytest.mark.usefixtures("quiet")

METALS, OTHERS = {"AL": "TMA", "GA": "TMG", "IN": "TMI"}, {"P": "PH3", "AS": "AsH3", "SB": "TMSb"}
SUBSETS = [[own for n in range(4) for own in combinations(group, n)] for group in (METALS, OTHERS)]
INGAN = "TMGa:1e-5,TMIn:1e-5,NH3:0.4"


@pytest.fixture(scope="module")
def whole():
    return pycalphad.Database(ROOT / "tdb" / "iii-v.tdb")


@pytest.mark.parametrize("elements", [a + b for a, b in product(*SUBSETS) if a + b], ids="-".join)
def test_no_phase_of_the_database_lies_below_the_answer(whole, elements):
    """The potentials follow from the vapour. A crystal inside its gap is metastable on purpose."""
    random = np.random.default_rng(sum(map(ord, "".join(elements))))
    feed = {(METALS | OTHERS)[e]: 10 ** random.uniform(-5.5, -3, 3) for e in elements} | {"H2": 1}
    states = iiiv.equilibrate(
        feed, [random.uniform(600, 850), random.uniform(850, 1200)], source="tdb"
    )
    assert len(states) == 6
    names = sorted(elements)
    phases = set(
        pycalphad.core.utils.filter_phases(whole, pycalphad.core.utils.unpack_species(whole, names))
    )
    temperatures, solids = sorted({s.T for s in states}), sorted(phases - {"GAS", "GAMMA_GA"})
    sampled = pycalphad.calculate(whole, names, solids, T=temperatures, P=1e5, N=1, pdens=60)
    for s in states:
        vapours = [f"{e.title()}(g)" for e in names]
        G = [iiiv.species_properties(name, s.T, source="tdb")[0].G for name in vapours]
        mu = G + constants.R * s.T * np.log([s.gas[name] for name in vapours])
        points = sampled.sel(T=s.T)
        heights = points.GM.values.ravel() - points.X.values.reshape(-1, len(names)) @ mu
        if s.stability in ("metastable", "unstable"):
            heights[points.Phase.values.ravel() == "ZINCBLENDE_B3"] = np.inf
        assert heights.min() > -2, (points.Phase.values.ravel()[heights.argmin()], s.T, s.feed)


def test_solid_antimony_is_found_without_arsenic():
    (s,) = iiiv.equilibrate("TMI:1e-5,PH3:1e-3,TMSb:2e-5,H2:1", "450C")
    assert (s.remark, s.solid["Sb"]) == (
        "solid Sb forms",
        pytest.approx(0.0021, abs=1e-4),
    )  # pycalphad


def test_indium_nitride_is_the_assessed_one_and_the_other_source_is_named():
    (s,) = iiiv.equilibrate(f"{INGAN},H2:0.6", "800C", "300mbar", cracking="5%")
    assert s.solid["In"] < 0.01
    assert "sources disagree" in s.remark


def test_a_jump_across_a_gap_is_named_and_a_substrate_removes_it():
    arguments, options = (
        (f"{INGAN},N2:0.6", "690:760:10C", "300mbar"),
        {"cracking": 0.05, "source": "tdb"},
    )
    free, layers = (iiiv.equilibrate(*arguments, on=on, **options) for on in (None, "GaN"))
    assert [round(s.T) for s in free if "change of branch" in s.remark] == [993]
    assert [s.coherent_stability for s in layers if "branch" not in s.remark] == ["stable"] * 8
    assert [s.free_solid for s in layers] == [pytest.approx(s.solid) for s in free]


def test_flows_are_read_as_the_panel_shows_them(cli):
    """A standard cubic centimetre is 1/22414 mol."""
    flows = "TMGa:20µmol/min,AsH3:100sccm,Ar:5slm,He:5 SLM"
    rows = cli("equilibrate", flows, "--T", "650C", "--pressure", "100:300:200mbar", "--json").json
    assert [row["P"] for row in rows] == [1e4, 3e4]
    assert rows[0]["V_III"] == pytest.approx(100 / 22414 / 20e-6, rel=1e-4)
    assert rows[0]["gas"]["Ar"] == pytest.approx(0.5, abs=0.01)
    assert "223" in cli("equilibrate", flows, "--T", "650C").out


@pytest.mark.parametrize(
    ("feed", "target", "options"),
    [
        ("TMGa:1e-5,TMIn:1e-5,AsH3:1e-4,PH3:1e-3,H2:1", "Ga0.27In0.73As0.59P0.41", {"on": "InP"}),
        ("GaCl:1e-3,InCl:5e-3,AsH3:3e-3,H2:1", "Ga0.47In0.53As", {}),
        ("TMAl:1e-5,TMGa:1e-5,TEGa:1e-5,NH3:0.3,H2:0.7", "Al0.25Ga0.75N", {"cracking": 0.05}),
    ],
)
def test_the_feed_for_a_crystal_grows_it_and_keeps_the_totals(feed, target, options):
    (given,), (found,) = (
        iiiv.equilibrate(feed, "700C", target=own, **options) for own in (None, target)
    )
    (again,) = iiiv.equilibrate(found.feed, "700C", **options)
    assert again.solid == pytest.approx(iiiv.alloy(target)[0].solid, abs=1e-6)
    assert (found.V_III, sum(found.feed.values())) == pytest.approx(
        (given.V_III, sum(given.feed.values()))
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("TMGa:1e-5,AsH3:100sccm,H2:10slm", "is given with a flow"),
        ("TMGa:1e-5,AsH3:1e-3,SiH4:1e-8,H2:1", "dopants are not covered"),
        ("TMGa:1e-5,AsH3:1e-3,H2:1 --for Ga0.5In0.5As", "none brings In"),
        (f"{INGAN},H2:0.6 --cracking 5% --for In0.3Ga0.7N", "too little In"),
        ("TMGa:1e-5,AsH3:1e-3,H2:1 --on GaN", "cannot be coherent"),
    ],
)
def test_a_feed_that_cannot_work_is_refused_with_the_cause(cli, arguments, cause):
    result = cli("equilibrate", *arguments.split(), "--T", "800C")
    assert (result.status, cause in result.err) == (2, True)


def test_ammonia_without_cracking_points_to_the_option(cli):
    assert "--cracking" in cli("equilibrate", "TMGa:1e-4,NH3:0.3,H2:0.7", "--T", "1050C").out


def test_growth_takes_one_dimer_for_every_two_atoms_of_metal():
    """A monolayer of (001) has 2/a² of each atom, and is a/2 thick."""
    a = iiiv.alloy("GaAs", "600C")[0].lattice
    (still,), (one,), (same,) = (
        iiiv.evaporation("ga-as", "600C", rate=r) for r in (None, "1ML/s", f"{1800e6 * a}µm/h")
    )
    assert one.least_flux - still.least_flux == pytest.approx(1 / a**2)
    assert same.least_pressure == pytest.approx(one.least_pressure)
    (nitride,) = iiiv.evaporation("ga-n", "800C")
    assert (nitride.monolayers, "no window" in nitride.remark) == (None, True)


@pytest.mark.parametrize("seed", [2, 4])
def test_the_metals_balance_where_two_liquids_merge(seed):
    """Al and In unmix, but not with enough Ga. What was fed must all be found."""
    random = np.random.default_rng(seed)
    feed = {name: 10 ** random.uniform(-5.5, -3, 8) for name in METALS.values()}
    T = random.uniform(600, 850)
    states = iiiv.equilibrate(feed | {"H2": 1}, T, source="tdb")
    assert len(states) == 8
    for s, fed in zip(states, feed["TMI"], strict=True):
        in_gas = sum(y * atoms_of(name).get("IN", 0) for name, y in s.gas.items()) * s.gas_moles
        held = s.condensed.get("In(l)", 0) + s.condensed.get("In(s)", 0) + in_gas
        assert held == pytest.approx(fed, rel=1e-9, abs=0)


def test_a_series_on_a_substrate_has_columns_for_its_strain(cli):
    feed = "TMG:4e-6,TMI:6e-6,AsH3:1e-3,H2:1"
    lines = cli("equilibrate", feed, "--on", "InP", "--T", "900,950").out.splitlines()
    (header,) = (line for line in lines if "Mismatch" in line)
    assert header.split()[-5:] == ["Coherent", "to", "at", "least", "Relaxed"]
