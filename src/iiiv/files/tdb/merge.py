"""Joins the recommended binaries and the terms of the alloys into one TDB, for any subsystem."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence, Set
from functools import cache
from itertools import combinations, product
from pathlib import Path

from iiiv.errors import InputError
from iiiv.files import alloys, catalogue, locations
from iiiv.files.alloys import Term, Ternary
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb import errors_of_terms
from iiiv.files.tdb.assemble import PREAMBLE, VACANCY, parts_of, reference_list, section, shown
from iiiv.files.tdb.statements import WIDTH, Statement, comment, commented_out

_REPULSION = 150_000  # J/mol
_OWN_REFERENCE = "IIIVALLOY"

_parts = cache(lambda assessment: parts_of(assessment, real_gas=False))


def _binaries(elements: Sequence[str]) -> list[Assessment]:
    if "N" in elements and len(alloys.sublattices(elements)[1]) > 1:
        raise InputError("iiiv has no data on nitrogen together with P, As or Sb.")
    solvent = alloys.solvent_of(elements)
    for element in elements:
        if solvent and element != solvent and not catalogue.of_system(solvent + element):
            raise InputError(
                f"iiiv cannot calculate {solvent.title()} together with {element.title()}, since "
                f"it has no assessment of {solvent.title()}-{element.title()}."
            )
    return [catalogue.find("-".join(pair)) for pair in combinations(elements, 2)]


def _is_liquid_nitrogen(statement: Statement) -> bool:
    designator = statement.designator
    return bool(designator and designator.phase == "LIQUID" and "N" in designator.species)


def _parameter(name: str, expression: str, remarks: Sequence[str]) -> Statement:
    raw = f"PARAMETER {name} 298.15 {expression}; 6000 N {_OWN_REFERENCE} "
    return Statement(raw, 0, 0, "\n".join(remarks))


def _alloy_terms(ternary: Ternary) -> Iterator[Statement]:
    """Return the statements of a ternary's terms, each with its evidence and its error above it."""
    names = [term.name for term in ternary.terms]
    correlations = [
        errors_of_terms.correlation_line(names[i], names[j], r) for i, j, r in ternary.correlations
    ]
    for parameter in dict.fromkeys(name.partition("[")[0] for name in names):
        terms = [term for term in ternary.terms if term.name.startswith(parameter)]
        expression = "".join(
            f"{t.value:+.8G}" + ("*T" if t.name.endswith("[T]") else "") for t in terms
        )
        about = f"Evidence: {ternary.evidence}. {ternary.basis}"
        if "LIQUID" in parameter and not any(term.value for term in terms):
            about = "Evidence: estimated. Not known, so set to zero; the error is assumed."
        errors = [errors_of_terms.sigma_line(term.name, term.sigma) for term in terms]
        yield _parameter(
            parameter, expression, [comment(about, indent="  "), *errors, *correlations]
        )
        correlations = []


def _solvent_terms(elements: Sequence[str]) -> Iterator[Statement]:
    """Yield the liquid's term of each compound with the solvent, which is zero but has an error."""
    solvent = alloys.solvent_of(elements)
    for pair in product(*alloys.sublattices(elements)) if solvent else ():
        name = alloys.liquid_name([*pair, str(solvent)]) + "[1]"
        term = Term(name=name, value=0, sigma=alloys.inputs().assumed.liquid)
        yield from _alloy_terms(Ternary(evidence="estimated", basis="", terms=(term,)))


def _assumed_error(parameter: Statement, binaries: Sequence[Assessment]) -> float | None:
    """Return the error of a compound's energy, or of a solvent's first term in the liquid."""
    assumed, elements = (
        alloys.inputs().assumed,
        parameter.designator and parameter.designator.species,
    )
    if parameter.name.startswith(f"G({alloys.crystal_phase(elements or ())},"):
        return assumed.compound
    for binary in (b for b in binaries if alloys.solvent_of(b.elements)):
        if parameter.name == alloys.liquid_name(binary.elements):
            return assumed.solvent_pairs.get(binary.system, assumed.other_solvent_pair)
    return None


def _repulsions(
    name: str, members: Sequence[str], binaries: Sequence[Assessment]
) -> Iterator[Statement]:
    """Return the terms that keep apart constituents from different binaries, which would else mix
    ideally.
    """
    for binary in (b for b in binaries if {*b.elements} <= {*members}):
        own = [phase[1].constituents for phase in _parts(binary)[1] if phase[0].name == name]
        if [sorted(binary.elements)] not in [[sorted(site) for site in sites] for sites in own]:
            why = f"Not physical: it only keeps the {binary.system.title()} edge as assessed."
            key = f"L({name},{','.join(sorted(binary.elements))};0)"
            yield _parameter(key, f"+{_REPULSION}", [comment(why, indent="  ")])


def _phase_block(
    name: str, binaries: Sequence[Assessment], extra: Sequence[Statement], faulty: Set[str]
) -> tuple[str, list[Statement]]:
    """Return a phase's text and its parameters. Those of `faulty` species become comments."""
    own = [phase for binary in binaries for phase in _parts(binary)[1] if phase[0].name == name]
    declared = own[0][0]
    sites = [
        sorted({e for site in sites for e in site} - faulty)
        for sites in zip(*(p[1].constituents for p in own), strict=True)
    ]
    if name == "LIQUID":
        sites = [[element for element in sites[0] if element != "N"]]
    found = {s.name: s for phase in own for s in phase[2:] if not _is_liquid_nitrogen(s)}
    parameters = sorted(found.values(), key=lambda s: s.name)
    if len(sites) == 1 and name not in ("LIQUID", "GAS"):
        parameters += _repulsions(name, sites[0], binaries)
    parameters += [s for s in extra if s.designator and s.designator.phase == name]
    listed = " : ".join(", ".join(site) for site in sites)
    label = name + (f":{declared.options}" if declared.options else "")
    lines = [
        f"{declared.raw}!",
        textwrap.fill(f"CONSTITUENT {label} : {listed} : !", WIDTH, subsequent_indent="  "),
    ]
    for s in parameters:
        if sigma := _assumed_error(s, binaries):
            assumed = comment("Its error is assumed.")
            lines += [assumed, errors_of_terms.sigma_line(f"{s.name}[1]", sigma)]
        is_faulty = s.designator and s.designator.species & faulty
        lines.append(commented_out(s) if is_faulty else shown(s))
    return "\n".join(lines), parameters


def _warnings(binary: Assessment) -> Iterator[tuple[str, str]]:
    """Yield a label and a paragraph for each flaw of a binary."""
    about = catalogue.about(binary)
    yield from (("WARNING: ", text) for text in about.warnings)
    if about.faulty_gases:
        names = " and ".join(about.faulty_gases)
        text = f"{names} is far too stable as published, so it stands here only as a comment."
        yield "Left out: ", f"{text} The file of {binary.name} has it."
    elif about.gas_warning:
        yield "WARNING: ", about.gas_warning


def _header(elements: Sequence[str], binaries: Sequence[Assessment]) -> str:
    used = ", ".join(binary.name for binary in binaries)
    paragraphs = [
        ("Binaries: ", f"{used}. Their own files have their ranges and errata."),
        (
            "Alloys: ",
            "iiiv's own fits and estimates, not published values. Above each term stand its "
            "evidence (assessed, anchored or estimated) and its standard error, SIGMA. They "
            "are for free crystals: the strain of a layer is not in them.",
        ),
        ("Units: ", "K, Pa, and J per mole of formula units. Gases refer to 1 bar."),
        *(paragraph for binary in binaries for paragraph in _warnings(binary)),
        *(("Caution: ", c.text) for c in alloys.inputs().caveats if c.elements <= {*elements}),
    ]
    if solvent := alloys.solvent_of(elements):
        text = f"no III-V crystal dissolves {solvent.title()}, so this gives no doping level. "
        text += "The melt is an estimate from its binaries, and the gas holds none of it."
        paragraphs.append(("Note: ", text))
    if "N" in elements:
        text = "each nitride's assessment has a liquid N of its own, so this liquid holds only the "
        paragraphs.append(
            (
                "Note: ",
                f"{text}metals, and the gas is ideal. For the solubility of nitrogen or high "
                "pressure, use the binaries.",
            )
        )
    blocks = [comment(text, label, "  ") for label, text in paragraphs]
    blocks.append(comment("Model-transcribed, and assembled from assessments/ by build_tdb.py."))
    return section(f"{alloys.system_name(elements).title()}, from the iiiv database", blocks)


def merged(
    elements: Sequence[str],
    ternaries: Mapping[str, Ternary] | None = None,
    *,
    with_faulty_gases: bool = False,
) -> str:
    """Return the TDB of these elements.

    `ternaries` are the terms of the alloys, by default those that were derived. A gas species that
    is known to be faulty stands as a comment, unless it is asked for.
    """
    binaries = _binaries(elements)
    ternaries = alloys.derived().ternaries if ternaries is None else ternaries
    names = map(alloys.system_name, alloys.ternaries(elements))
    extra = [s for name in names if name in ternaries for s in _alloy_terms(ternaries[name])]
    extra += _solvent_terms(elements)
    phases = dict.fromkeys(phase[0].name for binary in binaries for phase in _parts(binary)[1])
    faulty = {name for binary in binaries for name in catalogue.about(binary).faulty_gases}
    faulty = set() if with_faulty_gases else faulty
    blocks = [_phase_block(name, binaries, extra, faulty) for name in phases]
    library = {key: s for binary in binaries for key, s in _parts(binary)[0].items()}
    functions = {s.name: s for binary in binaries for s in _parts(binary)[2]}
    parameters = [s for _, own in blocks for s in own]
    species = sorted({name for s in parameters if s.designator for name in s.designator.species})
    declared = [library["ELEMENT", name] for name in sorted(elements)]
    declared += [library["SPECIES", name] for name in species if ("SPECIES", name) in library]
    keys = {s.ranges.reference for s in parameters if s.ranges}
    info = f"{alloys.system_name(elements).title()}, from iiiv. Most alloy terms are estimates."
    text = "\n\n".join(
        [
            _header(elements, binaries),
            textwrap.fill(f"DATABASE_INFO {info} !", WIDTH, subsequent_indent="  "),
            section("Elements and species", [VACANCY, *map(shown, declared), "", PREAMBLE]),
            section("Functions", ["\n\n".join(map(shown, functions.values()))]),
            section("Phases", ["\n\n".join(block for block, _ in blocks)]),
            reference_list(keys),
        ]
    )
    return text + "\n"


def merged_files() -> dict[Path, str]:
    """Return the text of each merged TDB, by the path where it belongs."""
    folder = locations.ROOT / "tdb"
    return {folder / f"{n}.tdb": merged(catalogue.alloy_elements(n)) for n in catalogue.MERGED}
