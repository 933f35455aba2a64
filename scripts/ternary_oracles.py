"""Holds the solvers to pycalphad on ternaries: seeded random ones, or those that it installs.

pycalphad's samples give only an upper bound of a minimum. So a solver is wrong if a sample lies
below its answer, if pycalphad's own equilibrium does, or if the hull of the samples has a large
tie triangle that lies on none of our three-phase lines.
"""

import argparse
import signal
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations, islice, product
from pathlib import Path
from typing import Any

import numpy as np
import pycalphad
from oracles import phase_text
from pycalphad import variables as v

import iiiv
from iiiv.assess.verification.ternaries import ternary_parameters
from iiiv.equilibria.ternary.hull import areas, lower_hull
from iiiv.equilibria.ternary.reactions import Scheme, reaction_scheme
from iiiv.files.tdb.reader import read_tdb
from iiiv.thermo.compiled import R
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.system import System

DATABASES = Path(pycalphad.__file__).parent / "tests" / "databases"
KINDS = "plain", "magnetic", "vacancies", "ordered", *(f"{n} sublattices" for n in (3, 4, 5))
TOLERANCE = 0.05  # J/mol
ELEMENTS = "AG", "AU", "CU"
_PLANES, _ALLOYS, _DENSITY = 40, 12, 300  # at each temperature; the last is pycalphad's pdens
_MOST_OF_A_FILE = 10  # one synthetic file has 120 of a kind
_MOST_SECONDS = 100  # of the processor, for one published ternary
_PLAIN_TRIANGLE, _NEAR = 0.02, 0.08  # of the whole triangle; and in x


def random_model(kind: str, random: np.random.Generator) -> str:
    """Return the TDB of a liquid, a solution and two compounds, with one phase of a kind."""

    def energy(low: float, high: float) -> str:
        H = 1000 * random.uniform(low, high)
        return f"{H:+.1f}{-H / 6000 + random.normal(0, 1):+.3f}*T"

    pairs, every = [",".join(pair) for pair in combinations(ELEMENTS, 2)], ",".join(ELEMENTS)
    text = "ELEMENT VA VACUUM 0 0 0 !\nTYPE_DEFINITION % SEQ * !\n"
    text += "".join(f"ELEMENT {element} FCC 100 0 0 !\n" for element in ELEMENTS)
    liquid = {f"{e};0": f"{10 * random.uniform(700, 1500):.0f}-10*T" for e in ELEMENTS}
    liquid |= {f"{pair};0": energy(-30, 15) for pair in pairs}
    solid = {f"{e};0": 0 for e in ELEMENTS} | {f"{pair};0": energy(-15, 30) for pair in pairs}
    letters = ""
    if kind == "magnetic":
        text, letters = text + "TYPE_DEFINITION M GES A_P_D FCC MAGNETIC -3 0.28 !\n", "M"
        solid |= {"TC AG;0": random.integers(400, 1400), "TC AG,CU;0": random.integers(-1500, 500)}
        solid["BMAGN AG;0"] = round(random.uniform(0.5, 2.5), 2)
    elif kind == "vacancies":  # on two like sublattices
        members, ends = [*ELEMENTS, "VA"], {}
        for a, b in combinations(members, 2):
            ends[f"{a}:{b};0"] = ends[f"{b}:{a};0"] = (
                energy(10, 50) if b == "VA" else energy(-30, 10)
            )
        ends |= {f"{e}:{e};0": energy(2, 12) for e in ELEMENTS} | {"VA:VA;0": "60*T"}
        text += phase_text("BETA", "1 1", ":".join([",".join(members)] * 2), ends)
    elif kind == "ordered":
        ends = {}
        for a, b in combinations(ELEMENTS, 2):
            bond = random.uniform(-4000, 500)
            ends[f"{a}:{b};0"] = ends[f"{b}:{a};0"] = f"{2 * bond:.1f}"
            solid[f"{a},{b};0"] = f"{4 * bond + random.normal(0, 3000):.1f}"
        text += "TYPE_DEFINITION O GES A_P_D ORD DIS_PART FCC !\n"
        text += phase_text("ORD", "0.5 0.5", f"{every}:{every}", ends, "O")
    elif kind != "plain":
        sizes = random.choice([2, 3], int(kind[0]), p=[0.6, 0.4])
        sites = [sorted(random.choice(ELEMENTS, size, replace=False)) for size in sizes]
        ratios = random.integers(1, 5, len(sites))
        ends = {
            ":".join(member) + ";0": f"{ratios.sum()}*({energy(-12, 12)})"
            for member in product(*sites)
        }
        text += phase_text(
            "SIGMA", " ".join(map(str, ratios)), ":".join(map(",".join, sites)), ends
        )
    text += phase_text("LIQUID:L", "1", every, liquid) + phase_text(
        "FCC", "1", every, solid, letters
    )
    text += phase_text("AG2CU", "2 1", "AG:CU", {"AG:CU;0": energy(-40, 5)})
    return text + phase_text("TAU", "1 1 2", "AG:AU:CU", {"AG:AU:CU;0": energy(-50, 0)})


def _energy(database: Any, system: System, phase: Any, T: float, y: np.ndarray) -> float:
    """Return pycalphad's G of a phase at the site fractions y."""
    state = {"T": T, "P": 1e5, "N": 1, "points": y[None, : phase.width]}
    return float(pycalphad.calculate(database, system.components, phase.name, **state).GM.item())


def _samples(database: Any, system: System, phase: Any, T: float) -> tuple[Any, Any]:
    """Return G in J/mol and x of pycalphad's samples of a phase, but for those half empty."""
    found = pycalphad.calculate(
        database, system.components, phase.name, T=T, P=1e5, N=1, pdens=_DENSITY
    )
    G, x = (
        found.GM.values.ravel(),
        found.X.sel(component=list(system.elements)).values.reshape(-1, 3),
    )
    y = found.Y.values.reshape(len(G), -1)[:, : phase.width]
    is_filled = phase.is_rigid or ~phase.constitution.is_emptying(y, 0.05)
    return G[kept := np.isfinite(G) & is_filled], x[kept]


def _at_one_temperature(
    database: Any, scheme: Scheme, T: float, random: np.random.Generator
) -> Iterator[str]:
    system, phases = scheme.system, scheme.rivals.phases
    samples = [_samples(database, system, phase, T) for phase in phases]
    G, x = (np.concatenate(own) for own in zip(*samples, strict=True))
    facets, planes = lower_hull(x, G / (R * T))

    # The lowest state of each phase, against planes of the hull and planes beside those.
    inside = x[facets].mean(axis=1).min(axis=1) > 0.01
    mu = R * T * random.choice(planes[inside], _PLANES) + random.normal(0, 3000, (_PLANES, 3))
    for phase, (own_G, own_x) in zip(phases, samples, strict=True):
        lowest = phase.lowest(np.full(_PLANES, T), 1e5, mu, np.zeros(0)).height
        if (lowest > (own_G - mu @ own_x.T).min(axis=1) + TOLERANCE).any():
            yield f"the minimum of {phase.name}"

    # The equilibria of alloys that the phases can make up.
    alloys = np.einsum(
        "ac,ace->ae",
        random.dirichlet(np.ones(3), _ALLOYS),
        x[random.choice(facets[inside], _ALLOYS, p=(a := areas(x[facets[inside]])) / a.sum())],
    )
    states = iiiv.phases(system, dict(zip(system.elements, alloys.T, strict=True)), T)
    for alloy, state in zip(alloys, states, strict=True):
        conditions = {v.X(e): own for e, own in zip(system.elements[1:], alloy[1:], strict=True)}
        theirs = pycalphad.equilibrium(
            database,
            system.components,
            [p.name for p in phases],
            conditions | {v.T: T, v.P: 1e5, v.N: 1},
        )
        made_up = sum(p.amount * np.array(list(p.composition.values())) for p in state.phases)
        if (G - x @ list(state.mu.values())).min() < -TOLERANCE or np.abs(
            made_up - alloy
        ).max() > 1e-6:
            yield "the equilibrium"
        elif theirs.GM.item() + TOLERANCE < state.G:
            yield "the equilibrium, which lies above pycalphad's"

    # The large tie triangles of three different phases.
    owner = np.repeat(np.arange(len(phases)), [len(own) for own, _ in samples])
    ours = [
        line.x[k] + (T - line.T[k]) / (line.T[k + 1] - line.T[k]) * (line.x[k + 1] - line.x[k])
        for line in scheme.lines
        for k in np.flatnonzero((line.T[:-1] - T) * (line.T[1:] - T) < 0)
    ]
    for facet in facets[areas(x[facets]) > _PLAIN_TRIANGLE]:
        middle = dict(zip(system.elements, x[facet].mean(axis=0), strict=True))
        is_known = any(
            np.abs(x[facet][:, None] - own).max(axis=2).min(axis=1).max() < _NEAR for own in ours
        )
        if len({*owner[facet]}) == 3 and not is_known:
            # The samples can be too coarse, so the equilibrium in the middle has the last word.
            corners = np.array(
                [list(p.composition.values()) for p in iiiv.phases(system, middle, T)[0].phases]
            )
            if len(corners) == 3 and not any(
                np.abs(corners[:, None] - own).max(axis=2).min(axis=1).max() < 0.01 for own in ours
            ):
                yield "the three-phase lines, which lack a triangle"


def _reactions(database: Any, scheme: Scheme) -> Iterator[str]:
    """Hold each four-phase reaction to the samples, and to pycalphad's energies of its phases."""
    system, phases = scheme.system, scheme.rivals.phases
    for at in scheme.solved:
        T, states = at.T.item(), at.states[0]
        mu = R * T * at.mu[0]
        each = zip(states.phase, states.y, strict=True)
        G = [_energy(database, system, phases[k], T, y) for k, y in each]
        lowest = min(
            (g - x @ mu).min() for g, x in (_samples(database, system, p, T) for p in phases)
        )
        if not (np.abs(G - states.x @ mu).max() < TOLERANCE and lowest > -TOLERANCE):
            yield f"the reaction at {T:.1f} K"


def judged(path: Path, elements: Any, random: np.random.Generator) -> tuple[str, int]:
    """Return "holds", or what is wrong or was said; and the number of reactions."""
    with warnings.catch_warnings(action="ignore"):
        try:
            scheme = reaction_scheme(open_system(path, elements, binary=False), None, None)
            database, (low, high) = iiiv.load(path), scheme.span
            wrong = {*_reactions(database, scheme)}
            for T in random.uniform(max(low, 400), min(high, 2000), 2).tolist():
                wrong |= {*_at_one_temperature(database, scheme, T, random)}
        except iiiv.IiivError as error:
            return f"refused: {error}", 0
    if wrong:
        return f"wrong: {', '.join(sorted(wrong))}", len(scheme.reactions)
    return f"said: {scheme.doubts[0]}" if scheme.doubts else "holds", len(scheme.reactions)


def outcome(seed: int) -> tuple[str, str, int]:
    """Return the kind of a random model, and what `judged` does."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "random.tdb").write_text(random_model(kind, random), "utf-8")
        return kind, *judged(path, None, random)


def published() -> Iterator[tuple[Path, tuple[str, ...]]]:
    """Yield each file of three elements, and each ternary of a larger one that has a parameter."""
    for path in sorted(DATABASES.glob("*.tdb")):
        with warnings.catch_warnings(action="ignore"):
            try:
                elements = tuple(read_tdb(path).elements)
                own = (
                    ternary_parameters(open_system(path, binary=False))
                    if len(elements) > 3
                    else [elements]
                )
            except iiiv.IiivError:
                continue
        yield from islice(((path, names) for names in own if len(names) == 3), _MOST_OF_A_FILE)


class _TooLong(BaseException):
    """Is no `Exception`, so that nothing on its way takes it for a fault of a model."""


def _of_a_file(case: tuple[Path, tuple[str, ...]]) -> tuple[str, str, int]:
    def stop(*_: Any) -> None:
        raise _TooLong

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, _MOST_SECONDS)
    try:
        return case[0].name, *judged(*case, np.random.default_rng(0))
    except _TooLong:
        return case[0].name, "unfinished", 0
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=140, help="of random models")
    parser.add_argument("--published", action="store_true", help="take pycalphad's files instead")
    given, tally, reactions = parser.parse_args(), Counter[tuple[str, str]](), 0
    cases: list[Any] = list(published() if given.published else range(given.count))
    with ProcessPoolExecutor() as pool:
        for case, (kind, found, count) in zip(
            cases, pool.map(_of_a_file if given.published else outcome, cases), strict=True
        ):
            tally[kind, found.partition(":")[0]] += 1
            reactions += count
            if found != "holds":
                print(
                    f"{kind}, {'-'.join(case[1]) if given.published else case}: {found}", flush=True
                )
    words = "holds", "said", "refused", "wrong", "unfinished"
    for kind in dict.fromkeys(kind for kind, _ in tally):
        print(f"{kind}: " + ", ".join(f"{word} {tally[kind, word]}" for word in words))
    print(f"In all {len(cases)} ternaries, with {reactions} reactions.")
    sys.exit(any(word == "wrong" for _, word in tally))
