"""Results in a notebook: as tables and as figures."""

import matplotlib.figure
import numpy as np
import pandas
import pytest

import iiiv

pytestmark = pytest.mark.usefixtures("quiet")

HOT = [900.0, 950.0, 1000.0]
WITH_TEMPERATURE = {
    "phase_diagram": lambda: iiiv.phase_diagram("ga-as"),
    "invariants": lambda: iiiv.invariants("ga-as"),
    "tie_lines": lambda: iiiv.tie_lines("ga-as", HOT),
    "liquidus": lambda: iiiv.liquidus("ga-as", HOT),
    "congruent_evaporation": lambda: iiiv.congruent_evaporation("ga-as"),
    "evaporation": lambda: iiiv.evaporation("ga-as", HOT),
    "alloy": lambda: iiiv.alloy("Ga0.5In0.5As", HOT),
    "melt": lambda: iiiv.melt("Ga0.5In0.5As", HOT),
    "solidify": lambda: iiiv.solidify("In:0.92,Ga:0.02,As:0.06", 900),
    "equilibrate": lambda: iiiv.equilibrate("TMG:4e-6, TMI:6e-6, AsH3:1e-3, H2:1", HOT),
    "reaction": lambda: iiiv.reaction("2 As2 = As4", HOT),
    "species_properties": lambda: iiiv.species_properties("PH3", HOT),
    "properties": lambda: iiiv.properties("GaAs", HOT),
    "fit": lambda: iiiv.fit("ga-in"),
}
RESULTS = WITH_TEMPERATURE | {
    "mixing": lambda: iiiv.mixing("ga-in", 900, [0.2, 0.5]),
    "species": lambda: iiiv.species("Cl"),
    "verify": lambda: iiiv.verify("ga-in"),
    "compare": lambda: iiiv.compare("in-p"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_a_flat_table_has_a_short_repr_and_goes_into_given_axes(name):
    result = RESULTS[name]()
    frame = result.to_pandas()
    assert len(frame)
    assert not any(isinstance(cell, dict | list | tuple) for cell in frame.values.ravel())
    assert "T" not in frame or frame.attrs["units"]["T"] == "K"
    assert "<table" in result._repr_html_()
    assert len(repr(result)) < 2500
    ax = matplotlib.figure.Figure().add_subplot()
    assert iiiv.plot(result, ax=ax, celsius=True) is ax.figure
    assert any(np.isfinite(line.get_xydata()).any() for line in ax.lines)
    assert ("°C" in ax.get_xlabel() + ax.get_ylabel()) == (name in WITH_TEMPERATURE)


def test_celsius_moves_the_curves_as_well_as_the_label():
    line = iiiv.plot(iiiv.melt("GaAs", HOT), celsius=True).axes[0].lines[0]
    assert line.get_xdata() == pytest.approx(np.subtract(HOT, 273.15))


def test_a_fit_goes_wherever_a_system_does(tmp_path):
    fit = iiiv.fit("ga-as")
    path = iiiv.save_fit(fit, tmp_path)
    calls = {
        iiiv.invariants: (),
        iiiv.tie_lines: (1100,),
        iiiv.liquidus: (1100,),
        iiiv.evaporation: (900,),
        iiiv.congruent_evaporation: (),
        iiiv.compare: (),
    }
    for function, arguments in calls.items():
        of_fit, of_file = (
            function(own, *arguments, elements="GA,AS").to_pandas() for own in (fit, path)
        )
        assert len(of_fit)
        pandas.testing.assert_frame_equal(of_fit, of_file, rtol=1e-6)
    assert pytest.approx(iiiv.properties(path, 500)[0].G) == iiiv.properties(fit, 500)[0].G
    assert iiiv.load(fit) == iiiv.load(path)
    assert iiiv.diagram(fit).table[1][5][4:] == pytest.approx(
        iiiv.diagram(path, elements="GA,AS").table[1][5][4:]
    )
    assert iiiv.melt("GaAs", 1000, tdb=fit)[0].liquid == pytest.approx(
        iiiv.melt("GaAs", 1000, tdb=path)[0].liquid
    )
    assert iiiv.export(fit, tmp_path / "again.tdb").read_text("utf-8") == iiiv.export(
        path, tmp_path / "b.tdb"
    ).read_text("utf-8")
    assert iiiv.fit(fit, recipe=fit.problem.recipe).chi2 == pytest.approx(fit.chi2, rel=1e-4)
