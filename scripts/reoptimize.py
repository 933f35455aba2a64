"""Rerun every recipe from zero, and print published against refitted.

python scripts/reoptimize.py [SYSTEM ...]
"""

import sys
import warnings

import iiiv
from iiiv.files import catalogue
from iiiv.files.datasets.recipes import find_recipe, shipped_recipes
from iiiv.present.commands.output import show
from iiiv.present.formatting import Table

warnings.simplefilter("ignore", iiiv.IiivWarning)  # what is wrong with a result is in its notes
chosen = [catalogue.find(name) for name in sys.argv[1:]] or iiiv.assessments()
converged = True
for assessment in chosen:
    for recipe in shipped_recipes(assessment):
        fit = iiiv.fit(assessment.name, recipe=recipe, start="zero")
        title = f"{assessment.name}, recipe {recipe}: χ² = {fit.chi2:.4g}"
        title += f" for {fit.degrees_of_freedom} degrees of freedom"
        rows = [(p.name, p.original, p.value, p.sigma) for p in fit.parameters]
        notes = find_recipe(recipe, assessment)[0].about, *fit.undetermined, *fit.notes
        header = "Parameter", "Published", "Refitted", "Standard error"
        show(Table(title, header, rows, [*notes, *fit.problems]))
        converged &= fit.converged
sys.exit(0 if converged else 1)
