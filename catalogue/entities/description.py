"""One description for a node, from all that the sources say about it."""

from collections.abc import Iterator, Sequence

from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.names.words import without_doubt
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.blocks import Triple, lines, triples
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, literal, rico, text_of
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

_AGENT, _PERSON = rico("Agent"), rico("Person")


def _read_from_names(node: str, kind: str, names: Sequence[str]) -> Iterator[Triple]:
    texts = [text_of(name)[:400] for name in names]
    if texts and without_doubt(texts[0])[1]:
        yield node, fz("doubtful"), TRUE
    for text in texts if kind in (_AGENT, _PERSON) else ():
        _, birth, death = split_life_dates(text)
        if (birth or death) and (kind == _PERSON or seems_personal(text)):
            yield node, TYPE, _PERSON
            dates = ((rico("birthDate"), birth), (rico("deathDate"), death))
            yield from ((node, predicate, literal(date)) for predicate, date in dates if date)
            return


def describe(node: str, named: Sequence[str], records: Sequence[str]) -> str:
    """The node's lines, with one name and one class. An authority record's word comes first."""
    said = [
        triple for triple in dict.fromkeys(triples("".join((*records, *named)))) if triple[0] != triple[2]
    ]
    names = [term for subject, predicate, term in said if subject == node and predicate == NAME]
    classes = [term for subject, predicate, term in said if subject == node and predicate == TYPE]
    kind = next((term for term in classes if term != _AGENT), _AGENT if classes else "")
    if authorised := [
        term for subject, predicate, term in said if (subject, predicate) == (node, fz("authorisedName"))
    ]:
        names = list(dict.fromkeys([authorised[0], *names]))
    read = list(_read_from_names(node, kind, names))
    first = [(node, TYPE, kind)] if kind and (node, TYPE, _PERSON) not in read else []
    first += [(node, VARIANT_NAME if number else NAME, name) for number, name in enumerate(names)]
    repeated = (node, VARIANT_NAME, names[0] if names else "")
    rest = [t for t in said if (t[0] != node or t[1] not in (NAME, TYPE)) and t != repeated]
    return lines(dict.fromkeys([*first, *read, *rest]))
