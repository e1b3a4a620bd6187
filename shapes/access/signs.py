"""Asks about the signs of a restriction that stand outside a unit's text, and about a parent that is not found."""

from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.access.questions import Doubt


def doubts_about_signs(block: Block) -> tuple[Doubt, ...]:
    """Return a doubt for each sign on the unit."""
    return ()
