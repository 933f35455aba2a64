"""The phases of any alloy and its path of freezing, against closed forms and pycalphad."""

from dataclasses import replace

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from support import (
    MELTING,
    PYCALPHAD_DATABASES,
    R,
    compound,
    eutectic_of,
    solubility,
    solution,
    ternary,
    toy,
)

import iiiv
from iiiv.files.mixtures import mole_fractions

ALLOY = {"Ag": 0.7, "Bi": 0.2, "Cu": 0.1}


def amounts(state):
    return {phase.name: phase.amount for phase in state.phases}


def test_an_ideal_melt_and_its_solid_follow_the_lever_rule(write):
    (state,) = iiiv.phases(write("t.tdb", ternary()), ALLOY, 800)
    x = solubility("AG", 800)
    melt = 0.3 / (1 - x)
    assert amounts(state) == pytest.approx({"LIQUID": melt, "SOLID_AG": 1 - melt})
    bismuth = 0.2 / melt / solubility("BI", 800)
    assert (state.activities["Ag"], state.activities["Bi"]) == pytest.approx((1, bismuth))
    assert state.driving_forces["SOLID_BI"] == pytest.approx(R * 800 * np.log(bismuth))
    assert (state.driving_forces["LIQUID"], state.pressures) == (0, None)
    heats = np.prod(list(MELTING.values()), axis=1)
    assert pytest.approx(heats @ [melt * x, 0.2, 0.1], abs=0.01) == state.H
    assert pytest.approx(sum(ALLOY[e] * state.mu[e] for e in ALLOY)) == state.G


def test_a_range_says_where_each_phase_comes_and_goes(write):
    states = iiiv.phases(write("t.tdb", ternary()), ALLOY, "300:1300:500")
    changes = sorted((c for state in states for c in state.changes), key=lambda c: (-c.T, c.phase))
    assert [(c.phase, c.on_cooling[0]) for c in changes] == [
        ("SOLID_AG", "a"),
        ("SOLID_BI", "a"),
        ("LIQUID", "d"),
        ("SOLID_CU", "a"),
    ]
    assert solubility("AG", changes[0].T) == pytest.approx(0.7, abs=1e-6)
    assert solubility("AG", changes[1].T) + 1.5 * solubility("BI", changes[1].T) == pytest.approx(
        1, abs=1e-5
    )
    assert changes[2].T == changes[3].T == pytest.approx(eutectic_of(*MELTING), abs=2e-3)


@pytest.mark.parametrize(
    ("source", "elements", "span"),
    [("Al-Cu-Y.tdb", "AL CU Y", (600, 1800)), ("mc_fecocrnbti.tdb", "CO CR FE NB", (900, 2000))],
)
def test_no_equilibrium_of_pycalphad_is_lower(quiet, source, elements, span):
    database, elements = iiiv.load(PYCALPHAD_DATABASES / source), elements.split()
    random = np.random.default_rng(0)
    x, T = random.dirichlet(np.ones(len(elements)), 6), random.uniform(*span, 6)
    states = iiiv.phases(database, dict(zip(elements, x.T, strict=True)), T)
    assert len(states) == 6
    same = 0
    for alloy, state in zip(x, states, strict=True):
        held = {v.X(e): own for e, own in zip(elements[1:], alloy[1:], strict=True)}
        theirs = pycalphad.equilibrium(
            database,
            [*elements, "VA"],
            list(state.driving_forces),
            held | {v.T: state.T, v.P: 1e5, v.N: 1},
            output="HM",
        )
        assert theirs.GM.item() > state.G - 0.01
        same += abs(theirs.GM.item() - state.G) < 0.01 and abs(theirs.HM.item() - state.H) < 1
    assert same >= 5


def test_the_vapour_is_that_of_the_binary_solver():
    (point,) = iiiv.liquidus("ga-as", 1200, branch="Ga")
    (state,) = iiiv.phases("ga-as", "Ga:0.7,As:0.3", 1200)
    assert state.pressures == pytest.approx(point.pressures, rel=1e-6)
    assert state.phases[0].composition["As"] == pytest.approx(point.x)


def test_the_gas_takes_part_with_a_pressure_and_has_its_fugacity():
    decomposing = next(
        p for p in iiiv.invariants("ga-n", pressure="10kbar") if p.fugacity and p.T > 1500
    )
    states = iiiv.phases(
        "ga-n", "Ga:0.6,N:0.4", [decomposing.T - 20, decomposing.T + 20], pressure="10kbar"
    )
    assert {c.phase for c in states[0].changes} == {"GAS", "WURTZITE_B4"}
    assert pytest.approx(decomposing.T, abs=0.01) == states[0].changes[0].T


def test_a_compound_by_itself_is_given_no_potentials():
    (state,) = iiiv.phases("ga-as", "GaAs", 900)
    assert amounts(state) == pytest.approx({"ZINCBLENDE_B3": 1})
    assert (state.mu, state.pressures["As2"]) == ({"Ga": None, "As": None}, None)
    assert "exactly on a compound" in state.remark


def test_an_element_that_is_absent_and_a_trace_keep_their_places():
    absent, trace = iiiv.phases("ga-in-sb", {"Ga": [0.7, 0.7], "In": [0, 1e-12], "Sb": 0.3}, 800)
    assert (absent.mu["In"], absent.activities["In"]) == (None, 0)
    assert amounts(absent) == pytest.approx(amounts(trace))
    assert sum(p.amount * p.composition["In"] for p in trace.phases) == pytest.approx(
        1e-12, rel=1e-6, abs=0
    )


def test_a_dilute_alloy_freezes_by_the_equation_of_scheil(write):
    """With a constant k, the melt has x = x0 f**(k - 1), where f is what is left of it."""
    k, x0 = 0.25, 1e-4
    liquid = solution("LIQUID", "10000-10*T", f"{R * np.log(k)}*T")
    path = iiiv.phases(
        write("t.tdb", toy(liquid, solution("SOLID", 0, 0))), {"A": 1 - x0, "B": x0}, scheil=True
    )
    melts = [state.phases[0] for state in path if state.phases[0].amount > 0.01]
    assert len(melts) > 10
    assert [p.composition["B"] for p in melts] == pytest.approx(
        [x0 * p.amount ** (k - 1) for p in melts], rel=0.01
    )
    assert sum(p.amount * p.composition["B"] for p in path[-1].phases) == pytest.approx(
        x0, rel=1e-4
    )


def test_a_path_of_freezing_ends_at_the_eutectic_with_all_that_has_formed(write):
    path = iiiv.phases(write("t.tdb", ternary()), ALLOY, "1300:300:100", scheil=True)
    assert amounts(path[-1]) == pytest.approx(
        {f"SOLID_{e.upper()}": x for e, x in ALLOY.items()}, abs=1e-5
    )
    assert pytest.approx(eutectic_of(*MELTING), abs=0.01) == path[-1].T
    (row,) = (state for state in path if state.T == 800)
    assert amounts(row)["LIQUID"] == pytest.approx(0.3 / (1 - solubility("AG", 800)), abs=1e-5)
    assert [phase.name for phase in row.freezing] == ["SOLID_AG"]
    assert (path[0].T, amounts(path[0])) == (1300, pytest.approx({"LIQUID": 1}))
    assert pytest.approx(0, abs=0.1) == path[-1].H


def test_a_solid_that_has_formed_stays_through_a_peritectic(write):
    """At equilibrium the compound would use up all the silver."""
    path = write("t.tdb", ternary(compound("AGBI", -1500, AG=1, BI=1)))
    alloy = "Ag:0.48,Bi:0.5,Cu:0.02"
    frozen, (settled,) = iiiv.phases(path, alloy, scheil=True)[-1], iiiv.phases(path, alloy, 400)
    assert "SOLID_AG" not in amounts(settled)
    assert amounts(frozen)["SOLID_AG"] > 0.01


def greedy_silver(energy):
    """The toy ternary, with a solid of silver that takes up copper at this energy in J/mol."""
    lines = ["PHASE SS % 1 1 !", "CONSTITUENT SS :AG,CU: !"]
    lines += [f"PARAMETER G(SS,{e};0) 1 {G}; 6000 N !" for e, G in (("AG", 0), ("CU", energy))]
    return ternary("\n".join(lines))


@pytest.mark.parametrize("energy", [-3e4, -5e4, -7e4])
def test_every_row_has_its_own_temperature_while_a_trace_runs_out(write, energy):
    """Once the copper is gone, Schröder's equation and the lever rule give the melt."""
    T, alloy = np.arange(860, 690, -1.0), {"Ag": 0.7 - 1e-7, "Bi": 0.3, "Cu": 1e-7}
    file = write("t.tdb", greedy_silver(energy))
    path = iiiv.phases(file, alloy, T, scheil=True, suspend="SOLID_AG")
    molten = {state.T: amounts(state)["LIQUID"] for state in path}
    assert [molten[at] for at in T] == pytest.approx(0.3 / (1 - solubility("AG", T)), abs=1e-5)


def test_a_row_of_freezing_that_cannot_be_solved_gets_a_warning(write, monkeypatch):
    def astray(rivals, start, end, T):
        return replace(start, T=T, mu=np.nan * start.mu)

    monkeypatch.setattr("iiiv.equilibria.mixtures.scheil._between", astray)
    with pytest.warns(iiiv.IiivWarning, match="for 1 of the rows, the hottest at 801.0 K"):
        iiiv.phases(write("t.tdb", ternary()), ALLOY, [801, 300], scheil=True)


def test_a_path_of_freezing_does_not_crawl_where_its_solid_orders(quiet):
    alloy = {"Al": 0.17484359, "Co": 0.28967607, "Cr": 0.44265096, "Ni": 0.09282938}
    path = iiiv.phases(PYCALPHAD_DATABASES / "alcocrni.tdb", alloy, scheil=True)
    assert {"BCC_A2", "BCC_B2"} <= {phase.form for phase in path[-1].phases}
    assert (-np.diff([state.T for state in path]) < 0.01).sum() < 15
    for element, x in alloy.items():
        frozen = sum(phase.amount * phase.composition[element] for phase in path[-1].phases)
        assert frozen == pytest.approx(x, abs=1e-5)


def test_a_melt_freezes_from_its_liquidus_though_a_solid_returns_far_above_it(write):
    """Extrapolated functions do that. The liquidus is that of Schröder's equation."""
    returning = compound("RETURNING", "1e5-100*T", AG=0.7, BI=0.2, CU=0.1)
    file = write("t.tdb", ternary(returning))
    assert [phase.name for phase in iiiv.phases(file, ALLOY, 1400)[0].phases] == ["RETURNING"]
    first = iiiv.phases(file, ALLOY, scheil=True)[0]
    assert solubility("AG", first.T) == pytest.approx(0.7, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("Ga:25at%, Sb:bal", 0.25),
        ("GaSb3", 0.25),
        ("Ga0.25Sb0.75", 0.25),
        ("gallium=0.25; sb=0.75", 0.25),
        ("Ga:36.412 wt.%,Sb:63.588wt%", 0.5),
        ("GaSb:2g", 0.5),
    ],
)
def test_an_alloy_is_read_as_people_write_it(text, x):
    assert mole_fractions(text)[0]["GA"] == pytest.approx(x, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("Ga:0.5,Sb:0.4 --T 900", "add up to 0.9"),
        ("Ga:50wt%,Sb:40wt% --T 900", "adds up to 90 wt%"),
        ("Ga:50wt%,Sb:50at% --T 900", "the same unit"),
        ("Ga:0.5,Zn:0.5 --T 900", "Unknown element"),
        ("GaSb:0.5,Ga:0.5 --T 900", "unit of mass"),
        ("Ga:1.2,Sb:-0.2 --T 900", "negative"),
        ("GASB --T 900", "Mind the case"),
        ("GaSb", "Give the temperature"),
        ("Ga:0.6,Sb:0.4 --T 900 --suspend LIQUID --suspend ORTHORHOMBIC_GA", "cannot make up"),
    ],
)
def test_a_bad_alloy_gets_one_message_with_the_cause(cli, arguments, cause):
    result = cli("phases", "ga-sb", *arguments.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def test_the_command_gives_tables_data_and_a_figure(cli, tmp_path):
    one = cli("phases", "ga-sb-sn", "Ga:10wt%,Sb:40wt%,Sn:bal", "--T", "500C").out
    assert all(
        words in one for words in ("At 500 °C", "Ga / wt%", "The vapour over it", "ESTIMATED")
    )
    several = cli("phases", "ga-sb-sn", "Ga2Sb4Sn4", "--T", "400:1000:200", "--csv", "-o", "a.png")
    assert "phases.LIQUID.amount" in several.out
    assert (tmp_path / "a.png").stat().st_size
    assert "nothing diffuses" in cli("phases", "ga-sb-sn", "Ga2Sb4Sn4", "--scheil").out


def test_a_file_that_changes_is_read_again(write):
    path = write("t.tdb", ternary())
    before = iiiv.phases(path, ALLOY, 800)
    assert iiiv.phases(path, ALLOY, 800) == before
    write("t.tdb", ternary(liquid="PARAMETER L(LIQUID,AG,BI;0) 1 -9000; 6000 N !"))
    assert iiiv.phases(path, ALLOY, 800)[0].G < before[0].G - 100
