"""Isothermal sections, against a closed form and against plain pycalphad."""

import numpy as np
import pycalphad
import pytest
from pycalphad import variables as v
from scipy.optimize import brentq
from support import PYCALPHAD_DATABASES, ROOT

import iiiv
from iiiv.equilibria.scope import rivals_of
from iiiv.equilibria.ternary.clearance import Clearance
from iiiv.equilibria.ternary.hull import areas
from iiiv.equilibria.ternary.sections import isothermal_section
from iiiv.equilibria.ternary.surfaces import Surfaces
from iiiv.equilibria.ternary.tiling import Tiling
from iiiv.thermo.systems.opening import open_system

GAP = ROOT / "tests" / "stored" / "format-2" / "model.tdb"  # a liquid, with L(B,C) = 2000 R


def field_at(section, x):
    inside = [(x @ np.linalg.inv(section.x[facet]) >= 0).all() for facet in section.facets]
    return section.fields[inside.index(True)]


def test_a_gap_ends_where_that_of_a_regular_solution_does():
    section = isothermal_section(open_system(GAP, "C,A,B", binary=False), 800, step=0.05)
    assert (set(section.fields), section.doubts) == ({("LIQUID",), ("LIQUID", "LIQUID")}, [])
    assert areas(section.x[section.facets]).sum() == pytest.approx(1, abs=1e-3)
    edge = brentq(lambda x: np.log(x / (1 - x)) + 2.5 * (1 - 2 * x), 0.01, 0.4)
    ends = [state.x for own in section.equilibria if len(own) == 2 for state in own]
    assert min(x[0] for x in ends if x[1] < 1e-3) == pytest.approx(edge, abs=1e-3)


@pytest.mark.parametrize(("name", "T"), [("crtiv_ghosh", 923), ("Al-Cu-Y", 1000)])
def test_the_fields_of_a_real_ternary_are_pycalphads(quiet, name, T):
    system = open_system(PYCALPHAD_DATABASES / f"{name}.tdb", binary=False)
    section = isothermal_section(system, T, step=0.05)
    assert section.doubts == []
    phases = [phase.name for phase in system.phases()]
    for x in np.random.default_rng(1).dirichlet([2, 2, 2], 8):
        conditions = {v.T: T, v.P: 1e5, v.N: 1}
        conditions |= dict(zip(map(v.X, system.elements[1:]), x[1:], strict=True))
        field = field_at(section, x)
        plain = pycalphad.equilibrium(system.database, system.components, phases, conditions)
        if field != tuple(sorted(filter(None, plain.Phase.values.ravel()))):
            # pycalphad can miss a phase that is barely stable, but must then be no lower.
            ours = pycalphad.equilibrium(system.database, system.components, {*field}, conditions)
            assert {*filter(None, ours.Phase.values.ravel())} == {*field}
            assert ours.GM.item() < plain.GM.item() + 1e-3


def test_a_ternary_point_is_measured_against_its_section(quiet, write):
    """A only dilutes the regular solution of B and C, so its binodal surface has a closed form."""
    lines = GAP.read_text("utf-8").split("\n")
    model = write("m.tdb", "\n".join(line for line in lines if "(LIQUID,A,B" not in line))
    a, y = np.meshgrid(np.linspace(0, 0.2, 401), np.linspace(0.05, 0.45, 801))  # y = C/(B + C)
    T = 2000 * (1 - a) * (1 - 2 * y) / np.log((1 - y) / y)
    surface = np.stack([a, (1 - a) * (1 - y), (1 - a) * y], axis=-1)
    keys = {"reference": "closed form", "origin": "calculated", "components": ["A", "B", "C"]}
    keys |= {"phases": ["LIQUID", "LIQUID"], "output": "ZPF", "sigma": {"T": 1}}
    keys |= {"columns": ["T/K", "X_A(PHASE1)", "X_C(PHASE1)"]}
    for x in np.array([[0.05, 0.78, 0.17], [0.05, 0.84, 0.11]]):
        apart = np.linalg.norm(surface - x, axis=-1) / np.sqrt(2)
        expected = np.hypot((T - 800) / 10, apart / 0.01).min()
        after = iiiv.compare(model, data=[keys | {"values": [[800, x[0], x[2]]]}]).verdict.after
        assert (after.points, after.estimated) == (1, 0)
        assert after.median == pytest.approx(expected, abs=0.2)


def test_a_section_takes_real_nitrogen_unless_the_gas_is_made_ideal(quiet):
    """By the binary, GaN decomposes under 10 kbar at 1757 K, or at 1595 K if the gas is ideal."""
    options = {"kind": "isothermal", "elements": "AL,GA,N", "T": 1700, "pressure": "10kbar"}
    for ideal_gas in (False, True):
        figure = iiiv.diagram(ROOT / "tdb" / "iii-n.tdb", ideal_gas=ideal_gas, **options)
        has_triangle = any(text.get_text().count("+") == 2 for text in figure.axes[0].texts)
        assert has_triangle == ideal_gas


def test_of_two_phases_with_the_same_energy_one_wins(write):
    """The ordered phase has no ordering energy, so it is the same ideal solution."""
    text = "".join(f"ELEMENT {e} X 1 0 0 !\n" for e in "ABC") + "TYPE_DEFINITION % SEQ * !\n"
    text += "PHASE ORD % 2 .5 .5 !\nCONST ORD :A,B,C:A,B,C: !\n"
    text += "PHASE PLAIN % 1 1 !\nCONST PLAIN :A,B,C: !\n"
    text += "".join(f"PARAMETER G(ORD,{a}:{b};0) 1 0; 6000 N !\n" for a in "ABC" for b in "ABC")
    text += "".join(f"PARAMETER G(PLAIN,{a};0) 1 0; 6000 N !\n" for a in "ABC")
    section = isothermal_section(open_system(write("m.tdb", text), binary=False), 800, step=0.05)
    assert (set(section.fields), section.doubts) == ({("PLAIN",)}, [])
    assert {len(own) for own in section.equilibria} == {1}


def test_the_gap_of_an_ionic_liquid_has_nothing_of_pycalphads_below_it(quiet):
    system = open_system(PYCALPHAD_DATABASES / "KLiNdCl.tdb", "CL,LI,ND", binary=False)
    section = isothermal_section(system, 1800, step=0.05)
    ties = [own for own in section.equilibria if len(own) == 2]
    assert 20 < len(ties) < 500
    for first, second in ties[:: len(ties) // 4]:
        x = (first.x + second.x) / 2
        conditions = {v.T: 1800, v.P: 1e5, v.N: 1, v.X("LI"): x[1], v.X("ND"): x[2]}
        plain = pycalphad.equilibrium(system.database, system.components, first.phase, conditions)
        assert plain.GM.item() == pytest.approx((first.G + second.G) / 2, abs=0.05)


def test_the_planes_that_need_no_search_are_those_that_a_search_clears(quiet):
    system = open_system(PYCALPHAD_DATABASES / "crtiv_ghosh.tdb", binary=False)
    surfaces = Surfaces(rivals_of(system, None), 923)
    planes = np.random.default_rng(0).normal([-5, -5.5, -5.3], 0.7, (400, 3))
    for k in range(len(surfaces.phases)):
        clearance, heights = Clearance(surfaces, k), surfaces.lowest(k, planes).heights(planes)
        least = np.sort(heights)[39:41].mean()
        assert len(clearance.states_below(planes, least)) == 40
        assert (clearance.lower_bound(planes) < heights + 1e-8).all()


def test_a_section_is_the_same_if_each_side_is_tested_afresh_for_a_gap(monkeypatch):
    system = open_system(GAP, binary=False)
    quick = isothermal_section(system, 800, step=0.05)
    monkeypatch.setattr("iiiv.equilibria.ternary.search.Tiling", lambda *a: Tiling(*a[:3], {}))
    plain = isothermal_section(system, 800, step=0.05)
    assert ("LIQUID", "LIQUID") in plain.fields
    assert quick.fields == plain.fields
    assert (quick.x == plain.x).all()
