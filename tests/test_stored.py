"""What users stored with an earlier release. Never regenerate these files."""

import shutil
from pathlib import Path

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
