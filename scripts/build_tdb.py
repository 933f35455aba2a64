"""Assemble tdb/ from assessments/."""

from iiiv.files.tdb.assemble import assembled
from iiiv.files.tdb.merge import merged_files
from iiiv.files.text import write_file
from iiiv.present.exports.species_tdb import TDB_PATH, species_tdb

for path, text in (assembled() | merged_files() | {TDB_PATH: species_tdb()}).items():
    print(write_file(path, text))
