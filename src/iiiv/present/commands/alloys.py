"""The commands for alloys and their melts."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import MELTING
from iiiv.files import alloys, catalogue
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.formatting import Table, with_error

Alloy = Annotated[str, Argument(metavar="ALLOY", help="As Ga0.47In0.53As, or GaInAs with --on.")]
On = Annotated[
    str | None,
    Option(metavar="SUBSTRATE", help="As InP or 5.658Å. Fixes one open fraction, at 300 K."),
]

EVIDENCE = {
    "assessed": "Assessed: fitted to measurements.",
    "anchored": "Anchored: held by one or a few measurements.",
    "estimated": "ESTIMATED: not fitted to any measurement of this alloy.",
    None: "From your database, whose evidence iiiv does not know.",
}


def evidence_note(evidence: str | None, has_errors: bool) -> str:
    errors = " ± is one standard error, assumed ones included." * has_errors
    return f"{EVIDENCE[evidence]}{errors} It holds for a free crystal, without strain."


def _formula(y: dict[str, float]) -> str:
    from iiiv.files.alloy_formulas import crystal_formula

    return crystal_formula(y)


def _shown(value: float | None, sigma: float | None, scale: float = 1) -> str | None:
    return None if value is None else with_error(value * scale, (sigma or 0) * scale)


def _with_remarks(header: Sequence[str], rows: list[list[Any]], found: Sequence[Any]) -> Any:
    if not any(row.remark for row in found):
        return header, rows
    return [*header, "Remark"], [[*row, r.remark] for row, r in zip(rows, found, strict=True)]


def _say_how_it_melts(elements: Sequence[str]) -> None:
    from iiiv.thermo.sources import shipped

    for compound in alloys.compounds([element.upper() for element in elements]):
        say_what_is_off(shipped(catalogue.find(compound)), [MELTING])


def alloy(
    output: Output,
    alloy: Alloy,
    T: o.Temperatures = "300",
    on: On = None,
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """An alloy's lattice constant and enthalpy of mixing, and whether it unmixes."""
    found, display = iiiv.alloy(alloy, T, on=on, tdb=tdb), output.display
    first = found[0]
    header = [display.T_header(), "a / Å", "ΔH of mixing / (J/mol)", "Stability"]
    rows: list[list[Any]] = [
        [display.T(c.T), f"{1e10 * c.lattice:.4f}", _shown(c.H_mix, c.sigma_H_mix), c.stability]
        for c in found
    ]
    if on:
        header.insert(2, f"Mismatch to {on} / %")
        for row, crystal in zip(rows, found, strict=True):
            row.insert(2, f"{round(100 * (crystal.mismatch or 0), 3) + 0:.3f}")
    notes = ["a is by Vegard's law, and ΔH is for a mole of formula units."]
    if first.lattice_c:
        notes.append(f"c is {1e10 * first.lattice_c:.4f} Å. Both are those at 300 K.")
    if first.T_spinodal:
        limit = _shown(display.T(first.T_spinodal), first.sigma_T_spinodal)
        notes.append(f"Its spinodal lies at {limit} {display.temperature}: below, it is unstable.")
    notes.append(evidence_note(first.evidence, first.sigma_H_mix is not None))
    output.draw(found)
    output.emit(found, Table(_formula(first.solid), header, rows, notes))


def melt(
    output: Output,
    alloy: Alloy,
    T: o.Temperatures,
    on: On = None,
    solvent: Annotated[
        str | None, Option(metavar="ELEMENT", help="By default the melt's main metal.")
    ] = None,
    mass: Annotated[str, Option(help="Of the solvent, as 5g. A bare number is in kg.")] = "1g",
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """The melt that is saturated with a crystal, and what to weigh for it."""
    found, display = iiiv.melt(alloy, T, on=on, solvent=solvent, mass=mass, tdb=tdb), output.display
    names = list(found[0].solid)
    rows: list[list[Any]] = []
    for m in found:
        x, sigma = m.liquid or {}, m.sigma or {}
        shares = display.shares(x) if x else {}
        cells = [_shown(x.get(n), sigma.get(n), shares[n] / x[n] if x.get(n) else 1) for n in names]
        rows.append([display.T(m.T), *cells])
    header = [display.T_header(), *map(display.x_header, names)]
    parts = list(dict.fromkeys(name for m in found for name in m.charge or ()))
    grams: list[list[Any]] = [
        [display.T(m.T), *(f"{1000 * m.charge.get(name, 0):.5g}" for name in parts)]
        for m in found
        if m.charge
    ]
    note = evidence_note(found[0].evidence, any(m.sigma for m in found))
    title = f"The melt that is saturated with {_formula(found[0].solid)}"
    output.draw(found)
    output.emit(
        found,
        Table(title, *_with_remarks(header, rows, found)),
        Table("To weigh, in grams", [display.T_header(), *parts], grams, [note]),
    )
    if not tdb:
        _say_how_it_melts(names)


def solidify(
    output: Output,
    melt: Annotated[
        str, Argument(metavar="MELT", help='As "In:0.92,Ga:0.02,As:0.06" or "Ga:5g,GaAs:0.2g".')
    ],
    to: Annotated[str | None, Option(metavar="T", help="Follow the layer down to this.")] = None,
    step: Annotated[str | None, Option(metavar="K", help="Between rows.")] = None,
    mass: Annotated[str | None, Option(help="Of the whole melt, as 5g, for the thickness.")] = None,
    area: Annotated[str | None, Option(help="Of the substrate, as 1cm2.")] = None,
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """The liquidus and first solid of a melt, and the layer that grows as it cools."""
    found = iiiv.solidify(melt, to, step=step, mass=mass, area=area, tdb=tdb)
    display, first = output.display, found[0]
    header = [display.T_header(), "Solid", *map(display.x_header, first.liquid), "Frozen / at%"]
    rows: list[list[Any]] = [
        [
            f"{display.T(row.T):.2f}",
            _formula(row.solid),
            *(f"{x:.4g}" for x in display.shares(row.liquid).values()),
            f"{100 * row.fraction_solid:.4g}",
            *([] if row.thickness is None else [f"{1e6 * row.thickness:.4g}"]),
        ]
        for row in found
    ]
    header += ["Thickness / µm"] * (first.thickness is not None)
    liquidus = f"The liquidus is {_shown(display.T(first.T), first.sigma_T)} {display.temperature}"
    errors = [f"{n} {_shown(first.solid[n], s)}" for n, s in (first.sigma_solid or {}).items() if s]
    notes = [liquidus + (f", and the first solid has {', '.join(errors)}." if errors else ".")]
    if len(found) > 1:
        notes.append(
            "The melt stays mixed and saturated, and all that freezes goes into the layer."
        )
    notes.append(evidence_note(first.evidence, first.sigma_T is not None))
    header, rows = _with_remarks(header, rows, found)
    output.draw(found)
    output.emit(found, Table("The melt, and the crystal that grows from it", header, rows, notes))
    if not tdb:
        _say_how_it_melts(list(first.solid))
