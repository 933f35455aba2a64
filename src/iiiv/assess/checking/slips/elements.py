"""End members whose functions are not those of the elements on their sites."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from iiiv.assess.checking.slips.energies import LEAST_CP, T_PROBE, Expressions, multiples
from iiiv.assess.checking.slips.examined import Examined, Slip
from iiiv.files.tdb.statements import Designator, Statement, split_terms

_CODE, _REMEDY = "wrong-elements", "Check each GHSER function and its multiple"
_ROUNDING = 0.02  # of a site ratio, as in 0.33 for a third
_DULONG_PETIT = 25.0  # J/(mol K) for a mole of atoms


def _formula(moles: Counter[str]) -> str:
    parts = [f"{n:.4g} {element.title()}" for element, n in sorted(moles.items()) if abs(n) > 1e-9]
    return " + ".join(parts) or "no element"


def _are_the_same(first: Counter[str], second: Counter[str]) -> bool:
    return all(np.isclose(first[e], second[e], _ROUNDING, 1e-6) for e in {*first, *second})


def _where_typed(tdb: Examined, statement: Statement) -> Statement:
    """Return the function for which a statement merely stands, or else the statement."""
    assert statement.ranges is not None
    called = [name for _, name in multiples(statement)]
    is_alone = len(called) == len(split_terms(statement.ranges.expressions[0])) == 1
    is_sound = is_alone and called[0] in tdb.energies.pure and tdb.energies.is_absolute(called[0])
    if is_alone and called[0] in tdb.energies.functions and not is_sound:
        return _where_typed(tdb, tdb.energies.functions[called[0]])
    return statement


def _lacks_its_elements(tdb: Examined, statement: Statement, sites: Counter[str]) -> bool:
    """Say whether the elements that an energy calls are not those on its sites."""
    called, own_Cp = (
        tdb.energies.elements_called(statement),
        tdb.energies.own_heat_capacity(statement),
    )
    if not sites or not sites.keys() <= tdb.absolute or _are_the_same(called, sites):
        return False
    # It may have a function of its own instead, for all of its atoms or for some.
    missing = sites.total() - called.total()
    if abs(missing) < _ROUNDING * sites.total():
        return abs(own_Cp) < LEAST_CP * sites.total()
    return bool(own_Cp / missing < (0.3 * _DULONG_PETIT if called else LEAST_CP))


def _swapped_ratios(
    tdb: Examined, phase: str, wrong: Sequence[tuple[Statement, Designator]]
) -> Slip | None:
    """Return a slip in the PHASE statement, if other site ratios would suit its end members."""
    energies, ratios = tdb.energies, tdb.database.phases[phase].sublattices
    members = [(s, d) for s, d in tdb.members if d.phase == phase]
    for order in set(permutations(ratios)) if len(ratios) <= 5 else ():
        still = sum(_lacks_its_elements(tdb, s, energies.atoms(d, order)) for s, d in members)
        if 2 * still < len(wrong):
            typed, meant = (" : ".join(f"{n:g}" for n in numbers) for numbers in (ratios, order))
            cause = (
                f"{phase} has the site ratios {typed}, but {wrong[0][1]} on line "
                f"{wrong[0][0].line} is written for {meant}"
            )
            return Slip(
                energies.phases[phase],
                _CODE,
                cause,
                "Check the order of the sublattices",
                "error",
            )
    return None


def _is_assessed(tdb: Examined, statement: Statement, designator: Designator) -> bool:
    """Say whether an end member has a value. A compound of zero is only a placeholder."""
    is_pure = len(tdb.energies.atoms(designator)) == 1 and not statement.symbols
    calls_a_function = bool(set(statement.symbols) - {"UN_ASS"})
    return is_pure or calls_a_function or abs(tdb.energies.value(statement.name, T_PROBE)) > 1


def _in_end_members(tdb: Examined) -> Iterator[Slip]:
    """Yield the slips of end members. An ordered phase has its elements in its disordered part."""
    energies = tdb.energies
    wrong: dict[str, list[tuple[Statement, Designator]]] = {}
    for s, d in tdb.members:
        is_examined = d.phase not in energies.ordered and _is_assessed(tdb, s, d)
        if is_examined and _lacks_its_elements(tdb, s, energies.atoms(d)):
            wrong.setdefault(d.phase, []).append((s, d))
    for phase, members in wrong.items():
        if swapped := _swapped_ratios(tdb, phase, members):
            yield swapped
            continue
        for s, d in members:
            called, Cp = energies.elements_called(s), energies.properties(s.name).Cp
            cause = f"{d} has {_formula(energies.atoms(d))} on its sites, but "
            if called:
                cause += f"holds the energy of {_formula(called)}"
            else:
                cause += f"no element's function, and a heat capacity of {Cp + 0:.1f} J/(mol K)"
            yield Slip(_where_typed(tdb, s), _CODE, cause, _REMEDY)


def _in_functions(energies: Expressions) -> Iterator[Slip]:
    for name, element in energies.pure.items():
        called = energies.elements_called(energies.functions[name])
        if called and not _are_the_same(called, Counter({element: 1})):
            cause = f"{name} is named for {element.title()}, but holds {_formula(called)}"
            yield Slip(energies.functions[name], _CODE, cause, _REMEDY)


def _in_interactions(tdb: Examined) -> Iterator[Slip]:
    for s, d in tdb.parameters:
        called, is_an_excess = (
            tdb.energies.elements_called(s),
            not (d.is_end_member and d.is_energy),
        )
        if (
            is_an_excess
            and abs(called.total()) > _ROUNDING
            and not tdb.energies.is_charged(d.phase)
        ):
            cause = f"{d} holds the energy of {_formula(called)}, which belongs in an end member"
            yield Slip(_where_typed(tdb, s), _CODE, cause, "Remove that function", "error")


def wrong_elements(tdb: Examined) -> list[Slip]:
    """Return each place where an element's function is missing, or does not belong."""
    return [*_in_end_members(tdb), *_in_functions(tdb.energies), *_in_interactions(tdb)]
