"""Code that all forms of the staff pages share: the check for forgery, the redirect afterwards, and the error page."""

import hmac
import re

from flask import Response, abort, after_this_request, current_app, redirect, render_template, request
from werkzeug import Response as BaseResponse

from faszikel.core.i18n import Text, tr

_RESULT_COOKIE = "faszikel-outcome"
_RESULT_COOKIE_SECONDS = 120
# A count, or the ids of decisions with full stops between them.
_RESULT_VALUE = re.compile(r"[0-9]{1,9}|(?:d[0-9a-f]+\.?)+")
# A path on this site: printable ASCII without the backslash, which browsers read as a slash.
_LOCAL_PATH = re.compile(r"/(?!/)[!-\[\]-~]*")


def form_value(name: str) -> str:
    """Return a field of the submitted form without surrounding spaces, or "" if the field is absent."""
    return request.form.get(name, "").strip()


def csrf_token() -> str:
    """Return the secret that each form carries.

    Another site can make a browser send the cookie with the staff's token, but cannot read this secret from a page.
    """
    return hmac.new(current_app.config["TOKEN"].encode(), b"forms", "sha256").hexdigest()


def _has_csrf_token() -> bool:
    return hmac.compare_digest(form_value("csrf").encode("utf-8", "replace"), csrf_token().encode())


def refuse_forged_form() -> None:
    """Answer with 403 if a request that changes something comes from another site, or lacks the form's secret."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    # "same-site" is refused too, since a page on another port of the same machine counts as that.
    is_from_elsewhere = request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")
    if is_from_elsewhere or not _has_csrf_token():
        message = tr(
            "This form is out of date or comes from another site, so nothing was changed."
            " Go back, reload the page and try again."
        )
        abort(403, message)


def _form_page_url() -> str:
    """Return the address of the page that held the form, or "" unless the form names a page of this site."""
    url = form_value("back")
    return url if _LOCAL_PATH.fullmatch(url) else ""


def set_site_cookie(response: BaseResponse, name: str, value: str, seconds: int) -> None:
    """Set a cookie that is sent only to this site's path, and that scripts cannot read."""
    response.set_cookie(name, value, seconds, path=request.script_root or "/", httponly=True, samesite="Lax")


def redirect_back(default_url: str, **result: object) -> BaseResponse:
    """Redirect to the page that held the form. A cookie carries the `result`, such as `waived=3`, to that page.

    A result is only a count or ids, so that no cookie can put words on a page.
    """
    response = redirect(_form_page_url() or default_url, 303)
    for name, value in result.items():
        set_site_cookie(response, _RESULT_COOKIE, f"{name}:{value}", _RESULT_COOKIE_SECONDS)
    return response


def pop_form_result(name: str) -> str:
    """Return the result that the last form left under this name, or "". Only one page gets to show the result."""
    stored_name, _, value = request.cookies.get(_RESULT_COOKIE, "").partition(":")
    if stored_name != name or not _RESULT_VALUE.fullmatch(value):
        return ""

    @after_this_request
    def delete_cookie(response: Response) -> Response:
        response.delete_cookie(_RESULT_COOKIE, request.script_root or "/")
        return response

    return value


def render_error(status: int, message: Text) -> Response:
    """Return a page that says why a request was refused, with a link back to the form."""
    return Response(render_template("staff/error.html", message=message, back_url=_form_page_url()), status)
