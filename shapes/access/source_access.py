"""What decides access to a source, besides its own statements and its profile."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from faszikel.shapes.access.headings.column_values import ColumnValues
from faszikel.shapes.access.questions import NO_ANSWERS, Answers
from faszikel.shapes.access.unit_access import RestrictionClause

RestrictionsByUnit = Mapping[str, tuple[RestrictionClause, ...]]  # by the unit for whose files they count


@dataclass(frozen=True)
class SourceAccess:
    """The defaults are those of a file that is read without a catalogue."""

    columns: tuple[ColumnValues, ...] = ()  # what its unknown columns hold
    inherited: RestrictionsByUnit = field(default_factory=dict)  # from its entries in a Tektonik
    answers: Answers = NO_ANSWERS
    reviewed: bool = False  # whether an open question withholds what it touches
    # By question: the keys of the units that were public when the catalogue became reviewed, and so stay public.
    public_before_review: Mapping[str, frozenset[str]] = field(default_factory=dict)


WITHOUT_CATALOGUE = SourceAccess()
