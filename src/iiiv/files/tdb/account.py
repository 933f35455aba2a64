"""The account of a TDB: what becomes of each function and parameter, for some of its elements.

Each one reaches a Gibbs energy, is idle for a known reason, or is reported. The rules here are
those by which pycalphad's `Model` picks parameters, and the tests hold the two to each other.
"""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from iiiv.errors import Problem, Severity, suggestion
from iiiv.files.tdb import amendments
from iiiv.files.tdb.normalise import MOBILITY_KINDS, PROPERTY_KINDS
from iiiv.files.tdb.statements import Designator, Statement, functions_used

NOT_ATOMS = ("VA", "/-")
_MAX_END_MEMBERS = 20_000
_MAGNETIC_KINDS = ("TC", "NT", "BMAGN")

Fault = tuple[Severity, str, str, str]  # severity, code, cause, remedy


def formula_symbols(species: Statement) -> list[str]:
    """Return the elements of a formula as pycalphad reads them: two letters in a row are one
    element.
    """
    return re.findall("[A-Z]{1,2}", species.body.split(" ")[1].split("/")[0])


class Account:
    """`used` reach an energy, `idle` have their reasons, and the rest are in `problems`.

    The problems of a phase that the file rejects wait in `dormant`, until it is restored.
    """

    def __init__(
        self,
        statements: Sequence[Statement],
        file: str,
        elements: Collection[str],
        rejected: Collection[str],
    ) -> None:
        self._file = file
        self._of: dict[str | None, dict[str, Statement]] = {
            keyword: {s.name: s for s in statements if s.keyword == keyword}
            for keyword in ("ELEMENT", "SPECIES", "FUNCTION", "PHASE", "CONSTITUENT")
        }
        atoms, made = {*elements, *NOT_ATOMS}, self._of["SPECIES"]
        self._present = {"*", *atoms, *(n for n in made if atoms >= {*formula_symbols(made[n])})}
        self._absent = {*self._of["ELEMENT"], *made} - self._present
        self._magnetic = amendments.magnetic_phases(statements)
        self._disordered = amendments.disordered_parts(statements)
        in_use = {self._disordered[name] for name in self._disordered if name not in rejected}
        self._rejected = {name for name in rejected if not self._is_gas(name)} - in_use
        self.used: list[Statement] = []
        self.idle: dict[Statement, str] = {}
        self.problems: list[Problem] = []
        self.dormant: dict[str, list[Problem]] = {}
        self._by_phase: dict[str, list[tuple[Statement, Designator]]] = {}
        for s in statements:
            if s.designator:
                self._by_phase.setdefault(s.designator.phase, []).append((s, s.designator))
        for name in dict.fromkeys([*self._by_phase, *self._of["CONSTITUENT"]]):
            self._settle_phase(name)
        self._settle_functions()
        self._report("", self._ambiguous_formulas())

    def _report(self, phase: str, faults: Iterator[tuple[Statement, Fault]]) -> None:
        problems = [Problem(self._file, s.line, *fault) for s, fault in faults]
        if phase not in self._rejected:
            self.problems += problems
        elif problems:
            self.dormant.setdefault(phase, []).extend(problems)

    def _is_gas(self, phase: str) -> bool:
        return phase == "GAS" or "G" in self._options(phase)

    def _options(self, phase: str) -> str:
        return self._of["PHASE"][phase].options if phase in self._of["PHASE"] else ""

    def _settle_phase(self, name: str) -> None:
        used: list[tuple[Statement, Designator]] = []
        lost: list[tuple[Statement, Fault]] = []
        for s, designator in self._by_phase.get(name, ()):
            if reason := self.why_idle(designator):
                self.idle[s] = reason
            elif fault := self._why_lost(designator):
                lost.append((s, fault))
            else:
                used.append((s, designator))
        self.used += [s for s, _ in used]
        self._report(name, iter(lost))
        self._report(name, self._misleading(used))
        self._report(name, self._undefined_functions([s for s, _ in used]))
        if name in self._of["CONSTITUENT"]:
            self._report(name, self._incomplete(name, used))

    def why_idle(self, designator: Designator) -> str:
        """Return why a parameter is none of these elements' energies; empty if it is one."""
        if designator.species & self._absent:
            return "other elements"
        if designator.kind in MOBILITY_KINDS and designator.diffusing:
            return "a mobility"
        return "a physical property" if designator.kind in PROPERTY_KINDS else ""

    def cannot_form(self, fillings: Sequence[Sequence[Sequence[str]]]) -> bool:
        """Say whether a phase needs other elements, by each list of its sublattices' species."""
        return bool(fillings) and all(
            any(site and {*site} <= self._absent for site in sites) for sites in fillings
        )

    def _why_lost(self, d: Designator) -> Fault | None:
        def lost(cause: str, remedy: str, code: str = "stray-parameter") -> Fault:
            return "error", code, f"{d} is ignored, since {cause}", remedy

        phases = self._of["CONSTITUENT"]
        if d.phase not in phases:
            fault = lost(f"there is no phase {d.phase}", suggestion(d.phase, phases))
            # Several are what is left of a phase that was taken out. One alone is a slip.
            return ("warning", *fault[1:]) if len(self._by_phase[d.phase]) > 1 else fault
        sites = self._sites(d)
        if len(sites) != len(d.sublattices):
            return lost(f"its phase has {len(sites)} sublattices", "Name a constituent for each")
        for number, (named, allowed) in enumerate(zip(d.sublattices, sites, strict=True), 1):
            if named != ("*",) and (strange := [name for name in named if name not in allowed]):
                where = f"sublattice {number} of {d.phase}" if len(sites) > 1 else d.phase
                remedy = f"Correct it, or add {strange[0]} to the CONSTITUENT statement"
                return lost(f"{strange[0]} is no constituent of {where}", remedy)
        if d.is_energy and d.is_end_member and d.order:
            return lost(
                "an end member has no order but 0", "Correct the order, or the constituents"
            )
        if d.kind in MOBILITY_KINDS:
            return lost("it is a mobility, yet names no species", "Correct its kind")
        if d.kind in _MAGNETIC_KINDS and d.phase not in self._magnetic:
            remedy = (
                f"Add `TYPE_DEFINITION Q GES A_P_D {d.phase} MAGNETIC -3 0.28 !` with its own "
                "numbers, and the letter to the PHASE statement"
            )
            return lost(f"no type letter makes {d.phase} magnetic", remedy, "ignored-magnetism")
        if d.kind == "NT" and self._magnetic[d.phase]:
            cause = "only the model with an antiferromagnetic factor of 0 has a Neel temperature"
            return lost(cause, "Use TC", "ignored-magnetism")
        if d.kind == "VK":
            return lost(
                "pycalphad then drops the whole volume term", "Stay near 1 bar, or remove it"
            )
        return None

    def _sites(self, d: Designator) -> list[list[str]]:
        """Return what each sublattice of a parameter may name."""
        sites = self._of["CONSTITUENT"][d.phase].constituents
        if "Y" in self._options(d.phase) and len(d.sublattices) == 1:
            return sites[1:]  # an ionic liquid's neutral species stand without the cations
        if part := self._of["CONSTITUENT"].get(self._disordered.get(d.phase, "")):
            mixing, *interstitial = part.constituents
            return [site if site in interstitial else [*site, *mixing] for site in sites]
        return sites

    def _misleading(
        self, parameters: Sequence[tuple[Statement, Designator]]
    ) -> Iterator[tuple[Statement, Fault]]:
        """Parameters that count, but hardly as their author meant."""
        first: dict[str, Statement] = {}
        keys = {s.name for s, _ in parameters}
        for s, d in parameters:
            if first.setdefault(s.name, s) is not s:
                cause = f"{s.name} is a duplicate of line {first[s.name].line}, and the two add up"
                yield s, ("error", "duplicate-parameter", cause, "Remove one")
            if any(len(set(site)) < len(site) for site in d.sublattices):
                cause = f"{d} names a constituent twice on one sublattice"
                yield s, ("error", "repeated-constituent", cause, "Correct one of the two")
            for site in (site for site in d.sublattices if self._order_matters(d, site)):
                if list(site) != self._in_model_order(d.phase, site):
                    cause = (
                        f"the odd term {s.name} has its constituents out of alphabetical order "
                        f"({','.join(site)}); they are sorted without a change of sign"
                    )
                    remedy = "Sort them, and reverse the sign if need be"
                    yield s, ("error", "unsorted-odd-term", cause, remedy)
            below = s.name.replace(f";{d.order})", f";{d.order - 1})")
            sparse = "Y" in self._options(d.phase)  # usual in an ionic liquid
            if d.order and d.is_energy and below not in keys and not sparse:
                cause = f"{s.name} has no term of order {d.order - 1} beside it"
                yield s, ("note", "skipped-order", cause, "Check that this is meant")

    @staticmethod
    def _order_matters(d: Designator, site: Sequence[str]) -> bool:
        mixing = [s for s in d.sublattices if len(s) > 1]
        if len(mixing) == 2:  # order 1 is odd on the last sublattice, and order 2 on the first
            return d.order > 0 and site is mixing[-d.order]
        return len(site) == 2 and d.order % 2 == 1

    def _in_model_order(self, phase: str, site: Sequence[str]) -> list[str]:
        """Sort a sublattice as the model does.

        An ionic liquid has ions, then vacancies, then neutrals.
        """

        def rank(name: str) -> int:
            species = self._of["SPECIES"].get(name)
            is_ion = species and "/" in species.body.split(" ")[1]
            return 0 if is_ion else 1 if name == "VA" else 2

        return sorted(sorted(site), key=rank) if "Y" in self._options(phase) else sorted(site)

    def _undefined_functions(
        self, parameters: Sequence[Statement]
    ) -> Iterator[tuple[Statement, Fault]]:
        functions = self._of["FUNCTION"]
        seen = set(functions)
        for s in [*parameters, *map(functions.__getitem__, functions_used(parameters, functions))]:
            for name in (name for name in s.symbols if name not in seen):
                seen.add(name)
                remedy = suggestion(name, functions)
                if name == "RTLNP":
                    remedy = "Add FUNCTION RTLNP 298.15 +R*T*LN(1E-05*P); 6000 N !"
                elif not remedy.startswith("Perhaps"):
                    remedy = "Define it with a FUNCTION statement"
                cause = f"the function {name} is not defined, so it counts as zero"
                yield s, ("error", "undefined-function", cause, remedy)

    def _incomplete(
        self, name: str, parameters: Sequence[tuple[Statement, Designator]]
    ) -> Iterator[tuple[Statement, Fault]]:
        members = {
            tuple(site[0] for site in d.sublattices): s
            for s, d in parameters
            if d.is_energy and d.is_end_member
        }
        # The end members of an ordered phase only add to its disordered part, so zero is usual.
        if name not in self._disordered and not set(self._options(name)) & set("FBY"):
            yield from self._missing_end_members(self._of["CONSTITUENT"][name], members)
        functions = self._of["FUNCTION"]
        for member in members.values() if self._is_gas(name) else ():
            chain = [member, *map(functions.__getitem__, functions_used([member], functions))]
            text = " ".join(e for s in chain if s.ranges for e in s.ranges.expressions)
            # An undefined RTLNP is the cause, and has its own finding.
            if not re.search(r"(?<![\w.])P(?!\w)", text) and (
                "RTLNP" in functions or "RTLNP" not in text
            ):
                cause = f"the gas species {member.name} has no pressure term"
                yield member, ("error", "no-pressure-term", cause, "Add +R*T*LN(1E-05*P)")

    def _missing_end_members(
        self, phase: Statement, given: Collection[tuple[str, ...]]
    ) -> Iterator[tuple[Statement, Fault]]:
        sites = [[name for name in site if name in self._present] for site in phase.constituents]
        if math.prod(map(len, sites)) > _MAX_END_MEMBERS or any("*" in m for m in given):
            return
        missing = [":".join(m) for m in product(*sites) if m not in given and set(m) != {"VA"}]
        if missing:
            more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
            names = ", ".join(f"G({phase.name},{member};0)" for member in missing[:3])
            cause = f"a missing end member counts as zero: {names}{more}"
            remedy = "Add the parameter, or drop the constituent"
            yield phase, ("error", "missing-end-member", cause, remedy)

    def _settle_functions(self) -> None:
        functions = self._of["FUNCTION"]
        called = set(functions_used(self.used, functions))
        self.used += [s for name, s in functions.items() if name in called]
        self.idle |= {s: "never called" for name, s in functions.items() if name not in called}

    def _ambiguous_formulas(self) -> Iterator[tuple[Statement, Fault]]:
        known = {*self._of["ELEMENT"], *NOT_ATOMS}
        for s in self._of["SPECIES"].values():
            if strange := [symbol for symbol in formula_symbols(s) if symbol not in known]:
                cause = f"the formula of {s.name} is ambiguous: {strange[0]} is read as one element"
                remedy = "Write every 1 in a formula, as in B1N1, and define each ELEMENT"
                yield s, ("error", "ambiguous-formula", f"{cause}, which the file lacks", remedy)
