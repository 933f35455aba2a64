"""Finds each of a dataset's columns among a table's headings, by what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from iiiv.errors import FileError, file_error
from iiiv.files.formulas import GROUP_III, GROUP_V
from iiiv.files.tables import vocabulary
from iiiv.files.tables.heading_units import is_same_unit, si_unit_of
from iiiv.files.tables.headings import Heading, elements_in, split_heading
from iiiv.files.tables.layout import Layout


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


@dataclass(frozen=True)
class Request:
    """What a dataset asks of a table. `per` is formula, atom or empty, and T0 is in K."""

    columns: Sequence[str]
    elements: Sequence[str]
    phases: Sequence[str]
    per: str = ""
    T0: float = 298.15

    def place_of(self, phase: str | None, of_liquid: bool) -> int | None:
        """Return the place of a column's phase. Unnamed, X is of the liquid and Y of the solid."""
        if phase is None:
            usual = (i for i, name in enumerate(self.phases) if ("LIQ" in name) == of_liquid)
            return next(usual, 0 if self.phases else None)
        if phase in self.phases:
            return self.phases.index(phase)
        return {str(i + 1): i for i in range(len(self.phases))}.get(phase.removeprefix("PHASE"))

    def wanted(self) -> list[Wanted]:
        found = []
        for text in self.columns:
            name, unit = split_heading(text)
            plain, _, phase = name.removeprefix("SIGMA_").rstrip(")").partition("(")
            quantity, _, rest = plain.partition("_")
            subject, qualifier = (
                (rest, "") if quantity in ("X", "Y", "P", "ACR", "EMF") else ("", rest)
            )
            place = (
                self.place_of(phase or None, quantity == "X") if quantity in ("X", "Y") else None
            )
            found.append(
                Wanted(text, quantity, subject, unit, name.startswith("SIGMA_"), qualifier, place)
            )
        return found


@dataclass(frozen=True)
class Match:
    """Where a wanted column is. A complement is the fraction of the other element of a pair."""

    wanted: Wanted
    place: int
    text: str
    heading: Heading
    is_complement: bool = False

    @property
    def is_exact(self) -> bool:
        return split_heading(self.text) == split_heading(self.wanted.text)


def _as_error_of(before: Heading, error: Heading) -> Heading:
    """A column that is headed only `±` or `error` belongs to the one before it."""
    if error.quantity not in ("", before.quantity):
        return error
    whole = replace(before, is_sigma=True, words=[*before.words, *error.words])
    return replace(whole, unit=error.unit, factor=error.factor) if error.unit else whole


class _Matcher:
    def __init__(self, layout: Layout, request: Request) -> None:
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
        """In a ternary, the share of InAs in the solid is the site fraction of In."""
        parts = elements_in(heading.subject, self.request.elements)
        is_of_the_solid = heading.quantity == "Y" or any(
            word.lower() in vocabulary.SOLID_WORDS for word in heading.words
        )
        mixing = [element for element in parts if self._site_partners(element)]
        if (
            len(parts) == 2
            and len(mixing) == 1
            and is_of_the_solid
            and not heading.unit.startswith("wt")
        ):
            return replace(heading, quantity="Y", subject=mixing[0])
        return heading

    def _candidate(self, wanted: Wanted, place: int) -> tuple[int, Match] | None:
        """Return how well a heading fits a column, whatever its other words; None if it cannot."""
        heading = self.headings[place]
        match = Match(wanted, place, self.texts[place], heading)
        if match.is_exact:
            return 9, replace(
                match, heading=Heading(wanted.quantity, "", wanted.subject, wanted.unit)
            )
        heading = self._as_site_fraction(heading) if wanted.quantity == "Y" else heading
        if wanted.subject == "P" == self.texts[place].upper() and wanted.quantity == "X":
            heading = Heading("X", subject="P")
        by_unit = (
            not heading.quantity
            and heading.unit
            and si_unit_of(heading.unit) == si_unit_of(wanted.unit) != ""
        )
        if heading.is_sigma != wanted.is_sigma or not (
            heading.quantity == wanted.quantity or by_unit
        ):
            return None
        others = set(self.request.elements) - {wanted.subject}
        others = self._site_partners(wanted.subject) if wanted.quantity == "Y" else others
        is_complement = wanted.quantity in ("X", "Y") and others == {heading.subject}
        match = replace(match, heading=heading, is_complement=is_complement)
        names_its_phase = wanted.phase is not None and bool(heading.words)
        has_its_name = split_heading(match.text)[0] == split_heading(wanted.text)[0]
        if heading.subject == wanted.subject:
            return 6 + names_its_phase + has_its_name, match
        if is_complement or not heading.subject:
            return (4 if is_complement else 2) + names_its_phase, match
        return None

    def refusal(self, cause: str) -> FileError:
        remedy = f"Give the table the dataset's headings: {', '.join(self.request.columns)}"
        return file_error(self.layout.file, self.layout.line, "columns", cause, remedy)

    def find(self, wanted: Wanted, taken: Sequence[int]) -> Match:
        free = [place for place, text in enumerate(self.texts) if text and place not in taken]
        candidates = [own for place in free if (own := self._candidate(wanted, place))]
        understood = [(fit, m) for fit, m in candidates if not self._unexplained(wanted, m.heading)]
        if not understood:
            raise self.refusal(self._why_not(wanted, [match for _, match in candidates], free))
        best = [match for fit, match in understood if fit == max(fit for fit, _ in understood)]
        # The same quantity in two units, or plain beside its logarithm: take the dataset's own.
        plain = [match for match in best if not match.heading.is_scaled] or best
        same = [match for match in plain if is_same_unit(match.heading.unit, wanted.unit)]
        if len({match.heading.unit for match in plain}) == len(plain) and len(same) == 1:
            return same[0]
        if len(plain) > 1:
            raise self.refusal(
                f"two columns, {plain[0].text!r} and {plain[1].text!r}, could be {wanted.text}"
            )
        return plain[0]

    def _why_not(self, wanted: Wanted, candidates: Sequence[Match], free: Sequence[int]) -> str:
        if candidates:
            word = self._unexplained(wanted, candidates[0].heading)[0]
            return (
                f"{word!r} in {candidates[0].text!r} is not understood, so that is not plainly "
                f"{wanted.text}"
            )
        for heading, text in ((self.headings[place], self.texts[place]) for place in free):
            if heading.quantity == wanted.quantity and heading.subject not in ("", wanted.subject):
                parts = elements_in(heading.subject, self.request.elements)
                name = "".join(map(str.title, parts)) if parts[1:] else heading.subject.title()
                return f"the table has {text!r}, which is of {name}, not {wanted.text}"
        listed = ", ".join(repr(self.texts[place]) for place in free[:8])
        return f"no heading of the table plainly means {wanted.text}" + (
            f"; it has {listed}" if listed else ""
        )


def match_columns(layout: Layout, request: Request) -> list[Match]:
    """Return where each of the dataset's columns is.

    Only without a header do they go by position.
    """
    wanted = request.wanted()
    if not layout.header:
        places = layout.first_columns(len(wanted))
        return [
            Match(w, p, "", Heading(w.quantity, "", w.subject))
            for w, p in zip(wanted, places, strict=True)
        ]
    matcher = _Matcher(layout, request)
    matches: list[Match] = []
    for column in wanted:
        matches.append(matcher.find(column, [match.place for match in matches]))
    return matches
