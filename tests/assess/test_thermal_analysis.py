"""Data that name no solid. The points are those of a known model, mostly in closed form."""

import json
from itertools import permutations

import numpy as np
import pycalphad
import pytest
from scipy.optimize import brentq
from support import PYCALPHAD_DATABASES, R, assert_exact_jacobian, compound, dataset, peer, toy
from support import solution as mixture

import iiiv
from iiiv.assess.fitting.building import build_problem
from iiiv.files.catalogue import NEW_REFERENCE

pytestmark = pytest.mark.usefixtures("quiet")

L0 = -8000
EUTECTIC = toy(
    "FUNCTION VV0000 1 -5000; 6000 N !\n",
    mixture("LIQUID", "10000-10*T", "8000-10*T", "VV0000"),
    compound("SOLID_A", "0", A=1),
    compound("SOLID_B", "0", B=1),
)


def freezing(x, side):
    """T at which a regular melt with L0 is saturated in the pure solid of that side."""
    own = x if side else 1 - x
    return ((8000 if side else 10000) + L0 * (1 - own) ** 2) / (10 - R * np.log(own))


X_EUTECTIC = brentq(lambda x: freezing(x, 0) - freezing(x, 1), 0.1, 0.9)
T_EUTECTIC = freezing(X_EUTECTIC, 0)


def points(output, rows, components="A, B", sigma="T: 1"):
    return dataset(output, "LIQUID", f"T/K, X_{components[-2:].strip()}", sigma, rows, components)


@pytest.mark.parametrize(
    ("output", "rows", "given"),
    [
        ("LIQUIDUS", [(freezing(0.2, 0), 0.2), (freezing(0.8, 1), 0.8)], ["SOLID_A", "SOLID_B"]),
        ("SOLIDUS", [(T_EUTECTIC, 0.3)], ["SOLID_A + SOLID_B"]),
        ("ARREST", [(T_EUTECTIC, 0.1), (T_EUTECTIC, 0.9)], ["SOLID_A + LIQUID + SOLID_B"] * 2),
    ],
)
def test_each_kind_gives_back_the_model_and_says_what_its_rows_are(write, output, rows, given):
    model, data = write("m.tdb", EUTECTIC), write("d.yaml", points(output, rows))
    fit = iiiv.fit(model, data)
    assert fit.parameters[0].value == pytest.approx(L0, abs=0.1)
    assert [a.given for a in fit.assignments] == given
    assert fit.verdict.after.median < 0.01
    assert not fit.verdict.contradicts_data
    assert_exact_jacobian(build_problem(model, data))


def test_a_near_tie_of_two_primary_solids_is_named(write):
    rows = [(freezing(0.2, 0), 0.2), (T_EUTECTIC, X_EUTECTIC)]
    data = write("d.yaml", points("LIQUIDUS", rows, sigma="T: 1, X_B: 0.005"))
    clear, close = iiiv.fit(write("m.tdb", EUTECTIC), data).assignments
    assert (clear.near_tie, {close.given, close.near_tie}) == ("", {"SOLID_A", "SOLID_B"})


def test_a_liquidus_may_be_that_of_a_second_liquid(write):
    """A regular melt unmixes where L (1 - 2x) = RT ln((1 - x)/x)."""
    rows = [(24000 * (1 - 2 * x) / (R * np.log((1 - x) / x)), x) for x in (0.25, 0.7)]
    fit = iiiv.fit(
        write("m.tdb", EUTECTIC.replace("-5000", "22000")),
        write("d.yaml", points("LIQUIDUS", rows)),
    )
    assert fit.parameters[0].value == pytest.approx(24000, abs=5)
    assert [a.given for a in fit.assignments] == ["LIQUID"] * 2


def test_a_chain_draws_on_them_too(write, tmp_path):
    data = write("d.yaml", points("LIQUIDUS", [(freezing(0.2, 0), 0.2)]))
    drawn = iiiv.sample(write("m.tdb", EUTECTIC), data, out=tmp_path / "chain", steps=20)
    assert drawn.parameters[0].mean == pytest.approx(L0, abs=900)  # three of its sigma


def test_a_partial_enthalpy_is_that_of_the_regular_solution_also_at_infinite_dilution(write):
    rows = [(900, x, L0 * x**2) for x in (0.5, 1.0)]
    text = dataset("HM_MIX_A", "LIQUID", "T/K, X_B, HM_MIX_A/J/mol", "HM_MIX_A: 100", rows, "A, B")
    (fitted,) = iiiv.fit(write("m.tdb", EUTECTIC), write("d.yaml", text)).parameters
    assert (fitted.value, fitted.sigma) == pytest.approx((L0, 100 / np.hypot(0.25, 1)), rel=1e-5)


@pytest.mark.parametrize("order", list(permutations(["FCC_A1", "LIQUID", "BCT_A5"])))
def test_the_phases_of_a_reaction_may_be_listed_in_any_order(write, order):
    """pycalphad has the liquid of this file at 454.6 K, and not at 454.5 K."""
    path = PYCALPHAD_DATABASES / "pbsn.tdb"
    data = write("d.yaml", dataset("ZPF", ", ".join(order), "T/K", "T: 1", [[455.56]], "PB, SN"))
    assert iiiv.compare(path, data=data).residuals[0].calculated == pytest.approx(
        [454.56], abs=0.05
    )


def test_that_eutectic_is_pycalphads():
    database = pycalphad.Database(str(PYCALPHAD_DATABASES / "pbsn.tdb"))
    found = (peer(database, ("PB", "SN"), T, 0.7)[0] for T in (454.5, 454.6))
    assert ["LIQUID" in dict(map(reversed, phases)) for phases in found] == [False, True]


def test_compare_gives_the_verdict_and_names_the_rows_with_no_fit(cli, write):
    rows = [(freezing(x, 0) + 80 * (x == 0.3), x) for x in (0.1, 0.2, 0.3, 0.35)]
    model = write("m.tdb", EUTECTIC.replace("-5000", str(L0)))
    found = cli(
        "compare", model, "--data", write("d.yaml", points("LIQUIDUS", rows)), "--json"
    ).json
    assert found["verdict"]["contradictions"] == [
        "LIQUID + SOLID_A lies far from 1 of its 4 points (d, row 3).",
        "The data lie 40 times as far from the model as their errors allow.",  # 80 K in one of four
    ]
    assert found["residuals"][0]["calculated"] == pytest.approx([freezing(x, 0) for _, x in rows])
    assert "CONTRADICTS" in cli("compare", model, "--data", "d.yaml").out.split("\n")[0]


def test_a_reaction_that_moves_far_is_named(write):
    data = write("d.yaml", points("ARREST", [(T_EUTECTIC, 0.3)]))
    (moved,) = iiiv.fit(write("m.tdb", EUTECTIC), data).verdict.moved
    assert moved.endswith(f"to {T_EUTECTIC:.0f} K")


def test_a_stopped_fit_keeps_its_best_point_marked_as_unfinished(cli, write, tmp_path, monkeypatch):
    from iiiv.assess.fitting.search import FitSearch

    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(FitSearch, "settled", stop)
    data = write("d.yaml", points("LIQUIDUS", [(freezing(0.2, 0), 0.2)]))
    assert "unfinished.tdb" in cli("fit", write("m.tdb", EUTECTIC), "--data", data).err
    with pytest.warns(iiiv.IiivWarning, match="UNFINISHED"):
        (mixed,) = iiiv.mixing(tmp_path / "fit" / "unfinished.tdb", 900, 0.5, phase="LIQUID")
    assert mixed.H_mix == pytest.approx(L0 / 4, abs=0.1)


@pytest.fixture(scope="module")
def cu_mg():
    """Thermal analysis of pycalphad's Cu-Mg, with no noise, and the reactions behind it."""
    true = iiiv.phase_diagram(PYCALPHAD_DATABASES / "cumg.tdb", T_range=(600, 1400))
    rows = [
        (field.T[k], field.x[k, field.phases.index("LIQUID")])
        for field in true.boundaries
        if "LIQUID" in field.phases
        for k in (len(field.T) * np.array([0.1, 0.3, 0.5])).astype(int)
    ]
    eutectics = [point for point in true.invariants if point.type == "eutectic"]
    arrests = [(point.T, point.phases[1].x + 0.03) for point in eutectics]
    return [
        points(*each, "CU, MG", "T: 2, X_MG: 0.002")
        for each in (("LIQUIDUS", rows), ("ARREST", arrests))
    ], true


def test_a_new_assessment_finds_compounds_that_no_dataset_names(cli, write, tmp_path, cu_mg):
    texts, true = cu_mg
    data = write("d.yaml", "---\n".join(texts))
    result = cli("new", data, "--compounds", "Cu2Mg,CuMg2", "--json").json
    found = [entry["invariant"] for entry in result["invariants"]]
    assert [p["type"] for p in found] == [p.type for p in true.invariants]
    assert [p["T"] for p in found] == pytest.approx([p.T for p in true.invariants], abs=4)
    assert {a["given"] for a in result["assignments"] if a["output"] == "LIQUIDUS"} == {
        "FCC_A1",
        "CU2MG",
        "CUMG2",
        "HCP_A3",
    }
    assert (result["verdict"]["contradicts_data"], result["verdict"]["unsupported"]) == (False, [])
    again = iiiv.fit(tmp_path / "new/fitted.tdb", recipe=tmp_path / "new/recipe.yaml")
    assert again.chi2 == pytest.approx(result["chi2"], abs=0.01)
    assert [p.sigma for p in again.parameters] == pytest.approx(
        [p["sigma"] for p in result["parameters"]], rel=0.02
    )
    assert json.loads((tmp_path / "new/fit.json").read_text("utf-8"))["format"] == 5


def test_without_those_compounds_the_verdict_does_not_agree(write, cu_mg):
    verdict = iiiv.new_assessment(write("d.yaml", "---\n".join(cu_mg[0]))).verdict
    assert verdict.contradicts_data or verdict.unsupported


def test_the_end_of_a_melt_that_no_data_show_is_unsupported(write):
    rows = [(1274, 0.04), (1183, 0.08), (1074, 0.12)]
    data = write("d.yaml", dataset("ZPF", "LIQUID, FCC_A1", "T/K, X_SN", "T: 3", rows, "AU, SN"))
    verdict = iiiv.new_assessment(data).verdict
    assert not verdict.contradicts_data
    assert ["LIQUID" in text for text in verdict.unsupported] == [True]


def test_a_prior_on_a_sum_of_terms_counts_as_one_more_measurement(write):
    recipe = (
        "free: [{parameter: VV0000}]\npriors: [{terms: {VV0000: 0.25}, mean: -1000, sigma: 100}]"
    )
    heat = dataset(
        "HM_MIX", "LIQUID", "T/K, X_B, HM_MIX/J/mol", "HM_MIX: 100", [[900, 0.5, -2000]], "A, B"
    )
    fit = iiiv.fit(write("m.tdb", EUTECTIC), write("d.yaml", heat), recipe=write("r.yaml", recipe))
    assert (fit.parameters[0].value, fit.parameters[0].sigma) == pytest.approx(
        (-6000, 400 / 2**0.5)
    )
    assert fit.verdict.overruled == ("VV0000 lies 5.0 σ from its prior",)


@pytest.mark.parametrize(
    ("solid", "liquid", "doubt"),
    [(8000, L0, "a solubility of"), (1e5, 20000, "a gap in LIQUID")],
)
def test_what_a_new_model_only_infers_from_a_liquidus_is_unsupported(write, solid, liquid, doubt):
    """The points are the model's own, so they agree with it. But none names that field."""
    text = f"$ {NEW_REFERENCE}\n" + toy(
        mixture("LIQUID", "10000-10*T", "8000-10*T", liquid),
        mixture("SOLID_A", "0", "3000", solid),
        compound("SOLID_B", "0", B=1),
    )
    model = write("m.tdb", text)
    rows = [
        [float(b.T[k]), float(b.x[k, b.phases.index("LIQUID")])]
        for b in iiiv.phase_diagram(model).boundaries
        if "LIQUID" in b.phases
        for k in (len(b.T) // 3, len(b.T) // 2)
    ]
    verdict = iiiv.compare(model, data=write("d.yaml", points("LIQUIDUS", rows))).verdict
    assert not verdict.contradicts_data
    assert [text for text in verdict.unsupported if text.startswith(doubt)]
