"""The assessments that iiiv ships: one folder each under `assessments/`."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

from iiiv.errors import InputError, unknown
from iiiv.files.documents import Record, read_record
from iiiv.files.formulas import GROUP_III, GROUP_V, element_named
from iiiv.files.locations import ASSESSMENTS, COMMON, ROOT
from iiiv.files.text import PathLike, read_text

NEW_REFERENCE = "IIIVNEW"  # what the terms of a new assessment cite
ALLOY_ELEMENTS = ("AL", "GA", "IN", "AS", "P", "SB", "N")
SOLVENTS = ("SN", "GE", "AU")  # a melt may hold one, and no crystal dissolves it
MERGED = ("iii-v", "iii-n", *(f"iii-v-{solvent.lower()}" for solvent in SOLVENTS))


class Erratum(Record):
    """A place where a source is damaged or wrong, and what we did about it."""

    item: str
    kind: Literal["scan", "misprint", "fault", "conflict"]
    found: str
    used: str
    evidence: str
    applies_to: str | None = None  # a shared function; the erratum goes wherever that goes


class _Errata(Record):
    errata: tuple[Erratum, ...]


class _Description(Record):
    reference: str
    range: tuple[float, float]
    recommended: bool = False
    credit: str = ""
    include: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    gas_warning: str = ""
    faulty_gases: tuple[str, ...] = ()  # the species that `gas_warning` is about
    notes: tuple[str, ...] = ()
    errata: tuple[Erratum, ...] = ()
    figures: dict[str, str] = {}  # which of the paper's figures each of ours stands for
    variants: tuple[str, ...] = ()  # recipes whose solubility is drawn beside its own
    isotherms: tuple[float, ...] = ()  # K; for partial pressures against composition


@dataclass(frozen=True)
class Assessment:
    """One published description of one binary system."""

    name: str  # ga-as/ansara1994
    recommended: bool
    citation: str
    warnings: tuple[str, ...]
    tdb: Path
    _folder: Path = field(repr=False)
    _about: _Description = field(compare=False, repr=False)

    @property
    def system(self) -> str:
        return self.name.split("/")[0]

    @property
    def elements(self) -> tuple[str, str]:
        """Upper case; x is the mole fraction of the second."""
        first, second = self.system.upper().split("-")
        return first, second


def about(assessment: Assessment) -> _Description:
    return assessment._about


def folder(assessment: Assessment) -> Path:
    return assessment._folder


def is_iii_v(elements: tuple[str, ...]) -> bool:
    return any(a in GROUP_III and b in GROUP_V for a, b in (elements, elements[::-1]))


@cache
def assessments() -> tuple[Assessment, ...]:
    """Return the assessments of binaries that iiiv ships.

    Returns
    -------
    tuple of Assessment
        In order of their systems, with the recommended one of each first.

    Examples
    --------
    >>> [a.name for a in iiiv.assessments() if a.system == "ga-as"]
    ['ga-as/ansara1994', 'ga-as/tmar1984']
    """
    found = []
    for file in sorted(ASSESSMENTS.glob("*/*/assessment.yaml")):
        system, key = file.parts[-3:-1]
        entry = read_record(file, _Description)
        warnings = entry.warnings + ((entry.gas_warning,) if entry.gas_warning else ())
        found.append(
            Assessment(
                f"{system}/{key}",
                entry.recommended,
                citation(entry.reference),
                warnings,
                ROOT / "tdb" / f"{system}_{key}.tdb",
                file.parent,
                entry,
            )
        )
    return tuple(sorted(found, key=lambda a: (a.system, not a.recommended)))


def of_system(name: str) -> list[Assessment]:
    """Return the assessments of a name: all of `GaAs` or `As-Ga`, or one `ga-as/tmar1984`."""
    system, _, key = name.strip().lower().partition("/")
    letters = re.sub(r"[-_\s\u2010-\u2015]", "", system).upper()
    return [
        a
        for a in assessments()
        if letters in ("".join(a.elements), "".join(a.elements[::-1]))
        and key in ("", a.name.split("/")[1])
    ]


def alloy_elements(name: str) -> tuple[str, ...]:
    """Return the elements of a name such as ga-in-as, InGaAs, ga-as-sn or iii-v, in our order.

    The result is empty if the name is none such.
    """
    letters = re.sub(r"[-_\s\u2010-\u2015]", "", name).upper()
    known = (*ALLOY_ELEMENTS, *SOLVENTS)
    if letters.startswith("IIIV") and (solvent := letters[4:]) in ("", *SOLVENTS):
        own = tuple(e for e in ALLOY_ELEMENTS if e != "N")
        return (*(e for e in own if of_system(solvent + e)), solvent) if solvent else own
    found = re.findall("|".join(known), letters := {"IIIN": "ALGAINN"}.get(letters, letters))
    if "".join(found) != letters or len({*found}) != len(found) or len(found) < 3:
        return ()
    return tuple(element for element in known if element in found)


def not_covered(element: str) -> InputError:
    """Return the error for an element of which iiiv has no melts or crystals."""
    why = ", since no assessment of As-Bi or Bi-P was found" if element.upper() == "BI" else ""
    return InputError(
        f"iiiv does not cover {element.title()}{why}. Its crystals hold Al, Ga, In, N, P, As and "
        "Sb, and a melt may also hold one of Sn, Ge and Au."
    )


def _two_elements(name: str) -> str:
    """Return a name such as ga-bi or GaBi as Ga-Bi, if it is that of two elements."""
    parts = re.fullmatch(r"([A-Za-z]+)[-_\s\u2010-\u2015]([A-Za-z]+)", name.strip())
    parts = parts or re.fullmatch(r"([A-Z][a-z]?)([A-Z][a-z]?)", name.strip())
    symbols = [element_named(part).title() for part in parts.groups()] if parts else []
    return "-".join(symbols) if all(symbols) and len({*symbols}) == 2 else ""


def find(name: str) -> Assessment:
    """Return the assessment of that name; a system alone means its recommended one."""
    if found := of_system(name):
        return found[0]
    if alloy_elements(name):
        raise InputError(
            f"{name} has more than two elements, and this works on binaries. For alloys, see "
            "`iiiv alloy`, `melt`, `solidify`, `diagram`, `fit` and `export`."
        )
    if pair := _two_elements(name):
        raise InputError(
            f"iiiv has no assessment of {pair}. If you have data on it, make one with "
            "`iiiv new DATA --out DIR`. `iiiv list` shows those that it has."
        )
    parts = [element_named(part) for part in re.split(r"[-_\s\u2010-\u2015]", name.strip())]
    strange = [e.title() for e in parts if e not in (*ALLOY_ELEMENTS, *SOLVENTS)]
    if len(parts) > 2 and strange and all(parts):
        raise not_covered(strange[0])
    names = (a.name if "/" in name else a.system for a in assessments())
    raise unknown("system", name, names)


@cache
def shared_errata() -> tuple[Erratum, ...]:
    return read_record(COMMON / "errata.yaml", _Errata).errata


@cache
def citations() -> dict[str, str]:
    """Return one line for each entry of our own references.bib, which has one field a line."""
    lines = {}
    for key, body in re.findall(
        r"@\w+\{([\w-]+),(.*?)\n\}", read_text(COMMON / "references.bib"), re.S
    ):
        entry = dict(re.findall(r"(\w+) = \{(.*)\},", body))
        authors = entry.get("author", "").replace(" and others", " et al.").replace(" and ", ", ")
        where = [entry.get("journal") or entry.get("howpublished"), entry.get("volume")]
        where += [
            f"({entry['year']})" if "year" in entry else "",
            entry.get("pages", "").replace("--", "-"),
        ]
        doi = f"doi:{entry['doi']}" if "doi" in entry else None
        parts = [authors, " ".join(filter(None, where)), entry.get("note"), doi]
        lines[key] = ", ".join(filter(None, parts))
    return lines


def citation(key: str) -> str:
    return citations().get(key.lower(), key)


def is_path(name: PathLike) -> bool:
    """Say whether a name is that of a user's file.

    A shipped system wins over a folder of the same name, which is often the user's output.
    """
    if not isinstance(name, str) or ("." in name and Path(name).is_file()):
        return True
    ours = of_system(name) or alloy_elements(name)
    return not ours and (bool(Path(name).suffix) or Path(name).is_file() or Path(name).is_dir())
