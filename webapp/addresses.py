"""Turns IRIs into the site's own addresses, and decides which addresses from a source may become links."""

import re
from collections.abc import Iterable
from urllib.parse import quote, urlencode
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request

from faszikel.webapp.site import current_view

NODE_KINDS = ("unit", "agent", "place", "subject", "source")

_NODE_PATH = re.compile(rf"(?:{'|'.join(NODE_KINDS)})/[0-9a-f]+(?:#[\w-]+)?")
_WEB_ADDRESS = re.compile(r"https?://[^\s/\\\x00-\x1f][^\x00-\x1f]*", re.I)


def local_url(iri: str) -> str | None:
    """Return the address at which this site shows an IRI, or None if the IRI is not the catalogue's.

    The address has no host, so it works whichever host the base IRI names.
    """
    base = current_view().base
    if iri.startswith(base) and _NODE_PATH.fullmatch(iri, len(base)):
        return f"{quote(request.script_root)}/{iri[len(base) :]}"
    return None


def web_url(address: str) -> str | None:
    """Return the address if it is an http or https address, else None.

    Any other, such as javascript:, must stay text.
    """
    return address.strip() if _WEB_ADDRESS.fullmatch(address.strip()) else None


def this_url(**changes: object) -> str:
    """Return the address of this request with some parameters changed. A value of None removes its parameter."""
    kept = [(name, value) for name, value in request.args.items(multi=True) if value and name not in changes]
    changed = [(name, str(value)) for name, value in changes.items() if value is not None]
    query = urlencode(kept + changed)
    path = "/" + request.path.lstrip("/\\")
    return quote(request.script_root + path) + (f"?{query}" if query else "")


def mount_under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Mount the site under a path, whether or not the proxy in front takes that path off."""
    prefix = prefix.encode("utf-8").decode("latin-1")  # as WSGI spells paths

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if not environ.get("SCRIPT_NAME"):
            environ["SCRIPT_NAME"] = prefix
            if path == prefix or path.startswith(f"{prefix}/"):
                environ["PATH_INFO"] = path[len(prefix) :] or "/"
        return application(environ, start_response)

    return mounted
