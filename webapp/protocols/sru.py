"""/sru: SRU 1.2, with the records and indexes that Archives Online asks for."""

import re
from urllib.parse import urlsplit

from flask import Flask, Response, request
from lxml import etree

from faszikel.catalogue.views.view import View
from faszikel.webapp.protocols.cql import INDEXES, SruDiagnosticError, read_cql
from faszikel.webapp.protocols.media import add, root, xml_response
from faszikel.webapp.protocols.records import ISAD, PORTAL, isad, portal_facts
from faszikel.webapp.search.hits import find
from faszikel.webapp.site import current_view

SRU = "http://www.loc.gov/zing/srw/"
USUAL_RECORDS, MOST_RECORDS = 50, 500

_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_DIAGNOSTIC = "http://www.loc.gov/zing/srw/diagnostic/"
_RELEVANCE = "info:srw/extension/2/relevancy-1.0"
_CONTEXT_SETS = {"cql": "info:srw/cql-context-set/1/cql-v1.2", "isad": ISAD}


def _number(stated: dict[str, str], name: str, usual: int, least: int) -> int:
    text = stated.get(name.lower(), str(usual))
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < least:
        raise SruDiagnosticError(6, "Unsupported parameter value", name)
    return int(text)


def _add_record(parent: etree._Element, schema: str, content: etree._Element, packing: str) -> etree._Element:
    record = add(parent, "record")
    add(record, "recordSchema", schema)
    add(record, "recordPacking", packing)
    if packing == "string":
        add(record, "recordData", etree.tostring(content, encoding="unicode"))
    else:
        add(record, "recordData").append(content)
    return record


def _explain(view: View) -> etree._Element:
    address = urlsplit(f"{view.base}sru")
    explain = root(_EXPLAIN, "explain")
    server = add(explain, "serverInfo", protocol="SRU", version="1.2", transport=address.scheme)
    add(server, "host", address.hostname)
    add(server, "port", address.port or (443 if address.scheme == "https" else 80))
    add(server, "database", address.path[1:])
    add(add(explain, "databaseInfo"), "title", view.catalogue.settings.name or view.base)
    indexes = add(explain, "indexInfo")
    for name, identifier in _CONTEXT_SETS.items():
        add(indexes, "set", name=name, identifier=identifier)
    for context, name in (index.split(".") for index in INDEXES):
        index = add(indexes, "index")
        add(index, "title", name)
        add(add(index, "map"), "name", name, set=context)
    add(add(add(explain, "schemaInfo"), "schema", name="isad", identifier=ISAD), "title", "ISAD(G)")
    settings = add(explain, "configInfo")
    add(settings, "default", USUAL_RECORDS, type="numberOfRecords")
    add(settings, "setting", MOST_RECORDS, type="maximumRecords")
    return explain


def _search(reply: etree._Element, view: View, stated: dict[str, str], packing: str) -> None:
    if "query" not in stated:
        raise SruDiagnosticError(7, "Mandatory parameter not supplied", "query")
    if stated.get("recordschema", "isad").lower() not in ("isad", ISAD):
        raise SruDiagnosticError(66, "Unknown schema for retrieval", stated["recordschema"])
    start = _number(stated, "startRecord", 1, 1)
    most = min(_number(stated, "maximumRecords", USUAL_RECORDS, 0), MOST_RECORDS)
    query = read_cql(stated["query"])
    best = find(view, query, 0, 1)
    reply[1].text = str(best.total)
    if most and start > max(best.total, 1):
        raise SruDiagnosticError(61, "First record position out of range")
    if not most or not best.total:
        return
    hits, records = find(view, query, start - 1, most), add(reply, "records")
    for position, (iri, score) in enumerate(zip(hits.iris, hits.scores, strict=True), start):
        record = _add_record(records, "isad", isad(view, iri), packing)
        add(record, "recordPosition", position)
        extra = add(record, "extraRecordData")
        # The portal merges the hits of many archives by this score, from 0 to 1.
        add(extra, f"{{{_RELEVANCE}}}score", f"{score / best.scores[0] if best.scores[0] > 0 else 1:.2f}")
        for name, value in portal_facts(view, iri).items():
            add(extra, f"{{{PORTAL}}}{name}", value)
    if start + len(hits.iris) <= hits.total:
        add(reply, "nextRecordPosition", start + len(hits.iris))


def sru() -> Response:
    view = current_view()
    stated = {name.lower(): value for name, value in request.values.items() if value.strip()}
    operation = stated.get("operation", "searchRetrieve" if "query" in stated else "explain")
    searching = operation.lower() == "searchretrieve"
    version, packing = stated.get("version", "1.2"), stated.get("recordpacking", "xml")
    reply = (
        root(SRU, "searchRetrieveResponse", isad=ISAD, ap=PORTAL, rel=_RELEVANCE)
        if searching
        else root(SRU, "explainResponse")
    )
    add(reply, "version", "1.1" if version == "1.1" else "1.2")
    if searching:
        add(reply, "numberOfRecords", 0)
    else:
        _add_record(reply, _EXPLAIN, _explain(view), "string" if packing == "string" else "xml")
    try:
        # A client names the highest version that it understands.
        if not re.fullmatch(r"1\.[12]|2\.0", version):
            raise SruDiagnosticError(5, "Unsupported version", "1.2")
        if packing not in ("xml", "string"):
            raise SruDiagnosticError(71, "Unsupported record packing", packing)
        if searching:
            _search(reply, view, stated, packing)
        elif operation.lower() != "explain":
            raise SruDiagnosticError(4, "Unsupported operation", operation)
    except SruDiagnosticError as error:
        add(reply, "diagnostics").append(diagnostic := root(_DIAGNOSTIC, "diagnostic"))
        add(diagnostic, "uri", f"info:srw/diagnostic/1/{error.number}")
        add(diagnostic, "details", error.details)
        add(diagnostic, "message", error)
    return xml_response(reply)


def register(app: Flask) -> None:
    app.add_url_rule("/sru", view_func=sru, methods=["GET", "POST"], strict_slashes=False)
