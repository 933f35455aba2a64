"""New assessments. Expected values come from the model that the points were drawn from."""

import json
import shutil

import numpy as np
import pandas as pd
import pycalphad
import pytest
from support import PYCALPHAD_DATABASES, dataset, peer

import iiiv
from iiiv.assess.new.doubt import birge_ratio
from iiiv.assess.new.phases import model_for, system_of
from iiiv.files.datasets.reader import read_datasets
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


def test_terms_that_the_data_rule_out_are_pruned_and_those_they_cannot_test_are_marked(write):
    regular = iiiv.new_assessment(write("h.yaml", heat(8000)))
    enthalpy, entropy = regular.parameters[:2]
    assert (enthalpy.value, enthalpy.from_prior) == (pytest.approx(8000, abs=120), False)
    # No enthalpy bears on b, so it is the prior: S = H/6500 K ± 3.7, with S = -b/4 and H = a/4.
    # Its error also has the doubt about that 1/T, of 1/3500 K, and a little of a heat capacity.
    assert entropy.value == pytest.approx(-enthalpy.value / 6500, 1e-3)
    assert entropy.sigma == pytest.approx(np.hypot(4 * 3.7, 8000 / 3500), rel=0.01)
    assert entropy.from_prior
    assert "L(LIQUID,BI,GA;2)[1]" in [s.term for s in regular.steps if s.action == "remove"]
    assert "L(LIQUID,BI,GA;2)[1]" in [step.term for step in regular.rejected]
    skewed = terms(iiiv.new_assessment(write("h.yaml", heat(8000, -3000))))
    assert skewed["L(LIQUID,BI,GA;1)[1]"] == pytest.approx(-3000, abs=250)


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
    assert again.parameters[0].value == pytest.approx(8000, abs=1)


def test_a_solid_is_a_solution_only_where_the_data_show_it(write):
    data = [write("h.yaml", heat(5000, components="PB, SN"))]
    data.append(write("s.yaml", heat(4000, components="PB, SN", phase="FCC_A1")))
    result = iiiv.new_assessment(data)
    assert "FCC_A1 is a solution of both elements." in result.assumptions
    assert "BCT_A5 is pure Sn, since no data show Pb in it." in result.assumptions


@pytest.mark.usefixtures("quiet")
def test_dysprosium_has_no_enthalpy_in_its_reference_state(write):
    """That is SGTE's definition. Without its magnetism it has 57 J."""
    result = iiiv.new_assessment(write("h.yaml", heat(-4000, components="DY, Y", phase="HCP_A3")))
    at = {"T": 298.15, "P": 1e5, "N": 1, "output": "HM"}
    found = pycalphad.calculate(pycalphad.Database(result.text), ["DY", "VA"], "HCP_A3", **at)
    assert found.HM.min().item() == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("unaries", [None, PYCALPHAD_DATABASES / "crtiv_ghosh.tdb"])
def test_the_elements_have_their_magnetism(write, unaries):
    data = write("h.yaml", heat(-4000, components="CR, TI", phase="BCC_A2"))
    source = unaries or PYCALPHAD_DATABASES / "CrFeNb_Jacob2016.tdb"  # it has SGTE's moment of Cr
    with pytest.warns(iiiv.IiivWarning, match="hardly determine how LIQUID mixes"):
        result = iiiv.new_assessment(data, unaries=unaries)
    energies = [
        pycalphad.calculate(
            pycalphad.Database(text), ["CR", "VA"], "BCC_A2", T=[300, 1000], P=1e5, N=1
        )
        .GM.min("points")
        .values
        for text in (result.text, str(source))
    ]
    assert energies[0] == pytest.approx(energies[1], abs=1e-6 if unaries else 0.01)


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
    assert terms(result)["G(LAVES,CU:MG;0)[1]"] == pytest.approx(-36000, abs=300)  # its one sigma
    assert "G(LAVES,CU:MG;0)[T]" in [p.name for p in result.parameters if p.from_prior]
    assert any("hardly determine how LIQUID" in str(warning.message) for warning in said)


CP = dataset("CPM", "InBi", "T/K, CPM/J/mol/K", "CPM: 1", [[300, 27]], "IN, BI", per="atom")


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([heat(1, components="GA, XX")], "Unknown element 'XX'"),
        ([heat(1, phase="SIGMA")], "SIGMA is neither a structure nor a formula"),
        ([heat(1, phase="Bi")], "Solid Bi is called RHOMBOHEDRAL_A7"),
        ([heat(1), heat(1, components="GA, SN")], "No dataset has all three elements"),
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


@pytest.mark.parametrize(
    ("element", "transitions"),  # as Dinsdale (1991) gives them, in K
    [("FE", [1184.8, 1667.5, 1811]), ("CO", [695, 1768]), ("ZR", [1139.5, 2128]), ("EU", [1095])],
)
def test_the_elements_change_phase_where_sgte_says(element, transitions):
    found = iiiv.phase_diagram(system_of(_model_of(element, "W")), T_range=(400, 2200)).transitions
    assert [point.T for point in found] == pytest.approx(transitions, abs=0.6)


def _model_of(*elements):
    keys = {"reference": "x", "origin": "unstated", "components": elements, "output": "LIQUIDUS"}
    keys |= {"columns": ["T/K", f"X_{elements[1]}"], "sigma": {"T": 1}, "values": [[3000, 0.5]]}
    return model_for(read_datasets(keys))


def test_a_solubility_for_which_sgte_has_no_function_makes_a_solution(write, quiet):
    rows = [[850, 0.004], [800, 0.007]]
    text = dataset("ZPF", "RHOMBOHEDRAL_A7, LIQUID", "T/K, X_ZN(PHASE1)", "T: 5", rows, "SB, ZN")
    result = iiiv.new_assessment(write("z.yaml", text))
    assert any("no function for ZN in RHOMBOHEDRAL_A7" in said for said in result.assumptions)
    assert iiiv.tie_lines(result, 800)[0].phases[0].x == pytest.approx(0.007, rel=0.2)


def test_equivalent_end_members_move_together(write, quiet):
    b2 = {"sublattice_model": [["AL", "NI"]] * 2, "sublattice_site_ratios": [0.5, 0.5]}
    phases = {"B2": b2 | {"equivalent_sublattices": [[0, 1]]}}
    models = write("p.json", json.dumps({"components": ["AL", "NI"], "phases": phases}))
    rows, columns = [[300, 0.5, -60000]], "T/K, X_NI, HM_FORM/J/mol"
    data = write("h.yaml", dataset("HM_FORM", "B2", columns, "HM_FORM: 100", rows, "AL, NI"))
    database = pycalphad.Database(iiiv.new_assessment(data, phases=models).text)
    y = np.array([[0.9, 0.1, 0.2, 0.8], [0.2, 0.8, 0.9, 0.1]])
    G = pycalphad.calculate(database, ["AL", "NI"], "B2", T=900, P=1e5, N=1, points=y).GM.values
    assert G.ravel()[0] == pytest.approx(G.ravel()[1])
    assert G.ravel()[0] < -70000


def test_only_what_is_used_of_a_file_of_elements_must_be_sound(write):
    data = write("h.yaml", heat(-9000, components="AL, MG"))
    result = iiiv.new_assessment(data, unaries=PYCALPHAD_DATABASES / "COST507.tdb")
    assert result.parameters[0].value == pytest.approx(-9000, abs=150)


def test_without_calorimetry_the_enthalpy_is_said_to_be_open_and_its_error_covers_the_truth():
    """The liquidus is that of the shipped Ga-Sb, whose enthalpy of formation is then the truth."""
    points = iiiv.liquidus("ga-sb", np.linspace(870, 975, 8))
    data = {"reference": "ga-sb", "origin": "calculated", "components": ["GA", "SB"]}
    data |= {"phases": ["LIQUID", "GaSb"], "output": "ZPF", "columns": ["T/K", "X_SB"]}
    data |= {
        "sigma": {"T": 1},
        "values": [[p.T, p.x] for p in points if p.solid == "ZINCBLENDE_B3"],
    }
    result = iiiv.new_assessment(data)
    (formed,) = iiiv.properties("ga-sb/ansara1994", 298.15)
    found = next(p for p in result.parameters if p.name == "G(GASB,GA:SB;0)[1]")
    assert abs(found.value - formed.dfH) < 2 * found.sigma
    assert "enthalpy of formation of GASB" in result.verdict.estimates[-1]
    assert "Calorimetry" in result.verdict.estimates[-1]


def test_an_entropy_that_nobody_measured_has_the_whole_doubt_of_its_priors(write):
    """Closed form: the prior S = H/9700 K ± 4.2 holds at 1000 K, and the error is for 298.15 K.

    So it also has the offset that a system's compounds share, the doubt about that 1/T, and what a
    heat capacity of 0 ± 4 J/(mol K) does in between.
    """
    H, row = -20000, [[298.15, -20000]]
    formed = dataset(
        "HM_FORM", "GaSb", "T/K, HM_FORM/J/mol", "HM_FORM: 1", row, "GA, SB", per="atom"
    )
    data = [write("formed.yaml", formed), write("h.yaml", heat(-40000, components="GA, SB"))]
    found = next(p for p in iiiv.new_assessment(data).parameters if p.name == "G(GASB,GA:SB;0)[T]")
    of_heat_capacity = 4 * (np.log(1000 / 298.15) - (1000 - 298.15) / 9700)
    per_atom = np.linalg.norm([4.2, 3.9, H / 3500, of_heat_capacity])
    assert found.sigma == pytest.approx(2 * per_atom, rel=0.01)


def test_the_priors_widen_only_where_chance_cannot_explain_chi2():
    """With 50 degrees of freedom, chi2 has the standard deviation 10."""
    assert [birge_ratio(chi2, 50) for chi2 in (20, 69, 200)] == [1, 1, 2]


def test_a_laves_phase_goes_through_both_edges_of_its_range(quiet, write):
    """The two tie lines are those of the published Cr-Ti at 1000 K."""
    ties = iiiv.tie_lines(PYCALPHAD_DATABASES / "crtiv_ghosh.tdb", 1000, elements="CR,TI")[:2]
    data = [
        {"reference": "drawn", "origin": "calculated", "components": ["CR", "TI"], "output": "ZPF"}
        | {
            "phases": [phase.name for phase in tie.phases],
            "values": [[1000, *(p.x for p in tie.phases)]],
        }
        | {"columns": ["T/K", "X_TI(PHASE1)", "X_TI(PHASE2)"]}
        | {"sigma": {"T": 2, "X_TI(PHASE1)": 0.003, "X_TI(PHASE2)": 0.003}}
        for tie in ties
    ]
    laves = {"sublattice_model": [["CR", "TI"]] * 2, "sublattice_site_ratios": [2, 1]}
    phases = write(
        "p.json", json.dumps({"components": ["CR", "TI"], "phases": {"LAVES_C15": laves}})
    )
    found = iiiv.tie_lines(iiiv.new_assessment(data, phases=phases), 1000)[:2]
    edges = [[phase.x for tie in own for phase in tie.phases] for own in (found, ties)]
    assert edges[0] == pytest.approx(edges[1], abs=0.006)
