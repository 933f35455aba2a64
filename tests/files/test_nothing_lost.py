"""No folder that iiiv writes loses what a user put there."""

import pytest

import iiiv
from iiiv.files.text import staged_folder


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


def test_a_rerun_of_a_command_keeps_an_edit(cli, tmp_path):
    arguments = "export", "ga-sb", "--format", "espei", "--out", "out"
    assert cli(*arguments).status == 0
    (tmp_path / "out" / "espei.yaml").write_text("mine")
    again = cli(*arguments)
    assert (again.status, "espei.yaml.kept" in again.err) == (0, True)
    assert (tmp_path / "out" / "espei.yaml.kept").read_text() == "mine"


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


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize(
    "command",
    [
        "diagram ga-sb -o out.csv",
        "export ga-sb -o out.tdb",
        "melt GaAs --T 900:1000:50 -o out.png",
        "phases ga-sb Ga:0.7,Sb:0.3 --T 600:1000:100 -o out.svg",
        "verify ga-sb --junit out.xml",
        "verify ga-sb --record out.yaml",
    ],
)
def test_a_protected_file_is_not_replaced(cli, write, command):
    (path := write(command.split()[-1], "mine")).chmod(0o444)
    result = cli(*command.split())
    assert (result.status, path.read_text()) == (2, "mine")
    assert "read-only" in result.err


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
