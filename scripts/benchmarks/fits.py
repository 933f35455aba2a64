"""Fits and chains, against ESPEI."""

import json
import re
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pycalphad
from pycalphad import variables as v

import iiiv
from benchmarks.common import DATABASES, agree, growth_of, process, report, timed
from iiiv.assess.fitting.problem import build_problem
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
    report("All residuals of 24 points", timed(lambda: residuals(theta), 301)[0], peer, 500)
    ours, result = timed(lambda: iiiv.fit(system, data, recipe=recipe, start="zero"), 5)
    report("The five-parameter fit from zero, against one likelihood", ours, peer, 0.5)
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
    report("One step of 20 walkers, our set-up included", ours / 500, peer / 2, 100)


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


def cu_mg(given: Namespace) -> None:
    """ESPEI's own tutorial. Stock ESPEI reads the data, and scores the file that we write."""
    from espei.datasets import load_datasets, recursive_glob
    from espei.error_functions.context import setup_context

    if not given.cu_mg:
        return print("Cu-Mg is left out: give the folder of ESPEI's datasets with --cu-mg.")
    text = (DATABASES / "cumg_parameters.tdb").read_text()
    for element, phase in (("CU", "FCC_A1"), ("MG", "HCP_A3")):  # ESPEI needs the reference states
        text = re.sub(rf"(ELEMENT +{element} +)BLANK", rf"\1{phase}", text)
    (start := given.scratch / "cumg.tdb").write_text(text)
    ours, result = timed(lambda: iiiv.fit(start, given.cu_mg))
    datasets = load_datasets(recursive_glob(str(given.cu_mg)))
    context = setup_context(pycalphad.Database(result.text), datasets)
    fitted = pycalphad.Database(result.text)
    theta = np.array(
        [float(fitted.symbols[s].subs({v.T: 1000})) for s in context["symbols_to_fit"]]
    )
    peer, _ = timed(lambda: sum(r.get_likelihood(theta) for r in context["residual_objs"]), 3)
    chi2 = 0.0
    for r in context["residual_objs"]:
        errors, weights = map(np.array, r.get_residuals(theta))
        chi2 += (
            (errors * weights / 1000 if "ZPF" in type(r).__name__ else errors / weights) ** 2
        ).sum()
    agree(result.converged and chi2 <= 2250, f"ESPEI scores the fit at {chi2:.0f}")
    report(
        f"Cu-Mg, the whole fit (ESPEI's χ² {chi2:.0f}), against one likelihood", ours, peer, 1 / 3
    )
    residuals, random = result.problem.residuals, np.random.default_rng(0)
    # Each at new values, so that nothing is merely remembered.
    moved = (
        result.optimum.theta + random.normal(0, 20, len(theta)) * result.problem.scales
        for _ in range(21)
    )
    report("Cu-Mg, all residuals", timed(lambda: residuals(next(moved)), 21)[0], peer, 50)
    out = str(given.scratch / "out")
    seconds, peak = process("-m", "iiiv", "fit", str(start), "--data", str(given.cu_mg), "-o", out)
    print(f"  `iiiv fit`, with its page: {seconds:.3g} s, peak memory {peak:.0f} MB")
