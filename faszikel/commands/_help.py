"""Translates the commands' help. It is written as plain docstrings and `help=` texts, and looked up when shown."""

import re
from collections.abc import Callable
from copy import copy
from inspect import cleandoc

import click

from faszikel.commands._language import output_language
from faszikel.core.i18n import translate, use_language

Translator = Callable[[str], str]

_LIST_ROW = re.compile(r"(?m)^(\S+ +)(.+)$")


def _translate_text(text: str | None, translator: Translator) -> str | None:
    """Translate a paragraph at a time. In a list, which Click marks with \\b, the first column stays."""
    if not text:
        return text
    paragraphs = []
    for paragraph in cleandoc(text).split("\n\n"):
        if paragraph.startswith("\b"):
            paragraphs.append(_LIST_ROW.sub(lambda row: row[1] + translator(row[2]), paragraph))
        else:
            paragraphs.append(translator(" ".join(paragraph.split())))
    return "\n\n".join(paragraphs)


def translate_command(command: click.Command, translator: Translator) -> click.Command:
    """Return a copy of a command, with its options and subcommands, that serves only to show translated help."""
    parameters = [copy(parameter) for parameter in command.params]
    for parameter in parameters:
        if isinstance(parameter, click.Option):
            parameter.help = _translate_text(parameter.help, translator)
    translated = click.Command(command.name, params=parameters)
    if isinstance(command, click.Group):
        translated = click.Group(
            command.name, params=parameters, subcommand_metavar=command.subcommand_metavar
        )
        context = click.Context(command)
        for name in command.list_commands(context):
            if subcommand := command.get_command(context, name):
                translated.add_command(translate_command(subcommand, translator), name)
    translated.help = _translate_text(command.help, translator)
    translated.epilog = _translate_text(command.epilog, translator)
    return translated


class TranslatedContext(click.Context):
    """Shows a command's help in the language of standard output."""

    def get_help(self) -> str:
        original = self.command
        with use_language(output_language()):
            self.command = translate_command(original, translate)
            try:
                return super().get_help()
            finally:
                self.command = original
