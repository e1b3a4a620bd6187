"""What decides access to a source, besides its own statements and its profile."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from faszikel.ontology.keys import make_key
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

    @property
    def fingerprint(self) -> str:
        """A hash of all but the columns, which follow from the source itself."""
        accepted = sorted((question, sorted(keys)) for question, keys in self.public_before_review.items())
        return make_key(repr((self.inherited, self.reviewed, accepted)), self.answers.fingerprint)


WITHOUT_CATALOGUE = SourceAccess()
