"""What every form of the staff pages shares: the guard against forgery, the way back, and errors."""

import hmac
import re

from flask import Response, abort, after_this_request, current_app, redirect, render_template, request
from werkzeug import Response as Redirect

from faszikel.core.i18n import (
    Text,
    tr,
)

_COOKIE = "faszikel-outcome"
_MOMENT = 120  # seconds
_OUTCOME = re.compile(r"[0-9]{1,9}|(?:d[0-9a-f]+\.?)+")
_LOCAL = re.compile(
    r"/(?!/)[!-\[\]-~]*"
)  # printable ASCII without the backslash, which browsers read as a slash


def csrf_token() -> str:
    """Another site can have a browser send the token's cookie, but cannot read this from a page."""
    return hmac.new(current_app.config["TOKEN"].encode(), b"forms", "sha256").hexdigest()


def refuse_forgery() -> None:
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    # A page on another port of this machine counts as "same-site".
    foreign = request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")
    if foreign or not hmac.compare_digest(stated("csrf").encode("utf-8", "replace"), csrf_token().encode()):
        abort(
            403,
            tr(
                "This form is out of date or comes from another site, so nothing was changed."
                " Go back, reload the page and try again."
            ),
        )


def stated(name: str) -> str:
    return request.form.get(name, "").strip()


def way_back(otherwise: str) -> str:
    """The page that held the form. No form can name one of another site."""
    back = stated("back")
    return back if _LOCAL.fullmatch(back) else otherwise


def go_back(otherwise: str, **done: object) -> Redirect:
    """The next page tells what was `done`. That is only numbers and ids, so no cookie can put words on a page."""
    response = redirect(way_back(otherwise), 303)
    for name, value in done.items():
        path = request.script_root or "/"
        response.set_cookie(_COOKIE, f"{name}:{value}", _MOMENT, path=path, httponly=True, samesite="Lax")
    return response


def outcome(name: str) -> str:
    """What the last form has done under that name. It is told only once."""
    done, _, value = request.cookies.get(_COOKIE, "").partition(":")
    if done != name or not _OUTCOME.fullmatch(value):
        return ""

    @after_this_request
    def forget(response: Response) -> Response:
        response.delete_cookie(_COOKIE, request.script_root or "/")
        return response

    return value


def refusal(status: int, advice: Text = "", cause: object = "") -> Response:
    """`cause` is an error as the command line words it."""
    page = render_template("staff/refusal.html", advice=advice, cause=str(cause), back=way_back(""))
    return Response(page, status)
