"""Combines all that the sources say about an agent, place or subject into one description."""

from collections.abc import Iterator, Sequence

from faszikel.catalogue.entities.ntriples import MAX_NAME_LENGTH
from faszikel.ontology.names.bodies import seems_personal
from faszikel.ontology.names.words import strip_doubt_marks
from faszikel.ontology.names.years import split_life_dates
from faszikel.ontology.rdf.blocks import Triple, lines, triples
from faszikel.ontology.rdf.ntriples import TRUE, TYPE, fz, literal, rico, text_of
from faszikel.ontology.rdf.predicates import NAME, VARIANT_NAME

_AGENT, _PERSON = rico("Agent"), rico("Person")
_AUTHORISED_NAME = fz("authorisedName")


def _infer_from_names(node: str, node_class: str, names: Sequence[str]) -> Iterator[Triple]:
    """Yield what the wording of the names shows: doubt about the main name, and a person's life dates."""
    texts = [text_of(name)[:MAX_NAME_LENGTH] for name in names]
    if not texts:
        return
    _, is_doubtful = strip_doubt_marks(texts[0])
    if is_doubtful:
        yield node, fz("doubtful"), TRUE
    if node_class not in (_AGENT, _PERSON):
        return
    for text in texts:
        _, birth, death = split_life_dates(text)
        if (birth or death) and (node_class == _PERSON or seems_personal(text)):
            yield node, TYPE, _PERSON
            if birth:
                yield node, rico("birthDate"), literal(birth)
            if death:
                yield node, rico("deathDate"), literal(death)
            return


def _choose_class(classes: Sequence[str]) -> str:
    """Return the first class that is more specific than rico:Agent, or else rico:Agent. Return "" for no class."""
    for node_class in classes:
        if node_class != _AGENT:
            return node_class
    return _AGENT if classes else ""


def describe_entity(node: str, from_mentions: Sequence[str], from_records: Sequence[str]) -> str:
    """Return the node's lines, with one name and one class. Further names become variant names.

    What an authority record says takes precedence over what the mentions say.
    """
    names, classes, authorised_names, other_statements = [], [], [], []
    for triple in dict.fromkeys(triples("".join((*from_records, *from_mentions)))):
        subject, predicate, term = triple
        if subject == term:  # a merge can leave a node related to itself
            continue
        if subject == node and predicate == NAME:
            names.append(term)
        elif subject == node and predicate == TYPE:
            classes.append(term)
        else:
            other_statements.append(triple)
            if subject == node and predicate == _AUTHORISED_NAME:
                authorised_names.append(term)
    if authorised_names:
        names = list(dict.fromkeys([authorised_names[0], *names]))
    node_class = _choose_class(classes)
    inferred = list(_infer_from_names(node, node_class, names))

    description = []
    if node_class and (node, TYPE, _PERSON) not in inferred:
        description.append((node, TYPE, node_class))
    if names:
        main_name, *variants = names
        description.append((node, NAME, main_name))
        description += [(node, VARIANT_NAME, variant) for variant in variants]
        if (node, VARIANT_NAME, main_name) in other_statements:
            other_statements.remove((node, VARIANT_NAME, main_name))
    return lines(dict.fromkeys([*description, *inferred, *other_statements]))
