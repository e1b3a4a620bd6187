import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from faszikel.core.errors import InputError
from faszikel.loaders.files import InputFile
from faszikel.loaders.formats import read_source
from faszikel.loaders.model import ReadOptions
from faszikel.ontology.rdf.namespaces import RDF, RICO

TURTLE = f'@prefix r: <{RICO}> .\n<https://a.example/u> a r:Record ; r:title "Brücke" .'
TRIPLES = (
    f'<https://a.example/u> <{RDF}type> <{RICO}Record> .\n<https://a.example/u> <{RICO}title> "Brücke" .\n'
)
XML = (
    f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:r="{RICO}">\n'
    '<r:Record rdf:about="https://a.example/u"><r:title>Brücke</r:title></r:Record></rdf:RDF>'
)
NODE = {"@id": "https://a.example/u", "@type": "r:Record", "r:title": "Brücke"}
JSON = json.dumps({"@context": {"r": RICO}, **NODE}, ensure_ascii=False)


@pytest.fixture
def read(tmp_path):
    def saved(content, name, encoding="utf-8"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return read_source(InputFile(tmp_path / name), ReadOptions())

    return saved


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("content", "name"),
    [(TURTLE, "a.ttl"), (TURTLE, "a.rdf"), (TRIPLES, "a.nt"), (XML, "a.xml"), (JSON, "a.jsonld")],
    ids=["turtle", "misnamed", "triples", "xml", "json"],
)
def test_every_syntax_gives_the_same(read, content, name, encoding):
    [unit] = read(content, name, encoding).units
    assert unit.values == {"sourceId": ["https://a.example/u"], "title": ["Brücke"]}


def test_a_key_that_the_context_lacks_is_kept(read):
    assert read(JSON[:-1] + ', "smell": "musty"}', "a.json").units[0].notes == [("Smell", "musty")]


def test_entities_that_the_file_defines(read):
    content = f'<!DOCTYPE rdf:RDF [<!ENTITY r "{RICO}">]>' + XML.replace(RICO, "&r;")
    assert read(content, "a.rdf").units[0].first("title") == "Brücke"


@pytest.mark.parametrize(
    ("content", "name", "cause", "line"),
    [
        (TURTLE[:-5], "a.ttl", "The RDF is broken", 2),
        (XML[:-5], "a.rdf", "cut off", 2),
        (JSON[:-5], "a.jsonld", "The JSON is broken", 1),
        ('{"a":' * 5000 + "1" + "}" * 5000, "a.jsonld", "nested", None),
        ('{"name": "package"}', "a.json", "no RiC-O", None),
        (TURTLE.replace("Record", "Place"), "a.ttl", "no record and no agent", None),
    ],
    ids=range(6),
)
def test_clear_errors(read, content, name, cause, line):
    with pytest.raises(InputError, match=cause) as raised:
        read(content, name)
    assert raised.value.place == line


def test_another_encoding_is_refused(read):
    with pytest.raises(InputError, match="line 2: The file is not in UTF-8"):
        read(TURTLE, "a.ttl", "cp1252")


def test_nothing_is_fetched(read, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/x"
        try:
            for context in (url, [url], {"@import": url}, {"r": RICO, "a": {"@id": "r:a", "@context": url}}):
                with pytest.raises(InputError, match="fetches nothing"):
                    read(json.dumps({"@context": context, **NODE}), "a.jsonld")
            assert read(f'<!DOCTYPE rdf:RDF SYSTEM "{url}">{XML}', "a.rdf").units
            (tmp_path / "other.txt").write_text("other", encoding="utf-8")
            for place in (url, (tmp_path / "other.txt").as_uri()):
                with pytest.raises(InputError, match="entity"):
                    read(
                        f'<!DOCTYPE r [<!ENTITY e SYSTEM "{place}">]>' + XML.replace("Brücke", "&e;"), "a.rdf"
                    )
        finally:
            server.shutdown()
    assert asked == []
