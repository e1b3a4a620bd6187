"""A mapping: the TOML file that settles what a table's headings leave open."""

import codecs
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from faszikel.core.errors import InputError
from faszikel.loaders.tables.headings import DATE_PARTS, NAME_PARTS, TableColumn
from faszikel.ontology.headings import fold
from faszikel.ontology.levels import level_index, levels
from faszikel.ontology.registry import field_index, fields

NOTE, INTERNAL, IGNORE = "labelledNote", "internal", "ignore"

_SETTINGS = {
    "header_row": int,
    "encoding": str,
    "separator": str,
    "sheets": list,
    "fonds": dict,
    "columns": dict,
    "levels": dict,
}
_COLUMN_SETTINGS = {"field": str, "split": str, "role": str, "internal": bool}
_FONDS_SETTINGS = {"title": str, "reference": str}
_KINDS = {int: "a number", str: "text in quotes", list: "a list", dict: "a table", bool: "true or false"}


@dataclass(frozen=True)
class TableMapping:
    file: str = ""
    header_row: int | None = None  # as a spreadsheet shows it; 0 where there is none; None to look for it
    encoding: str = ""
    separator: str = ""
    sheets: tuple[str, ...] = ()  # the only ones to read
    fonds: Mapping[str, str] = field(default_factory=dict)  # title and reference
    columns: Mapping[str, TableColumn] = field(default_factory=dict)  # by heading or letter
    levels: Mapping[str, str] = field(default_factory=dict)  # by folded word


def _hint(word: str, known: list[str]) -> str:
    close = get_close_matches(word, known, n=1)
    return f'Did you mean "{close[0]}"?' if close else ""


def _checked(table: dict[str, Any], settings: Mapping[str, type], path: Path) -> dict[str, Any]:
    for name, value in table.items():
        if name not in settings:
            hint = _hint(name, list(settings)) or f"Here a mapping knows {', '.join(settings)}."
            raise InputError(path, f'There is no setting "{name}". {hint}')
        if type(value) is not settings[name]:
            raise InputError(path, f'"{name}" must be {_KINDS[settings[name]]}.')
    return table


def _column(heading: str, entry: object, path: Path) -> TableColumn:
    settings = _checked(entry if isinstance(entry, dict) else {"field": entry}, _COLUMN_SETTINGS, path)
    target = settings.get("field", NOTE)
    column = TableColumn(
        heading,
        split=settings.get("split"),
        role=settings.get("role", ""),
        internal=settings.get("internal", False) or target == INTERNAL,
        ignored=target == IGNORE,
        settled=True,
    )
    if target in (NOTE, INTERNAL, IGNORE):
        return column
    name, _, part = target.partition(".")
    of_units = {name: found for name, found in fields().items() if found.describes == "RecordResource"}
    found = of_units.get(name)
    if found and (not part or part in (DATE_PARTS if name == "date" else NAME_PARTS if found.names else ())):
        return replace(column, field=found, part=part)
    if found := field_index().find(target):
        return replace(column, field=found)
    known = [*of_units, NOTE, INTERNAL, IGNORE, *(f"date.{part}" for part in DATE_PARTS)]
    hint = _hint(target, known) or "`faszikel mapping --fields` lists the fields."
    raise InputError(path, f'Column "{heading}" is to be read as "{target}", which is no field. {hint}')


def _level(word: str, name: object, path: Path) -> str:
    if level := levels().get(str(name)) or level_index().find(str(name)):
        return level.name
    raise InputError(path, f'"{word}" is to be the level "{name}". The levels are {", ".join(levels())}.')


def _toml(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(path, f"The mapping cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise InputError(path, "The mapping is not UTF-8. Save it again in that encoding.") from error
    except tomllib.TOMLDecodeError as error:
        cause = f'The mapping is not valid TOML: {error}. A line reads "Heading" = "field", with the quotes.'
        raise InputError(path, cause) from error


def read_mapping(path: Path | None) -> TableMapping:
    if path is None:
        return TableMapping()
    stated = _checked(_toml(path), _SETTINGS, path)
    try:
        "".encode(stated.get("encoding", "utf-8"))
    except (LookupError, ValueError) as error:
        raise InputError(path, 'The encoding is unknown. Name one such as "cp1252" or "cp850".') from error
    separator = stated.get("separator", "")
    if len(separator) > 1 or separator in ('"', " ", "\n", "\r"):
        raise InputError(path, 'The separator must be one character, such as ";", or "\\t" for a tab.')
    if stated.get("header_row", 0) < 0:
        raise InputError(path, "header_row is a row's number, or 0 for a table without headings.")
    return TableMapping(
        str(path),
        stated.get("header_row"),
        stated.get("encoding", ""),
        separator,
        tuple(map(str, stated.get("sheets", ()))),
        _checked(stated.get("fonds", {}), _FONDS_SETTINGS, path),
        {heading: _column(heading, entry, path) for heading, entry in stated.get("columns", {}).items()},
        {fold(word): _level(word, name, path) for word, name in stated.get("levels", {}).items()},
    )
