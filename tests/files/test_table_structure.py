"""Tables whose structure, and not their words, decides whether they can be read.

All are invented, and hold the same four points. The expected values are the table's own.
"""

import re
import zipfile

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from support import dataset

import iiiv
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.tables.workbooks import workbook_grid

T, X = [700, 800, 900, 1000], [0.62, 2.25, 5.6, 11.3]


def read(path, **keys):
    keys |= {"reference": "x", "origin": "unstated", "components": ["GA", "AS"], "output": "ZPF"}
    keys |= {"phases": ["LIQUID", "GaAs"], "columns": ["T/°C", "X_AS/at%"], "values": str(path)}
    (found,) = read_datasets(keys | {"sigma": {"T": 2, "X_AS": "3%"}})
    return list(found.values["T"] - 273.15), list(100 * found.x(0, "AS"))


def lines(header, row, *notes):
    rows = [row.format(n=n, T=T, x=x, f=x / 100) for n, (T, x) in enumerate(zip(T, X, strict=True))]
    return "\n".join([header, *rows, *notes]).strip("\n") + "\n"


RUNS = lines("No. T (°C) As (at%) t (h)", "{n} {T} {x} 24")
LINED_UP = lines("No.  T (°C)  As (at%)  t (h)", "{n}    {T:<4}    {x:<4}      24")
READ = {
    "spaces": RUNS,
    "a remark in some rows": lines("T (°C) As (at%) remark", "{T} {x}").replace("5.6", "5.6 good"),
    "lined up, with a gap at the end": LINED_UP.replace("5.6       24", "5.6"),
    "lined up, with a gap at the start": LINED_UP.replace("2    900", "     900"),
    "a dash for the gap": RUNS.replace("5.6 24", "5.6 -"),
    "commas, with the last left off": lines("T (°C),As (at%),hours", "{T},{x},6").replace(
        "5.6,6", "5.6"
    ),
    "LaTeX": lines(r"T (°C) & As (at%) \\ \hline", r"{T} & {x} \\", r"\hline"),
    "LaTeX with no header": lines("", r"{T} & {x} \\"),
    "powers that lost their superscripts": lines("T (°C) x(As)", "{T} {x} × 10−2"),
    "powers with superscripts": lines("T (°C) x(As)", "{T} {x} × 10⁻²"),
    "a footnote in words": lines("T (°C),As (at%)*", "{T},{x}", "* by weight loss"),
    "a footnote of another kind": lines("T (°C),As (at%)*", "{T},{x}", "* quenched to 25 °C"),
    "a footnote that cites": lines("T (°C),As (at%)*", "{T},{x}", "* Hall (1963) [12]"),
    "a footnote on an unused column": lines("T (°C),As (at%),hours*", "{T},{x},6", "* in 10 steps"),
    "a pressure in the title": lines("At 10^5 Pa\nT (°C),As (at%)", "{T},{x}"),
    "labels that shift nothing": lines("T (°C),As (at%),Furnace", "{T},{x},A").replace(
        "6,A", "6,B"
    ),
}
REFUSED = {
    "a missing cell": (RUNS.replace("900 5.6", "900"), "3 cells of 4"),
    "a missing run number": (RUNS.replace("2 900", "900"), "3 cells of 4"),
    "a heading of two words": (RUNS.replace("No.", "Run no."), "header has 5 parts"),
    "a space for thousands": (RUNS.replace("1000 11.3 24", "1 000 11.3"), "one number"),
    "a factor in a footnote": (lines("T (°C),As (at%)*", "{T},{x}", "* times 100"), "may change"),
    "a unit in a footnote": (lines("T (°C),As†", "{T},{x}", "† wt% of the charge"), "wt%"),
    "a lettered footnote": (lines("T (°C)ᵃ,As (at%)", "{T},{x}", "a) add 15"), "may change"),
    "a unit for one cell": (
        lines("T (°C),As (at%)", "{T},{x}", "* wt% here").replace("5.6", "5.6*"),
        "may change",
    ),
    "a power in the title": (lines("All × 10⁻³\nT (°C),As (at%)", "{T},{x}"), "may change"),
    "1000/T with no header": ("1.028,0.62\n0.932,2.25\n0.852,5.6\n", "as 1000/T would"),
    "units in a comment": (lines("# Ga-As liquidus\n# T in K, As in wt%", "{T} {x}"), "names K"),
}


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize("text", READ.values(), ids=READ)
def test_a_table_whose_cells_cannot_have_moved_is_read(write, text):
    assert read(write("t.txt", text)) == (pytest.approx(T), pytest.approx(X))


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize(("text", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_table_that_could_be_misread_is_refused_for_the_true_cause(write, text, cause):
    with pytest.raises(iiiv.InputError, match=cause):
        read(write("t.txt", text))


@pytest.mark.usefixtures("quiet")
def test_the_dataset_settles_a_footnote(write):
    path = write("t.csv", lines("T (°C),As (at%)*", "{T},{x}", "* mean of 3 runs"))
    assert read(path, headings={"X_AS": "As (at%)*"})[1] == pytest.approx(X)


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize("labels", [("up", "down"), ("甲", "乙"), ("1", "2")])
def test_two_kinds_of_row_that_lie_apart_are_not_pooled(write, labels):
    rows = [
        f"{T - 25 * k + k * n},{x},{label}"
        for n, (T, x) in enumerate(zip(T, X, strict=True))
        for k, label in enumerate(labels)
    ]
    path = write("t.csv", "\n".join(["T (°C),As (at%),Run", *rows]))
    with pytest.raises(iiiv.InputError, match=r"where: \{Run: "):
        read(path)
    assert read(path, where={"Run": labels[0]})[0] == pytest.approx(T)


def test_another_column_in_the_same_unit_is_named_in_a_warning(write):
    path = write("t.csv", lines("T (°C),As (at%),Solid seen (°C)", "{T},{x},29"))
    with pytest.warns(iiiv.IiivWarning, match=r"'T \(°C\)' read as .*'Solid seen \(°C\)' not used"):
        read(path)


# A cell is a number, a number in thousands with its unit, or runs of text: plain, ^, _ or struck.
SHEET = [
    [[("", "T (°C)")], [("", "10"), ("^", "2"), ("", " x"), ("_", "As")]],
    [700, 0.62],
    [[("", "800"), ("^", "1")], [("", "2.25×10"), ("^", "-2")]],
    [[("-", "950"), ("", "900")], (5600, "at%")],
]
SHOWN = [
    ["T (°C)", "10^(2) x_As"],
    ["700", "0.62"],
    ["800^(1)", "2.25×10^(-2)"],
    ["900", "5.6 at%"],
]


def as_xlsx(path):
    fonts = {"": {}, "^": {"vertAlign": "superscript"}, "_": {"vertAlign": "subscript"}}
    fonts["-"] = {"strike": True}
    book = openpyxl.Workbook()
    for i, row in enumerate(SHEET, 1):
        for j, value in enumerate(row, 1):
            cell = book.active.cell(i, j)
            if isinstance(value, tuple):
                cell.value, cell.number_format = value[0], f'0.0," {value[1]}"'
            elif isinstance(value, list):
                cell.value = CellRichText([TextBlock(InlineFont(**fonts[k]), t) for k, t in value])
            else:
                cell.value = value
    book.save(path)


def as_xls(path):
    fonts = {"": "", "^": "escapement superscript", "_": "escapement subscript"}
    fonts["-"] = "struck_out on"
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(SHEET):
        for j, value in enumerate(row):
            if isinstance(value, tuple):
                sheet.write(i, j, value[0], xlwt.easyxf(num_format_str=f'0.0," {value[1]}"'))
            elif isinstance(value, list):
                sheet.write_rich_text(i, j, [(t, xlwt.easyfont(fonts[k])) for k, t in value])
            else:
                sheet.write(i, j, value)
    book.save(path)


def as_ods(path):
    def cell(value):
        if isinstance(value, list):
            spans = "".join(f'<x:span x:style-name="T{k}">{text}</x:span>' for k, text in value)
            return f'<t:table-cell o:value-type="string"><x:p>{spans}</x:p></t:table-cell>'
        style, shown = "", value
        if isinstance(value, tuple):
            style, shown, value = 't:style-name="k"', f"{value[0] / 1000} {value[1]}", value[0]
        typed = f'{style} o:value-type="float" o:value="{value}"'
        return f"<t:table-cell {typed}><x:p>{shown}</x:p></t:table-cell>"

    fonts = {
        "^": 'position="33% 58%"',
        "_": 'position="sub 58%"',
        "-": 'line-through-style="solid"',
    }
    styles = "".join(
        f'<s:style s:name="T{k}"><s:text-properties s:text-{font}/></s:style>'
        for k, font in fonts.items()
    )
    styles += '<n:number-style s:name="N"><n:number n:display-factor="1000"/></n:number-style>'
    styles += '<s:style s:name="up" s:data-style-name="N"/>'
    styles += '<s:style s:name="k" s:parent-style-name="up"/>'
    names = {"o": "office", "t": "table", "x": "text", "s": "style", "n": "datastyle"}
    spaces = [
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for k, n in names.items()
    ]
    rows = "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in SHEET)
    with zipfile.ZipFile(path, "w") as archive:
        table = f'<t:table t:name="Data">{rows}</t:table>'
        archive.writestr("content.xml", f"<o:doc {' '.join(spaces)}>{styles}{table}</o:doc>")


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_one_sheet_saved_three_ways_gives_one_grid(tmp_path, save):
    save(path := tmp_path / f"t.{save.__name__[3:]}")
    assert [row.cells for row in workbook_grid(path, "").rows] == SHOWN


def test_check_shows_the_first_and_the_last_row_in_the_units_of_the_dataset(write):
    write("t.csv", "T (K),x(As)\n973.15,0.0062\n1073.15,0.0225\n1273.15,0.113\n")
    path = write("d.yaml", dataset("ZPF", "LIQUID, GaAs", "T/°C, X_AS/at%", "T: 2", "t.csv"))
    (shown,) = (problem.cause for problem in iiiv.check(path) if problem.code == "as-read")
    assert re.findall(r"= ([\d.]+)", shown) == ["700", "0.62", "1000", "11.3"]
