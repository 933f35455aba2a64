import numpy as np
import pytest
from scipy.integrate import quad
from support import R, dataset

import iiiv
from iiiv.thermo.substances.heat_capacity import all_fits
from iiiv.thermo.substances.low_temperature import heat_capacity


def test_table_2_covers_sixteen_compounds():
    assert len({fit.compound for fit in all_fits() if "Table 2" in fit.reference}) == 16


def test_the_lines_predict_alp_and_tln_as_the_paper_does(cli):
    """Rows III and IX of Table 2 at 298.15 K, within the paper's 0.3 J/(mol K)."""
    predicted = {row["compound"]: row["Cp"] for row in cli("heat-capacity", "--json").json}
    assert predicted == pytest.approx({"AlP": 20.24, "TlN": 20.70}, abs=0.3)


def test_eq_3_agrees_with_the_1994_gaas_given_its_standard_state():
    """They differ only through Cp, by less than 1 J/(mol K)."""
    cold, hot = iiiv.properties("ga-as/ansara1994", [298.15, 800])
    found = iiiv.formation_gibbs_energy("GaAs", [298.15, 800], cold.dfH, cold.S)
    assert found[0] == pytest.approx(cold.dfG, abs=1e-3)
    assert found[1] == pytest.approx(hot.dfG, abs=800 * np.log(800 / 298.15) - 502)


def test_the_models_reach_their_limits():
    for model in ("debye", "einstein"):
        assert heat_capacity(model, 1e5, 600, 0, 0, 2) == pytest.approx(6 * R, rel=1e-4)
    cubic = 12 / 5 * np.pi**4 * R * (5 / 600) ** 3
    assert heat_capacity("debye", 5, 600, 0, 0, 1) == pytest.approx(cubic, rel=1e-6)


def test_an_einstein_solid_comes_back_with_its_closed_form_entropy_and_error(write):
    def Cp(T):
        return 6 * R * (480 / T) ** 2 * np.exp(480 / T) / np.expm1(480 / T) ** 2 + 0.01 * T

    T, x = np.linspace(30, 300, 28), 480 / 298.15
    S = 6 * R * (x / np.expm1(x) - np.log(-np.expm1(-x))) + 0.01 * 298.15
    assert quad(lambda t: Cp(t) / t, 5, 298.15)[0] == pytest.approx(S, abs=0.06)
    scores = []
    for noise in np.random.default_rng(1).normal(0, 0.1, (25, len(T))):
        rows = np.column_stack([T, Cp(T) + noise])
        text = dataset(
            "CPM", "WURTZITE_B4", "T/K, CPM/J/mol/K", "CPM: 0.1", rows, "GA, N", per="formula"
        )
        fit = iiiv.fit_entropy(write("cp.yaml", text), "einstein")
        scores.append((fit.S298 - S) / fit.sigma_S298)
    assert fit.theta == pytest.approx(480, abs=4 * fit.sigma[0])
    assert np.sqrt(np.mean(np.square(scores))) == pytest.approx(1, abs=0.4)


def test_the_entropy_command_fits_both_models_and_draws_them(cli, write, tmp_path):
    T = np.linspace(20, 300, 15)
    rows = np.column_stack([T, heat_capacity("debye", T, 654, 0, -5.524e-5, 2)])
    text = dataset(
        "CPM", "WURTZITE_B4", "T/K, CPM/J/mol/K", "CPM: 0.2", rows, "GA, N", per="formula"
    )
    debye, einstein = cli("entropy", write("cp.yaml", text), "-o", "cp.png", "--json").json
    assert debye["S298"] == pytest.approx(30.4, abs=0.1)  # unland2003, section 3.3
    assert einstein["chi2"] > debye["chi2"]
    assert (tmp_path / "cp.png").exists()


def test_props_shows_every_source_of_gan_and_their_disagreement(cli, tmp_path):
    result = cli("props", "GaN", "--T", 500, "-o", "gan.png")
    for source in ("unland2003", "przhevalskii1998", "vassiliev2013", "leitner2003"):
        assert source in result.out
    assert "The sources differ in ΔfH" in result.out
    assert (tmp_path / "gan.png").exists()
