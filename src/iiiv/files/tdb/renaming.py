"""Gives the phases, functions and references of a part other names, before it is joined."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import replace
from itertools import count

from iiiv.files.tdb.amendments import MAGNETIC
from iiiv.files.tdb.parts import Part, calling, designator_of, restated
from iiiv.files.tdb.statements import NAME, Statement, functions_used, split_terms

_LONGEST_NAME = 8  # of a function, in Thermo-Calc


def meaning(statement: Statement, functions: Mapping[str, Statement]) -> Hashable:
    """Return what two statements have in common if they differ only in the names that they call."""
    assert statement.ranges is not None
    terms = tuple(
        tuple(split_terms(NAME.sub(lambda n: "@" if n[0] in functions else n[0], expression)))
        for expression in (text.replace("#", "") for text in statement.ranges.expressions)
    )
    called = (
        meaning(functions[name], functions) for name in statement.symbols if name in functions
    )
    return tuple(float(limit or 0) for limit in statement.ranges.limits[1:-1]), terms, *called


def _free_name(name: str, taken: Collection[str]) -> str:
    names = (name[: _LONGEST_NAME - len(str(n))] + str(n) for n in count(2))
    return next(new for new in names if new not in taken)


def _of_one_element(part: Part) -> dict[str, frozenset[str]]:
    """Return the functions that the pure elements call, each with those elements."""
    found: dict[str, frozenset[str]] = {}
    for parameter in part.parameters:
        if len(elements := part.elements_of(designator_of(parameter).species)) == 1:
            for name in functions_used([parameter], part.functions):
                found[name] = found.get(name, frozenset()) | elements
    return found


def rename_functions(part: Part, earlier: Part) -> Iterator[str]:
    """Rename each function that means something else in the `earlier` part, and say so.

    The function of a pure element keeps its name and gives way to the earlier one, so that the
    compounds keep their energies of formation.
    """
    ours, theirs = _of_one_element(part), _of_one_element(earlier)
    shared = {name for name in ours if ours[name] & theirs.get(name, frozenset())}
    as_joined = part.functions | {name: earlier.functions[name] for name in shared}
    names: dict[str, str] = {}
    for name in (n for n in part.functions if n in earlier.functions and n not in shared):
        if meaning(as_joined[name], as_joined) != meaning(
            earlier.functions[name], earlier.functions
        ):
            names[name] = _free_name(name, {*part.functions, *earlier.functions, *names.values()})
    functions = (calling(function, names) for function in part.functions.values())
    part.functions = {function.name: function for function in functions}
    for phase in part.phases.values():
        phase.parameters = [calling(parameter, names) for parameter in phase.parameters]
    if names:
        listed = ", ".join(f"{old} is now {new}" for old, new in names.items())
        yield f"Functions of {part.name} mean something else in another file, so {listed}."


def rename_references(part: Part, earlier: Part) -> None:
    """Give a new key to each reference whose key the `earlier` part uses for another text."""

    def cited(statement: Statement) -> Statement:
        key = statement.ranges.reference if statement.ranges else ""
        return restated(statement, reference=keys[key]) if key in keys else statement

    def keys_of(own: Part) -> set[str]:
        statements = (*own.parameters, *own.functions.values())
        return {s.ranges.reference for s in statements if s.ranges} - {""}

    keys: dict[str, str] = {}
    ours, theirs = keys_of(part), keys_of(earlier)
    for key in sorted(ours & theirs):
        if part.references.get(key) != earlier.references.get(key):
            keys[key] = _free_name(key, {*ours, *theirs, *keys.values()})
    part.references = {keys.get(key, key): text for key, text in part.references.items()}
    part.functions = {name: cited(function) for name, function in part.functions.items()}
    for phase in part.phases.values():
        phase.parameters = list(map(cited, phase.parameters))


def rename_phase(part: Part, old: str, new: str) -> None:
    """Rename a phase in its parameters, and wherever it is a disordered part."""
    phase = part.phases[old]
    phase.name, phase.declaration = new, ""
    phase.parameters = [
        restated(s, f"PARAMETER {replace(designator_of(s), phase=new)}") for s in phase.parameters
    ]
    part.phases = {own.name: own for own in part.phases.values()}
    for ordered in (own for own in part.phases.values() if own.disordered_part == old):
        ordered.amendments |= {kind: (new,) for kind in ordered.amendments if kind != MAGNETIC}
