"""Holds each solver to dense grids of pycalphad's energies, on seeded random binaries.

A grid gives only an upper bound of a minimum. So a solver is wrong if a point of the grid lies
below its answer, or if pycalphad has another energy for the state that it names.
"""

import argparse
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pycalphad
from scipy.spatial import ConvexHull
from scipy.special import expit

import iiiv
from iiiv.equilibria.binary.hull import AllIsotherms, hull_at
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.thermo.compiled import R
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.opening import open_system

KINDS = "plain", "magnetic", "vacancies", "associates", "two sublattices", "four sublattices"
TOLERANCE = 0.05  # J/mol
_GRID = {1: 2001, 2: 161, 3: 41, 4: 15}  # points along each free site fraction
_PLAIN_TIE = 0.3  # in x; a piece of the grid's hull that is so long lies in a two-phase field


def phase_text(name: str, ratios: str, sites: str, terms: dict[str, Any], letters: str = "") -> str:
    text = f"PHASE {name} %{letters} {len(ratios.split())} {ratios} !\nCONST {name} :{sites}: !\n"
    for key, value in terms.items():
        kind, _, of = key.rpartition(" ")
        text += f"PARAMETER {kind or 'G'}({name.split(':')[0]},{of}) 1 {value}; 6000 N !\n"
    return text


def random_model(kind: str, random: np.random.Generator) -> str:
    """Return the TDB of a liquid and some solids of plausible size, with one phase of a kind."""

    def energy(low: float, high: float) -> str:
        H = 1000 * random.uniform(low, high)
        return f"{H:+.1f}{-H / 6000 + random.normal(0, 1):+.3f}*T"

    melting = {f"{e};0": f"{10 * random.uniform(700, 1800):.0f}-10*T" for e in ("AG", "CU")}
    liquid = melting | {"AG,CU;0": energy(-40, 20), "AG,CU;1": energy(-8, 8)}
    solid = {"AG;0": 0, "CU;0": 0, "AG,CU;0": energy(-30, 30), "AG,CU;1": energy(-8, 8)}
    text = "ELEMENT VA VACUUM 0 0 0 !\nELEMENT AG FCC 108 0 0 !\nELEMENT CU FCC 64 0 0 !\n"
    text += "TYPE_DEFINITION % SEQ * !\n"
    melt, letters, bond = "AG,CU", "", -random.uniform(500, 4000)
    if kind == "associates":
        text, melt = text + "SPECIES AG1CU1 AG1CU1 !\n", "AG,AG1CU1,CU"
        liquid["AG1CU1;0"] = f"{melting['AG;0']}+{melting['CU;0']}{energy(-60, -10)}"
        liquid |= {"AG,AG1CU1;0": energy(-10, 25), "AG1CU1,CU;0": energy(-10, 25)}
    elif kind == "magnetic":
        text, letters = text + "TYPE_DEFINITION M GES A_P_D FCC MAGNETIC -3 0.28 !\n", "M"
        solid |= {"TC AG;0": random.integers(400, 1400), "TC AG,CU;0": random.integers(-1500, 500)}
        solid["BMAGN AG;0"] = round(random.uniform(0.5, 2.5), 2)
    elif kind == "vacancies":
        ends = {"AG:CU;0": energy(-50, -10), "AG:VA;0": energy(5, 30), "CU:CU;0": energy(5, 30)}
        ends |= {"CU:VA;0": energy(15, 60), "AG:CU,VA;0": energy(-30, 10)}
        text += phase_text("BETA", "1 1", "AG,CU:CU,VA", ends)
    elif kind.endswith("sublattices"):
        count = 2 if kind.startswith("two") else 4
        solid["AG,CU;0"] = f"{(4 if count == 2 else 12) * bond + random.normal(0, 3000):.1f}"
        bonds = [0, 4 * bond, 0] if count == 2 else np.array([0, 3, 4, 3, 0]) * bond
        bonds = bonds * random.uniform(0.9, 1.1, count + 1)
        members = product(("AG", "CU"), repeat=count)
        ends = {":".join(m) + ";0": f"{bonds[m.count('CU')]:.1f}" for m in members}
        text += "TYPE_DEFINITION O GES A_P_D ORD DIS_PART FCC !\n"
        text += phase_text("ORD", f"{1 / count} " * count, ":".join(["AG,CU"] * count), ends, "O")
    text += phase_text("LIQUID:L", "1", melt, liquid) + phase_text(
        "FCC", "1", "AG,CU", solid, letters
    )
    return text + phase_text("AG2CU", "2 1", "AG:CU", {"AG:CU;0": energy(-40, 5)})


def _theirs(database: Any, name: str, T: Any, y: Any) -> tuple[Any, Any]:
    """Return pycalphad's G in J/mol, of shape (temperatures, points), and x(Cu)."""
    found = pycalphad.calculate(database, ["AG", "CU", "VA"], name, T=T, P=1e5, N=1, points=y)
    return found.GM.values.reshape(len(T), -1), found.X.values.reshape(len(T), -1, 2)[0, :, 1]


def _grid(phase: Any) -> Any:
    """Return site fractions all over a phase, closer together towards its edges."""
    sizes = [len(site) for site in phase.model.constituents]
    if not (free := sum(sizes) - len(sizes)):
        return np.ones((1, len(sizes)))
    steps = np.sin(np.linspace(0, np.pi / 2, _GRID[free])).clip(1e-5, 1 - 1e-10) ** 2
    shares, columns = iter(np.array(list(product(steps, repeat=free))).T), []
    for size in sizes:
        rest = np.ones(len(steps) ** free)
        for _ in range(size - 1):
            columns.append(rest * next(shares))
            rest = rest - columns[-1]
        columns.append(rest)
    return np.column_stack(columns)


def _lower_hull(x: Any, G: Any) -> tuple[Any, Any]:
    corners = ConvexHull(np.column_stack([np.r_[x, 0, 1], np.r_[G, 1e6, 1e6] / 1e4])).vertices
    corners = corners[corners < len(x)]
    corners = corners[np.argsort(x[corners])]
    return x[corners], G[corners]


def faults(path: Path, random: np.random.Generator) -> Iterator[str]:
    """Yield the name of each solver that is wrong on this file, at three temperatures."""
    database, phase_set = pycalphad.Database(path), phase_set_of(open_system(path))
    T, theta = np.sort(random.uniform(300, 1800, 3)), np.zeros(0)
    rows, slopes = np.arange(3).repeat(12), random.normal(0, 40_000, 36)  # J/mol
    mu, grids = np.column_stack([0 * slopes, slopes]), []
    for phase in phase_set.phases:
        G, x = _theirs(database, phase.name, T, _grid(phase))
        grids.append((G, x))
        ours = phase.lowest(T[rows], 1e5, mu, theta)
        if (ours.height > (G[rows] - np.outer(slopes, x)).min(axis=1) + TOLERANCE).any():
            yield f"the minimum of {phase.name}"
        if G.shape[1] > 1:
            y = Phase.lowest(phase, T[rows], 1e5, mu, theta).y
            G, x = _theirs(database, phase.name, T, y)
            if np.abs(G[rows, np.arange(36)] - slopes * x - ours.height).max() > TOLERANCE:
                yield f"the energy of {phase.name}"
    G, x = np.hstack([G for G, _ in grids]), np.concatenate([x for _, x in grids])

    def below_all(row: Any, slope: Any) -> Any:
        return (G[row] - np.outer(slope, x)).min(axis=1, initial=np.inf)

    omega = AllIsotherms(phase_set, T).tangents(rows, slopes / (R * T[rows]))[0].min(axis=1)
    least = np.min([p.lowest(T[rows], 1e5, mu, theta).height for p in phase_set.phases], axis=0)
    if np.abs(R * T[rows] * omega - least).max() > TOLERANCE:
        yield "the tangents"
    hull = hull_at(phase_set, T)
    RT = R * T[hull.row]
    if (RT * hull.omega > below_all(hull.row, RT * hull.m) + TOLERANCE).any():
        yield "the hull"
    for row in range(3):
        corners, ends = _lower_hull(x, G[row]), expit(hull.u[hull.row == row])
        middles = ((corners[0][1:] + corners[0][:-1]) / 2)[np.diff(corners[0]) > _PLAIN_TIE]
        if not all(((ends[:, 0] < at) & (at < ends[:, 1])).any() for at in middles):
            yield "the hull, which lacks a tie line"
        at = np.r_[random.uniform(0.01, 0.99, 6), ends.mean(axis=1)]
        alloys = np.column_stack([1 - at, at])
        found = equilibrium_potentials(
            phase_set.phases, np.full(len(at), T[row]), 1e5, alloys, theta
        )
        on_ties = (RT * (hull.omega + hull.m * expit(hull.u).mean(axis=1)))[hull.row == row]
        is_low = (found * alloys).sum(axis=1) < np.interp(at, *corners) + TOLERANCE
        is_tangent = found[:, 0] < below_all([row] * len(at), np.diff(found)[:, 0]) + TOLERANCE
        is_on_ties = np.abs((found * alloys).sum(axis=1)[6:] - on_ties) < TOLERANCE
        if not (is_low.all() and is_tangent.all() and is_on_ties.all()):
            yield "the equilibrium"


def outcome(seed: int, mapped: bool = True) -> tuple[str, str]:
    """Return the kind of a model, and "holds", or what is wrong or was said."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", iiiv.IiivWarning)
        (path := Path(folder) / "random.tdb").write_text(random_model(kind, random), "utf-8")
        try:
            wrong = sorted({*faults(path, random)})
            if mapped:
                iiiv.phase_diagram(path, T_range=(300, 2000), step=25)
        except iiiv.IiivError as error:
            return kind, f"said: {error}"
    if wrong:
        return kind, f"wrong: {', '.join(wrong)}"
    return kind, f"said: {said[0].message}" if said else "holds"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1002, help="of models")
    parser.add_argument("--maps", action="store_true", help="map each whole diagram as well")
    given, tally = parser.parse_args(), Counter[tuple[str, str]]()
    with ProcessPoolExecutor() as pool:
        outcomes = pool.map(partial(outcome, mapped=given.maps), range(given.count))
        for seed, (kind, found) in enumerate(outcomes):
            tally[kind, found.partition(":")[0]] += 1
            if found != "holds":
                print(f"Seed {seed}, {kind}: {found}", flush=True)
    for kind in KINDS:
        print(f"{kind}: " + ", ".join(f"{w} {tally[kind, w]}" for w in ("holds", "said", "wrong")))
    sys.exit(any(word == "wrong" for _, word in tally))
