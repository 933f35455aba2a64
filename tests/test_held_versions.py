"""What iiiv takes from other libraries beyond their documented surface."""

import openpyxl
import pytest
from pycalphad import Model
from pycalphad.core.calculate import _sample_phase_constitution
from pycalphad.core.utils import point_sample
from pycalphad.property_framework.units import ureg
from symengine import Piecewise

import iiiv
from iiiv.thermo.sites.constitution import without_cutoff


def test_pycalphad_cuts_y_ln_y_off_with_a_piecewise_that_we_recognise():
    ideal = Model(iiiv.load("ga-as"), ["GA", "AS"], "LIQUID").models["idmix"]
    assert (len(ideal.atoms(Piecewise)), without_cutoff(ideal).atoms(Piecewise)) == (2, set())


def test_pycalphads_sampler_takes_a_model_and_gives_site_fractions():
    model = Model(iiiv.load("ga-as"), ["GA", "AS"], "LIQUID")
    y = _sample_phase_constitution(model, point_sample, True, 10, {})
    assert y.sum(axis=1) == pytest.approx(1)


def test_pycalphad_has_a_registry_of_units():
    assert ureg.Quantity(1, "kcal").to("J").magnitude == 4184


def test_openpyxl_keeps_only_the_filled_cells_by_row_and_column():
    sheet = openpyxl.Workbook().active
    sheet["C2"] = 1
    assert list(sheet._cells) == [(2, 3)]
