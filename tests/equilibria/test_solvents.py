"""Melts with tin, germanium or gold."""

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from support import ROOT, R, condensed

import iiiv
from iiiv.equilibria.alloys.liquidus import solubility
from iiiv.equilibria.alloys.model import alloy_model

pytestmark = pytest.mark.usefixtures("quiet")
SOLVENTS = ["Sn", "Ge", "Au"]


def their_equilibrium(system, T, x, phases=None):
    database = iiiv.load(system)
    conditions = {v.T: T, v.P: 1e5, v.N: 1} | {v.X(e.upper()): x[e] for e in list(x)[1:]}
    components = [*map(str.upper, x), "VA"]
    return pycalphad.equilibrium(database, components, phases or condensed(database), conditions)


@pytest.mark.parametrize(
    ("crystal", "T", "options"),
    [
        ("GaAs", 973.15, {"solvent": "Sn"}),
        ("InP", 873.15, {"solvent": "Sn"}),
        ("Ga0.5In0.5As", 950, {"added": {"Sn": 0.3}}),
        ("Al0.3Ga0.7As", 1073, {"added": "Ge:0.1"}),
        ("GaAs", 900, {"added": {"Au": 0.7}}),
    ],
)
def test_pycalphad_finds_the_same_tie_line(crystal, T, options):
    (melt,) = iiiv.melt(crystal, T, **options)
    between = {e: 0.8 * x + 0.1 * melt.solid.get(e, 0) for e, x in melt.liquid.items()}
    found = their_equilibrium("-".join(between), T, between).squeeze()
    assert sorted(filter(None, found.Phase.values)) == ["LIQUID", "ZINCBLENDE_B3"]
    liquid = found.X[list(found.Phase.values).index("LIQUID")]
    theirs = {e: float(liquid.sel(component=e.upper())) for e in between}
    assert (melt.liquid, melt.remark, melt.evidence) == (
        pytest.approx(theirs, 1e-3),
        "",
        "estimated",
    )


@pytest.mark.parametrize("solvent", SOLVENTS)
def test_what_is_weighed_is_saturated_at_its_temperature(solvent):
    random = np.random.default_rng(0)
    y, T = random.uniform(0.6, 1, 20), random.uniform(850, 1100, 20)
    melts = iiiv.melt({"Ga": y, "In": 1 - y, "As": 1}, T, added={solvent: [0.05, 0.4]})
    assert len(melts) == 40
    found = iiiv.solidify({e: [m.liquid[e] for m in melts] for e in melts[0].liquid})
    assert [row.T for row in found] == pytest.approx(T.repeat(2), abs=1e-3)
    assert [row.solid["Ga"] for row in found] == pytest.approx(y.repeat(2), abs=1e-5)
    (back,) = iiiv.solidify(",".join(f"{n}:{kg}kg" for n, kg in melts[1].charge.items()))
    assert back.liquid == pytest.approx(melts[1].liquid)


def test_no_solvent_gives_the_plain_melt_and_a_solvent_alone_takes_only_the_crystal():
    (plain,), (none,) = (iiiv.melt("GaAs", 1000, added=added) for added in (None, {"Sn": 0}))
    assert none.liquid == pytest.approx(plain.liquid | {"Sn": 0})
    (alone,) = iiiv.melt("GaAs", 973.15, solvent="Sn", mass="5g")
    assert (list(alone.charge), alone.charge["Sn"]) == (["Sn", "GaAs"], pytest.approx(5e-3))


def test_the_supersaturation_is_that_of_pycalphads_potentials():
    x = {"Ga": 0.39, "As": 0.01, "Au": 0.6}
    mu = their_equilibrium("ga-as-au", 800, x, ["LIQUID"]).MU.sel(component=["GA", "AS"]).sum()
    G = pycalphad.calculate(iiiv.load("ga-as"), ["GA", "AS"], "ZINCBLENDE_B3", T=800, P=1e5, N=1)
    (row,) = iiiv.solidify(x, T=800)
    assert row.supersaturation == pytest.approx(float(mu) - 2 * G.GM.values.item(), abs=0.5)
    (saturated,) = solubility(
        alloy_model(["GA", "AS", "AU"]), np.array([800.0]), np.array([[*x.values()]])
    )
    assert R * 800 * np.log(0.01 / saturated) == pytest.approx(row.supersaturation, rel=0.05)
    assert iiiv.solidify(x, T=row.T_liquidus)[0].supersaturation == pytest.approx(0, abs=0.01)


def test_a_solid_that_competes_with_the_droplet_is_named():
    """AuGa2 melts at 764 K (wang2011a)."""
    cold, hot = iiiv.solidify("Au:0.333,Ga:0.666,As:0.001", T=[750, 780])
    assert ("AUGA2" in cold.remark, hot.remark) == (True, "")
    assert "AUGA2" in iiiv.melt("GaAs", 750, added={"Au": 0.33})[0].remark


def test_the_errors_cover_the_liquidus_that_gerdes1981_draws():
    rows = [row for row in iiiv.compare("iii-v-sn") if "Fig." in row.of and "-sn" in row.of]
    assert len(rows) == 28
    assert max(abs(row.deviation) for row in rows) < 2


@pytest.mark.parametrize("solvent", ["sn", "ge", "au"])
def test_a_merged_file_gives_back_each_of_its_binaries(solvent):
    merged = iiiv.load(ROOT / "tdb" / f"iii-v-{solvent}.tdb")
    binaries = [a for a in iiiv.assessments() if a.recommended and {*a.elements} < merged.elements]
    assert len(binaries) in (10, 21)
    for binary in binaries:
        own = iiiv.phase_diagram(binary.name)
        found = iiiv.invariants(merged, elements=binary.elements, T_range=own.T_range)
        assert [i.T for i in found] == pytest.approx([i.T for i in own.invariants], abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["melt", "InP", "--with", "Au:0.2"], "no assessment of Au-P"),
        (["solidify", "Au:0.5,Al:0.4,As:0.1"], "no assessment of Au-Al"),
        (["melt", "GaAs", "--with", "Sn:0.1", "--solvent", "Ge"], "only one of Sn, Ge and Au"),
        (["melt", "GaAs", "--with", "Bi:0.1"], "As-Bi"),
        (["melt", "GaAs", "--with", "In:0.1"], "Only Sn, Ge or Au"),
        (["melt", "GaAs", "--with", "Sn:30"], "below 1"),
        (["melt", "GaAs", "--with", "Sn:0.99"], "too much solvent"),
        (["alloy", "GaAs0.99Sn0.01"], "no doping level"),
    ],
)
def test_what_is_not_covered_is_refused_with_its_reason(cli, arguments, cause):
    result = cli(*arguments, "--T", "1000")
    assert (result.status, cause in result.err) == (2, True), result.err


def test_a_droplet_is_drawn_against_the_share_of_its_catalyst():
    figure = iiiv.plot(iiiv.solidify("Au:0.6,Ga:0.39,As:0.01", T=800))
    assert figure.axes[-1].get_xlabel() == "Au / (Au + Ga)"
    share, x = figure.axes[0].lines[0].get_data()
    (melt,) = iiiv.melt("GaAs", 800, added={"Au": share[30] * (1 - x[30])})
    assert x[30] == pytest.approx(melt.liquid["As"], rel=1e-5)


def test_melts_that_are_solved_in_blocks_are_those_solved_at_once(monkeypatch):
    def melts():
        found = iiiv.melt("GaAs", [900, 950, 1000], added={"Sn": [0.1, 0.3, 0.5]})
        return [x for row in found for x in row.liquid.values()]

    at_once = melts()
    monkeypatch.setattr("iiiv.equilibria.alloys.saturation.POINTS_AT_ONCE", 2)
    assert len(at_once) == 27
    assert melts() == pytest.approx(at_once, rel=1e-9)


def test_what_freezes_first_is_the_first_line(cli):
    """pycalphad has the melt alone just above that liquidus, and gold just below."""
    (row,) = cli("solidify", "Au:0.95,Ga:0.03,As:0.02", "--json").json
    assert (row["stable_solid"], round(row["T"])) == ("FCC_A1", 466)
    database, x = iiiv.load("ga-as-au"), {v.X("GA"): 0.03, v.X("AS"): 0.02}
    T = [row["stable_liquidus"] - 0.05, row["stable_liquidus"] + 0.05]
    theirs = pycalphad.equilibrium(
        database, ["GA", "AS", "AU", "VA"], condensed(database), x | {v.T: T, v.P: 1e5, v.N: 1}
    )
    assert [sorted(filter(None, own)) for own in theirs.Phase.values.squeeze().tolist()] == [
        ["FCC_A1", "LIQUID"],
        ["LIQUID"],
    ]
    first_line = cli("solidify", "Au:0.95,Ga:0.03,As:0.02").out.partition("\n")[0]
    assert (
        first_line == f"The liquidus is {row['stable_liquidus']:.1f} K, and the first solid is (Au)"
    )


def test_a_melt_that_grows_no_crystal_says_what_does_freeze(cli):
    melt = "In:0.18931,Sb:0.049064,Au:0.76162"
    (row,) = cli("solidify", melt, "--json").json
    assert (row["T"], row["solid"], row["stable_solid"]) == (None, {}, "FCC_A1")
    assert "No III-V crystal grows" in cli("solidify", melt, "--to", 500).out


def test_the_second_melt_of_a_crystal_is_named_and_can_be_asked_for(quiet):
    question = {"alloy": "Ga0.245In0.755As", "T": 863.36, "added": "Au:0.5969"}
    (first,), (second,) = iiiv.melt(**question), iiiv.melt(**question, branch="As")
    assert second.liquid == pytest.approx(first.other_liquid)
    assert (round(first.liquid["As"], 3), round(second.liquid["As"], 3)) == (0.021, 0.169)
    (layer,) = iiiv.solidify(second.liquid)
    assert (layer.T, layer.solid["Ga"]) == pytest.approx((863.36, 0.245))
