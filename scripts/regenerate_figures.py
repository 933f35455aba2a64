"""Draw every figure of the report into figures/, as PNG."""

from pathlib import Path

from iiiv.assess.verification import select
from iiiv.present.figures.gallery import draw_all

folder = Path(__file__).parents[1] / "figures"
drawn = set()
for name in select([]):
    drawn |= {picture.stem for picture in draw_all(name, folder, ["png"])}
    print(name)
for stale in (file for file in folder.glob("*.png") if file.stem not in drawn):
    stale.unlink()
