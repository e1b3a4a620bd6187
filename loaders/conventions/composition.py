"""Puts together what a source gives in parts: order reference, attributes with their values, and title.

The sections cited are those of Bavaria's Verzeichnungsrichtlinien, which describe units in this way.
"""

import re
from collections.abc import Iterator

from faszikel.loaders.conventions.registers import NAMING_FIELDS, name_entries
from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.ntriples import fz
from faszikel.ontology.registry import fields

_NUMBERS = ("orderNumber", "provisionalNumber")
_DELIVERY_FIELDS = ("sipStructure", "sipPrimaryData", "sipMetadata", "sipSize", "sipFileCount")

# Each of these says what a unit is about. The details only tell such units apart, and make no title alone.
# Diagnoses, offences and victims stay out: a title is also printed on labels and order slips.
_SUBJECTS = (
    *("subjectName", "companyName", "buildingOwner", "buildingProject", "estate", "building"),
    *("plaintiff", "defendant", "matterInDispute", "provider", "scheme", "objectName", "depiction"),
)
_DETAILS = (
    *("birthDate", "birthPlace", "lastPosition", "buildingSite", "companySeat", "taxType"),
    *("schemeFilePart", "objectPart", "occasion"),
)
_NEEDS_LABEL = ("plaintiff", "defendant", "depiction")

_GROUPS = "1234"
_PAIR_FIELDS = {f"attribute{side}{group}": (side, group) for side in ("Names", "Values") for group in _GROUPS}
_PAIR_HEADING = re.compile(
    r"(?:(Betreff|Enthält)(?:-Vermerk)?\W*)?(Merkmal|Wert)\s*+([0-9]*)\W*(?:(Betreff|Enthält)(?:-Vermerk)?\W*)?",
    re.I,
)
_PAIRS_IN_A_TITLE = 3

_PARTS = frozenset((*_NUMBERS, *_DELIVERY_FIELDS, *_SUBJECTS, *_PAIR_FIELDS, *NAMING_FIELDS))


def _inherited(unit: ParsedUnit | None, name: str) -> str:
    while unit and not unit.first(name):
        unit = unit.parent
    return unit.first(name) if unit else ""


def _fonds_code(unit: ParsedUnit) -> str:
    """1.3.1.2: the nearest code, as a finding aid may have its own; failing that, the fonds' full name."""
    above: ParsedUnit | None = unit
    while above:
        code = above.first("fondsReference")
        if not code and above.level in ("fonds", "collection"):
            code = above.first("reference")
        if code:
            return code
        above = above.parent
    return _inherited(unit, "fondsTitle")


def _order_reference(unit: ParsedUnit) -> str:
    """1.1: "StAM, LRA Musterau 12/1 R 2", or as much of it as is known."""
    holder = _inherited(unit, "holder")
    number = unit.first("orderNumber") or unit.first("provisionalNumber")
    if not number:
        parts = (holder, unit.first("accessionYear"), unit.first("accession"))
        is_delivery = all(parts) and any(name in unit.values for name in _DELIVERY_FIELDS)
        return "{}, Abgaben/{}/{}".format(*parts) if is_delivery else ""  # 9.2.1.4
    if part := unit.first("subNumber"):
        number += f"/{part.removeprefix('/')}"
    if representation := unit.first("representationNumber"):
        number += f" R {representation.removeprefix('R').strip()}"
    fonds = _fonds_code(unit)
    # Some tables have the whole reference under this heading.
    if fonds and f"{fonds} " in number:
        return number
    if fonds and holder and not fonds.startswith(f"{holder},"):
        fonds = f"{holder}, {fonds}"
    return " ".join(filter(None, (fonds, unit.first("referenceType"), number)))


def _lines(texts: list[str]) -> list[str]:
    return [line.strip() for text in texts for line in text.split("\n")]


def _grouped_pairs(unit: ParsedUnit) -> Iterator[str]:
    """1.2.2: pairs the lines of each group. Lines that do not match up stay, for a rule to find."""
    for group in _GROUPS:
        sides = (f"attributeNames{group}", f"attributeValues{group}")
        names, values = (_lines(unit.values.get(side, [])) for side in sides)
        if len(names) == 1 and values:
            values = [" ".join(values)]
        if not names or len(names) != len(values):
            continue
        pairs = list(zip(names, values, strict=True))
        if any(value and not name for name, value in pairs):
            continue
        for side in sides:
            del unit.values[side]
        # 10.4: an attribute without a value is not published.
        if unanswered := [name for name, value in pairs if name and not value]:
            unit.add(sides[0], "\n".join(unanswered))
        layer = unit.first(f"contentLayer{group}")
        yield from (
            f"{layer} – {name}: {value}" if layer else f"{name}: {value}" for name, value in pairs if value
        )


def _noted_pairs(unit: ParsedUnit) -> Iterator[tuple[str, str]]:
    """10.3, 10.4: any number of columns "Merkmal 7" and "Wert 7", with the element that each belongs to."""
    waiting: dict[tuple[str, str], tuple[str, str]] = {}
    for note in list(unit.notes):
        if match := _PAIR_HEADING.fullmatch(note[0]):
            element = (match[1] or match[4] or "").lower()
            if match[2].lower() == "merkmal":
                waiting[element, match[3]] = note
            elif name := waiting.pop((element, match[3]), None):
                unit.notes.remove(name)
                unit.notes.remove(note)
                yield element, f"{name[1]}: {note[1]}"


def _pair_attributes(unit: ParsedUnit) -> list[str]:
    """Fills fz:attributes, and returns the pairs that may serve as a title."""
    pairs = [("", pair) for pair in _grouped_pairs(unit)] + list(_noted_pairs(unit))
    if pairs:
        unit.add("attributes", "\n".join(pair for _, pair in pairs))
    of_subject = [pair for element, pair in pairs if element == "betreff"]
    return of_subject or [pair for element, pair in pairs if not element][:_PAIRS_IN_A_TITLE]


def _title_parts(unit: ParsedUnit, options: ReadOptions) -> dict[str, str]:
    """2.2: by field, with its name in front wherever the value would not speak for itself."""
    if not any(name in unit.values for name in _SUBJECTS):
        return {}
    parts: dict[str, str] = {}
    for name in (*_SUBJECTS, *_DETAILS):
        if text := "; ".join(filter(None, _lines(unit.values.get(name, [])))):
            label = f"{heading_for(fields()[name], options.guidelines, 'de')}: "
            labelled = (parts or name in _NEEDS_LABEL) and not text.startswith(label)
            parts[name] = label + text if labelled else text
    return parts


def complete(unit: ParsedUnit, options: ReadOptions) -> None:
    """Adds what follows from the unit's own fields. A stated reference code or title is never replaced."""
    if unit.withheld:
        name_entries(unit.withheld)
    if _PARTS.isdisjoint(unit.values) and not any("erkmal" in label for label, _ in unit.notes):
        return
    # "Träger" is a picture's carrier in 7.2.2.5, but the provider of a training scheme in 2.2.
    if "scheme" in unit.values or "schemeFilePart" in unit.values:
        for text in unit.values.pop("pictureCarrier", []):
            unit.fill(fields()["provider"], text)
    name_entries(unit)
    pairs = _pair_attributes(unit)
    if not unit.first("reference") and (reference := _order_reference(unit)):
        unit.values["reference"] = [reference]
        unit.facts.append((fz("composedField"), fz("reference")))
    if not unit.first("title"):
        parts = _title_parts(unit, options) or ({"attributes": "; ".join(pairs)} if pairs else {})
        if parts:
            unit.values["title"] = ["; ".join(parts.values())]
            unit.facts.append((fz("composedField"), fz("title")))
            unit.facts += [(fz("composedFrom"), fz(name)) for name in parts]
