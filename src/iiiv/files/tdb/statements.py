"""A TDB file as a list of statements that remember their place and their comments.

Nothing here evaluates an expression: pycalphad does that.
"""

import re
import textwrap
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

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
    "ADD_CONSTITUENT",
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
    "ZERO_VOLUME_SPECIES",
    "DIFFUSION",
)
# Thermo-Calc has these, and pycalphad has nothing that could stand for them.
UNSUPPORTED_KEYWORDS = ("COMPOUND_PHASE", "ALLOTROPIC_PHASE", "TABLE", "CASE", "ENDCASE", "OPTIONS")
KEYWORDS = (*MODEL_KEYWORDS, *OTHER_KEYWORDS, *UNSUPPORTED_KEYWORDS)

NAME = re.compile(r"(?<![\w.])[A-Z_]\w*")  # in an expression
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?"
_DESIGNATOR = re.compile(r"(\w+)\s*\(\s*([^,\s]+)\s*,([^;)]*)(?:;\s*(\d+))?\s*\)")


def abbreviates(short: str, full: str) -> bool:
    """Part by part, as in Thermo-Calc: F_A stands for FCC_A1."""
    parts, whole = re.split("[-_]", short), re.split("[-_]", full)
    return bool(short) and len(parts) <= len(whole) and all(map(str.startswith, whole, parts))


def expansions(short: str, names: Collection[str]) -> list[str]:
    """Return the name itself if it is among `names`; or else all those that it abbreviates."""
    return [short] if short in names else [name for name in names if abbreviates(short, name)]


@cache
def expand_keyword(word: str) -> str | None:
    """Return the keyword that a word abbreviates.

    A stray letter or two must not open free text, which would swallow a statement.
    """
    candidates = KEYWORDS if len(word) > 2 else MODEL_KEYWORDS
    return next((keyword for keyword in candidates if abbreviates(word.upper(), keyword)), None)


@dataclass(frozen=True)
class Designator:
    """What a parameter belongs to, as in G(LIQUID,AS,GA;1)."""

    kind: str
    phase: str
    sublattices: tuple[tuple[str, ...], ...]
    order: int
    diffusing: str = ""  # the species of a mobility

    @classmethod
    def parse(cls, text: str) -> "Designator | None":
        match = _DESIGNATOR.match(text.strip().upper())
        if not match:
            return None
        sites = tuple(tuple(re.findall(r"[^,\s%]+", site)) for site in match[3].split(":"))
        phase, _, diffusing = match[2].partition("&")
        return cls(match[1], phase.split(":")[0], sites, int(match[4] or 0), diffusing)

    def __str__(self) -> str:
        phase = self.phase + (f"&{self.diffusing}" if self.diffusing else "")
        return f"{self.kind}({phase},{':'.join(map(','.join, self.sublattices))};{self.order})"

    @property
    def key(self) -> str:
        """One spelling for all that mean the same parameter."""
        kind = self.kind
        if self.is_energy:
            kind = "G" if self.is_end_member else "L"
        sites = tuple(tuple(sorted(site)) for site in self.sublattices)
        return str(Designator(kind, self.phase, sites, self.order, self.diffusing))

    @property
    def is_energy(self) -> bool:
        return self.kind in ("G", "L")

    @property
    def species(self) -> set[str]:
        return {name for site in self.sublattices for name in site}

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
        """The statement on one line, in upper case, with numbers as pycalphad reads them."""
        text = " ".join(self.raw.upper().split()).replace("\u2013", "-")
        return re.sub(r"(?<![\w.])(\d+\.?\d*|\.\d+)D(?=[-+]?\d+(?![\w:]))", r"\1E", text)

    @cached_property
    def keyword(self) -> str | None:
        return expand_keyword(re.split("[ ']", self.text, maxsplit=1)[0])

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
        """All that a function or parameter says before its lowest temperature."""
        return f"{self.keyword} {self.designator or self.name}"

    @cached_property
    def ranges(self) -> "Ranges | None":
        if self.keyword not in ("FUNCTION", "PARAMETER"):
            return None
        match = _DESIGNATOR.match(self.body) if self.designator else None
        return Ranges.parse(self.body[match.end() if match else len(self.name) :])

    @cached_property
    def options(self) -> str:
        """The letters after the name in a PHASE statement, such as G for a gas."""
        return self.body.split(" ")[0].partition(":")[2]

    @cached_property
    def symbols(self) -> list[str]:
        """The functions that its expressions call, once for each use."""
        text = " ".join(self.ranges.expressions) if self.ranges else ""
        return [n for n in NAME.findall(text) if n not in BUILT_IN]

    @cached_property
    def constituents(self) -> list[list[str]]:
        """The species of each sublattice in a CONSTITUENT statement."""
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
            match = re.fullmatch(rf"[\s,]*({_NUMBER})(?:[\s,]*Y|\s)\s*(.+)", piece)
            if not match:
                return None
            limits.append(match[1])
            expressions.append(match[2].strip())
        # A reference such as 91DIN is no limit, though it starts like one.
        limit = rf"(?:({_NUMBER})(?=$|[\s,]|N(?![A-Z])))?"
        last = re.fullmatch(rf"[\s,]*{limit}[\s,]*(?:N(?![A-Z]))?\s*(.*)", rest[-1])
        assert last is not None
        return cls((*limits, last[1]), tuple(expressions), last[2].strip())

    def __str__(self) -> str:
        pieces = zip(self.expressions, self.limits[1:], strict=True)
        body = " Y ".join(f"{expression}; {limit or ',,'}" for expression, limit in pieces)
        return f"{self.limits[0] or ',,'} {body} N {self.reference}".rstrip()


def split_statements(text: str) -> list[Statement]:
    """Return the statements of a TDB.

    As in pycalphad, whatever follows `!` on a line is dropped.
    """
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
    """Return the functions that `users` need, each after those that it calls.

    None may call itself.
    """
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
    """Return the terms of a sum, each with its sign."""
    terms, depth = [""], 0
    for token in re.findall(r"(?<![\w.])[\d.]+E[-+]?\d+|\w+|\S", expression):
        if token in "+-" and depth == 0 and terms[-1] and terms[-1][-1] not in "*/+-":
            terms.append("")
        depth += (token == "(") - (token == ")")
        terms[-1] += token
    return [term if term[0] in "+-" else "+" + term for term in terms if term]


def format_definition(head: str, ranges: Ranges) -> str:
    """Return a function or parameter within Thermo-Calc's line length, broken between terms."""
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
    """Return the `$ WARNING:` paragraphs of a header, which travel with copies of the file."""
    found = re.findall(r"^\$ WARNING: (.*(?:\n\$   .*)*)", text, re.M)
    return [" ".join(paragraph.replace("\n$", " ").split()) for paragraph in found]


def rewrite(text: str, changes: Mapping[Statement, str]) -> str:
    """Replace statements. Comments that stood inside one move above it."""
    lines = text.split("\n")
    for statement in sorted(changes, key=lambda s: -s.line):
        span = slice(statement.line - 1, statement.end)
        remarks = [m[1] for line in lines[span] if (m := re.search(r"[$!][\s$]*(\S.*)", line))]
        lines[span] = [*map(comment, remarks), *filter(None, [changes[statement]])]
    return "\n".join(lines)


def commented_out(statement: Statement) -> str:
    return "\n".join(f"$ {line}" for line in statement.raw.split("\n"))
