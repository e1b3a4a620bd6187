"""A profile's SKOS vocabularies: which values they accept, and which term a wrong value is nearest to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.namespaces import SKOS
from faszikel.ontology.rdf.ntriples import TYPE, literal, text_of
from faszikel.shapes.profiles.shapes_graph import ShapesGraph, language_of, sh

# Below this likeness, out of 100, the nearest term is more often wrong than right.
_NEAR = 78


@dataclass(frozen=True, eq=False)
class Vocabulary:
    labels: Mapping[str, str]  # by language
    terms: tuple[str, ...]  # the preferred value of each concept
    accepted: tuple[str, ...]
    meant: Mapping[str, str]  # every label, folded, to its concept's preferred value; "" if to several


def _skos(name: str) -> str:
    return f"<{SKOS}{name}>"


def _vocabulary(shapes: ShapesGraph, scheme: str, concepts: list[str]) -> Vocabulary:
    terms: list[str] = []
    accepted: list[str] = []
    meant: dict[str, str] = {}
    for concept in concepts:
        notations, names, others, mistakes = (
            shapes.objects(concept, _skos(name))
            for name in ("notation", "prefLabel", "altLabel", "hiddenLabel")
        )
        preferred = notations or [name for name in names if language_of(name) in ("de", "")] or names
        if not preferred:
            continue
        terms.append(term := text_of(preferred[0]))
        accepted += map(text_of, preferred + others)
        for label in {fold(text_of(label)) for label in notations + names + others + mistakes}:
            meant[label] = term if meant.get(label, term) == term else ""
    labels = shapes.by_language(scheme, _skos("prefLabel"))
    return Vocabulary(labels, tuple(terms), tuple(dict.fromkeys(accepted)), meant)


def add_vocabularies(shapes: ShapesGraph) -> dict[str, Vocabulary]:
    """Makes each scheme a shape that accepts its values, and returns the vocabularies by their schemes."""
    schemes: dict[str, list[str]] = {}
    for node, said in shapes.said.items():
        for scheme in said.get(_skos("inScheme"), ()):
            schemes.setdefault(scheme, []).append(node)
            said[TYPE] = list(dict.fromkeys([*said.get(TYPE, ()), _skos("Concept")]))
    vocabularies = {scheme: _vocabulary(shapes, scheme, concepts) for scheme, concepts in schemes.items()}
    for scheme, vocabulary in vocabularies.items():
        said = shapes.said.setdefault(scheme, {})
        said[TYPE] = list(dict.fromkeys([*said.get(TYPE, ()), _skos("ConceptScheme"), sh("NodeShape")]))
        said[sh("in")] = [shapes.add_list(map(literal, vocabulary.accepted))]
    return vocabularies


def plain_list(values: list[str]) -> Vocabulary:
    """The values of an `sh:in` that is written out in a rule."""
    return Vocabulary({}, tuple(values), tuple(values), {fold(value): value for value in values})


@lru_cache(maxsize=4096)
def nearest_term(vocabulary: Vocabulary, value: str) -> str | None:
    """None where no term is near, or two are about as near."""
    from rapidfuzz import fuzz, process

    folded = fold(value)
    if folded in vocabulary.meant:
        return vocabulary.meant[folded] or None
    near = process.extract(folded, list(vocabulary.meant), scorer=fuzz.ratio, score_cutoff=_NEAR, limit=5)
    best = {vocabulary.meant[label] for label, score, _ in near if score > near[0][1] - 2}
    if not best and len(folded) > 3:
        best = {term for label, term in vocabulary.meant.items() if label.startswith(folded)}
    return (best.pop() or None) if len(best) == 1 else None
