"""Vertical sections, against closed forms, the binary solver and equilibria taken one by one."""

import numpy as np
import pytest
from support import MELTING, PYCALPHAD_DATABASES, R, eutectic_of, ternary

import iiiv
from iiiv.equilibria.mixtures.vertical import vertical_section
from iiiv.equilibria.scope import rivals_of
from iiiv.thermo.systems.opening import open_system


def section_of(source, ends, span):
    system = open_system(source, binary=False)
    return vertical_section(system, rivals_of(system, None), np.array(ends, float), span)


def crossings_at(section, share):
    """The T and the phase of each boundary at one share of the way."""
    return [
        (
            np.interp(
                share, *np.transpose(sorted(zip(b.share[k : k + 2], b.T[k : k + 2], strict=True)))
            ),
            b.phase,
        )
        for b in section.boundaries
        for k in np.flatnonzero((b.share[:-1] - share) * (b.share[1:] - share) < 0)
    ]


def test_the_boundaries_of_an_ideal_system_are_its_closed_forms(write):
    section = section_of(write("t.tdb", ternary()), [[0.9, 0, 0.1], [0, 0.9, 0.1]], (400, 1200))
    T_m, S = MELTING["AG"]
    silver = next(b for b in section.boundaries if b.phase == "SOLID_AG")
    primary = silver.share < 0.4
    assert primary.sum() > 10
    liquidus = S * T_m / (S - R * np.log(section.alloys(silver.share[primary])[:, 0]))
    assert silver.T[primary] == pytest.approx(liquidus, abs=0.01)
    solidus = np.concatenate([b.T for b in section.boundaries if b.phase == "LIQUID"])
    assert solidus == pytest.approx(eutectic_of(*MELTING), abs=0.01)


def test_the_section_of_a_binary_has_the_tie_lines_of_the_binary_solver():
    section = section_of("ga-sb", np.eye(2), (320, 1000))
    points = [
        (x, T)
        for b in section.boundaries
        if b.phase == "ZINCBLENDE_B3"
        for x, T in zip(b.share, b.T, strict=True)
        if 0.02 < x < 0.45
    ]
    assert len(points) > 10
    x, T = np.transpose(points)
    assert [p.x for p in iiiv.liquidus("ga-sb", T, branch="Ga")] == pytest.approx(x, abs=1e-4)


def test_each_change_of_phases_in_a_published_ternary_crosses_a_line(quiet):
    path = PYCALPHAD_DATABASES / "crtiv_ghosh.tdb"
    section = section_of(path, [[0.9, 0, 0.1], [0, 0.9, 0.1]], (700, 2200))
    for share in (0.213, 0.471, 0.807):
        alloy = dict(
            zip(section.system.elements, section.alloys(np.array([share]))[0], strict=True)
        )
        changes = sorted(
            (c.phase, c.T) for s in iiiv.phases(path, alloy, "700:2200:10") for c in s.changes
        )
        drawn = sorted((phase, T) for T, phase in crossings_at(section, share))
        assert len(changes) > 2
        assert [phase for phase, _ in drawn] == [phase for phase, _ in changes]
        assert [T for _, T in drawn] == pytest.approx([T for _, T in changes], abs=5)


OXIDES = """\
ELEMENT VA VACUUM 0 0 0 !
ELEMENT MG HCP 24.3 0 0 !
ELEMENT SI DIA 28.1 0 0 !
ELEMENT O GAS 16 0 0 !
TYPE_DEFINITION % SEQ * !
SPECIES MGO MG1O1 !
SPECIES SIO2 SI1O2 !
PHASE LIQUID % 1 1 !
CONSTITUENT LIQUID :MGO,SIO2: !
PARAMETER G(LIQUID,MGO;0) 1 40000-20*T; 6000 N !
PARAMETER G(LIQUID,SIO2;0) 1 40000-20*T; 6000 N !
PHASE MAGNESIA % 1 1 !
CONSTITUENT MAGNESIA :MGO: !
PARAMETER G(MAGNESIA,MGO;0) 1 0; 6000 N !
PHASE SILICA % 1 1 !
CONSTITUENT SILICA :SIO2: !
PARAMETER G(SILICA,SIO2;0) 1 0; 6000 N !
"""


def test_phases_that_lie_on_one_line_have_their_section_along_it(write, cli):
    path = write("oxides.tdb", OXIDES)
    section = section_of(path, [[1 / 2, 1 / 2, 0], [0, 2 / 3, 1 / 3]], (1000, 2200))
    solidus = np.concatenate([b.T for b in section.boundaries if b.phase == "LIQUID"])
    assert solidus == pytest.approx(40000 / (20 + R * np.log(2)), abs=0.01)
    for command in (
        ["diagram", path, "--kind", "isothermal", "--T", 1500, "-o", "a.png"],
        ["invariants", path],
    ):
        assert "--kind vertical" in cli(*command).err


def test_alloys_that_no_phase_can_hold_are_named_and_left_blank(write):
    text = ternary() + "PHASE AGCU % 2 1 1 !\nCONST AGCU :AG:CU: !\n"
    text += "PARAMETER G(AGCU,AG:CU;0) 1 -9000; 6000 N !\n"
    system = open_system(write("t.tdb", text), binary=False)
    system = system.choosing("LIQUID,SOLID_CU", ())
    with pytest.warns(iiiv.IiivWarning, match="not complete.* from 5.% to 100% of the way"):
        section = vertical_section(
            system, rivals_of(system, None), np.array([[0.8, 0.2, 0], [0, 0.2, 0.8]]), (300, 500)
        )
    # Ag + Bi + AgCu ends at x(Cu) = 0.4, halfway, and nothing is drawn beyond it.
    assert section.boundaries
    assert max(boundary.share.max() for boundary in section.boundaries) < 0.501
