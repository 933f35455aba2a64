"""The models that iiiv builds, against pycalphad's own."""

import numpy as np
import pytest
from pycalphad import Model
from support import PYCALPHAD_DATABASES

from iiiv.thermo.systems.opening import open_system


@pytest.mark.parametrize(
    ("file", "elements"),
    [
        ("crtiv_ghosh.tdb", ["CR", "TI", "V"]),  # with vacancies
        ("Al-Cu-Y.tdb", ["AL", "CU", "Y"]),  # with a species of two atoms
        ("al2o3_nd2o3_zro2.tdb", ["AL", "ZR", "O"]),  # with an ionic liquid
    ],
)
def test_a_formula_unit_has_the_atoms_that_pycalphad_gives_it(quiet, file, elements):
    phases = open_system(PYCALPHAD_DATABASES / file, elements, binary=False).phases()
    assert phases
    random = np.random.default_rng(0)
    for model in (phase.model for phase in phases):
        at = {y: random.random() for y in model.site_fractions}
        ours, theirs = (
            [float(kind.moles(model, e, per_formula_unit=True).xreplace(at)) for e in elements]
            for kind in (type(model), Model)
        )
        assert ours == pytest.approx(theirs, abs=1e-12)
