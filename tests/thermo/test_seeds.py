import numpy as np
import pytest

from iiiv.thermo.tangents.isotherms import FAR
from iiiv.thermo.tangents.seeds import seeds


@pytest.mark.parametrize("count", [1, 2, 3, 200])
def test_each_seed_is_the_lowest_sample_at_its_slope(count):
    """Expected values are from a search of every sample. The rows differ greatly in scale."""
    random = np.random.default_rng(count)
    x = np.sort(random.choice(1001, count, replace=False)) / 1000
    g = random.normal(size=(40, count)) * 10 ** random.uniform(-3, 3, (40, 1))
    g[:, 1:][random.random((40, count - 1)) < 0.2] = np.inf
    row, m, column = seeds(x, g)
    assert set(row[m == -FAR]) == set(row[m == FAR]) == set(range(40))
    assert (np.abs(m) < FAR).any() == (count > 1)
    assert np.array_equal(np.lexsort((m, row)), np.arange(len(m)))
    assert np.array_equal(column, (g[row] - m[:, None] * x).argmin(axis=1))
