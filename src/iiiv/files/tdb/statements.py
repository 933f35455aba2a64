"""A TDB file as a list of statements that remember their place and their comments.

Nothing here evaluates an expression: pycalphad does that.
"""

import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from iiiv.files.text import plain_ascii

WIDTH = 78
RULE_LINE = "$ " + "-" * (WIDTH - 2)
BUILT_IN = frozenset({"T", "P", "R", "LN", "LOG", "EXP"})

MODEL_KEYWORDS = (
    "ELEMENT",
    "SPECIES",
    "FUNCTION",
    "PHASE",
    "CONSTITUENT",
    "PARAMETER",
    "TYPE_DEFINITION",
)
OTHER_KEYWORDS = (
    "DEFINE_SYSTEM_DEFAULT",
    "DEFAULT_COMMAND",
    "DATABASE_INFORMATION",
    "VERSION_DATE",
    "VERSION_DATA",
    "LIST_OF_REFERENCES",
    "ADD_REFERENCES",
    "REFERENCE_FILE",
    "TEMPERATURE_LIMITS",
    "ASSESSED_SYSTEMS",
    "ZEROVOLUME_SPECIES",
    "DIFFUSION",
)
KEYWORDS = (*MODEL_KEYWORDS, *OTHER_KEYWORDS)

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"
_DESIGNATOR = re.compile(r"(\w+)\s*\(\s*([^,\s]+)\s*,([^;)]*)(?:;\s*(\d+))?\s*\)")


def expand_keyword(word: str) -> str | None:
    """The keyword that `word` abbreviates, part by part as in Thermo-Calc."""
    parts = re.split("[-_]", word.upper())
    for keyword in KEYWORDS:
        full = keyword.split("_")
        if word and len(parts) <= len(full) and all(map(str.startswith, full, parts)):
            return keyword
    return None


@dataclass(frozen=True)
class Designator:
    """What a parameter belongs to, as in G(LIQUID,AS,GA;1)."""

    kind: str
    phase: str
    sublattices: tuple[tuple[str, ...], ...]
    order: int

    @classmethod
    def parse(cls, text: str) -> "Designator | None":
        match = _DESIGNATOR.match(text.strip().upper())
        if not match:
            return None
        sites = tuple(tuple(re.findall(r"[^,\s%]+", site)) for site in match[3].split(":"))
        return cls(match[1], match[2].split(":")[0], sites, int(match[4] or 0))

    @property
    def key(self) -> str:
        """One spelling for all that mean the same parameter."""
        sites = ":".join(",".join(sorted(site)) for site in self.sublattices)
        kind = "G" if self.kind == "L" else self.kind
        if kind == "G" and not self.is_end_member:
            kind = "L"
        return f"{kind}({self.phase},{sites};{self.order})"

    @property
    def is_end_member(self) -> bool:
        return all(len(site) == 1 for site in self.sublattices)


@dataclass(frozen=True)
class Statement:
    """One command, up to its `!`. Lines count from 1; `end` is that of the `!`."""

    raw: str  # without comments, but with its line breaks
    line: int
    end: int
    comment: str = ""  # the comment lines directly above it
    closed: bool = True

    @cached_property
    def text(self) -> str:
        """On one line, in upper case, with numbers as pycalphad reads them."""
        text = " ".join(self.raw.upper().split()).replace("\u2013", "-")
        return re.sub(r"(?<![\w.])(\d+\.?\d*|\.\d+)D(?=[-+]?\d+(?![\w:]))", r"\1E", text)

    @cached_property
    def keyword(self) -> str | None:
        return expand_keyword(self.text.split(" ")[0])

    @cached_property
    def body(self) -> str:
        return self.text.partition(" ")[2]

    @cached_property
    def designator(self) -> Designator | None:
        return Designator.parse(self.body) if self.keyword == "PARAMETER" else None

    @cached_property
    def name(self) -> str:
        """The element, species, function or phase that it defines, or its parameter's key."""
        return self.designator.key if self.designator else re.split("[ :]", self.body)[0]

    @cached_property
    def head(self) -> str:
        """Of a function or parameter: all before the lowest temperature."""
        match = _DESIGNATOR.match(self.body) if self.designator else None
        return f"{self.keyword} {match[0] if match else self.name}"

    @cached_property
    def ranges(self) -> "Ranges | None":
        if self.keyword not in ("FUNCTION", "PARAMETER"):
            return None
        return Ranges.parse(self.body[len(self.head) - len(self.keyword) - 1 :])

    @cached_property
    def symbols(self) -> list[str]:
        """The functions that its expressions call, once for each use."""
        text = " ".join(self.ranges.expressions) if self.ranges else ""
        return [n for n in re.findall(r"(?<![\w.])[A-Z_]\w*", text) if n not in BUILT_IN]

    @cached_property
    def constituents(self) -> list[list[str]]:
        """Of a CONSTITUENT statement: the species of each sublattice."""
        sites = re.sub(r"^[^ :]+(:[A-Z](?= *:))?", "", self.body).split(":")[1:-1]
        return [re.findall(r"[^,\s%]+", site) for site in sites]


@dataclass(frozen=True)
class Ranges:
    """`low expression; high Y expression; high N reference`. A default limit is None."""

    limits: tuple[str | None, ...]
    expressions: tuple[str, ...]
    reference: str = ""

    @classmethod
    def parse(cls, text: str) -> "Ranges | None":
        first, *rest = text.split(";")
        start = re.fullmatch(rf"\s*(?:({_NUMBER})(?=[\s+-])|,[\s,]*)?\s*(.+)", first)
        if not start or not rest:
            return None
        limits, expressions = [start[1]], [start[2].strip()]
        for piece in rest[:-1]:
            match = re.fullmatch(rf"[\s,]*({_NUMBER})?[\s,]*Y\s*(.+)", piece)
            if not match:
                return None
            limits.append(match[1])
            expressions.append(match[2].strip())
        last = re.fullmatch(rf"[\s,]*({_NUMBER})?[\s,]*(?:N(?![A-Z]))?\s*(.*)", rest[-1])
        assert last is not None
        return cls((*limits, last[1]), tuple(expressions), last[2].strip())

    def __str__(self) -> str:
        pieces = zip(self.expressions, self.limits[1:], strict=True)
        body = " Y ".join(f"{expression}; {limit or ',,'}" for expression, limit in pieces)
        return f"{self.limits[0] or ',,'} {body} N {self.reference}".rstrip()


def split_statements(text: str) -> list[Statement]:
    """The statements of a TDB. As in pycalphad, whatever follows `!` on a line is dropped."""
    statements: list[Statement] = []
    lines: list[str] = []
    comment: list[str] = []
    start = number = 0
    for number, line in enumerate(text.split("\n"), 1):
        code, bang, _ = line.partition("$")[0].partition("!")
        if not lines and not code.strip():
            comment = [*comment, line] if line.lstrip().startswith("$") else []
            continue
        start = start if lines else number
        lines.append(code)
        if bang:
            statements.append(Statement("\n".join(lines), start, number, "\n".join(comment)))
            lines, comment = [], []
    if lines:
        statements.append(Statement("\n".join(lines), start, number, closed=False))
    return statements


def functions_used(users: Iterable[Statement], functions: Mapping[str, Statement]) -> list[str]:
    """The functions that `users` need, each after those that it calls. None may call itself."""
    order: dict[str, None] = {}

    def visit(statement: Statement) -> None:
        for name in statement.symbols:
            if name in functions and name not in order:
                visit(functions[name])
                order[name] = None

    for user in users:
        visit(user)
    return list(order)


def split_terms(expression: str) -> list[str]:
    """The terms of a sum, each with its sign."""
    terms, depth = [""], 0
    for token in re.findall(r"(?<![\w.])[\d.]+E[-+]?\d+|\w+|\S", expression):
        if token in "+-" and depth == 0 and terms[-1] and terms[-1][-1] not in "*/+-":
            terms.append("")
        depth += (token == "(") - (token == ")")
        terms[-1] += token
    return [term if term[0] in "+-" else "+" + term for term in terms if term]


def format_definition(head: str, ranges: Ranges) -> str:
    """A function or parameter within Thermo-Calc's line length, broken between terms."""
    lines = [f"{head} {ranges.limits[0] or ',,'} "]
    for i, expression in enumerate(ranges.expressions, 1):
        last = i == len(ranges.expressions)
        ending = " ".join(filter(None, ["N", ranges.reference, "!"])) if last else "Y"
        *terms, final = split_terms(expression)
        for word in [*terms, final + ";", f" {ranges.limits[i] or ',,'} {ending}"]:
            if len(lines[-1] + word) > WIDTH:
                lines.append("  " + word.lstrip())
            else:
                lines[-1] += word
        lines += [] if last else ["  "]
    return "\n".join(line.rstrip() for line in lines)


def comment(text: str, first: str = "", indent: str = "") -> str:
    """Any text as TDB comment lines. It cannot break out of them."""
    safe = plain_ascii(text).replace("!", ".")
    lines = textwrap.wrap(
        safe, WIDTH - 2, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(f"$ {line}" for line in lines)


def warnings_in(text: str) -> list[str]:
    """The `$ WARNING:` paragraphs of a header, so that they travel with copies of the file."""
    found = re.findall(r"^\$ WARNING: (.*(?:\n\$   .*)*)", text, re.M)
    return [" ".join(paragraph.replace("\n$", " ").split()) for paragraph in found]
