"""Picks from a block the texts that bear on access."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from faszikel.loaders.tables.heading_words import is_for_staff
from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import fz, literal, rico, text_of
from faszikel.ontology.rdf.predicates import LABEL, WITHHELD_FIELD, WITHHELD_LABEL
from faszikel.ontology.registry import field_index, fields
from faszikel.shapes.access.headings.labelled_notes import NOTE, labelled_notes
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.wording.free_text.cues import has_cue, has_cue_or_year
from faszikel.shapes.access.wording.free_text.remarks import is_unexplained_remark
from faszikel.shapes.access.wording.free_text.segment_rules import TextPlace
from faszikel.shapes.access.wording.free_text.staff_notes import has_staff_line, without_staff_lines
from faszikel.shapes.access.wording.markings import (
    find_markings,
    names_closed_records,
)
from faszikel.shapes.access.wording.stated_periods import explicit_ends

# Any other prose counts as contents, and any other field as a value.
_PLACES = {
    TextPlace.CONTENTS: ("container", "recordType", "indexSubject"),
    TextPlace.CODE: ("reference", "orderNumber", "subNumber"),
    TextPlace.TITLE: ("title", "alternativeTitle", "internalTitle", "date"),
    TextPlace.REMARK: ("protectionNote", "archivistNote", "furtherNotes", "location", "physicalCondition"),
    # In these, "intern" or "nicht verfügbar" is said of a file on a disk, or of the state of the records.
    TextPlace.LABEL: (
        "sourceId", "statedParent", "exportIdentifier", "linkedFile", "linkedFileFolder", "linkedFileAddress",
        "availability", "physicalUsability", "conservationState", "conservationMeasures", "damageRating",
        "digitisation", "accessCopyExists", "retrievalNote",
    ),
}  # fmt: skip
# The texts of identifiers, links, mentions and digital copies that are no field's, and the headings of sections
_PLACES_OF_PARTS = {
    rico("textualValue"): TextPlace.VALUE,
    rico("generalDescription"): TextPlace.VALUE,
    LABEL: TextPlace.VALUE,
    **dict.fromkeys((rico("type"), fz("role"), fz("mediaType"), fz("sourceHeading")), TextPlace.LABEL),
}
_REMARK_HEADING = re.compile(
    r"merk|hinweis|notiz|[ck]omment|achtung|status|sonstig|intern|note|remark|^odd$", re.I
)


@lru_cache(maxsize=4096)
def _only_names_field(label: str) -> bool:
    """True for a label such as "Sperrfrist" or "Interne Nummer", which speaks of its value and not of the unit."""
    return bool(field_index(("isadg",)).find(label)) or is_for_staff(label)


class AccessFieldReader:
    """Reads from a block the fields that bear on access under one policy."""

    def __init__(self, policy: AccessPolicy) -> None:
        registry = fields()
        restricting = policy.restricting_fields
        relevant = {*restricting, "reference", "title", *policy.supporting_fields}
        self._relevant_fields = {f"<{registry[name].property}>": name for name in relevant}
        self._marks = [mark.strip("()[]").lower() for mark in policy.marks]
        self._marks_without_cue = [mark for mark in self._marks if not has_cue(mark)]
        prose = (name for name, field in registry.items() if field.kind == "Prose")
        places = [
            (name, TextPlace.VALUE)
            for name, field in registry.items()
            if field.describes == "RecordResource" and not field.restricts
        ]
        places += [(name, TextPlace.CONTENTS) for name in prose]
        places += [(name, place) for place, names in _PLACES.items() for name in names]
        places += [(name, TextPlace.REMARK) for name in policy.remarks]
        places.append(("useConditions", TextPlace.TERMS_OF_USE))
        # Two fields may share a property. The later one counts.
        self._free_fields = {
            f"<{registry[name].property}>": (name, place) for name, place in places if name not in restricting
        }
        self._remark_fields = {f"<{registry[name].property}>": name for name in policy.remarks}
        self._remarks = PredicateSet(self._remark_fields)

    def _has_listed_mark(self, text: str) -> bool:
        text = text.lower()
        return any(mark in text for mark in self._marks)

    def values(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Return the field name and the text of each value that the policy reads."""
        values = []
        for subject, predicate, term in block.statements():
            name = self._relevant_fields.get(predicate)
            if not name or subject != block.subject:
                continue
            # Leaving out what cannot matter lets units with the same restrictions share one cached result.
            if name not in ("reference", "title") or self._has_listed_mark(term):
                values.append((name, text_of(term)))
        return tuple(values)

    def has_listed_mark(self, block: Block) -> bool:
        """True if the block may have one of the profile's `marks` that no cue reveals."""
        return bool(self._marks_without_cue) and any(
            mark in block.own.lower() for mark in self._marks_without_cue
        )

    def free_texts(self, block: Block) -> tuple[tuple[str, str, str], ...]:
        """Return the field name, the text and the place of each other text that has a marking, or may have one."""
        # A stub from an export says that its unit is blocked, and is itself meant to be shown.
        if not has_cue_or_year(block.literal_words()) or block.has(fz("stub")):
            return ()
        notes = list(labelled_notes(block))
        texts = list(self._texts_with_cue(block, {label for label, _ in notes}))
        for label, text in notes:
            if meaning_of_heading(label) != "restriction":
                place = TextPlace.REMARK if _REMARK_HEADING.search(label) else TextPlace.CONTENTS
                texts.append((NOTE, text, place))
        return tuple(
            (name, text, place.value)
            for name, text, place in texts
            if has_cue_or_year(text) and self._bears_on_access(text, place)
        )

    def _texts_with_cue(self, block: Block, headings: set[str]) -> Iterator[tuple[str, str, TextPlace]]:
        """Yield the texts of the fields and the parts that have a cue. The `headings` of notes are judged elsewhere."""
        for _, predicate, term in block.statements():
            if not term.startswith('"') or not has_cue_or_year(text := text_of(term)):
                continue
            if predicate in self._free_fields:
                name, place = self._free_fields[predicate]
                yield name, text, place
            elif predicate in _PLACES_OF_PARTS and text not in headings:
                place = _PLACES_OF_PARTS[predicate]
                if place is not TextPlace.LABEL or not _only_names_field(text):
                    yield NOTE, text, place

    def _bears_on_access(self, text: str, place: TextPlace) -> bool:
        if find_markings(text, place) or explicit_ends(text) or self._has_listed_mark(text):
            return True
        return names_closed_records(text) if place is TextPlace.TITLE else has_staff_line(text)

    def staff_lines(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Return the statements that withhold each field and each labelled note in which a line is for staff."""
        facts = [
            (WITHHELD_LABEL, literal(label)) for label, text in labelled_notes(block) if has_staff_line(text)
        ]
        for _, predicate, term in block.statements():
            name, place = self._free_fields.get(predicate, ("", TextPlace.TITLE))
            if place not in (TextPlace.TITLE, TextPlace.CODE) and has_staff_line(text_of(term)):
                facts += ((WITHHELD_FIELD, fz(name)),)
        return tuple(dict.fromkeys(facts))

    def unexplained_remarks(self, block: Block) -> tuple[tuple[str, str], ...]:
        """Return the field name and the text of each short remark that could be anything."""
        if not block.has_any(self._remarks):
            return ()
        remarks = (
            (self._remark_fields[predicate], text_of(term))
            for _, predicate, term in block.statements(self._remarks)
        )
        return tuple(
            (name, text) for name, text in remarks if is_unexplained_remark(without_staff_lines(text) or text)
        )


reader_for = cache(AccessFieldReader)
