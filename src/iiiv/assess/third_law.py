"""Second- and third-law analysis of pressures and EMFs, as in section 4.1 of tmar1984."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # it loads its slow stats only when they are used
from scipy.special import expit, logit

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.terms import Gibbs
from iiiv.equilibria.binary.hull import PhaseSet, hull_at
from iiiv.equilibria.binary.vapour import volatile_side
from iiiv.errors import InputError, warn
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.formulas import formula_of
from iiiv.files.text import Paths
from iiiv.files.units import BAR, FARADAY, T_STANDARD
from iiiv.quantities import JoulesPerMole, Kelvin, Number, Pascals
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_of_borrowed_fugacity

NEARLY_PURE = 0.9  # the lowest activity that is taken as one
_NONE = np.empty(0)  # no free parameters


@dataclass(frozen=True)
class ThirdLawPoint:
    """One measured point, in K, J/mol and Pa.

    `activity` is the model's, of the element that is taken as pure.
    """

    T: Kelvin[float]
    dG: JoulesPerMole[float]
    dH298: JoulesPerMole[float]
    activity: Number[float | None]
    used: bool
    pressure: Pascals[float | None]


@dataclass(frozen=True)
class LawAnalysis(Tabular):
    """Enthalpies of one reaction in J/mol; None where there are too few points.

    `third_law` is the mean at 298.15 K, with the standard deviation of the points. `second_law` is
    from the slope, at `T_mean`, and `second_law_298` is that carried to 298.15 K.
    """

    dataset: str
    origin: str
    reaction: str
    third_law: JoulesPerMole[float | None]
    third_law_sigma: JoulesPerMole[float | None]
    formation_enthalpy: JoulesPerMole[float | None]
    T_mean: Kelvin[float | None]
    second_law: JoulesPerMole[float | None]
    second_law_sigma: JoulesPerMole[float | None]
    second_law_298: JoulesPerMole[float | None]
    points: tuple[ThirdLawPoint, ...]


def split_total_pressure(P_T: Array, K: Array) -> tuple[Array, Array]:
    """Return the pressures of the dimer and the tetramer (eq. 1), for K = p_2²/p_4 in the unit of
    P_T.

    The first is (-K + sqrt(K² + 4 K P_T))/2, rearranged so that no digits cancel at low pressure.
    """
    dimer = 2 * K * P_T / (K + np.sqrt(K**2 + 4 * K * P_T))
    return dimer, dimer**2 / K


class _Analyst:
    """The analysis of one dataset. Its phases fix which element is nearly pure: the `saturated`
    one.
    """

    def __init__(self, system: System, dataset: Dataset, correct: bool) -> None:
        self.system, self.dataset, self.correct, self.T = (
            system,
            dataset,
            correct,
            dataset.values["T"],
        )
        phases = [system.binary_phase(name) for name in dataset.phases]
        self.crystal = next(iter(binary_compounds(phases)), None)
        self.other = next((p for p in phases if p is not self.crystal), None)
        if self.other is None or (self.crystal is None and len(phases) > 1):
            raise InputError(
                "the analysis needs a compound with a second phase, or one pure element"
            )
        self.x = dataset.x(phases.index(self.other), system.elements[1])
        if isinstance(self.other, Compound):
            self.saturated = int(self.other.x)
        elif self.crystal:
            self.saturated = 1 - volatile_side(system, self.crystal)
        elif len(dataset.components) == 1:
            self.saturated = terms.side_of(system, dataset.components[0])
        else:
            raise InputError("over a solution alone there is no reaction to analyse")

    def _symbol(self, side: int) -> str:
        return self.system.elements[side].title()

    def _activity(self) -> Array:
        """Return the activity of the saturated element by the model; NaN where it has no such
        equilibrium.
        """
        if not (self.crystal and isinstance(self.other, Solution)):
            return np.ones(len(self.T))
        hull = hull_at(PhaseSet([self.other, self.crystal]), self.T)
        ties = hull.phases[:, self.saturated] == 0
        u = np.full(len(self.T), np.nan)
        u[hull.row[ties]] = hull.u[ties, self.saturated]
        u = np.where(np.isnan(self.x), u, logit(self.x))
        mu = self.other.potentials(self.T, BAR, expit(np.outer(np.nan_to_num(u), [-1, 1])))[
            :, self.saturated
        ]
        activity = np.exp((mu - self.other.gibbs(self.T, self.saturated)) / (R * self.T))
        return np.where(np.isnan(u), np.nan, activity)

    def _warn_of_metal_vapour(self, total: Array) -> None:
        """Warn where the metal adds to the total, all of which eq. 1 takes for the volatile
        element.
        """
        gas, symbol = self.system.require_gas(), self._symbol(self.saturated)
        assert self.other is not None
        if symbol in gas.species:
            G = gas.standard(self.T)[:, gas.species.index(symbol)]
            of_metal = BAR * np.exp((self.other.gibbs(self.T, self.saturated) - G) / (R * self.T))
            if (spoilt := of_metal > 0.05 * total).any():
                warn(
                    f"{self.dataset.name}: up to {self.T[spoilt].max():g} K, {symbol} vapour is "
                    "over 5 % of the total pressure. The split ignores it, so drop those points."
                )

    def _fugacities(self) -> Iterator[tuple[int, Array, Array]]:
        """Yield the index of each species that the data give, with its pressures and its
        fugacities.
        """
        gas, p = self.system.require_gas(), self.dataset.values["value"]
        if self.dataset.subject != "TOTAL":
            columns = [terms.species_column(gas, self.dataset.subject)]
        else:
            volatile = self._symbol(1 - self.saturated if self.crystal else self.saturated)
            columns = [
                gas.species.index(n) for n in (f"{volatile}2", f"{volatile}4") if n in gas.species
            ]
        if not columns:
            raise InputError("a total pressure can be split only into a dimer and a tetramer")
        if self.dataset.subject == "TOTAL" and self.crystal:
            self._warn_of_metal_vapour(p)
        parts: tuple[Array, ...] = (p,)
        if len(columns) == 2:
            G_2, G_4 = gas.standard(self.T)[:, columns].T
            parts = split_total_pressure(p, BAR * np.exp((G_4 - 2 * G_2) / (R * self.T)))
        for column, part in zip(columns, parts, strict=True):
            real = gas.species[column] == gas.real_species
            warn_of_borrowed_fugacity(self.system, gas, part.max() if real else 0)
            yield column, part, part * np.exp(gas.log_coefficient(self.T, part) if real else 0)

    def analyses(self) -> Iterator[LawAnalysis]:
        """Yield the analysis of an EMF, or one for each gas species of a dataset of pressures."""
        assert self.other is not None
        side, RT = self.saturated, R * self.T
        pure = terms.at_composition(self.other, np.eye(2)[side])
        label = f"{self._symbol(side)}({'l' if self.other.is_liquid else 's'})"
        if self.dataset.kind == "EMF":
            if terms.side_of(self.system, self.dataset.subject) == side or not self.crystal:
                raise InputError("the EMF must be that of the element which the second phase lacks")
            stated = self.dataset.reference_states.get(self.dataset.subject)
            electrode = terms.pure_element(self.system, 1 - side, stated)
            mu = -self.dataset.electrons * FARADAY * self.dataset.values["value"]
            state = "l" if stated and self.system.phase(stated).is_liquid else "s"
            yield self._formation(
                label, pure, f"{self._symbol(1 - side)}({state})", electrode, 1, mu, None
            )
            return
        gas = self.system.require_gas()
        for column, p, f in self._fugacities():
            atoms, name = gas.atoms[column], f"{gas.species[column]}(g)"
            mu, vapour = RT * np.log(f / BAR), terms.of_species(gas, column)
            if atoms.all() or not (atoms[side] or self.crystal):
                raise InputError(f"{name} is not a species of one element that these phases hold")
            if not atoms[side]:
                yield self._formation(label, pure, name, vapour, atoms.sum(), mu, p)
                continue
            n, cold = atoms.sum(), terms.pure_element(self.system, side)
            reaction = f"{'' if n == 1 else f'{n:g} '}{label} = {name}"
            yield self._reduce(reaction, [(1, vapour, vapour), (-n, pure, cold)], -mu, n, p, None)

    def _formation(
        self,
        label: str,
        pure: Gibbs,
        name: str,
        source: Gibbs,
        atoms: float,
        mu: Array,
        p: Array | None,
    ) -> LawAnalysis:
        """Analyse the formation of the compound, from the saturated element and the measured
        `source`.
        """
        assert self.crystal is not None
        side, unit = self.saturated, self.crystal.formula_unit
        n, nu = unit[side], unit[1 - side] / atoms
        product = terms.at_composition(self.crystal, self.crystal.composition, sum(unit))
        cold = [terms.pure_element(self.system, s) for s in (side, 1 - side)]
        source_298 = source if p is not None else cold[1]
        parts = [(1, product, product), (-n, pure, cold[0]), (-nu, source, source_298)]
        offset = _enthalpy([(nu, source_298), (-unit[1 - side], cold[1])], T_STANDARD)
        first, second = ("" if c == 1 else f"{c:g} " for c in (n, nu))
        reaction = f"{first}{label} + {second}{name} = {formula_of(self.system.elements, unit)}(s)"
        return self._reduce(reaction, parts, nu * mu, n, p, offset)

    def _reduce(
        self,
        reaction: str,
        parts: list[tuple[float, Gibbs, Gibbs]],
        dG: Array,
        n: float,
        p: Array | None,
        to_formation: float | None,
    ) -> LawAnalysis:
        """Return the enthalpies of a reaction from its measured dG, in J/mol.

        Each of `parts` is a coefficient, with that substance's G at T and at 298.15 K. The third
        law is dH298 = dG - (dG - dH298 of the model), in which only the model's Cp and S count. The
        second law is the slope of dG/T against 1/T.
        """
        T, activity = self.T, self._activity()
        used = activity > (0 if self.correct else NEARLY_PURE)
        if self.correct:
            dG = dG + n * R * T * np.log(np.where(used, activity, 1))
        hot, at_298 = (
            [(nu, g) for nu, g, _ in parts],
            _enthalpy([(nu, g) for nu, _, g in parts], T_STANDARD),
        )
        dH298 = dG + at_298 - np.sum([nu * g(T, _NONE, 0) for nu, g in hot], axis=0)
        mean = float(dH298[used].mean()) if used.any() else None
        scatter = float(dH298[used].std(ddof=1)) if used.sum() > 1 else None
        T_mean = slope = error = slope_298 = None
        if len(set(T[used])) > 1:
            line, T_mean = (
                scipy.stats.linregress(1 / T[used], (dG / T)[used]),
                float(1 / np.mean(1 / T[used])),
            )
            error = float(line.stderr) if used.sum() > 2 else None
            slope = float(line.slope)
            slope_298 = slope + at_298 - _enthalpy(hot, T_mean)
        formation = None if mean is None or to_formation is None else mean + to_formation
        known = [None if np.isnan(a) else a for a in activity.tolist()]
        rows = zip(T.tolist(), dG.tolist(), dH298.tolist(), known, used.tolist(), strict=True)
        points = tuple(
            ThirdLawPoint(*row, None if p is None else float(p[i])) for i, row in enumerate(rows)
        )
        source, third = (
            (self.dataset.name, self.dataset.origin, reaction),
            (mean, scatter, formation),
        )
        return LawAnalysis(*source, *third, T_mean, slope, error, slope_298, points)


def _enthalpy(parts: list[tuple[float, Gibbs]], T: float) -> float:
    return float(sum(nu * terms.quantity("HM", g, np.array([T]), _NONE)[0] for nu, g in parts))


@tabular
def third_law(
    data: Paths,
    system: SystemLike | None = None,
    *,
    elements: Names | None = None,
    correct_activity: bool = False,
    ideal_gas: bool = False,
) -> list[LawAnalysis]:
    """Analyse pressures or EMFs by the second and the third law, as in section 4.1 of tmar1984.

    Parameters
    ----------
    data
        Files or folders of datasets. Those of other kinds are passed over.
    system
        Whose heat capacities and entropies to use. By default it is the recommended assessment of
        each dataset's components.
    elements, ideal_gas
        As in `phase_diagram`.
    correct_activity
        Use the model's activity of the metal, and so all the points. By default it is taken as 1,
        as in the paper, and points where the model puts it below 0.9 are not used.

    Returns
    -------
    list of LawAnalysis
        One for each dataset and reaction, with enthalpies in J/mol.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("p.yaml").write_text('''
    ... {reference: invented, origin: unstated, components: [GA, AS], output: P_AS2,
    ...  phases: [LIQUID, ZINCBLENDE_B3], columns: [T/K, P_AS2/Pa], sigma: {P_AS2: 10%},
    ...  values: [[1000, 0.009], [1100, 0.53], [1200, 15]]}''')
    >>> round(iiiv.third_law("p.yaml")[0].formation_enthalpy, -4)
    -80000.0
    """
    datasets = [
        d for d in read_datasets(data) if d.kind in ("P", "EMF") and len(d) and not d.disabled
    ]
    if not datasets:
        raise InputError(
            "There is no enabled dataset of pressures or EMFs, with points, to analyse."
        )
    results: list[LawAnalysis] = []
    for dataset in datasets:
        source = system or "-".join(dataset.components)
        opened = open_system(source, elements, gas=True, ideal_gas=ideal_gas)
        try:
            for element in dataset.components:
                terms.side_of(opened, element)
            results += _Analyst(opened, dataset, correct_activity).analyses()
        except InputError as error:
            raise InputError(f"{dataset.file}:{dataset.line}: {str(error).rstrip('.')}.") from None
    return results
