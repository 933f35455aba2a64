"""The command as a process: Ctrl-C, and its threads."""

import os
import signal
import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="It needs process groups.")
@pytest.mark.parametrize(
    ("arguments", "left"),
    [("reproduce --jobs 2", []), ("sample ga-sb --steps 1000000", ["build"])],
    ids=["reproduce", "sample"],
)
def test_two_ctrl_cs_stop_all_work_with_one_line(tmp_path, arguments, left):
    """A chain that has saved some steps stays, since it can be carried on."""
    command = [sys.executable, "-m", "iiiv", *arguments.split(), "--out", "build/out"]
    options = {"stderr": subprocess.PIPE, "encoding": "utf-8", "start_new_session": True}
    with subprocess.Popen(command, cwd=tmp_path, **options) as process:
        assert any(line.startswith("[") for line in process.stderr)  # its first step is done
        for _ in range(2):
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        said = [line for line in process.stderr if not line.startswith("[")]
    assert (process.returncode, len(said), said[0][:8]) == (130, 1, "Stopped.")
    assert [path.name for path in tmp_path.iterdir()] == left
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_threads_are_limited_before_numpy_loads():
    watch = (
        "import os, sys\n"
        "def hook(event, args):\n"
        "    if event == 'import' and args[0] == 'numpy':\n"
        "        print(os.environ.get('OMP_NUM_THREADS'))\n"
        "sys.addaudithook(hook)\n"
        "import iiiv.present.cli, numpy\n"
    )
    environment = {key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"}
    said = subprocess.check_output([sys.executable, "-c", watch], env=environment, text=True)
    assert said.split() == ["1"]


def test_sampling_leaves_the_callers_process_as_it_was(tmp_path):
    script = (
        "import logging, sys, iiiv\n"
        "iiiv.sample('ga-sb', out='chain', steps=2)\n"
        "print('espei' in sys.modules, logging.getLoggerClass() is logging.Logger)\n"
    )
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said.split() == ["False", "True"]


@pytest.mark.parametrize(
    "arguments",
    [
        "invariants ga-xx",
        "invariants none.tdb",
        "liquidus ga-as --T 900C,hot",
        "melt GaAs --T 800C --mass 5bar",
        "fit ga-as --data none.yaml",
        "diagram ga-as -o a.xyz",
        "equilibrate H2:1 --T 900 --pressure 3kg",
    ],
)
def test_a_plain_fault_is_refused_before_pycalphad_is_imported(tmp_path, arguments):
    script = (
        "import atexit, sys\n"
        "atexit.register(lambda: print('pycalphad' in sys.modules))\n"
        "from iiiv.present.cli import main\n"
        "main(sys.argv[1:])\n"
    )
    command = [sys.executable, "-c", script, *arguments.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip(), done.stderr[:6]) == (2, "False", "Error:")
