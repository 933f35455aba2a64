"""Joins binaries that come from different databases, as a user would who follows the messages."""

import random
import re
import tempfile
from argparse import Namespace
from collections import Counter
from itertools import combinations, product
from pathlib import Path
from typing import Any

import iiiv
from benchmarks.common import DATABASES
from iiiv.files.tdb.reader import read_tdb

_TERNARIES, _ROUNDS = 40, 4
_NOT_METALS = {"O", "N", "H", "S", "F", "CL"}


def binaries() -> dict[tuple[str, ...], list[Path]]:
    """Return the files that assess the melt of each pair of elements."""
    found: dict[tuple[str, ...], list[Path]] = {}
    for path in sorted(DATABASES.glob("*.tdb")):
        tdb = read_tdb(path)
        liquids = (s.designator for s in tdb.statements if s.designator and not tdb.fatal)
        for pair in sorted({tuple(sorted(d.species)) for d in liquids if d.phase == "LIQUID"}):
            if len(pair) == 2 and {*pair} <= {*tdb.elements} - _NOT_METALS:
                found.setdefault(pair, []).append(path)
    return found


def outcome(files: list[Path]) -> tuple[str, Any]:
    """Merge the files, and add whatever options a refusal suggests."""
    options: dict[str, Any] = {"same": [], "apart": []}
    for attempt in range(_ROUNDS):
        try:
            merged = iiiv.merge(files, files[0].with_name("joined.tdb"), **options)
        except iiiv.InputError as error:
            if not (suggested := re.findall(r"--(\w+) (\S+)", str(error).partition("add: ")[2])):
                return "not at all", error
            for key, value in suggested:
                options[key] = value if key == "unaries" else [*options[key], value]
        else:
            return "after the suggested options" if attempt else "unaided", merged
    return "not at all", options


def joins(given: Namespace) -> None:
    sources, tally = binaries(), Counter[str]()
    elements = sorted({element for pair in sources for element in pair})
    choices = [
        list(zip(combinations(trio, 2), paths, strict=True))
        for trio in combinations(elements, 3)
        for paths in product(*(sources.get(pair, []) for pair in combinations(trio, 2)))
        if len({*paths}) > 1
    ]
    for choice in random.Random(0).sample(choices, _TERNARIES):
        with tempfile.TemporaryDirectory() as folder:
            files = [iiiv.export(path, f"{folder}/", elements=pair) for pair, path in choice]
            how, result = outcome(files)
            tally[how] += 1
            if how != "not at all":
                tally["with every binary as before"] += not result.changes
            if how == "not at all" or result.changes:
                said = result if how == "not at all" else result.changes[0]
                print(f"  {[(*pair, path.name) for pair, path in choice]}: {said}", flush=True)
    counts = ", ".join(f"{count} {how}" for how, count in sorted(tally.items()))
    print(f"Of {_TERNARIES} ternaries from different databases, these join: {counts}")
