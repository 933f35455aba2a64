"""Which figures belong to each assessment, and what each shows."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.verification.measured import compare
from iiiv.assess.verification.substances import HEAT_CAPACITY, SPECIES
from iiiv.equilibria.binary.epitaxy import evaporation
from iiiv.equilibria.binary.mapping import invariants
from iiiv.equilibria.gas.reactor import equilibrate
from iiiv.errors import IiivWarning
from iiiv.files import catalogue
from iiiv.files.catalogue import Assessment
from iiiv.files.formulas import GROUP_V
from iiiv.files.text import write_file
from iiiv.files.units import BAR, T_STANDARD
from iiiv.present.figures import curves, growth, heat_capacities, interactive, nitrides, points
from iiiv.present.figures.kinds import diagram
from iiiv.present.figures.style import PLAIN, Figure, save_as, styled
from iiiv.present.formatting import FORMATS, Picture
from iiiv.thermo.substances.compounds import properties
from iiiv.thermo.systems.opening import open_system

ALLOYS = "alloys"
PROJECTED = "ga-in-sb", "ga-sb-sn", "ga-as-ge", "ga-as-au"  # ternaries whose reactions are shown

_HOTTEST_SUBSTRATE = 1400.0  # K

Plans = dict[str, tuple[str, Callable[[], Figure]]]  # by name: the caption, and how to draw it


def _window(name: str) -> Figure:
    melting = max(point.T for point in invariants(name) if point.type == "congruent")
    hottest = min(melting - 5, _HOTTEST_SUBSTRATE)
    return curves.windows(evaporation(name, np.linspace(0.5 * hottest, hottest, 120)), PLAIN)


def _of_assessment(assessment: Assessment) -> Plans:
    name, printed = assessment.name, catalogue.about(assessment).figures
    compound, nitride = catalogue.is_iii_v(assessment.elements), "N" in assessment.elements
    volatile = {*assessment.elements} <= {*GROUP_V}
    rivals = [a.name for a in catalogue.of_system(assessment.system) if a is not assessment]
    kind = partial(partial, diagram, name)
    plans: dict[str, tuple[object, str, Any]] = {
        "phase": (True, "The condensed phases", kind()),
        "dilute": (compound, "The same, with the composition logarithmic", kind(log_x=True)),
        "1bar": (compound or volatile, "With the gas, at 0.1 MPa", kind(pressure=BAR)),
        "vapour": (
            compound and not nitride,
            "The vapour around the three-phase loop",
            kind(kind="vapour"),
        ),
        "partial": (volatile, "Partial pressures against composition", kind(kind="partial")),
        "stability": (nitride, "The pressure that keeps the nitride", kind(kind="stability")),
        "solubility": (nitride, "The solubility of nitrogen", kind(kind="solubility")),
        "isobars": (nitride, "The condensed phases, with isobars", kind(kind="isobars")),
        "compared": (rivals, "Against the other assessment", partial(diagram, [name, *rivals])),
        "window": (compound and not nitride, "The window for MBE", lambda: _window(name)),
        "hydrogen": (
            False,
            "The gas in hydrogen, without AsH and AsH₂",
            lambda: growth.carried_by_hydrogen(open_system(name)),
        ),
        "fugacity-300K": (False, "Nitrogen at 300 K", lambda: nitrides.fugacity_coefficient(300)),
        "fugacity-2000K": (False, "At 2000 K", lambda: nitrides.fugacity_coefficient(2000)),
        "low-temperature": (False, "The models of Cp", heat_capacities.low_temperature_models),
    }
    return {
        key: (caption + (f" ({printed[key]} of the paper)." if key in printed else "."), draw)
        for key, (usual, caption, draw) in plans.items()
        if usual or key in printed
    }


def _reactor(feed: Any, T: str, **options: Any) -> Callable[[], Figure]:
    return lambda: growth.reactor(equilibrate(feed, T, **options))


_SPECIES: Plans = {
    "aln-vapour": (
        "Fig. 2, without the measured points, which are not printed. Nor is the formula of its "
        "curve: we take it to be congruent effusion.",
        lambda: growth.free_evaporation("AlN", (1700, 2100)),
    ),
    "gan-vapour": (
        "Fig. 4, likewise.",
        lambda: growth.free_evaporation("GaN", (1100, 1500)),
    ),
    "gan-decomposition": (
        "Two sources for the decomposition of GaN. Only unland2003 measured it at 1 bar.",
        lambda: growth.decomposition_compared(open_system("ga-n"), "GaN", (800, 1400)),
    ),
    "gacl": (
        "GaCl from HCl over gallium: 1 mol Ga, 0.05 mol HCl and 0.95 mol H₂.",
        _reactor("Ga(l):1, HCl:0.05, H2:0.95", "500:1300:20", include=["Ga2Cl2", "Ga2Cl4"]),
    ),
    "movpe": (
        "GaN from 1e-4 mol TMG, 0.3 mol NH₃ and 0.7 mol H₂, with 5 % of the ammonia cracked.",
        _reactor("TMG:1e-4, NH3:0.3, H2:0.7", "800:1600:20", cracking=0.05),
    ),
    "adduct": (
        "The TMG·NH₃ adduct in the same feed, where nothing decomposes.",
        _reactor("TMG:1e-4, NH3:0.3, H2:0.7", "300:700:10", only=["TMG·NH3"]),
    ),
    "gainas": (
        "GaInAs from 4e-6 mol TMG, 6e-6 mol TMI, 1e-3 mol AsH₃ and 1 mol H₂.",
        _reactor("TMG:4e-6, TMI:6e-6, AsH3:1e-3, H2:1", "500:950:10C"),
    ),
    "gaasp": (
        "GaAsP from 1e-5 mol TMG, 1e-3 mol PH₃ and 1 mol H₂, against the AsH₃ that is fed.",
        _reactor(
            {"TMG": 1e-5, "AsH3": np.geomspace(2e-6, 5e-2, 40), "PH3": 1e-3, "H2": 1},
            "900,1000,1100",
        ),
    ),
}
_HEAT_CAPACITY: Plans = {
    "melting": ("Fig. 12, with eqs. 1 and 2.", heat_capacities.at_melting_points),
    "sphalerite": ("Fig. 13.", lambda: heat_capacities.atomic_number_lines("sphalerite")),
    "wurtzite": ("Fig. 14.", lambda: heat_capacities.atomic_number_lines("wurtzite")),
    "gan-sources": (
        "GaN from every source that has it.",
        lambda: heat_capacities.source_comparison(
            properties("GaN", np.linspace(T_STANDARD, 1270, 40))
        ),
    ),
}
_ALLOY_KINDS = {
    "liquidus": "The melts and their crystals",
    "pseudobinary": "The pseudobinary section",
    "gap": "The miscibility gap",
}
_ALLOY_FIGURES = {
    "ga-in-sb": ("liquidus", "pseudobinary"),
    "ga-in-as": ("liquidus", "gap"),
    "al-ga-as": ("liquidus",),
    "ga-in-p": ("liquidus",),
    "ga-as-sb": ("pseudobinary",),
    "in-p-sb": ("pseudobinary",),
    "ga-in-as-p": ("liquidus", "gap"),
    "ga-in-n": ("gap",),
}
_ALLOYS: Plans = (
    {
        f"{name}_{kind}": (f"{_ALLOY_KINDS[kind]} of {name}.", partial(diagram, name, kind=kind))
        for name, kinds in _ALLOY_FIGURES.items()
        for kind in kinds
    }
    | {
        f"{name}_projection": (
            f"The liquidus projection of {name}, with its reactions."
            + " It is an estimate from the binaries." * (name != "ga-in-sb"),
            partial(diagram, name, kind="projection"),
        )
        for name in PROJECTED
    }
    | {
        "ga-sb-sn_vertical": (
            "The section from GaSb to Sn, estimated from the binaries, with the measured liquidus.",
            partial(
                diagram, "ga-sb-sn", kind="vertical", start="GaSb", end="Sn", T_range=(450, 1050)
            ),
        ),
        "agreement": ("Every measured point.", lambda: points.deviations(compare("iii-v"), PLAIN)),
    }
)


def file_stem(name: str) -> str:
    return name.replace("/", "_")


@styled
def draw_all(name: str, folder: Path, formats: Sequence[str] = FORMATS) -> list[Picture]:
    """Save the figures of an assessment, the alloys, the species or the heat capacities."""
    plans = {ALLOYS: _ALLOYS, SPECIES: _SPECIES, HEAT_CAPACITY: _HEAT_CAPACITY}.get(name)
    pictures = []
    for key, (caption, draw) in (plans or _of_assessment(catalogue.find(name))).items():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", IiivWarning)
            figure = draw()
        # A figure that leaves a stated range says so in its caption.
        remarks = dict.fromkeys(str(w.message) for w in caught if w.category is IiivWarning)
        for other in (w for w in caught if w.category is not IiivWarning):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
        ranges = [f"E{r.partition(': e')[2]}" for r in remarks if "outside its range" in r]
        zooms = key.endswith(("phase", "1bar", "projection", "vertical")) and "csv" in formats
        pictures.append(Picture(f"{file_stem(name)}_{key}", " ".join([caption, *ranges]), zooms))
        if zooms:
            write_file(folder / f"{pictures[-1].stem}.html", interactive.page(figure))
        save_as(figure, folder / pictures[-1].stem, formats, outlines=True)
    return pictures
