"""Reads the catalogue's agents, places and subjects, with the facts that help to identify them."""

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from faszikel.ontology.gnd_records import GND_TYPES_BY_CLASS
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.namespaces import GND
from faszikel.sparql.run import select_rows

if TYPE_CHECKING:
    from faszikel.catalogue.views.view import View

_LONGEST_NAME = 400  # a longer text is prose, and is not looked up
_NODES_QUERY = """SELECT ?node ?class ?name ?birth ?death ?date ?first ?last WHERE {
    VALUES ?class { rico:Person rico:Family rico:CorporateBody rico:Agent rico:Place rico:Concept }
    ?node a ?class ; rico:name ?name .
    LATERAL { OPTIONAL { ?node rico:birthDate ?birth } } LATERAL { OPTIONAL { ?node rico:deathDate ?death } }
    LATERAL { OPTIONAL { ?node rico:date ?date } }
    LATERAL { OPTIONAL { ?node rico:beginningDate ?first } } LATERAL { OPTIONAL { ?node rico:endDate ?last } }
}"""
_USAGE_QUERY = """SELECT ?node (COUNT(DISTINCT ?unit) AS ?units) (MIN(COALESCE(YEAR(?begin), 9999)) AS ?first)
    (MAX(COALESCE(YEAR(?end), 0)) AS ?last) (MIN(COALESCE(YEAR(?latest), YEAR(?end), 9999)) AS ?firstEnd)
    (MAX(COALESCE(YEAR(?begin), 0)) AS ?lastBegin) WHERE {
    ?mention fz:entity ?node . ?unit fz:mention ?mention .
    LATERAL { OPTIONAL { ?unit rico:beginningDate ?begin } } LATERAL { OPTIONAL { ?unit rico:endDate ?end } }
    LATERAL { OPTIONAL { ?unit fz:latestDate ?latest } }
} GROUP BY ?node"""


class NameUsage(NamedTuple):
    """The number and the dates of the units that mention a node. A year is 0 if none of the units is dated."""

    units: int = 0
    first: int = 0
    last: int = 0
    first_end: int = 0  # of the unit that ends first
    last_begin: int = 0  # of the unit that begins last

    @property
    def years(self) -> str:
        return "–".join(dict.fromkeys(str(year) for year in (self.first, self.last) if year))


class SearchName(NamedTuple):
    """An agent, place or subject of the catalogue, as it is looked up in the GND."""

    node: str  # such as "agent/3f9c0a61d2b84e7a5c10"
    kind: str  # a key of FITTING
    name: str
    variants: tuple[str, ...] = ()
    begin: str = ""  # birth or establishment
    end: str = ""
    usage: NameUsage = NameUsage()
    gnd_id: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        """The name and its variants, without those that are too long to be names."""
        return tuple(name for name in (self.name, *self.variants) if len(name) <= _LONGEST_NAME)


def _read_dates_of_existence(row: dict[str, str]) -> tuple[str, str]:
    if row["birth"] or row["death"]:
        return row["birth"], row["death"]
    first_year, last_year = row["first"][:4], row["last"][:4]
    if not row["date"] and first_year != last_year:
        return first_year, last_year
    _, begin, end = split_life_dates(row["date"])
    return begin, end


def _read_gnd_ids(view: "View") -> dict[str, str]:
    """Return each linked node's GND id, by the node's path."""
    return {
        row["node"].removeprefix(view.base): row["other"].removeprefix(GND)
        for row in select_rows(view, "SELECT * WHERE { ?node owl:sameAs ?other }")
        if row["other"].startswith(GND)
    }


def read_name_usage(view: "View") -> dict[str, NameUsage]:
    """Return each mentioned node's usage, by the node's path."""
    usage = {}
    for row in select_rows(view, _USAGE_QUERY):
        # The query gives 9999 as the earliest year of undated units.
        years = (int(row[column] or 0) % 9999 for column in ("first", "last", "firstEnd", "lastBegin"))
        usage[row["node"].removeprefix(view.base)] = NameUsage(int(row["units"]), *years)
    return usage


def read_search_names(view: "View") -> dict[str, SearchName]:
    """Return the view's nodes by their paths. Their `use` is left empty: `read_name_usage` reads that."""
    variants_by_iri = defaultdict(list)
    for row in select_rows(view, "SELECT * WHERE { ?node fz:variantName ?name }"):
        variants_by_iri[row["node"]].append(row["name"])
    gnd_ids, names = _read_gnd_ids(view), {}
    for row in select_rows(view, _NODES_QUERY):
        node = row["node"].removeprefix(view.base)
        _, _, kind = row["class"].rpartition("#")
        if kind in GND_TYPES_BY_CLASS and "#" not in node:
            variants = tuple(sorted(variants_by_iri.get(row["node"], ())))
            begin, end = _read_dates_of_existence(row)
            names[node] = SearchName(
                node, kind, row["name"], variants, begin, end, gnd_id=gnd_ids.get(node, "")
            )
    return names
