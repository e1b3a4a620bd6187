"""Finds the persons, families, places and bodies in register entries.

    Musterau (Lkr. Erding); Mühle
    Muster, Hans; Förster aus Musterau

An entry takes a line (Bavaria's Verzeichnungsrichtlinien, 1.3.4). What stands before its semicolon is
the name; the whole entry stays in the field.
"""

import re
from collections.abc import Iterator

from faszikel.loaders.model import ParsedName, ParsedUnit

_REGISTERS = ("placeRegister", "personRegister", "subjectRegister")
# 2.2 has the parties of mass files named as in the registers.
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
# With a name behind it, such a word is a body; "Brauerei" alone is a topic, and "Bank, Hans" a person.
_INSTITUTION = re.compile(
    r"(?:[\w-]+e[rs]? ){0,2}[\w-]*(?:amt|anstalt|ministerium|gericht|behörde|direktion|regierung|verein|"
    r"verband|genossenschaft|gesellschaft|stiftung|bank|sparkasse|brauerei|fabrik|schule|gymnasium|"
    r"universität|kloster|jugendring|firma|gemeinde|freistaat)(?: für| der| des)? (?-i:[A-ZÄÖÜ])",
    re.I,
)
_INVERTED_NAME = re.compile(r"[^,;()0-9]+, [^;0-9]+")
_IDENTIFIED_PLACE = re.compile(r"\([^()]*\b(?:Lkr|Gde)\. ")
_FUNCTION = re.compile(r"([^()]+) \(([^().]+)\)")
_NOBODY = re.compile(r"unbekannt|N\. ?N\.?|\W*", re.I)


def _kind(field: str, text: str) -> str:
    """Empty where the text tells no more than the field does."""
    if field == "placeRegister":
        return ""
    if _FAMILY.search(text):
        return "Family"
    if field == "personRegister":
        return ""
    if _LEGAL_FORM.search(text) or _INSTITUTION.match(text):
        return "CorporateBody"
    return "Person" if field in _PARTIES and _INVERTED_NAME.fullmatch(text) else ""


def _is_another_name(field: str, text: str) -> bool:
    """Whether a semicolon was used to list names, rather than to qualify one."""
    if field == "placeRegister":
        return bool(_IDENTIFIED_PLACE.search(text))
    return field in _PARTIES and bool(_kind(field, text))


def _names(field: str, entry: str) -> Iterator[ParsedName]:
    head, *rest = (level.strip() for level in _LEVEL_END.split(_ROLE_LABEL.sub("", entry)))
    for text in (head, *(level for level in rest if _is_another_name(field, level))):
        if not _NOBODY.fullmatch(text):
            yield ParsedName(field, text, _kind(field, text))


def _credited(name: ParsedName) -> ParsedName:
    """5.2.1.4: "Muster, Hans (Zeichner)". After a body's seat, a bracket may say where that lies."""
    match = _FUNCTION.fullmatch(name.text)
    if name == ParsedName("creator", name.text) and match and _kind("subjectName", match[1]) == "Person":
        return ParsedName("creator", match[1], role=match[2])
    return name


def name_entries(unit: ParsedUnit) -> None:
    """Makes each entry a value of its own, and names its node in place of one for the whole cell."""
    for field in (*_REGISTERS, *_PARTIES):
        if texts := unit.values.get(field):
            entries = [entry for text in texts for line in _ENTRY_END.split(text) if (entry := line.strip())]
            unit.values[field] = entries or texts
            # A name that the source describes further, as with a GND id, is already what it should be.
            unit.names = [name for name in unit.names if name != ParsedName(field, name.text)]
            described = {name.text for name in unit.names if name.field == field}
            found = (name for entry in entries if entry not in described for name in _names(field, entry))
            unit.names += [name for name in found if name.text not in described]
    if "creator" in unit.values:
        unit.names = [_credited(name) for name in unit.names]
