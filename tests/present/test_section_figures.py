"""The figures of isothermal sections."""

import pytest
from support import ROOT, edited

import iiiv
from iiiv.present.figures.interactive import page

pytestmark = pytest.mark.rendered

GAP = ROOT / "tests" / "stored" / "format-2" / "model.tdb"  # a liquid, with L(B,C) = 2000 R


def test_the_figure_names_its_fields_and_says_what_it_lacks(cli, write):
    figure = iiiv.diagram(GAP, kind="isothermal", T=800)
    assert {"L", "L + L"} <= {text.get_text() for text in figure.axes[0].texts}
    assert "not complete" not in figure.axes[0].get_title()
    assert '"has_axes": false' in page(figure)  # or its page would show x and y as compositions
    no_c = edited(GAP.read_text("utf-8"), ":A,B,C:", ":A,B:")
    compound = (
        "PHASE AC % 2 1 1 !\nCONSTITUENT AC :A:C: !\nPARAMETER G(AC,A:C;0) 298.15 -9000; 6000 N !\n"
    )
    with pytest.warns(iiiv.IiivWarning) as said:
        figure = iiiv.diagram(write("a.tdb", no_c + compound), kind="isothermal", T=800)
    assert "50 % of the triangle has no phases" in str(said[-1].message)
    assert "not complete" in figure.axes[0].get_title()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [("ga-as --T 900", "has 2"), ("iii-v --T 900", "--elements A,B,C"), ("ga-in-as", "--T 900")],
)
def test_a_section_that_cannot_be_drawn_is_refused(cli, arguments, cause):
    result = cli("diagram", *arguments.split(), "--kind", "isothermal", "-o", "a.png")
    assert (result.status, cause in result.err) == (2, True)


def test_a_ternary_fits_page_has_a_section_at_each_temperature_of_its_data(quiet, tmp_path):
    data = {"reference": "invented", "origin": "unstated", "components": ["GA", "IN", "AS"]}
    data |= {
        "phases": ["LIQUID", "ZINCBLENDE_B3"],
        "output": "ZPF",
        "sigma": {"T": 2, "Y_GA": 0.01},
    }
    rows = [[893, 0.0185, 0.047, 0.47], [923, 0.022, 0.061, 0.47]]
    fit = iiiv.fit("ga-in-as", data | {"columns": ["T/K", "X_GA", "X_AS", "Y_GA"], "values": rows})
    page = iiiv.save_fit(fit, tmp_path / "out").with_name("index.html").read_text("utf-8")
    assert "893K" in page
    assert "923K" in page
