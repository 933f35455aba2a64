"""Joins the recommended binaries and the terms of the alloys into one TDB, for any subsystem."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from pathlib import Path

from iiiv.errors import InputError
from iiiv.files import alloys, catalogue, locations
from iiiv.files.alloys import DerivedTerm, Ternary
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb import errors_of_terms, estimates
from iiiv.files.tdb.assemble import parts_of, section
from iiiv.files.tdb.joining import joined
from iiiv.files.tdb.parts import Part, PhasePart, designator_of, text_of
from iiiv.files.tdb.statements import Statement, comment, commented_out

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
        remarks = [comment(about, indent="  "), *errors, *correlations]
        yield estimates.parameter(parameter, expression, remarks, _OWN_REFERENCE)
        correlations = []


def _solvent_terms(elements: Sequence[str]) -> Iterator[Statement]:
    """Yield the liquid's term of each compound with the solvent, which is zero but has an error."""
    solvent = alloys.solvent_of(elements)
    for pair in product(*alloys.sublattices(elements)) if solvent else ():
        name = alloys.liquid_name([*pair, str(solvent)]) + "[1]"
        term = DerivedTerm(name=name, value=0, sigma=alloys.inputs().assumed.liquid)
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


def _part(binary: Assessment, functions: dict[str, Statement], faulty: Set[str]) -> Part:
    """Return a binary without its liquid nitrogen. Its `faulty` species stay only as comments."""
    library, phases, _ = _parts(binary)
    found = {}
    for declared, constituent, *parameters in phases:
        left_out = faulty | ({"N"} if declared.name == "LIQUID" else set())
        sites = [sorted({*site} - left_out) for site in constituent.constituents]
        own = [s for s in parameters if not designator_of(s).species & left_out]
        found[declared.name] = phase = PhasePart.of(declared, sites, own)
        phase.remarks = [commented_out(s) for s in parameters if designator_of(s).species & faulty]
    names = sorted({n for phase in phases for site in phase[1].constituents for n in site})
    species = {name: library["SPECIES", name] for name in names if ("SPECIES", name) in library}
    elements = {name: library["ELEMENT", name] for name in binary.elements}
    return Part(binary.name, elements, species, functions, found)


def _with_its_error(parameter: Statement, binaries: Sequence[Assessment]) -> Statement:
    if not (sigma := _assumed_error(parameter, binaries)):
        return parameter
    lines = [
        comment("Its error is assumed."),
        errors_of_terms.sigma_line(f"{parameter.name}[1]", sigma),
    ]
    return replace(parameter, comment="\n".join(filter(None, [*lines, parameter.comment])))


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
    faulty = {name for binary in binaries for name in catalogue.about(binary).faulty_gases}
    functions = {s.name: s for binary in binaries for s in _parts(binary)[2]}
    parts = [_part(b, functions, set() if with_faulty_gases else faulty) for b in binaries]
    name = alloys.system_name(elements).title()
    joint = joined(parts, name)
    assert not (joint.conflicts or joint.notes), "our binaries share their elements and sublattices"
    whole = joint.part
    for phase in whole.phases.values():
        own = sorted(phase.parameters, key=lambda s: s.name)
        own += estimates.repulsions(phase, parts, _OWN_REFERENCE)
        own += [s for s in extra if designator_of(s).phase == phase.name]
        phase.parameters = [_with_its_error(s, binaries) for s in own]
    whole.species = dict(sorted(whole.species.items()))
    keys = {s.ranges.reference for s in whole.parameters if s.ranges}
    whole.references = {key: catalogue.citation(key) for key in keys}
    info = f"{name}, from iiiv. Most alloy terms are estimates."
    return text_of(whole, _header(elements, binaries), info)


def merged_files() -> dict[Path, str]:
    """Return the text of each merged TDB, by the path where it belongs."""
    folder = locations.ROOT / "tdb"
    return {folder / f"{n}.tdb": merged(catalogue.alloy_elements(n)) for n in catalogue.MERGED}
