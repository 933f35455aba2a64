"""Reads the two files that describe an ESPEI project: its settings, and its phase models."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, NonNegativeFloat, PositiveFloat

from iiiv.errors import FileError, InputError, warn
from iiiv.files.datasets.reader import ESPEI_INPUT, PHASE_MODELS, SUFFIXES, other_kind
from iiiv.files.datasets.recipes import Free
from iiiv.files.documents import Record, read_documents, read_record
from iiiv.files.text import PathLike

_LARGEST = 200_000  # bytes; a larger file is a dataset, and is not parsed twice
_KINDS_OF_DATA = ("ZPF", "ACR", "HM", "SM", "CPM")


class _Open(Record):
    """A part of ESPEI's files. Keys that iiiv does not use are kept, so that they can be named."""

    model_config = ConfigDict(extra="allow")

    def unused(self, prefix: str) -> list[str]:
        return [f"{prefix}{key}" for key in self.model_extra or {}]


class PhaseModel(_Open):
    sublattice_model: list[list[str]]
    sublattice_site_ratios: list[PositiveFloat]
    aliases: list[str] = []
    equivalent_sublattices: list[list[int]] = []


class PhaseModels(_Open):
    components: list[str]
    phases: dict[str, PhaseModel]

    @property
    def elements(self) -> list[str]:
        return [name.upper() for name in self.components if name.upper() not in ("VA", "/-")]


class _System(_Open):
    phase_models: str | None = None
    datasets: str
    tags: dict[str, dict[str, Any]] | None = None


class _Mcmc(_Open):
    input_db: str | None = None
    symbols: list[str] | None = None
    data_weights: dict[str, NonNegativeFloat] | None = None
    prior: dict[str, Any] | list[dict[str, Any]] | None = None


class _Settings(_Open):
    system: _System
    mcmc: _Mcmc = _Mcmc()


@dataclass(frozen=True)
class EspeiInput:
    """What an ESPEI input file says. Its paths are found beside it, or else from here."""

    path: Path
    settings: _Settings

    def _beside(self, name: str) -> Path:
        for path in (self.path.parent / name, Path(name)):
            if path.exists():
                return path
        raise InputError(f"{self.path} names {name}, which is not beside it.")

    @property
    def database(self) -> Path:
        if self.settings.mcmc.input_db is None:
            raise InputError(
                f"{self.path} has no database to start from (mcmc.input_db). To make one from its "
                f"data, run: iiiv new {self.path}"
            )
        return self._beside(self.settings.mcmc.input_db)

    @property
    def datasets(self) -> Path:
        return self._beside(self.settings.system.datasets)

    @property
    def phase_models(self) -> Path | None:
        name = self.settings.system.phase_models
        return self._beside(name) if name else None

    @property
    def tags(self) -> dict[str, dict[str, Any]]:
        return self.settings.system.tags or {}

    @property
    def weights(self) -> dict[str, float]:
        """The project's `data_weights`, by kind of data."""
        given = self.settings.mcmc.data_weights or {}
        return {kind: weight for kind, weight in given.items() if kind in _KINDS_OF_DATA}

    def unused(self, in_joules: bool, *, for_new: bool = False) -> list[str]:
        """Name each setting that changes nothing here."""
        settings = self.settings
        names = [*settings.system.unused("system."), *settings.mcmc.unused("mcmc.")]
        for part, keys in (settings.model_extra or {}).items():
            names += [f"{part}.{key}" for key in keys] if isinstance(keys, dict) else [part]
        other_kinds = (settings.mcmc.data_weights or {}).keys() - self.weights.keys()
        names += [f"mcmc.data_weights.{kind}" for kind in sorted(other_kinds)]
        if for_new:
            of_a_start = "input_db", "symbols", "prior"
            names += [f"mcmc.{key}" for key in of_a_start if getattr(settings.mcmc, key)]
        if "ZPF" in (settings.mcmc.data_weights or {}) and not in_joules:
            names.append("mcmc.data_weights.ZPF (it scales joules; our errors are in T and x)")
        return names

    def free(self, values: Mapping[str, float]) -> list[Free]:
        """Return the symbols to fit with their priors. `values` are those in the database."""
        symbols, prior = self.settings.mcmc.symbols or sorted(values), self.settings.mcmc.prior
        priors = prior if isinstance(prior, list) else [prior or {"name": "zero"}] * len(symbols)
        if len(priors) != len(symbols):
            raise InputError(f"{self.path} has {len(priors)} priors for {len(symbols)} symbols.")
        try:
            return [
                _with_prior(symbol, values.get(symbol, 0.0), own)
                for symbol, own in zip(sorted(symbols), priors, strict=True)
            ]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{self.path}: the prior cannot be read, at {error}.") from None


def _with_prior(symbol: str, value: float, prior: Mapping[str, Any]) -> Free:
    """Translate one of ESPEI's priors, whose numbers may be relative to the symbol's value."""
    numbers = {"loc": 0.0, "scale": 1.0, "c": 0.5}
    for key in prior.keys() - {"name"}:
        name, _, manner = key.partition("_")
        given = float(prior[key]) if manner != "identity" else 0.0
        if name not in numbers:
            raise KeyError(key)
        numbers[name] = {
            "": given,
            "absolute": given,
            "relative": value * given,
            "shift_absolute": value + given,
            "shift_relative": value + abs(value) * given,
            "identity": value,
        }[manner]
    low, width, peak = numbers["loc"], abs(numbers["scale"]), numbers["c"]
    if prior["name"] == "zero":
        return Free(parameter=symbol)
    if width == 0:
        raise ValueError(f"{symbol}, where its scale is zero")
    if prior["name"] == "normal":
        return Free(parameter=symbol, prior={"1": (low, width)})
    if prior["name"] == "uniform":
        return Free(parameter=symbol, bounds={"1": (low, low + width)})
    if prior["name"] != "triangular":
        raise KeyError(prior["name"])
    warn("A triangular prior is taken as a normal one of the same peak, width and limits.")
    normal = low + peak * width, width * math.sqrt((1 - peak + peak**2) / 18)
    return Free(parameter=symbol, bounds={"1": (low, low + width)}, prior={"1": normal})


def _kind_of_file(source: Any) -> str:
    if not isinstance(source, str | os.PathLike) or Path(source).suffix.lower() not in SUFFIXES:
        return ""
    if not Path(source).is_file() or Path(source).stat().st_size > _LARGEST:
        return ""
    try:
        keys = read_documents(source)[0].data
    except FileError:  # whoever reads the file next reports it
        return ""
    return other_kind(keys) if isinstance(keys, dict) else ""


def is_espei_input(source: Any) -> bool:
    return _kind_of_file(source) == ESPEI_INPUT


def is_phase_models(source: Any) -> bool:
    return _kind_of_file(source) == PHASE_MODELS


def read_espei_input(path: PathLike) -> EspeiInput:
    return EspeiInput(Path(path), read_record(path, _Settings))


def read_phase_models(path: PathLike) -> PhaseModels:
    models = read_record(path, PhaseModels)
    for name, model in models.phases.items():
        if len(model.sublattice_model) != len(model.sublattice_site_ratios):
            raise InputError(f"{path}: {name} needs one site ratio for each of its sublattices.")
        sites = list(
            zip(map(frozenset, model.sublattice_model), model.sublattice_site_ratios, strict=True)
        )
        for group in model.equivalent_sublattices:
            if not {*group} <= {*range(len(sites))} or len({sites[k] for k in group}) > 1:
                raise InputError(
                    f"{path}: the equivalent sublattices {group} of {name} must exist, counted "
                    "from 0, and have the same constituents and site ratio."
                )
    return models


def split_project(sources: Sequence[Any]) -> tuple[EspeiInput | None, Path | None, list[Any]]:
    """Sort what was given as data into ESPEI's settings, its phase models, and the datasets.

    The settings bring their own datasets and phase models.
    """
    kinds = list(map(_kind_of_file, sources))
    inputs, models = (
        list(dict.fromkeys(Path(s) for s, own in zip(sources, kinds, strict=True) if own == kind))
        for kind in (ESPEI_INPUT, PHASE_MODELS)
    )
    for several in (files for files in (inputs, models) if len(files) > 1):
        raise InputError(f"{several[0]} and {several[1]} both describe the project. Give one.")
    data = [s for s, k in zip(sources, kinds, strict=True) if k not in (ESPEI_INPUT, PHASE_MODELS)]
    if not inputs:
        return None, next(iter(models), None), data
    project = read_espei_input(inputs[0])
    return project, next(iter(models), project.phase_models), [project.datasets, *data]
