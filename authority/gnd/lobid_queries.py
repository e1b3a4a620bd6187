"""Makes the queries for lobid. They hold a name's words, its type and a year of birth or death, and nothing else."""

import re
from typing import Any, NamedTuple

from faszikel.authority.gnd.index_keys import PERSONAL_KINDS, strip_doubt_and_dates
from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import read_place, short_name
from faszikel.ontology.names.words import normalized_words, without_qualifiers
from faszikel.ontology.names.years import read_year

_LOBID_TYPES = {
    "Person": "DifferentiatedPerson",
    "Family": "Family",
    "CorporateBody": "CorporateBody",
    "Place": "PlaceOrGeographicName",
    "Concept": "SubjectHeading",
}
_WORD = re.compile(r"[^\W_]+(?:['’][^\W_]+)?")
_TOWN = re.compile(r"(?:Stadt|Gemeinde|Markt|Landkreis|Kreis|Kanton|Bezirk) ")


class LobidQuery(NamedTuple):
    text: str  # words in lower case, so that none is an operator of the query language
    type: str
    date: tuple[str, int] | None = None  # a property and a year

    @property
    def is_personal(self) -> bool:
        return self.type in (_LOBID_TYPES["Person"], _LOBID_TYPES["Family"])

    @property
    def can_lead_to_link(self) -> bool:
        """True if seeing all namesakes could lead to a link. A person's name without a year never does."""
        return bool(self.date) or not self.is_personal

    def for_reconciliation(self) -> dict[str, Any]:
        """Return the query for the reconciliation service, where the year only raises a hit's score."""
        query: dict[str, Any] = {"query": self.text, "type": self.type}
        if self.date:
            date_property, year = self.date
            query["properties"] = [{"pid": date_property, "v": f"{year}*"}]
        return query

    def for_search(self) -> dict[str, str]:
        """Return the parameters for lobid's search."""
        terms = " AND ".join(self.text.split())
        query = f"(preferredName:({terms}) OR variantName:({terms}))"
        if self.date:
            date_property, year = self.date
            query += f" AND {date_property}:{year}*"
        return {"q": query, "filter": f"type:{self.type}"}

    def is_contained_in(self, name: str) -> bool:
        """True if the name has all of the query's words."""
        return set(normalized_words(self.text)) <= set(normalized_words(name))

    def is_namesake(self, name: str) -> bool:
        """True if the name is the one asked for. A person may have further forenames.

        "Dom (Regensburg)" is no namesake of Regensburg.
        """
        if not self.is_contained_in(name):
            return False
        return self.is_personal or set(normalized_words(short_name(without_qualifiers(name)))) <= set(
            normalized_words(self.text)
        )


def _make_query_text(name: str, only_words: tuple[str, ...] = ()) -> str:
    """Return the name's words in lower case, each once. If `only_words` are given, others are left out."""
    name_words = _WORD.findall(name)
    if only_words:
        name_words = [word for word in name_words if not set(normalized_words(word)).isdisjoint(only_words)]
    return " ".join(dict.fromkeys(word.lower() for word in name_words))


def _make_person_query(search_name: SearchName, name: str) -> LobidQuery:
    person = read_person(name)
    spelt_out_words = tuple(word for word in person.core if len(word) > 1) if person.surname else ()
    text = _make_query_text(person.plain, spelt_out_words)
    if search_name.kind == "Family":
        return LobidQuery(text, _LOBID_TYPES["Family"])
    dates = {"dateOfBirth": search_name.begin or person.birth, "dateOfDeath": search_name.end or person.death}
    for date_property, date in dates.items():
        year = read_year(date)
        if year and year.number > 0:
            return LobidQuery(text, _LOBID_TYPES["Person"], (date_property, year.number))
    return LobidQuery(text, _LOBID_TYPES["Person"])


def _make_place_queries(name: str) -> list[LobidQuery]:
    """Return a query for the place's name, and another with its narrowest qualifier if it has one."""
    place = read_place(name)
    without_abbreviation = short_name(place.name) if place.name.endswith(".") else place.name
    texts = [f"{place.rank} {without_abbreviation}"]
    if place.qualifiers:
        texts.append(f"{place.name} {read_place(place.qualifiers[0]).name}")
    return [LobidQuery(_make_query_text(text), _LOBID_TYPES["Place"]) for text in texts]


def make_queries(search_name: SearchName) -> list[LobidQuery]:
    """Return the queries for a name and for its first variant."""
    kind, queries = search_name.kind, []
    for name in search_name.names[:2]:
        if kind in PERSONAL_KINDS or (kind == "Agent" and seems_personal(name)):
            queries.append(_make_person_query(search_name, name))
        elif kind == "Place":
            queries += _make_place_queries(name)
        elif kind == "Concept":
            text = _make_query_text(without_qualifiers(strip_doubt_and_dates(name)))
            queries.append(LobidQuery(text, _LOBID_TYPES["Concept"]))
        else:
            # The GND keeps a town and its government as one place.
            lobid_type = _LOBID_TYPES["Place" if _TOWN.match(name) else "CorporateBody"]
            queries.append(LobidQuery(_make_query_text(strip_doubt_and_dates(name)), lobid_type))
    return [query for query in dict.fromkeys(queries) if query.text]
