"""The phases of a ternary: those of its binaries, and what the data and the user add to them."""

import copy
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np

from iiiv.assess.merging import joined_parts, read_part, system_of_part
from iiiv.assess.new.model import NewPhase, Term
from iiiv.errors import InputError, file_error, suggestion
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import HYPERPLANE, Dataset
from iiiv.files.datasets.espei_input import PhaseModel
from iiiv.files.tdb import estimates
from iiiv.files.tdb.parts import Part, PhasePart, designator_of, text_of
from iiiv.files.tdb.statements import Designator, comment
from iiiv.files.text import PathLike
from iiiv.thermo.systems.system import System

UNFITTED = 20_000.0  # J per mole of atoms above its elements, where nothing sees an end member
_SAME_RATIO = 2e-3
_DISSOLVED = 0.015  # in x; a compound that was measured with so much of an element dissolves it
_MOST_END_MEMBERS = 2000


@dataclass
class TernaryModel:
    """The joined `binaries`, and the same as a `part` with the sublattices of the ternary.

    `members` are the end members that the binaries lack, each with its atoms of each element.
    `named` are the phases that the data or the user name.
    """

    binaries: Part
    part: Part
    assumptions: list[str]
    members: dict[Designator, dict[str, float]] = field(default_factory=dict)
    named: set[str] = field(default_factory=set)

    @property
    def elements(self) -> tuple[str, ...]:
        """Its three elements, in alphabetical order."""
        return tuple(self.part.elements)

    @property
    def name(self) -> str:
        """The name of the system, such as al-mg-si."""
        return "-".join(self.elements).lower()

    @property
    def phases(self) -> list[NewPhase]:
        """The sublattices of each phase that differs from that of the binaries."""
        old = self.binaries.phases
        return [
            NewPhase(name, tuple(map(tuple, phase.sites)), phase.ratios)
            for name, phase in self.part.phases.items()
            if name not in old or old[name].sites != phase.sites
        ]

    def holder(self, parameter: str) -> str:
        """Return the name of the statement in which the terms of a parameter stand."""
        return parameter

    def with_values(self, values: Mapping[Term, float]) -> Part:
        """Return the part in which these terms have these values.

        An end member is its elements' reference states plus its terms.
        """
        part, sums = copy.deepcopy(self.part), dict[str, str]()
        for term, value in values.items():
            piece = f"{value:+.10G}" + ("*T" if term.factor == "T" else "")
            sums[term.parameter] = sums.get(term.parameter, "") + piece
        for member, atoms in self.members.items():
            remarks = [] if member.key in sums else [comment("An estimate: no data bear on it.")]
            energy = sums.pop(member.key, f"{UNFITTED * sum(atoms.values()):+.10G}")
            energy += "".join(estimates.of_the_element(part, *item) for item in atoms.items())
            own = estimates.parameter(member.key, energy, remarks, catalogue.NEW_REFERENCE)
            part.phases[member.phase].parameters.append(own)
        for name, energy in _with_all_three_orders(sums).items():
            own = estimates.parameter(name, energy, [], catalogue.NEW_REFERENCE)
            part.phases[designator_of(own).phase].parameters.append(own)
        part.references[catalogue.NEW_REFERENCE] = "Fitted or assumed here, as the header says"
        return part

    def text(self, values: Mapping[Term, float], header: str = "") -> str:
        """Return the TDB in which these terms have these values."""
        flaws = [comment(text, "WARNING: ", "  ") for text in self.part.warnings]
        info = f"{self.name.title()}, assessed with iiiv on its binaries."
        return text_of(self.with_values(values), "\n".join([header, *flaws]).strip(), info)

    def system(self) -> System:
        """Return the model with no fitted term."""
        return system_of_part(self.with_values({}), self.elements)


def _with_all_three_orders(sums: Mapping[str, str]) -> dict[str, str]:
    """Write out each order of a term of three constituents. Order 0 alone would stand for all."""
    found = dict(sums)
    for name in sums:
        if any(site.count(",") > 1 for site in name.partition(",")[2].split(":")):
            found = {f"{name[:-2]}{order})": "+0" for order in range(3)} | found
    return dict(sorted(found.items()))


def _binaries(sources: Sequence[PathLike], elements: Sequence[str]) -> tuple[Part, list[str]]:
    """Return the joined binaries without any ternary term, and sentences about them."""
    if not sources:
        pairs = ["-".join(pair) for pair in combinations(elements, 2)]
        if lacking := [pair.title() for pair in pairs if not catalogue.of_system(pair)]:
            raise InputError(
                f"The data have three elements, and iiiv has no assessment of {lacking[0]}. Give "
                "the TDBs of all three binaries with --binaries."
            )
        sources = [catalogue.find(pair).name for pair in pairs]
    parts, said = [read_part(source, elements) for source in sources], []
    for part in parts:
        for phase in part.phases.values():
            ternary = [
                s for s in phase.parameters if len(part.elements_of(designator_of(s).species)) > 2
            ]
            phase.parameters = [s for s in phase.parameters if s not in ternary]
            said += [f"The ternary terms of {phase.name} in {part.name} are not used."] * bool(
                ternary
            )
    for element in sorted({*elements} - {e for part in parts for e in part.elements}):
        raise InputError(f"The data have {element.title()}, but none of the binaries does.")
    remedy = "Join them with `iiiv merge` first, and give the result as --binaries."
    whole, merged = joined_parts(parts, remedy=remedy)
    for missing in (text for text in merged.estimates if text.startswith("No file")):
        raise InputError(f"{missing.partition('.')[0]}. Give all three binaries with --binaries.")
    for phase in whole.phases.values():  # the fit decides about the end members that merge guessed
        guessed = (
            s for s in phase.parameters if s.ranges and s.ranges.reference == estimates.REFERENCE
        )
        ternary = [s for s in guessed if len(whole.elements_of(designator_of(s).species)) > 2]
        phase.parameters = [s for s in phase.parameters if s not in ternary]
    names = ", ".join(part.name for part in parts)
    return whole, [f"The binaries are those of {names}, unchanged.", *said, *merged.changes]


def _add(
    model: TernaryModel, name: str, sites: Sequence[Sequence[str]], ratios: Sequence[float]
) -> PhasePart:
    """Add a phase with these sublattices, or their constituents to the phase of that name."""
    allowed = {*model.elements, *model.part.species, "VA"}
    for species in sorted({name for site in sites for name in site} - allowed):
        raise InputError(
            f"The model of {name} has the constituent {species}, which the binaries lack."
        )
    if not re.fullmatch(r"[A-Z]\w*", name):
        raise InputError(f"{name!r} cannot name a phase of a TDB. Use letters, digits and _.")
    own = PhasePart(name, "", tuple(ratios), [sorted(site) for site in sites], [])
    phase = model.part.phases.setdefault(name, own)
    ours, theirs = (np.divide(p.ratios, sum(p.ratios)) for p in (own, phase))
    if len(own.sites) != len(phase.sites) or not np.allclose(ours, theirs, atol=_SAME_RATIO):
        raise InputError(f"{name} is given as {own}, but the binaries have it as {phase}.")
    phase.sites = [sorted({*old, *new}) for old, new in zip(phase.sites, own.sites, strict=True)]
    phase.is_rejected = False
    model.named.add(name)
    return phase


def _formula(name: str, elements: Sequence[str]) -> list[tuple[list[str], float]] | None:
    """Return the sublattices of a formula such as AL2CUMG or (AL,ZN)2MG, if the name is one."""
    symbol = "|".join(sorted(elements, key=len, reverse=True))
    site = rf"({symbol}|\((?:{symbol})(?:,(?:{symbol}))+\))([1-9]\d*)?"
    if not (formula := re.fullmatch(rf"((?:{site}){{2,}})(?:_\w+|\(S\))?", name)):
        return None
    return [
        (names.strip("()").split(","), float(n or 1)) for names, n in re.findall(site, formula[1])
    ]


def _add_formula(model: TernaryModel, name: str, base: System) -> bool:
    """Add the compound that a formula names, or widen the one that it starts from."""
    if not (sublattices := _formula(name, model.elements)):
        return False
    plain = "".join(
        f"{site[0]}{ratio:g}".removesuffix("1" * (ratio == 1)) for site, ratio in sublattices
    )
    sites, ratios = zip(*sublattices, strict=True)
    if base.has_phase(plain):
        phase = model.part.phases[base.phase_name(plain)]
        sites = tuple([*own, *(e for s in sites if s[0] in own for e in s)] for own in phase.sites)
        phase = _add(model, phase.name, sites, phase.ratios)
    else:
        phase = _add(model, plain if "," in name else name.removesuffix("(S)"), sites, ratios)
    model.assumptions.append(f"{phase.name} is {phase}, as the formula {name} says.")
    return True


def _dissolve_what_was_measured(model: TernaryModel, name: str, x: np.ndarray) -> None:
    """Let a binary compound take the third element, in place of the one that it has least of.

    x has its measured compositions, with shape (rows, elements).
    """
    phase, x = model.part.phases[name], x[np.isfinite(x).all(axis=1)]
    held = {species for site in phase.sites for species in site}
    lacking = [e for e in model.elements if e not in model.part.elements_of(held)]
    if len(lacking) != 1 or not len(x) or phase.disordered_part or held & {*model.part.species}:
        return
    mean = dict(zip(model.elements, x.mean(axis=0), strict=True))
    if mean[lacking[0]] > _DISSOLVED:
        places = [k for k, site in enumerate(phase.sites) if site != ["VA"]]
        atoms = sum(phase.ratios[k] for k in places)
        room = {
            e: sum(phase.ratios[k] for k in places if e in phase.sites[k]) / atoms for e in mean
        }
        replaced = max(mean.keys() - lacking, key=lambda e: room[e] - mean[e])
        phase.sites = [
            sorted([*site, *lacking]) if replaced in site else site for site in phase.sites
        ]
        model.assumptions.append(
            f"{name} is {phase}, since it was measured with {lacking[0].title()} in it."
        )


def _new_members(model: TernaryModel) -> Iterator[tuple[Designator, dict[str, float]]]:
    """Yield each end member that has no energy yet. Those of an ordered phase stay at zero."""
    for name, phase in model.part.phases.items():
        old, given = model.binaries.phases.get(name), {s.name for s in phase.parameters}
        species = {own for site in phase.sites for own in site} - {*model.elements, "VA"}
        if phase.disordered_part or {*phase.options} & {*"FBYG"} or species:
            continue
        if np.prod([len(site) for site in phase.sites]) > _MOST_END_MEMBERS:
            raise InputError(f"{name} has over {_MOST_END_MEMBERS} end members, which is too many.")
        shape = NewPhase(name, (), phase.ratios)
        for member in product(*phase.sites):
            own, atoms = Designator("G", name, tuple((e,) for e in member), 0), shape.atoms(member)
            is_new = len(atoms) > 2 or not (old and old.holds(own.sublattices))
            if atoms and is_new and own.key not in given:
                yield own, atoms


def ternary_model(
    datasets: Sequence[Dataset],
    elements: Sequence[str],
    binaries: Sequence[PathLike],
    given: Mapping[str, PhaseModel],
    formulas: Sequence[str],
) -> TernaryModel:
    """Return the model, with no fitted term yet, of the binaries and the phases that are added."""
    whole, said = _binaries(binaries, elements)
    model = TernaryModel(whole, copy.deepcopy(whole), said)
    for name, own in given.items():
        sites = [[species.upper() for species in site] for site in own.sublattice_model]
        phase = _add(model, name.upper(), sites, own.sublattice_site_ratios)
        if phase.name not in whole.phases or whole.phases[phase.name].sites != phase.sites:
            model.assumptions.append(f"{phase.name} is {phase}, as the phase models say.")
    base = system_of_part(model.part, elements)
    for formula in (name for name in formulas if not _add_formula(model, name, base)):
        example = "{}2{}{} or ({},{})2{}".format(*2 * [e.title() for e in elements])
        raise InputError(f"{formula} is no compound of these elements. Write it like {example}.")

    measured: dict[str, list[np.ndarray]] = {}
    for dataset in datasets:
        for k, name in ((k, n) for k, n in enumerate(dataset.phases) if n != HYPERPLANE):
            if base.has_phase(name):
                model.named.add(name := base.phase_name(name))
                if not dataset.overall and len(dataset.components) == 3:
                    measured.setdefault(name, []).append(dataset.composition(k, elements))
            elif name not in model.part.phases and (
                "," in name or not _add_formula(model, name, base)
            ):
                remedy = (
                    f"{suggestion(name, base.phase_names)}; or give its sublattices with --phases"
                )
                cause = f"the phase {name} is in none of the binaries, and is no plain formula"
                line = dataset.lines.get("phases", dataset.line)
                raise file_error(dataset.file, line, "unknown-phase", cause, remedy)
    for name, x in measured.items():
        if name not in map(str.upper, given):
            _dissolve_what_was_measured(model, name, np.vstack(x))
    model.members = dict(_new_members(model))
    return model
