"""What pycalphad takes from a TDB without a word, though it changes the results."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from iiiv.errors import Problem, suggestion
from iiiv.files.tdb.statements import Designator, Statement, functions_used
from iiiv.files.tdb.syntax import opens_statement

_MAX_END_MEMBERS = 20_000
_NOT_ATOMS = ("VA", "/-")


def elements_of(statements: Sequence[Statement]) -> list[str]:
    return sorted({s.name for s in statements if s.keyword == "ELEMENT"} - set(_NOT_ATOMS))


def _formula_symbols(species: Statement) -> list[str]:
    """As pycalphad reads them: two letters in a row are one element."""
    return re.findall("[A-Z]{1,2}", species.body.split(" ")[1].split("/")[0])


def _species_within(statements: Sequence[Statement], elements: Collection[str]) -> set[str]:
    allowed = {*elements, *_NOT_ATOMS}
    made = (s for s in statements if s.keyword == "SPECIES")
    return {"*", *allowed, *(s.name for s in made if allowed.issuperset(_formula_symbols(s)))}


def restrict(statements: Sequence[Statement], elements: Collection[str]) -> list[Statement]:
    """Without the parameters and functions that only other elements need."""
    species = _species_within(statements, elements)
    kept = [
        s
        for s in statements
        if s.designator is None or all(map(species.issuperset, s.designator.sublattices))
    ]
    functions = {s.name: s for s in kept if s.keyword == "FUNCTION"}
    used = set(functions_used((s for s in kept if s.designator), functions))
    return [s for s in kept if s.keyword != "FUNCTION" or s.name in used]


def rejected_phases(statements: Sequence[Statement]) -> frozenset[str]:
    """The phases that the file's DEFAULT_COMMANDs leave rejected."""
    rejected: set[str] = set()
    every = {s.name for s in statements if s.keyword == "PHASE"}
    for s in (s for s in statements if s.keyword == "DEFAULT_COMMAND"):
        if match := re.fullmatch(r"(REJ|RES)[A-Z]*[-_ ]P[A-Z]* (.*)", s.body):
            names = {name.split(":")[0] for name in re.findall(r"[^,\s]+", match[2])}
            names = every if "*" in names else names
            rejected = rejected | names if match[1] == "REJ" else rejected - names
    return frozenset(rejected)


def silent_faults(
    text: str, statements: Sequence[Statement], file: str, elements: Collection[str]
) -> list[Problem]:
    """The faults among `statements` that bear on `elements`."""
    parameters = [(s, s.designator) for s in statements if s.designator]
    found = [
        *_after_terminator(text),
        *_undefined_functions(statements),
        *_ambiguous_formulas(statements),
        *_parameter_faults(parameters),
        *_phase_faults(statements, parameters, _species_within(statements, elements)),
    ]
    stray = _stray_parameters(statements, parameters)
    return [Problem(file, line, "error", *words) for line, *words in found] + [
        Problem(file, line, "warning", *words) for line, *words in stray
    ]


Found = Iterator[tuple[int, str, str, str]]
Parameters = Sequence[tuple[Statement, Designator]]


def _after_terminator(text: str) -> Found:
    for number, line in enumerate(text.split("\n"), 1):
        if opens_statement(line.partition("$")[0].partition("!")[2].partition("!")[0]):
            cause = "a second statement on this line is ignored"
            yield number, "ignored-statement", cause, "Give it a line of its own"


def _undefined_functions(statements: Sequence[Statement]) -> Found:
    functions = {s.name: s for s in statements if s.keyword == "FUNCTION"}
    parameters = [s for s in statements if s.designator]
    seen = set(functions)
    for s in [*parameters, *(functions[name] for name in functions_used(parameters, functions))]:
        for name in s.symbols:
            if name in seen:
                continue
            seen.add(name)
            remedy = suggestion(name, functions)
            if name == "RTLNP":
                remedy = "Add FUNCTION RTLNP 298.15 +R*T*LN(1E-05*P); 6000 N !"
            elif not remedy.startswith("Perhaps"):
                remedy = "Define it with a FUNCTION statement"
            cause = f"the function {name} is not defined, so it counts as zero"
            yield s.line, "undefined-function", cause, remedy


def _ambiguous_formulas(statements: Sequence[Statement]) -> Found:
    known = {*elements_of(statements), *_NOT_ATOMS}
    for s in (s for s in statements if s.keyword == "SPECIES"):
        if strange := [symbol for symbol in _formula_symbols(s) if symbol not in known]:
            cause = f"the formula of {s.name} is ambiguous: {strange[0]} is read as one element"
            remedy = "Write every 1 in a formula, as in B1N1, and define each ELEMENT"
            yield s.line, "ambiguous-formula", cause + ", which the file lacks", remedy


def _parameter_faults(parameters: Parameters) -> Found:
    first: dict[str, int] = {}
    for s, designator in parameters:
        if first.setdefault(s.name, s.line) != s.line:
            cause = f"{s.name} is a duplicate of line {first[s.name]}, and the two add up"
            yield s.line, "duplicate-parameter", cause, "Remove one"
        unsorted = [site for site in designator.sublattices if len(site) == 2 and site[0] > site[1]]
        if designator.order % 2 and unsorted:
            cause = (
                f"the odd term {s.name} has its constituents out of alphabetical order "
                f"({','.join(unsorted[0])}); they are sorted without a change of sign"
            )
            yield s.line, "unsorted-odd-term", cause, "Sort them, and reverse the sign if need be"


def _stray_parameters(statements: Sequence[Statement], parameters: Parameters) -> Found:
    phases = {s.name: s for s in statements if s.keyword == "CONSTITUENT"}
    ionic = {s.name for s in statements if s.keyword == "PHASE" and re.match(r"\S+:Y", s.body)}
    for s, designator in parameters:
        if designator.phase not in phases:
            cause = f"{s.name} is ignored, since there is no phase {designator.phase}"
            yield s.line, "stray-parameter", cause, suggestion(designator.phase, phases)
            continue
        count = len(phases[designator.phase].constituents)
        # An ionic liquid's neutral species stand without the cations' sublattice.
        if len(designator.sublattices) != count and designator.phase not in ionic:
            cause = f"{s.name} is ignored, since its phase has {count} sublattices"
            yield s.line, "stray-parameter", cause, "Name a constituent for each"


def _phase_faults(
    statements: Sequence[Statement], parameters: Parameters, species: set[str]
) -> Found:
    functions = {s.name: s for s in statements if s.keyword == "FUNCTION"}
    options = {
        s.name: s.body.split(" ")[0].partition(":")[2] for s in statements if s.keyword == "PHASE"
    }
    # The end members of an ordered phase only add to its disordered part, so zero is usual.
    types = (s.body.replace(",", " ") for s in statements if s.keyword == "TYPE_DEFINITION")
    ordered = {m[1] for body in types if (m := re.search(r"GES +\S+ +(\S+) +(DIS|NEV)", body))}
    members: dict[str, dict[tuple[str, ...], Statement]] = {}
    for s, d in parameters:
        if d.kind in ("G", "L") and d.is_end_member:
            members.setdefault(d.phase, {})[tuple(site[0] for site in d.sublattices)] = s
    for s in (s for s in statements if s.keyword == "CONSTITUENT"):
        own, option = members.get(s.name, {}), options.get(s.name, "")
        if s.name not in ordered and not set(option) & set("FBY"):
            yield from _missing_end_members(s, own, species)
        if "G" in option or s.name == "GAS":
            yield from _without_pressure(list(own.values()), functions)


def _missing_end_members(
    phase: Statement, given: Collection[tuple[str, ...]], species: set[str]
) -> Found:
    sites = [[name for name in site if name in species] for site in phase.constituents]
    if math.prod(map(len, sites)) > _MAX_END_MEMBERS or any("*" in member for member in given):
        return
    missing = [":".join(m) for m in product(*sites) if m not in given and set(m) != {"VA"}]
    if missing:
        more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        names = ", ".join(f"G({phase.name},{member};0)" for member in missing[:3])
        cause = f"a missing end member counts as zero: {names}{more}"
        yield phase.line, "missing-end-member", cause, "Add the parameter, or drop the constituent"


def _without_pressure(members: Sequence[Statement], functions: dict[str, Statement]) -> Found:
    for member in members:
        chain = [member, *(functions[name] for name in functions_used([member], functions))]
        text = " ".join(e for s in chain if s.ranges for e in s.ranges.expressions)
        if not re.search(r"(?<![\w.])P(?!\w)", text):
            cause = f"the gas species {member.name} has no pressure term"
            yield member.line, "no-pressure-term", cause, "Add +R*T*LN(1E-05*P)"
