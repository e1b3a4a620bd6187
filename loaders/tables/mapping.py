"""Reads a mapping: the TOML file that says how to read a table whose headings are unknown or ambiguous."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from faszikel.core.errors import InputError
from faszikel.core.i18n import join_texts, tr
from faszikel.core.setting_types import (
    ListSetting,
    TableSetting,
    ValueSetting,
    always,
    flag,
    matching,
    number,
    text,
)
from faszikel.core.settings_validator import SettingProblem, find_problems, raise_if_serious
from faszikel.core.text_files import read_toml
from faszikel.loaders.tables.headings import DATE_PARTS, NAME_PARTS, TableColumn
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index, levels
from faszikel.ontology.registry import Field, field_index, fields

NOTE, INTERNAL, IGNORE = "labelledNote", "internal", "ignore"


@dataclass(frozen=True)
class TableMapping:
    """The content of a mapping's file. docs/tables.md explains each setting."""

    file: str = ""
    header_row: int | None = None  # as a spreadsheet shows it; 0 where there is none; None to look for it
    encoding: str = ""
    separator: str = ""
    sheets: tuple[str, ...] = ()  # the only ones to read
    fonds: Mapping[str, str] = field(default_factory=dict)  # title and reference
    columns: Mapping[str, TableColumn] = field(default_factory=dict)  # by heading or letter
    levels: Mapping[str, str] = field(default_factory=dict)  # by folded word


@cache
def _unit_fields() -> Mapping[str, Field]:
    return {name: field for name, field in fields().items() if field.describes == "RecordResource"}


def _has_part(field: Field, part: str) -> bool:
    if field.name == "date":
        return part in DATE_PARTS
    return bool(field.names) and part in NAME_PARTS


def _find_field(target: str) -> tuple[Field, str] | None:
    """Return the field and its part that a target such as "date.from" or "Titel" names, or None."""
    name, _, part = target.partition(".")
    field = _unit_fields().get(name)
    if field and (not part or _has_part(field, part)):
        return field, part
    field = field_index().find(target)
    return (field, "") if field else None


def _is_target(value: object) -> bool:
    return isinstance(value, str) and (value in (NOTE, INTERNAL, IGNORE) or bool(_find_field(value)))


def _find_level(name: object) -> str | None:
    """Return the name of the level that a name or a label stands for, or None."""
    level = levels().get(str(name)) or level_index().find(str(name))
    return level.name if level else None


def _is_encoding(value: Any) -> bool:
    try:
        "".encode(value)
    except (LookupError, TypeError, ValueError):
        return False
    return True


@cache
def mapping_file() -> TableSetting:
    """Return the declaration of every table and key of a mapping."""
    target = ValueSetting(
        _is_target,
        choices=[*_unit_fields(), NOTE, INTERNAL, IGNORE, *(f"date.{part}" for part in DATE_PARTS)],
        advice=tr("'faszikel mapping --fields' lists the fields."),
    )
    column = TableSetting(
        {"field": target, "split": text(), "role": text(), "internal": flag()}, shorthand=target
    )
    level = ValueSetting(
        lambda name: bool(_find_level(name)), tr("one of the levels {names}", names=", ".join(levels()))
    )
    return TableSetting(
        {
            "header_row": number(0, advice=tr("It is a row's number, or 0 for a table without headings.")),
            "encoding": ValueSetting(_is_encoding, tr('a known encoding, such as "cp1252" or "cp850"')),
            "separator": matching(r'[^" \n\r]?', tr('one character, such as ";", or "\\t" for a tab')),
            "sheets": ListSetting(text(tolerates=always)),
            "fonds": TableSetting({"title": text(), "reference": text()}),
            "columns": TableSetting(free_keys=column),
            "levels": TableSetting(free_keys=level),
        }
    )


def _read_column(heading: str, entry: str | dict[str, Any]) -> TableColumn:
    settings: dict[str, Any] = entry if isinstance(entry, dict) else {"field": entry}
    target = settings.get("field", NOTE)
    column = TableColumn(
        heading,
        split=settings.get("split"),
        role=settings.get("role", ""),
        internal=settings.get("internal", False) or target == INTERNAL,
        ignored=target == IGNORE,
        settled=True,
    )
    if target not in (NOTE, INTERNAL, IGNORE) and (field_and_part := _find_field(target)):
        field, part = field_and_part
        return replace(column, field=field, part=part)
    return column


def _read_file(path: Path) -> dict[str, Any]:
    try:
        return read_toml(path, allow_utf16=True)  # Notepad calls it "Unicode"
    except InputError as error:
        if isinstance(error.__cause__, OSError | UnicodeError):
            raise
        advice = tr('A line reads "Heading" = "field", with the quotes.')
        raise InputError(path, join_texts(" ", [error.cause, advice]), error.place) from error


def mapping_problems(path: Path) -> list[SettingProblem]:
    """Return every mistake in a mapping's file."""
    try:
        return find_problems(path, _read_file(path), mapping_file())
    except InputError as error:
        return [SettingProblem.of_file(error)]


def read_mapping(path: Path | None) -> TableMapping:
    """Read a mapping, or return an empty one for None. Raise an InputError if it has a serious mistake."""
    if path is None:
        return TableMapping()
    settings = _read_file(path)
    raise_if_serious(find_problems(path, settings, mapping_file()))
    return TableMapping(
        file=str(path),
        header_row=settings.get("header_row"),
        encoding=settings.get("encoding", ""),
        separator=settings.get("separator", ""),
        sheets=tuple(map(str, settings.get("sheets", ()))),
        fonds=settings.get("fonds", {}),
        columns={heading: _read_column(heading, e) for heading, e in settings.get("columns", {}).items()},
        levels={fold(word): str(_find_level(name)) for word, name in settings.get("levels", {}).items()},
    )
