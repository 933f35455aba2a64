import gc
import json
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import settings
from support import edited, liquidus_dataset, peer, tdb_text

import iiiv
from iiiv.present.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # each collection walks all of pycalphad's expressions


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in a scratch folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "1000")  # so that no sentence that a test looks for is wrapped

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Result(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def figures_of_fits(request, monkeypatch):
    """The pages of fits build their figures in every test, but only `rendered` ones save them."""
    if not request.node.get_closest_marker("rendered"):
        monkeypatch.setattr("iiiv.present.report.fit_figures.save_as", lambda *_: None)


@pytest.fixture
def write(tmp_path):
    def to(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return to


@pytest.fixture
def quiet():
    """For tests that use a flawed model or extrapolate on purpose."""
    with warnings.catch_warnings(action="ignore", category=iiiv.IiivWarning):
        yield


@pytest.fixture(scope="session")
def gaas_liquidus():
    """Rows of T and x(As) on both branches, from pycalphad's solver and the 1994 model."""
    database = iiiv.load("ga-as")
    rows = []
    for T in np.linspace(1100, 1480, 12):
        for x in (0.499, 0.501):
            found, _ = peer(database, ("GA", "AS"), T, x, ["LIQUID", "ZINCBLENDE_B3"])
            rows += [(T, at) for at, name in found if name == "LIQUID"]
    return np.array(rows)


@pytest.fixture
def problem(write, gaas_liquidus):
    """A TDB with three VV symbols far from their true values, and data that fix them."""
    text = edited(tdb_text("ga-as"), "-25503.6-4.3109*T", "+VV0000+VV0001*T")
    text = edited(text, "298.15 -5174.7;", "298.15 +VV0002;")
    symbols = "".join(f"FUNCTION VV000{i} 1 0; 10000 N !\n" for i in range(3))
    tdb = write("mine.tdb", edited(text, "TYPE_DEFINITION %", symbols + "TYPE_DEFINITION %"))
    return tdb, write("data/liquidus.yaml", liquidus_dataset(gaas_liquidus)).parent
