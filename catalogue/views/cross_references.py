"""Cross-references, which a view holds only while the unit that they name is open too."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, Triple, lines, triples
from faszikel.ontology.rdf.ntriples import fz, key_of, node, rico, text_of
from faszikel.ontology.registry import fields

_WORD = re.compile(r"[^\s,;:#=?()\[\]\"'„“”«»]+")
_REMARK = re.compile(r"\s*\([^()]*\)$")
# A paragraph that begins so is a cross-reference in any field.
_SEE_WORDS = ("Siehe ", "Vgl. ", "See also ")
_SEE = re.compile(rf'(?:"|\\n)(?:{"|".join(map(re.escape, _SEE_WORDS))})')
_LONGEST = 16  # words of a code or title
_UNIT = node("unit", "")[:-1]
_TREE = {rico("isDirectlyIncludedIn"), fz("inFindingAid")}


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
def _referring() -> tuple[frozenset[str], re.Pattern[str]]:
    chosen = [field for field in fields().values() if field.refers]
    terms = {term for field in chosen for term in (f"<{field.property}>", fz(field.name))}
    return frozenset(terms), re.compile(f"#(?:{'|'.join(sorted(term.rpartition('#')[2] for term in terms))})")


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
        if predicate == fz("url") and url.startswith('"#') and (label := about.get((link, fz("label"))))
        if (prose := _notes().get(about.get((link, fz("field")), "")))
    ]


def _found(block: Block) -> Iterator[CrossReference]:
    terms, _ = _referring()
    said = list(triples(block.own))
    inner = _inner_links(said)
    for triple in said:
        subject, predicate, term = triple
        if predicate == fz("link"):
            part = [other for other in said if other[0] == term]
            link = Block(term, lines(part))
            url = link.text(fz("url"))
            if link.term(fz("field")) in terms or not url.startswith("http"):
                yield CrossReference(lines([triple, *part]), f"{url} {link.text(fz('label'))}")
        elif term.startswith(_UNIT) and predicate not in _TREE and key_of(term) != key_of(block.subject):
            yield CrossReference(lines([triple]), key_of(term))
        elif subject == block.subject and term[0] == '"':
            # The words of a link stand in the text around it too.
            targets = [url for field, label, url in inner if field == predicate and label in text_of(term)]
            if predicate in terms or (_SEE.search(term) and predicate in _notes().values()):
                targets.append(text_of(term))
            if targets:
                yield CrossReference(lines([triple]), " ".join(targets))


def set_aside(block: Block) -> tuple[Block, list[CrossReference]]:
    """The block without its cross-references, and those."""
    own = block.own
    other_units = own.count(f"> {_UNIT}") - own.count(f"> {block.subject[:-1]}")
    in_tree = sum(1 for predicate in _TREE if (term := block.term(predicate)) and term != block.subject)
    links = own.count("#link> ")
    only_web_links = not links or (
        links == own.count("#url> ") == own.count('#url> "http') and "Copy>" not in own
    )
    may_refer = _referring()[1].search(own) or any(word in own for word in _SEE_WORDS)
    if other_units <= in_tree and only_web_links and not may_refer:
        return block, []
    found = list(_found(block))
    taken = {line for reference in found for line in reference.lines.split("\n")[:-1]}
    return block._replace(
        own="".join(f"{line}\n" for line in own.split("\n")[:-1] if line not in taken)
    ), found
