"""Serves /oai: OAI-PMH 2.0."""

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
from faszikel.sparql.describe import read_values_by_property
from faszikel.sparql.exports.archive import read_archive
from faszikel.sparql.harvest.record_list import HarvestRecord, RecordList
from faszikel.sparql.harvest.update import (
    RecordListUpdate,
    is_preview,
    open_record_list,
    update_finding_aid_records,
    update_unit_records,
)
from faszikel.webapp.protocols.finding_aids import EAD, EAD_SCHEMA, build_ead_record, can_write_ead
from faszikel.webapp.protocols.media_types import xml_response
from faszikel.webapp.protocols.oai_requests import (
    HarvestPosition,
    OaiError,
    format_datestamp,
    read_arguments,
    read_position,
)
from faszikel.webapp.protocols.records import OAI_DC, OAI_DC_SCHEMA, build_dublin_core_record
from faszikel.webapp.protocols.xml_elements import add_child, make_root
from faszikel.webapp.site import current_view

OAI = "http://www.openarchives.org/OAI/2.0/"
HEADERS_PER_PAGE = 2000

_EMAIL = re.compile(r"[^\s@]+@(?:[^\s@.]+\.)+[^\s@.]+")
_PLACEHOLDER_EMAIL = "not-stated@example.invalid"  # the schema demands an address


class MetadataFormat(NamedTuple):
    namespace: str
    schema: str
    update_list: RecordListUpdate
    build_record: Callable[[View, str], etree._Element]
    per_page: int


FORMATS = {
    "oai_dc": MetadataFormat(
        OAI_DC, OAI_DC_SCHEMA, update_unit_records, build_dublin_core_record, per_page=250
    ),
    # One finding aid may have 100,000 units.
    "ead": MetadataFormat(EAD, EAD_SCHEMA, update_finding_aid_records, build_ead_record, per_page=1),
}


def _read_email_setting(catalogue: Catalogue) -> str:
    return str(catalogue.settings.section("oai").get("admin_email", ""))


def _admin_email(view: View) -> str:
    """Return the address from the settings, else the one in the archive's description of itself, else a placeholder."""
    if email := _read_email_setting(view.catalogue):
        return email
    archive_emails = read_archive(view).values.get("archiveEmail", [])
    return next(filter(_EMAIL.fullmatch, archive_emails), _PLACEHOLDER_EMAIL)


def _offered_prefixes(view: View) -> list[str]:
    return list(FORMATS) if can_write_ead(view) else ["oai_dc"]


def open_records(view: View, prefix: str) -> AbstractContextManager[RecordList]:
    """Open the record list of a metadata format. Raise an OaiError if that format is not offered."""
    if prefix != "oai_dc" and prefix not in _offered_prefixes(view):
        raise OaiError(
            "cannotDisseminateFormat", f"The formats here are {', '.join(_offered_prefixes(view))}."
        )
    return open_record_list(view, prefix, FORMATS[prefix].update_list)


def _find_record(view: View, prefix: str, identifier: str) -> HarvestRecord | None:
    with open_records(view, prefix) as record_list:
        return record_list.find(identifier)


def _find_records_by_prefix(view: View, identifier: str) -> dict[str, HarvestRecord]:
    """Return an item's record in each format that has one. Raise an OaiError if none has."""
    records = {}
    for prefix in _offered_prefixes(view):
        if record := _find_record(view, prefix, identifier):
            records[prefix] = record
    if not records:
        raise OaiError("idDoesNotExist", "There is no item with this identifier.")
    return records


def _add_header(parent: etree._Element, record: HarvestRecord) -> None:
    header = add_child(parent, "header")
    if record.is_deleted:
        header.set("status", "deleted")
    add_child(header, "identifier", record.identifier)
    add_child(header, "datestamp", format_datestamp(record.changed_at))
    if record.finding_aid:
        add_child(header, "setSpec", record.finding_aid)


def _add_record(parent: etree._Element, view: View, prefix: str, record: HarvestRecord) -> None:
    element = add_child(parent, "record")
    _add_header(element, record)
    if not record.is_deleted:
        add_child(element, "metadata").append(FORMATS[prefix].build_record(view, record.identifier))


def _identify(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    add_child(reply, "repositoryName", view.catalogue.settings.name or view.base)
    add_child(reply, "baseURL", f"{view.base}oai")
    add_child(reply, "protocolVersion", "2.0")
    add_child(reply, "adminEmail", _admin_email(view))
    add_child(reply, "earliestDatestamp", format_datestamp(0))  # true even if cache/ is lost or restored
    add_child(reply, "deletedRecord", "transient" if is_preview(view) else "persistent")
    add_child(reply, "granularity", "YYYY-MM-DDThh:mm:ssZ")


def _list_formats(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    prefixes = _offered_prefixes(view)
    if "identifier" in arguments:
        records = _find_records_by_prefix(view, arguments["identifier"])
        prefixes = [prefix for prefix, record in records.items() if not record.is_deleted]
    if not prefixes:
        raise OaiError("noMetadataFormats", "This item has been deleted.")
    for prefix in prefixes:
        element = add_child(reply, "metadataFormat")
        add_child(element, "metadataPrefix", prefix)
        add_child(element, "schema", FORMATS[prefix].schema)
        add_child(element, "metadataNamespace", FORMATS[prefix].namespace)


def _list_sets(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    """List the finding aids, each of which is a set."""
    if "resumptionToken" in arguments:
        raise OaiError("badResumptionToken", "The sets come in one list, without a token.")
    with open_records(view, "oai_dc") as record_list:
        keys = record_list.finding_aid_keys()
    if not keys:
        raise OaiError("noSetHierarchy", "There are no finding aids yet.")
    for key in keys:
        top_unit = read_values_by_property(view.store, f"{view.base}unit/{key}")
        name = " ".join(top_unit.get(f"{FZ}fullReference", []) + top_unit.get(f"{RICO}title", []))
        element = add_child(reply, "set")
        add_child(element, "setSpec", key)
        add_child(element, "setName", name or key)


def _get_record(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    prefix, identifier = arguments["metadataPrefix"], arguments["identifier"]
    record = _find_record(view, prefix, identifier)
    if not record:
        other_prefixes = ", ".join(_find_records_by_prefix(view, identifier))
        raise OaiError("cannotDisseminateFormat", f"This item is available only as {other_prefixes}.")
    _add_record(reply, view, prefix, record)


class _HarvestPage(NamedTuple):
    records: list[HarvestRecord]
    next_position: HarvestPosition
    is_last: bool


def _read_page(view: View, position: HarvestPosition, with_metadata: bool) -> _HarvestPage:
    """Return the records that follow a position. Raise an OaiError if there are none, or if the token is too old."""
    expired = OaiError("badResumptionToken", "This token is no longer valid. Start the harvest again.")
    if position.is_resumed and position.prefix not in _offered_prefixes(view):
        raise expired
    set_key = position.selection.finding_aid
    # The set of a finding aid that is gone is still known, and has deletions to report.
    is_known_set = not set_key or _find_record(view, "oai_dc", f"{view.base}unit/{set_key}")
    with open_records(view, position.prefix) as record_list:
        if position.is_resumed and position.list_id != record_list.list_id:
            raise expired
        page_size = FORMATS[position.prefix].per_page if with_metadata else HEADERS_PER_PAGE
        found = record_list.select(position.selection, position.after, page_size + 1) if is_known_set else []
        total = position.total or record_list.count(position.selection)
    if not found:
        raise OaiError("noRecordsMatch", "No record matches.")
    records, is_last = found[:page_size], len(found) <= page_size
    sent = position.sent + len(records)
    total = sent if is_last else max(total, sent + 1)  # records may have changed since the first page
    next_position = position._replace(
        list_id=record_list.list_id, after=records[-1].number, sent=sent, total=total
    )
    return _HarvestPage(records, next_position, is_last)


def _list_records(reply: etree._Element, view: View, arguments: dict[str, str]) -> None:
    """Add one page of records for ListRecords, or of their headers for ListIdentifiers."""
    position = read_position(arguments)
    with_metadata = arguments["verb"] == "ListRecords"
    page = _read_page(view, position, with_metadata)
    for record in page.records:
        if with_metadata:
            _add_record(reply, view, position.prefix, record)
        else:
            _add_header(reply, record)
    has_several_pages = position.is_resumed or not page.is_last
    if has_several_pages:
        token = None if page.is_last else page.next_position.token
        add_child(
            reply, "resumptionToken", token, completeListSize=page.next_position.total, cursor=position.sent
        )


_HANDLERS_BY_VERB = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": _list_records,
    "ListRecords": _list_records,
}


def oai() -> Response:
    """Answer a harvester's request. A mistake in it gives an error element, with the status 200."""
    document = make_root(OAI, "OAI-PMH", f"{OAI}OAI-PMH.xsd")
    # The time is taken first, so that any change which this reply lacks gets this datestamp or a later one.
    add_child(document, "responseDate", format_datestamp(time.time()))
    view = current_view()
    request_element = add_child(document, "request", f"{view.base}oai")
    try:
        arguments = read_arguments(request.values)
        request_element.attrib.update({name: xml_safe(value) for name, value in arguments.items()})
        verb = arguments["verb"]
        _HANDLERS_BY_VERB[verb](add_child(document, verb), view, arguments)
    except OaiError as error:
        for unfinished_reply in list(request_element.itersiblings()):
            document.remove(unfinished_reply)
        if error.code in ("badVerb", "badArgument"):
            request_element.attrib.clear()
        add_child(document, "error", error, code=error.code)
    return xml_response(document)


def register(app: Flask) -> None:
    _read_email_setting(app.extensions["faszikel"].catalogue)  # a wrong setting stops the start
    app.add_url_rule("/oai", view_func=oai, methods=["GET", "POST"])
