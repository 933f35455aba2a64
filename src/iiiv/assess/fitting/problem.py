"""A fitting problem: a database with free terms, and the data that bear on them."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from iiiv.assess.fitting.espei.likelihood import EspeiResiduals
from iiiv.assess.fitting.espei.rows import espei_rows
from iiiv.assess.fitting.groups import Coexisting
from iiiv.assess.fitting.priors import Priors, of_ternary_terms, priors_of
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.fitting.scales import scales_of
from iiiv.errors import InputError, warn
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei import from_espei
from iiiv.files.datasets.ordinary import ordinary, with_assumed_errors
from iiiv.files.datasets.recipes import (
    Loss,
    Prior,
    Recipe,
)
from iiiv.files.documents import Document
from iiiv.files.tdb.edit import EditableTdb, Unknown, with_default_phases
from iiiv.files.tdb.statements import RULE_LINE, comment
from iiiv.files.text import refuse_overwriting
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

_MOST_REASONS = 10
_SAME_RATIO = 2e-3


def with_checksums(files: Iterable[Path | None]) -> dict[Path, str]:
    """Return the SHA-256 of each file now, since it may be edited before a result is written."""
    found = (path for path in files if path and path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in found}


@dataclass(eq=False)
class FitProblem:
    """A model, its free terms and its data.

    `source` is the model as it came, and `system` is the same with a symbol for each free term.
    `draft` writes its TDB with other values.
    """

    source: System
    system: System
    draft: EditableTdb
    recipe: Recipe
    datasets: list[Dataset]
    inputs: dict[Path, str]  # every file that was read, with its SHA-256
    loss: Loss | None = None  # None: robust for the rows whose errors we assumed
    likelihood: str = "iiiv"  # or "espei"
    joule_weight: float = 1.0  # ESPEI's `data_weights` of ZPF, which only its likelihood takes

    @property
    def name(self) -> str:
        """The name of the model, without its folders."""
        return self.source.short_name

    @property
    def unknowns(self) -> list[Unknown]:
        """The free terms, in the order of theta."""
        return self.draft.unknowns

    def residuals_with(self, restraints: Restraints) -> Residuals:
        """Return our residuals of the data, with what a look at the diagram has added."""
        if not restraints.gaps:
            return self.residuals.restrained(restraints)
        rows = ordinary(self.datasets, self.recipe.assumed_errors, restraints.gaps)
        return Residuals(self.system, rows, self.loss).restrained(restraints)

    @cached_property
    def rows(self) -> list[Dataset]:
        """The datasets with errors in what was measured, in place of any in joules."""
        return ordinary(self.datasets, self.recipe.assumed_errors)

    @cached_property
    def residuals(self) -> Residuals:
        """Our residuals of the data, before any look at the diagram."""
        recipe = self.recipe
        for hold in (
            hold for hold in recipe.holds if not {*hold.elements} <= {*self.system.elements}
        ):
            raise InputError(
                f"The recipe holds a reaction of {'-'.join(hold.elements)}, which is not fitted."
            )
        restraints = Restraints(guards=recipe.guards, granted=recipe.holds)
        return Residuals(self.system, self.rows, self.loss).restrained(restraints)

    @cached_property
    def priors(self) -> Priors:
        """The priors that the recipe states, and those that are assumed."""
        return priors_of(self.unknowns, [*self.recipe.priors, *self.assumed_priors])

    @cached_property
    def assumed_priors(self) -> list[Prior]:
        """Priors on ternary terms, where the errors of the boundary data are only assumed too.

        Such a term hardly acts near the edges, so a few discordant rows there would else drive it
        to hundreds of kJ/mol.
        """
        groups = self.residuals.ledger.used if self.likelihood == "iiiv" else ()
        if not any(isinstance(group, Coexisting) and group.dataset.is_espei for group in groups):
            return []
        return list(of_ternary_terms(self.system, self.unknowns, self.recipe.priors))

    @property
    def espei_datasets(self) -> list[Dataset]:
        """The datasets with the errors that ESPEI's likelihood gives them."""
        datasets = with_assumed_errors(self.datasets, self.recipe.assumed_errors)
        return [d.weighted(self.joule_weight) if d.in_joules else d for d in datasets]

    @cached_property
    def espei_residuals(self) -> EspeiResiduals:
        """The residuals of ESPEI's likelihood. Typed rows are first converted, as they are for an
        export.
        """
        typed = [dataset for dataset in self.rows if not dataset.is_espei]
        rows, refused = espei_rows(self.system, typed, ())
        converted = [
            replace(as_espei, line=dataset.line, places=(dataset.place(i),))
            for dataset, i, row in rows
            for as_espei in from_espei(Document(dataset.file, row), dataset.name)
        ]
        as_read = [dataset for dataset in self.espei_datasets if dataset.is_espei]
        residuals = EspeiResiduals(self.system, [*as_read, *converted])
        residuals.ledger.left_out += refused
        return residuals

    @property
    def scoring(self) -> Residuals:
        """The residuals whose chi2 is minimised."""
        return self.espei_residuals if self.likelihood == "espei" else self.residuals

    def require_data(self) -> None:
        """Refuse a problem with no usable row, and else warn of each row that is left out."""
        ledger = self.scoring.ledger
        if self.scoring.is_empty:
            reasons = " ".join(map(str, ledger.left_out[:_MOST_REASONS]))
            raise InputError(f"None of the data can be used. {reasons}")
        by_reason: dict[str, list[str]] = {}
        for omission in ledger.left_out:
            by_reason.setdefault(omission.reason, []).append(omission.which)
        for reason, which in by_reason.items():
            warn(f"Left out: {'; '.join(which)}: {reason}.")
        for sentence in dict.fromkeys(ledger.unscored):
            warn(sentence)
        for group in (group for group in ledger.used if group.dataset.configurations):
            ours = np.array(self.system.database.phases[group.rows.phases[0].name].sublattices)
            theirs = np.array(group.dataset.site_ratios)
            if not np.allclose(ours / ours.sum(), theirs / theirs.sum(), atol=_SAME_RATIO):
                warn(
                    f"{group.dataset.name}: its site ratios are {theirs.tolist()}. As in ESPEI, "
                    f"those of the database are used instead: {ours.tolist()}."
                )

    @cached_property
    def scales(self) -> Array:
        """The change of each unknown that moves a Gibbs energy by about 1 J/mol."""
        return scales_of(self.system)

    @property
    def checksums(self) -> list[tuple[str, str]]:
        """The name and SHA-256 of each input."""
        return [(path.name, digest) for path, digest in self.inputs.items()]

    @property
    def references(self) -> list[str]:
        """The references of the datasets that are used, in full where iiiv knows the key."""
        used = (group.dataset.reference for group in self.residuals.ledger.used)
        return list(dict.fromkeys(map(catalogue.citation, used)))

    def header(self, title: str, summary: Sequence[str], *, is_new: bool = False) -> str:
        """Return comment lines that record what a written TDB was made from."""
        lines = [title, *summary, *([] if is_new else [f"Starting model: {self.name}"])]
        lines += [f"Input: {name}, sha256 {digest[:16]}" for name, digest in self.checksums]
        lines += [f"Data: {reference}" for reference in self.references]
        if suspended := sorted(self.source.suspended):
            lines.append(
                f"Suspended in the fit: {', '.join(suspended)}. This file rejects them by default. "
                "pycalphad ignores that, so leave them out of the phases that you pass to it."
            )
        if self.source.ideal_gas:
            lines.append("The gas was taken as ideal, so use this file with --ideal-gas.")
        if not is_new:
            lines.append(
                "All below describes the starting model, but for the entries marked as refitted."
            )
        return "\n".join([RULE_LINE, *(comment(line, indent="  ") for line in lines), RULE_LINE])

    def written(self, theta: Array, header: str, **options: bool) -> str:
        """Return the TDB with these values, in which the same phases take part as in the fit."""
        text = self.draft.fitted(theta, header, self.references, **options)
        return with_default_phases(text, self.source.suspended, self.source.restored)

    def refuse_overwriting(self, out: Path, names: Iterable[str]) -> None:
        """Refuse to write these files in the folder `out` if one of them is an input."""
        refuse_overwriting((out / name for name in names), self.inputs)
