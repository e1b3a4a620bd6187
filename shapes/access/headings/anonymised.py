"""Keeps the true title or name from the public, where a unit has an anonymised one beside it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from faszikel.loaders.graph.notes import StoredNote
from faszikel.loaders.tables.heading_words import anonymised_heading, heading_words
from faszikel.loaders.tables.ticks import is_no, is_yes
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import fz, literal
from faszikel.ontology.rdf.predicates import TITLE, WITHHELD_FIELD, WITHHELD_LABEL
from faszikel.ontology.registry import field_index, fields

_LEFT_OUT_NAME = re.compile(
    r"\bN\. ?N\b|\bNN\b|\bX{3}|\bX\. ?Y\.|\*{3}|(?i:anonymi[sz]|\[name|\[person|geschwärzt|redacted)"
)
_TITLE_OR_NAME = re.compile(r"titel|title|titre|titolo|betreff|name\b")


@lru_cache(maxsize=4096)
def _field_of_heading(label: str) -> str:
    words = anonymised_heading(label)
    field = field_index().find(words) if words else None
    return field.name if field and (field.name == "title" or field.names or field.kind == "Prose") else ""


def anonymised_field(note: StoredNote) -> str:
    """Return the name of the field whose anonymised form the note is, as "Titel (anonymisiert)" is, or ""."""
    name = _field_of_heading(note.label)
    is_text = name and not (note.is_internal or is_yes(note.text) or is_no(note.text))
    return name if is_text else ""


def with_true_title_for_staff(block: Block) -> Block:
    """Return the block with its title as the internal title, so that the anonymised one can take its place."""
    internal_title = f"<{fields()['internalTitle'].property}>"
    for title in block.terms(TITLE):
        block = block.without_value(TITLE, title).with_values([(internal_title, title)])
    return block


def find_true_names(block: Block, notes: Sequence[StoredNote]) -> Iterator[tuple[str, str]]:
    """Yield the statements that withhold the fields and notes which may say what an anonymised text leaves out."""
    names = set(map(anonymised_field, notes)) - {""}
    yield from ((WITHHELD_FIELD, fz(name)) for name in sorted(names - {"title"}))
    if "title" in names or _LEFT_OUT_NAME.search(block.term(TITLE) or ""):
        if block.term(f"<{fields()['alternativeTitle'].property}>"):
            yield WITHHELD_FIELD, fz("alternativeTitle")
        for note in notes:
            if not anonymised_field(note) and _TITLE_OR_NAME.search(heading_words(note.label)):
                yield WITHHELD_LABEL, literal(note.label)
