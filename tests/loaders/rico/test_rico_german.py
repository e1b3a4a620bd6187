"""The reader's errors and notices reach the user in German, while the stored text stays the same."""

import pytest

from faszikel.ontology.rdf.namespaces import RDF, RICO

XML = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:r="{RICO}"><r:Record rdf:about="https://a.example/u">{{}}</r:Record></rdf:RDF>'
TWO_PARENTS = """:a a r:RecordSet ; r:title "A" . :b a r:RecordSet ; r:title "B" ; r:identifier "B 1" .
    :u a r:Record ; r:title "U" ; r:isDirectlyIncludedIn :a, :b ; r:hasOrHadSubject :unknown .
    :loose x:smell "musty" ."""


@pytest.mark.parametrize(
    ("text", "explanation"),
    [
        (':u r:title "A', "die Datei endet mitten in einer Aussage"),
        (':u r:title "A" :v r:title "B" .', "vor dieser Stelle fehlt ein Punkt"),
        (':u y:title "A" .', "das Präfix „y:“ ist nicht deklariert"),
        ('u r:title "A" .', "mit „u“ kann keine Aussage beginnen"),
        (':u title "A" .', "anstelle von „title“ wird eine Eigenschaft erwartet"),
        (":u r:title Akte .", "anstelle von „Akte“ wird ein Wert erwartet"),
        (r':u r:title "C:\Akten" .', r"„\A“ ist keine gültige Escape-Sequenz"),
        (':u r:title "A"^^7 .', "englische Meldung des Parsers: Expecting a datatype"),
    ],
)
def test_broken_turtle(run, turtle, text, explanation):
    result = run("convert", turtle(text), "--lang", "de", status=2)
    assert f"graph.ttl, Zeile 7: Das RDF ist fehlerhaft ({explanation}" in result.stderr


@pytest.mark.parametrize(
    ("name", "content", "explanation"),
    [
        ("a.rdf", XML.format("<title>A</title>"), "ein Element oder Attribut hat keinen Namensraum"),
        ("a.rdf", XML.format("\n  Akte\n"), "der Text „Akte“ steht außerhalb einer Eigenschaft"),
        ("a.rdf", XML.format("<r:title>A<r:b/></r:title>"), "enthält sowohl Text als auch ein Element"),
        ("a.jsonld", '{"a": "b" "c": "d"}', "ein Komma oder eine schließende Klammer fehlt"),
        ("a.jsonld", '{"a": "b', "einem Text fehlt das schließende Anführungszeichen"),
        ("a.jsonld", '{"name": "package"}', "Die Datei enthält kein RiC-O"),
    ],
    ids=range(6),
)
def test_other_syntaxes(run, tmp_path, name, content, explanation):
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert explanation in run("convert", tmp_path / name, "--lang", "de", status=2).stderr


def test_notices_are_translated_and_the_graph_is_not(run, turtle):
    english, german = (run("convert", turtle(TWO_PARENTS), "--lang", language) for language in ("en", "de"))
    assert "that no file describes (1, such as https://archive.example/unknown)" in english.stderr
    assert (
        "in keiner Datei beschrieben sind (1, zum Beispiel https://archive.example/unknown)" in german.stderr
    )
    assert "für das Archivpersonal erhalten: smell (1)." in german.stderr
    assert "Also part of: B 1" in german.stdout and german.stdout == english.stdout
