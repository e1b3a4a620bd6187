"""The answers to a question about an unknown heading. They are stored, and so never translated."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr
from faszikel.ontology.registry import Field, field_index, fields
from faszikel.shapes.access.questions import HEADING, Answers

PUBLIC_NOTE = "public"
STAFF_NOTE = "staff"
AS_FIELD = "field"  # followed by a field's name
CLOSES = "closes"  # alone: any filled cell closes its row; followed by values: these do
OPENS = "opens"  # followed by values: every other value closes its row, and so does an empty cell
EMPTY_CELL = "(empty)"
ANSWER_FORMS = (
    PUBLIC_NOTE,
    STAFF_NOTE,
    f"{AS_FIELD} NAME",
    CLOSES,
    f"{CLOSES} VALUE|VALUE",
    f"{OPENS} VALUE|VALUE",
)

# A unit's key and its place in the tree follow from these while the file is read, and no answer can change them.
TREE_FIELDS = frozenset(
    {"iri", "uuid", "sourceId", "reference", "levelAsStated", "statedParent"}
    | {"fondsTitle", "fondsReference", "classification"}
)


def comparable_value(text: str) -> str:
    """Return a cell's text as an answer names it: in lower case, with single blanks, and without a bar."""
    return " ".join(text.replace("|", " ").lower().split()) or EMPTY_CELL


class HeadingAnswer(NamedTuple):
    """An answer, taken apart. `str` gives its stored form."""

    kind: str  # PUBLIC_NOTE, STAFF_NOTE, AS_FIELD, CLOSES or OPENS
    field: str = ""
    values: frozenset[str] = frozenset()  # as `comparable_value` gives them

    def __str__(self) -> str:
        return f"{self.kind} {self.field or '|'.join(sorted(self.values))}".rstrip()

    def closes_row(self, text: str) -> bool:
        """True if a cell with this text, which may be empty, closes its row."""
        if self.kind == OPENS:
            return comparable_value(text) not in self.values
        if self.kind == CLOSES:
            return comparable_value(text) in self.values if self.values else bool(text.strip())
        return False


def answer_with_values(kind: str, texts: Iterable[str]) -> str:
    """Return the stored form of CLOSES or OPENS for cells with these texts."""
    return str(HeadingAnswer(kind, values=frozenset(map(comparable_value, texts))))


@lru_cache(maxsize=1024)
def parse_heading_answer(text: str) -> HeadingAnswer | None:
    """Take an answer apart. Return None if it has none of the forms. A field's name is not checked."""
    kind, _, rest = " ".join(text.split()).partition(" ")
    kind = kind.lower()
    values = frozenset(comparable_value(value) for value in rest.split("|") if value.strip())
    if kind in (PUBLIC_NOTE, STAFF_NOTE, CLOSES) and not rest:
        return HeadingAnswer(kind)
    if kind == AS_FIELD and rest:
        return HeadingAnswer(kind, field=rest)
    if kind in (CLOSES, OPENS) and values:
        return HeadingAnswer(kind, values=values)
    return None


def _find_unit_field(name_or_heading: str) -> Field:
    field = fields().get(name_or_heading)
    if not field or field.describes != "RecordResource":
        field = field_index().find(name_or_heading)
    if not field:
        raise FaszikelError(
            tr(
                "There is no field '{name}'. 'faszikel mapping --fields' lists the fields.",
                name=name_or_heading,
            )
        )
    if field.name in TREE_FIELDS:
        raise FaszikelError(
            tr(
                "The field '{name}' identifies a unit or gives its place in the tree, so an answer cannot fill it."
                " Name the column in a mapping, and load the file again with --mapping.",
                name=field.name,
            )
        )
    return field


def normalise_heading_answer(text: str) -> str:
    """Return the stored form of an answer that a steward typed, or raise a FaszikelError that says what is wrong.

    A field may be given by its name or by any of its headings.
    """
    answer = parse_heading_answer(text)
    if answer is None:
        raise FaszikelError(
            tr(
                "'{answer}' is no answer to a question about a heading. Give one of these: {forms}.",
                answer=text.strip(),
                forms=", ".join(ANSWER_FORMS),
            )
        )
    if answer.kind == AS_FIELD:
        answer = answer._replace(field=_find_unit_field(answer.field).name)
    return str(answer)


def find_heading_answer(answers: Answers, label: str) -> HeadingAnswer | None:
    """Return the answer about a heading. An answer that cannot be applied counts as none."""
    answer = parse_heading_answer(answers.get(HEADING, label))
    if answer and answer.kind == AS_FIELD and (answer.field not in fields() or answer.field in TREE_FIELDS):
        return None
    return answer
