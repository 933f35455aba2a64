import csv
import json
import re

import numpy as np
import pytest
from support import PYCALPHAD_DATABASES, dataset

import iiiv
from iiiv.present.formatting import rounded

pytestmark = [pytest.mark.usefixtures("quiet"), pytest.mark.rendered]


def melts(rows):
    return dataset("ZPF", "LIQUID, GaSb", "T/°C, X_SB/at%", "T: 2, X_SB: 3%", rows, "GA, SB")


def test_the_page_the_tdb_and_the_json_cite_the_data_and_not_the_old_authors(tmp_path):
    tdb = iiiv.save_fit(iiiv.fit("ga-as"), tmp_path)
    summary = json.loads((tmp_path / "fit.json").read_text("utf-8"))
    for text in (
        str(summary["references"]),
        *(p.read_text("utf-8") for p in (tdb, tmp_path / "index.html")),
    ):
        assert "Yamaguchi" in text
    code = " ".join(re.sub(r"\$.*", "", tdb.read_text("utf-8")).split())
    cited = dict(re.findall(r"PARAMETER (\S+) [^!]* N (\w+) !", code))
    assert cited["L(LIQUID,AS,GA;0)"] == cited["G(ZINCBLENDE_B3,GA:AS;0)"] == "IIIVFIT"
    assert cited["G(LIQUID,GA;0)"] != "IIIVFIT"
    assert "IIIVFIT 'Refitted with iiiv" in code
    units = {p["name"]: (p["unit"], p["basis"]) for p in summary["parameters"]}
    assert units["GGAAS[T]"] == ("J/(mol K)", "per mole of ZINCBLENDE_B3, 0.5 + 0.5 sites")


def test_the_residuals_have_x_and_sigma(cli, write, tmp_path):
    text = dataset("ZPF", "LIQUID, GaSb", "T/°C, X_SB/at%", "T: 2", [[600, 14]], "GA, SB")
    assert cli("fit", "ga-sb", "--data", write("mine.yaml", text)).status == 0
    rows = csv.DictReader((tmp_path / "fit" / "residuals.csv").read_text("utf-8").splitlines())
    (row,) = [row for row in rows if row["dataset"] == "mine"]
    assert (float(row["x"]), float(row["sigma"]), row["x_of"]) == (
        0.14,
        pytest.approx(2, rel=1e-3),
        "Sb",
    )


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((-25503.64, 431.0), ("-25500", "430")),
        ((4.31091, 0.0123), ("4.311", "0.012")),
        ((1.23456e-7, 2e-10), ("1.2346e-07", "2.0e-10")),
    ],
)
def test_a_table_has_no_more_digits_than_the_error_allows(numbers, shown):
    assert rounded(*numbers) == shown


def test_nothing_that_depends_on_an_undetermined_direction_gets_an_error_bar(write):
    plan = "free:\n  - {parameter: GGASB, terms: [1, T]}\n  - parameter: L(LIQUID,GA,SB;0)\n"
    fit = iiiv.fit("ga-sb", write("d.yaml", melts([[600, 14]])), recipe=write("r.yaml", plan))
    (melting,) = [found for found in fit.invariants if found.invariant.type == "congruent"]
    assert melting.sigma_T is None
    bands = [band for band in fit.liquidus_bands if band.solid == "ZINCBLENDE_B3"]
    assert len(bands) == 2
    assert all(np.isnan(band.sigma_T).mean() > 0.95 for band in bands)


def test_a_dataset_on_the_wrong_scale_is_named(cli, write):
    data = write("mine.yaml", melts([[450.7, 0.01732], [551.4, 0.07406], [650.3, 0.22416]]))
    assert re.search(
        r"Warning: mine lies [\d.]+ σ from the fit", cli("fit", "ga-sb", "--data", data).err
    )


@pytest.mark.parametrize("system", ["ga-as", "ga-n", "ga-in", PYCALPHAD_DATABASES / "pbsn.tdb"])
def test_the_template_runs_as_it_is_and_is_never_overwritten(cli, tmp_path, system):
    assert cli("fit", system, "--template", "mine").status == 0
    assert "#   G(LIQUID," in (tmp_path / "mine" / "recipe.yaml").read_text("utf-8")
    fit = iiiv.fit(system, recipe=tmp_path / "mine" / "recipe.yaml")
    assert fit.converged
    assert "my-data" in [r.name for r in fit.residuals]
    assert cli("fit", system, "--template", "mine").status == 2
