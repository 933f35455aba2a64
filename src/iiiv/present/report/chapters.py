"""What the report says of one assessment, the alloys, the species or the heat capacities."""

import warnings
from dataclasses import dataclass, field
from pathlib import Path

from iiiv.assess.verification import substances
from iiiv.assess.verification.comparison import Comparison, tally
from iiiv.assess.verification.measured import compare
from iiiv.assess.verification.published import verify
from iiiv.equilibria.binary.vapour import congruent_evaporation
from iiiv.equilibria.invariants import invariants
from iiiv.errors import IiivWarning
from iiiv.files import alloys, catalogue, species_table
from iiiv.files.catalogue import Assessment, Erratum
from iiiv.files.datasets.recipes import datasets_of
from iiiv.files.tables.writing import to_csv
from iiiv.files.tdb import assemble
from iiiv.files.tdb.merge import merged_files
from iiiv.files.text import read_text, write_file
from iiiv.files.units import BAR, T_STANDARD
from iiiv.present import tables
from iiiv.present.exports.export import SPECIES_FILES, export
from iiiv.present.figures.gallery import ALLOYS, PROJECTED, draw_all, file_stem
from iiiv.present.figures.marks import ORIGINS
from iiiv.present.figures.phase_diagrams import system_title
from iiiv.present.formatting import Picture, Table, with_error
from iiiv.present.mixture_tables import reaction_tables
from iiiv.records import flat_rows
from iiiv.thermo.compiled import R
from iiiv.thermo.substances import heat_capacity
from iiiv.thermo.substances.library import species

GROWTH_PAGE = "growth.html"

_COLD = 100.0  # K; a gap that closes below it is not shown


@dataclass
class Chapter:
    name: str
    comparisons: list[Comparison]
    pictures: list[Picture]
    title: str = ""
    citation: str = ""
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    files: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    parameters: str = ""
    errata: list[Erratum] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return file_stem(self.name)

    @property
    def page(self) -> str:
        shared = self.name in substances.CHECKS
        return f"{GROWTH_PAGE}#{self.anchor}" if shared else f"{self.anchor}.html"

    @property
    def thumbnail(self) -> Picture:
        """A nitride decomposes long before it melts, so its diagram needs the gas."""
        with_gas = [p for p in self.pictures if p.stem.endswith("1bar") and "-n/" in self.name]
        return (with_gas or self.pictures)[0]

    @property
    def counts(self) -> dict[str, int]:
        return tally(self.comparisons)

    @property
    def summary(self) -> str:
        return tables.tally_text(self.counts) if self.comparisons else "Our own fits and estimates"


def _data_table(assessment: Assessment) -> Table:
    rows = [
        (
            d.label,
            d.reaction or d.output,
            len(d),
            ORIGINS[d.origin],
            d.sigma_source,
            f"Disabled: {d.disabled}" if d.disabled else d.comment,
        )
        for d in datasets_of(assessment)
    ]
    header = "Source", "Quantity", "Points", "Origin", "Uncertainty", "Remark"
    note = "The CSV above has the points, in SI units. Those shown only in a figure are missing."
    return Table("Data", header, rows, [note if rows else "The paper prints no data points."])


def _data_points(assessment: Assessment) -> str:
    """Return an assessment's data in SI units, with x that of the second element in each listed
    phase.
    """
    records = []
    for d in datasets_of(assessment):
        about = {"source": d.label, "origin": d.origin, "disabled": d.disabled}
        about |= {"output": d.output, "reaction": d.reaction, "per": d.per}
        columns = {key: d.values[key] for key in d.quantities}
        columns |= {f"sigma_{key}": d.sigma[key] for key in columns if key in d.sigma}
        for k, phase in enumerate(d.phases):
            if d.measured(k):
                columns[f"x_{phase}"] = d.x(k, assessment.elements[1])
        records += [about | {key: c[i] for key, c in columns.items()} for i in range(len(d))]
    return to_csv(*flat_rows(records)) if records else ""


def _describe_assessment(chapter: Chapter, folder: Path) -> None:
    assessment = catalogue.find(chapter.name)
    name, about, elements = assessment.name, catalogue.about(assessment), assessment.elements
    chapter.title = f"{system_title(assessment.elements)}, {about.reference}"
    chapter.citation, chapter.warnings = assessment.citation, assessment.warnings
    chapter.notes = (*([f"Assessed by {about.credit}."] if about.credit else []), *about.notes)
    for real_gas, path in ((False, assessment.tdb), (True, assemble.real_gas_path(assessment))):
        if path.exists():
            export(name, folder / "tdb" / path.name, real_gas=real_gas)
            chapter.files.append(f"tdb/{path.name}")
    if points := _data_points(assessment):
        chapter.files.append(f"data/{chapter.anchor}_data.csv")
        write_file(folder / chapter.files[-1], points)
    chapter.tables.append(tables.invariant_table("Invariants", invariants(name), elements))
    if any(picture.stem.endswith("1bar") for picture in chapter.pictures):
        found = invariants(name, pressure=BAR)
        chapter.tables.append(tables.invariant_table("With the gas, at 1 bar", found, elements))
    if catalogue.is_iii_v(assessment.elements):
        chapter.tables.append(tables.evaporation_table(congruent_evaporation(name)))
    chapter.tables.append(tables.deviation_table("Against measurement", compare(name)))
    chapter.tables.append(_data_table(assessment))
    chapter.parameters = read_text(catalogue.folder(assessment) / "parameters.tdb")
    chapter.errata = assemble.errata(assessment)


def _describe_species(chapter: Chapter, folder: Path) -> None:
    chapter.title, chapter.citation = "Growth species", catalogue.citation(species_table.SOURCE)
    for kind, file in SPECIES_FILES.items():
        export("species", folder / "species" / file, format=kind)
        chapter.files.append(f"species/{file}")
    chapter.tables.append(tables.deviation_table("Against measurement", compare("species")))
    chapter.tables.insert(0, tables.species_table(species()))
    chapter.errata = list(substances.mismatches(species_table.FOLDER).errata)


def _describe_heat_capacities(chapter: Chapter) -> None:
    chapter.title, chapter.citation = "Heat capacities", catalogue.citation(heat_capacity.SOURCE)
    rows = [
        (
            fit.compound,
            fit.reference,
            "{:g}-{:g}".format(*fit.range),
            *(
                f"{fit(T):.2f}" if fit.range[0] <= T <= fit.range[1] else None
                for T in (T_STANDARD, 500, 750, 1000)
            ),
        )
        for fit in sorted(heat_capacity.all_fits(), key=lambda fit: fit.compound)
    ]
    header = "Compound", "Source", "Range / K", "298.15 K", "500 K", "750 K", "1000 K"
    chapter.tables.insert(0, Table("Cp in J/(K mol of formula units)", header, rows))
    chapter.errata = list(substances.mismatches(heat_capacity.FOLDER).errata)


def _of_alloys(pictures: list[Picture], folder: Path) -> Chapter:
    """They are our own fits and estimates, so they have no comparisons to count."""
    rows = []
    for name, ternary in alloys.derived().ternaries.items():
        omega, elements = ternary.terms[0], catalogue.alloy_elements(name)
        T, sigma = omega.value / (2 * R), omega.sigma / (2 * R)  # of a regular solution
        limit = with_error(T, sigma) if T > _COLD else ""
        pair, value = "–".join(alloys.compounds(elements)), with_error(omega.value, omega.sigma)
        rows.append(
            (
                pair,
                ternary.evidence,
                value,
                limit,
                ternary.basis,
            )
        )
    header = "Pseudobinary", "Evidence", "Ω / (J/mol)", "Gap closes / K", "Basis"
    note = "Ω is for a mole of formula units. ± is one standard error, assumed ones included."
    points = tables.deviation_table("Calculated against measured", compare("iii-v"))
    files = [write_file(folder / "tdb" / file.name, text) for file, text in merged_files().items()]
    reactions = [
        table
        for name in PROJECTED
        for elements in [catalogue.alloy_elements(name)]
        for table in reaction_tables(
            f"The reactions of {system_title(elements)}", invariants(name), elements
        )
    ]
    return Chapter(
        ALLOYS,
        [],
        pictures,
        "Alloys",
        "iiiv, and the assessments of the binaries",
        notes=(
            "These are our own fits and estimates, and are not counted as published values.",
            *(c.text for c in alloys.inputs().caveats),
        ),
        files=[f"tdb/{file.name}" for file in files],
        tables=[Table("The 21 pseudobinaries", header, rows, [note]), *reactions, points],
    )


def write_chapter(name: str, folder: Path) -> Chapter:
    """Verify it, and write its figures and downloads. Its page states its warnings."""
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        pictures = draw_all(name, folder / "figures")
        if name == ALLOYS:
            return _of_alloys(pictures, folder)
        chapter = Chapter(name, verify(name), pictures)
        title = "Published against calculated"
        chapter.tables.append(tables.comparison_table(title, chapter.comparisons))
        if name == substances.SPECIES:
            _describe_species(chapter, folder)
        elif name == substances.HEAT_CAPACITY:
            _describe_heat_capacities(chapter)
        else:
            _describe_assessment(chapter, folder)
    return chapter
