import doctest
import inspect
import io
import re
import subprocess
import sys

import nbformat
import pytest
from manual import examples, notebooks
from manual.examples import PAGES
from support import ROOT, changed_pixels

import iiiv
from iiiv.assess.verification.comparison import tally

UPDATE = "Run scripts/update_manual.py."
FEW_PIXELS = 200

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.rendered
@pytest.mark.parametrize("page", [*filter(examples.has_examples, PAGES)], ids=lambda p: p.name)
def test_a_page_shows_what_its_examples_give(page, tmp_path):
    text, now = page.read_text("utf-8"), examples.rerun(page, tmp_path)
    assert examples.differences(text, now) == [], UPDATE
    outputs = "".join(re.findall(r"```console\n(.*?)```", now, re.S)).splitlines()
    assert [line for line in outputs if len(line) > examples.WIDTH and line[0] not in "$ "] == []
    for drawn, stored in examples.pictures(page, tmp_path):
        assert f"images/{stored.name}" in text
        assert changed_pixels(io.BytesIO(notebooks.small_png(drawn)), stored) < FEW_PIXELS, UPDATE


@pytest.mark.parametrize("path", notebooks.NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_small_and_shows_what_a_kernel_gives(path, tmp_path):
    stored, now = nbformat.read(path, 4), notebooks.executed(path, tmp_path)
    assert examples.differences(notebooks.said(stored), notebooks.said(now)) == [], UPDATE
    assert "<table" in notebooks.said(stored)
    for cell in (cell for cell in stored.cells if cell.cell_type == "code"):
        figures = sum("image/png" in output.get("data", ()) for output in cell.outputs)
        assert figures == cell.source.count("iiiv.plot(")
    assert path.stat().st_size < 200_000


def test_only_a_last_digit_may_differ():
    stored = "liquid   1326.73   9.52e-09\n──────"
    assert examples.differences(stored, "liquid 1326.74  9.53e-09 ───") == []
    for now in ("liquid 1326.75 9.52e-09 ─", "solid 1326.73 9.52e-09 ─", "liquid 1326.73 9.52e-09"):
        assert examples.differences(stored, now)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_broken_and_no_command_lacks_its_output(page):
    text = page.read_text("utf-8")
    links = re.findall(r'(?:\]\(|src=")([^)#"]+)', text)
    assert [link for link in links if not (page.parent / link).exists()] == []
    assert page.name == "README.md" or page.name in PAGES[0].read_text("utf-8")
    assert not re.search(r"^iiiv ", "".join(re.findall(r"```sh\n(.*?)```", text, re.S)), re.M)


def test_each_image_is_shown():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    stored = [path.name for path in examples.IMAGES.iterdir()]
    assert stored
    assert [name for name in stored if f"images/{name}" not in text] == []


def test_the_readme_has_todays_tally():
    counts = tally(iiiv.verify())
    readme = " ".join(PAGES[0].read_text("utf-8").split())
    assert f"{counts['match']} match and {counts['known']} are known" in readme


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
