"""Writes the blank workbook in which an archive catalogues under a profile."""

import io
from collections.abc import Mapping
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from faszikel.core.i18n import ENGLISH, Message, Text, tr, tr_context, use_language
from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import MAX_ROWS, column_letter
from faszikel.loaders.tables.headings import read_heading
from faszikel.loaders.tables.sheet_kinds import HELP_SHEETS
from faszikel.ontology.audiences import AUDIENCES, PUBLIC
from faszikel.ontology.headings import heading_for
from faszikel.ontology.levels import levels
from faszikel.ontology.registry import Field, fields
from faszikel.shapes.access.policy import read_access_policy
from faszikel.shapes.profiles.loading import Profile
from faszikel.shapes.profiles.rules import read_rulebook
from faszikel.shapes.reports.template_fields import TemplateField, template_fields

_TEXT_FORMAT = 49  # "@" among Excel's built-in number formats
_USUAL_LEVELS = ("fonds", "subfonds", "class", "series", "subseries", "file", "subfile", "item")
_AUDIENCE_NAMES = {
    "public": tr_context("shown to", "everyone"),
    "reading-room": tr_context("shown to", "reading room"),
    "staff": tr_context("shown to", "staff"),
}
# The headings of the help sheet's table, each with the width of its column.
_HELP_COLUMNS = (
    (tr("Column"), 32),
    (tr_context("template", "Mandatory"), 10),
    (tr_context("template", "Shown to"), 15),
    (tr_context("template", "Advice"), 90),
    (tr("Values"), 50),
)


def _choose_heading(field: Field, options: ReadOptions, language: str) -> str:
    """Return the first of a field's names that the loader reads as this field again."""
    profile_headings = [heading for heading, name in options.headings.items() if name == field.name]
    guideline_headings = [heading for headings in field.headings.values() for heading in headings]
    usual_heading = heading_for(field, options.guidelines, language)
    candidates = [*profile_headings, usual_heading, *field.labels.values(), *guideline_headings]
    for heading in candidates:
        if read_heading(heading, options).field is field:
            return heading
    return candidates[0]


def _level_terms(profile: Profile, language: str) -> tuple[str, ...]:
    """Return the levels that the profile's guidelines name, or else the usual levels, from the top down."""
    offered = [level for level in levels().values() if not level.headings.keys().isdisjoint(profile.chain)]
    if not offered:
        offered = [levels()[name] for name in _USUAL_LEVELS]
    offered.sort(key=lambda level: level.depth)
    return tuple(heading_for(level, profile.chain, language) for level in offered)


def _choose_columns(profile: Profile, language: str) -> dict[str, TemplateField]:
    """Return the table's columns by their headings. A table without levels gets a column for the fonds."""
    columns = template_fields(profile)
    if not any(column.field.name in ("levelAsStated", "fondsTitle") for column in columns):
        columns.insert(0, TemplateField(fields()["fondsTitle"]))
    for index, column in enumerate(columns):
        if column.field.name == "levelAsStated" and not column.terms:
            columns[index] = column._replace(terms=_level_terms(profile, language))
    options = profile.options()
    return {_choose_heading(column.field, options, language): column for column in columns}


def _general_advice(profile: Profile) -> list[Message]:
    return [
        tr("Each row describes one unit. Columns with * are mandatory."),
        tr("You may move or delete columns, but leave their headings as they are."),
        tr("All cells are formatted as text, so that 1/12 does not become a date. So paste values only."),
        tr("What is hidden or filtered out is loaded, but not published."),
        tr("Check the file with: faszikel check FILE --profile {profile}", profile=profile.name),
    ]


def _field_advice(field: Field, profile: Profile, language: str) -> str:
    """Say how to fill in a field, and list what the profile's rules ask of it, with their sections."""
    lines: list[Text] = []
    if language == ENGLISH:  # the registry's comments have no translations
        lines.append(field.comment)
    if field.kind == "List":
        lines.append(tr("Set several values apart with semicolons."))
    if field.name == "statedParent":
        lines.append(
            tr(
                "The reference code of the row above this one. If the column is empty, the order of levels counts."
            )
        )
    rule_lines = []
    for rule in read_rulebook(profile).rules.values():
        message = rule.messages[language]
        # A message with placeholders makes sense only for one finding.
        if rule.fields == (field.name,) and message and "{" not in message:
            rule_lines.append(f"• {message} ({rule.section})" if rule.section else f"• {message}")
    if rule_lines:
        lines += [tr("The check may report:"), *rule_lines]
    return "\n".join(dict.fromkeys(map(str, lines)))


def _write_table(workbook: Any, sheet: Any, columns: Mapping[str, TemplateField]) -> None:
    """Write the headings of the table to fill in, and format all its cells as text."""
    text_style = workbook.add_format({"num_format": _TEXT_FORMAT, "valign": "top", "text_wrap": True})
    bold = {"num_format": _TEXT_FORMAT, "bold": True, "text_wrap": True, "valign": "top", "bottom": 1}
    optional_style = workbook.add_format({**bold, "bg_color": "#E7E6E6"})
    mandatory_style = workbook.add_format({**bold, "bg_color": "#FFE699"})
    for index, (heading, column) in enumerate(columns.items()):
        holds_long_text = column.field.kind == "Prose" or column.field.name == "title"
        width = 45 if holds_long_text else min(32, max(20, len(heading) + 4))
        sheet.set_column(index, index, width, text_style)
        if column.is_mandatory:
            sheet.write_string(0, index, f"{heading} *", mandatory_style)
        else:
            sheet.write_string(0, index, heading, optional_style)
    sheet.set_row(0, 32)
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": f"A2:{column_letter(len(columns) - 1)}{MAX_ROWS}"})


def _write_lists(table_sheet: Any, list_sheet: Any, columns: Mapping[str, TemplateField]) -> None:
    """Write the vocabularies to a hidden sheet, and offer each as a drop-down list in its column of the table."""
    list_index = 0
    for table_index, (heading, column) in enumerate(columns.items()):
        if not column.terms:
            continue
        for row, term in enumerate((heading, *column.terms)):
            list_sheet.write_string(row, list_index, term)
        letter = column_letter(list_index)
        validation = {
            "validate": "list",
            "source": f"='{list_sheet.name}'!${letter}$2:${letter}${len(column.terms) + 1}",
            "show_error": column.allows_only_terms,
            # Where a cell may hold several terms, its text is right although it is not in the list.
            "error_type": "warning" if column.field.kind == "List" else "stop",
            "error_message": str(tr("This value is not in the list.")),
        }
        table_sheet.data_validation(1, table_index, MAX_ROWS - 1, table_index, validation)
        list_index += 1
    list_sheet.hide()


def _write_help(
    workbook: Any, sheet: Any, columns: Mapping[str, TemplateField], profile: Profile, language: str
) -> None:
    """Write the help sheet: general advice, and below it a row for each column of the table."""
    settings = profile.settings("profile.toml")
    bold = workbook.add_format({"bold": True})
    wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
    for index, (_, width) in enumerate(_HELP_COLUMNS):
        sheet.set_column(index, index, width)
    titles = settings.get("title", {})
    sheet.write_string(0, 0, titles.get(language, titles.get(ENGLISH, profile.name)), bold)
    introduction = [settings.get("guideline", ""), *map(str, _general_advice(profile))]
    sheet.write_column(1, 0, introduction)
    heading_row = len(introduction) + 2
    sheet.write_row(heading_row, 0, [str(heading) for heading, _ in _HELP_COLUMNS], bold)
    visibility = read_access_policy(profile).visibility
    for row, (heading, column) in enumerate(columns.items(), heading_row + 1):
        field = column.field
        narrowest_audience = max(field.audience, visibility.get(field.name, PUBLIC), key=AUDIENCES.index)
        cells = [
            heading,
            str(tr("yes")) if column.is_mandatory else "",
            str(_AUDIENCE_NAMES[narrowest_audience]),
            _field_advice(field, profile, language),
            "; ".join(column.terms),
        ]
        sheet.write_row(row, 0, cells, wrapped)


def template(profile: Profile, language: str = "de") -> bytes:
    """Return an XLSX workbook with an empty table, a help sheet and a hidden sheet of vocabularies."""
    columns = _choose_columns(profile, language)
    # The loader skips these two sheets by their names, so only the names that it knows will do.
    help_name, lists_name = HELP_SHEETS.get(language, HELP_SHEETS[ENGLISH])
    stream = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with use_language(language), xlsxwriter.Workbook(stream, options) as workbook:
        table_sheet = workbook.add_worksheet(str(tr_context("name of a sheet", "Descriptions")))
        help_sheet = workbook.add_worksheet(help_name)
        list_sheet = workbook.add_worksheet(lists_name)
        _write_table(workbook, table_sheet, columns)
        _write_help(workbook, help_sheet, columns, profile, language)
        _write_lists(table_sheet, list_sheet, columns)
    return stream.getvalue()
