import json

import pytest

RECORDS = (
    ':top a r:RecordSet ; r:title "Top" .\n:b a r:Record ; r:title "B" .\n:a a r:Record ; r:title "A" .\n'
)


def outline(source):
    return [(unit.first("title"), unit.parent and unit.parent.first("title")) for unit in source.units]


@pytest.mark.parametrize(
    "said",
    [
        ":top r:directlyIncludes :a, :b . :a r:directlyPrecedesInSequence :b .",
        ":a r:isOrWasIncludedIn :top ; r:rankInSequence 2 . :b r:isOrWasPartOf :top ; r:rankInSequence 10 .",
        ":top r:hasDirectConstituent :a ; r:hasPartTransitive :b . :b r:followsOrFollowed :a .",
        "[] a r:WholePartRelation ; r:relationHasSource :top ; r:relationHasTarget :a, :b ."
        "[] a r:SequentialRelation ; r:relationHasSource :a ; r:relationHasTarget :b .",
        ":w a r:WholePartRelation ; r:wholePartRelationHasTarget :a, :b . :top r:thingIsSourceOfWholePartRelation :w ."
        ":a r:precedesOrPreceded :b .",
        ":pa a r:Proxy ; r:proxyFor :a ; r:proxyIn :top ; r:proxyDirectlyPrecedesProxyInSequence :pb ."
        ":b r:hasProxy :pb . :top r:directlyIncludesProxy :pb .",
    ],
)
def test_each_way_to_state_a_tree(source, said):
    read = source(RECORDS + said)
    assert outline(read) == [("Top", None), ("A", "Top"), ("B", "Top")]
    assert not read.unmapped and not read.notes


def test_stated_grandparents_are_no_parents(source):
    read = source(RECORDS + ":top r:includesOrIncluded :a, :b . :a r:isOrWasPartOf :b .")
    assert outline(read) == [("Top", None), ("B", "Top"), ("A", "B")]
    assert "relatedMaterial" not in read.units[2].values


def test_a_second_parent_is_kept_and_its_restrictions_apply(archive, turtle):
    said = ':b r:identifier "B 1" ; r:conditionsOfAccess "gesperrt bis 2090" . :a r:isDirectlyIncludedIn :top, :b .'
    archive("load", turtle(RECORDS + said))
    assert set(archive.titles()) == {"Top"}
    rows = archive.select("SELECT ?also { ?unit fz:relatedMaterial ?also }", "--audience", "staff")
    assert rows == [{"also": "Also part of: B 1"}]


def test_cycles_and_missing_parents_are_findings(run, turtle):
    said = ":a r:isDirectPartOf :b ; r:followsOrFollowed :a . :b r:isDirectPartOf :a . :top r:isDirectPartOf :gone ."
    report = json.loads(run("check", turtle(RECORDS + said), "--format", "json", status=1).stdout)
    found = sorted((f["rule"], f["line"]) for f in report["findings"] if "/parent-" in f["rule"])
    assert report["units"] == 3
    assert found == [("common/parent-cycle", 8), ("common/parent-cycle", 9), ("common/parent-missing", 7)]


def test_a_very_deep_tree(source):
    read = source("".join(f":n{n} a r:RecordSet ; r:directlyIncludes :n{n + 1} .\n" for n in range(1500)))
    assert [unit.parent for unit in read.units] == [None, *read.units[:-1]]


def test_a_producers_subclasses_are_records(source):
    assert outline(source('x:Map rdfs:subClassOf r:Record . :m a x:Map ; r:title "Map" .')) == [("Map", None)]


@pytest.fixture
def three_files(turtle):
    turtle(':a a r:Record ; r:title "A" ; r:isDirectlyIncludedIn :top ; r:hasOrHadSubject :s .', "a.ttl")
    turtle(':s rdfs:label "Schools" .', "subjects.ttl")
    return lambda more="": turtle(f':top a r:RecordSet ; r:title "Top" {more} .', "top.ttl").parent


def test_files_of_one_command_are_one_graph(archive, three_files):
    archive("load", three_files())
    query = """SELECT ?above ?name { ?u rico:isDirectlyIncludedIn/rico:title ?above ;
        rico:hasOrHadSubject/rico:name ?name }"""
    assert archive.select(query) == [{"above": "Top", "name": "Schools"}]
    before = archive.titles()
    archive("load", three_files('; r:conditionsOfAccess "closed until 2090"'))
    assert archive.titles() == {}
    assert archive.titles("--audience", "staff") == before


def test_a_unit_loaded_alone_moves_under_its_parent(archive, three_files):
    folder = three_files('; r:conditionsOfAccess "closed until 2090"')
    assert "no file describes" in archive("load", folder / "a.ttl").stderr
    archive("load", folder)
    assert archive.titles() == {}
    assert len(archive.select("SELECT * { ?u a rico:RecordResource }", "--audience", "staff")) == 2


def test_a_unit_is_withheld_if_its_parents_file_is_broken(archive, three_files):
    archive("load", three_files("; broken"), status=2)
    assert archive.titles() == {}
    assert set(archive.titles("--audience", "staff")) == {"A"}
