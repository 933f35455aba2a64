"""Rerun every recipe from zero, and print published against refitted.

python scripts/reoptimize.py [SYSTEM ... | alloys] [--write]

With --write, the terms of the alloys are stored; run build_tdb.py after that.
"""

import sys
import warnings

import iiiv
from iiiv.assess.alloys.derivation import derive, derived_text, fitted
from iiiv.files import alloys, catalogue
from iiiv.files.datasets.recipes import shipped_recipes
from iiiv.files.text import write_file
from iiiv.present.commands.output import show
from iiiv.present.fit_tables import residual_table
from iiiv.present.formatting import Table


def report(fit, title, column, before):
    title += f": χ² = {fit.chi2:.4g} for {fit.degrees_of_freedom} degrees of freedom"
    rows = [(p.name, old, p.value, p.sigma) for p, old in zip(fit.parameters, before, strict=True)]
    notes = [fit.problem.recipe.about, *fit.undetermined, *fit.notes, *fit.problems]
    show(Table(title, ("Parameter", column, "Refitted", "Standard error"), rows, notes))
    return fit.converged


def rerun_binary(assessment):
    for recipe in shipped_recipes(assessment):
        fit = iiiv.fit(assessment.name, recipe=recipe, start="zero")
        title = f"{assessment.name}, recipe {recipe}"
        yield report(fit, title, "Published", [p.original for p in fit.parameters])


def rerun_alloys(write):
    """All together, since each estimate rests on every fit."""
    trios = alloys.ternaries(catalogue.alloy_elements("iii-v"))
    fits = [fitted(trio) for trio in trios if alloys.recipe_path(trio).exists()]
    result = derive(fits)
    if write:
        write_file(alloys.DERIVED, derived_text(result))
    for fit in fits:
        stored = [term.value for term in alloys.derived().ternaries[fit.system].terms]
        yield report(fit, fit.system, "Stored", stored)
        show(residual_table(fit))
    print(f"The constant of the estimates: K = {result.K:.4g} ± {result.sigma_K:.2g} J Å^2.5/mol")


warnings.simplefilter("ignore", iiiv.IiivWarning)  # what is wrong with a result is in its notes
names = [name for name in sys.argv[1:] if name != "--write"]
binaries = [name for name in names if name != "alloys" and not catalogue.alloy_elements(name)]
chosen = map(catalogue.find, binaries) if names else iiiv.assessments()
converged = [done for assessment in chosen for done in rerun_binary(assessment)]
if len(binaries) < len(names) or not names:
    converged += rerun_alloys("--write" in sys.argv)
sys.exit(0 if all(converged) else 1)
