"""What the boundary data of a binary claim, and what an assessor takes for granted besides.

Each claim is a plane of chemical potentials at one temperature. Some phases touch it, and all the
others lie above it.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from iiiv.assess.fitting.blocks.block import Block
from iiiv.assess.fitting.groups import Group
from iiiv.files.datasets.kinds import SINGLE_PHASE
from iiiv.files.units import T_STANDARD
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound

_ABOVE_ITS_LIQUIDUS, _ABOVE_ALL = 1.2, 1.6  # the temperatures at which a melt stays one melt
_MELTS = 12  # the compositions at which that is claimed
_INSIDE = 1e-6  # in x; a phase has no tangent at the very end of its range

Kind = Literal["point", "LIQUIDUS", "SOLIDUS", "ARREST", "reaction", "cooling", "heating"]
BY_A_TANGENT = "point", "LIQUIDUS", "heating"  # the other planes are chords between two states


@dataclass(frozen=True)
class Claim:
    """A plane at T in K. Phases are given by their indices.

    A "point" is the tangent of `phase` at x, which its `partners` touch. A "reaction" is a plane
    that three partners touch. On "cooling", the compound `phase` is still stable at T, and on
    "heating" the melt of composition x is still alone. The other kinds are those of the datasets.
    `seen` has each partner whose composition was measured too, with that composition.
    """

    kind: Kind
    T: float
    x: float = np.nan
    phase: int = -1
    partners: tuple[int, ...] = ()
    sigma_T: float = 0.0
    sigma_x: float = 0.0
    suspended: tuple[int, ...] = ()
    robust: bool = False
    seen: tuple[tuple[int, float], ...] = ()


def is_claimed(block: Block, phases: Sequence[BinaryPhase]) -> bool:
    """Say whether claims stand for the rows of a block."""
    rows = block.first.rows
    is_boundary = rows.dataset.is_a_boundary
    if not (is_boundary or rows.dataset.observed == SINGLE_PHASE):
        return False
    has_a_plane = bool(rows.measured) or len(rows.phases) == 3 or rows.crystal is not None
    return has_a_plane and rows.pure_side is None and all(p in phases for p in rows.phases)


def of_data(group: Group, phases: Sequence[BinaryPhase]) -> Iterator[Claim]:
    """Yield the claims of some rows. A tie line with both ends measured makes two."""
    rows, dataset = group.rows, group.rows.dataset
    listed = [phases.index(phase) for phase in rows.binary_phases]
    suspended = tuple(phases.index(rows.system.binary_phase(name)) for name in dataset.suspend)
    is_reversed = dataset.components[0] != rows.system.elements[0]
    x = {k: rows.composition(k, group.inputs)[:, 1] for k in rows.measured}
    if not x and len(listed) == 2 and rows.crystal:  # a congruent point
        x = {1 - rows.phases.index(rows.crystal): np.full(len(dataset), rows.crystal.x)}
    for i, T in enumerate(group.inputs["T"].tolist()):
        sigma_T = float(dataset.sigma["T"][i]) if "T" in dataset.sigma else 0
        errors = {"sigma_T": sigma_T, "suspended": suspended, "robust": dataset.is_espei}
        if not x:
            partners = tuple(listed[::-1] if is_reversed else listed)
            yield Claim("reaction", T, partners=partners, **errors)  # type: ignore[arg-type]
        for k, column in x.items():
            low, high = phases[listed[k]].x_range
            yield Claim(
                dataset.kind if dataset.about.is_thermal_analysis else "point",  # type: ignore[arg-type]
                T,
                float(np.clip(column[i], low + _INSIDE, high - _INSIDE)),
                listed[k],
                (*listed[:k], *listed[k + 1 :]),
                sigma_x=float(dataset.mole_fractions.sigma[i, k].sum()),
                seen=tuple((listed[j], float(x[j][i])) for j in x if j != k),
                **errors,  # type: ignore[arg-type]
            )


def taken_for_granted(
    measured: Sequence[Claim], phases: Sequence[BinaryPhase], compounds: Collection[str]
) -> Iterator[Claim]:
    """Yield that these `compounds` stay stable on cooling, and that no melt freezes on heating.

    The melts are those whose liquidus was measured, since elsewhere it may lie far higher.
    """
    coldest = min([T_STANDARD, *(claim.T for claim in measured)])
    for k, phase in enumerate(phases):
        if phase.name in compounds:
            x = phase.x if isinstance(phase, Compound) else np.nan
            yield Claim("cooling", coldest, x, k)
    melts = sorted(
        (c for c in measured if c.kind in BY_A_TANGENT and phases[c.phase].is_liquid),
        key=lambda claim: claim.x,
    )
    hottest = max((claim.T for claim in melts), default=0)
    for k in np.unique(np.linspace(0, len(melts) - 1, min(_MELTS, len(melts))).round()):
        melt = melts[int(k)]
        for T in (_ABOVE_ITS_LIQUIDUS * melt.T, _ABOVE_ALL * hottest):
            yield Claim("heating", T, melt.x, melt.phase, suspended=melt.suspended)
