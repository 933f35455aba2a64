"""A Markov chain on disk: appended step by step, so memory stays flat and a run can resume.

`chain.f64` holds little-endian doubles of shape (steps, walkers, parameters + 1); the last column
is the log probability. `state.json` says how many steps of it are complete.
"""

import json
import os
from pathlib import Path
from typing import Any, Literal

import numpy as np

from iiiv.assess.fitting.restraints import Restraints
from iiiv.errors import InputError, warn
from iiiv.files.datasets.recipes import Loss
from iiiv.files.documents import Record, read_record
from iiiv.files.text import set_aside, write_file
from iiiv.thermo.compiled import Array


class ChainState(Record):
    """The contents of `state.json`."""

    format: Literal[1, 2, 3, 4, 5] = 5
    fingerprint: str  # of the inputs and the seed
    parameters: list[str]
    walkers: int
    steps: int = 0
    accepted: int = 0
    random_state: list[Any] = []
    residuals: Literal["iiiv", "espei"] | None = None  # format 1 does not say
    burn_in: int = 0  # steps that were drawn from a posterior which has since been corrected
    loss: Loss | None = None  # None for the default; before format 3 it was always squares
    restraints: Restraints = Restraints()  # of the fit that the chain started from

    @property
    def is_first_order(self) -> bool:
        """Whether it was drawn with errors carried to first order, as before format 5."""
        return self.format < 5


class Chain:
    """The chain in a folder. `fresh` is the state of a new one, which a stored one must match."""

    def __init__(self, folder: Path, fresh: ChainState) -> None:
        self._state_file, self._file = folder / "state.json", folder / "chain.f64"
        self.state = (
            read_record(self._state_file, ChainState) if self._state_file.exists() else fresh
        )
        if not self._state_file.exists() and self._file.exists() and self._file.stat().st_size:
            warn(f"{self._file} has no state, so it is now {set_aside(self._file).name}.")
        if self.state.format < 3:
            self.state = self.state.model_copy(update={"loss": "squares"})
        if (self.state.fingerprint, self.state.walkers) != (fresh.fingerprint, fresh.walkers):
            raise InputError(
                f"{folder} holds a chain made from other inputs, another seed or another number of "
                "walkers. Choose another --out."
            )
        self._shape = self.state.walkers, len(self.state.parameters) + 1
        if self._size > (self._file.stat().st_size if self._file.exists() else 0):
            raise InputError(
                f"{self._file} is shorter than {self._state_file.name} says. Choose another --out."
            )

    @property
    def _size(self) -> int:
        return self.state.steps * self._shape[0] * self._shape[1] * 8

    def append(self, steps: list[Array], accepted: int, random_state: tuple[Any, ...]) -> None:
        """Add some steps to the files. The state is written last, so an interruption loses only
        these.
        """
        if not self.state.steps:
            write_file(self._file, b"")
        with self._file.open("r+b") as file:
            file.truncate(self._size)
            file.seek(self._size)
            file.write(np.array(steps, "<f8").tobytes())
            file.flush()
            os.fsync(file.fileno())
        name, keys, *rest = random_state
        update = {
            "format": max(self.state.format, 3),  # from 3 on, the state says its loss
            "steps": self.state.steps + len(steps),
            "accepted": self.state.accepted + accepted,
            "random_state": [name, keys.tolist(), *rest],
        }
        state = self.state.model_copy(update=update)
        write_file(self._state_file, json.dumps(state.model_dump()))
        self.state = state

    def view(self) -> Array:
        """Return the whole chain, without reading it into memory."""
        return np.memmap(self._file, "<f8", "r", shape=(self.state.steps, *self._shape))

    def thinned(self, most: int = 2000) -> tuple[Array, int]:
        """Return at `most` so many steps of the second half of the chain, and the stride between
        them.
        """
        stride = self.state.steps // (2 * most) + 1
        return np.array(self.view()[self.first_kept :: stride]), stride

    @property
    def first_kept(self) -> int:
        """The first step that counts. Those before it are burn-in."""
        return min((self.state.steps + self.state.burn_in) // 2, self.state.steps - 1)


def autocorrelation_time(samples: Array) -> Array:
    """Return the autocorrelation time of each parameter in steps, by Sokal's window of five.

    The samples have shape (steps, walkers, parameters).
    """
    steps = len(samples)
    spectrum = np.fft.rfft(samples - samples.mean(axis=(0, 1)), 2 * steps, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[:steps].mean(axis=1)
    tau = 2 * np.cumsum(covariance / np.maximum(covariance[0], 1e-300), axis=0) - 1
    beyond = np.arange(steps)[:, None] >= 5 * tau
    window = np.where(beyond.any(axis=0), beyond.argmax(axis=0), steps - 1)
    return np.asarray(np.maximum(tau[window, np.arange(tau.shape[1])], 1))
