"""/sparql for programs, and the limits on a visitor's query."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor, as_completed

import pytest
from rdflib import RDF, Graph, Literal, Namespace, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from faszikel.core.errors import InputError

RICO = Namespace("https://www.ica.org/standards/RiC/ontology#")
SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
TITLES = "SELECT ?title { [] rico:title ?title } ORDER BY ?title"
OPEN = ["Bestand a", "Schule am Bach", "Secret Service <b> & Brücke"]
PRODUCT = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(7))
ENDLESS = f"SELECT (COUNT(*) AS ?n) {{ {PRODUCT} }}"


def ask(client, query, accept="*/*", **more):
    return client.get("/sparql", query_string={"query": query, **more}, headers={"Accept": accept})


def titles(reply):
    return [row["title"]["value"] for row in reply.json["results"]["bindings"]]


def test_rdflib_reads_by_every_method_and_in_every_format(archive, units, make_app, live):
    address = f"{live(make_app(archive.folder))}sparql"
    for method, name in (("GET", "xml"), ("POST", "json"), ("POST_FORM", "csv"), ("GET", "tsv")):
        graph = Graph(SPARQLStore(address, returnFormat=name, method=method))
        assert [str(row.title) for row in graph.query(TITLES)] == OPEN
    graph = Graph(SPARQLStore(address))
    assert graph.value(URIRef(units["Schule am Bach"]), RICO.title) == Literal("Schule am Bach")
    assert graph.query('ASK { ?s rico:title ?t FILTER(CONTAINS(?t, "Service")) }').askAnswer
    assert not graph.query(f"ASK {{ <{units['Geheimsache']}> ?p ?o }}").askAnswer


def test_graphs_come_in_the_syntax_that_is_asked_for(units, visit):
    client, query = visit(), "CONSTRUCT WHERE { ?s rico:title ?o }"
    for media in ("text/turtle", "application/ld+json", "application/rdf+xml", "application/n-triples"):
        reply = ask(client, query, f"{media};charset=utf-8, */*;q=0.1")
        assert reply.mimetype == media
        assert sorted(map(str, Graph().parse(data=reply.data, format=media).objects())) == OPEN
    assert ask(client, query, "text/csv").status_code == 406
    assert ask(client, TITLES, "text/turtle").status_code == 406


def test_only_a_download_is_changed_for_spreadsheets(units, visit):
    client, query = visit(), 'SELECT ("=1+1" AS ?x) {}'
    assert ask(client, query, "text/csv").text == "x\r\n=1+1\r\n"
    download = ask(client, query, "text/html", download="csv")
    assert download.text == "\ufeffx\r\n'=1+1\r\n"
    assert download.headers["Content-Disposition"] == "attachment; filename=result.csv"


def test_bad_requests_get_a_4xx_status(units, visit):
    client, direct = visit(), "application/sparql-query"
    replies = [
        client.put("/sparql?query=ASK{}"),
        client.get("/sparql?query=ASK{}&query=ASK{}"),
        client.get("/sparql?query=ASK{"),
        client.get("/sparql?query="),
        client.get("/sparql?query=ASK{?s ?p '%FF'}"),
        client.get("/sparql?update=CLEAR ALL"),
        client.post("/sparql", data="CLEAR ALL", content_type="application/sparql-update"),
        client.post("/sparql", data="ASK {}", content_type="text/plain"),
        client.post("/sparql", data="ASK {}".encode("utf-16"), content_type=f"{direct}; charset=UTF-16"),
        client.post("/sparql", data={"other": "1"}),
        ask(client, "SELECT (<urn:example:f>(1) AS ?x) {}"),
    ]
    assert [reply.status_code for reply in replies] == [405, 400, 400, 400, 400, 403, 403, 415, 400, 400, 400]
    assert "line 1" in replies[2].text


def test_errors_for_programs_are_english_in_every_language(units, visit):
    client = visit()
    for path, text in {
        "/sparql?query=ASK{": "it ends too early",
        "/oai?verb=ListRecords": "ListRecords needs the argument metadataPrefix.",
        "/sru?query=colour=rot": "Unsupported index",
    }.items():
        assert text in client.get(f"{path}&lang=de").text


def test_the_service_describes_itself(units, visit):
    graph = Graph().parse(
        data=visit().get("/sparql", headers={"Accept": "text/turtle"}).data, format="turtle"
    )
    service = graph.value(None, RDF.type, SD.Service)
    assert graph.value(service, SD.endpoint) == URIRef("http://localhost:8000/sparql")
    assert list(graph.objects(service, SD.supportedLanguage)) == [SD.SPARQL11Query]


@pytest.mark.parametrize("audience", ["public", "reading-room", "staff"])
def test_other_sites_may_read_only_the_publics_view(units, visit, audience):
    client = visit(audience)
    replies = client.options("/sparql"), ask(client, TITLES), ask(client, "ASK {")
    assert {reply.headers.get("Access-Control-Allow-Origin") for reply in replies} == {
        "*" if audience == "public" else None
    }
    assert ("Geheimsache" in titles(replies[1])) == (audience == "staff")


def test_a_running_worker_no_longer_returns_a_unit_that_has_been_closed(units, load, visit):
    client = visit()
    assert titles(ask(client, TITLES)) == OPEN
    load({1: "Geheimsache", 2: "Neu"})
    assert titles(ask(client, TITLES)) == ["Bestand a", "Neu"]


@pytest.mark.parametrize(
    ("setting", "query", "cause"),
    [
        ("seconds = 0.5", ENDLESS, "0.5 seconds"),
        ("memory_megabytes = 200", f"SELECT * {{ {PRODUCT} }} ORDER BY ?o0 ?o6", "200 MB of memory"),
        ("rows = 3", "SELECT * { ?s ?p ?o } LIMIT 4", "more than 3 rows"),
        ("rows = 3", "CONSTRUCT WHERE { ?s ?p ?o }", "more than 3 rows"),
        ("answer_megabytes = 0.1", f"SELECT * {{ {PRODUCT} }}", "0.1 MB"),
        # The comment gets it past the guard's count of brackets, and the parser then ends its process.
        ("", f"# {'}' * 100_000}\nASK {'{' * 100_000}{'}' * 100_000}", "deeply nested"),
    ],
    ids=["time", "memory", "rows", "triples", "size", "nesting"],
)
def test_a_query_beyond_a_limit_fails_and_the_next_query_works(
    units, configure, visit, setting, query, cause
):
    configure(f"[sparql]\n{setting}")
    client, others = visit(), len(multiprocessing.active_children())
    reply = client.post("/sparql", data=query, content_type="application/sparql-query")
    assert (reply.status_code, reply.mimetype) == (422, "text/plain")
    assert cause in reply.text
    assert titles(ask(client, TITLES)) == OPEN
    assert len(multiprocessing.active_children()) == others + 1


def test_one_query_too_many_is_turned_away_while_pages_are_served(archive, units, configure, make_app):
    configure("[sparql]\nworkers = 1\nwaiting = 0\nseconds = 1.5")
    app = make_app(archive.folder)
    with ThreadPoolExecutor() as threads:
        replies = as_completed([threads.submit(ask, app.test_client(), ENDLESS) for _ in range(2)])
        first = next(replies).result()
        assert (first.status_code, first.headers["Retry-After"]) == (503, "5")
        assert app.test_client().get("/sparql").status_code == 200
        assert next(replies).result().status_code == 422


def test_queries_wait_their_turn(archive, units, configure, make_app):
    configure("[sparql]\nworkers = 1")
    app = make_app(archive.folder)
    with ThreadPoolExecutor(5) as threads:
        assert list(threads.map(lambda _: titles(ask(app.test_client(), TITLES)), range(5))) == [OPEN] * 5


@pytest.mark.parametrize(
    "setting", ["second = 1", "rows = 0", "rows = 1.5", 'seconds = "1"', "seconds = inf"]
)
def test_a_wrong_setting_stops_the_start(configure, visit, setting):
    configure(f"[sparql]\n{setting}")
    with pytest.raises(InputError, match=setting.split()[0]):
        visit()
