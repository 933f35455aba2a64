"""Whole commands, with their start-up."""

import json
import os
import subprocess
import sys
from argparse import Namespace

import numpy as np

import iiiv
from benchmarks.common import DATABASES, process, report
from benchmarks.maps import BINARIES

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
    report("`iiiv verify` of 15 binaries, against pycalphad's 15 maps", ours[0], peer[0], 7)
    print(f"  peak memory {ours[1]:.0f} MB against {peer[1]:.0f} MB")
    fit = "-m", "iiiv", "fit", "ga-as", "-o", str(given.scratch / "fit")
    pairs = [(process(*fit)[0], process("-c", "import pycalphad")[0]) for _ in range(5)]
    report("`iiiv fit ga-as`, against importing pycalphad", *np.median(pairs, axis=0), 1 / 2.5)
    print("`iiiv --help`: {:.2g} s, peak memory {:.0f} MB".format(*process("-m", "iiiv", "--help")))


def reproduce(given: Namespace) -> None:
    each = []
    for number, source in enumerate([None, *filter(None, [given.release])]):
        out = given.scratch / str(number)
        seconds, peak = process("-m", "iiiv", "reproduce", "--out", str(out), source=source)
        count = len(list(out.glob("figures/*.png")))
        each.append(seconds / count)
        whose = "the earlier checkout" if source else "this checkout"
        print(f"`iiiv reproduce` of {whose}: {count} figures in {seconds:.3g} s, {peak:.0f} MB")
    if given.release:
        report("  for each figure", *each, 2)


def reading(given: Namespace) -> None:
    """Of a large file for the first time, as a user's command does."""
    if not given.release:
        return print("Reading is left out: give an earlier checkout with --release.")
    code = (
        "import iiiv, time; load = iiiv.load; start = time.perf_counter(); "
        f"load({str(DATABASES / 'COST507.tdb')!r}); print(time.perf_counter() - start)"
    )
    times = []
    for path in ("", str(given.release / "src")):
        run = {"env": os.environ | {"PYTHONPATH": path}, "stderr": subprocess.DEVNULL}
        times.append(
            np.median(
                [
                    float(subprocess.check_output([sys.executable, "-c", code], **run))
                    for _ in range(3)
                ]
            )
        )
    report("Loading COST 507, against that checkout", *times, 1 / 1.2)
