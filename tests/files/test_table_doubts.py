"""Tables as instruments, plotting programs and journals write them. All are invented.

Each holds the same three points. It is read to those values, or it is refused, and then one of the
lines that the refusal prints makes it so. The expected values are the table's own.
"""

import re
import zipfile

import openpyxl
import pytest
import xlwt
from support import dataset

import iiiv
from iiiv.files.datasets.reader import read_datasets

pytestmark = pytest.mark.usefixtures("quiet")

T, X, P = [973.15, 1073.15, 1173.15], [0.0062, 0.0231, 0.0607], [3.2e-4, 2.1e-2, 0.66]
COLUMNS = {
    "C": ["700", "800", "900"],
    "K": ["973.15", "1073.15", "1173.15"],
    "K0": ["973", "1073", "1173"],
    "other C": ["715", "815", "915"],
    "other K": ["988", "1088", "1188"],
    "cold": ["29.8"] * 3,
    "1000/T": ["1.0276", "0.9318", "0.8524"],
    "at": ["0.62", "2.31", "6.07"],
    "x": ["0.0062", "0.0231", "0.0607"],
    "wt": ["0.67", "2.48", "6.49"],
    "Ga": ["99.38", "97.69", "93.93"],
    "ppm": ["6200", "23100", "60700"],
    "nominal": ["1", "2", "6"],
    "fifty": ["50"] * 3,
    "small": ["1", "2", "4"],
    "p": ["0.00032", "0.021", "0.66"],
    "log p": ["-3.495", "-1.678", "-0.180"],
    "other p": ["1e-5", "7e-4", "0.02"],
    "mantissa": ["3.2", "2.1", "6.6"],
    "E": ["E-04", "E-02", "E-01"],
    "ten": ["×10⁻⁴", "×10⁻²", "×10⁻¹"],
    "n": ["-4", "-2", "-1"],
    "Pa": ["Pa"] * 3,
    "K unit": ["K"] * 3,
    "concise": ["0.62(5)", "2.31(5)", "6.07(12)"],
    "grouped": ["973.15", '"1,073.15"', '"1,173.15"'],
    "runs": ["GaAs-1", "GaAs-2", "GaAs-3"],
    "GaAs": ["GaAs"] * 3,
    "As2": ["As2"] * 3,
    "methods": ["DTA", "ICP", "DTA"],
}
PLAIN = [  # heading=column; these must be read as they are
    "T (°C)=C|T (K)=K0|As (at%)=at",
    "T (K)=K|1000/T=1000/T|As (at%)=at",
    "T (°C)=C|As (at%)=at|As (wt%)=wt",
    "T (°C)=C|Ga (at%)=Ga|As (at%)=at",
    "T (°C)=C|x(As)=x|As (at%)=at",
    "T (°C)=C|As in melt (at%)=at|As in solid (at%)=fifty",
    "T (°C)=C|Undercooling (K)=small|As (at%)=at",
    "T (°C)=C|t (h)=small|As (at%)=at",
    "T (°C)=C|As (g)=small|As (at%)=at",
    "Sample=runs|T (°C)=C|As (at%)=at",
    "T (°C)=C|As (at%)=at|Solid=GaAs",
    "T (°C)=C|As (at%)=at|Method=methods",
    "T (°C)=C|As (at%)=concise",
    "T (K)=grouped|As (at%)=at",
    "T=K|unit=K unit|As (at%)=at",
    "##Temp./°C=C|As/at%=at",
    "T/K=K|p (Pa)=p|log p (Pa)=log p",
    "T/K=K|p(As2) (Pa)=p|p(As4) (Pa)=other p",
    "T/K=K|p(As2) (Pa)=p|P (bar)=small",
    "T/K=K|p (Pa)=mantissa|=E",
    "T/K=K|p (Pa)=mantissa|=ten",
    "T/K=K|p (Pa)=mantissa|exponent=n",
    "T/K=K|p (Pa)=mantissa|×10^n=n",
    "T/K=K|p=p|unit=Pa",
    "T/K=K|Species=As2|p (Pa)=p",
]
IN_DOUBT = [  # these must be refused
    "T (°C)=C|As nominal (at%)=nominal|As measured (at%)=at",
    "T (°C)=C|As (at%)=nominal|As by EPMA (at%)=at",
    "T (°C)=C|As (at%)=nominal|As retested (at%)=at",
    "T (°C)=C|As weighed (wt%)=nominal|As found (at%)=at",
    "T (°C)=C|As (at%)=nominal|analysed (at%)=at",
    "T (°C)=C|x(As) calc=other p|As (at%)=at",
    "T calc (°C)=other C|T exp (K)=K|As (at%)=at",
    "T (°C)=other C|T corrected (°C)=C|As (at%)=at",
    "T set (°C)=other C|T sample (°C)=C|As (at%)=at",
    "T heating (K)=other K|T cooling (°C)=C|As (at%)=at",
    "T (°C)=other C|T Pt-Rh (°C)=C|As (at%)=at",
    "T eutectic (°C)=cold|T liquidus (K)=K|As (at%)=at",
    "T onset (°C)=cold|Liquidus (°C)=C|As (at%)=at",
    "T (°C)=other C|As (at%)=nominal|T (K)=K|x(As)=x",
    "T (°C)=C|As (at%)=at|T (°C)=other C|As (at%)=nominal",
    "Т, °С=C|As, ат.%=at",
    "温度(℃)=C|As含量(at%)=at",
    "온도=C|비소=at",
    "Lämpötila (°C)=C|Arseeni (at%)=at",
    "A(X)=C|B(Y)=at",
    "Position X=C|Position Y=at",
    "Tr [°C]=C|Value=at",
    "Sıcaklık (K)=K|As (at%)=at",
    "T/K=K|p calc (Pa)=other p|p (Pa)=p",
    "T/K=K|p run 1 (Pa)=p|p run 2 (Pa)=other p",
    "T/K=K|Давление, Па=p",
]
LABELLED = [  # a column, or lines between the rows; the first label is that of the right rows
    ("Species", "As2", "As4"),
    ("Ion", "As2+", "As4+"),
    ("Gas", "As₂(g)", "As₄(g)"),
    ("Phase", "L", "S"),
    ("Boundary", "liquidus", "solidus"),
    ("Kind", "measured", "calculated"),
    ("System", "Ga-As", "In-As"),
    ("", "As2", "As4"),
    ("", "Liquidus", "Solidus"),
    ("", "Measured values", "Calculated values"),
]


def as_csv(spec):
    headings, keys = zip(*(column.split("=") for column in spec.split("|")), strict=True)
    rows = zip(*(COLUMNS[key] for key in keys), strict=True)
    return "\n".join(map(",".join, [[f'"{heading}"' for heading in headings], *rows]))


def read(write, table, line="", name="t.csv", columns=None):
    is_pressure = isinstance(table, str) and table.startswith(('"T/K"', "T/K"))
    keys = (
        ("P_AS2", "T/K, P_AS2/Pa", "P_AS2: 9%")
        if is_pressure
        else ("ZPF", "T/°C, X_AS/at%", "T: 2")
    )
    if table:
        write(name, table)
    text = dataset(keys[0], "LIQUID, GaAs", columns or keys[1], keys[2], name)
    (found,) = read_datasets(write("d.yaml", text + line))
    return found


def is_right(found):
    values, expected = (found.values["value"], P) if found.kind == "P" else (found.x(0, "AS"), X)
    return found.values["T"] == pytest.approx(T) and values == pytest.approx(expected)


def lines_offered(write, table, **options):
    with pytest.raises(iiiv.InputError) as refusal:
        read(write, table, **options)
    return re.findall(r"`((?:headings|where): .*?)`", str(refusal.value))


@pytest.mark.parametrize("spec", PLAIN)
def test_columns_that_raise_no_doubt_are_read(write, spec):
    assert is_right(read(write, as_csv(spec)))


@pytest.mark.parametrize("spec", IN_DOUBT)
def test_a_doubt_is_refused_with_a_line_that_settles_it(write, spec):
    table = as_csv(spec)
    assert any(is_right(read(write, table, line)) for line in lines_offered(write, table))


@pytest.mark.parametrize(("heading", "right", "wrong"), LABELLED)
def test_rows_of_several_kinds_are_refused_with_a_line_that_selects(write, heading, right, wrong):
    lines = [f"T/K,p (Pa),{heading}"]
    for label, key in ((right, "p"), (wrong, "other p")):
        lines += [] if heading else [f"{label},,"]
        pairs = zip(COLUMNS["K"], COLUMNS[key], strict=True)
        lines += [f"{T},{p},{label if heading else ''}" for T, p in pairs]
    table = "\n".join(lines)
    assert is_right(read(write, table, lines_offered(write, table)[0]))


def test_a_unit_that_is_in_doubt_is_settled_by_the_dataset(write):
    table = as_csv("T (°C)=C|As (ppm)=ppm")
    (line,) = lines_offered(write, table)
    assert is_right(read(write, table, line, columns="T/°C, X_AS/ppma"))


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        ("T/K,p (Pa)\n900,3.2×10⁻⁴\n910,5.1", "", "may share the power"),
        ("T (°C),700,800,900\nAs (at%),0.62,2.31,6.07", "", "transposed"),
        ("T/K,Species,p (Pa)\n900,As4,1", "", "says As4"),
        ("T/K,Species,p (Pa)\n900,As2,1", "where: {Species: As3}", "no row has Species 'As3'"),
        ("T/K,p (Pa)\n900,1", "headings: {T: Temp}", "no column is headed 'Temp'"),
        ("T/K,p (Pa)\n900,1", "headings: {X_AS: A}", "X_AS is no column"),
    ],
)
def test_what_cannot_be_read_gets_its_true_cause(write, table, line, cause):
    with pytest.raises(iiiv.InputError, match=cause):
        read(write, table, line)


def test_errors_in_per_cent_are_relative_and_those_in_brackets_are_of_the_last_digit(write):
    found = read(write, "T (°C),As (at%)\n700(2),0.62 ± 5%\n800.0(15),(2.31 ± 0.05)%")
    assert found.sigma["x0"] == pytest.approx([0.05 * 0.0062, 0.0005])
    assert found.sigma["T"] == pytest.approx([2, 1.5])


ROWS = [["T (°C)", "As (at%)", None, "As (at%)"], [700, 1, None, 0.0062], [750, 1, None, 0.9]]
ROWS += [[800, 2, None, 0.0231], [900, 6, None, 0.0607]]


def as_xlsx(path):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for cell in book.active["D"]:
        cell.number_format = "0.00%"
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True
    lists = book.create_sheet("Lists")
    lists["A1"], lists.sheet_state = "x", "veryHidden"
    book.save(path)


def as_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(ROWS):
        for j, value in enumerate(row):
            sheet.write(i, j, value, xlwt.easyxf(num_format_str="0.00%" if j == 3 else "General"))
    sheet.row(2).hidden = sheet.col(1).hidden = True
    book.save(path)


def as_ods(path):
    def cell(value, j):
        kind = "string" if isinstance(value, str) else "percentage" if j == 3 else "float"
        typed = f'o:value-type="{kind}" o:value="{value}"><x:p>{value}</x:p>' if value else ">"
        return f"<t:table-cell {typed}</t:table-cell>"

    hidden, rest = 't:visibility="collapse"', '<t:table-cell t:number-columns-repeated="16000"/>'
    rows = [
        f"<t:table-row {hidden * (i == 2)}>{''.join(map(cell, row, range(4)))}{rest}</t:table-row>"
        for i, row in enumerate(ROWS)
    ]
    names = {"o": "office", "t": "table", "x": "text"}
    spaces = (
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for k, n in names.items()
    )
    table = f'<t:table t:name="Data"><t:table-column/><t:table-column {hidden}/>{"".join(rows)}'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<o:doc {' '.join(spaces)}>{table}</t:table></o:doc>")


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_each_kind_of_workbook_is_read_as_it_is_shown(write, tmp_path, save):
    name = f"t.{save.__name__[3:]}"
    save(tmp_path / name)
    line = lines_offered(write, None, name=name)[0]
    assert line == "headings: {X_AS: D}"
    assert is_right(read(write, None, line, name))


def test_a_table_of_thermal_analysis_gives_each_kind_its_own_columns(write):
    write("t.csv", "x_As,T_liquidus_K,T_peritectic_K,T_eutectic_K\n0.1,900,700,500\n0.2,950,,501")
    liquidus, arrests = (
        read_datasets(write("d.yaml", dataset(output, "LIQUID", "T/K, X_AS", "T: 2", "t.csv")))[0]
        for output in ("LIQUIDUS", "ARREST")
    )
    assert liquidus.values["T"].tolist() == [900, 950]
    assert arrests.values["T"].tolist() == [700, 500, 501]
    assert arrests.x(0, "AS").tolist() == [0.1, 0.1, 0.2]
    with pytest.raises(iiiv.InputError, match="not plainly the temperature of SOLIDUS"):
        read_datasets(write("d.yaml", dataset("SOLIDUS", "LIQUID", "T/K, X_AS", "T: 2", "t.csv")))


def test_long_numbers_that_label_rows_are_told_apart(write):
    lines = ["T/K,p (Pa),Run"]
    for run, key in (("20240101", "p"), ("20240102", "other p")):
        lines += [f"{T},{p},{run}" for T, p in zip(COLUMNS["K"], COLUMNS[key], strict=True)]
    found = read(write, "\n".join(lines), "where: {Run: 20240101}")
    assert len(found.values["T"]) == 3
    assert is_right(found)


@pytest.mark.parametrize("heading", ["Pb (at%)", "x(Sn)", "Sb content / at.%"])
def test_a_column_of_another_element_is_not_proposed(write, heading):
    write("t.csv", f"T (K),{heading}\n1000,0.1\n1100,0.2\n")
    text = dataset("LIQUIDUS", "LIQUID", "T/K, X_AS/at%", "T: 2", "t.csv")
    with pytest.raises(iiiv.InputError, match=r"is of (Pb|Sn|Sb)\. Check the table") as refusal:
        read_datasets(write("d.yaml", text))
    assert "headings:" not in str(refusal.value)
