"""What a unit states on access, and what follows from it."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from faszikel.shapes.access.restriction_text import NO_PERIOD, RestrictionClause


class AccessStatements(NamedTuple):
    """What a unit says that bears on access."""

    values: tuple[tuple[str, str], ...]  # field name and text
    notes: tuple[tuple[str, str], ...] = ()  # label and text
    end: date | None = None  # of its main span
    is_fonds: bool = False  # a fonds, a part of one, or anything above
    is_file: bool = True  # a file, or anything below
    handed_down: tuple[RestrictionClause, ...] = ()
    lacks: str = ""  # a required field that neither it nor a unit above it fills
    asides: tuple[tuple[str, str], ...] = ()  # like values: a file's other texts that speak of a block


class ClosureReason(NamedTuple):
    """One statement, and until when it closes what."""

    what: str  # "protection", "block", "online", "copies", or "use" for a bar that hides nothing
    until: date
    field: str
    text: str
    section: str
    unclear: bool = False


@dataclass
class UnitAccess:
    """Each day is the last closed one."""

    reasons: list[ClosureReason] = field(default_factory=list)
    computed: dict[str, date] = field(default_factory=dict)  # by what a reason closes
    handed_down: tuple[RestrictionClause, ...] = ()
    records: date = NO_PERIOD
    on_site: date = NO_PERIOD
    online: date = NO_PERIOD
    copies_online: date = NO_PERIOD
    internal: bool = False
    decides: bool = False  # its own word takes the place of a period that is handed down
