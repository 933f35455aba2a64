"""The elastic energy of a coherent layer, and the thickness up to which it stays coherent.

A zincblende layer lies on (001), and a wurtzite on (0001). With f = a(substrate)/a - 1, a mole of
formula units of volume V has the energy

    E = V (C11 + C12 - 2 C13**2 / C33) f**2

where C13 = C12 and C33 = C11 in a cubic crystal. The lattice constants and each C are linear in
the site fractions, and are those at 300 K.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pycalphad import Model
from scipy.constants import Avogadro
from scipy.special import lambertw

from iiiv.files import alloys
from iiiv.files.alloys import T_LATTICE
from iiiv.files.formulas import is_wurtzite
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import Substrate, lattice, mean_of_compounds

MATCHED = 1e-9  # a smaller mismatch is only rounding
_GIGAPASCAL = 1e9


def _stiffness(y: Mapping[str, Any]) -> list[Any]:
    """Return C11, C12, C13 and C33 in Pa."""
    table = alloys.crystals().stiffness
    return [_GIGAPASCAL * mean_of_compounds(y, lambda name, i=i: table[name][i]) for i in range(4)]  # type: ignore[misc]


def elastic_energy(y: Mapping[str, Any], substrate: Substrate) -> Any:
    """Return E in J per mole of formula units, for site fractions y by element."""
    a, (C11, C12, C13, C33) = lattice(y), _stiffness(y)
    cell = math.sqrt(3) * a**2 * lattice(y, c_axis=True) if is_wurtzite(y) else a**3
    return Avogadro * cell / 4 * (C11 + C12 - 2 * C13**2 / C33) * (substrate.a / a - 1) ** 2


def add_strain(model: Model, substrate: Substrate) -> None:
    """Add E to pycalphad's model of a phase, if that is a III-V crystal of the right structure.

    Everything that is calculated from that phase then holds for the layer.
    """
    sites = [sorted(s.name for s in site) for site in model.constituents]
    filled = [(s, ratio) for s, ratio in zip(sites, model.site_ratios, strict=True) if s != ["VA"]]
    names = [name for site, _ in filled for name in site]
    groups = sorted(map(sorted, alloys.sublattices(names)))
    is_crystal = sorted(site for site, _ in filled) == groups and len({r for _, r in filled}) == 1
    if is_crystal and is_wurtzite(names) == substrate.is_nitride:
        y = {y.species.name: y for y in model.site_fractions if y.species.name in names}
        model.models["strain"] = filled[0][1] * elastic_energy(y, substrate)


def critical_thickness(y: Mapping[str, Any], substrate: Substrate, T: Any = T_LATTICE) -> Array:
    """Return the thickness h in m beyond which a layer may relax at T in K; NaN if it is matched.

    It is the balance of forces of Matthews and Blakeslee, for one layer and 60° dislocations:

        h = b (1 - nu/4) (ln(h/b) + 1) / (4 pi |f| (1 + nu))

    The Burgers vector b is a/sqrt(2) in zincblende and a in wurtzite, and nu = C13/(C13 + C33).
    Where |f| is so large that this has no root, the logarithm is left out, and h is below b.
    """
    a, (_, _, C13, C33) = lattice(y), _stiffness(y)
    nu, b = C13 / (C13 + C33), a if is_wurtzite(y) else a / math.sqrt(2)
    f = np.abs(1 / (1 + substrate.mismatch(y, T)) - 1)
    k = (1 - nu / 4) / (4 * math.pi * np.where(f > MATCHED, f, np.nan) * (1 + nu))
    root = -lambertw(-1 / (math.e * np.fmax(k, 1 + MATCHED)), -1).real
    return np.asarray(b * k * np.where(k > 1, root, 1))
