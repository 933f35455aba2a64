"""Which posterior a chain follows, and whether a stored one may be carried on."""

import hashlib
import json
from contextlib import suppress

import numpy as np

from iiiv.assess.fitting.building import RESIDUALS
from iiiv.assess.fitting.priors import priors_of
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.posterior.chain import Chain, ChainState
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import Posterior
from iiiv.errors import InputError
from iiiv.files import catalogue
from iiiv.files.catalogue import is_path
from iiiv.files.datasets.ordinary import AssumedErrors, ordinary
from iiiv.files.tdb.statements import MODEL_KEYWORDS, split_statements
from iiiv.thermo.systems.opening import alloy_tdb

_SAME_PROBABILITY = 1e-6, 1e-3  # relative and absolute, of its logarithm
# H298 and S298 enter no energy, and stored chains were drawn from files without them.
_ARSENIC_AS_STORED = "74.922 5117.032 35.6895 !", "74.922 0 0 !"
_FORMAT_1_SIGMA_OF_GM = 500.0


def posterior_of(problem: FitProblem, state: ChainState) -> Posterior:
    """Return the posterior with the residuals, the loss and the restraints of a chain's state."""
    system, project = problem.system, None
    if state.residuals == "espei":
        project = espei_project(problem)
        if not project.datasets:
            raise InputError(f"ESPEI can use none of these data. {' '.join(project.unusable)}")
    choice = tuple(sorted(system.suspended)), tuple(sorted(system.restored))
    rows = ordinary(problem.datasets, problem.recipe.assumed_errors, state.restraints.gaps)
    model = problem.draft.symbolic(system.theta), system.elements, problem.unknowns
    return Posterior(
        *model,
        rows,
        project,
        *choice,
        state.loss,
        state.restraints,
        system.ideal_gas,
        priors_of(problem.unknowns, problem.recipe.priors)
        if state.is_first_order
        else problem.priors,
        state.is_first_order,
    )


def resumed(problem: FitProblem, chain: Chain, wanted: str | None) -> Posterior | None:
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
            posterior = posterior_of(problem, named)
            if np.isclose(posterior(best[:-1]), best[-1], *_SAME_PROBABILITY):
                chain.state = named
                return posterior
    return None


def fingerprint(problem: FitProblem, seed: int) -> str:
    """Return a hash of what the numbers depend on, and not of how the files are laid out."""
    source, text = problem.source, problem.source.text
    if not is_path(source.name) and (elements := catalogue.alloy_elements(source.name)):
        text = alloy_tdb(elements, with_faulty_gases=True).text  # as stored chains have it
    text = text.replace(*_ARSENIC_AS_STORED)
    parts = [
        repr((seed, problem.unknowns, source.elements, sorted(source.rejected))),
        *(s.text for s in split_statements(text) if s.keyword in MODEL_KEYWORDS),
    ]
    if source.suspended or source.restored:
        parts.append(repr((sorted(source.suspended), sorted(source.restored))))
    if problem.recipe.assumed_errors != AssumedErrors():
        parts.append(repr(problem.recipe.assumed_errors))
    if problem.recipe.priors or problem.recipe.holds or problem.recipe.guards:
        parts.append(problem.recipe.model_dump_json(include={"priors", "holds", "guards"}))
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
