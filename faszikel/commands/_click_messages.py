"""Translates the words that Click itself prints, such as "Missing argument".

Click asks gettext for them, which reads only compiled .mo files. So its modules are given our lookup instead.
"""

from click import core, decorators, exceptions, formatting, parser, termui, types

from faszikel.core.i18n import tr, tr_plural, translate, translate_plural

# Listed here so that they reach the .po files. A text that another version of Click words differently stays English.
CLICK_MESSAGES = (
    tr("Usage:"),
    tr("Options"),
    tr("Commands"),
    tr("Show this message and exit."),
    tr("default: {default}"),
    tr("required"),
    tr("(dynamic)"),
    tr("Aborted!"),
    tr("Error: {message}"),
    tr("Try '{command} {option}' for help."),
    tr("Missing command."),
    tr("Missing argument"),
    tr("Missing option"),
    tr("No such command {name!r}."),
    tr("No such option {name!r}."),
    tr_plural("Did you mean {possibility}?", "(Did you mean one of: {possibilities}?)", 0),
    tr_plural("Got unexpected extra argument ({args})", "Got unexpected extra arguments ({args})", 0),
    tr("Option {name!r} does not take a value."),
    tr_plural("Option {name!r} requires an argument.", "Option {name!r} requires {nargs} arguments.", 0),
    tr("Invalid value: {message}"),
    tr("Invalid value for {param_hint}: {message}"),
    tr_plural("{value!r} is not {choice}.", "{value!r} is not one of {choices}.", 0),
    tr_plural(
        "{value!r} does not match the format {format}.", "{value!r} does not match the formats {formats}.", 0
    ),
    tr("{value!r} is not a valid {number_type}."),
    tr("{value} is not in the range {range}."),
    tr("{name} {filename!r} does not exist."),
    tr("{name} {filename!r} is a file."),
    tr("{name} {filename!r} is a directory."),
    tr("{name} {filename!r} is not readable."),
)
_LISTED = {message.english for message in CLICK_MESSAGES}


def _gettext(english: str) -> str:
    # Others must stay as they are: Click keeps the word "file" from the time of import, for example.
    return translate(english) if english in _LISTED else english


def translate_click() -> None:
    """Make Click speak the current language."""
    for module in (core, decorators, exceptions, formatting, parser, termui, types):
        vars(module).update(_=_gettext, ngettext=translate_plural)
