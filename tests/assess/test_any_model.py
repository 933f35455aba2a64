"""Fits of phases with sublattices, order and more elements. The data are pycalphad's tie lines."""

from dataclasses import replace

import numpy as np
import pycalphad
import pytest
from pycalphad import Database
from pycalphad import variables as v
from support import (
    LAVES,
    PYCALPHAD_DATABASES,
    SOUND,
    assert_exact_jacobian,
    dataset,
    edited,
    peer,
    symbols,
)

import iiiv
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.refit import solve
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.systems.opening import open_system

pytestmark = pytest.mark.usefixtures("quiet")

FREE_LIQUID = edited(SOUND, "-6000", "+VV0000")
WITH_LAVES = FREE_LIQUID + LAVES.replace("-9000", "+VV0001").replace("GA0+15000", "GA0+VV0002")
ORDERED = (
    FREE_LIQUID
    + """\
TYPE_DEFINITION O GES A_P_D B2 DIS_PART A2 !
PHASE A2 % 1 1 !
CONSTITUENT A2 :AG,BI: !
PHASE B2 %O 2 0.5 0.5 !
CONSTITUENT B2 :AG,BI:AG,BI: !
PARAMETER G(A2,AG;0) 1 +GA0+2000; 6000 N !
PARAMETER G(A2,BI;0) 1 +GB0+2000; 6000 N !
PARAMETER L(A2,AG,BI;0) 1 +VV0001; 6000 N !
PARAMETER G(B2,AG:BI;0) 1 +VV0002; 6000 N !
PARAMETER G(B2,BI:AG;0) 1 +VV0002; 6000 N !
"""
)
TERNARY = """\
ELEMENT A SOLID 10 0 0 !
ELEMENT B SOLID 10 0 0 !
ELEMENT C SOLID 10 0 0 !
TYPE_DEFINITION % SEQ * !
PHASE LIQUID % 1 1 !
CONSTITUENT LIQUID :A,B,C: !
PHASE SOLID % 2 1 1 !
CONSTITUENT SOLID :A,B:C: !
PARAMETER G(LIQUID,A;0) 1 0; 6000 N !
PARAMETER G(LIQUID,B;0) 1 0; 6000 N !
PARAMETER G(LIQUID,C;0) 1 0; 6000 N !
PARAMETER G(SOLID,A:C;0) 1 -72000+50*T; 6000 N !
PARAMETER G(SOLID,B:C;0) 1 -55000+50*T; 6000 N !
PARAMETER L(SOLID,A,B:C;0) 1 +VV0000; 6000 N !
PARAMETER L(LIQUID,A,B;0) 1 +VV0001; 6000 N !
PARAMETER L(LIQUID,A,B,C;0) 1 +VV0002; 6000 N !
"""


def binary_ties(text, solid, temperatures):
    """Both ends of the tie lines on either side of a solid."""
    database, rows = Database(text), []
    for T in temperatures:
        for x in (0.2, 0.26, 0.42, 0.62, 0.7):
            ends = dict(map(reversed, peer(database, ("AG", "BI"), T, x, ["LIQUID", solid])[0]))
            rows += [[T, ends["LIQUID"], ends[solid]]] if len(ends) == 2 else []
    assert len(rows) > 5
    sigma = f"T: 1, X_BI: 0.002, X_BI({solid}): 0.002"
    return dataset("ZPF", f"LIQUID, {solid}", f"T/K, X_BI, X_BI({solid})", sigma, rows, "AG, BI")


def ternary_ties(text, points):
    """T, x(A) and x(C) of the liquid, and y(A) of the solid."""
    database, rows = Database(text), []
    for T, a, c in points:
        conditions = {v.T: T, v.X("A"): a, v.X("C"): c, v.P: 1e5, v.N: 1}
        found = pycalphad.equilibrium(
            database, list("ABC"), ["LIQUID", "SOLID"], conditions
        ).squeeze()
        x = dict(zip(found.Phase.values.tolist(), found.X.values.tolist(), strict=True))
        rows.append([T, x["LIQUID"][0], x["LIQUID"][2], 2 * x["SOLID"][0]])
    return np.array(rows)


def ternary_data(rows, columns):
    names = np.array(["T/K", "X_A", "X_C", "Y_A"])[columns]
    sigma = ", ".join(["T: 1", *(f"{name}: 0.002" for name in names[1:])])
    return dataset("ZPF", "LIQUID, SOLID", ", ".join(names), sigma, rows[:, columns], "A, B, C")


TRUTHS = {
    "laves": (WITH_LAVES, [-6000, -9000, 15000]),
    "ordered": (ORDERED, [-6000, -9000, -10000]),
    "ternary": (TERNARY, [5000, 3000, -8000]),
}


def data_for(case):
    text = TRUTHS[case][0] + symbols(*TRUTHS[case][1])
    if case == "ternary":
        points = [(T, a, c) for T in (850, 950) for a in (0.15, 0.3) for c in (0.35, 0.42, 0.6)]
        return ternary_data(ternary_ties(text, points), [0, 1, 2, 3])
    if case == "laves":
        return binary_ties(text, "LAVES", range(560, 720, 25))
    return binary_ties(text, "B2", range(840, 1020, 12))


@pytest.mark.parametrize("case", TRUTHS)
def test_parameters_come_back_and_one_sigma_covers_68_percent(write, case):
    text, truth = TRUTHS[case]
    start = write("a.tdb", text + symbols(*np.multiply(truth, [1.2, 0.85, 1.1])))
    problem = build_problem(start, write("d.yaml", data_for(case)))
    assert_exact_jacobian(problem)
    fit = solve(problem)
    assert fit.converged
    assert [p.value for p in fit.parameters] == pytest.approx(truth, abs=1)
    # Each noisy copy is refitted by one Gauss-Newton step from the truth, which keeps this quick.
    (exact,), random, covered = problem.datasets, np.random.default_rng(1), []
    theta, sigma = fit.optimum.theta, [p.sigma for p in fit.parameters]
    inverse = np.linalg.pinv(problem.residuals.jacobian(theta))
    for _ in range(100):
        noisy = {key: x + random.normal(0, exact.sigma[key]) for key, x in exact.values.items()}
        residuals = replace(problem, datasets=[replace(exact, values=noisy)]).residuals
        covered.append(np.abs(inverse @ residuals(theta)) < sigma)
    assert np.mean(covered, axis=0) == pytest.approx(0.683, abs=3 * np.sqrt(0.683 * 0.317 / 100))


@pytest.mark.parametrize("columns", [[0, 1, 2], [0, 2, 3], [0, 1, 3]])
def test_some_fractions_may_be_unmeasured(write, columns):
    text = TERNARY + symbols(*TRUTHS["ternary"][1])
    rows = ternary_ties(text, [(T, a, 0.4) for T in (850, 950) for a in (0.15, 0.3)])
    problem = build_problem(write("a.tdb", text), write("d.yaml", ternary_data(rows, columns)))
    theta = np.array(problem.system.theta)
    assert (problem.residuals.chi2(theta) < 1e-5, problem.residuals.observations(theta)) == (
        True,
        4,
    )
    assert_exact_jacobian(problem)


@pytest.mark.rendered
def test_the_solidus_of_a_pseudobinary_needs_only_the_solid(write, tmp_path):
    text = TERNARY + symbols(*TRUTHS["ternary"][1])
    rows = ternary_ties(text, [(T, a, 0.5) for T, a in ((1000, 0.2), (1050, 0.25), (1100, 0.36))])
    fit = iiiv.fit(write("a.tdb", text), write("d.yaml", ternary_data(rows, [0, 3])))
    assert fit.residuals_before[0].calculated == pytest.approx(rows[:, 0], abs=0.01)
    iiiv.save_fit(fit, tmp_path / "out")
    assert len(list(tmp_path.glob("out/figures/diagram-*.png"))) == 3


@pytest.mark.parametrize(
    ("file", "elements", "phase", "T", "x"),
    [
        ("cumg.tdb", "CU,MG", "CU2MG", 900, [0.68, 0.32]),
        ("alni_dupin_2001.tdb", "AL,NI", "BCC_B2", 1200, [0.45, 0.55]),  # vacancies and order
        ("alni_dupin_2001.tdb", "AL,NI", "FCC_L12", 500, [0.05, 0.95]),  # magnetic
        ("crtiv_ghosh.tdb", "CR,TI,V", "LAVES_C15", 1200, [0.6, 0.33, 0.07]),
        ("alcrni.tdb", "AL,CR,NI", "L12_FCC", 1200, [0.2, 0.05, 0.75]),
        ("cuo.tdb", "CU,O", "IONIC_LIQ", 1600, [0.66, 0.34]),
    ],
)
def test_the_three_questions_agree_with_pycalphad(file, elements, phase, T, x):
    system = open_system(PYCALPHAD_DATABASES / file, elements, binary=False)
    conditions = {v.T: T, v.P: 1e5, v.N: 1}
    conditions |= {v.X(e): at for e, at in zip(system.elements[1:], x[1:], strict=True)}
    theirs = pycalphad.equilibrium(system.database, system.components, [phase], conditions, "HM")
    own, T, x = system.phase(phase), np.array([float(T)]), np.array([x])
    mu = own.potentials(T, 1e5, x)
    assert mu[0] == pytest.approx(theirs.MU.values.ravel(), abs=0.5)
    H = own.energy(T, 1e5, x) - T * own.energy(T, 1e5, x, dT=1)
    assert pytest.approx(theirs.HM.values.ravel(), abs=0.5) == H
    touch = own.lowest(T, 1e5, mu)
    assert touch.height == pytest.approx(0, abs=1e-4)
    assert touch.x == pytest.approx(x, abs=1e-6)


def test_an_equilibrium_of_several_phases_agrees_with_pycalphad_and_has_exact_slopes(write):
    text, theta = TERNARY + symbols(5000, 3000, -8000), np.array([5000.0, 3000, -8000])
    rows = ternary_ties(text, [(900, 0.2, 0.4)])
    system = build_problem(
        write("a.tdb", text), write("d.yaml", ternary_data(rows, [0, 1, 2]))
    ).system

    def mu(at):
        return equilibrium_potentials(
            system.phases(), rows[:, 0], 1e5, np.array([[0.2, 0.4, 0.4]]), at
        )[0]

    (T, a, c, _), step = rows.T, np.array([100.0, 0, 100])
    liquid = system.phase("LIQUID").potentials(T, 1e5, np.column_stack([a, 1 - a - c, c]), theta)
    assert mu(theta) == pytest.approx(liquid[0], abs=0.5)
    slope = mu(theta + 1e-30j * step).imag / 1e-30
    assert slope == pytest.approx((mu(theta + step) - mu(theta - step)) / 2, abs=0.3)


def test_data_are_evaluated_at_their_pressure(write):
    """Clapeyron: with 10000 - 10 T + P dV = 0, a volume of 1 cm3 melts at 1100 K under 1 GPa."""
    text = edited(SOUND, "+GB0+9000-10*T", "+GB0+VV0000-10*T+1E-6*P") + symbols(9000)
    with_column = dataset("ZPF", "LIQUID, RHOMBO", "T/K, P/GPa", "T: 1", [[1100, 1]], "BI")
    without = dataset("ZPF", "LIQUID, RHOMBO", "T/K", "T: 1", [[1100]], "BI")
    for data, options in ((with_column, {}), (without, {"pressure": "1GPa"})):
        fit = iiiv.fit(write("a.tdb", text), write("d.yaml", data), **options)
        assert fit.parameters[0].value == pytest.approx(10000)


def test_suspended_phases_take_no_part_and_their_data_are_named(cli, write):
    path = write("a.tdb", FREE_LIQUID + LAVES + symbols(-6000))
    texts = [
        dataset("ZPF", f"LIQUID, {solid}", "T/K, X_BI", "T: 2", [[600, 0.55]], "AG, BI")
        for solid in ("FCC_A1", "LAVES")
    ]
    data = write("d.yaml", "---\n".join(texts))
    assert (
        "d#1: the fit leaves 1 of its points metastable, since LAVES"
        in cli("fit", path, "--data", data).err
    )
    result = cli("fit", path, "--data", data, "--suspend", "LAVES", "--json")
    assert "Left out: d#2: LAVES is suspended" in result.err
    assert [i["invariant"]["type"] for i in result.json["invariants"]] == ["eutectic"]
