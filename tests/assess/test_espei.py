import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from support import PYCALPHAD_DATABASES, ROOT, TRUE_LIQUID, dataset, edited

import iiiv
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.posterior import sampling
from iiiv.assess.posterior.espei_project import espei_project
from iiiv.assess.posterior.probability import espei_context
from iiiv.files.text import WRITTEN

pytestmark = pytest.mark.usefixtures("quiet")

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}


def espei_chi2(problem, theta):
    """Less its constant, from ESPEI's own likelihood of the export."""
    context = espei_context(espei_project(problem), list(problem.system.free))
    return [
        -2 * sum(r.get_likelihood(np.array(t)) for r in context["residual_objs"]) for t in theta
    ]


def test_stock_espei_runs_an_export(cli, tmp_path):
    result = cli("export", "ga-as", "--format", "espei", "-o", "run")
    assert "ESPEI has no output for enthalpies of fusion" in result.err
    settings = tmp_path / "run" / "espei.yaml"
    text = settings.read_text("utf-8").replace("iterations: 500", "iterations: 2")
    settings.write_text(text.replace("per_parameter: 4", "per_parameter: 2"), "utf-8")
    espei = Path(sys.executable).with_name("espei")
    subprocess.run(
        [espei, "--input", "espei.yaml"], cwd=settings.parent, check=True, capture_output=True
    )
    probabilities = np.load(settings.with_name("lnprob.npy"))
    assert probabilities.size
    assert np.isfinite(probabilities).all()
    assert probabilities.any()
    assert iiiv.invariants(settings.with_name("mcmc.tdb"))


@pytest.mark.parametrize(
    "text",
    [
        dataset(
            "CPM",
            "ZINCBLENDE_B3",
            "T/K, CPM/J/mol/K",
            "CPM: 1",
            [[250, 44], [900, 56]],
            per="formula",
        ),
        dataset(
            "HM_FORM",
            "ZINCBLENDE_B3",
            "T/K, HM_FORM/kJ/mol",
            "HM_FORM: 2",
            [[298.15, -85]],
            per="formula",
        ),
        dataset("HM_MIX", "LIQUID", "T/K, X_AS, HM_MIX/J/mol", "HM_MIX: 300", [[1600, 0.3, -4000]]),
        dataset("ACR_GA", "LIQUID", "T/K, X_AS, ACR_GA", "ACR_GA: 3%", [[1600, 0.3, 0.6]]),
        dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K", "T: 5", [[1480]]),  # the model melts higher
        dataset("ZPF", "LIQUID, ZINCBLENDE_B3", "T/K, X_AS", "T: 5", [[1300, 0.1]]),
    ],
    ids=["cp", "formation", "mixing", "activity", "melting", "liquidus"],
)
def test_espei_weighs_exported_data_as_we_do(write, text):
    plan = "free:\n  - {parameter: GGAAS, terms: [1, T**2]}\n  - {parameter: 'L(LIQUID,AS,GA;0)'}\n"
    problem = build_problem("ga-as", write("d.yaml", text), write("r.yaml", plan))
    theta = np.array(problem.system.theta) + np.array([[0, 0, 0], [-100, -1e-4, 300]])
    residuals = Residuals(problem.system, problem.datasets)
    frozen = residuals.spreads(theta[0])  # ESPEI's weights cannot follow the parameters
    ours = [np.sum(residuals(t, frozen) ** 2) for t in theta]
    # A melting point is exported at x = 0.499, which shifts this driving force by about 1 %.
    tolerance = 0.03 if "columns: [T/K]" in text else 0.005
    assert np.diff(espei_chi2(problem, theta)) == pytest.approx(np.diff(ours), rel=tolerance)


def test_espeis_own_datasets_are_read_unchanged_and_weighed_as_it_does(problem, write):
    """Inside a two-phase field ESPEI measures from the model's tie line, so these lie outside."""
    zpf = {
        "components": ["GA", "AS"],
        "phases": ["LIQUID", "ZINCBLENDE_B3"],
        "conditions": {"P": 101325, "T": [1200, 1400]},
        "output": "ZPF",
        "values": [
            [["LIQUID", ["AS"], [x]], ["ZINCBLENDE_B3", ["AS"], [None]]] for x in (0.02, 0.1)
        ],
    }
    mixing = {
        "components": ["GA", "AS"],
        "phases": ["LIQUID"],
        "solver": {
            "mode": "manual",
            "sublattice_site_ratios": [1],
            "sublattice_configurations": [[["AS", "GA"]]],
            "sublattice_occupancies": [[[0.3, 0.7]]],
        },
        "conditions": {"P": 101325, "T": 1600},
        "output": "HM_MIX",
        "values": [[[-5000]]],
        "weight": 2,
    }
    for raw in (zpf, mixing):
        own = build_problem(problem[0], write("d.json", json.dumps(raw)), residuals="espei")
        theta = np.array([TRUE_LIQUID, [-20000, -4, -3000]])
        ours = [own.scoring.chi2(t) for t in theta]
        assert np.diff(espei_chi2(own, theta)) == pytest.approx(np.diff(ours), rel=1e-3)


def test_posterior_and_covariance_agree(problem, tmp_path):
    fit = iiiv.fit(*problem)
    drawn = iiiv.sample(*problem, out=tmp_path / "out", steps=1200)
    for marginal, parameter in zip(drawn.parameters, fit.parameters, strict=True):
        assert marginal.mean == pytest.approx(parameter.value, abs=0.3 * parameter.sigma)
        assert marginal.sigma == pytest.approx(parameter.sigma, rel=0.2)
    correlation = np.corrcoef(drawn.draws.reshape(-1, 3).T)
    assert correlation == pytest.approx(fit.correlation, abs=0.2)


def test_an_interrupted_chain_resumes_as_if_it_had_never_stopped(problem, tmp_path, monkeypatch):
    def interrupt(step, *_):
        if step == 7:
            raise KeyboardInterrupt

    monkeypatch.setattr(sampling, "SAVE_EVERY", 0)
    whole = iiiv.sample(*problem, out=tmp_path / "a", steps=20, seed=3)
    with pytest.raises(KeyboardInterrupt):
        iiiv.sample(*problem, out=tmp_path / "b", steps=20, seed=3, progress=interrupt)
    resumed = iiiv.sample(*problem, out=tmp_path / "b", steps=20, seed=3)
    assert np.array_equal(whole.draws, resumed.draws)
    assert whole.acceptance == resumed.acceptance
    with pytest.raises(iiiv.InputError, match="another seed"):
        iiiv.sample(*problem, out=tmp_path / "b", steps=30, seed=4)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("model.tdb", "LIQUID % 1 1", "LIQUID % 1 2"),
        ("emf.yaml", "electrons: 3", "electrons: 2"),
        ("content.yaml", "T0: 300", "T0: 400"),
    ],
)
def test_a_chain_is_not_carried_on_with_other_inputs(write, tmp_path, file, old, new):
    stored = ROOT / "tests" / "stored" / "format-1"
    texts = {
        name: (stored / name).read_text("utf-8")
        for name in ("model.tdb", "data.yaml", "recipe.yaml")
    }
    for name, output, unit, key in (
        ("emf.yaml", "EMF_B", "V", "electrons: 3"),
        ("content.yaml", "HM_CONTENT", "kJ/mol", "T0: 300"),
    ):
        texts[name] = texts["data.yaml"].replace("kJ/mol", unit).replace("-2]", "0.03]")
        texts[name] = texts[name].replace("HM_MIX", output) + key
    paths = {name: write(name, text) for name, text in texts.items()}
    inputs = paths["model.tdb"], [paths["emf.yaml"], paths["content.yaml"]]
    options = {"recipe": paths["recipe.yaml"], "out": tmp_path / "chain"}
    iiiv.sample(*inputs, steps=2, **options)
    write("model.tdb", "$ A comment changes nothing.\n" + texts["model.tdb"])
    assert iiiv.sample(*inputs, steps=3, **options).steps == 3
    write(file, edited(texts[file], old, new))
    with pytest.raises(iiiv.InputError, match="made from other inputs"):
        iiiv.sample(*inputs, steps=4, **options)


def test_the_command_samples_pressures_and_draws_a_corner_plot(cli, tmp_path):
    result = cli("sample", "ga-n", "--recipe", "measured", "--steps", 20, "-o", "out", "--json")
    assert (result.json["residuals"], result.json["converged"]) == ("iiiv", False)
    assert "not converged" in result.err
    assert "autocorrelation" in result.err
    assert {path.name for path in (tmp_path / "out").iterdir()} == {*sampling.OUTPUTS, WRITTEN}


def test_a_cluster_of_two_workers_draws_the_same_chain(problem, tmp_path):
    from distributed import LocalCluster

    alone = iiiv.sample(*problem, out=tmp_path / "a", steps=5)
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster:
        shared = iiiv.sample(
            *problem, out=tmp_path / "b", steps=5, scheduler=cluster.scheduler_address
        )
        with cluster.get_client() as client:
            tasks = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert np.array_equal(alone.draws, shared.draws)
    assert len(tasks) == 2
    assert min(tasks.values()) > 0


def test_a_laves_phase_is_sampled_with_espeis_residuals(write, tmp_path):
    data = write(
        "d.yaml", dataset("ZPF", "LIQUID, CU2MG", "T/K, X_MG", "T: 2", [[1000, 0.45]], "CU, MG")
    )
    plan = write("r.yaml", "free:\n  - {parameter: 'L(LIQUID,CU,MG;0)'}\n")
    path = PYCALPHAD_DATABASES / "cumg.tdb"
    drawn = iiiv.sample(
        path, data, recipe=plan, out=tmp_path / "out", steps=4, walkers=4, residuals="espei"
    )
    assert drawn.residuals == "espei"
    assert drawn.acceptance > 0
    assert iiiv.liquidus(iiiv.save_sample(drawn, tmp_path / "out"), 1000)


def test_a_chain_outlives_its_workers_and_says_what_to_do_without_a_scheduler(
    problem, tmp_path, monkeypatch
):
    from distributed import LocalCluster

    def replace_workers(step, *_):
        if step == 2:
            cluster.scale(0)
            while cluster.scheduler.workers or cluster.workers:
                time.sleep(0.05)
            cluster.scale(1)
        if step == 4:
            cluster.close()

    monkeypatch.setattr(sampling, "SAVE_EVERY", 0)
    with LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **LOOPBACK
    ) as cluster:
        options = {"scheduler": cluster.scheduler_address, "progress": replace_workers}
        with pytest.raises(iiiv.IiivError, match="the same command resumes"):
            iiiv.sample(*problem, out=tmp_path / "a", steps=6, **options)
    assert json.loads((tmp_path / "a" / "state.json").read_text("utf-8"))["steps"] == 4
