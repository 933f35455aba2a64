"""New assessments of every plain binary in the databases that pycalphad installs.

What a laboratory would measure is drawn, with noise, from the published model. `iiiv new` gets only
that, and its diagram is then held against the published one.
"""

import json
import re
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

import iiiv
from benchmarks.common import DATABASES, process
from iiiv.assess.fitting.diagram.distances import distance_from_line
from iiiv.files.tdb.parts import part_of
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.sgte import sgte_elements, sgte_text

FILES = (
    *("CaMg-06Zho.tdb", "CrV-92Lee-LB.tdb", "alzn_mey.tdb", "cumg.tdb", "pbsn.tdb"),
    *("crtiv_ghosh.tdb", "Al-Cu-Y.tdb", "COST507.tdb"),
)
MANNERS = "named", "blind", "no heats", "arrests"
_NARROW = 0.06  # in x; a phase that is no wider passes for a line compound
_SIGMA_X, _SIGMA_SOLID, _SIGMA_FORMATION = 0.002, 0.003, 1000.0
_HOTTEST = 4500.0  # K
_GASES = {"N", "O", "H"}


@dataclass
class Truth:
    """A published binary. `names` has what a laboratory would call each of its phases."""

    path: Any
    elements: tuple[str, str]
    diagram: Any
    names: dict[str, str]
    compounds: dict[str, float]
    models: dict[str, Any] = field(default_factory=dict)  # of its compounds that have a range

    @property
    def top(self) -> float:
        return float(max(boundary.T[-1] for boundary in self.diagram.boundaries))

    def edges(self, liquid: bool) -> Iterator[tuple[str, str, Any, Any]]:
        """Yield the phase, its partner, T and x of each edge of the liquid, or of the solids."""
        for boundary in self.diagram.boundaries:
            for side in (0, 1):
                own, other = (self.names[boundary.phases[k]] for k in (side, 1 - side))
                if (own == "LIQUID") == liquid and own not in self.compounds:
                    yield own, other, boundary.T, boundary.x[:, side]

    def liquidus(self, x: float) -> tuple[float, str] | None:
        found = [
            (float(np.interp(x, *(a[np.argsort(xs)] for a in (xs, T)))), solid)
            for _, solid, T, xs in self.edges(liquid=True)
            if xs.min() <= x <= xs.max()
        ]
        return max(found, default=None)

    @property
    def reactions(self) -> list[tuple[list[str], Any]]:
        """The three-phase reactions that are more than a change of one compound's form."""
        named = (([self.names[p.name] for p in r.phases], r) for r in self.diagram.invariants)
        return [
            (names, r)
            for names, r in named
            if len(names) == 3 and all(names.count(name) < 2 for name in self.compounds)
        ]


def _sublattices(path: Any, elements: tuple[str, str], name: str) -> dict[str, Any] | None:
    """Return the model of a compound with a range, unless it is ordered or has other species."""
    phase = part_of(read_tdb(path), elements).phases[name]
    is_plain = {*chain(*phase.sites)} <= {*elements, "VA"} and not phase.disordered_part
    if not is_plain or sum(site != ["VA"] for site in phase.sites) < 2:
        return None
    return {"sublattice_model": phase.sites, "sublattice_site_ratios": phase.ratios}


def _truth(path: Any, elements: tuple[str, str]) -> Truth | None:
    """Return the binary, unless it has phases that plain data cannot describe."""
    try:
        diagram = iiiv.phase_diagram(path, elements=elements, step=5)
    except iiiv.IiivError:
        return None
    ranges: dict[str, list[float]] = {}
    forms: dict[str, set[str]] = {}
    for boundary in diagram.boundaries:
        for side in (0, 1):
            ranges.setdefault(boundary.phases[side], []).extend(boundary.x[:, side])
            forms.setdefault(boundary.phases[side], set()).update(
                form[side] for form in boundary.forms
            )
    structures, names, compounds, models = "".join(map(sgte_text, elements)), {}, {}, {}
    for name, x in ranges.items():
        (form, *other_forms), is_terminal = forms[name], min(min(x), 1 - max(x)) < 1e-3
        if f"G({form}," in structures and not other_forms and (form == "LIQUID" or is_terminal):
            names[name] = form
        elif np.ptp(x) < _NARROW and 0.01 < np.median(x) < 0.99:
            share = Fraction(float(np.median(x))).limit_denominator(25)
            counts = share.denominator - share.numerator, share.numerator
            parts = (e + (str(n) if n > 1 else "") for e, n in zip(elements, counts, strict=True))
            names[name] = "".join(parts)
            compounds[names[name]] = float(share)
        elif model := _sublattices(path, elements, name):
            names[name], models[name] = name, model
        else:
            return None
    is_plain = "LIQUID" in names and diagram.T_range[1] <= _HOTTEST
    truth = Truth(path, elements, diagram, names, compounds, models)
    return truth if is_plain and truth.liquidus(0.5) else None


def truths(with_a_range: bool = False) -> Iterator[Truth]:
    """Yield each binary of line compounds once; or each of the others, `with_a_range`."""
    seen, known = set(), {*sgte_elements()} - _GASES
    for path in (DATABASES / name for name in FILES):
        liquids = (s.designator for s in read_tdb(path).statements if s.designator)
        assessed = {tuple(sorted(d.species)) for d in liquids if d.phase == "LIQUID"}
        for pair in sorted(pair for pair in assessed if len(pair) == 2 and {*pair} <= known):
            truth = None if pair in seen else _truth(path, pair)
            if truth and bool(truth.models) == with_a_range:
                seen.add(pair)
                yield truth


def measured(truth: Truth, manner: str, random: np.random.Generator) -> list[dict[str, Any]]:
    """Return noisy datasets: a liquidus of 25 alloys, the arrests, solubilities and calorimetry."""
    column, sigma_T = f"X_{truth.elements[1]}", max(2.0, 0.002 * truth.top)
    found: dict[tuple[str, ...], list[list[float]]] = {}

    def point(key: tuple[str, ...], T: float, x: float, sigma_x: float) -> None:
        x += random.normal(0, min(sigma_x, x / 5, (1 - x) / 5))
        found.setdefault(key, []).append([T + random.normal(0, sigma_T), x])

    for x in np.linspace(0.02, 0.98, 25) + random.uniform(-0.01, 0.01, 25):
        if top := truth.liquidus(x):
            is_named = manner in ("named", "no heats")
            point(
                ("ZPF", "LIQUID", top[1]) if is_named else ("LIQUIDUS", "LIQUID"),
                top[0],
                x,
                _SIGMA_X,
            )
    for own, other, T, x in truth.edges(liquid=False):
        for k in (len(T) * np.array([0.25, 0.5, 0.75])).astype(int):
            if _SIGMA_SOLID < x[k] < 1 - _SIGMA_SOLID:
                point(("ZPF", own, other), T[k], x[k], _SIGMA_SOLID)
    common = {"reference": "drawn", "origin": "calculated", "components": list(truth.elements)}
    datasets = []
    for names, reaction in truth.reactions:
        if manner == "arrests":
            for left, right in zip(reaction.phases, reaction.phases[1:], strict=False):
                if right.x - left.x > 0.02:
                    point(("ARREST", "LIQUID"), reaction.T, (left.x + right.x) / 2, _SIGMA_X)
            continue
        keys = {"phases": list(random.permutation(names)), "output": "ZPF", "columns": ["T/K"]}
        T = reaction.T + random.normal(0, sigma_T)
        datasets.append(common | keys | {"sigma": {"T": sigma_T}, "values": [[T]]})
    for (output, *phases), rows in found.items():
        name, sigma_x = f"{column}(PHASE1)", _SIGMA_X if phases[0] == "LIQUID" else _SIGMA_SOLID
        keys = {"phases": phases, "output": output, "columns": ["T/K", name], "values": rows}
        datasets.append(common | keys | {"sigma": {"T": sigma_T, name: sigma_x}})
    return datasets + ([] if manner == "no heats" else [common | d for d in _heats(truth, random)])


def _formation(truth: Truth) -> list[tuple[str, float]]:
    """Return the enthalpy of formation of each compound that is stable at 298 K, per atom."""
    T = np.array([298.15, 299.15])
    ties = [iiiv.tie_lines(truth.path, at, elements=truth.elements) for at in T]
    if [tie.phases[0].name for tie in ties[0]] != [tie.phases[0].name for tie in ties[1]]:
        return []

    def enthalpy(tie: int, x: float) -> float:
        G = [np.dot(row[tie].mu, [1 - x, x]) for row in ties]
        return float(G[0] - T[0] * (G[1] - G[0]))

    return [
        (name, enthalpy(k, x) - (1 - x) * enthalpy(0, 0) - x * enthalpy(-1, 1))
        for k, tie in enumerate(ties[0])
        if (x := truth.compounds.get(name := truth.names.get(tie.phases[1].name, "")))
    ]


def _heats(truth: Truth, random: np.random.Generator) -> Iterator[dict[str, Any]]:
    """Yield the melt's enthalpies of mixing, and that of formation of every second compound."""
    options = {"elements": truth.elements, "T": truth.top + 50}
    mixed = iiiv.mixing(truth.path, phase="LIQUID", x=np.linspace(0.1, 0.9, 9), **options)
    sigma = max(100, 0.03 * max(abs(m.H_mix) for m in mixed))
    yield {
        "phases": ["LIQUID"],
        "output": "HM_MIX",
        "columns": ["T/K", f"X_{truth.elements[1]}", "HM_MIX/J/mol"],
        "sigma": {"HM_MIX": sigma},
        "values": [[m.T, m.x, m.H_mix + random.normal(0, sigma)] for m in mixed],
    }
    for name, H in _formation(truth)[::2]:
        keys = {"phases": [name], "output": "HM_FORM", "columns": ["T/K", "HM_FORM/J/mol"]}
        rows = [[298.15, H + random.normal(0, _SIGMA_FORMATION)]]
        yield keys | {"per": "atom", "sigma": {"HM_FORM": _SIGMA_FORMATION}, "values": rows}


def _plain(name: str) -> str:
    return name.removesuffix("_1")


def faults(diagram: Any, truth: Truth) -> list[str]:
    """Return what keeps a diagram from being sound. docs/benchmarks.md has the rules."""
    said, true = (
        [],
        [(x, top[0]) for x in np.linspace(0.025, 0.975, 39) if (top := truth.liquidus(x))],
    )
    lines = [
        np.column_stack([np.log(boundary.T), boundary.x[:, side]]) / 0.01
        for boundary in diagram.boundaries
        for side in (0, 1)
        if boundary.phases[side] == "LIQUID" and len(boundary.T) > 1
    ]
    points = np.array([(np.log(T), x) for x, T in true]) / 0.01
    off = np.mean(np.min([distance_from_line(points, line)[0] for line in lines], axis=0) > 1)
    said += [f"{off:.0%} of the liquidus is off"] if off > 0.1 else []
    found = [(sorted(_plain(p.name) for p in r.phases), r.T) for r in diagram.invariants]
    lost = sum(
        not any(own == sorted(names) and abs(T / reaction.T - 1) < 0.015 for own, T in found)
        for names, reaction in truth.reactions
    )
    said += [f"{lost} reactions are lost"] if lost > len(truth.reactions) // 5 else []
    for name in truth.compounds:
        theirs = [f.T for f in truth.diagram.boundaries if name in map(truth.names.get, f.phases)]
        ours = [f.T[0] for f in diagram.boundaries if name in map(_plain, f.phases)]
        low, high = min(T[0] for T in theirs), max(T[-1] for T in theirs)
        if not ours and high - low > 50:
            said.append(f"no {name}")
        elif ours and low < 300 and min(ours) > max(350, 0.4 * high):
            said.append(f"{name} decomposes")
    too_hot = any(boundary.T[-1] > 1.05 * truth.top for boundary in diagram.boundaries)
    return said + (["a field lies above the liquidus"] if too_hot else [])


def assessed(truth: Truth, manner: str, seed: int = 0) -> Any:
    data = measured(truth, manner, np.random.default_rng(seed))
    with tempfile.TemporaryDirectory() as folder:
        phases = Path(folder) / "phases.json"
        phases.write_text(json.dumps({"components": truth.elements, "phases": truth.models}))
        compounds = [*truth.compounds] if manner == "arrests" else ()
        return iiiv.new_assessment(
            data, phases=phases if truth.models else None, compounds=compounds
        )


def judged(truth: Truth, manner: str) -> tuple[bool, bool, float]:
    """Return whether the result is sound, whether it is said to agree, and its seconds."""
    start = time.perf_counter()
    try:
        result = assessed(truth, manner)
        agrees = not (result.verdict.contradicts_data or result.verdict.unsupported)
        seconds = time.perf_counter() - start
        said = faults(iiiv.phase_diagram(result, T_range=(250, 1.3 * truth.top), step=5), truth)
    except iiiv.IiivError as error:
        agrees, seconds, said = False, time.perf_counter() - start, [f"refused: {error}"]
    if said:
        print(f"  {'-'.join(truth.elements)}{', said to agree' * agrees}: {'; '.join(said)}")
        sys.stdout.flush()
    return not said, agrees, seconds


def census(given: Namespace) -> None:
    _tally(list(truths()), MANNERS, "Census")


def ranges(given: Namespace) -> None:
    _tally(list(truths(with_a_range=True)), MANNERS[:1], "Census of compounds with a range")


def _tally(found: list[Truth], manners: Sequence[str], title: str) -> None:
    imports = process("-c", "import pycalphad")[0]
    is_rich = np.array([len(truth.compounds) >= 3 for truth in found])
    for manner in manners:
        with ProcessPoolExecutor() as pool:
            sound, agrees, seconds = map(
                np.array, zip(*pool.map(judged, found, [manner] * len(found)), strict=True)
            )
        print(
            f"{title}, {manner}: {sound.sum()} of {len(found)} sound, and {sound[is_rich].sum()} "
            f"of {is_rich.sum()} with three or more compounds; {(agrees & ~sound).sum()} unsound "
            f"but said to agree; median {np.median(seconds) / imports:.2g} imports of pycalphad, "
            f"and at most {seconds.max() / imports:.2g}",
            flush=True,
        )


def _deviations(truth: Truth, seed: int) -> list[float]:
    """Return how many of its standard errors each reaction lies from the true one."""
    found = assessed(truth, "named", seed).invariants
    return [
        min(off)
        for names, true in truth.reactions
        if (
            off := [
                abs(own.invariant.T - true.T) / own.sigma_T
                for own in found
                if own.sigma_T
                and sorted(_plain(p.name) for p in own.invariant.phases) == sorted(names)
            ]
        )
        and true.type != "degenerate"
    ]


def coverage(given: Namespace) -> None:
    found = list(truths())
    with ProcessPoolExecutor() as pool:
        off = np.concatenate(list(pool.map(_deviations, 2 * found, range(1, 1 + 2 * len(found)))))
    within = (
        f"{np.mean(off < 1):.0%} lie within 1σ of the truth, and {np.mean(off < 2):.0%} within 2σ"
    )
    print(f"Of {len(off)} reactions, {within}")


def _enthalpy_errors(truth: Truth) -> list[tuple[bool, float, float]]:
    """Return, without calorimetry, whether each enthalpy is the melt's, its error and its sigma."""
    result, T = assessed(truth, "no heats"), truth.top + 50
    (mixed,) = iiiv.mixing(truth.path, phase="LIQUID", x=[0.5], elements=truth.elements, T=T)
    true, found = {"LIQUID": mixed.H_mix, **dict(_formation(truth))}, []
    for phase, H in true.items():
        per_term = np.zeros(len(result.parameters))
        for k, term in enumerate(result.parameters):
            if match := re.fullmatch(rf"[GL]\({phase}(_1)?,.*;0\)\[(.*)\]", term.name):
                atoms = sum(map(float, re.findall(r"[\d.]+", term.basis.split(", ")[1])))
                of_H = {"1": 1, "T*LN(T)": -T if phase == "LIQUID" else -298.15}
                per_term[k] = of_H.get(match[2], 0) / (4 if phase == "LIQUID" else atoms)
        if per_term.any():
            error = per_term @ [term.value for term in result.parameters] - H
            sigma = np.sqrt(per_term @ result.covariance @ per_term)
            found.append((phase == "LIQUID", float(error), float(sigma)))
    return found


def enthalpies(given: Namespace) -> None:
    with ProcessPoolExecutor() as pool:
        found = np.concatenate(list(pool.map(_enthalpy_errors, truths())))
    for name, is_melt in (("melts", 1), ("compounds", 0)):
        _, error, sigma = found[found[:, 0] == is_melt].T
        off = np.abs(error) / sigma
        print(
            f"Without calorimetry, the enthalpies of {np.mean(off < 2):.0%} of {len(off)} {name} "
            f"lie within 2σ of the truth, and the worst at {off.max():.1f}σ; the median error is "
            f"{np.median(np.abs(error)):.0f} J/mol, and the median σ {np.median(sigma):.0f}"
        )
