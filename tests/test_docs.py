import doctest
import inspect
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT

import iiiv
from iiiv.assess.verification.comparison import tally

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:as `([\w.-]+)`:\n\n)?```(\w+)\n(.*?)```", re.S)

pytestmark = pytest.mark.usefixtures("quiet")


def examples(page):
    """Files to save, Python, and iiiv commands. test_report.py runs the whole report."""
    for name, language, text in BLOCK.findall(page.read_text("utf-8")):
        if name or language == "python":
            yield name or language, text
        elif language == "sh":
            lines = (shlex.split(line, comments=True) for line in text.split("\n"))
            yield from (("iiiv", w[1:]) for w in lines if w[:1] == ["iiiv"] and w[1] != "reproduce")


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda p: p.name)
def test_the_examples_run(cli, write, capsys, page):
    for kind, example in examples(page):
        if kind == "iiiv":
            result = cli(*example)
            assert result.status == 0, (example, result.err)
        elif kind == "python":
            exec(example, names := {})
            tests = [function() for name, function in names.items() if name.startswith("test_")]
            assert tests or capsys.readouterr().out
        else:
            write(kind, example)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_broken(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")


def test_the_readme_has_todays_tally():
    counts = tally(iiiv.verify())
    assert f"{counts['match']} match and {counts['known']} are known" in PAGES[0].read_text("utf-8")


def test_the_script_that_reruns_the_assessments_works():
    command = [sys.executable, ROOT / "scripts" / "reoptimize.py", "ga-n"]
    done = subprocess.run(command, check=True, capture_output=True, encoding="utf-8")
    assert re.search(r"L\(LIQUID,GA,N;0\)\[1\] +-4958 +-495[78]", done.stdout)


PUBLIC = [name for name in iiiv.__all__ if not inspect.isclass(getattr(iiiv, name))]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_function_documents_each_argument_and_its_result(name):
    function = getattr(iiiv, name)
    text = inspect.getdoc(function)
    section = text.partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    named = [n for line in section.splitlines() if line[0] != " " for n in line.split(", ")]
    assert sorted(named) == sorted(inspect.signature(function).parameters)
    assert "\nReturns\n-------\n" in text


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_in_a_docstring_gives_what_it_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(
        getattr(iiiv, name).__doc__, {"iiiv": iiiv}, name, None, 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert example.examples
    assert runner.run(example).failed == 0


def test_the_files_that_the_architecture_names_exist():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    paths = re.findall(r"`((?:files|thermo|equilibria|assess|present)/[\w/.]+)`", text)
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / "src" / "iiiv" / path).exists()] == []
