"""Files of expected invariants, recorded or typed from a paper. docs/regression.md has the form."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from iiiv.errors import FileError, InputError
from iiiv.files import units
from iiiv.files.documents import Record, flow, read_documents, read_record
from iiiv.files.text import PathLike, plain_ascii

_LISTS = {"systems": ("invariants",), "ternaries": ("equilibria", "states")}

Kind = Literal[
    "eutectic",
    "peritectic",
    "monotectic",
    "syntectic",
    "metatectic",
    "eutectoid",
    "peritectoid",
    "monotectoid",
    "polymorphic",
    "degenerate",
    "congruent",
    "critical",
    "transition",
    "maximum",
    "minimum",
]


def _fraction(value: Any) -> Any:
    number, unit = units.split_quantity(value)
    return (
        float(number) / 100 if unit.replace(" ", "").replace(".", "") in ("at%", "mol%") else value
    )


def _form_of(composition: Any) -> str:
    if isinstance(composition, dict):
        return "dict"
    return "list" if isinstance(composition, list | tuple) else "number"


Name = Annotated[str, BeforeValidator(lambda n: n.strip().upper() if isinstance(n, str) else n)]
Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_fraction)]
Composition = Annotated[
    Annotated[Fraction, Tag("number")]
    | Annotated[dict[Name, Fraction], Tag("dict")]
    | Annotated[tuple[Fraction | None, Fraction | None, Fraction | None], Tag("list")],
    Discriminator(_form_of),
]
Inside = Annotated[float, Field(gt=0, lt=1)]
Span = Annotated[tuple[float, float], BeforeValidator(units.temperature_span)]


class Tolerance(Record):
    """T in K. `x_relative` is a share of the minor fraction, and holds where it is the tighter."""

    T: Annotated[float, Field(gt=0), BeforeValidator(units.temperature_difference)] | None = None
    x: Annotated[Fraction, Field(gt=0)] | None = None
    x_relative: Annotated[float, Field(gt=0)] | None = None


class ExpectedInvariant(Record):
    """T is kept as it was typed, since its last digit sets the default tolerance.

    In a ternary each x has the fractions of some elements by name, or of all three in their order.
    """

    label: Annotated[str, Field(pattern=r"^(?i:[EUPD]|max|min)\w*$")] | None = None
    type: Annotated[Kind, BeforeValidator(lambda word: str(word).lower())] | None = None
    T: int | float | str
    phases: tuple[Name, ...] = ()
    x: tuple[Composition | None, ...] = ()
    tolerance: Tolerance = Tolerance()

    @model_validator(mode="after")
    def _adds_up(self) -> "ExpectedInvariant":
        units.temperature(self.T)
        if self.x and self.phases and len(self.x) != len(self.phases):
            raise ValueError("give one x for each phase, or null")
        return self


class ExpectedSystem(Record):
    """A binary, whose x is that of its second element, or a ternary. `T_range` confines it."""

    elements: Annotated[tuple[Name, ...], Field(min_length=2, max_length=3)]
    pressure: Annotated[float, BeforeValidator(units.pressure)] | None = None
    suspend: tuple[Name, ...] = ()
    restore: tuple[Name, ...] = ()
    T_range: Span | None = None
    searched: Span | None = None
    complete: bool = True
    ideal_gas: bool = False
    invariants: tuple[ExpectedInvariant, ...]

    @model_validator(mode="after")
    def _suits_its_elements(self) -> "ExpectedSystem":
        is_binary = len(self.elements) == 2
        for entry in self.invariants:
            if max(len(entry.x), len(entry.phases)) > len(self.elements) + 1:
                most = "binary has at most three" if is_binary else "ternary has at most four"
                raise ValueError(f"an invariant of a {most} phases")
            if entry.label and is_binary:
                raise ValueError("only the reactions of a ternary have labels")
            for x in (x for x in entry.x if x is not None):
                if isinstance(x, float) != is_binary:
                    example = (
                        "one number"
                        if is_binary
                        else f"such as {{{self.elements[0].title()}: 0.2}}"
                    )
                    raise ValueError(f"the x of a phase of {'-'.join(self.elements)} is {example}")
            for own in self.fractions(entry):
                if strange := own.keys() - {*self.elements}:
                    raise ValueError(f"{min(strange)} is no element of {'-'.join(self.elements)}")
        return self

    def fractions(self, entry: ExpectedInvariant) -> list[dict[str, float]]:
        """Return the mole fractions that an entry gives for each of its phases, by element."""

        def by_element(x: Any) -> dict[str, float]:
            if isinstance(x, tuple):
                return {e: own for e, own in zip(self.elements, x, strict=True) if own is not None}
            return {self.elements[1]: x} if isinstance(x, float) else dict(x or {})

        return list(map(by_element, entry.x))


class ExpectedEquilibrium(Record):
    """The stable phases at T (K) and the overall mole fractions x.

    G is their Gibbs energy of formation from the stable pure elements, in J per mole of atoms.
    """

    T: Annotated[float, Field(gt=0)]
    x: tuple[Inside, Inside, Inside]
    phases: tuple[Name, ...]
    G: float


class ExpectedState(Record):
    """A phase at fixed site fractions. G is that of formation, in J per mole of atoms."""

    phase: Name
    T: Annotated[float, Field(gt=0)]
    sites: tuple[dict[Name, Fraction], ...]
    G: float


class ExpectedTernary(Record):
    elements: tuple[Name, Name, Name]
    pressure: Annotated[float, BeforeValidator(units.pressure)] | None = None
    suspend: tuple[Name, ...] = ()
    restore: tuple[Name, ...] = ()
    equilibria: Annotated[tuple[ExpectedEquilibrium, ...], Field(min_length=1)]
    states: tuple[ExpectedState, ...]


class _Header(Record):
    format: Literal[1, 2, 3] = 1
    origin: Literal["recorded", "published"] = "published"
    reference: str = ""
    comment: str | None = None
    tolerance: Tolerance = Tolerance()


class Expected(_Header):
    """With `all_binaries`, a system that is neither listed nor `skipped` counts as new."""

    all_binaries: bool = False
    skipped: tuple[str, ...] = ()
    systems: Annotated[tuple[ExpectedSystem, ...], Field(min_length=1)]
    ternaries: tuple[ExpectedTernary, ...] = ()


class _Single(_Header, ExpectedSystem):
    """The short form, for one system."""


def read_expected(path: PathLike) -> Expected:
    data = read_documents(path)[0].data
    if isinstance(data, dict) and "systems" in data:
        expected = read_record(path, Expected)
    else:
        single = read_record(path, _Single)
        header = {key: getattr(single, key) for key in _Header.model_fields}
        expected = Expected(**header, systems=(single,))
    if not any(system.invariants or system.complete for system in expected.systems):
        raise InputError(f"{path} expects nothing, so no database could fail it.")
    return expected


def was_recorded(path: PathLike) -> bool:
    try:
        return read_expected(path).origin == "recorded"
    except (FileError, InputError):
        return False


def expected_text(expected: Expected, database: str) -> str:
    """Return the text of a file of expected invariants, one to a line, so that a change reads well
    in a diff.
    """
    top = expected.model_dump(exclude_defaults=True)
    lines = [
        f"# The invariants of {plain_ascii(Path(database).name)}, as iiiv calculated them.",
        "# T is in K. In a binary, x is the mole fraction of the second element.",
        *["# In a ternary, it has those of all three."] * (expected.format > 2),
        *(f"{key}: {flow(value)}" for key, value in top.items() if key not in _LISTS),
    ]
    for part, tables in _LISTS.items():
        lines += [f"{part}:"] if part in top else []
        for system in top.get(part, ()):
            keys = [f"{key}: {flow(value)}" for key, value in system.items() if key not in tables]
            for table in tables:
                rows = [f"  - {flow(row)}" for row in system[table]]
                keys += [f"{table}:", *rows] if rows else [f"{table}: []"]
            lines.append("  - " + "\n    ".join(keys))
    return "\n".join(lines) + "\n"
