"""Composes the values that a source gives in parts: order reference, attributes with their values, and title.

The sections cited are those of Bavaria's Verzeichnungsrichtlinien, which describe units in this way.
"""

import re
from collections.abc import Iterator

from faszikel.loaders.conventions.registers import NAMING_FIELDS, split_register_entries
from faszikel.loaders.model import ParsedUnit, ReadOptions
from faszikel.ontology.headings import heading_for
from faszikel.ontology.rdf.ntriples import fz
from faszikel.ontology.registry import fields

_NUMBER_FIELDS = ("orderNumber", "provisionalNumber")
_DELIVERY_FIELDS = ("sipStructure", "sipPrimaryData", "sipMetadata", "sipSize", "sipFileCount")

# A subject field says what a unit is about. The details only tell such units apart, and make no title alone.
# Diagnoses, offences and victims stay out: a title is also printed on labels and order slips.
_SUBJECT_FIELDS = (
    *("subjectName", "companyName", "buildingOwner", "buildingProject", "estate", "building"),
    *("plaintiff", "defendant", "matterInDispute", "provider", "scheme", "objectName", "depiction"),
)
_DETAIL_FIELDS = (
    *("birthDate", "birthPlace", "lastPosition", "buildingSite", "companySeat", "taxType"),
    *("schemeFilePart", "objectPart", "occasion"),
)
_NEEDS_LABEL = ("plaintiff", "defendant", "depiction")

_ATTRIBUTE_GROUPS = "1234"
_PAIR_FIELDS = [f"attribute{side}{group}" for side in ("Names", "Values") for group in _ATTRIBUTE_GROUPS]
_PAIR_HEADING = re.compile(
    r"(?:(?P<element_before>Betreff|Enthält)(?:-Vermerk)?\W*)?"
    r"(?P<side>Merkmal|Wert)\s*+(?P<number>[0-9]*)\W*"
    r"(?:(?P<element_after>Betreff|Enthält)(?:-Vermerk)?\W*)?",
    re.I,
)
_MAX_PAIRS_IN_TITLE = 3

_PART_FIELDS = frozenset(
    (*_NUMBER_FIELDS, *_DELIVERY_FIELDS, *_SUBJECT_FIELDS, *_PAIR_FIELDS, *NAMING_FIELDS)
)


def _inherited_value(unit: ParsedUnit | None, name: str) -> str:
    """Return the unit's first value of a field, or else that of the nearest unit above that has one."""
    while unit and not unit.first(name):
        unit = unit.parent
    return unit.first(name) if unit else ""


def _find_fonds_code(unit: ParsedUnit) -> str:
    """Return the nearest fonds code at or above the unit, or else the fonds' full name (1.3.1.2).

    The nearest code counts, as a finding aid within a fonds may have its own.
    """
    ancestor: ParsedUnit | None = unit
    while ancestor:
        code = ancestor.first("fondsReference")
        if not code and ancestor.level in ("fonds", "collection"):
            code = ancestor.first("reference")
        if code:
            return code
        ancestor = ancestor.parent
    return _inherited_value(unit, "fondsTitle")


def _compose_delivery_reference(unit: ParsedUnit, holder: str) -> str:
    """Return a digital delivery's reference, such as "StAM, Abgaben/2020/4" (9.2.1.4), or an empty text."""
    year, accession = unit.first("accessionYear"), unit.first("accession")
    if holder and year and accession and any(name in unit.values for name in _DELIVERY_FIELDS):
        return f"{holder}, Abgaben/{year}/{accession}"
    return ""


def _compose_order_reference(unit: ParsedUnit) -> str:
    """Return a reference such as "StAM, LRA Musterau 12/1 R 2", or as much of it as is known (1.1)."""
    holder = _inherited_value(unit, "holder")
    number = unit.first("orderNumber") or unit.first("provisionalNumber")
    if not number:
        return _compose_delivery_reference(unit, holder)
    if sub_number := unit.first("subNumber"):
        number += f"/{sub_number.removeprefix('/')}"
    if representation := unit.first("representationNumber"):
        number += f" R {representation.removeprefix('R').strip()}"
    fonds = _find_fonds_code(unit)
    # Some tables have the whole reference in the column for the number.
    if fonds and f"{fonds} " in number:
        return number
    if fonds and holder and not fonds.startswith(f"{holder},"):
        fonds = f"{holder}, {fonds}"
    return " ".join(filter(None, (fonds, unit.first("referenceType"), number)))


def _field_lines(unit: ParsedUnit, name: str) -> list[str]:
    """Return the lines of all values of a field, empty lines included."""
    return [line.strip() for text in unit.values.get(name, ()) for line in text.split("\n")]


def _take_pairs_from_fields(unit: ParsedUnit) -> Iterator[str]:
    """Pair each group's attributes and values line by line, remove them and yield the pairs (1.2.2).

    Lines that do not match up stay in their fields, for a rule to find.
    """
    for group in _ATTRIBUTE_GROUPS:
        names_field, values_field = f"attributeNames{group}", f"attributeValues{group}"
        names, values = _field_lines(unit, names_field), _field_lines(unit, values_field)
        if len(names) == 1 and values:
            values = [" ".join(values)]
        if not names or len(names) != len(values):
            continue
        pairs = list(zip(names, values, strict=True))
        if any(value and not name for name, value in pairs):
            continue
        del unit.values[names_field], unit.values[values_field]
        # 10.4: an attribute without a value is not published.
        if without_value := [name for name, value in pairs if name and not value]:
            unit.add(names_field, "\n".join(without_value))
        layer = unit.first(f"contentLayer{group}")
        prefix = f"{layer} – " if layer else ""
        yield from (f"{prefix}{name}: {value}" for name, value in pairs if value)


def _take_pairs_from_notes(unit: ParsedUnit) -> Iterator[tuple[str, str]]:
    """Pair notes such as "Merkmal 7" and "Wert 7", remove them and yield the pairs (10.3, 10.4).

    Each pair comes after the element that its headings name: "betreff", "enthält" or an empty text.
    """
    unpaired: dict[tuple[str, str], tuple[str, str]] = {}  # attributes' notes, by element and number
    for note in list(unit.notes):
        label, text = note
        match = _PAIR_HEADING.fullmatch(label)
        if not match:
            continue
        element = (match["element_before"] or match["element_after"] or "").lower()
        if match["side"].lower() == "merkmal":
            unpaired[element, match["number"]] = note
        elif attribute_note := unpaired.pop((element, match["number"]), None):
            unit.notes.remove(attribute_note)
            unit.notes.remove(note)
            _, attribute = attribute_note
            yield element, f"{attribute}: {text}"


def _pair_attributes(unit: ParsedUnit) -> list[str]:
    """Fill fz:attributes, and return the pairs that may serve as a title."""
    pairs = [("", pair) for pair in _take_pairs_from_fields(unit)]
    pairs += _take_pairs_from_notes(unit)
    if pairs:
        unit.add("attributes", "\n".join(pair for _, pair in pairs))
    if subject_pairs := [pair for element, pair in pairs if element == "betreff"]:
        return subject_pairs
    return [pair for element, pair in pairs if not element][:_MAX_PAIRS_IN_TITLE]


def _title_parts(unit: ParsedUnit, options: ReadOptions) -> dict[str, str]:
    """Return the parts of a title by field (2.2). A value that is unclear alone gets its field's heading."""
    if not any(name in unit.values for name in _SUBJECT_FIELDS):
        return {}
    parts: dict[str, str] = {}
    for name in (*_SUBJECT_FIELDS, *_DETAIL_FIELDS):
        if text := "; ".join(filter(None, _field_lines(unit, name))):
            # The title is stored, so the heading is in the guideline's language and not in the user's.
            label = f"{heading_for(fields()[name], options.guidelines, 'de')}: "
            needs_label = bool(parts) or name in _NEEDS_LABEL
            if needs_label and not text.startswith(label):
                text = label + text
            parts[name] = text
    return parts


def _add_composed_title(unit: ParsedUnit, attribute_pairs: list[str], options: ReadOptions) -> None:
    """Give the unit a title from its subject fields, or else from its attributes, and record its origin."""
    parts = _title_parts(unit, options)
    if not parts and attribute_pairs:
        parts = {"attributes": "; ".join(attribute_pairs)}
    if parts:
        unit.values["title"] = ["; ".join(parts.values())]
        unit.facts.append((fz("composedField"), fz("title")))
        unit.facts += [(fz("composedFrom"), fz(name)) for name in parts]


def _has_parts(unit: ParsedUnit) -> bool:
    """True if the unit has a field or a "Merkmal" note from which a value may be composed."""
    return not _PART_FIELDS.isdisjoint(unit.values) or any("erkmal" in label for label, _ in unit.notes)


def add_composed_values(unit: ParsedUnit, options: ReadOptions) -> None:
    """Add the values that follow from the unit's fields. A stated reference code or title is never replaced."""
    if unit.withheld:
        split_register_entries(unit.withheld)
    if not _has_parts(unit):
        return
    # "Träger" is a picture's carrier in 7.2.2.5, but the provider of a training scheme in 2.2.
    if "scheme" in unit.values or "schemeFilePart" in unit.values:
        for text in unit.values.pop("pictureCarrier", []):
            unit.fill(fields()["provider"], text)
    split_register_entries(unit)
    attribute_pairs = _pair_attributes(unit)
    if not unit.first("reference") and (reference := _compose_order_reference(unit)):
        unit.values["reference"] = [reference]
        unit.facts.append((fz("composedField"), fz("reference")))
    if not unit.first("title"):
        _add_composed_title(unit, attribute_pairs, options)
