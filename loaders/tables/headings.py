"""Finds the field that a single heading names.

A heading that may mean a restriction is never guessed to be a harmless field.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from itertools import chain
from unicodedata import normalize

from faszikel.loaders.model import ReadOptions
from faszikel.loaders.tables.grid import column_letter
from faszikel.loaders.tables.heading_words import is_for_staff
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import Field, field_index, fields

DATE_PARTS = ("from", "to", "day", "month", "year", "from.day", "from.month", "to.day", "to.month")
NAME_PARTS = ("surname", "forename", "gnd")
ATOM = "atom"  # the part of a column that atom.py reads together with others


@dataclass(frozen=True)
class TableColumn:
    """A column, and how its cells are read."""

    heading: str
    field: Field | None = None  # None for a labelled note
    part: str = ""  # such as "from" or "surname", where several columns make up one value
    index: int = 0
    measure: str = ""  # "cm" in "Breite (cm)"
    split: str | None = None  # the separator of several values; None for the usual ones
    role: str = ""  # of the names in the column
    internal: bool = False  # for staff only
    ignored: bool = False
    settled: bool = False  # a mapping or profile names the field, so nothing is guessed from the values

    @property
    def name(self) -> str:
        """The name of the column's field; empty for a labelled note."""
        return self.field.name if self.field else ""

    def read_as(self, name: str, part: str = "") -> "TableColumn":
        """Return a copy that is read as another field, or as a labelled note if `name` is empty."""
        return replace(self, field=fields()[name] if name else None, part=part)


HeadingReader = Callable[[str], TableColumn]

_RESTRICTION = re.compile(
    r"sperr|(?<!bewahrungs)frist|schutz|schütz|geheim|vertraulich|ffentlich|freigabe|freigegeb|zugäng|zugaeng|sichtbar|portal"
    r"|online|schränk|schraenk|bewillig|genehmig|anonym|restrict|embargo|closed|confiden|privat|publi[czs]",
    re.I,
)
_INTERNAL = re.compile(r"intern(?!at|et|ier)|\bstaff|dienstgebrauch", re.I)
_FROM = r"von|vom|ab(?!schl)|beginn|anfang|eröffnung|start|from|beginning|begin|min|earliest|frühestens"
_TO = r"bis|ende|abschluss|schluss|end|to|until|max|latest|spätestens"
_PLAYING_TIME = re.compile(r"(?:laufzeit|länge|dauer)\W+(?:in )?(?:min|minuten)\W*", re.I)
_ENDS_WITH_LIMIT = re.compile(rf"(?P<stem>.*?)[\W_s]??[\W_]*(?:(?P<start>{_FROM})|{_TO})\W*", re.I | re.S)
_STARTS_WITH_LIMIT = re.compile(rf"\W*(?:(?P<start>{_FROM})s?|{_TO})[\W_]*(?P<stem>.+)", re.I | re.S)
_WITH_MEASURE = re.compile(
    r"(.+?)\s*(?:[(\[]\s*(?:in )?|\bin )(cm|mm|m|lfm|lfd\.? ?m|min|Blatt|Bl\.|Seiten)[)\]]?", re.I
)
_GND = re.compile(r"(?:gnd(?:id|nr|nummer|uri|url|link)?)")
# The additions that a heading can lose without changing its sense: marks, numbers, gender endings and format hints.
_ADDITIONS = (
    re.compile(
        r"\s*[(\[](?:[\d.\s]+|e?[ns]?|in(?:nen)?|pflicht\w*|obligatorisch|optional|required|mandatory|(?:frei)?text"
        r"|(?:z\. ?b\.|e\. ?g\.|isad).*|[tdmjy./\s-]+|ja ?/ ?nein|j ?/ ?n|(?:nach)?name, vorname"
        r"|jahr|year|datum|date|normiert|falls \w+|wenn \w+|\w(?: ?/ ?\w)+)[)\]]",
        re.I,
    ),
    re.compile(
        r"\s+(?:de[rs] (?:akten?|aktes|akts|dossiers|unterlagen|verzeichnungseinheit|ve|archivalien?|dokuments"
        r"|einheit|vorgangs)|of (?:the )?(?:file|item|unit|records?))\W*$|(?<=bis) (?:einschl\w*|jahr|zum)\W*$",
        re.I,
    ),
    re.compile(r"[:*/_]-?in(?:nen)?\b|(?<=[a-z])In(?:nen)?\b"),
    re.compile(r"^\d+(?:\.\d+)*\.?\s+|^(?:dc|dcterms|isadg?|ead)[:._]|[\s_.#-]*\(?\d{1,2}\)?\W*$", re.I),
)
_FIELD_AND_PART_BY_HEADING = {
    fold(heading): meaning
    for meaning, headings in {
        ("date", "day"): "Tag, day",
        ("date", "month"): "Monat, month",
        ("indexPerson", "surname"): "Nachname, Familienname, Zuname, surname, last name, family name",
        ("indexPerson", "forename"): "Vorname, Vornamen, forename, first name, given name",
        ("date", ATOM): "eventDates, eventTypes, eventStartDates, eventEndDates",
        ("provenance", ATOM): "eventActors",
        ("creatorHistory", ATOM): "eventActorHistories",
        ("formerReference", ATOM): "alternativeIdentifiers, alternativeIdentifierLabels",
    }.items()
    for heading in headings.split(", ")
}
# Headings that give the unit of measure for the bare numbers below them.
_MEASURE_BY_HEADING = {
    fold(heading): measure
    for measure, headings in {
        "Blatt": "Anzahl Blätter, Anzahl Blatt, Blattzahl, Blattanzahl",
        "Seiten": "Anzahl Seiten, Seitenzahl, Seitenanzahl",
        "Stück": "Stückzahl, Anzahl Stück",
    }.items()
    for heading in headings.split(", ")
}


def placeholder_heading(index: int) -> str:
    """Return the heading for a column that has none. It is stored as a note's label, so it is not translated."""
    return f"Spalte {column_letter(index)}"


def suggests_restriction(heading: str) -> bool:
    """True if a heading has a word about protection or publication in it."""
    return _RESTRICTION.search(heading) is not None


def suggests_internal(heading: str) -> bool:
    """True if a text has a word such as "intern". Unlike `is_for_staff`, this is narrow enough to try on any cell."""
    return _INTERNAL.search(heading) is not None


def states_restriction(field: Field | None) -> bool:
    """True if a value in this field can close a unit."""
    return field is not None and (field.restricts or field.name == "accessConditions")


@cache
def _restricting_fields() -> dict[str, Field]:
    """Return the fields that close a unit, by those of their folded headings in which a typo is forgiven."""
    by_heading = {}
    for field in reversed(list(fields().values())):
        if not field.restricts or field.describes != "RecordResource" or field.name == "publicationStatus":
            continue
        for heading in chain(field.labels.values(), *field.headings.values()):
            if len(heading) > 7 and field_index().find(heading) is field:
                by_heading[fold(heading)] = field
    return by_heading


def _read_date_limit(heading: str, options: ReadOptions) -> str:
    """Return "from" for "Laufzeit von", "Anfangsjahr" or "von" alone, and "to" for their counterparts.

    "Monat von" gives "from.month". A heading that names no limit of the dates gives "".
    """
    for pattern in (_ENDS_WITH_LIMIT, _STARTS_WITH_LIMIT):
        match = pattern.fullmatch(heading)
        if not match:
            continue
        stem, limit = match["stem"], "from" if match["start"] else "to"
        field = field_index(options.guidelines).find(stem)
        if not stem or fold(stem) == "dat" or (field and field.name == "date"):
            return limit
        _, part = _FIELD_AND_PART_BY_HEADING.get(fold(stem), ("", ""))
        if part in ("day", "month"):
            return f"{limit}.{part}"
    return ""


def _match_exactly(text: str, heading: str, options: ReadOptions) -> TableColumn | None:
    """Return the column that `text` names, which is `heading` or a shortened form of it."""
    folded = fold(text)
    for own_heading, name in options.headings.items():
        if fold(own_heading) == folded and name in fields():
            return TableColumn(heading, fields()[name], settled=True)
    if field_and_part := _FIELD_AND_PART_BY_HEADING.get(folded):
        return TableColumn(heading).read_as(*field_and_part)
    if field := field_index(options.guidelines).find(text):
        measure = _MEASURE_BY_HEADING.get(folded, "") if field.name == "extent" else ""
        return TableColumn(heading, field, measure=measure)
    if _PLAYING_TIME.fullmatch(text):
        return TableColumn(heading, fields()["playingTime"], measure="min")
    if part := _read_date_limit(text, options):
        return TableColumn(heading).read_as("date", part)
    if _GND.fullmatch(folded):
        return TableColumn(heading, part="gnd")
    return None


def _match_alternatives(text: str, heading: str, options: ReadOptions) -> TableColumn | None:
    """Match a heading in two languages, or with two words for one thing, such as "Aktentitel / Betreff"."""
    words = filter(fold, re.split(r"[/\n(]", text))
    columns = [_match_exactly(word, heading, options) for word in words]
    if {column and column.name for column in columns} == {"title", "scopeAndContent"}:
        return TableColumn(heading).read_as("title")
    all_agree = len(columns) > 1 and len(set(columns)) == 1
    return columns[0] if all_agree else None


def _match_loosely(heading: str, options: ReadOptions) -> TableColumn | None:
    """Match a heading that has something added, such as a number, a format hint or a unit of measure."""
    text = normalize("NFKC", heading)
    if "&" in text:
        for word in ("and", "und"):
            if column := _match_exactly(text.replace("&", word), heading, options):
                return column
    for addition in _ADDITIONS:
        text = addition.sub("", text)
        if text and (column := _match_exactly(text, heading, options)):
            # "Ebene 1" and "Ebene 2" hold the headings of classes, not the names of levels.
            is_numbered_level = column.name == "levelAsStated" and heading[-1].isdigit()
            return column.read_as("classification") if is_numbered_level else column
    if match := _WITH_MEASURE.fullmatch(text):
        without_measure, measure = match.groups()
        if column := _match_exactly(without_measure, heading, options):
            return replace(column, measure=measure)
    without_gnd = _GND.sub("", fold(text))
    if without_gnd != fold(text):
        field = field_index(options.guidelines).find(without_gnd)
        return TableColumn(heading, field, "gnd") if field and field.names else None
    return _match_alternatives(text, heading, options)


def _keeps_protection(heading: str, field: Field) -> bool:
    """False if the heading suggests a restriction or a column for staff, and the field would lose that."""
    if suggests_restriction(heading) and not states_restriction(field):
        return False
    return not (is_for_staff(heading) and field.audience == PUBLIC)


def read_heading(heading: str, options: ReadOptions) -> TableColumn:
    """Return the column that a heading names. An unknown heading gives a labelled note."""
    if not 0 < len(heading) < 120 or not any(map(str.isalpha, heading)):
        return TableColumn(heading)
    if column := _match_exactly(heading, heading, options):
        return column
    column = _match_loosely(heading, options)
    if column and column.field and _keeps_protection(heading, column.field):
        return column
    # A typo is forgiven only where it would otherwise open a closed record.
    similar = get_close_matches(fold(heading), _restricting_fields(), n=1, cutoff=0.9)
    return TableColumn(heading, _restricting_fields()[similar[0]] if similar else None)
