"""Finds each of a dataset's columns among a table's headings, by what they mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from iiiv.errors import FileError
from iiiv.files.documents import flow
from iiiv.files.formulas import GROUP_III, GROUP_V, all_elements
from iiiv.files.tables import vocabulary
from iiiv.files.tables.heading_units import is_same_unit, si_unit_of
from iiiv.files.tables.headings import Heading, elements_in, split_heading
from iiiv.files.tables.layout import Layout, LeftOut, is_number, units_named_in
from iiiv.files.units import T_STANDARD

# The words by which a table of thermal analysis tells its temperatures apart.
_OF_OUTPUT = {"LIQUIDUS": "liq", "SOLIDUS": "sol(?!v|ub)", "ARREST": "|".join(vocabulary.ARRESTS)}
_NO_SUBJECT, _COMPLEMENT, _SAME_SUBJECT, _SAME_SPELLING = range(4)  # how well a heading fits


@dataclass(frozen=True)
class Wanted:
    """One of a dataset's own columns, such as P_SB2/Torr or X_AS(LIQUID)/at%."""

    text: str
    quantity: str
    subject: str
    unit: str
    is_sigma: bool
    qualifier: str  # as FORM in HM_FORM
    phase: int | None  # of a composition: its place among the dataset's phases

    @property
    def name(self) -> str:
        """The column's name without its unit, in upper case."""
        return split_heading(self.text)[0]


@dataclass(frozen=True)
class TableRequest:
    """What a dataset asks of a table. `per` is formula, atom or empty, and T0 is in K.

    `headings` has the columns of the table that the dataset names, by the name of its own. `where`
    has the labels of the rows that it wants, by their column.
    """

    columns: Sequence[str]
    elements: Sequence[str]
    phases: Sequence[str]
    per: str = ""
    T0: float = T_STANDARD
    output: str = ""
    headings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def is_thermal_analysis(self) -> bool:
        """Whether its output says which of a table's temperatures it is about."""
        return self.output in _OF_OUTPUT and any(w.quantity == "T" for w in self.wanted())

    def place_of(self, phase: str | None, of_liquid: bool) -> int | None:
        """Return the place of a column's phase. Unnamed, X is of the liquid and Y of the solid."""
        if phase is None:
            usual = (i for i, name in enumerate(self.phases) if ("LIQ" in name) == of_liquid)
            return next(usual, 0 if self.phases else None)
        if phase in self.phases:
            return self.phases.index(phase)
        return {str(i + 1): i for i in range(len(self.phases))}.get(phase.removeprefix("PHASE"))

    def wanted(self) -> list[Wanted]:
        """Return what each of the dataset's columns means."""
        found = []
        for text in self.columns:
            name, unit = split_heading(text)
            plain, _, phase = name.removeprefix("SIGMA_").rstrip(")").partition("(")
            quantity, _, rest = plain.partition("_")
            has_a_subject = quantity in ("X", "Y", "P", "ACR", "EMF")
            subject, qualifier = (rest, "") if has_a_subject else ("", rest)
            is_a_fraction, is_sigma = quantity in ("X", "Y"), name.startswith("SIGMA_")
            place = self.place_of(phase or None, quantity == "X") if is_a_fraction else None
            found.append(Wanted(text, quantity, subject, unit, is_sigma, qualifier, place))
        return found


@dataclass(frozen=True)
class Match:
    """Where a wanted column is. A complement is the fraction of the other element of a pair.

    It `is_named` if the dataset says where it is. `rivals` are other columns that could be it. Of
    several, that with the highest `fit` is read: first by its subject, and then by its other words.
    """

    wanted: Wanted
    place: int
    text: str
    heading: Heading
    is_complement: bool = False
    is_named: bool = False
    is_understood: bool = True
    rivals: tuple["Match", ...] = ()
    fit: tuple[int, int] = (0, 0)

    @property
    def is_exact(self) -> bool:
        """Whether the table spells the column as the dataset does."""
        return split_heading(self.text) == split_heading(self.wanted.text)


def _as_error_of(before: Heading, error: Heading) -> Heading:
    """Give a column that is headed only `±` or `error` to the one before it."""
    if error.quantity not in ("", before.quantity):
        return error
    whole = replace(before, is_sigma=True, words=[*before.words, *error.words])
    return replace(whole, unit=error.unit, factor=error.factor) if error.unit else whole


def _called(matches: Sequence[Match], *words: str) -> list[Match]:
    """Return the columns in whose headings a word begins with one of these patterns."""
    return [m for m in matches if re.search(rf"(?i)(?<![a-z])t?(?:{'|'.join(words)})", m.text)]


def is_chosen_by_name(match: Match, request: TableRequest) -> bool:
    """Say whether the dataset names a column, or its heading names the dataset's output."""
    word = _OF_OUTPUT.get(request.output)
    return match.is_named or bool(word and _called([match], word))


class _Matcher:
    """Holds the headings of a table against the columns of a dataset."""

    def __init__(self, layout: Layout, request: TableRequest) -> None:
        self.layout, self.request = layout, request
        self.texts = [" ".join(lines) for lines in layout.headings]
        self.headings: list[Heading] = []
        for lines in layout.headings:
            heading = layout.meaning(*lines)
            if heading.is_sigma and not (heading.symbol or heading.subject) and self.headings:
                heading = _as_error_of(self.headings[-1], heading)
            self.headings.append(heading)

    def _phases_named(self, word: str) -> set[int]:
        """Return the places of the dataset's phases that a word in lower case may stand for."""
        places = set()
        for place, name in enumerate(self.request.phases):
            kind = vocabulary.LIQUID_WORDS if "LIQ" in name else vocabulary.SOLID_WORDS
            kind = vocabulary.GAS_WORDS if name == "GAS" else kind
            parts = name.lower().split("_")
            is_short_for = len(word) > 2 and name.lower().replace("_", "").startswith(word)
            if word in (*kind, *parts, str(place + 1), f"phase{place + 1}") or is_short_for:
                places.add(place)
        return places

    def _unexplained(self, wanted: Wanted, heading: Heading) -> list[str]:
        """Return the words of a heading that are unknown, or that contradict the column."""
        known = set(vocabulary.QUALIFIERS.get(wanted.qualifier, "").split())
        known |= {f"{self.request.T0:.0f}"} if wanted.qualifier == "CONTENT" else set()
        known |= {self.request.per} if self.request.per else {"atom"}
        known |= {"rel", "relative"} if wanted.is_sigma and wanted.unit == "%" else set()
        known |= {"abs", "absolute"} if wanted.is_sigma and wanted.unit != "%" else set()
        known |= vocabulary.PHASE_WORDS if wanted.quantity in ("T", "P") else set()

        def is_explained(word: str) -> bool:
            places = self._phases_named(word)
            if wanted.phase is not None:
                return word in known or wanted.phase in places
            return word in known or (bool(places) and not word.isdigit())

        return [word for word in heading.words if not is_explained(word.lower())]

    def _site_partners(self, element: str) -> set[str]:
        group = GROUP_III if element in GROUP_III else GROUP_V
        return {other for other in self.request.elements if other in group and other != element}

    def _as_site_fraction(self, heading: Heading) -> Heading:
        """Read a compound's share of a ternary as a site fraction: that of InAs is that of In."""
        parts = elements_in(heading.subject, self.request.elements)
        is_of_the_solid = heading.quantity == "Y" or any(
            word.lower() in vocabulary.SOLID_WORDS for word in heading.words
        )
        mixing = [element for element in parts if self._site_partners(element)]
        is_a_compound = len(parts) == 2 and len(mixing) == 1
        if is_a_compound and is_of_the_solid and not heading.unit.startswith("wt"):
            return replace(heading, quantity="Y", subject=mixing[0])
        return heading

    def _candidate(self, wanted: Wanted, place: int) -> Match | None:
        """Return a column as the wanted one, whatever its other words; None if it cannot be."""
        heading, text = self.headings[place], self.texts[place]
        if split_heading(text) == split_heading(wanted.text):
            own = Heading(wanted.quantity, "", wanted.subject, wanted.unit)
            return Match(wanted, place, text, own, fit=(_SAME_SPELLING, 0))

        # 1. It must be the same quantity, if only by its unit.
        heading = self._as_site_fraction(heading) if wanted.quantity == "Y" else heading
        if wanted.subject == "P" == text.upper() and wanted.quantity == "X":  # not a pressure
            heading = Heading("X", subject="P")
        by_unit = not heading.quantity and si_unit_of(heading.unit) == si_unit_of(wanted.unit) != ""
        if heading.is_sigma != wanted.is_sigma or not (
            heading.quantity == wanted.quantity or by_unit
        ):
            return None

        # 2. It must be of the same subject, of the other element of a pair, or of none.
        others = set(self.request.elements) - {wanted.subject}
        others = self._site_partners(wanted.subject) if wanted.quantity == "Y" else others
        is_complement = wanted.quantity in ("X", "Y") and others == {heading.subject}
        names_its_phase = wanted.phase is not None and bool(heading.words)
        if heading.subject == wanted.subject:
            fit = _SAME_SUBJECT, names_its_phase + (split_heading(text)[0] == wanted.name)
        elif is_complement or not heading.subject:
            fit = _COMPLEMENT if is_complement else _NO_SUBJECT, names_its_phase
        else:
            return None
        is_understood = not self._unexplained(wanted, heading)
        return Match(
            wanted, place, text, heading, is_complement, is_understood=is_understood, fit=fit
        )

    def _named(self, wanted: Wanted, place: int) -> Match:
        """Return a column that the dataset names, with the unit or scale that it states."""
        found = self._candidate(wanted, place) if place < len(self.headings) else None
        if found and all(word.isalpha() for word in found.heading.words):
            return replace(found, is_named=True)
        blank = Heading(wanted.quantity, "", wanted.subject)
        return Match(wanted, place, self.layout.text(place), blank, is_named=True)

    def _could_be(self, match: Match, chosen: Match) -> bool:
        """Say whether a column that fits worse than the `chosen` one could still be meant."""
        wanted, heading = match.wanted, match.heading
        if wanted.quantity == "P" and chosen.heading.subject and not heading.subject:
            return False  # the pressure in the vessel, beside that of a species
        strange = {word.lower() for word in self._unexplained(wanted, heading)}
        has_a_phase = any(map(self._phases_named, strange)) or strange & vocabulary.PHASE_WORDS
        is_a_measure = bool(heading.unit) or heading.symbol in ("x", "y")
        return not strange or (is_a_measure and not has_a_phase)

    def find(self, wanted: Wanted, taken: Sequence[int]) -> list[Match] | str:
        """Return the column for one of the dataset's, or those of its arrests, or why none is."""
        if names := self.request.headings.get(wanted.name):
            return [self._named(wanted, self.layout.place_of(name)) for name in names]
        free = [place for place, text in enumerate(self.texts) if text and place not in taken]
        candidates = [match for place in free if (match := self._candidate(wanted, place))]
        if wanted.name == "T" and self.request.is_thermal_analysis:
            output = self.request.output
            if (own := _called(candidates, _OF_OUTPUT[output])) and output == "ARREST":
                if all(word.isalnum() for match in own for word in match.heading.words):
                    return own
            elif not own and (others := _called(candidates, *_OF_OUTPUT.values())):
                return f"{others[0].text!r} is not plainly the temperature of {output}"
            candidates = own or candidates
        understood = [match for match in candidates if match.is_understood]
        if not understood:
            return self._why_not(wanted, candidates, free)

        def rank(match: Match) -> tuple[tuple[int, int], bool, bool]:
            # A plain column beats its logarithm, and the dataset's own unit beats another.
            heading = match.heading
            return match.fit, not heading.is_scaled, is_same_unit(heading.unit, wanted.unit)

        best = max(understood, key=rank)
        rivals = (m for m in candidates if m is not best and self._could_be(m, best))
        return [replace(best, rivals=(*rivals,))]

    def _why_not(self, wanted: Wanted, candidates: Sequence[Match], free: Sequence[int]) -> str:
        if candidates:
            word = self._unexplained(wanted, candidates[0].heading)[0]
            cause = f"{word!r} in {candidates[0].text!r} is not understood"
            return f"{cause}, so that is not plainly {wanted.text}"
        for heading, text in ((self.headings[place], self.texts[place]) for place in free):
            if heading.quantity == wanted.quantity and heading.subject not in ("", wanted.subject):
                parts = elements_in(heading.subject, self.request.elements)
                name = "".join(map(str.title, parts)) if parts[1:] else heading.subject.title()
                return f"the table has {text!r}, which is of {name}, not {wanted.text}"
        listed = ", ".join(repr(self.texts[place]) for place in free[:8])
        cause = f"no heading of the table plainly means {wanted.text}"
        return f"{cause}; it has {listed}" if listed else cause


def naming_line(layout: Layout, request: TableRequest, places: Mapping[str, Sequence[int]]) -> str:
    """Return the dataset's key `headings` as it would be if it also named these columns."""
    added = {name: [*map(layout.name_of, own)] for name, own in places.items()}
    named = {**request.headings, **added}
    shortest = {name: texts[0] if len(texts) == 1 else texts for name, texts in named.items()}
    return f"headings: {flow(shortest)}"


def _not_found(
    layout: Layout, request: TableRequest, causes: Mapping[str, str], taken: Sequence[int]
) -> FileError:
    """Return the refusal of some columns, with a line that names the unused ones in their order."""
    others = (k for k in range(layout.width) if k not in taken)
    unused = [k for k in others if any(is_number(row[k]) for row in layout.below)]
    places = {}
    for wanted in (w for w in request.wanted() if w.name in causes and unused):
        alike = (k for k in unused if layout.meaning(layout.text(k)).quantity == wanted.quantity)
        places[wanted.name] = [unused.pop(unused.index(next(alike, unused[0])))]
    remedy = (
        f"Name the columns in the dataset, as `{naming_line(layout, request, places)}`. Check that "
        "each is the right one, and that the dataset has its unit"
    )
    for wanted in (w for w in request.wanted() if w.name in places and w.subject):
        text = layout.text(places[wanted.name][0])
        named = {*re.findall(r"(?<![A-Za-z])[A-Z][a-z](?![a-z%])", text)} & {
            *map(str.title, all_elements())
        }
        if named and wanted.subject.title() not in text and wanted.quantity in ("X", "Y"):
            remedy = f"{text!r} is of {min(named)}. Check the table, and the dataset's `columns`"
    # Named columns would take the dataset's units, which a line of text may contradict.
    texts = [row for row in layout.grid.rows if not any(map(is_number, row.cells))]
    notes = [LeftOut(row, "a note") for row in texts if row not in layout.header]
    for note, unit in units_named_in(notes):
        ours = (w.unit for w in request.wanted() if si_unit_of(w.unit) == si_unit_of(unit))
        if any(own and not is_same_unit(own, unit) for own in ours):
            remedy = (
                f"Line {note.row.line} names {unit}, which the dataset does not. Put one line of "
                "headings right over the numbers, each with its unit, as in `T (K)`"
            )
            break
    if len(places) < len(causes):
        remedy = "The table has no further column of numbers, so add one or correct the dataset"
    return layout.refusal(next(iter(causes.values())), remedy)


def match_columns(layout: Layout, request: TableRequest) -> list[tuple[Match, ...]]:
    """Return where each of the dataset's columns is: once, or once for each column of arrests.

    Only without a header do the columns that the dataset does not name go by position.
    """
    wanted, matcher = request.wanted(), _Matcher(layout, request)
    taken = [layout.place_of(name) for names in request.headings.values() for name in names]
    in_order = (
        (k for k in layout.first_columns(len(wanted)) if k not in taken)
        if not layout.header
        else None
    )
    found, causes = list[list[Match]](), dict[str, str]()
    for column in wanted:
        own: list[Match] | str
        if in_order and column.name not in request.headings:
            own = [Match(column, next(in_order), "", Heading(column.quantity, "", column.subject))]
        else:
            own = matcher.find(column, taken)
        if isinstance(own, str):
            causes[column.name] = own
        else:
            found.append(own)
            taken += [match.place for match in own]
    if causes:
        raise _not_found(layout, request, causes, taken)
    return list(product(*found))
