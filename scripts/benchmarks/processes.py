"""Whole commands, with their start-up."""

import compileall
import json
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

import iiiv
from benchmarks.common import in_turns, process, report
from benchmarks.maps import BINARIES

ONE_POINT = (
    "melt GaInAs --on InP --T 650C",
    "liquidus ga-as --T 1000",
    "equilibrate TMG:4e-6,TMI:6e-6,AsH3:1e-3,H2:1 --T 650C",
)
PEER_MAPS = """
import json, sys
from pycalphad import Database, variables as v
from pycalphad.mapping import BinaryStrategy
for path, elements, span in json.loads(sys.argv[1]):
    database = Database(path)
    conditions = {v.T: (*span, 10), v.X(elements[1]): (0, 1, 0.02), v.P: 1e5, v.N: 1}
    phases = [phase for phase in database.phases if phase != "GAS"]
    BinaryStrategy(database, [*elements, "VA"], phases, conditions).do_map()
"""


def processes(given: Namespace) -> None:
    spans, names = (
        json.dumps(
            [(str(a.tdb), a.elements, iiiv.phase_diagram(a.name).T_range) for a in BINARIES]
        ),
        [a.name for a in BINARIES],
    )
    ours = np.median([process("-m", "iiiv", "verify", *names) for _ in range(3)], axis=0)
    peer = process("-c", PEER_MAPS, spans)
    report("`iiiv verify` of 15 binaries, against pycalphad's 15 maps", ours[0], peer[0])
    print(f"  peak memory {ours[1]:.0f} MB against {peer[1]:.0f} MB")
    fit = "-m", "iiiv", "fit", "ga-as", "-o", str(given.scratch / "fit")
    times = in_turns(7, partial(process, *fit), partial(process, "-c", "import pycalphad"))[:, 0]
    report("`iiiv fit ga-as`, against importing pycalphad", *times)
    print("`iiiv --help`: {:.2g} s, peak memory {:.0f} MB".format(*process("-m", "iiiv", "--help")))


def one_point(_: Namespace) -> None:
    # pip compiles pycalphad when it installs it, but leaves an editable checkout as it is.
    compileall.compile_dir(Path(iiiv.__file__).parent, quiet=1)
    commands = [partial(process, "-m", "iiiv", *command.split()) for command in ONE_POINT]
    peer, *ours = in_turns(11, partial(process, "-c", "import pycalphad"), *commands)[:, 0]
    for command, seconds in zip(ONE_POINT, ours, strict=True):
        print(f"`iiiv {command}`: {seconds:.3g} s, {seconds / peer:.3g} imports of pycalphad")


def reproduce(given: Namespace) -> None:
    seconds, peak = process("-m", "iiiv", "reproduce", "--out", str(given.scratch / "report"))
    count = len(list(given.scratch.glob("report/figures/*.png")))
    print(f"`iiiv reproduce`: {count} figures in {seconds:.3g} s, peak memory {peak:.0f} MB")
