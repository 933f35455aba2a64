"""The growth species as Cantera YAML and as a Chemkin THERMO file."""

import json
import textwrap
from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import null_space

from iiiv.files import catalogue
from iiiv.files.species_table import SOURCE, Species, all_species
from iiiv.files.tdb_text import comment
from iiiv.files.units import ATM
from iiiv.thermo.species import GAS_CONSTANT, POWERS, T_SCALE, Array, coefficients, state

SOURCE_LINE = (
    f"Species of nitride growth, from the iiiv database. Source: {catalogue.citation(SOURCE)}."
)
LEFT_OUT = ", ".join(s.name for s in all_species() if s.left_out)


def _note(species: Species) -> str:
    return f"{species.name}, {species.formula}: {species.status}. {species.reason}".strip()


def plain_note(species: Species) -> str:
    return _note(species).replace("·", ".").replace("φ", "phi")


def in_powers_of_T(species: Species) -> tuple[float, Array]:
    """Eq. 2 as Phi = φ ln T + sum of c_k T^k."""
    phi, phi_k = coefficients(species)
    return phi, phi_k / T_SCALE**POWERS - phi * np.log(T_SCALE) * (POWERS == 0)


def nasa9(species: Species) -> list[float]:
    """Exactly eq. 2, which has the same terms."""
    phi, c = in_powers_of_T(species)
    Cp = POWERS * (POWERS + 1) * c + phi * (POWERS == 0)
    return [float(a) / GAS_CONSTANT for a in (*Cp, 0, species.H298 - c[1], phi + c[2])]


def cantera_entry(species: Species) -> dict[str, Any]:
    entry = {
        "name": species.id,
        "composition": {element.title(): n for element, n in species.atoms.items()},
        "thermo": {
            "model": "NASA9",
            "reference-pressure": ATM,
            "temperature-ranges": list(species.T_range),
            "data": [nasa9(species)],
        },
        "note": _note(species),
    }
    if species.phase != "g":  # the source's condensed phases do not depend on pressure
        entry["equation-of-state"] = {"model": "constant-volume", "molar-volume": 1e-12}
    return entry


def cantera_yaml() -> str:
    intro = (
        SOURCE_LINE,
        "The NASA-9 polynomials are exact. The standard state is 1 atm.",
        f"The phase `gas` leaves out {LEFT_OUT}, which are far too stable; `gas-all` has them.",
        "The condensed phases have a nominal volume of almost zero, since the source gives none.",
    )
    gases = [s for s in all_species() if s.phase == "g"]
    phases = [
        ("gas", "ideal-gas", [s for s in gases if not s.left_out]),
        ("gas-all", "ideal-gas", gases),
        *((s.id, "fixed-stoichiometry", [s]) for s in all_species() if s.phase != "g"),
    ]
    lines = [f"# {line}" for text in intro for line in textwrap.wrap(text, 98)] + ["", "phases:"]
    for name, model, members in phases:
        listed = json.dumps([s.id for s in members])
        lines += [f"- name: {name}", f"  thermo: {model}", f"  species: {listed}"]
    lines += ["", "species:"]
    for species in all_species():
        for i, (key, value) in enumerate(cantera_entry(species).items()):
            lines.append(f"{' ' if i else '-'} {key}: {json.dumps(value)}")
    return "\n".join(lines) + "\n"


def nasa7_basis(T: Array) -> Array:
    """Cp/R, H/RT and S/R of each coefficient: shape (3, len(T), 7)."""
    powers, zero = T[:, None] ** np.arange(5), np.zeros((len(T), 1))
    entropy = np.hstack([np.log(T)[:, None], powers[:, 1:] / np.arange(1, 5), zero, zero + 1])
    enthalpy = np.hstack([powers / np.arange(1, 6), 1 / T[:, None], zero])
    return np.array([np.hstack([powers, zero, zero]), enthalpy, entropy])


@cache
def nasa7(species: Species) -> tuple[float, Array, Array]:
    """The break temperature, the low and high coefficients, and the worst errors in Cp, H and S.

    Least squares on all three at once, with each held continuous at the break.
    """
    low, high = species.T_range
    middle = 1000.0 if low < 600 and high >= 2000 else round((low + high) / 2)
    T = np.r_[np.linspace(low, middle, 100), np.linspace(middle, high, 100)]
    upper = (np.arange(200) >= 100)[:, None]
    size = np.tile([*(middle ** -np.arange(5.0)), middle, 1], 2)
    basis, at_break = nasa7_basis(T), nasa7_basis(np.array([middle], float))[:, 0]
    design = (np.concatenate([basis * ~upper, basis * upper], axis=2) * size).reshape(-1, 14)
    continuous = null_space(np.hstack([at_break, -at_break]) * size)
    unit = GAS_CONSTANT * np.array([np.ones(200), T, np.ones(200)])
    target = (state(species, T)[:3] / unit).ravel()
    solution = continuous @ np.linalg.lstsq(design @ continuous, target, rcond=None)[0]
    errors = np.abs((design @ solution - target).reshape(3, -1) * unit).max(axis=1)
    return middle, (solution * size).reshape(2, 7), errors


def _errors(errors: Array) -> str:
    Cp, H, S = np.ceil(errors * [1000, 10, 1000]) / [1000, 10, 1000]
    return f"Cp {Cp:.3f} J/(mol K), H {H:.1f} J/mol, S {S:.3f} J/(mol K)"


def _chemkin_comment(text: str) -> list[str]:
    return ["!" + line[1:] for line in comment(text.replace("·", ".")).split("\n")]


def _chemkin_entry(species: Species) -> list[str]:
    middle, (low, high), errors = nasa7(species)
    counts = [f"{element:<2}{n:3.0f}" for element, n in species.atoms.items()]
    limits = f"{species.T_range[0]:10.2f}{species.T_range[1]:10.2f}{middle:8.2f}"
    first = f"{species.id:<18}PKM98 {''.join(counts[:4]):<20}{species.phase.upper()}{limits}"
    numbers = [f"{a:15.8E}" for a in (*high, *low)]
    rows = [first, *("".join(numbers[i : i + 5]) for i in (0, 5, 10))]
    notes = _chemkin_comment(f"{plain_note(species)} Greatest error: {_errors(errors)}.")
    rows = [f"{row:<79}{number}" for number, row in enumerate(rows, 1)]
    if len(counts) > 4:  # ck2yaml would silently drop a fifth element in columns 74 to 78
        rows[0] += "&\n" + " ".join(f"{element} {n:g}" for element, n in species.atoms.items())
    return notes + rows


def chemkin_thermo() -> str:
    def worst(phases: str) -> str:
        return _errors(np.max([nasa7(s)[2] for s in all_species() if s.phase in phases], axis=0))

    intro = (
        SOURCE_LINE,
        "Two-range NASA-7 fits to its Tables 1-7, continuous in Cp, H and S; 1 atm.",
        f"Greatest error of any gas: {worst('g')}. Of any condensed phase: {worst('sl')}.",
        f"WARNING: {LEFT_OUT} are far too stable. Leave them out of mechanisms.",
    )
    lines = [line for text in intro for line in _chemkin_comment(text)]
    lines += ["THERMO ALL", f"{298.15:10.3f}{1000:10.3f}{3000:10.3f}"]
    lines += [line for species in all_species() for line in _chemkin_entry(species)]
    return "\n".join([*lines, "END"]) + "\n"
