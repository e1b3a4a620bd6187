"""Serves /sru: SRU 1.2, with the records and indexes that Archives Online asks for."""

import re
from urllib.parse import urlsplit

from flask import Flask, Response, request
from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.webapp.protocols.cql import INDEXES, SruDiagnosticError, read_cql
from faszikel.webapp.protocols.media_types import xml_response
from faszikel.webapp.protocols.records import ARCHIVES_ONLINE, ISAD, build_isad_record, read_extra_record_data
from faszikel.webapp.protocols.xml_elements import add_child, make_root
from faszikel.webapp.search.hits import find_units
from faszikel.webapp.site import current_view

SRU = "http://www.loc.gov/zing/srw/"
DEFAULT_RECORDS, MAX_RECORDS = 50, 500  # in one reply

_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_DIAGNOSTIC = "http://www.loc.gov/zing/srw/diagnostic/"
_RELEVANCE = "info:srw/extension/2/relevancy-1.0"
_CONTEXT_SETS = {"cql": "info:srw/cql-context-set/1/cql-v1.2", "isad": ISAD}


def _read_number(parameters: dict[str, str], name: str, default: int, minimum: int) -> int:
    text = parameters.get(name.lower(), str(default))
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < minimum:
        raise SruDiagnosticError(6, "Unsupported parameter value", name)
    return int(text)


def _add_record(parent: etree._Element, schema: str, content: etree._Element, packing: str) -> etree._Element:
    record = add_child(parent, "record")
    add_child(record, "recordSchema", schema)
    add_child(record, "recordPacking", packing)
    if packing == "string":
        add_child(record, "recordData", etree.tostring(content, encoding="unicode"))
    else:
        add_child(record, "recordData").append(content)
    return record


def _build_explain_record(view: View) -> etree._Element:
    """Return the server's description of itself: its address, indexes, schema and limits."""
    address = urlsplit(f"{view.base}sru")
    default_port = 443 if address.scheme == "https" else 80
    explain = make_root(_EXPLAIN, "explain")
    server = add_child(explain, "serverInfo", protocol="SRU", version="1.2", transport=address.scheme)
    add_child(server, "host", address.hostname)
    add_child(server, "port", address.port or default_port)
    add_child(server, "database", address.path[1:])
    add_child(add_child(explain, "databaseInfo"), "title", view.catalogue.settings.name or view.base)
    indexes = add_child(explain, "indexInfo")
    for name, identifier in _CONTEXT_SETS.items():
        add_child(indexes, "set", name=name, identifier=identifier)
    for full_name in INDEXES:
        context_set, name = full_name.split(".")
        index = add_child(indexes, "index")
        add_child(index, "title", name)
        add_child(add_child(index, "map"), "name", name, set=context_set)
    schema = add_child(add_child(explain, "schemaInfo"), "schema", name="isad", identifier=ISAD)
    add_child(schema, "title", "ISAD(G)")
    settings = add_child(explain, "configInfo")
    add_child(settings, "default", DEFAULT_RECORDS, type="numberOfRecords")
    add_child(settings, "setting", MAX_RECORDS, type="maximumRecords")
    return explain


def _add_extra_data(record: etree._Element, view: View, iri: str, relevance: float) -> None:
    """Add what Archives Online reads beside a record. It merges many archives' hits by `relevance`, from 0 to 1."""
    extra = add_child(record, "extraRecordData")
    add_child(extra, f"{{{_RELEVANCE}}}score", f"{relevance:.2f}")
    for name, value in read_extra_record_data(view, iri).items():
        add_child(extra, f"{{{ARCHIVES_ONLINE}}}{name}", value)


def _add_search_results(reply: etree._Element, view: View, parameters: dict[str, str], packing: str) -> None:
    if "query" not in parameters:
        raise SruDiagnosticError(7, "Mandatory parameter not supplied", "query")
    if parameters.get("recordschema", "isad").lower() not in ("isad", ISAD):
        raise SruDiagnosticError(66, "Unknown schema for retrieval", parameters["recordschema"])
    start = _read_number(parameters, "startRecord", default=1, minimum=1)
    limit = min(_read_number(parameters, "maximumRecords", default=DEFAULT_RECORDS, minimum=0), MAX_RECORDS)
    query = read_cql(parameters["query"])
    best_hit = find_units(view, query, 0, 1)
    next(reply.iter(f"{{{SRU}}}numberOfRecords")).text = str(best_hit.total)
    if limit and start > max(best_hit.total, 1):
        raise SruDiagnosticError(61, "First record position out of range")
    if not limit or not best_hit.total:
        return
    best_score = best_hit.scores[0]
    hits = find_units(view, query, start - 1, limit)
    records = add_child(reply, "records")
    for position, (iri, score) in enumerate(zip(hits.iris, hits.scores, strict=True), start):
        record = _add_record(records, "isad", build_isad_record(view, iri), packing)
        add_child(record, "recordPosition", position)
        _add_extra_data(record, view, iri, score / best_score if best_score > 0 else 1)
    next_position = start + len(hits.iris)
    if next_position <= hits.total:
        add_child(reply, "nextRecordPosition", next_position)


def _start_reply(view: View, is_search: bool, version: str, packing: str) -> etree._Element:
    """Return a reply with the elements that it must have even if a diagnostic follows."""
    if is_search:
        reply = make_root(SRU, "searchRetrieveResponse", isad=ISAD, ap=ARCHIVES_ONLINE, rel=_RELEVANCE)
    else:
        reply = make_root(SRU, "explainResponse")
    add_child(reply, "version", "1.1" if version == "1.1" else "1.2")
    if is_search:
        add_child(reply, "numberOfRecords", 0)
    else:
        _add_record(reply, _EXPLAIN, _build_explain_record(view), "string" if packing == "string" else "xml")
    return reply


def _add_diagnostic(reply: etree._Element, error: SruDiagnosticError) -> None:
    diagnostic = make_root(_DIAGNOSTIC, "diagnostic")
    add_child(reply, "diagnostics").append(diagnostic)
    add_child(diagnostic, "uri", f"info:srw/diagnostic/1/{error.number}")
    add_child(diagnostic, "details", error.details)
    add_child(diagnostic, "message", error)


def sru() -> Response:
    """Answer a request to search or to explain. A mistake in it gives a diagnostic, with the status 200."""
    view = current_view()
    parameters = {name.lower(): value for name, value in request.values.items() if value.strip()}
    operation = parameters.get("operation", "searchRetrieve" if "query" in parameters else "explain")
    is_search = operation.lower() == "searchretrieve"
    version, packing = parameters.get("version", "1.2"), parameters.get("recordpacking", "xml")
    reply = _start_reply(view, is_search, version, packing)
    try:
        if version not in ("1.1", "1.2", "2.0"):  # A client names the highest version that it understands.
            raise SruDiagnosticError(5, "Unsupported version", "1.2")
        if packing not in ("xml", "string"):
            raise SruDiagnosticError(71, "Unsupported record packing", packing)
        if is_search:
            _add_search_results(reply, view, parameters, packing)
        elif operation.lower() != "explain":
            raise SruDiagnosticError(4, "Unsupported operation", operation)
    except SruDiagnosticError as error:
        _add_diagnostic(reply, error)
    return xml_response(reply)


def register(app: Flask) -> None:
    app.add_url_rule("/sru", view_func=sru, methods=["GET", "POST"], strict_slashes=False)
