"""The reactions of a ternary, with the types and labels that the field gives them.

Four phases react at one temperature: sum(nu x) = 0 over the phases. On cooling, one gives three in
a eutectic (E), two give two in a transition (U), and three give one in a peritectic (P). A reaction
in which a phase takes no part is degenerate (D). Each kind is numbered from the hottest down.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from iiiv.equilibria.binary.scope import COLDEST, HOTTEST
from iiiv.equilibria.mixtures.results import PhaseAt
from iiiv.equilibria.scope import evidence_of, only_a_line, rivals_of
from iiiv.equilibria.ternary import seeds
from iiiv.equilibria.ternary.network import End, FollowedLine, Network
from iiiv.errors import warn
from iiiv.files.alloys import Evidence
from iiiv.files.units import T_STANDARD, degrees
from iiiv.quantities import Kelvin
from iiiv.records import Tabular
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System
from iiiv.thermo.systems.validity import warn_if_extrapolated

_TAKES_NO_PART = 1e-6  # of the atoms that react
_SAME_T = 1e-7  # K; a line whose T varies less has no maximum
_ABOVE_THE_BINARIES = 1.5  # times the top of their range; the highest that a ternary solid may melt
_WITH_A_FLUID = {1: ("eutectic", "E"), 2: ("transition", "U"), 3: ("peritectic", "P")}
_OF_SOLIDS = {1: ("eutectoid", "E"), 2: ("transition", "U"), 3: ("peritectoid", "P")}
_DOUBTS_NAMED = 5


@dataclass(frozen=True)
class TernaryInvariant(Tabular):
    """A reaction of four phases at T (K), or the maximum or minimum of a line of three.

    `reaction` is written as it runs on cooling, and the `phases` are in that order. Any that take
    no part stand after a comma. `label` is such as U2 or max1. `evidence` says what one of
    our own systems rests on, and is None for a user's database.
    """

    type: str
    T: Kelvin[float]
    phases: tuple[PhaseAt, ...]
    reaction: str
    label: str
    evidence: Evidence | None = None


@dataclass(frozen=True, eq=False)
class ThreePhaseLine:
    """Three phases that coexist along a line. x has shape (points, phases, elements).

    `ends` has the label of the reaction at either end; or else "critical", "range" or "loose"; or
    "seed" for a closed loop. `extrema` has the point and the label of each maximum and minimum.
    """

    forms: tuple[str, ...]
    is_liquid: Array
    T: Array
    x: Array
    ends: tuple[str, str]
    extrema: list[tuple[int, str]]


@dataclass(frozen=True, eq=False)
class Scheme:
    """All that is known of the three-phase lines of a ternary within `span`, in K.

    `binary` has the reactions on its edges, with labels such as e1. `doubts` names each place at
    which a line could not be followed. `solved` has the states of each four-phase reaction.
    """

    system: System
    rivals: Rivals
    span: tuple[float, float]
    reactions: list[TernaryInvariant]
    binary: list[TernaryInvariant]
    lines: list[ThreePhaseLine]
    doubts: list[str]
    solved: list[Coexistence]


def _described(rivals: Rivals, at: Coexistence, kind: str = "") -> TernaryInvariant:
    """Return the reaction among the states of one row, with only the letter of its label.

    Three states make a binary's reaction, unless the `kind` of an extremum is given.
    """
    states, forms = at.states[0], rivals.forms(at.states)[0]
    # The shares nu balance the atoms, and are positive for the side with the greater enthalpy.
    nu = np.linalg.svd(states.x.T)[2][-1]
    nu *= -np.sign(nu @ rivals.response(at).dg_dT[0]) * 2 / np.abs(nu).sum()
    side = np.where(np.abs(nu) < _TAKES_NO_PART, 2, nu < 0)
    is_fluid, is_liquid = ~rivals.is_solid[states.phase], rivals.is_liquid[states.phase]
    order = sorted(range(len(nu)), key=lambda k: (side[k], not is_fluid[k], forms[k], *states.x[k]))
    left, right, rest = ([forms[k] for k in order if side[k] == own] for own in range(3))
    if kind:
        letter = kind[:3]
    elif rest:
        kind, letter = "degenerate", "D"
    else:
        count = len(left) if len(nu) == 4 else 2 * len(left) - 1
        kind, letter = (_WITH_A_FLUID if is_fluid.any() else _OF_SOLIDS)[count]
        if count == 1 and is_liquid[side == 1].any():
            kind = "monotectic" if is_liquid[side == 0].any() else "metatectic"
    names = [element.title() for element in rivals.elements]
    phases = tuple(
        PhaseAt(
            rivals.phases[states.phase[k]].name,
            forms[k],
            dict(zip(names, states.x[k].tolist(), strict=True)),
        )
        for k in order
    )
    reaction = ", ".join([f"{' + '.join(left)} = {' + '.join(right)}", *rest])
    label = letter if len(nu) == 4 else letter.lower()
    return TernaryInvariant(kind, float(at.T[0]), phases, reaction, label)


def _numbered(found: Sequence[TernaryInvariant]) -> list[TernaryInvariant]:
    """Return the reactions in the same order, with each letter numbered from the hottest down."""
    counts, numbered = Counter[str](), list(found)
    for k in sorted(range(len(found)), key=lambda k: (-round(found[k].T, 6), found[k].reaction)):
        counts[found[k].label] += 1
        numbered[k] = replace(found[k], label=f"{found[k].label}{counts[found[k].label]}")
    return numbered


def _doubts(network: Network, lines: Sequence[FollowedLine]) -> list[str]:
    """Check by counting: no line has a loose end, and four lines meet at each reaction."""

    def named(at: Coexistence) -> str:
        return (
            f"{' + '.join(network.rivals.forms(at.states)[0])} at {degrees(at.T[0], digits='.1f')}"
        )

    doubts, ends = [], set()
    for line in lines:
        ends |= {line.start, line.end}
        for end, k in ((line.start, 0), (line.end, -1)):
            if end == End("loose"):
                doubts.append(
                    f"the line of {named(line.points[[k]])} could not be followed further"
                )
    for number, reaction in enumerate(network.reactions):
        if any(End("reaction", number, port) not in ends for port in range(4)):
            doubts.append(f"a line is missing at the reaction of {named(reaction)}")
    return list(dict.fromkeys(doubts))


def _scheme(system: System, network: Network) -> Scheme:
    rivals, lines = network.rivals, network.distinct_lines()
    network.cut_to_the_span(lines)
    network.add_extrema(lines)

    # 1. Name the reactions, and the maxima and minima.
    found = [_described(rivals, reaction) for reaction in network.reactions]
    extrema: list[list[tuple[int, int]]] = [[] for _ in lines]  # the point, and the reaction
    for line, own in zip(lines, extrema, strict=True):
        for at in line.extrema if np.ptp(line.points.T) > _SAME_T else ():
            k = int(np.abs(line.points.states.x - at.states.x).max(axis=(1, 2)).argmin())
            is_top = at.T[0] > line.points.T[[k - 1, k + 1]].mean()
            own.append((k, len(found)))
            found.append(_described(rivals, at, "maximum" if is_top else "minimum"))
    evidence = evidence_of(system, min((r.T for r in found), default=np.inf))
    found = [replace(reaction, evidence=evidence) for reaction in _numbered(found)]

    # 2. Name the reactions of the binaries, at which lines reach an edge.
    on_edges = [
        (number, k)
        for number, line in enumerate(lines)
        for end, k in ((line.start, 0), (line.end, -1))
        if end == End("edge")
    ]
    binary = _numbered([_described(rivals, lines[number].points[[k]]) for number, k in on_edges])
    edge_labels = {key: reaction.label for key, reaction in zip(on_edges, binary, strict=True)}

    # 3. Say between which of them each line runs.
    def label(end: End | None, number: int, k: int) -> str:
        assert end
        if end.kind == "reaction":
            return found[end.number].label
        return edge_labels.get((number, k), end.kind)

    described = []
    for number, line in enumerate(lines):
        points, middle = line.points, line.points.states[[len(line.points) // 2]]
        ends = label(line.start, number, 0), label(line.end, number, -1)
        turns = [(k, found[reaction].label) for k, reaction in sorted(extrema[number])]
        forms, is_liquid = tuple(rivals.forms(middle)[0]), rivals.is_liquid[middle.phase[0]]
        described.append(ThreePhaseLine(forms, is_liquid, points.T, points.states.x, ends, turns))
    found, binary = (
        sorted(own, key=lambda r: (round(r.T, 6), r.reaction)) for own in (found, binary)
    )
    doubts = _doubts(network, lines)
    return Scheme(system, rivals, network.span, found, binary, described, doubts, network.reactions)


def usual_span(rivals: Rivals, binaries: seeds.Binaries) -> tuple[float, float]:
    """Return the range of T in K of the binaries, raised until no ternary solid is left."""
    low, top = seeds.span_of_binaries(binaries) or (T_STANDARD, HOTTEST / _ABOVE_THE_BINARIES)
    for high in np.arange(top, min(_ABOVE_THE_BINARIES * top, HOTTEST) + 1, 100.0).tolist():
        owner, facets, _ = seeds.hull_of_samples(rivals, high)
        if not rivals.is_solid[owner[facets]].any():
            return low, high
    return low, top  # a solid that lasts so long has come back where its functions do not hold


def reaction_scheme(system: System, P: float | None, span: tuple[float, float] | None) -> Scheme:
    """Return the reactions and three-phase lines of a system of three elements, and warn of gaps.

    The gas takes part only with a pressure P, in Pa. By default the span of T in K reaches from
    room temperature, or from below the last melt, to above the last solid.
    """
    rivals, binaries = rivals_of(system, P), seeds.binaries_of(system, P)
    if np.linalg.matrix_rank(rivals.samples(np.array([T_STANDARD]))[1], 1e-6) < 3:
        raise only_a_line(system)
    low, high = span or usual_span(rivals, binaries)
    while True:
        network = Network(rivals, (low, high))
        seeds.start_at_the_edges(network, binaries)
        network.follow()
        seeds.follow_from_sections(network)
        last = [line.points[-1] for line in network.lines]
        stays_molten = any(low > at.T and rivals.is_liquid[at.states.phase].any() for at in last)
        if span or not stays_molten or low <= COLDEST:
            break
        low = COLDEST
    scheme = _scheme(system, network)
    if doubts := scheme.doubts:
        more = f"; and {len(doubts) - _DOUBTS_NAMED} more" if len(doubts) > _DOUBTS_NAMED else ""
        listed = "; ".join(doubts[:_DOUBTS_NAMED])
        warn(f"Some reactions of {system.short_name} may be missing: {listed}{more}.")
    warn_if_extrapolated(system, [(p.name, r.T) for r in scheme.reactions for p in r.phases])
    return scheme
