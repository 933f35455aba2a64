"""Reads ESPEI's nested datasets as they are, with ESPEI's default uncertainties."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from iiiv.errors import FileError, suggestion
from iiiv.files.datasets.dataset import OUTPUTS, Column, Dataset, split_output
from iiiv.files.documents import Document

SIGMA = {"ZPF": 1000.0, "ACR": 500.0, "HM": 500.0, "GM": 500.0, "SM": 0.2, "CPM": 0.2}
_R = 8.3145
_REQUIRED = ("components", "phases", "output", "values", "conditions")
_OPTIONAL = ("solver", "weight", "reference_state", "reference_states", "disabled", "origin")
_OPTIONAL_TOO = ("excluded_model_contributions", "reference", "comment", "tags")


def from_espei(document: Document, name: str) -> list[Dataset]:
    """One dataset; or several, if the rows of ZPF data name different phases."""
    raw = document.data
    problems = [
        document.problem((), "missing-key", f"the key {key!r} is missing", "Add it")
        for key in _REQUIRED
        if key not in raw
    ]
    # ESPEI lets a dataset carry any notes, so only a near miss of a key that matters is refused.
    for key in raw.keys() - {*_REQUIRED, *_OPTIONAL, *_OPTIONAL_TOO}:
        remedy = suggestion(str(key), (*_REQUIRED, *_OPTIONAL[:-1], _OPTIONAL_TOO[0]))
        if key in ("columns", "sigma"):
            remedy = "Use either ESPEI's form, with conditions, or ours, with columns and sigma"
        if not remedy.startswith("Choose") and not str(key).startswith(("ref", "comm", "bib")):
            problems.append(document.problem((key,), "unknown-key", f"unknown key {key!r}", remedy))
    if problems:
        raise FileError(*problems)
    try:
        parts = list(_convert(document, name))
        for part in parts:
            _validate(part)
    except (
        ValueError,
        TypeError,
        KeyError,
        IndexError,
        AttributeError,
        ZeroDivisionError,
    ) as error:
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        cause, remedy = f"not a valid ESPEI dataset: {detail}", "Compare it with ESPEI's manual"
        raise FileError(document.problem(("values",), "value", cause, remedy)) from None
    return parts


def _validate(dataset: Dataset) -> None:
    for key, column in dataset.values.items():
        if key.startswith("x"):
            if ((column < 0) | (column > 1)).any():
                raise ValueError("a composition is outside 0 to 1")
            if dataset.output != "ZPF" and np.isnan(column).any():
                raise ValueError("a composition is not a number")
        elif not np.isfinite(column).all():
            raise ValueError(f"{key} is not a finite number")
        elif (key != "value" or dataset.kind == "ACR") and (column <= 0).any():
            raise ValueError(f"{key} is zero or negative")


def _convert(document: Document, name: str) -> Iterator[Dataset]:
    raw = document.data
    components = tuple(c.upper() for c in raw["components"] if c.upper() != "VA")
    origin = raw.get("origin")
    base = Dataset(
        name=name,
        file=document.file,
        line=document.line(),
        reference=str(raw.get("reference", "")) or name,
        origin=origin if origin in ("measured", "evaluated", "calculated") else "unstated",
        components=components,
        phases=tuple(phase.upper() for phase in raw["phases"]),
        output=raw["output"].upper(),
        values={},
        sigma={},
        element=components[-1],
        comment=str(raw.get("comment", "")),
        sigma_source="ESPEI's default, divided by the weight",
        disabled="disabled in the file" if raw.get("disabled") else "",
        excluded=tuple(raw.get("excluded_model_contributions", ())),
        espei=raw,
    )
    weight = np.asarray(raw.get("weight", 1.0), float)
    if not (np.isfinite(weight) & (weight > 0)).all():
        raise ValueError("a weight must be above zero; set disabled to leave data out")
    if base.output == "ZPF":
        yield from _tie_lines(base, raw, weight)
    else:
        yield _thermochemical(base, raw, weight)


def _tie_lines(base: Dataset, raw: dict[str, Any], weight: Column) -> Iterator[Dataset]:
    rows = raw["values"]
    T, P, weight = (
        np.broadcast_to(np.asarray(column, float), len(rows))
        for column in (raw["conditions"]["T"], raw["conditions"]["P"], weight)
    )
    element = rows[0][0][1][0].upper() if rows and rows[0][0][1] else base.element
    groups: dict[tuple[str, ...], list[int]] = {}
    for i, row in enumerate(rows):
        groups.setdefault(tuple(vertex[0].upper() for vertex in row), []).append(i)
    for number, (phases, index) in enumerate(groups.items(), 1):
        values = {"T": T[index], "P": P[index]}
        for k in range(len(phases)):
            values[f"x{k}"] = np.array([_fraction(rows[i][k], element, base) for i in index])
        special = "__HYPERPLANE__" in phases or any(len(v) > 3 for i in index for v in rows[i])
        yield replace(
            base,
            name=base.name + (f"#{number}" if len(groups) > 1 else ""),
            phases=phases,
            element=element,
            values=values,
            sigma={"G": SIGMA["ZPF"] / weight[index]},
            obstacle="has vertices that are not two or three plain phases"
            if special or len(phases) not in (2, 3)
            else "",
        )


def _fraction(vertex: list[Any], element: str, base: Dataset) -> float:
    _, named, amounts, *_ = vertex
    if not named or amounts[0] is None:
        return np.nan
    if named[0].upper() not in base.components:
        raise ValueError(f"{named[0]} is not among its components")
    return float(amounts[0]) if named[0].upper() == element else 1 - float(amounts[0])


def _configurations(solver: dict[str, Any], element: str) -> list[float]:
    configurations = solver["sublattice_configurations"]
    occupancies = solver.get("sublattice_occupancies") or [[1] * len(c) for c in configurations]
    fractions = []
    for configuration, occupancy in zip(configurations, occupancies, strict=True):
        sites = zip(solver["sublattice_site_ratios"], configuration, occupancy, strict=True)
        amounts = [
            (str(species).upper(), ratio * float(y))
            for ratio, listed, shares in sites
            for species, y in zip(np.atleast_1d(listed), np.atleast_1d(shares), strict=True)
        ]
        atoms = sum(n for species, n in amounts if species != "VA")
        fractions.append(sum(n for species, n in amounts if species == element) / atoms)
    return fractions


def _thermochemical(base: Dataset, raw: dict[str, Any], weight: Column) -> Dataset:
    conditions, output, element, obstacle = raw["conditions"], base.output, base.element, ""
    if "solver" in raw:
        x = _configurations(raw["solver"], element)
    else:
        key = next((key for key in conditions if key.startswith("X_")), "X_ conditions")
        element, x = key[2:].upper(), list(np.atleast_1d(conditions[key]))
    axes = [np.atleast_1d(np.asarray(a, float)) for a in (conditions["P"], conditions["T"], x)]
    value, shape = np.asarray(raw["values"], float), tuple(map(len, axes))
    if value.shape != shape:
        raise ValueError(f"its values have the shape {value.shape}, but (P, T, x) has {shape}")
    P, T, x0 = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
    states = raw.get("reference_states", {})
    references = {e.upper(): state["phase"].upper() for e, state in states.items()}
    if references and output.endswith("R"):
        output = output[:-1] + "_FORM"
    if any(state.get("fixed_state_variables") for state in states.values()):
        obstacle = "fixes the state of a reference"
    weights = np.broadcast_to(weight if weight.size != value.size else weight.reshape(shape), shape)
    sigma = SIGMA.get(output.split("_")[0], 1.0) / weights.ravel()
    if output.startswith("ACR_"):
        state = raw["reference_state"]
        references = {output[4:]: state["phases"][0].upper()}
        sigma = value.ravel() * sigma / (_R * T)
        at = {key: float(np.ravel(v)[0]) for key, v in state["conditions"].items()}
        pure = all(abs(v - (k[2:] == output[4:])) < 1e-3 for k, v in at.items() if k[:2] == "X_")
        if not pure or (at["T"] != T).any() or len(state["phases"]) > 1:
            obstacle = "refers to a state other than the pure element at the same T"
    if split_output(output) is None:
        obstacle = f"has the output {output}"
    elif len(base.phases) > 1:
        obstacle = "leaves it to an equilibrium calculation which phases are present"
    return replace(
        base,
        output=output,
        element=element,
        values={"T": T, "P": P, "x0": x0, "value": value.ravel()},
        sigma={"value": sigma},
        unit=OUTPUTS.get(output) or "",
        reference_states=references,
        obstacle=obstacle,
    )
