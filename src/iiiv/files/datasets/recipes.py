"""Fit recipes: which datasets to use, and which terms to free. docs/refitting.md describes them."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat

from iiiv.errors import InputError, suggestion, unknown
from iiiv.files import catalogue, locations
from iiiv.files.catalogue import Assessment
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.ordinary import AssumedErrors
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.documents import Record, read_record
from iiiv.files.published import published
from iiiv.files.text import PathLike

PRINTED_INVARIANTS = "printed-invariants"
_SIGMA_T, _SIGMA_X = 1.0, 0.001

Term = Annotated[str, BeforeValidator(lambda term: str(term).upper().replace(" ", ""))]


Loss = Literal["squares", "robust"]


class Free(Record):
    """Terms of one parameter or function. The three mappings are by term."""

    parameter: str
    terms: tuple[Term, ...] = ("1",)
    start: dict[Term, float] = {}
    bounds: dict[Term, tuple[float | None, float | None]] = {}
    prior: dict[Term, tuple[float, Annotated[float, Field(gt=0)]]] = {}  # mean, sigma


class Prior(Record):
    """A normal prior on a sum of free terms. `terms` has the factor of each, by its name."""

    about: str = ""
    terms: Annotated[dict[str, float], Field(min_length=1)]
    mean: float = 0
    sigma: PositiveFloat


class Guard(Record):
    """The rows that list `phases` are stable, so `rival` must not lie below their tangent."""

    phases: tuple[str, ...]
    rival: str


class Hold(Record):
    """A reaction of a binary that must not run at T in K.

    Each of `states` is a phase, its mole fraction of the second element, and its moles of atoms,
    which are positive for what would form. `sigma`, in J/mol, says how firmly it is held.
    """

    elements: tuple[str, ...]
    T: PositiveFloat
    states: tuple[tuple[str, float, float], ...]
    sigma: PositiveFloat
    what: str  # that would form, in words


class Doubt(Record):
    """What the terms that a new assessment left out add to the errors of the free `terms`.

    Each of `changes` is an independent standard deviation, with a number for each term.
    """

    terms: tuple[str, ...]
    changes: tuple[tuple[float, ...], ...]


class Recipe(Record):
    format: Literal[1, 2, 3, 4, 5] = 1
    about: str = ""
    datasets: tuple[str, ...] = ()
    free: tuple[Free, ...] = ()
    tags: dict[str, dict[str, Any]] = {}  # what each adds to the ESPEI datasets that carry it
    suspend: tuple[str, ...] = ()
    restore: tuple[str, ...] = ()
    clears_warnings: bool = False
    assumed_errors: AssumedErrors = AssumedErrors()
    weights: dict[str, NonNegativeFloat] = {}  # by kind of data, or by a dataset's name or pattern
    loss: Loss | None = None
    priors: tuple[Prior, ...] = ()
    guards: tuple[Guard, ...] = ()
    holds: tuple[Hold, ...] = ()
    doubt: Doubt | None = None


def _is_selected(dataset: Dataset, key: str) -> bool:
    if key.upper() in (dataset.output, dataset.kind, dataset.output.partition("_")[0]):
        return True
    file = Path(dataset.file)
    names = dataset.name, dataset.name.partition("#")[0], file, file.with_suffix("")
    return bool(key.strip(".")) and any(Path(name).match(key) for name in names)


def with_weights(datasets: Sequence[Dataset], weights: Mapping[str, float]) -> list[Dataset]:
    """Divide the errors of each dataset by every weight whose key is its kind or its name."""
    found = list(datasets)
    for key, weight in weights.items():
        if not any(_is_selected(dataset, key) for dataset in found):
            remedy = suggestion(key, [name for d in found for name in (d.kind, d.name)])
            raise InputError(f"The recipe weights {key!r}, but no data are that. {remedy}.")
        found = [d.weighted(weight) if _is_selected(d, key) else d for d in found]
    return found


def with_kind_weights(datasets: Sequence[Dataset], weights: Mapping[str, float]) -> list[Dataset]:
    """Apply ESPEI's `data_weights`, which scale its default errors and no stated ones.

    That of ZPF scales joules, so it does not apply to errors in temperature and composition.
    """
    return [
        d.weighted(weights.get(d.output.partition("_")[0], 1))
        if d.is_espei and not d.in_joules
        else d
        for d in datasets
    ]


def shipped_recipes(assessment: Assessment) -> dict[str, Path]:
    files = (catalogue.folder(assessment) / "recipes").glob("*.yaml")
    return {file.stem: file for file in sorted(files)}


def find_recipe(name: PathLike | None, assessment: Assessment | None) -> tuple[Recipe, Path | None]:
    """Return a recipe file, or one of the assessment's own by name.

    A user's TDB has none by default.
    """
    own = shipped_recipes(assessment) if assessment else {}
    if name is None and not own:
        return Recipe(), None
    key = "default" if name is None else str(name)
    if key not in own and own and not Path(key).suffix:
        raise unknown("recipe", key, own)
    path = own.get(key, Path(key))
    return read_record(path, Recipe), path


def system_datasets(assessment: Assessment) -> list[Path]:
    return sorted((catalogue.folder(assessment).parent / "datasets").glob("*.yaml"))


def system_measurements(assessment: Assessment) -> list[Path]:
    """Return the measurements of the system and its elements that only a name under measurements/
    selects.

    Patterns in stored recipes do not reach them, so stored chains carry on.
    """
    folders = catalogue.folder(assessment).parent, locations.COMMON
    return [file for folder in folders for file in sorted(folder.glob("measurements/*.yaml"))]


@cache
def datasets_of(assessment: Assessment) -> list[Dataset]:
    """Return all the datasets that iiiv holds of an assessment's system."""
    files = [*system_datasets(assessment), *system_measurements(assessment)]
    return [d for d in read_datasets(files) if {*d.components} <= {*assessment.elements}]


def _matches(name: str, pattern: str) -> bool:
    return bool(pattern) and ("/" in name) == ("/" in pattern) and Path(name).match(pattern)


def recipe_datasets(
    recipe: Recipe, path: Path | None, assessment: Assessment | None
) -> list[Dataset]:
    """Return the datasets that a recipe names.

    A name is a file or folder beside the recipe, or a pattern for the system's own datasets.
    """
    own = {file.stem: file for file in system_datasets(assessment)} if assessment else {}
    more = system_measurements(assessment) if assessment else []
    own |= {f"measurements/{file.stem}": file for file in more}
    files: list[Path] = []
    printed: list[Dataset] = []
    for name in recipe.datasets:
        beside = (path or Path()).parent / name
        if name == PRINTED_INVARIANTS and assessment:
            printed = printed_invariants(assessment)
        elif name and beside.exists():
            files.append(beside)
        elif matches := [file for key, file in own.items() if _matches(key, name)]:
            files += matches
        else:
            remedy = suggestion(name, own) if own else "Check the path"
            raise InputError(f"{path}: there is no dataset {name!r}. {remedy}.")
    return printed + read_datasets(files, tags=recipe.tags)


def printed_invariants(assessment: Assessment) -> list[Dataset]:
    """Return the table that `verify` checks, as data. It is model output, not measurement."""
    printed, datasets = published(assessment), []
    for place, entry in enumerate(printed.invariants, 1):
        x = {f"x{i}": np.array([value]) for i, value in enumerate(entry.x)}
        for i, name in enumerate(entry.phases):  # a zero that is known to be a misprint is no datum
            is_known = any(f"{entry.label}: x({name})" in k.calculated for k in printed.known)
            if is_known and entry.x[i] in (0, 1):
                del x[f"x{i}"]
        datasets.append(
            Dataset(
                name=entry.label,
                file=str(catalogue.folder(assessment) / "published.yaml"),
                line=1,
                places=(place,),
                reference=catalogue.about(assessment).reference,
                locator=printed.locator,
                origin="calculated",
                components=assessment.elements,
                phases=entry.phases,
                output="CRITICAL" if entry.type == "critical" else "ZPF",
                element=assessment.elements[1],
                values={"T": np.array([entry.T]), **x},
                sigma={"T": np.array([_SIGMA_T])}
                | {key: np.array([max(_SIGMA_X, entry.tolerance.x)]) for key in x},
                sigma_source="assumed",
                suspend=entry.suspend,
            )
        )
    return datasets
