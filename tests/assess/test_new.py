"""New assessments. Expected values come from the model that the points were drawn from."""

import json
import shutil

import numpy as np
import pandas as pd
import pycalphad
import pytest
from support import PYCALPHAD_DATABASES, dataset, peer

import iiiv
from iiiv.files.tdb.sgte import sgte_text


def heat(L0, L1=0, components="GA, BI", phase="LIQUID", seed=0):
    """H = x (1 - x) (L0 + L1 (1 - 2 x)) with noise, where x is of the later element by name."""
    x, element = np.linspace(0.1, 0.9, 17), max(components.split(", "))
    H = x * (1 - x) * (L0 + L1 * (1 - 2 * x)) + np.random.default_rng(seed).normal(0, 30, 17)
    rows = np.column_stack([np.full(17, 900), x, H])
    return dataset(
        "HM_MIX", phase, f"T/K, X_{element}, HM_MIX/J/mol", "HM_MIX: 30", rows, components
    )


def terms(result):
    return {parameter.name: parameter.value for parameter in result.parameters}


def test_only_the_terms_that_the_data_show_are_chosen(write):
    regular = iiiv.new_assessment(write("h.yaml", heat(8000)))
    assert terms(regular) == pytest.approx({"L(LIQUID,BI,GA;0)[1]": 8000}, abs=120)
    remarks = {step.term: step.remark for step in regular.rejected}
    assert remarks["L(LIQUID,BI,GA;0)[T]"] == "the data do not determine it"
    skewed = iiiv.new_assessment(write("h.yaml", heat(8000, -3000)))
    assert list(terms(skewed).values()) == pytest.approx([8000, -3000], abs=250)
    assert [step.gain > 0 for step in skewed.steps] == [True, True]


@pytest.fixture
def gasb(write):
    random, points = np.random.default_rng(0), iiiv.liquidus("ga-sb", np.linspace(870, 975, 8))
    rows = [(p.T + random.normal(0, 1), p.x) for p in points if p.solid == "ZINCBLENDE_B3"]
    text = dataset("ZPF", "LIQUID, GaSb", "T/K, X_SB", "T: 1", rows, "GA, SB")
    write("data/liquidus.yaml", text.replace("synthetic", "the liquidus"))
    (formed,) = iiiv.properties("ga-sb/ansara1994", 298.15, basis="atom")
    rows = [[298.15, formed.dfH]]
    text = dataset(
        "HM_FORM", "GaSb", "T/K, HM_FORM/J/mol", "HM_FORM: 200", rows, "GA, SB", per="atom"
    )
    return write("data/formation.yaml", text).parent


def test_the_folder_is_one_that_an_assessor_can_carry_on_with(cli, gasb, tmp_path):
    result = cli("new", gasb, "--out", "first", "--json").json
    assert cli("new", gasb, "--out", "second", "--json").json["parameters"] == result["parameters"]
    assert (tmp_path / "second" / "fitted.tdb").read_text() == (
        tmp_path / result["tdb"]
    ).read_text()
    assert {p["study"]: p["points"] for p in result["predictions"]} == {
        "synthetic": 1,
        "the liquidus": 16,
    }
    shutil.rmtree(gasb)
    folder = shutil.move(tmp_path / "first", tmp_path / "moved")
    tdb = folder / "fitted.tdb"
    assert [p for p in iiiv.check(tdb) if p.severity == "error" or p.code == "thermo-calc"] == []
    iiiv.assert_invariants(tdb, folder / "expected.yaml")
    true, found = (iiiv.invariants(system, T_range=(400, 1100)) for system in ("ga-sb", tdb))
    assert [p.T for p in found] == pytest.approx([p.T for p in true], abs=3)
    phases, _ = peer(pycalphad.Database(str(tdb)), ("GA", "SB"), 900, 0.4)
    assert [name for _, name in phases] == ["LIQUID", "GASB"]
    again = cli("fit", tdb, "--recipe", folder / "recipe.yaml", "--json").json
    assert again["chi2"] == pytest.approx(result["chi2"], abs=1e-3)
    page = (folder / "index.html").read_text("utf-8")
    assert all(title in page for title in ("were chosen", "were rejected", "predict each one"))
    anew = cli("new", folder / "data", "--phases", folder / "phases.json", "--json").json
    assert anew["chi2"] == pytest.approx(result["chi2"], abs=1e-3)


def test_data_from_memory_are_written_too(tmp_path):
    frame = pd.DataFrame({"T/K": [900.0, 900], "X_BI": [0.5, 0.25], "HM_MIX/J/mol": [2000.0, 1500]})
    keys = {"reference": "invented", "origin": "unstated", "components": ["GA", "BI"]}
    keys |= {"phases": ["LIQUID"], "output": "HM_MIX", "sigma": {"HM_MIX": 50}}
    iiiv.new_assessment(keys | {"columns": list(frame), "values": frame}, tmp_path)
    again = iiiv.fit(tmp_path / "fitted.tdb", recipe=tmp_path / "recipe.yaml")
    assert again.parameters[0].value == pytest.approx(8000)


def test_a_solid_is_a_solution_only_where_the_data_show_it(write):
    data = [write("h.yaml", heat(5000, components="PB, SN"))]
    data.append(write("s.yaml", heat(4000, components="PB, SN", phase="FCC_A1")))
    result = iiiv.new_assessment(data)
    assert "FCC_A1 is a solution of both elements." in result.assumptions
    assert "BCT_A5 is pure Sn, since no data show Pb in it." in result.assumptions


def test_magnetism_is_said_to_be_lacking_or_comes_from_the_users_file(write):
    data = write("h.yaml", heat(-4000, components="CR, TI", phase="BCC_A2"))
    with pytest.warns(iiiv.IiivWarning) as said:
        iiiv.new_assessment(data)
    assert any("Cr is magnetic" in str(warning.message) for warning in said)
    assert any("how LIQUID mixes" in str(warning.message) for warning in said)
    source = PYCALPHAD_DATABASES / "crtiv_ghosh.tdb"
    with pytest.warns(iiiv.IiivWarning, match="ideal"):
        result = iiiv.new_assessment(data, unaries=source)
    energies = [
        pycalphad.calculate(
            pycalphad.Database(text), ["CR", "VA"], "BCC_A2", T=[300, 1000], P=1e5, N=1
        )
        .GM.min("points")
        .values
        for text in (result.text, str(source))
    ]
    assert energies[0] == pytest.approx(energies[1], abs=1e-6)


def test_pressures_bring_the_gas(write, gaas_liquidus):
    points = iiiv.liquidus("ga-as", [1000, 1100, 1200, 1300], branch="Ga")
    rows = [(p.T, p.pressures["As2"]) for p in points]
    data = [write("p.yaml", dataset("P_AS2", "LIQUID, GaAs", "T/K, P_AS2/Pa", "P_AS2: 5%", rows))]
    data.append(write("z.yaml", dataset("ZPF", "LIQUID, GaAs", "T/K, X_AS", "T: 2", gaas_liquidus)))
    result = iiiv.new_assessment(data)
    (point,) = iiiv.liquidus(result, 1150, branch="Ga")
    (true,) = iiiv.liquidus("ga-as", 1150, branch="Ga")
    assert point.pressures["As2"] == pytest.approx(true.pressures["As2"], rel=0.1)


def test_phase_models_give_sublattices(write):
    laves = {"sublattice_model": [["CU", "MG"], ["CU", "MG"]], "sublattice_site_ratios": [2, 1]}
    models = write("p.json", json.dumps({"components": ["CU", "MG"], "phases": {"LAVES": laves}}))
    rows, columns = [[300, 1 / 3, -12000]], "T/K, X_MG, HM_FORM/J/mol"
    data = write("h.yaml", dataset("HM_FORM", "LAVES", columns, "HM_FORM: 100", rows, "CU, MG"))
    with pytest.warns(iiiv.IiivWarning) as said:
        result = iiiv.new_assessment(data, phases=models)
    assert terms(result) == pytest.approx({"G(LAVES,CU:MG;0)[1]": -36000}, abs=5)
    assert any("Its melting point" in str(warning.message) for warning in said)


CP = dataset("CPM", "InBi", "T/K, CPM/J/mol/K", "CPM: 1", [[300, 27]], "IN, BI", per="atom")


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([heat(1, components="GA, XX")], "Unknown element 'XX'"),
        ([heat(1, phase="SIGMA")], "SIGMA is neither a structure nor a formula"),
        ([heat(1, phase="Bi")], "Solid Bi is called RHOMBOHEDRAL_A7"),
        ([heat(1), heat(1, components="GA, SN")], "3 elements (BI, GA, SN)"),
        ([CP], "cannot determine INBI"),
    ],
)
def test_what_cannot_be_assessed_is_refused_with_the_cause(cli, write, tmp_path, texts, cause):
    result = cli("new", *(write(f"{i}.yaml", text) for i, text in enumerate(texts)))
    assert (result.status, cause in result.err, (tmp_path / "new").exists()) == (2, True, False)


def test_check_needs_no_database_and_an_unknown_system_points_to_new(cli, write):
    assert cli("check", write("h.yaml", heat(8000))).status == 0
    assert [p.code for p in iiiv.check(write("h.yaml", heat(1, phase="SIGMA")))] == [
        "unknown-phase"
    ]
    assert "iiiv new" in cli("invariants", "ga-bi").err


def test_the_sgte_functions_are_those_that_espei_installs():
    from espei.refdata import SGTE91Stable

    database = pycalphad.Database(sgte_text("BI").split("PARAMETER")[0])
    for T in (300, 600, 900, 2000):
        ours, theirs = (
            G.subs({pycalphad.variables.T: T})
            for G in (database.symbols["GHSERBI"], SGTE91Stable["BI"])
        )
        assert float(ours) == pytest.approx(float(theirs), abs=1e-4)
