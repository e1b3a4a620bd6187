"""Translates what people read. The source is in English, and each other language is one .po file in locale/.

`tr` returns a `Message`, which is translated only when it is shown. So a message can be a module's constant, come
from a worker process, or be shown to two visitors in two languages. Text that is stored must never be translated.
"""

import gettext
import io
import locale
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

ENGLISH = "en"
PO_FOLDER = Path(__file__).with_name("locale")
LANGUAGES = tuple(sorted([ENGLISH, *(path.stem for path in PO_FOLDER.glob("*.po"))]))

_language = ContextVar("language", default=ENGLISH)
# Windows names a locale in words, such as "German_Austria". Swiss German is written as German.
_LOCALE_ALIASES = {"german": "de", "gsw": "de", "swiss german": "de", "alsatian": "de"}


def locale_language() -> str:
    """Return the language of the user's locale if Faszikel speaks it, and otherwise English."""
    variables = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    name = next(filter(None, map(os.environ.get, variables)), "")
    with suppress(ValueError):
        name = name or locale.getlocale()[0] or ""
    for separator in ":_-.@":
        name = name.partition(separator)[0]
    name = name.lower()
    code = _LOCALE_ALIASES.get(name) or locale.normalize(name).partition("_")[0]
    return next((language for language in (name, code) if language in LANGUAGES), ENGLISH)


def current_language() -> str:
    """Return the language into which `str(message)` translates. It is English unless one has been set."""
    return _language.get()


@contextmanager
def use_language(language: str) -> Iterator[None]:
    """Set the language for a block. Do not yield from inside that block: the caller would run in it too."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


@cache
def _translations(language: str) -> gettext.NullTranslations:
    """Read a language's .po file. It is compiled in memory, so that no .mo file can be out of date."""
    if language == ENGLISH or language not in LANGUAGES:
        return gettext.NullTranslations()
    import polib

    entries = polib.pofile(str(PO_FOLDER / f"{language}.po"), encoding="utf-8")
    return gettext.GNUTranslations(io.BytesIO(entries.to_binary()))


def translate(english: str, language: str | None = None) -> str:
    """Look up a text that `tr` cannot mark, such as a command's help. Placeholders stay as they are."""
    return _translations(language or _language.get()).gettext(english) if english else ""


def translate_plural(singular: str, plural: str, count: int) -> str:
    """Like `translate`, for a text whose form depends on a number."""
    return _translations(_language.get()).ngettext(singular, plural, count)


class _GroupedNumber(int):
    """A number that `{count:,}` writes with the current language's separator of thousands."""

    def __format__(self, specification: str) -> str:
        return int.__format__(self, specification).replace(",", str(_THOUSANDS))


class Message:
    """An English text with the values of its {placeholders}. `str` translates it into the current language."""

    __slots__ = ("context", "english", "plural", "values")

    def __init__(self, english: str, values: Mapping[str, Any], plural: str = "", context: str = "") -> None:
        self.english = english
        self.values = values
        self.plural = plural
        self.context = context

    def _template(self) -> str:
        translations = _translations(_language.get())
        if self.plural:
            return translations.ngettext(self.english, self.plural, self.values["count"])
        if self.context:
            return translations.pgettext(self.context, self.english)
        return translations.gettext(self.english)

    def __str__(self) -> str:
        template, values = self._template(), self.values
        if not values:
            return template
        if ":,}" in template:
            values = {name: _GroupedNumber(v) if type(v) is int else v for name, v in values.items()}
        return template.format_map(values)

    def __format__(self, specification: str) -> str:
        return format(str(self), specification)

    def __repr__(self) -> str:
        return repr(in_language(self, ENGLISH))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


class _JoinedTexts(NamedTuple):
    separator: "Text"
    parts: tuple[object, ...]

    def __format__(self, specification: str) -> str:
        return str(self.separator).join(map(str, self.parts))


# A message, or a text that needs no translation, such as a title or a path.
Text = Message | str
Notify = Callable[[Text], None]


def tr(english: str, /, **values: object) -> Message:
    """Mark a text for translation. `values` fill its {placeholders}, and may be messages themselves."""
    return Message(english, values)


def tr_plural(singular: str, plural: str, count: int, /, **values: object) -> Message:
    """Mark a text whose form depends on a number. The number fills the placeholder {count}."""
    return Message(singular, {**values, "count": count}, plural)


def tr_context(context: str, english: str, /, **values: object) -> Message:
    """Mark a text that is translated differently in different places, such as "Note"."""
    return Message(english, values, context=context)


def join_texts(separator: Text, parts: Iterable[object]) -> Message:
    """Like `separator.join(parts)`, but the parts are translated only when the whole is shown."""
    return Message("{parts}", {"parts": _JoinedTexts(separator, tuple(parts))})


def change_values(text: Text, change: Callable[[str], str]) -> Text:
    """Pass every untranslated text inside a message through `change`, for example to shorten its paths."""
    if isinstance(text, str):
        return change(text)

    def changed(value: object) -> object:
        if isinstance(value, _JoinedTexts):
            return _JoinedTexts(value.separator, tuple(map(changed, value.parts)))
        if isinstance(value, os.PathLike):
            return change(str(value))
        return change_values(value, change) if isinstance(value, Text) else value

    values = {name: changed(value) for name, value in text.values.items()}
    return Message(text.english, values, text.plural, text.context)


def in_language(text: object, language: str) -> str:
    """Return a message or an error in the given language, whichever the current one is."""
    with use_language(language):
        return str(text)


def make_printable(text: str) -> str:
    """Replace control characters with spaces, so that no name can send the terminal a command."""
    return "".join(character if character.isprintable() else " " for character in text)


def count_units(count: int) -> Message:
    """Return "1 unit" or "12 units", which many messages contain."""
    return tr_plural("{count:,} unit", "{count:,} units", count)


def format_number(number: int) -> str:
    """Write a whole number with the current language's separator of thousands."""
    return format(_GroupedNumber(number), ",")


def ignore_notice(text: Text) -> None:
    """Stand in for `notify` where nobody reads notices."""


class TextByLanguage(dict[str, str]):
    """A label or a rule's message, which its Turtle file gives by language. A missing language gets English."""

    def __missing__(self, language: str) -> str:
        return self.get(ENGLISH) or next(iter(self.values()), "")


_THOUSANDS = tr_context("separator of thousands", ",")
