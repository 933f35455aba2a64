"""Each model against measurement. The expected values are those of the datasets' own sources."""

import pytest
from support import NAMES, assessment

import iiiv
from iiiv.assess.verification.measured import measurements
from iiiv.files.datasets.recipes import Recipe, recipe_datasets, system_datasets

pytestmark = pytest.mark.usefixtures("quiet")


def row_of(system, quantity, reference):
    return next(
        r for r in iiiv.compare(system) if r.quantity == quantity and reference in r.reference
    )


@pytest.mark.parametrize("name", NAMES)
def test_every_measured_point_is_compared(name):
    has_gas = "GAS" in iiiv.load(name).phases  # the binaries with a solvent have none
    held = [d for d in measurements(assessment(name)) if has_gas or len(d.components) > 1]
    assert len(iiiv.compare(name)) == sum(map(len, held))


def test_the_model_column_is_what_the_other_commands_give(cli):
    melting = next(
        r for r in cli("compare", "in-p", "--json").json if r["quantity"] == "melting point"
    )
    T = iiiv.invariants("in-p")[-1].T
    assert (melting["measured"], melting["sigma"], melting["unit"]) == (1340, pytest.approx(1), "K")
    assert melting["calculated"] == pytest.approx(T, abs=1e-3)
    assert melting["deviation"] == pytest.approx(T - 1340, rel=0.01)
    limit = row_of("in-p", "congruent evaporation", "free surface")
    assert limit.calculated == pytest.approx(iiiv.congruent_evaporation("in-p")[0].T, abs=1e-3)
    gas = row_of("as-sb", "reaction with the gas", "skinner")
    assert gas.calculated == pytest.approx(
        iiiv.invariants("as-sb", pressure="1atm")[-1].T, abs=1e-2
    )


@pytest.mark.parametrize(
    ("arguments", "measured"),
    [
        (["invariants", "in-p"], "1340 ± 1"),
        (["melt", "InP", "--T", 1250], "1340 ± 1"),
        (["evaporation", "in-p"], "638 ± 5"),
        (["liquidus", "al-p", "--T", 1500], "2803.2 ± 30"),
        (["props", "InN"], "42.51 ± 2"),
        (["invariants", "ga-n", "--pressure", "1bar"], "1210 ± 30"),
    ],
)
def test_one_line_says_what_is_known_to_be_off(cli, arguments, measured):
    (line,) = (line for line in cli(*arguments, "--json").err.split("\n") if "to be off" in line)
    assert measured in line


def test_nothing_is_said_of_what_agrees_or_of_a_users_file(cli):
    assert abs(row_of("in-n", "enthalpy of formation", "ranade").deviation) < 1
    assert "to be off" not in cli("melt", "InP", "--T", 900).err  # far from its melting point
    assert "off: enthalpy" not in cli("props", "InN").err
    assert "to be off" not in cli("invariants", assessment("in-p").tdb).err


@pytest.mark.parametrize("name", ["al-p", "in-p", "ga-as", "ga-n"])
def test_no_pattern_of_a_stored_recipe_reaches_the_measurements(name):
    own = assessment(name)
    found = recipe_datasets(Recipe(datasets=("*",)), None, own)
    assert {d.file for d in found} == set(map(str, system_datasets(own))) != set()
    assert not any("measurements" in d.file for d in found)


def test_a_refit_to_the_measurements_is_compared_too():
    fit = iiiv.fit("in-n", recipe="measured")
    assert row_of(fit, "entropy", "leitner2004").calculated == pytest.approx(42.51, abs=1e-3)
    assert row_of("in-n", "entropy", "leitner2004").calculated == pytest.approx(31.61, abs=0.01)


def test_four_of_the_five_shares_in_hydrogen_match_tmar1984():
    rows = [
        r for r in iiiv.verify(["ga-as/tmar1984", "in-as/tmar1984"]) if "As2 in 1 atm" in r.quantity
    ]
    assert [r.status for r in rows] == ["known", "match", "match", "match", "match"]
