"""Slips of the pen, made at random in the databases that pycalphad installs.

The tests of `iiiv check` draw their slips from here too.
"""

import random
import re
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.common import DATABASES
from iiiv.assess.checking.slips.finder import slips as find_slips
from iiiv.errors import Problem
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import Statement, rewrite, split_terms
from iiiv.thermo.database import parse_database

SOUND = [
    *("cumg", "crfe_bcc_magnetic", "alzn_mey", "pbsn", "Al-Mg_Zhong", "alfe", "alcrni", "nbre_liu"),
    *("alni_dupin_2001", "CaMg-06Zho", "CrTa-93Dup-LB", "GaLa-11Idb", "crtiv_ghosh", "CoV-20Wan"),
]


def found_in(tdb: Tdb) -> list[Problem]:
    account = tdb.usable().account(tdb.elements)
    database = parse_database([s for s in tdb.statements if s not in account.idle], tdb.name)
    return find_slips(tdb.statements, account.used, database, tdb.name)


def substituted(statement: Statement, pattern: str, new: str, rng: random.Random) -> str | None:
    """Return the statement with one match replaced in its first range, or None if it has none."""
    head, semicolon, rest = statement.raw.partition(";" if statement.keyword == "FUNCTION" else ")")
    before, body, after = (
        ("", head, semicolon + rest)
        if statement.keyword == "FUNCTION"
        else (head + semicolon, *re.split("(?=;)", rest, maxsplit=1))
    )
    if not (matches := list(re.finditer(pattern, body))):
        return None
    match = rng.choice(matches)
    return f"{before}{body[: match.start()]}{match.expand(new)}{body[match.end() :]}{after}!"


def slip(kind: str, s: Statement, tdb: Tdb, rng: random.Random) -> Any:
    """Return the statement with a slip of this kind, or a false value if it cannot have one."""
    d, functions = s.designator, sorted(n for n in tdb.names("FUNCTION") if n.startswith("GHSER"))
    is_member = bool(d and d.is_energy and d.is_end_member)
    is_interaction = bool(d and d.is_energy and not d.is_end_member)
    if kind == "ratios swapped" and s.keyword == "PHASE":
        name, letter, count, *ratios = s.body.split()
        sites = next(c for c in tdb.statements if (c.keyword, c.name) == ("CONSTITUENT", s.name))
        is_mixed = (
            len(ratios) > 1
            and float(ratios[0]) != float(ratios[1])
            and sites.constituents[1] != ["VA"]
        )
        return (
            is_mixed
            and f"PHASE {name} {letter} {count} {' '.join([ratios[1], ratios[0], *ratios[2:]])} !"
        )
    if kind == "element forgotten" and is_member and len(split_terms(s.ranges.expressions[0])) > 1:
        return substituted(s, r"\+\s*([\d.]+\*)?GHSER\w+#?", "", rng)
    if kind == "multiple forgotten" and is_member:
        return substituted(s, r"(?<![\d.])(?!1\.?0*\*)[\d.]+\*(GHSER)", r"\1", rng)
    if kind == "another element" and is_member and len(functions) > 1:
        other = rng.choice(functions)
        return substituted(s, rf"(?!{other})GHSER\w+", other, rng)
    if kind == "element in an interaction" and is_interaction and functions:
        return substituted(s, r"\Z", f"+{rng.choice(functions)}", rng)
    if kind == "star for plus" and (is_member or is_interaction):
        return substituted(s, r"(?<=[\dT])\+(?=\s*[\d.G])", "*", rng)
    if kind == "liquid as solid" and is_member and d.phase == "LIQUID" and len(d.species) == 1:
        own = f"GHSER{(2 * min(d.species))[:2]}"
        return own in functions and f"{s.head} 298.15 +{own}; 6000 N !"
    if kind == "moment lost" and d and d.kind.startswith("BM") and d.is_end_member:
        return "$"
    if kind == "factors of fcc" and s.keyword == "TYPE_DEFINITION" and "BCC" in s.body:
        return re.search("MAG", s.body) and f"{re.match(r'.*MAG[A-Z_]*', s.text)[0]} -3.0 0.28 !"
    if kind == "T lost" and s.ranges and "*T" in s.body:
        return substituted(s, r"(?<=\d)\*T(?![*\w])", "", rng)
    return None


KINDS = [
    *("ratios swapped", "element forgotten", "multiple forgotten", "another element"),
    *("element in an interaction", "star for plus", "liquid as solid", "moment lost"),
    *("factors of fcc", "T lost"),
]


def random_slips(
    count: int, names: Sequence[str] = SOUND, seed: int = 0
) -> Iterator[tuple[str, Statement, Tdb]]:
    """Yield the kind of each slip, the statement that has it, and the slipped file."""
    rng, files = (
        random.Random(seed),
        [read_tdb(DATABASES / f"{name}.tdb") for name in names],
    )
    used = {tdb: {s.line for s in tdb.account(tdb.elements).used} for tdb in files}
    for number in range(count):
        kind, text = KINDS[number % len(KINDS)], None
        while not text:
            tdb = rng.choice(files)
            s = rng.choice(tdb.source)
            text = (not s.ranges or s.line in used[tdb]) and slip(kind, s, tdb, rng)
        lines = text.count("\n")
        padded = text + "\n$" * (s.end - s.line - lines)  # the other lines keep their numbers
        yield kind, s, Tdb(rewrite(tdb.text, {s: padded}), tdb.name)


def slips(_: Namespace) -> None:
    """Count the slips that are caught, and the findings in files as they are installed."""
    count = 400
    missed = Counter(kind for kind, _, tdb in random_slips(count) if not found_in(tdb))
    print(f"Slips: {count - missed.total()} of {count} caught; missed {dict(missed)}")
    for name in (*SOUND, "COST507", "mc_fecocrnbti"):
        if findings := found_in(read_tdb(DATABASES / f"{name}.tdb")):
            print(f"  {name}, as installed: {len(findings)} findings", flush=True)
