"""Applies the answers about unknown headings to a unit, and asks about the other headings."""

from typing import NamedTuple

from faszikel.ontology.rdf.blocks import Block
from faszikel.shapes.access.headings.labelled_notes import labelled_notes
from faszikel.shapes.access.headings.unknown_headings import meaning_of_heading
from faszikel.shapes.access.questions import Doubt
from faszikel.shapes.access.source_access import SourceAccess
from faszikel.shapes.profiles.loading import Profile


class HeadingReading(NamedTuple):
    """What the unknown headings mean for one unit."""

    block: Block  # with the answers applied
    notes: tuple[tuple[str, str], ...] = ()  # the heading and text of each note that bears on access
    doubts: tuple[Doubt, ...] = ()  # for the headings that have no answer


class HeadingReader:
    """Reads the units of one source."""

    def __init__(self, profile: Profile, context: SourceAccess) -> None:
        self._profile = profile
        self._context = context

    def read(self, block: Block) -> HeadingReading:
        notes = tuple((label, text) for label, text in labelled_notes(block) if meaning_of_heading(label))
        return HeadingReading(block, notes)
