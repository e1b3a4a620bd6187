"""/oai: OAI-PMH 2.0."""

import re
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from flask import Flask, Response, request
from lxml import etree

from faszikel.catalogue.folder import Catalogue
from faszikel.catalogue.views.view import View
from faszikel.core.xml_characters import xml_safe
from faszikel.ontology.rdf.namespaces import FZ, RICO
from faszikel.sparql.describe import values_of
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.harvest.record_list import HarvestRecord, RecordList
from faszikel.sparql.harvest.update import (
    is_preview,
    open_record_list,
    update_finding_aid_records,
    update_unit_records,
)
from faszikel.webapp.protocols.finding_aids import EAD, EAD_SCHEMA, can_be_written, finding_aid
from faszikel.webapp.protocols.media import add, root, xml_response
from faszikel.webapp.protocols.oai_requests import OaiError, datestamp, read_arguments, read_position
from faszikel.webapp.protocols.records import OAI_DC, OAI_DC_SCHEMA, dublin_core
from faszikel.webapp.site import current_view

OAI = "http://www.openarchives.org/OAI/2.0/"
HEADERS_PER_PAGE = 2000

_ADDRESS = re.compile(r"[^\s@]+@(?:[^\s@.]+\.)+[^\s@.]+")
_NOBODY = "not-stated@example.invalid"  # the schema demands an address


class MetadataFormat(NamedTuple):
    namespace: str
    schema: str
    enter: Callable[[View, RecordList, str], None]
    record: Callable[[View, str], etree._Element]
    per_page: int


FORMATS = {
    "oai_dc": MetadataFormat(OAI_DC, OAI_DC_SCHEMA, update_unit_records, dublin_core, 250),
    "ead": MetadataFormat(
        EAD, EAD_SCHEMA, update_finding_aid_records, finding_aid, 1
    ),  # each may have 100,000 units
}


def stated_address(catalogue: Catalogue) -> str:
    return str(catalogue.settings.section("oai").get("admin_email", ""))


def _admin_address(view: View) -> str:
    own = read_archive(view).values.get("archiveEmail", [])
    return stated_address(view.catalogue) or next(filter(_ADDRESS.fullmatch, own), _NOBODY)


def _offered(view: View) -> list[str]:
    return list(FORMATS) if can_be_written(view) else ["oai_dc"]


def ledger_of(view: View, prefix: str) -> AbstractContextManager[RecordList]:
    if prefix != "oai_dc" and prefix not in _offered(view):
        raise OaiError("cannotDisseminateFormat", f"The formats here are {', '.join(_offered(view))}.")
    return open_record_list(view, prefix, FORMATS[prefix].enter)


def _look_up(view: View, prefix: str, identifier: str) -> HarvestRecord | None:
    with ledger_of(view, prefix) as ledger:
        return ledger.find(identifier)


def _formats_of(view: View, identifier: str) -> dict[str, HarvestRecord]:
    records = {prefix: record for prefix in _offered(view) if (record := _look_up(view, prefix, identifier))}
    if not records:
        raise OaiError("idDoesNotExist", "There is no item with this identifier.")
    return records


def _add_header(parent: etree._Element, record: HarvestRecord) -> None:
    header = add(parent, "header", **({"status": "deleted"} if record.finding_aid is None else {}))
    add(header, "identifier", record.identifier)
    add(header, "datestamp", datestamp(record.changed_at))
    if record.finding_aid:
        add(header, "setSpec", record.finding_aid)


def _add_record(parent: etree._Element, view: View, prefix: str, record: HarvestRecord) -> None:
    element = add(parent, "record")
    _add_header(element, record)
    if record.finding_aid is not None:
        add(element, "metadata").append(FORMATS[prefix].record(view, record.identifier))


def _identify(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    add(reply, "repositoryName", view.catalogue.settings.name or view.base)
    add(reply, "baseURL", f"{view.base}oai")
    add(reply, "protocolVersion", "2.0")
    add(reply, "adminEmail", _admin_address(view))
    add(reply, "earliestDatestamp", datestamp(0))  # a lower limit that holds whatever becomes of cache/
    add(reply, "deletedRecord", "transient" if is_preview(view) else "persistent")
    add(reply, "granularity", "YYYY-MM-DDThh:mm:ssZ")


def _list_formats(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    prefixes = _offered(view)
    if "identifier" in arguments:
        records = _formats_of(view, arguments["identifier"])
        prefixes = [prefix for prefix, record in records.items() if record.finding_aid is not None]
    if not prefixes:
        raise OaiError("noMetadataFormats", "This item has been deleted.")
    for prefix in prefixes:
        element = add(reply, "metadataFormat")
        add(element, "metadataPrefix", prefix)
        add(element, "schema", FORMATS[prefix].schema)
        add(element, "metadataNamespace", FORMATS[prefix].namespace)


def _list_sets(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The sets come in one list, without a token.")
    with ledger_of(view, "oai_dc") as ledger:
        aids = ledger.finding_aid_keys()
    if not aids:
        raise OaiError("noSetHierarchy", "There are no finding aids yet.")
    for aid in aids:
        said = values_of(view.store, f"{view.base}unit/{aid}")
        element = add(reply, "set")
        add(element, "setSpec", aid)
        add(
            element,
            "setName",
            " ".join(said.get(f"{FZ}fullReference", []) + said.get(f"{RICO}title", [])) or aid,
        )


def _get_record(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    prefix, identifier = arguments["metadataPrefix"], arguments["identifier"]
    if not (record := _look_up(view, prefix, identifier)):
        others = ", ".join(_formats_of(view, identifier))
        raise OaiError("cannotDisseminateFormat", f"This item is available only as {others}.")
    _add_record(reply, view, prefix, record)


def _list(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    position, in_full = read_position(arguments), arguments["verb"] == "ListRecords"
    stale = OaiError("badResumptionToken", "This token is no longer valid. Start the harvest again.")
    if position.epoch and position.prefix not in _offered(view):
        raise stale
    aid = position.selection.finding_aid
    # The set of a finding aid that is gone still has deletions to report.
    is_known = not aid or _look_up(view, "oai_dc", f"{view.base}unit/{aid}")
    with ledger_of(view, position.prefix) as ledger:
        if position.epoch not in ("", ledger.list_id):
            raise stale
        most = FORMATS[position.prefix].per_page if in_full else HEADERS_PER_PAGE
        found = ledger.select(position.selection, position.after, most + 1) if is_known else []
        total = position.total or ledger.count(position.selection)
    if not found:
        raise OaiError("noRecordsMatch", "No record matches.")
    for record in found[:most]:
        if in_full:
            _add_record(reply, view, position.prefix, record)
        else:
            _add_header(reply, record)
    sent, goes_on = position.sent + len(found[:most]), len(found) > most
    if goes_on or position.epoch:
        total = max(total, sent + 1) if goes_on else sent  # records may have changed since the first page
        following = position._replace(
            epoch=ledger.list_id, after=found[:most][-1].number, sent=sent, total=total
        )
        add(
            reply,
            "resumptionToken",
            following.token if goes_on else None,
            completeListSize=total,
            cursor=position.sent,
        )


_VERBS = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": _list,
    "ListRecords": _list,
}


def oai() -> Response:
    document = root(OAI, "OAI-PMH", f"{OAI}OAI-PMH.xsd")
    # Taken first: whatever this reply does not know of will get this datestamp or a later one.
    add(document, "responseDate", datestamp(time.time()))
    view = current_view()
    echo = add(document, "request", f"{view.base}oai")
    try:
        arguments = read_arguments(request.values)
        echo.attrib.update({name: xml_safe(value) for name, value in arguments.items()})
        _VERBS[arguments["verb"]](add(document, arguments["verb"]), view, arguments)
    except OaiError as error:
        del document[2:]
        if error.code in ("badVerb", "badArgument"):
            echo.attrib.clear()
        add(document, "error", error, code=error.code)
    return xml_response(document)


def register(app: Flask) -> None:
    stated_address(app.extensions["faszikel"].catalogue)
    app.add_url_rule("/oai", view_func=oai, methods=["GET", "POST"])
