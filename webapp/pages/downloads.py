"""A fonds' finding aid as a file. Each is made once for a view, and only one at a time."""

import threading
from importlib import import_module
from itertools import islice
from pathlib import Path

from flask import Response, abort, send_file, url_for
from werkzeug.exceptions import ServiceUnavailable

from faszikel.catalogue.views.view import View
from faszikel.core.atomic_write import replace_file
from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import (
    current_language,
    tr,
)
from faszikel.ontology.keys import make_key
from faszikel.ontology.rdf.namespaces import LEVEL
from faszikel.ontology.rdf.ntriples import key_of
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.fonds import Fonds, FondsTree, read_outline
from faszikel.sparql.exports.job import ExportFile, ExportJob
from faszikel.webapp.nodes import ancestors, read_node
from faszikel.webapp.search.index import reader_of, term_query
from faszikel.webapp.search.tree import count_below
from faszikel.webapp.site import current_site, current_view

KINDS = {
    "pdf": ("PDF", "application/pdf"),
    "xlsx": ("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": ("CSV", "text/csv"),
    "xml": ("EAD", "application/xml"),
}
MOST_UNITS = 20_000  # a larger one would hold up the site; 'faszikel export' makes it
MOST_PRINTED = 6000  # a larger one may come in several volumes

_making = threading.Lock()


def _outline(view: View) -> FondsTree:
    return reader_of(view).cached("outline", lambda: read_outline(view))


def _is_offered(view: View, iri: str) -> bool:
    """Whether it is a fonds of a fit size. The outline would know, but takes too long to read for a page."""
    below = count_below(view, iri)
    if not 0 < below <= MOST_UNITS:
        return False
    unit = read_node(view, iri)
    same_aid = (
        up for up in ancestors(view, unit) if up.one("fz:inFindingAid") == unit.one("fz:inFindingAid")
    )
    if unit.one("fz:stub") or any(up.one("fz:level") == f"{LEVEL}fonds" for up in same_aid):
        return False
    return (
        unit.one("fz:level") == f"{LEVEL}fonds"
        or reader_of(view).count(term_query("fonds", unit.key)) > below
    )


def _suffixes(view: View, iri: str) -> list[str]:
    if not _is_offered(view, iri):
        return []
    return [suffix for suffix in KINDS if suffix != "pdf" or count_below(view, iri) <= MOST_PRINTED]


def offers(iri: str) -> list[tuple[str, str]]:
    suffixes = _suffixes(current_view(), iri)
    return [(KINDS[suffix][0], url_for("download", key=key_of(iri), suffix=suffix)) for suffix in suffixes]


def _make(view: View, fonds: Fonds, suffix: str, path: Path) -> None:
    if suffix == "xml":
        from faszikel.sparql.exports.ead.ddb import findbuch

        file = ExportFile("", findbuch(view, fonds.unit.iri, _outline(view)))
    else:
        module = import_module(f"faszikel.sparql.exports.{FORMATS[suffix].module}")
        file, *further = islice(module.files(ExportJob(view, (fonds.unit.iri,), current_language())), 2)
        if further:
            raise FaszikelError(f"{fonds.stem} is not offered as {suffix}, since it takes several files.")
    with replace_file(path) as stream:
        if callable(file.content):
            file.content(stream)
        else:
            stream.writelines([file.content] if isinstance(file.content, bytes) else file.content)


def download(key: str, suffix: str) -> Response:
    view = current_view()
    iri = f"{view.base}unit/{key}"
    fonds = _outline(view).fonds.get(iri) if key.isalnum() and suffix in _suffixes(view, iri) else None
    if not fonds:
        abort(404)
    # It lies beside the view's store, so that it goes when the view does.
    name = make_key(key, suffix, current_language(), repr(view.catalogue.settings), str(view.as_of))
    path = view.store_path.with_name(f"download-{name}")
    if not path.exists():
        if not _making.acquire(blocking=False):
            busy = tr("Another file is being made. Try again in a moment.")
            raise ServiceUnavailable(str(busy), retry_after=10)
        try:
            _make(view, fonds, suffix, path)
        except FaszikelError as error:
            current_site().notify_operator(
                error.message
            )  # it may name files and settings, which are not for visitors
            abort(
                503,
                tr("The archive cannot offer this format yet."),
            )
        finally:
            _making.release()
    return send_file(
        path,
        KINDS[suffix][1],
        as_attachment=True,
        download_name=f"{fonds.stem}.{suffix}",
        etag=False,
        conditional=False,
    )
