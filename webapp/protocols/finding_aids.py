"""A fonds, or the tree above all fonds, as an OAI-PMH record in EAD(DDB)."""

from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.ead import ddb
from faszikel.sparql.exports.fonds import read_outline
from faszikel.webapp.protocols.view_cache import per_view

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
