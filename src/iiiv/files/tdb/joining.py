"""Joins the parts of several TDBs into one. Whatever two of them define, the earlier one decides.

This looks only at statements. Whether two files give an element the same energy, and whether each
binary still comes out, is for those who can calculate.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from iiiv.files.tdb.amendments import MAGNETIC
from iiiv.files.tdb.parts import Part, PhasePart, designator_of, restated
from iiiv.files.tdb.renaming import meaning, rename_functions, rename_references
from iiiv.files.tdb.statements import Statement, split_terms

_SAME_RATIO = 2e-3  # relative; a third may be typed as 0.333


@dataclass
class Joint:
    """The joined `part`, with `notes` on what was changed to fit.

    Each of the `conflicts` is a sentence, and the phase that would have to be kept apart, if any.
    """

    part: Part
    notes: list[str] = field(default_factory=list)
    conflicts: list[tuple[str, str]] = field(default_factory=list)


def _occupied(phase: PhasePart) -> int:
    """Return the number of sublattices before any last ones that hold only vacancies."""
    return max(k for k, site in enumerate(phase.sites, 1) if site != ["VA"])


def _factor(phase: PhasePart, form: PhasePart) -> float | None:
    """Return by what a phase's formula unit grows in the given form, or None if it has no such."""
    count, factor = _occupied(phase), form.ratios[0] / phase.ratios[0]
    pairs = zip(phase.ratios[:count], form.ratios, strict=False)
    is_alike = all(math.isclose(own * factor, other, rel_tol=_SAME_RATIO) for own, other in pairs)
    if not (is_alike and all("VA" in site for site in form.sites[count:])):
        return None
    return 1.0 if math.isclose(factor, 1, rel_tol=_SAME_RATIO) else factor


def _times(factor: float, expression: str) -> str:
    def scaled(term: str) -> str:
        if number := re.match(r"[-+][\d.]+(E[-+]?\d+)?(?!\*\*|[\d.])", term):
            return f"{factor * float(number[0]):+.12G}{term[number.end() :]}"
        return f"{term[0]}{factor:.12G}*{term[1:]}"

    return "".join(map(scaled, split_terms(expression)))


def _converted(phase: PhasePart, form: PhasePart, factor: float) -> PhasePart:
    """Return the phase with the sublattices of `form`."""
    count, more = _occupied(phase), len(form.sites) - _occupied(phase)

    def parameter(old: Statement) -> Statement:
        d = designator_of(old)
        head = f"PARAMETER {replace(d, sublattices=(*d.sublattices[:count], *more * [('VA',)]))}"
        assert old.ranges is not None
        if factor == 1 or not d.is_energy:
            return restated(old, head)
        return restated(
            old, head, expressions=tuple(_times(factor, e) for e in old.ranges.expressions)
        )

    sites = [*phase.sites[:count], *(["VA"] for _ in range(more))]
    parameters = list(map(parameter, phase.parameters))
    return replace(phase, ratios=form.ratios, sites=sites, parameters=parameters, declaration="")


def _with_the_vacancies_of(disordered: PhasePart, ordered: PhasePart) -> PhasePart:
    """Return an ordered phase with the last, vacant sublattices that its disordered part has."""
    own, theirs = _occupied(ordered), _occupied(disordered)
    ratios = *ordered.ratios[:own], *disordered.ratios[theirs:]
    sites = [*ordered.sites[:own], *disordered.sites[theirs:]]
    return _converted(ordered, replace(ordered, ratios=ratios, sites=sites), 1.0)


def _obstacle(own: PhasePart, part: Part, form: PhasePart) -> str:
    """Say what keeps a phase of a part from taking the form of its namesake; or nothing."""
    factor, differs = _factor(own, form), f"is {own} there, and {form} in another file"
    if factor is None or own.options.strip("LG") != form.options.strip("LG"):
        return differs
    if own.disordered_part != form.disordered_part:
        return "has a disordered part in one file that it lacks in another"
    ordered = (p for p in part.phases.values() if p.disordered_part)
    has_order = any(own.name in (p.name, p.disordered_part) for p in ordered)
    if has_order and factor != 1:
        return f"{differs}, and its order depends on that"
    return (
        f"{differs}, and its magnetism depends on that" if own.is_magnetic and factor != 1 else ""
    )


def _in_one_form(name: str, parts: Sequence[Part], joint: Joint, donor: Part | None) -> None:
    """Give a phase the same sublattices in each part that has it, or note the conflict."""
    having = [part for part in parts if name in part.phases]
    own_forms = [part.phases[name] for part in having if part is not donor]
    form = max(own_forms, key=lambda p: (_occupied(p), len(p.sites), p.is_magnetic))
    for part in having:
        own = part.phases[name]
        if obstacle := _obstacle(own, part, form):
            del part.phases[name]
            if part is not donor:
                joint.conflicts.append((f"{name} of {part.name} {obstacle}.", name))
        elif own.ratios != form.ratios:
            part.phases[name] = new = _converted(own, form, _factor(own, form) or 1.0)
            joint.notes.append(f"{name} of {part.name} was {own}, and is written as {new}.")
            for ordered in [p for p in part.phases.values() if p.disordered_part == name]:
                part.phases[ordered.name] = _with_the_vacancies_of(new, ordered)
    magnetic = (part.phases[name] for part in having if name in part.phases)
    factors = {tuple(map(float, p.amendments[MAGNETIC][:2])) for p in magnetic if p.is_magnetic}
    if len(factors) > 1:
        joint.conflicts.append((f"{name} has other magnetic factors in each file.", name))


def _add_phase(whole: Part, part: Part, own: PhasePart, decided: Sequence[PhasePart]) -> None:
    """Add a part's constituents and parameters to a phase, but for those of `decided` forms."""
    if (phase := whole.phases.get(own.name)) is None:
        phase = whole.phases[own.name] = replace(own, parameters=[], remarks=[])
        phase.amendments = dict(own.amendments)
    phase.sites = [sorted({*old, *new}) for old, new in zip(phase.sites, own.sites, strict=True)]
    phase.is_rejected &= own.is_rejected
    if own.options and not phase.options:
        phase.options, phase.declaration = own.options, ""
    if own.is_magnetic and not phase.is_magnetic:
        phase.amendments[MAGNETIC], phase.declaration = own.amendments[MAGNETIC], ""
    known = {parameter.name for parameter in phase.parameters}
    for parameter in (parameter for parameter in own.parameters if parameter.name not in known):
        d = designator_of(parameter)
        is_pure = len(part.elements_of(d.species)) < 2
        if not (is_pure and any(earlier.holds(d.sublattices) for earlier in decided)):
            phase.parameters.append(parameter)
    phase.remarks += [remark for remark in own.remarks if remark not in phase.remarks]


def _assessed_twice(part: Part, earlier: Part, whole: Part) -> Iterator[tuple[str, str]]:
    """Yield a conflict for each system that two parts describe, and not alike."""

    def by_system(own: Part) -> dict[frozenset[str], set[object]]:
        found: dict[frozenset[str], set[object]] = {}
        for s in own.parameters:
            if len(system := own.elements_of(designator_of(s).species)) > 1:
                found.setdefault(system, set()).add((s.name, meaning(s, whole.functions)))
        return found

    ours, theirs = by_system(part), by_system(earlier)
    for system in sorted((s for s in ours if s in theirs and ours[s] != theirs[s]), key=sorted):
        both = f"{earlier.name} and {part.name} both assess {'-'.join(sorted(system)).title()}"
        yield f"{both}, and differ. Cut one of them down with `iiiv export FILE --elements`.", ""


def _with_all_constituents(whole: Part) -> None:
    """Give an ordered phase the constituents of its disordered part, as pycalphad needs."""
    for phase in whole.phases.values():
        if part := whole.phases.get(phase.disordered_part):
            mixing = len(phase.sites) - len(part.sites) + 1
            wanted = [*mixing * part.sites[:1], *part.sites[1:]]
            if {name for site in phase.sites for name in site} != {*chain(*part.sites)}:
                phase.sites = [sorted({*a, *b}) for a, b in zip(phase.sites, wanted, strict=True)]


def joined(parts: Sequence[Part], name: str, unaries: Part | None = None) -> Joint:
    """Return one part of several, which are changed to fit.

    `unaries` gives the pure elements their parameters, wherever it has their phases.
    """
    joint = Joint(whole := Part(name, {}, {}, {}, {}))
    every = [*filter(None, [unaries]), *parts]
    # An ordered phase follows its disordered part, so that comes first.
    phases = sorted(
        (p for part in parts for p in part.phases.values()), key=lambda p: bool(p.disordered_part)
    )
    for phase_name in dict.fromkeys(phase.name for phase in phases):
        _in_one_form(phase_name, every, joint, unaries)

    for number, part in enumerate(every):
        # 1. Make room for its names, and take over what is new.
        joint.notes += rename_functions(part, whole)
        rename_references(part, whole)
        for key, species in part.species.items():
            whole.species.setdefault(key, species)
            if whole.elements_of([key]) != part.elements_of([key]):
                joint.conflicts.append((f"The species {key} differs in {part.name}.", ""))
        for kind in ("elements", "functions", "references"):
            known = getattr(whole, kind)
            known |= {key: own for key, own in getattr(part, kind).items() if key not in known}
        whole.warnings += [text for text in part.warnings if text not in whole.warnings]

        # 2. Add its phases. Those of the unaries are cut down to what the others have, below.
        for own in part.phases.values():
            decided = [
                other.phases[own.name] for other in every[:number] if own.name in other.phases
            ]
            _add_phase(whole, part, own, decided)
        for earlier in every[:number]:
            joint.conflicts += _assessed_twice(part, earlier, whole)

    for phase_name, phase in list(whole.phases.items()) if unaries else ():
        if forms := [part.phases[phase_name] for part in parts if phase_name in part.phases]:
            phase.sites = [
                sorted({*chain(*s)}) for s in zip(*(f.sites for f in forms), strict=True)
            ]
            phase.parameters = [
                s for s in phase.parameters if phase.holds(designator_of(s).sublattices)
            ]
        else:
            del whole.phases[phase_name]
    _with_all_constituents(whole)
    whole.elements = dict(sorted(whole.elements.items()))
    return joint
