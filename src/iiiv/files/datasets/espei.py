"""Reads ESPEI's nested datasets as they are, with ESPEI's default uncertainties."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from iiiv.errors import FileError, Problem, suggestion
from iiiv.files.datasets.dataset import (
    ActivityState,
    Column,
    Configuration,
    Dataset,
)
from iiiv.files.datasets.kinds import kind_of
from iiiv.files.documents import Document
from iiiv.files.units import TDB_GAS_CONSTANT

SIGMA = {"ZPF": 1000.0, "ACR": 500.0, "HM": 500.0, "SM": 0.2, "CPM": 0.2}  # 1 for any other

Json = dict[str, Any]
Tags = Mapping[str, Mapping[str, Any]]

_PURE = 1e-3  # in x; ESPEI's users write a pure element as 0.9999
_REQUIRED = ("components", "phases", "output", "values", "conditions")
_OPTIONAL = (
    *("solver", "weight", "reference_state", "reference_states", "disabled", "tags"),
    "excluded_model_contributions",
)
_NOTES = ("ref", "comm", "bib", "broadcast", "origin", "dataset")  # how such keys start
_MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError)


def from_espei(document: Document, name: str, tags: Tags | None = None) -> list[Dataset]:
    """Return an ESPEI file as one dataset, or as several if its ZPF rows name different phases.

    `tags` says what each tag adds to a dataset, as in ESPEI's settings.
    """
    problems = [
        document.problem((), "missing-key", f"the key {key!r} is missing", "Add it")
        for key in _REQUIRED
        if key not in document.data
    ]
    for key in sorted(document.data.keys() & {"columns", "sigma"}):
        remedy = "Use either ESPEI's form, with conditions, or ours, with columns and sigma"
        problems.append(document.problem((key,), "unknown-key", f"unknown key {key!r}", remedy))
    if problems:
        raise FileError(*problems)
    try:
        raw = _tagged(document.data, tags or {})
        base = _base(document, raw, name, tuple(_remarks(document, tags or {})))
        return list(_tie_lines(base, raw)) if base.output == "ZPF" else [_property(base, raw)]
    except _MALFORMED as error:
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        cause, remedy = f"not a valid ESPEI dataset: {detail}", "Compare it with ESPEI's manual"
        raise FileError(document.problem(("values",), "value", cause, remedy)) from None


def _tags_of(raw: Json) -> list[str]:
    tags = raw.get("tags") or []
    return [tags] if isinstance(tags, str) else list(tags)


def _tagged(raw: Json, tags: Tags) -> Json:
    """Apply a dataset's tags: a list is added to, a mapping is updated, and anything else is
    replaced.
    """
    raw = dict(raw)
    for tag in (tag for tag in tags if tag in _tags_of(raw)):
        for key, value in tags[tag].items():
            if isinstance(value, list):
                value = [*raw.get(key, []), *value]
            raw[key] = raw.get(key, {}) | value if isinstance(value, dict) else value
    return raw


def _remarks(document: Document, tags: Tags) -> Iterator[Problem]:
    """ESPEI lets a dataset carry any notes, so only a near miss of a key that matters is named."""
    found = []
    for key in sorted(map(str, document.data.keys() - {*_REQUIRED, *_OPTIONAL})):
        remedy = suggestion(key, (*_REQUIRED, *_OPTIONAL))
        if not remedy.startswith("Choose") and not key.startswith(_NOTES):
            found.append(
                document.problem((key,), "unknown-key", f"the key {key!r} is ignored", remedy)
            )
    for tag in (tag for tag in _tags_of(document.data) if tag not in tags):
        cause = f"the tag {tag!r} is not defined, so it changes nothing"
        remedy = f"Define it in a recipe, as in tags: {{{tag}: {{weight: 1}}}}"
        found.append(document.problem(("tags",), "undefined-tag", cause, remedy))
    return (replace(problem, severity="warning") for problem in found)


def _base(document: Document, raw: Json, name: str, remarks: tuple[Problem, ...]) -> Dataset:
    components = tuple(c.upper() for c in raw["components"] if c.upper() not in ("VA", "/-"))
    origin = raw.get("origin")
    return Dataset(
        name=name,
        file=document.file,
        line=document.line(),
        reference=str(raw.get("reference") or "") or name,
        origin=origin if origin in ("measured", "evaluated", "calculated") else "unstated",
        components=components,
        phases=tuple(phase.upper() for phase in raw["phases"]),
        output=raw["output"].upper(),
        values={},
        sigma={},
        element=components[-1],
        remarks=remarks,
        comment=str(raw.get("comment", "")),
        sigma_source="ESPEI's default, divided by the weight",
        disabled="disabled in the file" if raw.get("disabled") else "",
        excluded=tuple(raw.get("excluded_model_contributions") or ()),
        espei=raw,
        from_end_members=True,
    )


def _per_weight(sigma: float, raw: Json, shape: tuple[int, ...]) -> Column:
    weight = np.asarray(raw.get("weight", 1.0), float)
    if not (np.isfinite(weight) & (weight >= 0)).all():
        raise ValueError("a weight must not be negative")
    weight = weight.reshape(shape) if weight.size == np.prod(shape) else weight
    with np.errstate(divide="ignore"):
        return np.asarray(sigma / np.broadcast_to(weight, shape).ravel())


def _fraction_columns(k: int, given: list[dict[str, float]], base: Dataset) -> dict[str, Column]:
    """Return the columns of one phase's composition, from the fractions that each row names."""
    for name, x in (item for row in given for item in row.items()):
        if name not in base.components:
            raise ValueError(f"{name} is not among its components")
        if not 0 <= x <= 1:
            raise ValueError("a composition is outside 0 to 1")
    if len(base.components) > 2:
        return {
            f"x{k}:{e}": np.array([row.get(e, np.nan) for row in given]) for e in base.components
        }
    if base.element not in base.components:
        raise ValueError(f"{base.element} is not among its components")
    own = (row.get(base.element, 1 - next(iter(row.values()), np.nan)) for row in given)
    return {f"x{k}": np.fromiter(own, float)}


def _named(names: list[str], amounts: list[Any]) -> dict[str, float]:
    pairs = zip(names, amounts, strict=True)
    return {name.upper(): float(x) for name, x in pairs if x is not None}


def _tie_lines(base: Dataset, raw: Json) -> Iterator[Dataset]:
    rows = raw["values"]
    T, P = (np.broadcast_to(np.asarray(raw["conditions"][key], float), len(rows)) for key in "TP")
    sigma = _per_weight(SIGMA["ZPF"], raw, (len(rows),))
    if rows and rows[0][0][1]:
        base = replace(base, element=rows[0][0][1][0].upper())
    groups: dict[tuple[tuple[str, bool], ...], list[int]] = {}
    for i, row in enumerate(rows):
        vertices = tuple((vertex[0].upper(), "disordered" in vertex[3:]) for vertex in row)
        groups.setdefault(vertices, []).append(i)
    for number, (vertices, index) in enumerate(groups.items(), 1):
        values = {"T": T[index], "P": P[index]}
        for k in range(len(vertices)):
            values |= _fraction_columns(k, [_named(*rows[i][k][1:3]) for i in index], base)
        yield replace(
            base,
            name=base.name + (f"#{number}" if len(groups) > 1 else ""),
            phases=tuple(name for name, _ in vertices),
            disordered=tuple(k for k, (_, flagged) in enumerate(vertices) if flagged),
            values=values,
            sigma={"G": sigma[index]},
            places=tuple(i + 1 for i in index),
        )


def _configurations(solver: Json) -> Iterator[Configuration]:
    configurations = solver["sublattice_configurations"]
    occupancies = solver.get("sublattice_occupancies") or [[1] * len(c) for c in configurations]
    for configuration, occupancy in zip(configurations, occupancies, strict=True):
        sites = zip(configuration, occupancy, strict=True)
        yield tuple(_named(np.ravel(names).tolist(), np.ravel(y).tolist()) for names, y in sites)


def _overall(configuration: Configuration, base: Dataset) -> dict[str, float]:
    """Empty if a constituent is no element, since only the database knows what that holds."""
    sites = zip(base.site_ratios, configuration, strict=True)
    amounts = [(e, ratio * y) for ratio, site in sites for e, y in site.items() if e != "VA"]
    atoms = sum(n for _, n in amounts)
    if not atoms or any(name not in base.components for name, _ in amounts):
        return {}
    return {e: sum(n for name, n in amounts if name == e) / atoms for e in base.components}


def _compositions(base: Dataset, raw: Json) -> tuple[Dataset, list[dict[str, float]]]:
    """Return the mole fractions along the last axis of the values."""
    if "solver" in raw:
        ratios = tuple(map(float, raw["solver"]["sublattice_site_ratios"]))
        base = replace(base, site_ratios=ratios, configurations=(*_configurations(raw["solver"]),))
        return base, [_overall(configuration, base) for configuration in base.configurations]
    x = {key[2:].upper(): np.ravel(v) for key, v in raw["conditions"].items() if key[:2] == "X_"}
    if len(x) < len(base.components) - 1:
        raise KeyError("X_ conditions")
    rows = zip(*np.broadcast_arrays(*x.values()), strict=True) if x else [()]
    given = [_named(list(x), list(row)) or {base.element: 1.0} for row in rows]
    return replace(base, element=next(iter(x), base.element)), given


def _property(base: Dataset, raw: Json) -> Dataset:
    states = {e.upper(): state for e, state in raw.get("reference_states", {}).items()}
    output = base.output[:-1] + "_FORM" if states and base.output.endswith("R") else base.output
    value = np.asarray(raw["values"], float)
    if (kind := kind_of(output)) is None:
        rows = {"T": np.full(value.size, np.nan)}
        return replace(base, values=rows, obstacle=f"{output} is no output that iiiv calculates")
    base, x = _compositions(base, raw)
    axes = [np.ravel(np.asarray(raw["conditions"][key], float)) for key in "PT"]
    if value.shape != (shape := (*map(len, axes), len(x))):
        raise ValueError(f"its values have the shape {value.shape}, but (P, T, x) has {shape}")
    P, T, index = (axis.ravel() for axis in np.meshgrid(*axes, np.arange(len(x)), indexing="ij"))
    fixed = {e: (state.get("fixed_state_variables") or {}).get("T") for e, state in states.items()}
    dataset = replace(
        base,
        output=output,
        values={
            "T": T,
            "P": P,
            **_fraction_columns(0, [x[i] for i in index], base),
            "value": value.ravel(),
        },
        sigma={"value": _per_weight(SIGMA.get(output.split("_")[0], 1.0), raw, shape)},
        unit="" if kind.subject else kind.unit or "",
        configurations=tuple(base.configurations[i] for i in index if base.configurations),
        reference_states={e: state["phase"].upper() for e, state in states.items()},
        reference_T={e: float(at) for e, at in fixed.items() if at},
        overall=output.startswith("ACR") or (len(base.phases) > 1 and not base.configurations),
    )
    return _as_activity(dataset, raw["reference_state"]) if dataset.kind == "ACR" else dataset


def _as_activity(dataset: Dataset, state: Json) -> Dataset:
    """ESPEI's sigma is one on the chemical potential."""
    at = {key.upper(): float(np.ravel(value)[0]) for key, value in state["conditions"].items()}
    x = {key[2:]: value for key, value in at.items() if key[:2] == "X_"}
    x |= {e: max(1 - sum(x.values()), 0) for e in dataset.components if e not in x}
    phases, T = tuple(phase.upper() for phase in state["phases"]), dataset.values["T"]
    usual = (
        x.get(dataset.subject, 0) > 1 - _PURE and np.equal(at["T"], T).all() and len(phases) == 1
    )
    with np.errstate(all="ignore"):
        sigma = dataset.values["value"] * dataset.sigma["value"] / (TDB_GAS_CONSTANT * T)
    return replace(
        dataset,
        sigma={"value": sigma},
        reference_states={dataset.subject: phases[0]},
        activity_state=None if usual else ActivityState(phases, at["T"], x),
    )
