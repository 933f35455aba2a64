"""All the residuals of some datasets, with their derivatives in the free terms."""

import copy
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Self, cast

import numpy as np

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.blocks.block import Block
from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.equations import ledger_of
from iiiv.assess.fitting.groups import Coexisting, Equations, Group, OffRange
from iiiv.assess.fitting.restraints import Restraints
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.recipes import Guard, Hold, Loss
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.states import joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.systems.system import System

_MARGIN = 2.0  # sigma; by which a reaction that is held must fail to run
_ROWS_AT_ONCE = 2000

RowKey = tuple[str, int, int]  # a dataset's file and line, and the row's place in it


def row_key(dataset: Dataset, row: int) -> RowKey:
    """Return what identifies one row of a dataset, however the dataset was split or converted."""
    return dataset.file, dataset.line, dataset.place(row)


def _is_robust(dataset: Dataset, chosen: Loss | None) -> bool:
    return chosen == "robust" or (chosen is None and dataset.is_espei)


def _batch_of(group: Group) -> Hashable:
    """Return what the groups that can be evaluated in one call have in common."""
    dataset = group.rows.dataset
    if isinstance(group, Equations):
        return group.residual.key or group, (*group.sigma,), (*group.fractions,), dataset.suspend
    assert isinstance(group, Coexisting)
    setting = dataset.substrate, dataset.suspend, dataset.values.get("P", [BAR])[0]
    kind = group if dataset.observed else (dataset.kind, group.has_rivals)
    return kind, group.rows.system.elements, setting


def _of_equations(
    groups: Sequence[Equations], owner: Array, place: Array, robust: bool
) -> Iterator[Block]:
    first = groups[0]
    z = {key: np.concatenate([g.inputs[key] for g in groups]) for key in first.inputs}
    sigma = {key: np.concatenate([g.sigma[key] for g in groups]) for key in first.sigma}
    fractions = {key: joined([g.fractions[key] for g in groups]) for key in first.fractions}
    for span in _spans(len(owner)):
        inputs, spreads = ({k: v[span] for k, v in part.items()} for part in (z, sigma))
        own = {key: fraction[span] for key, fraction in fractions.items()}
        yield EquationBlock(first, owner[span], place[span], robust, inputs, spreads, own)


def _spans(rows: int) -> Iterator[slice]:
    return (slice(start, start + _ROWS_AT_ONCE) for start in range(0, rows, _ROWS_AT_ONCE))


def _blocks(used: Sequence[Group], chosen: Loss | None) -> Iterator[Block]:
    alike: dict[tuple[Hashable, bool], list[int]] = {}
    for i, group in enumerate(used):
        alike.setdefault((_batch_of(group), _is_robust(group.dataset, chosen)), []).append(i)
    for (_, robust), members in alike.items():
        groups = [used[i] for i in members]
        owner = np.concatenate([np.full(len(used[i].numbers), i) for i in members])
        place = np.concatenate([np.arange(len(group.numbers)) for group in groups])
        if isinstance(groups[0], Equations):
            yield from _of_equations(cast(list[Equations], groups), owner, place, robust)
        else:
            whole = StateBlock.of(cast(list[Coexisting], groups), owner, place, robust)
            yield from map(whole.part, _spans(len(owner)))


def held_down(system: System, holds: Sequence[Hold], theta: Array) -> Array:
    """Return by how many sigma each reaction misses its margin, with shape (sets, holds)."""
    change = np.zeros((len(theta), len(holds)), theta.dtype)
    states: dict[tuple[tuple[str, ...], str], list[tuple[float, ...]]] = {}
    for i, hold in enumerate(holds):
        for name, x, moles in hold.states:
            states.setdefault((hold.elements, name), []).append((i, hold.T, x, moles))
    for (elements, name), rows in states.items():
        which, T, fractions, amounts = np.tile(np.transpose(rows), len(theta))
        sets = np.arange(len(theta)).repeat(len(rows))
        G = system.subsystem(elements).binary_phase(name).gibbs(T, fractions, BAR, theta[sets])
        np.add.at(change, (sets, which.astype(int)), amounts * G)
    r = change / np.array([hold.sigma for hold in holds]) - _MARGIN
    return np.where(r.real > 0, 0, r)


class Residuals:
    """All the residuals of some datasets, as a function of the free parameters theta.

    Their squares add up to chi2. `loss` is that of every row; by default it is robust for rows
    whose errors we assumed, and plain squares for the others. `first_order` is as in
    `ledger_of`.
    """

    def __init__(
        self,
        system: System,
        datasets: Sequence[Dataset],
        loss: Loss | None = None,
        first_order: bool = False,
    ) -> None:
        self.system, self.ledger = system, ledger_of(system, datasets, first_order)
        self._loss = loss
        self.blocks = list(_blocks(self.ledger.used, loss))
        self.restraints, self._guards = Restraints(), list[Block]()

    def restrained(self, restraints: Restraints) -> Self:
        """Return a copy that has these guards and holds."""
        other = copy.copy(self)
        other.restraints = restraints
        other._guards = [
            block.guarded_against(rival)
            for block in (self.blocks if restraints.guards else ())
            if isinstance(block, EquationBlock)
            for rival in block.rivals()
            if Guard(phases=block.phase_names, rival=rival.name) in restraints.guards
        ]
        return other

    def only(self, blocks: Sequence[Block]) -> "Residuals":
        """Return a copy with only these blocks, and no restraints."""
        other = self.restrained(Restraints())
        other.blocks = list(blocks)
        return other

    def apart(self) -> Self:
        """Return a copy that can be told to `follow`, with no effect on this one."""
        other = copy.copy(self)
        other.blocks = [replace(block) for block in self.blocks]
        return other

    def follow(self) -> None:
        """Start each row's next searches from its last answer, which is quicker in a descent."""
        for block in self.blocks:
            block.follow()

    @property
    def _all_blocks(self) -> list[Block]:
        return [*self.blocks, *self._guards]

    def spreads(self, theta: Array, smallest: float = 0) -> list[Array]:
        """Return the sigma of each equation by itself; at least `smallest` J/mol for equilibria."""
        return [
            block.spreads(theta).clip(smallest if block.first.primary == "T" else 1e-300)
            for block in self._all_blocks
        ]

    def observations(self, theta: Array) -> int:
        """Count the equations of the data. A one-sided one counts only while it is broken."""
        of_rows = sum(block.freedom(theta).sum() for block in self.blocks)
        return int(of_rows) + sum(len(reading.numbers) for reading, _ in self.of_fixed_phases())

    def of_fixed_phases(self) -> Iterator[tuple[OffRange, Array]]:
        """Yield the readings of phases whose composition is fixed, and what each adds to chi2."""
        for readings in (readings for readings in self.ledger.off_range if readings.is_scored):
            r = readings.deviations[:, None]
            scored = loss.softened(r) if _is_robust(readings.dataset, self._loss) else r
            yield readings, scored[:, 0] ** 2

    def _of_data(self, theta: Array, frozen: Sequence[Array] | None) -> list[Array]:
        return [
            b.scored(theta, frozen[i] if frozen else None) for i, b in enumerate(self._all_blocks)
        ]

    def _flat(self, theta: Array, frozen: Sequence[Array] | None) -> Array:
        parts = [r.reshape(len(theta), -1) for r in self._of_data(theta, frozen)]
        holds = *self.restraints.granted, *self.restraints.holds
        return np.hstack([*parts, held_down(self.system, holds, theta)])

    def __call__(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Return them as one vector. `frozen` replaces the spreads, which else follow theta."""
        return self._flat(theta[None], frozen)[0]

    def of_sets(self, sets: Array) -> Array:
        """Return that vector for each of several sets of theta, sooner than one by one."""
        return self._flat(sets, None)

    def with_jacobian(
        self, theta: Array, frozen: Sequence[Array] | None = None
    ) -> tuple[Array, Array]:
        """Return the vector, and its exact derivatives in theta, with the change of the spreads."""
        carried = self._flat(nudged(theta), frozen)
        return carried[0].real, derivative(carried).T

    def jacobian(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Return those derivatives alone, with shape (residuals, parameters)."""
        return self.with_jacobian(theta, frozen)[1]

    def chi2(self, theta: Array) -> float:
        """Return chi2 of the data. Guards count, since they belong to rows; holds do not."""
        constant = sum(chi2.sum() for _, chi2 in self.of_fixed_phases())
        return float(constant + sum((r**2).sum() for r in self._of_data(theta[None], None)))

    def by_row(self, theta: Array) -> dict[RowKey, float]:
        """Return what each row of the data adds to chi2."""
        found: dict[RowKey, float] = {}
        for block in self._all_blocks:
            chi2 = (block.scored(theta[None])[0] ** 2).sum(axis=1).tolist()
            for (dataset, row), value in zip(self.rows_of(block), chi2, strict=True):
                found[row_key(dataset, row)] = found.get(row_key(dataset, row), 0) + value
        for readings, constants in self.of_fixed_phases():
            for row, value in zip(readings.numbers.tolist(), constants.tolist(), strict=True):
                found[row_key(readings.dataset, row)] += value
        return found

    def rows_of(self, block: Block) -> list[tuple[Dataset, int]]:
        """Return the dataset of each row of a block, and the row's index in it."""
        groups = (self.ledger.used[i] for i in block.owner)
        return [(g.dataset, int(g.numbers[k])) for g, k in zip(groups, block.place, strict=True)]

    @property
    def is_empty(self) -> bool:
        """Whether no row is used."""
        return not self.blocks

    def information(self, theta: Array) -> Array:
        """Return J, such that the inverse of J^T J is the covariance that the data give theta.

        A row under the robust loss counts by its weight, and by less if those rows scatter more
        than their errors say. Guards and holds are no measurements, so they add nothing.
        """
        stated, robust, values, weights = [np.empty((0, len(theta)))], [], [], []
        for block in self.blocks:
            r = block.weighted(nudged(theta))
            slopes = derivative(r).reshape(len(theta), -1).T
            if not block.robust:
                stated.append(slopes)
                continue
            weight, freedom = loss.weight(r[0].real), block.freedom(theta).astype(int)
            robust.append(slopes * np.sqrt(weight.repeat(r.shape[2]))[:, None])
            count = freedom * slopes.reshape(len(weight), -1).any(axis=1)
            each = np.sqrt((r[0].real ** 2).sum(axis=1) / freedom.clip(1))
            values += each.repeat(count).tolist()
            weights += weight.repeat(count).tolist()
        excess = loss.excess_variance(np.array(values), np.array(weights))
        return np.vstack([*stated, *(slopes / np.sqrt(excess) for slopes in robust)])

    @property
    def has_fixed_weights(self) -> bool:
        """Whether no weight depends on theta, so that chi2 is a plain weighted sum of squares."""
        return all(block.is_plain and not block.robust for block in self._all_blocks)

    @property
    def is_smooth(self) -> bool:
        """Whether chi2 is a plain sum of squares, whose minimum can be found to the last digit."""
        kinks = self._guards or self.restraints.holds or self.restraints.granted
        return not kinks and not any(
            b.robust or b.first.dataset.overall or isinstance(b, StateBlock) for b in self.blocks
        )
