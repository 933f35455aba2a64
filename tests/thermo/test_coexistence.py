"""The solver for phases that coexist, against closed forms and pycalphad."""

import numpy as np
import pycalphad
import pytest
import ternary_oracles
from scipy.optimize import brentq
from support import MELTING, PYCALPHAD_DATABASES, R, eutectic_of, solubility, solution, ternary, toy

import iiiv
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.alloy import equilibria, equilibria_and_minima
from iiiv.thermo.coexistence.liquidus import at_the_liquidus, first_solids
from iiiv.thermo.coexistence.newton import linearised, shifts, solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.sites.together import Together
from iiiv.thermo.systems.opening import from_tdb, open_system


def rivals_of(text, free=None):
    system = from_tdb(Tdb(text, "toy.tdb"), None, free, binary=False)
    return Rivals(system.phases(), theta=system.theta)


def guess(rivals, T, *names):
    """The named phases with even site fractions, under a level plane."""
    states, T = rivals.empty(1, len(names)), np.array([T], float)
    for place, name in enumerate(names):
        k = [phase.name for phase in rivals.phases].index(name)
        even = rivals.phases[k].feasible(np.zeros((1, rivals.phases[k].width)))
        states[:, place] = rivals.at_sites(k, T, even)
    return Coexistence.guess(T, np.zeros((1, len(rivals.elements))), states)


def test_four_phases_meet_at_the_ideal_eutectic():
    rivals = rivals_of(ternary())
    found = solve(rivals, guess(rivals, 700, "LIQUID", "SOLID_AG", "SOLID_BI", "SOLID_CU"), [])
    T = eutectic_of(*MELTING)
    assert rivals.are_stable(found).all()
    assert found.T[0] == pytest.approx(T, abs=1e-7)
    assert found.states.x[0, 0] == pytest.approx([solubility(e, T) for e in MELTING], rel=1e-9)


def test_two_states_of_one_composition_meet_at_the_congruent_minimum():
    """With one entropy of fusion S, both are equally low at T = 1000 + 100 x - L x(1 - x)/S."""
    liquid = solution("LIQUID", "10*(1000-T)", "10*(1100-T)")
    rivals = rivals_of(toy(liquid, solution("SOLID", 0, 0, 8000)))
    found = solve(rivals, guess(rivals, 900, "LIQUID", "SOLID"), [conditions.congruent])
    x = 0.5 - 100 * 10 / (2 * 8000)
    assert found.is_exact.all()
    assert found.states.x[0, :, 1] == pytest.approx([x, x], abs=1e-8)
    assert found.T[0] == pytest.approx(1000 + 100 * x - 800 * x * (1 - x), abs=1e-6)


def test_the_jacobian_gives_the_direction_of_a_line():
    rivals, held = rivals_of(ternary()), [conditions.temperature(600.0)]
    found = solve(rivals, guess(rivals, 600, "LIQUID", "SOLID_AG", "SOLID_BI"), held)
    here = linearised(rivals, found, held)
    dx = here.of_states(here.change(np.array([0, 0, 0, 1.0])))[1]
    slopes = [solubility(e, 600) * np.prod(MELTING[e]) / (R * 600**2) for e in ("AG", "BI")]
    assert dx[0, 0] == pytest.approx([*slopes, -sum(slopes)], rel=1e-5)


def test_a_term_moves_the_liquidus_as_the_closed_form_says():
    """With RT ln x + L (1 - x) x_Bi = S (T - T_m), dT/dL at L = 0 follows by hand."""
    text = ternary(liquid="FUNCTION VV0 1 0; 6000 N !\nPARAMETER L(LIQUID,AG,BI;0) 1 VV0; 6000 N !")
    rivals, x = rivals_of(text, {"VV0": 0.0}), np.array([[0.8, 0.15, 0.05]])
    found = first_solids(rivals, 0, [1, 2, 3], x, (300, 2000))
    T_m, S = MELTING["AG"]
    assert found.T[0] == pytest.approx(S * T_m / (S - R * np.log(0.8)), abs=1e-6)
    moved = shifts(rivals, found, at_the_liquidus(x), np.array([[1.0]]))[0]
    assert moved[0, 0, 3] == pytest.approx(0.2 * 0.15 / (S - R * np.log(0.8)), rel=1e-4)


def test_a_regular_melt_separates_along_its_binodal():
    """With a trace of copper, ln(x/(1 - x)) = L (2x - 1)/RT."""
    rivals = rivals_of(ternary(liquid="PARAMETER L(LIQUID,AG,BI;0) 1 30000; 6000 N !"))
    T = np.array([1300, 1600, 1790, 1803.0])  # the gap closes at 1804.1 K
    found = equilibria(rivals, T, np.tile([0.5, 0.5 - 1e-12, 1e-12], (4, 1)))
    for row, at in enumerate(T):
        x = brentq(lambda x, at=at: np.log(x / (1 - x)) - 3e4 * (2 * x - 1) / (R * at), 1e-3, 0.499)
        assert np.sort(found.states.x[row, found.is_present[row], 0]) == pytest.approx(
            [x, 1 - x], abs=1e-6
        )


def test_a_solution_that_lies_above_another_phase_is_not_stable():
    rivals = rivals_of(ternary())
    found = solve(
        rivals,
        guess(rivals, 400, "LIQUID", "SOLID_AG", "SOLID_BI"),
        [conditions.temperature(400.0)],
    )
    assert found.is_exact.all()
    assert rivals.phases[rivals.intruders(found).phase[0]].name == "SOLID_CU"


def test_a_singular_problem_fails_alone():
    rivals = rivals_of(ternary())
    both = guess(rivals, 600, "LIQUID", "SOLID_AG", "SOLID_BI")[[0, 0]]
    both.states[1, 2] = both.states[1, 1]
    assert solve(rivals, both, [conditions.temperature(600.0)]).is_exact.tolist() == [True, False]


def test_the_gas_lies_as_low_as_pycalphad_finds_it():
    system, database = open_system("ga-in-as", binary=False), iiiv.load("ga-in-as")
    conditions = {"T": 1800, "P": 100, "N": 1, "X_GA": 0.2, "X_IN": 0.3}
    variables = {
        getattr(pycalphad.variables, k) if len(k) == 1 else pycalphad.variables.X(k[2:]): own
        for k, own in conditions.items()
    }
    theirs = pycalphad.equilibrium(database, system.components, ["GAS"], variables)
    mu = theirs.MU.sel(component=list(system.elements)).values.reshape(1, 3)
    ours = system.phase("GAS").lowest(np.array([1800.0]), 100, mu)
    assert ours.height[0] == pytest.approx(0, abs=0.05)
    assert ours.x[0] == pytest.approx([0.2, 0.3, 0.5], abs=1e-5)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6])  # each kind but four sublattices
def test_the_solvers_hold_on_a_random_ternary(seed):
    assert ternary_oracles.outcome(seed)[1] == "holds"


def test_the_ternary_oracle_notices_a_search_that_stops_short(monkeypatch):
    def first_sample(self, heights, tries):
        return np.arange(len(heights)), np.zeros(len(heights), int)

    monkeypatch.setattr("iiiv.thermo.sites.samples.Samples.promising", first_sample)
    monkeypatch.setattr("iiiv.thermo.sites.descent.MOST_ITERATIONS", 1)
    monkeypatch.setattr("iiiv.thermo.sites.descent.ACCEPTED_GAIN", np.inf)
    assert ternary_oracles.outcome(2)[1].startswith("wrong")


def test_a_published_ternary_holds():
    found = ternary_oracles.judged(
        PYCALPHAD_DATABASES / "crtiv_ghosh.tdb", None, np.random.default_rng(0)
    )
    assert found == ("holds", 3)


def test_each_row_is_minimised_with_its_own_terms_as_the_walkers_of_a_chain_need():
    """The expected heights are those of each set of terms by itself."""
    text = ternary(liquid="PARAMETER L(LIQUID,AG,BI;0) 1 VV0000; 6000 N !\n")
    rivals = rivals_of(text + "FUNCTION VV0000 1 0; 6000 N !\n", {"VV0000": 0.0})
    (liquid,) = (phase for phase in rivals.phases if phase.is_liquid)
    theta, T, mu = np.array([[0.0], [-3e4], [0.0], [2e4]]), np.full(4, 1000.0), np.zeros((4, 3))
    alone = [liquid.lowest(T[:1], 1e5, mu[:1], own).height[0] for own in theta]
    assert liquid.lowest(T, 1e5, mu, theta).height == pytest.approx(alone, abs=1e-6)


def lowest_of_each(rivals, T, mu, minima=None):
    """The height of the lowest minimum of each phase in each row."""
    row, found = minima or rivals.minima(T, mu)
    lowest = np.full((len(T), len(rivals.phases)), np.inf)
    np.minimum.at(lowest, (row, found.phase), found.heights(mu[row]))
    return lowest, len(row)


def published(file, elements, rows):
    """The rivals of a file of pycalphad's, with temperatures and alloys at random."""
    system = open_system(PYCALPHAD_DATABASES / file, elements, binary=False)
    random, evenly = np.random.default_rng(0), np.ones(len(system.elements))
    return Rivals(system.phases()), random.uniform(500, 2000, rows), random.dirichlet(evenly, rows)


UNLIKE_PHASES = [
    ("crtiv_ghosh.tdb", None),
    ("Al-Cu-Y.tdb", None),
    ("CrFeNb_Jacob2016.tdb", None),
    ("alcocrni.tdb", "AL,CO,NI"),
    ("cfe_broshe.tdb", None),
]


@pytest.mark.parametrize(("file", "elements"), UNLIKE_PHASES)
def test_phases_that_descend_together_end_as_they_do_alone(quiet, monkeypatch, file, elements):
    rivals, T, alloys = published(file, elements, 40)
    mu, joined, members = equilibria(rivals, T, alloys).mu, Together.joined, []
    monkeypatch.setattr(Together, "joined", lambda *a: members.append(len(a[1])) or joined(*a))
    heights = []
    for most in (np.inf, 0):
        monkeypatch.setattr("iiiv.thermo.sites.starts._MOST_TOGETHER", most)
        heights.append(lowest_of_each(rivals, T, mu)[0])
    assert len(members) == 1 and members[0] > 2
    assert heights[0] == pytest.approx(heights[1], abs=1e-9)


@pytest.mark.parametrize("exchanges", [6, 0])
@pytest.mark.parametrize(("file", "elements"), UNLIKE_PHASES[:2])
def test_the_minima_of_an_equilibrium_are_those_of_a_search_of_their_own(
    quiet, monkeypatch, file, elements, exchanges
):
    """With no exchanges, the planes come from the simplex method alone."""
    if not exchanges:
        nothing = lambda self, *_: (np.empty(0, int), self._rivals.empty(0))  # noqa: E731
        monkeypatch.setattr("iiiv.thermo.coexistence.alloy._Search.exchange", nothing)
    rivals, T, alloys = published(file, elements, 20)
    at, minima = equilibria_and_minima(rivals, T, alloys)
    assert at.is_exact.all()
    kept, again = (lowest_of_each(rivals, T, at.mu, own)[0] for own in (minima, None))
    assert kept == pytest.approx(again, abs=1e-9)


@pytest.mark.parametrize(("file", "elements"), UNLIKE_PHASES)
def test_a_survey_has_the_energies_of_its_samples_between_its_nodes(quiet, file, elements):
    """The error of linear interpolation is Cp/R (0.1)^2 / 8, and Cp stays below 15 R."""
    rivals, T, _ = published(file, elements, 10)
    g = rivals.samples(T)[0]
    exact = rivals.sampled(T, np.tile(np.arange(g.shape[1]), (len(T), 1))).g
    assert np.abs(g - exact).max() < 15 * 0.1**2 / 8


@pytest.mark.parametrize("file", ["crtiv_ghosh.tdb", "CrFeNb_Jacob2016.tdb"])
def test_descents_that_meet_give_the_minima_of_the_plain_search(quiet, monkeypatch, file):
    rivals, T, alloys = published(file, None, 100)
    at = equilibria(rivals, T, alloys)
    quick, few = lowest_of_each(rivals, at.T, at.mu)
    monkeypatch.setattr("iiiv.thermo.sites.descent._MET", 0.0)
    plain, many = lowest_of_each(rivals, at.T, at.mu)
    assert few < many
    assert quick == pytest.approx(plain, abs=1e-9)
