"""What users stored with an earlier release. Never regenerate these files."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import iiiv


def test_a_dataset_a_recipe_and_a_chain_of_format_1_still_open(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-1", tmp_path / "stored")
    model, recipe, chain = folder / "model.tdb", folder / "recipe.yaml", folder / "chain"
    (parameter,) = iiiv.fit(model, recipe=recipe).parameters
    assert (parameter.value, parameter.sigma) == pytest.approx((-8000, 400))  # L = 4 H
    before = (chain / "chain.f64").read_bytes()
    assert iiiv.sample(model, recipe=recipe, out=chain, steps=3, walkers=4).steps == 3
    assert (chain / "chain.f64").read_bytes().startswith(before)


RELEASE = Path(__file__).parent / "stored" / "release-4e9fc66"
SECOND_RELEASE = RELEASE.with_name("release-83ec74e")
FITS = {
    key: fit
    for release in (RELEASE, SECOND_RELEASE)
    for key, fit in json.loads((release / "recipes.json").read_text("utf-8"))["fits"].items()
}


# Each has a fraction within three of its errors of 0 or 1, where first order was wrong.
CORRECTED = {"al-p/ansara1994 default", "in-p/ansara1994 default", "in-p-sb default"}


@pytest.mark.parametrize("key", FITS)
def test_the_released_recipes_move_by_less_than_a_quarter_of_their_errors(quiet, key):
    name, recipe = key.split()
    fit, then = iiiv.fit(name, recipe=recipe), FITS[key]
    most, of_sigma = (1, 0.4) if key in CORRECTED else (0.25, 0.05)
    for parameter, (value, sigma) in zip(fit.parameters, then["parameters"], strict=True):
        assert parameter.value == pytest.approx(value, abs=most * (sigma or 4e-3 * abs(value)))
        assert parameter.sigma == pytest.approx(sigma, rel=of_sigma)


def test_chains_carry_on_with_the_residuals_that_they_were_drawn_with(tmp_path):
    """With no warning, so the stored probabilities are today's."""
    folder = shutil.copytree(RELEASE, tmp_path / "stored")
    assert iiiv.sample("ga-sb", out=folder / "ga-sb-chain", steps=3, walkers=12).residuals == "iiiv"
    model, data, chain = (folder / "laves" / name for name in ("model.tdb", "data.json", "chain"))
    assert iiiv.sample(model, data, out=chain, steps=3, walkers=4).residuals == "espei"


def test_what_was_stored_in_format_2_still_opens(tmp_path):
    """H = 0.2 L(A,B) + 0.05 L(B,C), and the gap of B-C closes at L/2R = 1000 K."""
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-2", tmp_path / "stored")
    model, recipe, chain = folder / "model.tdb", folder / "recipe.yaml", folder / "chain"
    fit = iiiv.fit(model, recipe=recipe)
    assert (fit.parameters[0].value, fit.parameters[0].sigma) == pytest.approx((-8000, 500))
    stored = json.loads((folder / "fit.json").read_text("utf-8"))
    today = json.loads(
        (iiiv.save_fit(fit, tmp_path / "fit").parent / "fit.json").read_text("utf-8")
    )
    assert stored.keys() <= today.keys()
    before = (chain / "chain.f64").read_bytes()
    assert iiiv.sample(model, recipe=recipe, out=chain, steps=3, walkers=4).steps == 3
    assert (chain / "chain.f64").read_bytes().startswith(before)
    (row, *_) = iiiv.verify(model, against=folder / "expected.yaml")
    assert (row.published, row.status) == (pytest.approx(1000, abs=0.01), "match")


def test_a_chain_on_espeis_data_carries_on_only_if_its_residuals_still_exist(tmp_path):
    folder = shutil.copytree(SECOND_RELEASE / "espei-data", tmp_path / "stored")
    model, heat, options = folder / "model.tdb", folder / "liq.json", {"steps": 6, "walkers": 4}
    chain = folder / "enthalpy-chain"
    assert iiiv.sample(model, heat, recipe=folder / "liquid.yaml", out=chain, **options).steps == 6
    chain = folder / "tie-line-chain"
    before = (chain / "chain.f64").read_bytes()
    with pytest.warns(iiiv.IiivWarning, match="not carried on"):
        drawn = iiiv.sample(model, [folder / "solidus.json", heat], out=chain, **options)
    assert (drawn.steps, (chain / "chain.f64").read_bytes()) == (4, before)


def assert_its_outputs_carry_on(fit, folder):
    """Today's fit.json has every stored key, and the stored chain is continued."""
    model, recipe, chain = folder / "model.tdb", folder / "recipe.yaml", folder / "chain"
    written = iiiv.save_fit(fit, folder.parent / "fit").with_name("fit.json")
    stored, today = (json.loads(p.read_text("utf-8")) for p in (folder / "fit.json", written))
    assert stored.keys() <= today.keys()
    before = (chain / "chain.f64").read_bytes()
    assert iiiv.sample(model, recipe=recipe, out=chain, steps=3, walkers=4).steps == 3
    assert (chain / "chain.f64").read_bytes().startswith(before)


def test_what_was_stored_in_format_3_still_opens(tmp_path):
    """L = 4 H. H has the assumed error of 100 J/mol, and the weight 2."""
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-3", tmp_path / "stored")
    fit = iiiv.fit(folder / "model.tdb", recipe=folder / "recipe.yaml")
    assert (fit.parameters[0].value, fit.parameters[0].sigma) == pytest.approx((-8000, 200))
    assert_its_outputs_carry_on(fit, folder)


def test_expected_invariants_of_format_2_still_open():
    """The liquid is a regular solution, so G at its pinned fractions has a closed form.

    It counts from solid A, which is the stable form at that temperature.
    """
    folder = Path(__file__).parent / "stored" / "expected-format-2"
    rows = iiiv.verify(folder / "model.tdb", against=folder / "expected.yaml")
    assert {row.status for row in rows} == {"match"}
    (state,) = (row for row in rows if row.quantity.startswith("LIQUID as A,B,C"))
    a, b, c = x = np.array([0.6051, 0.2723, 0.1225])
    T = float(state.quantity.split()[-2])
    G = 8.3145 * T * (x @ np.log(x)) - a * (-8000 + 10 * T) + 16629 * b * c + 9000 * a * b * c
    assert state.published == pytest.approx(G, abs=1)


@pytest.mark.parametrize("name", ["release-da7ea8d", "format-4"])
def test_a_folder_that_new_wrote_still_gives_its_result(tmp_path, name):
    """To a quarter of each standard error. The second has priors, and thermal analysis."""
    folder = shutil.copytree(RELEASE.with_name(name) / "new", tmp_path / "new")
    stored = json.loads((folder / "fit.json").read_text("utf-8"))["parameters"]
    fit = iiiv.fit(folder / "fitted.tdb", recipe=folder / "recipe.yaml")
    assert stored
    for now, then in zip(fit.parameters, stored, strict=True):
        assert now.value == pytest.approx(then["value"], abs=then["sigma"] / 4)
        assert now.sigma == pytest.approx(then["sigma"], rel=0.05)
    iiiv.assert_invariants(folder / "fitted.tdb", folder / "expected.yaml")


def test_what_was_stored_in_format_4_still_opens(tmp_path):
    """h(B) = L/4 is measured as -2000 ± 100 J/mol, and its prior is -1000 ± 100."""
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-4", tmp_path / "stored")
    fit = iiiv.fit(folder / "model.tdb", recipe=folder / "recipe.yaml")
    (term,) = fit.parameters
    assert (term.value, term.sigma) == pytest.approx((-6000, 400 / np.sqrt(2)))
    assert_its_outputs_carry_on(fit, folder)


def test_what_was_stored_in_format_5_still_opens(tmp_path):
    """H is measured as -2000 ± 100 J/mol, so L = 4 H has ± 400, and the recipe's doubt adds 300.

    Its chain has a reading of zero, which only the nearest equilibrium scores as it was drawn.
    """
    folder = shutil.copytree(Path(__file__).parent / "stored" / "format-5", tmp_path / "stored")
    fit = iiiv.fit(folder / "model.tdb", recipe=folder / "recipe.yaml")
    (term,) = fit.parameters
    assert (term.value, term.sigma) == pytest.approx((-8000, 500), rel=1e-3)
    assert_its_outputs_carry_on(fit, folder)
