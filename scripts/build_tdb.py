"""Assemble tdb/ from assessments/."""

from iiiv.files.tdb_build import assembled
from iiiv.files.text import write_file

for path, text in assembled().items():
    print(write_file(path, text))
