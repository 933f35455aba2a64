"""The triangle of compositions, on which sections and projections of a ternary are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.present.figures.style import Scale
from iiiv.thermo.compiled import Array

CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])  # of the three elements, in the plane


@dataclass(frozen=True)
class Triangle:
    """Axes on which mole fractions of three `elements` are shown in the units of a `scale`."""

    axes: Axes
    elements: Sequence[str]
    scale: Scale

    def place(self, x: Any) -> Array:
        """Return where mole fractions, along their last axis, lie in the plane."""
        return np.asarray(self.scale.fractions(self.elements, np.asarray(x)) @ CORNERS)

    def segments(self, ends: Any, **look: Any) -> None:
        """Draw segments in the plane, of shape (segments, 2, 2), as one line with gaps."""
        if len(ends):
            gaps = np.full((len(ends), 1, 2), np.nan)
            self.axes.plot(*np.concatenate([ends, gaps], axis=1).reshape(-1, 2).T, **look)

    def text(self, at: Any, text: str, **look: Any) -> None:
        """Place it by the axes, since a page that zooms takes only those texts along."""
        x, y = self.axes.transLimits.transform(at)
        self.axes.text(x, y, text, transform=self.axes.transAxes, ha="center", va="center", **look)

    def frame(self, margin: float = 0.13) -> None:
        """Draw the edges, with the ticks and the name of each element."""
        self.axes.set(xlim=(-margin, 1 + margin), ylim=(-margin, 0.81 + margin), aspect=1)
        self.axes.set_axis_off()
        self.segments(np.array(list(combinations(CORNERS, 2))), color="black", lw=1)
        shares, centre = np.arange(1, 10) / 10, CORNERS.mean(axis=0)
        for i, element in enumerate(self.elements):
            own, before = CORNERS[i], CORNERS[i - 1]
            self.text(own + 0.08 * (own - centre), element.title(), size=11)
            # The ticks of an element run along its lines of constant fraction.
            along, ticks = (
                before - CORNERS[i - 2],
                np.outer(shares, own) + np.outer(1 - shares, before),
            )
            self.segments(np.stack([ticks, ticks + 0.013 * along], axis=1), color="black", lw=0.7)
            for share, tick in zip(shares[1::2], ticks[1::2], strict=True):
                self.text(tick + 0.045 * along, f"{share * self.scale.whole:.3g}", size=8)
            side = (own + before) / 2
            label = self.scale.share_label(element, brief=True)
            self.text(side + (0.23 + margin) * (side - centre), label, rotation=(60, 0, -60)[i])
