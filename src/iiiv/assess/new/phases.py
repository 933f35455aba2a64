"""Decides from the data which phases a binary has, and how each is modelled."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from iiiv.assess.new.model import NewModel, NewPhase, Term
from iiiv.assess.new.unaries import GAS, LIQUID, Unaries, unaries_of
from iiiv.equilibria.binary.scope import HOTTEST
from iiiv.errors import InputError, file_error, suggestion
from iiiv.files.datasets.dataset import HYPERPLANE, Dataset
from iiiv.files.datasets.espei_input import PhaseModel, PhaseModels
from iiiv.files.formulas import GROUP_V
from iiiv.files.tdb.estimates import UNKNOWN_STRUCTURE
from iiiv.files.tdb.reader import Tdb
from iiiv.files.tdb.statements import abbreviates
from iiiv.files.text import PathLike
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import from_tdb
from iiiv.thermo.systems.system import System

_ONE_TO_ONE = ("ZINCBLENDE_B3", "ZINCBLENDE", "WURTZITE_B4", "WURTZITE", "HALITE_B1")
# Ordered forms of the usual structures, by the end of their names: the parent, and the site ratios.
_ORDERED = {
    "B2": ("BCC_A2", (0.5, 0.5)),
    "L10": ("FCC_A1", (0.5, 0.5)),
    "L12": ("FCC_A1", (0.75, 0.25)),
    "D019": ("HCP_A3", (0.75, 0.25)),
}
_DISSOLVED = 1e-4  # the least mole fraction that shows a solubility
_STEP = 5.0  # K; of the search for an element's stable phases


def elements_of(datasets: Sequence[Dataset], models: PhaseModels | None) -> tuple[str, ...]:
    """Return the two or three elements in alphabetical order.

    ESPEI's data may cover more than its models.
    """
    named = {e for d in datasets if not (models and d.is_espei) for e in d.components}
    elements = tuple(sorted(named.union(models.elements if models else ())))
    if len(elements) not in (2, 3):
        count = "only one element" if len(elements) < 2 else f"{len(elements)} elements"
        raise InputError(
            f"The data have {count} ({', '.join(elements)}), but a new assessment is of two "
            "or three. Assess each binary and ternary by itself, and join them with `iiiv merge`."
        )
    return elements


def system_of(model: NewModel, values: Mapping[Term, float] | None = None) -> System:
    """Return the model with these values of its terms, or with no fitted term."""
    tdb = Tdb(model.text(values or {}), model.name)
    problems = tdb.account(model.elements).problems if model.unaries.file else ()
    for problem in (problem for problem in problems if problem.code == "undefined-function"):
        raise InputError(f"In {model.unaries.file}, {problem.cause}. {problem.remedy}.")
    return from_tdb(tdb, model.elements, quiet=True)


def _stable_structures(unaries: Unaries, element: str, coldest: float) -> list[str]:
    """Return its reference phase, and each structure that is stable before it melts at 1 bar."""
    known = unaries.structures[element]
    if unaries.is_a_gas(element):
        return []
    pure = [NewPhase(name, ((element,),), (1,)) for name in known]
    alone = system_of(NewModel(tuple(unaries.elements), unaries, pure)).subsystem([element])
    T = np.arange(coldest, HOTTEST, _STEP)
    G = [alone.phase(name).energy(T, BAR, np.ones((len(T), 1))) for name in known]
    stable = [list(known)[i] for i in np.argmin(G, axis=0)]
    solid = stable[: stable.index(LIQUID)] if LIQUID in stable else stable
    return [name for name in known if name in (*solid, unaries.reference_phase(element))]


def measured_fractions(datasets: Sequence[Dataset], phase: str, element: str) -> Array:
    """Return every mole fraction of `element` that the data give for this phase itself."""
    columns = [
        dataset.x(k, element)
        for dataset in datasets
        for k, name in enumerate(dataset.phases)
        if name == phase and not dataset.overall and len(dataset.components) == 2
    ]
    x = np.concatenate([np.empty(0), *columns])
    return np.asarray(x[~np.isnan(x)])


def _structure(
    name: str, hosts: list[str], model: NewModel, datasets: Sequence[Dataset]
) -> NewPhase:
    """Model a standard structure. `hosts` are the elements that are stable in it."""
    having = [e for e in model.elements if name in model.unaries.structures[e]]
    both = NewPhase(name, (model.elements,), (1,), f"{name} is a solution of both elements.")
    if name == LIQUID or len(hosts) == 2 or (not hosts and len(having) == 2):
        return both
    host = (hosts or having)[0]
    (solute,) = {*model.elements} - {host}
    if measured_fractions(datasets, name, solute).max(initial=0) > _DISSOLVED:
        return both
    why = f"{name} dissolves {solute.title()}, since the boundaries beside it call for that."
    model.solutions[name] = replace(both, why=why)
    why = f"{name} is pure {host.title()}, since no data show {solute.title()} in it."
    return NewPhase(name, ((host,),), (1,), why)


def _compound(name: str, elements: Sequence[str]) -> NewPhase | None:
    """Model a name such as AU7GA2 or AL2CU_THETA, if it is a formula of these elements."""
    symbols = "|".join(sorted(elements, key=len, reverse=True))
    counts = dict.fromkeys(sorted(elements, key=lambda e: e in GROUP_V), 1)
    if name not in _ONE_TO_ONE:
        formula = re.fullmatch(
            rf"({symbols})([1-9]\d*)?({symbols})([1-9]\d*)?(?:_\w+|\(S\))?", name
        )
        if not formula or formula[1] == formula[3]:
            return None
        counts = {formula[1]: int(formula[2] or 1), formula[3]: int(formula[4] or 1)}
    name, main = name.removesuffix("(S)"), tuple(counts)
    text = "".join(e.title() + (str(n) if n > 1 else "") for e, n in counts.items())
    why = f"{name} is the compound {text}, of fixed composition."
    return NewPhase(name, tuple((e,) for e in main), tuple(counts.values()), why, main=main)


def _ordered(name: str, elements: Sequence[str], named: Collection[str]) -> PhaseModel | None:
    """Return the usual two sublattices of a name such as BCC_B2, with both elements on each.

    It stands for its disordered parent too, unless the data name that as another phase.
    """
    lattice, _, kind = name.partition("_")
    if kind not in _ORDERED or not _ORDERED[kind][0].startswith(f"{lattice}_"):
        return None
    parent, ratios = _ORDERED[kind]
    return PhaseModel(
        sublattice_model=[list(elements)] * 2,
        sublattice_site_ratios=list(ratios),
        aliases=[] if parent in named else [parent],
        equivalent_sublattices=[[0, 1]] if ratios[0] == ratios[1] else [],
    )


def _as_given(
    name: str, given: PhaseModel, by: str, model: NewModel, datasets: Sequence[Dataset]
) -> NewPhase:
    """Return a phase with these sublattices. `by` says who gives them.

    If it is no structure of a pure element, its main end member is the one nearest to the measured
    compositions.
    """
    sites = tuple(tuple(sorted({s.upper() for s in site})) for site in given.sublattice_model)
    if not re.fullmatch(r"[A-Z]\w*", name.upper()):
        raise InputError(f"{name!r} cannot name a phase of a TDB. Use letters, digits and _.")
    for species in sorted({s for site in sites for s in site} - {*model.elements, "VA"}):
        raise InputError(
            f"The model of {name} has the constituent {species}. A new assessment takes only "
            f"{', '.join(model.elements)} and VA; write other models in a TDB, and use `iiiv fit`."
        )
    ratios = tuple(given.sublattice_site_ratios)
    text = "".join(
        f"({','.join(site)}){ratio:g}" for site, ratio in zip(sites, ratios, strict=True)
    )
    why = f"{name.upper()} is {text}, {by}."
    aliases, equivalent = map(str.upper, given.aliases), map(tuple, given.equivalent_sublattices)
    phase = NewPhase(name.upper(), sites, ratios, why, (*aliases,), equivalent=(*equivalent,))
    mixed = [m for m in phase.distinct(phase.end_members) if len(phase.atoms(m)) == 2]
    if not mixed or any(model.structure_of(phase, member) for member in phase.end_members):
        return phase
    second = model.elements[1]
    seen = measured_fractions(
        [d for d in datasets if d.kind == "ZPF"] or datasets, phase.name, second
    )
    x = np.array([phase.atoms(m)[second] / sum(phase.atoms(m).values()) for m in mixed])
    return replace(phase, main=mixed[np.abs(x - (np.median(seen) if len(seen) else x[0])).argmin()])


def _unknown_phase(name: str, dataset: Dataset, model: NewModel) -> InputError:
    """Return the error for a name in a dataset that says nothing about how to model it."""
    known = sorted({n for structures in model.unaries.structures.values() for n in structures})
    if (element := name.strip("()")) in model.elements:
        remedy = f"Solid {element.title()} is called {model.unaries.reference_phase(element)}"
    else:
        remedy = (
            suggestion(name, known) + "; or write a formula; or give its sublattices with --phases"
        )
    formula = " and ".join(element.title() for element in model.elements)
    cause = f"the phase {name} is neither a structure nor a formula of {formula}"
    line = dataset.lines.get("phases", dataset.line)
    return file_error(dataset.file, line, "unknown-phase", cause, remedy)


def _names_in(datasets: Sequence[Dataset], listed: bool, only_adds: bool) -> dict[str, Dataset]:
    """Return each phase that the data name, with a dataset that names it.

    If phase models are `listed`, ESPEI's data add only the phases of their boundaries, since such
    projects keep calculated energies of many phases that are never stable. If the list `only_adds`
    to the data, they keep every compound that they name by its formula.
    """
    found: dict[str, Dataset] = {}
    for d in datasets:
        for name in (*d.phases, *d.reference_states.values(), *d.suspend):
            is_kept = only_adds and _compound(name, d.components)
            if is_kept or not (listed and d.is_espei and d.kind != "ZPF"):
                found.setdefault(name, d)
    return {name: d for name, d in found.items() if name not in (HYPERPLANE, GAS)}


def _needs_gas(dataset: Dataset) -> bool:
    return dataset.about.needs_gas or GAS in dataset.phases or "(g)" in dataset.reaction


def _add_gas(model: NewModel, datasets: Sequence[Dataset]) -> None:
    unaries, wanting = model.unaries, [d for d in datasets if _needs_gas(d)]
    gaseous = [e for e in model.elements if unaries.is_a_gas(e)]
    model.has_gas = bool(wanting or gaseous)
    lacking = [e for e in model.elements if not unaries.has_vapour(e)] if model.has_gas else []
    for element in lacking:
        of_others = all(
            d.kind == "P" and d.subject != "TOTAL" and element not in d.subject for d in wanting
        )
        if element in gaseous or not of_others:
            raise InputError(
                f"These data need the vapour of {element.title()}, and the pure elements have "
                "none. Give a TDB that has its gas species with --unaries."
            )


def _apart(phases: list[NewPhase]) -> list[NewPhase]:
    """Rename a compound whose name abbreviates another's, which Thermo-Calc cannot tell apart."""

    def is_ambiguous(phase: NewPhase) -> bool:
        is_a_formula = "_" not in phase.name and phase.name not in _ONE_TO_ONE
        is_plain = len(phase.end_members) == 1 and phase.main and _compound(phase.name, phase.main)
        longer = (p for p in phases if p is not phase and abbreviates(phase.name, p.name))
        return bool(is_a_formula and is_plain and any(longer))

    def renamed(phase: NewPhase) -> NewPhase:
        name = f"{phase.name}_1"
        return replace(phase, name=name, why=f"{phase.why} The TDB calls it {name}.")

    return [renamed(phase) if is_ambiguous(phase) else phase for phase in phases]


def model_for(
    datasets: Sequence[Dataset],
    models: PhaseModels | None = None,
    unaries: PathLike | None = None,
    compounds: Sequence[str] = (),
    only_adds: bool = False,
) -> NewModel:
    """Return the model, with no fitted term yet, that these data of a binary call for.

    `compounds` are the formulas, in upper case, of further ones that no dataset names. The phase
    `models` are those of a whole project of ESPEI's, unless they are a list that `only_adds`.
    """
    elements = elements_of(datasets, models)
    datasets = [d for d in datasets if {*d.components} <= {*elements}]
    model = NewModel(elements, unaries_of(elements, unaries), [])
    coldest = min(
        [
            T_STANDARD,
            *(d.values["T"].min() for d in datasets if d.about.is_on_the_diagram and len(d)),
        ]
    )
    stable = {e: _stable_structures(model.unaries, e, coldest) for e in elements}
    named = _names_in(datasets, bool(models), only_adds)
    given = {
        name: own for name, own in (models.phases if models else {}).items() if name.upper() != GAS
    }
    phases = [
        _as_given(*item, "as the phase models say", model, datasets) for item in given.items()
    ]
    listed = {name for phase in phases for name in (phase.name, *phase.structures)}
    for name in sorted(named.keys() - listed):
        if usual := _ordered(name, elements, {*named, *listed}):
            by = "the usual sublattices for that name, with no disordered part"
            phases.append(_as_given(name, usual, by, model, datasets))
    covered = {name for phase in phases for name in (phase.name, *phase.structures)}
    for name in (name for name in compounds if not _compound(name, elements)):
        formula = "".join(element.title() for element in elements)
        raise InputError(f"{name} is no compound of these elements. Write it like {formula}2.")
    others = sorted({*named, *compounds})
    for name in dict.fromkeys([LIQUID, *stable[elements[0]], *stable[elements[1]], *others]):
        if name in covered:
            continue
        if compound := _compound(name, elements):
            same = (
                p for p in phases if p.main and p.atoms(p.main) == compound.atoms(compound.main)
            )
            is_second_name = name not in _ONE_TO_ONE and "_" not in name and any(same)
            if name in _ONE_TO_ONE:  # GaAs beside ZINCBLENDE_B3 is one phase
                twins = [
                    p for p in same if "_" not in p.name and p.name not in (*_ONE_TO_ONE, *covered)
                ]
                phases = [p for p in phases if p not in twins]
            phases += [] if is_second_name else [compound]
        elif any(name in structures for structures in model.unaries.structures.values()):
            phases.append(
                _structure(name, [e for e in elements if name in stable[e]], model, datasets)
            )
        else:
            raise _unknown_phase(name, named[name], model)
    model.phases = _apart(phases)
    _add_gas(model, datasets)
    return model


def assumptions_of(model: NewModel) -> Iterator[str]:
    """Yield a sentence for each choice that went into the elements and the phases."""
    yield from (*model.unaries.credits, *(phase.why for phase in model.phases))
    for phase in model.phases:
        members = (m for m in phase.distinct(phase.end_members) if m != phase.main)
        if guessed := [":".join(m) for m in members if not model.structure_of(phase, m)]:
            yield (
                f"The elements have no function for {' and '.join(guessed)} in {phase.name}. "
                f"Unless fitted, each lies {UNKNOWN_STRUCTURE:g} J per mole of atoms above them."
            )
    if model.has_gas:
        lacking = (e.title() for e in model.elements if not model.unaries.has_vapour(e))
        without = "".join(f", with no species of {element}" for element in lacking)
        yield f"GAS is an ideal mixture of species{without}. It is not fitted."
