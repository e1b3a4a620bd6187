"""The option --lang, which every command takes.

Notices and errors follow the locale. Standard output stays English unless --lang is given, because scripts read it.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from faszikel.core.i18n import ENGLISH, LANGUAGES, locale_language, use_language

F = TypeVar("F", bound=Callable[..., Any])

_CHOSEN = "faszikel.language"


def _apply_language(ctx: click.Context, parameter: click.Parameter, language: str | None) -> str | None:
    """Switch to a language that was named. One named before the command replaces the command's default."""
    if language and ctx.get_parameter_source(parameter.name or "") is ParameterSource.COMMANDLINE:
        ctx.meta[_CHOSEN] = language
        ctx.find_root().with_resource(use_language(language))
    chosen: str | None = ctx.meta.get(_CHOSEN, language)
    return chosen


def language_option(**settings: Any) -> Callable[[F], F]:
    """Declare --lang. A command needs this only if it takes the argument `language`; all others get it anyway."""
    settings.setdefault("default", locale_language)
    settings.setdefault("help", "The language. The default follows the locale.")
    choices = click.Choice(LANGUAGES)
    return click.option(
        "--lang", "language", type=choices, callback=_apply_language, is_eager=True, **settings
    )


def add_language_option(command: click.Command) -> None:
    """Give --lang to a command and its subcommands, unless they declare it themselves."""
    if not any(parameter.name == "language" for parameter in command.params):
        text = (
            "The language. By default, notices and errors follow the locale, and standard output is English."
        )
        language_option(default=None, expose_value=False, help=text)(command)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            add_language_option(subcommand)


def output_language() -> str:
    """Return the language of the lines on standard output."""
    return str(click.get_current_context().meta.get(_CHOSEN, ENGLISH))
