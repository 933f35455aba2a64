"""Melts and growth from the vapour, against pycalphad's equilibrium. Both have run once before."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
import pycalphad
from pycalphad import variables as v

import iiiv
from benchmarks.common import agree, growth_of, in_turns, report, timed

FEED = {"TMG": 4e-6, "TMI": 6e-6, "AsH3": 1e-3, "H2": 1.0}


def melts(_: Namespace) -> None:
    """pycalphad gets a grid in one call, which suits it best. We get the crystals that it finds."""
    database, phases = iiiv.load("ga-in-as"), ["LIQUID", "ZINCBLENDE_B3"]
    grid = {v.T: np.linspace(850, 1050, 20), v.P: 1e5, v.N: 1}
    grid |= {v.X("GA"): np.linspace(0.02, 0.2, 10), v.X("AS"): np.linspace(0.25, 0.4, 10)}
    peer, found = timed(
        lambda: pycalphad.equilibrium(database, ["GA", "IN", "AS"], phases, grid), 3
    )
    names, x = found.Phase.values.reshape(2000, -1), found.X.values.reshape(2000, -1, 3)
    liquid, solid = (x[range(2000), (names == name).argmax(axis=1)] for name in phases)
    crystals = {"Ga": 2 * solid[:, 1], "In": 1 - 2 * solid[:, 1], "As": 1}
    ours, rows = timed(lambda: iiiv.melt(crystals, grid[v.T].repeat(100)), 9)
    own = [[row.liquid[element] for element in ("As", "Ga", "In")] for row in rows]
    agree(np.allclose(own, liquid, rtol=1e-4, atol=0), "the melts")
    report("2,000 ternary tie lines, ours with their errors and charges", ours, peer)

    def work(count: int, on: str | None = None, **options: Any) -> Callable[[], Any]:
        y, T = np.linspace(0.3, 0.65, count), np.linspace(850, 1050, count)
        return lambda: iiiv.melt({"Ga": y, "In": 1 - y, "As": 1}, T, on=on, **options)

    free, layers = in_turns(9, *(lambda on=on: timed(work(2000, on))[0] for on in (None, "InP")))
    report("2,000 melts on a substrate, against the free ones", layers, free)
    tin = {"added": {"Sn": 0.2}}
    plain, with_tin = in_turns(9, *(lambda o=o: timed(work(2000, **o))[0] for o in ({}, tin)))
    report("2,000 melts with tin, against the plain ones", with_tin, plain)
    growth_of("Melts with tin", lambda count: work(count, None, **tin), 2000)
    growth_of("Melts", work, 2000)
    growth_of("Melts on a substrate", lambda count: work(count, "InP"), 2000)


def vapour(given: Namespace) -> None:
    """pycalphad gets only the phases that could form here."""
    database = pycalphad.Database(iiiv.export("growth", given.scratch))
    feed, T = FEED, np.linspace(800, 1150, 100)
    atoms = {
        "GA": feed["TMG"],
        "IN": feed["TMI"],
        "AS": feed["AsH3"],
        "C": 3 * (feed["TMG"] + feed["TMI"]),
    }
    total = sum(atoms.values()) + 3 * (atoms["C"] + atoms["AS"]) + 2 * feed["H2"]
    conditions = {v.X(element): n / total for element, n in atoms.items()} | {
        v.T: T[9::10],
        v.P: 101325,
        v.N: 1,
    }
    phases = ["GAS", "LIQUID", "ZINCBLENDE_B3", "RHOMBOHEDRAL_A7"]
    peer, found = timed(
        lambda: pycalphad.equilibrium(database, [*atoms, "H"], phases, conditions), 3
    )
    ours, states = timed(lambda: iiiv.equilibrate(feed, T), 5)
    names, x = (
        found.Phase.values.reshape(10, -1),
        found.X.sel(component="GA").values.reshape(10, -1),
    )
    theirs = 2 * x[range(10), (names == "ZINCBLENDE_B3").argmax(axis=1)]
    own = [state.solid["Ga"] for state in states[9::10]]
    agree(np.allclose(own, theirs, atol=1e-3), f"the crystals, {own} against {theirs}")
    report("A reactor at 100 temperatures, against 10", ours, peer)
