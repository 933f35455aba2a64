"""A recipe and a dataset for a newcomer to edit, which run as they are."""

import textwrap
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from iiiv.assess.fitting.building import recipe_for
from iiiv.equilibria.binary.mapping import tie_lines
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.equilibria.ternary.projection import liquidus_projection
from iiiv.equilibria.ternary.reactions import reaction_scheme
from iiiv.errors import IiivWarning, InputError
from iiiv.files import locations
from iiiv.files.datasets.recipes import Free, Recipe
from iiiv.files.documents import flow
from iiiv.files.tables.writing import to_csv
from iiiv.files.tdb.edit import ESPEI_SYMBOL
from iiiv.files.text import PathLike, staged_folder, write_file
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.system import Names, System

RECIPE, DATASET, TABLE = "recipe.yaml", "my-data.yaml", "my-data.csv"

_EXAMPLE_ROWS = 8
_INSIDE = 0.05  # in x; from the edges of a ternary
_EVIDENT = 1e-4  # the least mole fraction that an example shows

_DATASET = """\
# The numbers in {table} are only an example, calculated from the model itself.
# Put your own there. Then set the reference, the origin and the uncertainties.
format: 2
reference: example, from the model
origin: calculated # or measured, or evaluated
components: {components}
phases: {phases} # that are in equilibrium
output: ZPF # points of a phase boundary; docs/datasets.md has the other kinds
columns: {columns}
sigma: {sigma}
sigma_source: assumed
values: {table}
"""


def _example(system: System) -> tuple[list[str], list[str], list[list[float]]]:
    """Return the phases, columns and rows of the longest boundary of a binary."""
    T = np.linspace(*default_span(system, phase_set_of(system)), 100).round()
    found: dict[tuple[str, ...], list[list[float]]] = {}
    for tie in tie_lines(system, T):
        for phase, other in (tie.phases, tie.phases[::-1]):
            if (
                system.phase(phase.name).fixes_potentials
                and min(phase.x, phase.one_minus_x) > _EVIDENT
            ):
                row = [tie.T, float(f"{100 * phase.x:.4g}")]
                found.setdefault((phase.name, other.name), []).append(row)
    if not found:
        raise InputError(f"{system.name} has no phase boundary to make an example from.")
    phases = max(found, key=lambda pair: (system.phase(pair[0]).is_liquid, len(found[pair])))
    rows = found[phases][:: max(len(found[phases]) // _EXAMPLE_ROWS, 1)]
    return list(phases), ["T/K", f"X_{system.elements[1]}(PHASE1)/at%"], rows


def _ternary_example(system: System) -> tuple[list[str], list[str], list[list[float]]]:
    """Return the phases, columns and rows of the widest field of a ternary's liquidus."""
    ternary = system.subsystem(system.elements[:3])
    surface = liquidus_projection(reaction_scheme(ternary, None, None))
    is_inside = np.isfinite(surface.T) & (surface.x.min(axis=1) > _INSIDE)
    if not is_inside.any():
        raise InputError(f"{system.name} has no liquidus to make an example from.")
    ((solid, _),) = Counter(surface.first[is_inside].tolist()).most_common(1)
    (places,) = np.nonzero(is_inside & (surface.first == solid))
    places = places[np.linspace(0, len(places) - 1, _EXAMPLE_ROWS).round().astype(int)]
    rows = np.column_stack([surface.T[places].round(1), (100 * surface.x[places, 1:]).round(3)])
    melt = next(phase.name for phase in ternary.phases() if phase.is_liquid)
    columns = [f"X_{element}(PHASE1)/at%" for element in ternary.elements[1:]]
    return [melt, solid], ["T/K", *columns], rows.tolist()


def _names(system: System) -> tuple[list[str], list[str]]:
    """Return the names of the parameters, and of the functions, that reach the phases which take
    part.
    """
    assert system.tdb is not None
    used, active = system.tdb.account(system.elements).used, {p.name for p in system.phases()}
    parameters = [s for s in used if s.designator and s.designator.phase in active]
    functions = {s.name for s in used if s.keyword == "FUNCTION"}
    called = {name for s in parameters for name in s.symbols} & functions
    return [s.name for s in parameters], sorted(
        called | set(filter(ESPEI_SYMBOL.fullmatch, functions))
    )


def _recipe(system: System, plan: Recipe, phase: str) -> str:
    """Return a recipe as text, with a comment that lists what else can be freed."""
    parameters, functions = _names(system)
    symbols = list(filter(ESPEI_SYMBOL.fullmatch, functions))
    regular = f"L({phase},{','.join(sorted(system.elements[:3]))};0)"
    own = (name for name in parameters if name.startswith(f"L({phase},"))
    interactions = [name for name in own if name.count(",") >= regular.count(",")] or [regular]
    free = plan.free or [Free(parameter=name) for name in symbols or interactions[:1]]
    keys = plan.model_dump(exclude_defaults=True, exclude={"format", "free", "datasets"})
    listing = [
        "These can be freed, as can an interaction that the file does not have yet.",
        "The terms are 1, T, T*LN(T), T**2, T**3 and T**(-1).",
        *(f"  {name}" for name in parameters),
        *textwrap.wrap(f"Functions: {', '.join(functions) or 'none'}", 90),
    ]
    lines = [
        "format: 2",
        *(f"{key}: {flow(value)}" for key, value in keys.items()),
        "datasets: # files beside this one, or patterns for those that iiiv ships",
        *(f"  - {flow(name)}" for name in (*plan.datasets, DATASET)),
        "free:",
        *(f"  - {flow(entry.model_dump(exclude_defaults=True))}" for entry in free),
        "",
        *(f"# {line}" for line in listing),
    ]
    return "\n".join(lines) + "\n"


def fit_template(
    system: PathLike,
    out: PathLike,
    *,
    recipe: PathLike | None = None,
    elements: Names | None = None,
) -> Path:
    """Write a recipe and an example dataset to edit. They run as they are, and no file is replaced.

    Parameters
    ----------
    system
        A name such as "ga-as", or the path of a TDB.
    out
        The folder to write to.
    recipe
        The recipe to start from. By default it is the assessment's own.
    elements
        Those to take from a larger file.

    Returns
    -------
    Path
        That of the recipe.

    Examples
    --------
    >>> iiiv.fit_template("ga-sb", "mine").name
    'recipe.yaml'
    """
    if taken := [name for name in (RECIPE, DATASET, TABLE) if (Path(out) / name).exists()]:
        raise InputError(
            f"{Path(out) / taken[0]} exists, and may hold your edits. Choose another folder."
        )
    opened = open_system(system, elements, binary=False)
    plan, path = recipe_for(opened, recipe)
    if path and not path.is_relative_to(locations.ASSESSMENTS):  # its files stay where they are
        beside = {name: (path.parent / name).resolve() for name in plan.datasets}
        names = [str(file) if file.exists() else name for name, file in beside.items()]
        plan = plan.model_copy(update={"datasets": tuple(names)})
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        phases, columns, rows = (_example if len(opened.elements) == 2 else _ternary_example)(
            opened
        )
    dataset = _DATASET.format(
        table=TABLE,
        components=flow(opened.elements[:3]),
        phases=flow(phases),
        columns=flow(columns),
        sigma=flow({"T": 2}),
    )
    with staged_folder(out) as folder:
        write_file(folder / RECIPE, _recipe(opened, plan, phases[0]))
        write_file(folder / DATASET, dataset)
        write_file(folder / TABLE, to_csv(columns, rows))
    return Path(out) / RECIPE
