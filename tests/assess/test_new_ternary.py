"""New assessments of a ternary, from data that are drawn from a known model."""

import csv
import json
import re
from itertools import combinations

import numpy as np
import pytest
from benchmarks.ternaries import liquidus, measured
from support import PYCALPHAD_DATABASES, ROOT, compound
from test_nearest import MELTING, ternary

import iiiv
from iiiv.present.formatting import Table
from iiiv.present.paper import latex

ELEMENTS = "AL", "MG", "SI"


@pytest.fixture
def invented(write, tmp_path):
    """A melt with L = -20000, and a ternary compound. Returns the truth, its binaries and data."""
    text = ternary("-20000") + compound("TAU", "-9000", A=2, B=1, C=1)
    for old, new in zip(MELTING, ELEMENTS, strict=True):
        text = re.sub(rf"(?<=[ ,:]){old}(?=[ ,:;])", new, text)
    truth = write("truth.tdb", text)
    binaries = [iiiv.export(truth, tmp_path, elements=pair) for pair in combinations(ELEMENTS, 2)]
    data = measured(truth, ELEMENTS, np.random.default_rng(0), blind=False)[0]
    for dataset in data:
        dataset["phases"] = ["Al2MgSi" if name == "TAU" else name for name in dataset["phases"]]
    return truth, binaries, data


@pytest.mark.rendered
def test_a_ternary_comes_back_from_its_binaries_and_its_folder_gives_it_again(
    cli, invented, tmp_path
):
    truth, binaries, data = invented
    for number, dataset in enumerate(data):
        (tmp_path / "data").mkdir(exist_ok=True)
        (tmp_path / f"data/{number}.json").write_text(json.dumps(dataset))
    found = cli("new", "data", "--binaries", *binaries, "--out", "new", "--json").json
    assert (found["verdict"]["contradicts_data"], found["problems"]) == (False, [])
    fitted, x = tmp_path / "new/fitted.tdb", np.random.default_rng(1).dirichlet([2] * 3, 30)
    assert liquidus(fitted, ELEMENTS, x)[0] == pytest.approx(
        liquidus(truth, ELEMENTS, x)[0], rel=0.02
    )
    for binary, pair in zip(binaries, combinations(ELEMENTS, 2), strict=True):
        before, after = ([r.T for r in iiiv.invariants(p, elements=pair)] for p in (binary, fitted))
        assert before
        assert after == pytest.approx(before, abs=1e-6)

    again = iiiv.fit(fitted, recipe=tmp_path / "new/recipe.yaml")
    for now, then in zip(again.parameters, found["parameters"], strict=True):
        assert now.value == pytest.approx(then["value"], abs=0.05 * then["sigma"])
        assert now.sigma == pytest.approx(then["sigma"], rel=0.02)
    iiiv.assert_invariants(fitted, tmp_path / "new/expected.yaml")

    figures = {path.stem.partition("-")[0] for path in tmp_path.glob("new/figures/*.pdf")}
    assert {"projection", "section", "diagram"} <= figures
    with (tmp_path / "new/tables/parameters.csv").open(encoding="utf-8") as file:
        errors = {row["Parameter"]: row["Standard errors"] for row in csv.DictReader(file)}
    assert errors["G(AL2MGSI,AL:MG:SI;0)"].startswith("±")


def test_ga_in_sb_from_our_binaries_lies_as_near_its_points_as_the_shipped_model(quiet):
    data = sorted((ROOT / "assessments/alloys/datasets").glob("ga-in-sb*"))
    new, shipped = iiiv.new_assessment(data), iiiv.compare("ga-in-sb", data=data)
    assert new.chi2 < shipped.chi2
    assert new.verdict.after.median < 1.1 * shipped.verdict.after.median


def test_a_solution_with_no_data_is_said_to_be_an_extrapolation(quiet):
    result = iiiv.new_assessment(ROOT / "assessments/alloys/datasets/ga-in-sb-enthalpy.yaml")
    assert "No data bear on ZINCBLENDE_B3" in result.verdict.estimates[0]


def test_a_formula_lets_a_third_element_into_a_compound_of_a_binary(quiet, tmp_path):
    whole, elements = PYCALPHAD_DATABASES / "COST507.tdb", ("AL", "SI", "ZN")
    binaries = [iiiv.export(whole, tmp_path, elements=pair) for pair in combinations(elements, 2)]
    binaries[0].write_text(
        binaries[0].read_text() + compound("AL2SI", "-9000+2*GHSERAL+GHSERSI", AL=2, SI=1)
    )
    seen = {"reference": "invented", "origin": "calculated", "components": elements}
    seen |= {"phases": ["AL2SI", "DIAMOND_A4"], "output": "ZPF", "sigma": {"T": 2, "X_ZN": 0.005}}
    seen |= {"columns": ["T/K", "X_ZN"], "values": [[600, 0.05]]}
    result = iiiv.new_assessment(seen, binaries=binaries, compounds="(Al,Zn)2Si")
    assert "G(AL2SI,ZN:SI;0)[1]" in [parameter.name for parameter in result.parameters]
    assert (result.chi2 < 4, result.problems) == (True, [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"binaries": []}, "no assessment of Al-Mg"),
        ({"binaries": slice(2)}, "No file assesses Mg-Si"),
        ({"compounds": "AlCu"}, "ALCU is no compound of these elements"),
        ({"unaries": "truth.tdb"}, "not from --unaries"),
    ],
)
def test_what_cannot_be_assessed_is_refused_with_the_cause(invented, change, cause):
    _, binaries, data = invented
    options = {"binaries": binaries} | change
    if isinstance(options["binaries"], slice):
        options["binaries"] = binaries[options["binaries"]]
    with pytest.raises(iiiv.InputError, match=cause):
        iiiv.new_assessment(data, **options)


def test_a_users_text_stays_text_in_latex():
    text = latex(Table("T", ["a"], [[r"\input{/x} 50% & $x_1^2$ #3 ~ 李"], ["[1]"]]))
    assert r"\textbackslash{}input\{/x\} 50\% \& \$x\_" in text
    assert (text.isascii(), "\n[" in text) == (True, False)


def test_two_published_models_stand_side_by_side(cli, tmp_path):
    """ansara1994 prints 1509 K for the melting of GaAs, and tmar1984 1513.5 ± 3 K."""
    cli("compare", "ga-as", "--beside", "ga-as/tmar1984", "--page", "two")
    with (tmp_path / "two/tables/reactions.csv").open(encoding="utf-8") as file:
        melting = next(csv.DictReader(file))
    assert float(melting["T / K"]) == pytest.approx(1509, abs=1)
    assert float(melting["T / K in ga-as/tmar1984"]) == pytest.approx(1513.5, abs=3)
