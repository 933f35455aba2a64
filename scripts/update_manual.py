"""Rerun the examples of the manual and the notebooks, and store their outputs and figures.

Name some pages or notebooks to rerun only those.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from manual import examples, notebooks

every = [*filter(examples.has_examples, examples.PAGES), *notebooks.NOTEBOOKS]
for path in [Path(name).resolve() for name in sys.argv[1:]] or every:
    with TemporaryDirectory() as scratch:
        if path.suffix == ".ipynb":
            nbformat.write(notebooks.executed(path, Path(scratch)), path)
        else:
            path.write_text(examples.rerun(path, Path(scratch)), "utf-8")
            for drawn, stored in examples.pictures(path, Path(scratch)):
                stored.write_bytes(notebooks.small_png(drawn))
    print(path.name)
