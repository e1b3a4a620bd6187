"""Cross-references, which a view holds only while the unit that they name is open too."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, PredicateSet, Triple, lines
from faszikel.ontology.rdf.ntriples import fz, key_of, node, rico, text_of
from faszikel.ontology.rdf.predicates import FIELD, IN_FINDING_AID, LABEL, LINK, PARENT, URL
from faszikel.ontology.registry import fields

_WORD = re.compile(r"[^\s,;:#=?()\[\]\"'„“”«»]+")
_REMARK = re.compile(r"\s*\([^()]*\)$")
# A paragraph that begins so is a cross-reference in any field.
_SEE_WORDS = ("Siehe ", "Vgl. ", "See also ")
_SEE = re.compile(rf'(?:"|\\n)(?:{"|".join(map(re.escape, _SEE_WORDS))})')
_LONGEST = 16  # words of a code or title
_UNIT = node("unit", "")[:-1]
_TREE = {PARENT, IN_FINDING_AID}
_FIELDS, _URLS = PredicateSet([FIELD]), PredicateSet([URL])


class CrossReference(NamedTuple):
    lines: str
    text: str  # in which it may name another unit


def _words(text: str) -> list[str]:
    return [
        word
        for word in (found.strip(".") for found in _WORD.findall(text.casefold()))
        if word not in ("", "nr")
    ]


def marks_of(closed: Block, stub: Block | None, source_key: str) -> set[str]:
    """The texts that would give a closed unit away. A bare number or id does so only within its source."""
    title = _words(closed.text(rico("title")))[:_LONGEST]
    marks = {"".join(title)} if len(title) > 1 else set()
    if stub is None:
        full, code = (
            _REMARK.sub("", closed.text(predicate)) for predicate in (fz("fullReference"), rico("identifier"))
        )
        local = ("".join(_words(text)) for text in (code, closed.text(fz("sourceId"))))
        marks |= {source_key + mark for mark in local if mark}
        anywhere = (key_of(closed.subject), "" if full.isdigit() else full, closed.text(fz("uuid")))
        marks |= {"".join(_words(text)) for text in anywhere}
    return marks - {""}


def probes(text: str, source_key: str) -> set[str]:
    """Every run of words in the text, in the form of a mark."""
    words = _words(text)
    runs = {
        "".join(words[start:end])
        for start in range(len(words))
        for end in range(start + 1, start + _LONGEST + 1)
    }
    runs.update(word.rpartition("/")[2] for word in words if word.startswith(("http", "urn", "//")))
    return runs | {source_key + run for run in runs}


@cache
def _referring() -> PredicateSet:
    """The properties of the fields that refer to other units, and the terms that name those fields."""
    chosen = [field for field in fields().values() if field.refers]
    return PredicateSet(term for field in chosen for term in (f"<{field.property}>", fz(field.name)))


@cache
def _notes() -> dict[str, str]:
    """The term of each field of prose, to its property."""
    return {fz(field.name): f"<{field.property}>" for field in fields().values() if field.kind == "Prose"}


def _inner_links(said: list[Triple]) -> list[tuple[str, str, str]]:
    """The property, words and target of each link in a text that points within the finding aid."""
    about = {(subject, predicate): term for subject, predicate, term in said}
    return [
        (prose, text_of(label), text_of(url))
        for (link, predicate), url in about.items()
        if predicate == URL and url.startswith('"#') and (label := about.get((link, LABEL)))
        if (prose := _notes().get(about.get((link, FIELD), "")))
    ]


def _found(block: Block) -> Iterator[CrossReference]:
    terms = _referring().predicates
    said = list(block.statements())
    inner = _inner_links(said)
    for triple in said:
        subject, predicate, term = triple
        if predicate == LINK:
            part = [other for other in said if other[0] == term]
            link = Block(term, lines(part))
            url = link.text(URL)
            if link.term(FIELD) in terms or not url.startswith("http"):
                yield CrossReference(lines([triple, *part]), f"{url} {link.text(LABEL)}")
        elif term.startswith(_UNIT) and predicate not in _TREE and key_of(term) != key_of(block.subject):
            yield CrossReference(lines([triple]), key_of(term))
        elif subject == block.subject and term[0] == '"':
            # The words of a link stand in the text around it too.
            targets = [url for field, label, url in inner if field == predicate and label in text_of(term)]
            if predicate in terms or (_SEE.search(term) and predicate in _notes().values()):
                targets.append(text_of(term))
            if targets:
                yield CrossReference(lines([triple]), " ".join(targets))


def _has_only_web_links(block: Block) -> bool:
    """True if each link has a web address, and none stands in a field that refers to other units."""
    if not block.has(LINK):
        return True
    if not _referring().predicates.isdisjoint(block.objects(_FIELDS)):
        return False
    on_the_web = {part for part, _, url in block.statements(_URLS) if url.startswith('"http')}
    return on_the_web.issuperset(block.terms(LINK))


def _may_refer(block: Block) -> bool:
    """False only if the block has no cross-reference. Most have none, and this is quicker than `_found`."""
    to_other_units = block.count_objects(_UNIT) - block.count_objects(block.subject[:-1])
    in_tree = sum(1 for predicate in _TREE if (term := block.term(predicate)) and term != block.subject)
    if to_other_units > in_tree or block.has_any(_referring()) or not _has_only_web_links(block):
        return True
    texts = block.literals()
    return any(word in texts for word in _SEE_WORDS)


def set_aside(block: Block) -> tuple[Block, list[CrossReference]]:
    """The block without its cross-references, and those."""
    if not _may_refer(block):
        return block, []
    found = list(_found(block))
    return block.without_lines("".join(reference.lines for reference in found)), found
