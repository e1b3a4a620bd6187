"""The catalogue's agents, places and subjects, with all that helps to identify them."""

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from faszikel.ontology.gnd_records import FITTING
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.namespaces import GND
from faszikel.sparql.run import select_rows

if TYPE_CHECKING:
    from faszikel.catalogue.views.view import View

_LONGEST_NAME = 400  # beyond it, a cell holds prose
_NODES = """SELECT ?node ?class ?name ?birth ?death ?date ?first ?last WHERE {
    VALUES ?class { rico:Person rico:Family rico:CorporateBody rico:Agent rico:Place rico:Concept }
    ?node a ?class ; rico:name ?name .
    LATERAL { OPTIONAL { ?node rico:birthDate ?birth } } LATERAL { OPTIONAL { ?node rico:deathDate ?death } }
    LATERAL { OPTIONAL { ?node rico:date ?date } }
    LATERAL { OPTIONAL { ?node rico:beginningDate ?first } } LATERAL { OPTIONAL { ?node rico:endDate ?last } }
}"""
_USES = """SELECT ?node (COUNT(DISTINCT ?unit) AS ?units) (MIN(COALESCE(YEAR(?begin), 9999)) AS ?first)
    (MAX(COALESCE(YEAR(?end), 0)) AS ?last) (MIN(COALESCE(YEAR(?latest), YEAR(?end), 9999)) AS ?firstEnd)
    (MAX(COALESCE(YEAR(?begin), 0)) AS ?lastBegin) WHERE {
    ?mention fz:entity ?node . ?unit fz:mention ?mention .
    LATERAL { OPTIONAL { ?unit rico:beginningDate ?begin } } LATERAL { OPTIONAL { ?unit rico:endDate ?end } }
    LATERAL { OPTIONAL { ?unit fz:latestDate ?latest } }
} GROUP BY ?node"""


class NameUsage(NamedTuple):
    """The units that name a node. A year is 0 where none of them is dated."""

    units: int = 0
    first: int = 0
    last: int = 0
    first_end: int = 0  # of the unit that ends first
    last_begin: int = 0  # of the unit that begins last

    @property
    def years(self) -> str:
        return "–".join(dict.fromkeys(str(year) for year in (self.first, self.last) if year))


class SearchName(NamedTuple):
    node: str  # such as "agent/3f9c0a61d2b84e7a5c10"
    kind: str  # a key of FITTING
    name: str
    variants: tuple[str, ...] = ()
    begin: str = ""  # birth or establishment
    end: str = ""
    use: NameUsage = NameUsage()
    gnd_id: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for name in (self.name, *self.variants) if len(name) <= _LONGEST_NAME)


def _existence(row: dict[str, str]) -> tuple[str, str]:
    if row["birth"] or row["death"]:
        return row["birth"], row["death"]
    _, begin, end = split_life_dates(row["date"])
    if not row["date"] and row["first"][:4] != row["last"][:4]:
        return row["first"][:4], row["last"][:4]
    return begin, end


def linked_ids(view: "View") -> dict[str, str]:
    """Each linked node's GND id."""
    return {
        row["node"].removeprefix(view.base): row["other"].removeprefix(GND)
        for row in select_rows(view, "SELECT * WHERE { ?node owl:sameAs ?other }")
        if row["other"].startswith(GND)
    }


def read_name_usage(view: "View") -> dict[str, NameUsage]:
    found = {}
    for row in select_rows(view, _USES):
        years = (int(row[name] or 0) % 9999 for name in ("first", "last", "firstEnd", "lastBegin"))
        found[row["node"].removeprefix(view.base)] = NameUsage(int(row["units"]), *years)
    return found


def read_search_names(view: "View") -> dict[str, SearchName]:
    """By node, and without their use."""
    variants = defaultdict(list)
    for row in select_rows(view, "SELECT * WHERE { ?node fz:variantName ?name }"):
        variants[row["node"]].append(row["name"])
    ids, found = linked_ids(view), {}
    for row in select_rows(view, _NODES):
        node, kind = row["node"].removeprefix(view.base), row["class"].rpartition("#")[2]
        if kind in FITTING and "#" not in node:
            others = tuple(sorted(variants.get(row["node"], ())))
            found[node] = SearchName(
                node, kind, row["name"], others, *_existence(row), gnd_id=ids.get(node, "")
            )
    return found
