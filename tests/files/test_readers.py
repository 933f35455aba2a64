import contextlib
import csv
import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import ROOT, compound, dataset, edited, liquidus_dataset, solution, tdb_text, toy

import iiiv
from iiiv.files import units
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.tables.writing import to_csv
from iiiv.files.tdb.statements import Ranges, comment, format_definition, split_statements

fuzz = settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])

ROWS = [[1200.5, 0.0675], [1300.25, 0.125]]
CSV = "T/K,X_AS\n1200.5,0.0675\n1300.25,0.125\n"
FORMS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "typographic minus": lambda text: text.replace("-", "−").encode(),
}


def table(path):
    (found,) = read_datasets([path])
    return np.column_stack([found.values["T"], found.values["x0"]])


@pytest.mark.parametrize("form", [*FORMS, "lower case", "windows-1252", "d exponent"])
def test_a_tdb_reads_the_same_however_it_was_saved(write, form):
    more = {
        "lower case": lambda text: text.lower().encode(),
        "windows-1252": lambda text: ("$ Sébastien – 25 °C\n" + text).encode("cp1252"),
        "d exponent": lambda text: text.replace("E-", "D-").encode(),
    }
    path = write("a.tdb", (FORMS | more)[form](tdb_text("ga-sb")))
    assert pytest.approx(iiiv.invariants("ga-sb")[-1].T, abs=1e-6) == iiiv.invariants(path)[-1].T


@pytest.mark.parametrize("form", FORMS)
def test_yaml_and_csv_read_the_same_however_they_were_saved(write, form):
    text = liquidus_dataset(ROWS).replace("0.0675", "6.75D-2")
    assert table(write("a.yaml", FORMS[form](text))).tolist() == ROWS
    write("a.csv", FORMS[form](CSV.replace("0.0675", "6.75e-2")))
    assert table(write("b.yaml", liquidus_dataset("a.csv"))).tolist() == ROWS


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t"),
        "Liquidus, run 4\n\n" + CSV.replace("\n1300", "\n\n,\n1300"),
        "x_as,note,T (K)\n0.0675,first,1200.5\n0.125,,1300.25\n",
        CSV.replace("T/K,X_AS", "# run 4\nT,X_AS\nK,-"),
    ],
)
def test_csv_as_spreadsheets_save_it(write, text):
    write("a.csv", text)
    assert table(write("a.yaml", liquidus_dataset("a.csv"))).tolist() == ROWS


def test_a_table_that_is_read_by_position_says_so(write):
    write("a.csv", CSV.split("\n", 1)[1])
    with pytest.warns(iiiv.IiivWarning, match="no header.* column 1 read as T/K"):
        assert table(write("a.yaml", liquidus_dataset("a.csv"))).tolist() == ROWS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T/K;X_AS\n1,200;0.07\n", "ambiguous"),
        ("T/K,X_AS\n1200,0,07\n", "3 cells"),
        ("T/K,X_AS\n1200,n/a\n", "not a number"),
        ("T/K,X_AS\n#DIV/0!,0.07\n1300,0.1\n", "not a number"),
        ("T,X_AS (%)\n927,0.07\n", "at% or wt%"),
    ],
)
def test_an_ambiguous_csv_is_refused_with_its_cause(write, text, cause):
    write("a.csv", text)
    with pytest.raises(iiiv.InputError, match=cause):
        table(write("a.yaml", liquidus_dataset("a.csv")))


def test_celsius_and_percentages_convert(write):
    def read(columns, row):
        return table(
            write("a.yaml", dataset("ZPF", "LIQUID, ZINCBLENDE_B3", columns, "T: 1", [row]))
        )[0]

    assert read("T/°C, X_AS/at%", [926.85, 10]) == pytest.approx([1200, 0.1])
    weight = 100 * 74.9216 * 0.1 / (74.9216 * 0.1 + 69.723 * 0.9)
    assert read("T/K, X_AS/wt%", [1200, weight]) == pytest.approx([1200, 0.1], rel=1e-5)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("760 Torr", "Pa", 101325),
        ("1atm", "Pa", 101325),
        ("10kbar", "Pa", 1e9),
        ("1 mbar", "Pa", 100),
        ("2 MPa", "Pa", 2e6),
        ("−1 kcal/mol", "J/mol", -4184),
        ("800C", "K", 1073.15),
    ],
)
def test_units_have_their_defined_sizes(text, unit, value):
    assert units.quantity(text, unit) == pytest.approx(value)


def test_shipped_datasets_state_their_source_origin_and_uncertainty():
    for found in read_datasets(sorted(ROOT.glob("assessments/*/datasets"))):
        assert found.locator, found.name
        assert found.sigma_source, found.name
        assert found.disabled != "no reason given", found.name
        assert found.origin == "calculated" or found.locator not in ("Table 18", "Table 19")


def chain(depth, calls):
    lines = (f"FUNCTION F{i} 1 {f'+F{i + 1}' * calls}; 9 N !\n" for i in range(depth))
    return toy(*lines, f"FUNCTION F{depth} 1 1; 9 N !\n", compound("AB", "+F0", A=1, B=1))


ALIASES = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]\n" for i in range(25)
)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("big.tdb", lambda: "$" * 20_000_001),
        ("deep.tdb", lambda: chain(40, 1)),
        ("wide.tdb", lambda: chain(20, 5)),
        ("cycle.tdb", lambda: toy("FUNCTION F 1 +F; 9 N !\n", compound("AB", "+F", A=1, B=1))),
        ("power.tdb", lambda: toy(compound("AB", "9**9**9", A=1, B=1))),
        ("deep.yaml", lambda: "[" * 100_000),
        ("deep.json", lambda: "[" * 100_000),
        ("aliases.yaml", lambda: ALIASES),
    ],
)
def test_files_beyond_the_limits_are_refused(write, name, make):
    assert "limit of" in " ".join(map(str, iiiv.check(write(name, make()))))


def test_a_file_never_runs_code(write, tmp_path):
    mark = tmp_path / "mark"
    with pytest.raises(iiiv.InputError):
        read_datasets([write("a.yaml", f"reference: !!python/object/apply:os.mkdir ['{mark}']")])
    with pytest.raises(iiiv.InputError):
        iiiv.load(write("a.tdb", toy(compound("AB", f"open('{mark}','w')", A=1, B=1))))
    assert not mark.exists()


def test_users_text_stays_text_in_every_output(write, tmp_path):
    name = "=1+1 &amp; $x^{$ !.yaml"
    text = edited(liquidus_dataset(ROWS), "synthetic", "'<script>alert(1)</script>'")
    plan = "about: <script>alert(2)</script>\nfree: [{parameter: GGAAS}]"
    fit = iiiv.fit("ga-as", write(name, text), recipe=write("r.yaml", plan))
    out = iiiv.save_fit(fit, tmp_path / "out").parent
    page = (out / "index.html").read_text("utf-8")
    assert "<script>" not in page
    assert "&amp;amp;" in page
    assert "\n'=1+1" in (out / "residuals.csv").read_text("utf-8")
    assert iiiv.invariants(out / "fitted.tdb")


@fuzz
@given(st.text())
def test_no_text_breaks_out_of_a_tdb_comment_or_becomes_a_formula(text):
    assert split_statements(comment(text)) == []
    cell = list(csv.reader(io.StringIO(to_csv(["a", "b"], [[text, 1]]), newline="")))[1][0]
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))


numbers = st.floats(-1e6, 1e6).map(lambda value: f"{value:+.12G}")


@fuzz
@given(
    st.lists(st.tuples(numbers, st.sampled_from(["", "*T", "*T*LN(T)", "*T**(-1)"])), min_size=1)
)
def test_a_definition_survives_being_wrapped(terms):
    ranges = Ranges(("298.15", "700", "3000"), ("".join(map("".join, terms)),) * 2, "KEY")
    text = format_definition("FUNCTION GF", ranges)
    (statement,) = split_statements(text)
    assert max(map(len, text.split("\n"))) <= 78
    assert str(statement.ranges).replace(" ", "") == str(ranges).replace(" ", "")


@fuzz
@given(
    st.lists(st.tuples(st.floats(300, 3000), st.floats(1e-12, 0.999)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
)
def test_numbers_survive_any_csv_dialect(write, rows, marks):
    lines = [marks[0].join(f"{value:.16e}".replace(".", marks[1]) for value in row) for row in rows]
    write("a.csv", "\n".join([f"T/K{marks[0]}X_AS", *lines]))
    assert table(write("a.yaml", liquidus_dataset("a.csv"))).tolist() == list(map(list, rows))


def damaged(text):
    edits = st.tuples(
        st.integers(0, len(text)), st.integers(0, 6), st.text("!;:,()[]{}*-+. \nAT01e", max_size=3)
    )
    return edits.map(lambda edit: text[: edit[0]] + edit[2] + text[edit[0] + edit[1] :])


@settings(fuzz, max_examples=150)
@given(
    damaged(
        toy(solution("LIQUID", "900-T", "800-T", "-20*T"), compound("AB", "-9E3+T*LN(T)", A=1, B=1))
    )
)
def test_a_damaged_tdb_is_used_or_refused_but_never_crashes(write, quiet, text):
    problems = iiiv.check(write("a.tdb", text))
    assert all(1 <= problem.line <= text.count("\n") + 1 for problem in problems)
    with contextlib.suppress(iiiv.IiivError):
        assert all(np.isfinite(tie.mu).all() for tie in iiiv.tie_lines(write("a.tdb", text), 600))


@settings(fuzz, max_examples=150)
@given(damaged(liquidus_dataset(ROWS)))
def test_a_damaged_dataset_is_reported_but_never_crashes(write, text):
    problems = iiiv.check(write("a.yaml", text))
    assert all(1 <= problem.line <= text.count("\n") + 2 for problem in problems)
    if not problems:
        assert all(np.isfinite(d.values["T"]).all() for d in read_datasets([write("a.yaml", text)]))


def test_fractions_come_as_arrays_of_rows_phases_and_components():
    typed = {"reference": "r", "origin": "measured", "components": ["GA", "IN", "SB"]}
    typed |= {"phases": ["LIQUID", "ZINCBLENDE_B3"], "output": "ZPF", "sigma": {"X_SB": 0.01}}
    typed |= {"columns": ["T/K", "X_SB", "X_GA", "Y_GA"]}
    (found,) = read_datasets([typed | {"values": [[700, 0.2, 0.1, 0.8], [750, 0.3, None, 0.7]]}])
    blank = [np.nan] * 3
    expected = [[[0.1, np.nan, 0.2], blank], [[np.nan, np.nan, 0.3], blank]]
    np.testing.assert_equal(found.mole_fractions.value, expected)
    assert found.mole_fractions.sigma[0, 0].tolist() == [0, 0, 0.01]
    assert found.site_fractions.value[:, 1, 0].tolist() == [0.8, 0.7]
    assert found.x(0, "IN") == pytest.approx([0.7, np.nan], nan_ok=True)
