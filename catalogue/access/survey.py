"""A survey says of one source what is closed, which fields go out, and which questions are open.

Nothing in it depends on the day. Days are in ISO form, since a survey is stored as JSON.
"""

import json
import zlib
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from faszikel.core.parallel import without_garbage_collection
from faszikel.shapes.access.holds import UnitName
from faszikel.shapes.access.inheritance import UnitClosure

NO_PARENT = -1
MAX_TEXTS = 30  # the different texts that are kept as examples of one question
MAX_NAMES = 5  # the units that are named as examples of a change


class SurveyedUnit(NamedTuple):
    """A unit or an authority record."""

    key: str
    parent: int  # its place among the survey's units
    group: int  # its place among the survey's groups
    code: str
    title: str
    dates: str
    is_implied: bool
    is_fonds: bool
    is_record: bool
    has_copy: bool

    @property
    def name(self) -> UnitName:
        return UnitName(self.code, self.title, self.dates)


@dataclass
class ClosureGroup:
    """The units that have one closure. Implied units are not counted."""

    closure: UnitClosure
    count: int = 0
    first_names: list[UnitName] = field(default_factory=list)
    public_fields: set[str] = field(default_factory=set)  # once they are open; as `texts_by_field` names them


class DoubtExample(NamedTuple):
    """One of the texts that a question is about, with a unit that has it."""

    times: int
    code: str
    title: str
    dates: str
    place: str
    reading: str  # the last day on which the unit's own statements close it online, as they are read now
    until: str  # the day after which the question lapses for this unit
    withholds_unit: bool


@dataclass
class SurveyedQuestion:
    """The doubts of one question in one source."""

    kind: str
    wording: str
    suggestion: str
    # By the day after which the question lapses: how many units it touches, and how many of those as a whole.
    touched: dict[str, int] = field(default_factory=dict)
    touched_whole: dict[str, int] = field(default_factory=dict)
    # By the last day on which they are closed online: the latest such day of the units that raise it as a whole.
    closed_until: dict[str, str] = field(default_factory=dict)
    examples: dict[str, DoubtExample] = field(default_factory=dict)  # by text


class SurveyDetails(NamedTuple):
    """The large part of a survey. Only a comparison of two versions and a release need it."""

    units: list[SurveyedUnit]  # each after its parent
    withheld_texts: str  # their keys, joined by blanks
    units_by_question: dict[str, list[int]]  # the places of the units that raise it


def pack_json(values: object) -> bytes:
    """Return values as compressed JSON. zlib's checksum shows damage."""
    return zlib.compress(json.dumps(values).encode("ascii"), 1)


@dataclass
class SourceSurvey:
    groups: list[ClosureGroup] = field(default_factory=list)
    withheld_fields: set[str] = field(default_factory=set)  # the public sees none of their texts
    questions: dict[str, SurveyedQuestion] = field(default_factory=dict)  # by id
    packed_details: bytes = b""

    @cached_property
    def details(self) -> SurveyDetails:
        if not self.packed_details:
            return SurveyDetails([], "", {})
        with without_garbage_collection():
            units, *others = json.loads(zlib.decompress(self.packed_details))
            return SurveyDetails(list(map(SurveyedUnit._make, units)), *others)

    @property
    def units(self) -> list[SurveyedUnit]:
        return self.details.units

    def closure_of(self, unit: SurveyedUnit) -> UnitClosure:
        return self.groups[unit.group].closure

    def pack(self) -> bytes:
        groups = [
            [list(map(str, group.closure)), group.count, group.first_names, sorted(group.public_fields)]
            for group in self.groups
        ]
        questions = {question_id: vars(question) for question_id, question in self.questions.items()}
        summary = json.dumps([groups, sorted(self.withheld_fields), questions])
        return b"\n".join([summary.encode("ascii"), self.packed_details])

    @classmethod
    def unpack(cls, packed: bytes) -> "SourceSurvey":
        summary, _, details = packed.partition(b"\n")
        groups, withheld_fields, questions = json.loads(summary)
        for question in questions.values():
            question["examples"] = {
                text: DoubtExample(*values) for text, values in question["examples"].items()
            }
        return cls(
            [
                ClosureGroup(
                    UnitClosure(*map(date.fromisoformat, days)),
                    count,
                    list(map(UnitName._make, names)),
                    set(shown),
                )
                for days, count, names, shown in groups
            ],
            set(withheld_fields),
            {question_id: SurveyedQuestion(**values) for question_id, values in questions.items()},
            details,
        )
