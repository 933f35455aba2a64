"""Answers that a person can read: their width, their words, their units and their caveats."""

import dataclasses
import re
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from manual.generated import result_types
from support import liquidus_dataset

import iiiv
from iiiv.present.figures.style import author_and_year
from iiiv.present.formatting import Table
from iiiv.present.labels import phase_label
from iiiv.present.layout import grid_lines
from iiiv.quantities import declared_units

pytestmark = pytest.mark.usefixtures("quiet")

WORDS = st.lists(st.text("abcdef", min_size=1, max_size=9), min_size=1, max_size=6).map(" ".join)
NUMBERS = st.floats(1e-9, 1e9).map(lambda value: f"{value:.5g} ± 0.2")
COLUMNS = st.tuples(WORDS, st.sampled_from([WORDS, NUMBERS]).flatmap(lambda s: st.tuples(s, s)))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(COLUMNS, min_size=1, max_size=12), st.integers(60, 120))
def test_a_table_fits_its_width_and_keeps_every_word_and_number(columns, width):
    header, cells = zip(*columns, strict=True)
    table = Table("", header, list(zip(*cells, strict=True)))
    lines = [line for line, _ in grid_lines(table, width)]
    assert max(map(len, lines)) <= width
    text = "\n".join(lines)
    for cell in [*header, *(cell for column in cells for cell in column)]:
        assert all(part in text for part in ([cell] if "±" in cell else cell.split()))


def _types_in(annotation):
    return [annotation, *(kind for part in get_args(annotation) for kind in _types_in(part))]


def test_every_number_in_a_result_declares_its_unit():
    kinds = result_types()
    assert len(kinds) > 25
    forgotten = [
        f"{kind.__name__}.{field.name}"
        for kind in kinds
        for field in dataclasses.fields(kind)
        if any(part in (float, np.float64) for part in _types_in(field.type))
        and field.name[0] != "_"
        and field.name not in declared_units(kind)
    ]
    assert forgotten == []


def test_units_reach_the_csv_and_pandas(cli):
    header = cli("solidify", "Au:0.6,Ga:0.39,As:0.01", "--T", 800, "--csv-units").out
    assert "supersaturation [J/mol],sigma_supersaturation [J/mol],T_liquidus [K]" in header
    states = iiiv.phases("ga-sb", "Ga:0.7,Sb:0.3", [800, 1000]).to_pandas()
    assert states.attrs["units"]["changes.1.T"] == "K"
    assert iiiv.phase_diagram("ga-sb").to_pandas().attrs["units"]["T"] == "K"


@pytest.mark.parametrize(
    ("name", "elements", "label"),
    [
        ("AU3IN_D0A", "AU IN", "Au₃In"),
        ("AU1IN1", "AU IN AS", "AuIn"),
        ("AU7GA2_HT", "AU GA", "Au₇Ga₂(HT)"),
        ("FCC_A1", "AU GA", "(Au)"),
        ("CR2TA_C14", "CR TA", "Cr₂Ta(C14)"),
        ("ALCU_THETA", "AL CU", "ALCU_THETA"),  # it is Al2Cu, and no AlCu
        ("SIGMA", "SI MG", "SIGMA"),
    ],
)
def test_a_phase_goes_by_the_name_that_people_use(name, elements, label):
    assert phase_label(name, tuple(elements.split())) == label


def test_a_legend_has_author_and_year():
    assert author_and_year("Hall (1963), quoted in tmar1984") == author_and_year("hall1963")


def test_a_melt_that_would_freeze_says_so_once_and_agrees_with_phases(cli):
    (melt,) = iiiv.melt("InAs", "420C", added="Au:0.7")
    above, below = iiiv.phases(
        "in-as-au", melt.liquid, melt.stable_liquidus + np.array([0.1, -0.1])
    )
    solids = {phase.name for state in (above, below) for phase in state.phases} - {"LIQUID"}
    assert (solids, {len(above.phases), len(below.phases)}) == ({melt.stable_solid}, {1, 2})
    result = cli("melt", "InAs", "--with", "Au:0.7", "--T", "420C")
    assert (result.out + result.err).count("freeze out") == 1
    assert "Au₉In₄ starts to freeze out at" in result.out


def test_an_error_is_in_the_scale_that_was_typed(cli):
    typed, bare = (cli("melt", "GaAs", "--T", T).err for T in ("1320C", "1593.15"))
    celsius, kelvin = (int(re.search(r"is at (\d+) ± \d+ ", said)[1]) for said in (typed, bare))
    assert "At 1320 °C" in typed
    assert " K" not in typed
    assert kelvin - celsius == pytest.approx(273.15, abs=1)


def test_a_caveat_stands_only_under_the_answer_that_it_bears_on(cli):
    assert "two thirds" in cli("melt", "GaAs", "--solvent", "Sn", "--T", "700C").out
    assert "two thirds" not in cli("melt", "InP", "--solvent", "Sn", "--T", "600C").out
    assert "over the melt is rough" in cli("invariants", "ga-p").err
    assert "GaP" not in "".join(dataclasses.astuple(cli("invariants", "in-p"))[1:])


def test_compare_sums_up_and_details_has_every_row(cli):
    summary, whole = (cli("compare", "ga-as", *more).out for more in ([], ["--details"]))
    assert len(summary.splitlines()) < 24
    assert len(whole.splitlines()) > len(cli("compare", "ga-as", "--json").json) > 100


def test_a_wafer_in_the_feed_is_answered_with_its_loss(cli):
    (state,) = iiiv.equilibrate("InP(s):1, H2:1", "650C")
    out = cli("equilibrate", "InP(s):1, H2:1", "--T", "650C").out
    assert out.startswith("What the wafer loses")
    assert f"{1 - state.condensed['InP(s)']:.3g}" in out
    assert "V/III" not in out


def test_the_distribution_coefficient_of_a_compound_is_half_over_the_melts_fraction(cli):
    assert f"Ga {0.5 / 0.9:.3g}, As 5." in cli("solidify", "Ga:0.9,As:0.1").out


def test_the_page_of_a_fit_has_each_table_as_it_was_read(cli, write, tmp_path):
    write("a.csv", "t (°C),As (at%)\n726.85,1.07\n826.85,3.1\n926.85,7.5\n")
    write("a.yaml", liquidus_dataset("a.csv"))
    assert cli("compare", "ga-as", "--data", "a.yaml", "--page", "out").status == 0
    page = (tmp_path / "out" / "index.html").read_text("utf-8").partition("as it was read")[2]
    assert re.findall(r">([\d.]+)</td>", page)[3:6] == ["3", "1100", "0.031"]
