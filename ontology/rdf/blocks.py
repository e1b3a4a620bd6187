"""Blocks of N-Triples lines, and the only code that searches or splits such lines as text.

Searching the text is many times faster than parsing it. It is safe because `ntriples.literal` escapes "<" and
line breaks, so that no text from a source can look like a whole IRI or like the end of a line.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, lru_cache
from itertools import repeat
from typing import NamedTuple, cast

from faszikel.ontology.rdf.namespaces import NEUTRAL_BASE
from faszikel.ontology.rdf.ntriples import text_of

Triple = tuple[str, str, str]

_NODE_PREFIX = f"<{NEUTRAL_BASE}"
_LITERAL = re.compile('".*')
_NAME_BEFORE_LITERAL = re.compile('#([A-Za-z0-9]+)> "')
_ESCAPE = re.compile(r"\\(?:u....|.)")


@cache
def _ending(iri: str) -> str:
    """Return an IRI from its last "#" or "/" on. Text is searched much faster for that than for a whole IRI."""
    return iri[max(iri.rfind("#"), iri.rfind("/"), 0) :]


@lru_cache(maxsize=1)  # several readers ask for the words of one block in a row
def _literal_words(text: str) -> str:
    text = _ESCAPE.sub(" ", text) if "\\" in text else text
    return " ".join(text.split('"')[1::2])


class PredicateSet:
    """Whole predicates, compiled so that one pass over some lines finds the statements with any of them."""

    def __init__(self, predicates: Iterable[str]) -> None:
        self.predicates = frozenset(predicates)
        choices = "|".join(
            f"{re.escape(_ending(predicate))}(?<= {re.escape(predicate)})"
            for predicate in sorted(self.predicates)
        )
        # An IRI that is followed by a full stop is an object. "(?!)" matches nothing.
        self._pattern = re.compile(rf"(?:{choices or '(?!)'}) ([^.].*) \.\n")

    def find_objects(self, text: str) -> list[str]:
        """Return the objects of the lines that have one of the predicates."""
        return self._pattern.findall(text)

    def find_statements(self, text: str) -> Iterator[Triple]:
        """Yield the statements of the lines that have one of the predicates."""
        for match in self._pattern.finditer(text):
            start = text.rfind("\n", 0, match.start()) + 1
            subject, predicate = text[start : match.start(1) - 1].split(" ")
            yield subject, predicate, match[1]


class Block(NamedTuple):
    """Everything that a source says about one unit, one authority record or itself, as N-Triples lines.

    `own` has the lines about `subject` and its parts (`subject#...`). `shared` has the lines about the agents,
    places and subjects that the block names. Those are repeated in each block that names them, so that dropping a
    block drops everything that only this block said.

    The methods read and change `own`, unless their names say "shared". They take whole terms, such as those of
    `predicates`.
    """

    subject: str
    own: str
    shared: str = ""

    @property
    def kind(self) -> str:
        """Return "unit", "source", "agent", "place" or "subject"."""
        return self.subject[len(_NODE_PREFIX) : self.subject.index("/")]

    @property
    def is_record(self) -> bool:
        """True for an authority record, false for a unit or a source."""
        return not self.subject.startswith(("unit/", "source/"), len(_NODE_PREFIX))

    def term(self, predicate: str) -> str | None:
        """Return the first object that the subject has for `predicate`."""
        prefix = f"{self.subject} {predicate} "
        start = self.own.find(prefix)
        if start < 0:
            return None
        return self.own[start + len(prefix) : self.own.index(" .\n", start)]

    def terms(self, predicate: str) -> list[str]:
        """Return all objects that the subject has for `predicate`."""
        if _ending(predicate) not in self.own:
            return []
        pieces = self.own.split(f"{self.subject} {predicate} ")[1:]
        return [piece[: piece.index(" .\n")] for piece in pieces]

    def text(self, predicate: str) -> str:
        """Return the text of `term(predicate)`, or "" if there is none."""
        term = self.term(predicate)
        return text_of(term) if term else ""

    def texts(self, predicate: str) -> list[str]:
        """Return the texts of `terms(predicate)`."""
        return list(map(text_of, self.terms(predicate)))

    def has(self, predicate: str) -> bool:
        """True if the subject or one of its parts has the predicate."""
        if _ending(predicate) not in self.own:
            return False
        return f" {predicate} <" in self.own or f' {predicate} "' in self.own

    def has_any(self, predicates: PredicateSet) -> bool:
        """True if the subject or one of its parts has one of the predicates."""
        return predicates._pattern.search(self.own) is not None

    def has_statement(self, predicate: str, iri: str) -> bool:
        """True if the subject or one of its parts has the predicate with that IRI as its object."""
        return _ending(iri) in self.own and f" {predicate} {iri} .\n" in self.own

    def has_shared_lines(self, text: str) -> bool:
        """True if these whole lines stand in `shared`, one after the other."""
        return text in self.shared

    def objects(self, predicates: PredicateSet) -> list[str]:
        """Return the objects that the subject and its parts have for any of the predicates."""
        return predicates.find_objects(self.own)

    def outline(self, with_objects_of: PredicateSet) -> tuple[str, ...]:
        """Return the local names of the predicates that have literals, and then the objects of some predicates."""
        return (*_NAME_BEFORE_LITERAL.findall(self.own), *with_objects_of.find_objects(self.own))

    def count_objects(self, iri_prefix: str) -> int:
        """Count the statements whose object starts with `iri_prefix`, which includes the "<"."""
        return self.own.count(f"> {iri_prefix}")

    def has_phrase(self, phrases: Iterable[str]) -> bool:
        """True if a literal contains one of the phrases. Each must be plain words with a blank, which no IRI has."""
        return any(phrase in self.own for phrase in phrases)

    def literals(self) -> str:
        """Return all literals in one text, still quoted and escaped, for a quick search for words."""
        return "".join(_LITERAL.findall(self.own))

    def literal_words(self) -> str:
        """Return the words of all literals, with blanks for quotes and escapes and without any datatype."""
        return _literal_words(self.own)

    def statements(self, predicates: PredicateSet | None = None) -> Iterator[Triple]:
        """Yield the statements about the subject and its parts: all, or those with one of the predicates."""
        return predicates.find_statements(self.own) if predicates else triples(self.own)

    def shared_statements(self) -> Iterator[Triple]:
        """Yield the statements about the agents, places and subjects that the block names."""
        return triples(self.shared)

    def lines_added_to(self, earlier: "Block") -> str | None:
        """Return the lines after those of an earlier version of the block, or None if it differs otherwise."""
        if self is earlier:
            return ""
        is_extension = self.shared == earlier.shared and self.own.startswith(earlier.own)
        return self.own[len(earlier.own) :] if is_extension else None

    def with_statements(self, statements: Iterable[Triple]) -> "Block":
        """Return the block with the statements added at the end."""
        return Block(self.subject, self.own + lines(statements), self.shared)

    def with_values(self, values: Iterable[tuple[str, str]]) -> "Block":
        """Return the block with each predicate and object added to the subject, unless it has them already."""
        own = self.own
        for predicate, term in values:
            line = f"{self.subject} {predicate} {term} .\n"
            if line not in own:
                own += line
        return Block(self.subject, own, self.shared)

    def with_object_replaced(self, predicate: str, old: str, new: str) -> "Block":
        """Return the block with the object `new` wherever the predicate has the object `old`."""
        own = self.own.replace(f" {predicate} {old} .\n", f" {predicate} {new} .\n")
        return Block(self.subject, own, self.shared)

    def with_parts_renamed(self, new_prefix: str) -> "Block":
        """Return the block with `new_prefix` in place of the `part_prefix` in the term of each part."""
        return Block(self.subject, self.own.replace(part_prefix(self.subject), new_prefix), self.shared)

    def without_value(self, predicate: str, term: str) -> "Block":
        """Return the block without that one statement about the subject."""
        return Block(
            self.subject, self.own.replace(f"{self.subject} {predicate} {term} .\n", ""), self.shared
        )

    def without_lines(self, text: str) -> "Block":
        """Return the block without any of the lines in `text`."""
        unwanted = set(split_lines(text))
        own = join_lines([line for line in split_lines(self.own) if line not in unwanted])
        return Block(self.subject, own, self.shared)

    def with_predicates_only(self, allowed: Mapping[str, bool]) -> "Block | None":
        """Return the block without the statements whose predicate is not allowed.

        Return None if such a statement leads to a part or another node, whose lines may then have to go too.
        """
        kept = []
        for line in self.own.split("\n")[:-1]:
            _, predicate, term = line.split(" ", 2)
            if allowed[predicate]:
                kept.append(line)
            elif term.startswith(_NODE_PREFIX):
                return None
        return Block(self.subject, join_lines(kept), self.shared)


def triples(text: str) -> Iterator[Triple]:
    """Yield the subject, predicate and object of each N-Triples line."""
    terms = map(str.split, text.split(" .\n")[:-1], repeat(" "), repeat(2))
    return cast(Iterator[Triple], map(tuple, terms))


def lines(statements: Iterable[Triple]) -> str:
    """Return the statements as N-Triples lines."""
    return "".join([f"{subject} {predicate} {term} .\n" for subject, predicate, term in statements])


def split_lines(text: str) -> list[str]:
    """Return the N-Triples lines of a text, without their line breaks."""
    return text.split("\n")[:-1]


def join_lines(single_lines: Iterable[str]) -> str:
    """Return one text from lines as `split_lines` gives them."""
    return "\n".join([*single_lines, ""])


def unique_lines(text: str) -> str:
    """Return the N-Triples lines without repetitions, in their order."""
    return join_lines(dict.fromkeys(split_lines(text)))


def first_subject(text: str) -> str:
    """Return the subject of the first N-Triples line."""
    return text[: text.index(" ")]


def part_prefix(subject: str) -> str:
    """Return the text with which the terms of all parts of the subject start."""
    return f"{subject[:-1]}#"
