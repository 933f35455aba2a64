"""Assemble tdb/ from assessments/."""

from iiiv.files.tdb_build import assembled
from iiiv.files.text import write_file
from iiiv.thermo.species_tdb import TDB_PATH, species_tdb

for path, text in (assembled() | {TDB_PATH: species_tdb()}).items():
    print(write_file(path, text))
