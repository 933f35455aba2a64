"""iiiv and its peers side by side in one run. Exits 1 if their answers disagree."""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

from benchmarks import (
    alloys,
    assessments,
    census,
    fits,
    joins,
    maps,
    mixtures,
    processes,
    projects,
    sections,
    slipping,
    ternaries,
)

PARTS = {
    part.__name__: part
    for part in (
        *(maps.maps, maps.gas, maps.sublattices, maps.ordering, sections.sections),
        *(mixtures.equilibria, mixtures.verticals, mixtures.freezing, mixtures.reactions),
        *(fits.fit, fits.sample, fits.scaling, fits.memory),
        *(projects.cr_ni, projects.cu_mg, assessments.new),
        *(census.census, census.ranges, census.coverage, census.enthalpies),
        *(alloys.melts, alloys.vapour),
        *(processes.processes, processes.one_point, processes.reproduce),
        *(joins.joins, ternaries.ternaries),
        slipping.slips,
    )
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; all by default")
parser.add_argument("--cu-mg", type=Path, help="the folder of ESPEI's Cu-Mg datasets")
parser.add_argument("--cr-ni", type=Path, help="the folder of ESPEI's Cr-Ni project")
given = parser.parse_args()
if unknown := set(given.parts) - set(PARTS):
    sys.exit(f"There is no part {min(unknown)}.")
warnings.simplefilter("ignore")
for name in given.parts or PARTS:
    with tempfile.TemporaryDirectory() as scratch:
        given.scratch = Path(scratch)
        PARTS[name](given)
