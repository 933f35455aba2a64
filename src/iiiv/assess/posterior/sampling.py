"""Draws the posterior with ESPEI's sampler: its probability function under emcee's ensemble."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.problem import FitProblem, build_problem
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.terms import Unsupported
from iiiv.assess.posterior.chain import Chain, State, autocorrelation_time
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import Posterior
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files.tdb.statements import MODEL_KEYWORDS, split_statements
from iiiv.files.text import PathLike, Paths, require_folder
from iiiv.thermo.compiled import Array
from iiiv.thermo.system import Names
from iiiv.version import __version__

MAX_STEPS, MAX_WALKERS = 10_000_000, 10_000
OUTPUTS = ("state.json", "chain.f64", "sampled.tdb", "summary.json", "corner.png", "trace.png")

_SAVE_EVERY = 2.0  # s
_LENGTHS = 50  # of the autocorrelation time that make a converged chain

Progress = Callable[[int, int, float, float], None]  # step, steps, acceptance, autocorrelation time


@dataclass(frozen=True)
class Marginal:
    """Over the second half of the chain. `low` and `high` bound 95 %; `tau` is in steps."""

    name: str
    mean: float
    sigma: float
    low: float
    high: float
    tau: float


@dataclass(frozen=True, eq=False)
class Sample:
    """`converged` means that the kept half of the chain is 50 autocorrelation times long."""

    system: str
    residuals: str  # "iiiv" or "espei"
    steps: int
    walkers: int
    acceptance: float
    converged: bool
    parameters: tuple[Marginal, ...]
    draws: Array = field(repr=False)  # (steps, walkers, parameters), thinned
    text: str = field(repr=False)  # the TDB at the most probable point drawn


def _evaluate(posterior: Posterior, points: Sequence[Array]) -> list[float]:
    return [posterior(point) for point in points]


class _Cluster:
    """A pool for emcee. Each worker gets the posterior once, and then only shares of the points."""

    def __init__(self, client: Any, posterior: Posterior) -> None:
        self._client = client
        self._workers = max(len(client.nthreads()), 1)
        self._posterior = client.scatter([posterior], broadcast=True, hash=False)[0]

    def map(self, _: object, points: Sequence[Array]) -> list[float]:
        shares = np.array_split(np.array(points), min(self._workers, len(points)))
        jobs = [
            self._client.submit(_evaluate, self._posterior, share, pure=False) for share in shares
        ]
        return [value for share in self._client.gather(jobs) for value in share]


@contextmanager
def _pool(scheduler: str | None, posterior: Posterior) -> Iterator[_Cluster | None]:
    if scheduler is None:
        yield None
        return
    from distributed import Client

    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a dask scheduler at {scheduler}: {error}.") from None
    with client:
        if not client.nthreads():
            raise InputError(f"The dask scheduler at {scheduler} has no workers.")
        yield _Cluster(client, posterior)


def _prepare(problem: FitProblem) -> tuple[Posterior, Array, Array]:
    """The posterior, and the centre and covariance factor of the first walkers."""
    text = problem.draft.symbolic(problem.system.theta)
    posterior = Posterior(text, problem.system.elements, problem.unknowns, problem.datasets, None)
    try:
        fit = solve(problem)
    except Unsupported:
        posterior.project = project = espei_project(problem)
        for reason in project.unusable:
            warn(f"Left out of the posterior: {reason}")
        if not project.datasets:
            raise InputError(
                "This database needs ESPEI's residuals, which can use none of the data."
            ) from None
        return posterior, project.start, np.diag(0.01 * np.abs(project.start))
    if not fit.converged:
        raise ConvergenceError(
            "The least-squares fit that the sampler starts from did not converge."
        )
    loose = [
        u.name
        for u, p in zip(problem.unknowns, fit.parameters, strict=True)
        if p.sigma is None and not np.isfinite(u.bounds).all()
    ]
    if loose:
        raise InputError(
            f"The data do not determine {', '.join(loose)}, so there is no posterior to draw. Give "
            "a prior or bounds in the recipe, or free fewer terms."
        )
    optimum = fit._optimum
    return (
        posterior,
        optimum.theta,
        optimum.axes * optimum.spread.clip(None, 1e4)[:, None] * optimum.scales,
    )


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
    """Of what the numbers depend on, and not of how the files are laid out."""
    source = problem.source
    parts = [
        repr((seed, problem.unknowns, source.elements, sorted(source.rejected))),
        *(s.text for s in split_statements(source.text) if s.keyword in MODEL_KEYWORDS),
    ]
    for d in problem.datasets:
        parts += [
            repr((d.output, d.components, d.phases, d.element, d.per, d.reaction, d.observed)),
            repr((d.reference_states, d.T0, d.electrons, d.excluded)),
            json.dumps(d.espei, default=str),  # ESPEI's own residuals read it whole
        ]
        parts += [
            f"{key}{column.tolist()}"
            for table in (d.values, d.sigma)
            for key, column in table.items()
        ]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _advance(
    chain: Chain, sampler: Any, first: Array, steps: int, progress: Progress | None
) -> None:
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
    converged = bool(state.steps / 2 >= _LENGTHS * tau.max())
    verdict = "converged" if converged else "NOT converged"
    summary = [
        f"The most probable point of {state.steps} steps of {state.walkers} walkers; {verdict}."
    ]
    header = problem.header(f"SAMPLED with iiiv {__version__}.", summary)
    text = problem.draft.fitted(flat[kept[..., -1].argmax()], header)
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


def sample(
    system: PathLike,
    data: Paths = (),
    *,
    out: PathLike,
    recipe: PathLike | None = None,
    elements: Names | None = None,
    steps: int = 2000,
    walkers: int | None = None,
    seed: int = 0,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sample:
    """Draw the posterior of the problem that `fit` solves, keeping the chain in the folder `out`.

    A chain that is already there is carried on to `steps` in all, exactly as if it had never
    stopped. `walkers` is four per parameter by default. `scheduler` is the address of a dask
    cluster whose workers have iiiv installed. `progress` is called with the step, the number of
    steps, the acceptance fraction and the autocorrelation time.
    """
    import emcee

    problem, out = build_problem(system, data, recipe, elements), require_folder(out)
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
        Path(out), State(fingerprint=_fingerprint(problem, seed), parameters=names, walkers=walkers)
    )
    posterior, centre, factor = _prepare(problem)
    random = np.random.RandomState(seed)
    first = _first_walkers(problem, centre, factor, walkers, random)
    if chain.state.steps < steps:
        with _pool(scheduler, posterior) as pool:
            sampler = emcee.EnsembleSampler(walkers, count, posterior, pool=pool)
            sampler.random_state = random.get_state()
            _advance(chain, sampler, first, steps, progress)
    return _summarise(problem, chain, "espei" if posterior.project else "iiiv")
