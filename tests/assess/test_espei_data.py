"""ESPEI's datasets as they really are. Stock ESPEI is the peer."""

import copy
import json

import numpy as np
import pytest
from espei.datasets import load_datasets
from espei.error_functions.context import setup_context
from pycalphad import Database
from support import (
    LAVES,
    PYCALPHAD_DATABASES,
    SOUND,
    assert_exact_jacobian,
    dataset,
    edited,
    symbols,
)

import iiiv
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import espei_context

FREE = edited(SOUND, "-6000", "+VV0000+VV0001*T") + symbols(-6000, -1)
BASE = {"components": ["AG", "BI", "VA"], "reference": "made up", "phases": ["LIQUID"]}
HALF = {"mode": "manual", "sublattice_site_ratios": [1]}
HALF |= {"sublattice_configurations": [[["AG", "BI"]]], "sublattice_occupancies": [[[0.5, 0.5]]]}
MIXING = BASE | {
    "solver": HALF,
    "conditions": {"P": 101325, "T": 1300},
    "output": "HM_MIX",
    "values": [[[-1500]]],
}
ACTIVITY = BASE | {
    "reference_state": {"phases": ["LIQUID"], "conditions": {"P": 101325, "T": 1300, "X_AG": 0.0}},
    "conditions": {"P": 101325, "T": 1300, "X_AG": [0.6, 0.3, 0.0]},
    "output": "ACR_BI",
    "values": [[[0.32, 0.66, 1.0]]],
}


def zpf(T, *vertices, **keys):
    row = [[name, ["BI"], [x]] for name, x in vertices]
    phases = [name for name, _ in vertices if name != "__HYPERPLANE__"]
    return (
        BASE
        | {
            "phases": phases,
            "conditions": {"P": 101325, "T": [T]},
            "output": "ZPF",
            "values": [row],
        }
        | keys
    )


def at_overall(output, T, x, value, phases, **keys):
    conditions = {"P": 101325, "T": T, "X_BI": [x]}
    return (
        BASE
        | {"phases": phases, "conditions": conditions, "output": output, "values": [[[value]]]}
        | keys
    )


LIQUIDUS = zpf(900, ("LIQUID", 0.4), ("FCC_A1", None), broadcast_conditions=False)
SITES = {"mode": "manual", "sublattice_site_ratios": [2, 1]}
SITES |= {
    "sublattice_configurations": [[["AG", "BI"], "BI"]],
    "sublattice_occupancies": [[[0.8, 0.2], 1]],
}
STATES = {
    "AG": {"phase": "FCC_A1", "fixed_state_variables": {"T": 298.15}},
    "BI": {"phase": "RHOMBO"},
}
MAGNET = "TYPE_DEFINITION Q GES A_P_D LIQUID MAGNETIC -3 0.28 !\n"
MAGNET += "PARAMETER TC(LIQUID,AG;0) 1 2500; 6000 N !\nPARAMETER BMAGN(LIQUID,AG;0) 1 2; 6000 N !\n"
MAGNETIC = edited(FREE, "LIQUID:L %", "LIQUID:L %Q") + MAGNET
WITH_LAVES = FREE + LAVES + "PARAMETER L(LAVES,AG,BI:BI;0) 1 +VV0000; 6000 N !\n"

AS_ESPEI = {
    "liquidus": (FREE, LIQUIDUS),
    "activity with a pure end": (FREE, ACTIVITY),
    "GM": (FREE, at_overall("GM", 1300, 0.4, -89000, ["LIQUID"])),
    "mixing of a magnetic phase": (MAGNETIC, MIXING),
    "no ideal mixing": (
        FREE,
        MIXING
        | {"output": "SM_MIX", "values": [[[0.1]]], "excluded_model_contributions": ["idmix"]},
    ),
    "occupancies": (
        WITH_LAVES,
        MIXING | {"phases": ["LAVES"], "solver": SITES, "output": "HM_FORM"},
    ),
    "hyperplane": (FREE, zpf(900, ("__HYPERPLANE__", 0.1), ("LIQUID", 0.35), ("FCC_A1", None))),
    "solidus of a Laves phase": (WITH_LAVES, zpf(600, ("LAVES", 0.39), ("LIQUID", None))),
    "two phases": (FREE, at_overall("HM", 900, 0.1, 18000, ["LIQUID", "FCC_A1"])),
    "fixed reference": (
        FREE,
        at_overall("HMR", 1300, 0.4, 22000, ["LIQUID"], reference_states=STATES, weight=0.002),
    ),
}


def stock_chi2(tdb, data, thetas):
    """Less its constant."""
    context = setup_context(Database(tdb), load_datasets([data]))
    return [-2 * sum(r.get_likelihood(theta) for r in context["residual_objs"]) for theta in thetas]


@pytest.mark.parametrize("case", AS_ESPEI)
def test_it_is_scored_as_stock_espei_scores_it(write, case):
    text, raw = AS_ESPEI[case]
    tdb, data = write("a.tdb", text), write("d.json", json.dumps(raw))
    problem = build_problem(tdb, data, residuals="espei")
    thetas = np.array([[-6000, -1], [-5700, -1.2]])
    ours = [problem.scoring.chi2(theta) for theta in thetas]
    assert ours[0] != pytest.approx(ours[1], rel=1e-3)
    assert np.diff(ours) == pytest.approx(np.diff(stock_chi2(tdb, data, thetas)), rel=0.02)
    assert_exact_jacobian(problem)


def test_a_real_ternary_is_scored_as_stock_espei_scores_it(write, quiet):
    """Both ends are given: for a null, ESPEI takes the lowest of a coarse sample."""
    text = (PYCALPHAD_DATABASES / "crtiv_ghosh.tdb").read_text("utf-8") + "\n" + symbols(0)
    tdb = write("a.tdb", text + "PARAMETER L(LIQUID,CR,TI;3) 1 +VV0000; 6000 N !\n")
    row = [["LIQUID", ["CR", "V"], [0.3, 0.2]], ["BCC_A2", ["CR", "V"], [0.1, 0.85]]]
    raw = zpf(2100) | {
        "components": ["CR", "TI", "V", "VA"],
        "phases": ["LIQUID", "BCC_A2"],
        "values": [row],
    }
    data, thetas = write("d.json", json.dumps(raw)), np.array([[0.0], [20000.0]])
    ours = [build_problem(tdb, data, residuals="espei").scoring.chi2(theta) for theta in thetas]
    assert np.diff(ours) == pytest.approx(np.diff(stock_chi2(tdb, data, thetas)), rel=0.05)


LEFT_OUT = {
    "0 K": (
        MIXING | {"conditions": {"P": 1e5, "T": [0, 300]}, "values": [[[-1], [-1]]]},
        "d, row 1: ",
    ),
    "absent element": (ACTIVITY | {"values": [[[0.32, 0, 1.0]]]}, "d, row 2: "),
    "misspelt phase": (
        MIXING | {"phases": ["LIQIUD"]},
        "no phase 'LIQIUD'. Perhaps you meant LIQUID",
    ),
    "other sublattices": (MIXING | {"phases": ["LAVES"]}, "not those of LAVES"),
    "unknown vertex": (zpf(900, ("LIQUID", 0.3), ("FCC_A2", None)), "no phase 'FCC_A2'"),
    "other elements": (MIXING | {"components": ["AG", "BI", "CU"]}, "about other elements"),
    "no tangent": (zpf(900, ("LIQUID", None), ("FCC_A1", 0)), "no composition is given"),
    "other output": (MIXING | {"output": "TRACER_DIFF_AG"}, "no output that iiiv calculates"),
}


@pytest.mark.parametrize("case", LEFT_OUT)
def test_every_command_names_the_same_rows_with_the_same_reason(cli, write, case):
    raw, said = LEFT_OUT[case]
    tdb, folder = write("a.tdb", FREE + LAVES), write("data/d.json", json.dumps(raw)).parent
    write("data/e.json", json.dumps(ACTIVITY | {"values": [[[0.3, 0.6, 1.0]]]}))
    write("data/f.json", json.dumps(MIXING))
    with pytest.warns(iiiv.IiivWarning, match=said):
        assert len(iiiv.fit(tdb, folder).left_out) == 1
    with pytest.warns(iiiv.IiivWarning, match=said):
        iiiv.sample(tdb, folder, out=folder.parent / "chain", steps=1)
    assert said in cli("export", tdb, "--format", "espei", "--data", folder).err
    assert said in cli("check", folder, "--system", tdb).out


def test_a_null_liquid_is_no_melting_point(write):
    row = [["ZINCBLENDE_B3", ["AS"], [0.5]], ["LIQUID", ["AS"], [None]]]
    raw = zpf(1300) | {"components": ["GA", "AS"], "values": [row]}
    with pytest.raises(
        iiiv.InputError, match=r"None of the data can be used.*no composition is given"
    ):
        iiiv.fit("ga-as", raw, recipe=write("r.yaml", "free: [{parameter: GGAAS}]"))


def test_a_recipe_defines_tags_and_an_undefined_one_warns(write):
    """An excess entropy of 0.25 J/(mol K) at x = 0.5 is a term of -1 T."""
    tdb, raw = (
        write("a.tdb", FREE),
        MIXING | {"output": "SM_MIX", "values": [[[0.25]]], "tags": ["dft"]},
    )
    plan = write("r.yaml", "tags: {dft: {excluded_model_contributions: [idmix]}}")
    assert iiiv.fit(tdb, raw, recipe=plan).parameters[1].value == pytest.approx(-1)
    with pytest.warns(iiiv.IiivWarning, match="the tag 'dft' is not defined"):
        iiiv.fit(tdb, raw)


def test_a_tie_line_with_both_ends_has_about_espeis_weight(write):
    text = edited(FREE, "FCC_A1 :AG:", "FCC_A1 :AG,BI:")
    tdb = write("a.tdb", text + "PARAMETER G(FCC_A1,BI;0) 1 +GB0+6000; 6000 N !\n")
    data = write("d.json", json.dumps(zpf(900, ("LIQUID", 0.45), ("FCC_A1", 0.02))))
    theta = np.array([-6000.0, -1])
    constant = 2 * np.log(2 * np.pi * 1000**2)
    ours = build_problem(tdb, data, residuals="espei").scoring.chi2(theta)
    assert ours == pytest.approx(stock_chi2(tdb, data, [theta])[0] - constant, rel=0.02)


GAAS = {"components": ["GA", "AS"], "phases": ["LIQUID"]}
CRYSTAL = {
    "mode": "manual",
    "sublattice_site_ratios": [1, 1],
    "sublattice_configurations": [["GA", "AS"]],
}
TIES = [[["liquid", ["AS"], [x]], ["ZINCBLENDE_B3", ["AS"], [None]]] for x in (0.02, 0.1)]
PLAN = "free:\n  - {parameter: GGAAS, terms: [1, T**2]}\n  - {parameter: 'L(LIQUID,AS,GA;0)'}\n"
EXPORTED = {
    "absolute Cp": GAAS
    | {"phases": ["ZINCBLENDE_B3"], "solver": CRYSTAL, "output": "CPM"}
    | {"conditions": {"P": 1e5, "T": [250, 600]}, "values": [[[22.6], [24.9]]]},
    "grid": GAAS
    | {"conditions": {"P": 1e5, "T": [1600, 1700], "X_AS": [0.1, 0.5]}, "output": "HM_MIX"}
    | {"values": [[[-1923, -6376], [-1900, -6000]]]},
    "scalar x": GAAS
    | {"conditions": {"P": 1e5, "T": 1600, "X_AS": 0.3}, "output": "HM_MIX", "values": [[[-4000]]]},
    "row weights": GAAS
    | {
        "conditions": {"P": 1e5, "T": [1200, 1400]},
        "output": "ZPF",
        "weight": [1, 2],
        "values": TIES,
    },
}


@pytest.mark.parametrize("case", EXPORTED)
def test_what_would_trip_espei_is_converted_in_the_export(write, quiet, case):
    data, recipe = copy.deepcopy(EXPORTED[case]), write("r.yaml", PLAN)
    scoring = {"residuals": "espei"} if case == "row weights" else {"loss": "squares"}
    problem = build_problem("ga-as", data, recipe, **scoring)
    thetas = np.array(problem.system.theta) + np.array([[0, 0, 0], [-100, -1e-4, 300]])
    peers = espei_context(espei_project(problem), list(problem.system.free))["residual_objs"]
    theirs = [-2 * sum(r.get_likelihood(theta) for r in peers) for theta in thetas]
    ours = [problem.scoring.chi2(theta) for theta in thetas]
    assert np.diff(theirs) == pytest.approx(np.diff(ours), rel=0.005)


def test_formation_from_a_gas_and_mixing_inside_a_gap_are_exported_rightly(write, quiet):
    solver = CRYSTAL | {"sublattice_configurations": [["GA", "N"]]}
    nitride = {
        "components": ["GA", "N"],
        "phases": ["WURTZITE_B4"],
        "solver": solver,
        "output": "HM_FORM",
    }
    nitride |= {"conditions": {"P": 1e5, "T": 298.15}, "values": [[[-77000]]]}
    gap = dataset(
        "HM_MIX", "LIQUID", "T/K, X_IN, HM_MIX/J/mol", "HM_MIX: 300", [[950, 0.4, 5000]], "AL, IN"
    )
    for system, data, name in (
        ("ga-n", nitride, "G(WURTZITE_B4,GA:N;0)"),
        ("al-in", write("d.yaml", gap), "L(LIQUID,AL,IN;0)"),
    ):
        recipe = write("r.yaml", f"free: [{{parameter: '{name}'}}]")
        problem = build_problem(system, data, recipe, loss="squares")
        project, thetas = espei_project(problem), problem.system.theta + np.array([[0], [500]])
        peers = espei_context(project, list(problem.system.free))["residual_objs"]
        theirs = [-2 * sum(r.get_likelihood(theta) for r in peers) for theta in thetas]
        ours = [np.sum(problem.residuals(theta) ** 2) for theta in thetas]
        assert np.diff(theirs) == pytest.approx(np.diff(ours), rel=0.005)


@pytest.mark.parametrize(
    ("system", "text", "said"),
    [
        ("ga-in", None, "ESPEI cannot suspend"),
        (
            "ga-as",
            dataset("ACR_AS", "LIQUID", "T/K, X_AS, ACR_AS", "ACR_AS: 3%", [[1100, 0.3, 0.1]]),
            "not stable there",
        ),
        (
            "ga-as",
            dataset("ZPF", "ZINCBLENDE_B3, WURTZITE_B4", "T/K", "T: 5", [[1400]]),
            "composition of a solution",
        ),
    ],
)
def test_what_espei_would_score_differently_is_left_out_by_name(cli, write, system, text, said):
    if text and "WURTZITE" in text:
        wurtzite = "PHASE WURTZITE_B4 % 2 1 1 !\nCONSTITUENT WURTZITE_B4 :GA:AS: !\n"
        wurtzite += "PARAMETER G(WURTZITE_B4,GA:AS;0) 1 +GGAAS+VV0000-T; 6000 N !\n" + symbols(1500)
        system = write(
            "a.tdb", iiiv.export(system, write("b.tdb", "")).read_text("utf-8") + wurtzite
        )
    data = ["--data", write("d.yaml", text)] if text else []
    assert said in cli("export", system, "--format", "espei", *data).err


def test_the_export_of_a_rejected_ordered_phase_loads(write, quiet):
    ordered = "TYPE_DEFINITION O GES A_P_D L12 DIS_PART FCC_A1 !\nPHASE L12 %O 2 .75 .25 !\n"
    ordered += "CONSTITUENT L12 :AG:AG: !\nDEFAULT_COMMAND REJECT_PHASE L12 !\n"
    project = espei_project(build_problem(write("a.tdb", FREE + ordered), LIQUIDUS))
    assert set(Database(project.tdb).phases) == {"LIQUID", "FCC_A1", "RHOMBO"}
