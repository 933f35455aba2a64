"""Other people's databases, read from where pycalphad installs them.

scripts/cross_check.py tries all of them.
"""

import numpy as np
import pytest
from pycalphad import Database
from support import PYCALPHAD_DATABASES, compound, lowest_above, peer, solution, toy

import iiiv

pytestmark = pytest.mark.usefixtures("quiet")

# The three-phase reactions that pycalphad's BinaryStrategy finds, in K.
CASES = {
    # A monotectoid
    "alzn_mey.tdb": (("AL", "ZN"), (300, 1000), [550.39, 654.01]),
    # A Laves phase
    "cumg.tdb": (("CU", "MG"), (500, 1400), [759.58, 824.48, 992.01]),
    # An ionic liquid
    "cuo.tdb": (("CU", "O"), (1200, 1550), [1339.40, 1353.82, 1497.13]),
    # Associates, polymorphs
    "AlTe-19Shi.tdb": (
        ("AL", "TE"),
        (600, 1300),
        [682.23, 699.65, 735.99, 933.46, 993.15, 1120.36, 1128.70],
    ),
    # Ordering, magnetism
    "alfe.tdb": (("AL", "FE"), (1300, 1550), [1368.18, 1424.44, 1428.16, 1429.95, 1495.50]),
    # Two of three elements
    "crtiv_ghosh.tdb": (("CR", "TI"), (900, 1750), [938.49, 1073.84, 1492.95, 1545.32]),
    # Vacancies
    "WC-22He-3g.tdb": (("C", "W"), (2500, 3200), [2803.10, 2982.66, 3002.47, 3006.20, 3044.30]),
}


@pytest.mark.parametrize("file", CASES)
def test_reactions_and_tie_lines_agree_with_pycalphad(file):
    (elements, span, expected), path = CASES[file], PYCALPHAD_DATABASES / file
    found = iiiv.invariants(path, elements=elements, T_range=span)
    reactions = sorted({round(i.T, 2) for i in found if len(i.phases) == 3})
    assert reactions == pytest.approx(expected, abs=0.02)
    database = Database(path)
    tie = max(
        iiiv.tie_lines(path, expected[0] + 5, elements=elements),
        key=lambda tie: tie.phases[1].x - tie.phases[0].x,
    )
    assert lowest_above(database, elements, tie) > -0.01
    x = [phase.x for phase in tie.phases]
    assert [x for x, _ in peer(database, elements, tie.T, sum(x) / 2)[0]] == pytest.approx(
        x, abs=1e-4
    )


def test_a_laves_phase_has_its_congruent_point_where_pycalphad_melts_it():
    path = PYCALPHAD_DATABASES / "cumg.tdb"
    point = max(iiiv.invariants(path), key=lambda point: point.T)
    assert point.type == "congruent"
    for shift, name in ((-0.05, "CU2MG"), (0.05, "LIQUID")):
        found, _ = peer(Database(path), ("CU", "MG"), point.T + shift, point.phases[0].x)
        assert [n for _, n in found] == [name]


def test_every_command_takes_a_users_file(cli):
    path = PYCALPHAD_DATABASES / "cumg.tdb"
    assert [p["solid"] for p in cli("liquidus", path, "--T", 1000, "--json").json][-1] == "CU2MG"
    assert cli("diagram", path, "-o", "cumg.svg", "--T-range", "700:1400").status == 0
    (row,) = cli("props", path, "--phase", "CUMG2", "--T", 500, "--json").json
    _, mu = peer(Database(path), ("CU", "MG"), 500, 0.7)
    assert row["G"] == pytest.approx(mu[0] + 2 * mu[1], abs=0.01)


def test_properties_of_a_sublattice_phase_agree_with_pycalphad():
    from pycalphad import equilibrium
    from pycalphad import variables as v

    path = PYCALPHAD_DATABASES / "cumg.tdb"
    (row,) = iiiv.properties(path, 900, phase="CU2MG", x=0.34)
    conditions = {v.T: 900, v.X("MG"): 0.34, v.P: 1e5, v.N: 1}
    found = equilibrium(Database(path), ["CU", "MG", "VA"], ["CU2MG"], conditions, output="HM")
    assert pytest.approx((found.GM.item(), found.HM.item()), abs=0.1) == (row.G, row.H)


def test_heat_capacity_at_a_range_boundary_agrees_with_pycalphad():
    """The functions of tellurium change at 1150 K."""
    from pycalphad import equilibrium
    from pycalphad import variables as v

    path = PYCALPHAD_DATABASES / "AlTe-19Shi.tdb"
    conditions = {v.T: [1149, 1151], v.X("TE"): 0.5, v.P: 1e5, v.N: 1}
    H = equilibrium(Database(path), ["AL", "TE", "VA"], ["LIQUID"], conditions, output="HM").HM
    (row,) = iiiv.properties(path, 1150, phase="LIQUID", x=0.5)
    assert row.Cp == pytest.approx(np.ptp(H.values) / 2, rel=0.01)


def test_a_larger_file_needs_its_elements_chosen(cli):
    result = cli("invariants", PYCALPHAD_DATABASES / "alcocrni.tdb")
    assert result.status == 2
    assert "--elements" in result.err


def test_a_rejected_phase_stays_out_until_it_is_restored(write):
    phases = solution("LIQUID", 0, 0) + compound("AB", "-30000+10*T", A=1, B=1)
    path = write("a.tdb", toy(phases, "DEFAULT_COMMAND REJECT_PHASE AB !\n"))
    assert iiiv.liquidus(path, 800) == []
    assert len(iiiv.liquidus(path, 800, restore="AB")) == 2


def test_a_function_inside_another_is_extrapolated_and_not_zero(write):
    inner = "FUNCTION INNER 300 -1000; 500 Y -1000; 900 N !\n"
    phases = compound("SOLID_A", "0", A=1) + compound("SOLID_B", "0", B=1)
    path = write("a.tdb", toy(inner, phases, compound("AB", "+INNER; 700 Y +INNER", A=1, B=1)))
    assert pytest.approx(-1000) == iiiv.properties(path, 1000)[0].G


def test_an_energy_without_a_minimum_is_named(cli):
    result = cli("invariants", PYCALPHAD_DATABASES / "alcocrni.tdb", "--elements", "AL,CO")
    assert result.status == 0
    assert "BCC_B2 falls without limit" in result.err


def test_a_crystal_that_could_empty_melts_as_the_filled_one_does(write):
    """Its vacancies cost so much that it melts where -70000 + 45 T = 2 R T ln(1/2)."""
    salt = "PHASE SALT % 2 1 1 !\nCONSTITUENT SALT :A,VA:B,VA: !\n"
    for sites, G in (("A:B", "-70000+45*T"), ("A:VA", 150000), ("VA:B", 150000)):
        salt += f"PARAMETER G(SALT,{sites};0) 1 {G}; 6000 N !\n"
    with pytest.warns(iiiv.IiivWarning, match="SALT falls without limit"):
        (melting,) = iiiv.invariants(write("salt.tdb", toy(solution("LIQUID", 0, 0), salt)))
    assert pytest.approx(70000 / (45 + 2 * 8.3145 * np.log(2)), abs=0.01) == melting.T
