"""Forks are tried in a process of their own, since pytest's workers have threads."""

import subprocess
import sys

import pytest

import iiiv

pytestmark = pytest.mark.rendered

JOBS = """
import os
from functools import partial
from pathlib import Path
from iiiv.present.processes import side_by_side

def write(name):
    Path(name).write_text(str(os.getpid()))

print(os.getpid())
with side_by_side(2) as start:
    for name in ["a", "absent/b", "c", "d", "e"]:
        start(partial(write, name))
"""


def run(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_jobs_run_in_forks_and_a_failure_is_raised_once_in_the_parent(tmp_path):
    result = run(tmp_path, "-c", JOBS)
    assert len({result.stdout.strip(), *((tmp_path / name).read_text() for name in "acde")}) == 5
    assert result.returncode == 1
    assert result.stderr.count("FileNotFoundError") == 1


def test_the_command_saves_the_figures_that_the_function_does(tmp_path):
    assert run(tmp_path, "-m", "iiiv", "fit", "in-sb", "-o", "command").returncode == 0
    iiiv.save_fit(iiiv.fit("in-sb"), tmp_path / "function")
    command, function = (
        {path.name: path.read_bytes() for path in (tmp_path / name / "figures").iterdir()}
        for name in ("command", "function")
    )
    assert len(command) == 12
    assert command.keys() == function.keys()
    assert [name for name in command if command[name] != function[name]] == []
