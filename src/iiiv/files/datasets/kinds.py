"""The kinds of data. Each record has all that the readers, the fit and the figures ask of one."""

import re
from dataclasses import dataclass, replace
from typing import Literal

# What a STABILITY dataset can say of an alloy of known composition.
SINGLE_PHASE, PRESENT, ABSENT = ALLOY_OBSERVATIONS = "single-phase", "present", "absent"


@dataclass(frozen=True)
class Kind:
    """One kind of data, which a dataset names as its `output`.

    `equations` names the function in `assess/fitting/kinds/` that turns its rows into residuals.
    `unit` is the SI unit of its own column, and None if it has only temperatures, pressures and
    compositions. Those that have a unit are drawn as curves through their points.
    """

    name: str
    words: str  # for messages
    equations: str
    unit: str | None = None
    topic: str = ""  # under which `compare` lists it, if not under its name

    # What a dataset must have.
    subject: str = ""  # a pattern for what follows the name, as in ACR_GA or P_TOTAL
    observed: tuple[str, ...] = ()  # the values of that key for which this record holds
    key: str = ""  # a further key that it needs
    phases: Literal["one", "two", "coexisting", "up to the elements", "some", "any"] = "one"
    needs_pressure: bool = False
    is_of_an_alloy: bool = False  # whether x is that of a whole alloy, and must be given

    # How its rows are scored and drawn.
    is_logarithmic: bool = False  # whether its own column is, and so must be above zero
    has_potentials: bool = False  # whether they go as ln x, so that x must move to an equilibrium
    has_any_phases: bool = False  # whether an equilibrium decides which phases the alloy has
    is_on_the_diagram: bool = False
    is_thermal_analysis: bool = False  # whether it gives an alloy's T, with no solid named
    needs_gas: bool = False
    is_in_espei: bool = False


def _thermal(name: str, words: str, topic: str = "") -> Kind:
    """Return a kind that is Cp, H, S or G, from the baseline that its suffix names."""
    quantity, _, baseline = name.partition("_")
    unit = "J/mol" if quantity in ("HM", "GM") else "J/mol/K"
    kind = Kind(name, words, "calorimetry.thermal_property", unit, topic)
    if baseline == "RXN":
        return replace(kind, equations="calorimetry.of_reaction", key="reaction", phases="any")
    is_in_espei = baseline in ("", "FORM", "MIX")
    return replace(kind, phases="two" if baseline == "FUS" else "one", is_in_espei=is_in_espei)


def _of_potentials(name: str, words: str, equations: str, unit: str) -> Kind:
    """Return a kind that measures the chemical potential of its subject."""
    kind = Kind(name, words, equations, unit, subject=r"\w+", phases="up to the elements")
    return replace(kind, has_potentials=True)


def _thermal_analysis(name: str, words: str, equations: str) -> Kind:
    kind = Kind(name, words, equations, is_of_an_alloy=True, is_on_the_diagram=True)
    return replace(kind, is_thermal_analysis=True)


_STABILITY = Kind(
    "STABILITY",
    "one-sided observations",
    "stability.observation",
    None,
    "stability",
    key="observed",
)

KINDS = [
    _thermal("HM", "enthalpies"),
    _thermal("HM_FORM", "enthalpies of formation", "enthalpy of formation"),
    _thermal("HM_MIX", "enthalpies of mixing", "enthalpy of mixing"),
    _thermal("HM_RXN", "reaction enthalpies", "enthalpy of reaction"),
    _thermal("HM_CONTENT", "heat contents"),
    _thermal("HM_FUS", "enthalpies of fusion", "enthalpy of fusion"),
    _thermal("GM", "Gibbs energies"),
    _thermal("GM_FORM", "Gibbs energies of formation"),
    _thermal("GM_MIX", "Gibbs energies of mixing", "Gibbs energy of mixing"),
    _thermal("GM_RXN", "Gibbs energies of reaction"),
    _thermal("SM", "entropies", "entropy"),
    _thermal("SM_FORM", "entropies of formation"),
    _thermal("SM_MIX", "entropies of mixing"),
    _thermal("SM_FUS", "entropies of fusion"),
    _thermal("CPM", "heat capacities", "heat capacity"),
    _thermal("CPM_FORM", "heat capacities of formation"),
    _thermal("CPM_MIX", "heat capacities of mixing"),
    Kind(
        "HM_MIX",
        "partial enthalpies",
        "calorimetry.partial_enthalpy",
        "J/mol",
        "enthalpy of mixing",
        subject="[A-Z]{1,2}",
    ),
    replace(
        _of_potentials("ACR", "activities", "potentials.activity", ""),
        is_logarithmic=True,
        is_in_espei=True,
    ),
    replace(
        _of_potentials("EMF", "EMFs", "potentials.activity", "V"), key="electrons", is_in_espei=True
    ),
    replace(
        _of_potentials("P", "vapour pressures", "potentials.vapour_pressure", "Pa"),
        topic="vapour pressure",
        is_logarithmic=True,
        needs_gas=True,
    ),
    Kind(
        "ZPF",
        "phase boundaries",
        "tie_lines.coexistence",
        phases="coexisting",
        has_potentials=True,
        is_on_the_diagram=True,
        is_in_espei=True,
    ),
    Kind(
        "CRITICAL",
        "critical points",
        "tie_lines.critical_point",
        is_on_the_diagram=True,
    ),
    replace(
        _thermal_analysis("LIQUIDUS", "a liquidus whose solid is not named", "melting.liquidus"),
        has_potentials=True,
    ),
    replace(
        _thermal_analysis("SOLIDUS", "a solidus whose solids are not named", "melting.solidus"),
        has_potentials=True,
        has_any_phases=True,
    ),
    replace(
        _thermal_analysis("ARREST", "arrests whose phases are not named", "reactions.arrest"),
        has_any_phases=True,
    ),
    Kind(
        "T_DECOMP",
        "decomposition temperatures",
        "potentials.decomposition",
        topic="decomposition",
        phases="two",
        needs_pressure=True,
        needs_gas=True,
    ),
    Kind(
        "T_CONGRUENT",
        "limits of congruent evaporation",
        "potentials.evaporation_limit",
        topic="congruent evaporation",
        phases="two",
        needs_gas=True,
    ),
    replace(_STABILITY, observed=(SINGLE_PHASE,), is_of_an_alloy=True, has_potentials=True),
    replace(
        _STABILITY,
        observed=(PRESENT, ABSENT),
        phases="some",
        is_of_an_alloy=True,
        has_any_phases=True,
    ),
    replace(  # of a compound under its gas
        _STABILITY,
        equations="potentials.decomposition",
        phases="two",
        needs_pressure=True,
        needs_gas=True,
    ),
]


def kind_of(output: str, observed: str = "") -> Kind | None:
    """Return the kind that an output names, or None if there is no such output."""
    for kind in KINDS:
        pattern = f"{kind.name}_{kind.subject}" if kind.subject else kind.name
        if re.fullmatch(pattern, output) and (observed in kind.observed or not kind.observed):
            return kind
    return None


def output_names() -> list[str]:
    """Return an output of each kind, for suggestions."""
    return [*dict.fromkeys(kind.name + "_GA" * bool(kind.subject) for kind in KINDS), "P_TOTAL"]
