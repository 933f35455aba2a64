"""Ranges, validity and names in the output."""

import os
import subprocess
import sys

import pytest
from matplotlib.text import Text
from support import PYCALPHAD_DATABASES, SOUND, compound, edited, solution, toy

import iiiv


def test_a_cold_eutectic_is_found_and_the_range_is_always_printed(cli, write):
    cold = SOUND.replace("298.15", "50").replace("12000", "2400").replace("9000", "3000")
    path = write("a.tdb", edited(cold, "-6000", "-1500"))
    result = cli("invariants", path, "--json")
    assert [point["T"] for point in result.json] == pytest.approx([146.05], abs=0.005)
    assert "searched from 100 to" in result.err
    assert "searched from 400 to 500 K" in cli("invariants", path, "--T-range", "400:500").out


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("heat-capacity --T 5,6", "260 to 1500 K"),
        ("fugacity --T 1 --pressure 1kbar", "300 to 2000 K"),
        ("fugacity --T 1000 --fugacity 1e30", "30 kbar"),
        ("invariants ga-as --pressure 10GPa", "ignore pressure"),
        ("tie-lines ga-n --T 1000 --pressure 1000GPa", "30 kbar"),
        ("liquidus ga-n --T 2600", "30 kbar"),
    ],
)
def test_one_warning_outside_a_models_validity(cli, command, said):
    result = cli(*command.split())
    assert result.status == 0
    assert result.err.count(said) == 1


def test_a_disordered_phase_goes_by_its_own_name():
    found = iiiv.invariants(PYCALPHAD_DATABASES / "alni_dupin_2001.tdb", T_range=(1630, 1660))
    # pycalphad has equal site fractions on the Ni-rich side of this peritectic.
    assert "LIQUID + FCC_A1 = FCC_L12" in [point.reaction for point in found]


def test_where_the_phases_end_short_the_figure_has_the_melting_point_and_no_false_label(write):
    liquid = "PHASE LIQUID % 2 1 1 !\nCONSTITUENT LIQUID :A:A,B: !\n"
    liquid += "PARAMETER G(LIQUID,A:A;0) 1 24000-20*T; 6000 N !\n"
    liquid += "PARAMETER G(LIQUID,A:B;0) 1 10000-20*T; 6000 N !\n"
    path = write("a.tdb", toy(liquid, compound("SOLID_A", 0, A=1), compound("AB", -9000, A=1, B=1)))
    melting = iiiv.invariants(path)[-1]
    assert (melting.type, melting.T) == ("congruent", pytest.approx(950))  # 19000 = 20 T
    texts = {text.get_text(): text for text in iiiv.diagram(path).axes[0].texts}
    assert "950.0 K" in texts
    beyond = [name for name, text in texts.items() if text.get_position()[0] > 0.65]
    assert beyond == ["no phase in the database"]


def test_a_crowded_figure_has_each_temperature_once_and_no_two_labels_collide(write):
    phases = [solution("LIQUID", "12000-10*T", "9000-10*T", -6000)]
    phases += [compound("SOLID_A", 0, A=1), compound("SOLID_B", 0, B=1)]
    for n, G, T in ((6, -23100, 450), (5, -22500, 460), (4, -21500, 470), (3, -19600, 480)):
        phases += [compound(f"LOW{n}", G, A=n, B=1), compound(f"HIGH{n}", f"{G + T}-T", A=n, B=1)]
    path = write("a.tdb", toy(*phases))
    figure = iiiv.diagram(path)
    figure.draw_without_rendering()
    texts = [text for text in figure.axes[0].texts if text.get_text().endswith(" K")]
    wanted = {f"{point.T:.1f} K" for point in iiiv.invariants(path)}
    assert sorted(text.get_text() for text in texts) == sorted(wanted)
    boxes = [Text.get_window_extent(text) for text in texts]
    assert not any(a.overlaps(b) for i, a in enumerate(boxes) for b in boxes[:i])


def test_output_is_utf_8_whatever_the_pipe_asks_for():
    command = [sys.executable, "-m", "iiiv", "reaction", "2 NH3 = N2 + 3 H2"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert "ΔG" in done.stdout.decode("utf-8")
