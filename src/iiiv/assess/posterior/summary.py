"""What a chain says: the marginal of each parameter, and whether it has converged."""

from dataclasses import dataclass, field

import numpy as np

from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.posterior.chain import Chain, autocorrelation_time
from iiiv.errors import ConvergenceError
from iiiv.quantities import AsStated, Number
from iiiv.records import Tabular
from iiiv.thermo.compiled import Array
from iiiv.version import __version__

_LENGTHS = 50  # of the autocorrelation time that make a converged chain


@dataclass(frozen=True)
class Marginal:
    """The posterior of one parameter, over the second half of the chain.

    `low` and `high` bound 95 % of it. `tau` is the autocorrelation time in steps.
    """

    name: str
    mean: AsStated[float]
    sigma: AsStated[float]
    low: AsStated[float]
    high: AsStated[float]
    tau: Number[float]


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Tabular):
    """The result of `sample`. It has `converged` once its kept half is 50 autocorrelation times
    long.
    """

    system: str
    residuals: str  # "iiiv" or "espei"
    steps: int
    walkers: int
    acceptance: Number[float]
    converged: bool
    parameters: tuple[Marginal, ...]
    draws: AsStated[Array] = field(repr=False)  # (steps, walkers, parameters), thinned
    text: str = field(repr=False)  # the TDB at the most probable point drawn

    def _caption(self) -> str:
        verdict = "converged" if self.converged else "NOT converged"
        return f"{self.system}: {self.steps} steps of {self.walkers} walkers, {verdict}"

    def __repr__(self) -> str:
        return f"<Sample of {self._caption()}>"

    def _records(self) -> tuple[Marginal, ...]:
        return self.parameters


def summarise(problem: FitProblem, chain: Chain, residuals: str) -> Sample:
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
