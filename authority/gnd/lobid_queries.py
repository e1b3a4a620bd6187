"""What is sent to lobid about a name: its words, its type and a year of birth or death, and nothing else."""

import re
from typing import Any, NamedTuple

from faszikel.authority.gnd.index_keys import strip_doubt_and_dates
from faszikel.authority.gnd.search_name import SearchName
from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.names.persons import read_person
from faszikel.ontology.names.places import read_place, short_name
from faszikel.ontology.names.words import unqualified, words
from faszikel.ontology.names.years import read_year

_TYPES = {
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
    def query(self) -> dict[str, Any]:
        """For the reconciliation service, where a property only raises a hit's score."""
        properties = {"properties": [{"pid": self.date[0], "v": f"{self.date[1]}*"}]} if self.date else {}
        return {"query": self.text, "type": self.type, **properties}

    @property
    def search(self) -> dict[str, str]:
        terms = " AND ".join(self.text.split())
        query = f"(preferredName:({terms}) OR variantName:({terms}))"
        dated = f" AND {self.date[0]}:{self.date[1]}*" if self.date else ""
        return {"q": query + dated, "filter": f"type:{self.type}"}

    @property
    def decisive(self) -> bool:
        """Whether seeing all namesakes could lead to a link."""
        return bool(self.date) or self.type not in (_TYPES["Person"], _TYPES["Family"])

    def is_borne_by(self, name: str) -> bool:
        return set(words(self.text)) <= set(words(name))

    def is_namesake(self, name: str) -> bool:
        """A person with further forenames is one. "Dom (Regensburg)" is none of Regensburg."""
        personal = self.type in (_TYPES["Person"], _TYPES["Family"])
        return self.is_borne_by(name) and (
            personal or set(words(short_name(unqualified(name)))) <= set(words(self.text))
        )


def _text(name: str, only: tuple[str, ...] = ()) -> str:
    said = (word for word in _WORD.findall(name) if not only or not set(words(word)).isdisjoint(only))
    return " ".join(dict.fromkeys(word.lower() for word in said))


def _about_person(heading: SearchName, name: str) -> LobidQuery:
    person = read_person(name)
    years = (
        ("dateOfBirth", read_year(heading.begin or person.birth)),
        ("dateOfDeath", read_year(heading.end or person.death)),
    )
    date = next(((which, year.number) for which, year in years if year and year.number > 0), None)
    kept = tuple(word for word in person.core if len(word) > 1) if person.surname else ()
    if heading.kind == "Family":
        return LobidQuery(_text(person.plain, kept), _TYPES["Family"])
    return LobidQuery(_text(person.plain, kept), _TYPES["Person"], date)


def make_queries(heading: SearchName) -> list[LobidQuery]:
    found = []
    for name in heading.names[:2]:
        if heading.kind in ("Person", "Family") or (heading.kind == "Agent" and seems_personal(name)):
            found.append(_about_person(heading, name))
        elif heading.kind == "Place":
            place = read_place(name)
            spelt_out = short_name(place.name) if place.name.endswith(".") else place.name
            found.append(LobidQuery(_text(f"{place.rank} {spelt_out}"), _TYPES["Place"]))
            for around in place.qualifiers[:1]:
                found.append(LobidQuery(_text(f"{place.name} {read_place(around).name}"), _TYPES["Place"]))
        elif heading.kind == "Concept":
            found.append(LobidQuery(_text(unqualified(strip_doubt_and_dates(name))), _TYPES["Concept"]))
        else:
            # The GND keeps a town and its government as one place.
            kind = "Place" if _TOWN.match(name) else "CorporateBody"
            found.append(LobidQuery(_text(strip_doubt_and_dates(name)), _TYPES[kind]))
    return [question for question in dict.fromkeys(found) if question.text]
