"""Figures that are saved in a batch."""

import numpy as np
import pytest
from PIL import Image

from iiiv.present.figures import style
from iiiv.present.figures.batch import batch, save_as


def test_a_png_reads_in_pillow_as_the_pixels_that_matplotlib_drew(tmp_path):
    with batch(any_text=False):
        figure, axes = style.new_axes("A title", "x", "T / K")
        axes.plot([0, 1], [300, 1500], color=style.RED)
        save_as(figure, tmp_path / "line", ["png"])
    drawn = np.asarray(figure.canvas.buffer_rgba())
    assert (drawn == (0xD5, 0x5E, 0x00, 0xFF)).all(axis=2).any()
    with Image.open(tmp_path / "line.png") as saved:
        assert np.array_equal(saved, drawn)
        assert saved.info["dpi"] == pytest.approx((style.DPI, style.DPI), abs=0.01)
