"""A profile's shapes graph: its Turtle files, laid over those of the profiles that it extends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import RdfFormat, parse

from faszikel.core.errors import InputError
from faszikel.ontology.rdf.namespaces import RDF, SH
from faszikel.ontology.rdf.ntriples import TYPE, fz, text_of
from faszikel.shapes.profiles.loading import FOLDER, Profile, read_text

FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("first", "rest", "nil"))

ShapeProperties = dict[str, list[str]]  # predicate to objects, all as N-Triples terms


def sh(name: str) -> str:
    return f"<{SH}{name}>"


TARGETS = tuple(sh(f"target{kind}") for kind in ("", "Class", "Node", "SubjectsOf", "ObjectsOf"))
_CONSTRAINTS = """class datatype nodeKind minCount maxCount minExclusive minInclusive maxExclusive maxInclusive
    minLength maxLength pattern languageIn uniqueLang equals disjoint lessThan lessThanOrEquals not and or xone
    node property qualifiedValueShape hasValue in"""
CONSTRAINTS = frozenset(map(sh, _CONSTRAINTS.split()))  # of SHACL Core, but for sh:closed
_SECTION = fz("section")
_ADDS_UP = (TYPE, fz("suppresses"), sh("declare"))


@dataclass(eq=False)
class ShapesGraph:
    said: dict[str, ShapeProperties] = field(default_factory=dict)
    defined_in: dict[str, Path] = field(default_factory=dict)  # the first file that speaks of a node
    changed_in: dict[str, Path] = field(default_factory=dict)  # the last
    sectioned_in: dict[str, Path] = field(default_factory=dict)  # the last that gives it an fz:section

    def objects(self, subject: str, predicate: str) -> list[str]:
        return self.said.get(subject, {}).get(predicate, [])

    def text(self, subject: str, predicate: str) -> str:
        return next(map(text_of, self.objects(subject, predicate)), "")

    def by_language(self, subject: str, predicate: str) -> dict[str, str]:
        """German and English, each standing in for the other; empty if there is no text at all."""
        found = {language_of(term): text_of(term) for term in self.objects(subject, predicate)}
        other = found.get("") or next(iter(found.values()), "")
        return {language: found.get(language, other) for language in ("de", "en")} if found else {}

    def members(self, head: str) -> list[str]:
        cells: dict[str, str] = {}
        while head not in cells and self.objects(head, FIRST):
            cells[head] = self.objects(head, FIRST)[0]
            head = next(iter(self.objects(head, REST)), NIL)
        return list(cells.values())

    def add_list(self, terms: Iterable[str]) -> str:
        head = NIL
        for term in reversed(list(terms)):
            head = self.add_node({FIRST: [term], REST: [head]})
        return head

    def add_node(self, said: ShapeProperties) -> str:
        node = f"_:n{len(self.said)}"
        self.said[node] = said
        return node

    def reached(self, *starts: str) -> dict[str, ShapeProperties]:
        """The SHACL statements about these nodes and all that they lead to. Only `starts` keep their targets."""
        found: dict[str, ShapeProperties] = {}
        waiting = list(starts)
        while waiting:
            node = waiting.pop()
            if node in found or node not in self.said:
                continue
            found[node] = {
                predicate: terms
                for predicate, terms in self.said[node].items()
                if not predicate.startswith(fz("")[:-1]) and (node in starts or predicate not in TARGETS)
            }
            waiting += [term for terms in found[node].values() for term in terms]
        return found


def local_name(term: str) -> str:
    return re.split(r"[/#:]", text_of(term).rstrip("/#"))[-1]


def language_of(term: str) -> str:
    return term.rpartition('"')[2].removeprefix("@")[:2] if '"@' in term else ""


def statements(said: dict[str, ShapeProperties]) -> Iterator[tuple[str, str, str]]:
    for subject, about in said.items():
        for predicate, terms in about.items():
            yield from ((subject, predicate, term) for term in terms)


def _read(file: Path, number: int) -> Iterator[tuple[str, str, str]]:
    blanks: dict[str, str] = {}

    def term(node: object) -> str:
        text = str(node)
        return blanks.setdefault(text, f"_:f{number}b{len(blanks)}") if text[0] == "_" else text

    try:
        for quad in parse(read_text(file), RdfFormat.TURTLE, base_iri=file.as_uri()):
            yield term(quad.subject), str(quad.predicate), term(quad.object)
    except SyntaxError as error:
        cause = error.msg.partition(": ")[2] or error.msg
        raise InputError(file, f"This is not valid Turtle: {cause}.", error.lineno) from error


def read_shapes(profile: Profile) -> ShapesGraph:
    shapes, number = ShapesGraph(), 0
    for files in ([FOLDER / "scopes.ttl"], *(sorted(folder.rglob("*.ttl")) for folder in profile.folders)):
        layer: dict[str, ShapeProperties] = {}
        for file in files:
            number += 1
            for subject, predicate, term in _read(file, number):
                terms = layer.setdefault(subject, {}).setdefault(predicate, [])
                if term not in terms:
                    terms.append(term)
                if predicate in TARGETS and subject not in shapes.said:
                    shapes.defined_in[subject] = file
                if predicate == _SECTION:
                    shapes.sectioned_in[subject] = file
                shapes.defined_in.setdefault(subject, file)
                shapes.changed_in[subject] = file
        for subject, about in layer.items():
            before = shapes.said.setdefault(subject, {})
            for predicate, terms in about.items():
                kept = before.get(predicate, []) if predicate in _ADDS_UP else []
                before[predicate] = list(dict.fromkeys(kept + terms))
    return shapes
