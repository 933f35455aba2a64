"""The tables that the paper of an assessment prints, for a page and as CSV and LaTeX."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from iiiv.assess.fitting.reactions import MatchedReaction
from iiiv.assess.fitting.result import Parameter
from iiiv.files.tables.writing import to_csv
from iiiv.files.tdb.parts import Part, designator_of
from iiiv.files.tdb.statements import Statement, functions_used
from iiiv.present.formatting import Table, rounded, with_error
from iiiv.present.labels import with_labels
from iiiv.records import Cell

_ESCAPED = {char: f"\\{char}" for char in "&%$#{}"} | {
    "\\": r"\textbackslash{}",
    "_": r"\_\allowbreak{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a line's end, it would open an argument
    "*": "{*}",
    "±": r"$\pm$",
    "−": "$-$",
    "–": "--",
    "—": "---",
    "°": r"$^\circ$",
    "²": "$^2$",
    "χ": r"$\chi$",
    "σ": r"$\sigma$",
    "Δ": r"$\Delta$",
}
_ESCAPED |= {subscript: f"$_{digit}$" for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_LATIN = 0x180  # pdfLaTeX knows the letters below this
_NARROW = 14  # characters; a wider column breaks its lines
_PAGE_WIDTH, _CHARACTER = 25.0, 0.17  # cm, of an A4 page on its side; and of a small letter
_DOCUMENT = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage[a4paper, landscape, margin=1.5cm]{geometry}
\usepackage{array, longtable}
\begin{document}
\footnotesize
%s
\end{document}
"""


def _expression(statement: Statement) -> str:
    """Return the expression of a statement as it is written, with its ranges if it has several."""
    assert statement.ranges is not None
    expressions = [
        re.sub(r"(?<=[^E(*])([-+])", r" \1 ", e.replace(" ", "").replace("#", ""))
        for e in statement.ranges.expressions
    ]
    expressions = [expression.removeprefix("+") for expression in expressions]
    if len(expressions) == 1:
        return expressions[0]
    tops = statement.ranges.limits[1:]
    return "; ".join(
        f"{e} up to {float(top or 6000):g} K" for e, top in zip(expressions, tops, strict=True)
    )


def _own_statements(part: Part) -> dict[str, Statement]:
    """Return the parameters of mixtures, and the functions that no pure element calls."""
    is_mixed = {s: len(part.elements_of(designator_of(s).species)) > 1 for s in part.parameters}
    mixed = [s for s in is_mixed if is_mixed[s]]
    pure = {*functions_used((s for s in is_mixed if not is_mixed[s]), part.functions)}
    called = (part.functions[n] for n in functions_used(mixed, part.functions) if n not in pure)
    return {s.name: s for s in (*mixed, *called)}


def _source(part: Part, statement: Statement) -> str:
    key = statement.ranges.reference if statement.ranges else ""
    return part.references.get(key, key)


def parameter_table(
    part: Part, fitted: Sequence[Parameter] = (), other: Part | None = None
) -> Table:
    """Return every parameter of a model but the pure elements', beside those of an `other`."""
    errors: dict[str, list[str]] = {}
    for term in fitted:
        name, _, factor = term.name.removesuffix("]").partition("[")
        error = rounded(term.value, term.sigma)[1] if term.sigma else "?"
        errors.setdefault(name, []).append(f"± {error}" + f"*{factor}" * (factor not in ("", "1")))
    ours, theirs = _own_statements(part), _own_statements(other) if other else {}
    every = {s.name: s for s in (*part.parameters, *part.functions.values())}
    ours |= {name: every[name] for name in errors if name in every}
    rows: list[tuple[Cell, ...]] = []
    sources = dict[str, int]()
    for name in ours | theirs:
        own = ours.get(name)
        source = _source(part, own) if own else ""
        number = f"[{sources.setdefault(source, len(sources) + 1)}]" if source else ""
        row = name, _expression(own) if own else "", " ".join(errors.get(name, ())), number
        rows.append((*row, _expression(theirs[name]) if name in theirs else "") if other else row)
    header = "Parameter", part.name if other else "Value", "Standard errors", "Source"
    notes = ["Energies are in J per mole of formula units, and T is in K."]
    notes += [f"[{number}] {source}" for source, number in sources.items()]
    return Table("All parameters", (*header, other.name) if other else header, rows, notes)


def reaction_table(
    reactions: Sequence[MatchedReaction], elements: Sequence[str], other: str
) -> Table:
    """Return the reactions, each with its measurements below it. `other` names the other model."""

    def kelvin(T: float | None) -> str:
        return "" if T is None else f"{T:.1f}"

    rows: list[tuple[Cell, ...]] = []
    for own in reactions:
        source = "calculated" if own.T else "not in this model"
        rows.append((own.label, own.reaction, kelvin(own.T), own.x, source, kelvin(own.other)))
        for seen in own.measured:
            T = with_error(seen.T, seen.sigma) if seen.sigma else kelvin(seen.T)
            rows.append(("", "", T, seen.x, seen.reference, ""))
    x = ", ".join(f"x({element.title()})" for element in elements[1:])
    header = ("Type", "Reaction", "T / K", x, "Source", f"T / K in {other}")[: 5 + bool(other)]
    return Table("Reactions, calculated and measured", header, [row[: len(header)] for row in rows])


def for_people(tables: Mapping[str, Table], elements: tuple[str, ...]) -> dict[str, Table]:
    """Return the tables, with the phases of the reactions under the names that people use."""
    if (reactions := tables.get("reactions")) is None:
        return dict(tables)
    rows = [
        (kind, with_labels(text, elements), T, with_labels(x, elements), *rest)
        for kind, text, T, x, *rest in reactions.cells
    ]
    return {**tables, "reactions": replace(reactions, rows=rows)}


def _escaped(text: str) -> str:
    def one(char: str) -> str:
        if char in _ESCAPED or not char.isprintable():
            return _ESCAPED.get(char, " ")
        if (
            char.isascii()
            or (
                char.isalpha() and ord(char) < _LATIN and unicodedata.decomposition(char)[:1] == "0"
            )
            or char in "ßøØłŁæÆ"
        ):
            return char
        plain = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
        return "".join(map(one, plain)) or f"{{[}}U+{ord(char):04X}]"

    return "".join(map(one, text))


def latex(table: Table) -> str:
    """Return a table as a longtable, in which every character of its text stays text."""
    lines = [list(table.header), *table.cells]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    room = _PAGE_WIDTH - sum(0.45 + _CHARACTER * w * (w <= _NARROW) for w in widths)
    wide = sum(w**0.5 for w in widths if w > _NARROW)
    in_cm = [min(room * w**0.5 / (wide or 1), 1.3 * _CHARACTER * w) for w in widths]
    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{cm:.1f}cm}}" if width > _NARROW else "l"
        for width, cm in zip(widths, in_cm, strict=True)
    )
    header, *body = (" & ".join(map(_escaped, line)) + r" \\" for line in lines)
    start = [rf"\begin{{longtable}}{{{columns}}}", rf"\caption{{{_escaped(table.title)}}} \\"]
    notes = (f"\\noindent {_escaped(note)}\\par" for note in table.notes)
    return (
        "\n".join(
            [*start, r"\hline", header, r"\hline", *body, r"\hline", r"\end{longtable}", *notes]
        )
        + "\n"
    )


def table_files(
    tables: Mapping[str, Table], elements: tuple[str, ...]
) -> Iterator[tuple[str, str]]:
    """Yield the name and text of a CSV and a LaTeX file for each table, and of one document."""
    in_print = for_people(tables, elements)
    for stem, table in tables.items():
        notes = [[note] + [""] * (len(table.header) - 1) for note in table.notes]
        yield f"tables/{stem}.csv", to_csv(table.header, [*table.cells, *notes])
        yield f"tables/{stem}.tex", latex(in_print[stem])
    yield "tables/all.tex", _DOCUMENT % "\n".join(rf"\input{{{stem}}}" for stem in tables)
