"""Draws the posterior with emcee's ensemble sampler, as ESPEI does."""

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.building import RESIDUALS, build_problem
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.posterior.chain import Chain, ChainState, autocorrelation_time
from iiiv.assess.posterior.cluster import pool_of
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import Posterior
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import catalogue
from iiiv.files.datasets.ordinary import AssumedErrors, ordinary
from iiiv.files.datasets.reader import Data
from iiiv.files.datasets.recipes import Loss
from iiiv.files.tdb.statements import MODEL_KEYWORDS, split_statements
from iiiv.files.text import PathLike, require_folder
from iiiv.files.units import Quantity
from iiiv.records import Tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import remembering
from iiiv.thermo.systems.opening import alloy_tdb, is_path
from iiiv.thermo.systems.system import Names
from iiiv.version import __version__

MAX_STEPS, MAX_WALKERS = 10_000_000, 10_000
OUTPUTS = ("state.json", "chain.f64", "sampled.tdb", "summary.json", "corner.png", "trace.png")


_SAME_PROBABILITY = 1e-6, 1e-3  # relative and absolute, of its logarithm
_WIDEST_START = 1e4  # J/mol
_FORMAT_1_SIGMA_OF_GM = 500.0
_SAVE_EVERY = 2.0  # s
_LENGTHS = 50  # of the autocorrelation time that make a converged chain

Progress = Callable[[int, int, float, float], None]  # step, steps, acceptance, autocorrelation time


@dataclass(frozen=True)
class Marginal:
    """The posterior of one parameter, over the second half of the chain.

    `low` and `high` bound 95 % of it. `tau` is the autocorrelation time in steps.
    """

    name: str
    mean: float
    sigma: float
    low: float
    high: float
    tau: float


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Tabular):
    """The result of `sample`. It has `converged` once its kept half is 50 autocorrelation times
    long.
    """

    system: str
    residuals: str  # "iiiv" or "espei"
    steps: int
    walkers: int
    acceptance: float
    converged: bool
    parameters: tuple[Marginal, ...]
    draws: Array = field(repr=False)  # (steps, walkers, parameters), thinned
    text: str = field(repr=False)  # the TDB at the most probable point drawn

    def _caption(self) -> str:
        verdict = "converged" if self.converged else "NOT converged"
        return f"{self.system}: {self.steps} steps of {self.walkers} walkers, {verdict}"

    def __repr__(self) -> str:
        return f"<Sample of {self._caption()}>"

    def _records(self) -> tuple[Marginal, ...]:
        return self.parameters


def _posterior(problem: FitProblem, state: ChainState) -> Posterior:
    system, project = problem.system, None
    if state.residuals == "espei":
        project = espei_project(problem)
        if not project.datasets:
            raise InputError(f"ESPEI can use none of these data. {' '.join(project.unusable)}")
    choice = tuple(sorted(system.suspended)), tuple(sorted(system.restored))
    rows = ordinary(problem.datasets, problem.recipe.assumed_errors, state.restraints.gaps)
    model = problem.draft.symbolic(system.theta), system.elements, problem.unknowns
    return Posterior(*model, rows, project, *choice, state.loss, state.restraints, system.ideal_gas)


def _resumed(problem: FitProblem, chain: Chain, wanted: str | None) -> Posterior | None:
    """Return the posterior that gives the chain's last probabilities, if one still does."""
    state, last = chain.state, np.array(chain.view()[-1])
    if wanted and state.residuals not in (None, wanted):
        raise InputError(
            f"That chain was drawn with {state.residuals}'s residuals. Choose another --out."
        )
    if problem.loss and state.residuals != "espei":
        drawn = Residuals(problem.system, ordinary(problem.datasets, AssumedErrors()), state.loss)
        if any(block.robust != (problem.loss == "robust") for block in drawn.blocks):
            raise InputError("That chain was drawn under another loss. Choose another --out.")
    best = last[last[:, -1].argmax()]
    known = state.residuals or wanted  # a chain of format 1 does not say
    for name in [known] if known else RESIDUALS:
        named = state.model_copy(update={"residuals": name})
        with suppress(InputError):
            posterior = _posterior(problem, named)
            if np.isclose(posterior(best[:-1]), best[-1], *_SAME_PROBABILITY):
                chain.state = named
                return posterior
    return None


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
    return optimum.theta, optimum.axes * spread[:, None] * optimum.scales, fit.restraints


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


def _fingerprint(problem: FitProblem, seed: int) -> str:
    """Return a hash of what the numbers depend on, and not of how the files are laid out."""
    source, text = problem.source, problem.source.text
    if not is_path(source.name) and (elements := catalogue.alloy_elements(source.name)):
        text = alloy_tdb(elements, with_faulty_gases=True).text  # as stored chains have it
    parts = [
        repr((seed, problem.unknowns, source.elements, sorted(source.rejected))),
        *(s.text for s in split_statements(text) if s.keyword in MODEL_KEYWORDS),
    ]
    if source.suspended or source.restored:
        parts.append(repr((sorted(source.suspended), sorted(source.restored))))
    if problem.recipe.assumed_errors != AssumedErrors():
        parts.append(repr(problem.recipe.assumed_errors))
    if source.ideal_gas:
        parts.append("ideal gas")
    if problem.joule_weight != 1:
        parts.append(repr(problem.joule_weight))
    for d in problem.datasets:
        if d.espei and not {*d.components} <= {*source.elements}:
            continue
        sigma = d.sigma
        if d.espei and d.kind.startswith("GM"):  # so that such chains keep their fingerprint
            sigma = {key: _FORMAT_1_SIGMA_OF_GM * column for key, column in sigma.items()}
        parts += [
            repr((d.output, d.components, d.phases, d.element, d.per, d.reaction, d.observed)),
            repr((d.reference_states, d.T0, d.electrons, d.excluded)),
            json.dumps(d.espei, default=str),  # ESPEI's own residuals read it whole
        ]
        parts += [
            f"{key}{column.tolist()}"
            for table in (d.values, sigma)
            for key, column in table.items()
        ]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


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
        if step == steps or time.monotonic() - saved > _SAVE_EVERY:
            chain.append(pending, int(sampler.naccepted.sum()) - accepted, random_state)
            pending, saved, accepted = [], time.monotonic(), int(sampler.naccepted.sum())
            if progress:
                kept, stride = chain.thinned(500)
                tau = float(autocorrelation_time(kept[..., :-1]).max() * stride)
                progress(step, steps, chain.state.accepted / (step * len(points)), tau)


def _summarise(problem: FitProblem, chain: Chain, residuals: str) -> Sample:
    """Return the marginals and the most probable point of the part of a chain that is kept."""
    kept, stride = chain.thinned()
    state, draws = chain.state, kept[..., :-1]
    if not np.isfinite(kept[..., -1]).any():
        raise ConvergenceError("No walker has found a point of finite probability.")
    flat, tau = draws.reshape(-1, draws.shape[-1]), autocorrelation_time(draws) * stride
    table = np.array(
        [flat.mean(axis=0), flat.std(axis=0), *np.quantile(flat, [0.025, 0.975], axis=0), tau]
    )
    marginals = tuple(
        Marginal(name, *row) for name, row in zip(state.parameters, table.T.tolist(), strict=True)
    )
    converged = bool(state.steps - chain.first_kept >= _LENGTHS * tau.max())
    verdict = "converged" if converged else "NOT converged"
    summary = [
        f"The most probable point of {state.steps} steps of {state.walkers} walkers; {verdict}."
    ]
    header = problem.header(f"SAMPLED with iiiv {__version__}.", summary)
    text = problem.written(flat[kept[..., -1].argmax()], header)
    acceptance = state.accepted / (state.steps * state.walkers)
    return Sample(
        problem.source.name,
        residuals,
        state.steps,
        state.walkers,
        acceptance,
        converged,
        marginals,
        draws,
        text,
    )


@remembering()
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

    options: Any = {"pressure": pressure, "suspend": suspend, "restore": restore, "loss": loss}
    options["ideal_gas"] = ideal_gas
    problem = build_problem(
        system, data, recipe, elements, residuals=residuals or "iiiv", **options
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
        ChainState(fingerprint=_fingerprint(problem, seed), parameters=names, walkers=walkers),
    )
    random, first = np.random.RandomState(seed), None
    if not chain.state.steps:
        centre, factor, restraints = _around_the_fit(problem)
        first = _first_walkers(problem, centre, factor, walkers, random)
        scoring = {"residuals": problem.likelihood, "loss": problem.loss, "restraints": restraints}
        chain.state = chain.state.model_copy(update=scoring)
    posterior = (
        _resumed(problem, chain, residuals) if first is None else _posterior(problem, chain.state)
    )
    if posterior is None:
        warn(
            f"The chain in {out} is summarised as it stands, and is not carried on: it was drawn "
            "on residuals that have since been corrected, so new steps would follow another "
            "posterior. Draw a new one into another --out."
        )
        return _summarise(problem, chain, chain.state.residuals or problem.likelihood)
    for reason in posterior.project.unusable if posterior.project else ():
        warn(f"Left out of the posterior: {reason}")
    if chain.state.steps < steps:
        with pool_of(scheduler, posterior) as pool:
            sampler = emcee.EnsembleSampler(walkers, count, posterior, pool=pool)
            sampler.random_state = random.get_state()
            _advance(chain, sampler, first, steps, progress)
    return _summarise(problem, chain, "espei" if posterior.project else "iiiv")
