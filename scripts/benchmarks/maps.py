"""Binary maps, against pycalphad's BinaryStrategy."""

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
from pycalphad import variables as v
from pycalphad.mapping import BinaryStrategy

import iiiv
from benchmarks.common import DATABASES, agree, in_turns, report, timed

BINARIES = [a for a in iiiv.assessments() if a.name.endswith("ansara1994")]
SUBLATTICE_BINARIES = {
    "alni_dupin_2001": (("AL", "NI"), (300, 2100)),
    "cumg": (("CU", "MG"), (300, 1500)),
    "nbre_liu": (("NB", "RE"), (1000, 3600)),
    "Al-Mg_Zhong": (("AL", "MG"), (300, 1000)),
    "CrTa-93Dup-LB": (("CR", "TA"), (800, 3400)),
    "alfe": (("AL", "FE"), (500, 1900)),
}
ORDERED_BINARIES = {
    "AuCu-98Sun-LB": (("AU", "CU"), (300, 1500)),
    "CoV-20Wan": (("CO", "V"), (500, 2300)),
}
SAME_KELVIN, SAME_X = 0.05, 1e-6


def their_map(database: Any, elements: Any, span: Any, gas: bool) -> list[float]:
    x, phases = v.X(elements[1]), [p for p in database.phases if gas or p != "GAS"]
    conditions = {v.T: (*span, 10), x: (0, 1, 0.02), v.P: 1e5, v.N: 1}
    strategy = BinaryStrategy(database, [*elements, "VA"], phases, conditions)
    strategy.do_map()
    nodes = strategy.get_invariant_data(x, v.T)
    # With two names for one phase, it lists an element's own transition as one of three phases.
    return [float(node.y[0]) for node in nodes if np.ptp(node.x) > SAME_X]


def both_maps(database: Any, elements: Any, span: Any, gas: bool = False) -> tuple[float, float]:
    """From a parsed Database, so both build their models inside the timing."""
    options = {"elements": elements, "pressure": 1e5 if gas else None, "step": 10}
    ours, diagram = timed(lambda: iiiv.phase_diagram(database, T_range=span, **options), 3)
    peer, nodes = timed(lambda: their_map(database, elements, span, gas))
    found = np.array([point.T for point in diagram.invariants if len(point.phases) == 3])
    for T in (T for T in nodes if span[0] < T < span[1]):
        agree(np.abs(found - T).min(initial=1) < SAME_KELVIN, f"{'-'.join(elements)} at {T} K")
    return ours, peer


def maps(_: Namespace, gas: bool = False) -> None:
    times = []
    for a in BINARIES:
        span = iiiv.phase_diagram(a.name, pressure=1e5 if gas else None).T_range
        times.append(both_maps(iiiv.load(a.name), a.elements, span, gas))
    report(
        f"15 maps {'with gas at 1 bar' if gas else 'of the condensed phases'}",
        *np.sum(times, axis=0),
    )


def gas(given: Namespace) -> None:
    maps(given, gas=True)


def _each_map(binaries: dict[str, Any]) -> list[Any]:
    times = []
    for name, (elements, span) in binaries.items():
        both = partial(both_maps, iiiv.load(DATABASES / f"{name}.tdb"), elements, span)
        times.append(in_turns(3, both)[0])
        report(f"Map of {name}", *times[-1])
    return times


def sublattices(_: Namespace) -> None:
    times = _each_map(SUBLATTICE_BINARIES)
    report("Six maps with sublattices, geometric mean", *np.exp(np.log(times).mean(axis=0)))


def ordering(_: Namespace) -> None:
    """These have ordering on four sublattices."""
    _each_map(ORDERED_BINARIES)
