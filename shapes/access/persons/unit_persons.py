"""What a unit says about the persons whom it concerns."""

from datetime import date
from typing import NamedTuple


class PersonDates(NamedTuple):
    """The life dates that a field gives for one person. A person who is only named has neither."""

    field: str
    text: str
    birth: date | None = None
    death: date | None = None
    is_unreadable: bool = False  # a date that would decide the period cannot be read
    is_subject: bool = False  # the person whom the fields for birth and death describe


class MinimumTerm(NamedTuple):
    """The least restrictive term that a unit's group allows in a setting."""

    field: str  # that names the group
    group: str
    term: str


class UnitPersons(NamedTuple):
    """What a policy needs to know of a unit besides its statements on access."""

    # The persons in the fields for birth and death, if those fields describe more than one.
    subjects: tuple[PersonDates, ...] = ()
    others: tuple[PersonDates, ...] = ()  # the persons in the remaining fields
    minimums: tuple[MinimumTerm, ...] = ()
    has_anonymised_title: bool = False


NO_PERSONS = UnitPersons()
