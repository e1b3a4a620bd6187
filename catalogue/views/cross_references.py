"""Finds cross-references. A view holds a cross-reference only while the unit that it names is open too.

A text names a unit if it contains one of the unit's phrases: its title, its reference code or an id. A phrase is
compared in lower case, and without spaces and punctuation.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, PredicateSet, Triple, lines
from faszikel.ontology.rdf.ntriples import fz, key_of, node_iri, rico, text_of
from faszikel.ontology.rdf.predicates import FIELD, IN_FINDING_AID, LABEL, LINK, PARENT, URL
from faszikel.ontology.registry import fields

_WORD = re.compile(r"[^\s,;:#=?()\[\]\"'„“”«»]+")
_REMARK = re.compile(r"\s*\([^()]*\)$")
# A paragraph that begins with one of these is a cross-reference in any field of prose.
_SEE_WORDS = ("Siehe ", "Vgl. ", "See also ")
_SEE_PARAGRAPH = re.compile(rf'(?:"|\\n)(?:{"|".join(map(re.escape, _SEE_WORDS))})')
_MAX_PHRASE_WORDS = 16
_UNIT_PREFIX = node_iri("unit", "")[:-1]
_TREE_PREDICATES = {PARENT, IN_FINDING_AID}
_FIELDS, _URLS = PredicateSet([FIELD]), PredicateSet([URL])


class CrossReference(NamedTuple):
    lines: str
    text: str  # the words in which it may name another unit


class _InnerLink(NamedTuple):
    """A link in a field of prose that points to a place in the same finding aid."""

    predicate: str  # of the field
    label: str
    url: str


def _words(text: str) -> list[str]:
    words = (word.strip(".") for word in _WORD.findall(text.casefold()))
    return [word for word in words if word not in ("", "nr")]


def _as_phrase(text: str) -> str:
    return "".join(_words(text))


def identifying_phrases(closed: Block, stub: Block | None, source_key: str) -> set[str]:
    """Return the phrases by which another text would reveal a closed unit.

    A unit whose stub shows its code is revealed only by its titles. A bare number or id identifies a unit only
    within its source, so such a phrase starts with the source's key.
    """
    phrases = set()
    for predicate in (rico("title"), fz("internalTitle")):
        title_words = _words(closed.text(predicate))[:_MAX_PHRASE_WORDS]
        if len(title_words) > 1:
            phrases.add("".join(title_words))
    if stub is None or not stub.term(rico("identifier")):
        code = _REMARK.sub("", closed.text(rico("identifier")))
        for text in (code, closed.text(fz("sourceId"))):
            if phrase := _as_phrase(text):
                phrases.add(source_key + phrase)
        full_code = _REMARK.sub("", closed.text(fz("fullReference")))
        if not full_code.isdigit():
            phrases.add(_as_phrase(full_code))
        phrases.add(_as_phrase(key_of(closed.subject)))
        phrases.add(_as_phrase(closed.text(fz("uuid"))))
    return phrases - {""}


def phrases_in(text: str, source_key: str) -> set[str]:
    """Return every run of words in the text, and the end of every address, with and without the source's key."""
    words = _words(text)
    phrases = {
        "".join(words[start:end])
        for start in range(len(words))
        for end in range(start + 1, start + _MAX_PHRASE_WORDS + 1)
    }
    phrases.update(word.rpartition("/")[2] for word in words if word.startswith(("http", "urn", "//")))
    return phrases | {source_key + phrase for phrase in phrases}


@cache
def _referring_fields() -> PredicateSet:
    """Return the properties of the fields that refer to other units, and the terms that name those fields."""
    referring = [field for field in fields().values() if field.refers]
    return PredicateSet(term for field in referring for term in (f"<{field.property}>", fz(field.name)))


@cache
def _prose_predicates() -> dict[str, str]:
    """Return the property of each field of prose, by the term that names the field."""
    return {fz(field.name): f"<{field.property}>" for field in fields().values() if field.kind == "Prose"}


def _find_inner_links(statements: list[Triple]) -> list[_InnerLink]:
    objects = {(subject, predicate): term for subject, predicate, term in statements}
    links = []
    for (link, predicate), url in objects.items():
        if predicate == URL and url.startswith('"#'):
            label = objects.get((link, LABEL))
            field_predicate = _prose_predicates().get(objects.get((link, FIELD), ""))
            if label and field_predicate:
                links.append(_InnerLink(field_predicate, text_of(label), text_of(url)))
    return links


def _find_cross_references(block: Block) -> Iterator[CrossReference]:
    """Yield each link, relation to another unit, and text of the block that may name another unit."""
    referring = _referring_fields().predicates
    statements = list(block.statements())
    inner_links = _find_inner_links(statements)
    own_key = key_of(block.subject)
    for triple in statements:
        subject, predicate, term = triple
        if predicate == LINK:
            link = Block(term, lines([(s, p, o) for s, p, o in statements if s == term]))
            url = link.text(URL)
            if link.term(FIELD) in referring or not url.startswith("http"):
                yield CrossReference(lines([triple]) + link.own, f"{url} {link.text(LABEL)}")
        elif term.startswith(_UNIT_PREFIX) and predicate not in _TREE_PREDICATES and key_of(term) != own_key:
            yield CrossReference(lines([triple]), key_of(term))
        elif subject == block.subject and term[0] == '"':
            # A link's label also stands in the text around the link, so that text depends on the link's target.
            targets = [
                inner.url
                for inner in inner_links
                if inner.predicate == predicate and inner.label in text_of(term)
            ]
            says_see = _SEE_PARAGRAPH.search(term) and predicate in _prose_predicates().values()
            if predicate in referring or says_see:
                targets.append(text_of(term))
            if targets:
                yield CrossReference(lines([triple]), " ".join(targets))


def _has_only_web_links(block: Block) -> bool:
    """True if each link has a web address, and none stands in a field that refers to other units."""
    if not block.has(LINK):
        return True
    if not _referring_fields().predicates.isdisjoint(block.objects(_FIELDS)):
        return False
    web_links = {link for link, _, url in block.statements(_URLS) if url.startswith('"http')}
    return web_links.issuperset(block.terms(LINK))


def _may_have_cross_references(block: Block) -> bool:
    """False only if the block has no cross-reference. Most have none, and this is quicker than finding them."""
    relations_to_units = block.count_objects(_UNIT_PREFIX) - block.count_objects(block.subject[:-1])
    relations_in_tree = sum(
        block.term(predicate) not in (None, block.subject) for predicate in _TREE_PREDICATES
    )
    if relations_to_units > relations_in_tree:
        return True
    if block.has_any(_referring_fields()) or not _has_only_web_links(block):
        return True
    return block.has_phrase(_SEE_WORDS)


def separate_cross_references(block: Block) -> tuple[Block, list[CrossReference]]:
    """Return the block without its cross-references, and the cross-references."""
    if not _may_have_cross_references(block):
        return block, []
    references = list(_find_cross_references(block))
    return block.without_lines("".join(reference.lines for reference in references)), references
