"""The `iiiv` command. Exit status: 0 fine, 1 a check or a calculation failed, 2 bad input.

Ctrl-C gives 130.
"""

import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

# On arrays this small, threads only compete. NumPy reads this once, as it is imported below.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import typer
from typer.core import TyperArgument, TyperCommand, TyperGroup

from iiiv.errors import IiivError, IiivWarning, InputError
from iiiv.present.commands import alloys, equilibria, fitting, growth, proof, thermochemistry
from iiiv.present.commands.output import printing
from iiiv.present.commands.progress import tell
from iiiv.version import __version__

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's own 700 spends a tenth of the time on imports


def _untype_flags(parameters: Sequence[Any]) -> None:
    """Newer versions of typer show `<bool>` beside a flag, as if it took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = " "


class _Group(TyperGroup):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        _untype_flags(self.get_params(ctx))
        return super().collect_usage_pieces(ctx)


class _Command(TyperCommand):
    """Newer versions of typer show a hidden argument as `[]...`."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        _untype_flags(self.get_params(ctx))
        pieces = ["[OPTIONS]"]
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument) and not parameter.hidden:
                name = parameter.metavar or str(parameter.name).upper()
                pieces.append(name if parameter.required or "[" in name else f"[{name}]")
        return pieces


app = typer.Typer(
    cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)

_COMMANDS: dict[str, dict[str, Callable[..., None]]] = {
    "The databases": {
        "reproduce": proof.reproduce,
        "verify": proof.verify,
        "compare": proof.compare,
        "list": proof.list_assessments,
        "export": proof.export,
        "merge": proof.merge,
        "check": proof.check,
    },
    "Phase equilibria": {
        "phases": equilibria.phases,
        "invariants": equilibria.invariants,
        "liquidus": equilibria.liquidus,
        "tie-lines": equilibria.tie_lines,
        "diagram": equilibria.diagram,
        "evaporation": equilibria.evaporation,
        "fugacity": equilibria.fugacity,
    },
    "Alloys": {
        "alloy": alloys.alloy,
        "melt": alloys.melt,
        "solidify": alloys.solidify,
    },
    "Thermochemistry": {
        "props": thermochemistry.props,
        "heat-capacity": thermochemistry.heat_capacity,
    },
    "Growth from the vapour": {
        "species": growth.species,
        "reaction": growth.reaction,
        "equilibrate": growth.equilibrate,
    },
    "Your own data": {
        "new": fitting.new,
        "fit": fitting.fit,
        "sample": fitting.sample,
        "third-law": fitting.third_law,
        "entropy": fitting.entropy,
    },
}
for _panel, _commands in _COMMANDS.items():
    for _name, _command in _commands.items():
        app.command(_name, cls=_Command, rich_help_panel=_panel)(printing(_command))


def _version(wanted: bool) -> None:
    if wanted:
        print(f"iiiv {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    """An open CALPHAD database for the III-V semiconductors: prove it, refit it, draw it."""


def _interrupt_once(*_: object) -> None:
    """Ignore any further Ctrl-C, which would break off the cleaning up."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, or these `arguments` in its place."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe would have no Δ
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        signal.signal(signal.SIGINT, _interrupt_once)
    said: set[str] = set()

    def show_once(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            tell(f"Warning: {message}")

    with warnings.catch_warnings(action="always", category=IiivWarning):
        warnings.showwarning = show_once
        try:
            app(arguments, prog_name="iiiv")
        except IiivError as error:
            tell(f"Error: {error}")
            sys.exit(2 if isinstance(error, InputError) else 1)
        finally:
            if arguments is None:
                gc.freeze()  # the process is ending, so a last collection would be wasted
