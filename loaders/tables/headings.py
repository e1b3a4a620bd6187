"""What a single heading means. Nothing here guesses at a harmless field where a restriction may be meant."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from unicodedata import normalize

from faszikel.loaders.model import ReadOptions
from faszikel.ontology.audiences import PUBLIC
from faszikel.ontology.headings import fold
from faszikel.ontology.registry import Field, field_index, fields

DATE_PARTS = ("from", "to", "day", "month", "year", "from.day", "from.month", "to.day", "to.month")
NAME_PARTS = ("surname", "forename", "gnd")
ATOM = "atom"  # the part of a column that atom.py reads together with others


@dataclass(frozen=True)
class TableColumn:
    heading: str
    field: Field | None = None  # None for a labelled note
    part: str = ""  # of the field's value, where several columns make it up
    index: int = 0
    measure: str = ""  # "cm" in "Breite (cm)"
    split: str | None = None  # the separator of several values; None for the usual ones
    role: str = ""
    internal: bool = False
    ignored: bool = False
    settled: bool = False  # by a mapping or a profile, so that no look at the values changes it

    @property
    def name(self) -> str:
        return self.field.name if self.field else ""

    def read_as(self, name: str, part: str = "") -> "TableColumn":
        return replace(self, field=fields()[name] if name else None, part=part)


_RESTRICTION = re.compile(
    r"sperr|(?<!bewahrungs)frist|schutz|schütz|geheim|vertraulich|ffentlich|freigabe|freigegeb|zugäng|zugaeng|sichtbar|portal"
    r"|online|schränk|schraenk|bewillig|genehmig|anonym|restrict|embargo|closed|confiden|privat|publi[czs]",
    re.I,
)
_INTERNAL = re.compile(r"intern(?!at|et|ier)|\bstaff|dienstgebrauch", re.I)
_FROM = r"von|vom|ab(?!schl)|beginn|anfang|eröffnung|start|from|beginning|begin|min|earliest|frühestens"
_TO = r"bis|ende|abschluss|schluss|end|to|until|max|latest|spätestens"
_MINUTES = re.compile(r"(?:laufzeit|länge|dauer)\W+(?:in )?(?:min|minuten)\W*", re.I)
_LIMIT_LAST = re.compile(rf"(.*?)[\W_s]??[\W_]*(?:({_FROM})|{_TO})\W*", re.I | re.S)
_LIMIT_FIRST = re.compile(rf"\W*(?:({_FROM})s?|{_TO})[\W_]*(.+)", re.I | re.S)
_MEASURE = re.compile(
    r"(.+?)\s*(?:[(\[]\s*(?:in )?|\bin )(cm|mm|m|lfm|lfd\.? ?m|min|Blatt|Bl\.|Seiten)[)\]]?", re.I
)
_GND = re.compile(r"(?:gnd(?:id|nr|nummer|uri|url|link)?)")
# What may be left out of a heading without changing its sense: marks, numbers, gender endings and format hints.
_ORNAMENTS = (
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
_PARTS = {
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
# Headings over a bare number, which says nothing without them.
_COUNTED = {
    fold(heading): measure
    for measure, headings in {
        "Blatt": "Anzahl Blätter, Anzahl Blatt, Blattzahl, Blattanzahl",
        "Seiten": "Anzahl Seiten, Seitenzahl, Seitenanzahl",
        "Stück": "Stückzahl, Anzahl Stück",
    }.items()
    for heading in headings.split(", ")
}


def suggests_restriction(heading: str) -> bool:
    return _RESTRICTION.search(heading) is not None


def suggests_internal(heading: str) -> bool:
    return _INTERNAL.search(heading) is not None


def states_restriction(field: Field | None) -> bool:
    return field is not None and (field.restricts or field.name == "accessConditions")


@cache
def _restricting_headings() -> dict[str, Field]:
    return {
        fold(heading): field
        for field in reversed(list(fields().values()))
        if field.restricts and field.describes == "RecordResource"
        for headings in (field.labels.values(), *field.headings.values())
        for heading in headings
        if len(heading) > 7 and field_index().find(heading) is field and field.name != "publicationStatus"
    }


def _date_limit(heading: str, options: ReadOptions) -> str:
    """ "from" for "Laufzeit von", "Anfangsjahr" or "von" alone; "to" for their counterparts."""
    last, first = _LIMIT_LAST.fullmatch(heading), _LIMIT_FIRST.fullmatch(heading)
    for stem, is_start in (
        (last[1], last[2]) if last else ("?", ""),
        (first[2], first[1]) if first else ("?", ""),
    ):
        found = field_index(options.guidelines).find(stem)
        limit = "from" if is_start else "to"
        if not stem or fold(stem) == "dat" or (found and found.name == "date"):
            return limit
        if (part := _PARTS.get(fold(stem), ("", ""))[1]) in ("day", "month"):
            return f"{limit}.{part}"
    return ""


def _exactly(text: str, heading: str, options: ReadOptions) -> TableColumn | None:
    for own, name in options.headings.items():
        if fold(own) == fold(text) and name in fields():
            return TableColumn(heading, fields()[name], settled=True)
    if meaning := _PARTS.get(fold(text)):
        return TableColumn(heading).read_as(*meaning)
    if field := field_index(options.guidelines).find(text):
        return TableColumn(
            heading, field, measure=_COUNTED.get(fold(text), "") if field.name == "extent" else ""
        )
    if _MINUTES.fullmatch(text):
        return TableColumn(heading, fields()["playingTime"], measure="min")
    if part := _date_limit(text, options):
        return TableColumn(heading).read_as("date", part)
    if _GND.fullmatch(fold(text)):
        return TableColumn(heading, part="gnd")
    return None


def _loosely(heading: str, options: ReadOptions) -> TableColumn | None:
    text = normalize("NFKC", heading)
    for word in ("and", "und") if "&" in text else ():
        if found := _exactly(text.replace("&", word), heading, options):
            return found
    for ornament in _ORNAMENTS:
        text = ornament.sub("", text)
        if text and (found := _exactly(text, heading, options)):
            # "Ebene 1" and "Ebene 2" hold the headings of classes, not the names of levels.
            numbered = found.name == "levelAsStated" and heading[-1].isdigit()
            return found.read_as("classification") if numbered else found
    if (match := _MEASURE.fullmatch(text)) and (found := _exactly(match[1], heading, options)):
        return replace(found, measure=match[2])
    if (named := _GND.sub("", fold(text))) != fold(text):
        field = field_index(options.guidelines).find(named)
        return TableColumn(heading, field, "gnd") if field and field.names else None
    # One heading in two languages, or two words for one thing.
    halves = [_exactly(half, heading, options) for half in re.split(r"[/\n(]", text) if fold(half)]
    if {half and half.name for half in halves} == {"title", "scopeAndContent"}:
        return TableColumn(heading).read_as("title")
    return halves[0] if len(halves) > 1 and len(set(halves)) == 1 else None


def read_heading(heading: str, options: ReadOptions) -> TableColumn:
    if not 0 < len(heading) < 120 or not any(map(str.isalpha, heading)):
        return TableColumn(heading)
    if found := _exactly(heading, heading, options):
        return found
    if (found := _loosely(heading, options)) and found.field:
        safe = states_restriction(found.field) or not suggests_restriction(heading)
        if safe and (found.field.audience != PUBLIC or not suggests_internal(heading)):
            return found
    # A slip of the pen is forgiven only where it would otherwise open a closed record.
    close = get_close_matches(fold(heading), _restricting_headings(), n=1, cutoff=0.9)
    return TableColumn(heading, _restricting_headings()[close[0]] if close else None)
