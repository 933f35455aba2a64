import csv
from html.parser import HTMLParser

import pytest
from support import PYCALPHAD_DATABASES, ROOT, changed_pixels, edited, tdb_text

import iiiv
from iiiv.files.text import WRITTEN

pytestmark = pytest.mark.rendered

SAMPLE = ["ga-as/tmar1984", "ga-n", "as-p", "species", "heat-capacity"]
FEW_PIXELS = 100  # fewer than a changed word or a moved curve takes


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.anchors = [], set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.anchors |= {value for name, value in attributes if name == "id"}


def assert_self_contained(folder):
    """Every link leads to a file of the site, and every file is linked."""
    pages, reached = {path: Page(path) for path in folder.rglob("*.html")}, {folder / "index.html"}
    for path, link in ((path, link) for path, page in pages.items() for link in page.links):
        name, _, anchor = link.partition("#")
        assert (path.parent / name).stat().st_size, link
        assert not anchor or anchor in pages[path.parent / name].anchors, link
        reached.add(path.parent / name)
    assert reached | {folder / WRITTEN} == {path for path in folder.rglob("*") if path.is_file()}


def words(figure):
    return {text.get_text() for text in figure.axes[0].texts}


def test_reproduce_writes_a_whole_site_on_two_cores(cli, tmp_path):
    result = cli("reproduce", *SAMPLE, "--out", "site", "--jobs", 2)
    assert result.status == 0
    assert "[5/5]" in result.err
    assert_self_contained(tmp_path / "site")
    index = (tmp_path / "site" / "index.html").read_text("utf-8")
    matched = sum(row.status == "match" for row in iiiv.verify(SAMPLE))
    assert f"<b>{matched}</b> matched" in index
    assert f"In all: {matched} matched" in result.out
    assert len(result.out.split("\n")) < 25
    assert 'src="figures/ga-n_unland2003_1bar.png"' in index
    drawn = sorted(tmp_path.glob("site/figures/*.png"))
    assert len(drawn) > 20
    stale = [p.name for p in drawn if changed_pixels(p, ROOT / "figures" / p.name) > FEW_PIXELS]
    assert not stale, "run scripts/regenerate_figures.py"
    assert "Entropy term" in (tmp_path / "site" / "errata.html").read_text("utf-8")


def test_the_page_of_a_fit_is_whole(tmp_path):
    assert_self_contained(iiiv.save_fit(iiiv.fit("in-sb"), tmp_path).parent)


def test_fields_and_invariants_are_labelled_in_kelvin_or_celsius():
    """The eutectic and the melting point are those of ansara1994."""
    fields = {"L", "L + InSb", "InSb + L", "L + (Sb)", "(In) + InSb", "InSb + (Sb)"}
    assert fields | {"767.3 K", "427.5 K"} <= words(iiiv.diagram("in-sb"))
    assert {"494.2 °C", "154.4 °C"} <= words(iiiv.diagram("in-sb", celsius=True))


def test_the_csv_of_an_overlay_holds_the_tie_lines_of_each(cli, write, tmp_path):
    mine = write("mine.tdb", edited(tdb_text("ga-as"), "-25503.6", "-27503.6"))
    assert cli("diagram", "ga-as", "ga-as/tmar1984", mine, "-o", "a.csv", "--log-x").status == 0
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").split("\n")))
    for system in ("ga-as/ansara1994", "ga-as/tmar1984", str(mine)):
        row = next(
            r
            for r in rows
            if r["system"] == system and r["left_phase"] == "LIQUID" and float(r["T_K"]) > 900
        )
        point = iiiv.liquidus(system, row["T_K"], elements="GA,AS")[0]
        assert float(row["x_left"]) == pytest.approx(point.x, rel=1e-6)


@pytest.mark.parametrize("elements", ["GA,N", "N,GA"])
def test_an_isobar_is_the_reaction_with_the_gas_at_its_pressure(tmp_path, quiet, elements):
    """Expected values are from the invariant solver, in which the gas is a phase of the hull."""
    iiiv.diagram("ga-n", tmp_path / "a.csv", kind="isobars", elements=elements)
    rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8").split("\n"))
    isobars = {float(row["pressure_Pa"]): row for row in rows if row["field"] == "isobar"}
    for P in (1e5, 1e9):
        (point,) = (
            point
            for point in iiiv.invariants("ga-n", pressure=P)
            if [phase.name for phase in point.phases] == ["LIQUID", "WURTZITE_B4", "GAS"]
        )
        nitrogen = isobars[P]["x_left" if elements == "GA,N" else "one_minus_x_right"]
        assert float(isobars[P]["T_K"]) == pytest.approx(point.T, abs=1e-4)
        assert float(isobars[P]["fugacity_Pa"]) == pytest.approx(point.fugacity, rel=1e-6)
        assert float(nitrogen) == pytest.approx(point.phases[0].x, rel=1e-5)


def test_no_isobar_is_drawn_where_the_compound_is_not_stable(write, quiet):
    away = "+2*GGAAS-2.8E6+6000*T-3*T**2;"  # unstable around 1000 K
    text = edited(tdb_text("ga-as"), "+2*GGAAS;", away)
    with pytest.raises(iiiv.InputError, match="stable above and below"):
        iiiv.diagram(write("mine.tdb", text), kind="isobars", T_range=(500, 1400))


def test_the_vapour_curves_are_the_pressures_of_the_liquidus(tmp_path):
    iiiv.diagram("in-p", tmp_path / "a.csv", kind="vapour")
    rows = csv.DictReader((tmp_path / "a.csv").read_text("utf-8").split("\n"))
    row = [row for row in rows if row["curve"] == "P₄, In-rich"][100]
    expected = iiiv.liquidus("in-p", 1000 / float(row["x"]))[0].pressures["P4"]
    assert 1e5 * 10 ** float(row["y"]) == pytest.approx(expected, rel=1e-6)


def test_model_output_is_never_drawn_as_a_measurement():
    lines = {line.get_label(): line for line in iiiv.diagram("ga-as/tmar1984").axes[0].lines}
    assert lines["Table 18 (model output)"].get_markerfacecolor() == "none"
    marks = (line for line in lines.values() if line.get_marker() != "None")
    measured = [
        line
        for line in marks
        if line.get_markerfacecolor() != "none" and line.get_label()[0] != "_"
    ]
    # The melting points, and three points of the liquidus on the side of gallium.
    assert {x for line in measured for x in line.get_xdata()} == {0.5, 0.111, 0.0366, 0.0217}


def test_the_figure_of_a_flawed_model_says_so(quiet):
    assert "negative heat capacity" in iiiv.diagram("al-p/ansara1994").get_supxlabel()


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_each_format_is_written_the_same_each_time(tmp_path, suffix, start):
    diagram = iiiv.phase_diagram(PYCALPHAD_DATABASES / "pbsn.tdb")
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        iiiv.plot(diagram, path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert paths[0].read_bytes().startswith(start)
