"""Offers a fonds' finding aid as a file. Each file is made once for a view, and only one at a time."""

import threading
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from flask import Response, abort, send_file, url_for
from werkzeug.exceptions import ServiceUnavailable

from faszikel.catalogue.views.view import View
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import current_language, tr
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.fonds import Fonds, FondsOutline, read_outline
from faszikel.sparql.exports.internal import allowed_audience
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.webapp.nodes import ViewNode, ancestors, read_node
from faszikel.webapp.search.index import reader_of, term_query
from faszikel.webapp.search.tree import count_below
from faszikel.webapp.site import current_site, current_view


class DownloadFormat(NamedTuple):
    label: str
    media_type: str


DOWNLOAD_FORMATS = {
    "pdf": DownloadFormat("PDF", "application/pdf"),
    "xlsx": DownloadFormat("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": DownloadFormat("CSV", "text/csv"),
    "xml": DownloadFormat("EAD", "application/xml"),
}
MAX_UNITS = 20_000  # a larger fonds would hold up the site; 'faszikel export' writes it
MAX_PDF_UNITS = 6000  # a larger fonds may come in several volumes

_export_lock = threading.Lock()


def _outline(view: View) -> FondsOutline:
    return reader_of(view).cached("outline", lambda: read_outline(view))


def _has_fonds_level(unit: ViewNode) -> bool:
    return unit.one("fz:level") == f"{LEVEL}fonds"


def _is_offered(view: View, iri: str) -> bool:
    """True if the unit is a fonds that is small enough to download.

    The outline lists the fonds, but takes too long to read for a page.
    """
    below = count_below(view, iri)
    if not 0 < below <= MAX_UNITS:
        return False
    unit = read_node(view, iri)
    finding_aid = unit.one("fz:inFindingAid")
    above = (ancestor for ancestor in ancestors(view, unit) if ancestor.one("fz:inFindingAid") == finding_aid)
    if unit.one("fz:stub") or any(map(_has_fonds_level, above)):
        return False
    # The index also counts a collection as a fonds. Such a unit is the fonds of itself and all below it.
    return _has_fonds_level(unit) or reader_of(view).count(term_query("fonds", unit.key)) > below


def _offered_suffixes(view: View, iri: str) -> list[str]:
    if not _is_offered(view, iri):
        return []
    return [
        suffix for suffix in DOWNLOAD_FORMATS if suffix != "pdf" or count_below(view, iri) <= MAX_PDF_UNITS
    ]


def download_links(iri: str) -> list[tuple[str, str]]:
    """Return the label and address of each format in which a unit can be downloaded."""
    suffixes = _offered_suffixes(current_view(), iri)
    return [
        (DOWNLOAD_FORMATS[suffix].label, url_for("download", key=key_of(iri), suffix=suffix))
        for suffix in suffixes
    ]


def _write_export(view: View, fonds: Fonds, suffix: str, path: Path) -> None:
    if suffix == "xml":
        from faszikel.sparql.exports.ead.ddb import build_findbuch

        file = ExportFile("", build_findbuch(view, fonds.unit.iri, _outline(view)))
    else:
        module = import_module(f"faszikel.sparql.exports.{FORMATS[suffix].module}")
        file, *further = islice(module.files(ExportJob(view, (fonds.unit.iri,), current_language())), 2)
        if further:
            raise FaszikelError(
                tr(
                    "{fonds} is not offered as {format}, since it takes several files.",
                    fonds=fonds.stem,
                    format=suffix,
                )
            )
    with replace_file(path) as stream:
        if callable(file.content):
            file.content(stream)
        else:
            stream.writelines([file.content] if isinstance(file.content, bytes) else file.content)


def download(key: str, suffix: str) -> Response:
    """Send a fonds in one format. The file is made at the first request for it."""
    view = current_view()
    iri = f"{view.base}unit/{key}"
    if not key.isalnum() or suffix not in _offered_suffixes(view, iri):
        abort(404)
    fonds = _outline(view).fonds.get(iri)
    if not fonds:
        abort(404)
    # The file lies beside the view's store, so that it is deleted with the view.
    settings = repr(view.catalogue.settings)
    name = make_key(key, suffix, current_language(), settings, str(view.as_of), allowed_audience(view))
    path = view.store_path.with_name(f"download-{name}")
    if not path.exists():
        if not _export_lock.acquire(blocking=False):
            busy = tr("Another file is being made. Try again in a moment.")
            raise ServiceUnavailable(str(busy), retry_after=10)
        try:
            _write_export(view, fonds, suffix, path)
        except FaszikelError as error:
            # The error may name files and settings, which are not for visitors.
            current_site().notify_operator(error.message)
            abort(503, tr("The archive cannot offer this format yet."))
        finally:
            _export_lock.release()
    return send_file(
        path,
        DOWNLOAD_FORMATS[suffix].media_type,
        as_attachment=True,
        download_name=f"{fonds.stem}.{suffix}",
        etag=False,
        conditional=False,
    )
