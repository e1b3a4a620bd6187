"""Finds the labelled notes in a block."""

from itertools import pairwise
from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.rdf.predicates import LABEL, LABELLED_NOTE, TEXT

_LABEL_AND_TEXT = PredicateSet([LABEL, TEXT])


class StoredNote(NamedTuple):
    """A labelled note, with the term of its part."""

    part: str
    label: str
    text: str

    @property
    def is_internal(self) -> bool:
        """True if the note is in the unit's internal part."""
        return "#internal-" in self.part


def find_notes(block: Block) -> list[StoredNote]:
    """Return the block's labelled notes, in their order."""
    if not block.has(LABELLED_NOTE):
        return []
    return [
        StoredNote(part, text_of(label), text_of(text))
        for (part, first, label), (next_part, second, text) in pairwise(block.statements(_LABEL_AND_TEXT))
        if first == LABEL and second == TEXT and part == next_part
    ]
