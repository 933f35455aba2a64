"""New assessments from noisy points and enthalpies that are drawn from our own binaries."""

from argparse import Namespace
from typing import Any

import numpy as np

import iiiv
from benchmarks.common import agree, timed

SYSTEMS = [f"{a}-{b}" for a in ("al", "ga", "in") for b in ("p", "as", "sb")]
SYSTEMS += ["al-ga", "al-in", "ga-in"]
_SIGMA_T, _SIGMA_X, _SIGMA_H = 2.0, 0.02, 100.0  # K; a share of the minor fraction; J/mol
_LEAST_X, _COLDEST = 1e-3, 280.0


def drawn(system: str, random: np.random.Generator) -> list[dict[str, Any]]:
    """Return datasets of every boundary, the liquid's enthalpy of mixing, and a compound's H."""
    elements = system.upper().split("-")
    top = max(point.T for point in iiiv.invariants(system))
    top = max(top, *(b.T.max() for b in iiiv.phase_diagram(system).boundaries))
    common = {"origin": "calculated", "components": elements}
    column, boundaries = f"X_{elements[1]}", dict[tuple[str, str], list[list[float]]]()
    for tie in iiiv.tie_lines(system, np.linspace(_COLDEST, top - 1, 40)):
        for own, other in (tie.phases, tie.phases[::-1]):
            if (minor := min(own.x, own.one_minus_x)) > _LEAST_X and "ZINC" not in own.name:
                errors = random.normal(0, [_SIGMA_T, _SIGMA_X * minor])
                row = [tie.T + errors[0], own.x + errors[1], _SIGMA_X * minor]
                boundaries.setdefault((own.name, other.name), []).append(row)
    datasets = [
        common
        | {"reference": " + ".join(pair), "phases": list(pair), "output": "ZPF", "values": rows}
        | {"columns": ["T/K", f"{column}(PHASE1)", f"sigma_{column}(PHASE1)"]}
        | {"sigma": {"T": _SIGMA_T}}
        for pair, rows in boundaries.items()
    ]

    def enthalpies(output: str, phase: str, columns: list[str], rows: Any) -> dict[str, Any]:
        noisy = [[*row[:-1], row[-1] + random.normal(0, _SIGMA_H)] for row in rows]
        keys = {"reference": output, "phases": [phase], "output": output, "per": "atom"}
        keys |= {"columns": [*columns, f"{output}/J/mol"], "sigma": {output: _SIGMA_H}}
        return common | keys | {"values": noisy}

    mixed = iiiv.mixing(system, phase="LIQUID", x=np.linspace(0.1, 0.9, 9), T=top + 20)
    rows = [(m.T, m.x, m.H_mix) for m in mixed]
    datasets.append(enthalpies("HM_MIX", "LIQUID", ["T/K", column], rows))
    if elements[1] in ("P", "AS", "SB"):
        formed = iiiv.properties(iiiv.load(system), T=[298.15] * 3, basis="atom")
        datasets.append(
            enthalpies("HM_FORM", "ZINCBLENDE_B3", ["T/K"], [(f.T, f.dfH) for f in formed])
        )
    return datasets


def new(given: Namespace) -> None:
    misses = []
    for seed, system in enumerate(SYSTEMS):
        data = drawn(system, np.random.default_rng(seed))
        seconds, result = timed(lambda data=data: iiiv.new_assessment(data))
        elements, span = system.split("-"), (_COLDEST, 3500)
        true, found = (
            iiiv.invariants(s, elements=elements, T_range=span) for s in (system, result)
        )
        same = [p.type for p in true] == [p.type for p in found]
        shifts = [abs(a.T - b.T) for a, b in zip(true, found, strict=False)]
        errors = [
            min(result.invariants, key=lambda u, p=p: abs(u.invariant.T - p.T)).sigma_T
            for p in found
        ]
        near = all(
            shift <= max(5, 3 * (error or 0)) for shift, error in zip(shifts, errors, strict=False)
        )
        print(
            f"New {system}: {seconds:.3g} s, {len(result.parameters)} terms, "
            f"{'the same' if same else 'OTHER'} reactions, the furthest {max(shifts):.1f} K off",
            flush=True,
        )
        misses += [] if same and near else [system]
    agree(not misses, f"the reactions of {', '.join(misses)}")
