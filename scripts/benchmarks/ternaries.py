"""New assessments of the ternaries that pycalphad installs, from their binaries and drawn data."""

import json
import sys
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import iiiv
from benchmarks.common import DATABASES, process
from iiiv.files.tdb.parts import designator_of, part_of
from iiiv.files.tdb.reader import read_tdb

TERNARIES = (
    ("crtiv_ghosh.tdb", ("CR", "TI", "V")),
    ("Al-Cu-Y.tdb", ("AL", "CU", "Y")),
    ("CrFeNb_Jacob2016.tdb", ("CR", "FE", "NB")),
    *(
        ("COST507.tdb", trio)
        for trio in (("AL", "MG", "SI"), ("AL", "SI", "ZN"), ("CU", "MG", "SI"))
    ),
    *(
        ("COST507.tdb", trio)
        for trio in (("AL", "MG", "ZN"), ("AL", "CU", "SI"), ("AL", "SN", "ZN"))
    ),
)
_SIGMA_X, _SIGMA_PROBE, _SHARE_OF_T = 0.003, 0.005, 0.002
_SOUND, _MARGIN, _MINOR = 0.85, 0.02, 0.1


def _phases(model: Any, elements: tuple[str, ...], x: Any, T: Any) -> list[Any]:
    return list(
        iiiv.phases(model, dict(zip(elements, x.T, strict=True)), T=np.broadcast_to(T, len(x)))
    )


def _is_molten(row: Any) -> bool:
    return {phase.name for phase in row.phases} == {"LIQUID"}


def liquidus(model: Any, elements: tuple[str, ...], x: Any) -> tuple[Any, list[str]]:
    """Return the liquidus of each alloy by bisection, and its first solid."""
    low, high = np.full(len(x), 400.0), np.full(len(x), 3200.0)
    for _ in range(14):
        middle = (low + high) / 2
        is_molten = np.array(list(map(_is_molten, _phases(model, elements, x, middle))))
        low, high = np.where(is_molten, low, middle), np.where(is_molten, middle, high)
    below = _phases(model, elements, x, low)
    return high, [min(row.phases, key=lambda phase: phase.name == "LIQUID").name for row in below]


def measured(
    model: Any, elements: tuple[str, ...], random: Any, blind: bool
) -> tuple[list[Any], Any]:
    """Return the liquidus of 50 alloys and the phases of 50 annealed ones, and their two T."""
    x = random.dirichlet([1.2] * 3, 100)
    T, first = liquidus(model, elements, x[:50])
    annealed, sigma_T = np.quantile(T, [0.1, 0.5]) * 0.8, _SHARE_OF_T * T.max()
    found: dict[tuple[str, ...], list[list[float]]] = {}
    for at, own, solid in zip(T, x, first, strict=False):
        noisy = [at + random.normal(0, sigma_T), *(own[1:] + random.normal(0, _SIGMA_X, 2)).clip(0)]
        found.setdefault(("LIQUIDUS", "LIQUID") if blind else ("ZPF", "LIQUID", solid), []).append(
            noisy
        )
    for row in _phases(model, elements, x[50:], annealed.repeat(25)):
        present = sorted(row.phases, key=lambda phase: phase.name)
        exact = np.array([[p.composition[e.title()] for e in elements[1:]] for p in present])
        noisy = (exact + random.normal(0, _SIGMA_PROBE, exact.shape)).clip(0, 1).ravel()
        if len(present) > 1:
            found.setdefault(("probe", *(p.name for p in present)), []).append([row.T, *noisy])
    datasets = []
    for (kind, *phases), rows in found.items():
        is_probe, places = kind == "probe", range(1, len(rows[0]) // 2 + 1)
        columns = [f"X_{element}(PHASE{k})" for k in places for element in elements[1:]]
        sigma = {"T": sigma_T} | dict.fromkeys(columns, _SIGMA_PROBE if is_probe else _SIGMA_X)
        datasets.append(
            {"reference": kind, "origin": "calculated", "components": list(elements)}
            | {"phases": phases, "output": "ZPF" if is_probe else kind, "sigma": sigma}
            | {"columns": ["T/K", *columns], "values": rows}
        )
    return datasets, annealed


def _phase_models(path: Path, elements: tuple[str, ...], out: Path) -> Path:
    """Write the sublattices of each solid that has a ternary parameter."""
    part, models = part_of(read_tdb(path), elements), {}
    for name, phase in part.phases.items():
        is_ternary = (len(part.elements_of(designator_of(s).species)) > 2 for s in phase.parameters)
        if any(is_ternary) and not (phase.is_fluid or phase.is_rejected):
            models[name] = {"sublattice_model": phase.sites, "sublattice_site_ratios": phase.ratios}
    out.write_text(json.dumps({"components": elements, "phases": models}))
    return out


def _faults(
    result: Any, truth: Path, elements: tuple[str, ...], annealed: Any, random: Any
) -> list[str]:
    """Hold a result against the truth, on alloys that the data do not have."""
    x = random.dirichlet([1.2] * 3, 90)
    T = liquidus(truth, elements, x)[0]
    above, below = (_phases(result, elements, x, T * (1 + way * _MARGIN)) for way in (1, -1))
    on_it = np.mean(
        [_is_molten(a) and not _is_molten(b) for a, b in zip(above, below, strict=True)]
    )
    at = np.linspace(*annealed, 3).repeat(30)

    def missing(row: Any, other: Any) -> float:
        return sum(p.amount for p in row.phases if p.name not in {q.name for q in other.phases})

    pairs = zip(*(_phases(model, elements, x, at) for model in (result, truth)), strict=True)
    alike = np.mean([max(missing(a, b), missing(b, a)) <= _MINOR for a, b in pairs])
    said = [f"{1 - on_it:.0%} of the liquidus is off"] * bool(on_it < _SOUND)
    return said + [f"{1 - alike:.0%} of the alloys have other phases"] * bool(alike < _SOUND)


def judged(
    file: str, elements: tuple[str, ...], blind: bool, scratch: Path
) -> tuple[bool, bool, float]:
    """Return whether the result is sound, whether it is said to agree, and its seconds."""
    folder, random = scratch / f"{'-'.join(elements)}-{blind}", np.random.default_rng(0)
    truth = iiiv.export(DATABASES / file, folder / "truth.tdb", elements=elements)
    binaries = [iiiv.export(truth, folder, elements=pair) for pair in combinations(elements, 2)]
    data, annealed = measured(truth, elements, random, blind)
    phases, start = _phase_models(truth, elements, folder / "phases.json"), time.perf_counter()
    try:
        result = iiiv.new_assessment(data, binaries=binaries, phases=phases)
        seconds, verdict = time.perf_counter() - start, result.verdict
        agrees = not (verdict.contradicts_data or verdict.unsupported)
        said = _faults(result, truth, elements, annealed, random)
    except iiiv.IiivError as error:
        agrees, seconds, said = False, time.perf_counter() - start, [f"refused: {error}"]
    outcome = f"{', said to agree' * agrees}: {'; '.join(said) or 'sound'}"
    print(f"  {'-'.join(elements)}, {seconds:.0f} s{outcome}")
    sys.stdout.flush()
    return not said, agrees, seconds


def ternaries(given: Namespace) -> None:
    imports = process("-c", "import pycalphad")[0]
    for blind in (False, True):
        with ProcessPoolExecutor() as pool:
            jobs = [pool.submit(judged, *case, blind, given.scratch) for case in TERNARIES]
            sound, agrees, seconds = np.array([job.result() for job in jobs]).T
        print(
            f"Ternaries, {'blind' if blind else 'named'}: {sound.sum():.0f} of {len(sound)} sound; "
            f"{(agrees > sound).sum()} unsound but said to agree; median "
            f"{np.median(seconds) / imports:.2g} imports of pycalphad, and at most "
            f"{seconds.max() / imports:.2g}",
            flush=True,
        )
