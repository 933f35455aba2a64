"""The pages of the site that are written from the code and the databases, as Markdown."""

import dataclasses
import html
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

import nbformat
from typer.main import get_command

import iiiv
from iiiv.assess.verification.comparison import tally
from iiiv.files.catalogue import Assessment
from iiiv.present import tables
from iiiv.present.cli import app
from iiiv.present.formatting import Table
from iiiv.quantities import declared_units
from iiiv.records import Tabular
from manual.results import examples, in_short, public_fields

_SECTION = re.compile(r"^(\w+)\n-{3,}\n", re.M)


def _prose(text: str) -> str:
    """Return plain text as Markdown. What stands in backticks stays code."""
    parts = re.split(r"(`[^`]*`)", " ".join(text.split()))
    parts[::2] = [re.sub(r"([*_\[\]|])", r"\\\1", html.escape(part, False)) for part in parts[::2]]
    return "".join(parts)


def _paragraphs(text: str) -> str:
    """An indented paragraph is an equation or a list, and is shown as it stands."""
    blocks = text.strip("\n").split("\n\n")
    return "\n\n".join(block if block.startswith("    ") else _prose(block) for block in blocks)


def _table(table: Table) -> str:
    rule = ["--:" if is_numeric else "---" for is_numeric in table.numeric]
    rows = [list(map(_prose, row)) for row in (table.header, *table.cells)]
    lines = [f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:])] if table.rows else []
    return "\n\n".join(["\n".join(lines), *map(_prose, table.notes)])


def system_page(assessment: Assessment, figures: Path) -> str:
    """Return the page of one assessment: its diagram, source, TDB and agreement."""
    name, rows = assessment.name, iiiv.verify(assessment.name)
    phase, *others = sorted(
        figures.glob(f"{assessment.tdb.stem}_*.png"), key=lambda p: not p.stem.endswith("_phase")
    )
    parts = [
        f"# {assessment.system.title().replace('-', '–')} ({name.partition('/')[2]})",
        f"![The phase diagram](../figures/{phase.name})",
        f"**Source.** {_prose(assessment.citation)}",
        f"**Database.** Download [`{assessment.tdb.name}`](../tdb/{assessment.tdb.name}), or run "
        f"`iiiv export {name}`.",
        *(f"**Warning.** {_prose(warning)}" for warning in assessment.warnings),
        "## Invariant reactions",
        _table(tables.invariant_table("", iiiv.invariants(name), assessment.elements)),
        "## Agreement with its source",
        f"{tables.tally_text(tally(rows)).capitalize()}.",
        _table(tables.comparison_table("", rows)),
    ]
    if measured := iiiv.compare(name):
        summary = dataclasses.replace(tables.agreement_table("", measured), notes=())
        more = f"`iiiv compare {name} --details` lists each value, with its source."
        parts += ["## Agreement with measurements", _table(summary), more]
    if others:
        parts += ["## More figures", *(f"![{p.stem}](../figures/{p.name})" for p in others)]
    return "\n\n".join(parts) + "\n"


def list_of_systems() -> str:
    rows = (
        f"| [{a.name}]({a.tdb.stem}.md) | {'yes' if a.recommended else ''} | {_prose(a.citation)} |"
        for a in iiiv.assessments()
    )
    about = "Each binary has a page. The ternaries and larger systems are under [alloys]"
    head = f"# Systems\n\n{about}(../docs/alloys.md).\n\n| Name | Recommended | Source |"
    return "\n".join([head, "|---|---|---|", *rows]) + "\n"


def command_reference() -> str:
    """Return every command with its arguments and options, as `--help` has them."""
    parts = ["# Every command and option", "[Commands](commands.md) has what they share."]
    for name, command in get_command(app).commands.items():  # type: ignore[attr-defined]
        rows, arguments = [], []
        for option in (option for option in command.params if not option.hidden):
            is_argument = not option.opts[0].startswith("-")
            typed = ", ".join([*option.opts, *option.secondary_opts])
            if is_argument:
                arguments.append(typed := option.metavar or option.name.upper())
            elif not option.is_flag:
                typed += f" {(option.metavar or option.name.upper()).replace('|', ' or ')}"
            default = "" if option.default is None or isinstance(option.default, bool) else None
            shown = "required" if option.required else str(option.default) * (default is None)
            rows.append((f"`{typed}`", option.help or "", shown))
        usage = f"`iiiv {' '.join([name, *arguments])} [OPTIONS]`"
        options = Table("", ("Argument or option", "Meaning", "Default"), rows)
        parts += [f"## {name}", _paragraphs(command.help), usage, _table(options)]
    return "\n\n".join(parts) + "\n"


def _definitions(section: str) -> str:
    """Return the entries of a NumPy docstring's section as a list."""
    entries = re.findall(r"^(\S.*)\n((?:[ ].*\n?|\n)*)", section, re.M)
    return "\n".join(f"- **`{name}`**: {_prose(text)}" for name, text in entries)


def _function(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    call = signature.replace(parameters=bare, return_annotation=signature.empty)
    shown = textwrap.fill(f"iiiv.{name}{call}", 88, subsequent_indent="    ")
    summary, *sections = _SECTION.split(inspect.getdoc(function) or "")
    parts = [f"## {name}", f"```python\n{shown}\n```", _paragraphs(summary)]
    for title, text in zip(sections[::2], sections[1::2], strict=True):
        body = f"```pycon\n{text.strip()}\n```" if title == "Examples" else _definitions(text)
        parts += [f"**{title}**", body]
    return "\n\n".join(parts)


def function_reference() -> str:
    public = {name: getattr(iiiv, name) for name in iiiv.__all__}
    parts = [
        "# Python functions",
        "The fields of what they return are under [results](results.md).",
    ]
    parts += [_function(name, own) for name, own in public.items() if not inspect.isclass(own)]
    parts.append("## Errors and warnings")
    classes = {name: own for name, own in public.items() if inspect.isclass(own)}
    parts.append("\n".join(f"- **`{n}`**: {_prose(own.__doc__)}" for n, own in classes.items()))
    return "\n\n".join(parts) + "\n"


def _dataclasses_in(annotation: Any) -> Iterator[type]:
    if isinstance(annotation, type) and dataclasses.is_dataclass(annotation):
        yield annotation
    for part in get_args(annotation):
        yield from _dataclasses_in(part)


def result_types() -> list[type]:
    """Return the dataclasses that the public functions return, and those within them."""
    functions = [getattr(iiiv, name) for name in iiiv.__all__]
    found = [kind for kind in Tabular.__subclasses__() if dataclasses.is_dataclass(kind)]
    for function in (own for own in functions if not inspect.isclass(own)):
        found += _dataclasses_in(inspect.signature(function).return_annotation)
    for kind in found:  # it grows as it goes
        found += (k for f in public_fields(kind) for k in _dataclasses_in(f.type) if k not in found)
    return sorted({*found}, key=lambda kind: kind.__name__)


def result_reference() -> str:
    """Return each kind of result, with the unit of each field and its value in an example."""
    parts, found = (
        ["# Results", "Each is a frozen dataclass, which you read by its fields."],
        examples(),
    )
    for kind in result_types():
        (call, example), units = found[kind], declared_units(kind)
        rows = [
            (f"`{f.name}`", units.get(f.name) or "", f"`{in_short(getattr(example, f.name))}`")
            for f in public_fields(kind)
        ]
        parts += [f"## {kind.__name__}", _paragraphs(inspect.getdoc(kind) or "")]
        parts.append(f"This example is part of what `{call}` returns.")
        parts.append(_table(Table("", ("Field", "Unit", "Example"), rows)))
    return "\n\n".join(parts) + "\n"


def notebook_page(path: Path) -> str:
    """Return a notebook with its stored outputs."""
    parts = []
    for cell in nbformat.read(path, 4).cells:
        parts.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        for output in cell.get("outputs", ()):
            data = output.get("data", {"text/plain": output.get("text")})
            if "image/png" in data:
                parts.append(
                    f'<img alt="Its figure" src="data:image/png;base64,{data["image/png"]}">'
                )
            elif "text/html" in data:
                table = re.sub(
                    r"<style.*?</style>| border=\"1\"| class=\"dataframe\"",
                    "",
                    data["text/html"],
                    flags=re.S,
                )
                parts.append(f"<div>{' '.join(table.split())}</div>")
            else:
                parts.append(f"```text\n{data['text/plain'].rstrip()}\n```")
    return "\n\n".join([*parts, f"[Download this notebook]({path.name})."]) + "\n"
