"""Inputs on which a fit once went wrong without a word. The numbers are invented."""

import json
import math

import numpy as np
import pycalphad
import pytest
from scipy.optimize import brentq
from support import PYCALPHAD_DATABASES, R, compound, dataset, solution, symbols, toy

import iiiv

FCC = """PHASE FCC_A1 % 2 1 1 !
CONSTITUENT FCC_A1 :A,B:VA: !
PARAMETER G(FCC_A1,A:VA;0) 1 0; 6000 N !
PARAMETER G(FCC_A1,B:VA;0) 1 0; 6000 N !
PARAMETER L(FCC_A1,A,B:VA;0) 1 VV0001; 6000 N !
"""


def eutectic(liquid=15000, solid=30000, more=""):
    melt = solution("LIQUID", "12000-10*T", "13500-10*T", "VV0000")
    return (
        toy(symbols(liquid, solid), melt, FCC, more)
        .replace("SOLID_A", "FCC_A1")
        .replace("SOLID_B", "FCC_A1")
    )


def espei(output, phases, values, conditions, **keys):
    keys |= {"components": ["A", "B", "VA"], "phases": phases, "output": output, "values": values}
    return json.dumps(keys | {"conditions": {"P": 101325} | conditions, "reference": "invented"})


def enthalpy(phase, *values, **keys):
    """Of mixing at x = 0.5, where it is L/4."""
    solver = {"mode": "manual", "sublattice_site_ratios": [1]}
    solver["sublattice_configurations"] = [[["A", "B"]]] * len(values)
    solver["sublattice_occupancies"] = [[[0.5, 0.5]]] * len(values)
    return espei("HM_MIX", [phase], [[list(values)]], {"T": 1000}, solver=solver, **keys)


def edge_of_gap(L, T):
    """Of a regular solution, in closed form."""
    return brentq(lambda x: math.log(x / (1 - x)) - L / (R * T) * (2 * x - 1), 1e-9, 0.45)


def values(fit):
    return [parameter.value for parameter in fit.parameters]


def test_an_activity_is_that_of_the_equilibrium_at_its_overall_composition(write):
    x = edge_of_gap(30000, 900)
    activity = (1 - x) * math.exp(30000 * x**2 / (R * 900))
    state = {"phases": ["FCC_A1"], "conditions": {"P": 101325, "T": 900, "X_B": 1.0}}
    conditions = {"T": 900, "X_B": [0.2, 0.5, 0.8]}
    text = espei("ACR_B", ["FCC_A1"], [[[activity] * 3]], conditions, reference_state=state)
    data = [write("a.json", text), write("h.json", enthalpy("LIQUID", 3700))]
    fit = iiiv.fit(write("m.tdb", eutectic(solid=25000)), data)
    assert values(fit) == pytest.approx([14800, 30000], abs=1)


def test_a_vacant_sublattice_need_not_be_typed(write):
    fit = iiiv.fit(write("m.tdb", eutectic()), write("h.json", enthalpy("FCC_A1", 6000)))
    assert (values(fit)[1], fit.left_out) == (pytest.approx(24000), [])


@pytest.mark.parametrize(("L", "reading"), [(30000, "edge of its gap"), (-4000, "FCC_A1 alone")])
def test_a_phase_against_itself_forces_no_gap_and_says_how_it_was_read(write, L, reading):
    x = edge_of_gap(30000, 900)
    rows = [[["FCC_A1", ["B"], [x]], ["FCC_A1", ["B"], [None]]]]
    data = [write("z.json", espei("ZPF", ["FCC_A1"], rows, {"T": [900]}))]
    data.append(write("h.json", enthalpy("FCC_A1", L / 4)))
    with pytest.warns(iiiv.IiivWarning, match=reading):
        fit = iiiv.fit(write("m.tdb", eutectic(solid=L)), data)
    assert values(fit)[1] == pytest.approx(L, abs=5)


def test_a_gross_error_is_named_and_does_not_steer_the_fit(cli, write):
    write("m.tdb", eutectic())
    write("h.json", enthalpy("LIQUID", 3000, 3000, 30000, 3000, 3000))
    robust = cli("fit", "m.tdb", "--data", "h.json", "--json").json
    assert robust["parameters"][0]["value"] == pytest.approx(12000, abs=100)
    assert [(o["file"], o["row"]) for o in robust["outliers"]] == [("h.json", 3)]
    assert robust["chi2"] < robust["chi2_start"]
    squares = cli("fit", "m.tdb", "--data", "h.json", "--loss", "squares", "--json").json
    assert (squares["parameters"][0]["value"], squares["outliers"]) == (pytest.approx(33600), [])


def test_a_recipe_sets_the_assumed_errors_and_weights_by_kind_and_by_dataset(write):
    """L = 4 H, so its sigma is four times that of H."""
    model, data = write("m.tdb", eutectic()), write("calorimeter.json", enthalpy("LIQUID", 3750))
    for keys, sigma in {
        "about: none": 2000,
        "assumed_errors: {HM: 100}": 400,
        "weights: {HM: 2}": 1000,
        "weights: {HM: 2, calorimeter: 5}": 200,
    }.items():
        fit = iiiv.fit(model, data, recipe=write("r.yaml", keys))
        assert fit.parameters[0].sigma == pytest.approx(sigma)
    with pytest.raises(iiiv.InputError, match="calorimetr"):
        iiiv.fit(model, data, recipe=write("r.yaml", "weights: {calorimetr: 2}"))


def test_an_alloy_of_one_phase_bounds_a_gap(write):
    """The enthalpy alone gives L = 30000. The gap must not reach x = 0.2 at 900 K."""
    seen = dataset(
        "STABILITY", "FCC_A1", "T/K, X_B", "T: 0.01", [[900, 0.2]], "A, B", observed="single-phase"
    )
    heat = dataset(
        "HM_MIX", "FCC_A1", "T/K, X_B, HM_MIX/J/mol", "HM_MIX: 2000", [[900, 0.5, 7500]], "A, B"
    )
    fit = iiiv.fit(write("m.tdb", eutectic()), [write("s.yaml", seen), write("h.yaml", heat)])
    assert edge_of_gap(values(fit)[1], 900) == pytest.approx(0.2, abs=1e-3)


def test_a_phase_that_was_absent_is_kept_above_the_others(write):
    """Against an ideal solid, AB is absent at x = 0.5 if its G is above -RT ln 2."""
    model = toy(symbols(-9000), solution("SOLID", 0, 0), compound("AB", "VV0000", A=0.5, B=0.5))
    seen = dataset(
        "STABILITY", "AB", "T/K, X_B", "T: 0.01", [[800, 0.5]], "A, B", observed="absent"
    )
    recipe = write("r.yaml", "free: [{parameter: VV0000, prior: {1: [-9000, 3000]}}]")
    fit = iiiv.fit(write("m.tdb", model), write("s.yaml", seen), recipe=recipe)
    assert values(fit) == pytest.approx([-R * 800 * math.log(2)], abs=1)


def test_a_gap_that_opens_on_heating_is_held_down(write):
    """Alone, the two values give L = -20000 + 30 T, which unmixes above 1496 K."""
    model = toy(
        symbols(0, 0),
        solution("LIQUID", "9000-10*T", "9000-10*T", "VV0000+VV0001*T"),
        compound("SOLID_A", 0, A=1),
        compound("SOLID_B", 0, B=1),
    )
    rows = {"HM_MIX": ("J/mol", 50, -5000), "SM_MIX": ("J/mol/K", 2, R * math.log(2) - 7.5)}
    data = [
        write(
            f"{name}.yaml",
            dataset(
                name,
                "LIQUID",
                f"T/K, X_B, {name}/{unit}",
                f"{name}: {sigma}",
                [[1000, 0.5, value]],
                "A, B",
            ),
        )
        for name, (unit, sigma, value) in rows.items()
    ]
    fit = iiiv.fit(write("m.tdb", model), data)
    assert "a gap in LIQUID" in fit.verdict.held_down[0]
    assert values(fit)[0] + 1900 * values(fit)[1] < 2 * R * 1900


def test_a_diagram_that_cannot_follow_its_points_is_written_and_says_so(cli, write):
    write("m.tdb", eutectic())
    rows = [[1500, 0.1], [1550, 0.2], [1600, 0.3]]  # far above the melting point of A
    write("z.yaml", dataset("ZPF", "LIQUID, FCC_A1", "T/K, X_B", "T: 3", rows, "A, B"))
    write("r.yaml", "free: [{parameter: VV0000, bounds: {1: [0, 16000]}}]")
    result = cli("fit", "m.tdb", "--data", "z.yaml", "--recipe", "r.yaml", "--out", "out")
    assert result.out.startswith("The fitted diagram CONTRADICTS the data")
    assert "CONTRADICTS" in write("x", "").with_name("out").joinpath("index.html").read_text(
        "utf-8"
    )


def test_a_model_that_breaks_down_far_above_melting_is_still_written(cli, write, tmp_path):
    rows = [[1950, 0.3, -9000], [1950, 0.5, -11000]]
    write(
        "h.yaml",
        dataset("HM_MIX", "LIQUID", "T/K, X_NI, HM_MIX/J/mol", "HM_MIX: 1000", rows, "AL, NI"),
    )
    write("r.yaml", 'free: [{parameter: "L(LIQUID,AL,NI;0)"}]')
    model = PYCALPHAD_DATABASES / "alni_dupin_2001.tdb"
    result = cli("fit", model, "--data", "h.yaml", "--recipe", "r.yaml")
    assert result.status == 0
    assert "falls without limit as it fills with vacancies" in result.err
    assert "could be mapped" not in result.err  # though B2 has a cusp at 477 K
    assert (tmp_path / "fit" / "fitted.tdb").is_file()


def test_suspended_phases_stay_out_of_the_result(write, tmp_path):
    model = write("m.tdb", eutectic(more=compound("AB", -4000, A=0.5, B=0.5)))
    recipe = write("r.yaml", "suspend: [AB]")
    fit = iiiv.fit(model, write("h.json", enthalpy("LIQUID", 3750)), recipe=recipe)
    written = iiiv.save_fit(fit, tmp_path / "out")
    for system in (fit, written):
        assert [point.type for point in iiiv.invariants(system)] == ["eutectic"]
    assert "AB" in pycalphad.Database(str(written)).phases
    assert "pycalphad ignores that" in " ".join(written.read_text("utf-8").replace("$", "").split())


def test_linked_folders_are_read_once_and_files_of_one_name_are_told_apart(write, tmp_path):
    write("data/liquid/dft.json", enthalpy("LIQUID", 3750))
    write("elsewhere/dft.json", enthalpy("FCC_A1", 7500))
    (tmp_path / "data" / "fcc").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "back").symlink_to(tmp_path / "data")
    fit = iiiv.fit(write("m.tdb", eutectic()), tmp_path / "data")
    assert sorted(r.name for r in fit.residuals) == ["fcc/dft", "liquid/dft"]


PROJECT = """system:
  phase_models: phases.json
  datasets: data
  tags: {dft: {weight: 0.5}}
mcmc:
  input_db: start.tdb
  iterations: 1000
  data_weights: {HM: 4, ZPF: 40}
  prior: [{name: zero}, {name: normal, loc_relative: 1.0, scale_relative: 0.1}]
output: {verbosity: 2}
"""


def test_an_espei_project_runs_from_its_input_file(cli, write):
    """H has the sigma 500/(0.5 * 4), and the solid's term has only its prior."""
    one = {"sublattice_model": [["A", "B"]], "sublattice_site_ratios": [1]}
    two = {"sublattice_model": [["A", "B"], ["VA"]], "sublattice_site_ratios": [1, 1]}
    models = {"components": ["A", "B", "VA"], "phases": {"LIQUID": one, "FCC_A1": two}}
    write("p/phases.json", json.dumps(models))
    write("p/start.tdb", eutectic())
    write("p/data/h.json", enthalpy("LIQUID", 3000, tags=["dft"]))
    result = cli("fit", write("p/input.yaml", PROJECT), "--json")
    found = [(p["value"], p["sigma"]) for p in result.json["parameters"]]
    assert np.array(found) == pytest.approx(np.array([(12000, 1000), (30000, 3000)]))
    for setting in ("mcmc.iterations", "output.verbosity", "mcmc.data_weights.ZPF"):
        assert setting in result.err
    assert cli("check", "p").status == 0


def test_data_that_move_nothing_get_one_message(cli, write):
    write("m.tdb", eutectic())
    write("h.json", enthalpy("LIQUID", 3000))
    result = cli(
        "fit",
        "m.tdb",
        "--data",
        "h.json",
        "--recipe",
        write("r.yaml", "free: [{parameter: VV0001}]"),
    )
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert "nothing to fit" in result.err


def test_a_fit_that_leaves_out_its_further_starts_says_so(quiet, monkeypatch):
    assert not any("Further starts" in note for note in iiiv.fit("ga-as").notes)
    monkeypatch.setattr("iiiv.assess.fitting.search.MOST_WORK", -1)
    assert any("Further starts" in note for note in iiiv.fit("ga-as").notes)


def test_derivatives_taken_in_advance_leave_a_fit_as_it_is(quiet, monkeypatch, problem):
    quick = iiiv.fit(*problem)
    trials = "iiiv.assess.fitting.least_squares.Trials"
    monkeypatch.setattr(f"{trials}.residuals", lambda self, z: self.objective(z))
    plain = iiiv.fit(*problem)
    assert [p.value for p in quick.parameters] == pytest.approx([p.value for p in plain.parameters])
