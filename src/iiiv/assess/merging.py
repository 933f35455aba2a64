"""One TDB from several, and the proof that each of their binaries still comes out of it."""

import copy
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

import numpy as np

from iiiv.equilibria.binary.mapping import STEP, map_diagram
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.errors import IiivError, IiivWarning, InputError, counted, unknown
from iiiv.files.catalogue import is_path
from iiiv.files.tdb import estimates
from iiiv.files.tdb.assemble import section
from iiiv.files.tdb.joining import joined
from iiiv.files.tdb.parts import Part, designator_of, part_of, text_of
from iiiv.files.tdb.reader import Tdb
from iiiv.files.tdb.renaming import meaning, rename_phase
from iiiv.files.tdb.statements import comment
from iiiv.files.text import PathLike
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import checked_tdb, from_tdb
from iiiv.thermo.systems.system import Names, System, split_names
from iiiv.version import __version__

_PASSED_OVER = 10.0  # J per mole of atoms; a smaller difference between two files is rounding
_WORTH_A_NOTE = 1e-3  # J per mole of atoms
_ABOVE_MELTING, _HOTTEST = 1.3, 4000.0  # an element is compared up to so many times its melting T
_MOVED = 0.5  # K; a reaction that moves less has come out again


@dataclass(frozen=True)
class Merged:
    """A TDB that was joined from several.

    `text` is the whole file, and `path` is where it was written, if it was. `notes` say what was
    renamed, converted or passed over. `estimates` list the terms that no file had. `changes` say
    how a binary differs from what its own file gives; they are empty if all come out again.
    """

    elements: tuple[str, ...]
    notes: tuple[str, ...]
    estimates: tuple[str, ...]
    changes: tuple[str, ...]
    text: str = field(repr=False)
    path: Path | None = None


def system_of_part(part: Part, elements: Sequence[str]) -> System:
    """Return a part as a system that has at least these elements."""
    chosen = list(dict.fromkeys([*elements, *part.elements]))[: max(len(elements), 2)]
    return from_tdb(Tdb(text_of(part, "", "A part."), part.name), chosen, quiet=True, binary=False)


def _description(part: Part, elements: Iterable[str]) -> dict[str, object]:
    """Return all that a part says about some elements, phase by phase, without its own names."""
    found: dict[str, object] = {}
    for name, phase in part.phases.items():
        sites = [{n for n in site if part.elements_of([n]) <= {*elements}} for site in phase.sites]
        if all(sites) and any(site - {"VA"} for site in sites):
            own = (
                s
                for s in phase.parameters
                if part.elements_of(designator_of(s).species) <= {*elements}
            )
            found[name] = (
                phase.ratios,
                sites,
                phase.is_rejected,
                {(s.name, meaning(s, part.functions)) for s in own},
            )
    return found


def _pure_energies(part: Part, element: str, T: Array) -> dict[str, Array]:
    """Return G per mole of atoms of an element in each of its condensed phases."""
    alone, x = system_of_part(part, [element]).subsystem([element]), np.ones((len(T), 1))
    return {p.name: p.energy(T, BAR, x) for p in alone.phases() if not p.disordered_part}


class _Elements:
    """The pure elements of each file against those of the joined one."""

    def __init__(self, parts: Sequence[Part], whole: Part) -> None:
        self._parts, self._whole = parts, whole
        self._T = np.linspace(T_STANDARD, _HOTTEST, 150)

    def _up_to_its_melt(self, energies: Mapping[str, Array]) -> Array:
        """Mark the temperatures that matter. Files may extrapolate as they like far above them."""
        melts = [G for name, G in energies.items() if self._whole.phases[name].is_fluid]
        lowest = np.min(list(energies.values()), axis=0)
        is_solid = np.min([lowest + np.inf, *melts], axis=0) > lowest + _PASSED_OVER
        melting = self._T[is_solid.argmin()] if not is_solid.all() else _HOTTEST
        return np.asarray(max(_ABOVE_MELTING * melting, 1200) >= self._T)

    def differences(self) -> Iterator[tuple[float, Part, str]]:
        """Yield the largest difference of each element of each file, and a sentence about it."""
        for part in self._parts:
            for element in part.elements:
                ours, theirs = (_description(own, [element]) for own in (part, self._whole))
                if all(theirs.get(name) == own for name, own in ours.items()):
                    continue
                own, new = (_pure_energies(p, element, self._T) for p in (part, self._whole))
                matters = self._up_to_its_melt(new) if new else False
                sizes = {n: np.abs(own[n] - new[n]) * matters for n in own if n in new}
                name = max(sizes, key=lambda n: sizes[n].max(), default="")
                if name and (size := float(sizes[name].max())) > _WORTH_A_NOTE:
                    where = f"in {name} at {self._T[sizes[name].argmax()]:.0f} K"
                    said = f"{element.title()} of {part.name} differs by up to {size:.4g} J/mol"
                    yield size, part, f"{said} from that of the joined file, {where}."

    def twins(self) -> Iterator[tuple[str, str, str, bool]]:
        """Yield two phases of different files that give an element the same energy, that element,
        and whether it is stable in them.
        """
        for first, second in combinations(self._parts, 2):
            for element in first.elements.keys() & second.elements.keys():
                a, b = (_description(part, [element]).keys() for part in (first, second))
                pairs = [(p, q) for p in a - second.phases.keys() for q in b - first.phases.keys()]
                energies = _pure_energies(self._whole, element, self._T) if pairs else {}
                for p, q in sorted(pair for pair in pairs if {*pair} <= energies.keys()):
                    matters = self._up_to_its_melt(energies)
                    above = (energies[p] - np.min(list(energies.values()), axis=0))[matters]
                    is_alike = np.abs(energies[p] - energies[q])[matters].max() < _PASSED_OVER
                    are_melts = all(self._whole.phases[name].is_fluid for name in (p, q))
                    if is_alike or are_melts:
                        yield p, q, element, are_melts or bool(above.min() < _PASSED_OVER)


def _reactions(system: System, span: tuple[float, float]) -> list[tuple[str, float]]:
    diagram = map_diagram(system, phase_set_of(system), span, STEP)
    return [(" + ".join(sorted(p.form for p in r.phases)), r.T) for r in diagram.invariants]


def binary_changes(part: Part, whole: Part, pair: tuple[str, str]) -> Iterator[str]:
    """Yield how the reactions of a binary differ between its own file and the joined one."""
    if _description(part, pair) == _description(whole, pair):
        return
    name, own = "-".join(pair).title(), system_of_part(part, pair)
    try:
        span = default_span(own, phase_set_of(own))
        before, after = _reactions(own, span), _reactions(system_of_part(whole, pair), span)
    except IiivError as error:
        yield f"{name} could not be mapped, so it is not known whether it changed. {error}"
        return
    for phases, T in before:
        alike = [new for new in after if new[0] == phases]
        if (found := min(alike, key=lambda new: abs(new[1] - T), default=None)) is None:
            yield f"{name} has lost the reaction of {phases} at {T:.1f} K."
            continue
        after.remove(found)
        if abs(found[1] - T) > _MOVED:
            yield f"In {name}, the reaction of {phases} moved from {T:.1f} to {found[1]:.1f} K."
    yield from (f"{name} has gained a reaction of {phases} at {T:.1f} K." for phases, T in after)


def _assessed_pairs(part: Part) -> list[tuple[str, str]]:
    systems = {part.elements_of(designator_of(s).species) for s in part.parameters}
    pairs = list(combinations(part.elements, 2))
    return [pair for pair in pairs if len(pairs) == 1 or frozenset(pair) in systems]


def _add_estimates(whole: Part, parts: Sequence[Part]) -> Iterator[str]:
    """Give a value to each end member and pair that no file has, and yield a sentence for each."""
    assessed = {pair for part in parts for pair in _assessed_pairs(part)}
    for pair in (pair for pair in combinations(whole.elements, 2) if pair not in assessed):
        system = "-".join(pair).title()
        yield f"No file assesses {system}. Its melt is taken as ideal, and it has no compounds."
    for phase in whole.phases.values():
        if members := list(estimates.end_members(whole, phase, parts)):
            names = ", ".join(s.name for s in members)
            yield f"These end members are set above their elements, as the file says: {names}."
        for s in (pairs := list(estimates.repulsions(phase, parts))):
            yield f"{s.name} is set so high that the two do not mix, since no file has them there."
        phase.parameters += members + pairs
        forms = [part.phases[phase.name] for part in parts if phase.name in part.phases]
        for k, site in enumerate(phase.sites if sum(s != ["VA"] for s in phase.sites) > 1 else ()):
            if not (phase.disordered_part or any({*site} <= {*f.sites[k]} for f in forms)):
                yield f"Sublattice {k + 1} of {phase.name} mixes ideally, where no file says more."
    whole.references[estimates.REFERENCE] = "Estimated by iiiv when the files were joined"


def _suffixed(phase: str, part: Part) -> str:
    return f"{phase}_{''.join(part.elements)}"


def _renamed(parts: Sequence[Part], same: Mapping[str, str], apart: Sequence[str]) -> Iterator[str]:
    """Give the phases the names that the user asks for, and yield a note on each."""
    known = {name for part in parts for name in part.phases}
    for name in sorted({*same, *apart} - known):
        raise unknown("phase", name, sorted(known))
    shared = [name for name in apart if sum(name in part.phases for part in parts) > 1]
    for part in parts:
        suffixed = {name: _suffixed(name, part) for name in shared}
        for old, new in (suffixed | dict(same)).items():
            if old in part.phases:
                if new in part.phases:
                    raise InputError(f"{part.name} has both {old} and {new}, so they are not one.")
                rename_phase(part, old, new)
                yield f"{old} of {part.name} is now called {new}."


def _same_names(same: Names | Mapping[str, str]) -> dict[str, str]:
    if isinstance(same, Mapping):
        return {old.upper(): new.upper() for old, new in same.items()}
    pairs = [entry.upper().split("=") for entry in split_names(same)]
    for pair in (pair for pair in pairs if len(pair) != 2 or not all(pair)):
        raise InputError(f"Write --same like FCC=FCC_A1, and not {'='.join(pair)}.")
    return {pair[0]: pair[1] for pair in pairs}


def read_part(system: PathLike, elements: Collection[str] | None = None) -> Part:
    """Return a file or a shipped system; with `elements`, only its part for those."""
    tdb = checked_tdb(system)[0]
    part = part_of(tdb, [e for e in tdb.elements if elements is None or e in elements])
    part.name = Path(tdb.name).name if is_path(system) else tdb.name
    part.source = str(system)
    return part


def _pure_elements_of(system: PathLike, elements: Iterable[str]) -> Part:
    part = read_part(system, {*elements})
    for phase in part.phases.values():
        own = phase.parameters
        phase.parameters = [s for s in own if len(part.elements_of(designator_of(s).species)) < 2]
    part.warnings = []
    part.drop_unused()
    return part


def _refuse(conflicts: Sequence[tuple[str, str]], remedy: str) -> None:
    """Raise one error with each conflict's sentence, and the options that would settle them."""
    if conflicts:
        sentences, options = (dict.fromkeys(column) for column in zip(*conflicts, strict=True))
        said = ["The files cannot be joined as they are.", *sentences, remedy]
        said += [f"To settle that, add: {' '.join(filter(None, options))}"] * any(options)
        raise InputError(" ".join(filter(None, said)))


def joined_parts(
    parts: Sequence[Part],
    same: Names | Mapping[str, str] = (),
    apart: Names = (),
    unaries: PathLike | None = None,
    remedy: str = "",
) -> tuple[Part, Merged]:
    """Join some parts, as `merge` describes. A refusal adds the `remedy` to its causes."""
    # 1. Name the phases as asked.
    kept_apart = [name.upper() for name in split_names(apart)]
    for part in (part for part in parts if len(part.elements) < 2):
        raise InputError(f"{part.name} has fewer than two of the elements, so it adds nothing.")
    every = sorted({element for part in parts for element in part.elements})
    donor = _pure_elements_of(unaries, every) if unaries else None
    names = _same_names(same)
    notes = list(_renamed(parts, names, kept_apart))
    for old, new in names.items():
        if donor and old in donor.phases and new not in donor.phases:
            rename_phase(donor, old, new)

    # 2. Join them, and refuse what does not fit together.
    originals = copy.deepcopy(parts)
    joint = joined(parts, "-".join(every).title(), donor)
    whole, notes = joint.part, notes + joint.notes
    _refuse([(said, phase and f"--apart {phase}") for said, phase in joint.conflicts], remedy)
    estimated = list(_add_estimates(whole, parts))
    whole.drop_unused()
    meant_apart = {*kept_apart, *(_suffixed(name, part) for name in kept_apart for part in parts)}
    pure, conflicts = _Elements(originals, whole), []
    with warnings.catch_warnings(action="ignore", category=IiivWarning), np.errstate(all="ignore"):
        for size, _, said in pure.differences():
            if size < _PASSED_OVER or unaries:
                notes.append(said + (" That is passed over." if size < _PASSED_OVER else ""))
            else:
                conflicts.append((said, f"--unaries {parts[0].source}"))
        for first, second, element, is_stable in pure.twins():
            said = f"{first} and {second} seem to be one phase of {element.title()}."
            if is_stable and not {first, second} & meant_apart:
                remedy = f"If they are two, say --apart {second}."
                conflicts.append((f"{said} {remedy}", f"--same {second}={first}"))
            elif not is_stable:
                notes.append(f"{said} They stay apart, unless you add --same {second}={first}.")
        _refuse(conflicts, remedy)

        # 3. Hold each binary against its own file.
        changes = [
            change
            for part in originals
            for pair in _assessed_pairs(part)
            for change in binary_changes(part, whole, pair)
        ]
    notes = list(dict.fromkeys(notes))
    text = _text(whole, originals, {"Note": notes, "Estimate": estimated, "Caution": changes})
    return whole, Merged(tuple(every), tuple(notes), tuple(estimated), tuple(changes), text)


def _text(whole: Part, parts: Sequence[Part], remarks: Mapping[str, Sequence[str]]) -> str:
    paragraphs = [("From: ", ", ".join(part.name for part in parts) + ".")]
    paragraphs += [("WARNING: ", text) for text in whole.warnings]
    paragraphs += [(f"{label}: ", text) for label, texts in remarks.items() for text in texts]
    title = f"{whole.name}, joined from {counted(len(parts), 'file')} with iiiv {__version__}"
    header = section(title, [comment(text, label, "  ") for label, text in paragraphs])
    return text_of(whole, header, f"{whole.name}, joined with iiiv.")
