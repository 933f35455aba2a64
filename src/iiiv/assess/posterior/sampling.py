"""Draws the posterior with emcee's ensemble sampler, as ESPEI does."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.posterior.chain import Chain, ChainState, autocorrelation_time
from iiiv.assess.posterior.cluster import pool_of
from iiiv.assess.posterior.resuming import fingerprint, posterior_of, resumed
from iiiv.assess.posterior.summary import Sample, summarise
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files.datasets.reader import Data
from iiiv.files.datasets.recipes import Loss
from iiiv.files.text import PathLike, require_folder
from iiiv.files.units import Quantity
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import Names

MAX_STEPS, MAX_WALKERS = 10_000_000, 10_000
OUTPUTS = ("state.json", "chain.f64", "sampled.tdb", "summary.json", "corner.png", "trace.png")


_WIDEST_START = 1e4  # J/mol
SAVE_EVERY = 2.0  # s

Progress = Callable[[int, int, float, float], None]  # step, steps, acceptance, autocorrelation time


def _around_the_fit(problem: FitProblem) -> tuple[Array, Array, Restraints]:
    """Return the centre and covariance factor of the first walkers, and the fit's restraints."""
    fit = solve(problem)
    if not fit.converged:
        raise ConvergenceError(
            "The least-squares fit that the sampler starts from did not converge."
        )
    for text in fit.verdict.contradictions:
        warn(f"The fit that the chain starts from contradicts the data. {text}")
    pairs = zip(problem.unknowns, fit.parameters, strict=True)
    if loose := [u.name for u, p in pairs if p.sigma is None and not np.isfinite(u.bounds).all()]:
        # With sublattices, ESPEI's users are used to terms that only wander.
        said = f"The data do not determine {', '.join(loose)}"
        remedy = "Give a prior or bounds in the recipe, or free fewer terms."
        if not any(phase.has_internal_freedom for phase in problem.system.phases()):
            raise InputError(f"{said}, so there is no posterior to draw. {remedy}")
        warn(f"{said}, so the chain will wander in them. {remedy}")
    optimum = fit.optimum
    spread = optimum.spread.clip(None, _WIDEST_START)
    # Rounding decides the sign of an axis, and one seed must give one chain on any machine.
    largest = np.take_along_axis(optimum.axes, np.abs(optimum.axes).argmax(axis=1)[:, None], 1)
    axes = optimum.axes * np.sign(largest)
    return optimum.theta, axes * spread[:, None] * optimum.scales, fit.restraints


def _first_walkers(
    problem: FitProblem, centre: Array, factor: Array, walkers: int, random: Any
) -> Array:
    low, high = np.array([unknown.bounds for unknown in problem.unknowns]).T
    offsets = random.standard_normal((walkers, len(factor))) @ factor
    for _ in range(200):  # draw again, ever closer, until each is within the bounds
        outside = ((centre + offsets < low) | (centre + offsets > high)).any(axis=1)
        offsets[outside] = (
            random.standard_normal((outside.sum(), len(factor))) @ factor * random.rand()
        )
    return np.asarray((centre + offsets).clip(low, high))


def _advance(
    chain: Chain, sampler: Any, first: Array | None, steps: int, progress: Progress | None
) -> None:
    """Draw until the chain has `steps` steps, and save it now and then. A new one starts at
    `first`.
    """
    known, pending = None, []
    if chain.state.steps:
        last = np.array(chain.view()[-1])
        first, known = last[:, :-1], last[:, -1]
        sampler.random_state = tuple(chain.state.random_state)
    saved, accepted = time.monotonic(), 0
    draws = sampler.sample(first, known, iterations=steps - chain.state.steps, storechain=False)
    for step, (points, log_probability, random_state) in enumerate(draws, chain.state.steps + 1):
        pending.append(np.column_stack([points, log_probability]))
        if step == steps or time.monotonic() - saved > SAVE_EVERY:
            chain.append(pending, int(sampler.naccepted.sum()) - accepted, random_state)
            pending, saved, accepted = [], time.monotonic(), int(sampler.naccepted.sum())
            if progress:
                kept, stride = chain.thinned(500)
                tau = float(autocorrelation_time(kept[..., :-1]).max() * stride)
                progress(step, steps, chain.state.accepted / (step * len(points)), tau)


def sample(
    system: PathLike,
    data: Data = (),
    *,
    out: PathLike,
    recipe: PathLike | None = None,
    elements: Names | None = None,
    steps: int = 2000,
    walkers: int | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    progress: Progress | None = None,
    residuals: str | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    loss: Loss | None = None,
    ideal_gas: bool = False,
) -> Sample:
    """Draw the posterior of the problem that `fit` solves, starting around its result.

    Parameters
    ----------
    system, data, recipe, elements, pressure, suspend, restore, loss, ideal_gas
        As in `fit`.
    out
        The folder that keeps the chain. A chain that is already there is carried on, exactly as if
        it had never stopped.
    steps
        The length that the chain is to have in all.
    walkers
        Four for each parameter by default.
    seed
        That of the random numbers.
    scheduler
        The address of a dask cluster whose workers have iiiv installed.
    progress
        Is called with the step, the number of steps, the acceptance fraction and the
        autocorrelation time.
    residuals
        "iiiv" by default, or "espei" for those of stock ESPEI, which are far slower.

    Returns
    -------
    Sample
        The second half of the chain and its statistics. It goes to `save_sample`.

    Examples
    --------
    >>> iiiv.sample("ga-sb", out="chain", steps=4).steps
    4
    """
    import emcee

    problem = build_problem(
        system,
        data,
        recipe,
        elements,
        pressure=pressure,
        suspend=suspend,
        restore=restore,
        loss=loss,
        residuals=residuals or "iiiv",
        ideal_gas=ideal_gas,
    )
    out = require_folder(out)
    count = len(problem.unknowns)
    walkers = max(4 * count, 8) if walkers is None else walkers
    if walkers % 2 or not 2 * count <= walkers <= MAX_WALKERS:
        raise InputError(
            f"The number of walkers must be even, and from {2 * count} to {MAX_WALKERS:,}."
        )
    if not 1 <= steps <= MAX_STEPS or not 0 <= seed < 2**32:
        raise InputError(
            f"The steps must be from 1 to {MAX_STEPS:,}, and the seed from 0 to 2**32 - 1."
        )
    problem.refuse_overwriting(out, OUTPUTS)
    names = [unknown.name for unknown in problem.unknowns]
    chain = Chain(
        Path(out),
        ChainState(fingerprint=fingerprint(problem, seed), parameters=names, walkers=walkers),
    )
    random, first = np.random.RandomState(seed), None
    if not chain.state.steps:
        centre, factor, restraints = _around_the_fit(problem)
        first = _first_walkers(problem, centre, factor, walkers, random)
        scoring = {"residuals": problem.likelihood, "loss": problem.loss, "restraints": restraints}
        chain.state = chain.state.model_copy(update=scoring)
    posterior = (
        resumed(problem, chain, residuals) if first is None else posterior_of(problem, chain.state)
    )
    if posterior is None:
        warn(
            f"The chain in {out} is summarised as it stands, and is not carried on: it was drawn "
            "on residuals that have since been corrected, so new steps would follow another "
            "posterior. Draw a new one into another --out."
        )
        return summarise(problem, chain, chain.state.residuals or problem.likelihood)
    for reason in posterior.project.unusable if posterior.project else ():
        warn(f"Left out of the posterior: {reason}")
    if chain.state.steps < steps:
        with pool_of(scheduler, posterior) as pool:
            sampler = emcee.EnsembleSampler(walkers, count, posterior, pool=pool)
            sampler.random_state = random.get_state()
            _advance(chain, sampler, first, steps, progress)
    return summarise(problem, chain, "espei" if posterior.project else "iiiv")
