import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
from pycalphad import Database, calculate
from support import (
    NAMES,
    TRUE_LIQUID,
    R,
    assert_exact_jacobian,
    assessment,
    dataset,
    edited,
    liquidus_dataset,
    peer,
    tdb_text,
)

import iiiv
from iiiv.assess.fitting import search
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.comparison import compared
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.residuals import Residuals
from iiiv.files.datasets.kinds import KINDS, Kind
from iiiv.files.datasets.recipes import find_recipe, shipped_recipes
from iiiv.present.report import fit_output

pytestmark = pytest.mark.usefixtures("quiet")

RECIPES = [(name, recipe) for name in NAMES for recipe in shipped_recipes(assessment(name))]


def values(fit):
    return [parameter.value for parameter in fit.parameters]


def recipe(*free):
    return "free:\n" + "".join(f"  - {{{entry}}}\n" for entry in free)


def own_liquidus(name):
    """For a recipe that ships no data: points of the model's own liquidus."""
    diagram = iiiv.phase_diagram(name)
    liquidus = max(
        (b for b in diagram.boundaries if b.phases.count("LIQUID") == 1), key=lambda b: len(b.T)
    )
    points = np.column_stack([liquidus.T, liquidus.x[:, liquidus.phases.index("LIQUID")]])
    keys = {"reference": "the model", "origin": "calculated", "components": list(diagram.elements)}
    keys |= {"output": "LIQUIDUS", "columns": ["T/K", f"X_{diagram.elements[1]}"]}
    return [keys | {"sigma": {"T": 3}, "values": points[2:-2:8].tolist()}]


@pytest.mark.parametrize(("name", "plan"), RECIPES)
def test_each_recipe_has_an_exact_jacobian_and_one_optimum(name, plan):
    data = [] if find_recipe(plan, assessment(name))[0].datasets else own_liquidus(name)
    problem = build_problem(name, data, recipe=plan)
    assert_exact_jacobian(problem)
    near, far = solve(problem), solve(problem, "zero")
    assert near.converged
    assert far.converged
    assert far.chi2 == pytest.approx(near.chi2, abs=1e-3)


def every_kind_of_data():
    """Of Ga-As: values from pycalphad, or from `liquidus`, which is tested against it."""
    database, T = iiiv.load("ga-as"), 1300.0

    def of(phase, output, at=T, x=None):
        points = None if x is None else {phase: np.array([[x, 1 - x]])}
        found = calculate(
            database, ["GA", "AS"], phase, T=at, P=1e5, N=1, output=output, points=points
        )
        return found[output].values.item()

    both, solid = "LIQUID, ZINCBLENDE_B3", "ZINCBLENDE_B3"
    poor, rich = iiiv.liquidus("ga-as", T)
    H_mix = (
        of("LIQUID", "HM", x=0.3) - 0.3 * of("LIQUID", "HM", x=1) - 0.7 * of("LIQUID", "HM", x=0)
    )
    H_form = (
        2 * of(solid, "HM", 298.15)
        - of("RHOMBOHEDRAL_A7", "HM", 298.15)
        - of("ORTHORHOMBIC_GA", "HM", 298.15)
    )
    H_reaction = 2 * of(solid, "HM") - of("LIQUID", "HM", x=0) - of("LIQUID", "HM", x=1)
    emf = -R * T * np.log(rich.activities["Ga"]) / (3 * 96485.33212)
    gallium, formula = {"reference_states": "{GA: LIQUID}"}, {"per": "formula"}
    cases = [
        ("CPM", solid, "J/mol/K", [T, of(solid, "CPM")], {"per": "atom"}),
        ("SM", solid, "J/mol/K", [T, 2 * of(solid, "SM")], formula),
        (
            "HM_CONTENT",
            solid,
            "J/mol",
            [T, 2 * (of(solid, "HM") - of(solid, "HM", 298.15))],
            formula,
        ),
        ("HM_FORM", solid, "kJ/mol", [298.15, H_form / 1000], formula),
        ("HM_FUS", both, "J/mol", [T, 2 * (of("LIQUID", "HM", x=0.5) - of(solid, "HM"))], formula),
        ("HM_RXN", "", "J/mol", [T, H_reaction], {"reaction": "Ga(l) + As(l) = GaAs(s)"}),
        ("HM_MIX", "LIQUID", "J/mol", [T, H_mix, 0.3], {}),
        ("ACR_GA", "LIQUID", "1", [T, poor.activities["Ga"], poor.x], {}),
        ("EMF_GA", "LIQUID", "V", [T, emf, rich.x], {"electrons": 3, **gallium}),
        ("P_AS2", both, "Pa", [T, poor.pressures["As2"]], {}),
        ("P_GA", both, "Pa", [T, rich.pressures["Ga"], rich.x], {}),
        ("P_TOTAL", both, "bar", [T, rich.total_pressure / 1e5], {}),
    ]
    texts = [
        dataset(
            o,
            phases,
            f"T/K, {o}/{unit}" + ", X_AS" * (len(row) > 2),
            f"T: 1, {o}: 1%",
            [row],
            **keys,
        )
        for o, phases, unit, row, keys in cases
    ]
    texts.append(dataset("T_DECOMP", both, "T/K, P/Pa", "T: 1", [[T, poor.total_pressure]]))
    return "---\n".join(texts)


def test_every_kind_of_data_has_no_residual_on_its_own_model_and_an_exact_jacobian(write):
    free = 'parameter: "L(LIQUID,AS,GA;0)", terms: [1, T]', "parameter: GGAAS, terms: [1, T*LN(T)]"
    problem = build_problem(
        "ga-as", write("all.yaml", every_kind_of_data()), write("r.yaml", recipe(*free))
    )
    residuals = Residuals(problem.system, problem.datasets)
    assert residuals(np.array(problem.system.theta)) == pytest.approx(0, abs=2e-3)
    assert residuals.observations(np.array(problem.system.theta)) == 13
    assert_exact_jacobian(problem)
    for report in compared(residuals, np.array(problem.system.theta)):
        assert report.calculated == pytest.approx(report.measured, rel=1e-4), report.quantity


def test_a_new_kind_of_data_needs_only_its_record(write, monkeypatch):
    """The heat capacity of fusion is read, scored and reported. Its value is pycalphad's."""
    new = Kind("CPM_FUS", "steps in Cp", "calorimetry.thermal_property", "J/mol/K", phases="two")
    monkeypatch.setattr("iiiv.files.datasets.kinds.KINDS", [*KINDS, new])
    at = {"T": 1400, "P": 1e5, "N": 1, "output": "CPM"}
    melt, crystal = (
        calculate(iiiv.load("ga-as"), ["GA", "AS"], phase, points=y, **at).CPM.item()
        for phase, y in (("LIQUID", np.array([[0.5, 0.5]])), ("ZINCBLENDE_B3", np.ones((1, 2))))
    )
    columns, rows = "T/K, CPM_FUS/J/mol/K", [[1400, melt - crystal + 0.3]]
    text = dataset("CPM_FUS", "LIQUID, ZINCBLENDE_B3", columns, "CPM_FUS: 0.1", rows, per="atom")
    problem = build_problem("ga-as", write("step.yaml", text))
    (report,) = compared(
        Residuals(problem.system, problem.datasets[-1:]), np.array(problem.system.theta)
    )
    assert report.calculated == pytest.approx([melt - crystal], rel=1e-6)
    assert report.chi2 == pytest.approx(9, rel=1e-3)


def test_an_input_may_go_before_the_result_is_written(problem, tmp_path):
    """The checksum is that of the file as it was read."""
    file = problem[1] / "liquidus.yaml"
    digest, fit = hashlib.sha256(file.read_bytes()).hexdigest(), iiiv.fit(*problem)
    file.unlink()
    assert digest[:16] in iiiv.save_fit(fit, tmp_path / "out").read_text("utf-8")


def test_passing_over_a_known_minimum_changes_no_result(
    quiet, problem, gaas_liquidus, write, monkeypatch
):
    """A third of the rows are far off, so a further start is tried. It ends where the first did."""
    rows = gaas_liquidus.copy()
    rows[::3, 0] += 150
    data, settled = write("off.yaml", liquidus_dataset(rows)), []
    settle = search.FitSearch.settled
    monkeypatch.setattr(search.FitSearch, "settled", lambda *a: settled.append(1) or settle(*a))
    quick = iiiv.fit(problem[0], data, loss="robust")
    monkeypatch.setattr(search, "SAME_TERMS", 0)
    looks, plain = len(settled), iiiv.fit(problem[0], data, loss="robust")
    assert looks < len(settled) - looks
    assert (quick.text, quick.verdict) == (plain.text, plain.verdict)


def test_known_parameters_come_back_from_zero(problem):
    fit = iiiv.fit(*problem)
    assert [p.name for p in fit.parameters] == ["VV0000", "VV0001", "VV0002"]
    assert values(fit) == pytest.approx(TRUE_LIQUID, rel=1e-4)


def test_95_percent_intervals_cover_the_truth_about_95_percent_of_the_time(problem):
    problem, random, covered, chi2 = build_problem(*problem), np.random.default_rng(0), [], []
    (exact,) = problem.datasets
    for _ in range(200):
        noisy = {k: v + random.normal(0, exact.sigma[k]) for k, v in exact.values.items()}
        fit = solve(replace(problem, datasets=[replace(exact, values=noisy)]))
        sigma = np.array([parameter.sigma for parameter in fit.parameters])
        covered.append(np.abs(np.subtract(values(fit), TRUE_LIQUID)) < 1.96 * sigma)
        chi2.append(fit.chi2 / fit.degrees_of_freedom)
    # Three standard deviations of a binomial share, and of a mean of reduced chi-squares.
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 200))
    assert np.mean(chi2) == pytest.approx(1, abs=3 * np.sqrt(2 / 21 / 200))


def test_the_stepwise_route_gives_table_5_of_unland2003_back():
    fit = iiiv.fit("ga-n", start="zero")
    for parameter in fit.parameters:
        tolerance = 5 if parameter.name.endswith("[1]") else 0.005 if "[T]" in parameter.name else 0
        assert parameter.value == pytest.approx(
            parameter.original, abs=tolerance, rel=1e-3 * (not tolerance)
        )
    assert values(fit)[-2] == pytest.approx(-4958, abs=5)  # as its section 4 quotes it


def test_the_worked_example_makes_al_p_sound(tmp_path):
    fit = iiiv.fit("al-p/ansara1994", recipe="sound")
    tdb = iiiv.save_fit(fit, tmp_path)
    assert fit.problems == []
    assert iiiv.check(tdb) == []
    assert "WARNING" not in tdb.read_text("utf-8")
    assert iiiv.properties(tdb)[0].Cp == pytest.approx(2 * 20.24, abs=0.01)  # vassiliev2013


def test_sources_that_disagree_are_said_to():
    assert any("disagree" in note for note in iiiv.fit("in-as").notes)


def test_a_refitted_tdb_gives_the_fitted_values_in_plain_pycalphad(cli, tmp_path):
    result = cli("fit", "ga-as", "--out", "out", "--json").json
    assert {"name", "start", "value", "sigma"} <= set(result["parameters"][0])
    text, database = (
        (tmp_path / result["tdb"]).read_text("utf-8"),
        Database(tmp_path / result["tdb"]),
    )
    eutectic = result["invariants"][1]["invariant"]
    for shift, expected in ((-0.02, "RHOMBOHEDRAL_A7"), (0.02, "LIQUID")):
        assert peer(database, ("GA", "AS"), eutectic["T"] + shift, 0.7)[0][1][1] == expected
    comments = {line for line in tdb_text("ga-as").split("\n") if line.startswith("$")}
    assert comments <= set(text.split("\n"))
    assert "Input: yamaguchi1994-formation.yaml, sha256" in text
    assert [p for p in iiiv.check(tmp_path / result["tdb"]) if p.code != "returning-solid"] == []


def test_the_error_of_a_melting_point_is_that_of_its_one_measurement(write):
    data = write("d.yaml", dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K", "T: 4", [[1520]]))
    fit = iiiv.fit("ga-as", data, recipe=write("r.yaml", recipe("parameter: GGAAS")))
    melting = fit.invariants[-1]
    assert (melting.invariant.T, melting.sigma_T) == pytest.approx((1520, 4), rel=2e-3)
    band = fit.liquidus_bands[0]
    assert band.sigma_T[band.T.argmax()] == pytest.approx(4, rel=2e-3)


def test_what_the_data_leave_open_is_said_plainly(write):
    data = write("d.yaml", dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K", "T: 4", [[1520]]))
    fit = iiiv.fit("ga-as", data, recipe=write("r.yaml", recipe("parameter: GGAAS, terms: [1, T]")))
    assert [parameter.sigma for parameter in fit.parameters] == [None, None]
    (statement,) = fit.undetermined
    assert f"GGAAS[1] by +1, GGAAS[T] by {-1 / 1520:.4g}" in statement


def test_a_new_term_a_bound_and_a_prior(write, problem):
    free = 'parameter: "L(LIQUID,AS,GA;2)", start: {1: 900}'
    fit = iiiv.fit("ga-as", problem[1], recipe=write("r.yaml", recipe(free)))
    (new,) = fit.parameters
    assert (new.start, new.value) == pytest.approx((900, 0), abs=0.5)
    assert "L(LIQUID,AS,GA;2)" in fit.text
    bounded = iiiv.fit(
        "ga-as", problem[1], recipe=write("r.yaml", recipe(free + ", bounds: {1: [500, null]}"))
    )
    assert values(bounded) == pytest.approx([500])
    assert "rests on a bound" in bounded.undetermined[0]
    prior = f"{free}, prior: {{1: [100, {new.sigma}]}}"
    assert values(
        iiiv.fit("ga-as", problem[1], recipe=write("r.yaml", recipe(prior)))
    ) == pytest.approx([50], abs=1)


@pytest.mark.parametrize(("observed", "pulls"), [("decomposed", False), ("stable", True)])
def test_a_one_sided_observation_pulls_only_when_it_is_violated(write, observed, pulls):
    """GaN decomposes at 1117 K and 1 bar."""
    text = dataset(
        "STABILITY",
        "WURTZITE_B4, LIQUID",
        "T/K, P/bar",
        "T: 1",
        [[1200, 1]],
        "GA, N",
        observed=observed,
    )
    fit = iiiv.fit("ga-n", write("d.yaml", text), recipe="measured")
    assert (fit.chi2 > iiiv.fit("ga-n", recipe="measured").chi2 + 1) == pulls


def test_the_result_is_searched_for_inverse_gaps_and_negative_cp(write):
    cp = dataset("CPM", "ZINCBLENDE_B3", "T/K, CPM/J/mol/K", "CPM: 1", [[300, -5]], per="atom")
    plan = write("r.yaml", recipe("parameter: GGAAS, terms: [T*LN(T)]"))
    assert any(
        "negative heat" in p for p in iiiv.fit("ga-as", write("d.yaml", cp), recipe=plan).problems
    )
    entropy = dataset(
        "SM_MIX", "LIQUID", "T/K, X_AS, SM_MIX/J/mol/K", "SM_MIX: 0.1", [[1600, 0.5, -2]]
    )
    plan = write("r.yaml", recipe('parameter: "L(LIQUID,AS,GA;0)", terms: [T]'))
    assert any(
        "inverse" in p for p in iiiv.fit("ga-as", write("d.yaml", entropy), recipe=plan).problems
    )


def test_a_fit_that_does_not_converge_exits_1_and_writes_nothing(cli, problem, tmp_path):
    result = cli("fit", problem[0], "--data", problem[1], "-o", "out", "--max-evaluations", 1)
    assert result.status == 1
    assert "NOT converged" in result.err
    assert not (tmp_path / "out").exists()


def test_a_fit_never_writes_over_its_input(cli, problem, write):
    tdb = write("out/fitted.tdb", problem[0].read_text("utf-8"))
    assert cli("fit", tdb, "--data", problem[1], "-o", "out").status == 2
    assert tdb.read_text("utf-8") == problem[0].read_text("utf-8")


def test_an_interrupted_fit_leaves_the_earlier_result_whole(problem, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    out = iiiv.save_fit(iiiv.fit(*problem), tmp_path / "out").parent
    before = {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}
    assert json.loads(before[out / "fit.json"])["format"] == 5
    monkeypatch.setattr(fit_output, "write_page", interrupt)
    with pytest.raises(KeyboardInterrupt):
        iiiv.save_fit(iiiv.fit("ga-sb"), out)
    assert {path: path.read_bytes() for path in out.rglob("*") if path.is_file()} == before


def test_a_refitted_file_can_be_fitted_again(problem, write, gaas_liquidus):
    again = write("again.tdb", iiiv.fit(*problem).text)
    hotter = write("hot.yaml", liquidus_dataset(gaas_liquidus + np.array([5, 0])))
    fit = iiiv.fit(again, hotter)
    assert [p.start for p in fit.parameters] == pytest.approx(TRUE_LIQUID, rel=1e-4)
    assert fit.parameters[0].value != pytest.approx(TRUE_LIQUID[0], rel=1e-3)


def test_a_mistyped_parameter_gets_a_suggestion(write):
    with pytest.raises(iiiv.InputError, match="Perhaps you meant GGAAS"):
        iiiv.fit("ga-as", recipe=write("r.yaml", edited(recipe("parameter: X"), "X", "GGAS")))
