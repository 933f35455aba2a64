"""What a dataset measures, in words."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from iiiv.files.datasets.dataset import Dataset

MELTING, WITH_GAS, EVAPORATION = "melting point", "reaction with the gas", "congruent evaporation"
DECOMPOSITION, PRESSURE = "decomposition", "vapour pressure"
FORMATION, ENTROPY = "enthalpy of formation", "entropy"


def topic(dataset: "Dataset") -> str:
    """Return what a dataset measures, such as "melting point"."""
    if dataset.kind != "ZPF":
        return dataset.about.topic or dataset.output
    if "GAS" in dataset.phases:
        return WITH_GAS
    if len(dataset.phases) > 2:
        return "three-phase reaction"
    return "liquidus" if dataset.mole_fractions.is_measured.any() else MELTING
