"""Growth from the vapour, against Cantera, pycalphad and closed forms."""

import cantera
import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from support import edited

import iiiv
from iiiv.equilibria.gas.feeds import atoms_of, read_feeds
from iiiv.files.tdb.lint import thermo_calc_breaches
from iiiv.files.tdb.statements import split_statements

pytestmark = pytest.mark.usefixtures("quiet")

GAINAS = "TMG:4e-6, TMI:6e-6, AsH3:1e-3, H2:1"
# Feed, T and cracking; and the main gases, condensed phases and driving forces of version 4e9fc66,
# which Cantera solved.
RELEASED = [
    (
        "TMG:1e-4, NH3:0.3, H2:0.7",
        1200,
        None,
        {
            "H2": 0.8843601,
            "N2": 0.11534983,
            "CH4": 0.00023031265,
            "NH3": 5.4916738e-05,
            "GaH": 2.9461811e-06,
            "Ga(g)": 1.2630068e-06,
        },
        {"Ga(l)": 9.3950407e-05},
        {"GaN(s)": -31103.995},
    ),
    (
        "TMG:1e-4, NH3:0.3, H2:0.7",
        1400,
        0.1,
        {
            "H2": 0.72315547,
            "NH3": 0.2619882,
            "N2": 0.014560245,
            "CH4": 0.00029103253,
            "H": 4.1122004e-06,
            "Ga(g)": 4.4199981e-07,
        },
        {"GaN(s)": 9.9118497e-05},
        {"GaN(s)": 55090.257},
    ),
    (
        "Ga(l):1, HCl:0.05, H2:0.95",
        1100,
        None,
        {
            "H2": 0.95128065,
            "GaCl": 0.048331578,
            "HCl": 0.00031418474,
            "GaCl2": 7.2941231e-05,
            "GaH": 4.8676519e-07,
            "Ga(g)": 1.1275475e-07,
        },
        {"Ga(l)": 0.95039613},
        {},
    ),
    (
        "GaCl:1e-3,NH3:.1,HCl:1e-4,H2:.1,N2:.8",
        1300,
        0.03,
        {
            "N2": 0.79822755,
            "H2": 0.10472239,
            "NH3": 0.095955253,
            "HCl": 0.00074724352,
            "GaCl": 0.0003461375,
            "GaCl2": 1.0622776e-06,
        },
        {"GaN(s)": 0.00065136451},
        {"GaN(s)": 33355.495},
    ),
    (
        "TMI:1e-5,NH3:.3,N2:.7",
        900,
        0.2,
        {
            "N2": 0.68866625,
            "NH3": 0.22640139,
            "H2": 0.084904058,
            "CH4": 2.8301351e-05,
            "In(g)": 3.3946529e-11,
            "H": 3.3854643e-11,
        },
        {"InN(s)": 9.9999584e-06},
        {"InN(s)": 38344.631},
    ),
]


def elements_of(moles):
    names = {element for name in moles for element in atoms_of(name)}
    return {e: sum(atoms_of(name).get(e, 0) * n for name, n in moles.items()) for e in names}


def assert_balanced(states):
    assert states
    for s in states:
        moles = {name: y * s.gas_moles for name, y in s.gas.items()} | s.condensed
        assert elements_of(moles) == pytest.approx(elements_of(s.feed), rel=1e-9, abs=0)


@pytest.fixture(scope="module")
def growth(tmp_path_factory):
    return pycalphad.Database(iiiv.export("growth", tmp_path_factory.mktemp("tdb")))


@pytest.mark.parametrize(("feed", "T", "cracking", "gas", "condensed", "forces"), RELEASED)
def test_feeds_that_ran_before_keep_their_results(
    monkeypatch, feed, T, cracking, gas, condensed, forces
):
    """That version took GaN and InN from Przhevalskii, where a reactor now chooses the TDB's."""
    monkeypatch.setattr("iiiv.equilibria.gas.chemistry.reactor_choices", tuple)
    (s,) = iiiv.equilibrate(feed, T, cracking=cracking)
    assert {name: s.gas[name] for name in gas} == pytest.approx(gas, rel=1e-6)
    assert s.condensed == pytest.approx(condensed, rel=1e-6)
    assert s.driving_force == pytest.approx(forces, abs=0.01)


def test_a_chloride_that_was_missing_takes_part_where_it_matters():
    cold, hot = iiiv.equilibrate("Ga(l):1, HCl:0.05, H2:0.95", [550, 1100])
    assert cold.gas["Ga2Cl4"] > 1e-3
    assert "Ga2Cl4" not in hot.gas


@pytest.mark.parametrize("metal", ["TMA", "TMG", "TMI"])
@pytest.mark.parametrize("other", ["NH3", "PH3", "AsH3", "TMSb"])
def test_all_twelve_compounds_grow(metal, other):
    amount = {"NH3": 0.3, "TMSb": 1e-4}.get(other, 1e-2)
    feed = {metal: 1e-4, other: amount, "N2": 1}  # hydrogen would etch InN
    states = iiiv.equilibrate(feed, 750, cracking=0.01 if other == "NH3" else None)
    assert_balanced(states)
    assert list(states[0].solid.values()) == pytest.approx([1, 1])
    assert states[0].deposited[next(iter(states[0].solid))] > 0.9


@pytest.mark.parametrize(
    ("feed", "T"),
    [
        ("TMG:4e-4, TMI:6e-4, AsH3:1e-2, H2:1", 1200),
        ("TMG:1e-3, AsH3:2e-3, PH3:1e-2, H2:1", 1000),
        ("GaCl:1e-3, InCl:5e-3, HCl:1e-4, AsH3:1e-3, PH3:4e-3, H2:1", 980),
        ("TMG:3e-3, TMI:1e-3, AsH3:1e-3, H2:1", 1000),
        ("TMG:1e-3, AsH3:0.5, H2:1", 650),
    ],
)
def test_the_crystal_the_droplets_and_the_gas_are_pycalphads(growth, feed, T):
    (s,) = iiiv.equilibrate(feed, T)
    atoms = elements_of(s.feed)
    names, total = sorted(atoms), sum(atoms.values())
    conditions = {v.X(e): atoms[e] / total for e in names if e != "H"} | {
        v.T: T,
        v.P: 101325,
        v.N: 1,
    }
    phases = ["GAS", "LIQUID", "ZINCBLENDE_B3", "RHOMBOHEDRAL_A7"]
    found = pycalphad.equilibrium(growth, names, phases, conditions).squeeze()
    own = found.Phase.values.tolist()
    x = dict(zip(map(str.title, names), found.X.values[own.index("ZINCBLENDE_B3")], strict=True))
    assert s.solid == pytest.approx({name: 2 * x[name] for name in s.solid}, abs=2e-4)
    assert (s.droplets, "solid As" in s.remark) == ("LIQUID" in own, "RHOMBOHEDRAL_A7" in own)
    held = found.NP.values[own.index("ZINCBLENDE_B3")] * total
    assert s.deposited == pytest.approx(
        {e: held * x[e] / atoms[e.upper()] for e in s.solid}, rel=2e-3
    )


def test_chloride_transport_is_canteras_on_the_exported_species(tmp_path):
    path = str(iiiv.export("species", tmp_path, format="cantera", source="tdb"))
    (s,) = iiiv.equilibrate("InCl:1e-2, HCl:1e-5, PH3:1e-2, H2:1", 850)
    ids = {species.name: species.id for species in iiiv.species()}
    gas = cantera.Solution(
        thermo="ideal-gas", species=[cantera.Solution(path, "gas").species(ids[n]) for n in s.gas]
    )
    gas.TPX = 850, 101325, {ids[name]: n for name, n in s.feed.items()}
    mixture = cantera.Mixture([(gas, sum(s.feed.values())), (cantera.Solution(path, "INP_S"), 0)])
    mixture.T, mixture.P = 850, 101325
    mixture.equilibrate("TP", "vcs", 1e-11)
    assert s.condensed == pytest.approx({"InP(s)": mixture.species_moles[-1]}, rel=1e-6)
    assert list(s.gas.values())[:8] == pytest.approx(gas.X[:8], rel=1e-5)


def test_random_feeds_balance_every_element():
    random = np.random.default_rng(3)
    metals = ["TMG", "TMI", "TMA", "TEGa", "GaCl", "InCl", "In(l)", "GaAs(s)"]
    others = ["AsH3", "PH3", "TMSb", "NH3", "TBAs", "AsCl3", "HCl", "H2O"]
    for _ in range(6):
        names = [*random.choice(metals, 2, False), *random.choice(others, 2, False)]
        feed = {name: 10 ** random.uniform(-9, -1) for name in names} | {"H2": 1}
        assert_balanced(iiiv.equilibrate(feed, "400:1600:300", 10 ** random.uniform(1, 6)))


def test_inside_a_gap_one_crystal_grows_and_it_is_said(cli):
    """With III/V above 1, nearly all As and Sb go in (J. Cryst. Growth 64 (1983) 413)."""
    arguments = "equilibrate", "TMG:1.1e-3, AsH3:5e-4, TMSb:5e-4, H2:1", "--T", "600C"
    (s,) = cli(*arguments, "--json").json
    assert s["solid"]["Sb"] == pytest.approx(0.5, abs=0.03)
    assert (s["stability"], s["droplets"], s["evidence"]) == ("unstable", True, "anchored")
    printed = cli(*arguments)
    assert "one metastable phase" in printed.out
    assert "no kinetics" in printed.out
    assert "no data for TMSb" in printed.err


def test_ingan_mixes_and_obeys_mass_action_with_its_activity():
    omega = iiiv.alloy("Ga0.5In0.5N")[0].H_mix * 4
    feed = "TMG:1e-5, TMI:1e-6, NH3:0.3, H2:0.7"
    (s,) = iiiv.equilibrate(feed, 1200, cracking=0.1, source="przhevalskii1998")
    (formation,) = iiiv.reaction("In(g) + NH3 = InN(s) + 1.5 H2", 1200)
    activity = s.solid["In"] * np.exp(omega * s.solid["Ga"] ** 2 / (8.31446 * 1200))
    assert activity * s.gas["H2"] ** 1.5 / (s.gas["In(g)"] * s.gas["NH3"]) == pytest.approx(
        formation.K, rel=1e-4
    )
    (other,) = iiiv.equilibrate(feed, 1200, cracking=0.1)
    assert other.solid["In"] < s.solid["In"] / 10
    assert ("InN(s)=przhevalskii1998" in s.sources, "InN(s)=tdb" in other.sources) == (True, True)


def test_uncracked_phosphine_stays_and_feeds_nothing():
    feed = "TMG:1e-5, AsH3:1e-4, PH3:1e-2, H2:1"
    (little,), (much,) = (iiiv.equilibrate(feed, 950, cracking=c) for c in (0.1, 0.8))
    assert little.gas["PH3"] * little.gas_moles == pytest.approx(0.9e-2)
    assert little.solid["P"] < much.solid["P"]
    assert_balanced([little, much])


def test_nitrogen_as_a_carrier_forms_no_nitride(cli):
    result = cli("equilibrate", "TMA:1e-5, AsH3:1e-3, N2:1", "--T", 1000, "--json")
    assert list(result.json[0]["condensed"]) == ["AlAs(s)"]
    assert "inert" in result.err


def test_the_error_of_the_crystal_is_its_change_for_one_sigma(write, tmp_path):
    """Against a second solution, with Omega moved by a hundredth of its error, the only one."""
    text = iiiv.export("ga-in-as", tmp_path).read_text("utf-8").replace("$ SIGMA: G(", "$ G(")
    (half,) = iiiv.alloy("Ga0.5In0.5As")
    moved = edited(text, f"{4 * half.H_mix:+g};", f"{4 * half.H_mix + 0.04 * half.sigma_H_mix:+g};")
    (s,), (other,) = (iiiv.equilibrate(GAINAS, 1150, tdb=write("a.tdb", t)) for t in (text, moved))
    assert 100 * abs(other.solid["Ga"] - s.solid["Ga"]) == pytest.approx(s.sigma["Ga"], rel=0.01)


@pytest.mark.parametrize("fed", np.geomspace(1e-7, 0.1, 13))
@pytest.mark.parametrize(
    ("reaction", "others", "product"),
    [
        ("TMG + NH3 = TMG·NH3", {"NH3": 0.3, "H2": 0.7}, "TMG·NH3"),
        ("2 GaCl3(g) = Ga2Cl6", {"N2": 1}, "Ga2Cl6"),
    ],
)
def test_elements_that_occur_only_together_obey_mass_action(fed, reaction, others, product):
    """Their balances are one equation twice. The closed form is the law of mass action at 1 atm."""
    T, reactants = np.arange(300, 700, 2.0), ["TMG", "NH3"] if "NH3" in others else ["GaCl3(g)"] * 2
    states = iiiv.equilibrate({reactants[0]: fed} | others, T, only=[product])
    quotients = [s.gas[product] / s.gas[reactants[0]] / s.gas[reactants[1]] for s in states]
    assert quotients == pytest.approx([row.K for row in iiiv.reaction(reaction, T)], rel=1e-6)


def test_a_series_of_feeds_equals_each_by_itself_and_is_drawn_against_the_feed():
    series = iiiv.equilibrate(GAINAS, 1100, vary="TMI=0:6e-6:2e-6")
    assert [s.feed.get("TMI", 0) for s in series] == [0, 2e-6, 4e-6, 6e-6]
    assert series[-1].solid == pytest.approx(iiiv.equilibrate(GAINAS, 1100)[0].solid)
    assert iiiv.plot(series).axes[-1].get_xlabel() == "In / (Ga + In) in the feed"
    assert read_feeds({"TMGa": [1, 2], "H2": 3}) == [{"TMG": 1, "H2": 3}, {"TMG": 2, "H2": 3}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["equilibrate", "WF6:1, H2:1"], "no data for the species WF6"),
        (["equilibrate", "GaAs(s):1"], "needs some gas"),
        (["equilibrate", "TMG:-1, H2:1"], "negative"),
        (["equilibrate", "TMSb:1, H2:1", "--only", "Sb4"], "cannot take up"),
        (["equilibrate", GAINAS, "--cracking", 0.5], "no NH3 or PH3"),
        (["equilibrate", GAINAS, "--source", "janaf"], "Unknown source"),
        (["equilibrate", GAINAS, "--source", "AsH3=nasa"], "nasa has no AsH3"),
        (["equilibrate", GAINAS, "--vary", "TMI=1:2"], "what to vary"),
        (["reaction", "TMSb + 1.5 H2 = 0.25 Sb4 + 3 CH4"], "no data for TMSb"),
        (["evaporation", "in-sb"], "has melted"),
        (["evaporation", "al-ga"], "window for MBE"),
    ],
)
def test_the_impossible_is_refused_with_its_cause(cli, arguments, cause):
    result = cli(*arguments, "--T", 900)
    assert result.status == 2
    assert cause in result.err


def test_the_window_for_mbe_follows_from_two_reactions():
    """At 700 K the melt is nearly pure gallium, so mass action gives both limits."""
    (w,) = iiiv.evaporation("ga-as", 700)
    equations = "2 GaAs(s) = 2 Ga(l) + As2", "2 As(s) = As2"
    limits = [101325 * iiiv.reaction(equation, 700)[0].K for equation in equations]
    assert [w.least_pressure, w.greatest_pressure] == pytest.approx(limits, rel=1e-3)
    knudsen = (2 * np.pi * 2 * 74.922 * 1.66054e-27 * 1.380649e-23 * 700) ** -0.5
    assert w.least_flux == pytest.approx(w.least_pressure * knudsen, rel=1e-4)


def test_the_loss_in_vacuum_has_its_closed_forms_on_both_sides_of_the_limit():
    (limit,) = iiiv.congruent_evaporation("ga-as")
    below, above = iiiv.evaporation("ga-as", [limit.T - 50, limit.T + 50])
    assert (below.congruent, above.congruent) == (True, False)
    sites = 2 / 5.67e-10**2
    assert above.monolayers == pytest.approx(2 * above.least_flux / sites, rel=0.01)
    assert above.rate == pytest.approx(above.monolayers * 5.67e-10 / 2, rel=0.01)
    # GaAs = Ga + ½ As2, with two atoms of Ga leaving for each dimer.
    K = iiiv.reaction("GaAs(s) = Ga(g) + 0.5 As2", below.T)[0].K * 101325**1.5
    Ga, As2 = (
        2 * np.pi * np.array([69.723, 149.844]) * 1.66054e-27 * 1.380649e-23 * below.T
    ) ** -0.5
    assert below.monolayers == pytest.approx(
        (K * Ga * (2 * As2) ** 0.5) ** (2 / 3) / sites, rel=0.02
    )


def test_the_melting_point_has_its_pressure_and_the_liquidus_above_it_says_so(cli):
    point = iiiv.invariants("in-p")[-1]
    sides = [p.total_pressure for p in iiiv.liquidus("in-p", point.T - 1e-4)]
    assert point.vapour_pressure == pytest.approx(np.sqrt(np.prod(sides)), rel=1e-4)
    result = cli("liquidus", "in-p", "--T", 1335)
    assert (
        f"InP melts at {point.T:.1f} K, under {point.vapour_pressure / 1e5:.4g} bar" in result.err
    )
    assert "Over that melt at 1335 K" in result.err


def test_the_database_for_growth_keeps_the_syntax_of_thermo_calc(tmp_path):
    text = iiiv.export("growth", tmp_path).read_text("ascii")
    assert max(map(len, text.split("\n"))) <= 78
    assert thermo_calc_breaches(text, split_statements(text), "growth") == []
