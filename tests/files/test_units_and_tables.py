import os
import zipfile

import numpy as np
import openpyxl
import pandas
import pint
import pytest
from pycalphad.property_framework.units import ureg
from support import dataset, edited, liquidus_dataset

import iiiv
from iiiv.files import units
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.units import EVERYDAY_UNITS


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"900{unit}"
            for unit in (" degrees C", " ° C", " deg. C", "degC", "℃", " Celsius", "ºC")
        ),
        *(f"1173.15{unit}" for unit in (" deg K", " Kelvin", "°K", " degrees kelvin", "")),
        "1652 degrees Fahrenheit",
    ],
)
def test_no_temperature_is_an_angle(text):
    assert units.temperature(text) == pytest.approx(1173.15)
    assert units.temperatures(f"{text}:{text}:10") == pytest.approx([1173.15])


@pytest.mark.parametrize("text", ["900 deg", "900°", "900 rad K", "900 K degrees", "9 percent K"])
def test_a_unit_that_is_not_plainly_a_temperature_is_refused(text):
    with pytest.raises(iiiv.InputError):
        units.temperature(text)


@pytest.mark.parametrize(
    ("unit", "to", "factor"),  # by the definitions of the units
    [
        ("mTorr", "Pa", 101.325 / 760),
        ("mm Hg", "Pa", 133.322),
        ("N/m2", "Pa", 1),
        ("N m⁻²", "Pa", 1),
        ("dyn/cm^2", "Pa", 0.1),
        ("J/(mol °C)", "J/mol/K", 1),
        ("cal/(mol deg K)", "J/mol/K", 4.184),
        ("cal/mol deg", "J/mol/K", 4.184),
        ("J·mol−1·K−1", "J/mol/K", 1),
    ],
)
def test_units_as_people_write_them(unit, to, factor):
    assert units.conversion(unit, to) == pytest.approx((factor, 0), rel=1e-5)


def test_bare_numbers_in_a_list_with_units_earn_a_warning():
    with pytest.warns(iiiv.IiivWarning, match="700, 800 was read in K"):
        assert units.temperatures("700,800,900C") == [700, 800, 1173.15]


def test_text_and_pint_quantities_go_wherever_numbers_do():
    Q = pint.UnitRegistry().Quantity
    plain = iiiv.nitrogen_fugacity(1500, 1e9)
    assert iiiv.nitrogen_fugacity(1500, "10kbar") == pytest.approx(plain)
    assert iiiv.nitrogen_fugacity(Q(1226.85, "degC"), Q(10, "kbar")) == pytest.approx(plain)
    assert iiiv.liquidus("ga-as", Q([800.0], "degC")) == iiiv.liquidus("ga-as", "800C")
    with pytest.raises(iiiv.InputError, match="cannot be converted"):
        iiiv.liquidus("ga-as", Q(1, "m"))


def read(write, table, output="ZPF", columns="T/°C, X_SB/at%", name="t.csv", **keys):
    sigma = "T: 2" + (f", {output}: 10%" if output != "ZPF" else "")
    text = dataset(output, "LIQUID, GaSb", columns, sigma, name, "GA, SB", **keys)
    if table is not None:
        write(name, table)
    (found,) = read_datasets(write("d.yaml", text))
    return found


WEIGHT = 100 * 0.02 * 121.76 / (0.02 * 121.76 + 0.98 * 69.723)  # 2 at% Sb in Ga


@pytest.mark.parametrize(
    "table",
    [
        "T (°C),X_GA (at%)\n500,98",
        "T_K,x_Sb [at.%]\n773.15,2",
        f"Temperature / °C,wt% Sb\n500,{WEIGHT}",
        f"Ga (mass %);t in °C\n{100 - WEIGHT};500",
        "T,antimony mole fraction\nK,-\n773.15,0.02",
    ],
)
def test_a_plain_header_is_converted_and_we_say_how(write, table):
    with pytest.warns(iiiv.IiivWarning, match="converted to"):
        found = read(write, table)
    assert [*found.values["T"], *found.x(0, "SB")] == pytest.approx([773.15, 0.02], rel=1e-4)


@pytest.mark.parametrize(
    "table",
    ["T (°C),Sb (at%),note\n500,2,ok", "T,X_SB\n-,-\n500,2", "500,2,ok", "run,xSb,Temp\n7,2,500"],
)
def test_notes_and_dashes_are_no_obstacle(write, quiet, table):
    found = read(write, table, comment="")
    assert [*found.values["T"], *found.x(0, "SB")] == pytest.approx([773.15, 0.02])
    assert "read as X_SB/at%" in found.reading


@pytest.mark.parametrize("heading", ["p(Sb2) (mbar)", "p_mbar", "pSb2/hPa", "P_SB2 [mbar]"])
def test_a_pressure_in_another_unit_is_converted(write, quiet, heading):
    found = read(write, f"T (°C),{heading}\n600,1e-6", "P_SB2", "T/°C, P_SB2/Torr")
    assert found.values["value"] == pytest.approx([1e-4])


@pytest.mark.parametrize(
    "header",
    [
        "T,P_SB4",
        "T,p(total)",
        "100/T (°C),P_SB2",
        "T,log p",
        "T,p x 10^6",
        "T,x_Sb",
        "T,p (K)",
        "p,p",
    ],
)
def test_a_header_that_contradicts_the_dataset_is_refused(write, header):
    with pytest.raises(iiiv.InputError, match=r"t\.csv:1:"):
        read(write, f"{header}\n600,1e-6", "P_SB2", "T/°C, P_SB2/Torr")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_a_workbook_is_read_by_sheet(write, tmp_path):
    rows = [["Run of May"], [], ["T (°C)", "Sb (at%)", "note"], [500, 2, "ok"], [600, 14]]
    workbook(tmp_path / "t.xlsx", runs=rows, other=[[1, 2]], sums=[[500, "=1+1"]])
    found = read(write, None, name="t.xlsx", sheet="Runs")
    assert found.x(0, "SB") == pytest.approx([0.02, 0.14])
    for keys, said in (({}, "several sheets"), ({"sheet": "sums"}, "no saved value")):
        with pytest.raises(iiiv.InputError, match=said):
            read(write, None, name="t.xlsx", **keys)


def test_a_workbook_is_held_to_the_limit_once_unpacked(write, tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/big.xml", bytes(21_000_000))
    with pytest.raises(iiiv.InputError, match="unpacked, it is larger"):
        read(write, None, name="t.xlsx")
    with pytest.raises(iiiv.InputError, match="not a valid workbook"):
        read(write, "T,x\n1,2", name="t.xlsx")


GOOD = liquidus_dataset([[1200, 0.1]])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("free:\n  - {parameter: L(LIQUID,GA,SB;0), terms: [1]}\n", "in quotes"),
        (edited(GOOD, "sigma: {T: 3, X_AS: 2%}", "sigma:\n  T: 3\n\tX_AS: 2%"), "a tab"),
        (edited(edited(GOOD, "X_AS]", "X_AS/at%]"), "0.1]", "150]"), "outside 0 to 100 at%"),
        (edited(GOOD, "T: 3, X_AS: 2%", "T: 0"), "the sigma of T is 0"),
        ('{"components": ["A"], "phases": {"LIQUID": {}}}', "ESPEI's file of phase models"),
    ],
)
def test_the_message_names_the_cause(write, text, said):
    (problem,) = iiiv.check(write("a.yaml", text))
    assert said in str(problem)


def test_a_dict_and_a_dataframe_fit_as_the_file_does(problem, gaas_liquidus):
    values = [p.value for p in iiiv.fit(*problem).parameters]
    frame = pandas.DataFrame(gaas_liquidus, columns=["T (K)", "x(As)"])
    keys = {"reference": "x", "origin": "calculated", "components": ["GA", "AS"], "output": "ZPF"}
    keys |= {
        "phases": ["LIQUID", "GaAs"],
        "columns": ["T/K", "X_AS"],
        "sigma": {"T": 3, "X_AS": "2%"},
    }
    for rows in (gaas_liquidus, frame):
        fit = iiiv.fit(problem[0], keys | {"values": rows})
        assert [p.value for p in fit.parameters] == pytest.approx(values)
    with pytest.warns(iiiv.IiivWarning, match="Assumed for the DataFrame.*2 K"):
        fit = iiiv.fit(problem[0], data=frame)
    assert [p.value for p in fit.parameters] == pytest.approx(values, rel=1e-3)
    with pytest.raises(iiiv.InputError, match="does not say its output"):
        iiiv.fit(problem[0], pandas.DataFrame({"a": np.ones(2)}))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs links and named pipes")
def test_a_link_is_followed_and_a_pipe_is_never_replaced(cli, write, tmp_path):
    target = write("real/a.tdb", "old")
    (tmp_path / "link.tdb").symlink_to(target)
    assert cli("export", "ga-as", "-o", "link.tdb").status == 0
    assert (tmp_path / "link.tdb").is_symlink()
    assert "ELEMENT GA" in target.read_text("utf-8")
    os.mkfifo(tmp_path / "pipe.csv")
    for command in (
        ["export", "ga-as", "-o"],
        ["diagram", "ga-in", "-o"],
        ["verify", "ga-in", "--junit"],
    ):
        result = cli(*command, "pipe.csv")
        assert (result.status, "not a regular file" in result.err) == (2, True)
    assert (tmp_path / "pipe.csv").is_fifo()


@pytest.mark.parametrize("unit", EVERYDAY_UNITS)
def test_the_everyday_units_are_those_of_pint(unit):
    si, scale, offset = EVERYDAY_UNITS[unit]
    assert 7 * scale + offset == pytest.approx(ureg.Quantity(7.0, unit).to(si).magnitude, rel=1e-12)
