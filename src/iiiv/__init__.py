"""An open CALPHAD database for the III-V semiconductors, and the tools that prove and refit it.

The names in `__all__` are the public interface; the subpackages are not. Everything is in K, Pa,
J and mol. Each function is imported on first use, since pycalphad takes seconds to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from iiiv.errors import ConvergenceError, IiivError, IiivWarning, InputError

if TYPE_CHECKING:
    from iiiv.assess.checking import check
    from iiiv.assess.entropy_fit import fit_entropy
    from iiiv.assess.fitting import fit
    from iiiv.assess.sampling import sample
    from iiiv.assess.third_law import third_law
    from iiiv.assess.verification import verify
    from iiiv.equilibria.mapping import invariants, phase_diagram, tie_lines
    from iiiv.equilibria.reactor import equilibrate
    from iiiv.equilibria.vapour import congruent_evaporation, liquidus
    from iiiv.files.catalogue import assessments
    from iiiv.files.species_table import species
    from iiiv.present.exporting import export
    from iiiv.present.figures.kinds import diagram, plot
    from iiiv.present.fit_output import save_fit, save_sample
    from iiiv.present.report import reproduce
    from iiiv.thermo.fugacity import nitrogen_fugacity, nitrogen_pressure
    from iiiv.thermo.heat_capacity import formation_gibbs_energy, heat_capacity_line
    from iiiv.thermo.properties import mixing
    from iiiv.thermo.sources import properties
    from iiiv.thermo.species import reaction, species_properties
    from iiiv.thermo.system import load

__version__ = "0.1.0"

_MODULES = {
    "assess.checking": ["check"],
    "assess.entropy_fit": ["fit_entropy"],
    "assess.fitting": ["fit"],
    "assess.sampling": ["sample"],
    "assess.third_law": ["third_law"],
    "assess.verification": ["verify"],
    "equilibria.mapping": ["invariants", "phase_diagram", "tie_lines"],
    "equilibria.reactor": ["equilibrate"],
    "equilibria.vapour": ["congruent_evaporation", "liquidus"],
    "files.catalogue": ["assessments"],
    "files.species_table": ["species"],
    "present.exporting": ["export"],
    "present.figures.kinds": ["diagram", "plot"],
    "present.fit_output": ["save_fit", "save_sample"],
    "present.report": ["reproduce"],
    "thermo.fugacity": ["nitrogen_fugacity", "nitrogen_pressure"],
    "thermo.heat_capacity": ["formation_gibbs_energy", "heat_capacity_line"],
    "thermo.properties": ["mixing"],
    "thermo.sources": ["properties"],
    "thermo.species": ["reaction", "species_properties"],
    "thermo.system": ["load"],
}

__all__ = [
    "ConvergenceError",
    "IiivError",
    "IiivWarning",
    "InputError",
    "assessments",
    "check",
    "congruent_evaporation",
    "diagram",
    "equilibrate",
    "export",
    "fit",
    "fit_entropy",
    "formation_gibbs_energy",
    "heat_capacity_line",
    "invariants",
    "liquidus",
    "load",
    "mixing",
    "nitrogen_fugacity",
    "nitrogen_pressure",
    "phase_diagram",
    "plot",
    "properties",
    "reaction",
    "reproduce",
    "sample",
    "save_fit",
    "save_sample",
    "species",
    "species_properties",
    "third_law",
    "tie_lines",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"iiiv.{module}"), name)
    raise AttributeError(f"module 'iiiv' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
