"""The RDF and the pages for the IRIs of the catalogue, the vocabulary and the shapes."""

from urllib.parse import urlsplit

import pytest
from lxml import html
from rdflib import RDF, SH, Graph, URIRef
from rdflib.compare import isomorphic

from faszikel.ontology.rdf.namespaces import FZ
from faszikel.shapes.profiles.loading import built_in_profiles

MEDIA = ("text/turtle", "application/ld+json", "application/rdf+xml", "application/n-triples")
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


def fetch(client, address, media=MEDIA[0]):
    reply = client.get(urlsplit(address).path, headers={"Accept": media}, follow_redirects=True)
    assert (reply.status_code, reply.mimetype, "Accept" in reply.vary) == (200, media, True)
    return Graph().parse(data=reply.data, format=media)


def test_the_iris_together_give_the_whole_view(archive, units, visit):
    client = visit()
    whole = Graph().parse(data=archive("query", "CONSTRUCT WHERE { ?s ?p ?o }", "--format", "turtle").stdout)
    gathered = Graph()
    for iri in set(whole.subjects()):
        graphs = [fetch(client, iri, media) for media in MEDIA]
        assert set(whole.triples((iri, None, None))) <= set(graphs[0])
        assert all(isomorphic(graphs[0], graph) for graph in graphs)
        gathered += graphs[0]
    assert len(whole) > 30
    assert isomorphic(gathered, whole)


@pytest.mark.parametrize(
    ("accept", "parameters", "expected"),
    [
        (BROWSER, "", "text/html"),
        ("*/*", "", "text/html"),
        ("text/html;q=0.5, application/rdf+xml", "", "application/rdf+xml"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"', "", "application/ld+json"),
        ("text/turtle, */*", "", "text/turtle"),
        (BROWSER, "?format=turtle", "text/turtle"),
    ],
)
def test_the_accept_header_or_the_format_parameter_chooses_the_media_type(
    units, visit, accept, parameters, expected
):
    path = urlsplit(units["Schule am Bach"]).path
    assert visit().get(path + parameters, headers={"Accept": accept}).mimetype == expected


def test_a_closed_units_iri_returns_the_same_404_as_an_unknown_one(units, visit):
    client, path = visit(), urlsplit(units["Geheimsache"]).path
    for media in MEDIA:
        closed, unknown = (client.get(one, headers={"Accept": media}) for one in (path, f"/unit/{'0' * 20}"))
        assert (closed.status_code, closed.data, closed.headers) == (404, unknown.data, unknown.headers)
    assert len(fetch(visit("staff"), path)) > 5


def test_the_vocabulary_defines_what_the_graph_uses(archive, units, visit):
    client = visit()
    used = {row["p"] for row in archive.select("SELECT DISTINCT ?p { ?s ?p ?o }") if row["p"].startswith(FZ)}
    anchors = html.fromstring(client.get("/ns").text).xpath("//dt/@id")
    assert used
    assert used <= {FZ + anchor for anchor in anchors}
    for media in MEDIA:
        assert used <= set(map(str, fetch(client, "/ns", media).subjects()))
    assert (URIRef("https://w3id.org/faszikel/level/file"), None, None) in fetch(client, "/level/file")
    assert client.get("/level/none").status_code == 404


def test_each_profile_has_its_shapes(visit):
    client = visit()
    for name in built_in_profiles():
        assert client.get(f"/shapes/{name}").status_code == 200
    for media in MEDIA:
        assert (None, SH.path, None) in fetch(client, "/shapes", media)
    shapes = fetch(client, "/shapes/isadg")
    rule = min(node for node in shapes.subjects(RDF.type) if "/rule/common/" in node)
    assert (rule, None, None) in fetch(client, rule.removeprefix("https://w3id.org/faszikel"))
    assert client.get("/shapes/..").status_code == 404
