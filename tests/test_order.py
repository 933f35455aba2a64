"""No result depends on what was calculated before it."""

import json
import subprocess
import sys

from support import PYCALPHAD_DATABASES

ASKING = f"""
import json, sys, warnings
import iiiv
from iiiv.present.formatting import to_json

warnings.simplefilter("ignore")
cu_mg = iiiv.load({str(PYCALPHAD_DATABASES / "cumg.tdb")!r})
feed = "TMG:4e-6, TMI:6e-6, AsH3:1e-3, H2:1"
questions = {{
    "map": lambda: iiiv.invariants("ga-sb"),
    "many tie lines": lambda: iiiv.tie_lines("ga-sb", range(400, 1000, 1))[300],
    "one tie line": lambda: iiiv.tie_lines("ga-sb", 700),
    "fit": lambda: iiiv.fit("ga-sb").parameters,
    "sublattices": lambda: iiiv.tie_lines(cu_mg, [700, 1000]),
    "other sublattices": lambda: iiiv.tie_lines(cu_mg, [700.01, 1000.01]),
    "melt": lambda: iiiv.melt("Ga0.47In0.53As", 923),
    "near melt": lambda: iiiv.melt("Ga0.48In0.52As", 923, on="InP"),
    "solidify": lambda: iiiv.solidify("In:5g,GaAs:143mg,InAs:404mg"),
    "alloy": lambda: iiiv.alloy("Ga0.47In0.53As", 600),
    "reactor": lambda: iiiv.equilibrate(feed, 923),
    "reactor with droplets": lambda: iiiv.equilibrate(feed, 1200),
}}
names = list(questions)[:: int(sys.argv[1])]
print(json.dumps({{name: to_json(questions[name]()) for name in names}}))
"""


def test_two_orders_give_the_same_digits():
    processes = [
        subprocess.Popen([sys.executable, "-c", ASKING, step], stdout=subprocess.PIPE)
        for step in ("1", "-1")
    ]
    forward, backward = (json.loads(process.communicate()[0]) for process in processes)
    assert len(forward) == 12
    assert list(forward) == list(backward)[::-1]
    assert forward == backward
