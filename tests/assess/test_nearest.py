"""A row is scored by its distance from the nearest equilibrium. The oracles are closed forms."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from support import R, compound, solution, toy

import iiiv
from iiiv.assess.fitting.building import build_problem

MELTING = {"A": 1000.0, "B": 900.0, "C": 800.0}  # K; each element's entropy of fusion is 10
COMMON = {"reference": "closed form", "origin": "calculated"}


def ternary(L="0"):
    """Three pure solids, and a melt that is ideal but for the term L."""
    text = "".join(f"ELEMENT {e} SOLID_{e} 10 0 0 !\n" for e in MELTING)
    text += "TYPE_DEFINITION % SEQ * !\nPHASE LIQUID % 1 1 !\nCONSTITUENT LIQUID :A,B,C: !\n"
    for e, T in MELTING.items():
        text += f"PARAMETER G(LIQUID,{e};0) 1 {10 * T}-10*T; 6000 N !\n"
        text += compound(f"SOLID_{e}", "0", **{e: 1})
    return text + f"PARAMETER L(LIQUID,A,B,C;0) 1 {L}; 6000 N !\n"


def freezing(element, x):
    """The temperature at which an ideal melt with the fraction x of an element freezes it out."""
    return 10 * MELTING[element] / (10 - R * np.log(x))


def saturated(element, T):
    return np.exp(10 * (T - MELTING[element]) / (R * T))


def eutectic(elements):
    T = np.linspace(300, 800, 500_001)
    return T[np.abs(sum(saturated(e, T) for e in elements) - 1).argmin()]


def rows(output, values, phases=(), columns=("X_B", "X_C"), sigma_x=0.002, **keys):
    sigma = {"T": 2} | dict.fromkeys(columns, sigma_x)
    keys |= {"phases": list(phases)} if phases else {}
    keys |= {"components": list(MELTING), "output": output, "columns": ["T/K", *columns]}
    return COMMON | keys | {"sigma": sigma, "values": np.asarray(values).tolist()}


@pytest.mark.parametrize("x", [0.0, 1e-5, 0.004, 0.02, 0.2])
def test_a_binary_reading_is_as_far_as_the_nearest_point_of_its_boundary(write, x):
    """The solubility of the compound AB in an ideal melt is x (1 - x) = exp(G/RT)."""
    model = toy(solution("LIQUID", 0, 0), compound("AB", "-60000+20*T", A=1, B=1))
    data = COMMON | {"components": ["A", "B"], "phases": ["LIQUID", "AB"], "output": "ZPF"}
    data |= {"columns": ["T/K", "X_B"], "sigma": {"T": 2, "X_B": 0.005}, "values": [[800, x]]}

    def squared(T):
        on_it = 0.5 - np.sqrt(0.25 - np.exp((-60000 + 20 * T) / (R * T)))
        return ((T - 800) / 2) ** 2 + ((on_it - x) / 0.005) ** 2

    expected = minimize_scalar(squared, bounds=(700, 1000), method="bounded").fun
    assert iiiv.compare(write("m.tdb", model), data=[data]).chi2 == pytest.approx(
        expected, rel=2e-3
    )


def test_a_compound_that_was_measured_off_its_formula_is_scored_and_named(write):
    model = toy(solution("LIQUID", 0, 0), compound("AB", "-60000+20*T", A=1, B=1))
    on_it = 0.5 - np.sqrt(0.25 - np.exp(-36000 / (R * 1200)))
    data = COMMON | {"components": ["A", "B"], "phases": ["LIQUID", "AB"], "output": "ZPF"}
    data |= {"columns": ["T/K", "X_B(LIQUID)", "X_B(PHASE2)"], "values": [[1200, on_it, 0.47]]}
    data |= {"sigma": {"T": 2, "X_B(LIQUID)": 0.002, "X_B(PHASE2)": 0.005}}
    found = iiiv.compare(write("m.tdb", model), data=[data])
    assert (found.chi2, found.degrees_of_freedom) == (pytest.approx(36, abs=1e-3), 2)
    (said,) = (text for text in found.verdict.contradictions if "--phases" in text)
    assert '"AB": {"sublattice_model": [["A", "B"], ["A", "B"]]' in said
    assert found.verdict.after.points == 2


def test_thermal_analysis_of_three_elements_finds_each_rows_solid_and_temperature(write):
    alloy, model = [0.2, 0.1], write("m.tdb", ternary())
    second = np.linspace(300, 900, 600_001)  # B joins A where the melt, richer in C, holds both
    second = second[np.abs(saturated("A", second) + saturated("B", second) * 1.5 - 1).argmin()]
    expected = {"LIQUIDUS": freezing("A", 0.7), "ARREST": second, "SOLIDUS": eutectic("ABC")}
    for output, T in expected.items():
        found = iiiv.compare(model, data=[rows(output, [[T + 3, *alloy]])])
        assert found.residuals[0].calculated == pytest.approx([T], abs=0.05), output
        assert 0 < found.chi2 <= 1.5**2 + 1e-3
        assert "SOLID_A" in found.assignments[0].given


def test_a_row_that_only_names_phases_says_that_they_are_stable_together(write):
    model, T = write("m.tdb", ternary()), eutectic("ABC")
    solids = ["SOLID_A", "SOLID_B", "SOLID_C"]
    below, above = (
        iiiv.compare(model, data=[rows("ZPF", [[T + shift]], solids, ())]) for shift in (-50, 50)
    )
    assert (below.chi2, below.verdict.contradicts_data) == (pytest.approx(0, abs=1e-6), False)
    assert above.chi2 > 100
    assert above.verdict.contradicts_data


def test_an_alloy_may_be_said_to_hold_several_phases(write):
    seen = rows("STABILITY", [[700, 0.2, 0.1]], ["SOLID_A", "LIQUID"], observed="present")
    assert iiiv.compare(write("m.tdb", ternary()), data=[seen]).chi2 == 0
    seen["phases"] = ["SOLID_A", "SOLID_C"]
    assert iiiv.compare(write("m.tdb", ternary()), data=[seen]).chi2 > 100


def noisy_liquidus(random, count=20):
    x = random.dirichlet([2, 2, 2], count)
    T = np.max([freezing(e, own) for e, own in zip(MELTING, x.T, strict=True)], axis=0)
    return np.column_stack([T, x[:, 1:]]) + random.normal(0, [2, 0.002, 0.002], (count, 3))


def test_a_ternary_fits_noisy_data_of_its_own_and_its_error_covers_the_truth(write):
    """The truth is L = 0. The bounds are three standard deviations of each mean."""
    model = write("m.tdb", ternary("VV0000") + "FUNCTION VV0000 1 9000; 6000 N !\n")
    random = np.random.default_rng(0)
    fits = [iiiv.fit(model, [rows("LIQUIDUS", noisy_liquidus(random))]) for _ in range(30)]
    off = np.array([fit.parameters[0].value / fit.parameters[0].sigma for fit in fits])
    assert np.mean(off**2) == pytest.approx(1, abs=3 * np.sqrt(2 / 30))
    assert np.mean([fit.chi2 / 19 for fit in fits]) == pytest.approx(
        1, abs=3 * np.sqrt(2 / 19 / 30)
    )


def test_starting_from_the_last_answer_changes_no_residual(write):
    model = write("m.tdb", ternary("VV0000") + "FUNCTION VV0000 1 9000; 6000 N !\n")
    data = rows("LIQUIDUS", noisy_liquidus(np.random.default_rng(1)))
    plain = build_problem(model, [data]).residuals
    following = plain.apart()
    for L in (9000.0, 3000.0, -4000.0):
        assert following.chi2(np.array([L])) == pytest.approx(plain.chi2(np.array([L])), rel=1e-3)
        following.follow()


def test_a_verdict_does_not_agree_beside_a_large_chi2(cli, write):
    """Each point lies 6 K above the liquidus, which is near it but three times its error."""
    x = np.array([[0.1, 0.1], [0.2, 0.1], [0.1, 0.2], [0.15, 0.15], [0.05, 0.1], [0.2, 0.2]])
    data = rows(
        "LIQUIDUS", np.column_stack([freezing("A", 1 - x.sum(axis=1)) + 6, x]), sigma_x=1e-5
    )
    verdict = iiiv.compare(write("m.tdb", ternary()), data=[data]).verdict
    assert verdict.misfits == ("The data lie 3 times as far from the model as their errors allow.",)
    assert verdict.after.within_3 == 1


def test_the_template_of_a_ternary_frees_a_ternary_term_with_ternary_data(tmp_path, write):
    model = write("m.tdb", ternary("3000"))
    fit = iiiv.fit(model, recipe=iiiv.fit_template(model, tmp_path / "mine"))
    (term,) = fit.parameters
    assert (term.name, term.value) == ("L(LIQUID,A,B,C;0)[1]", pytest.approx(3000, abs=30))
    assert fit.problem.datasets[0].components == ("A", "B", "C")


@pytest.mark.parametrize(("sigma_x", "contradicts"), [(0.002, True), (0.05, False)])
def test_a_point_is_off_the_diagram_only_beyond_its_own_errors(write, sigma_x, contradicts):
    model = toy(solution("LIQUID", 0, 0), compound("AB", "-60000+20*T", A=1, B=1))
    on_it = 0.5 - np.sqrt(0.25 - np.exp(-40000 / (R * 1000)))
    data = COMMON | {"components": ["A", "B"], "phases": ["LIQUID", "AB"], "output": "ZPF"}
    data |= {"columns": ["T/K", "X_B"], "sigma": {"T": 2, "X_B": sigma_x}}
    found = iiiv.compare(write("m.tdb", model), data=[data | {"values": [[1000, on_it + 0.06]]}])
    assert found.verdict.contradicts_data == contradicts
