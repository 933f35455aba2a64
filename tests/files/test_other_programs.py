"""Our files in other programs, and other programs' files in ours."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from support import PYCALPHAD_DATABASES, ROOT

import iiiv

NITRIDE = ROOT / "tdb" / "ga-n_unland2003.tdb"  # by its path, it is a user's file with an ideal gas


@pytest.fixture(scope="module")
def merged():
    return pycalphad.Database(ROOT / "tdb" / "iii-v.tdb")


def stable_in_pycalphad(database, T, **x):
    conditions = {v.T: T, v.P: 1e5, v.N: 1} | {v.X(e): x[e] for e in list(x)[1:]}
    result = pycalphad.equilibrium(database, [*x, "VA"], list(database.phases), conditions)
    return set(filter(None, result.Phase.values.ravel()))


def test_the_faulty_gas_is_not_in_the_merged_database_but_stays_in_its_binary(merged, quiet):
    assert "GAS" not in stable_in_pycalphad(merged, 900, IN=0.4, P=0.2, SB=0.4)
    for database, has_it in ((merged, False), (iiiv.load("p-sb"), True)):
        assert ("P3SB1" in {s.name for s in database.phases["GAS"].constituents[0]}) == has_it


@pytest.mark.parametrize(
    "trio", [*combinations(["AL", "GA", "IN", "AS", "P", "SB"], 3)], ids="-".join
)
def test_plain_pycalphad_with_all_phases_gives_a_sensible_state_in_each_ternary(merged, trio):
    """At 500 K nothing boils, and a metal beside group V forms the zincblende crystal."""
    phases = stable_in_pycalphad(merged, 500, **dict(zip(trio, (0.4, 0.25, 0.35), strict=True)))
    metals = len({*trio} & {"AL", "GA", "IN"})
    assert phases
    assert "GAS" not in phases
    assert ("ZINCBLENDE_B3" in phases) == (0 < metals < 3)


@pytest.mark.parametrize("what", ["growth", "species"])
def test_no_export_nests_an_exponential_in_a_logarithm(cli, what):
    """OpenCalphad cannot read that. AsH3 must keep its energy all the same."""
    assert cli("export", what, "--format", "tdb", "-o", "a.tdb").status == 0
    text = Path("a.tdb").read_text("utf-8")
    assert not re.search(r"LN\([^)]*EXP", text)
    database = pycalphad.Database(text)
    model = pycalphad.Model(database, ["AS", "H"], "GAS")
    y = {y: float(y.species.constituents == {"AS": 1, "H": 3}) for y in model.site_fractions}
    G = float(model.models["ref"].subs(y | {v.T: 900, v.P: 101325}))
    assert pytest.approx(iiiv.species_properties("AsH3", 900)[0].G, abs=0.01) == G


def test_an_ideal_gas_of_a_user_gets_our_fugacity_with_a_word_or_not_at_all(cli):
    arguments = "invariants", NITRIDE, "--pressure", "1kbar", "--json"
    real, ideal = cli(*arguments), cli(*arguments, "--ideal-gas")
    assert ("--ideal-gas" in real.err, "--ideal-gas" in ideal.err) == (True, False)
    assert "--ideal-gas" not in cli("invariants", "ga-n", "--pressure", "1kbar").err
    T = max(point["T"] for point in ideal.json if "GAS = WURTZITE" in point["reaction"])
    assert max(point["T"] for point in real.json if "GAS = WURTZITE" in point["reaction"]) > T + 5
    # Plain pycalphad takes the file as it is.
    database = pycalphad.Database(NITRIDE)
    conditions = {v.T: T + np.array([-0.2, 0.2]), v.P: 1e8, v.N: 1, v.X("N"): 0.6}
    result = pycalphad.equilibrium(database, ["GA", "N", "VA"], list(database.phases), conditions)
    crystals = ["LIQUID" not in phases for phases in result.Phase.values.squeeze()]
    assert crystals == [True, False]


def test_a_files_own_real_gas_can_be_made_ideal_too(quiet):
    own = NITRIDE.with_name("ga-n_unland2003_real-gas.tdb")
    first, second = (iiiv.invariants(f, pressure="1kbar", ideal_gas=True) for f in (own, NITRIDE))
    assert first
    assert [point.T for point in first] == pytest.approx([point.T for point in second], abs=0.01)


def test_a_record_keeps_the_ideal_gas(quiet, tmp_path):
    file = iiiv.record_invariants(NITRIDE, tmp_path / "e.yaml", pressure="1kbar", ideal_gas=True)
    assert "ideal_gas: true" in file.read_text("utf-8")
    iiiv.assert_invariants(NITRIDE, file)


def test_a_quasichemical_phase_is_named_and_can_be_suspended(quiet):
    database = pycalphad.Database(PYCALPHAD_DATABASES / "Shishin_Fe-Sb-O-S_slag.dat")
    with pytest.raises(iiiv.InputError, match=r"SLAG-LIQ.*quasichemical.*suspend"):
        iiiv.tie_lines(database, 900, elements="FE,O")
    assert iiiv.tie_lines(database, 900, elements="FE,O", suspend="SLAG-LIQ")


@pytest.mark.parametrize("line", ["  - [1, 2, 3]\n", "  - 1\n" * 4, "  a: 1\n" * 2])
def test_millions_of_values_are_refused_before_they_are_parsed(cli, write, monkeypatch, line):
    monkeypatch.delattr("ruamel.yaml.YAML.compose_all")
    result = cli("entropy", write("big.yaml", "values:\n" + line * 600_000))
    assert (result.status, "2,000,000 values" in result.err) == (2, True)
