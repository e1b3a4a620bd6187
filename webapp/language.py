"""The language of a request. Each text stands in both languages where it is used, so none can lack one."""

from flask import Response, g, request

from faszikel.core.i18n import LANGUAGES

_COOKIE = "faszikel-language"
_YEAR = 365 * 24 * 3600


def language() -> str:
    """What ?lang= says, else what it last said, else what the browser prefers, else German."""
    if "language" not in g:
        stated = (request.args.get("lang"), request.cookies.get(_COOKIE))
        preferred = (tag.lower()[:2] for tag, quality in request.accept_languages if quality)
        other = "en" if request.accept_languages and request.accept_languages.best != "*" else "de"
        g.language = next((tag for tag in (*stated, *preferred) if tag in LANGUAGES), other)
    return str(g.language)


def t(english: str, german: str, **values: object) -> str:
    """Plain text, which a template escapes like any other. `values` fill the {placeholders}."""
    text = german if language() == "de" else english
    return text.format(**values) if values else text


def number(value: int) -> str:
    return f"{value:,}".replace(",", t(",", "."))


def remember_language(response: Response) -> Response:
    if "language" in g:
        response.vary.update(("Accept-Language", "Cookie"))
        if request.args.get("lang") in LANGUAGES:
            path = request.script_root or "/"
            response.set_cookie(_COOKIE, language(), _YEAR, path=path, httponly=True, samesite="Lax")
    return response
