"""iiiv and its peers side by side in one run. Exits 1 if their answers disagree.

python scripts/benchmark.py [maps gas fit sample processes scaling memory]
"""

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from pycalphad import variables as v
from pycalphad.mapping import BinaryStrategy

import iiiv
from iiiv.assess.fitting.problem import build_problem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import Posterior, espei_context

BINARIES = [a for a in iiiv.assessments() if a.name.endswith("ansara1994")]
RECIPE = """free:
  - {parameter: GGAAS, terms: [1, T]}
  - {parameter: "L(LIQUID,AS,GA;0)", terms: [1, T], prior: {1: [-25500, 2000], T: [-4, 2]}}
  - {parameter: "L(LIQUID,AS,GA;1)"}
"""


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time in s, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), result


def report(work: str, ours: float, peer: float, target: float) -> None:
    verdict = "met" if peer / ours >= target else "NOT MET"
    print(f"{work}: {ours:.3g} s against {peer:.3g} s, {peer / ours:.3g} times", end=" ")
    print(f"(target {target:g}: {verdict})", flush=True)


def agree(holds: Any, what: str) -> None:
    if not holds:
        sys.exit(f"The answers disagree: {what}")


def their_map(database: Any, elements: Any, span: Any, gas: bool) -> list[float]:
    x, phases = v.X(elements[1]), [p for p in database.phases if gas or p != "GAS"]
    conditions = {v.T: (*span, 10), x: (0, 1, 0.02), v.P: 1e5, v.N: 1}
    strategy = BinaryStrategy(database, [*elements, "VA"], phases, conditions)
    strategy.do_map()
    return [float(node.y[0]) for node in strategy.get_invariant_data(x, v.T)]


def maps(_: Path, gas: bool = False) -> None:
    """From a parsed Database, so both build their models inside the timing."""
    ours = peer = 0.0
    missed = 0
    for a in BINARIES:
        database, options = iiiv.load(a.name), {"pressure": 1e5 if gas else None, "step": 10}
        span = iiiv.phase_diagram(database, **options).T_range
        seconds, diagram = timed(lambda: iiiv.phase_diagram(database, T_range=span, **options), 3)  # noqa: B023
        theirs, nodes = timed(lambda: their_map(database, a.elements, span, gas))  # noqa: B023
        ours, peer = ours + seconds, peer + theirs
        found = np.array([point.T for point in diagram.invariants if len(point.phases) == 3])
        for T in (T for T in nodes if span[0] < T < span[1]):
            agree(np.abs(found - T).min(initial=1) < 0.02, f"{a.name} at {T} K")
        missed += sum(np.abs(np.subtract(nodes, T)).min(initial=1) > 0.02 for T in found)
    report(f"15 maps {'with gas at 1 bar' if gas else 'of the condensed phases'}", ours, peer, 20)
    print(f"  reactions that only iiiv finds: {missed}")


def liquidus_problem(folder: Path, count: int) -> tuple[str, Path, Path]:
    """Points of the 1994 Ga-As liquidus with noise of 3 K, on both branches."""
    points = iiiv.liquidus("ga-as", np.linspace(1100, 1480, count // 2))
    noise = np.random.default_rng(0).normal(0, 3, count)
    rows = (f"{p.T + error},{p.x}\n" for p, error in zip(points, noise, strict=True))
    (folder / "points.csv").write_text("".join(rows))
    data = {"reference": "synthetic", "origin": "calculated", "components": ["GA", "AS"]}
    data |= {"phases": ["LIQUID", "ZINCBLENDE_B3"], "output": "ZPF", "columns": ["T/K", "X_AS"]}
    (folder / "data.yaml").write_text(
        json.dumps(data | {"sigma": {"T": 3}, "values": "points.csv"})
    )
    (folder / "recipe.yaml").write_text(RECIPE)
    return "ga-as", folder / "data.yaml", folder / "recipe.yaml"


def fit(folder: Path) -> None:
    system, data, recipe = liquidus_problem(folder, 24)
    problem = build_problem(system, data, recipe)
    theta, residuals = np.array(problem.system.theta), Residuals(problem.system, problem.datasets)
    theirs = espei_context(espei_project(problem), list(problem.system.free))["residual_objs"]
    peer, _ = timed(lambda: sum(r.get_likelihood(theta) for r in theirs), 7)
    report("All residuals of 24 points", timed(lambda: residuals(theta), 301)[0], peer, 300)
    ours, result = timed(lambda: iiiv.fit(system, data, recipe=recipe, start="zero"), 5)
    report("The five-parameter fit from zero, against one likelihood", ours, peer, 0.5)
    agree(result.converged, "the fit did not converge")
    # Where every point lies in the liquid, both programs measure the same driving force.
    theta[0] += 1000
    forces = np.concatenate([r.get_residuals(theta)[0] for r in theirs])
    own = residuals(theta, [np.ones((24, 1))])
    agree(np.allclose(np.sort(np.abs(forces))[-24:], np.sort(own), atol=0.1), "driving forces")


def sample(folder: Path) -> None:
    import emcee

    system, data, recipe = liquidus_problem(folder, 24)
    ours, drawn = timed(
        lambda: iiiv.sample(system, data, recipe=recipe, out=folder / "a", steps=500)
    )
    problem = build_problem(system, data, recipe)
    parts = problem.system.elements, problem.unknowns, problem.datasets, espei_project(problem)
    sampler = emcee.EnsembleSampler(drawn.walkers, 5, posterior := Posterior("", *parts))
    known = np.array([posterior(point) for point in drawn.draws[-1]])
    peer, _ = timed(lambda: sampler.run_mcmc(drawn.draws[-1], 2, lnprob0=known))
    report("One step of 20 walkers, our set-up included", ours / 500, peer / 2, 100)


# A child starts with its parent's peak memory, so a small process stands in between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run([sys.executable, *sys.argv[1:]], check=True, capture_output=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def process(*arguments: str) -> list[float]:
    """Seconds, and the peak memory in MB of its largest process (on Linux)."""
    printed = subprocess.check_output([sys.executable, "-c", LAUNCHER, *arguments])
    return list(map(float, printed.split()))


def peer_maps(spans: str) -> None:
    for a, span in zip(BINARIES, json.loads(spans), strict=True):
        their_map(iiiv.load(a.name), a.elements, span, gas=False)


def processes(folder: Path) -> None:
    spans = json.dumps([iiiv.phase_diagram(a.name).T_range for a in BINARIES])
    ours, peer = process("-m", "iiiv", "verify"), process(__file__, "--peer-maps", spans)
    report("`iiiv verify` against pycalphad's 15 maps, as processes", ours[0], peer[0], 5)
    print(f"  peak memory {ours[1]:.0f} MB against {peer[1]:.0f} MB")
    for command in (["--help"], ["list"], ["reproduce", "--out", str(folder / "report")]):
        seconds, memory = process("-m", "iiiv", *command)
        print(f"`iiiv {command[0]}`: {seconds:.3g} s, peak memory {memory:.0f} MB", flush=True)


def scaling(folder: Path) -> None:
    results = []
    for count in (1000, 10000):
        system, data, recipe = liquidus_problem(folder, count)

        def work() -> object:
            return iiiv.fit(system, data, recipe=recipe).residuals  # noqa: B023

        seconds = timed(work)[0]
        tracemalloc.start()
        work()
        results.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
        print("Fit of {} points: {:.3g} s, {:.3g} MB allocated at most".format(count, *results[-1]))
    print(
        "  ten times the points: {:.2g} times the time, {:.2g} times the memory".format(
            *np.divide(*results[::-1])
        )
    )


def memory(folder: Path) -> None:
    system, data, recipe = liquidus_problem(folder, 24)
    for steps in (500, 5000):
        options = "--data", str(data), "--recipe", str(recipe), "--steps", str(steps)
        _, peak = process("-m", "iiiv", "sample", system, *options, "-o", str(folder / str(steps)))
        print(f"`iiiv sample`, {20 * steps:,} evaluations: peak memory {peak:.0f} MB", flush=True)


PARTS: dict[str, Callable[[Path], None]] = {
    "maps": maps,
    "gas": lambda folder: maps(folder, gas=True),
    **{part.__name__: part for part in (fit, sample, processes, scaling, memory)},
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:2] == ["--peer-maps"]:
        peer_maps(sys.argv[2])
        sys.exit()
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch))
