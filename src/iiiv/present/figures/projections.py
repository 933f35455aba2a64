"""The liquidus projection of a ternary: primary fields, valleys, reactions and isotherms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from iiiv.equilibria.ternary.projection import Projection, Valley
from iiiv.equilibria.ternary.reactions import TernaryInvariant
from iiiv.present.figures import captions, measured, style
from iiiv.present.figures.fields import Canvas, text_width
from iiiv.present.figures.style import GREY, RED, Figure, Scale
from iiiv.present.figures.triangle import CORNERS, Triangle
from iiiv.thermo.compiled import Array

_MARGIN = 0.16  # around the triangle, whose side is 1
_WIDTH, _CROWDED_WIDTH, _FEW_REACTIONS = 6.6, 8.2, 22  # inches
_KEY_SIZE, _KEY_PITCH = 6.8, 0.135  # points, and inches for each line
_ISOTHERMS, _LABELS_OF_AN_ISOTHERM = 16, 3  # at most
_SHORTEST_LABELLED = 18  # cells of an isotherm
_SLIVER = 1e-6  # a triangle's height over its length, below which it only lies along an edge
_NEAR_A_MELT, _IN_ITS_FIELD = 0.03, 0.008  # of the triangle's side
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
_ARROW, _SHORTEST_WITH_AN_ARROW = 0.011, 0.035  # of the triangle's side
_LEAST_FALL = 0.01  # K; a valley that falls less has no direction
_VALLEY_STEP = 0.004  # of the triangle's side, between the points of a valley among the melts
_MARKERS = {"D": "D", "m": "s"}  # by the first letter of the label; the others are round

Isotherms = dict[float, list[Array]]  # the pieces of each, by its temperature as it is shown


def _along(places: Array, *columns: Array, step: float) -> list[Array]:
    """Return a line, and some values along it, at even distances of about `step`."""
    gone = np.r_[0, np.linalg.norm(np.diff(places, axis=0), axis=1).cumsum()]
    even = np.linspace(0, gone[-1], int(gone[-1] / step) + 2)
    return [np.interp(even, gone, column) for column in (*places.T, *columns)]


def _arrows(places: Array, T: Array) -> Iterator[Array]:
    """Yield the two barbs of an arrow halfway along each stretch on which a valley falls."""
    across, up, T = _along(places, T, step=_ARROW / 4)
    falls = np.diff(T) < 0
    for stretch in np.split(np.arange(len(falls)), np.flatnonzero(np.diff(falls)) + 1):
        if len(stretch) * _ARROW / 4 > _SHORTEST_WITH_AN_ARROW and np.ptp(T[stretch]) > _LEAST_FALL:
            k = stretch[len(stretch) // 2]
            tip = complex(across[k], up[k])
            ahead = complex(across[k + 1] - across[k - 1], up[k + 1] - up[k - 1])
            ahead *= (1 if falls[k] else -1) / abs(ahead)
            for turn in (0.45, -0.45):
                barb = tip - _ARROW * ahead * np.exp(1j * turn)
                yield np.array([[barb.real, barb.imag], [tip.real, tip.imag]])


def _draw_valleys(triangle: Triangle, canvas: Canvas, valleys: Sequence[Valley]) -> None:
    barbs: list[Array] = []
    for valley in valleys:
        places = triangle.place(valley.x)
        triangle.axes.plot(
            *places.T, color="black", lw=1.1, gid=" + ".join(valley.line.forms), zorder=3
        )
        canvas.avoid(places)
        barbs += _arrows(places, valley.line.T)
    triangle.segments(np.array(barbs), color="black", lw=1.1, zorder=3)


def _contours(projection: Projection, scale: Scale) -> list[tuple[float, Array]]:
    """Return the level and the places of each contour through the grid and the valleys."""
    parts = [np.column_stack([projection.x @ CORNERS, projection.T])]
    for valley in projection.valleys:
        parts.append(np.transpose(_along(valley.x @ CORNERS, valley.line.T, step=_VALLEY_STEP)))
    points = np.vstack(parts)
    across, up, T = points[np.unique(points[:, :2].round(5), axis=0, return_index=True)[1]].T
    mesh, T = Triangulation(across, up), scale(T)
    corners = (across + 1j * up)[mesh.triangles]
    sides = corners - np.roll(corners, 1, axis=1)
    flatness = np.abs((sides[:, 0] * sides[:, 1].conj()).imag) / np.abs(sides).max(axis=1) ** 2
    if (is_left_out := np.isnan(T)[mesh.triangles].any(axis=1) | (flatness < _SLIVER)).all():
        return []
    mesh.set_mask(is_left_out)
    low, high = np.nanmin(T), np.nanmax(T)
    ticks = MaxNLocator(_ISOTHERMS, steps=[1, 2, 5, 10]).tick_values(low, high)
    levels = [level for level in ticks if low < level < high]
    contours = Figure().add_subplot().tricontour(mesh, np.nan_to_num(T), levels).allsegs
    by_level = zip(levels, contours, strict=True)
    return [(level, piece) for level, own in by_level for piece in own if len(piece) > 1]


def _isotherms(projection: Projection, scale: Scale) -> Isotherms:
    """Return the melts along each isotherm. Contours show the way; their corners are solved for."""
    found: Isotherms = defaultdict(list)
    if contours := _contours(projection, scale):
        levels, pieces = zip(*contours, strict=True)
        places, counts = np.vstack(pieces), [len(piece) for piece in pieces]
        rough = np.c_[places, np.ones(len(places))] @ np.linalg.inv(np.c_[CORNERS, np.ones(3)])
        exact = projection.onto_isotherms(rough, np.repeat(levels, counts) + scale.offset)
        melts = np.split(np.where(np.isnan(exact), rough, exact), np.cumsum(counts)[:-1])
        for level, x in zip(levels, melts, strict=True):
            found[level].append(x)
    return found


def _colours(isotherms: Isotherms) -> Array:
    return np.asarray(colormaps["plasma"](np.linspace(0.05, 0.75, len(isotherms))))


def _draw_isotherms(triangle: Triangle, canvas: Canvas, isotherms: Isotherms) -> Isotherms:
    """Draw the isotherms, and return the cells through which each of their pieces passes."""
    for (level, pieces), colour in zip(isotherms.items(), _colours(isotherms), strict=True):
        for x in pieces:
            triangle.axes.plot(
                *triangle.place(x).T, color=colour, lw=0.55, zorder=1, gid=f"{level:g}"
            )
    return {
        level: [canvas.raster(triangle.place(x)) for x in own] for level, own in isotherms.items()
    }


def _label_isotherms(canvas: Canvas, rasters: Isotherms) -> None:
    """Write the temperature on each piece that has room, clear of valleys and other isotherms."""
    every = np.sum([np.any(own, axis=0) for own in rasters.values()], axis=0)
    for (level, pieces), colour in zip(rasters.items(), _colours(rasters), strict=True):
        clear = ~canvas.lines & (every == np.any(pieces, axis=0))
        for raster in sorted(pieces, key=lambda own: -own.sum())[:_LABELS_OF_AN_ISOTHERM]:
            if raster.sum() > _SHORTEST_LABELLED:
                canvas.write_on(f"{level:g}", raster, clear, size=5.8, color=colour, bbox=_BACKING)


def _with_a_melt(
    reactions: Sequence[TernaryInvariant], projection: Projection
) -> list[tuple[TernaryInvariant, Array]]:
    """Return the reactions that have a melt, the hottest first, with the x of their melts."""
    liquids = {phase.name for phase in projection.scheme.rivals.phases if phase.is_liquid}
    melts = (
        [list(p.composition.values()) for p in r.phases if p.name in liquids] for r in reactions
    )
    return [(r, np.array(x)) for r, x in zip(reactions, melts, strict=True) if x][::-1]


def _middle_of(melts: Array, borders: list[Array]) -> Array:
    """Return a place in a small field, from the melts that lie in it or else from its borders."""
    known = melts if len(melts) > 2 or not borders else np.vstack(borders)
    distances = np.linalg.norm(known - known.mean(axis=0), axis=1)
    is_bent = distances.min() >= _IN_ITS_FIELD
    return np.asarray(known[distances.argmin()] if is_bent else known.mean(axis=0))


def _name_fields(
    triangle: Triangle, canvas: Canvas, projection: Projection, isotherms: Array
) -> None:
    """Name each primary field inside it; or with a pointer, if it is too small or too narrow."""
    elements, places = projection.scheme.system.elements, triangle.place(projection.x)
    across, up = np.meshgrid(*canvas.centres())
    cells = np.dstack([across, up])
    distance, nearest = KDTree(places).query(cells, distance_upper_bound=_NEAR_A_MELT)
    first = np.append(projection.first, "")[nearest]
    inside = (up > 0) & (up < np.sqrt(3) * np.minimum(across, 1 - across)) & np.isfinite(distance)
    borders = defaultdict(list)
    for valley in projection.valleys:
        for form in np.array(valley.line.forms)[~valley.line.is_liquid]:
            borders[form].append(np.transpose(_along(triangle.place(valley.x), step=_VALLEY_STEP)))
    solids = {*np.array(projection.first)[np.isfinite(projection.T)]}
    small = []
    for form in sorted({*projection.first, *borders} - {""}):
        (name,) = captions.names_of([form], elements)
        if form not in solids and form not in borders:
            name = f"{name}′ + {name}″" if "LIQ" in form else f"L + {name}"
        written = [
            canvas.write(name, room & ~isotherms, size=8.5, weight="bold")
            or canvas.write(name, room, size=8.5, weight="bold", bbox=_BACKING)
            or canvas.write(name, room, size=6.5, weight="bold", bbox=_BACKING)
            for room in canvas.rooms(inside & (first == form))[:3]
        ]
        if not any(written):
            small.append((name, _middle_of(places[projection.first == form], borders[form])))
    for name, at in small:
        canvas.point_at(name, at, size=6.5, weight="bold", leader=True)


def _key(projection: Projection, scale: Scale) -> list[tuple[str, str, str]]:
    scheme = projection.scheme
    return [
        (r.label, f"{scale(r.T):.1f}", captions.reaction_text(r.reaction, scheme.system.elements))
        for own in (scheme.reactions, scheme.binary)
        for r, _ in _with_a_melt(own, projection)
    ]


def _table(projection: Projection) -> style.CsvTable:
    """Return the reactions, the valleys, and the liquidus of the grid of melts."""
    scheme = projection.scheme
    header = ["kind", "label", "phases", "T_K", *(f"x_{e}" for e in scheme.system.elements)]
    rows: list[list[object]] = [
        ["reaction", reaction.label, reaction.reaction, reaction.T, *x]
        for reaction, melts in _with_a_melt([*scheme.binary, *scheme.reactions], projection)
        for x in melts.tolist()
    ]
    for valley in projection.valleys:
        about = "valley", " to ".join(valley.line.ends), " + ".join(valley.line.forms)
        rows += [[*about, *point] for point in np.column_stack([valley.line.T, valley.x]).tolist()]
    melts = np.column_stack([projection.T, projection.x]).tolist()
    rows += [
        ["liquidus", "", first, *own]
        for first, own in zip(projection.first, melts, strict=True)
        if np.isfinite(own[0])
    ]
    return header, rows


def _write_key(figure: Figure, rows: Sequence[tuple[str, str, str]], left: float) -> None:
    """List the reactions beside the triangle, from `left` in inches."""
    width, height = figure.get_size_inches()
    for number, (label, T, reaction) in enumerate(rows):
        write = partial(figure.text, y=1 - (0.45 + _KEY_PITCH * number) / height, size=_KEY_SIZE)
        is_ternary = label[:1].isupper() or label[:1] == "m"
        write((left - 0.05) / width, s=label, color=RED if is_ternary else "black")
        write((left + 0.73) / width, s=T, ha="right")
        write((left + 0.85) / width, s=reaction)


def liquidus_surface(
    projection: Projection, title: str, points: Sequence[measured.MeasuredPoints], scale: Scale
) -> Figure:
    """Return the projection, with the reactions of its melts listed beside it."""
    scheme, key = projection.scheme, _key(projection, scale)
    width = _WIDTH if len(key) <= _FEW_REACTIONS else _CROWDED_WIDTH
    tall = width * (0.81 + 2 * _MARGIN) / (1 + 2 * _MARGIN)
    beside = 1.05 + _KEY_SIZE / 72 * max((text_width(text) for *_, text in key), default=-10)
    below = _KEY_PITCH * min(len(scheme.doubts), captions.MOST_DOUBTS)
    size = width + beside, max(tall + 0.5, _KEY_PITCH * (len(key) + 5)) + below
    figure = Figure(size)
    axes = figure.add_axes((0, (size[1] - 0.5 - tall) / size[1], width / size[0], tall / size[1]))
    triangle = Triangle(axes, scheme.system.elements, scale)
    triangle.frame(_MARGIN)
    axes.set_title(title, y=1.0)
    canvas = Canvas(axes)
    canvas.avoid_what_is_drawn()

    # The names that matter most are written first, while there is most room.
    _draw_valleys(triangle, canvas, projection.valleys)
    canvas.lines = maximum_filter(canvas.lines, 3)  # these lines are bold
    isotherms = _draw_isotherms(triangle, canvas, _isotherms(projection, scale))
    reactions = _with_a_melt(scheme.reactions, projection) + _with_a_melt(scheme.binary, projection)
    for reaction, melts in reactions:
        across, up = triangle.place(melts).T
        colour, ms, order = ("black", 2.2, 3.5) if reaction in scheme.binary else (RED, 3, 4)
        form = _MARKERS.get(reaction.label[0], "o") + ":"
        axes.plot(across, up, form, color=colour, ms=ms, lw=0.5, zorder=order, gid=reaction.label)
        canvas.reserve(across[0], up[0], reach=1)
    for at in measured.draw(axes, points, lambda own: triangle.place(own.x)):
        canvas.reserve(*at)
    every_piece = [np.zeros_like(canvas.taken), *chain.from_iterable(isotherms.values())]
    _name_fields(triangle, canvas, projection, np.any(every_piece, axis=0))
    for reaction, melts in reactions:
        colour = GREY if reaction in scheme.binary else RED
        canvas.point_at(reaction.label, triangle.place(melts[0]), size=6.3, color=colour)
    _label_isotherms(canvas, isotherms)

    if points:
        axes.legend(loc="upper left", fontsize=7, handletextpad=0.1)
    if key:
        _write_key(figure, [("", scale.label, "Reaction on cooling"), *key], width)
    note = f"Isotherms in {scale.unit}. Arrows point to lower temperatures."
    axes.text(
        0.5, 0.0, note, transform=axes.transAxes, ha="center", va="bottom", size=7, color=GREY
    )
    figure.table = _table(projection)
    figure.key = [f"{label}, {T} {scale.unit}: {text}" for label, T, text in key]
    captions.add_doubts(figure, (f"Not complete: {doubt}." for doubt in scheme.doubts))
    return figure
