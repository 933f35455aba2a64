"""Map every binary of pycalphad's test databases with both programs, and list what differs.

    python scripts/cross_check.py [--cache DIR] [PART_OF_A_NAME ...]

pycalphad's maps can take an hour, so --cache keeps them. A reaction that only iiiv finds is
confirmed if none of pycalphad's own samples of any phase lies below its tangent.
"""

import argparse
import json
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

import numpy as np
import pycalphad
from pycalphad import variables as v
from pycalphad.mapping import BinaryStrategy

import iiiv
from iiiv.equilibria.binary.results import Invariant, PhaseDiagram
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.text import read_text, write_file
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.system import System

FOLDER = Path(pycalphad.__file__).parent / "tests" / "databases"
SAME_T, SAME_X, UNDERCUT = 0.5, 0.005, 1.0  # K, mole fraction, J/mol

Node = tuple[float, list[tuple[float, str]]]  # T, and x and name of each phase


def cases() -> Iterator[tuple[Path, tuple[str, str]]]:
    for path in sorted(FOLDER.glob("*.tdb")):
        tdb = read_tdb(path)
        pairs = combinations(tdb.elements, 2) if len(tdb.elements) < 4 else tdb.binaries
        yield from ((path, pair) for pair in pairs)


def our_map(system: System) -> tuple[PhaseDiagram, list[str]]:
    """Without a phase that pycalphad cannot build, or that has no lowest energy."""
    suspend: list[str] = []
    while True:
        try:
            return iiiv.phase_diagram(system, suspend=suspend), suspend
        except iiiv.InputError as error:
            if "--suspend " not in str(error):
                raise
            suspend.append(str(error).split("--suspend ")[1].rstrip("."))


def their_nodes(system: System, phases: list[str], span: tuple[float, float]) -> list[Node] | str:
    x = v.X(system.elements[1])
    conditions = {v.T: (*span, 20), x: (0, 1, 0.02), v.P: 1e5, v.N: 1}
    try:
        strategy = BinaryStrategy(system.database, system.components, phases, conditions)
        strategy.do_map()
        nodes = strategy.get_invariant_data(x, v.T)
    except Exception as error:  # whatever pycalphad raises is a result here
        return repr(error)
    return [(float(n.y[0]), sorted(zip(map(float, n.x), n.phases, strict=True))) for n in nodes]


def same(ours: Invariant, node: Node) -> bool:
    shifts = [abs(p.x - x) for p, (x, _) in zip(ours.phases, node[1], strict=False)]
    return abs(ours.T - node[0]) < SAME_T and max(shifts) < SAME_X


def confirmed(system: System, suspend: list[str], T: float) -> bool:
    phases = [phase.name for phase in system.phases(suspend=suspend)]
    points = pycalphad.calculate(system.database, system.components, phases, T=T, P=1e5, N=1)
    X = points.X.sel(component=list(system.elements)).values.reshape(-1, 2)
    ties = iiiv.tie_lines(system, T, suspend=suspend)
    return all(np.nanmin(points.GM.values.ravel() - X @ tie.mu) > -UNDERCUT for tie in ties)


def compare(path: Path, pair: tuple[str, str], cache: Path | None) -> Iterator[tuple[str, str]]:
    system = open_system(path, pair)
    diagram, suspend = our_map(system)
    yield from (("suspended", name) for name in suspend)
    kept = cache and cache / f"{path.stem}_{'-'.join(pair)}.json"
    if kept and kept.exists():
        nodes = json.loads(read_text(kept))
    else:
        phases = [phase.name for phase in system.phases(suspend=suspend)]
        nodes = their_nodes(system, phases, diagram.T_range)
        if kept:
            write_file(kept, json.dumps(nodes))
    if isinstance(nodes, str):
        yield "pycalphad failed", nodes[:80]
        nodes = []
    ours = [point for point in diagram.invariants if len(point.phases) == 3]
    for point in ours:
        text = f"{point.T:.2f} K {[(round(p.x, 4), p.name) for p in point.phases]}"
        if any(same(point, node) for node in nodes):
            yield "both", text
        else:
            sound = confirmed(system, suspend, point.T + 0.01)
            yield f"only iiiv, {'confirmed' if sound else 'NOT confirmed'}", text
    low, high = diagram.T_range
    unmatched = (n for n in nodes if low < n[0] < high and not any(same(p, n) for p in ours))
    for T, phases in {round(T, 1): phases for T, phases in unmatched}.items():
        yield "only pycalphad", f"{T} K {[(round(x, 4), name) for x, name in phases]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path)
    parser.add_argument("names", nargs="*", default=[""])
    arguments, counts = parser.parse_args(), Counter[str]()
    warnings.simplefilter("ignore")
    for path, pair in cases():
        name = f"{path.name} {'-'.join(pair)}"
        if not any(part in name for part in arguments.names):
            continue
        try:
            results = list(compare(path, pair, arguments.cache))
        except iiiv.IiivError as error:
            results = [("iiiv failed", str(error))]
        counts.update(["binaries", *(kind for kind, _ in results)])
        print(
            name, *(f"\n  {kind}: {text}" for kind, text in results if kind != "both"), flush=True
        )
    print(dict(counts))


if __name__ == "__main__":
    main()
