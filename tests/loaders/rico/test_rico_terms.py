"""Checks the reader's tables against the two releases of the ontology."""

import ast
import re
from pathlib import Path

import pytest
from pyoxigraph import parse

from faszikel.loaders import rico
from faszikel.loaders.rico.terms import GROUPS, INVERSES, TABLES, is_rico, term_name
from faszikel.ontology.rdf.namespaces import FZ, OWL, RDF, RICO
from faszikel.ontology.registry import fields, term_audiences


def _ontology(path):
    said = [(q.subject.value, q.predicate.value, q.object.value) for q in parse(path=path, lenient=True)]
    said = [
        tuple(part.removeprefix(RICO) for part in triple) for triple in said if triple[0].startswith(RICO)
    ]
    inverses = {frozenset((one, other)) for one, name, other in said if name == f"{OWL}inverseOf"}
    mutual = {name for name, _, kind in said if kind == f"{OWL}SymmetricProperty"}
    return {name for name, predicate, _ in said if predicate == f"{RDF}type"}, inverses, mutual


@pytest.fixture(scope="module")
def new(corpus):
    return _ontology(corpus / "ontology/rico-1.1/RiC-O_1-1.rdf")


@pytest.fixture(scope="module")
def old(corpus):
    return _ontology(corpus / "ontology/rico-0.2/RiC-O_v0-2.rdf")


def test_every_term_of_the_tables_is_in_release_1_1(new):
    lists = (
        TABLES[name].values() for name in ("groups", "unit", "agent", "authority_record", "agent_relations")
    )
    used = {name for table in lists for names in table for name in names} | set(TABLES["naming"])
    for name in ("inverses", "relations"):
        used |= {*TABLES[name], *TABLES[name].values()}
    used |= {*TABLES["renamed"].values(), *TABLES["unofficial"].values()}
    assert set(filter(is_rico, used)) - new[0] == set()


def test_every_term_in_the_code_exists(new):
    texts = {
        node.value
        for path in Path(rico.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    ours = {*fields(), *(iri.removeprefix(FZ) for iri in term_audiences())}
    assert {text for text in texts if re.fullmatch(r"[a-z]+[A-Z]\w+", text)} - ours - new[0] == set()
    assert {text[3:] for text in texts if re.fullmatch(r"fz:\w+", text)} - ours == set()


def test_every_term_that_1_1_dropped_is_renamed(new, old):
    assert set(TABLES["renamed"]) <= old[0] - new[0]
    left = {name for name in old[0] if term_name(RICO + name) not in new[0] and name}
    assert left == {"calendar", "dateStandard"}  # they have no successor, and become notes


def test_no_term_of_1_1_is_renamed(new, old):
    assert {name for name in new[0] if name and term_name(RICO + name) != name} == set()
    assert set(TABLES["unofficial"]).isdisjoint(old[0])


def test_inverses_are_the_ontologys(new):
    assert {frozenset(pair) for pair in INVERSES.items()} - new[1] == set()
    assert set(INVERSES).isdisjoint(INVERSES.values())
    assert set(GROUPS["mutual"]) <= new[2]


def test_every_property_of_the_tree_is_read(new):
    of_trees = re.compile(r"includ|constituent|Part(?!icip)|^proxyIn", re.I)
    read = {*GROUPS["parents"], "wasIncludedIn", "wasPartOf", "wasConstituentOf"}
    stated = {name for name in new[0] if name[:1].islower() and of_trees.search(name) and "_role" not in name}
    assert {name for name in stated if INVERSES.get(name, name) not in read} == set()


def test_the_tables_fill_fields_of_the_registry():
    units = {*TABLES["unit"], *TABLES["headings"], *(field for field, _ in TABLES["naming"].values())}
    assert {fields()[name].describes for name in units} == {"RecordResource"}
    agents = {*TABLES["agent"], *TABLES["authority_record"], *TABLES["agent_relations"]}
    assert {fields()[name].describes for name in agents} == {"Agent"}
