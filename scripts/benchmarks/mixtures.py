"""Equilibria, vertical sections and paths of freezing of ternary alloys, against their peers."""

import importlib.util
from argparse import Namespace
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pycalphad
from pycalphad import variables as v
from pycalphad.mapping import IsoplethStrategy

import iiiv
from benchmarks.common import DATABASES, agree, in_turns, process, report, timed
from iiiv.equilibria.mixtures.vertical import vertical_section
from iiiv.equilibria.scope import rivals_of
from iiiv.thermo.systems.opening import open_system


class Alloy(NamedTuple):
    """An alloy, and a span of T in K. Its section keeps the fraction of the third element."""

    file: str
    x: dict[str, float]
    span: tuple[float, float]

    @property
    def name(self) -> str:
        return "-".join(map(str.title, self.x))


ALLOYS = (
    Alloy("crtiv_ghosh.tdb", {"CR": 0.5, "TI": 0.4, "V": 0.1}, (700, 2200)),
    Alloy("Al-Cu-Y.tdb", {"AL": 0.8, "CU": 0.15, "Y": 0.05}, (600, 1800)),
    Alloy("CrFeNb_Jacob2016.tdb", {"CR": 0.3, "FE": 0.1, "NB": 0.6}, (700, 2200)),
)
SAME_G, SAME_AMOUNT = 0.05, 0.01  # J/mol, and a share of the atoms
SAME_PLACE = 0.004  # of the width and the height of a section


def _arguments(database: Any, alloy: Alloy) -> tuple[Any, list[str], list[str]]:
    phases = open_system(database, list(alloy.x), binary=False).taking_part(
        gas=False, suspend=(), restore=()
    )
    return database, [*alloy.x, "VA"], phases


def _fractions(alloy: Alloy) -> dict[Any, float]:
    return {v.X(element): x for element, x in list(alloy.x.items())[1:]}


def _equilibria(database: Any, alloy: Alloy) -> tuple[float, float]:
    T, arguments = np.linspace(*alloy.span, 300), _arguments(database, alloy)
    ours, found = timed(lambda: iiiv.phases(database, alloy.x, T), 3)
    conditions = {v.T: T, v.P: 1e5, v.N: 1} | _fractions(alloy)
    peer, theirs = timed(lambda: pycalphad.equilibrium(*arguments, conditions))
    # pycalphad can miss a phase, and so may lie higher.
    above = np.array([state.G for state in found]) - theirs.GM.values.ravel()
    agree(np.nanmax(above) < SAME_G and np.nanmedian(np.abs(above)) < SAME_G, f"G of {alloy.name}")
    # iiiv keeps the models of a file that it is given by its path, and pycalphad keeps their code.
    by_path = timed(lambda: iiiv.phases(DATABASES / alloy.file, alloy.x, T), 3)[0]
    again = timed(lambda: pycalphad.equilibrium(*arguments, conditions))[0]
    report(f"  A later call on {alloy.name}", by_path, again)
    return ours, peer


def _section(database: Any, alloy: Alloy) -> tuple[float, float]:
    (_, second, third), held = alloy.x, list(alloy.x.values())[2]
    ends = np.array([[1 - held, 0, held], [0, 1 - held, held]])

    def our_map() -> Any:
        system = open_system(database, list(alloy.x), binary=False)
        return vertical_section(system, rivals_of(system, None), ends, alloy.span)

    def their_map() -> Any:
        conditions = {v.T: (*alloy.span, 10), v.P: 1e5, v.N: 1}
        conditions |= {v.X(second): (0, 1 - held, 0.02), v.X(third): held}
        strategy = IsoplethStrategy(*_arguments(database, alloy), conditions)
        strategy.do_map()
        return strategy.get_zpf_data(v.X(second), v.T)

    (ours, section), (peer, lines) = timed(our_map, 3), timed(their_map)
    size = np.array([1, np.ptp(alloy.span)])
    theirs = (
        np.vstack([np.column_stack([line.x / (1 - held), line.y]) for line in lines.data]) / size
    )
    corners = [np.column_stack([b.share, b.T]) / size for b in section.boundaries]
    first, last = (np.vstack([own[part] for own in corners]) for part in (np.s_[:-1], np.s_[1:]))
    along = ((theirs[:, None] - first) * (last - first)).sum(axis=2) / np.square(last - first).sum(
        axis=1
    )
    off = np.linalg.norm(
        first + along.clip(0, 1)[:, :, None] * (last - first) - theirs[:, None], axis=2
    ).min(axis=1)
    print(f"  {(off < SAME_PLACE).sum()} of its {len(off)} points lie on our lines")
    agree((off < SAME_PLACE).mean() > 0.95, f"the section of {alloy.name}")
    return ours, peer


def _freezing(database: Any, alloy: Alloy) -> tuple[float, float]:
    from scheil import simulate_scheil_solidification as simulate

    ours, path = timed(lambda: iiiv.phases(database, alloy.x, scheil=True), 3)
    start = np.ceil(path[0].T) + 1
    peer, theirs = timed(
        lambda: simulate(
            *_arguments(database, alloy), _fractions(alloy), start, step_temperature=1.0
        )
    )
    for name, amounts in theirs.cum_phase_amounts.items():
        own = sum(phase.amount for phase in path[-1].phases if name in (phase.name, phase.form))
        agree(
            abs(own - amounts[-1]) < SAME_AMOUNT,
            f"the amount of {name} in {alloy.name}: {own}, {amounts[-1]}",
        )
    return ours, peer


def _each(what: str, both: Callable[[Any, Alloy], tuple[float, float]]) -> None:
    for alloy in ALLOYS:
        report(f"{what} of {alloy.name}", *both(iiiv.load(DATABASES / alloy.file), alloy))


def equilibria(_: Namespace) -> None:
    _each("300 equilibria", _equilibria)


def verticals(_: Namespace) -> None:
    _each("Vertical section", _section)


def freezing(_: Namespace) -> None:
    if importlib.util.find_spec("scheil") is None:
        return print("The paths of freezing need their peer: pip install scheil")
    _each("Scheil path", _freezing)


def reactions(_: Namespace) -> None:
    for alloy in ALLOYS:
        own, imported = in_turns(
            3,
            lambda file=DATABASES / alloy.file: process("-m", "iiiv", "invariants", str(file)),
            lambda: process("-c", "import pycalphad"),
        )
        imports = f"{own[0] / imported[0]:.2g} imports"
        print(f"iiiv invariants of {alloy.name}: {own[0]:.2g} s, {imports}, {own[1]:.0f} MB")
