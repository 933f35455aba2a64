"""Isothermal sections of ternaries, against pycalphad's TernaryStrategy."""

from argparse import Namespace
from typing import Any

import numpy as np
from pycalphad import variables as v
from pycalphad.mapping import TernaryStrategy

import iiiv
from benchmarks.common import DATABASES, agree, report, timed
from iiiv.equilibria.ternary.sections import isothermal_section
from iiiv.thermo.systems.opening import open_system

SECTIONS = {
    "Ga-In-Sb": ("ga-in-sb", 800),
    "Cr-Ti-V": (DATABASES / "crtiv_ghosh.tdb", 923),
    "Al-Cu-Y": (DATABASES / "Al-Cu-Y.tdb", 1000),
}
SAME_X = 0.002


def their_triangles(database: Any, elements: list[str], T: float) -> list[Any]:
    """Return the corners of each tie triangle, as x of the second and third element."""
    axes, phases = [v.X(e) for e in elements[1:]], [p for p in database.phases if p != "GAS"]
    conditions = {v.T: T, v.P: 1e5, v.N: 1, **dict.fromkeys(axes, (0, 1, 0.02))}
    strategy = TernaryStrategy(database, [*elements, "VA"], phases, conditions)
    strategy.do_map()
    return [np.column_stack([node.x, node.y]) for node in strategy.get_invariant_data(*axes)]


def _both(name: str, database: Any, T: float) -> tuple[float, float]:
    elements = name.upper().split("-")
    ours, section = timed(
        lambda: isothermal_section(open_system(database, elements, binary=False), T), 3
    )
    peer, triangles = timed(lambda: their_triangles(database, elements, T))
    found = [np.array([s.x[1:] for s in own]) for own in section.equilibria if len(own) == 3]
    for corners in triangles:
        off = (np.abs(corners[:, None] - own).max(axis=2).min(axis=1).max() for own in found)
        agree(min(off) < SAME_X, f"the triangle {corners.round(3).tolist()} of {name}")
    report(f"Section of {name}, with {len(found)} triangles to its {len(triangles)}", ours, peer)
    return ours, peer


def sections(_: Namespace) -> None:
    times = [_both(name, iiiv.load(source), T) for name, (source, T) in SECTIONS.items()]
    report("Three sections, geometric mean", *np.exp(np.log(times).mean(axis=0)))
