"""Turns a cell into the values of a field, and joins the cells that hold the parts of a date or a name."""

import re
from collections.abc import Mapping
from functools import lru_cache

from faszikel.loaders.model import ParsedCopy, ParsedName, ParsedUnit
from faszikel.loaders.tables.grid import DateCell
from faszikel.loaders.tables.headings import TableColumn
from faszikel.ontology.dates import DateConventions, read_dates, spell
from faszikel.ontology.registry import Field

_NO_CONVENTIONS = DateConventions()
# The GStA's way of writing names, which conventions/notation.py reads later.
_GSTA_NOTATION = re.compile(r"(?<![^\s$;])[NGK] ?%|#\s*GND")
_BRACKETED = r"\([^()\n]*\)|\[[^\[\]\n]*\]"
_BETWEEN_SEMICOLONS = re.compile(rf"(?:{_BRACKETED}|(?<=,) *\n|[^;\n])+")
_BETWEEN_BARS = re.compile(r"[^|\n]+")
_BETWEEN_COMMAS = re.compile(rf"(?:{_BRACKETED}|[^,;|\n])+")
_LANGUAGE_FIELDS = ("language", "languageCode", "scriptCode", "descriptionLanguage")
_NAME_WITH_GND = re.compile(
    r"(?P<name>.+?)[\s,]*[(\[<]?(?:GND(?:-ID)?:? ?|\(DE-588\)|https?://d-nb\.info/gnd/)"
    r"(?P<gnd>[0-9][0-9X-]+)[)\]>]?",
    re.I,
)
_NO_NAME = re.compile(
    r"\W*|unbekannt|unknown|diverse|k\. ?A\.?|o\. ?[AO]\.?|n/a|N\. ?N\.?|#[A-Z/0]+[!?]?", re.I
)
_BARE_NUMBER = re.compile(r"[0-9][0-9.,]*(?: ?x ?[0-9][0-9.,]*)*")
_NO_DATE = ("0", "0000", "-", "–")
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


@lru_cache(maxsize=16384)
def split_cell(text: str, field: Field | None, separator: str | None = None) -> tuple[str, ...]:
    """Return the values in a cell. An empty `separator` means that the cell is one value.

    Without a separator, a list is split at bars if it has any, and otherwise at semicolons. Only languages are split
    at commas, because a comma is usually part of a name.
    """
    if separator is not None:
        pieces = text.split(separator) if separator else [text]
    elif not field or field.kind != "List" or _GSTA_NOTATION.search(text):
        return (text,)
    else:
        if field.name in _LANGUAGE_FIELDS:
            pattern = _BETWEEN_COMMAS
        elif "|" in text:
            pattern = _BETWEEN_BARS
        else:
            pattern = _BETWEEN_SEMICOLONS
        pieces = [" ".join(piece.split()) for piece in pattern.findall(text)]
    return tuple(filter(None, map(str.strip, pieces)))


@lru_cache(maxsize=16384)
def _parse_name(field_name: str, text: str, role: str) -> ParsedName | None:
    """Return the agent, place or subject that a value names. Return None for words such as "unbekannt"."""
    if _NO_NAME.fullmatch(text):
        return None
    may_have_gnd = len(text) < 300 and not _GSTA_NOTATION.search(text)
    if may_have_gnd and (match := _NAME_WITH_GND.fullmatch(text)):
        return ParsedName(field_name, match["name"], role=role, gnd=match["gnd"])
    # Zürich 3.3.4: the number and day of the delivery follow the office's name.
    return ParsedName(field_name, text.partition("; Ablieferung")[0], role=role)


def _spell_dates(text: str, conventions: DateConventions) -> str:
    """Write dates as the guideline asks. This is for dates that nobody typed as one text, such as a date cell."""
    dates = read_dates(text, conventions)
    if dates.status != "read" or dates.reversed or conventions == _NO_CONVENTIONS:
        return text
    return spell(dates, conventions) or text


def add_cell(unit: ParsedUnit, column: TableColumn, text: str, conventions: DateConventions) -> None:
    """Add a cell's values to the unit, with the names and digital copies that they give."""
    field = column.field
    if column.measure and _BARE_NUMBER.fullmatch(text):
        text = f"{text} {column.measure}"
    if field is None:
        unit.notes += [(column.heading, value) for value in split_cell(text, None, column.split)]
        return
    if isinstance(text, DateCell) and conventions != _NO_CONVENTIONS:
        text = _spell_dates(text, conventions) if field.name == "date" else _ISO_DAY.sub(r"\3.\2.\1", text)
    elif field.name in ("title", "reference") and "\n" in text:
        text = " ".join(text.split())
    values = split_cell(text, field, column.split) if field.kind == "List" or column.split else (text,)
    for value in values:
        unit.add(field.name, value)
        if field.names and (name := _parse_name(field.name, value, column.role)):
            unit.names.append(name)
        elif field.name == "digitalCopy" and value.startswith(("http://", "https://")):
            unit.copies.append(ParsedCopy(value))


def join_date_range(begin: str, end: str) -> str:
    """Return "1900-1910", "1900" or "bis 1910". The text is stored, so it is not translated."""
    begin, end = ("" if text in _NO_DATE else text for text in (begin, end))
    if not begin:
        return f"bis {end}" if end else ""
    if end in ("", begin):
        return begin
    return f"{begin}-{end}" if begin.isdigit() and end.isdigit() else f"{begin} - {end}"


def to_iso_range(text: str, conventions: DateConventions) -> str:
    """Return dates in the form "1900-01-01/1910-12-31". Return "" unless both ends are known exactly."""
    dates = read_dates(text, conventions)
    is_exact = dates.begin and dates.end and not (dates.estimated or dates.earlier or dates.later)
    return f"{dates.begin}/{dates.end}" if is_exact else ""


def _join_date(parts: Mapping[str, str], day_part: str, month_part: str, year_part: str) -> str:
    """Join the three named parts, as far as they are given, into "03.05.1356" or "3. März 1356"."""
    day, month, year = parts.get(day_part, ""), parts.get(month_part, ""), parts.get(year_part, "")
    if not (day or month):
        return year
    if month.isdigit() and (day.isdigit() or not day):
        return ".".join(number.zfill(2) for number in (day, month, year) if number)
    if day:
        day = f"{day.rstrip('.')}."
    return " ".join(filter(None, (day, month, year)))


def add_date_parts(unit: ParsedUnit, parts: Mapping[str, str], conventions: DateConventions) -> None:
    """Add the dates that are given as from and to, or as day, month and year.

    If the unit already has dates in words, these become their machine-readable form.
    """
    begin = _join_date(parts, "from.day", "from.month", "from")
    end = _join_date(parts, "to.day", "to.month", "to")
    single_date = _join_date(parts, "day", "month", "year")
    for text in filter(None, (join_date_range(begin, end), single_date)):
        lacks_normal_form = "date" in unit.values and not unit.normal_date
        if lacks_normal_form and (iso_range := to_iso_range(text, conventions)):
            unit.normal_date = iso_range
        else:
            unit.add("date", _spell_dates(text, conventions))


def add_name_parts(unit: ParsedUnit, field: Field, parts: Mapping[str, str], role: str) -> None:
    """Add a person from surname and forename, and give the field's names their GND ids, in order.

    If there are more or fewer ids than names, the ids are kept as a note.
    """
    if text := ", ".join(filter(None, (parts.get("surname"), parts.get("forename")))):
        unit.add(field.name, text)
        unit.names.append(ParsedName(field.name, text, "Person", role))
    if "gnd" in parts:
        gnd_ids = [piece.strip() for piece in re.split(r"[;|\n]", parts["gnd"])]
        positions = [position for position, name in enumerate(unit.names) if name.field == field.name]
        if len(gnd_ids) != len(positions):
            unit.notes.append(("GND", parts["gnd"]))
            return
        for position, gnd in zip(positions, gnd_ids, strict=True):
            unit.names[position] = unit.names[position]._replace(gnd=gnd)
