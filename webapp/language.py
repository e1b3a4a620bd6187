"""Chooses the language of each request, and lets templates show translated texts."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response, request
from markupsafe import Markup, escape
from werkzeug import Request

from faszikel.core.i18n import (
    ENGLISH,
    LANGUAGES,
    Message,
    TextByLanguage,
    current_language,
    format_number,
    in_language,
    tr,
    tr_context,
    tr_plural,
    use_language,
)

Chunk = TypeVar("Chunk")

_DEFAULT_LANGUAGE = "de"
_COOKIE = "faszikel-language"
_COOKIE_SECONDS = 365 * 24 * 3600
_LANGUAGE_NAME = tr_context("the name of this file's language, in that language", "English")


class LanguageChoice(NamedTuple):
    code: str
    name: str


def _choose_language(incoming: Request) -> str:
    """Return the language that ?lang= names, else the cookie's, else the browser's.

    A browser that asks only for languages which Faszikel lacks gets English. One that asks for none gets German.
    """
    for code in (incoming.args.get("lang"), incoming.cookies.get(_COOKIE)):
        if code in LANGUAGES:
            return code
    accepted = incoming.accept_languages
    for tag, quality in accepted:
        primary, _, region = tag.lower().replace("_", "-").partition("-")
        for code in (f"{primary}_{region.upper()}", primary, primary[:2]):
            if quality and code in LANGUAGES:
                return code
    return ENGLISH if accepted and accepted.best != "*" else _DEFAULT_LANGUAGE


def _with_request_language(application: WSGIApplication) -> WSGIApplication:
    """Wrap an application, so that each request has its language and leaves the server's thread as it was."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with use_language(_choose_language(Request(environ, populate_request=False))):
            return application(environ, start_response)

    return answer


def _stream_in_language(body: Iterable[Chunk], language: str) -> Iterator[Chunk]:
    """Yield the chunks of a body, and have the language set only while each is being made."""
    chunks = iter(body)
    while True:
        with use_language(language):
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk


def _keep_language_while_streaming(response: Response) -> Response:
    """Make a streamed body in the request's language, though the server reads it after the request has ended."""
    if response.is_streamed and not response.direct_passthrough:
        if close := getattr(response.response, "close", None):
            response.call_on_close(close)
        response.response = _stream_in_language(response.iter_encoded(), current_language())
    return response


def _remember_language(response: Response) -> Response:
    """Keep the choice of ?lang= in a cookie, and tell caches that the answer depends on the language."""
    is_static_file = (request.endpoint or "").endswith("static") and response.status_code < 400
    if not is_static_file:
        response.vary.update(("Accept-Language", "Cookie"))
        if request.args.get("lang") in LANGUAGES:
            path = request.script_root or "/"
            response.set_cookie(
                _COOKIE, current_language(), _COOKIE_SECONDS, path=path, httponly=True, samesite="Lax"
            )
    return response


def other_languages() -> list[LanguageChoice]:
    """Return the languages that the switch offers. If a .po file does not name its language, the code stands in."""
    choices = []
    for code in LANGUAGES:
        if code != current_language():
            name = in_language(_LANGUAGE_NAME, code)
            is_unnamed = code != ENGLISH and name == _LANGUAGE_NAME.english
            choices.append(LanguageChoice(code, code if is_unnamed else name))
    return choices


class _MarkupMessage(Message):
    """A message whose translation is escaped. As that makes it `Markup`, filling it escapes the values too."""

    def _template(self) -> Markup:
        return escape(super()._template())


def with_markup(message: Message) -> Markup:
    """Translate a sentence that holds HTML, such as a link. Only values that are `Markup` stay unescaped.

    In a template, a macro or a {% set %} block makes such a value. HTML never stands in the sentence itself.
    """
    return Markup(str(_MarkupMessage(message.english, message.values, message.plural, message.context)))


def in_current_language(texts: dict[str, str]) -> str:
    """Return one of the texts that a profile gives by language: the current language's, or else the English."""
    return TextByLanguage(texts)[current_language()]


def register(app: Flask) -> None:
    """Give each of the app's requests a language, and its templates the means to translate."""
    app.wsgi_app = _with_request_language(app.wsgi_app)  # type: ignore[method-assign, assignment]
    app.after_request(_keep_language_while_streaming)
    app.after_request(_remember_language)
    app.jinja_env.globals.update(
        tr=tr,
        tr_plural=tr_plural,
        tr_context=tr_context,
        language=current_language,
        other_languages=other_languages,
    )
    app.jinja_env.filters.update(
        number=format_number, with_markup=with_markup, in_current_language=in_current_language
    )
