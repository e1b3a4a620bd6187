"""Keys and names of agents, places and subjects in N-Triples terms and lines."""

from functools import lru_cache

from faszikel.ontology.keys import make_key
from faszikel.ontology.names.words import words
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.blocks import PredicateSet
from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

GND_TERM = f"<{GND}"

_NAMES = PredicateSet([NAME, VARIANT_NAME])


def with_key(node: str, key: str) -> str:
    return f"{node.rpartition('/')[0]}/{key}>"


@lru_cache(maxsize=65536)
def name_mark(name: str) -> str:
    """The same for "Huber, Hans (1900-1980)" and "Hans Huber", and it does not spell the name."""
    return make_key(*sorted(words(split_life_dates(name)[0])))


def name_marks(said: str) -> set[str]:
    return {name_mark(text_of(term)) for term in _NAMES.find_objects(said)}
