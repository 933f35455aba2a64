"""Tables as labs keep them. Each is read to the same values, or refused with the cause.

The expected values are the table's own, converted here by the definitions of the units.
"""

import csv
import math
import random
import warnings

import numpy as np
import openpyxl
import pandas
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import iiiv
from iiiv.files.datasets.reader import read_datasets

pytestmark = pytest.mark.usefixtures("quiet")

T = [973.15, 1073.15, 1173.15, 1273.15]
X = [0.0067, 0.024, 0.06, 0.12]
P = [8e-7, 2.3e-5, 4.1e-4, 5e-3]


def weight(x):
    return x * 74.9216 / (x * 74.9216 + (1 - x) * 69.723)


def spelled(*groups):
    return {heading: number for headings, number in groups for heading in headings.split(" | ")}


# Each heading, with the number that stands under it for a value in SI units.
OF_T = spelled(
    ("T (K) | T/K | Temperature [K] | T_K | TK | T in K | Temp., K | T (K)† | T_liq (K)", float),
    ("Liquidus temperature (K) [1] | T (liquidus, K) | Temperatur / K | T(K) a) | K", float),
    ("T (°C)* | # T (°C) | t/℃ | TempC | T°C | θ (deg C) | T (°C)¹ | T_C", lambda T: T - 273.15),
    ("Growth temp. (ºC) | T* (°C) | T (°C) (a) | T °C measured", lambda T: T - 273.15),
    ("T (°F)", lambda T: 1.8 * T - 459.67),
    ("1000/T | 1000/T (K⁻¹) | 10³/T (1/K) | 1000 K/T | 1/T (10⁻³ K⁻¹)", lambda T: 1e3 / T),
    ("10^4/T(K) | 10⁴/T | 1/T × 10⁴ (K^-1)", lambda T: 1e4 / T),
    ("1/T (1/K) | T⁻¹ / K⁻¹", lambda T: 1 / T),
    ("T / 10³ K", lambda T: T / 1e3),
)
OF_X = spelled(
    ("x(As) | xAs | x_As | X(As) liquid | XlAs | As mole fraction | x As [-] | xˡAs", float),
    ("Atom fraction of arsenic | As (mol/mol) | x(As)/1 | x_As^L", float),
    ("As (at%) | at.% As | As, atom % | As (% at.) | As (a/o) | 100 x(As)", lambda x: 100 * x),
    ("Solubility of As in Ga (mol %) | As content (at. %)* | As-Gehalt (At.-%)", lambda x: 100 * x),
    ("10³ x(As) | x(As) × 10³ | x_As (×10⁻³) | As (mmol/mol) | As (at‰)", lambda x: 1e3 * x),
    ("As (ppma) | As (at. ppm)", lambda x: 1e6 * x),
    ("Ga (at%)", lambda x: 100 - 100 * x),
    ("x(Ga)", lambda x: 1 - x),
    ("As (wt%) | As (% w/w) | As, % by mass | w(As)/% | As (Gew.-%)", lambda x: 100 * weight(x)),
    ("As by ICP (mass%) | As (wt.%)ᵃ | As (%wt) | As (m/m %)", lambda x: 100 * weight(x)),
    ("As (mg/g) | As [g/kg]", lambda x: 1e3 * weight(x)),
    ("As (µg/g) | As (ppmw)", lambda x: 1e6 * weight(x)),
    ("w(As) | mass fraction As", weight),
    ("log x(As) | lg(x_As)", math.log10),
    ("-ln x(As)", lambda x: -math.log(x)),
)
OF_P = spelled(
    ("p (Pa) | p(As₂)/Pa | pAs2 [N/m²] | As2 pressure (Pa) | P_AS2, Pa", float),
    ("p (10⁻⁶ atm) | p/(10^-6 atm) | 10⁶ p/atm | p(As2) (×10⁻⁶ atm)", lambda p: p / 0.101325),
    ("p [1e-6 atm] | p / 10-6 atm | p (µatm)", lambda p: p / 0.101325),
    ("log p (Pa) | log(p/Pa) | log10(p(As2)/Pa) | lg p, Pa | logP (Pa) | log₁₀ p [Pa]", math.log10),
    ("-log p (atm) | −log(p/atm)", lambda p: -math.log10(p / 101325)),
    ("ln(p/bar) | ln p(As2) (bar)", lambda p: math.log(p / 1e5)),
)


def read(values, columns=("T/°C", "X_AS/wt%"), **keys):
    output = "P_AS2" if "P_AS2/Torr" in columns else "ZPF"
    keys = {"components": ["GA", "AS"], "phases": ["LIQUID", "GaAs"], "output": output} | keys
    keys |= {"reference": "x", "origin": "unstated", "columns": list(columns), "values": values}
    (found,) = read_datasets({"sigma": {"T": 2, columns[1].partition("/")[0]: "3%"}} | keys)
    return found


def frame(columns):
    return pandas.DataFrame(dict(columns))


def saved(folder, rows, dress=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if dress:
        dress(book.active)
    book.save(folder / "t.xlsx")
    return str(folder / "t.xlsx")


def assert_is_the_table(found):
    assert found.values["T"] == pytest.approx(T)
    assert found.x(0, "AS") == pytest.approx(X, rel=1e-5)


@pytest.mark.parametrize("heading", OF_T)
def test_a_temperature_as_people_head_it(heading):
    assert_is_the_table(read(frame({heading: list(map(OF_T[heading], T)), "x(As)": X})))


@pytest.mark.parametrize("heading", OF_X)
def test_a_composition_as_people_head_it(heading):
    assert_is_the_table(read(frame({"T/K": T, heading: list(map(OF_X[heading], X))})))


@pytest.mark.parametrize("heading", OF_P)
def test_a_pressure_as_people_head_it(heading):
    found = read(frame({"T/K": T, heading: list(map(OF_P[heading], P))}), ["T/K", "P_AS2/Torr"])
    assert found.values["value"] == pytest.approx(P, rel=1e-6)


@pytest.mark.parametrize(
    ("heading", "sign"),
    [("ΔH_mix (kJ/mol)", 1), ("-ΔmixH / kJ mol⁻¹", -1), ("Heat of mixing (kJ/mol-atom)", 1)],
)
def test_an_enthalpy_keeps_its_sign(heading, sign):
    table = frame({"T/K": T, heading: [-2.0 * sign] * 4, "x(As)": X})
    found = read(table, ["T/K", "HM_MIX/J/mol", "X_AS"], output="HM_MIX", phases=["LIQUID"])
    assert found.values["value"] == pytest.approx([-2000] * 4)


@pytest.mark.parametrize(
    ("headings", "token"),
    [
        (("T (mV)", "As (wt%)"), "mV"),
        (("T - 273 (K)", "As (wt%)"), "-"),
        (("T - Tm (K)", "As (wt%)"), "-"),
        (("T² (K)", "As (wt%)"), "^"),
        (("T/Tm", "As (wt%)"), "/"),
        (("Undercooling (K)", "As (wt%)"), "Undercooling"),
        (("T (K)", "As (vol%)"), "vol"),
        (("T (K)", "As (ppm)"), "ppm"),
        (("T (K)", "As (g)"), "g"),
        (("T (K)", "As (mg/g Ga)"), "Ga"),
        (("T (K)", "As/Ga (at%)"), "/"),
        (("T (K)", "mol% GaAs"), "GaAs"),
        (("T (K)", "Sb (at%)"), "Sb"),
        (("T (K)", "As in the solid (at%)"), "solid"),
        (("T (K)", "1 - x(As)"), "1"),
        (("T (K)", "log As"), "its unit"),
        (("first", "second"), "first"),
    ],
)
def test_a_heading_that_is_not_understood_is_refused_with_its_token(headings, token):
    with pytest.raises(iiiv.InputError) as error:
        read(frame(zip(headings, (T, X), strict=True)))
    assert token in str(error.value)


@pytest.mark.parametrize(
    "heading", ["-logP", "p × 10⁶ (atm)", "p/p° (Pa)", "p(As4) (Pa)", "p^(1/2)"]
)
def test_a_pressure_whose_scale_is_in_doubt_is_refused(heading):
    with pytest.raises(iiiv.InputError, match=r"data\[0\]:1:"):
        read(frame({"T/K": T, heading: P}), ["T/K", "P_AS2/Torr"])


def test_a_heading_without_a_unit_takes_the_datasets_only_with_a_warning(tmp_path):
    rows = [["T", "As"], [700, 0.72], [800, 2.6]]
    with pytest.warns(iiiv.IiivWarning, match="taking its unit to be °C.*to be wt%"):
        assert read(saved(tmp_path, rows)).values["T"] == pytest.approx(T[:2])
    with pytest.raises(iiiv.InputError, match="line 4 names at%"):
        read(saved(tmp_path, [*rows, ["All compositions are in at%."]]))


@pytest.mark.parametrize(
    "heading", ["y(InAs)", "y In", "x in InxGa1-xAs", "InAs in the layer (mol fraction)"]
)
def test_a_ternary_goes_by_meaning_and_not_by_position(heading):
    table = frame({"T (°C)": [620], "XlAs (at%)": [4.7], "XlGa (at%)": [1.85], heading: [0.53]})
    found = read(table, ["T/K", "X_GA", "X_AS", "Y_GA"], components=["GA", "IN", "AS"])
    values = [found.values[key][0] for key in ("x0:GA", "x0:AS", "y1:GA")]
    assert values == pytest.approx([0.0185, 0.047, 0.47])


def test_errors_in_cells_and_in_a_bare_column_are_those_of_their_rows():
    cells = ["0.67 ± 0.1", "(2.4 +/- 0.2)", "6.0", "12 ± 0.3 at%"]
    table = frame({"T (K)": T, "±": [1, 2, 3, 4], "As (at%)": cells})
    found = read(table, ["T/K", "X_AS", "sigma_T/K"], sigma={"X_AS": "3%"})
    assert_is_the_table(found)
    assert found.sigma["x0"] == pytest.approx([0.001, 0.002, 0.0018, 0.003])
    assert found.sigma["T"] == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize("cell", ["n.d.", "<0.1", "~2", "2.4(1)", "2-3", "1 200", "2.4 wt%", "10³"])
def test_a_cell_that_is_no_plain_number_is_quoted(tmp_path, cell):
    rows = [["Run", "T (K)", "As (at%)"], ["A1", 973, cell], ["A2", 1073, 2.4]]
    with pytest.raises(iiiv.InputError) as error:
        read(saved(tmp_path, rows))
    assert f"t.xlsx:2: {cell!r}" in str(error.value).replace("the unit of ", "")


def test_a_second_table_below_the_first_is_refused(tmp_path):
    rows = [["T (K)", "As (at%)"], [973, 0.67], [], ["T (°C)", "As (at%)"], [800, 2.4]]
    with pytest.raises(iiiv.InputError, match="xlsx:4: a second header"):
        read(saved(tmp_path, rows))


def test_formats_merges_and_footnotes_are_read_as_they_are_shown(tmp_path):
    footnote = CellRichText(["6", TextBlock(InlineFont(vertAlign="superscript"), "1")])
    rows = [["T", "As (at%)", "note"], [700, 0.0067, "=1+1"], [800, 2.4], [900, footnote]]

    def dress(sheet):
        for line in (2, 3, 4, 5):
            sheet.cell(line, 1).number_format = '0" °C"'
        sheet["B2"].number_format, sheet["B3"].number_format = "0.00%", "0.00\\%"
        sheet.merge_cells("B5:B6")
        sheet.merge_cells("A5:A6")

    found = read(saved(tmp_path, [*rows, [1000, 12], [None, None, "again"]], dress))
    assert found.values["T"] == pytest.approx([*T, T[-1]])
    assert found.x(0, "AS") == pytest.approx([*X, X[-1]], rel=1e-5)


def dressed(rng):
    """Return the table's rows in a random layout, its merged ranges, and its rows that are no
    data."""
    of_T, of_x = rng.choice([h for h in OF_T if h[0] != "#"]), rng.choice(list(OF_X))
    columns = [[of_T, *map(OF_T[of_T], T)], [of_x, *map(OF_X[of_x], X)]]
    extras = [
        ["Run", "A1", "#2 (repeat)", "A3", "SD-4"],
        ["Remark", "ok", "", "mean of 3", "T unstable"],
        ["Time (h)", 1, 2, 4, 8],
        ["Mass of Ga (g)", 5.0, 5.1, 4.9, 5.2],
    ]
    columns += rng.sample(extras[1:], rng.randint(0, 3))
    rng.shuffle(columns)
    has_labels = rng.random() < 0.6
    columns = [extras[0], *columns] if has_labels else columns
    header, *rows = map(list, zip(*columns, strict=True))
    headers = [header]
    if rng.random() < 0.4:
        parts = [h.partition(" (") if h.endswith(")") else (h, "", "") for h in header]
        headers = [
            [name for name, _, _ in parts],
            [f"({unit}" if unit else "" for _, _, unit in parts],
        ]
    wrong = [1.07 * cell if isinstance(cell, float) else cell for cell in rows[0]]
    marked = {}
    for kind in rng.sample(["hidden", "struck out", "comment"], rng.randint(0, 2)):
        row = [f"# {wrong[0]}", *wrong[1:]] if kind == "comment" else list(wrong)
        rows.insert(rng.randint(0, len(rows)), row)
        marked[id(row)] = kind
    for row in rng.sample([[], ["Second series"], *headers[:1]], rng.randint(0, 2)):
        rows.insert(rng.randint(1, len(rows)), list(row))
    if has_labels and rng.random() < 0.5:
        rows.append([rng.choice(["Mean", "Average:", "Std. dev.", "Total"]), *wrong[1:]])
    titles = [["Solubility of As in Ga"], ["Operator:", "JS"], ["Run", 7], []]
    notes = [[], ["* quenched in water"], ["Table 3 of the notebook"]]
    rows = [*rng.sample(titles, rng.randint(0, 3)), *headers, *rows, *rng.sample(notes, 2)]
    return rows, {n: marked[id(row)] for n, row in enumerate(rows, 1) if id(row) in marked}


def as_workbook(folder, rows, marked):
    def dress(sheet):
        for line, kind in marked.items():
            sheet.row_dimensions[line].hidden = kind == "hidden"
            for cell in sheet[line]:
                cell.font = Font(strike=kind == "struck out")

    return saved(folder, rows, dress)


def as_csv(folder, rows, marked):
    with (folder / "t.csv").open("w", encoding="utf-8", newline="") as file:
        kept = (row for n, row in enumerate(rows, 1) if marked.get(n, "comment") == "comment")
        csv.writer(file).writerows(kept)
    return str(folder / "t.csv")


def as_frame(folder, rows, marked):
    kept = [row for n, row in enumerate(rows, 1) if marked.get(n, "comment") == "comment"]
    return pandas.DataFrame(kept)


@pytest.mark.parametrize("save", [as_workbook, as_csv, as_frame])
def test_a_table_in_any_dress_gives_the_same_values_and_names_what_it_leaves_out(tmp_path, save):
    rng = random.Random(save.__name__)
    for _ in range(150):
        rows, marked = dressed(rng)
        columns = rng.choice(["T/K", "T/°C"]), rng.choice(["X_AS", "X_AS/at%", "X_AS/wt%"])
        with warnings.catch_warnings(record=True, action="always") as said:
            found = read(save(tmp_path, rows, marked), columns)
        assert np.allclose([found.values["T"], found.x(0, "AS")], [T, X], 1e-5), rows
        if save is as_workbook:
            named = " ".join(str(warning.message) for warning in said)
            assert all(f"line {line} (" in named for line in marked), rows
