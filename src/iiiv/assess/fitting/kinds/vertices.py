"""ESPEI's tie lines: the height of each vertex above the mean plane of the measured ones.

ESPEI takes each plane from an equilibrium of all phases, which also keeps other phases from lying
below it. Here a solution sets its plane alone, which pulls harder on a poor start, and a last
equation is the depth of any other phase below the plane. A phase with internal freedom is an
exception: its own potentials change wildly with x, so its plane is that of the equilibrium.

The rows of all datasets are evaluated together, so each names its phases by number.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.kinds.rows import Piece, Rows, pressure
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import HYPERPLANE
from iiiv.thermo.compiled import Array
from iiiv.thermo.overall import equilibrium_potentials
from iiiv.thermo.phase import Phase
from iiiv.thermo.system import System

_ALL = -1  # in place of a phase: the equilibrium of all


class NoTangent(InputError):
    """Rows that ESPEI scores as zero, whatever the model."""


@dataclass(frozen=True)
class _Vertices:
    """The inputs are `plane0`, ... and `vertex0`, ..., each with its composition or NaN.

    If one vertex alone sets the plane, it is the last.
    """

    system: System
    planes: int
    vertices: int
    one_sets_the_plane: bool

    def _x(self, z: Inputs, name: str) -> Array:
        return np.column_stack([z[f"{name}:{element}"] for element in self.system.elements])

    def _phase(self, number: float) -> Phase:
        return self.system.phase(self.system.phase_names[int(number)])

    def tangent(self, z: Inputs, theta: Array) -> Array:
        T, P = z["T"], pressure(z)
        mu = np.zeros((len(T), len(self.system.elements)), theta.dtype)
        for name in (f"plane{k}" for k in range(self.planes)):
            x = self._x(z, name)
            for number in np.unique(z[name]):
                own = z[name] == number
                at = T[own], P[own], x[own], theta[own]
                if number == _ALL:
                    mu[own] += equilibrium_potentials(self.system.phases(), *at)
                else:
                    mu[own] += self._phase(number).potentials(*at)
        return mu / self.planes

    def _height(
        self, name: str, z: Inputs, theta: Array, mu: Array, lowest: dict[int, Array]
    ) -> Array:
        T, P, x, twin = z["T"], pressure(z), self._x(z, name), self._x(z, f"twin of {name}")
        known, has_twin = ~np.isnan(x[:, 0]), ~np.isnan(twin[:, 0])
        height = np.zeros(len(T), theta.dtype)
        for number in np.unique(z[name]):
            phase, here = self._phase(number), z[name] == number
            if (own := here & known).any():
                G = phase.energy(T[own], P[own], x[own], theta[own])
                height[own] = G - (mu[own] * x[own]).sum(axis=1)
            if (own := here & has_twin).any():  # across a miscibility gap
                at = T[own], P[own], mu[own], theta[own]
                height[own] = phase.lowest(*at, near=twin[own], side=-1).height
            if (own := here & ~known & ~has_twin).any():
                height[own] = lowest[int(number)][own]
        return height

    def __call__(self, z: Inputs, theta: Array) -> list[Array]:
        mu, names = self.tangent(z, theta), [f"vertex{k}" for k in range(self.vertices)]
        active = [self.system.phase_names.index(phase.name) for phase in self.system.phases()]
        listed = np.column_stack([z[name] for name in names])
        lowest = {
            number: self._phase(number).lowest(z["T"], pressure(z), mu, theta).height
            for number in {*active, *np.unique(listed).astype(int).tolist()}
        }
        heights = [self._height(name, z, theta, mu, lowest) for name in names]
        if self.one_sets_the_plane:  # it lies above only when another phase has come down
            heights[0] = heights[0] - heights.pop()
        depth = np.zeros_like(heights[0])
        for number in active:
            deeper = (lowest[number].real < depth.real) & (listed != number).all(axis=1)
            depth = np.where(deeper, lowest[number], depth)
        return [*heights, depth]


def espei_vertices(rows: Rows) -> Piece:
    names, phases, system = rows.dataset.phases, rows.phases, rows.system
    real = [k for k, name in enumerate(names) if name != HYPERPLANE]
    known = [k for k in range(len(names)) if rows.is_complete(k)]
    overall = [k for k in known if k not in real]
    setting = overall or [k for k in known if phases[k].fixes_potentials]
    if not setting:
        raise NoTangent("null means unknown, and no solution has a composition to set a plane")
    alone = len(setting) == 1 and not overall
    if len(real) <= alone:
        raise NoTangent("it names only one phase")
    count, inputs = len(rows.inputs["T"]), {key: rows.inputs[key] for key in ("T", "P")}

    def enter(name: str, k: int | None, number: int = _ALL) -> None:
        x = rows.composition(k, rows.inputs) if k is not None and k in known else np.nan
        x = np.broadcast_to(x, (count, len(system.elements)))
        inputs.update(
            {f"{name}:{e}": column for e, column in zip(system.elements, x.T, strict=True)}
        )
        inputs[name] = np.full(count, float(number))

    numbers = [system.phase_names.index(phase.name) for phase in phases]
    for i, k in enumerate(setting):
        steep = phases[k].has_internal_freedom and not phases[k].is_liquid
        enter(f"plane{i}", k, _ALL if overall or steep else numbers[k])
    for i, k in enumerate(sorted(real, key=lambda k: alone and k in setting)):
        enter(f"vertex{i}", k, numbers[k])
        twins = (j for j in known if j in real and phases[j] is phases[k] and k not in known)
        enter(f"twin of vertex{i}", next(twins, None))
    vertices = _Vertices(system, len(setting), len(real), alone)
    key = "vertices", system.elements, len(setting), len(real), alone
    return Piece(vertices, len(real) - alone, vertices.tangent, key, inputs, guarded=True)
