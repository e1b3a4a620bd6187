"""What Faszikel cannot know about a unit, and the answers that a steward can give."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

from faszikel.ontology.keys import make_key
from faszikel.shapes.access.days import FOREVER, last_day

# The kinds of question. These names are in the JSON of `access review`, and in decisions/.
STATEMENT = "statement"  # words about access that are not understood as a whole
HEADING = "heading"  # a column or labelled note under an unknown heading
SIGN = "sign"  # something outside the cells' text, such as a colour or a line above the table
MISSING_PARENT = "missing-parent"
CLOSED_ELSEWHERE = "closed-elsewhere"  # another source closes a unit of the same fonds and code
PERSONAL = "personal"  # a recent file looks personal, and has no period
KINDS = (STATEMENT, HEADING, SIGN, MISSING_PARENT, CLOSED_ELSEWHERE, PERSONAL)

# The answers for every kind but HEADING. They are stored, and so never translated.
OPEN = "open"  # it closes nothing
AS_READ = "as-read"  # the period that Faszikel works out for each unit is right
ON_SITE_ONLY = "reading-room"
CLOSED = "closed"
YEARS_ANSWER = re.compile(r"([0-9]{1,3}) years")  # from the end of each file's dates
UNTIL_ANSWER = re.compile(r"until ([1-9][0-9]{3}-[0-9]{2}-[0-9]{2})")

_MONTHS = (
    r"j[aä]n(?:uary?|ner)?|feb(?:ruary?|er)?|m[aä]r(?:z|ch)?|apr(?:il)?|ma[iy]|ju[nl][iey]?|aug(?:ust)?"
    r"|sep(?:t|tember)?|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?"
)
# A date or number, with the separators inside it. A single digit that is a whole value is a code, as in "Stufe: 3".
_DATE_OR_NUMBER = re.compile(rf"(?:(?:\b(?:{_MONTHS})\b\.?\s*)?[0-9]+[-–./\s]*)+")
_SINGLE_DIGIT_VALUE = re.compile(r"(?:.*[:=]\s*)?[0-9]", re.S)


def is_unit_answer(text: str) -> bool:
    """True if the text is the stored form of an answer to a question of any kind but HEADING."""
    if until := UNTIL_ANSWER.fullmatch(text):
        return last_day(until[1]) is not None
    return text in (OPEN, AS_READ, ON_SITE_ONLY, CLOSED) or bool(YEARS_ANSWER.fullmatch(text))


@lru_cache(maxsize=16384)
def question_id(kind: str, wording: str) -> str:
    """Return the id of the question about a wording. Case and spacing do not count, nor do dates and numbers.

    In a heading they do, since "Feld 7" and "Feld 8" are different columns.
    """
    wording = wording.casefold()
    if kind != HEADING and not _SINGLE_DIGIT_VALUE.fullmatch(wording):
        wording = _DATE_OR_NUMBER.sub(" 0 ", wording)
    # The letter keeps a spreadsheet from reading the id as a number.
    return f"q{make_key(kind, ' '.join(wording.split()).rstrip('.: '))[:10]}"


class Doubt(NamedTuple):
    """One unit's instance of a question. All doubts of the same kind and wording make one question."""

    kind: str
    wording: str  # what is asked about: a statement, a heading, a sign
    suggestion: str  # the answer that is offered first
    guess: str = OPEN  # the answer on which an automatic catalogue acts until a steward gives one
    place: str = ""  # the name of the field in which it stands, if any
    text: str = ""  # the unit's own text, as an example, if that is more than the wording
    # Until there is an answer, a reviewed catalogue withholds the unit. If false, only the note with this heading.
    withholds_unit: bool = True
    until: date = FOREVER  # after this day nothing can be protected any more, and the question lapses

    @property
    def id(self) -> str:
        return question_id(self.kind, self.wording)


@dataclass(frozen=True, eq=False)
class Answers:
    """The answers in force, by the id of their question."""

    by_question: Mapping[str, str] = field(default_factory=dict)

    def get(self, kind: str, wording: str) -> str:
        """Return the answer to the question about this wording, or "" if there is none."""
        return self.by_question.get(question_id(kind, wording), "") if self.by_question else ""

    @cached_property
    def fingerprint(self) -> str:
        return make_key(repr(sorted(self.by_question.items())))


NO_ANSWERS = Answers()
