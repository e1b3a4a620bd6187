"""The exports. Each is a module with `files(job)`, which yields `job.File`s; `folder.export` runs one."""

from typing import NamedTuple


class Format(NamedTuple):
    help: str
    module: str  # in this package; imported only when used


FORMATS = {
    "ead-ddb": Format("A delivery for Archivportal-D: the Tektonik and one Findbuch per fonds.", "ead.ddb"),
    "apeead": Format("Finding aids and a holdings guide for Archives Portal Europe.", "ead.apeead"),
    "eac-cpf": Format("An EAC-CPF 2.0 record for each provenance body.", "eac_cpf"),
    "eag": Format("The archive's description of itself, in EAG 2012.", "eag"),
    "rdf": Format("The graph, with a VoID and DCAT description.", "rdf"),
    "beacon": Format("The list of GND ids that the units name.", "beacon"),
    "xlsx": Format("A workbook per finding aid, under the guideline's headings.", "tables.xlsx"),
    "csv": Format("The same tables as CSV.", "tables.csv"),
    "pdf": Format("A printed finding aid per fonds, with indexes and concordances.", "printing.book"),
    "labels": Format("Box labels with barcodes, as PDF. Not for the audience public.", "printing.labels"),
}
