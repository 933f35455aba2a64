"""The commands for alloys and their melts."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import MELTING
from iiiv.files import alloys, catalogue
from iiiv.files.published import published
from iiiv.present import alloy_tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.commands.progress import note_as_shown

_NEAR_MELTING = 150.0  # K

Alloy = Annotated[
    str,
    Argument(metavar="ALLOY", help="As Ga0.47In0.53As. --on and --band-gap each fix a fraction."),
]
BandGap = Annotated[
    str | None, Option(metavar="GAP", help="As 1.3um, 850nm or 0.95eV; unstrained, at 300 K.")
]


def _say_how_it_melts(found: Sequence[Any]) -> None:
    """Name each compound's melting point that is off, if the answer lies near it."""
    from iiiv.thermo.systems.opening import shipped

    hottest = max(row.T for row in found)
    for compound in alloys.compounds([element.upper() for element in found[0].solid]):
        own = catalogue.find(compound)
        melting = [point.T for point in published(own).invariants if point.type == "congruent"]
        if hottest > max(melting, default=0) - _NEAR_MELTING:
            say_what_is_off(shipped(own), [MELTING])


def alloy(
    output: Output,
    alloy: Alloy,
    T: o.Temperatures = "300",
    on: o.On = None,
    band_gap: BandGap = None,
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """An alloy's lattice, band gap and enthalpy of mixing, and whether it unmixes."""
    found = iiiv.alloy(alloy, T, on=on, band_gap=band_gap, tdb=tdb)
    output.draw(found)
    output.emit(found, alloy_tables.crystal_table(found, on, output.display))


def melt(
    output: Output,
    alloy: Alloy,
    T: o.Temperatures,
    on: o.On = None,
    band_gap: BandGap = None,
    solvent: Annotated[
        str | None,
        Option(metavar="ELEMENT", help="By default the melt's main metal. Or Sn, Ge or Au alone."),
    ] = None,
    added: Annotated[
        list[str] | None,
        Option("--with", metavar="SOLVENT:X", help="A mole fraction of Sn, Ge or Au, as Sn:0.3."),
    ] = None,
    branch: Annotated[
        str | None,
        Option(metavar="ELEMENT", help="Of the two melts, the one richer in this, as As."),
    ] = None,
    mass: Annotated[str, Option(help="Of the solvent, as 5g. A bare number is in kg.")] = "1g",
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """The melt that is saturated with a crystal, and what to weigh for it."""
    options: Any = {"solvent": solvent, "added": added and ",".join(added), "mass": mass}
    found = iiiv.melt(alloy, T, on=on, band_gap=band_gap, tdb=tdb, branch=branch, **options)
    output.draw(found)
    output.emit(found, *alloy_tables.melt_tables(found, on, output.display))
    for remark in {row.remark for row in found if row.stable_solid and output.for_people}:
        note_as_shown(remark)  # the table has it in plainer words
    if not tdb:
        _say_how_it_melts(found)


def solidify(
    output: Output,
    melt: Annotated[
        str, Argument(metavar="MELT", help='As "In:0.92,Ga:0.02,As:0.06" or "Ga:5g,GaAs:0.2g".')
    ],
    to: Annotated[str | None, Option(metavar="T", help="Follow the layer down to this.")] = None,
    T: Annotated[str | None, Option("--T", help="Give the supersaturation there, as 800.")] = None,
    on: o.On = None,
    step: Annotated[str | None, Option(metavar="K", help="Between rows.")] = None,
    mass: Annotated[str | None, Option(help="Of the whole melt, as 5g, for the thickness.")] = None,
    area: Annotated[str | None, Option(help="Of the substrate, as 1cm2.")] = None,
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """The liquidus and first solid of a melt, and the layer that grows as it cools."""
    found = iiiv.solidify(melt, to, T=T, on=on, step=step, mass=mass, area=area, tdb=tdb)
    output.draw(found)
    table = alloy_tables.layer_table if T is None else alloy_tables.supersaturation_table
    output.emit(found, table(found, on, output.display))
    if not tdb:
        _say_how_it_melts(found)
