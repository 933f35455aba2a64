"""Projections, vertical sections, schemes and Gibbs energies as figures, with users' points."""

import csv
import json
import re

import numpy as np
import pytest
from support import MELTING, R, dataset, eutectic_of, solubility, ternary

import iiiv

MELTS = [[1000, 0.787, 0.1], [800, 0.548, 0.2]]


def texts(figure):
    return [text.get_text() for owner in (figure, *figure.axes) for text in owner.texts]


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def points_of(figure, label="synthetic"):
    return np.vstack(
        [line.get_xydata() for line in figure.axes[0].lines if line.get_label().startswith(label)]
    )


@pytest.fixture
def path(write):
    return write("t.tdb", ternary())


@pytest.fixture
def data(write):
    return write(
        "d.yaml", dataset("ZPF", "LIQUID, SOLID_AG", "T/K, X_AG, X_CU", "T: 2", MELTS, "AG, BI, CU")
    )


def test_a_projection_names_its_fields_and_has_exact_isotherms(path, data, tmp_path):
    figure = iiiv.diagram(path, tmp_path / "p.csv", kind="projection", data=data)
    assert {"SOLID_AG", "SOLID_BI", "SOLID_CU", "E1", "e1", "e2", "e3"} <= {*texts(figure)}
    (isotherm,) = (line.get_xydata() for line in figure.axes[0].lines if line.get_gid() == "1100")
    silver = 1 - isotherm[:, 0] - isotherm[:, 1] / np.sqrt(3)
    assert silver == pytest.approx(solubility("AG", 1100), abs=1e-6)
    assert len(points_of(figure)) == 2
    (eutectic,) = (row for row in rows_of(tmp_path / "p.csv") if row["label"] == "E1")
    assert float(eutectic["T_K"]) == pytest.approx(eutectic_of(*MELTING))


def test_the_name_of_a_primary_field_makes_way_for_a_measured_point(path, write):
    def name_in(figure):
        return next(text for text in figure.axes[0].texts if text.get_text() == "SOLID_AG")

    name = name_in(iiiv.diagram(path, kind="projection"))
    across, up = (name.get_transform() - name.axes.transData).transform(name.get_position())
    row = [1000, 1 - across - up / np.sqrt(3), 2 * up / np.sqrt(3)]
    text = dataset("ZPF", "LIQUID, SOLID_AG", "T/K, X_AG, X_CU", "T: 2", [row], "AG, BI, CU")
    figure = iiiv.diagram(path, kind="projection", data=write("d.yaml", text))
    figure.draw_without_rendering()
    assert points_of(figure)[0] == pytest.approx([across, up])
    point = figure.axes[0].transData.transform([across, up])
    assert not name_in(figure).get_window_extent().contains(*point)


def test_a_vertical_section_labels_every_field_in_the_users_units(path, data, tmp_path):
    ends = {"start": "Ag:0.9,Cu:0.1", "end": "Bi:0.9,Cu:0.1"}
    with pytest.warns(iiiv.IiivWarning, match="1 of your 2 rows of data is not drawn"):
        figure = iiiv.diagram(
            path, tmp_path / "v.html", kind="vertical", data=data, celsius=True, share="wt%", **ends
        )
    named = {re.sub(r"^\d+  ", "", text).replace("\n", " ") for text in texts(figure)}
    fields = [
        "L",
        "L + SOLID_AG",
        "L + SOLID_BI",
        "L + SOLID_AG + SOLID_BI",
        "L + SOLID_AG + SOLID_CU",
        "L + SOLID_BI + SOLID_CU",
    ]
    assert {*fields, "SOLID_AG + SOLID_BI + SOLID_CU"} <= named
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == ("Bi / wt%", "T / °C")
    masses = np.multiply([0.787, 0.113, 0.1], [107.868, 208.980, 63.546])
    assert points_of(figure)[0] == pytest.approx([100 * masses[1] / masses.sum(), 726.85], abs=0.01)
    page = re.search(r"= (\{\"panels.*);\n", (tmp_path / "v.html").read_text("utf-8"))[1]
    assert len(json.loads(page)["panels"][0]["traces"]) > 4


def test_a_scheme_leads_each_binary_reaction_to_the_eutectic(path, tmp_path):
    figure = iiiv.diagram(path, tmp_path / "s.csv", kind="scheme")
    assert "L + SOLID_AG + SOLID_BI, to E1" in texts(figure)
    links = [
        (row["label"], row["down_to"]) for row in rows_of(tmp_path / "s.csv") if row["down_to"]
    ]
    assert sorted(links) == [("E1", "range"), ("e1", "E1"), ("e2", "E1"), ("e3", "E1")]


def test_the_gibbs_energy_of_an_ideal_melt_is_touched_by_its_tangent(path, tmp_path):
    iiiv.diagram(path, tmp_path / "g.csv", kind="gibbs", T=1000, elements="AG,BI")
    rows = rows_of(tmp_path / "g.csv")
    x, G = np.transpose(
        [(float(r["x_BI"]), float(r["G_J_per_mol"])) for r in rows if r["curve"] == "LIQUID"]
    )
    assert (
        pytest.approx(
            2000 * (1 - x) + R * 1000 * (x * np.log(x) + (1 - x) * np.log(1 - x)), abs=1e-6
        )
        == G
    )
    ends = [float(row["x_BI"]) for row in rows if row["curve"] == "tangent 1"]
    assert ends == pytest.approx([0, 1 - solubility("AG", 1000)])


def test_points_go_on_a_binary_and_on_an_alloy(cli, write):
    binary = write(
        "b.yaml",
        dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K, X_SB", "T: 2", [[800, 0.05]], "GA, SB"),
    )
    assert points_of(iiiv.diagram("ga-sb", data=binary)).tolist() == [[0.05, 800]]
    alloy = write(
        "a.yaml",
        dataset(
            "ZPF",
            "LIQUID, ZINCBLENDE_B3",
            "T/K, X_GA, X_SB",
            "T: 2",
            [[900, 0.2, 0.5]],
            "GA, IN, SB",
        ),
    )
    assert points_of(iiiv.diagram("ga-in-sb", kind="pseudobinary", data=alloy))[0] == pytest.approx(
        [0.4, 900]
    )
    result = cli("diagram", "ga-sb", "--data", binary, alloy, "--units", "wt%", "-o", "a.png")
    assert (result.status, "1 of your 2 rows" in result.err) == (0, True)


@pytest.mark.parametrize("system", ["ga-in-au", "al-ga-in"])
def test_three_elements_without_a_crystal_have_their_section(system):
    assert "estimated" in iiiv.diagram(system, kind="isothermal", T=553).axes[0].get_title()


def test_a_section_is_complete_where_a_crystal_reaches_the_edge():
    assert (
        "not complete" not in iiiv.diagram("ga-as-sb", kind="isothermal", T=900).axes[0].get_title()
    )


def test_a_crystal_is_one_line_of_one_colour_under_a_title_with_the_conditions():
    figure = iiiv.diagram(
        "ga-in-as", kind="isothermal", T=[1000, 1100], pressure=1, suspend="RHOMBOHEDRAL_A7"
    )
    assert "at 1 Pa, without RHOMBOHEDRAL_A7" in figure.axes[0].get_title()
    (colour,) = {
        line.get_color()
        for axes in figure.axes
        for line in axes.lines
        if line.get_label() == "(Ga,In)As"
    }
    (bold,) = (
        line
        for line in figure.axes[0].lines
        if line.get_color() == colour and line.get_linestyle() == "-"
    )
    pieces = np.sort(bold.get_xdata().reshape(-1, 3)[:, :2])
    across = np.linspace(0.2501, 0.7499, 200)[:, None]
    assert ((pieces[:, 0] <= across) & (across <= pieces[:, 1])).any(axis=1).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("ga-sb-sn --kind vertical --from GaSb --to Ga:0.5,Sb:0.5", "the same alloy"),
        ("ga-sb-sn --kind vertical --from GaSb", "two ends"),
        ("ga-sb-sn --kind vertical --from GaSb --to Zn", "Unknown element"),
        ("ga-sb-sn --kind projection --from GaSb", "add --kind vertical"),
        ("ga-sb --kind projection", "has three elements"),
        ("ga-sb-sn --kind gibbs --T 900", "Pick two"),
        ("ga-sb-sn --kind scheme --T 900", "takes no temperatures"),
    ],
)
def test_a_diagram_that_cannot_be_drawn_says_why(cli, arguments, cause):
    result = cli("diagram", *arguments.split(), "-o", "a.png")
    assert (result.status, cause in result.err) == (2, True)
