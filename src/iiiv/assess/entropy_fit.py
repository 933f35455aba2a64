"""S298 from low-temperature heat capacities, by the models of unland2003 (eqs. 8 and 9)."""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import least_squares

from iiiv.errors import ConvergenceError, InputError, unknown, warn
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.text import Paths
from iiiv.files.units import T_STANDARD
from iiiv.quantities import AsStated, JoulesPerMoleKelvin, Kelvin, Number
from iiiv.records import Tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.substances.low_temperature import MODELS, entropy, heat_capacity

_SCALE = np.array([100.0, 1e-3, 1e-5])  # of theta, a and b
_TOP = 350.0  # K; the models are meant for low temperature


@dataclass(frozen=True, eq=False)
class EntropyFit(Tabular):
    """The curve Cp = C_model(T, theta) + a T + b T^2, in K and J/(mol K), on the basis of the data.

    The sigmas carry only the stated errors of the points. The difference between the two models
    is a better guide to the error of S298.
    """

    model: str
    theta: Kelvin[float]
    a: AsStated[float]
    b: AsStated[float]
    sigma: AsStated[tuple[float, float, float]]
    S298: JoulesPerMoleKelvin[float]
    sigma_S298: JoulesPerMoleKelvin[float]
    chi2: Number[float]
    atoms: Number[float]
    T: Kelvin[Array] = field(repr=False)
    Cp: JoulesPerMoleKelvin[Array] = field(repr=False)

    def __call__(self, T: Array) -> Array:
        return heat_capacity(self.model, T, self.theta, self.a, self.b, self.atoms)


def fit_entropy(data: Paths, model: str = "debye", *, atoms: float | None = None) -> EntropyFit:
    """Fit heat capacities up to 350 K, and integrate the curve for the entropy at 298.15 K.

    Parameters
    ----------
    data
        Files or folders of CPM datasets of one substance.
    model
        "debye" or "einstein". The terms a T + b T² are added to either, with a not below zero.
    atoms
        The number in a formula unit: by default 2, or 1 for data `per: atom`.

    Returns
    -------
    EntropyFit
        The coefficients and S298, with their standard errors.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("cp.yaml").write_text('''
    ... {reference: invented, origin: unstated, components: [GA, N], phases: [WURTZITE_B4],
    ...  output: CPM, per: formula, columns: [T/K, CPM/J/mol/K], sigma: {CPM: 1},
    ...  values: [[50, 3.9], [100, 13.4], [150, 21.5], [200, 27.6], [300, 35.0]]}''')
    >>> round(iiiv.fit_entropy("cp.yaml").S298)
    37
    """
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    datasets = [d for d in read_datasets(data) if d.output == "CPM" and len(d) and not d.disabled]
    if len({(frozenset(d.components), d.per) for d in datasets}) != 1:
        raise InputError("The data must be CPM datasets of one substance, all on the same basis.")
    if not datasets[0].per and len(datasets[0].components) > 1:
        raise InputError(
            f"{datasets[0].file}: say whether the values are `per: formula` or `per: atom`."
        )
    if atoms is None:
        atoms = len(datasets[0].components) if datasets[0].per == "formula" else 1
    columns = [
        [d.values["T"], d.values["value"], d.sigma["value"], d.sigma.get("T", np.zeros(len(d)))]
        for d in datasets
    ]
    table = np.hstack(columns)
    T, Cp, sigma, sigma_T = table[:, table[0] <= _TOP]
    if len(set(T)) < 4 or not atoms > 0:
        raise InputError(f"The fit needs four temperatures up to {_TOP:g} K, and atoms above zero.")
    if T.min() > 100 or T.max() < 0.9 * T_STANDARD:
        warn(f"The data span {T.min():g} to {T.max():g} K, so much of S298 is extrapolated.")

    def curve(z: Array, at: Array | float) -> Array:
        theta, a, b = z * _SCALE
        return heat_capacity(model, at, theta, a, b, atoms)

    def residuals(z: Array) -> Array:
        slope = (curve(z, T * 1.001) - curve(z, T * 0.999)) / (0.002 * T)
        return np.asarray((curve(z, T) - Cp) / np.hypot(sigma, slope * sigma_T))

    runs = (
        least_squares(residuals, [t, 0.1, 0], bounds=([0.01, 0, -np.inf], np.inf))
        for t in (1, 4, 12)
    )
    best = min(runs, key=lambda run: run.cost)
    if not best.success:
        raise ConvergenceError(f"The {model} model did not converge on these data.")

    def S298(z: Array) -> float:
        return entropy(lambda at: curve(z, at))

    covariance = np.linalg.pinv(best.jac.T @ best.jac)
    gradient = np.array([(S298(best.x + h) - S298(best.x - h)) / 2e-3 for h in 1e-3 * np.eye(3)])
    theta, a, b = (best.x * _SCALE).tolist()
    errors = tuple((np.sqrt(np.diag(covariance)) * _SCALE).tolist())
    sigma_S = float(np.sqrt(gradient @ covariance @ gradient))
    return EntropyFit(
        model, theta, a, b, errors, S298(best.x), sigma_S, float(2 * best.cost), atoms, T, Cp
    )
