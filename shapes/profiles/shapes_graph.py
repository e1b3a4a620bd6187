"""Reads a profile's shapes graph: its Turtle files, which override those of the profiles that it extends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import RdfFormat, parse

from faszikel.core.errors import FaszikelError, InputError
from faszikel.core.i18n import ENGLISH, LANGUAGES, TextByLanguage, tr
from faszikel.core.text_files import read_text
from faszikel.ontology.rdf.namespaces import RDF, SH
from faszikel.ontology.rdf.ntriples import TYPE, fz, text_of
from faszikel.shapes.profiles.files import BUILT_IN_FOLDER
from faszikel.shapes.profiles.loading import Profile

FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("first", "rest", "nil"))

ShapeProperties = dict[str, list[str]]  # predicate to objects, all as N-Triples terms


def sh(name: str) -> str:
    """Return a term of SHACL's vocabulary, as N-Triples writes it."""
    return f"<{SH}{name}>"


TARGETS = tuple(sh(f"target{kind}") for kind in ("", "Class", "Node", "SubjectsOf", "ObjectsOf"))
_CONSTRAINTS = """class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive maxInclusive
    minLength maxLength pattern languageIn uniqueLang equals disjoint lessThan lessThanOrEquals not and or xone
    node property qualifiedValueShape hasValue in"""
CONSTRAINTS = frozenset(map(sh, _CONSTRAINTS.split()))  # those of SHACL Core, except sh:closed
_SECTION = fz("section")
# A profile adds to the inherited values of these predicates. It replaces those of any other.
_ACCUMULATING = (TYPE, fz("suppresses"), sh("declare"))


class InvalidRuleError(FaszikelError, ValueError):
    """A shape cannot be used as a rule. The message completes "In the rule NAME, ..."."""


@dataclass(eq=False)
class ShapesGraph:
    """The statements of a profile's Turtle files by subject, and the files from which they come."""

    by_subject: dict[str, ShapeProperties] = field(default_factory=dict)
    defined_in: dict[str, Path] = field(default_factory=dict)  # the first file that describes a node
    changed_in: dict[str, Path] = field(default_factory=dict)  # the last file that describes it
    sectioned_in: dict[str, Path] = field(default_factory=dict)  # the last file that gives it an fz:section

    def objects(self, subject: str, predicate: str) -> list[str]:
        return self.by_subject.get(subject, {}).get(predicate, [])

    def text(self, subject: str, predicate: str) -> str:
        """Return the text of the first object, or "" if there is none."""
        return next(map(text_of, self.objects(subject, predicate)), "")

    def by_language(self, subject: str, predicate: str) -> TextByLanguage:
        """Return a text in each of Faszikel's languages. The result is empty if there is no text at all.

        A missing language gets the text without a language, or else the English text, or else the first.
        """
        texts = {language_of(term): text_of(term) for term in self.objects(subject, predicate)}
        if not texts:
            return TextByLanguage()
        fallback = texts.get("") or texts.get(ENGLISH) or next(iter(texts.values()))
        return TextByLanguage({language: texts.get(language, fallback) for language in LANGUAGES})

    def members(self, head: str) -> list[str]:
        """Return the members of an RDF list. A list that runs in a circle ends before it repeats."""
        cells: dict[str, str] = {}
        while head not in cells and self.objects(head, FIRST):
            cells[head] = self.objects(head, FIRST)[0]
            head = next(iter(self.objects(head, REST)), NIL)
        return list(cells.values())

    def add_list(self, terms: Iterable[str]) -> str:
        """Add an RDF list, and return its head."""
        head = NIL
        for term in reversed(list(terms)):
            head = self.add_node({FIRST: [term], REST: [head]})
        return head

    def add_node(self, properties: ShapeProperties) -> str:
        """Add a blank node, and return it."""
        node = f"_:n{len(self.by_subject)}"
        self.by_subject[node] = properties
        return node

    def reachable(self, *starts: str) -> dict[str, ShapeProperties]:
        """Return the statements about these nodes, and about every node that they lead to.

        Faszikel's own predicates are left out, and only `starts` keep their targets.
        """
        found: dict[str, ShapeProperties] = {}
        waiting = list(starts)
        while waiting:
            node = waiting.pop()
            if node in found or node not in self.by_subject:
                continue
            found[node] = {
                predicate: terms
                for predicate, terms in self.by_subject[node].items()
                if not predicate.startswith(fz("")[:-1]) and (node in starts or predicate not in TARGETS)
            }
            waiting += [term for terms in found[node].values() for term in terms]
        return found


def local_name(term: str) -> str:
    """Return the last part of an IRI."""
    return re.split(r"[/#:]", text_of(term).rstrip("/#"))[-1]


def language_of(term: str) -> str:
    """Return the two letters of a literal's language, or "" if it has none."""
    return term.rpartition('"')[2].removeprefix("@")[:2] if '"@' in term else ""


def statements(by_subject: dict[str, ShapeProperties]) -> Iterator[tuple[str, str, str]]:
    """Yield each statement as subject, predicate and object."""
    for subject, properties in by_subject.items():
        for predicate, terms in properties.items():
            yield from ((subject, predicate, term) for term in terms)


def _read_turtle(file: Path, number: int) -> Iterator[tuple[str, str, str]]:
    """Yield a file's statements. The file's `number` keeps its blank nodes apart from those of other files."""
    blanks: dict[str, str] = {}

    def term(node: object) -> str:
        text = str(node)
        return blanks.setdefault(text, f"_:f{number}b{len(blanks)}") if text[0] == "_" else text

    try:
        for quad in parse(read_text(file), RdfFormat.TURTLE, base_iri=file.as_uri()):
            yield term(quad.subject), str(quad.predicate), term(quad.object)
    except SyntaxError as error:
        cause = error.msg.partition(": ")[2] or error.msg
        raise InputError(file, tr("This is not valid Turtle: {cause}.", cause=cause), error.lineno) from error


def read_shapes(profile: Profile) -> ShapesGraph:
    """Read the Turtle files of a profile's folders, the base first."""
    shapes, number = ShapesGraph(), 0
    for files in (
        [BUILT_IN_FOLDER / "scopes.ttl"],
        *(sorted(folder.rglob("*.ttl")) for folder in profile.folders),
    ):
        layer: dict[str, ShapeProperties] = {}
        for file in files:
            number += 1
            for subject, predicate, term in _read_turtle(file, number):
                terms = layer.setdefault(subject, {}).setdefault(predicate, [])
                if term not in terms:
                    terms.append(term)
                if predicate in TARGETS and subject not in shapes.by_subject:
                    shapes.defined_in[subject] = file
                if predicate == _SECTION:
                    shapes.sectioned_in[subject] = file
                shapes.defined_in.setdefault(subject, file)
                shapes.changed_in[subject] = file
        for subject, properties in layer.items():
            merged = shapes.by_subject.setdefault(subject, {})
            for predicate, terms in properties.items():
                inherited = merged.get(predicate, []) if predicate in _ACCUMULATING else []
                merged[predicate] = list(dict.fromkeys(inherited + terms))
    return shapes
