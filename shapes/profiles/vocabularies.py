"""Reads a profile's SKOS vocabularies, and finds the term that a wrong value is nearest to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.namespaces import SKOS
from faszikel.ontology.rdf.ntriples import TYPE, literal, text_of
from faszikel.shapes.profiles.shapes_graph import ShapesGraph, language_of, sh

# Below this likeness, out of 100, the nearest term is more often wrong than right.
_LEAST_LIKENESS = 78


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The values that a field may have."""

    labels: Mapping[str, str]  # by language
    terms: tuple[str, ...]  # the preferred value of each concept
    accepted: tuple[str, ...]  # the preferred values and the alternative labels
    term_by_label: Mapping[
        str, str
    ]  # the preferred value for each folded label; "" if several concepts have the label


def _skos(name: str) -> str:
    return f"<{SKOS}{name}>"


def _read_vocabulary(shapes: ShapesGraph, scheme: str, concepts: list[str]) -> Vocabulary:
    terms: list[str] = []
    accepted: list[str] = []
    term_by_label: dict[str, str] = {}
    for concept in concepts:
        notations = shapes.objects(concept, _skos("notation"))
        names = shapes.objects(concept, _skos("prefLabel"))
        alternatives = shapes.objects(concept, _skos("altLabel"))
        mistakes = shapes.objects(concept, _skos("hiddenLabel"))
        german_names = [name for name in names if language_of(name) in ("de", "")]  # the data are German
        preferred = notations or german_names or names
        if not preferred:
            continue
        term = text_of(preferred[0])
        terms.append(term)
        accepted += map(text_of, preferred + alternatives)
        for label in {fold(text_of(label)) for label in notations + names + alternatives + mistakes}:
            term_by_label[label] = term if term_by_label.get(label, term) == term else ""
    labels = shapes.by_language(scheme, _skos("prefLabel"))
    return Vocabulary(labels, tuple(terms), tuple(dict.fromkeys(accepted)), term_by_label)


def add_vocabularies(shapes: ShapesGraph) -> dict[str, Vocabulary]:
    """Make each scheme a shape that accepts its values, and return the vocabularies by their schemes."""
    schemes: dict[str, list[str]] = {}
    for node, properties in shapes.by_subject.items():
        for scheme in properties.get(_skos("inScheme"), ()):
            schemes.setdefault(scheme, []).append(node)
            properties[TYPE] = list(dict.fromkeys([*properties.get(TYPE, ()), _skos("Concept")]))
    vocabularies = {
        scheme: _read_vocabulary(shapes, scheme, concepts) for scheme, concepts in schemes.items()
    }
    for scheme, vocabulary in vocabularies.items():
        properties = shapes.by_subject.setdefault(scheme, {})
        properties[TYPE] = list(
            dict.fromkeys([*properties.get(TYPE, ()), _skos("ConceptScheme"), sh("NodeShape")])
        )
        properties[sh("in")] = [shapes.add_list(map(literal, vocabulary.accepted))]
    return vocabularies


def vocabulary_of_values(values: list[str]) -> Vocabulary:
    """Return a vocabulary of the values that a rule lists in its `sh:in`."""
    return Vocabulary({}, tuple(values), tuple(values), {fold(value): value for value in values})


@lru_cache(maxsize=4096)
def nearest_term(vocabulary: Vocabulary, value: str) -> str | None:
    """Return the term nearest to a wrong value, or None if no term is near or two are about as near."""
    from rapidfuzz import fuzz, process

    folded = fold(value)
    if folded in vocabulary.term_by_label:
        return vocabulary.term_by_label[folded] or None
    matches = process.extract(
        folded, list(vocabulary.term_by_label), scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS, limit=5
    )
    best_score = max((score for _, score, _ in matches), default=0)
    candidates = {vocabulary.term_by_label[label] for label, score, _ in matches if score > best_score - 2}
    if not candidates and len(folded) > 3:
        candidates = {term for label, term in vocabulary.term_by_label.items() if label.startswith(folded)}
    if len(candidates) != 1:
        return None
    return candidates.pop() or None
