"""The default engine against pySHACL, and the shapes in an engine that knows nothing of Faszikel."""

import json
import random
import sys
from collections import defaultdict
from pathlib import Path

import pyshacl
import pytest
from pyoxigraph import RdfFormat, Store
from rdflib import SH, Graph
from rdflib.plugins.sparql import prepareQuery

from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.registry import fields
from faszikel.shapes.engines import FAST, REFERENCE, fast, shacl_core, validate
from faszikel.shapes.engines.data_graph import DataGraph
from faszikel.shapes.profiles.loading import built_in_profiles, load_profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.profiles.sparql_analysis import parse_query
from faszikel.shapes.validation.examples import example_blocks, read_examples

OWN_PROFILE = str(Path(__file__).parents[3] / "examples" / "own-profile")
ODD_TEXTS = ("x", 'a "b" \\ c', "zwei\nZeilen", "1900 – 1910", "ß 😀", "<b>", "0", "31.02.1900", "A 1")


def random_data(profile, seed, size):
    """A tree of the profile's example units, with fields swapped among them, dropped or spoilt."""
    dice = random.Random(seed)
    bases = map(load_profile, map(str, profile.folders))
    units = [
        {key: value for key, value in unit.items() if key not in ("parent", "turtle")}
        for base in bases
        for example in read_examples(base)
        for unit in example.tree.values()
    ]
    distinct = [unit for unit in {repr(unit): unit for unit in units}.values() if unit]
    values = defaultdict(list)
    for unit in distinct:
        for key, value in unit.items():
            values[key].append(value)
    tree = {}
    for number in range(size):
        unit = dict(dice.choice(distinct))
        for key in dice.sample(sorted(values), min(4, len(values))):
            unit[key] = dice.choice(values[key])
        for key in dice.sample(sorted(unit), 2):
            if key in fields():
                unit[key] = dice.choice(("", dice.choice(ODD_TEXTS)))
        parent = f"u{dice.randrange(number)}" if number and dice.random() < 0.9 else ""
        tree[f"u{number}"] = unit | {"parent": parent}
    return DataGraph(example_blocks(tree, profile))


def results(engine, book, data):
    """With values as texts, since engines escape them in different ways."""
    return {
        result._replace(
            rule=result.rule.id,
            value=result.value and text_of(result.value),
            variables=tuple((name, text_of(term)) for name, term in result.variables),
        )
        for result in validate(engine, book, tuple(book.rules.values()), data)
    }


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", built_in_profiles())
def test_random_graphs_give_the_same_results(name, seed, monkeypatch):
    monkeypatch.setattr(shacl_core, "NODES_IN_A_BATCH", 3 if seed % 2 else 1000)
    monkeypatch.setattr(fast, "_NODES_IN_A_QUERY", 7)
    book = read_rulebook(load_profile(name))
    data = random_data(book.profile, seed, 20)
    expected = results(REFERENCE, book, data)
    assert len({result.rule for result in expected}) > 3
    assert results(FAST, book, data) == expected


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("isadg", "ead/de-augias-hu-berlin"),
        ("ead-ddb", "ead/ddb-official"),
        ("voea", "ead/de-bundesarchiv/DE-1958_B_125.xml"),
        ("bayern", "ead/de-bundesarchiv/DE-1958_B_107.xml"),
        ("zuerich", "ead/de-bundesarchiv/DE-1958_B_112.xml"),
        ("gsta-nachlass", "ead/de-bundesarchiv/DE-1958_B_138-ANH.xml"),
        ("gsta-karten", "ead/de-bundesarchiv/DE-1958_B_137-II.xml"),
    ],
)
def test_real_finding_aids_give_the_same_report(name, path, corpus, report):
    found = report(corpus / path, "--profile", name)
    assert found["findings"]
    assert report(corpus / path, "--profile", name, "--engine", "pyshacl") == found


def test_pyshacl_takes_over_with_a_notice(run, fonds, component, monkeypatch):
    path = fonds(component("A 1/1", title=""))
    usual = run("check", path, "--format", "json", status=1)
    monkeypatch.setitem(sys.modules, "shacl", None)
    monkeypatch.setattr(fast, "validate", None)
    without = run("check", path, "--format", "json", status=1)
    assert json.loads(without.stdout) == json.loads(usual.stdout)
    assert "pySHACL checks instead" in without.stderr
    assert "pySHACL" not in usual.stderr


@pytest.mark.parametrize(
    "pattern",
    [
        "?x <u:p>/<u:q> ?z",
        "?x <u:p> ?y . ?y <u:q> ?z . ?z <u:p> ?w .",
        "?x <u:p> ?y ; ^<u:q>/<u:p>+ ?z . ?y <u:q> ?z FILTER (?y != ?x)",
        "?x <u:p> ?y . ?y <u:q> ?z OPTIONAL { ?z <u:p> ?w } FILTER (!BOUND(?w))",
        "?x <u:p> ?y . ?y <u:q> [ <u:p> ?w ] FILTER NOT EXISTS { ?w <u:q> ?v . ?v <u:p>?/<u:q> ?x }",
        "?x <u:p> ?y . ?y <u:q> ?z . { ?z <u:p> ?x } UNION { ?z <u:q> ?x } # ?a . ?b\n",
    ],
)
def test_a_tuned_query_means_the_same(pattern):
    dice, store = random.Random(1), Store()
    triples = (f"<u:{dice.randrange(30)}> <u:{p}> <u:{dice.randrange(30)}> ." for p in "pq" * 50)
    store.load("\n".join(triples), RdfFormat.N_TRIPLES)
    query = parse_query(f"SELECT ?x {{ ?x <u:q> ?any FILTER EXISTS {{ {pattern} }} }}", {})
    plain, tuned = ({row["x"] for row in store.query(text)} for text in (query.select, query.optimised))
    assert query.optimised != query.select
    assert plain
    assert tuned == plain


def exported(run, name):
    return Graph().parse(data=run("rules", "--profile", name, "--format", "turtle").stdout, format="turtle")


@pytest.mark.parametrize("name", built_in_profiles())
def test_the_shapes_are_well_formed_shacl_with_standard_sparql(name, run):
    import shacl

    turtle = run("rules", "--profile", name, "--format", "turtle").stdout
    of_shapes = Path(pyshacl.__file__).parent / "assets" / "shacl-shacl.ttl"
    assert shacl.Shapes.from_file(str(of_shapes)).validate_turtle(turtle).results == []
    for query in set(Graph().parse(data=turtle, format="turtle").objects(None, SH.select)) - _PARSED:
        prepareQuery(str(query))
        _PARSED.add(query)


_PARSED = set()  # the profiles share many queries, and rdflib's parser is slow


def test_the_exported_shapes_find_the_same_in_plain_pyshacl_on_rdflib(run):
    book = read_rulebook(load_profile(OWN_PROFILE))
    data = random_data(book.profile, 3, 8)
    graph = Graph().parse(data="".join(data.ntriples(data.properties)), format="nt")
    _, found, _ = pyshacl.validate(graph, shacl_graph=exported(run, OWN_PROFILE), advanced=True)
    theirs = {
        (found.value(result, SH.sourceShape).n3(), found.value(result, SH.focusNode).n3())
        for result in found.objects(None, SH.result)
    }
    assert len(theirs) > 5
    assert theirs == {(book.rules[result.rule].node, result.focus) for result in results(FAST, book, data)}
