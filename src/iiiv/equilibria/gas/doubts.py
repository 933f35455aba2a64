"""Checks on a reactor's answer that its standard error does not cover."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from iiiv.equilibria.alloys.crystal import stability
from iiiv.equilibria.gas.chemistry import is_crystal
from iiiv.equilibria.gas.runs import Conditions, Run, distance
from iiiv.files.alloy_formulas import crystal_formula

_VISIBLE = 0.005  # in y; a smaller disagreement is not worth a word
_JUMP = 0.05  # in y
_HALVINGS = 7  # of the step between two points; a jump that outlasts them is real


def _named(solid: dict[str, float] | None) -> str:
    return crystal_formula(solid, digits=2) if solid else "no crystal"


def other_sources(run: Run, sigmas: Sequence[dict[str, float] | None]) -> Iterator[tuple[int, str]]:
    """Yield each point at which another database gives another crystal, with a remark."""
    versions = run.chemistry.library.versions
    rivalled = [s for s in run.chemistry.members if is_crystal(s) and len(versions[s.name]) > 1]
    for database in sorted({d for s in rivalled for d in versions[s.name] if d != s.database}):
        changed = [
            s.name for s in rivalled if s.database != database and database in versions[s.name]
        ]
        source = [*run.options.source, *(f"{name}={database}" for name in changed)]
        other = Run(run.conditions, replace(run.options, source=source))
        compounds = " and ".join(name.removesuffix("(s)") for name in changed)
        for row, (ours, theirs) in enumerate(zip(run.solids, other.solids, strict=True)):
            if distance(ours, theirs) > max([_VISIBLE, *(sigmas[row] or {}).values()]):
                what = f"with the {compounds} of {database}, {_named(theirs)} grows"
                yield row, f"the sources disagree beyond the error: {what}"


def _between(conditions: Conditions, pairs: np.ndarray, share: np.ndarray) -> Conditions:
    """Return the points that lie this share of the way along each pair of points."""
    first, second = conditions.take(pairs[:, 0]), conditions.take(pairs[:, 1])
    feeds = [
        {name: a[name] + part * (b[name] - a[name]) for name in a}
        for a, b, part in zip(first.feeds, second.feeds, share, strict=True)
    ]
    return Conditions(
        feeds, first.T + share * (second.T - first.T), first.P + share * (second.P - first.P)
    )


def _may_cross_a_gap(run: Run, pair: tuple[int, int]) -> bool:
    first, second = (run.solids[row] for row in pair)
    if not (first and second) or first.keys() != second.keys() or distance(first, second) < _JUMP:
        return False
    model = next(model for _, model, rows in run.grown() if pair[0] in rows)
    y = np.linspace(list(first.values()), list(second.values()), 9)
    return "unstable" in stability(model, np.full(len(y), run.conditions.T[[*pair]].min()), y)


def changes_of_branch(run: Run, neighbours: Sequence[tuple[int, int]]) -> Iterator[tuple[int, str]]:
    """Yield the second of each pair of points between which the crystal jumps across a gap.

    A steep change is told from a jump by halving the step, on the side that changes more.
    """
    pairs = np.array([pair for pair in neighbours if _may_cross_a_gap(run, pair)])
    if not pairs.size:
        return
    ends = [[run.solids[row] for row in pair] for pair in pairs]
    reach = np.tile([0.0, 1.0], (len(pairs), 1))
    for _ in range(_HALVINGS):
        middle = reach.mean(axis=1)
        for i, solid in enumerate(Run(_between(run.conditions, pairs, middle), run.options).solids):
            side = int(distance(ends[i][0], solid) > distance(solid, ends[i][1]))
            ends[i][side], reach[i, side] = solid, middle[i]
    for (_, row), (before, after) in zip(pairs.tolist(), ends, strict=True):
        if distance(before, after) > _JUMP:
            jump = f"from {_named(before)} to {_named(after)}"
            yield (
                row,
                "a change of branch: just before this point the crystal jumps across a gap, "
                f"{jump}",
            )
