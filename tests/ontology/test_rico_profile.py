"""Every rico: term that Faszikel writes, queries or constrains is in RiC-O 1.1, within its domain and range."""

import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
from rdflib import OWL, RDF, RDFS, SH, BNode, Graph, Literal, Namespace, URIRef
from rdflib.extras.shacl import parse_shacl_path
from rdflib.paths import AlternativePath, InvPath, MulPath, SequencePath
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.algebra import traverse

from faszikel.loaders.graph.units import build_source_blocks
from faszikel.loaders.model import ParsedCopy, ParsedSource, ParsedUnit, ReadOptions
from faszikel.ontology.rdf import namespaces
from faszikel.ontology.registry import fields

ROOT = Path(__file__).parents[2]
RICO = Namespace(namespaces.RICO)
PROFILE = {s for s in Graph().parse(ROOT / "ontology" / "rico-profile.ttl").subjects() if s in RICO}
FOLDERS = (
    "core",
    "ontology",
    "loaders",
    "shapes",
    "catalogue",
    "sparql",
    "authority",
    "webapp",
    "faszikel",
    "examples",
    "docs",
)
TEXT = "text"


def files(*suffixes):
    return sorted(path for name in FOLDERS for path in (ROOT / name).rglob("*") if path.suffix in suffixes)


class Ontology:
    def __init__(self, path):
        self.graph = Graph().parse(path)
        self.classes = {term for term in PROFILE if (term, RDF.type, OWL.Class) in self.graph}
        self.below, self.allowed = cache(self._below), cache(self._allowed)

    def _below(self, stated):
        union = self.graph.value(stated, OWL.unionOf)
        tops = self.graph.items(union) if union else [stated]
        return {kind for top in tops for kind in self.graph.transitive_subjects(RDFS.subClassOf, top)}

    def _allowed(self, predicate, side):
        """The classes that may stand on that side of it."""
        if side == RDFS.range and (predicate, RDF.type, OWL.DatatypeProperty) in self.graph:
            return {TEXT}
        return set.intersection(*(self.below(stated) for stated in self.graph.objects(predicate, side)))

    def misuses(self, data):
        """The statements of a graph whose subject or object has no class that its predicate allows."""
        found = set()
        for subject, predicate, value in data:
            if predicate in RICO and predicate != RICO.hasRecordSetType:  # whose objects RiC itself describes
                for side, term in ((RDFS.domain, subject), (RDFS.range, value)):
                    kinds = {TEXT} if isinstance(term, Literal) else set(data.objects(term, RDF.type))
                    if kinds.isdisjoint(self.allowed(predicate, side)):
                        found.add((predicate.fragment, side.fragment, *sorted(kinds)))
        return found

    def contradictions(self, patterns):
        """The variables of a pattern that no class could satisfy."""
        demands = defaultdict(list)
        for subject, predicate, value in (step for pattern in patterns for step in steps(*pattern)):
            if predicate == RDF.type and value in self.classes:
                demands[subject].append(self.below(value))
            elif predicate in PROFILE:
                demands[subject].append(self.allowed(predicate, RDFS.domain))
                demands[value].append(self.allowed(predicate, RDFS.range))
                demands[value] += [{TEXT}] if isinstance(value, Literal) else []
        return [term for term, sets in demands.items() if not set.intersection(*sets)]


def steps(subject, path, value):
    if isinstance(path, InvPath):
        yield from steps(value, path.arg, subject)
    elif isinstance(path, SequencePath):
        nodes = [subject, *(BNode() for _ in path.args[1:]), value]
        for step in zip(nodes, path.args, nodes[1:], strict=False):
            yield from steps(*step)
    elif isinstance(path, MulPath) and path.mod == "+":
        yield from steps(subject, path.path, value)
    elif isinstance(path, AlternativePath | MulPath):  # says nothing certain of its two ends
        for inner in getattr(path, "args", None) or [path.path]:
            yield from steps(BNode(), inner, BNode())
    else:
        yield subject, path, value


def basic_patterns(query, prefixes=namespaces.PREFIXES):
    found = []
    algebra = prepareQuery(re.sub(r"\bLATERAL\b", "", query), initNs=prefixes, base="urn:base:").algebra
    traverse(algebra, lambda node: found.append(node.triples) if getattr(node, "name", "") == "BGP" else None)
    return found


@pytest.fixture(scope="module")
def rico(corpus):
    return Ontology(corpus / "ontology" / "rico-1.1" / "RiC-O_1-1.rdf")


def test_the_profile_lists_exactly_the_terms_in_use():
    pattern = re.compile(r"""(?:\brico:|\brico\(["']|\{RICO\})([A-Za-z]+)""")
    used = {
        RICO[name]: path.name
        for path in files(".py", ".ttl", ".rq", ".html", ".md", ".toml", ".svg")
        # The reader of others' RiC-O knows their terms too, and a test of its own holds them to the ontology.
        if path.name != "rico-profile.ttl" and "rico" not in (path.stem, path.parent.name)
        for name in pattern.findall(path.read_text("utf-8"))
    }
    assert {term.fragment: file for term, file in used.items() if term not in PROFILE} == {}
    assert PROFILE - used.keys() == set()


def test_each_term_is_in_the_ontology(rico):
    assert [term for term in PROFILE if (term, RDF.type, None) not in rico.graph] == []


def test_a_misuse_would_be_found(rico):
    data = Graph().parse(data=f"<urn:x> a <{RICO.Place}> ; <{RICO.scopeAndContent}> 'x' .")
    assert [misuse[:2] for misuse in rico.misuses(data)] == [("scopeAndContent", "domain")]
    assert rico.contradictions(
        *basic_patterns("ASK { ?unit rico:hasOrganicProvenance/rico:scopeAndContent [] }")
    )


@pytest.mark.parametrize("level", ["fonds", "file", "item"])
def test_every_field_keeps_to_domain_and_range(rico, level):
    top = ParsedUnit(level="fonds", key="0" * 20)
    unit = ParsedUnit(
        top, level=level, key="1" * 20, identifiers=[("URN", "x")], copies=[ParsedCopy("https://x.example/1")]
    )
    for field in fields().values():
        if field.describes == "RecordResource":
            unit.fill(field, "1900")
    blocks = build_source_blocks(ParsedSource("x", "csv", key="2" * 20, units=[top, unit]), ReadOptions())
    data = Graph().parse(data="".join(block.own + block.shared for block in blocks), format="nt")
    assert len(set(data.predicates())) > 200
    assert rico.misuses(data) == set()


@pytest.mark.parametrize(
    "folder", ["ead/ddb-official", "ead/de-kalliope-dai", "eac", "tables/atom-templates"]
)
def test_real_files_keep_to_the_profile(rico, run, corpus, folder):
    converted = run(
        "convert", corpus / folder, ROOT / "examples" / "demo", "--format", "ntriples", status=None
    )
    data = Graph().parse(data=converted.stdout, format="nt")
    assert len(data) > 1000
    assert {term for term in (*data.predicates(), *data.objects(None, RDF.type)) if term in RICO} <= PROFILE
    assert rico.misuses(data) == set()


def test_queries_keep_to_domain_and_range(rico):
    patterns = [
        (path.name, found) for path in files(".rq") for found in basic_patterns(path.read_text("utf-8"))
    ]
    assert len(patterns) > 10
    assert [(name, wrong) for name, found in patterns if (wrong := rico.contradictions(found))] == []


def test_shapes_keep_to_domain_and_range(rico):
    patterns = []
    for path in (path for path in files(".ttl") if "sh:" in path.read_text("utf-8")):
        shapes = Graph().parse(path)
        prefixes = namespaces.PREFIXES | dict(shapes.namespaces())
        for shape, stated in shapes.subject_objects(SH.path):
            this, value = BNode(), Literal("") if (shape, SH.datatype, None) in shapes else BNode()
            owners = [shape, *shapes.subjects(SH.property, shape)]
            found = [(this, parse_shacl_path(shapes, stated), value)]
            found += [
                (this, RDF.type, kind) for owner in owners for kind in shapes.objects(owner, SH.targetClass)
            ]
            found += [(value, RDF.type, kind) for kind in shapes.objects(shape, SH["class"])]
            patterns.append((path.name, found))
        for query in (text for text in shapes.objects(None, SH.select) if "rico:" in text):
            known = defaultdict(lambda: URIRef("urn:other:"), prefixes)
            used = {prefix: known[prefix] for prefix in re.findall(r"(\w+):\w", query)}
            patterns += [
                (path.name, found) for found in basic_patterns(query.replace("$PATH", "?path"), used)
            ]
    assert len(patterns) > 200
    assert [(name, found) for name, found in patterns if rico.contradictions(found)] == []
