"""Makes a field's values of a cell, and of the cells that hold its parts."""

import re
from collections.abc import Mapping
from functools import lru_cache

from faszikel.loaders.model import ParsedCopy, ParsedName, ParsedUnit
from faszikel.loaders.tables.grid import DateCell
from faszikel.loaders.tables.headings import TableColumn
from faszikel.ontology.dates import DateConventions, read_dates, spell
from faszikel.ontology.registry import Field

_NEUTRAL = DateConventions()
_NOTATION = re.compile(r"(?<![^\s$;])[NGK] ?%|#\s*GND")
_BRACKETED = r"\([^()\n]*\)|\[[^\[\]\n]*\]"
_AT_SEMICOLON = re.compile(rf"(?:{_BRACKETED}|(?<=,) *\n|[^;\n])+")
_AT_BAR = re.compile(r"[^|\n]+")
_AT_COMMA = re.compile(rf"(?:{_BRACKETED}|[^,;|\n])+")
_LANGUAGE_FIELDS = ("language", "languageCode", "scriptCode", "descriptionLanguage")
_WITH_GND = re.compile(
    r"(.+?)[\s,]*[(\[<]?(?:GND(?:-ID)?:? ?|\(DE-588\)|https?://d-nb\.info/gnd/)([0-9][0-9X-]+)[)\]>]?", re.I
)
_NOBODY = re.compile(
    r"\W*|unbekannt|unknown|diverse|k\. ?A\.?|o\. ?[AO]\.?|n/a|N\. ?N\.?|#[A-Z/0]+[!?]?", re.I
)
_NUMBER = re.compile(r"[0-9][0-9.,]*(?: ?x ?[0-9][0-9.,]*)*")
_NO_DATE = ("0", "0000", "-", "–")
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


@lru_cache(maxsize=16384)
def split(text: str, field: Field | None, separator: str | None = None) -> tuple[str, ...]:
    """The values in a cell. A comma belongs to a name, and a bar leaves semicolons alone."""
    if separator is not None:
        pieces = text.split(separator) if separator else [text]
    elif not field or field.kind != "List" or _NOTATION.search(text):
        return (text,)
    else:
        pattern = _AT_COMMA if field.name in _LANGUAGE_FIELDS else _AT_BAR if "|" in text else _AT_SEMICOLON
        pieces = [" ".join(piece.split()) for piece in pattern.findall(text)]
    return tuple(filter(None, map(str.strip, pieces)))


@lru_cache(maxsize=16384)
def name_of(field: str, text: str, role: str = "") -> ParsedName | None:
    """The node that a value names, if it names any."""
    if _NOBODY.fullmatch(text):
        return None
    if len(text) < 300 and not _NOTATION.search(text) and (match := _WITH_GND.fullmatch(text)):
        return ParsedName(field, match[1], role=role, gnd=match[2])
    # Zürich 3.3.4: the number and day of the delivery follow the office's name.
    return ParsedName(field, text.partition("; Ablieferung")[0], role=role)


def _spelled(text: str, conventions: DateConventions) -> str:
    """Dates that the table does not hold as one text, as the guideline would have them written."""
    dates = read_dates(text, conventions)
    readable = dates.status == "read" and not dates.reversed and conventions != _NEUTRAL
    return (spell(dates, conventions) if readable else None) or text


def fill(unit: ParsedUnit, column: TableColumn, text: str, conventions: DateConventions) -> None:
    field = column.field
    if column.measure and _NUMBER.fullmatch(text):
        text = f"{text} {column.measure}"
    if field is None:
        unit.notes += [(column.heading, value) for value in split(text, None, column.split)]
        return
    if isinstance(text, DateCell) and conventions != _NEUTRAL:
        text = _spelled(text, conventions) if field.name == "date" else _ISO_DAY.sub(r"\3.\2.\1", text)
    elif field.name in ("title", "reference") and "\n" in text:
        text = " ".join(text.split())
    for value in split(text, field, column.split) if field.kind == "List" or column.split else (text,):
        unit.add(field.name, value)
        if field.names and (name := name_of(field.name, value, column.role)):
            unit.names.append(name)
        elif field.name == "digitalCopy" and value.startswith(("http://", "https://")):
            unit.copies.append(ParsedCopy(value))


def date_range(begin: str, end: str) -> str:
    begin, end = ("" if text in _NO_DATE else text for text in (begin, end))
    if not begin:
        return end and f"bis {end}"
    if end in ("", begin):
        return begin
    return f"{begin}-{end}" if begin.isdigit() and end.isdigit() else f"{begin} - {end}"


def iso_range(text: str, conventions: DateConventions) -> str:
    dates = read_dates(text, conventions)
    exact = dates.begin and dates.end and not (dates.estimated or dates.earlier or dates.later)
    return f"{dates.begin}/{dates.end}" if exact else ""


def _day(parts: Mapping[str, str], limit: str = "") -> str:
    """`limit` is "from" or "to", whose own column then holds the year."""
    names = (f"{limit}.day", f"{limit}.month", limit) if limit else ("day", "month", "year")
    day, month, year = (parts.get(name, "") for name in names)
    if not (day or month):
        return year
    if month.isdigit() and (day.isdigit() or not day):
        return ".".join(number.zfill(2) for number in (day, month, year) if number)
    return " ".join(filter(None, (day and f"{day.rstrip('.')}.", month, year)))


def fill_dates(unit: ParsedUnit, parts: Mapping[str, str], conventions: DateConventions) -> None:
    """From and to, or day, month and year. Beside dates in words they count as the machine-readable form."""
    for text in filter(None, (date_range(_day(parts, "from"), _day(parts, "to")), _day(parts))):
        if "date" in unit.values and not unit.normal_date and (normal := iso_range(text, conventions)):
            unit.normal_date = normal
        else:
            unit.add("date", _spelled(text, conventions))


def fill_name(unit: ParsedUnit, field: Field, parts: Mapping[str, str], role: str) -> None:
    """Surname and forename, and the GND ids of the field's names in their order."""
    if text := ", ".join(filter(None, (parts.get("surname"), parts.get("forename")))):
        unit.add(field.name, text)
        unit.names.append(ParsedName(field.name, text, "Person", role))
    if "gnd" in parts:
        ids = [piece.strip() for piece in re.split(r"[;|\n]", parts["gnd"])]
        places = [place for place, name in enumerate(unit.names) if name.field == field.name]
        if len(ids) != len(places):
            unit.notes.append(("GND", parts["gnd"]))
            return
        for place, gnd in zip(places, ids, strict=True):
            unit.names[place] = unit.names[place]._replace(gnd=gnd)
