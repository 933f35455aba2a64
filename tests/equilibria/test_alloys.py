"""The alloys, against pycalphad's solver, closed forms and the binaries."""

import csv
from itertools import combinations
from pathlib import Path

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from scipy.optimize import brentq
from support import ROOT, R, condensed, dataset

import iiiv
from iiiv.assess.alloys.agreement import COVERED, agreement
from iiiv.assess.alloys.derivation import derive
from iiiv.equilibria.alloys.crystal import spinodal
from iiiv.equilibria.alloys.model import alloy_model
from iiiv.equilibria.alloys.sections import binodal_margin
from iiiv.files import alloys

pytestmark = pytest.mark.usefixtures("quiet")

SIX = ("AL", "GA", "IN", "AS", "P", "SB")
QUATERNARIES = [("GA", "IN", "AS", "P"), ("AL", "GA", "IN", "AS"), ("GA", "IN", "AS", "SB")]
PHASES = ["LIQUID", "ZINCBLENDE_B3"]


@pytest.fixture(scope="module")
def whole():
    return pycalphad.Database(ROOT / "tdb" / "iii-v.tdb")


def crystal(elements, minor):
    """Site fractions, with the first element of each sublattice as the main one."""
    sites = alloys.sublattices(elements)
    return {
        e.title(): minor if i else 1 - minor * (len(s) - 1) for s in sites for i, e in enumerate(s)
    }


def peer_phases(database, overall, T, phases=PHASES):
    names = sorted(map(str.upper, overall))
    conditions = {v.X(name): overall[name.title()] for name in names[1:]} | {
        v.T: T,
        v.P: 1e5,
        v.N: 1,
    }
    found = pycalphad.equilibrium(database, names, phases, conditions).squeeze()
    pairs = zip(found.Phase.values.tolist(), found.X.values.tolist(), strict=True)
    return [
        (phase, dict(zip(map(str.title, names), x, strict=True))) for phase, x in pairs if phase
    ]


@pytest.mark.parametrize("pair", list(combinations(SIX, 2)), ids="-".join)
def test_every_edge_of_the_database_is_its_own_binary(whole, pair):
    name = "-".join(pair)
    own = iiiv.phase_diagram(name, step=10)
    edge = iiiv.invariants(ROOT / "tdb" / "iii-v.tdb", elements=own.elements, T_range=own.T_range)
    assert own.invariants
    assert [p.reaction for p in edge] == [p.reaction for p in own.invariants]
    assert [p.T for p in edge] == pytest.approx([p.T for p in own.invariants], abs=1e-4)
    T = own.boundaries[-1].T.mean()
    ties = [iiiv.tie_lines(s, T, elements=own.elements) for s in (whole, name)]
    assert ties[0]
    for a, b in zip(*ties, strict=True):
        assert a.mu == pytest.approx(b.mu, abs=1e-5 * R * T)  # five digits of each activity


@pytest.mark.parametrize("name", [f"{a}-{b}" for a in SIX[:3] for b in SIX[3:]])
def test_the_vapour_over_each_compound_is_that_of_its_own_binary(whole, name):
    T = iiiv.invariants(name)[-1].T - 20
    points = [iiiv.liquidus(s, T, elements=name.split("-")) for s in (whole, name)]
    assert points[0]
    for a, b in zip(*points, strict=True):
        assert a.pressures
        assert a.pressures == pytest.approx(b.pressures, rel=1e-6)


@pytest.mark.parametrize("elements", [*alloys.ternaries(SIX), *QUATERNARIES], ids="-".join)
def test_the_melt_and_its_crystal_are_pycalphads_tie_line(whole, elements):
    solid = crystal(elements, 0.004 if "SB" in elements else 0.1)
    found = [m for m in iiiv.melt(solid, np.arange(700.0, 2700, 50)) if not m.remark]
    m = found[len(found) * 3 // 4]
    overall = {name: (m.liquid[name] + y / 2) / 2 for name, y in solid.items()}
    theirs = dict(peer_phases(whole, overall, m.T))
    assert m.liquid == pytest.approx(theirs["LIQUID"], rel=2e-4)
    assert {n: y / 2 for n, y in solid.items()} == pytest.approx(theirs["ZINCBLENDE_B3"], rel=2e-4)
    (first,) = iiiv.solidify(m.liquid)
    assert (first.T, first.solid) == (pytest.approx(m.T, abs=1e-4), pytest.approx(solid, abs=1e-6))


def test_a_dilute_melt_keeps_six_digits():
    """Against the binary solver, which works in other variables."""
    (m,), (point,) = iiiv.melt("GaP", 500), iiiv.liquidus("ga-p", 500, branch="Ga")
    assert m.liquid["P"] == pytest.approx(point.x, rel=1e-6)
    assert point.x < 1e-8


def test_ten_grams_of_gallium_take_what_the_binary_liquidus_says(cli):
    (m,), (point,) = (
        cli("melt", "GaAs", "--T", "800C", "--mass", "10g", "--json").json,
        iiiv.liquidus("ga-as", "800C", branch="Ga"),
    )
    moles = 0.01 / 0.069723 * point.x / (1 - 2 * point.x)
    assert m["charge"] == pytest.approx({"Ga": 0.01, "GaAs": moles * 0.144645}, rel=1e-4)
    assert m["charge"]["GaAs"] == pytest.approx(0.484e-3, abs=1e-6)


@pytest.mark.parametrize("name", ["ga-in-as", "ga-in-n"])
def test_a_regular_solution_has_its_closed_forms(name):
    omega = alloys.derived().ternaries[name].terms[0]
    formula, top = f"Ga0.3In0.7{name[6:].title()}", omega.value / (2 * R)
    spinodal = 4 * 0.21 * top
    # On the binodal of a symmetric gap, ln(x/(1 - x)) = Omega (2x - 1)/RT.
    binodal = omega.value * 0.4 / (R * np.log(7 / 3))
    rows = iiiv.alloy(formula, [spinodal - 1, spinodal + 1, binodal - 1, binodal + 1])
    assert [row.stability for row in rows] == ["unstable", "metastable", "metastable", "stable"]
    assert (rows[0].H_mix, rows[0].sigma_H_mix) == pytest.approx(
        (0.21 * omega.value, 0.21 * omega.sigma)
    )
    assert rows[0].T_spinodal == pytest.approx(spinodal, abs=0.01)
    assert rows[0].evidence == "estimated"


@pytest.mark.parametrize(
    "formula", ["Ga0.47In0.53As", "In0.53Ga0.47As", "In(0.53)Ga(0.47)As", "Ga₀.₄₇In₀.₅₃As"]
)
def test_an_alloy_is_read_as_growers_write_it(cli, formula):
    (row,) = cli("alloy", formula, "--T", 300, "--json").json
    assert row["solid"] == {"Ga": 0.47, "In": 0.53, "As": 1}
    assert row["lattice"] == pytest.approx(
        (0.47 * 5.65325 + 0.53 * 6.0583) * 1e-10
    )  # vurgaftman2001


def test_a_substrate_fixes_the_open_fraction():
    (row,) = iiiv.alloy("GaInAs", on="InP")
    assert row.solid["Ga"] == pytest.approx((6.0583 - 5.8697) / (6.0583 - 5.65325))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["melt", "Ga0.5In0.6As", "--T", 900], "1.1"),
        (["melt", "Ga0.5In0.5N", "--T", 900], "nitride has no melt"),
        (["melt", "GaInAs", "--T", 900], "open"),
        (["melt", "GaInAs", "--on", "GaP", "--T", 900], "No GaInAs matches"),
        (["melt", "Ga0.5In0.5As", "--T", 1600], "no melt is saturated"),
        (["melt", "GaAs", "--T", 900, "--solvent", "Bi"], "Bi"),
        (["solidify", "In:0.92,Ga:0.2,As:0.06"], "1.18"),
        (["solidify", "In:0.5,Ga:0.5"], "group V"),
    ],
)
def test_what_cannot_be_is_refused_with_the_reason(cli, arguments, cause):
    result = cli(*arguments)
    assert result.status == 2
    assert cause in result.err


def test_a_crystal_inside_a_gap_is_said_to_be(cli, whole):
    result = cli("melt", "GaAs0.5Sb0.5", "--T", 900, "--json")
    assert "spinodal" in result.json[0]["remark"]
    assert "spinodal" in result.err
    assert len(peer_phases(whole, {"Ga": 0.5, "As": 0.25, "Sb": 0.25}, 900, PHASES)) >= 2


def test_a_melt_from_which_another_solid_would_freeze_is_said_to_be(whole):
    (m,) = iiiv.melt("GaSb", 800, solvent="Sb")
    assert "RHOMBOHEDRAL_A7 would freeze out" in m.remark
    assert "RHOMBOHEDRAL_A7" in dict(peer_phases(whole, m.liquid, 800, condensed(whole)))


def test_cooling_follows_scheil_by_small_steps_of_pycalphad(whole):
    melt = {"In": 0.92, "Ga": 0.02, "As": 0.06}
    rows = iiiv.solidify(melt, 900, mass="5g", area="1cm2")
    for T in np.linspace(rows[0].T, 900, 20)[1:]:
        melt = dict(peer_phases(whole, melt, T))["LIQUID"]
    assert rows[-1].liquid == pytest.approx(melt, rel=5e-3)
    assert rows[-1].fraction_solid == pytest.approx(
        (0.06 - rows[-1].liquid["As"]) / (0.5 - rows[-1].liquid["As"])
    )
    pairs = (
        rows[-1].fraction_solid
        / 2
        * 5
        / (0.92 * 114.818 + 0.02 * 69.723 + 0.06 * 74.922)
        * 6.022e23
    )
    assert rows[-1].thickness == pytest.approx(pairs * 5.875e-10**3 / 4 / 1e-4, rel=0.01)


def test_the_stored_terms_are_what_the_recipes_give():
    """To a third of their errors. They are kept as released, when a fit scored to first order."""
    rerun, stored = derive(), alloys.derived()
    assert len(stored.ternaries) == 21
    assert pytest.approx(stored.K, abs=stored.sigma_K / 3) == rerun.K
    for name, ternary in stored.ternaries.items():
        assert rerun.ternaries[name].evidence == ternary.evidence
        for new, old in zip(rerun.ternaries[name].terms, ternary.terms, strict=True):
            assert (new.value, new.sigma) == pytest.approx(
                (old.value, old.sigma), abs=old.sigma / 3
            )


def test_the_errors_cover_the_measured_points_or_a_warning_says_where_not():
    points = agreement()
    assert len(points) > 150
    assert any(not p.fitted and p.system == "ga-in-sb" for p in points)
    for p in (p for p in points if abs(p.deviation) > COVERED):
        elements = p.system.upper().split("-")
        with pytest.warns(iiiv.IiivWarning) as said:
            iiiv.melt(crystal(elements, 0.3), p.T)
        texts = {caveat.text for caveat in alloys.inputs().caveats}
        assert texts & {str(warning.message) for warning in said}, p


def test_the_alloys_are_never_counted_as_published_values():
    assert not [row for row in iiiv.verify(["ga-as", "in-sb"]) if "alloy" in row.assessment]
    with pytest.raises(iiiv.InputError, match="more than two elements"):
        iiiv.verify("ga-in-sb")


def test_a_growers_own_melts_move_the_estimate_and_shrink_its_error(cli, write):
    """The runs are pycalphad's, for a crystal whose Omega is 2 kJ/mol above the estimate."""
    omega = alloys.derived().ternaries["ga-in-as"].terms[0]
    text = iiiv.export("ga-in-as", "start.tdb").read_text("utf-8")
    assert text.count(f"{omega.value:+g};") == 1
    truth, rows = (
        pycalphad.Database(text.replace(f"{omega.value:+g};", f"{omega.value + 2000:+g};")),
        [],
    )
    for T, Ga in ((900, 0.05), (920, 0.15), (950, 0.12), (950, 0.2)):
        found = dict(peer_phases(truth, {"Ga": Ga, "As": 0.25, "In": 0.75 - Ga}, T))
        rows.append([T, found["LIQUID"]["Ga"], found["LIQUID"]["As"], 2 * found[PHASES[1]]["Ga"]])
    sigma = "T: 0.5, X_GA: 0.5%, X_AS: 0.5%, Y_GA: 0.003"
    write(
        "runs.yaml",
        dataset("ZPF", ", ".join(PHASES), "T/K, X_GA, X_AS, Y_GA", sigma, rows, "GA, IN, AS"),
    )
    fitted = cli("fit", "ga-in-as", "--data", "runs.yaml", "-o", "mine", "--json").json
    assert fitted["parameters"][0]["value"] == pytest.approx(omega.value + 2000, abs=100)
    T, Ga, _, y = rows[2]
    formula = f"Ga{y:.6f}In{1 - y:.6f}As"
    (before,), (after,) = (
        cli("melt", formula, "--T", T, "--json", *more).json
        for more in ([], ["--tdb", "mine/fitted.tdb"])
    )
    assert after["liquid"]["Ga"] == pytest.approx(Ga, rel=5e-3)
    assert after["sigma"]["Ga"] < 0.6 * before["sigma"]["Ga"]  # the binaries' own errors remain
    assert (before["evidence"], after["evidence"]) == ("estimated", None)


def curves_of(cli, name, kind):
    """Return the points (x, y) of each curve in a diagram's CSV."""
    path = cli("diagram", name, "--kind", kind, "-o", "a.csv", "--json").json["path"]
    curves = {}
    for row in csv.DictReader(Path(path).read_text("utf-8").splitlines()):
        curves.setdefault(row["curve"], []).append((float(row["x"]), float(row["y"])))
    return curves


def test_a_drawn_isotherm_is_pycalphads_liquidus(cli, whole):
    points = [(Ga, As) for Ga, As in curves_of(cli, "InGaAs", "liquidus")["1000 K"] if Ga > 0.01]
    assert len(points) > 50
    for Ga, As in points[:50:20]:
        (first,) = iiiv.solidify({"Ga": Ga, "As": As, "In": 1 - Ga - As})
        overall = {name: (first.liquid[name] + y / 2) / 2 for name, y in first.solid.items()}
        liquid = dict(peer_phases(whole, overall, 1000))["LIQUID"]
        assert (liquid["Ga"], liquid["As"]) == pytest.approx((Ga, As), rel=1e-3)


def test_a_drawn_pseudobinary_has_pycalphads_tie_lines(cli, whole):
    curves = curves_of(cli, "ga-in-sb", "pseudobinary")
    ties = [
        (a, b) for a, b in zip(curves["liquidus"], curves["solidus"], strict=True) if a[0] > 0.1
    ]
    assert len(ties) > 50
    for (liquid, T), (solid, _) in ties[:50:20]:
        Ga = (liquid + solid) / 4
        found = dict(peer_phases(whole, {"Ga": Ga, "In": 0.5 - Ga, "Sb": 0.5}, T))
        assert [2 * found[phase]["Ga"] for phase in PHASES] == pytest.approx(
            [liquid, solid], abs=1e-3
        )


def test_the_binodal_on_the_square_meets_that_of_the_ternary_at_its_edge():
    """At the Al-free edge of AlGaInP lies GaInP, whose symmetric gap has a closed form."""
    T, omega = 700, alloys.derived().ternaries["ga-in-p"].terms[0].value
    table = np.array(iiiv.diagram("al-ga-in-p", kind="gap", T=T).table[1])
    edge = table[(table[:, 1] < 1e-3) & (np.abs(table[:, 2] - 0.5) > 0.01)]
    x = edge[:, 2]
    inside = np.log(x / (1 - x)) / (2 * x - 1) < omega / (R * T)
    assert 3 < inside.sum() < len(x) - 3
    assert (edge[:, 3] != inside).sum() <= 1  # the grid may put one point on the wrong side


def test_the_binodal_of_a_regular_crystal_has_its_closed_form():
    """ln(y/(1 - y)) = (2 Tc/T) (2y - 1), where Tc is the spinodal of the even crystal."""
    model = alloy_model(("GA", "IN", "P"), None)
    T = 0.8 * spinodal(model, model.even[None], model.theta)[0]
    edge = brentq(lambda y: np.log(y / (1 - y)) - 2.5 * (2 * y - 1), 0.01, 0.4)
    outside, inside = binodal_margin(model, T, edge + np.array([-5e-4, 5e-4]))
    assert inside < 0 < outside
