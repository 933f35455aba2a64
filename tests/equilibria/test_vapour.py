import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pycalphad import calculate, equilibrium
from pycalphad import variables as v
from support import R, peer, solution, toy

import iiiv

GAS = """\
SPECIES B2 B2 !
PHASE GAS:G % 1 1 !
CONSTITUENT GAS:G :A,B2: !
PARAMETER G(GAS,A;0) 1 {G_A}+R*T*LN(1E-05*P); 6000 N !
PARAMETER G(GAS,B2;0) 1 {G_B2}+R*T*LN(1E-05*P); 6000 N !
PHASE AB % 2 1 1 !
CONSTITUENT AB :A:B: !
PARAMETER G(AB,A:B;0) 1 -80000; 6000 N !
"""


@pytest.mark.parametrize("G_B2", [400000, -40000])
def test_partial_pressures_follow_the_closed_form_from_1e_minus_30_to_100_bar(write, G_B2):
    path = write("a.tdb", toy(solution("LIQUID", 0, 0), GAS.format(G_A=2e5, G_B2=G_B2)))
    points = iiiv.liquidus(path, 1000)
    assert len(points) == 2
    for point in points:
        assert point.activities == pytest.approx({"A": point.one_minus_x, "B": point.x}, rel=1e-7)
        expected = {
            "A": 1e5 * point.one_minus_x * np.exp(-2e5 / (R * 1000)),
            "B2": 1e5 * point.x**2 * np.exp(-G_B2 / (R * 1000)),
        }
        assert point.pressures == pytest.approx(expected, rel=1e-6, abs=0)


def test_the_vapour_is_the_gas_that_pycalphad_finds_at_that_pressure():
    database, point = iiiv.load("ga-as"), iiiv.liquidus("ga-as", 1400)[1]
    conditions = {v.T: 1400, v.X("AS"): 0.95, v.P: point.total_pressure * 0.9999, v.N: 1}
    found = equilibrium(database, ["GA", "AS", "VA"], list(database.phases), conditions).squeeze()
    names = sorted(s.name for s in database.phases["GAS"].constituents[0])
    y = dict(zip(names, found.Y.values[list(found.Phase.values).index("GAS")], strict=True))
    for name in ("As2", "As3", "As4"):
        assert point.pressures[name] / point.total_pressure == pytest.approx(
            y[name.upper()], rel=1e-3
        )


def test_a_dilute_liquid_has_the_potentials_of_pycalphad():
    (tie, _), database = iiiv.tie_lines("ga-p", 600), iiiv.load("ga-p")
    assert peer(database, ("GA", "P"), 600, 0.25)[1] == pytest.approx(tie.mu, abs=0.05)


def test_at_the_evaporation_limit_both_elements_leave_at_one_rate():
    (limit,) = iiiv.congruent_evaporation("ga-as")
    p = iiiv.liquidus("ga-as", limit.T)[0].pressures
    atoms = {"Ga": (1, 0), "Ga2": (2, 0), "GaAs": (1, 1), "As": (0, 1), "As2": (0, 2)}
    atoms |= {"As3": (0, 3), "As4": (0, 4)}
    flux = sum(np.array(n) * p[s] / np.sqrt(np.dot(n, [69.723, 74.922])) for s, n in atoms.items())
    assert flux[0] == pytest.approx(flux[1], rel=1e-4)


@pytest.mark.parametrize("T", [1000, 1500, 2000])
def test_eq_6_agrees_with_coolprop_at_10_kbar(T):
    from CoolProp import PT_INPUTS, AbstractState

    nitrogen = AbstractState("HEOS", "Nitrogen")
    nitrogen.update(PT_INPUTS, 1e9, T)
    assert iiiv.nitrogen_fugacity(T, 1e9) == pytest.approx(nitrogen.fugacity(0), rel=0.007)


def test_tsonopoulos_agrees_with_coolprop_at_low_pressure(quiet):
    """There ln(f/P) = Z - 1."""
    ratio = iiiv.nitrogen_fugacity(250, 5e5, tsonopoulos=True) / 5e5
    assert np.log(ratio) == pytest.approx(PropsSI("Z", "T", 250, "P", 5e5, "N2") - 1, rel=0.1)


def test_the_inverse_of_eq_6_holds_on_both_sides_of_30_kbar(quiet):
    T, P = np.meshgrid([300, 1200, 2700], [1e-20, 1e5, 1e9, 2.99e9, 3.01e9, 1e10])
    assert iiiv.nitrogen_pressure(T, iiiv.nitrogen_fugacity(T, P)) == pytest.approx(P, rel=1e-10)


def test_nitride_pressures_are_real_ones_going_in_and_coming_out():
    point = iiiv.invariants("ga-n", pressure="10kbar")[-1]
    liquid = iiiv.liquidus("ga-n", point.T)[0]
    assert liquid.total_pressure == pytest.approx(1e9, rel=1e-6)
    assert liquid.total_fugacity == pytest.approx(point.fugacity, rel=1e-6)
    assert point.fugacity == pytest.approx(iiiv.nitrogen_fugacity(point.T, 1e9))


def test_properties_agree_with_pycalphad_on_either_basis():
    per_formula, per_atom = (
        iiiv.properties("ga-as/ansara1994", 900, basis=basis)[0] for basis in ("formula", "atom")
    )
    for key, output in {"Cp": "CPM", "H": "HM", "S": "SM", "G": "GM"}.items():
        found = calculate(
            iiiv.load("ga-as"), ["GA", "AS"], "ZINCBLENDE_B3", T=900, P=1e5, N=1, output=output
        )
        assert getattr(per_atom, key) == pytest.approx(found[output].values.item())
        assert getattr(per_formula, key) == pytest.approx(2 * getattr(per_atom, key))
    assert (per_formula.basis, per_atom.basis) == ("per mole of formula units", "per mole of atoms")


def test_red_phosphorus_shifts_the_enthalpy_of_formation_by_that_of_sgte():
    white, red = (iiiv.properties("ga-p/ansara1994", phosphorus=p)[0] for p in ("white", "red"))
    assert red.dfH - white.dfH == pytest.approx(17460, abs=1)
    assert "white P" in white.reference
    assert "red P" in red.reference


def test_mixing_of_a_regular_solution_follows_the_closed_form(write):
    (row,) = iiiv.mixing(write("a.tdb", toy(solution("LIQUID", 5, 9, "8000-2*T"))), 1000, 0.25)
    assert (row.H_mix, row.G_excess) == pytest.approx((8000 * 3 / 16, 6000 * 3 / 16))
    assert row.activities["B"] == pytest.approx(0.25 * np.exp(6000 * 0.75**2 / (R * 1000)))


def test_leaving_the_range_gives_one_warning_that_names_it():
    with pytest.warns(iiiv.IiivWarning, match=r"stated for 298.15 to \d+ K") as caught:
        iiiv.properties("ga-as/ansara1994", [100, 200, 500])
    assert len(caught) == 1
