"""Reads the labelled notes of a block."""

from collections.abc import Iterator
from itertools import pairwise

from faszikel.ontology.rdf.blocks import Block, PredicateSet
from faszikel.ontology.rdf.ntriples import text_of
from faszikel.ontology.rdf.predicates import LABEL, LABELLED_NOTE, TEXT

NOTE = "labelledNote"  # stands in place of a field's name for a labelled note
_LABEL_AND_TEXT = PredicateSet([LABEL, TEXT])


def labelled_notes(block: Block) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each labelled note."""
    if block.has(LABELLED_NOTE):
        for (part, first, label), (next_part, second, text) in pairwise(block.statements(_LABEL_AND_TEXT)):
            if first == LABEL and second == TEXT and part == next_part:
                yield text_of(label), text_of(text)
