"""The option --lang, which every command takes.

Notices and errors follow the locale. Standard output stays English unless --lang is given, because scripts read it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import pairwise, takewhile
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from faszikel.core.i18n import ENGLISH, LANGUAGES, locale_language, use_language

F = TypeVar("F", bound=Callable[..., Any])

_chosen_language: ContextVar[str | None] = ContextVar("chosen_language", default=None)


def _language_in(arguments: Sequence[str]) -> str | None:
    """Return the language that the last --lang names, if Faszikel speaks it."""
    language = None
    words = [*takewhile(lambda word: word != "--", arguments), ""]
    for word, following in pairwise(words):
        if word == "--lang":
            language = following
        elif word.startswith("--lang="):
            language = word.removeprefix("--lang=")
    return language if language in LANGUAGES else None


@contextmanager
def use_language_of(arguments: Sequence[str]) -> Iterator[None]:
    """Speak the language that a command line asks for, or else the locale's.

    This comes before Click parses the arguments, so that its help and its usage errors are translated too. A command
    that runs inside another, as in `demo`, keeps the outer command's choice.
    """
    chosen = _language_in(arguments) or _chosen_language.get()
    token = _chosen_language.set(chosen)
    try:
        with use_language(chosen or locale_language()):
            yield
    finally:
        _chosen_language.reset(token)


def output_language() -> str:
    """Return the language of the lines on standard output."""
    return _chosen_language.get() or ENGLISH


def _prefer_chosen(ctx: click.Context, parameter: click.Parameter, language: str | None) -> str | None:
    """Let a --lang before the command's name replace that command's default."""
    if ctx.get_parameter_source(parameter.name or "") is ParameterSource.COMMANDLINE:
        return language
    return _chosen_language.get() or language


def language_option(**settings: Any) -> Callable[[F], F]:
    """Declare --lang. A command needs this only if it takes the argument `language`; all others get it anyway."""
    settings.setdefault("default", locale_language)
    settings.setdefault("help", "The language. The default follows the locale.")
    return click.option(
        "--lang", "language", type=click.Choice(LANGUAGES), callback=_prefer_chosen, **settings
    )


def add_language_option(command: click.Command) -> None:
    """Give --lang to a command, unless it declares that option itself."""
    if not any(parameter.name == "language" for parameter in command.params):
        text = (
            "The language. By default, notices and errors follow the locale, and standard output is English."
        )
        language_option(default=None, expose_value=False, help=text)(command)
