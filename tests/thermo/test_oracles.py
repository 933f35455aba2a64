"""Each solver by itself, against dense grids of pycalphad's energies or against identities."""

import numpy as np
import oracles
import pytest
from support import PYCALPHAD_DATABASES, R, solution, toy

import iiiv
from iiiv.equilibria.gas.feeds import atoms_of
from iiiv.thermo.systems.opening import open_system


@pytest.mark.parametrize("seed", [*range(24), 331, 447, 915])  # the last have a hidden minimum
def test_the_solvers_hold_on_a_random_binary(seed):
    assert oracles.outcome(seed, mapped=False)[1] == "holds"


def test_the_oracle_notices_a_solver_that_stops_short(monkeypatch):
    monkeypatch.setattr("iiiv.thermo.sites.descent.MOST_ITERATIONS", 1)
    monkeypatch.setattr("iiiv.thermo.sites.descent.ACCEPTED_GAIN", np.inf)
    assert oracles.outcome(2, mapped=False)[1] != "holds"


def test_a_lowest_state_does_not_depend_on_what_was_asked_before():
    phase = open_system(PYCALPHAD_DATABASES / "AuCu-98Sun-LB.tdb").phase("FCC_4SL")
    T, mu = np.full(5, 550.0), np.column_stack([np.zeros(5), np.linspace(-1e4, 2e4, 5)])
    first = phase.lowest(T, 1e5, mu, np.zeros(0))
    phase.lowest(T + 200, 1e5, mu[::-1], np.zeros(0))
    assert (phase.lowest(T, 1e5, mu, np.zeros(0)).height == first.height).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_reactor_conserves_its_atoms_and_obeys_the_law_of_mass_action(quiet, seed):
    random = np.random.default_rng(seed)
    feed = dict(
        zip(["TMG", "TMI", "AsH3", "PH3", "HCl"], 10 ** random.uniform(-6, -2, 5), strict=True)
    )
    states = iiiv.equilibrate(feed | {"H2": 1}, np.sort(random.uniform(700, 1200, 6)))
    assert len(states) == 6
    for s in states:
        out = {name: y * s.gas_moles for name, y in s.gas.items()} | s.condensed
        for e in ("GA", "IN", "AS", "P", "CL"):
            fed, found = (sum(atoms_of(n).get(e, 0) * a for n, a in d.items()) for d in (feed, out))
            assert found == pytest.approx(fed, rel=1e-8)
        K = iiiv.reaction("As4 = 2 As2", s.T)[0].K
        assert s.gas["As2"] ** 2 / s.gas["As4"] == pytest.approx(K, rel=1e-6)


def test_order_sets_in_on_the_line_of_bragg_and_williams(write):
    """With G(A:B) = 2w and L = 4w, that line is T = -8 w x (1 - x) / R."""
    w = -1000
    ordered = "TYPE_DEFINITION O GES A_P_D B2 DIS_PART BCC !\nPHASE B2 %O 2 .5 .5 !\n"
    ordered += "CONST B2 :A,B:A,B: !\n"
    ordered += "".join(f"PARAMETER G(B2,{m};0) 1 {2 * w}; 6000 N !\n" for m in ("A:B", "B:A"))
    path = write("b2.tdb", toy(solution("BCC", 0, 0, 4 * w), ordered))
    (axes, *_) = iiiv.plot(iiiv.phase_diagram(path, T_range=(150, 300), step=5)).axes
    lines = [line.get_xydata() for line in axes.lines if line.is_dashed()]
    assert len(lines) == 2
    x, T = np.vstack(lines).T
    assert -8 * w * x * (1 - x) / R == pytest.approx(T, rel=0.02)


def test_a_narrowing_field_of_order_is_followed_and_never_called_critical(write):
    random = np.random.default_rng(4)
    path = write("b2.tdb", oracles.random_model("two sublattices", random))
    widths = [tie.phases[1].x - tie.phases[0].x for tie in iiiv.tie_lines(path, "1160:1200:4")]
    assert len(widths) == 11
    assert (np.diff(widths) < 0).all()


def test_sites_are_found_as_quickly_beside_either_pure_element(write, monkeypatch):
    """The model is symmetric, so G at x and at 1 - x are the same."""
    ordered = "PHASE B2 % 2 .75 .25 !\nCONST B2 :A,B:A,B: !\n"
    ordered += "".join(f"PARAMETER G(B2,{m};0) 1 -9000; 6000 N !\n" for m in ("A:B", "B:A"))
    ordered += "".join(f"PARAMETER G(B2,{m};0) 1 0; 6000 N !\n" for m in ("A:A", "B:B"))
    phase = open_system(write("b2.tdb", toy(ordered))).binary_phase("B2")
    x, tries = np.geomspace(1e-7, 1e-3, 9), []
    feasible = phase.constitution.feasible
    monkeypatch.setattr(
        phase.constitution, "feasible", lambda *a: tries.append(feasible(*a)) or tries[-1]
    )
    G = phase.gibbs(np.full(18, 900.0), np.r_[x, 1 - x])
    assert G[:9] == pytest.approx(G[9:], abs=1e-8)
    assert not any(np.isnan(y).any() for y in tries)
