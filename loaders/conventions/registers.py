"""Finds the persons, families, places and bodies in register entries.

    Musterau (Lkr. Erding); Mühle
    Muster, Hans; Förster aus Musterau

An entry takes a line (Bavaria's Verzeichnungsrichtlinien, 1.3.4). The text before its semicolon is
the name; the whole entry stays in the field.
"""

import re
from collections.abc import Iterator

from faszikel.loaders.model import ParsedName, ParsedUnit

_REGISTERS = ("placeRegister", "personRegister", "subjectRegister")
# In mass files, the parties are named in the same way as in the registers (2.2).
_PARTIES = (
    *("subjectName", "buildingOwner", "plaintiff", "plaintiffCounsel", "defendant", "defendantCounsel"),
    *("victim", "shareholder"),
)
NAMING_FIELDS = (*_REGISTERS, *_PARTIES, "creator")

_ENTRY_END = re.compile(r"[\n|]")
_LEVEL_END = re.compile(r";(?![^()]*\))")
_ROLE_LABEL = re.compile(r"^\w+\((?:in|r)\):\s*")
_FAMILY = re.compile(r", (?:\w*[Ff]amilie|Dynastie|\w*[Gg]eschlecht|(?:Königs|Kaiser|Fürsten)haus)\b")
_LEGAL_FORM = re.compile(
    r"\b(?:g?GmbH|mbH|AG|KG|KGaA|[Oo]HG|GbR|eG|e\. ?[VKG]\.)(?!\w)|& (?:Co|Cie|Söhne|Sohn)\b"
)
# Followed by a name, such a word marks a body; "Brauerei" alone is a topic, and "Bank, Hans" a person.
_INSTITUTION = re.compile(
    r"(?:[\w-]+e[rs]? ){0,2}[\w-]*(?:amt|anstalt|ministerium|gericht|behörde|direktion|regierung|verein|"
    r"verband|genossenschaft|gesellschaft|stiftung|bank|sparkasse|brauerei|fabrik|schule|gymnasium|"
    r"universität|kloster|jugendring|firma|gemeinde|freistaat)(?: für| der| des)? (?-i:[A-ZÄÖÜ])",
    re.I,
)
_INVERTED_NAME = re.compile(r"[^,;()0-9]+, [^;0-9]+")
_IDENTIFIED_PLACE = re.compile(r"\([^()]*\b(?:Lkr|Gde)\. ")
_NAME_WITH_ROLE = re.compile(r"([^()]+) \(([^().]+)\)")
_NOBODY = re.compile(r"unbekannt|N\. ?N\.?|\W*", re.I)


def _guess_kind(field: str, text: str) -> str:
    """Return the class that a name's wording shows, or an empty text if it shows no more than its field."""
    if field == "placeRegister":
        return ""
    if _FAMILY.search(text):
        return "Family"
    if field == "personRegister":
        return ""
    if _LEGAL_FORM.search(text) or _INSTITUTION.match(text):
        return "CorporateBody"
    if field in _PARTIES and _INVERTED_NAME.fullmatch(text):
        return "Person"
    return ""


def _is_another_name(field: str, text: str) -> bool:
    """True if the text after a semicolon is a further name, and not a detail of the first name."""
    if field == "placeRegister":
        return bool(_IDENTIFIED_PLACE.search(text))
    return field in _PARTIES and bool(_guess_kind(field, text))


def _parse_entry(field: str, entry: str) -> Iterator[ParsedName]:
    """Yield the name that an entry starts with, and any further names behind its semicolons."""
    head, *rest = (level.strip() for level in _LEVEL_END.split(_ROLE_LABEL.sub("", entry)))
    further_names = [level for level in rest if _is_another_name(field, level)]
    for text in (head, *further_names):
        if not _NOBODY.fullmatch(text):
            yield ParsedName(field, text, _guess_kind(field, text))


def _split_creator_role(name: ParsedName) -> ParsedName:
    """Split a creator such as "Muster, Hans (Zeichner)" into name and role (5.2.1.4).

    Only a person's name is split: after a body's seat, a bracket may say where that place lies.
    """
    match = _NAME_WITH_ROLE.fullmatch(name.text)
    is_bare_creator = name == ParsedName("creator", name.text)
    if is_bare_creator and match and _guess_kind("subjectName", match[1]) == "Person":
        return ParsedName("creator", match[1], role=match[2])
    return name


def _split_field(unit: ParsedUnit, field: str, texts: list[str]) -> None:
    """Split one field's values into entries, and replace the field's bare names by those of the entries."""
    lines = (line.strip() for text in texts for line in _ENTRY_END.split(text))
    entries = list(filter(None, lines))
    unit.values[field] = entries or texts
    # A name that the source describes further, as with a GND id, stays as it is.
    unit.names = [name for name in unit.names if name != ParsedName(field, name.text)]
    described_names = {name.text for name in unit.names if name.field == field}
    for entry in entries:
        if entry not in described_names:
            unit.names += [name for name in _parse_entry(field, entry) if name.text not in described_names]


def split_register_entries(unit: ParsedUnit) -> None:
    """Make each entry a value of its own, with its own name in place of one name for the whole cell."""
    for field in (*_REGISTERS, *_PARTIES):
        if texts := unit.values.get(field):
            _split_field(unit, field, texts)
    if "creator" in unit.values:
        unit.names = [_split_creator_role(name) for name in unit.names]
