"""A fonds, or the tree above all fonds, as an OAI-PMH record in EAD(DDB)."""

from lxml import etree

from faszikel.sparql.exports import ddb
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.outline import read_outline
from faszikel.sparql.views import View
from faszikel.webapp.protocols.memory import per_view

EAD = "urn:isbn:1-931666-22-9"
EAD_SCHEMA = "http://www.loc.gov/ead/ead.xsd"  # as the DDB's own examples cite it

_outline = per_view(read_outline)


def can_be_written(view: View) -> bool:
    """EAD(DDB) needs the archive's name and ISIL."""
    return not ddb.faults(read_archive(view))


def finding_aid(view: View, identifier: str) -> etree._Element:
    document = (
        ddb.tektonik(view) if identifier == view.base else ddb.findbuch(view, identifier, _outline(view))
    )
    return etree.fromstring(document, etree.XMLParser(huge_tree=True))
