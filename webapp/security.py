"""Guards a site that shows more than the public's view, and sets the security headers of every response."""

import hmac
import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from flask import Flask, abort, g, redirect, request
from werkzeug import Response

from faszikel.core.i18n import tr
from faszikel.ontology.keys import make_key
from faszikel.webapp.addresses import this_url
from faszikel.webapp.site import current_site

_CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; form-action 'self';"
    " base-uri 'none'; frame-ancestors 'none'; img-src 'self'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


def is_loopback(host: str) -> bool:
    """True if the host name or address means this machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def host_name(host: str) -> str:
    """Return a host without its port and brackets, or "" if the text is not a host."""
    if set(host) & set("@/\\"):
        return ""
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def require_host(app: Flask, allowed: Collection[str]) -> None:
    """Refuse each request whose Host header names neither this machine nor an allowed host.

    Otherwise another site could point its own name at this machine, and have a visitor's browser read from it.
    """
    names = {host_name(name) or name for name in allowed}

    @app.before_request
    def check_host() -> Response | None:
        name = host_name(request.headers.get("Host", ""))
        if name in names or is_loopback(name):
            return None
        text = tr(
            "This server does not answer under that name. Start it with --allow-host NAME if it should."
        )
        return Response(f"{text}\n", 400, mimetype="text/plain")


def require_token(app: Flask, token: str) -> None:
    """Refuse each request that lacks the token, except for static files.

    A browser brings the token once in the address, and then in a cookie. A program brings it as a bearer token.
    """
    # Cookies are shared by all ports of a host, so two servers need two names.
    cookie = f"faszikel-token-{make_key(token)[:8]}"

    def is_token(text: str | None) -> bool:
        return hmac.compare_digest((text or "").encode("utf-8", "replace"), token.encode("utf-8"))

    @app.before_request
    def check_token() -> Response | None:
        if request.endpoint == "static":
            return None
        if request.method == "GET" and is_token(request.args.get("token")):
            response = redirect(this_url(token=None), 303)
            path = request.script_root or "/"
            response.set_cookie(
                cookie, token, path=path, secure=request.is_secure, httponly=True, samesite="Lax"
            )
            return response
        bearer = request.authorization.token if request.authorization else None
        if not is_token(request.cookies.get(cookie)) and not is_token(bearer):
            abort(403)
        return None


def add_security_headers(response: Response) -> Response:
    """Set the security and cache headers. A page with map tiles names their origin in `g.image_origin`."""
    response.headers.update(_HEADERS)
    response.headers.setdefault(
        "Content-Security-Policy", f"{_CONTENT_SECURITY_POLICY} {g.get('image_origin', '')}".strip()
    )
    if current_site().is_internal:
        response.headers["X-Robots-Tag"] = "noindex"
        response.headers.remove("Access-Control-Allow-Origin")
        if request.endpoint != "static":
            response.headers["Cache-Control"] = "no-store"
    # No cache may go on showing a unit that has been closed.
    response.headers.setdefault("Cache-Control", "no-cache")
    return response
