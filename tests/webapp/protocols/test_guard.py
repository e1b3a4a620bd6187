"""No query reaches another server. The only address that these tests name is that of their own listener."""

import socket
import threading
from contextlib import suppress
from itertools import product

import pytest
from pyoxigraph import Store

from faszikel.core.errors import FaszikelError
from faszikel.ontology.rdf import service_guard
from faszikel.sparql.guard import ForbiddenQueryError, refuse_unsafe
from faszikel.sparql.run import QueryError, run_query


@pytest.fixture
def listener():
    """Yield the address of a loopback listener, and a list that grows with each connection."""
    arrived = []
    server = socket.create_server(("127.0.0.1", 0))
    server.settimeout(0.05)
    done = threading.Event()

    def count():
        while not done.is_set():
            with suppress(TimeoutError):
                connection, peer = server.accept()
                arrived.append(peer)
                connection.close()

    thread = threading.Thread(target=count)
    thread.start()
    yield f"http://127.0.0.1:{server.getsockname()[1]}/", arrived
    done.set()
    thread.join()
    server.close()


def spellings(address):
    prefixes = (
        "",
        "SERVICE",
        "SERVICq",
        "service",
        "servicE",
        "trueSERVICE",
        "SERVICESILENT",
        "true.SERVICE",
    )
    prologue = "".join(f"PREFIX {prefix}: <{address}> " for prefix in prefixes)
    before = (
        "",
        "{}",
        "BIND(1 AS ?x)",
        "FILTER(true).",
        "OPTIONAL{?s ?p 1}",
        "VALUES ?x{'#'}",
        "FILTER(1<2)#'\n",
        "?s :p* true",
        "?s :p* 1",
    )
    words = (
        "SERVICE",
        "service",
        "servicE",
        "\\u0053ERVICE",
        "SERVIC\\U00000045",
        "SERVICE SILENT",
        "SERVICESILENT",
    )
    targets = (f"<{address}>", f" <{address}> ", ":x", " :x", "#\n:x")
    for parts in product(before, words, targets):
        yield f"{prologue} ASK {{ {''.join(parts)}{{ ?a ?b ?c }} }}"


def test_an_unguarded_query_does_reach_the_listener(listener):
    address, arrived = listener
    with suppress(OSError, RuntimeError):
        Store().query(f"ASK {{ SERVICE <{address}> {{ ?s ?p ?o }} }}")
    assert arrived


def test_service_is_refused_however_it_is_spelt_and_checking_makes_no_call(listener):
    address, arrived = listener
    as_keyword = 0
    for query in spellings(address):
        try:
            refuse_unsafe(query)
        except QueryError as refusal:
            as_keyword += isinstance(refusal, ForbiddenQueryError)
        else:  # the word is part of a prefixed name
            run_query(Store(), query, address)
    assert as_keyword > 100
    assert not arrived


def test_checking_does_not_run_a_query():
    refuse_unsafe("SELECT (<urn:example:service>(1) AS ?x) {}")  # which fails as soon as it is run


def test_every_query_is_refused_if_the_check_itself_fails(monkeypatch):
    monkeypatch.setattr(service_guard, "_parse", lambda query: None)
    with pytest.raises(FaszikelError, match="cannot check"):
        refuse_unsafe("ASK {}")


@pytest.mark.parametrize(
    "query",
    [
        'SELECT * { ?s rico:title "Secret Service" }',
        "SELECT * { ?s rico:title ?t FILTER(CONTAINS(?t, '''SERVICE <a> {\n}''')) } # SERVICE",
        "SELECT ?service (COUNT(*) AS ?n) { ?service <urn:service:a> fz:service } GROUP BY ?service",
        "PREFIX service: <urn:a:> ASK { service:a ?p '\\u0073ervice \\\\u0073ervice' }",
        'ASK { ?s ?p "delete, load and drop" }',
    ],
)
def test_forbidden_keywords_are_allowed_inside_texts_and_names(query):
    refuse_unsafe(query)


def test_datasets_and_updates_reach_nothing(listener):
    address, arrived = listener
    for query in (
        f"CONSTRUCT FROM <{address}> FROM NAMED <{address}> WHERE {{ ?s ?p ?o }}",
        f"DESCRIBE <{address}>",
    ):
        refuse_unsafe(query)
        assert list(run_query(Store(), query, address)) == []
    for update in (
        f"LOAD <{address}>",
        f"# ask\nPREFIX a: <{address}>loadSILENT a:",
        "INSERT DATA { <a> <b> 1 }",
        "DROP ALL",
    ):
        with pytest.raises(ForbiddenQueryError):
            refuse_unsafe(update)
    with pytest.raises(QueryError, match="not valid"):
        refuse_unsafe(f"ASK {{}} ; LOAD <{address}>")
    assert not arrived


def test_the_endpoint_and_the_command_are_guarded(listener, archive, units, visit):
    address, arrived = listener
    client, query = visit(), f"SELECT * {{ SERVICE <{address}> {{ ?s ?p ?o }} }}"
    for accept in ("text/html", "*/*"):
        reply = client.get("/sparql", query_string={"query": query}, headers={"Accept": accept})
        assert (reply.status_code, "SERVICE is not allowed" in reply.text) == (400, True)
    assert (
        client.get("/sparql", query_string={"query": "ASK {}", "default-graph-uri": address}).status_code
        == 400
    )
    assert client.post("/sparql", data={"update": f"LOAD <{address}>"}).status_code == 403
    assert client.post("/sparql", data={"query": f"LOAD <{address}>"}).status_code == 400
    assert "SERVICE is not allowed" in archive("query", query, status=2).stderr
    assert not arrived
