"""Runs the examples on a page of the manual, and puts their outputs into it.

A page has three kinds of example:

    a block after the words "as `NAME`:"   is saved as that file
    a `console` block                      has `$ iiiv` commands, each followed by its output
    a `python` block                       is followed by a `text` block with what it prints

Each PNG that an example draws is shown on its page, from docs/images.
"""

import io
import os
import re
import shlex
import warnings
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from decimal import Decimal
from pathlib import Path
from typing import Any
from unittest.mock import patch

from iiiv.present.cli import main
from iiiv.present.layout import wrapped
from iiiv.present.report import fit_figures

ROOT = Path(__file__).parents[2]
IMAGES = ROOT / "docs" / "images"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
WIDTH, MOST_LINES = 100, 30  # of one command's output; the rest is left out, and marked so

_EXAMPLE = re.compile(
    r"as `(?P<name>[\w.-]+)`:\n\n```\w+\n(?P<content>.*?)```"
    r"|```console\n(?P<console>.*?)```"
    r"|```python\n(?P<python>.*?)```(?:\n\n```text\n.*?```)?",
    re.S,
)
_PROGRESS = re.compile(r"\[\d+(/\d+)?\] ")
_NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


def has_examples(page: Path) -> bool:
    return bool(_EXAMPLE.search(page.read_text("utf-8")))


def _shown(out: str, err: str) -> list[str]:
    """Return a command's output as a terminal has it at the end, without its signs of progress."""
    lines = out.rstrip().splitlines()
    if len(lines) > MOST_LINES + 2:
        lines = [*lines[:MOST_LINES], f"… ({len(lines) - MOST_LINES} more lines)"]
    lines += [line for line in err.splitlines() if not _PROGRESS.match(line)]
    return [part.rstrip() for line in lines for part in wrapped(line, WIDTH)]


def _command(line: str) -> list[str]:
    """Run one line. It must succeed, unless it ends with a comment such as `# exits 1`."""
    program, *arguments = shlex.split(line, comments=True)[1:]
    if program != "iiiv":
        raise ValueError(f"Only iiiv is run from a console block, not: {line}")
    out, err, status = io.StringIO(), io.StringIO(), 0
    with redirect_stdout(out), redirect_stderr(err):
        try:
            main(arguments)
        except SystemExit as stop:
            status = int(stop.code or 0)
    expected = re.search(r"# exits (\d)", line)
    if status != int(expected[1] if expected else 0):
        raise RuntimeError(f"{line} exited {status}: {err.getvalue()}")
    return [line, *_shown(out.getvalue(), err.getvalue())]


def _printed(code: str) -> str:
    """Run a block of Python, and any test that it defines."""
    names: dict = {}
    with redirect_stdout(io.StringIO()) as out, warnings.catch_warnings(action="ignore"):
        exec(code, names)
        for test in (names[name] for name in names if name.startswith("test_")):
            test()
    return out.getvalue()


def _with_its_output(example: re.Match[str]) -> str:
    if example["name"]:
        Path(example["name"]).write_text(example["content"], "utf-8")
        return example[0]
    if example["console"]:
        commands = [line for line in example["console"].splitlines() if line.startswith("$ ")]
        return "```console\n" + "\n\n".join("\n".join(_command(c)) for c in commands) + "\n```"
    printed = _printed(example["python"])
    return f"```python\n{example['python']}```" + (f"\n\n```text\n{printed}```" if printed else "")


def rerun(page: Path, folder: Path) -> str:
    """Run a page's examples in an empty folder, and return the page with their outputs."""
    text, of_a_fit = page.read_text("utf-8"), fit_figures.drawings

    def those_shown(*arguments: Any) -> Iterator[fit_figures.Drawing]:
        """The other figures of a fit's page would take most of the time."""
        return (own for own in of_a_fit(*arguments) if f"-figures-{own[0]}.png" in text)

    in_width = patch.dict(os.environ, COLUMNS=str(WIDTH))
    with chdir(folder), in_width, patch.object(fit_figures, "drawings", those_shown):
        return _EXAMPLE.sub(_with_its_output, text)


def pictures(page: Path, folder: Path) -> Iterator[tuple[Path, Path]]:
    """Yield each PNG that the examples drew in that folder, with its place in docs/images.

    That is each one which a command names, and any other that the page shows.
    """
    text = page.read_text("utf-8")
    for drawn in sorted(folder.rglob("*.png")):
        stored = IMAGES / "-".join([page.stem.lower(), *drawn.relative_to(folder).parts])
        if drawn.parent == folder or stored.name in text:
            yield drawn, stored


def _same_number(stored: str, now: str) -> bool:
    last_digit = max(Decimal(number).as_tuple().exponent for number in (stored, now))
    return abs(Decimal(stored) - Decimal(now)) <= Decimal(10) ** int(last_digit)


def differences(stored: str, now: str) -> list[tuple[str, str]]:
    """Return the first words in which two texts differ by more than a number's last digit."""

    def words(text: str) -> list[str]:
        return [*_NUMBER.sub(r" \1 ", re.sub("─+", "─", text)).split(), "the end"]

    before, after = words(stored), words(now)
    for place, pair in enumerate(zip(before, after, strict=False)):
        are_numbers = all(map(_NUMBER.fullmatch, pair))
        if not (_same_number(*pair) if are_numbers else pair[0] == pair[1]):
            near = slice(max(place - 8, 0), place + 8)
            return [(" ".join(before[near]), " ".join(after[near]))]
    return []
