"""No folder that iiiv writes loses what a user put there."""

from itertools import count
from pathlib import Path

import pytest
from support import liquidus_dataset
from typer.main import get_command

import iiiv
from iiiv.files.text import staged_folder
from iiiv.present.cli import app


def put(folder, **files):
    with staged_folder(folder) as draft:
        for name, text in files.items():
            (draft / name).write_text(text)


def held(folder):
    return {f.name: f.read_text() for f in folder.iterdir() if not f.name.startswith(".written")}


def test_our_own_files_are_replaced_without_a_word(tmp_path):
    put(tmp_path, a="1", b="1")
    put(tmp_path, a="2")
    put(tmp_path, b="3")
    assert held(tmp_path) == {"a": "2", "b": "3"}


def test_edited_and_foreign_files_are_kept_each_time(tmp_path):
    put(tmp_path, a="1")
    for edit in ("first", "second"):
        (tmp_path / "a").write_text(edit)
        (tmp_path / edit).write_text("mine")
        with pytest.warns(iiiv.IiivWarning, match=rf"a\.kept.*{edit}\.kept"):
            put(tmp_path, a="2", **{edit: "2"})
    kept = {name: text for name, text in held(tmp_path).items() if "kept" in name}
    assert kept == {
        "a.kept": "first",
        "a.kept2": "second",
        "first.kept": "mine",
        "second.kept": "mine",
    }


def test_the_target_of_a_users_link_is_not_written_through(tmp_path):
    (mine := tmp_path / "mine").write_text("mine")
    (out := tmp_path / "out").mkdir()
    (out / "a").symlink_to(mine)
    with pytest.warns(iiiv.IiivWarning):
        put(out, a="1")
    assert (mine.read_text(), held(out)) == ("mine", {"a": "1", "a.kept": "mine"})


def test_another_plotting_script_beside_a_page_is_kept(cli, write, tmp_path):
    write("plotly.min.js", "mine")
    assert "plotly.min.js.kept" in cli("diagram", "ga-as", "-o", "a.html").err
    assert "kept" not in cli("diagram", "ga-as", "-o", "a.html").err
    assert (tmp_path / "plotly.min.js.kept").read_text("utf-8") == "mine"


def test_a_protected_file_in_a_folder_is_kept(tmp_path):
    put(tmp_path, a="1")
    (tmp_path / "a").chmod(0o444)
    with pytest.warns(iiiv.IiivWarning, match=r"a\.kept"):
        put(tmp_path, a="2")
    assert held(tmp_path) == {"a": "2", "a.kept": "1"}


TO_A_FILE = [
    "alloy Ga0.5In0.5As --T 600:900:100 --out out.png",
    "compare ga-sb --out out.png",
    "diagram ga-sb --out out.csv",
    "entropy cp.yaml --out out.png",
    "equilibrate TMG:1e-4,AsH3:1e-3,H2:1 --T 900,1000 --out out.png",
    "evaporation ga-as --T 800,900 --out out.png",
    "export ga-sb --out out.tdb",
    "liquidus ga-sb --T 800,900 --out out.png",
    "melt GaAs --T 900:1000:50 --out out.png",
    "merge ga-sb in-sb --out out.tdb",
    "phases ga-sb Ga:0.7,Sb:0.3 --T 600:1000:100 --out out.svg",
    "props GaAs --T 300,400 --out out.png",
    "reaction As4=2As2 --T 900,1000 --out out.png",
    "solidify Ga:0.9,As:0.1 --to 1100 --out out.png",
    "species PH3 --T 300,400 --out out.png",
    "third-law melts.yaml --out out.png",
    "verify ga-sb --junit out.xml",
    "verify ga-sb --record out.yaml",
]
TO_A_FOLDER = {  # with one of the files that each writes
    "compare ga-sb --beside ga-sb --page out": "tables/reactions.csv",
    "export ga-sb --format espei --out out": "espei.yaml",
    "fit ga-sb --out out": "fitted.tdb",
    "new melts.yaml --out out": "recipe.yaml",
    "reproduce ga-in --jobs 1 --out out": "index.html",
    "sample ga-sb --steps 4 --out out": "sampled.tdb",
}
TO_AN_EMPTY_FOLDER = ["fit ga-sb --template out"]  # its files are there to be edited
ONLY_READ = {"--tdb", "--against", "--data", "--phases", "--unaries"}


@pytest.fixture
def data(write):
    rows = [(800, 0.0012), (1000, 0.0107), (1200, 0.075), (1400, 0.25), (1500, 0.42)]
    write("melts.yaml", liquidus_dataset(rows))
    write("cp.yaml", "")  # the output is refused before this is read


def hints(command):
    return command.callback.__wrapped__.__annotations__


def test_the_lists_have_every_option_that_writes():
    lines = [*TO_A_FILE, *TO_A_FOLDER, *TO_AN_EMPTY_FOLDER]
    listed = {(line.split()[0], line.split()[-2]) for line in lines}
    options = {
        (name, option.opts[0])
        for name, command in get_command(app).commands.items()
        for option in command.params
        if option.opts[0].startswith("--") and "Path" in str(hints(command)[option.name])
    }
    assert {pair for pair in options if pair[1] not in ONLY_READ} == listed


@pytest.mark.usefixtures("quiet", "data")
@pytest.mark.parametrize("command", TO_A_FILE)
def test_a_protected_file_is_not_replaced(cli, write, command):
    (path := write(command.split()[-1], "mine")).chmod(0o444)
    result = cli(*command.split())
    assert (result.status, path.read_text()) == (2, "mine")
    assert "read-only" in result.err


@pytest.mark.usefixtures("quiet", "data")
@pytest.mark.parametrize(("command", "name"), TO_A_FOLDER.items())
def test_a_users_file_in_the_folder_is_kept(cli, write, tmp_path, command, name):
    write(f"out/{name}", "mine")
    result = cli(*command.split())
    assert (result.status, ".kept" in result.err) == (0, True)
    assert (tmp_path / "out" / f"{name}.kept").read_text() == "mine"


@pytest.mark.usefixtures("quiet", "data")
@pytest.mark.parametrize("moment", [1, 2, 3])
@pytest.mark.parametrize(("command", "name"), TO_A_FOLDER.items())
def test_ctrl_c_as_any_file_is_written_leaves_the_folder_whole(
    cli, write, tmp_path, monkeypatch, command, name, moment
):
    """The interruption comes just before the first, second or third file goes into place."""
    calls, replace = count(1), Path.replace

    def interrupted(self, target):
        if next(calls) == moment:
            raise KeyboardInterrupt
        return replace(self, target)

    mine = write(f"out/{name}", "mine")
    monkeypatch.setattr(Path, "replace", interrupted)
    result = cli(*command.split())
    assert (result.status, "Stopped." in result.err) == (130, True)
    assert "mine" in [path.read_text() for path in mine.parent.glob(f"{mine.name}*")]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cp.yaml", "melts.yaml", "out"]


@pytest.mark.parametrize("command", TO_AN_EMPTY_FOLDER)
def test_a_template_leaves_a_users_recipe_where_it_is(cli, write, command):
    mine = write("out/recipe.yaml", "mine")
    assert (cli(*command.split()).status, mine.read_text()) == (2, "mine")


def test_recording_again_keeps_an_edit_and_nothing_else(tmp_path):
    path = iiiv.record_invariants("ga-sb", tmp_path / "e.yaml")
    iiiv.record_invariants("in-sb", path)
    assert [*held(tmp_path)] == ["e.yaml"]
    for kept, edit in (("kept", "# why I pinned it\n{}"), ("kept2", "{}comment: mine\n")):
        path.write_text(edited := edit.format(path.read_text()))
        with pytest.warns(iiiv.IiivWarning, match=rf"kept as e\.yaml\.{kept}"):
            iiiv.record_invariants("in-sb", path)
        assert held(tmp_path)[f"e.yaml.{kept}"] == edited


@pytest.mark.usefixtures("quiet")
def test_ctrl_c_while_the_page_is_drawn_keeps_the_finished_model(cli, tmp_path, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("iiiv.present.report.fit_output.write_page", interrupt)
    result = cli("fit", "ga-sb", "--out", "out")
    assert result.status == 130
    assert "finished model" in result.err
    assert held(tmp_path / "out") == {"unfinished.tdb": iiiv.fit("ga-sb").text}
