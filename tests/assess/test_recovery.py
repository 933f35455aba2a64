"""Noisy points are drawn from binaries that pycalphad installs. Their diagrams must come back."""

import json

import numpy as np
import pytest
from support import PYCALPHAD_DATABASES

import iiiv

pytestmark = pytest.mark.usefixtures("quiet")

# The file, its elements, the range of the data in K, and the highest order of each solution.
CASES = {
    "Pb-Sn, a eutectic of solid solutions": (
        "pbsn.tdb",
        "PB,SN",
        (320, 590),
        {"LIQUID,PB,SN": 1, "FCC_A1,PB,SN:VA": 0, "BCT_A5,PB,SN:VA": 0},
    ),
    "Al-Zn, a gap in a solid": (
        "alzn_mey.tdb",
        "AL,ZN",
        (400, 920),
        {"LIQUID,AL,ZN": 0, "FCC_A1,AL,ZN": 2, "HCP_A3,AL,ZN": 0},
    ),
    "Al-Si, a dilute solid": (
        "COST507.tdb",
        "AL,SI",
        (600, 1650),
        {"LIQUID,AL,SI": 2, "FCC_A1,AL,SI:VA": 0},
    ),
}
SIGMA_T, SIGMA_X = 3.0, 0.003


def boundary_files(write, model, elements, span, random, outliers):
    """ESPEI's form, whose errors are assumed, so that the loss is robust."""
    second, rows = elements.split(",")[1], []
    for tie in iiiv.tie_lines(model, np.linspace(*span, 30), elements=elements):
        for own, other in (tie.phases, tie.phases[::-1]):
            minor = min(own.x, own.one_minus_x)
            if minor > 0.002:
                x = own.x + random.normal(0, SIGMA_X * min(1, 20 * minor))
                rows.append([tie.T + random.normal(0, SIGMA_T), own.name, x, other.name])
    for row in random.choice(len(rows), outliers, replace=False):
        rows[row][0] += 80
    values = [[[own, [second], [x]], [other, [second], [None]]] for _, own, x, other in rows]
    keys = {"components": [*elements.split(","), "VA"], "output": "ZPF", "values": values}
    keys |= {"phases": sorted({row[1] for row in rows}), "reference": "synthetic"}
    return write(
        "z.json", json.dumps(keys | {"conditions": {"P": 101325, "T": [r[0] for r in rows]}})
    )


def recipe_file(write, orders):
    free = [
        {"parameter": f"L({name};{k})", "terms": ["1", "T"]}
        for name, highest in orders.items()
        for k in range(highest + 1)
    ]
    return write(
        "r.json", json.dumps({"free": free, "assumed_errors": {"T": SIGMA_T, "X": SIGMA_X}})
    )


@pytest.mark.parametrize(
    ("case", "seed"), [*((case, 1) for case in CASES), ("Al-Zn, a gap in a solid", 2)]
)
def test_the_invariants_come_back_from_zero_despite_outliers(write, case, seed):
    name, elements, span, orders = CASES[case]
    path = PYCALPHAD_DATABASES / name
    truth = iiiv.load(path)
    data = boundary_files(write, truth, elements, span, np.random.default_rng(seed), outliers=3)
    fit = iiiv.fit(path, data, recipe=recipe_file(write, orders), elements=elements, start="zero")
    true, found = (iiiv.invariants(s, elements=elements, T_range=span) for s in (truth, fit))
    assert true
    assert [point.type for point in found] == [point.type for point in true]
    assert [point.T for point in found] == pytest.approx([point.T for point in true], abs=5)
    assert fit.verdict.after.median < 0.5 < fit.verdict.before.median
    assert 1 <= len(fit.outliers) <= 6
    assert not fit.verdict.contradicts_data


def test_one_sigma_covers_about_two_thirds_under_the_robust_loss(write):
    name, elements, span, orders = CASES["Pb-Sn, a eutectic of solid solutions"]
    path, random, inside = PYCALPHAD_DATABASES / name, np.random.default_rng(2), []
    for _ in range(16):
        data = boundary_files(write, path, elements, span, random, outliers=2)
        fit = iiiv.fit(path, data, recipe=recipe_file(write, orders), elements=elements)
        inside += [abs(p.value - p.original) < p.sigma for p in fit.parameters]
    assert len(inside) == 128
    assert np.mean(inside) == pytest.approx(0.68, abs=0.14)  # two sigma of 48 independent trials
