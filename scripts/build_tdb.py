"""Assemble tdb/ from assessments/, and store the species that those TDBs have."""

from iiiv.files.species_table import TDB_SPECIES, stored_text
from iiiv.files.tdb.assemble import assembled
from iiiv.files.tdb.merge import merged_files
from iiiv.files.text import write_file
from iiiv.present.exports.species_tdb import TDB_PATH, species_tdb
from iiiv.thermo.substances.from_tdb import derived_species

print(write_file(TDB_SPECIES, stored_text(derived_species())))  # first, since species_tdb reads it
for path, text in (assembled() | merged_files() | {TDB_PATH: species_tdb()}).items():
    print(write_file(path, text))
