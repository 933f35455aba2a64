"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from iiiv.errors import InputError

System = Annotated[
    str,
    Argument(metavar="SYSTEM", help="A name such as ga-as or ga-as/tmar1984, or a TDB file."),
]
Model = Annotated[
    str,
    Argument(metavar="SYSTEM", help="A name such as ga-as, a TDB file, or ESPEI's input file."),
]
Loss = Annotated[
    str | None, Option(help="squares or robust. By default robust only where errors are assumed.")
]
Systems = Annotated[
    list[str] | None,
    Argument(metavar="[SYSTEM]...", help="Names from `iiiv list`; all by default. Or a TDB file."),
]
Elements = Annotated[
    str | None, Option(metavar="A,B", help="Two elements of the TDB; x is that of the second.")
]
SomeElements = Annotated[
    str | None, Option("--elements", metavar="A,B,...", help="Those to take from a larger TDB.")
]
ManyElements = Annotated[
    str | None, Option("--elements", metavar="A,B,...", help="By default those that the data name.")
]
DataPressure = Annotated[
    str | None, Option("--pressure", metavar="P", help="That of data which state none; else 1 bar.")
]
Pressure = Annotated[
    str | None,
    Option(metavar="P", help="As 1bar or 10kbar; a bare number is in Pa. Brings the gas in."),
]
_T_HELP = "As 800,900 or 800:1200:50 or 600C; a bare number is in K."
Temperatures = Annotated[str, Option("--T", "-T", metavar="T", help=_T_HELP)]
SomeTemperatures = Annotated[str | None, Option("--T", "-T", metavar="T", help=_T_HELP)]
Span = Annotated[str | None, Option("--T-range", metavar="LOW:HIGH", help="As 500:1200 or 0:900C.")]
Suspend = Annotated[list[str] | None, Option(metavar="PHASE", help="Leave these phases out.")]
Restore = Annotated[
    list[str] | None, Option(metavar="PHASE", help="Take in phases that the file rejects.")
]
Data = Annotated[
    list[Path] | None,
    Option(metavar="PATH...", help="Dataset files or folders, used as well as the recipe's."),
]
MoreData = Annotated[list[Path] | None, Argument(hidden=True, metavar="")]
Recipe = Annotated[
    str | None, Option(metavar="NAME|FILE", help="Says which data to use and which terms to free.")
]
Folder = Annotated[Path, Option("--out", "-o", metavar="DIR", help="The folder to write to.")]
Plot = Annotated[
    Path | None,
    Option(
        "--out", "--plot", "-o", metavar="FILE", help="Draw it too: .png, .svg, .pdf, .html, .csv."
    ),
]
Json = Annotated[bool, Option("--json", help="Print JSON, in K, Pa, J and mol.")]
Csv = Annotated[bool, Option("--csv", help="Print CSV, in K, Pa, J and mol.")]
CsvUnits = Annotated[bool, Option("--csv-units", help="The same, with the units in its header.")]
Units = Annotated[
    str | None, Option(metavar="U,...", help="Of the tables, as C,Torr,wt%. By default, as typed.")
]
Source = Annotated[
    list[str] | None,
    Option(metavar="NAME", help="Prefer przhevalskii1998, tdb or nasa; or choose as GaCl2=nasa."),
]
On = Annotated[
    str | None,
    Option(metavar="SUBSTRATE", help="As InP or 5.658Å. The crystal is then a layer, with strain."),
]
IdealGas = Annotated[
    bool, Option("--ideal-gas", help="Take N2 as ideal. By default it gets its real fugacity.")
]
Tdb = Annotated[Path | None, Option(metavar="FILE", help="Your own database, in place of ours.")]


def data_paths(data: list[Path] | None, more: list[Path] | None) -> list[Path]:
    """`--data a b` gives b as an argument of its own."""
    if more and not data:
        raise InputError(f"Unexpected argument {more[0]}. To add datasets, write --data {more[0]}.")
    return [*(data or ()), *(more or ())]
