import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pycalphad import Database
from scipy.optimize import brentq
from scipy.special import xlogy
from support import NAMES, R, assessment, compound, peer, solution, toy

import iiiv

pytestmark = pytest.mark.usefixtures("quiet")

ELEMENTS = compound("SOLID_A", "0", A=1) + compound("SOLID_B", "0", B=1)


def parse(text):
    return Database.from_string(text, fmt="tdb")


def some(results):
    assert results
    return results


@pytest.mark.parametrize("name", NAMES)
def test_pycalphad_confirms_every_invariant(name):
    database, elements = iiiv.load(name), assessment(name).elements
    for point in some(iiiv.invariants(name)):
        names, x = [p.name for p in point.phases], [p.x for p in point.phases]
        if len(x) == 3:
            # Both sides of the reaction have one tangent. pycalphad's dilute x cannot be trusted.
            far = 0 if x[1] - x[0] > x[2] - x[1] else 2
            at, sides = (x[1] + x[far]) / 2, ({names[0], names[2]}, {names[1], names[far]})
            mu = [peer(database, elements, point.T, at, list(side))[1] for side in sides]
            assert mu[0] == pytest.approx(mu[1], abs=0.05), point
        else:
            # Near a critical point the gap is too shallow for pycalphad's tolerances.
            shift, at = 2 if point.type == "critical" else 0.05, x[0] + 1e-4
            below, above = (peer(database, elements, point.T + s, at)[0] for s in (-shift, shift))
            assert [name for _, name in below] != [name for _, name in above], point
            assert {name for _, name in below + above} == set(names), point


@pytest.mark.parametrize("name", NAMES)
def test_tie_lines_agree_with_pycalphad(name):
    database, elements = iiiv.load(name), assessment(name).elements
    hottest = iiiv.invariants(name)[-1].T
    for tie in some(iiiv.tie_lines(name, [0.93 * hottest, 1.01 * hottest])):
        x = [phase.x for phase in tie.phases]
        found, mu = peer(database, elements, tie.T, sum(x) / 2)
        assert [name for _, name in found] == [phase.name for phase in tie.phases]
        assert [x for x, _ in found] == pytest.approx(x, abs=2e-6)
        assert mu == pytest.approx(tie.mu, abs=0.05)


@pytest.mark.parametrize(
    ("name", "P"), [("ga-as", 1e5), ("in-p", 3e6), ("as-sb", 1e5), ("ga-sb", 1)]
)
def test_with_gas_pycalphad_maps_the_same_reactions(name, P):
    from pycalphad import variables as v
    from pycalphad.mapping import BinaryStrategy

    database, elements = iiiv.load(name), assessment(name).elements
    x, span = v.X(elements[1]), (500, 1600)
    conditions = {v.T: (*span, 25), x: (0, 1, 0.05), v.P: P, v.N: 1}
    strategy = BinaryStrategy(database, [*elements, "VA"], list(database.phases), conditions)
    strategy.do_map()
    theirs = {round(float(node.y[0]), 2) for node in strategy.get_invariant_data(x, v.T)}
    ours = [i.T for i in iiiv.invariants(name, pressure=P, T_range=span) if len(i.phases) == 3]
    assert ours == pytest.approx(sorted(T for T in theirs if span[0] < T < span[1]), abs=0.02)


def test_a_regular_solution_has_its_critical_point_at_l_over_2r():
    (point,) = iiiv.invariants(parse(toy(solution("LIQUID", 0, 0, 20000))), T_range=(300, 2000))
    assert point.type == "critical"
    assert (point.T, point.phases[0].x) == pytest.approx((20000 / (2 * R), 0.5), abs=2e-3)


def test_an_ideal_eutectic_is_where_the_closed_form_puts_it():
    def solubility(T):
        return np.exp(-np.array([10000 - 10 * T, 16000 - 20 * T]) / (R * T))

    T = brentq(lambda T: solubility(T).sum() - 1, 300, 800)
    database = parse(toy(solution("LIQUID", "10000-10*T", "16000-20*T"), ELEMENTS))
    (point,) = iiiv.invariants(database)
    assert point.type == "eutectic"
    assert (point.T, point.phases[1].x) == pytest.approx((T, solubility(T)[1]), rel=1e-8)


@pytest.mark.parametrize("x", [1e-3, 1e-9, 1e-15, 1e-20])
def test_the_minority_fraction_keeps_its_digits_at_both_edges(x):
    """An ideal liquid saturated with AB has x (1 - x) = exp(G/RT)."""
    G = R * 800 * np.log(x * (1 - x))
    database = parse(toy(solution("LIQUID", 0, 0), compound("AB", f"{G:.17g}", A=1, B=1)))
    left, right = iiiv.liquidus(database, 800)
    assert (left.x, right.one_minus_x) == pytest.approx((x, x), rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("kind", "phases", "T"),
    [
        ("eutectoid", [compound("AB", "6060-10*T", A=1, B=1)], 606),
        ("peritectoid", [compound("AB", "-6060+10*T", A=1, B=1)], 606),
        (
            "polymorphic",
            [compound("AB", "-9000", A=1, B=1), compound("HOT", "-8394-T", A=1, B=1)],
            606,
        ),
    ],
)
def test_reactions_among_solids_are_named_and_placed(kind, phases, T):
    found = iiiv.invariants(parse(toy(ELEMENTS, *phases)), T_range=(300, 1000))
    assert {point.type for point in found} == {kind}
    assert [point.T for point in found] == pytest.approx([T] * len(found))


def test_a_compound_that_is_stable_for_less_than_one_step_is_found():
    brief = compound("AB", "604*606-1210*T+T**2", A=1, B=1)
    found = iiiv.invariants(parse(toy(ELEMENTS, brief)), T_range=(300, 1000))
    assert [point.T for point in found] == pytest.approx([604, 606])


def test_two_phases_with_one_energy_do_not_flicker():
    twins = solution("LIQUID", 0, 0, 20000) + solution("COPY", 0, 0, 20000)
    assert [i.type for i in iiiv.invariants(parse(toy(twins)), T_range=(300, 2000))] == ["critical"]


def test_a_discontinuous_energy_costs_a_warning_and_not_the_map():
    jump = compound("AB", "-9000; 505 Y 500", A=1, B=1) + compound(
        "AB2", "-3000; 505 Y -20000", A=1, B=2
    )
    with pytest.warns(iiiv.IiivWarning, match="505"):
        iiiv.invariants(parse(toy(ELEMENTS, jump)), T_range=(300, 1000))


def test_phases_that_share_one_composition_are_not_called_discontinuous():
    """Closed form: -9000 = -8000 - 2 T at 500 K."""
    forms = compound("LOW", "-9000", A=1, B=1) + compound("HIGH", "-8000-2*T", A=1, B=1)
    with pytest.raises(iiiv.ConvergenceError, match=r"x = 0\.5, .* LOW .* HIGH at 500\.00 K"):
        iiiv.invariants(parse(toy(forms)), T_range=(303, 1000))


def test_suspending_gallium_gives_the_metastable_eutectic_of_the_paper():
    (point,) = iiiv.invariants("ga-in", suspend="ORTHORHOMBIC_GA")
    assert (point.T, point.phases[1].x) == pytest.approx((244.4, 0.062), rel=5e-3)


def test_reversing_the_elements_mirrors_the_diagram():
    for a, b in zip(
        some(iiiv.invariants("ga-sb")), iiiv.invariants("ga-sb", elements="SB,GA"), strict=True
    ):
        assert [p.x for p in a.phases] == pytest.approx([p.one_minus_x for p in b.phases[::-1]])


@pytest.mark.parametrize("name", ["al-in", "in-n", "as-p"])
def test_every_field_is_closed_at_an_invariant_or_at_the_frame(name):
    diagram = iiiv.phase_diagram(name)
    ends = [*diagram.T_range, *(i.T for i in (*diagram.invariants, *diagram.transitions))]
    for boundary in some(diagram.boundaries):
        assert np.isfinite(boundary.x).all()
        assert all(np.abs(np.subtract(ends, T)).min() < 2e-3 for T in boundary.T[[0, -1]])


interactions = st.lists(st.integers(-40000, 40000), min_size=1, max_size=4)


@settings(max_examples=40)
@given(interactions, interactions, st.integers(-30000, 2000), st.integers(350, 1800))
def test_no_phase_lies_below_a_tie_line(liquid, solid, G, T):
    """The energies are written out here, apart from pycalphad."""
    database = parse(
        toy(
            solution("LIQUID", "12000-10*T", "8000-10*T", *liquid),
            solution("SOLID", 0, 0, *solid),
            compound("AB2", 3 * G, A=1, B=2),
        )
    )

    def energy(name, x):
        if name == "AB2":
            return G + 0 * x
        A, B, L = (12000 - 10 * T, 8000 - 10 * T, liquid) if name == "LIQUID" else (0, 0, solid)
        excess = x * (1 - x) * np.polyval(L[::-1], 1 - 2 * x)
        return (1 - x) * A + x * B + excess + R * T * (xlogy(x, x) + xlogy(1 - x, 1 - x))

    x, ties = np.linspace(0, 1, 4001), iiiv.tie_lines(database, T)
    samples = {"LIQUID": x, "SOLID": x, "AB2": np.array([2 / 3])}
    for tie in ties:
        for name, at in samples.items():
            assert (energy(name, at) - np.interp(at, [0, 1], tie.mu)).min() > -1e-3
        for p in tie.phases:
            assert energy(p.name, p.x) == pytest.approx(np.interp(p.x, [0, 1], tie.mu), abs=1e-3)
    # And none is missing: what the tie lines leave of the lowest energy is convex.
    hull = np.minimum(energy("LIQUID", x), energy("SOLID", x))
    for tie in ties:
        inside = (x >= tie.phases[0].x) & (x <= tie.phases[1].x)
        hull[inside] = np.interp(x[inside], [0, 1], tie.mu)
    assert np.diff(hull, 2).min() > -1e-3
    assert np.interp(2 / 3, x, hull) < G + 20


@settings(max_examples=15)
@given(interactions, interactions, st.integers(-20000, 0))
def test_random_systems_map_and_the_tie_lines_change_at_each_reaction(liquid, solid, G):
    database = parse(
        toy(
            solution("LIQUID", "12000-10*T", "8000-10*T", *liquid),
            solution("SOLID", 0, 0, *solid),
            compound("AB2", f"{3 * G}+5*T", A=1, B=2),
        )
    )
    assert iiiv.phase_diagram(database, T_range=(300, 2500)).transitions  # both elements melt
    for point in iiiv.invariants(database, T_range=(300, 2500)):
        below, above = (iiiv.tie_lines(database, point.T + shift) for shift in (-0.01, 0.01))
        assert [[p.name for p in t.phases] for t in below] != [
            [p.name for p in t.phases] for t in above
        ]


def test_a_glass_with_the_liquids_own_elements_makes_no_tie_line(write):
    """Its interaction is higher, so it is nowhere lower than the liquid."""
    text = toy(solution("AMORPHOUS", "0", "0", "-1000"), solution("LIQUID", "0", "0", "-5000"))
    assert iiiv.tie_lines(write("glass.tdb", text), [500, 1000]) == []
