"""The exports. Each is a module with `files(job)`, which yields `job.File`s; `folder.export` runs one."""

from typing import NamedTuple


class ExportFormat(NamedTuple):
    help: str
    module: str  # in this package; imported only when used


FORMATS = {
    "ead-ddb": ExportFormat(
        "A delivery for Archivportal-D: the Tektonik and one Findbuch per fonds.", "ead.ddb"
    ),
    "apeead": ExportFormat("Finding aids and a holdings guide for Archives Portal Europe.", "ead.apeead"),
    "eac-cpf": ExportFormat("An EAC-CPF 2.0 record for each provenance body.", "eac_cpf"),
    "eag": ExportFormat("The archive's description of itself, in EAG 2012.", "eag"),
    "rdf": ExportFormat("The graph, with a VoID and DCAT description.", "rdf"),
    "beacon": ExportFormat("The list of GND ids that the units name.", "beacon"),
    "xlsx": ExportFormat("A workbook per finding aid, under the guideline's headings.", "tables.xlsx"),
    "csv": ExportFormat("The same tables as CSV.", "tables.csv"),
    "pdf": ExportFormat("A printed finding aid per fonds, with indexes and concordances.", "printing.book"),
    "labels": ExportFormat(
        "Box labels with barcodes, as PDF. Not for the audience public.", "printing.labels"
    ),
}
