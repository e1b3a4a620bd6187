"""The exports. `FORMATS` names the module that makes each format.

Such a module has a function `files(job)`, which yields `ExportFile`s, and folder.py writes those to disk. Its
`FILE_NAME_PATTERN` matches the names of those files, so that stale ones can be deleted. If a user's file could have
such a name, the module also has `is_own_file(path, view)`, which looks at the content.

ead/ makes the EAD deliveries, tables/ the CSV and XLSX files, and printing/ the PDFs. The .rq files in this folder
are the queries through which all of them read a view.
"""

from typing import NamedTuple


class ExportFormat(NamedTuple):
    """A format's line in the command's help, and the module that makes the format."""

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
    "pdf": ExportFormat(
        "A printed finding aid per fonds, with indexes and concordances.", "printing.finding_aid"
    ),
    "labels": ExportFormat(
        "Box labels with barcodes, as PDF. Not for the audience public.", "printing.labels"
    ),
}
