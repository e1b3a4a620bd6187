"""The `query` and `convert` commands."""

import json

import pytest
from rdflib import Graph

from faszikel.sparql.run import named_queries

FILE = '<c level="file"><did><unitid>1</unitid><unittitle>=Schule "am" Bach</unittitle></did></c>'
TITLES = "SELECT ?title { [] fz:level level:file ; rico:title ?title }"


@pytest.fixture
def loaded(archive, ead):
    archive("load", ead(FILE))
    return archive


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("table", 'title\n-----------------\n=Schule "am" Bach\n'),
        ("csv", 'title\n"\'=Schule ""am"" Bach"\n'),
        ("tsv", '?title\n"=Schule \\"am\\" Bach"\n'),
    ],
)
def test_formats(loaded, name, expected):
    assert loaded("query", TITLES, "--format", name).stdout == expected


def test_ask_and_construct(loaded):
    assert json.loads(loaded("query", "ASK { ?s ?p ?o }", "--format", "json").stdout)["boolean"] is True
    turtle = loaded("query", "CONSTRUCT WHERE { ?s rico:title ?o }", "--format", "turtle").stdout
    assert len(Graph().parse(data=turtle, format="turtle")) == 2


def test_a_query_comes_from_a_file_too(loaded, tmp_path):
    (tmp_path / "mine.rq").write_text(TITLES, encoding="utf-8-sig")
    assert loaded.select(tmp_path / "mine.rq") == [{"title": '=Schule "am" Bach'}]


def test_each_named_query_runs_and_is_listed(loaded):
    listed = loaded("query").stdout
    for name, text in named_queries().items():
        assert text.startswith("# ")
        assert name in listed
        assert "Audience public" in loaded("query", name).stderr


def test_a_parameter_stays_text(loaded):
    query = 'SELECT ?word {\nVALUES ?word { "x" }\n}'
    assert loaded.select(query, "--set", 'word=" } ?s ?p ?o #\\') == [{"word": '" } ?s ?p ?o #\\'}]
    assert "no parameter 'wort'" in loaded("query", query, "--set", "wort=x", status=2).stderr


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * { ?s ?p }", "line 1"),
        ("SELECT * { ?s ric:title ?o }", "the prefix ric:"),
        ("fond", "Did you mean fonds?"),
        ("DELETE WHERE { ?s ?p ?o }", "DELETE is not allowed"),
    ],
)
def test_a_wrong_query_gets_a_sentence(loaded, query, message):
    assert message in loaded("query", query, status=2).stderr


@pytest.mark.parametrize(("name", "parser"), [("turtle", "turtle"), ("jsonld", "json-ld"), ("rdfxml", "xml")])
def test_convert_gives_one_graph_in_every_syntax(run, ead, name, parser):
    path = ead(FILE)
    expected = Graph().parse(data=run("convert", path, "--format", "ntriples").stdout, format="nt")
    assert len(expected) > 20
    assert set(Graph().parse(data=run("convert", path, "--format", name).stdout, format=parser)) == set(
        expected
    )


def test_convert_and_load_give_the_same_iris(run, loaded, ead):
    assert loaded.titles()["Bauamt"] in run("convert", ead(FILE), "--format", "ntriples").stdout
