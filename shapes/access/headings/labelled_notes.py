"""Reads the labelled notes of a block."""

from collections.abc import Iterator

from faszikel.loaders.graph.notes import find_notes
from faszikel.ontology.rdf.blocks import Block

NOTE = "labelledNote"  # stands in place of a field's name for a labelled note


def labelled_notes(block: Block) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each labelled note."""
    for note in find_notes(block):
        yield note.label, note.text
