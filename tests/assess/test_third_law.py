import numpy as np
import pytest
from support import ROOT, dataset

import iiiv

BOTH = "LIQUID, ZINCBLENDE_B3"


def gallium_rich():
    return [point for point in iiiv.liquidus("ga-as", "900:1250:50") if point.x < 0.5]


def test_pressures_of_a_model_give_its_own_enthalpy_of_formation_back(write):
    rows = [(point.T, point.pressures["As2"]) for point in gallium_rich()]
    data = write("d.yaml", dataset("P_AS2", BOTH, "T/K, P_AS2/Pa", "P_AS2: 5%", rows))
    (exact,), (rough,) = (iiiv.third_law(data, correct_activity=c) for c in (True, False))
    expected = iiiv.properties("ga-as/ansara1994")[0].dfH
    assert exact.formation_enthalpy == pytest.approx(expected, abs=0.5)
    assert exact.second_law_298 == pytest.approx(exact.third_law, abs=100)
    assert [point.used for point in rough.points] == [True] * 7 + [False]  # a(Ga) < 0.9


def test_a_total_pressure_is_split_into_dimer_and_tetramer(write):
    points = gallium_rich()
    rows = [(p.T, p.pressures["As2"] + p.pressures["As4"]) for p in points]
    data = write("d.yaml", dataset("P_TOTAL", BOTH, "T/K, P_TOTAL/Pa", "P_TOTAL: 5%", rows))
    with pytest.warns(iiiv.IiivWarning, match="Ga vapour is over 5 %"):
        analyses = iiiv.third_law(data)
    for analysis, name in zip(analyses, ("As2", "As4"), strict=True):
        expected = [point.pressures[name] for point in points]
        assert [point.pressure for point in analysis.points] == pytest.approx(expected, rel=1e-6)


def test_an_emf_is_the_gibbs_energy_of_formation(write):
    states = iiiv.properties("ga-as/ansara1994", np.linspace(650, 850, 5))
    rows = [(state.T, -state.dfG / (3 * 96485.33212)) for state in states]
    keys = {"electrons": 3, "reference_states": "{GA: LIQUID}"}
    text = dataset(
        "EMF_GA", "ZINCBLENDE_B3, RHOMBOHEDRAL_A7", "T/K, EMF_GA/V", "EMF_GA: 0.002", rows, **keys
    )
    (analysis,) = iiiv.third_law(write("d.yaml", text))
    assert analysis.formation_enthalpy == pytest.approx(
        iiiv.properties("ga-as/ansara1994")[0].dfH, abs=0.5
    )


def test_the_command_prints_both_laws_and_the_origin(cli):
    path = ROOT / "assessments/in-as/datasets/tmar1984-table19-pressures.yaml"
    out = cli("third-law", path, "--system", "in-as/tmar1984", "-o", "law.svg").out
    assert all(words in out for words in ("Third law", "Second law", "(calculated)"))
