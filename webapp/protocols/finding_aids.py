"""Writes a fonds, or the Tektonik, as an OAI-PMH record in EAD(DDB)."""

from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.exports.ead import ddb
from faszikel.sparql.exports.fonds import read_outline
from faszikel.webapp.protocols.view_cache import cache_per_view

EAD = "urn:isbn:1-931666-22-9"
EAD_SCHEMA = "http://www.loc.gov/ead/ead.xsd"  # as the DDB's own examples cite it

_cached_outline = cache_per_view(read_outline)


def can_write_ead(view: View) -> bool:
    """True if the archive has stated what EAD(DDB) needs: its name and its ISIL."""
    return not ddb.find_setting_mistakes(read_archive(view))


def build_ead_record(view: View, identifier: str) -> etree._Element:
    """Return the Tektonik for the base IRI, and otherwise the Findbuch of the fonds with this IRI."""
    is_tektonik = identifier == view.base
    document = (
        ddb.build_tektonik(view)
        if is_tektonik
        else ddb.build_findbuch(view, identifier, _cached_outline(view))
    )
    return etree.fromstring(document, etree.XMLParser(huge_tree=True))
