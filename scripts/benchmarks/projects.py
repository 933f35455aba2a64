"""ESPEI's own projects, Cr-Ni and Cu-Mg. Times are in likelihoods of stock ESPEI."""

import json
import re
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pycalphad
from pycalphad import variables as v
from ruamel.yaml import YAML

import iiiv
from benchmarks.common import DATABASES, agree, process, timed

_COLDEST_REACTION = 700.0  # K


class StockEspei:
    """ESPEI's likelihood for the VV symbols of a TDB, with no part of iiiv in it."""

    def __init__(self, text: str, folder: Path, settings: dict[str, Any] | None = None) -> None:
        from espei.datasets import apply_tags, load_datasets, recursive_glob
        from espei.error_functions.context import setup_context

        datasets, database = load_datasets(recursive_glob(str(folder))), pycalphad.Database(text)
        apply_tags(datasets, settings["system"]["tags"] if settings else {})
        weights = settings["mcmc"]["data_weights"] if settings else None
        context = setup_context(database, datasets, data_weights=weights)
        self.parts = context["residual_objs"]
        symbols = (database.symbols[name] for name in context["symbols_to_fit"])
        self.theta = np.array([float(symbol.subs({v.T: 1000})) for symbol in symbols])

    def log_likelihood(self) -> float:
        return float(sum(part.get_likelihood(self.theta) for part in self.parts))

    def chi2(self) -> float:
        total = 0.0
        for part in self.parts:
            errors, weights = map(np.array, part.get_residuals(self.theta))
            in_sigma = errors * weights / 1000 if "ZPF" in type(part).__name__ else errors / weights
            total += (in_sigma**2).sum()
        return total


def _show(what: str, seconds: float, likelihood: float, fit: Any) -> list[Any]:
    """Print a line on a fit, and return its reactions."""
    reactions = [point for point in fit.diagram.invariants if point.T > _COLDEST_REACTION]
    after, listed = fit.verdict.after, ", ".join(f"{p.type} {p.T:.0f} K" for p in reactions)
    print(
        f"{what}: {seconds:.3g} s, {seconds / likelihood:.2g} likelihoods; {len(fit.parameters)} "
        f"terms; median {after.median:.2f}, {after.within_3:.0%} within 3; {listed}",
        flush=True,
    )
    return reactions


def _memory(folder: Path, *arguments: Any) -> None:
    seconds, peak = process("-m", "iiiv", *map(str, arguments), "-o", str(folder / arguments[0]))
    print(f"  `iiiv {arguments[0]}`, with its page: {seconds:.3g} s, peak memory {peak:.0f} MB")


def cr_ni(given: Namespace) -> None:
    if not (folder := given.cr_ni):
        return print("Cr-Ni is left out: give the folder of ESPEI's project with --cr-ni.")
    project, data = folder / "mcmc_settings-full.yaml", folder / "input-data"
    settings = YAML(typ="safe").load(project)
    start = StockEspei((folder / "mcmc-start.tdb").read_text(), data, settings)
    likelihood = timed(start.log_likelihood, 3)[0]
    print(f"Cr-Ni: one likelihood takes {likelihood:.3g} s")
    generator = folder / "generate_params_settings-aicc_penalty.yaml"
    for what, work in {
        "from its start": lambda: iiiv.fit(project),
        "from mcmc-best.tdb": lambda: iiiv.fit(folder / "mcmc-best.tdb", project),
        "from zero": lambda: iiiv.fit(project, start="zero"),
        "from data alone": lambda: iiiv.new_assessment(generator),
    }.items():
        seconds, fit = timed(work)
        reactions = _show(f"  {what}", seconds, likelihood, fit)
        agree([p.type for p in reactions] == ["eutectic"], f"the reactions of Cr-Ni {what}")
        agree(fit.verdict.after.median <= 1 and 1605 < reactions[0].T < 1630, f"Cr-Ni {what}")
    seconds, fit = timed(lambda: iiiv.fit(project, residuals="espei"))
    score = StockEspei(fit.text, data, settings).log_likelihood()
    _show(f"  with ESPEI's residuals (it scores {score:.0f})", seconds, likelihood, fit)
    agree(score >= -2800, "ESPEI's likelihood of Cr-Ni")
    _memory(given.scratch, "fit", project)
    _memory(given.scratch, "new", generator)


def _cu_mg_models(path: Path) -> Path:
    both = ["CU", "MG"]
    models = {
        "LIQUID": ([both], [1]),
        "FCC_A1": ([both, ["VA"]], [1, 1]),
        "HCP_A3": ([both, ["VA"]], [1, 0.5]),
        "LAVES_C15": ([both, both], [2, 1]),
        "CUMG2": ([["CU"], ["MG"]], [1, 2]),
    }
    keys = "sublattice_model", "sublattice_site_ratios"
    phases = {name: dict(zip(keys, model, strict=True)) for name, model in models.items()}
    path.write_text(json.dumps({"components": [*both, "VA"], "phases": phases}))
    return path


def cu_mg(given: Namespace) -> None:
    if not (data := given.cu_mg):
        return print("Cu-Mg is left out: give the folder of ESPEI's datasets with --cu-mg.")
    text = (DATABASES / "cumg_parameters.tdb").read_text()
    for element, phase in (("CU", "FCC_A1"), ("MG", "HCP_A3")):  # ESPEI needs the reference states
        text = re.sub(rf"(ELEMENT +{element} +)BLANK", rf"\1{phase}", text)
    (start := given.scratch / "cumg.tdb").write_text(text)
    likelihood = timed(StockEspei(text, data).log_likelihood, 3)[0]
    print(f"Cu-Mg: one likelihood takes {likelihood:.3g} s")
    models = _cu_mg_models(given.scratch / "phases.json")
    for what, median, work in (
        ("from the file", 0.5, lambda: iiiv.fit(start, data)),
        ("from zero", 0.5, lambda: iiiv.fit(start, data, start="zero")),
        ("from data alone", 0.7, lambda: iiiv.new_assessment(data, phases=models)),
    ):
        seconds, fit = timed(work)
        types = sorted(p.type for p in _show(f"  {what}", seconds, likelihood, fit))
        agree(types == 2 * ["congruent"] + 3 * ["eutectic"], f"the reactions of Cu-Mg {what}")
        agree(fit.verdict.after.median <= median, f"Cu-Mg {what}")
    seconds, fit = timed(lambda: iiiv.fit(start, data, residuals="espei"))
    chi2 = StockEspei(fit.text, data).chi2()
    _show(f"  with ESPEI's residuals (its χ² is {chi2:.0f})", seconds, likelihood, fit)
    agree(chi2 <= 2250, "ESPEI's χ² of Cu-Mg")
    _memory(given.scratch, "fit", start, "--data", data)
    _memory(given.scratch, "new", data, "--phases", models)
