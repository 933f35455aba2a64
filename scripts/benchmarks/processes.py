"""Whole commands, with their start-up."""

import json
import os
import subprocess
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np

import iiiv
from benchmarks.common import DATABASES, in_turns, process, report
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
    times = in_turns(7, partial(process, *fit), partial(process, "-c", "import pycalphad"))[:, 0]
    report("`iiiv fit ga-as`, against importing pycalphad", *times, 1 / 2.5)
    print("`iiiv --help`: {:.2g} s, peak memory {:.0f} MB".format(*process("-m", "iiiv", "--help")))


def reproduce(given: Namespace) -> None:
    def run(source: Path | None) -> list[float]:
        out = given.scratch / ("earlier" if source else "this")
        measured = process("-m", "iiiv", "reproduce", "--out", str(out), source=source)
        return [*measured, len(list(out.glob("figures/*.png")))]

    sources = {"this": None} | ({"the earlier": given.release} if given.release else {})
    results = in_turns(3, *(partial(run, source) for source in sources.values()))
    for whose, (seconds, peak, count) in zip(sources, results, strict=True):
        print(f"`iiiv reproduce` of {whose} checkout:", end=" ")
        print(f"{count:.0f} figures in {seconds:.3g} s, {peak:.0f} MB")
    if given.release:
        report("  for each figure", *results[:, 0] / results[:, 2], 2)


def reading(given: Namespace) -> None:
    """Of a large file for the first time, as a user's command does."""
    if not given.release:
        return print("Reading is left out: give an earlier checkout with --release.")
    code = (
        "import iiiv, time; load = iiiv.load; start = time.perf_counter(); "
        f"load({str(DATABASES / 'COST507.tdb')!r}); print(time.perf_counter() - start)"
    )

    def run(path: str) -> float:
        options = {"env": os.environ | {"PYTHONPATH": path}, "stderr": subprocess.DEVNULL}
        return float(subprocess.check_output([sys.executable, "-c", code], **options))

    times = in_turns(7, partial(run, ""), partial(run, str(given.release / "src")))
    report("Loading COST 507, against that checkout", *times, 1 / 1.2)
