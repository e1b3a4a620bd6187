"""Writes the empty workbook in which an archive catalogues under a profile."""

import io
from collections.abc import Mapping
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import MAX_ROWS, column_letter
from faszikel.loaders.tables.headings import read_heading
from faszikel.loaders.tables.sheet_kinds import HELP_SHEETS
from faszikel.ontology.audiences import AUDIENCES, PUBLIC
from faszikel.ontology.headings import heading_for
from faszikel.ontology.levels import levels
from faszikel.ontology.registry import Field, fields
from faszikel.shapes.access.policy import policy_of
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import rulebook
from faszikel.shapes.reports.template_fields import TemplateField, field_guide

_TEXT_FORMAT = 49  # "@" among the built-in number formats
_USUAL_LEVELS = ("fonds", "subfonds", "class", "series", "subseries", "file", "subfile", "item")
_WORDS = {
    "de": {
        "table": "Verzeichnung",
        "advice": "Jede Zeile beschreibt eine Verzeichnungseinheit. Spalten mit * sind Pflichtfelder.\n"
        "Spalten dürfen Sie umstellen oder löschen; ändern Sie aber die Überschriften nicht.\n"
        "Alle Zellen sind als Text formatiert, damit aus 1/12 kein Datum wird. Fügen Sie deshalb nur Werte ein.\n"
        "Was ausgeblendet oder weggefiltert ist, wird geladen, aber nicht veröffentlicht.\n"
        "Prüfen Sie die Datei mit: faszikel check DATEI --profile {profile}",
        "columns": "Spalte|Pflicht|Sichtbar für|Hinweise|Werte",
        "yes": "ja",
        "public": "alle",
        "reading-room": "Lesesaal",
        "staff": "Archivpersonal",
        "list": "Mehrere Werte trennen Sie mit Semikolon.",
        "parent": "Signatur der übergeordneten Zeile. Bleibt die Spalte leer, zählt die Reihenfolge der Stufen.",
        "findings": "Die Prüfung meldet gegebenenfalls:",
        "other": "Dieser Wert steht nicht in der Liste.",
    },
    "en": {
        "table": "Descriptions",
        "advice": "Each row describes one unit. Columns with * are mandatory.\n"
        "You may move or delete columns, but leave their headings as they are.\n"
        "All cells are formatted as text, so that 1/12 does not become a date. So paste values only.\n"
        "What is hidden or filtered out is loaded, but not published.\n"
        "Check the file with: faszikel check FILE --profile {profile}",
        "columns": "Column|Mandatory|Shown to|Advice|Values",
        "yes": "yes",
        "public": "everyone",
        "reading-room": "reading room",
        "staff": "staff",
        "list": "Set several values apart with semicolons.",
        "parent": "The reference code of the row above this one. If the column is empty, the order of levels counts.",
        "findings": "The check may report:",
        "other": "This value is not in the list.",
    },
}


def _heading(field: Field, options: ReadOptions, language: str) -> str:
    """The first of the field's names that is read as this field again."""
    own = [heading for heading, name in options.headings.items() if name == field.name]
    known = [heading for headings in field.headings.values() for heading in headings]
    names = [*own, heading_for(field, options.guidelines, language), *field.labels.values(), *known]
    return next((name for name in names if read_heading(name, options).field is field), names[0])


def _columns(profile: Profile, language: str) -> list[TemplateField]:
    uses = field_guide(profile)
    if {use.field.name for use in uses}.isdisjoint(("levelAsStated", "fondsTitle")):
        uses.insert(0, TemplateField(fields()["fondsTitle"], False, (), False))
    named = [level for level in levels().values() if level.headings.keys() & set(profile.chain)]
    offered = sorted(named or (levels()[name] for name in _USUAL_LEVELS), key=lambda level: level.depth)
    terms = tuple(heading_for(level, profile.chain, language) for level in offered)
    return [u._replace(terms=u.terms or terms) if u.field.name == "levelAsStated" else u for u in uses]


def _advice(use: TemplateField, profile: Profile, language: str) -> str:
    """What the profile's rules ask of a field, with their sections."""
    words, field = _WORDS[language], use.field
    lines = [field.comment] if language == "en" else []
    lines += [words["list"]] * (field.kind == "List") + [words["parent"]] * (field.name == "statedParent")
    findings = []
    for rule in rulebook(profile).rules.values():
        message = rule.messages.get(language, "")
        if rule.fields == (field.name,) and message and "{" not in message:
            findings.append(f"• {message} ({rule.section})" if rule.section else f"• {message}")
    return "\n".join(dict.fromkeys([*lines, words["findings"], *findings] if findings else lines))


def _write_table(book: Any, sheet: Any, columns: Mapping[str, TemplateField]) -> None:
    text = book.add_format({"num_format": _TEXT_FORMAT, "valign": "top", "text_wrap": True})
    plain = {"num_format": _TEXT_FORMAT, "bold": True, "text_wrap": True, "valign": "top", "bottom": 1}
    optional = book.add_format({**plain, "bg_color": "#E7E6E6"})
    mandatory = book.add_format({**plain, "bg_color": "#FFE699"})
    for index, (heading, use) in enumerate(columns.items()):
        wide = use.field.kind == "Prose" or use.field.name == "title"
        sheet.set_column(index, index, 45 if wide else min(32, max(20, len(heading) + 4)), text)
        sheet.write_string(0, index, heading + " *" * use.mandatory, mandatory if use.mandatory else optional)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": f"A2:{column_letter(len(columns) - 1)}{MAX_ROWS}"})


def _write_lists(table: Any, sheet: Any, columns: Mapping[str, TemplateField], other: str) -> None:
    listed = [(index, heading, use) for index, (heading, use) in enumerate(columns.items()) if use.terms]
    for place, (index, heading, use) in enumerate(listed):
        for row, term in enumerate((heading, *use.terms)):
            sheet.write_string(row, place, term)
        letter = column_letter(place)
        rule = {
            "validate": "list",
            "source": f"='{sheet.name}'!${letter}$2:${letter}${len(use.terms) + 1}",
            # Two terms in one cell are no term of the list, yet they are right.
            "show_error": use.closed,
            "error_type": "warning" if use.field.kind == "List" else "stop",
            "error_message": other,
        }
        table.data_validation(1, index, MAX_ROWS - 1, index, rule)
    sheet.hide()


def _write_help(
    book: Any, sheet: Any, columns: Mapping[str, TemplateField], profile: Profile, language: str
) -> None:
    words, settings = _WORDS[language], profile.settings("profile.toml")
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    for index, width in enumerate((32, 10, 15, 90, 50)):
        sheet.set_column(index, index, width)
    sheet.write_string(0, 0, settings.get("title", {}).get(language, profile.name), bold)
    advice = [settings.get("guideline", ""), *words["advice"].format(profile=profile.name).split("\n")]
    sheet.write_column(1, 0, advice)
    sheet.write_row(len(advice) + 2, 0, words["columns"].split("|"), bold)
    policy = policy_of(profile)
    for row, (heading, use) in enumerate(columns.items(), len(advice) + 3):
        audiences = (use.field.audience, policy.visibility.get(use.field.name, PUBLIC))
        shown = words[max(audiences, key=AUDIENCES.index)]
        cells = [heading, words["yes"] * use.mandatory, shown, _advice(use, profile, language)]
        sheet.write_row(row, 0, [*cells, "; ".join(use.terms)], wrapped)


def template(profile: Profile, language: str = "de") -> bytes:
    options, stream = profile.options(), io.BytesIO()
    columns = {_heading(use.field, options, language): use for use in _columns(profile, language)}
    as_text = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, as_text) as book:
        table, guide, lists = map(book.add_worksheet, (_WORDS[language]["table"], *HELP_SHEETS[language]))
        _write_table(book, table, columns)
        _write_help(book, guide, columns, profile, language)
        _write_lists(table, lists, columns, _WORDS[language]["other"])
    return stream.getvalue()
