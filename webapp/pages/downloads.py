"""A fonds' finding aid as a file. Each is made once for a view, and only one at a time."""

import threading
from importlib import import_module
from pathlib import Path

from flask import Response, abort, send_file, url_for
from werkzeug.exceptions import ServiceUnavailable

from faszikel.ontology.disk import replacing
from faszikel.ontology.errors import FaszikelError
from faszikel.ontology.keys import make_key
from faszikel.ontology.namespaces import LEVEL
from faszikel.sparql.exports import FORMATS
from faszikel.sparql.exports.job import File, Job
from faszikel.sparql.exports.outline import Fonds, Outline, read_outline
from faszikel.sparql.views import View
from faszikel.webapp.language import language, t
from faszikel.webapp.nodes import read_node
from faszikel.webapp.search.index import reader_of
from faszikel.webapp.search.tree import count_below
from faszikel.webapp.site import current_view

KINDS = {
    "pdf": ("PDF", "application/pdf"),
    "xlsx": ("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": ("CSV", "text/csv"),
    "xml": ("EAD", "application/xml"),
}
MOST_UNITS = 20_000  # a larger one would hold up the site; 'faszikel export' makes it

_making = threading.Lock()


def _outline(view: View) -> Outline:
    return reader_of(view).remember("outline", lambda: read_outline(view))


def _offered(view: View, iri: str) -> Fonds | None:
    unit = read_node(view, iri)
    may_be_fonds = unit.one("fz:inFindingAid") == iri or unit.one("fz:level") in (
        f"{LEVEL}fonds",
        f"{LEVEL}collection",
    )
    if not may_be_fonds or not 0 < count_below(view, iri) <= MOST_UNITS or unit.one("fz:stub"):
        return None
    return _outline(view).fonds.get(iri)


def offers(iri: str) -> list[tuple[str, str]]:
    fonds = _offered(current_view(), iri)
    if not fonds:
        return []
    return [
        (label, url_for("download", key=fonds.unit.key, suffix=suffix))
        for suffix, (label, _) in KINDS.items()
    ]


def _make(view: View, fonds: Fonds, suffix: str, path: Path) -> None:
    if suffix == "xml":
        from faszikel.sparql.exports.ddb import findbuch

        file = File("", findbuch(view, fonds.unit.iri, _outline(view)))
    else:
        module = import_module(f"faszikel.sparql.exports.{FORMATS[suffix].module}")
        file = next(module.files(Job(view, (fonds.unit.iri,), language())))
    with replacing(path) as stream:
        if callable(file.content):
            file.content(stream)
        else:
            stream.writelines([file.content] if isinstance(file.content, bytes) else file.content)


def download(key: str, suffix: str) -> Response:
    view = current_view()
    fonds = _offered(view, f"{view.base}unit/{key}") if key.isascii() and key.isalnum() else None
    if not fonds:
        abort(404)
    # It lies beside the view's store, so that it goes when the view does.
    name = make_key(key, suffix, language(), repr(view.catalogue.settings), str(view.as_of))
    path = view.store_path.with_name(f"download-{name}")
    if not path.exists():
        if not _making.acquire(blocking=False):
            busy = t(
                "Another file is being made. Try again in a moment.",
                "Es wird gerade eine andere Datei erstellt. Versuchen Sie es gleich noch einmal.",
            )
            raise ServiceUnavailable(busy, retry_after=10)
        try:
            _make(view, fonds, suffix, path)
        except FaszikelError as error:
            view.catalogue.notify(str(error))  # it may name files and settings, which are not for visitors
            abort(
                503,
                t(
                    "The archive cannot offer this format yet.",
                    "Das Archiv kann dieses Format noch nicht anbieten.",
                ),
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
