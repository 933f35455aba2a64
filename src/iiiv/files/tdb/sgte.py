"""The SGTE functions of the pure elements that ESPEI installs, as the text of a TDB.

They are read at run time, and are not copied into iiiv. They have no gases, and their magnetism
is in common/magnetism.tdb.
"""

import runpy
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from iiiv.errors import InputError
from iiiv.files.tdb.statements import Ranges

REFERENCE = "DINSDALE1991"


@cache
def _tables() -> dict[str, Any]:
    """Run ESPEI's one file of data. Importing ESPEI would change the caller's logging."""
    espei = find_spec("espei")
    if espei is None or espei.origin is None:
        raise InputError("ESPEI is not installed, so give the pure elements with --unaries.")
    return runpy.run_path(str(Path(espei.origin).with_name("refdata.py")))


def sgte_elements() -> list[str]:
    return sorted(_tables()["SGTE91Stable"].keys() - {"VA", "/-"})


def _sum_of_terms(expression: Any) -> str:
    pieces = []
    for factor, coefficient in expression.expand().as_coefficients_dict().items():
        name, number = str(factor).upper().replace("LOG", "LN"), f"{float(coefficient):+.12G}"
        pieces.append((name != "1", name.startswith("G"), len(name), name, number))
    return "".join(
        number if name == "1" else f"+{name}" if number == "+1" else f"{number}*{name}"
        for *_, name, number in sorted(pieces)
    )


def _ranges(piecewise: Any, reference: str = "") -> Ranges:
    """Convert ESPEI's Piecewise, which may end with a zero for what lies outside its ranges.

    The first piece that holds counts, so each range begins where the one before it ends.
    """
    pieces = list(zip(piecewise.args[::2], piecewise.args[1::2], strict=True))
    expressions, conditions = zip(*(piece for piece in pieces if piece[1].args), strict=True)
    spans = [[float(n) for side in c.args for n in side.args if n.is_Number] for c in conditions]
    limits = [min(spans[0]), *map(max, spans)]
    if limits != sorted(set(limits)):
        raise ValueError("its ranges of temperature are out of order")
    typed = tuple(f"{limit:g}" for limit in limits)
    return Ranges(typed, tuple(map(_sum_of_terms, expressions)), reference)


def sgte_text(element: str) -> str:
    """Return the element's ELEMENT statement, its GHSER function, and its G in each structure."""
    tables = _tables()
    stable = tables["SGTE91SER"][element]
    numbers = " ".join(f"{stable[key]:g}" for key in ("mass", "H298", "S298"))
    lines = [
        f"ELEMENT {element} {stable['phase']} {numbers} !",
        f"FUNCTION GHSER{(2 * element)[:2]} {_ranges(tables['SGTE91Stable'][element])} !",
    ]
    for (own, phase), energy in tables["SGTE91"].items():
        if own == element and phase != "GAS":
            try:
                lines.append(f"PARAMETER G({phase},{element};0) {_ranges(energy, REFERENCE)} !")
            except ValueError as error:
                raise InputError(
                    f"ESPEI's copy of {element.title()} in {phase} is damaged: {error}. Give a TDB "
                    "that has the element with --unaries."
                ) from None
    return "\n".join(lines) + "\n"
