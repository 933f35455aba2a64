"""Draw every figure of the report into figures/, as PNG."""

from pathlib import Path

from PIL import Image

from iiiv.assess.verification.published import select
from iiiv.present.figures.gallery import ALLOYS, draw_all

folder = Path(__file__).parents[1] / "figures"
drawn = set()
for name in (*select([]), ALLOYS):
    drawn |= {picture.stem for picture in draw_all(name, folder, ["png"])}
    print(name)
for file in folder.glob("*.png"):
    if file.stem in drawn:  # a palette makes it a third of the size
        Image.open(file).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(file)
    else:
        file.unlink()
