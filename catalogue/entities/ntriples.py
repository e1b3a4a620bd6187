"""Keys and names of agents, places and subjects in N-Triples terms and lines."""

from functools import lru_cache

from faszikel.ontology.keys import make_key
from faszikel.ontology.names.words import normalized_words
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.blocks import PredicateSet, triples
from faszikel.ontology.rdf.namespaces import GND
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

GND_TERM_PREFIX = f"<{GND}"
MAX_NAME_LENGTH = 400  # only so many characters of a name are parsed or compared

_NAMES = PredicateSet([NAME, VARIANT_NAME])


def with_key(node: str, key: str) -> str:
    """Return the term of the node that is of the same kind as `node`, and has this key."""
    return f"{node.rpartition('/')[0]}/{key}>"


def read_values(node: str, text: str) -> list[tuple[str, str]]:
    """Return the predicate and the object of each line whose subject is the node."""
    return [(predicate, term) for subject, predicate, term in triples(text) if subject == node]


@lru_cache(maxsize=65536)
def hash_name(name: str) -> str:
    """Return a hash that is the same for "Huber, Hans (1900-1980)" and "Hans Huber"."""
    without_dates, _, _ = split_life_dates(name)
    return make_key(*sorted(normalized_words(without_dates)))


def hash_names_in(text: str) -> set[str]:
    """Return the hash of each name and variant name in the lines."""
    return {hash_name(text_of(term)) for term in _NAMES.find_objects(text)}
