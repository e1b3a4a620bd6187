"""Collects every text that is marked for translation, and brings each .po file in step with the source.

python docs/translations.py [LANGUAGE]    also starts the file of a new language, such as fr
"""

import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click
import polib
from babel.messages.extract import extract_from_file
from babel.messages.plurals import get_plural

from faszikel.cli import cli
from faszikel.commands._help import translate_command
from faszikel.core.i18n import PO_FOLDER
from faszikel.core.software import package_files
from faszikel.shapes.profiles.ledger import TITLE_CONTEXT
from faszikel.sparql.run import query_purpose

_KEYWORDS = {"tr": None, "tr_plural": (1, 2), "tr_context": ((1, "c"), 2)}
_PROFILES_WITH_ENGLISH_TITLES = ("common", "ead-ddb", "isadg")
_EXTRACTORS = {".py": "python", ".html": "jinja2", ".svg": "jinja2"}


class SourceText(NamedTuple):
    english: str
    plural: str = ""
    context: str = ""


def _ledger_texts(path: Path) -> Iterator[SourceText]:
    for section in tomllib.loads(path.read_text(encoding="utf-8")).values():
        if path.parent.name in _PROFILES_WITH_ENGLISH_TITLES:
            yield SourceText(section["title"], context=TITLE_CONTEXT)
        if section.get("note"):
            yield SourceText(section["note"])


def _marked_texts() -> Iterator[tuple[SourceText, str]]:
    for name, path in sorted(package_files().items()):
        if name.startswith("sparql/named/"):
            yield SourceText(query_purpose(Path(path).read_text(encoding="utf-8"))), name
        elif name.endswith("/ledger.toml") and name.startswith("shapes/guidelines/"):
            yield from ((text, name) for text in _ledger_texts(Path(path)))
        elif extractor := _EXTRACTORS.get(Path(name).suffix):
            for _, text, _, context in extract_from_file(
                extractor, path, _KEYWORDS, options={"silent": "false"}
            ):
                forms = text if isinstance(text, tuple) else (text, "")
                yield SourceText(forms[0], forms[1], context or ""), name


def _help_texts(command: click.Command, name: str) -> Iterator[tuple[SourceText, str]]:
    """Yield the help of a command, its options and its subcommands, in the pieces in which it is looked up."""
    pieces: list[str] = []

    def collect(english: str) -> str:
        pieces.append(english)
        return english

    if command is cli:
        context = click.Context(cli)
        for word in cli.list_commands(context):
            yield from _help_texts(cli.get_command(context, word) or cli, f"commands/{word}.py")
    translate_command(command, collect)
    yield from ((SourceText(english), name) for english in pieces)


def source_texts() -> dict[SourceText, str]:
    """Return every text to translate, with the first file that uses it, in the order of those files."""
    texts: dict[SourceText, str] = {}
    for text, file in (*_marked_texts(), *_help_texts(cli, "cli.py")):
        texts.setdefault(text, file)
    return dict(sorted(texts.items(), key=lambda pair: pair[1]))


def text_of(entry: polib.POEntry) -> SourceText:
    return SourceText(entry.msgid, entry.msgid_plural, entry.msgctxt or "")


def updated_file(language: str, texts: dict[SourceText, str]) -> polib.POFile:
    """Return a language's file with an entry for each text. Translations stay, and unused entries go."""
    path = PO_FOLDER / f"{language}.po"
    old = polib.pofile(str(path), encoding="utf-8") if path.exists() else polib.POFile()
    known = {text_of(entry): entry for entry in old}
    plurals = get_plural(language)
    new = polib.POFile(wrapwidth=0)
    new.header = old.header
    new.metadata = old.metadata or {
        "Project-Id-Version": "Faszikel",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": plurals.plural_forms,
    }
    for text, file in texts.items():
        empty_forms = dict.fromkeys(range(plurals.num_plurals), "") if text.plural else {}
        entry = known.get(text) or polib.POEntry(
            msgid=text.english,
            msgid_plural=text.plural,
            msgctxt=text.context or None,
            msgstr_plural=empty_forms,
        )
        entry.occurrences = [(file, "")]
        new.append(entry)
    return new


if __name__ == "__main__":
    found = source_texts()
    for code in sorted({*sys.argv[1:], *(path.stem for path in PO_FOLDER.glob("*.po"))}):
        entries = updated_file(code, found)
        entries.save(str(PO_FOLDER / f"{code}.po"), newline="\n")
        print(
            f"{code}.po: {len(entries.untranslated_entries())} of {len(entries)} texts have no translation."
        )
