"""Fits and chains, against ESPEI."""

import json
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import iiiv
from benchmarks.common import agree, growth_of, process, report, timed
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import Posterior, espei_context

RECIPE = """free:
  - {parameter: GGAAS, terms: [1, T]}
  - {parameter: "L(LIQUID,AS,GA;0)", terms: [1, T], prior: {1: [-25500, 2000], T: [-4, 2]}}
  - {parameter: "L(LIQUID,AS,GA;1)"}
"""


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


def fit(given: Namespace) -> None:
    folder = given.scratch
    system, data, recipe = liquidus_problem(folder, 24)
    problem = build_problem(system, data, recipe)
    theta, residuals = np.array(problem.system.theta), Residuals(problem.system, problem.datasets)
    theirs = espei_context(espei_project(problem), list(problem.system.free))["residual_objs"]
    peer, _ = timed(lambda: sum(r.get_likelihood(theta) for r in theirs), 7)
    report("All residuals of 24 points", timed(lambda: residuals(theta), 301)[0], peer)
    ours, result = timed(lambda: iiiv.fit(system, data, recipe=recipe, start="zero"), 5)
    report("The five-parameter fit from zero, against one likelihood", ours, peer)
    agree(result.converged, "the fit did not converge")
    # Where every point lies in the liquid, both programs measure the same driving force.
    theta[0] += 1000
    forces = np.concatenate([r.get_residuals(theta)[0] for r in theirs])
    own = residuals(theta, [np.ones((24, 1))])
    agree(np.allclose(np.sort(np.abs(forces))[-24:], np.sort(own), atol=0.1), "driving forces")


def sample(given: Namespace) -> None:
    import emcee

    folder = given.scratch
    system, data, recipe = liquidus_problem(folder, 24)
    ours, drawn = timed(
        lambda: iiiv.sample(system, data, recipe=recipe, out=folder / "a", steps=500)
    )
    problem = build_problem(system, data, recipe)
    parts = problem.system.elements, problem.unknowns, problem.datasets, espei_project(problem)
    sampler = emcee.EnsembleSampler(drawn.walkers, 5, posterior := Posterior("", *parts))
    known = np.array([posterior(point) for point in drawn.draws[-1]])
    peer, _ = timed(lambda: sampler.run_mcmc(drawn.draws[-1], 2, lnprob0=known))
    report("One step of 20 walkers, our set-up included", ours / 500, peer / 2)


def scaling(given: Namespace) -> None:
    def work(count: int) -> Callable[[], Any]:
        system, data, recipe = liquidus_problem(given.scratch, count)
        return lambda: iiiv.fit(system, data, recipe=recipe).residuals

    growth_of("Fit", work, 1000)


def memory(given: Namespace) -> None:
    folder = given.scratch
    system, data, recipe = liquidus_problem(folder, 24)
    for steps in (500, 5000):
        options = "--data", str(data), "--recipe", str(recipe), "--steps", str(steps)
        _, peak = process("-m", "iiiv", "sample", system, *options, "-o", str(folder / str(steps)))
        print(f"`iiiv sample`, {20 * steps:,} evaluations: peak memory {peak:.0f} MB", flush=True)
